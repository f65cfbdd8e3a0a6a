//! The general solver: a plate on any rectangular mesh, with edge conditions, supports, loads and
//! data points.
//!
//! ```
//! use fairplate::{Region, plate::{self, Edge, Load, Mesh, Problem}};
//!
//! let mut problem = Problem::new(Mesh::uniform(Region::new(0.0, 1.0, 0.0, 1.0), [31, 31])?);
//! problem.poisson = 0.3;
//! problem.edges.fill(Edge::Hinged);
//! problem.loads.push(Load::Pressure(1.0.into()));
//! let solution = plate::solve(&problem)?;
//! assert!((solution.surface().height(0.5, 0.5) - 0.00406).abs() < 1e-5);
//! # Ok::<(), plate::Error>(())
//! ```

mod boundary;
mod comparison;
mod coons;
mod dissection;
mod edge;
mod equations;
mod error;
mod factors;
mod front;
mod interpolation;
mod loads;
mod mesh;
mod moments;
mod pins;
mod problem;
mod shape;
mod skeleton;
mod smooth;
mod solution;
mod solver;
mod spreading;
mod stability;
mod stencil;

pub use crate::element::State;
pub use comparison::Comparison;
pub use coons::Coons;
pub use edge::{Border, Condition, Corner, CornerRule, Edge, Side};
pub use error::{Error, Fault, Subject, Warning};
pub use mesh::Mesh;
pub use moments::Moments;
pub use problem::{DataPoint, Load, Problem, Spread, Support};
pub use shape::Shape;
pub use solution::{Reactions, Solution};

use crate::Monitor;
use boundary::Boundary;
use equations::Equations;
use skeleton::Skeleton;
use smooth::Completer;
use solver::Solver;

/// Once a disc of spread load reaches this share of the way to another point, a second solve
/// without spreading shows what the overlap costs.
const SUSPECT_OVERLAP: f64 = 0.75;
/// Spreading that does no harm raises the energy by less than this factor.
const HARMFUL_ENERGY: f64 = 1.5;

/// Solves a plate.
pub fn solve(problem: &Problem) -> Result<Solution, Error> {
    let (mut solution, overlap) = solve_once(problem)?;
    if overlap > SUSPECT_OVERLAP {
        let plain = Problem { spread: None, monitor: problem.monitor.stage(1.0, 1.0), ..problem.clone() };
        let ratio = solution.energy() / solve_once(&plain)?.0.energy();
        solution.warnings.extend((ratio > HARMFUL_ENERGY).then_some(Warning::Overlap { ratio }));
    }
    Ok(solution)
}

impl Problem {
    /// The same plate with every element cut in four, and the points left where they act now. Its
    /// solution has about a quarter of the error, which shows how large that is.
    pub fn refined(&self) -> Result<Self, Error> {
        let points =
            pins::placed_points(self)?.iter().map(|point| DataPoint::new(point.position(), Some(point.z))).collect();
        Ok(Self { mesh: self.mesh.refined()?, points, snap: false, ..self.clone() })
    }
}

/// The solution, and how far the discs of spread loads reach towards other points.
fn solve_once(problem: &Problem) -> Result<(Solution, f64), Error> {
    let (mesh, material) = (&problem.mesh, problem.material());
    if !(problem.poisson > -1.0 && problem.poisson <= 0.5) {
        return Err(Fault::Poisson(problem.poisson).of(Subject::Poisson));
    }
    positive("rigidity", problem.rigidity, Subject::Rigidity)?;
    let mut warnings = Vec::new();
    let boundary = Boundary::new(problem, &mut warnings)?;
    let points = pins::placed_points(problem)?;
    let mut pins = pins::pins(problem, &points, &boundary, &mut warnings)?;
    let overlap = problem.spread.map_or(Ok(0.0), |spread| spreading::spread(mesh, &mut pins, spread))?;
    let loading = loads::loading(problem)?;
    let load = loading.forces(mesh).sum();
    stability::check(mesh, &boundary, &pins)?;

    let completer = Completer::new(mesh, &boundary)?;
    let equations = Equations::new(mesh, material, &boundary, &pins);
    let solver = Solver::new(&equations, &completer, &problem.monitor)?;
    let deflection = solver.solve(loading)?;

    if points.is_empty() && (problem.snap || problem.spread.is_some()) {
        warnings.push(Warning::NoPoints);
    } else if problem.spread.is_some() && pins.iter().all(|pin| pin.spread.is_none()) {
        warnings.push(Warning::NarrowSpread);
    }
    if points.is_empty()
        && deflection.elements.iter().all(|element| element.height() == 0.0 && element.energy_density() == 0.0)
    {
        warnings.push(Warning::Flat);
    }
    let solution = Solution {
        mesh: mesh.clone(),
        material,
        mended: moments::without_layers(&solver, &deflection).map(|mended| mended.elements),
        clear_rows: moments::clear_rows(mesh, &boundary),
        point_forces: loads::point_forces(problem, &boundary, &pins, &mut warnings),
        surface: completer.surface(Skeleton { mesh, elements: &deflection.elements }),
        reactions: Reactions::new(&equations, &deflection, load, [problem.supports.len(), points.len()]),
        elements: deflection.elements,
        points,
        warnings,
    };
    Ok((solution, overlap))
}

fn positive(name: &'static str, value: f64, subject: Subject) -> Result<(), Error> {
    if value > 0.0 && value.is_finite() { Ok(()) } else { Err(Fault::NotPositive(name, value).of(subject)) }
}

fn proceed(monitor: &Monitor, done: f64) -> Result<(), Error> {
    if monitor.report(done).is_break() { Err(Fault::Cancelled.of(Subject::Mesh)) } else { Ok(()) }
}
