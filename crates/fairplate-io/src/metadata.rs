//! What the numbers in a file mean.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::Crs;

/// A quantity's name and unit, as the user's file gave them.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Label {
    /// Such as `depth`.
    pub name: String,
    /// Such as `m`.
    pub unit: Option<String>,
}

impl Label {
    /// A name with no unit.
    pub fn new(name: impl Into<String>) -> Self {
        Self { name: name.into(), unit: None }
    }

    /// The same name with another unit, or with none.
    pub fn with_unit(self, unit: Option<String>) -> Self {
        Self { unit, ..self }
    }
}

/// Writes `depth (m)`.
impl fmt::Display for Label {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.unit {
            Some(unit) => write!(f, "{} ({unit})", self.name),
            None => f.write_str(&self.name),
        }
    }
}

/// What travels with points, grids and surfaces from one file to the next.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Metadata {
    /// The coordinate system, if it is known.
    pub crs: Option<Crs>,
    /// What x is.
    pub x: Label,
    /// What y is.
    pub y: Label,
    /// What the values are.
    pub z: Label,
}

impl Metadata {
    /// Whether x and y are longitudes and latitudes.
    pub fn is_geographic(&self) -> bool {
        self.crs.as_ref().is_some_and(Crs::is_geographic)
    }
}

impl Default for Metadata {
    fn default() -> Self {
        Self { crs: None, x: Label::new("x"), y: Label::new("y"), z: Label::new("z") }
    }
}
