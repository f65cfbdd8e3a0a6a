//! How far each place is from the data, and so how much a picture fades there.

use fairplate::Region;

use crate::{Subject, scale::quantile};

/// The cells along the longer side of the raster of distances.
const CELLS: f64 = 300.0;
/// Nothing fades within this many cells of a point, and fading takes at least that many more.
/// Otherwise the gaps between tracks or contours would look like features of the ground.
const LEAST_REACH: f64 = 7.0;
const LEAST_BLUR: f64 = 16.0;
/// Among points at random, one place in 500 is further from all than three times the median.
const MEDIANS: f64 = 3.0;
/// The gaps in a survey have closed when doubling the distance covers less than this many times the area.
const CLOSED: f64 = 1.25;

/// A number for each place: 0 among the data, and 1 far from them.
pub(crate) struct Fade {
    size: [usize; 2],
    /// Row by row from the south. It is empty if nothing fades.
    cells: Vec<f32>,
}

impl Fade {
    /// A place counts as near the data until it has faded this much.
    pub const NEAR: f32 = 0.5;

    pub fn new(subject: &Subject) -> Self {
        let size = subject.shape().0.map(|side| ((side * CELLS) as usize).max(2));
        let cell = |position| {
            let shares = subject.shares(position);
            [0, 1].map(|axis| (shares[axis] * (size[axis] - 1) as f64).round())
        };
        let mut seeds: Vec<[f64; 2]> = subject.points.iter().map(|point| cell(point.position())).collect();
        for ends in subject.barriers().iter().flat_map(|barriers| &barriers.creases).flat_map(|line| line.windows(2)) {
            let [from, to] = [cell(ends[0]), cell(ends[1])];
            let steps = (to[0] - from[0]).hypot(to[1] - from[1]).clamp(1.0, 4.0 * CELLS) as usize;
            seeds.extend((0..=steps).map(|k| [0, 1].map(|a| from[a] + (to[a] - from[a]) * k as f64 / steps as f64)));
        }
        let (Some(surveyed), Some(_)) = (Region::around(seeds.iter().copied()), subject.data_range) else {
            return Self { size, cells: Vec::new() };
        };
        let distances = distances(&seeds, size);
        let inside = |k: &usize| surveyed.contains((k % size[0]) as f64, (k / size[0]) as f64);
        let mut among: Vec<f64> = (0..distances.len()).filter(inside).map(|k| distances[k]).collect();
        let reach = (MEDIANS * quantile(&mut among, 0.5)).min(closing(&distances)).max(LEAST_REACH);
        let ease = |t: f64| (t * t * (3.0 - 2.0 * t)) as f32;
        Self {
            size,
            cells: distances.iter().map(|far| ease(((far - reach) / reach.max(LEAST_BLUR)).clamp(0.0, 1.0))).collect(),
        }
    }

    /// The fade at a place, given as shares of the region's width and height.
    pub fn at(&self, shares: [f32; 2]) -> f32 {
        if self.cells.is_empty() {
            return 0.0;
        }
        let [(i, s), (j, t)] = [0, 1].map(|axis| {
            let place = shares[axis] * (self.size[axis] - 1) as f32;
            let cell = (place as u32).min(self.size[axis] as u32 - 2);
            (cell as usize, place - cell as f32)
        });
        let [south, north] = [j, j + 1].map(|j| {
            let row = &self.cells[j * self.size[0] + i..];
            row[0] + s * (row[1] - row[0])
        });
        south + t * (north - south)
    }
}

/// The distance from each cell to the nearest seed. In a sweep each way, cells offer theirs to their neighbours.
fn distances(seeds: &[[f64; 2]], [width, height]: [usize; 2]) -> Vec<f64> {
    let mut nearest = vec![[f64::INFINITY; 2]; width * height];
    let mut squares = vec![f64::INFINITY; width * height];
    let mut offer = |nearest: &mut [[f64; 2]], [i, j]: [usize; 2], seed: [f64; 2]| {
        let square = (seed[0] - i as f64).powi(2) + (seed[1] - j as f64).powi(2);
        if square < squares[j * width + i] {
            (squares[j * width + i], nearest[j * width + i]) = (square, seed);
        }
    };
    for &seed in seeds {
        offer(&mut nearest, [(seed[0] as usize).min(width - 1), (seed[1] as usize).min(height - 1)], seed);
    }
    for sign in [1, -1, 1] {
        let order = |count: usize| (0..count).map(move |k| if sign > 0 { k } else { count - 1 - k });
        for (i, j) in order(height).flat_map(|j| order(width).map(move |i| (i, j))) {
            let seed = nearest[j * width + i];
            for [right, up] in [[1, 0], [-1, 1], [0, 1], [1, 1]] {
                let to = [i.wrapping_add_signed(sign * right), j.wrapping_add_signed(sign * up)];
                if to[0] < width && to[1] < height {
                    offer(&mut nearest, to, seed);
                }
            }
        }
    }
    squares.into_iter().map(f64::sqrt).collect()
}

/// The distance at which the gaps within the survey have closed. Unlike the median, it is not
/// swayed by the empty land around a corridor or between two survey areas.
fn closing(distances: &[f64]) -> f64 {
    let covered = |reach: f64| distances.iter().filter(|&&far| far <= reach).count() as f64;
    let mut reaches = std::iter::successors(Some(2.0), |reach| Some(reach * 1.3)).take(20);
    reaches.find(|&reach| covered(2.0 * reach) < CLOSED * covered(reach)).map_or(f64::INFINITY, |reach| 2.0 * reach)
}

#[cfg(test)]
mod tests {
    use fairplate::{Grid, Lattice, Point};

    use super::*;

    /// The fade of `count` evenly scattered points, less those that `keep` turns down.
    fn fade(count: usize, keep: impl Fn(f64, f64) -> bool) -> Fade {
        let scattered =
            (0..count).map(|k| Point::new((k as f64 * 0.754_877).fract(), (k as f64 * 0.569_84).fract(), 0.0));
        let points: Vec<Point> = scattered.filter(|point| keep(point.x, point.y)).collect();
        let grid = Grid::new(Lattice::new(Region::new(0.0, 1.0, 0.0, 1.0), [2, 2]).unwrap(), vec![0.0; 4]);
        Fade::new(&Subject { points: &points, data_range: Some([0.0; 2]), ..Subject::new(&grid) })
    }

    #[test]
    fn an_even_survey_does_not_fade_however_sparse() {
        for count in [12, 100, 10_000] {
            assert!(fade(count, |_, _| true).cells.iter().all(|&fade| fade < 0.2), "{count} points");
        }
    }

    #[test]
    fn the_land_around_a_cluster_and_between_two_areas_fades() {
        let cluster = fade(1000, |x, y| x < 0.2 && y < 0.2);
        assert_eq!([cluster.at([0.1, 0.1]), cluster.at([0.5, 0.5])], [0.0, 1.0]);
        let two = fade(10_000, |x, y| (x < 0.3 && y < 0.3) || (x > 0.7 && y > 0.7));
        assert_eq!([two.at([0.1, 0.1]), two.at([0.9, 0.9]), two.at([0.5, 0.5])], [0.0, 0.0, 1.0]);
    }
}
