//! The plate on one mesh of the hierarchy, whatever data hold it.

use rayon::prelude::*;

use super::stencil::Stencil;
use crate::gridding::{
    basis::{Band, Basis, Element, Matrix, VOID, WHOLE, Window},
    rigidity::Rigidity,
    simd::{LANES, Lanes, vectorised},
};
use crate::surface::uniform::four;

/// How many times its diagonal the stiffness can be, for a B-spline of which little is on the plate.
const RIM_BOUND: f64 = 5.0;
/// On the finest level, ties make up the rest of the stiffness of a cell that a cut passes through.
const PARTIAL_SHARE: f64 = 0.5;

pub struct Level {
    pub basis: Basis,
    pub rigidity: Rigidity,
    stencil: Stencil,
    /// The stiffness of an element of area one.
    matrix: Matrix,
    /// What cuts change in the stencil's sum, row by row: each cell near them that is not whole is
    /// taken out, and its parts are put in. An element comes with the multiple of `matrix` to add.
    amendments: Vec<(Element, f64)>,
    /// The coefficients of those elements, sorted.
    cut: Vec<CutSpline>,
    /// The diagonal away from all edges, and the greatest eigenvalue there.
    inner: [f64; 2],
}

/// A B-spline at or near a cut.
struct CutSpline {
    id: usize,
    diagonal: f64,
    /// Whether its support reaches around the end of a cut or an inlet.
    is_weld: bool,
}

impl Level {
    pub fn new(basis: Basis, rigidity: Rigidity) -> Self {
        let stencil = Stencil::new(&basis, rigidity);
        let (matrix, mut amendments) = (stencil.element_matrix(), Vec::new());
        let near = basis.cells_near(basis.parts.iter().map(|part| part.cell));
        for cell in near.into_iter().filter(|&cell| basis.kind(cell) != WHOLE) {
            let whole = Element::new(cell, WHOLE);
            amendments.push((whole, -basis.area(whole)));
            amendments.extend(basis.elements(cell).map(|part| (part, weight(&basis, part))));
        }
        let ids = basis.ids_of(amendments.iter().map(|&(element, _)| element));
        let cut = ids.into_par_iter().with_min_len(256).map(|id| CutSpline::new(id, &basis, &matrix)).collect();
        Self { inner: stencil.inner_stiffness(), basis, rigidity, stencil, matrix, amendments, cut }
    }

    /// Sets a band to the loads that hold a surface. Slots that are off the plate get any value.
    pub fn apply(&self, surface: &[f64], band: &mut Band) {
        let only_split = band.rows.is_empty();
        if only_split {
            band.values.fill(0.0)
        } else {
            self.stencil.apply(surface, band)
        }
        let near = &self.amendments[band.near(&self.amendments, |&(element, _)| element)];
        let columns = self.matrix.map(|column| [0, 1].map(|k| Lanes(column.as_chunks::<LANES>().0[k])));
        vectorised!({
            for &(element, weight) in near.iter().filter(|(element, _)| !only_split || element.part != WHOLE) {
                let mut loads = [Lanes::ZERO; 2];
                for ([south, north], &height) in columns.iter().zip(self.basis.gather(element, surface).as_flattened())
                {
                    loads = [loads[0] + *south * height, loads[1] + *north * height];
                }
                self.basis.scatter(element, four(|j| four(|i| weight * loads[j / 2].0[j % 2 * 4 + i])), band);
            }
        });
    }

    /// Sets a band to a diagonal that is at least as stiff as the plate, and zero off it.
    pub fn bound(&self, band: &mut Band) {
        let bound = |diagonal: f64| (RIM_BOUND * diagonal).min(self.inner[1] * (diagonal / self.inner[0]).max(1.0));
        let [nx, ny] = self.basis.cells;
        for (j, row) in band.rows.clone().zip(band.values.chunks_exact_mut(self.basis.width())) {
            row.fill(bound(self.stencil.diagonal([4.min(nx), j])));
            (0..4).chain(nx - 1..nx + 3).for_each(|i| row[i] = bound(self.stencil.diagonal([i, j])));
            if let Some(kinds) = self.basis.kinds.chunks_exact(nx).nth(j.min(ny - 1)) {
                let (within, beyond) = row.split_at_mut(nx);
                within.iter_mut().zip(kinds).for_each(|(value, &kind)| *value *= f64::from(kind != VOID));
                beyond.iter_mut().for_each(|value| *value *= f64::from(kinds[nx - 1] != VOID));
            }
        }
        let from = |id: usize| self.cut.partition_point(|spline| spline.id < id);
        for spline in &self.cut[from(band.start)..from(band.start + band.values.len())] {
            band.values[spline.id - band.start] = bound(spline.diagonal);
        }
    }

    /// The stiffness of each element in some cells.
    pub fn matrices(&self, cells: &Window) -> impl Iterator<Item = (Element, Matrix)> {
        self.basis.elements_within(cells).map(|element| {
            let (weight, mut matrix) = (weight(&self.basis, element), self.matrix);
            matrix.as_flattened_mut().iter_mut().for_each(|entry| *entry *= weight);
            (element, matrix)
        })
    }

    /// Whether bending counts beside tension. Tension alone does not hold the B-splines in the plate's
    /// corners, so that only ties let it be solved exactly.
    pub fn bends(&self) -> bool {
        const LEAST_SHARE: f64 = 0.03;
        self.rigidity.flexure(0) >= LEAST_SHARE * self.rigidity.stretch(0)
    }

    /// The slots, row by row, whose B-splines reach around the end of a cut or an inlet.
    pub fn welds(&self) -> impl Iterator<Item = [usize; 2]> {
        let mut welds: Vec<_> = self.cut.iter().filter(|cut| cut.is_weld).map(|cut| self.basis.home(cut.id)).collect();
        welds.sort_unstable_by_key(|&[i, j]| (j, i));
        welds.into_iter()
    }
}

impl CutSpline {
    fn new(id: usize, basis: &Basis, matrix: &Matrix) -> Self {
        // The cells of the support, as bits: row by row, and column by column.
        let (mut diagonal, mut lines, mut is_doubled) = (0.0, [0_u32; 2], false);
        basis.support(id).for_each(|(element, k)| {
            diagonal += weight(basis, element) * matrix[k][k];
            is_doubled |= lines[0] & 1 << k != 0;
            lines = [lines[0] | 1 << k, lines[1] | 1 << (k % 4 * 4 + k / 4)];
        });
        let has_gap = |line: u32| (line & !(line << 1)).count_ones() > 1;
        let is_forked = (0..8).any(|k| has_gap(lines[k / 4] >> (k % 4 * 4) & 0b1111));
        Self { id, diagonal, is_weld: is_doubled || is_forked }
    }
}

/// What an element's stiffness matrix is multiplied by.
#[inline]
fn weight(basis: &Basis, element: Element) -> f64 {
    let is_partial = basis.parts.get(element.part as usize).is_some_and(|part| (1..0b1111).contains(&part.corners));
    basis.area(element) * if is_partial { PARTIAL_SHARE } else { 1.0 }
}
