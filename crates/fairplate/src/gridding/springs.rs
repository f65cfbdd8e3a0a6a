//! The springs by which data pull on the plate.

use super::{
    basis::{Band, Basis, Block, Element, WHOLE},
    simd::vectorised,
    site::{Site, Weights, zip},
    sparse::Entry,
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

impl Springs {
    /// Adds a block to the band for each spring that touches it, given the weights of what it acts on.
    #[inline(always)]
    fn scatter(
        &self,
        basis: &Basis,
        band: &mut Band,
        height: impl Fn(&Spring, Weights) -> Block,
        dip: impl Fn(&Dip, [Weights; 2]) -> Block,
    ) {
        let (only_split, cubics) = (band.rows.is_empty(), Cubics::opaque());
        vectorised!({
            for spring in &self.heights[band.near(&self.heights, |spring| spring.site.element)] {
                if !only_split || spring.site.element.part != WHOLE {
                    basis.scatter(spring.site.element, height(spring, spring.site.height(&cubics)), band);
                }
            }
            for spring in &self.dips[band.near(&self.dips, |dip| dip.site.element)] {
                if !only_split || spring.site.element.part != WHOLE {
                    basis.scatter(spring.site.element, dip(spring, spring.site.slopes(&cubics)), band);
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
            |spring, height| spring.resistance(height, &basis.gather(spring.site.element, surface)),
            #[inline(always)]
            |dip, slopes| dip.resistance(slopes, &basis.gather(dip.site.element, surface)),
        );
    }

    /// Adds the springs' pull on a plate that lies at zero.
    pub fn add_pull(&self, basis: &Basis, band: &mut Band) {
        self.scatter(
            basis,
            band,
            #[inline(always)]
            |spring, height| height.spread(spring.stiffness * spring.target),
            #[inline(always)]
            |dip, slopes| spread(slopes, dip.moment),
        );
    }

    /// Adds a diagonal that is at least as stiff as the springs.
    pub fn add_bound(&self, basis: &Basis, band: &mut Band) {
        const ONES: Block = [[1.0; 4]; 4];
        self.scatter(
            basis,
            band,
            #[inline(always)]
            |spring, height| spring.resistance(height.abs(), &ONES),
            #[inline(always)]
            |dip, [along, across]| {
                let [xx, xy, yy] = dip.stiffness;
                Dip { stiffness: [xx + xy.abs(), 0.0, yy + xy.abs()], ..*dip }
                    .resistance([along.abs(), across.abs()], &ONES)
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
        for spring in &self.heights {
            add(spring.site.element, &|surface| spring.resistance(spring.site.height(&Cubics::UNIFORM), surface));
        }
        for dip in &self.dips {
            add(dip.site.element, &|surface| dip.resistance(dip.site.slopes(&Cubics::UNIFORM), surface));
        }
        entries
    }
}

impl Spring {
    #[inline(always)]
    fn resistance(&self, height: Weights, surface: &Block) -> Block {
        height.spread(self.stiffness * height.sum(surface))
    }
}

impl Dip {
    #[inline(always)]
    fn resistance(&self, slopes: [Weights; 2], surface: &Block) -> Block {
        let ([xx, xy, yy], along, across) = (self.stiffness, slopes[0].sum(surface), slopes[1].sum(surface));
        spread(slopes, [xx * along + xy * across, xy * along + yy * across])
    }
}

#[inline(always)]
fn spread([along, across]: [Weights; 2], moment: [f64; 2]) -> Block {
    zip(&along.spread(moment[0]), &across.spread(moment[1]), |a, b| a + b)
}
