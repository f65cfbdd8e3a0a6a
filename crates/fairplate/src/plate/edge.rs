//! The region's edges and corners, and the ways to hold them.

use std::{fmt, sync::Arc};

use super::{Shape, State};

/// One of the four edges.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "each name says it")]
pub enum Side {
    West,
    East,
    South,
    North,
}

impl Side {
    /// All four, in the order of every array that has an entry for each.
    pub const ALL: [Self; 4] = [Self::West, Self::East, Self::South, Self::North];

    /// Its name in lower case.
    pub fn name(self) -> &'static str {
        ["west", "east", "south", "north"][self as usize]
    }

    pub(super) fn new(axis: usize, end: usize) -> Self {
        Self::ALL[2 * axis + end]
    }

    /// The axis that crosses it.
    pub(super) fn axis(self) -> usize {
        self as usize / 2
    }

    /// 0 at the start of that axis, and 1 at its end.
    pub(super) fn end(self) -> usize {
        self as usize % 2
    }

    /// The direction out of the plate along that axis.
    pub(super) fn outwards(self) -> f64 {
        [-1.0, 1.0][self.end()]
    }
}

/// One of the four corners.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "each name says it")]
pub enum Corner {
    SouthWest,
    SouthEast,
    NorthWest,
    NorthEast,
}

impl Corner {
    /// All four.
    pub const ALL: [Self; 4] = [Self::SouthWest, Self::SouthEast, Self::NorthWest, Self::NorthEast];

    /// Its name, such as `south-west`.
    pub fn name(self) -> &'static str {
        ["south-west", "south-east", "north-west", "north-east"][self as usize]
    }

    /// The corner at one end of an edge.
    pub(super) fn of(side: Side, end: usize) -> Self {
        Self::ALL[(side.end() << side.axis()) + (end << (1 - side.axis()))]
    }

    /// The edges that meet in it: west or east, then south or north.
    pub(super) fn sides(self) -> [Side; 2] {
        [Side::new(0, self as usize % 2), Side::new(1, self as usize / 2)]
    }
}

/// The paper's ways to stand a corner on a support. Each replaces the conditions on the two outer
/// sides of the corner's element.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum CornerRule {
    /// The middles of those sides are held.
    B,
    /// The tangents of those sides pass through the support.
    Ba,
    /// As `Ba`, and the reaction acts at the corner too.
    #[default]
    Bam,
}

/// How an edge is held.
#[derive(Clone, Default)]
#[non_exhaustive]
pub enum Edge {
    /// No force and no moment.
    #[default]
    Free,
    /// Zero height and zero slope.
    Clamped,
    /// Zero height, and free to turn about itself.
    Hinged,
    /// The height and both slopes of a neighbouring surface.
    Slope(Shape),
    /// The height, the bending moment and the twisting moment of a neighbouring surface.
    Curvature(Shape),
    /// Any three conditions for each element's side.
    Custom(Arc<dyn Fn(Border) -> [Condition; 3] + Send + Sync>),
}

/// An element's side that lies on an edge.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Border {
    /// The edge.
    pub side: Side,
    /// Its place along the edge, from the west or the south.
    pub index: usize,
    /// The position of its middle, where the conditions hold.
    pub middle: [f64; 2],
    /// Its length.
    pub length: f64,
}

/// A linear equation for the end of a section: the sum of coefficient times quantity is `value`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Condition {
    /// The coefficient of each quantity.
    pub coefficients: State,
    /// The right-hand side.
    pub value: f64,
}

const NONE: State = State { w: 0.0, theta_n: 0.0, theta_t: 0.0, m_n: 0.0, m_t: 0.0, q: 0.0 };

impl Condition {
    /// `w` has this value.
    pub fn height(value: f64) -> Self {
        Self { coefficients: State { w: 1.0, ..NONE }, value }
    }

    /// `theta_n` has this value.
    pub fn slope(value: f64) -> Self {
        Self { coefficients: State { theta_n: 1.0, ..NONE }, value }
    }

    /// `theta_t` has this value.
    pub fn cross_slope(value: f64) -> Self {
        Self { coefficients: State { theta_t: 1.0, ..NONE }, value }
    }

    /// `m_n` has this value.
    pub fn bending(value: f64) -> Self {
        Self { coefficients: State { m_n: 1.0, ..NONE }, value }
    }

    /// `m_t` has this value.
    pub fn twisting(value: f64) -> Self {
        Self { coefficients: State { m_t: 1.0, ..NONE }, value }
    }

    /// `q` has this value.
    pub fn shear(value: f64) -> Self {
        Self { coefficients: State { q: 1.0, ..NONE }, value }
    }
}

impl CornerRule {
    /// The conditions on a side whose middle lies `lever` before the corner.
    pub(super) fn conditions(self, lever: f64) -> [Condition; 3] {
        let [mut height, mut twisting] = [Condition::height(0.0), Condition::twisting(0.0)];
        if self != Self::B {
            height.coefficients.theta_t = lever;
        }
        if self == Self::Bam {
            twisting.coefficients.q = lever;
        }
        [height, Condition::bending(0.0), twisting]
    }
}

impl fmt::Debug for Edge {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Free => "Free",
            Self::Clamped => "Clamped",
            Self::Hinged => "Hinged",
            Self::Slope(_) => "Slope",
            Self::Curvature(_) => "Curvature",
            Self::Custom(_) => "Custom",
        })
    }
}
