//! A cheap surrogate for the plate's stiffness, which has nearly the energy of MMS at every wavelength.
//!
//! It is a sum over cells of products of three matrices in one variable: for the squares of the height, the
//! slope and the curvature. On an uncut mesh that makes a separable stencil of 7 x 7.

use std::{array::from_fn, f64::consts::PI, ops::Range};

use crate::{
    gridding::{
        operator::rigidity::Rigidity,
        space::{
            basis::{Band, Basis},
            site::total,
        },
    },
    numerics::{
        lanes::{Doubles, Lanes},
        memory::prefetch,
        real::Real,
        simd::vectorised,
    },
    surface::uniform::{Cubics, four},
};

/// The weight of the product of a cell's two second differences. Tuned so that the shortest wave is as stiff
/// as in an MMS beam: at 0, the trapezoidal rule, it is too stiff, and at 1/6, the exact integral, too soft.
const CURVATURE_COUPLING: f64 = 0.117;
/// The share of the slope's square that is taken at the cell's middle, not at its ends. Tuned to the stiffness
/// of MMS in twisting: at 0 the shortest wave has no slope at all, and at 1 too much.
const MIDDLE_SHARE: f64 = 0.3;

/// The B-splines that reach the first or the last cell, which alone differ from the others in length.
const EDGE: usize = 4;
/// A row is taken in stretches of so many columns, whose partial sums stay in the first cache. With three more at each
/// end they fill whole vectors.
const STRETCH: usize = 256 - 6;

/// The height, slope and curvature matrices' entries in one place.
type Orders = [f64; 3];
/// One row of the three assembled matrices, around the diagonal.
type Taps = [Orders; 7];

/// The stencil away from all edges.
pub struct InnerStiffness {
    pub diagonal: f64,
    pub greatest_eigenvalue: f64,
}

pub struct Stencil {
    rigidity: Rigidity,
    /// A cell's matrices in one variable.
    cell_matrices: [[Orders; 4]; 4],
    /// For each column of tensor indices.
    along: Vec<Taps>,
    /// For each row of tensor indices, the factors of the three matrices along x.
    across: Vec<Taps>,
    /// The taps away from the edges.
    inner: Taps,
    /// For each B-spline at the west and the east end of a row, the three matrices' entries in the columns there.
    ends: [[[Doubles; 3]; EDGE]; 2],
    /// For each row of tensor indices, the columns outside which none is on the plate.
    spans: Vec<Range<usize>>,
}

impl Stencil {
    pub fn new(basis: &Basis, rigidity: Rigidity) -> Self {
        let cell_matrices = cell_matrices();
        let assemble = |lengths: &[f64]| {
            let mut rows = vec![Taps::default(); lengths.len() + 3];
            for (cell, length) in lengths.iter().enumerate() {
                for (a, b) in (0..16).map(|k| (k / 4, k % 4)) {
                    (0..3).for_each(|order| rows[cell + a][3 + b - a][order] += length * cell_matrices[a][b][order]);
                }
            }
            rows
        };
        let across =
            assemble(&basis.lengths[1]).iter().map(|taps| taps.map(|tap| factors_along_x(&rigidity, tap))).collect();
        let inner = assemble(&[1.0; 4])[3];
        let along = assemble(&basis.lengths[0]);
        let end = |first_index: usize, first_column: usize| {
            let taps = |k: usize, lane: usize| {
                along[first_index + k].get((first_column + lane + 3).wrapping_sub(first_index + k)).copied()
            };
            from_fn(|k| from_fn(|order| Doubles::from_fn(|lane| taps(k, lane).unwrap_or_default()[order])))
        };
        let ends = [end(0, 0), end(along.len() - EDGE, along.len().saturating_sub(Doubles::COUNT))];
        Self { rigidity, cell_matrices, along, across, inner, ends, spans: basis.spans() }
    }

    /// The stiffness matrix of a cell of area one.
    pub fn cell_matrix(&self) -> [[f64; 16]; 16] {
        let entry = |a: usize, b: usize| {
            dot(self.cell_matrices[a % 4][b % 4], factors_along_x(&self.rigidity, self.cell_matrices[a / 4][b / 4]))
        };
        from_fn(|a| from_fn(|b| entry(a, b)))
    }

    /// The diagonal of the uncut mesh.
    #[inline]
    pub fn diagonal(&self, [i, j]: [usize; 2]) -> f64 {
        dot(self.along[i][3], self.across[j][3])
    }

    /// The eigenvalue is found by sampling the symbol of the stencil.
    pub fn inner_stiffness(&self) -> InnerStiffness {
        const SAMPLES: usize = 12;
        let symbol = |sample: usize| -> Orders {
            let wave = |tap: usize| (PI * sample as f64 / SAMPLES as f64 * (tap as f64 - 3.0)).cos();
            [0, 1, 2].map(|order| (0..7).map(|tap| self.inner[tap][order] * wave(tap)).sum())
        };
        let symbols: Vec<Orders> = (0..=SAMPLES).map(symbol).collect();
        let pairs =
            symbols.iter().flat_map(|&a| symbols.iter().map(move |&b| dot(a, factors_along_x(&self.rigidity, b))));
        let diagonal = dot(self.inner[3], factors_along_x(&self.rigidity, self.inner[3]));
        InnerStiffness { diagonal, greatest_eigenvalue: pairs.fold(0.0, f64::max) }
    }

    /// Fills a band's rows of tensor indices with the loads that hold an uncut surface, as far as they are on the plate.
    pub fn apply<T: Real>(&self, surface: &[T], band: &mut Band<T>) {
        let (width, height) = (self.along.len(), self.across.len());
        let (mut curves, mut taps) = (Curves([[T::ZERO; STRETCH + 6]; 4]), [[T::ZERO; 7]; 4]);
        let is_inner = |j: usize| (EDGE..height - EDGE).contains(&j);
        for (done, j) in band.rows.clone().enumerate() {
            // The taps beyond the mesh are zero, so any row will do for them.
            let row = |k: usize| &surface[(j + k).saturating_sub(3).min(height - 1) * width..][..width];
            let (rows, (out, next_out)) = (from_fn(row), band.values[done * width..].split_at_mut(width));
            if done == 0 || !is_inner(j) || !is_inner(j - 1) {
                taps = from_fn(|apart| self.across[j].map(|across| T::of(dot(self.inner[3 + apart], across))));
            }
            let [from, to] = [self.spans[j].start, self.spans[j].end].map(|i| i.min(width - EDGE).max(EDGE));
            out[..from].fill(T::ZERO);
            out[to..].fill(T::ZERO);
            for (out, first) in out[from..to].chunks_mut(STRETCH).zip((from..).step_by(STRETCH)) {
                prefetch(&row(7)[first..][..out.len()]);
                prefetch(next_out.get(first..first + out.len()).unwrap_or_default());
                let rows = rows.map(|row| &row[first - 3..][..out.len() + 6]);
                match is_inner(j) {
                    true => curves.fold(rows, taps, fold_symmetric, out),
                    false => curves.fold(rows, taps, fold_any, out),
                }
            }
            vectorised!({
                if self.spans[j].start < EDGE {
                    out[..EDGE].copy_from_slice(&fold_end(rows, 0, &self.across[j], &self.ends[0]));
                }
                if self.spans[j].end > width - EDGE {
                    let first = width.saturating_sub(Doubles::COUNT);
                    out[width - EDGE..].copy_from_slice(&fold_end(rows, first, &self.across[j], &self.ends[1]));
                }
            });
        }
    }
}

/// What seven rows add to a coefficient from its own column, and from one, two and three columns away.
#[repr(align(64))]
struct Curves<T>([[T; STRETCH + 6]; 4]);

impl<T: Real> Curves<T> {
    /// The loads on all of a stretch's coefficients but three at each end.
    #[inline(always)]
    fn fold(&mut self, rows: [&[T]; 7], taps: [[T; 7]; 4], fold: impl Fn([T; 7], [T; 7]) -> T, out: &mut [T]) {
        vectorised!({
            let [a, b, c, d] = &mut self.0;
            fold_rows(rows, taps, fold, a, b, c, d);
            fold_columns([a, b, c, d], out);
        });
    }
}

/// The B-splines at one end of a row, from the columns there: the three matrices along y, then those along x.
#[inline(always)]
fn fold_end<T: Real>(rows: [&[T]; 7], first: usize, across: &Taps, along: &[[Doubles; 3]; EDGE]) -> [T; EDGE] {
    let mut curves = [Doubles::ZERO; 3];
    for (row, taps) in rows.iter().zip(across) {
        let row = match row[first..].first_chunk::<{ Doubles::COUNT }>() {
            Some(row) => Doubles::from_fn(|lane| row[lane].into()),
            None => Doubles::from_fn(|lane| row.get(lane).map_or(0.0, |&value| value.into())),
        };
        for (curve, &tap) in curves.iter_mut().zip(taps) {
            *curve = *curve + row.times(tap);
        }
    }
    four(
        #[inline(always)]
        |k| {
            let Doubles(sums) = along[k][0] * curves[0] + along[k][1] * curves[1] + along[k][2] * curves[2];
            T::of(total(four(|lane| sums[lane] + sums[lane + 4])))
        },
    )
}

/// The curves come one by one, since only then are they known not to overlap.
#[inline(always)]
fn fold_rows<T: Real>(
    [r0, r1, r2, r3, r4, r5, r6]: [&[T]; 7],
    taps: [[T; 7]; 4],
    fold: impl Fn([T; 7], [T; 7]) -> T,
    a: &mut [T],
    b: &mut [T],
    c: &mut [T],
    d: &mut [T],
) {
    let width = r0.len();
    let (r1, r2, r3) = (&r1[..width], &r2[..width], &r3[..width]);
    let (r4, r5, r6) = (&r4[..width], &r5[..width], &r6[..width]);
    let (a, b, c, d) = (&mut a[..width], &mut b[..width], &mut c[..width], &mut d[..width]);
    for i in 0..width {
        let column = [r0[i], r1[i], r2[i], r3[i], r4[i], r5[i], r6[i]];
        (a[i], b[i]) = (fold(taps[0], column), fold(taps[1], column));
        (c[i], d[i]) = (fold(taps[2], column), fold(taps[3], column));
    }
}

#[inline(always)]
fn fold_any<T: Real>(t: [T; 7], v: [T; 7]) -> T {
    (t[0] * v[0] + t[1] * v[1] + t[2] * v[2]) + t[3] * v[3] + (t[4] * v[4] + t[5] * v[5] + t[6] * v[6])
}

/// The same for taps that are alike on both sides.
#[inline(always)]
fn fold_symmetric<T: Real>(t: [T; 7], v: [T; 7]) -> T {
    (t[3] * v[3] + t[4] * (v[2] + v[4])) + (t[5] * (v[1] + v[5]) + t[6] * (v[0] + v[6]))
}

#[inline(always)]
fn fold_columns<T: Real>([a, b, c, d]: [&[T]; 4], out: &mut [T]) {
    let width = out.len() + 6;
    let (a, b, c, d) = (&a[..width], &b[..width], &c[..width], &d[..width]);
    for i in 0..out.len() {
        out[i] = (a[i + 3] + (b[i + 2] + b[i + 4])) + ((c[i + 1] + c[i + 5]) + (d[i] + d[i + 6]));
    }
}

/// From the three matrices along y, the factors of the three along x.
fn factors_along_x(rigidity: &Rigidity, [height, slope, curvature]: Orders) -> Orders {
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

fn cell_matrices() -> [[Orders; 4]; 4] {
    let (left, right) = ([1.0, -2.0, 1.0, 0.0], [0.0, 1.0, -2.0, 1.0]);
    let (values, derivatives) = (|t| Cubics::UNIFORM.values(t), |t| Cubics::UNIFORM.derivatives(t));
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
    from_fn(|a| from_fn(|b| entry(a, b)))
}
