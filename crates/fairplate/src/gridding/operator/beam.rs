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
use crate::numerics::simd::Lanes;

/// How many zeros each line has before its first element, and at least after its last.
pub const PAD: usize = 2;

/// A strip of beams.
pub struct Beams<'a> {
    pub strip: Strip<'a>,
    pub heights: &'a [Lanes],
    pub couples: &'a [Lanes],
}

/// Something in an element, and in two on each side of it.
type Five = [Lanes; 5];

impl Beams<'_> {
    /// Finds the moments that leave no kink at any element's centre.
    #[inline(always)]
    pub fn bend(&self, moments: &mut [Lanes]) {
        let (far, moments) = (BEAM_ROW[2], &mut moments[PAD..][..self.strip.length()]);
        let (mut last, mut before) = (Lanes::ZERO, Lanes::ZERO);
        for (element, moment) in moments.iter_mut().enumerate() {
            let (station, w, c) = (self.strip.at(element), five(self.heights, element), five(self.couples, element));
            let kink = if self.strip.is_plain(element) {
                plain_kink(w, c)
            } else {
                let [behind, ahead] = self.slopes(element, &[Lanes::ZERO; 5]);
                ahead - behind
            };
            *moment = (kink - before * far) * station.pivot - last * station.lower;
            (last, before) = (*moment, last);
        }
        (last, before) = (Lanes::ZERO, Lanes::ZERO);
        for (element, moment) in moments.iter_mut().enumerate().rev() {
            let station = self.strip.at(element);
            *moment = *moment - before * (station.pivot * far) - last * station.upper;
            (last, before) = (*moment, last);
        }
    }

    /// Hands over the slope that the bent beams have at each element's centre.
    #[inline(always)]
    pub fn find_slopes(&self, moments: &[Lanes], out: &mut [Lanes], store: impl Fn(&mut Lanes, Lanes)) {
        for (element, out) in out[..self.strip.length()].iter_mut().enumerate() {
            let slope = if self.strip.is_plain(element) {
                plain_slope(five(self.heights, element), five(self.couples, element), five(moments, element))
            } else {
                let [behind, ahead] = self.slopes(element, five(moments, element));
                behind + (ahead - behind) * self.strip.at(element).link
            };
            store(out, slope);
        }
    }

    /// The loads that hold the bent beams, which have this stiffness and are under this tension.
    #[inline(always)]
    pub fn find_loads(&self, moments: &[Lanes], stiffness: f64, tension: f64, loads: &mut [Lanes]) {
        let mut behind = Lanes::ZERO;
        for (element, load) in loads[..self.strip.length()].iter_mut().enumerate() {
            let (w, c, m) = (five(self.heights, element), five(self.couples, element), five(moments, element));
            let (here, next) = (self.strip.at(element), self.strip.at(element + 1));
            let shear = m[3] - m[2] + (c[2] * here.share + c[3] * next.share);
            let ahead = (shear * stiffness - (w[3] - w[2]) * tension) * here.link;
            (*load, behind) = (ahead - behind, ahead);
        }
    }

    /// The slope at an element's centre, twice: from the chord and the moments behind it, and from those
    /// ahead. This holds anywhere in a run.
    ///
    /// The slope differs from the chord's by ∫ t M dt, where t runs from 0 at the neighbour's centre to 1 at
    /// this one. That covers half of each of two elements, in which M is the quadratic Bézier curve of `sides`
    /// and `controls`. Integrated, its five values have the weights (1, 6, 56, 26, 7) / 192.
    #[inline(always)]
    fn slopes(&self, element: usize, m: &Five) -> [Lanes; 2] {
        let (w, c, stations) = (five(self.heights, element), five(self.couples, element), self.strip.around(element));
        let (mut sides, mut controls) = ([Lanes::ZERO; 4], [Lanes::ZERO; 4]);
        for k in 0..4 {
            let couples = c[k + 1] * stations[k + 1].share - c[k] * stations[k].share;
            sides[k] = (m[k] + m[k + 1] + couples) * stations[k].link * 0.5;
            controls[k] = m[k] + c[k] * stations[k].end;
        }
        let behind = sides[0] + controls[1] * 6.0 + sides[1] * 56.0 + controls[2] * 26.0 + sides[2] * 7.0;
        let ahead = sides[3] + controls[3] * 6.0 + sides[2] * 56.0 + controls[2] * 26.0 + sides[1] * 7.0;
        [w[2] - w[1] + behind * (1.0 / 192.0), w[3] - w[2] - ahead * (1.0 / 192.0)]
    }
}

/// The difference of the two [`slopes`](Beams::slopes) with no moments, away from the ends of runs. The
/// weights here and below are theirs, multiplied out; `docs/mathematics.md` has the table.
#[inline(always)]
fn plain_kink(w: &Five, c: &Five) -> Lanes {
    ((w[3] - w[2]) - (w[2] - w[1])) - ((c[4] - c[0]) + (c[3] - c[1]) * 62.0) * (1.0 / 768.0)
}

/// Their mean there.
#[inline(always)]
fn plain_slope(w: &Five, c: &Five, m: &Five) -> Lanes {
    let bent = (m[3] - m[1]) * 124.0 + (m[4] - m[0]) * 2.0;
    let turned = (c[3] + c[1]) * 48.0 - c[2] * 98.0 + (c[4] + c[0]);
    (w[3] - w[1]) * 0.5 - (bent + turned) * (1.0 / 1536.0)
}

#[inline(always)]
fn five(line: &[Lanes], element: usize) -> &Five {
    line[element..].first_chunk().expect("lines are padded")
}
