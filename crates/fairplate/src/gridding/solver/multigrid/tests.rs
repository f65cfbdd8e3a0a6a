//! Holds the stencil, the springs and the transfers to their plain definitions, singles to doubles, and the cycle to what
//! conjugate gradients need.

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
            springs::{SlopeSpring, Spring, Springs, Targets},
        },
        space::{basis::Subcell, domain::Domain, site::Site},
    },
    numerics::{real::Real, symmetric::Symmetric, vectors::product},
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

fn hierarchy(case: Case) -> Hierarchy {
    solver(case).hierarchy
}

fn solver((nodes, aspect, fault, has_shore): Case) -> IterativeSolver {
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
}

/// The same numbers in a precision.
fn rounded<T: Real>(numbers: &[f64]) -> Vec<T> {
    numbers.iter().map(|&number| T::of(number)).collect()
}

/// The greatest difference at some ids, as a share of the greatest of the expected values there.
fn miss<T: Real>(found: &[T], expected: &[f64], ids: &[usize]) -> f64 {
    let greatest = |of: &dyn Fn(usize) -> f64| ids.iter().fold(0.0, |most, &id| of(id).abs().max(most));
    greatest(&|id| found[id].to::<f64>() - expected[id]) / greatest(&|id| expected[id]).max(1e-300)
}

fn subcells(basis: &Basis) -> Vec<Subcell> {
    basis.subcells_within(&basis.cells.map(|count| 0..count)).collect()
}

/// Springs of both kinds in most subcells.
fn springs(basis: &Basis) -> Springs {
    let mut springs = Springs::default();
    for (subcell, number) in subcells(basis).into_iter().zip(jumble(basis.len() * 4)) {
        let (site, stiffness) = (Site { subcell, offset: [number.abs(), 0.7 - number / 3.0] }, 2.0 + number);
        springs.heights.extend((number > -0.5).then_some(Spring { site, stiffness, target: number }));
        let stiffness = Symmetric { xx: stiffness, xy: number / 2.0, yy: 1.0 };
        springs.slopes.extend((number.abs() > 0.8).then_some(SlopeSpring { site, stiffness, moment: [number, 1.0] }));
    }
    springs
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
            for (subcell, weight) in level.weights(&cells) {
                let ids = level.basis.ids(subcell);
                (0..256).for_each(|k| loads[ids[k / 16]] -= weight * level.matrix[k / 16][k % 16] * surface[ids[k % 16]]);
            }
            prop_assert!(level.basis.ids_of(level.basis.subcells_within(&cells)).iter().all(|&id| loads[id].abs() < 1e-12));
        }
    }

    #[test]
    fn the_springs_are_the_sum_of_their_matrices_and_within_their_bound(case in hierarchies()) {
        let hierarchy = hierarchy(case);
        let basis = hierarchy.basis();
        let (springs, surface, ids) = (springs(basis), jumble(basis.len()), Vec::from_iter(0..basis.len()));
        let mut expected = vec![0.0; basis.len()];
        for (subcell, matrix) in springs.matrices(&basis.cells.map(|count| 0..count)) {
            let ids = basis.ids(subcell);
            (0..256).for_each(|k| expected[ids[k / 16]] += matrix[k / 16][k % 16] * surface[ids[k % 16]]);
        }
        let (mut doubles, mut singles, mut bound) = (vec![0.0_f64; basis.len()], vec![0.0_f32; basis.len()], vec![0.0; basis.len()]);
        basis.bands(&mut doubles, |band| springs.add_loads(basis, &surface, Targets::Zero, band));
        basis.bands(&mut singles, |band| springs.add_loads(basis, &surface, Targets::Zero, band));
        prop_assert!(miss(&doubles, &expected, &ids) < 1e-14 && miss(&singles, &expected, &ids) < 2e-6);

        basis.bands(&mut bound, |band| springs.add_bound(basis, band));
        let bounded: f64 = surface.iter().zip(bound).map(|(height, bound)| f64::from(bound) * height * height).sum();
        prop_assert!(product(&surface, &expected, &[]).dot <= bounded);
    }

    #[test]
    fn singles_give_what_doubles_do(case in hierarchies()) {
        let solver = solver(case);
        let (basis, [mut singles, mut doubles]) = (solver.basis(), [(); 2].map(|()| solver.workspace()));
        let (springs, ids) = (springs(basis), basis.ids_of(subcells(basis).into_iter()));
        let mut vector = vec![0.0; basis.len()];
        ids.iter().zip(jumble(ids.len())).for_each(|(&id, number)| vector[id] = number);

        solver.singles.apply(&vector, singles.of(), &|_| 1e-8);
        solver.doubles().apply(&vector, doubles.of(), &|_| 1e-8);
        prop_assert!(miss(singles.of::<f32>(), doubles.of(), &ids) < 1e-5);

        let cycle = Cycle::new(&solver.hierarchy, &springs, &Springs::default(), singles.of());
        cycle.apply(&rounded::<f32>(&vector), singles.of());
        cycle.apply(&vector, doubles.of());
        prop_assert!(miss(singles.of::<f32>(), doubles.of(), &ids) < 1e-4);
    }

    #[test]
    fn the_cycle_is_symmetric_and_positive(case in hierarchies()) {
        let hierarchy = hierarchy(case);
        let (basis, mut workspace) = (hierarchy.basis(), vec![0.0; hierarchy.workspace()]);
        let subcells = subcells(basis);
        let spring = |&subcell| Spring { site: Site { subcell, offset: [0.4, 0.7] }, stiffness: 0.1, target: 0.0 };
        let springs = Springs { heights: subcells.iter().map(spring).collect(), ..Springs::default() };
        let cycle = Cycle::new(&hierarchy, &springs, &Springs::default(), &mut vec![0.0; basis.len()]);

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

    /// A force on a pin moves nothing, and the pin bears it all.
    #[test]
    fn the_cycle_tells_what_pins_bear(case in hierarchies()) {
        let hierarchy = hierarchy(case);
        let (basis, mut workspace) = (hierarchy.basis(), vec![0.0; hierarchy.workspace()]);
        let (springs, subcells) = (springs(basis), subcells(basis));
        let site = Site { subcell: subcells[subcells.len() / 2], offset: [0.5; 2] };
        let pins = Springs { heights: vec![Spring { site, stiffness: 1e3, target: 0.0 }], ..Springs::default() };
        let mut cycle = Cycle::new(&hierarchy, &springs, &Springs::default(), &mut vec![0.0; basis.len()]);
        cycle.pin(pins.clone(), &pins, &mut vec![0.0; basis.len()]);

        let mut loads = vec![0.0; basis.len()];
        basis.bands(&mut loads, |band| basis.scatter(site.subcell, site.height(&Cubics::UNIFORM).spread(2.0), band));
        let borne = cycle.apply(&loads, &mut workspace);
        prop_assert!((borne[0] - 2.0).abs() < 0.05, "{borne:?}");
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
