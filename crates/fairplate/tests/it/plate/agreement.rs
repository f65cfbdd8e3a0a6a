//! The general solver and the solver on lines solve one set of equations.

use fairplate::{Lattice, Point, gridding, plate::DataPoint};
use proptest::{prelude::*, test_runner::RngSeed};

use super::*;

proptest! {
    #![proptest_config(ProptestConfig { cases: 60, rng_seed: RngSeed::Fixed(1), ..Default::default() })]

    #[test]
    fn both_give_the_same_heights_at_the_nodes(
        counts in [2..40_usize, 2..40_usize],
        aspect in prop_oneof![Just(1.0), Just(2.0), Just(0.5), 0.5..2.0],
        data in prop::collection::vec([0.0..1.0, 0.0..1.0, -1.0..1.0], 4..30),
    ) {
        let region = Region::new(10.0, 10.0 + counts[0] as f64, -3.0, -3.0 + aspect * counts[1] as f64);
        let lattice = Lattice::of_pixels(region, counts).unwrap();
        let mut points: Vec<Point> = Vec::new();
        for [u, v, z] in data {
            let [x, y] = [lattice.x((u * counts[0] as f64) as usize), lattice.y((v * counts[1] as f64) as usize)];
            if points.iter().all(|point| point.position() != [x, y]) {
                points.push(Point::new(x, y, z));
            }
        }
        let mut problem = Problem::new(Mesh::uniform(region, counts).unwrap());
        problem.points = points.iter().map(|point| DataPoint::new(point.position(), Some(point.z))).collect();
        let general = plate::solve(&problem);
        prop_assume!(!matches!(&general, Err(error) if matches!(error.fault, plate::Fault::NotHeld { .. })));
        let general = general.unwrap().surface().sample(&lattice, fairplate::Field::Height);

        let mut options = gridding::Options::default();
        (options.exact, options.tolerance) = (true, 1e-8);
        let fit = gridding::fit(&points, &lattice, &options).unwrap();
        let range = fit.data_range[1] - fit.data_range[0];
        for (found, expected) in fit.surface.grid().values().iter().zip(general.values()) {
            assert_near(*found, *expected, 1e-5 * range);
        }
    }
}
