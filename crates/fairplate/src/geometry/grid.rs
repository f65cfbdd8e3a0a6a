//! Values on a lattice.

use rayon::prelude::*;

use crate::{Lattice, LatticeError, numerics::vectors::extremes};

/// A value at each node of a [`Lattice`]: row by row from the south, and `NaN` where there is none.
#[derive(Clone, Debug, PartialEq)]
pub struct Grid {
    lattice: Lattice,
    values: Vec<f64>,
}

impl Grid {
    /// The grid with these values.
    ///
    /// # Panics
    /// If there is not one value for each node.
    pub fn new(lattice: Lattice, values: Vec<f64>) -> Self {
        assert_eq!(values.len(), lattice.node_count(), "a grid needs one value for each node");
        Self { lattice, values }
    }

    /// The grid of a function's values at the nodes' positions.
    pub(crate) fn from_fn(lattice: Lattice, value: impl Fn([f64; 2]) -> f64 + Sync) -> Self {
        let nodes = (0..lattice.node_count()).into_par_iter().with_min_len(64);
        Self::new(lattice, nodes.map(|node| value(lattice.position(node))).collect())
    }

    /// Where the nodes lie.
    pub fn lattice(&self) -> &Lattice {
        &self.lattice
    }

    /// All the values, row by row from the south.
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// All the values, to change them.
    pub fn values_mut(&mut self) -> &mut [f64] {
        &mut self.values
    }

    /// All the values, without a copy.
    pub fn into_values(self) -> Vec<f64> {
        self.values
    }

    /// One row, from west to east; row 0 is the southernmost.
    pub fn row(&self, row: usize) -> &[f64] {
        let width = self.lattice.size()[0];
        &self.values[row * width..][..width]
    }

    /// The value at a node.
    pub fn at(&self, column: usize, row: usize) -> f64 {
        self.row(row)[column]
    }

    /// The value at a place, by bilinear interpolation among the nodes around it that are not empty. It is `NaN`
    /// if they all are, and beyond the cells of the outermost nodes.
    pub fn interpolate(&self, x: f64, y: f64) -> f64 {
        if !self.lattice.cell_region().grown(self.lattice.spacing().map(|step| step * 1e-6)).contains(x, y) {
            return f64::NAN;
        }
        let (mut sum, mut weights) = (0.0, 0.0);
        for (node, weight) in self.lattice.corners([x, y]) {
            if weight > 0.0 && !self.values[node].is_nan() {
                sum += weight * self.values[node];
                weights += weight;
            }
        }
        sum / weights
    }

    /// The same grid, further east.
    #[doc(hidden)]
    pub fn moved_east(&self, distance: f64) -> Result<Self, LatticeError> {
        Ok(Self { lattice: self.lattice.moved_east(distance)?, values: self.values.clone() })
    }

    /// The least and the greatest value, unless every node is empty.
    pub fn range(&self) -> Option<[f64; 2]> {
        let [low, high] = extremes(&self.values);
        (low <= high).then_some([low, high])
    }
}
