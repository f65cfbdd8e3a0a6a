//! Exact solves on small windows around the tips of cuts and the heads of inlets.
//!
//! There a coarser mesh welds what a finer one keeps apart. The error that it so leaves is too smooth
//! for the smoother, and would take several times the iterations.

use rayon::prelude::*;

use super::{level::Level, windows::Rounds};
use crate::gridding::{
    banded::{Banded, Factorised},
    basis::{Basis, Element, Matrix, Window},
    sparse::{Entry, Squares},
    springs::Springs,
};

/// The share by which the diagonal is raised, so that a coefficient which nothing holds stays as it is.
const SHIFT: f64 = 1e-9;

/// What acts on a level, beside its own stiffness.
#[derive(Clone, Copy)]
pub struct Setting<'a> {
    pub level: &'a Level,
    pub springs: &'a Springs,
    /// The ties, and their weight.
    pub ties: (&'a Squares, f64),
    /// The coefficients under these stay as they are.
    pub pinned: &'a Springs,
    /// Zero for the slots that are off the plate.
    pub compliance: &'a [f32],
}

/// The windows of one level, ready to be solved.
pub struct Spots(Vec<Vec<Spot>>);

impl Spots {
    pub fn new(rounds: &Rounds, setting: Setting) -> Self {
        let spots = |round: &Vec<Window>| round.par_iter().filter_map(|window| Spot::new(window, setting)).collect();
        Self(rounds.par_iter().map(spots).collect())
    }

    /// Balances the loads in each window, round by round. The way up takes the rounds in the reverse
    /// order, which keeps the cycle symmetric.
    pub fn settle(&self, loads: &[f64], surface: &mut [f64], is_way_up: bool) {
        for k in 0..self.0.len() {
            let round = &self.0[if is_way_up { self.0.len() - 1 - k } else { k }];
            let settled: Vec<Vec<f64>> = round.par_iter().map(|spot| spot.settled(loads, surface)).collect();
            let ids = round.iter().flat_map(|spot| &spot.ids);
            ids.zip(settled.into_iter().flatten()).for_each(|(&id, height)| surface[id] = height);
        }
    }
}

struct Spot {
    /// The coefficients that it solves for.
    ids: Vec<usize>,
    system: Factorised,
    /// What the surface as it stands adds to each one's load: by the shift, and from outside the window.
    given: Vec<Entry>,
}

impl Spot {
    fn new(window: &Window, Setting { level, springs, ties, pinned, compliance }: Setting) -> Option<Self> {
        let basis = &level.basis;
        let cells = [0, 1].map(|k| window[k].start.saturating_sub(3)..window[k].end.min(basis.cells[k]));
        let mut fixed: Vec<usize> = pinned.elements(&cells).flat_map(|element| basis.ids(element)).collect();
        fixed.sort_unstable();
        let unknowns = Unknowns::new(window, basis, |id| compliance[id] > 0.0 && fixed.binary_search(&id).is_err());

        let places = |element: Element| -> [Option<usize>; 16] {
            let [i, j] = element.cell();
            std::array::from_fn(|k| unknowns.place([i + k % 4, j + k / 4], basis.id(element, k)))
        };
        let tied: Vec<(usize, usize, Option<usize>, f64)> = (unknowns.ids.iter().enumerate())
            .flat_map(|(row, &id)| ties.0.row(id).map(move |(other, value)| (row, other, value)))
            .map(|(row, other, value)| (row, other, unknowns.place(basis.home(other), other), ties.1 * value))
            .collect();
        let span = |element: Element| {
            let places = places(element);
            Some(places.iter().flatten().next_back()? - places.iter().flatten().next()?)
        };
        let spans = tied.iter().filter_map(|&(row, _, column, _)| Some(row.abs_diff(column?)));
        let reach = basis.elements_within(&cells).filter_map(span).chain(spans).max()?;

        let (mut system, mut given) = (Banded::new(unknowns.ids.len(), reach), Vec::new());
        let mut add = |row: usize, other: usize, column: Option<usize>, value: f64| match column {
            Some(column) if column >= row => *system.entry(row, column) += value,
            Some(_) => {}
            None => given.push((row, other, -value)),
        };
        let add_element = |(element, matrix): (Element, Matrix)| {
            let (ids, places) = (basis.ids(element), places(element));
            for (row, values) in places.iter().zip(&matrix).filter_map(|(&row, values)| Some((row?, values))) {
                (0..16).for_each(|k| add(row, ids[k], places[k], values[k]));
            }
        };
        level.matrices(&cells).chain(springs.matrices(&cells)).for_each(add_element);
        tied.into_iter().for_each(|(row, other, column, value)| add(row, other, column, value));
        for (row, &id) in unknowns.ids.iter().enumerate() {
            given.push((row, id, SHIFT * *system.entry(row, row)));
            *system.entry(row, row) *= 1.0 + SHIFT;
        }
        given.retain(|entry| entry.2 != 0.0);
        Some(Self { system: system.factorise()?, ids: unknowns.ids, given })
    }

    fn settled(&self, loads: &[f64], surface: &[f64]) -> Vec<f64> {
        let mut heights: Vec<f64> = self.ids.iter().map(|&id| loads[id]).collect();
        self.given.iter().for_each(|&(row, id, value)| heights[row] += value * surface[id]);
        self.system.solve(&mut heights);
        heights
    }
}

/// Some coefficients of a window, slot by slot.
struct Unknowns<'a> {
    window: &'a Window,
    ids: Vec<usize>,
    /// Where those of each slot start, and where the last end.
    starts: Vec<usize>,
}

impl<'a> Unknowns<'a> {
    fn new(window: &'a Window, basis: &Basis, is_free: impl Fn(usize) -> bool) -> Self {
        let (mut ids, mut starts) = (Vec::new(), Vec::new());
        for id in basis.ids_within(window) {
            starts.extend((id < basis.slots()).then_some(ids.len()));
            ids.extend(is_free(id).then_some(id));
        }
        starts.push(ids.len());
        Self { window, ids, starts }
    }

    /// Where a coefficient of some slot stands among them.
    #[inline]
    fn place(&self, [i, j]: [usize; 2], id: usize) -> Option<usize> {
        let [columns, rows] = self.window;
        let slot = (columns.contains(&i) && rows.contains(&j))
            .then(|| (j - rows.start) * columns.len() + i - columns.start)?;
        (self.starts[slot]..self.starts[slot + 1]).find(|&place| self.ids[place] == id)
    }
}
