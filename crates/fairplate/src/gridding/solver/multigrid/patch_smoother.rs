//! A patch smoother: exact solves on small windows around the tips of cuts and the heads of inlets.
//!
//! There a B-spline of a coarser mesh bridges what a finer one keeps apart. The error that it so leaves is too
//! smooth for the Chebyshev smoother, and would take several times the iterations. The windows overlap, like
//! the blocks of PETSc's `PCPATCH`, and are solved colour after colour: a multiplicative Schwarz method.

use rayon::prelude::*;

use super::{
    colouring::Colours,
    local_system::{LevelSystem, LocalSystem},
};
use crate::{gridding::space::basis::Window, numerics::real::Real};

/// The share by which the diagonal is raised, so that a coefficient which nothing holds stays as it is.
const SHIFT: f64 = 1e-9;

/// The windows of one level, ready to be solved.
pub struct PatchSmoother(Vec<Vec<LocalSystem>>);

impl PatchSmoother {
    pub fn new(colours: &Colours, system: LevelSystem) -> Self {
        let local_systems = |colour: &Vec<Window>| {
            colour.par_iter().filter_map(|window| LocalSystem::new(window, system, SHIFT)).collect()
        };
        Self(colours.par_iter().map(local_systems).collect())
    }

    /// Solves each window for the loads, colour by colour.
    pub fn forward<T: Real>(&self, loads: &[T], surface: &mut [T]) {
        self.0.iter().for_each(|colour| relax(colour, loads, surface));
    }

    /// The same in the reverse order, which keeps the cycle symmetric.
    pub fn backward<T: Real>(&self, loads: &[T], surface: &mut [T]) {
        self.0.iter().rev().for_each(|colour| relax(colour, loads, surface));
    }
}

/// Solves the windows of one colour at once.
fn relax<T: Real>(colour: &[LocalSystem], loads: &[T], surface: &mut [T]) {
    let solved: Vec<Vec<f64>> = colour.par_iter().map(|local| local.solve(loads, surface)).collect();
    colour.iter().zip(solved).for_each(|(local, heights)| local.store(heights, surface));
}
