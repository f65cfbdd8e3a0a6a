//! Holds the stencil and the transfers to their plain definitions, and the cycle to what conjugate gradients need.

use proptest::{
    prelude::*,
    test_runner::{Config, RngSeed},
};

use super::*;
use crate::{
    Barriers,
    geometry::barrier_index::BarrierIndex,
    gridding::{
        solver::{
            IterativeSolver,
            springs::{Spring, Springs},
        },
        space::{domain::Domain, site::Site},
    },
    numerics::vectors::product,
    surface::uniform::Cubics,
};

/// Numbers with no pattern that a kernel could depend on.
fn jumble(count: usize) -> Vec<f64> {
    (0..count).map(|k| ((k * k) as f64 * 0.7 + k as f64).sin()).collect()
}

/// The nodes, the cells' aspect, a fault, and whether a shore with an inlet surrounds it.
type Case = ([usize; 2], f64, Vec<[f64; 2]>, bool);

fn hierarchies() -> impl Strategy<Value = Case> {
    ([2..70_usize, 2..70_usize], 0.71..1.41, prop::collection::vec([-3.0..70.0, -3.0..70.0], 0..4), any::<bool>())
}

fn hierarchy((nodes, aspect, fault, has_shore): Case) -> Hierarchy {
    let corners = [[-0.1, -0.1], [1.1, 0.1], [0.4, 0.45], [1.1, 0.3], [0.6, 0.9], [-0.1, 0.7]];
    let shore = corners.map(|[x, y]| [x * nodes[0] as f64, y * nodes[1] as f64]).into();
    let boundary = Vec::from_iter((has_shore && nodes.iter().all(|&count| count > 8)).then_some(shore));
    let barriers = Barriers { faults: vec![fault], boundary, ..Barriers::default() };
    let domain = Domain::new(nodes, Some(BarrierIndex::new(&barriers, |place| place, nodes.map(|count| count - 1))));
    IterativeSolver::new(
        &domain,
        domain.basis(),
        Rigidity { bending: 0.8, tension: 0.2, spacing: [aspect, 1.0 / aspect] },
    )
    .hierarchy
}

proptest! {
    #![proptest_config(Config { cases: 30, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn the_stencil_is_the_sum_of_its_subcells(case in hierarchies()) {
        for level in hierarchy(case).levels {
            let surface = jumble(level.basis.len());
            let mut loads = vec![0.0; surface.len()];
            level.basis.bands(&mut loads, |band| level.apply(&surface, band));
            let cells = level.basis.cells.map(|count| 0..count);
            for (subcell, matrix) in level.matrices(&cells) {
                let ids = level.basis.ids(subcell);
                (0..256).for_each(|k| loads[ids[k / 16]] -= matrix[k / 16][k % 16] * surface[ids[k % 16]]);
            }
            prop_assert!(level.basis.ids_of(level.basis.subcells_within(&cells)).iter().all(|&id| loads[id].abs() < 1e-12));
        }
    }

    #[test]
    fn the_cycle_is_symmetric_and_positive(case in hierarchies()) {
        let hierarchy = hierarchy(case);
        let (basis, mut workspace) = (hierarchy.basis(), vec![0.0; hierarchy.workspace()]);
        let subcells: Vec<_> = basis.subcells_within(&basis.cells.map(|count| 0..count)).collect();
        let spring = |&subcell| Spring { site: Site { subcell, offset: [0.4, 0.7] }, stiffness: 0.1, target: 0.0 };
        let springs = Springs { heights: subcells.iter().map(spring).collect(), ..Springs::default() };
        let cycle = Cycle::new(&hierarchy, &springs, &Springs::default(), &mut workspace);

        let (numbers, mut loads) = (jumble(2 * basis.len()), [(); 2].map(|()| vec![0.0; basis.len()]));
        for id in basis.ids_of(subcells.into_iter()) {
            (loads[0][id], loads[1][id]) = (numbers[2 * id], numbers[2 * id + 1]);
        }
        let works = loads.each_ref().map(|applied| {
            cycle.apply(applied, &mut workspace);
            loads.each_ref().map(|load| product(load, &workspace[..basis.len()], &[]).dot)
        });
        prop_assert!(works[0][0] > 0.0 && works[1][1] > 0.0);
        prop_assert!((works[0][1] - works[1][0]).abs() < 1e-8 * (works[0][0] * works[1][1]).sqrt(), "{works:?}");
    }

    #[test]
    fn prolongation_keeps_the_surface_and_restriction_the_work(case in hierarchies()) {
        let Hierarchy { levels, transfers, .. } = hierarchy(case);
        for (pair, transfer) in levels.windows(2).zip(transfers) {
            let (fine, coarse) = (&pair[0].basis, &pair[1].basis);
            let (surface, loads) = (jumble(coarse.len()), jumble(fine.len()));
            let (mut prolonged, mut restricted) = (vec![0.0; fine.len()], vec![0.0; coarse.len()]);
            fine.bands(&mut prolonged, |band| transfer.add_prolonged(&surface, band));
            coarse.bands(&mut restricted, |band| transfer.restrict(&loads, band));
            prop_assert!((product(&loads, &prolonged, &[]).dot - product(&restricted, &surface, &[]).dot).abs() < 1e-10);

            let height = |basis: &Basis, site: Site, of: &[f64]| site.height(&Cubics::UNIFORM).sum(&basis.gather(site.subcell, of));
            for subcell in (0..fine.cells[1]).flat_map(|j| (0..fine.cells[0]).flat_map(move |i| fine.subcells([i, j]))) {
                let site = Site { subcell, offset: [0.3, 0.8] };
                prop_assert!((height(fine, site, &prolonged) - height(coarse, transfer.coarse_site(coarse, &site), &surface)).abs() < 1e-12);
            }
        }
    }
}
