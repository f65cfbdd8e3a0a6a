//! A level's equations in a window of tensor indices, assembled and factorised.

use super::level::Level;
use crate::{
    gridding::{
        solver::{diagonal::Inverse, springs::Springs},
        space::basis::{Basis, LocalMatrix, Subcell, Window},
    },
    numerics::{
        banded::{Banded, Factorised},
        sparse::{Entry, Squares},
    },
};

/// All that makes up a level's equations.
#[derive(Clone, Copy)]
pub struct LevelSystem<'a> {
    pub level: &'a Level,
    pub springs: &'a Springs,
    pub penalties: &'a Squares,
    pub penalty_weight: f64,
    /// The coefficients under these stay as they are.
    pub constrained: &'a Springs,
    /// Zero at the tensor indices that are off the plate.
    pub inverse_diagonal: &'a [Inverse],
}

/// An entry in a row of a window's equations.
struct LocalEntry {
    row: usize,
    /// The coefficient that it multiplies.
    id: usize,
    /// That coefficient's place among the unknowns, if it is one.
    column: Option<usize>,
    value: f64,
}

/// The factorised equations of one window.
pub struct LocalSystem {
    /// The coefficients that it solves for.
    ids: Vec<usize>,
    system: Factorised,
    /// What the surface as it stands adds to each one's load: by the shift, and from outside the window.
    given: Vec<Entry>,
}

impl LocalSystem {
    /// `shift` is the share by which the diagonal is raised. If that leaves it short of positive, there is none.
    pub fn new(window: &Window, whole: LevelSystem, shift: f64) -> Option<Self> {
        let LevelSystem { level, springs, penalties, penalty_weight, constrained, inverse_diagonal } = whole;
        let basis = &level.basis;
        let cells = [0, 1].map(|k| window[k].start.saturating_sub(3)..window[k].end.min(basis.cells[k]));
        let mut fixed: Vec<usize> = constrained.subcells(&cells).flat_map(|subcell| basis.ids(subcell)).collect();
        fixed.sort_unstable();
        let unknowns =
            Unknowns::new(window, basis, |id| inverse_diagonal[id].is_on_plate() && fixed.binary_search(&id).is_err());

        let places = |subcell: Subcell| -> [Option<usize>; 16] {
            let [i, j] = subcell.cell();
            std::array::from_fn(|k| unknowns.place([i + k % 4, j + k / 4], basis.id(subcell, k)))
        };
        let mut penalised = Vec::new();
        for (row, &own) in unknowns.ids.iter().enumerate() {
            for (id, value) in penalties.row(own) {
                let column = unknowns.place(basis.parent(id), id);
                penalised.push(LocalEntry { row, id, column, value: penalty_weight * value });
            }
        }
        let span = |subcell: Subcell| {
            let places = places(subcell);
            Some(places.iter().flatten().next_back()? - places.iter().flatten().next()?)
        };
        let spans = penalised.iter().filter_map(|entry| Some(entry.row.abs_diff(entry.column?)));
        let reach = basis.subcells_within(&cells).filter_map(span).chain(spans).max()?;

        let (mut system, mut given) = (Banded::new(unknowns.ids.len(), reach), Vec::new());
        let mut add = |LocalEntry { row, id, column, value }| match column {
            Some(column) if column >= row => *system.entry(row, column) += value,
            Some(_) => {}
            None => given.push((row, id, -value)),
        };
        let add_subcell = |(subcell, matrix): (Subcell, LocalMatrix)| {
            let (ids, places) = (basis.ids(subcell), places(subcell));
            for (row, values) in places.iter().zip(&matrix).filter_map(|(&row, values)| Some((row?, values))) {
                (0..16).for_each(|k| add(LocalEntry { row, id: ids[k], column: places[k], value: values[k] }));
            }
        };
        level.matrices(&cells).chain(springs.matrices(&cells)).for_each(add_subcell);
        penalised.into_iter().for_each(add);
        for (row, &id) in unknowns.ids.iter().enumerate() {
            given.push((row, id, shift * *system.entry(row, row)));
            *system.entry(row, row) *= 1.0 + shift;
        }
        given.retain(|&(_, _, value)| value != 0.0);
        Some(Self { system: system.factorise()?, ids: unknowns.ids, given })
    }

    /// The unknowns that balance the loads, where the rest of the surface stays as it is.
    pub fn solve(&self, loads: &[f64], surface: &[f64]) -> Vec<f64> {
        let mut heights: Vec<f64> = self.ids.iter().map(|&id| loads[id]).collect();
        self.given.iter().for_each(|&(row, id, value)| heights[row] += value * surface[id]);
        self.system.solve(&mut heights);
        heights
    }

    pub fn store(&self, heights: Vec<f64>, surface: &mut [f64]) {
        self.ids.iter().zip(heights).for_each(|(&id, height)| surface[id] = height);
    }
}

/// Some coefficients of a window, in the order of their parents.
struct Unknowns<'a> {
    window: &'a Window,
    ids: Vec<usize>,
    /// Where those of each parent start, and where the last end.
    starts: Vec<usize>,
}

impl<'a> Unknowns<'a> {
    fn new(window: &'a Window, basis: &Basis, is_free: impl Fn(usize) -> bool) -> Self {
        let (mut ids, mut starts) = (Vec::new(), Vec::new());
        for id in basis.ids_within(window) {
            starts.extend((id < basis.tensor_len()).then_some(ids.len()));
            ids.extend(is_free(id).then_some(id));
        }
        starts.push(ids.len());
        Self { window, ids, starts }
    }

    /// Where a coefficient with this parent stands among them.
    #[inline]
    fn place(&self, [i, j]: [usize; 2], id: usize) -> Option<usize> {
        let [columns, rows] = self.window;
        let tensor_index = (columns.contains(&i) && rows.contains(&j))
            .then(|| (j - rows.start) * columns.len() + i - columns.start)?;
        (self.starts[tensor_index]..self.starts[tensor_index + 1]).find(|&place| self.ids[place] == id)
    }
}
