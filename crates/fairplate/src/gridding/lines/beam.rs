//! Beams with free ends, bent to given heights under given couples.
//!
//! Along a beam w'' = M, M' = Q - couple and Q' = load, with each element's couple and load spread
//! evenly over it. So M is a quadratic in each element, which its values at the two sides and a
//! control value between them describe. The unknowns m are M's coefficients as a quadratic B-spline,
//! apart from what the couples add; they are zero in the two elements at the ends of a run.
//!
//! Heights enter only as differences, and loads leave only as differences, so that rounding never
//! holds a plane or unbalances the plate.

use super::runs::{BEAM_ROW, Strip};
use crate::gridding::simd::Lanes;

/// A strip of beams. Each slice has two zeros beyond the last element.
pub struct Beams<'a> {
    pub strip: Strip<'a>,
    pub heights: &'a [Lanes],
    pub couples: &'a [Lanes],
}

impl Beams<'_> {
    /// Finds the moments that leave no kink at any element's centre.
    #[inline(always)]
    pub fn bend(&self, moments: &mut [Lanes]) {
        let far = BEAM_ROW[2];
        let (mut last, mut before) = (Lanes::ZERO, Lanes::ZERO);
        let mut walk = Walk::start(self, [Lanes::ZERO; 2]);
        for (element, moment) in moments[..self.strip.length()].iter_mut().enumerate() {
            let station = self.strip.at(element);
            let [behind, ahead] = walk.step(self, element, Lanes::ZERO);
            *moment = (ahead - behind - before * far - last * station.lower) * station.pivot;
            (last, before) = (*moment, last);
        }
        (last, before) = (Lanes::ZERO, Lanes::ZERO);
        for (element, moment) in moments[..self.strip.length()].iter_mut().enumerate().rev() {
            let station = self.strip.at(element);
            *moment = *moment - before * (station.pivot * far) - last * station.upper;
            (last, before) = (*moment, last);
        }
    }

    /// Moves `slopes` a share of the way to those that the bent beams have at the elements' centres.
    #[inline(always)]
    pub fn relax_slopes(&self, moments: &[Lanes], share: f64, slopes: &mut [Lanes]) {
        let mut walk = Walk::start(self, [moments[0], moments[1]]);
        for (element, slope) in slopes[..self.strip.length()].iter_mut().enumerate() {
            let [behind, ahead] = walk.step(self, element, moments[element + 2]);
            let found = behind + (ahead - behind) * self.strip.at(element).link;
            *slope = *slope + (found - *slope) * share;
        }
    }

    /// The loads that hold the bent beams, which have this stiffness and are under this tension.
    #[inline(always)]
    pub fn loads(&self, moments: &[Lanes], stiffness: f64, tension: f64, loads: &mut [Lanes]) {
        let mut behind = Lanes::ZERO;
        for (element, load) in loads[..self.strip.length()].iter_mut().enumerate() {
            let (here, next) = (self.strip.at(element), self.strip.at(element + 1));
            let couples = self.couples[element] * here.share + self.couples[element + 1] * next.share;
            let shear = moments[element + 1] - moments[element] + couples;
            let ahead = (shear * stiffness - (self.heights[element + 1] - self.heights[element]) * tension) * here.link;
            (*load, behind) = (ahead - behind, ahead);
        }
    }
}

/// The moment diagram around one element, as it is carried along the beam.
struct Walk {
    /// M at the four nearest sides.
    sides: [Lanes; 4],
    /// The control values of the three nearest elements.
    controls: [Lanes; 3],
    /// What the next element adds to M at its far side, doubled.
    onward: Lanes,
    /// The next element's m.
    moment: Lanes,
}

impl Walk {
    /// Stands just before the first element, given m in the first two.
    #[inline(always)]
    fn start(beams: &Beams, moments: [Lanes; 2]) -> Self {
        let onward = moments[0] - beams.couples[0] * beams.strip.at(0).share;
        let mut walk = Self { sides: [Lanes::ZERO; 4], controls: [Lanes::ZERO; 3], onward, moment: moments[0] };
        walk.take_in(beams, 0, moments[1]);
        walk
    }

    /// Adds an element's control value and far side, given m in the element after it.
    #[inline(always)]
    fn take_in(&mut self, beams: &Beams, element: usize, next_moment: Lanes) {
        let station = beams.strip.at(element);
        let couple = beams.couples[element + 1] * beams.strip.at(element + 1).share;
        let side = (self.onward + next_moment + couple) * station.link * 0.5;
        let control = self.moment + beams.couples[element] * station.end;
        self.sides = [self.sides[1], self.sides[2], self.sides[3], side];
        self.controls = [self.controls[1], self.controls[2], control];
        (self.onward, self.moment) = (next_moment - couple, next_moment);
    }

    /// Moves on to an element, given m two further on. Returns the slope at its centre twice: from
    /// the chord and the moments behind it, and from those ahead.
    #[inline(always)]
    fn step(&mut self, beams: &Beams, element: usize, moment: Lanes) -> [Lanes; 2] {
        self.take_in(beams, element + 1, moment);
        let ([s0, s1, s2, s3], [c0, c1, c2]) = (self.sides, self.controls);
        let (height, own) = (beams.heights[element], c1 * 26.0);
        let behind = (s0 + c0 * 6.0 + s1 * 56.0 + own + s2 * 7.0) * (1.0 / 192.0);
        let ahead = (s3 + c2 * 6.0 + s2 * 56.0 + own + s1 * 7.0) * (1.0 / 192.0);
        [height - beams.heights[element.saturating_sub(1)] + behind, beams.heights[element + 1] - height - ahead]
    }
}
