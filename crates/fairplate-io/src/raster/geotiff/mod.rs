//! GeoTIFF, with GDAL's tags for nodata, scale and units.

mod band;
mod read;
mod write;

pub(super) use read::read;
use tiff_core::SampleFormat;
pub(super) use write::write;

use super::DataType;

const PIXEL_SCALE_TAG: u16 = 33550;
const TIE_POINT_TAG: u16 = 33922;
const TRANSFORMATION_TAG: u16 = 34264;
const GDAL_METADATA_TAG: u16 = 42112;
const GDAL_NODATA_TAG: u16 = 42113;

/// The item of GDAL's metadata from which GMT learns whether values belong to cells or nodes.
const REGISTRATION_ITEM: &str = "AREA_OR_POINT";

/// TIFF's name for a type: its kind, and its bits.
fn sample_type(data_type: DataType) -> (SampleFormat, u16) {
    let kind = match data_type.limits() {
        _ if !data_type.is_integer() => SampleFormat::Float,
        [0.0, _] => SampleFormat::Uint,
        _ => SampleFormat::Int,
    };
    (kind, 8 * data_type.bytes() as u16)
}
