//! The penalty terms by which data act on the plate: springs on its height, and on its slope.

use rayon::prelude::*;

use crate::{
    gridding::space::{
        basis::{Band, Basis, LocalMatrix, LocalVector, Subcell, WHOLE, Window},
        site::{Site, Weights, total, zip},
    },
    numerics::{simd::vectorised, symmetric::Symmetric},
    surface::uniform::Cubics,
};

/// A spring on the height, with the energy `stiffness` (w - `target`)².
#[derive(Clone, Copy, Debug)]
pub struct Spring {
    pub site: Site,
    pub stiffness: f64,
    pub target: f64,
}

/// A spring on the gradient g, with the energy gᵀ S g - 2 `moment`ᵀ g.
#[derive(Clone, Copy, Debug)]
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

/// Springs are taken so many at a time, in three short loops. One long loop is a chain of steps that wait for
/// one another, and the compiler does not vectorise it. Tuned: a smaller batch brings those waits back, and a
/// much larger one leaves the first cache.
const BATCH: usize = 32;

/// A kind of spring, which acts on N sums of the coefficients.
trait SpringKind<const N: usize> {
    fn subcell(&self) -> Subcell;
    fn weights(&self, cubics: &Cubics) -> [Weights; N];
}

impl SpringKind<1> for Spring {
    #[inline(always)]
    fn subcell(&self) -> Subcell {
        self.site.subcell
    }

    #[inline(always)]
    fn weights(&self, cubics: &Cubics) -> [Weights; 1] {
        [self.site.height(cubics)]
    }
}

impl SpringKind<2> for SlopeSpring {
    #[inline(always)]
    fn subcell(&self) -> Subcell {
        self.site.subcell
    }

    #[inline(always)]
    fn weights(&self, cubics: &Cubics) -> [Weights; 2] {
        self.site.slopes(cubics)
    }
}

/// Adds the loads of the springs that touch a band. `read` gives the coefficients under a spring, and
/// may change its weights; `forces` turns their sums into the spring's forces.
#[inline(always)]
fn scatter<const N: usize, S: SpringKind<N>>(
    springs: &[S],
    (basis, band): (&Basis, &mut Band),
    read: impl Fn(Subcell, &mut [Weights; N]) -> LocalVector,
    forces: impl Fn(&S, [f64; N]) -> [f64; N],
) {
    let (only_split, cubics) = (band.rows.is_empty(), Cubics::opaque());
    let (mut weights, mut columns) = ([[Weights::default(); N]; BATCH], [[[0.0; 4]; N]; BATCH]);
    let batches = springs[band.near(springs, S::subcell)].chunks(BATCH);
    vectorised!({
        for batch in batches.filter(|batch| !only_split || batch.iter().any(|spring| spring.subcell().part != WHOLE)) {
            for (spring, weights) in batch.iter().zip(&mut weights) {
                *weights = spring.weights(&cubics);
            }
            for ((spring, weights), columns) in batch.iter().zip(&mut weights).zip(&mut columns) {
                let local = read(spring.subcell(), weights);
                for k in 0..N {
                    columns[k] = weights[k].columns(&local);
                }
            }
            for ((spring, weights), columns) in batch.iter().zip(&weights).zip(&columns) {
                basis.scatter(spring.subcell(), spread(weights, forces(spring, columns.map(total))), band);
            }
        }
    });
}

impl Springs {
    /// These and others together.
    pub fn with(&self, others: &Self) -> Self {
        let mut all = self.clone();
        all.heights.extend(&others.heights);
        all.slopes.extend(&others.slopes);
        all.heights.sort_by_key(|spring| spring.site.subcell.row);
        all.slopes.sort_by_key(|spring| spring.site.subcell.row);
        all
    }

    /// The greatest magnitude of a surface under the springs on its height.
    pub fn greatest_height(&self, basis: &Basis, surface: &[f64]) -> f64 {
        let height = |site: Site| site.height(&Cubics::UNIFORM).sum(&basis.gather(site.subcell, surface));
        self.heights.par_iter().map(|spring| height(spring.site).abs()).reduce(|| 0.0, f64::max)
    }

    /// Adds the springs' stiffness matrix times a surface.
    pub fn add_applied(&self, basis: &Basis, surface: &[f64], band: &mut Band) {
        scatter(
            &self.heights,
            (basis, band),
            #[inline(always)]
            |subcell, _| basis.gather(subcell, surface),
            Spring::forces,
        );
        scatter(
            &self.slopes,
            (basis, band),
            #[inline(always)]
            |subcell, _| basis.gather(subcell, surface),
            SlopeSpring::forces,
        );
    }

    /// Adds the springs' part of the right-hand side: their loads on a plate that lies at zero.
    pub fn add_right_hand_side(&self, basis: &Basis, band: &mut Band) {
        scatter(
            &self.heights,
            (basis, band),
            |_, _| LocalVector::default(),
            |spring, _| [spring.stiffness * spring.target],
        );
        scatter(&self.slopes, (basis, band), |_, _| LocalVector::default(), |spring, _| spring.moment);
    }

    /// Adds a diagonal that is at least as stiff as the springs.
    pub fn add_bound(&self, basis: &Basis, band: &mut Band) {
        #[inline(always)]
        fn ones<const N: usize>(_: Subcell, weights: &mut [Weights; N]) -> LocalVector {
            weights.iter_mut().for_each(|weights| *weights = weights.abs());
            [[1.0; 4]; 4]
        }
        scatter(&self.heights, (basis, band), ones, Spring::forces);
        scatter(
            &self.slopes,
            (basis, band),
            ones,
            |&SlopeSpring { stiffness: Symmetric { xx, xy, yy }, .. }, [along, across]| {
                [(xx + xy.abs()) * along, (yy + xy.abs()) * across]
            },
        );
    }

    /// The subcell of each spring in some cells.
    pub fn subcells(&self, cells: &Window) -> impl Iterator<Item = Subcell> {
        within(&self.heights, cells)
            .map(SpringKind::subcell)
            .chain(within(&self.slopes, cells).map(SpringKind::subcell))
    }

    /// The stiffness of each.
    pub fn matrices(&self, cells: &Window) -> impl Iterator<Item = (Subcell, LocalMatrix)> {
        let heights = within(&self.heights, cells).map(|spring| matrix(spring, Spring::forces));
        heights.chain(within(&self.slopes, cells).map(|spring| matrix(spring, SlopeSpring::forces)))
    }
}

fn within<'a, const N: usize, S: SpringKind<N>>(
    springs: &'a [S],
    [columns, rows]: &Window,
) -> impl Iterator<Item = &'a S> {
    let from = |row: usize| springs.partition_point(|spring| spring.subcell().cell()[1] < row);
    springs[from(rows.start)..from(rows.end)].iter().filter(|spring| columns.contains(&spring.subcell().cell()[0]))
}

fn matrix<const N: usize, S: SpringKind<N>>(
    spring: &S,
    forces: impl Fn(&S, [f64; N]) -> [f64; N],
) -> (Subcell, LocalMatrix) {
    let weights = spring.weights(&Cubics::UNIFORM);
    let column = |k: usize| {
        let stretch = weights.map(|weights| weights.along[k % 4] * weights.across[k / 4]);
        bytemuck::cast(spread(&weights, forces(spring, stretch)))
    };
    (spring.subcell(), std::array::from_fn(column))
}

impl Spring {
    #[inline(always)]
    fn forces(&self, [height]: [f64; 1]) -> [f64; 1] {
        [self.stiffness * height]
    }
}

impl SlopeSpring {
    #[inline(always)]
    fn forces(&self, slopes: [f64; 2]) -> [f64; 2] {
        self.stiffness.times(slopes)
    }
}

#[inline(always)]
fn spread<const N: usize>(weights: &[Weights; N], forces: [f64; N]) -> LocalVector {
    let mut loads = weights[0].spread(forces[0]);
    for k in 1..N {
        loads = zip(&loads, &weights[k].spread(forces[k]), |a, b| a + b);
    }
    loads
}
