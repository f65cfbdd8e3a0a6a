//! The options that say what the numbers in points and rasters mean.

use crate::{Error, Result, System};

/// What the inputs' numbers mean, where their files do not say or say wrongly.
#[derive(Clone, Debug, Default, clap::Args)]
#[non_exhaustive]
pub struct Meaning {
    /// A height that means none; repeat it for more
    #[arg(long, value_name = "Z", help_heading = "Reading points")]
    pub nodata: Vec<f64>,
    /// The coordinate system, as EPSG:32630, EPSG:26910+6360, well-known text or PROJ terms, or none; a geographic one makes distances true to the ground
    /// [default: the input's]
    #[arg(long, value_name = "CODE", help_heading = "Reading points")]
    pub crs: Option<System>,
    /// The heights' unit, such as m, ft or ftUS, where a file gives none; slopes, curvatures, volumes and models heed it
    #[arg(long, value_name = "UNIT", help_heading = "Reading points")]
    pub z_unit: Option<String>,
}

impl Meaning {
    /// Refuses a unit that is no name.
    pub(crate) fn check(&self) -> Result {
        if self.z_unit.as_ref().is_some_and(|unit| !unit.contains(char::is_alphabetic) && unit != "%") {
            return Err(Error::usage("--z-unit needs the name of a unit, such as m, ft or ftUS"));
        }
        Ok(())
    }
}
