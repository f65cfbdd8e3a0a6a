//! A place on the plate, and the B-splines' values there.

use super::basis::{Block, Element};
use crate::surface::uniform::{derivatives, four, values};

#[derive(Clone, Copy, Debug)]
pub struct Site {
    pub element: Element,
    /// From the element's south-west corner, in cells. Beyond the outermost nodes it leaves the cell.
    pub offset: [f64; 2],
}

impl Site {
    /// What each of the element's coefficients adds to the height.
    #[inline(always)]
    pub fn height(&self) -> Block {
        outer(values(self.offset[0]), values(self.offset[1]))
    }

    /// What each adds to the slope along x, and along y.
    #[inline(always)]
    pub fn slopes(&self) -> [Block; 2] {
        let [u, v] = self.offset;
        [outer(derivatives(u), values(v)), outer(values(u), derivatives(v))]
    }
}

#[inline(always)]
fn outer(along: [f64; 4], across: [f64; 4]) -> Block {
    four(|j| four(|i| along[i] * across[j]))
}

#[inline(always)]
pub fn zip(first: &Block, second: &Block, each: impl Fn(f64, f64) -> f64) -> Block {
    four(|j| four(|i| each(first[j][i], second[j][i])))
}

#[inline(always)]
pub fn scaled(block: &Block, factor: f64) -> Block {
    zip(block, block, |value, _| value * factor)
}

#[inline(always)]
pub fn dot(first: &Block, second: &Block) -> f64 {
    let [a, b, c, d] = zip(first, second, |a, b| a * b);
    let columns = four(|i| (a[i] + b[i]) + (c[i] + d[i]));
    (columns[0] + columns[2]) + (columns[1] + columns[3])
}
