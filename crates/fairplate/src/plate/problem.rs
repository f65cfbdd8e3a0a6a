//! What users can ask of a plate.

use super::{Corner, CornerRule, Edge, Mesh, Shape};
use crate::{Monitor, element::Material};

/// A plate with its edge conditions, supports, loads and data. Start from [`Problem::new`] and set
/// fields.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Problem {
    /// The region and its elements.
    pub mesh: Mesh,
    /// Poisson's ratio: above -1, and at most 0.5.
    pub poisson: f64,
    /// The flexural rigidity D.
    pub rigidity: f64,
    /// How the west, east, south and north edges are held.
    pub edges: [Edge; 4],
    /// Places that are held at zero height.
    pub supports: Vec<Support>,
    /// What bends the plate. A positive load raises it.
    pub loads: Vec<Load>,
    /// Places that the surface passes through.
    pub points: Vec<DataPoint>,
    /// Move each of the `points` to its element's centre, as the paper does.
    pub snap: bool,
    /// Hold each of the `points` by a pressure around it instead of a force.
    pub spread: Option<Spread>,
    /// A surface to compare the result with, and to give points their heights.
    pub known: Option<Shape>,
    /// Hears of progress, and may cancel.
    pub monitor: Monitor,
}

impl Problem {
    /// A free and unloaded plate of rigidity 1 and Poisson's ratio 0.
    pub fn new(mesh: Mesh) -> Self {
        Self {
            mesh,
            poisson: 0.0,
            rigidity: 1.0,
            edges: Default::default(),
            supports: Vec::new(),
            loads: Vec::new(),
            points: Vec::new(),
            snap: false,
            spread: None,
            known: None,
            monitor: Monitor::default(),
        }
    }

    pub(super) fn material(&self) -> Material {
        Material { poisson: self.poisson, rigidity: self.rigidity }
    }
}

/// A place that is held at zero height, and is free to turn.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Support {
    /// A corner, by one of the paper's rules.
    Corner(Corner, CornerRule),
    /// Any position. At a corner it is the same as the default rule.
    At([f64; 2]),
}

/// Something that pushes the plate up.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Load {
    /// A force for each unit of area, taken at the elements' centres.
    Pressure(Shape),
    /// A force at one place.
    Force {
        /// Its position.
        at: [f64; 2],
        /// Its size.
        force: f64,
    },
}

/// A place that the surface passes through.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct DataPoint {
    /// Its x and y.
    pub position: [f64; 2],
    /// Its height. If none is given it is the known surface's, after any snapping.
    pub height: Option<f64>,
}

impl DataPoint {
    /// The point at a position.
    pub fn new(position: [f64; 2], height: Option<f64>) -> Self {
        Self { position, height }
    }
}

/// The paper's spreading of a point's load: within a radius, an element at distance d takes a
/// pressure in proportion to 1 / (1 + (d / (ζ l))²), where l is the region's shorter side.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Spread {
    /// The radius. By default it is l / 5 or half the distance to the nearest other point,
    /// whichever is less.
    pub radius: Option<f64>,
    /// ζ, by default 50.
    pub zeta: f64,
}

impl Default for Spread {
    fn default() -> Self {
        Self { radius: None, zeta: 50.0 }
    }
}
