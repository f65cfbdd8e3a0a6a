//! Preconditioned conjugate gradients, as in "Templates for the Solution of Linear Systems"
//! (<https://netlib.org/linalg/html_templates/node20.html>).
//!
//! For A x = b, with the residual r and the preconditioner M, an iteration is:
//!
//! ```text
//! z = M⁻¹ r,   ρ = rᵀ z,   β = ρ / (the last ρ)       observe
//! p = z + β p                                         update_direction
//! q = A p,   α = ρ / pᵀ q,   x += α p,   r -= α q     step
//! ```
//!
//! The caller works out z and q, so that the two can share their memory, and decides when to stop.

use super::{
    memory,
    real::Real,
    vectors::{Product, product, update},
};

/// The state between iterations. The solution is in doubles, whatever its changes are worked out in.
pub struct ConjugateGradients<'a, T> {
    pub solution: Vec<f64>,
    pub residual: Vec<T>,
    pub direction: Vec<T>,
    rho: f64,
    beta: f64,
    /// The entries, sorted, that are left out wherever the size of a vector is returned.
    ignored: &'a [usize],
}

impl<'a, T: Real> ConjugateGradients<'a, T> {
    pub fn new(start: Vec<f64>, residual: Vec<T>, ignored: &'a [usize]) -> Self {
        Self { direction: memory::zeros(start.len()), solution: start, residual, rho: 0.0, beta: 0.0, ignored }
    }

    /// Forgets the directions so far. The caller must put in the residual of the solution.
    pub fn restart(&mut self) -> (&[f64], &mut [T]) {
        self.rho = 0.0;
        (&self.solution, &mut self.residual)
    }

    /// Finds ρ and β from the preconditioned residual. Returns its greatest entry, or `NaN` on a breakdown.
    pub fn observe(&mut self, preconditioned: &[impl Real]) -> f64 {
        let Product { dot: rho, max_norm } = product(&self.residual, preconditioned, self.ignored);
        self.beta = if self.rho > 0.0 { rho / self.rho } else { 0.0 };
        self.rho = rho;
        if rho.is_finite() { max_norm } else { f64::NAN }
    }

    /// Makes the next search direction from the preconditioned residual that was observed.
    pub fn update_direction(&mut self, preconditioned: &[impl Real]) {
        let beta = self.beta;
        if beta > 0.0 {
            update(&mut self.direction, preconditioned, move |p, z| z + beta * p);
        } else {
            // The first direction is new memory, which is best written before it is read.
            update(&mut self.direction, preconditioned, |_, z| z);
        }
    }

    /// Moves to the least energy along the direction, given the matrix times that. Returns the greatest change.
    pub fn step(&mut self, applied: &[T]) -> f64 {
        let Product { dot: curvature, max_norm } = product(applied, &self.direction, self.ignored);
        let alpha = if curvature > 0.0 { self.rho / curvature } else { 0.0 };
        update(&mut self.solution, &self.direction, move |x, p| x + alpha * p);
        update(&mut self.residual, applied, move |r, q| r - alpha * q);
        alpha.abs() * max_norm
    }

    /// The solution after a last step with α = 1, which needs no product with the matrix. Under a good
    /// preconditioner the best α is near that.
    pub fn finish(mut self, preconditioned: &[impl Real]) -> Vec<f64> {
        let beta = self.beta;
        update(&mut self.solution, preconditioned, |x, z| x + z);
        if beta > 0.0 {
            update(&mut self.solution, &self.direction, move |x, p| x + beta * p);
        }
        self.solution
    }
}
