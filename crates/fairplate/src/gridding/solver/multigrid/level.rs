//! The plate on one mesh of the hierarchy, whatever data hold it.

use bytemuck::{cast_slice, cast_slice_mut, from_bytes};
use rayon::prelude::*;

use super::stencil::{InnerStiffness, Stencil};
use crate::{
    gridding::{
        operator::rigidity::Rigidity,
        space::basis::{Band, Basis, LocalMatrix, LocalVector, Subcell, VOID, WHOLE, Window},
    },
    numerics::{lanes::Lanes, real::Real, simd::vectorised},
    surface::uniform::four,
};

/// How many times its diagonal the stiffness can be, for a B-spline of which little is on the plate. Tuned:
/// with less the smoother diverges at the rim, and with more it is slow there.
const RIM_BOUND: f64 = 5.0;
/// The surrogate's share in a cell of the finest level that a cut passes through; the penalties make up the
/// rest. Tuned: at 0 the cycle takes such a cell for too soft, and at 1 for too stiff.
const PARTIAL_SHARE: f64 = 0.5;

pub struct Level {
    pub basis: Basis,
    pub rigidity: Rigidity,
    stencil: Stencil,
    /// The stiffness of a subcell of area one.
    pub matrix: LocalMatrix,
    /// What cuts change in the stencil's sum, row by row: each cell near them that is not whole is
    /// taken out, and its parts are put in, as one if they have the same coefficients. A subcell comes with the multiple of `matrix` to add.
    amendments: Vec<(Subcell, f64)>,
    /// The coefficients of those subcells, sorted.
    cut: Vec<CutSpline>,
    inner: InnerStiffness,
}

/// A B-spline at or near a cut.
struct CutSpline {
    id: usize,
    diagonal: f64,
    /// Whether its support reaches around the end of a cut or an inlet.
    is_bridge: bool,
}

impl Level {
    pub fn new(basis: Basis, rigidity: Rigidity) -> Self {
        let stencil = Stencil::new(&basis, rigidity);
        let (matrix, mut amendments) = (stencil.cell_matrix(), Vec::new());
        let near = basis.cells_near(basis.parts.iter().map(|part| part.cell));
        for cell in near.into_iter().filter(|&cell| basis.kind(cell) != WHOLE) {
            let (whole, plain) = (Subcell::new(cell, WHOLE), basis.plain_ids(cell));
            let mut change = -basis.area(whole);
            for part in basis.subcells(cell) {
                match basis.ids(part) == plain {
                    true => change += weight(&basis, part),
                    false => amendments.push((part, weight(&basis, part))),
                }
            }
            amendments.push((whole, change));
        }
        let ids = basis.ids_of(amendments.iter().map(|&(subcell, _)| subcell));
        let cut = ids.into_par_iter().with_min_len(256).map(|id| CutSpline::new(id, &basis, &matrix)).collect();
        Self { inner: stencil.inner_stiffness(), basis, rigidity, stencil, matrix, amendments, cut }
    }

    /// Sets a band to the loads that hold a surface. Tensor indices that are off the plate get any value.
    pub fn apply<T: Real>(&self, surface: &[T], band: &mut Band<T>) {
        let only_split = band.rows.is_empty();
        if only_split {
            band.values.fill(T::ZERO)
        } else {
            self.stencil.apply(surface, band)
        }
        let near = &self.amendments[band.near(&self.amendments, |&(subcell, _)| subcell)];
        if near.is_empty() {
            return;
        }
        let mut columns = [T::Lanes::ZERO; 32];
        for (entry, &value) in cast_slice_mut::<_, T>(&mut columns).iter_mut().zip(self.matrix.as_flattened()) {
            *entry = T::of(value);
        }
        vectorised!({
            for &(subcell, weight) in near.iter().filter(|(subcell, _)| !only_split || subcell.part != WHOLE) {
                self.basis.scatter(subcell, product(&columns, &self.basis.gather(subcell, surface), weight), band);
            }
        });
    }

    /// A diagonal that is at least as stiff as the plate, and zero off it.
    pub fn bound_in<'a>(&self, workspace: &'a mut [f32]) -> &'a mut [f32] {
        self.basis.bands(workspace, |band| self.bound(band));
        &mut workspace[..self.basis.len()]
    }

    fn bound(&self, band: &mut Band<f32>) {
        let bound = |diagonal: f64| {
            (RIM_BOUND * diagonal).min(self.inner.greatest_eigenvalue * (diagonal / self.inner.diagonal).max(1.0))
                as f32
        };
        let [nx, ny] = self.basis.cells;
        for (j, row) in band.rows.clone().zip(band.values.chunks_exact_mut(self.basis.width())) {
            row.fill(bound(self.stencil.diagonal([4.min(nx), j])));
            (0..4).chain(nx - 1..nx + 3).for_each(|i| row[i] = bound(self.stencil.diagonal([i, j])));
            if let Some(kinds) = self.basis.kinds.chunks_exact(nx).nth(j.min(ny - 1)) {
                let (within, beyond) = row.split_at_mut(nx);
                within.iter_mut().zip(kinds).for_each(|(value, &kind)| *value *= f32::from(kind != VOID));
                beyond.iter_mut().for_each(|value| *value *= f32::from(kinds[nx - 1] != VOID));
            }
        }
        let from = |id: usize| self.cut.partition_point(|spline| spline.id < id);
        for spline in &self.cut[from(band.start)..from(band.start + band.values.len())] {
            band.values[spline.id - band.start] = bound(spline.diagonal);
        }
    }

    /// The multiple of [`matrix`](Self::matrix) that is the stiffness of each subcell in some cells.
    pub fn weights(&self, cells: &Window) -> impl Iterator<Item = (Subcell, f64)> {
        self.basis.subcells_within(cells).map(|subcell| (subcell, weight(&self.basis, subcell)))
    }

    /// The tensor indices, row by row, whose B-splines reach around the end of a cut or an inlet.
    pub fn bridges(&self) -> impl Iterator<Item = [usize; 2]> {
        let mut bridges: Vec<_> =
            self.cut.iter().filter(|cut| cut.is_bridge).map(|cut| self.basis.parent(cut.id)).collect();
        bridges.sort_unstable_by_key(|&[i, j]| (j, i));
        bridges.into_iter()
    }
}

impl CutSpline {
    fn new(id: usize, basis: &Basis, matrix: &LocalMatrix) -> Self {
        // The cells of the support, as sixteen bits: row by row, and column by column.
        let (mut by_rows, mut by_columns) = (0_u32, 0_u32);
        let (mut diagonal, mut is_doubled) = (0.0, false);
        basis.for_support(id, |subcell, k| {
            diagonal += weight(basis, subcell) * matrix[k][k];
            is_doubled |= by_rows & 1 << k != 0;
            by_rows |= 1 << k;
            by_columns |= 1 << (k % 4 * 4 + k / 4);
        });
        let has_gap = |line: u32| (line & !(line << 1)).count_ones() > 1;
        let any_has_gap = |lines: u32| (0..4).any(|k| has_gap(lines >> (4 * k) & 0b1111));
        let is_forked = any_has_gap(by_rows) || any_has_gap(by_columns);
        Self { id, diagonal, is_bridge: is_doubled || is_forked }
    }
}

/// A multiple of a local matrix, whose columns take one or two lanes each, times a local vector.
#[inline(always)]
fn product<L: Lanes>(columns: &[L; 32], heights: &LocalVector<L::Real>, factor: f64) -> LocalVector<L::Real> {
    let (count, mut loads) = (16 / L::COUNT, [L::ZERO; 2]);
    for (half, loads) in loads[..count].iter_mut().enumerate() {
        let term = |j: usize, i: usize| columns[(4 * j + i) * count + half].times(heights[j][i].into());
        let [a, b, c, d] = four(
            #[inline(always)]
            |j| (term(j, 0) + term(j, 1)) + (term(j, 2) + term(j, 3)),
        );
        *loads = ((a + b) + (c + d)).times(factor);
    }
    // If the compiler sees that they are used in fours, it works them out in fours.
    *from_bytes(cast_slice(&std::hint::black_box(&loads)[..count]))
}

/// What a subcell's stiffness matrix is multiplied by.
#[inline]
fn weight(basis: &Basis, subcell: Subcell) -> f64 {
    let is_partial = basis.parts.get(subcell.part as usize).is_some_and(|part| (1..0b1111).contains(&part.corners));
    basis.area(subcell) * if is_partial { PARTIAL_SHARE } else { 1.0 }
}
