//! Scattered points to a surface, by the solver on lines.
//!
//! ```
//! use fairplate::{Lattice, Point, Region, gridding};
//!
//! let points = [(0.0, 0.0, 1.0), (9.0, 1.0, 3.0), (2.0, 8.0, 2.0), (7.0, 7.0, 5.0)].map(|(x, y, z)| Point::new(x, y, z));
//! let lattice = Lattice::new(Region::new(0.0, 10.0, 0.0, 10.0), [101, 101])?;
//! let surface = gridding::fit(&points, &lattice, &gridding::Options::default())?.surface;
//!
//! assert!((surface.height(7.0, 7.0) - 5.0).abs() < 1e-6);
//! assert!(surface.derivatives(5.0, 5.0).zx > 0.0);
//! assert_eq!(surface.grid().values().len(), 101 * 101);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod banded;
mod basis;
mod bounds;
mod descent;
mod ends;
mod exact;
mod fill;
mod gauge;
mod groups;
mod holds;
mod intake;
mod lines;
mod marks;
mod means;
mod mesh;
mod model;
mod multigrid;
mod options;
mod outcome;
mod pins;
mod plan;
pub(crate) mod review;
mod rigidity;
mod simd;
mod site;
mod solver;
mod sparse;
mod splitting;
mod springs;
mod stream;
mod survey;
mod ties;
#[doc(hidden)]
pub mod tiling;
mod trend;
mod tuning;

use std::borrow::Cow;

pub use fill::{FillError, FillOptions, Filled, fill};
pub use options::{Anisotropy, Options, Tension};
pub use outcome::{Choice, Dropped, Fit, FitError, Misfit, Warning};
pub use stream::Stream;

use crate::{Lattice, Point, surface::SurfaceError};
use model::Model;
use survey::Survey;

/// The fairest surface through the points, solved on the nodes of a lattice.
pub fn fit(points: &[Point], lattice: &Lattice, options: &Options) -> Result<Fit, FitError> {
    options.validate()?;
    // On one of the pool's own threads, the many short parallel loops start sooner.
    rayon::scope(|_| {
        if options.robust || options.auto || options.chooses_smoothing_by_weights() {
            return tuning::fit(points, lattice, options);
        }
        let fit = solve(Survey::new(points, lattice, options)?, lattice, options)?;
        if options.exact {
            exact::verify(&fit, points, options)?;
        }
        let mut used = Cow::Borrowed(points);
        if !fit.dropped.is_empty() {
            used = fit.counted(points).map(|(_, point)| *point).collect();
        }
        review(fit, &used, options)
    })
}

/// Finds what [`fit`] would refuse before it looks at any point: a bad option, or too many nodes.
pub fn check(lattice: &Lattice, options: &Options) -> Result<(), FitError> {
    options.validate()?;
    mesh::Mesh::new(lattice, options).map(|_| ())
}

/// A fit that is yet to be reviewed.
fn solve(mut survey: Survey, lattice: &Lattice, options: &Options) -> Result<Fit, FitError> {
    let (used, dropped) = (survey.used, std::mem::take(&mut survey.dropped));
    let mut warnings = std::mem::take(&mut survey.warnings);
    let model = Model::new(survey, lattice, options);
    warnings.extend(model.warnings(options));
    let solution = model.solve(options)?;
    Ok(Fit {
        surface: model.surface(solution.surface, lattice, options).map_err(unsound)?,
        iterations: solution.iterations,
        points_used: used.count,
        data_range: used.heights(),
        misfit: Misfit::default(),
        dropped,
        choice: None,
        warnings,
    })
}

/// Measures a fit against the points that count in it, and confines it to their reach.
fn review(mut fit: Fit, points: &[Point], options: &Options) -> Result<Fit, FitError> {
    fit.misfit = review::misfit(&fit.surface, points);
    if let Some(distance) = options.max_distance {
        let positions = points.iter().map(Point::position).collect();
        fit.surface = fit.surface.with_reach(positions, distance).map_err(unsound)?;
    }
    fit.warnings.extend(review::idle_options(fit.surface.lattice(), options));
    fit.warnings.extend(review::overshoot(&fit.surface, fit.data_range));
    Ok(fit)
}

fn unsound(error: SurfaceError) -> FitError {
    FitError::BadOption(error.to_string())
}
