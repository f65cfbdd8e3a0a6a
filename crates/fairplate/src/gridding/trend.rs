//! The best plane through the data of each piece, which the solve leaves out.

use super::{means::Mean, plan::Plan};

/// Data that spread less than this, in cells, can't be trusted to fix a tilt.
const LEAST_SPREAD: f64 = 0.05;

#[derive(Clone, Copy, Debug, Default)]
pub struct Trend {
    /// The data's centre, in the mesh's parameters.
    pub centre: [f64; 2],
    height: f64,
    pub gradient: [f64; 2],
    /// The directions in which the data fix no tilt, as the matrix that projects a gradient on them.
    pub slack: [f64; 3],
    /// In how many directions they do fix one.
    pub rank: usize,
    pub count: usize,
}

impl Trend {
    /// The best plane, from the sums of the means' [`terms`] about `first`.
    pub fn new(first: [f64; 3], sums: [f64; 9], spacing: [f64; 2]) -> Self {
        let [_, x, y, z, xx, xy, yy, xz, yz] = sums.map(|sum| sum / sums[0]);
        let [xx, xy, yy, xz, yz] = [xx - x * x, xy - x * y, yy - y * y, xz - x * z, yz - y * z];
        let centre = [first[0] + x / spacing[0], first[1] + y / spacing[1]];
        let mut trend = Trend { centre, height: first[2] + z, count: sums[0] as usize, ..Trend::default() };
        let (sin, cos) = ((2.0 * xy).atan2(xx - yy) / 2.0).sin_cos();
        for [a, b] in [[cos, sin], [-sin, cos]] {
            let variance = a * a * xx + 2.0 * a * b * xy + b * b * yy;
            if variance > LEAST_SPREAD * LEAST_SPREAD {
                let slope = (a * xz + b * yz) / variance;
                trend.gradient =
                    [trend.gradient[0] + slope * a * spacing[0], trend.gradient[1] + slope * b * spacing[1]];
                trend.rank += 1;
            } else {
                let [a, b] = [a / spacing[0], b / spacing[1]];
                trend.slack = [trend.slack[0] + a * a, trend.slack[1] + a * b, trend.slack[2] + b * b];
            }
        }
        trend
    }

    #[inline]
    pub fn at(&self, [u, v]: [f64; 2]) -> f64 {
        self.height + (self.gradient[0] * (u - self.centre[0]) + self.gradient[1] * (v - self.centre[1]))
    }
}

/// The trend of each piece. `spacing` is the sides of a cell.
pub fn trends<'a>(means: impl Iterator<Item = &'a Mean>, plan: &Plan, spacing: [f64; 2]) -> Vec<Trend> {
    // Sums about each piece's first mean keep their digits, and a level piece stays exactly level.
    let mut pieces: Vec<Option<([f64; 3], [f64; 9])>> = vec![None; plan.pieces];
    for mean in means {
        let [u, v] = mean.place();
        let (first, sums) = pieces[plan.piece(mean.node())].get_or_insert(([u, v, mean.z], [0.0; 9]));
        let terms = terms(mean, *first, spacing);
        *sums = std::array::from_fn(|k| sums[k] + terms[k]);
    }
    pieces
        .into_iter()
        .map(|piece| piece.map_or_else(Trend::default, |(first, sums)| Trend::new(first, sums, spacing)))
        .collect()
}

/// What a mean adds to the sums that fix a trend, about a place and a height.
#[inline]
pub fn terms(mean: &Mean, first: [f64; 3], spacing: [f64; 2]) -> [f64; 9] {
    let [u, v] = mean.place();
    let (x, y, z) = ((u - first[0]) * spacing[0], (v - first[1]) * spacing[1], mean.z - first[2]);
    [1.0, x, y, z, x * x, x * y, y * y, x * z, y * z]
}
