//! The MMS operator on lines: the loads that hold a free plate at given heights.
//!
//! The element is that of Orynyak, Danylenko and Tavrov, "Thin Plate Spline Surface Reconstruction via the
//! Method of Matched Sections". With the heights at the elements' centres given, its equations fall apart into
//! two halves. In each, the beams along one axis are welded to torsion bars along the other: the bars turn by
//! the beams' slopes, and put couples back on them. Beams and bars are banded solves, and Chebyshev iteration
//! solves their coupling. The operator is symmetric, and a plane needs no load.
//!
//! `docs/mathematics.md` derives all this.

mod bar;
mod beam;
pub mod nodal;
mod nodes;
pub mod rigidity;
mod runs;
mod strips;

use std::f64::consts::PI;

use bytemuck::{cast_slice, cast_slice_mut};
use rayon::prelude::*;

use super::space::{basis::Basis, domain::Domain};
use crate::numerics::simd::{LANES, Lanes, vectorised};
use beam::{Beams, PAD};
use nodes::Nodes;
use rigidity::Rigidity;
use runs::Runs;

/// How far a beam gives under the couples that its own slope draws from the bars, as a share of that slope, in
/// square cells. The coupled system has its eigenvalues from 1 to 1 plus this. It is 1.54 for long runs, and
/// rises to 1.59 for seven elements. Eigenvalues beyond the interval are damped less, and a wider one takes
/// more steps.
const COUPLING: f64 = 1.55;
/// The same where some run has six elements or fewer. It is the figure for two.
const COUPLING_OF_SHORT_RUNS: f64 = 3.0;
/// No more can be gained from further steps in double precision.
const FINEST: f64 = 1e-13;

/// The operator, on the coefficients of a [`Basis`].
pub struct Operator {
    nodes: Nodes,
    runs: [Runs; 2],
    rigidity: Rigidity,
}

impl Operator {
    pub fn new(domain: &Domain, basis: &Basis, rigidity: Rigidity) -> Self {
        let runs = [0, 1].map(|axis| {
            let (length, lines) = (domain.nodes[axis], domain.nodes[1 - axis]);
            if domain.is_whole() {
                return Runs::uncut(length);
            }
            Runs::new(length, lines.div_ceil(LANES), |strip, element| {
                let mut links = [false; LANES];
                for (link, line) in links.iter_mut().zip(strip * LANES..lines) {
                    *link = domain.has_beam(if axis == 0 { [element, line] } else { [line, element] }, axis);
                }
                links
            })
        });
        Self { nodes: Nodes::new(basis), runs, rigidity }
    }

    /// The length of the workspace that [`apply`](Self::apply) needs.
    pub fn workspace(&self) -> usize {
        3 * self.nodes.array_length()
    }

    /// Puts the loads on the coefficients at the start of the workspace, which must be aligned like [`Lanes`].
    /// `accuracy` is told the greatest couple, and says to what share of it the coupling of beams and bars
    /// must be solved.
    pub fn apply(&self, coefficients: &[f64], workspace: &mut [f64], accuracy: &dyn Fn(f64) -> f64) {
        let used = self.nodes.padded[0] * self.nodes.padded[1];
        let mut arrays = workspace.chunks_exact_mut(self.nodes.array_length());
        let [first, along_x, along_y] = [(); 3].map(|()| arrays.next().expect("there is room for three"));
        let [along_x, along_y] = [along_x, along_y].map(|array| cast_slice_mut(&mut array[..used]));
        let couples = cast_slice_mut(&mut first[..used]);

        // The heights lie where the second half will work, so that half finds its own as it goes.
        self.nodes.heights(coefficients, along_x);
        let half = Half { operator: self, axis: 1, heights: along_x, coefficients };
        half.solve(along_y, couples, accuracy, &|_, loads, out| out.copy_from_slice(loads));
        let half = Half { operator: self, axis: 0, heights: &[], coefficients };
        half.solve(along_x, couples, accuracy, &|strip, loads, rows| {
            vectorised!({ strips::sum_to_rows(loads, along_y, strip, rows) })
        });
        self.nodes.spread(cast_slice(along_x), &mut first[..coefficients.len()]);
    }
}

/// The beams along one axis, and the bars across them.
struct Half<'a> {
    operator: &'a Operator,
    axis: usize,
    /// For the beams along y, the heights, laid along x.
    heights: &'a [Lanes],
    coefficients: &'a [f64],
}

/// Takes a strip's index, the loads on it, and its part of an array to store them in.
type Finish<'a> = dyn Fn(usize, &[Lanes], &mut [Lanes]) + Sync + 'a;
/// Takes a strip's index, its beams, their moments, a spare line, and the strip's part of an array.
type AfterBending<'a> = dyn Fn(usize, &Beams, &[Lanes], &mut [Lanes], &mut [Lanes]) + Sync + 'a;
/// Takes a strip's index, four spare lines, and the strip's part of an array.
type OnStrip<'a> = dyn Fn(usize, &mut [Vec<Lanes>; 4], &mut [Lanes]) -> f64 + Sync + 'a;

impl Half<'_> {
    /// Hands the loads on each strip to `finish`, with the strip's own part of `slopes` to store them in.
    fn solve(&self, slopes: &mut [Lanes], couples: &mut [Lanes], accuracy: &dyn Fn(f64) -> f64, finish: &Finish) {
        self.bend(None, slopes, &|_, beams, moments, _, slopes| {
            let slopes = beams.strip.part_of(slopes);
            vectorised!({
                beams.find_slopes(
                    moments,
                    slopes,
                    #[inline(always)]
                    |old, new| *old = new,
                )
            })
        });
        let greatest = self.twist(slopes, couples);
        for root in chebyshev_roots(self.coupling(), accuracy(greatest)) {
            self.bend(Some(couples), slopes, &|_, beams, moments, _, slopes| {
                let (share, slopes) = (1.0 / root, &mut slopes[beams.strip.start..]);
                vectorised!({
                    beams.find_slopes(
                        moments,
                        slopes,
                        #[inline(always)]
                        move |old, new| *old = *old + (new - *old) * share,
                    )
                })
            });
            self.twist(slopes, couples);
        }
        let (stiffness, tension) =
            (self.operator.rigidity.flexure(self.axis), self.operator.rigidity.stretch(self.axis));
        self.bend(Some(couples), slopes, &|strip, beams, moments, loads, out| {
            vectorised!({ beams.find_loads(moments, stiffness, tension, beams.strip.part_of(loads)) });
            finish(strip, loads, out);
        });
    }

    /// The bars' stiffness, with the beams' as the unit.
    fn bar_stiffness(&self) -> f64 {
        let spacing = self.operator.rigidity.spacing;
        (spacing[self.axis] / spacing[1 - self.axis]).powi(2)
    }

    fn coupling(&self) -> f64 {
        let bound = if self.operator.runs[self.axis].has_short_runs { COUPLING_OF_SHORT_RUNS } else { COUPLING };
        bound * self.bar_stiffness()
    }

    /// Bends every strip of beams.
    fn bend(&self, couples: Option<&[Lanes]>, out: &mut [Lanes], then: &AfterBending) {
        let [length, across] = [self.axis, 1 - self.axis].map(|axis| self.operator.nodes.padded[axis]);
        for_strips(out, length, &|index, [heights, own_couples, moments, spare], out| {
            let strip = self.operator.runs[self.axis].strip(index);
            let (from, tiled) = ([index, strip.start], strip.length().next_multiple_of(LANES));
            if self.axis == 0 {
                let (nodes, lines) = (&self.operator.nodes, [&mut spare[..], &mut moments[PAD..]]);
                nodes.strip_of_heights(self.coefficients, from, lines, &mut heights[PAD..][..tiled]);
            }
            vectorised!({
                if self.axis == 1 {
                    strips::gather_across(self.heights, across, from, &mut heights[PAD..][..tiled]);
                }
                if let Some(couples) = couples {
                    strips::gather_across(couples, across, from, &mut own_couples[PAD..][..tiled]);
                }
            });
            for line in [&mut *heights, &mut *own_couples, &mut *moments] {
                line[PAD + strip.length()..][..PAD].fill(Lanes::ZERO);
            }
            let beams = Beams { strip, heights, couples: own_couples };
            vectorised!({ beams.bend(moments) });
            then(index, &beams, moments, &mut spare[..length], out);
            0.0
        });
    }

    /// Twists every strip of bars by the beams' slopes, and returns the greatest couple.
    fn twist(&self, slopes: &[Lanes], couples: &mut [Lanes]) -> f64 {
        let [length, across] = [1 - self.axis, self.axis].map(|axis| self.operator.nodes.padded[axis]);
        let stiffness = self.bar_stiffness();
        for_strips(couples, length, &|index, [angles, ..], couples| {
            let strip = self.operator.runs[1 - self.axis].strip(index);
            let (couples, tiled) = (strip.part_of(couples), strip.length().next_multiple_of(LANES));
            vectorised!({
                strips::gather_across(slopes, across, [index, strip.start], &mut angles[..tiled]);
                bar::twist(strip, angles, stiffness, couples)
            })
        })
    }
}

/// Works on every strip of an array, in parallel, and returns the greatest result. The spare lines are padded,
/// and start as zeros.
fn for_strips(array: &mut [Lanes], length: usize, work: &OnStrip) -> f64 {
    /// Tuned: fewer do not pay for the spare lines, and more leave threads idle.
    const TASKS_TO_A_THREAD: usize = 2;
    /// A task of fewer elements is not worth handing over.
    const LEAST_ELEMENTS: usize = 1024;
    let tasks = TASKS_TO_A_THREAD * rayon::current_num_threads();
    let strips = (array.len() / length).div_ceil(tasks).max(LEAST_ELEMENTS / length);
    let task = |(task, array): (usize, &mut [Lanes])| {
        let mut lines = [(); 4].map(|()| vec![Lanes::ZERO; length + 2 * PAD]);
        let strips = (task * strips..).zip(array.chunks_exact_mut(length));
        strips.map(|(index, strip)| work(index, &mut lines, strip)).fold(0.0, f64::max)
    };
    array.par_chunks_mut(strips * length).enumerate().map(task).reduce(|| 0.0, f64::max)
}

/// The fewest roots whose polynomial, 1 at zero, stays within `accuracy` from 1 to 1 + `width`.
/// Large and small ones alternate, so that no partial product magnifies rounding.
fn chebyshev_roots(width: f64, accuracy: f64) -> impl Iterator<Item = f64> {
    let count = ((1.0 / accuracy.clamp(FINEST, 1.0)).acosh() / (1.0 + 2.0 / width).acosh()).ceil() as usize;
    (0..count).map(move |k| {
        let rank = if k % 2 == 0 { k / 2 } else { count - 1 - k / 2 };
        1.0 + width / 2.0 * (1.0 + (PI * (rank as f64 + 0.5) / count as f64).cos())
    })
}
