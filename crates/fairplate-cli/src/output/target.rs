//! An output's name, and the format that it asks for.

use std::path::{Path, PathBuf};

use fairplate_io::raster;

use crate::{Error, Result};

/// The extensions, for messages.
const EXTENSIONS: &str = ".tif, .nc, .asc, .grd, .xyz, .csv, .fpl";

/// A kind of output.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Format {
    Raster(raster::Format),
    Surface,
}

impl Format {
    fn of(path: &Path) -> Option<Self> {
        let extension = path.extension()?.to_str()?.to_ascii_lowercase();
        match &*extension {
            "fpl" => Some(Self::Surface),
            other => raster::Format::from_extension(other).map(Self::Raster),
        }
    }

    /// Whether it is made from values on nodes, and not from the spline itself.
    pub fn uses_nodes(self) -> bool {
        self != Self::Surface
    }

    /// Whether it holds what `--field` chooses, and not always the height.
    pub fn shows_field(self) -> bool {
        matches!(self, Self::Raster(_))
    }
}

/// A file to write.
#[derive(Clone, Debug)]
pub(crate) struct Target {
    pub path: PathBuf,
    pub format: Format,
}

impl Target {
    /// The output of `-o`.
    pub fn by_extension(path: &Path) -> Result<Self> {
        let unknown =
            || Error::usage(format!("can't tell the format of {}; end it in one of {EXTENSIONS}", path.display()));
        Ok(Self { path: path.to_owned(), format: Format::of(path).ok_or_else(unknown)? })
    }

    /// The output of `-G`, which as in GMT is netCDF unless its name asks for something else.
    pub fn as_in_gmt(path: &Path) -> Result<Self> {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let (path, format) = match name.find(['=', '?']).map(|at| name.split_at(at)) {
            None => {
                (path.to_owned(), Format::of(path).filter(|&format| format != Format::Raster(raster::Format::Surfer7)))
            }
            Some((name, "=nf" | "?z")) => (path.with_file_name(name), None),
            Some((name, "=sf")) => (path.with_file_name(name), Some(Format::Raster(raster::Format::Surfer6))),
            Some((name, "=sd")) => (path.with_file_name(name), Some(Format::Raster(raster::Format::Surfer7))),
            Some((name, "=ef")) => (path.with_file_name(name), Some(Format::Raster(raster::Format::EsriAscii))),
            Some((name, "=gd:GTiff")) => (path.with_file_name(name), Some(Format::Raster(raster::Format::GeoTiff))),
            Some((_, suffix)) => {
                let advice = format!("leave it off for netCDF, or use -o with one of {EXTENSIONS}");
                return Err(Error::usage(format!("GMT's `{suffix}` after -G is not supported; {advice}")));
            }
        };
        Ok(Self { path, format: format.unwrap_or(Format::Raster(raster::Format::NetCdf)) })
    }
}
