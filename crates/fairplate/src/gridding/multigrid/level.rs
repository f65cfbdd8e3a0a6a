//! The plate on one mesh of the hierarchy, whatever data hold it.

use rayon::prelude::*;

use super::stencil::Stencil;
use crate::{
    gridding::{
        basis::{Band, Basis, Element, VOID},
        rigidity::Rigidity,
        sparse::{Entry, Rows},
    },
    memory,
};

/// How many times its diagonal the stiffness can be, for a B-spline of which little is on the plate.
const RIM_BOUND: f64 = 5.0;
/// On the finest level, ties make up the rest of the stiffness of a cell that a cut passes through.
const PARTIAL_SHARE: f64 = 0.5;

pub struct Level {
    pub basis: Basis,
    pub rigidity: Rigidity,
    stencil: Stencil,
    /// The rows that cuts make differ from the stencil's.
    cut_rows: Rows,
    /// The diagonal away from all edges, and the greatest eigenvalue there.
    inner: [f64; 2],
}

impl Level {
    pub fn new(basis: Basis, rigidity: Rigidity) -> Self {
        let stencil = Stencil::new(&basis, rigidity);
        let mut cut: Vec<usize> = Vec::new();
        let mut seen = memory::zeros::<bool>(if basis.parts.is_empty() { 0 } else { basis.len() });
        for part in &basis.parts {
            let ids = part.ids.into_iter().chain(basis.plain_ids(part.cell));
            cut.extend(ids.filter(|&id| !std::mem::replace(&mut seen[id], true)));
        }
        cut.sort_unstable();
        let cut_rows = assemble(&basis, &stencil, &cut);
        Self { inner: stencil.inner_stiffness(), basis, rigidity, stencil, cut_rows }
    }

    /// Sets a band to the loads that hold a surface. Slots that are off the plate get any value.
    pub fn apply(&self, surface: &[f64], band: &mut Band) {
        self.stencil.apply(surface, band);
        self.cut_rows.apply(surface, band, |entry, product| *entry = product);
    }

    /// Sets a band to a diagonal that is at least as stiff as the plate, and zero off it.
    pub fn bound(&self, band: &mut Band) {
        let bound = |diagonal: f64| (RIM_BOUND * diagonal).min(self.inner[1] * (diagonal / self.inner[0]).max(1.0));
        let [nx, ny] = self.basis.cells;
        for (j, row) in band.rows.clone().zip(band.values.chunks_exact_mut(self.basis.width())) {
            row.fill(bound(self.stencil.diagonal([4.min(nx), j])));
            (0..4).chain(nx - 1..nx + 3).for_each(|i| row[i] = bound(self.stencil.diagonal([i, j])));
            for (i, value) in row.iter_mut().enumerate().filter(|_| !self.basis.kinds.is_empty()) {
                *value *= f64::from(self.basis.kind([i.min(nx - 1), j.min(ny - 1)]) != VOID);
            }
        }
        for (id, entries) in self.cut_rows.between(band.start, band.start + band.values.len()) {
            band.values[id - band.start] =
                bound(entries.iter().find(|entry| entry.0 == id).map_or(0.0, |entry| entry.1));
        }
    }

    /// The entries of some elements' stiffness matrices.
    pub fn entries_of(&self, elements: impl Iterator<Item = Element>) -> impl Iterator<Item = Entry> {
        let matrix = self.stencil.element_matrix();
        elements.flat_map(move |element| {
            let (ids, area) = (self.basis.ids(element), weight(&self.basis, element));
            (0..256).map(move |k| (ids[k / 16], ids[k % 16], area * matrix[k / 16][k % 16]))
        })
    }

    /// All the entries of the stiffness matrix.
    pub fn entries(&self) -> impl Iterator<Item = Entry> {
        let [nx, ny] = self.basis.cells;
        self.entries_of((0..nx * ny).flat_map(move |k| self.basis.elements([k % nx, k / nx])))
    }
}

/// What an element's stiffness matrix is multiplied by.
fn weight(basis: &Basis, element: Element) -> f64 {
    let is_partial = basis.parts.get(element.part as usize).is_some_and(|part| (1..0b1111).contains(&part.corners));
    basis.area(element) * if is_partial { PARTIAL_SHARE } else { 1.0 }
}

/// Some rows of the stiffness matrix, element by element.
fn assemble(basis: &Basis, stencil: &Stencil, ids: &[usize]) -> Rows {
    let matrix = stencil.element_matrix();
    let row = |&id: &usize| {
        // One coefficient has each place of the stencil, but for the odd one around the end of a cut.
        const FREE: usize = usize::MAX;
        let mut entries = vec![(FREE, 0.0); 49];
        for (element, own) in basis.support(id) {
            let area = weight(basis, element);
            for (k, other) in basis.ids(element).into_iter().enumerate() {
                let entry = &mut entries[7 * (3 + k / 4 - own / 4) + 3 + k % 4 - own % 4];
                if entry.0 == FREE || entry.0 == other {
                    *entry = (other, entry.1 + area * matrix[own][k]);
                } else {
                    entries.push((other, area * matrix[own][k]));
                }
            }
        }
        entries.retain(|entry| entry.0 != FREE);
        (id, entries)
    };
    Rows::from_rows(ids.par_iter().map(row).collect::<Vec<_>>())
}
