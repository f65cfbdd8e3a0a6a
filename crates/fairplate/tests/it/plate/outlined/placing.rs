//! Turns and shifts a plate at random against its mesh, and holds its errors to their limits.

use proptest::{prelude::*, strategy::ValueTree, test_runner::TestRunner};

use super::*;

pub const NU: f64 = 0.3;
const COUNTS: [usize; 3] = [32, 64, 128];
/// How many placements each of those is tried in.
const TRIALS: [usize; 3] = [6, 3, 1];

/// A closed line in the plate's own axes.
#[derive(Clone)]
pub enum Ring {
    Curve(fn(f64) -> [f64; 2]),
    Polygon(Vec<[f64; 2]>),
}

/// A turn of the plate, and a shift of the mesh in elements.
#[derive(Clone, Copy)]
pub struct Placing {
    pub angle: f64,
    pub shift: [f64; 2],
}

impl Ring {
    pub fn at(&self, t: f64) -> [f64; 2] {
        match self {
            Self::Curve(curve) => curve(t),
            Self::Polygon(points) => {
                let along = t * points.len() as f64;
                let (a, b) = (points[along as usize], points[(along as usize + 1) % points.len()]);
                [0, 1].map(|axis| a[axis] + along.fract() * (b[axis] - a[axis]))
            }
        }
    }

    pub fn places(&self) -> impl Iterator<Item = [f64; 2]> {
        (0..240).map(|k| self.at(f64::from(k) / 240.0))
    }
}

impl Placing {
    fn random(count: usize) -> Vec<Self> {
        let mut runner = TestRunner::deterministic();
        let mut draw = || (0.0..TAU, [0.0..1.0, 0.0..1.0]).new_tree(&mut runner).unwrap().current();
        (0..count).map(|_| draw()).map(|(angle, shift)| Self { angle, shift }).collect()
    }

    pub fn turned(self, [x, y]: [f64; 2]) -> [f64; 2] {
        let (sin, cos) = self.angle.sin_cos();
        [cos * x - sin * y, sin * x + cos * y]
    }

    pub fn shape(self, own: Shape) -> Shape {
        let back = Self { angle: -self.angle, ..self };
        Shape::new(move |x, y| {
            let ([u, v], ex, ey) = (back.turned([x, y]), back.turned([1.0, 0.0]), back.turned([0.0, 1.0]));
            let (d, mut found) = (own.derivatives(u, v), Derivatives::default());
            let second = |a: [f64; 2], b: [f64; 2]| {
                d.zxx * a[0] * b[0] + d.zxy * (a[0] * b[1] + a[1] * b[0]) + d.zyy * a[1] * b[1]
            };
            (found.z, [found.zx, found.zy]) = (d.z, self.turned([d.zx, d.zy]));
            (found.zxx, found.zxy, found.zyy) = (second(ex, ex), second(ex, ey), second(ey, ey));
            found
        })
    }

    pub fn outline(self, ring: &Ring) -> Outline {
        match *ring {
            Ring::Curve(curve) => Outline::curve(move |t| self.turned(curve(t))),
            Ring::Polygon(ref points) => {
                Outline::polygon(&points.iter().map(|&at| self.turned(at)).collect::<Vec<_>>())
            }
        }
    }

    /// Under unit pressure, on elements of a given size.
    pub fn problem(self, ring: &Ring, edges: &[Edge], step: f64) -> Problem {
        let bounds = Region::around(ring.places().map(|at| self.turned(at))).unwrap();
        let [west, south] = [0, 1].map(|axis| bounds.low()[axis] - step * (1.0 + self.shift[axis]));
        let counts = bounds.extent().map(|side| (side / step) as usize + 4);
        let region = Region::new(west, west + step * counts[0] as f64, south, south + step * counts[1] as f64);
        let mut problem = Problem::new(Mesh::uniform(region, counts).unwrap());
        problem.outline = Some(self.outline(ring).with_edges(edges.to_vec()));
        (problem.poisson, problem.loads) = (NU, vec![Load::Pressure(1.0.into())]);
        problem
    }
}

/// Prints and holds the worst of some errors over the placements below their limits on each mesh, and to an order of convergence.
#[track_caller]
pub fn assert_within<const N: usize>(limits: &[[f64; N]], order: f64, errors: impl Fn(Placing, usize) -> [f64; N]) {
    let worst = |(count, trials): (usize, usize)| {
        let all = Placing::random(trials).into_iter().map(|placing| errors(placing, count));
        all.fold([0.0; N], |worst, found| {
            std::array::from_fn(|k| if found[k].abs() <= worst[k] { worst[k] } else { found[k].abs() })
        })
    };
    let found: Vec<[f64; N]> = COUNTS.into_iter().zip(TRIALS).take(limits.len()).map(worst).collect();
    println!("{:?}", found.iter().map(|errors| errors.map(|error| format!("{error:.1e}"))).collect::<Vec<_>>());
    for k in 0..N {
        assert!(found.iter().zip(limits).all(|(found, limits)| found[k] <= limits[k]), "{found:?} beyond {limits:?}");
        let halvings = (found.len() - 1) as f64;
        assert!((found[0][k] / found[found.len() - 1][k]).log2() / halvings >= order, "{found:?}");
    }
}

pub fn square() -> Ring {
    Ring::Polygon(UNIT_SQUARE.corners().into())
}
