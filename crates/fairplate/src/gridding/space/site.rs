//! A place on the plate, and how the coefficients around it make up its height and slopes.

use super::basis::{LocalVector, Subcell};
use crate::{
    numerics::real::Real,
    surface::uniform::{Cubics, four},
};

#[derive(Clone, Copy, Debug, bytemuck::Zeroable)]
pub struct Site {
    pub subcell: Subcell,
    /// From the subcell's south-west corner, in cells. Beyond the outermost nodes it leaves the cell.
    pub offset: [f64; 2],
}

impl Site {
    #[inline(always)]
    pub fn height<T: Real>(&self, cubics: &Cubics<T>) -> Weights<T> {
        Weights { along: cubics.values(T::of(self.offset[0])), across: cubics.values(T::of(self.offset[1])) }
    }

    /// The slope along x, and along y.
    #[inline(always)]
    pub fn slopes<T: Real>(&self, cubics: &Cubics<T>) -> [Weights<T>; 2] {
        let height = self.height(cubics);
        let [along, across] = [cubics.derivatives(T::of(self.offset[0])), cubics.derivatives(T::of(self.offset[1]))];
        [Weights { along, ..height }, Weights { across, ..height }]
    }
}

/// Weights on a subcell's coefficients: the products of one for the column and one for the row.
#[derive(Clone, Copy, Debug, Default)]
pub struct Weights<T = f64> {
    pub along: [T; 4],
    pub across: [T; 4],
}

impl<T: Real> Weights<T> {
    /// The weighted sum of a local vector.
    #[inline(always)]
    pub fn sum(&self, local: &LocalVector<T>) -> T {
        let row = |j: usize| T::quad(local[j]) * self.across[j];
        let columns = (row(0) + row(1)) + (row(2) + row(3));
        total((columns * T::quad(self.along)).into())
    }

    /// The loads on the coefficients from a force.
    #[inline(always)]
    pub fn spread(&self, force: T) -> LocalVector<T> {
        let row = T::quad(self.along) * force;
        four(|j| (row * self.across[j]).into())
    }

    #[inline(always)]
    pub fn abs(&self) -> Self {
        Self { along: four(|k| self.along[k].abs()), across: four(|k| self.across[k].abs()) }
    }
}

#[inline(always)]
pub fn total<T: Real>([a, b, c, d]: [T; 4]) -> T {
    (a + c) + (b + d)
}

#[inline(always)]
pub fn zip<T: Real>(
    first: &LocalVector<T>,
    second: &LocalVector<T>,
    each: impl Fn(T::Quad, T::Quad) -> T::Quad,
) -> LocalVector<T> {
    four(|j| each(first[j].into(), second[j].into()).into())
}
