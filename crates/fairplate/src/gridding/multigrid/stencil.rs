//! A cheap stand-in for the plate's stiffness, which has nearly the energy of MMS at every wavelength.
//!
//! It is a sum over elements of products of three matrices in one variable: for the squares of the
//! height, the slope and the curvature. On an uncut mesh that makes a separable stencil of 7 x 7.

use std::f64::consts::PI;

use crate::gridding::{
    basis::{Band, Basis},
    rigidity::Rigidity,
    simd::vectorised,
};
use crate::surface::uniform::{derivatives, values};

/// The weight of the product of an element's two second differences. With it, the shortest wave
/// is as stiff as in an MMS beam.
const CURVATURE_COUPLING: f64 = 0.117;
/// The share of the slope's square that is taken at the element's middle, not at its ends. It
/// fits the stiffness of MMS in twisting.
const MIDDLE_SHARE: f64 = 0.3;

/// The height, slope and curvature matrices' entries in one place.
type Orders = [f64; 3];
/// One row of the three assembled matrices, around the diagonal.
type Taps = [Orders; 7];

pub struct Stencil {
    rigidity: Rigidity,
    /// An element's matrices in one variable.
    element: [[Orders; 4]; 4],
    /// For each column of slots.
    along: Vec<Taps>,
    /// For each row of slots, the factors of the three matrices along x.
    across: Vec<Taps>,
    /// The taps away from the edges.
    inner: Taps,
}

impl Stencil {
    pub fn new(basis: &Basis, rigidity: Rigidity) -> Self {
        let element = element();
        let assemble = |lengths: &[f64]| {
            let mut rows = vec![Taps::default(); lengths.len() + 3];
            for (cell, length) in lengths.iter().enumerate() {
                for (a, b) in (0..16).map(|k| (k / 4, k % 4)) {
                    (0..3).for_each(|order| rows[cell + a][3 + b - a][order] += length * element[a][b][order]);
                }
            }
            rows
        };
        let across = assemble(&basis.lengths[1]).iter().map(|taps| taps.map(|tap| weigh(&rigidity, tap))).collect();
        Self { rigidity, element, along: assemble(&basis.lengths[0]), across, inner: assemble(&[1.0; 4])[3] }
    }

    /// The stiffness matrix of an element of area one.
    pub fn element_matrix(&self) -> [[f64; 16]; 16] {
        let entry =
            |a: usize, b: usize| dot(self.element[a % 4][b % 4], weigh(&self.rigidity, self.element[a / 4][b / 4]));
        std::array::from_fn(|a| std::array::from_fn(|b| entry(a, b)))
    }

    /// The diagonal of the uncut mesh.
    #[inline]
    pub fn diagonal(&self, [i, j]: [usize; 2]) -> f64 {
        dot(self.along[i][3], self.across[j][3])
    }

    /// The diagonal away from all edges, and the greatest eigenvalue there.
    pub fn inner_stiffness(&self) -> [f64; 2] {
        const SAMPLES: usize = 12;
        let symbol = |sample: usize| -> Orders {
            let wave = |tap: usize| (PI * sample as f64 / SAMPLES as f64 * (tap as f64 - 3.0)).cos();
            [0, 1, 2].map(|order| (0..7).map(|tap| self.inner[tap][order] * wave(tap)).sum())
        };
        let symbols: Vec<Orders> = (0..=SAMPLES).map(symbol).collect();
        let pairs = symbols.iter().flat_map(|&a| symbols.iter().map(move |&b| dot(a, weigh(&self.rigidity, b))));
        [dot(self.inner[3], weigh(&self.rigidity, self.inner[3])), pairs.fold(0.0, f64::max)]
    }

    /// Fills a band's rows of slots with the loads that hold an uncut surface.
    pub fn apply(&self, surface: &[f64], band: &mut Band) {
        let (width, last) = (self.along.len(), self.across.len() - 1);
        let mut curves = [(); 3].map(|()| vec![0.0; width + 6]);
        for (j, out) in band.rows.clone().zip(band.values.chunks_exact_mut(width)) {
            // The taps beyond the mesh are zero, so any row will do for them.
            let rows = [0, 1, 2, 3, 4, 5, 6].map(|k| &surface[(j + k).saturating_sub(3).min(last) * width..][..width]);
            vectorised!({
                let [a, b, c] = &mut curves;
                sum_rows(rows, self.across[j], [&mut a[3..], &mut b[3..], &mut c[3..]]);
                self.sum_along([a, b, c], out);
            });
        }
    }

    /// Applies each matrix along x to its curve, which has three zeros at each end, and sums them.
    #[inline(always)]
    fn sum_along(&self, [a, b, c]: [&[f64]; 3], out: &mut [f64]) {
        let (width, taps) = (out.len(), self.inner);
        let (a, b, c) = (&a[..width + 6], &b[..width + 6], &c[..width + 6]);
        for (i, out) in out.iter_mut().enumerate() {
            let pair = |curve: &[f64], k: usize| curve[i + k] + curve[i + 6 - k];
            let near = |curve: &[f64], order: usize| {
                taps[3][order] * curve[i + 3] + taps[2][order] * pair(curve, 2) + taps[1][order] * pair(curve, 1)
            };
            *out = near(a, 0) + (near(b, 1) + taps[0][1] * pair(b, 0)) + (near(c, 2) + taps[0][2] * pair(c, 0));
        }
        // Only the first and the last cell differ from the others in length.
        for i in (0..4).chain(width - 4..width) {
            out[i] = (0..7).map(|k| dot(self.along[i][k], [a[i + k], b[i + k], c[i + k]])).sum();
        }
    }
}

/// Three sums of seven rows.
#[inline(always)]
fn sum_rows(rows: [&[f64]; 7], taps: Taps, [a, b, c]: [&mut [f64]; 3]) {
    let width = rows[0].len();
    let [r0, r1, r2, r3, r4, r5, r6] = rows;
    let (r1, r2, r3, r4, r5, r6) = (&r1[..width], &r2[..width], &r3[..width], &r4[..width], &r5[..width], &r6[..width]);
    let (a, b, c) = (&mut a[..width], &mut b[..width], &mut c[..width]);
    for i in 0..width {
        let sum = |order: usize| {
            let term = |k: usize, row: &[f64]| taps[k][order] * row[i];
            (term(0, r0) + term(6, r6)) + (term(1, r1) + term(5, r5)) + ((term(2, r2) + term(4, r4)) + term(3, r3))
        };
        (a[i], b[i], c[i]) = (sum(0), sum(1), sum(2));
    }
}

/// From the three matrices along y, the factors of the three along x.
fn weigh(rigidity: &Rigidity, [height, slope, curvature]: Orders) -> Orders {
    [
        rigidity.flexure(1) * curvature + rigidity.stretch(1) * slope,
        2.0 * rigidity.torsion() * slope + rigidity.stretch(0) * height,
        rigidity.flexure(0) * height,
    ]
}

#[inline(always)]
fn dot(a: Orders, b: Orders) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

fn element() -> [[Orders; 4]; 4] {
    let (left, right) = ([1.0, -2.0, 1.0, 0.0], [0.0, 1.0, -2.0, 1.0]);
    let entry = |a: usize, b: usize| {
        let square = |weights: [f64; 4]| weights[a] * weights[b];
        let ends = |weights: fn(f64) -> [f64; 4]| (square(weights(0.0)) + square(weights(1.0))) / 2.0;
        let mixed = left[a] * right[b] + right[a] * left[b];
        [
            ends(values),
            (1.0 - MIDDLE_SHARE) * ends(derivatives) + MIDDLE_SHARE * square(derivatives(0.5)),
            (0.5 - CURVATURE_COUPLING) * (square(left) + square(right)) + CURVATURE_COUPLING * mixed,
        ]
    };
    std::array::from_fn(|a| std::array::from_fn(|b| entry(a, b)))
}
