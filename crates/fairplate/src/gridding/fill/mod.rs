//! Fills the holes in a grid with plates that continue what lies around them.

mod average;
mod differences;
mod holes;
mod nodal;
mod seam;
mod subgrids;
#[cfg(test)]
mod tests;
mod window;

use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;

use super::{
    data::binning::BinnedData,
    error::FitError,
    model::pipeline,
    options::{Options, Tension},
};
use crate::{Grid, Lattice, Monitor, Point, Region, Surface};
use holes::{Hole, Holes};
use subgrids::Subgrid;
use window::Window;

/// So many rings of known nodes around a hole shape it. Tuned: two are the fewest that fix the slope at
/// its rim, and the effect of the others falls by more than half with each, while their cost does not.
const RINGS: usize = 4;

/// Which holes to fill, and how. Start from the default and set fields.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct FillOptions {
    /// Leave the holes that touch the edge.
    pub enclosed: bool,
    /// Leave the holes of more cells than this.
    pub max_area: Option<usize>,
    /// The length on the ground of one unit of x and of y.
    pub ground_scale: [f64; 2],
    /// Whether x is a longitude in degrees. A grid that goes all round the globe is then filled across its seam.
    pub is_geographic: bool,
    /// How much the plates are stretched.
    pub tension: Option<Tension>,
    /// The least height of a filled node.
    pub min: Option<f64>,
    /// The greatest height of a filled node.
    pub max: Option<f64>,
    /// No node is left further from the converged answer than this share of the range around its hole.
    pub tolerance: f64,
    /// Hears of progress, and may cancel.
    pub monitor: Monitor,
}

impl Default for FillOptions {
    fn default() -> Self {
        let Options { ground_scale, is_geographic, tension, min, max, tolerance, monitor, .. } = Options::default();
        Self { enclosed: false, max_area: None, ground_scale, is_geographic, tension, min, max, tolerance, monitor }
    }
}

/// What was filled, and what the options left.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Filled {
    /// The holes that were filled. Empty cells that touch, even at a corner, are one hole.
    pub holes: usize,
    /// The cells in them.
    pub cells: usize,
    /// The holes that were left.
    pub holes_left: usize,
    /// The cells in those.
    pub cells_left: usize,
}

/// Why a grid was not filled.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum FillError {
    /// Every node is empty.
    #[error("every cell is empty, so there is nothing to fill from; check the nodata value")]
    Empty,
    /// A plate could not be solved.
    #[error(transparent)]
    Fit(#[from] FitError),
}

/// Fills the nodes that are `NaN`, matching the height and the slope at each hole's rim.
/// The other nodes stay as they are, and all do if it fails.
pub fn fill(grid: &mut Grid, options: &FillOptions) -> Result<Filled, FillError> {
    let FillOptions { ground_scale, tension, min, max, tolerance, .. } = *options;
    let plate = Options { ground_scale, tension, min, max, tolerance, ..Options::default() };
    plate.validate()?;
    let turn = seam::columns_to_a_turn(grid.lattice()).filter(|_| options.is_geographic);
    let (holes, size) = (Holes::find(grid, turn), grid.lattice().size());
    if holes.all.first().is_some_and(|hole| hole.cells == grid.values().len()) {
        return Err(FillError::Empty);
    }
    let is_wanted = |hole: &Hole| {
        !(options.enclosed && hole.touches_edge(size)) && options.max_area.is_none_or(|most| hole.cells <= most)
    };
    let stage = |from: f64, to: f64| Options { monitor: options.monitor.stage(from, to), ..plate.clone() };

    let (crosses, mut at_seam) = (|hole: &Hole| is_wanted(hole) && hole.is_at_seam, Vec::new());
    if let Some(turn) = turn.filter(|_| holes.all.iter().any(crosses)) {
        at_seam = seam::heights(grid, &holes, turn, crosses, |wide, copies, is_copy| {
            fill_flat(wide, copies, is_copy, &stage(0.0, 0.5))
        })?;
    }
    let done = if at_seam.is_empty() { 0.0 } else { 0.5 };
    fill_flat(grid, &holes, &|hole| is_wanted(hole) && !hole.is_at_seam, &stage(done, 1.0))?;
    at_seam.into_iter().for_each(|(node, height)| grid.values_mut()[node] = height);

    let (wanted, left): (Vec<_>, Vec<_>) = holes.all.iter().partition(|hole| is_wanted(hole));
    let cells = |holes: &[&Hole]| holes.iter().map(|hole| hole.cells).sum();
    Ok(Filled { holes: wanted.len(), cells: cells(&wanted), holes_left: left.len(), cells_left: cells(&left) })
}

/// Fills some of a grid's holes, with no regard to any seam.
fn fill_flat(
    grid: &mut Grid,
    holes: &Holes,
    is_wanted: &dyn Fn(&Hole) -> bool,
    plate: &Options,
) -> Result<(), FitError> {
    let size = grid.lattice().size();
    let subgrids = subgrids::cover(holes, is_wanted, size);
    let (done, total) =
        (AtomicUsize::new(0), subgrids.iter().map(|subgrid| subgrid.rectangle.area()).sum::<usize>() as f64);
    let solve_subgrid = |subgrid: &Subgrid| {
        let from = done.fetch_add(subgrid.rectangle.area(), Ordering::Relaxed) as f64 / total;
        let monitor = plate.monitor.stage(from, from + subgrid.rectangle.area() as f64 / total);
        if monitor.report(0.0).is_break() {
            return Err(FitError::Cancelled);
        }
        heights(grid, subgrid, &Options { monitor, ..plate.clone() })
    };
    let filled =
        subgrids.par_iter().map(solve_subgrid).collect::<Vec<_>>().into_iter().collect::<Result<Vec<_>, _>>()?;

    for (subgrid, heights) in subgrids.iter().zip(filled) {
        subgrid.nodes().zip(heights).for_each(|([i, j], height)| grid.values_mut()[j * size[0] + i] = height);
    }
    Ok(())
}

/// The heights at the nodes that a subgrid is to fill.
fn heights(grid: &Grid, subgrid: &Subgrid, options: &Options) -> Result<Vec<f64>, FitError> {
    let (first, size) = (subgrid.rectangle.first, subgrid.rectangle.size());
    let window = Window::new(grid, subgrid.rectangle);
    // The subgrid is measured in cells, and their sides go into the ground scale.
    let ground_scale = [0, 1].map(|axis| grid.lattice().spacing()[axis] * options.ground_scale[axis]);
    let options = Options { ground_scale, ..options.clone() };
    let region = Region::new(-0.5, size[0] as f64 - 0.5, -0.5, size[1] as f64 - 0.5);
    let lattice = Lattice::of_pixels(region, size).map_err(|error| FitError::BadOption(error.to_string()))?;
    let nodes = subgrid.nodes().map(|[i, j]| [i - first[0], j - first[1]]);
    if let Some(heights) = nodal::heights(&window, &lattice, &options) {
        return Ok(nodes.map(|[i, j]| heights[j * size[0] + i]).collect());
    }
    let surface = spline(&window.rim, &lattice, options)?;
    Ok(nodes.map(|[i, j]| surface.height_on_mesh(i as f64, j as f64)).collect())
}

/// The plate through a rim, by the general solver.
fn spline(rim: &[Point], lattice: &Lattice, options: Options) -> Result<Surface, FitError> {
    let solve = |options: Options| pipeline::solve(BinnedData::new(rim, lattice, &options)?, lattice, &options);
    match solve(Options { exact: true, ..options.clone() }) {
        // Very oblong cells get a mesh that is coarser than they are, on which a rough rim can only be averaged.
        Err(FitError::Contradiction) => Ok(solve(options)?.surface),
        fit => Ok(fit?.surface),
    }
}
