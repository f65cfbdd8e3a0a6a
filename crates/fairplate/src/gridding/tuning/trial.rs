//! Quick fits on a coarser mesh, to judge settings by.

use crate::{
    Lattice, Monitor, Point, Region, Surface,
    gridding::{
        data::binning::BinnedData,
        error::FitError,
        model::pipeline,
        options::{Options, Tension},
        space::mesh::cell_size,
    },
    numerics::vectors::range_of,
    surface::Limits,
};

/// A search needs no more than this many cells for each point, nor fewer than this many in all. Tuned: on
/// coarser meshes the averaging in cells hides what the settings do, and finer ones only cost time.
const CELLS_TO_A_POINT: f64 = 16.0;
const FEWEST_CELLS: f64 = 1600.0;
/// A coarser mesh resolves the barriers if it leaves no more than this share of the points off the plate, or on
/// strips too narrow for beams, that the real one holds. Tuned: with less, one point in a corner of the boundary
/// forces a fine mesh; with more, a narrow arm goes unjudged.
const MOST_LOST: f64 = 0.01;

/// A quick fit. It leaves out what costs much and changes little among the points.
pub fn trial(points: &[Point], lattice: &Lattice, options: &Options, tolerance: f64) -> Result<Surface, FitError> {
    let options = Options {
        tolerance,
        exact: false,
        min: None,
        max: None,
        limits: Limits::default(),
        monitor: Monitor::default(),
        ..options.clone()
    };
    Ok(pipeline::solve(BinnedData::new(points, lattice, &options)?, lattice, &options)?.surface)
}

/// The options that give the same plate on a coarser lattice.
pub fn for_coarser(options: &Options, lattice: &Lattice, coarser: &Lattice) -> Options {
    let cell = cell_size(lattice, options);
    Options {
        // Springs are set by the spacing. As they stand, those of the coarser mesh would smooth more than the real ones.
        firmness: (cell_size(coarser, options) / cell).powi(2),
        tension: options.tension.map(|tension| tension.length(cell)).filter(|it| it.is_finite()).map(Tension::Length),
        ..options.clone()
    }
}

/// A lattice over the points alone, with a few cells to each.
pub fn around_points(points: &[Point], lattice: &Lattice, options: &Options) -> Lattice {
    let Some(data) = Region::of_points(points) else { return *lattice };
    // Lines and slopes may lie beyond the points, and the pieces that lines make depend on the region.
    let needs_all = options.has_barriers() || !options.slopes.is_empty();
    let region = if needs_all { lattice.region() } else { data.grown(lattice.spacing()) };
    let cells = region.extent()[0] / lattice.spacing()[0] * (region.extent()[1] / lattice.spacing()[1]);
    coarsened(points, lattice, options, region, (cells / (CELLS_TO_A_POINT * points.len() as f64)).sqrt())
}

/// A lattice over a region, up to so many times coarser, that still resolves the barriers.
pub fn coarsened(points: &[Point], lattice: &Lattice, options: &Options, region: Region, factor: f64) -> Lattice {
    let cells = [0, 1].map(|axis| region.extent()[axis] / lattice.spacing()[axis]);
    let coarser = |factor: f64| Lattice::new(region, cells.map(|cells| (cells / factor).ceil() as usize + 1)).ok();
    let mut factor = factor.min((cells[0] * cells[1] / FEWEST_CELLS).sqrt()).max(1.0);
    if !options.has_barriers() {
        return coarser(factor).unwrap_or(*lattice);
    }
    let Some(real) = Hold::of(points, lattice, options) else { return *lattice };
    while factor > 1.0 {
        let is_resolved = |lattice: &Lattice| {
            let hold = Hold::of(points, lattice, options);
            hold.is_some_and(|hold| hold.pieces == real.pieces && hold.points >= (1.0 - MOST_LOST) * real.points)
        };
        if let Some(lattice) = coarser(factor).filter(is_resolved) {
            return lattice;
        }
        factor /= 1.5;
    }
    *lattice
}

/// How much of the data a mesh holds.
struct Hold {
    /// The points whose nodes have beams.
    points: f64,
    /// The pieces that have data.
    pieces: usize,
}

impl Hold {
    fn of(points: &[Point], lattice: &Lattice, options: &Options) -> Option<Self> {
        let BinnedData { domain, heights, .. } = BinnedData::new(points, lattice, options).ok()?;
        let held = heights.iter().filter(|mean| domain.is_plate(mean.node()));
        let mut has_data = vec![false; domain.pieces];
        domain.runs.iter().for_each(|run| has_data[run.piece] = true);
        Some(Self {
            points: held.map(|mean| f64::from(mean.count)).sum(),
            pieces: has_data.iter().filter(|it| **it).count(),
        })
    }
}

/// The side of the square that each point has to itself, on the ground, were they spread evenly.
pub fn mean_spacing(points: &[Point], lattice: &Lattice, options: &Options) -> f64 {
    let extent = Region::of_points(points).unwrap_or(lattice.region()).extent();
    let side = |axis: usize| extent[axis].max(lattice.spacing()[axis]) * options.ground_scale[axis];
    (side(0) * side(1) / points.len() as f64).sqrt()
}

pub fn height_range(points: &[Point]) -> f64 {
    range_of(points.iter().map(|point| point.z))
}

pub fn go_on(monitor: &Monitor, done: f64) -> Result<(), FitError> {
    if monitor.report(done.min(1.0)).is_break() { Err(FitError::Cancelled) } else { Ok(()) }
}
