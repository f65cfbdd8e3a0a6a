//! The penalty terms by which data act on the plate: springs on its height, and on its slope.

use rayon::prelude::*;

use crate::{
    gridding::space::{
        basis::{Band, Basis, LocalMatrix, LocalVector, Subcell, WHOLE, Window},
        site::{Site, Weights, zip},
    },
    numerics::{memory::prefetch_at, real::Real, simd::vectorised, symmetric::Symmetric},
    surface::uniform::{Cubics, four},
};

/// A spring on the height, with the energy `stiffness` (w - `target`)².
#[derive(Clone, Copy, Debug, bytemuck::Zeroable)]
pub struct Spring {
    pub site: Site,
    pub stiffness: f64,
    pub target: f64,
}

/// A spring on the gradient g, with the energy gᵀ S g - 2 `moment`ᵀ g.
#[derive(Clone, Copy, Debug, bytemuck::Zeroable)]
pub struct SlopeSpring {
    pub site: Site,
    /// S.
    pub stiffness: Symmetric,
    pub moment: [f64; 2],
}

/// Each list is sorted by the rows of the subcells.
#[derive(Clone, Default)]
pub struct Springs {
    pub heights: Vec<Spring>,
    pub slopes: Vec<SlopeSpring>,
    /// Springs on the height that are softer than this are a foundation's, which hold no cell on their own.
    pub faint: f64,
}

/// A kind of spring, which acts on N sums of the coefficients.
trait SpringKind<const N: usize> {
    fn subcell(&self) -> Subcell;
    fn weights<T: Real>(&self, cubics: &Cubics<T>) -> [Weights<T>; N];
    /// The forces that stretch it by so much.
    fn forces<T: Real>(&self, stretch: [T; N]) -> [T; N];
    /// Those that hold it where the sums are these, given its target.
    fn forces_at<T: Real>(&self, sums: [T; N]) -> [T; N];
    /// Of a diagonal stiffness that is no less than its own, the forces for such a stretch.
    fn bound(&self, stretch: [f32; N]) -> [f32; N];
}

impl SpringKind<1> for Spring {
    #[inline(always)]
    fn subcell(&self) -> Subcell {
        self.site.subcell
    }

    #[inline(always)]
    fn weights<T: Real>(&self, cubics: &Cubics<T>) -> [Weights<T>; 1] {
        [self.site.height(cubics)]
    }

    #[inline(always)]
    fn forces<T: Real>(&self, [height]: [T; 1]) -> [T; 1] {
        [T::of(self.stiffness) * height]
    }

    #[inline(always)]
    fn forces_at<T: Real>(&self, [height]: [T; 1]) -> [T; 1] {
        self.forces([height - T::of(self.target)])
    }

    #[inline(always)]
    fn bound(&self, stretch: [f32; 1]) -> [f32; 1] {
        self.forces(stretch)
    }
}

impl SpringKind<2> for SlopeSpring {
    #[inline(always)]
    fn subcell(&self) -> Subcell {
        self.site.subcell
    }

    #[inline(always)]
    fn weights<T: Real>(&self, cubics: &Cubics<T>) -> [Weights<T>; 2] {
        self.site.slopes(cubics)
    }

    #[inline(always)]
    fn forces<T: Real>(&self, [along, across]: [T; 2]) -> [T; 2] {
        let [along, across] = self.stiffness.times([along.into(), across.into()]);
        [T::of(along), T::of(across)]
    }

    #[inline(always)]
    fn forces_at<T: Real>(&self, slopes: [T; 2]) -> [T; 2] {
        let [along, across] = self.forces(slopes);
        [along - T::of(self.moment[0]), across - T::of(self.moment[1])]
    }

    #[inline(always)]
    fn bound(&self, [along, across]: [f32; 2]) -> [f32; 2] {
        let Symmetric { xx, xy, yy } = self.stiffness;
        [(xx + xy.abs()) as f32 * along, (yy + xy.abs()) as f32 * across]
    }
}

/// Whether the springs pull towards their targets, or towards zero as they do in the system's matrix.
#[derive(Clone, Copy, PartialEq)]
pub enum Targets {
    Given,
    Zero,
}

/// Adds the loads of the springs that touch a band. `loads` finds them from any surface's coefficients under a spring.
///
/// The springs of a row of whole cells share their four rows of coefficients. Those on parts come after them all.
#[inline(always)]
fn scatter<const N: usize, S: SpringKind<N>, T: Real, Stored: Real>(
    springs: &[S],
    (basis, band): (&Basis, &mut Band<T>),
    surface: Option<&[Stored]>,
    loads: impl Fn(&S, LocalVector<T>) -> LocalVector<T> + Copy,
) {
    /// So many springs are on their way from memory.
    const AHEAD: usize = 32;
    let (springs, width) = (&springs[band.near(springs, S::subcell)], basis.width());
    let (rows, values) = (band.rows.clone(), &mut *band.values);
    vectorised!({
        let mut rest = if rows.is_empty() { &[] } else { springs };
        while let Some(first) = rest.first() {
            let row = first.subcell().row;
            let j = row as usize;
            let under = surface.map(|surface| four(|k| &surface[(j + k) * width..][..width]));
            let mut lines = values[j.saturating_sub(rows.start) * width..].chunks_exact_mut(width);
            let mut line = |k: usize| if j + k < rows.start { None } else { lines.next() };
            let mut out = [line(0), line(1), line(2), line(3)];
            while let Some((spring, others)) = rest.split_first().filter(|(spring, _)| spring.subcell().row == row) {
                rest = others;
                prefetch_at(rest.as_ptr().wrapping_add(AHEAD));
                let Subcell { column, part: WHOLE, .. } = spring.subcell() else { continue };
                let columns = column as usize..column as usize + 4;
                let local = under.map_or_else(
                    LocalVector::default,
                    #[inline(always)]
                    |under| {
                        four(
                            #[inline(always)]
                            |k| four(|i| under[k][columns.clone()][i].to()),
                        )
                    },
                );
                for (out, loads) in out.iter_mut().zip(loads(spring, local)) {
                    if let Some(out) = out.as_mut().and_then(|line| line[columns.clone()].first_chunk_mut()) {
                        *out = (T::quad(*out) + T::quad(loads)).into();
                    }
                }
            }
        }
    });
    if !basis.parts.is_empty() {
        for spring in springs.iter().filter(|spring| spring.subcell().part != WHOLE) {
            let local = surface.map_or_else(LocalVector::default, |surface| basis.gather(spring.subcell(), surface));
            basis.scatter(spring.subcell(), loads(spring, local), band);
        }
    }
}

fn add_loads<const N: usize, T: Real>(
    springs: &[impl SpringKind<N>],
    (basis, band): (&Basis, &mut Band<T>),
    surface: &[impl Real],
    targets: Targets,
) {
    scatter(
        springs,
        (basis, band),
        Some(surface),
        #[inline(always)]
        move |spring, local| {
            let weights = spring.weights(&Cubics::uniform());
            let sums = sums(&weights, &local);
            spread(&weights, if targets == Targets::Given { spring.forces_at(sums) } else { spring.forces(sums) })
        },
    );
}

fn add_bound<const N: usize>(springs: &[impl SpringKind<N>], (basis, band): (&Basis, &mut Band<f32>)) {
    scatter(
        springs,
        (basis, band),
        None::<&[f32]>,
        #[inline(always)]
        |spring, _| {
            let mut weights = spring.weights(&Cubics::uniform());
            for weights in &mut weights {
                *weights = weights.abs();
            }
            spread(&weights, spring.bound(sums(&weights, &[[1.0; 4]; 4])))
        },
    );
}

#[inline(always)]
fn sums<const N: usize, T: Real>(weights: &[Weights<T>; N], local: &LocalVector<T>) -> [T; N] {
    let mut sums = [T::ZERO; N];
    for (sum, weights) in sums.iter_mut().zip(weights) {
        *sum = weights.sum(local);
    }
    sums
}

impl Springs {
    pub fn forget_targets(&mut self) {
        self.heights.iter_mut().for_each(|spring| spring.target = 0.0);
        self.slopes.iter_mut().for_each(|spring| spring.moment = [0.0; 2]);
    }

    /// The greatest magnitude of a surface under the springs on its height.
    pub fn greatest_height(&self, basis: &Basis, surface: &[impl Real]) -> f64 {
        let height = |site: Site| site.height(&Cubics::UNIFORM).sum(&basis.gather(site.subcell, surface));
        self.heights.par_iter().map(|spring| height(spring.site).abs()).reduce(|| 0.0, f64::max)
    }

    /// Adds the loads that hold the springs at a surface.
    pub fn add_loads(&self, basis: &Basis, surface: &[impl Real], targets: Targets, band: &mut Band<impl Real>) {
        add_loads(&self.heights, (basis, band), surface, targets);
        add_loads(&self.slopes, (basis, band), surface, targets);
    }

    /// Adds a diagonal that is at least as stiff as the springs.
    pub fn add_bound(&self, basis: &Basis, band: &mut Band<f32>) {
        add_bound(&self.heights, (basis, band));
        add_bound(&self.slopes, (basis, band));
    }

    /// The subcell of each spring in some cells.
    pub fn subcells(&self, cells: &Window) -> impl Iterator<Item = Subcell> {
        within(&self.heights, cells)
            .map(SpringKind::subcell)
            .chain(within(&self.slopes, cells).map(SpringKind::subcell))
    }

    /// The stiffness of each.
    pub fn matrices(&self, cells: &Window) -> impl Iterator<Item = (Subcell, LocalMatrix)> {
        within(&self.heights, cells).map(matrix).chain(within(&self.slopes, cells).map(matrix))
    }
}

fn within<'a, const N: usize, S: SpringKind<N>>(
    springs: &'a [S],
    [columns, rows]: &Window,
) -> impl Iterator<Item = &'a S> {
    let from = |row: usize| springs.partition_point(|spring| spring.subcell().cell()[1] < row);
    springs[from(rows.start)..from(rows.end)].iter().filter(|spring| columns.contains(&spring.subcell().cell()[0]))
}

fn matrix<const N: usize>(spring: &impl SpringKind<N>) -> (Subcell, LocalMatrix) {
    let weights = spring.weights(&Cubics::UNIFORM);
    let column = |k: usize| {
        let stretch = weights.map(|weights| weights.along[k % 4] * weights.across[k / 4]);
        bytemuck::cast(spread(&weights, spring.forces(stretch)))
    };
    (spring.subcell(), std::array::from_fn(column))
}

#[inline(always)]
fn spread<const N: usize, T: Real>(weights: &[Weights<T>; N], forces: [T; N]) -> LocalVector<T> {
    let mut loads = weights[0].spread(forces[0]);
    for k in 1..N {
        loads = zip(&loads, &weights[k].spread(forces[k]), |a, b| a + b);
    }
    loads
}
