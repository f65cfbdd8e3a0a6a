//! The operator on the heights at the nodes themselves, for a plate that is small enough for one thread.

use super::{
    bar,
    beam::{Beams, PAD},
    coupling_steps,
    rigidity::Rigidity,
    runs::Runs,
    strips,
};
use crate::numerics::{
    lanes::{Doubles, Lanes as _},
    simd::vectorised,
};

const LANES: usize = Doubles::COUNT;

/// A plate on some nodes of a rectangle, with the room to work in.
pub struct NodalOperator {
    runs: [Runs<Doubles>; 2],
    rigidity: Rigidity,
    /// The node counts, rounded up to whole strips.
    padded: [usize; 2],
    /// Laid along the beams, with zeros around each strip.
    rises: Vec<Doubles>,
    /// Laid along the beams. The loads take their place at the end.
    slopes: Vec<Doubles>,
    /// Laid along the bars.
    couples: Vec<Doubles>,
    /// Two spare strips.
    lines: [Vec<Doubles>; 2],
}

/// What becomes of the beams once they are bent.
#[derive(Clone, Copy)]
enum Then {
    /// The slopes go this share of the way to theirs.
    Turn(f64),
    FindLoads,
}

impl NodalOperator {
    /// `is_plate` says, row by row, which nodes the plate has.
    pub fn new(size: [usize; 2], is_plate: &[bool], rigidity: Rigidity) -> Self {
        let steps = [1, size[0]];
        let runs = [0, 1].map(|axis| {
            let (length, lines) = (size[axis], size[1 - axis]);
            Runs::new(length, lines, |line, element| {
                let node = element * steps[axis] + line * steps[1 - axis];
                element + 1 < length && is_plate[node] && is_plate[node + steps[axis]]
            })
        });
        let padded = size.map(|count| count.next_multiple_of(LANES));
        let longest = padded[0].max(padded[1]);
        let array = vec![Doubles::ZERO; padded[0] * padded[1] / LANES];
        Self {
            runs,
            rigidity,
            padded,
            rises: vec![Doubles::ZERO; array.len() + 2 * PAD * longest / LANES],
            slopes: array.clone(),
            couples: array,
            lines: [(); 2].map(|()| vec![Doubles::ZERO; longest + 2 * PAD]),
        }
    }

    /// The loads at the first `count` of some nodes, when the first of them have these heights and all others
    /// none. `accuracy` is told the greatest couple, and says to what share of it the coupling of beams and bars must
    /// be solved.
    pub fn loads(
        &mut self,
        nodes: &[[usize; 2]],
        heights: &[f64],
        count: usize,
        accuracy: impl Fn(f64) -> f64,
    ) -> Vec<f64> {
        let mut loads = vec![0.0; count];
        for axis in 0..2 {
            let length = self.padded[axis];
            self.rises.fill(Doubles::ZERO);
            for (node, height) in nodes.iter().zip(heights) {
                let (element, line) = (node[axis], node[1 - axis]);
                let place = line / LANES * (length + 2 * PAD) + PAD + element;
                self.rises[place - 1].0[line % LANES] += height;
                self.rises[place].0[line % LANES] -= height;
            }
            self.solve_half(axis, &accuracy);
            for (node, load) in nodes.iter().zip(&mut loads) {
                let (element, line) = (node[axis], node[1 - axis]);
                *load += self.slopes[line / LANES * length + element].0[line % LANES];
            }
        }
        loads
    }

    /// Solves the beams along one axis together with the bars across them.
    fn solve_half(&mut self, axis: usize, accuracy: impl Fn(f64) -> f64) {
        let bar_stiffness = self.rigidity.bar_stiffness(axis);
        self.slopes.fill(Doubles::ZERO);
        self.couples.fill(Doubles::ZERO);
        self.bend(axis, Then::Turn(1.0));
        let greatest = self.twist(1 - axis, bar_stiffness);
        for share in coupling_steps(&self.runs[axis], bar_stiffness, accuracy(greatest)) {
            self.bend(axis, Then::Turn(share));
            self.twist(1 - axis, bar_stiffness);
        }
        self.bend(axis, Then::FindLoads);
    }

    fn bend(&mut self, axis: usize, then: Then) {
        let (length, across) = (self.padded[axis], self.padded[1 - axis]);
        let [couples, moments] = &mut self.lines;
        for (index, out) in self.slopes.chunks_exact_mut(length).enumerate() {
            let strip = self.runs[axis].strip(index);
            let rises = &self.rises[index * (length + 2 * PAD) + strip.start..];
            let (out, tiled) = (&mut out[strip.start..], strip.length().next_multiple_of(LANES));
            vectorised!({
                strips::gather_across(&self.couples, across, [index, strip.start], &mut couples[PAD..][..tiled]);
                couples[PAD + strip.length()..][..PAD].fill(Doubles::ZERO);
                moments[PAD + strip.length()..][..PAD].fill(Doubles::ZERO);
                let beams = Beams { strip, rises, couples };
                beams.bend(moments);
                match then {
                    Then::Turn(share) => beams.turn(moments, Some(share), out),
                    Then::FindLoads => {
                        beams.find_loads(moments, self.rigidity.flexure(axis), self.rigidity.stretch(axis), out);
                    }
                }
            });
        }
    }

    /// Returns the greatest couple.
    fn twist(&mut self, axis: usize, stiffness: f64) -> f64 {
        let (length, across) = (self.padded[axis], self.padded[1 - axis]);
        let (angles, mut greatest) = (&mut self.lines[0][PAD..], 0.0);
        for (index, couples) in self.couples.chunks_exact_mut(length).enumerate() {
            let strip = self.runs[axis].strip(index);
            let tiled = strip.length().next_multiple_of(LANES);
            vectorised!({
                strips::gather_across(&self.slopes, across, [index, strip.start], &mut angles[..tiled]);
                greatest = bar::twist(strip, angles, stiffness, &mut couples[strip.start..]).max(greatest);
            });
        }
        greatest
    }
}
