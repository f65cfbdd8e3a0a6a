//! A level's equations in a window of tensor indices, assembled and factorised.

use super::level::Level;
use crate::{
    gridding::{
        solver::{diagonal::Inverse, springs::Springs},
        space::basis::{Basis, LocalMatrix, Subcell, Window},
    },
    numerics::{
        banded::{Banded, Factorised},
        real::Real,
        sparse::{Entry, Squares},
    },
};

/// All that makes up a level's equations.
#[derive(Clone, Copy)]
pub struct LevelSystem<'a> {
    pub level: &'a Level,
    pub springs: &'a [&'a Springs],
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

/// Where each of a subcell's coefficients stands among the unknowns, if it is one.
type Places = [Option<usize>; 16];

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

        let places = |subcell: Subcell| -> Places {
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
        let subcells: Vec<_> =
            level.weights(&cells).map(|(subcell, weight)| (subcell, weight, places(subcell))).collect();
        let span = |(.., places): &(_, _, Places)| {
            Some(places.iter().flatten().next_back()? - places.iter().flatten().next()?)
        };
        let spans = penalised.iter().filter_map(|entry| Some(entry.row.abs_diff(entry.column?)));
        let reach = subcells.iter().filter_map(span).chain(spans).max()?;

        let (mut system, mut given) = (Banded::new(unknowns.ids.len(), reach), Vec::new());
        let mut add_subcell = |subcell: Subcell, places: &Places, weight: f64, matrix: &LocalMatrix| {
            // The unknowns rise with their place among the sixteen.
            let rows = || (0..16).filter_map(|k| Some((k, places[k]?)));
            for (k, row) in rows() {
                let entries = system.row(row);
                for (column, value) in places[k..].iter().zip(&matrix[k][k..]) {
                    if let Some(column) = column {
                        entries[column - row] += weight * value;
                    }
                }
            }
            for fixed in (0..16).filter(|&k| places[k].is_none()) {
                let id = basis.id(subcell, fixed);
                given.extend(rows().map(|(k, row)| (row, id, -weight * matrix[k][fixed])));
            }
        };
        subcells.iter().for_each(|(subcell, weight, places)| add_subcell(*subcell, places, *weight, &level.matrix));
        springs
            .iter()
            .flat_map(|springs| springs.matrices(&cells))
            .for_each(|(subcell, matrix)| add_subcell(subcell, &places(subcell), 1.0, &matrix));
        for LocalEntry { row, id, column, value } in penalised {
            match column {
                Some(column) if column >= row => system.row(row)[column - row] += value,
                Some(_) => {}
                None => given.push((row, id, -value)),
            }
        }
        for (row, &id) in unknowns.ids.iter().enumerate() {
            given.push((row, id, shift * system.row(row)[0]));
            system.row(row)[0] *= 1.0 + shift;
        }
        given.retain(|&(_, _, value)| value != 0.0);
        Some(Self { system: system.factorise()?, ids: unknowns.ids, given })
    }

    /// The unknowns that balance the loads, where the rest of the surface stays as it is.
    pub fn solve<T: Real>(&self, loads: &[T], surface: &[T]) -> Vec<f64> {
        let mut heights: Vec<f64> = self.ids.iter().map(|&id| loads[id].into()).collect();
        self.given.iter().for_each(|&(row, id, value)| heights[row] += value * surface[id].to::<f64>());
        self.system.solve(&mut heights);
        heights
    }

    pub fn store(&self, heights: Vec<f64>, surface: &mut [impl Real]) {
        self.ids.iter().zip(heights).for_each(|(&id, height)| surface[id] = height.to());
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
