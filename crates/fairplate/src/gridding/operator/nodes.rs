//! From the spline's coefficients to its heights at the nodes, and from loads at the nodes back.

use bytemuck::cast_slice_mut;
use rayon::prelude::*;

use super::{for_strips, strips};
use crate::{
    geometry::barrier_index::CORNERS,
    gridding::space::basis::Basis,
    numerics::simd::{LANES, Lanes, vectorised},
};

/// A cubic B-spline's values at the three knots under it, times six.
const AT_KNOTS: [f64; 3] = [1.0, 4.0, 1.0];

/// Coefficient `split` takes the place of `plain` in the height of a node beside a cut.
struct Swap {
    node: [usize; 2],
    plain: usize,
    split: usize,
    weight: f64,
}

pub struct Nodes {
    count: [usize; 2],
    /// The node counts, rounded up to whole strips.
    pub padded: [usize; 2],
    coefficients: usize,
    /// Row by row.
    swaps: Vec<Swap>,
}

impl Nodes {
    pub fn new(basis: &Basis) -> Self {
        let mut swaps = Vec::new();
        for part in &basis.parts {
            let plain = basis.plain_ids(part.cell);
            for (_, [di, dj]) in CORNERS.into_iter().enumerate().filter(|(k, _)| part.corners & (1 << k) != 0) {
                for (i, j) in (0..9).map(|k| (k % 3, k / 3)) {
                    let (k, node) = (4 * (dj + j) + di + i, [part.cell[0] + di, part.cell[1] + dj]);
                    let weight = AT_KNOTS[i] * AT_KNOTS[j] / 36.0;
                    swaps.extend((part.ids[k] != plain[k]).then_some(Swap {
                        node,
                        plain: plain[k],
                        split: part.ids[k],
                        weight,
                    }));
                }
            }
        }
        swaps.sort_unstable_by_key(|swap| (swap.node[1], swap.node[0], swap.plain));
        swaps.dedup_by_key(|swap| (swap.plain, swap.node));
        let count = basis.cells.map(|cells| cells + 1);
        Self { count, padded: count.map(|n| n.next_multiple_of(LANES)), coefficients: basis.len(), swaps }
    }

    /// The length of an array that can hold either the nodes or the coefficients.
    pub fn array_length(&self) -> usize {
        (self.padded[0] * self.padded[1]).max(self.coefficients).next_multiple_of(LANES)
    }

    /// The heights at the nodes, laid along x.
    pub fn heights(&self, coefficients: &[f64], heights: &mut [Lanes]) {
        for_strips(heights, self.padded[0], &|strip, [curve, rows, ..], out| {
            self.strip_of_heights(coefficients, [strip, 0], [curve, rows], out);
            0.0
        });
    }

    /// Some tiles of one strip of them, from the element `start` on. It needs two spare lines.
    pub fn strip_of_heights(
        &self,
        coefficients: &[f64],
        [strip, start]: [usize; 2],
        [curve, rows]: [&mut [Lanes]; 2],
        out: &mut [Lanes],
    ) {
        let (width, length) = (self.count[0] + 2, out.len());
        let count = length.min(self.count[0] - start);
        let (curve, rows) = (&mut cast_slice_mut(curve)[..count + 2], &mut rows[..length]);
        vectorised!({
            for (lane, row) in cast_slice_mut::<_, f64>(rows).chunks_exact_mut(length.max(1)).enumerate() {
                let from = &coefficients[(strip * LANES + lane).min(self.count[1] - 1) * width + start..];
                blend([from, &from[width..], &from[2 * width..]], 1.0, curve);
                blend([curve, &curve[1..], &curve[2..]], 1.0 / 36.0, &mut row[..count]);
                row[count..].fill(0.0);
            }
            strips::from_rows(rows, out);
        });
        let from = |strip: usize| self.swaps.partition_point(|swap| swap.node[1] < strip * LANES);
        for &Swap { node: [i, j], plain, split, weight } in &self.swaps[from(strip)..from(strip + 1)] {
            if let Some(heights) = out.get_mut(i.wrapping_sub(start)) {
                heights.0[j % LANES] += weight * (coefficients[split] - coefficients[plain]);
            }
        }
    }

    /// The transpose of [`heights`](Self::heights), for loads that lie in padded rows.
    pub fn spread(&self, loads: &[f64], out: &mut [f64]) {
        let (width, stride) = (self.count[0] + 2, self.padded[0]);
        let none = vec![0.0; stride];
        let (plain, split) = out.split_at_mut(width * (self.count[1] + 2));
        let rows = plain.par_chunks_mut(width).enumerate().with_min_len(32);
        rows.for_each_init(
            || vec![0.0; width + 2],
            |curve, (j, row)| {
                let from = [2, 1, 0]
                    .map(|k| if (k..self.count[1] + k).contains(&j) { &loads[(j - k) * stride..] } else { &none[..] });
                vectorised!({
                    blend(from, 1.0, &mut curve[2..width]);
                    blend([curve, &curve[1..], &curve[2..]], 1.0 / 36.0, row);
                })
            },
        );
        split.fill(0.0);
        for &Swap { node: [i, j], plain, split, weight } in &self.swaps {
            out[split] += weight * loads[j * stride + i];
            out[plain] -= weight * loads[j * stride + i];
        }
    }
}

#[inline(always)]
fn blend([a, b, c]: [&[f64]; 3], factor: f64, out: &mut [f64]) {
    for (((out, a), b), c) in out.iter_mut().zip(a).zip(b).zip(c) {
        *out = (a + c + AT_KNOTS[1] * b) * factor;
    }
}
