//! Beams with free ends, bent to given heights under given couples.
//!
//! Along a beam w'' = M, M' = Q - couple and Q' = load, with each element's couple and load spread
//! evenly over it. So M is a quadratic in each element, which its values at the two sides and a
//! control value between them describe. The unknowns m are M's coefficients as a quadratic B-spline,
//! apart from what the couples add; they are zero in the two elements at the ends of a run.
//!
//! Heights enter only as their differences, the rises, and loads leave only as differences, so that rounding never
//! holds a plane or unbalances the plate.

use super::runs::{BEAM_ROW, Strip};
use crate::numerics::lanes::Lanes;

/// How many zeros each line has before its first element, and at least after its last.
pub const PAD: usize = 2;

/// A strip of beams.
pub struct Beams<'a, L> {
    pub strip: Strip<'a, L>,
    /// From each element's centre to the next one's.
    pub rises: &'a [L],
    pub couples: &'a [L],
}

/// Something in an element, and in two on each side of it.
type Five<L> = [L; 5];

impl<L: Lanes> Beams<'_, L> {
    /// Finds the moments that leave no kink at any element's centre.
    #[inline(always)]
    pub fn bend(&self, moments: &mut [L]) {
        let (far, moments) = (BEAM_ROW[2], &mut moments[PAD..][..self.strip.length()]);
        let (mut last, mut before) = (L::ZERO, L::ZERO);
        for (element, moment) in moments.iter_mut().enumerate() {
            let (station, r, c) = (self.strip.at(element), five(self.rises, element), five(self.couples, element));
            let kink = if self.strip.is_plain(element) {
                plain_kink(r, c)
            } else {
                let [behind, ahead] = self.slopes(element, &[L::ZERO; 5]);
                ahead - behind
            };
            *moment = (kink - before.times(far)) * station.pivot - last * station.lower;
            (last, before) = (*moment, last);
        }
        (last, before) = (L::ZERO, L::ZERO);
        for (element, moment) in moments.iter_mut().enumerate().rev() {
            let station = self.strip.at(element);
            *moment = *moment - before * station.pivot.times(far) - last * station.upper;
            (last, before) = (*moment, last);
        }
    }

    /// Moves the slope at each element's centre a share of the way to that of the bent beams, or else replaces it.
    #[inline(always)]
    pub fn turn(&self, moments: &[L], share: Option<f64>, slopes: &mut [L]) {
        for (element, slope) in slopes[..self.strip.length()].iter_mut().enumerate() {
            let bent = if self.strip.is_plain(element) {
                plain_slope(five(self.rises, element), five(self.couples, element), five(moments, element))
            } else {
                let ([behind, ahead], link) =
                    (self.slopes(element, five(moments, element)), self.strip.at(element).link);
                (behind - behind * link) + ahead * link
            };
            *slope = match share {
                Some(share) => *slope + (bent - *slope).times(share),
                None => bent,
            };
        }
    }

    /// The loads that hold the bent beams, which have this stiffness and are under this tension.
    #[inline(always)]
    pub fn find_loads(&self, moments: &[L], stiffness: f64, tension: f64, loads: &mut [L]) {
        let mut behind = L::ZERO;
        for (element, load) in loads[..self.strip.length()].iter_mut().enumerate() {
            let (r, c, m) = (five(self.rises, element), five(self.couples, element), five(moments, element));
            let (here, next) = (self.strip.at(element), self.strip.at(element + 1));
            let shear = m[3] - m[2] + (c[2] * here.share + c[3] * next.share);
            let ahead = (shear.times(stiffness) - r[2].times(tension)) * here.link;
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
    fn slopes(&self, element: usize, m: &Five<L>) -> [L; 2] {
        let (r, c, stations) = (five(self.rises, element), five(self.couples, element), self.strip.around(element));
        let (mut sides, mut controls) = ([L::ZERO; 4], [L::ZERO; 4]);
        for k in 0..4 {
            let couples = c[k + 1] * stations[k + 1].share - c[k] * stations[k].share;
            sides[k] = ((m[k] + m[k + 1] + couples) * stations[k].link).times(0.5);
            controls[k] = m[k] + c[k] * stations[k].end;
        }
        let own = controls[2].times(26.0);
        let behind = sides[0] + controls[1].times(6.0) + sides[1].times(56.0) + own + sides[2].times(7.0);
        let ahead = sides[3] + controls[3].times(6.0) + sides[2].times(56.0) + own + sides[1].times(7.0);
        [r[1] + behind.times(1.0 / 192.0), r[2] - ahead.times(1.0 / 192.0)]
    }
}

/// The difference of the two [`slopes`](Beams::slopes) with no moments, away from the ends of runs. The
/// weights here and below are theirs, multiplied out; `docs/mathematics.md` has the table.
#[inline(always)]
fn plain_kink<L: Lanes>(r: &Five<L>, c: &Five<L>) -> L {
    (r[2] - r[1]) - ((c[4] - c[0]) + (c[3] - c[1]).times(62.0)).times(1.0 / 768.0)
}

/// Their mean there.
#[inline(always)]
fn plain_slope<L: Lanes>(r: &Five<L>, c: &Five<L>, m: &Five<L>) -> L {
    let bent = (m[3] - m[1]).times(124.0) + (m[4] - m[0]).times(2.0);
    let turned = (c[3] + c[1]).times(48.0) - c[2].times(98.0) + (c[4] + c[0]);
    (r[1] + r[2]).times(0.5) - (bent + turned).times(1.0 / 1536.0)
}

#[inline(always)]
fn five<L>(line: &[L], element: usize) -> &Five<L> {
    line[element..].first_chunk().expect("lines are padded")
}
