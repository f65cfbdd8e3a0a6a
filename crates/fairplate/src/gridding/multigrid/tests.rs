//! Holds the stencil and the transfers to their plain definitions.

use proptest::{
    prelude::*,
    test_runner::{Config, RngSeed},
};

use super::*;
use crate::{
    Barriers,
    gridding::{descent::product, plan::Plan, site::Site},
    surface::{Frame, uniform::Cubics},
    walls::Walls,
};

/// Numbers with no pattern that a kernel could depend on.
fn jumble(count: usize) -> Vec<f64> {
    (0..count).map(|k| ((k * k) as f64 * 0.7 + k as f64).sin()).collect()
}

fn hierarchies() -> impl Strategy<Value = ([usize; 2], f64, Vec<[f64; 2]>)> {
    ([2..40_usize, 2..40_usize], 0.71..1.41, prop::collection::vec([-3.0..40.0, -3.0..40.0], 0..4))
}

fn hierarchy((nodes, aspect, fault): ([usize; 2], f64, Vec<[f64; 2]>)) -> Hierarchy {
    let barriers = Barriers { faults: vec![fault], ..Barriers::default() };
    let plan = Plan::new(nodes, Some(Walls::new(&barriers, &Frame::IDENTITY, nodes.map(|count| count - 1))));
    Hierarchy::new(
        plan.basis(),
        Rows::default(),
        Rigidity { bending: 0.8, tension: 0.2, spacing: [aspect, 1.0 / aspect] },
    )
}

proptest! {
    #![proptest_config(Config { cases: 30, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn the_stencil_is_the_sum_of_its_elements(shape in hierarchies()) {
        for level in hierarchy(shape).levels {
            let surface = jumble(level.basis.len());
            let mut loads = vec![0.0; surface.len()];
            level.basis.bands(&mut loads, |band| level.apply(&surface, band));
            level.entries().for_each(|(row, column, value)| loads[row] -= value * surface[column]);
            prop_assert!(loads.iter().all(|load| load.abs() < 1e-12));
        }
    }

    #[test]
    fn subdivision_keeps_the_surface_and_the_work(shape in hierarchies()) {
        let Hierarchy { levels, transfers, .. } = hierarchy(shape);
        for (pair, transfer) in levels.windows(2).zip(transfers) {
            let (fine, coarse) = (&pair[0].basis, &pair[1].basis);
            let (surface, loads) = (jumble(coarse.len()), jumble(fine.len()));
            let (mut subdivided, mut gathered) = (vec![0.0; fine.len()], vec![0.0; coarse.len()]);
            fine.bands(&mut subdivided, |band| transfer.add_subdivided(&surface, band));
            coarse.bands(&mut gathered, |band| transfer.gather_loads(&loads, band));
            prop_assert!((product(&loads, &subdivided, &[]).0 - product(&gathered, &surface, &[]).0).abs() < 1e-10);

            let height = |basis: &Basis, site: Site, of: &[f64]| site.height(&Cubics::UNIFORM).sum(&basis.gather(site.element, of));
            for element in (0..fine.cells[1]).flat_map(|j| (0..fine.cells[0]).flat_map(move |i| fine.elements([i, j]))) {
                let site = Site { element, offset: [0.3, 0.8] };
                prop_assert!((height(fine, site, &subdivided) - height(coarse, transfer.lift(coarse, &site), &surface)).abs() < 1e-12);
            }
        }
    }
}
