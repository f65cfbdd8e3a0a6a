//! From a file of any format to a [`Raster`].

use std::{io, path::Path};

use fairplate::{Grid, internal::memory_limit};
use rayon::prelude::*;

use super::{
    Format, Storage, classes::look_like_classes, esri, geotiff, netcdf, placement::Placement, side_car, surfer,
};
use crate::{
    Error, Label, Metadata, Result,
    bytes::{part::file_and_variable, text},
    detect::{self, raster::recognise},
    gdal::{self, ByGdal, Conversion},
};

/// A grid as it was read from a file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Raster {
    /// The values, with any scale and offset applied.
    pub grid: Grid,
    /// What they and the coordinates are.
    pub metadata: Metadata,
    /// How the file stored them.
    pub storage: Storage,
    /// What kind of file it was.
    pub format: Format,
    /// What was assumed or left out.
    pub warnings: Vec<String>,
}

impl Raster {
    /// Empties the cells that hold this number, as if the file had named it as its mark.
    pub fn mark_as_empty(&mut self, mark: f64) {
        let Some(held) = self.storage.data_type.holding(mark) else { return };
        let plain = Storage { nodata: None, ..self.storage.clone() };
        let marking = Storage { nodata: Some(held), ..plain.clone() };
        let marked =
            self.grid.values_mut().par_iter_mut().filter(|value| marking.value(plain.stored(**value)).is_nan());
        marked.for_each(|value| *value = f64::NAN);
        self.storage.nodata = self.storage.nodata.or(Some(held));
    }
}

/// What a format's reader finds, before the files beside it have their say.
pub(super) struct Contents {
    pub size: [usize; 2],
    pub placement: Placement,
    /// The stored numbers, in the order of the placement.
    pub numbers: Vec<f64>,
    pub storage: Storage,
    pub metadata: Metadata,
    pub warnings: Vec<String>,
    /// Whether the file gives colours or names to its numbers, which shows them to be classes.
    pub has_legend: bool,
}

impl Contents {
    pub fn new(size: [usize; 2], placement: Placement, numbers: Vec<f64>, storage: Storage) -> Self {
        Self {
            size,
            placement,
            numbers,
            storage,
            metadata: Metadata::default(),
            warnings: Vec::new(),
            has_legend: false,
        }
    }
}

/// Reads a raster, whose format is told by its content. As in GMT, `file.nc?name` picks a netCDF variable.
pub fn read(name: &Path) -> Result<Raster> {
    let (path, variable) = file_and_variable(name);
    let fail = |cause: io::Error| Error::io(path, &cause);
    if let Some(format) = gdal::recognise(path).filter(|format| format.is_raster && variable.is_none()) {
        return by_gdal(path, format);
    }
    let format = format_of(path)?;
    let mut contents = match format {
        Format::NetCdf => netcdf::read(path, variable).map_err(fail),
        _ if variable.is_some() => Err(Error::new(path, "only netCDF has variables; leave out the `?` and the name")),
        Format::GeoTiff => geotiff::read(path).map_err(fail),
        Format::EsriAscii => esri::read(path),
        Format::SurferAscii => surfer::read_text(path),
        _ => surfer::read_binary(text::open_file(path)?, format).map_err(fail),
    }?;
    side_car::apply(path, format, &mut contents).map_err(fail)?;
    finish(contents, path, format)
}

/// Reads one of the rare formats, as the GeoTIFF that GDAL makes of it.
fn by_gdal(path: &Path, format: ByGdal) -> Result<Raster> {
    let (conversion, fail) = (Conversion::new(path, format)?, |cause| Error::io(path, &cause));
    cell_count(conversion.size()?).map_err(fail)?;
    let converted = conversion.convert()?;
    let mut contents = geotiff::read(&converted.path).map_err(fail)?;
    side_car::apply(&converted.path, Format::GeoTiff, &mut contents).map_err(fail)?;
    finish(contents, path, Format::GeoTiff)
}

/// Whether a file's content is that of a raster. A pipe is not looked into, since it can be read only once.
#[doc(hidden)]
pub fn is_raster(name: &Path) -> bool {
    let (path, _) = file_and_variable(name);
    path.is_file() && (gdal::recognise(path).is_some_and(|format| format.is_raster) || format_of(path).is_ok())
}

fn format_of(path: &Path) -> Result<Format> {
    const HEAD: u64 = 1024;
    let fail = |cause: io::Error| Error::io(path, &cause);
    let mut file = text::open_file(path)?;
    if !path.is_file() {
        return Err(Error::new(path, "a raster can't be read from a pipe; save it to a file first"));
    }
    let head = text::read_up_to(&mut file, HEAD).map_err(fail)?;
    if let Some(format) = recognise(&head) {
        return Ok(format);
    }
    let text = text::read_up_to(&mut text::open(path)?, detect::HEAD).map_err(fail)?;
    let message = match recognise(&text) {
        Some(format @ (Format::EsriAscii | Format::SurferAscii)) => return Ok(format),
        Some(format) => &format!("this is a gzipped {format} file; unpack it first"),
        None if head.starts_with(detect::vector::SQLITE_MAGIC) => {
            "this is a GeoPackage; grid its points with `fairplate grid`, or convert its raster with `gdal_translate FILE grid.tif`"
        }
        None if head.is_empty() => "the file is empty",
        None if detect::is_saved_surface(&head) => {
            "this is a saved surface, not a raster; `fairplate sample` makes one of it"
        }
        None => &match detect::foreign::recognise(&text) {
            Some(foreign) => format!("this is {foreign}"),
            None => {
                "this is not a GeoTIFF, netCDF, ESRI ASCII or Surfer grid; if it holds points, use `fairplate grid`"
                    .to_owned()
            }
        },
    };
    Err(Error::new(path, message))
}

fn finish(contents: Contents, path: &Path, format: Format) -> Result<Raster> {
    let Contents { size, placement, mut numbers, mut storage, mut metadata, mut warnings, has_legend } = contents;
    let misplaced = |_| Error::new(path, "the grid's position or cell size makes no sense; export it again");
    let lattice = placement.lattice(size).map_err(misplaced)?;
    if !(storage.scale.is_normal() && storage.offset.is_finite()) {
        return Err(Error::new(path, "the values' scale or offset makes no sense; export the grid again"));
    }
    storage.nodata = storage.nodata.and_then(|mark| storage.data_type.holding(mark));
    storage.empty_halved_marks(&mut numbers);
    numbers.par_chunks_mut(1 << 16).for_each(|batch| storage.decode(batch));
    placement.reorder(&mut numbers, size[0]);
    if format == Format::GeoTiff {
        storage.placement = Some(placement);
    }
    if let Some(crs) = metadata.crs.take_if(|crs| !crs.is_known()) {
        warnings.push(format!("the coordinate system is left out, because fairplate can't read it: {crs}"));
    }
    let [_, latitude] = lattice.region().centre();
    if let Some(crs) = metadata.crs.as_ref().filter(|crs| crs.is_geographic() && latitude.abs() > 90.0) {
        warnings
            .push(format!("it says that it is in {crs}, but {latitude} is no latitude; check its system and its axes"));
    }
    metadata.take_height_unit_from_crs();
    let grid = Grid::new(lattice, numbers);
    if has_legend || look_like_classes(&grid, &storage) {
        let (reason, loss) = match has_legend {
            true => ("are classes, with a colour table or a legend", ", and the table is not kept"),
            false => ("look like classes", ""),
        };
        warnings.push(format!(
            "the cells {reason}; a surface between classes means nothing{loss}, so fill them by the nearest neighbour instead"
        ));
    }
    if placement == Placement::NOWHERE && matches!(format, Format::GeoTiff | Format::NetCdf) && metadata.crs.is_none() {
        warnings.push("the file does not say where it lies, so columns and rows stand for x and y".to_owned());
    }
    if metadata.is_geographic() && metadata.x == Label::new("x") {
        (metadata.x, metadata.y) = (Label::new("longitude"), Label::new("latitude"));
    }
    let warnings = warnings.iter().map(|warning| format!("{}: {warning}", path.display())).collect();
    Ok(Raster { grid, metadata, storage, format, warnings })
}

/// The number of cells, if there are any and they fit in memory.
pub(super) fn cell_count([columns, rows]: [usize; 2]) -> io::Result<usize> {
    /// Where the system does not tell how much memory there is.
    const ASSUMED_BYTES: u64 = 1 << 36;
    // Half of the memory is left for the work.
    let limit = memory_limit().unwrap_or(ASSUMED_BYTES) / 2 / size_of::<f64>() as u64;
    let fault = match columns.checked_mul(rows) {
        Some(0) => "which is none; export it again".to_owned(),
        Some(count) if count as u64 <= limit => return Ok(count),
        _ => format!("and the limit with this much memory is {limit:.1e}; if that size is right, cut it into tiles"),
    };
    Err(io::Error::other(format!("the file claims {columns} x {rows} cells, {fault}")))
}
