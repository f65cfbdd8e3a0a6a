//! A rectangle on the map.

use std::fmt;

use super::point::Point;

/// A rectangle with its sides along the axes: x grows to the east, y to the north.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Region {
    /// The least x.
    pub west: f64,
    /// The greatest x.
    pub east: f64,
    /// The least y.
    pub south: f64,
    /// The greatest y.
    pub north: f64,
}

impl Region {
    /// The rectangle with these sides.
    pub fn new(west: f64, east: f64, south: f64, north: f64) -> Self {
        Self { west, east, south, north }
    }

    /// The smallest rectangle that holds the positions, if there are any.
    pub fn around(positions: impl IntoIterator<Item = [f64; 2]>) -> Option<Self> {
        positions.into_iter().map(|[x, y]| Self::new(x, x, y, y)).reduce(Self::union)
    }

    /// The same for points.
    pub fn of_points(points: &[Point]) -> Option<Self> {
        Self::around(points.iter().map(Point::position))
    }

    /// The smallest rectangle that holds both.
    pub fn union(self, other: Self) -> Self {
        Self::new(
            self.west.min(other.west),
            self.east.max(other.east),
            self.south.min(other.south),
            self.north.max(other.north),
        )
    }

    /// The south-west corner.
    pub fn low(&self) -> [f64; 2] {
        [self.west, self.south]
    }

    /// The north-east corner.
    pub fn high(&self) -> [f64; 2] {
        [self.east, self.north]
    }

    /// The width and the height.
    pub fn extent(&self) -> [f64; 2] {
        [self.east - self.west, self.north - self.south]
    }

    /// The middle.
    pub fn centre(&self) -> [f64; 2] {
        [self.west.midpoint(self.east), self.south.midpoint(self.north)]
    }

    /// The four corners, anticlockwise from the south-west.
    pub fn corners(&self) -> [[f64; 2]; 4] {
        [self.low(), [self.east, self.south], self.high(), [self.west, self.north]]
    }

    /// Whether a position lies inside or on the edge.
    pub fn contains(&self, x: f64, y: f64) -> bool {
        self.west <= x && x <= self.east && self.south <= y && y <= self.north
    }

    /// The stretch of a segment that lies inside, as shares of the way from its start to its end.
    #[doc(hidden)]
    pub fn clip(&self, [start, end]: [[f64; 2]; 2]) -> Option<[f64; 2]> {
        let [mut from, mut to] = [0.0_f64, 1.0];
        for axis in 0..2 {
            let [a, b] = [self.low(), self.high()].map(|side| (side[axis] - start[axis]) / (end[axis] - start[axis]));
            // Along a side, one share is NaN and the other infinite; the segment counts as inside.
            if !(a.is_nan() || b.is_nan()) {
                [from, to] = [from.max(a.min(b)), to.min(a.max(b))];
            }
        }
        (from <= to).then_some([from, to])
    }

    /// The rectangle with each side moved outwards by the margin for its axis.
    pub fn grown(&self, [dx, dy]: [f64; 2]) -> Self {
        Self::new(self.west - dx, self.east + dx, self.south - dy, self.north + dy)
    }
}

/// Writes `west/east/south/north`.
impl fmt::Display for Region {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let side = |t: f64| if t == 0.0 || (1e-6..1e15).contains(&t.abs()) { format!("{t}") } else { format!("{t:e}") };
        f.write_str(&[self.west, self.east, self.south, self.north].map(side).join("/"))
    }
}
