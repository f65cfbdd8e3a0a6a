//! Where a file's rows and columns lie on the map.

use std::io;

use fairplate::{Lattice, LatticeError, Region};

use crate::Number;

/// The place of a file's first cell, and the steps to the next column and the next row.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Placement {
    /// The first node if `at_points`, or else the outer corner of its cell.
    pub origin: [f64; 2],
    /// Negative where the file runs westwards or southwards.
    pub step: [f64; 2],
    /// Whether the values belong to nodes, not to the cells around them.
    pub at_points: bool,
}

impl Placement {
    /// Columns and rows as the coordinates, which is how GDAL places a raster that names no place.
    pub const NOWHERE: Self = Self { origin: [0.0; 2], step: [1.0; 2], at_points: false };

    /// So many columns and rows, from the first node or corner to the last.
    pub fn spanning(first: [f64; 2], last: [f64; 2], size: [usize; 2], at_points: bool) -> Self {
        let step = [0, 1].map(|axis| (last[axis] - first[axis]) / (size[axis] - usize::from(at_points)) as f64);
        Self { origin: first, step, at_points }
    }

    /// The placement of `origin + matrix * (column, row)`, unless that turns the raster.
    pub fn affine(origin: [f64; 2], matrix: [[f64; 2]; 2], size: [usize; 2], at_points: bool) -> io::Result<Self> {
        /// A turn that moves no cell by more than this share of one is rounding.
        const UPRIGHT: f64 = 1e-6;
        let turned =
            |axis: usize| matrix[axis][1 - axis].abs() * size[1 - axis] as f64 > UPRIGHT * matrix[axis][axis].abs();
        if turned(0) || turned(1) {
            return Err(io::Error::other("the raster is rotated; turn it north up with gdalwarp"));
        }
        Ok(Self { origin, step: [matrix[0][0], matrix[1][1]], at_points })
    }

    /// A lattice from its south-west corner.
    pub fn from_south(lattice: &Lattice) -> Self {
        Self { origin: lattice.region().low(), step: round_spacing(lattice), at_points: !lattice.is_pixel() }
    }

    /// A lattice from its north-west corner.
    pub fn from_north(lattice: &Lattice) -> Self {
        let Self { origin: [west, _], step: [dx, dy], at_points } = Self::from_south(lattice);
        Self { origin: [west, lattice.region().north], step: [dx, -dy], at_points }
    }

    /// The lattice of so many columns and rows. A single row or column of nodes spans nothing, so it becomes cells.
    pub fn lattice(&self, size: [usize; 2]) -> Result<Lattice, LatticeError> {
        let as_nodes = self.at_points && size[0].min(size[1]) > 1;
        let [[west, east], [south, north]] = [0, 1].map(|axis| {
            let first = self.origin[axis] - if self.at_points && !as_nodes { self.step[axis] / 2.0 } else { 0.0 };
            let last = first + self.step[axis] * (size[axis] - usize::from(as_nodes)) as f64;
            let last = roundest(last, f64::EPSILON * first.abs().max(last.abs()));
            if last < first { [last, first] } else { [first, last] }
        });
        let region = Region::new(west, east, south, north);
        if as_nodes { Lattice::new(region, size) } else { Lattice::of_pixels(region, size) }
    }

    /// Turns values from the file's order to a grid's, or back.
    pub fn reorder(&self, values: &mut [f64], width: usize) {
        if self.step[1] < 0.0 {
            values.reverse();
        }
        if (self.step[0] < 0.0) != (self.step[1] < 0.0) {
            values.chunks_exact_mut(width).for_each(<[f64]>::reverse);
        }
    }
}

/// The spacing with the fewest digits that still spans the region: 0.1, not 0.10000000000582077.
fn round_spacing(lattice: &Lattice) -> [f64; 2] {
    let region = lattice.region();
    [0, 1].map(|axis| {
        let spacing = lattice.spacing()[axis];
        let steps = region.extent()[axis] / spacing;
        roundest(spacing, 2.0 * f64::EPSILON * region.low()[axis].abs().max(region.high()[axis].abs()) / steps)
    })
}

/// The number with the fewest digits within `slack` of a value.
fn roundest(value: f64, slack: f64) -> f64 {
    /// A number that needs more digits is not a round one, and is best left as it is.
    const MOST_DIGITS: usize = 12;
    let rounded = (1..=MOST_DIGITS).map(|digits| Number::rounded(value, digits).0);
    [0.0].into_iter().chain(rounded).find(|round| (round - value).abs() <= slack).unwrap_or(value)
}
