//! How far a plate reaches beyond what holds it, judged by how its coarsest level sags under a pressure.

use super::Cycle;
use crate::gridding::{
    solver::springs::{Spring, Springs, Targets},
    space::{basis::Subcell, site::Site},
};

/// Lengths are in cells of the finest mesh.
pub struct Overhang {
    /// That of a cantilever that would sag as much. It is `NaN` if the level could not be factorised.
    pub length: f64,
    /// The plate's own area, and the longer side of its rectangle.
    pub area: f64,
    pub side: f64,
}

impl Cycle<'_> {
    pub fn overhang(&self) -> Overhang {
        let level = &self.hierarchy.levels[self.springs.len() - 1];
        let (basis, [width, height]) = (&level.basis, level.rigidity.spacing);
        let subcells = || basis.subcells_within(&basis.cells.map(|cells| 0..cells));
        let area = |subcell: Subcell| basis.area(subcell) * width * height;
        // The pressure grows across the plate, or it would not tip one that is held in the middle.
        let pressure =
            |[i, j]: [usize; 2]| (1.0 + i as f64 / basis.cells[0] as f64 + j as f64 / basis.cells[1] as f64) / 2.0;
        // A spring that is stretched by one stands for each subcell's weight.
        let weight = |subcell: Subcell| Spring {
            site: Site { subcell, offset: [0.5; 2] },
            stiffness: area(subcell) * pressure(subcell.cell()),
            target: 1.0,
        };
        let weights = Springs { heights: subcells().map(weight).collect(), ..Springs::default() };
        let (mut loads, mut sag) = (vec![0.0; basis.len()], vec![0.0; basis.len()]);
        basis.bands(&mut loads, |band| weights.add_loads(basis, &sag, Targets::Given, band));
        let length = self.coarsest.as_ref().map_or(f64::NAN, |coarsest| {
            coarsest.store(coarsest.solve(&loads, &sag), &mut sag);
            (8.0 * weights.greatest_height(basis, &sag)).powf(0.25)
        });
        let cells = self.basis(0).cells;
        Overhang { length, area: subcells().map(area).sum(), side: cells[0].max(cells[1]) as f64 }
    }
}
