//! Scratch memory that the operator and the multigrid cycle use by turns, in either precision.

use crate::numerics::{
    lanes::{Doubles, Lanes},
    memory,
    real::Real,
};

/// Its pages cost nothing until they are used, so work in singles takes only half of it.
pub struct Workspace(Vec<f64>);

impl Workspace {
    /// With room for so many entries.
    pub fn new(entries: usize) -> Self {
        Self(memory::zeros(entries + 2 * Doubles::COUNT))
    }

    /// It starts at a cache line.
    pub fn of<T: Real>(&mut self) -> &mut [T] {
        bytemuck::cast_slice_mut(bytemuck::pod_align_to_mut::<_, Doubles>(&mut self.0).1)
    }
}
