//! A surface near its barriers, where each side has a polynomial of its own.

use super::{Frame, SurfaceError};
use crate::{
    Barriers,
    geometry::barrier_index::{BarrierIndex, corner, nearest_corners},
};

/// A polynomial piece that replaces the spline's own, in a cell at or near a barrier.
///
/// A place in such a cell takes the patch of the nearest corner that it can see past the barriers.
/// If no patch has that corner, the surface is empty there.
#[derive(Clone, Debug, PartialEq)]
pub struct Patch {
    /// The piece's index along each axis.
    pub cell: [usize; 2],
    /// The corners that it serves: 1 south-west, 2 south-east, 4 north-west and 8 north-east.
    pub corners: u8,
    /// Its B-spline coefficients, along the first axis fastest.
    pub coefficients: [f64; 16],
}

#[derive(Clone, Debug)]
pub(super) struct Cuts {
    pub barriers: Barriers,
    /// Sorted by row, then by column.
    pub patches: Vec<Patch>,
    /// Where those of each row start, and where the last end.
    starts: Vec<usize>,
    barrier_index: BarrierIndex,
}

impl Cuts {
    pub fn new(
        barriers: Barriers,
        mut patches: Vec<Patch>,
        frame: &Frame,
        cells: [usize; 2],
    ) -> Result<Self, SurfaceError> {
        let finite = barriers.segments().flatten().flat_map(|end| frame.to_parameters(end)).all(f64::is_finite);
        if !finite || patches.iter().any(|patch| patch.cell[0] >= cells[0] || patch.cell[1] >= cells[1]) {
            return Err(SurfaceError::Cuts);
        }
        patches.sort_by_key(|patch| (patch.cell[1], patch.cell[0]));
        Ok(Self {
            barrier_index: BarrierIndex::new(&barriers, |place| frame.to_parameters(place), cells),
            starts: (0..=cells[1]).map(|row| patches.partition_point(|patch| patch.cell[1] < row)).collect(),
            barriers,
            patches,
        })
    }

    /// Whether the boundary only trims the spline, which is then the same on both sides of it.
    pub fn trims(&self) -> bool {
        self.patches.is_empty() && !self.barriers.boundary.is_empty()
    }

    /// The stretches of the line of a given second parameter that are left by trimming, if there is any.
    pub fn untrimmed(&self, v: f64) -> Option<Vec<[f64; 2]>> {
        self.trims().then(|| self.barrier_index.spans_within(v))
    }

    /// The patches in one row of cells.
    pub fn row(&self, row: usize) -> &[Patch] {
        &self.patches[self.starts[row]..self.starts[row + 1]]
    }

    /// The coefficients that hold at a place, if its cell has patches.
    pub fn piece(&self, cell: [usize; 2], place: [f64; 2]) -> Option<[f64; 16]> {
        if self.trims() {
            return (!self.barrier_index.encloses(place)).then_some([f64::NAN; 16]);
        }
        let row = self.row(cell[1]);
        let rest = &row[row.partition_point(|patch| patch.cell[0] < cell[0])..];
        let patches = &rest[..rest.iter().take_while(|patch| patch.cell[0] == cell[0]).count()];
        if patches.is_empty() {
            return None;
        }
        let of = |corner: usize| patches.iter().find(|patch| patch.corners & (1 << corner) != 0);
        let patch = self.barrier_index.host(cell, place, |corner| of(corner).is_some()).and_then(of).or_else(|| {
            // A sliver between faults is too narrow to have a surface of its own.
            let mut corners = nearest_corners(cell, place).into_iter();
            let sees_none = corners.clone().all(|k| !self.barrier_index.is_clear(cell, [place, corner(cell, k)]));
            corners.find_map(of).filter(|_| sees_none && self.barrier_index.encloses(place))
        });
        Some(patch.map_or([f64::NAN; 16], |patch| patch.coefficients))
    }
}
