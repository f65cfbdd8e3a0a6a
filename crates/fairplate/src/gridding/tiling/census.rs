//! Points that come in parts: what all must know of them, and what each tile must.

use super::{Tiling, Zone};
use crate::{
    Lattice, Point,
    gridding::{Dropped, FitError, Options, intake::Intake, mesh::Mesh},
};

/// The points around a node, for a tile that needs them: the tile, the node's row and column, the
/// points' count and weight, and their weighted offsets along each axis and heights above the least.
pub type Sum = [f64; 8];

/// What is known of some points as a whole. For two parts, the witnesses join and the rest adds up.
#[derive(Clone, Debug, Default)]
pub struct Census {
    /// A few of the points, which reach as far every way as all do.
    pub witnesses: Vec<Point>,
    /// How many count.
    pub used: usize,
    /// Their weight.
    pub weight: f64,
    /// How many lie too far outside the region.
    pub outside: usize,
}

impl Census {
    /// Counts some points.
    pub fn new(points: &[Point], lattice: &Lattice, options: &Options) -> Result<Self, FitError> {
        let (mesh, mut intake) = (Mesh::of_any_size(lattice, options)?, Intake::new(lattice, options.bounds()));
        let (mut used, mut outside) = (Vec::new(), Vec::new());
        for point in points {
            match intake.screen(point)? {
                None => used.push(point),
                Some(Dropped::OutsideRegion) => outside.push(point),
                Some(_) => {}
            }
        }
        let node = |point: &Point, axis: usize| mesh.nearest(point.position()).0[axis] as f64;
        let measures: [&dyn Fn(&Point) -> f64; 5] = [&|p| p.x, &|p| p.y, &|p| p.z, &|p| node(p, 0), &|p| node(p, 1)];
        let inside = used.iter().find(|point| lattice.cell_region().contains(point.x, point.y));
        let mut witnesses: Vec<Point> = points.first().into_iter().chain(inside.copied()).copied().collect();
        for (points, measures) in [(&used, &measures[..]), (&outside, &measures[..2])] {
            for measure in measures {
                let order = |a: &&&Point, b: &&&Point| measure(a).total_cmp(&measure(b));
                witnesses
                    .extend([points.iter().min_by(order), points.iter().max_by(order)].into_iter().flatten().copied());
            }
        }
        Ok(Self { witnesses, used: used.len(), weight: intake.passed.weight, outside: outside.len() })
    }
}

impl Tiling {
    /// Sums some of the points around their nodes, for every tile that needs them.
    pub fn deal(&self, points: &[Point]) -> Result<Vec<Sum>, FitError> {
        let (mut intake, mut sums) = (Intake::new(&self.lattice, self.options.bounds()), Vec::new());
        for point in points {
            if intake.screen(point)?.is_some() {
                continue;
            }
            let (node, [u, v]) = self.mesh.nearest(point.position());
            let [i, j] = self.mesh.index(node).ok_or_else(|| {
                FitError::BadOption("the points changed between two readings; they must be the same each time".into())
            })?;
            let [weight, u, v, z] = [1.0, u, v, point.z - self.used.heights()[0]].map(|value| value * point.weight);
            let tiles = self.layout.meeting(&[i..i, j..j], Zone::Halo);
            sums.extend(tiles.map(|tile| [tile as f64, j as f64, i as f64, 1.0, weight, u, v, z]));
        }
        Ok(pool(sums))
    }
}

/// One sum for each tile and node, in their order. The order that they came in makes no difference.
pub fn pool(mut sums: Vec<Sum>) -> Vec<Sum> {
    sums.sort_unstable_by(|a, b| a.partial_cmp(b).expect("the points are finite"));
    sums.dedup_by(|sum, kept| {
        let is_same = sum[..3] == kept[..3];
        if is_same {
            kept.iter_mut().zip(sum).skip(3).for_each(|(kept, more)| *kept += *more);
        }
        is_same
    });
    sums
}
