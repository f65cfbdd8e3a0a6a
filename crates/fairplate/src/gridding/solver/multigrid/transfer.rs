//! Prolongation and restriction between a mesh and the next coarser one, whose splines it can all represent.
//!
//! Prolongation is the insertion of a knot in the middle of each interval, and restriction is its transpose.

use crate::{
    gridding::space::{
        basis::{Band, Basis, Part, Subcell, VOID, WHOLE},
        site::Site,
        splitting::shared,
    },
    numerics::{
        bitset::BitSet,
        real::Real,
        simd::vectorised,
        sparse::{Entry, Rows},
    },
};

/// A coarse B-spline, as a sum of five fine ones.
const SPREAD: [f64; 5] = [0.125, 0.5, 0.75, 0.5, 0.125];

pub struct Transfer {
    /// How many fine cells make a coarse one along each axis: 1 or 2.
    pub factors: [usize; 2],
    /// The tensor indices along each axis.
    fine_size: [usize; 2],
    coarse_size: [usize; 2],
    /// What cuts add to the plain prolongation, and to the plain restriction.
    prolongation_at_cuts: Rows,
    restriction_at_cuts: Rows,
}

impl Transfer {
    pub fn new(fine: &Basis, coarse: &Basis, factors: [usize; 2]) -> Self {
        let [fine_size, coarse_size] = [fine.cells, coarse.cells].map(|cells| cells.map(|count| count + 3));
        let plain = Self {
            factors,
            fine_size,
            coarse_size,
            prolongation_at_cuts: Rows::default(),
            restriction_at_cuts: Rows::default(),
        };
        let correction = plain.correction(fine, coarse);
        Self { restriction_at_cuts: correction.transposed(), prolongation_at_cuts: correction, ..plain }
    }

    /// The fine tensor index in the middle of a coarse B-spline.
    pub fn fine_index(&self, coarse_index: [usize; 2]) -> [usize; 2] {
        [0, 1].map(|axis| {
            let factor = self.factors[axis];
            (coarse_index[axis] * factor).saturating_sub(factor - 1).min(self.fine_size[axis] - 1)
        })
    }

    /// A site of the fine mesh, on the coarse one.
    #[inline]
    pub fn coarse_site(&self, coarse: &Basis, site: &Site) -> Site {
        let subcell = self.container(coarse, site.subcell);
        let offset = |axis: usize| {
            let within = site.subcell.cell()[axis] - subcell.cell()[axis] * self.factors[axis];
            (within as f64 + site.offset[axis]) * if self.factors[axis] == 2 { 0.5 } else { 1.0 }
        };
        Site { subcell, offset: [offset(0), offset(1)] }
    }

    /// The coarse subcell that a fine one lies in.
    #[inline]
    fn container(&self, coarse: &Basis, child: Subcell) -> Subcell {
        let cell = [0, 1].map(|axis| child.cell()[axis] >> (self.factors[axis] - 1));
        if coarse.kind(cell) == WHOLE {
            return Subcell::new(cell, WHOLE);
        }
        let contains_child = |container: &Subcell| coarse.parts[container.part as usize].children.contains(&child);
        coarse.subcells(cell).find(contains_child).expect("each subcell lies in a coarser one")
    }

    /// The coarse tensor indices that make up a fine one along an axis, and their weights.
    fn sources(&self, axis: usize, tensor_index: usize) -> impl Iterator<Item = (usize, f64)> + use<> {
        let (first, weights): (usize, &[f64]) = match (self.factors[axis], tensor_index % 2) {
            (1, _) => (tensor_index, &[1.0]),
            (_, 0) => (tensor_index / 2, &[0.5, 0.5]),
            _ => (tensor_index / 2, &[0.125, 0.75, 0.125]),
        };
        (first..).zip(weights.iter().copied())
    }

    fn correction(&self, fine: &Basis, coarse: &Basis) -> Rows {
        let (mut seen, mut places) = (BitSet::default(), Vec::new());
        for child in coarse.parts.iter().flat_map(|part| part.children.iter().copied()).chain(fine.split_subcells()) {
            for id in fine.ids(child) {
                places.extend((!seen.has(id)).then_some((id, child)));
                seen.set(id);
            }
        }
        places.sort_unstable_by_key(|&(id, _)| id);
        let mut entries: Vec<Entry> = Vec::new();
        for (id, child) in places {
            let container = self.container(coarse, child);
            let [i, j] = fine.parent(id);
            for (row, across) in self.sources(1, j) {
                for (column, along) in self.sources(0, i) {
                    let source = coarse.id(container, 4 * (row - container.cell()[1]) + column - container.cell()[0]);
                    let plain = (id < fine.tensor_len()).then_some(row * coarse.width() + column);
                    if plain != Some(source) {
                        entries.push((id, source, along * across));
                        entries.extend(plain.map(|plain| (id, plain, -along * across)));
                    }
                }
            }
        }
        let rows = entries.chunk_by(|a, b| a.0 == b.0);
        Rows::from_rows(rows.map(|row| (row[0].0, row.iter().map(|&(_, column, value)| (column, value)))))
    }

    /// Adds a coarse surface to a band of a fine one.
    pub fn add_prolonged<T: Real>(&self, coarse: &[T], band: &mut Band<T>) {
        let (fine_width, width) = (self.fine_size[0], self.coarse_size[0]);
        let mut curve = vec![T::ZERO; width + 1];
        for (j, out) in band.rows.clone().zip(band.values.chunks_exact_mut(fine_width)) {
            vectorised!({
                sum_rows(coarse, self.sources(1, j), &mut curve[..width]);
                if self.factors[0] == 1 {
                    return out.iter_mut().zip(&curve).for_each(|(out, &value)| *out += value);
                }
                let (far, near, own) = (T::of(SPREAD[0]), T::of(SPREAD[1]), T::of(SPREAD[2]));
                let (pairs, rest) = out.as_chunks_mut::<2>();
                rest.iter_mut().for_each(|out| *out += near * (curve[pairs.len()] + curve[pairs.len() + 1]));
                for (((pair, &a), &b), &c) in pairs.iter_mut().zip(&curve).zip(&curve[1..]).zip(&curve[2..]) {
                    *pair = [pair[0] + near * (a + b), pair[1] + (far * (a + c) + own * b)];
                }
            });
        }
        self.prolongation_at_cuts.add_product(coarse, band.start, band.values);
    }

    /// Sets a band of coarse loads to those that do the same work as the fine ones.
    pub fn restrict<T: Real>(&self, fine: &[T], band: &mut Band<T>) {
        let ([fine_width, fine_height], width) = (self.fine_size, self.coarse_size[0]);
        let mut curve = vec![T::ZERO; 2 * width + 4];
        band.values.fill(T::ZERO);
        for (j, out) in band.rows.clone().zip(band.values.chunks_exact_mut(width)) {
            let (first, weights): (usize, &[f64]) =
                if self.factors[1] == 1 { (j + 3, &[1.0]) } else { (2 * j, &SPREAD) };
            let rows = (first..).zip(weights).map(|(row, &weight)| (row.wrapping_sub(3), weight));
            vectorised!({
                sum_rows(fine, rows.filter(|&(row, _)| row < fine_height), &mut curve[3..3 + fine_width]);
                if self.factors[0] == 1 {
                    return out.copy_from_slice(&curve[3..3 + width]);
                }
                let (far, near, own) = (T::of(SPREAD[0]), T::of(SPREAD[1]), T::of(SPREAD[2]));
                let pairs = curve.as_chunks::<2>().0;
                for (((out, a), b), c) in out.iter_mut().zip(pairs).zip(&pairs[1..]).zip(&pairs[2..]) {
                    *out = far * (a[0] + c[0]) + near * (a[1] + b[1]) + own * b[0];
                }
            });
        }
        self.restriction_at_cuts.add_product(fine, band.start, band.values);
    }
}

#[inline(always)]
fn sum_rows<T: Real>(vector: &[T], rows: impl Iterator<Item = (usize, f64)>, out: &mut [T]) {
    out.fill(T::ZERO);
    for (row, weight) in rows {
        let (row, weight) = (&vector[row * out.len()..], T::of(weight));
        for (out, &value) in out.iter_mut().zip(row) {
            *out += weight * value;
        }
    }
}

/// The basis whose subcells are the connected groups of fine ones within each coarse cell.
pub fn coarsen(fine: &Basis, factors: [usize; 2]) -> Basis {
    let merged = |axis: usize| {
        fine.lengths[axis].chunks(factors[axis]).map(move |pair| pair.iter().sum::<f64>() / factors[axis] as f64)
    };
    let mut coarse = Basis::with_lengths([0, 1].map(|axis| merged(axis).collect()));
    if fine.kinds.is_empty() {
        return coarse;
    }
    let [nx, ny] = coarse.cells;
    let kind = |i: usize, j: usize| if fine.kind([i * factors[0], j * factors[1]]) == VOID { VOID } else { WHOLE };
    (0..ny).for_each(|j| coarse.kinds.extend((0..nx).map(|i| kind(i, j))));

    let meet = |a: Subcell, b: Subcell, axis: usize| {
        b.cell() == [a.cell()[0] + 1 - axis, a.cell()[1] + axis]
            && ([a.part, b.part] == [WHOLE; 2] || {
                let [a, b] = [a, b].map(|subcell| fine.ids(subcell));
                shared(axis).all(|(own, theirs)| a[own] == b[theirs])
            })
    };
    let parts_of = |cell: [usize; 2]| {
        let within = |axis: usize| cell[axis] * factors[axis]..fine.cells[axis].min((cell[axis] + 1) * factors[axis]);
        let mut children = Vec::with_capacity(4);
        within(1).for_each(|j| within(0).for_each(|i| children.extend(fine.subcells([i, j]))));
        let mut groups: Vec<Vec<Subcell>> = Vec::new();
        if children.iter().all(|child| child.part == WHOLE) {
            groups.extend(Some(children).filter(|children| !children.is_empty()));
        } else {
            for child in children {
                let met = groups.extract_if(.., |group| group.iter().any(|&a| meet(a, child, 0) || meet(a, child, 1)));
                let group = met.flatten().chain([child]).collect();
                groups.push(group);
            }
        }
        let part = |children: Vec<Subcell>| {
            let area = children.iter().map(|&child| fine.area(child)).sum::<f64>() / (factors[0] * factors[1]) as f64;
            Part { cell, area, ids: coarse.plain_ids(cell), corners: 0, children }
        };
        groups.into_iter().map(part).collect()
    };
    let joined =
        |a: &Part, b: &Part, axis: usize| a.children.iter().any(|&a| b.children.iter().any(|&b| meet(a, b, axis)));
    let rough: Vec<[usize; 2]> = fine.parts.iter().map(|part| [0, 1].map(|k| part.cell[k] / factors[k])).collect();
    coarse.split(&rough, parts_of, joined)
}
