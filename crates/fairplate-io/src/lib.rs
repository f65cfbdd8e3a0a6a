//! The files that fairplate reads and writes: points, lines, rasters, meshes, problems and saved surfaces.

mod crs;
mod metadata;

pub use crs::Crs;
pub use metadata::{Label, Metadata};
