//! The springs by which data pull on the plate.

use super::{
    basis::{Band, Basis, Block, Element, Matrix, WHOLE, Window},
    simd::vectorised,
    site::{Site, Weights, total, zip},
};
use crate::surface::uniform::Cubics;

/// A spring on the height, with the energy `stiffness` (w - `target`)².
#[derive(Clone, Copy, Debug)]
pub struct Spring {
    pub site: Site,
    pub stiffness: f64,
    pub target: f64,
}

/// A spring on the gradient g, with the energy gᵀ S g - 2 `moment`ᵀ g.
#[derive(Clone, Copy, Debug)]
pub struct Dip {
    pub site: Site,
    /// The entries xx, xy and yy of S.
    pub stiffness: [f64; 3],
    pub moment: [f64; 2],
}

/// Each list is sorted by the rows of the elements.
#[derive(Clone, Default)]
pub struct Springs {
    pub heights: Vec<Spring>,
    pub dips: Vec<Dip>,
}

/// Springs are taken so many at a time, in three short loops. One long loop is a chain of steps that
/// wait for one another, and the compiler does not vectorise it.
const BATCH: usize = 32;

/// A kind of spring, which acts on N sums of the coefficients.
trait Kind<const N: usize> {
    fn element(&self) -> Element;
    fn weights(&self, cubics: &Cubics) -> [Weights; N];
}

impl Kind<1> for Spring {
    #[inline(always)]
    fn element(&self) -> Element {
        self.site.element
    }

    #[inline(always)]
    fn weights(&self, cubics: &Cubics) -> [Weights; 1] {
        [self.site.height(cubics)]
    }
}

impl Kind<2> for Dip {
    #[inline(always)]
    fn element(&self) -> Element {
        self.site.element
    }

    #[inline(always)]
    fn weights(&self, cubics: &Cubics) -> [Weights; 2] {
        self.site.slopes(cubics)
    }
}

/// Adds the loads of the springs that touch a band. `read` gives the coefficients under a spring, and
/// may change its weights; `forces` turns their sums into the spring's forces.
#[inline(always)]
fn scatter<const N: usize, S: Kind<N>>(
    springs: &[S],
    (basis, band): (&Basis, &mut Band),
    read: impl Fn(Element, &mut [Weights; N]) -> Block,
    forces: impl Fn(&S, [f64; N]) -> [f64; N],
) {
    let (only_split, cubics) = (band.rows.is_empty(), Cubics::opaque());
    let (mut weights, mut columns) = ([[Weights::default(); N]; BATCH], [[[0.0; 4]; N]; BATCH]);
    let batches = springs[band.near(springs, S::element)].chunks(BATCH);
    vectorised!({
        for batch in batches.filter(|batch| !only_split || batch.iter().any(|spring| spring.element().part != WHOLE)) {
            for (spring, weights) in batch.iter().zip(&mut weights) {
                *weights = spring.weights(&cubics);
            }
            for ((spring, weights), columns) in batch.iter().zip(&mut weights).zip(&mut columns) {
                let block = read(spring.element(), weights);
                for k in 0..N {
                    columns[k] = weights[k].columns(&block);
                }
            }
            for ((spring, weights), columns) in batch.iter().zip(&weights).zip(&columns) {
                basis.scatter(spring.element(), spread(weights, forces(spring, columns.map(total))), band);
            }
        }
    });
}

impl Springs {
    /// Adds the loads that stretch the springs from zero to a surface.
    pub fn add_resistance(&self, basis: &Basis, surface: &[f64], band: &mut Band) {
        scatter(
            &self.heights,
            (basis, band),
            #[inline(always)]
            |element, _| basis.gather(element, surface),
            Spring::forces,
        );
        scatter(
            &self.dips,
            (basis, band),
            #[inline(always)]
            |element, _| basis.gather(element, surface),
            Dip::forces,
        );
    }

    /// Adds the springs' pull on a plate that lies at zero.
    pub fn add_pull(&self, basis: &Basis, band: &mut Band) {
        scatter(&self.heights, (basis, band), |_, _| Block::default(), |spring, _| [spring.stiffness * spring.target]);
        scatter(&self.dips, (basis, band), |_, _| Block::default(), |dip, _| dip.moment);
    }

    /// Adds a diagonal that is at least as stiff as the springs.
    pub fn add_bound(&self, basis: &Basis, band: &mut Band) {
        #[inline(always)]
        fn ones<const N: usize>(_: Element, weights: &mut [Weights; N]) -> Block {
            weights.iter_mut().for_each(|weights| *weights = weights.abs());
            [[1.0; 4]; 4]
        }
        scatter(&self.heights, (basis, band), ones, Spring::forces);
        scatter(&self.dips, (basis, band), ones, |&Dip { stiffness: [xx, xy, yy], .. }, [along, across]| {
            [(xx + xy.abs()) * along, (yy + xy.abs()) * across]
        });
    }

    /// The element of each spring in some cells.
    pub fn elements(&self, cells: &Window) -> impl Iterator<Item = Element> {
        within(&self.heights, cells).map(Kind::element).chain(within(&self.dips, cells).map(Kind::element))
    }

    /// The stiffness of each.
    pub fn matrices(&self, cells: &Window) -> impl Iterator<Item = (Element, Matrix)> {
        let heights = within(&self.heights, cells).map(|spring| matrix(spring, Spring::forces));
        heights.chain(within(&self.dips, cells).map(|dip| matrix(dip, Dip::forces)))
    }
}

fn within<'a, const N: usize, S: Kind<N>>(springs: &'a [S], [columns, rows]: &Window) -> impl Iterator<Item = &'a S> {
    let from = |row: usize| springs.partition_point(|spring| spring.element().cell()[1] < row);
    springs[from(rows.start)..from(rows.end)].iter().filter(|spring| columns.contains(&spring.element().cell()[0]))
}

fn matrix<const N: usize, S: Kind<N>>(spring: &S, forces: impl Fn(&S, [f64; N]) -> [f64; N]) -> (Element, Matrix) {
    let weights = spring.weights(&Cubics::UNIFORM);
    let column = |k: usize| {
        let stretch = weights.map(|weights| weights.along[k % 4] * weights.across[k / 4]);
        bytemuck::cast(spread(&weights, forces(spring, stretch)))
    };
    (spring.element(), std::array::from_fn(column))
}

impl Spring {
    #[inline(always)]
    fn forces(&self, [height]: [f64; 1]) -> [f64; 1] {
        [self.stiffness * height]
    }
}

impl Dip {
    #[inline(always)]
    fn forces(&self, [along, across]: [f64; 2]) -> [f64; 2] {
        let [xx, xy, yy] = self.stiffness;
        [xx * along + xy * across, xy * along + yy * across]
    }
}

#[inline(always)]
fn spread<const N: usize>(weights: &[Weights; N], forces: [f64; N]) -> Block {
    let mut loads = weights[0].spread(forces[0]);
    for k in 1..N {
        loads = zip(&loads, &weights[k].spread(forces[k]), |a, b| a + b);
    }
    loads
}
