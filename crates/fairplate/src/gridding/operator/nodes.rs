//! From the spline's coefficients to its rises between the nodes, and from loads at the nodes back.

use bytemuck::cast_slice_mut;
use rayon::prelude::*;

use super::{for_strips, strips};
use crate::{
    geometry::barrier_index::CORNERS,
    gridding::space::basis::Basis,
    numerics::{lanes::Lanes, real::Real, simd::vectorised},
    surface::uniform::{AT_KNOTS, at_knots, blend},
};

/// A node beside a cut, some of whose nine coefficients are not those of the uncut mesh.
struct CutNode {
    node: [usize; 2],
    ids: [usize; 9],
}

/// The share of each of those nine in its height.
fn share(k: usize) -> f64 {
    AT_KNOTS[k % 3] * AT_KNOTS[k / 3] / 36.0
}

pub struct Nodes {
    pub count: [usize; 2],
    coefficients: usize,
    /// Row by row.
    cut: Vec<CutNode>,
}

impl Nodes {
    pub fn new(basis: &Basis) -> Self {
        let mut cut = Vec::new();
        for part in &basis.parts {
            for (_, [di, dj]) in CORNERS.into_iter().enumerate().filter(|(k, _)| part.corners & (1 << k) != 0) {
                let ids = std::array::from_fn(|k| part.ids[4 * (dj + k / 3) + di + k % 3]);
                if ids.iter().any(|&id| id >= basis.tensor_len()) {
                    cut.push(CutNode { node: [part.cell[0] + di, part.cell[1] + dj], ids });
                }
            }
        }
        cut.sort_by_key(|cut| [cut.node[1], cut.node[0]]);
        cut.dedup_by_key(|cut| cut.node);
        let count = basis.cells.map(|cells| cells + 1);
        Self { count, coefficients: basis.len(), cut }
    }

    /// The node counts, rounded up to whole strips.
    pub fn padded<L: Lanes>(&self) -> [usize; 2] {
        self.count.map(|count| count.next_multiple_of(L::COUNT))
    }

    /// The length of an array that can hold either the nodes or the coefficients.
    pub fn array_length<L: Lanes>(&self) -> usize {
        self.padded::<L>().iter().product::<usize>().max(self.coefficients).next_multiple_of(L::COUNT)
    }

    /// The rise from each node to the next along y, laid along x.
    pub fn rises_along_y<L: Lanes>(&self, coefficients: &[impl Real], rises: &mut [L]) {
        for_strips(rises, self.padded::<L>()[0], &|strip, [curve, rows, ..], out| {
            self.strip_of_rises(coefficients, 1, [strip, 0], [curve, rows], out);
            0.0
        });
    }

    /// The rises along an axis in some tiles of one strip along x, from the element `start` on. It needs two spare lines.
    ///
    /// The differences are taken first, so that rounding to singles is by a share of the slope and not of the height.
    pub fn strip_of_rises<L: Lanes>(
        &self,
        coefficients: &[impl Real],
        axis: usize,
        [strip, start]: [usize; 2],
        [curves, rows]: [&mut [L]; 2],
        out: &mut [L],
    ) {
        let (width, length, first) = (self.count[0] + 2, out.len(), strip * L::COUNT);
        let count = length.min((self.count[0] + axis - 1).saturating_sub(start));
        let (step, lines) = ([1, width][axis], (self.count[1] - axis - first).min(L::COUNT));
        let mut curves = cast_slice_mut::<_, L::Real>(curves).chunks_exact_mut(count + 2);
        let [mut below, mut level, mut above, curve] = [(); 4].map(|()| curves.next().expect("there is room for four"));
        let rows = &mut rows[..length];
        vectorised!({
            let row = |k: usize| &coefficients[(first + k) * width + start..];
            differences(row(0), step, level);
            differences(row(1), step, above);
            for (lane, out) in cast_slice_mut::<_, L::Real>(rows).chunks_exact_mut(length.max(1)).enumerate() {
                let count = if lane < lines { count } else { 0 };
                if count > 0 {
                    (below, level, above) = (level, above, below);
                    differences(row(lane + 2), step, above);
                    at_knots([below, level, above], curve, &mut out[..count]);
                }
                out[count..].fill(Real::ZERO);
            }
            strips::from_rows(rows, out);
        });

        let from = |row: usize| self.cut.partition_point(|cut| cut.node[1] < row);
        for &CutNode { node, ids } in &self.cut[from(first)..from(first + L::COUNT + axis)] {
            let plain = |k: usize| coefficients[(node[1] + k / 3) * width + node[0] + k % 3];
            let lift: f64 = (0..9).map(|k| share(k) * (coefficients[ids[k]] - plain(k)).to::<f64>()).sum();
            let behind = [node[0].wrapping_sub(1 - axis), node[1].wrapping_sub(axis)];
            for ([i, j], change) in [(node, -lift), (behind, lift)] {
                let rises = out.get_mut(i.wrapping_sub(start)).map(L::values_mut).unwrap_or_default();
                if let Some(rise) = rises.get_mut(j.wrapping_sub(first)) {
                    *rise += Real::of(change);
                }
            }
        }
    }

    /// The transpose of taking the heights, for loads that lie in padded rows. They are used up.
    pub fn spread<T: Real>(&self, loads: &mut [T], out: &mut [T]) {
        let (width, stride) = (self.count[0] + 2, self.padded::<T::Lanes>()[0]);
        // To spread these with the rest and take them back would leave their rounding on the other side of the cut.
        let at_cuts: Vec<T> =
            self.cut.iter().map(|cut| std::mem::take(&mut loads[cut.node[1] * stride + cut.node[0]])).collect();
        let none = vec![T::ZERO; stride];
        let (plain, split) = out.split_at_mut(width * (self.count[1] + 2));
        let rows = plain.par_chunks_mut(width).enumerate().with_min_len(32);
        rows.for_each_init(
            || vec![T::ZERO; width + 2],
            |curve, (j, row)| {
                let from = [2, 1, 0]
                    .map(|k| if (k..self.count[1] + k).contains(&j) { &loads[(j - k) * stride..] } else { &none[..] });
                vectorised!({
                    blend(from, 1.0, &mut curve[2..width]);
                    blend([curve, &curve[1..], &curve[2..]], 1.0 / 36.0, row);
                })
            },
        );
        split.fill(T::ZERO);
        for (cut, load) in self.cut.iter().zip(at_cuts) {
            (0..9).for_each(|k| out[cut.ids[k]] += T::of(share(k)) * load);
        }
    }
}

#[inline(always)]
fn differences<T: Real>(values: &[impl Real], step: usize, out: &mut [T]) {
    for ((out, &here), &next) in out.iter_mut().zip(values).zip(&values[step..]) {
        *out = (next - here).to();
    }
}
