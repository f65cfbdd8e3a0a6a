//! The files that fairplate reads and writes: points, lines, rasters, meshes, problems and saved surfaces.

mod binary;
pub mod cad;
mod crs;
mod csv_writer;
mod error;
mod format;
mod metadata;
mod number;
mod parallel;
pub mod points;
pub mod problem;
pub mod raster;
pub mod saved;
mod sibling;
mod source;
mod table;
mod text;
pub mod vector;

pub use crs::{Crs, CrsError, Unit};
pub use error::{Error, Place, Result};
pub use metadata::{Label, Metadata};
pub use table::{Decimal, TableOptions};
// The command shares these. They are no part of the public API.
#[doc(hidden)]
pub use {csv_writer::CsvWriter, number::Number, table::Table};
