//! The least-squares plane through the data of each piece, which the solve leaves out.

use std::ops::AddAssign;

use super::block_means::BlockMean;
use crate::{gridding::space::domain::Domain, numerics::symmetric::Symmetric};

/// Data whose standard deviation in some direction is less than this, in cells, fix no tilt that way. Tuned: with
/// less, rounding across a straight track tilts the plate; with more, a narrow strip loses its real tilt.
const LEAST_SPREAD: f64 = 0.05;

/// The place, in the mesh's parameters, and the height about which moments are taken.
#[derive(Clone, Copy)]
pub struct Origin {
    pub place: [f64; 2],
    pub height: f64,
}

/// Sums over some block means, about an origin, of what each field names. Tiles exchange them as arrays.
#[derive(Clone, Copy, Default, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub struct TrendSums {
    count: f64,
    x: f64,
    y: f64,
    z: f64,
    xx: f64,
    xy: f64,
    yy: f64,
    xz: f64,
    yz: f64,
}

impl TrendSums {
    /// Those of one mean. `spacing` is the sides of a cell.
    #[inline]
    pub fn of(mean: &BlockMean, origin: Origin, spacing: [f64; 2]) -> Self {
        Self::at(mean.place(), mean.z, origin, spacing)
    }

    /// Those of one height, at a place in the mesh's parameters.
    #[inline]
    pub fn at(place: [f64; 2], height: f64, origin: Origin, spacing: [f64; 2]) -> Self {
        let [x, y] = [0, 1].map(|axis| (place[axis] - origin.place[axis]) * spacing[axis]);
        let z = height - origin.height;
        Self { count: 1.0, x, y, z, xx: x * x, xy: x * y, yy: y * y, xz: x * z, yz: y * z }
    }

    pub fn from_array(sums: [f64; 9]) -> Self {
        bytemuck::cast(sums)
    }

    pub fn to_array(self) -> [f64; 9] {
        bytemuck::cast(self)
    }
}

impl AddAssign for TrendSums {
    #[inline]
    fn add_assign(&mut self, other: Self) {
        let (own, other) = (self.to_array(), other.to_array());
        *self = Self::from_array(std::array::from_fn(|k| own[k] + other[k]));
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Trend {
    /// The data's centre, in the mesh's parameters.
    pub centre: [f64; 2],
    height: f64,
    pub gradient: [f64; 2],
    /// The directions in which the data fix no tilt, as the matrix that projects a gradient on them.
    pub slack: Symmetric,
    /// In how many directions they do fix one.
    pub rank: usize,
    pub count: usize,
}

impl Trend {
    /// The plane that is fitted along each of the data's principal axes in turn.
    pub fn new(origin: Origin, sums: TrendSums, spacing: [f64; 2]) -> Self {
        let mean = TrendSums::from_array(sums.to_array().map(|sum| sum / sums.count));
        let TrendSums { x, y, z, .. } = mean;
        // The covariances.
        let (xx, xy, yy) = (mean.xx - x * x, mean.xy - x * y, mean.yy - y * y);
        let (xz, yz) = (mean.xz - x * z, mean.yz - y * z);

        let centre = [origin.place[0] + x / spacing[0], origin.place[1] + y / spacing[1]];
        let mut trend = Trend { centre, height: origin.height + z, count: sums.count as usize, ..Trend::default() };
        let (sin, cos) = ((2.0 * xy).atan2(xx - yy) / 2.0).sin_cos();
        for [a, b] in [[cos, sin], [-sin, cos]] {
            let variance = a * a * xx + 2.0 * a * b * xy + b * b * yy;
            if variance > LEAST_SPREAD * LEAST_SPREAD {
                let slope = (a * xz + b * yz) / variance;
                trend.gradient[0] += slope * a * spacing[0];
                trend.gradient[1] += slope * b * spacing[1];
                trend.rank += 1;
            } else {
                trend.slack.add(1.0, Symmetric::outer([a / spacing[0], b / spacing[1]]));
            }
        }
        trend
    }

    /// Takes the plane of another fit to the same data, unless that fixes less of the tilt.
    pub fn take_plane_of(&mut self, other: Self) {
        if other.rank == self.rank {
            (self.centre, self.height, self.gradient) = (other.centre, other.height, other.gradient);
        }
    }

    #[inline]
    pub fn at(&self, [u, v]: [f64; 2]) -> f64 {
        self.height + (self.gradient[0] * (u - self.centre[0]) + self.gradient[1] * (v - self.centre[1]))
    }
}

/// The trend of each piece. `spacing` is the sides of a cell.
pub fn fit_trends<'a>(means: impl Iterator<Item = &'a BlockMean>, domain: &Domain, spacing: [f64; 2]) -> Vec<Trend> {
    // Sums about each piece's first mean keep their digits, and a level piece stays exactly level.
    let mut pieces: Vec<Option<(Origin, TrendSums)>> = vec![None; domain.pieces];
    for mean in means {
        let here = Origin { place: mean.place(), height: mean.z };
        let (origin, sums) = pieces[domain.piece(mean.node())].get_or_insert((here, TrendSums::default()));
        *sums += TrendSums::of(mean, *origin, spacing);
    }
    let trend = |(origin, sums)| Trend::new(origin, sums, spacing);
    pieces.into_iter().map(|piece| piece.map_or_else(Trend::default, trend)).collect()
}
