//! The springs by which data pull on the plate.

use super::{
    basis::{Band, Basis, Block, Element, WHOLE},
    simd::vectorised,
    site::{Site, dot, scaled, zip},
    sparse::Entry,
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

impl Springs {
    /// Adds a block to the band for each spring that touches it.
    #[inline(always)]
    fn scatter(&self, basis: &Basis, band: &mut Band, height: impl Fn(&Spring) -> Block, dip: impl Fn(&Dip) -> Block) {
        let only_split = band.rows.is_empty();
        let counts = |element: Element| !only_split || element.part != WHOLE;
        vectorised!({
            for spring in &self.heights[band.near(&self.heights, |spring| spring.site.element)] {
                if counts(spring.site.element) {
                    basis.scatter(spring.site.element, &height(spring), band);
                }
            }
            for spring in &self.dips[band.near(&self.dips, |dip| dip.site.element)] {
                if counts(spring.site.element) {
                    basis.scatter(spring.site.element, &dip(spring), band);
                }
            }
        });
    }

    /// Adds the loads that stretch the springs from zero to a surface.
    pub fn add_resistance(&self, basis: &Basis, surface: &[f64], band: &mut Band) {
        self.scatter(
            basis,
            band,
            #[inline(always)]
            |spring| {
                let weights = spring.site.height();
                scaled(&weights, spring.stiffness * dot(&weights, &basis.gather(spring.site.element, surface)))
            },
            #[inline(always)]
            |dip| dip.resistance(&basis.gather(dip.site.element, surface)),
        );
    }

    /// Adds the springs' pull on a plate that lies at zero.
    pub fn add_pull(&self, basis: &Basis, band: &mut Band) {
        self.scatter(
            basis,
            band,
            #[inline(always)]
            |spring| scaled(&spring.site.height(), spring.stiffness * spring.target),
            #[inline(always)]
            |dip| combine(&dip.site.slopes(), dip.moment),
        );
    }

    /// Adds a diagonal that is at least as stiff as the springs.
    pub fn add_bound(&self, basis: &Basis, band: &mut Band) {
        #[inline(always)]
        fn lumped(weights: &Block) -> Block {
            let sizes = zip(weights, weights, |weight, _| weight.abs());
            scaled(&sizes, dot(&sizes, &[[1.0; 4]; 4]))
        }
        self.scatter(
            basis,
            band,
            #[inline(always)]
            |spring| scaled(&lumped(&spring.site.height()), spring.stiffness),
            #[inline(always)]
            |dip| {
                let ([along, across], [xx, xy, yy]) = (dip.site.slopes(), dip.stiffness);
                combine(&[lumped(&along), lumped(&across)], [xx + xy.abs(), yy + xy.abs()])
            },
        );
    }

    /// The entries of the springs' stiffness matrix.
    pub fn entries(&self, basis: &Basis) -> Vec<Entry> {
        let mut entries = Vec::new();
        let mut add = |element: Element, resistance: &dyn Fn(&Block) -> Block| {
            let ids = basis.ids(element);
            for (k, &column) in ids.iter().enumerate() {
                let mut unit = [[0.0; 4]; 4];
                unit[k / 4][k % 4] = 1.0;
                entries
                    .extend(ids.iter().zip(resistance(&unit).as_flattened()).map(|(&row, &load)| (row, column, load)));
            }
        };
        for Spring { site, stiffness, .. } in &self.heights {
            let weights = site.height();
            add(site.element, &|surface| scaled(&weights, stiffness * dot(&weights, surface)));
        }
        self.dips.iter().for_each(|dip| add(dip.site.element, &|surface| dip.resistance(surface)));
        entries
    }
}

impl Dip {
    #[inline(always)]
    fn resistance(&self, surface: &Block) -> Block {
        let (slopes, [xx, xy, yy]) = (self.site.slopes(), self.stiffness);
        let (along, across) = (dot(&slopes[0], surface), dot(&slopes[1], surface));
        combine(&slopes, [xx * along + xy * across, xy * along + yy * across])
    }
}

#[inline(always)]
fn combine([first, second]: &[Block; 2], factors: [f64; 2]) -> Block {
    zip(first, second, |a, b| a * factors[0] + b * factors[1])
}
