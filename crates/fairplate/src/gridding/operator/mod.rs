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

use std::{f64::consts::PI, sync::Arc};

use bytemuck::cast_slice_mut;
use rayon::prelude::*;

use super::space::{basis::Basis, domain::Domain};
use crate::numerics::{
    lanes::{Lanes, Singles},
    real::Real,
    simd::vectorised,
};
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
pub struct Operator<T: Real> {
    nodes: Arc<Nodes>,
    runs: [Runs<T::Lanes>; 2],
    rigidity: Rigidity,
}

impl Operator<f32> {
    pub fn new(domain: &Domain, basis: &Basis, rigidity: Rigidity) -> Self {
        let runs = [0, 1].map(|axis| {
            let (length, lines) = (domain.nodes[axis], domain.nodes[1 - axis]);
            if domain.is_whole() {
                return Runs::uncut(length);
            }
            Runs::new(length, lines, |line, element| {
                domain.has_beam(if axis == 0 { [element, line] } else { [line, element] }, axis)
            })
        });
        Self { nodes: Arc::new(Nodes::new(basis)), runs, rigidity }
    }

    pub fn in_doubles(&self) -> Operator<f64> {
        let runs = [0, 1].map(|axis| self.runs[axis].relaid(self.nodes.count[axis], self.nodes.count[1 - axis]));
        Operator { nodes: Arc::clone(&self.nodes), runs, rigidity: self.rigidity }
    }

    /// The entries of workspace that it needs. In doubles it needs no more.
    pub fn workspace(&self) -> usize {
        3 * self.nodes.array_length::<Singles>()
    }
}

impl<T: Real> Operator<T> {
    /// Puts the loads on the coefficients at the start of the workspace, which must be aligned like [`Lanes`].
    /// `accuracy` is told the greatest couple, and says to what share of it the coupling of beams and bars
    /// must be solved.
    pub fn apply(&self, coefficients: &[impl Real], workspace: &mut [T], accuracy: &dyn Fn(f64) -> f64) {
        let (runs, rigidity, padded) = (&self.runs, self.rigidity, self.nodes.padded::<T::Lanes>());
        let mut arrays = workspace.chunks_exact_mut(self.nodes.array_length::<T::Lanes>());
        let [first, along_x, along_y] = [(); 3].map(|()| arrays.next().expect("there is room for three"));
        let used = padded[0] * padded[1];
        let [along_x, along_y] = [along_x, along_y].map(|array| cast_slice_mut(&mut array[..used]));
        let couples = cast_slice_mut(&mut first[..used]);

        // The first half's rises lie where the second will work, so that finds its own as it goes.
        self.nodes.rises_along_y(coefficients, along_x);
        let stored: &Rises<_> = &|from, _, out| vectorised!({ strips::gather_across(along_x, padded[0], from, out) });
        let half = Half { runs, rigidity, padded, axis: 1, rises: stored };
        half.solve(along_y, couples, accuracy, &|_, loads, out| out.copy_from_slice(loads));
        let found: &Rises<_> = &|from, spare, out| self.nodes.strip_of_rises(coefficients, 0, from, spare, out);
        let half = Half { runs, rigidity, padded, axis: 0, rises: found };
        half.solve(along_x, couples, accuracy, &|strip, loads, rows| {
            vectorised!({ strips::sum_to_rows(loads, along_y, strip, rows) })
        });
        self.nodes.spread(cast_slice_mut(along_x), &mut first[..coefficients.len()]);
    }
}

/// The beams along one axis, and the bars across them.
struct Half<'a, L> {
    runs: &'a [Runs<L>; 2],
    rigidity: Rigidity,
    /// The node counts, rounded up to whole strips.
    padded: [usize; 2],
    axis: usize,
    rises: &'a Rises<'a, L>,
}

/// Takes a strip's index and an element, and two spare lines. It fills whole tiles with the rises from there on.
type Rises<'a, L> = dyn Fn([usize; 2], [&mut [L]; 2], &mut [L]) + Sync + 'a;
/// Takes a strip's index, the loads on it, and its part of an array to store them in.
type Finish<'a, L> = dyn Fn(usize, &[L], &mut [L]) + Sync + 'a;
/// Takes a strip's index, its beams, their moments, a spare line, and the strip's part of an array.
type AfterBending<'a, L> = dyn Fn(usize, &Beams<L>, &[L], &mut [L], &mut [L]) + Sync + 'a;
/// Takes a strip's index, four spare lines, and the strip's part of an array.
type OnStrip<'a, L> = dyn Fn(usize, &mut [Vec<L>; 4], &mut [L]) -> f64 + Sync + 'a;

impl<L: Lanes> Half<'_, L> {
    /// Hands the loads on each strip to `finish`, with the strip's own part of `slopes` to store them in.
    fn solve(&self, slopes: &mut [L], couples: &mut [L], accuracy: &dyn Fn(f64) -> f64, finish: &Finish<L>) {
        self.bend(None, slopes, &|_, beams, moments, _, slopes| {
            vectorised!({ beams.turn(moments, None, beams.strip.part_of(slopes)) })
        });
        let greatest = self.twist(slopes, couples);
        for share in coupling_steps(&self.runs[self.axis], self.rigidity.bar_stiffness(self.axis), accuracy(greatest)) {
            self.bend(Some(couples), slopes, &|_, beams, moments, _, slopes| {
                vectorised!({ beams.turn(moments, Some(share), &mut slopes[beams.strip.start..]) })
            });
            self.twist(slopes, couples);
        }
        let (stiffness, tension) = (self.rigidity.flexure(self.axis), self.rigidity.stretch(self.axis));
        self.bend(Some(couples), slopes, &|strip, beams, moments, loads, out| {
            vectorised!({ beams.find_loads(moments, stiffness, tension, beams.strip.part_of(loads)) });
            finish(strip, loads, out);
        });
    }

    /// Bends every strip of beams.
    fn bend(&self, couples: Option<&[L]>, out: &mut [L], then: &AfterBending<L>) {
        let [length, across] = [self.axis, 1 - self.axis].map(|axis| self.padded[axis]);
        for_strips(out, length, &|index, [rises, own_couples, moments, spare], out| {
            let strip = self.runs[self.axis].strip(index);
            let (from, tiled) = ([index, strip.start], strip.length().next_multiple_of(L::COUNT));
            (self.rises)(from, [spare, &mut moments[PAD..]], &mut rises[PAD..][..tiled]);
            if let Some(couples) = couples {
                vectorised!({ strips::gather_across(couples, across, from, &mut own_couples[PAD..][..tiled]) });
            }
            for line in [&mut *rises, &mut *own_couples, &mut *moments] {
                line[PAD + strip.length()..][..PAD].fill(L::ZERO);
            }
            let beams = Beams { strip, rises, couples: own_couples };
            vectorised!({ beams.bend(moments) });
            then(index, &beams, moments, &mut spare[..length], out);
            0.0
        });
    }

    /// Twists every strip of bars by the beams' slopes, and returns the greatest couple.
    fn twist(&self, slopes: &[L], couples: &mut [L]) -> f64 {
        let [length, across] = [1 - self.axis, self.axis].map(|axis| self.padded[axis]);
        let stiffness = self.rigidity.bar_stiffness(self.axis);
        for_strips(couples, length, &|index, [angles, ..], couples| {
            let strip = self.runs[1 - self.axis].strip(index);
            let (couples, tiled) = (strip.part_of(couples), strip.length().next_multiple_of(L::COUNT));
            vectorised!({
                strips::gather_across(slopes, across, [index, strip.start], &mut angles[..tiled]);
                bar::twist(strip, angles, stiffness, couples)
            })
        })
    }
}

/// Works on every strip of an array, in parallel, and returns the greatest result. The spare lines are padded,
/// and start as zeros.
fn for_strips<L: Lanes>(array: &mut [L], length: usize, work: &OnStrip<L>) -> f64 {
    /// Tuned: fewer do not pay for the spare lines, and more leave threads idle.
    const TASKS_TO_A_THREAD: usize = 2;
    /// A task of fewer elements is not worth handing over.
    const LEAST_ELEMENTS: usize = 1024;
    let tasks = TASKS_TO_A_THREAD * rayon::current_num_threads();
    let strips = (array.len() / length).div_ceil(tasks).max(LEAST_ELEMENTS / length);
    let task = |(task, array): (usize, &mut [L])| {
        let mut lines = [(); 4].map(|()| vec![L::ZERO; length + 2 * PAD]);
        let strips = (task * strips..).zip(array.chunks_exact_mut(length));
        strips.map(|(index, strip)| work(index, &mut lines, strip)).fold(0.0, f64::max)
    };
    array.par_chunks_mut(strips * length).enumerate().map(task).reduce(|| 0.0, f64::max)
}

/// The share of the way that the slopes go in each Chebyshev step, to solve the coupling of these beams to an accuracy.
///
/// They are the inverses of the fewest roots whose polynomial, 1 at zero, stays within that from 1 to 1 plus the
/// coupling. Large and small ones alternate, so that no partial product magnifies rounding.
fn coupling_steps<L>(beams: &Runs<L>, bar_stiffness: f64, accuracy: f64) -> impl Iterator<Item = f64> + use<L> {
    let width = bar_stiffness * if beams.has_short_runs { COUPLING_OF_SHORT_RUNS } else { COUPLING };
    let count = ((1.0 / accuracy.clamp(FINEST, 1.0)).acosh() / (1.0 + 2.0 / width).acosh()).ceil() as usize;
    (0..count).map(move |k| {
        let rank = if k % 2 == 0 { k / 2 } else { count - 1 - k / 2 };
        1.0 / (1.0 + width / 2.0 * (1.0 + (PI * (rank as f64 + 0.5) / count as f64).cos()))
    })
}
