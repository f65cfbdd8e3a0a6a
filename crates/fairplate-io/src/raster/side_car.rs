//! The small files that lie beside a raster and say more about it.

use std::{
    fs,
    path::{Path, PathBuf},
};

use super::Format;
use crate::{Crs, Metadata};

/// What belongs beside a raster that is about to be written, and what lies there already.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct SideCars {
    /// The files to write with it, and their text.
    pub files: Vec<(PathBuf, String)>,
    /// The old files that other programs would wrongly apply to it.
    pub stale: Vec<PathBuf>,
}

impl SideCars {
    /// ESRI's grid keeps its coordinate system in a `.prj`, and Surfer's in GDAL's `.aux.xml`.
    pub fn of(path: &Path, format: Format, metadata: &Metadata) -> Self {
        let (prj, notes) = (path.with_extension("prj"), appended(path, "aux.xml"));
        let old_prj = fs::read_to_string(&prj).ok().and_then(|wkt| Crs::from_wkt(&wkt).ok());
        let mut old = vec![appended(path, "ovr"), appended(path, "msk")];
        let mut files = Vec::new();
        match (format, metadata.crs.as_ref().and_then(|crs| Some((crs, crs.wkt()?)))) {
            (Format::Xyz | Format::Csv, _) => return Self::default(),
            (Format::EsriAscii, Some((crs, _))) if old_prj.is_some_and(|old| old.same_as(crs)) => {}
            // A shapefile of the same name owns the .prj. GDAL prefers the notes to it.
            (Format::EsriAscii, Some((_, wkt))) if !path.with_extension("shp").exists() => {
                files.push((prj, wkt.lines().map(str::trim).collect()));
            }
            (Format::EsriAscii | Format::SurferAscii | Format::Surfer6 | Format::Surfer7, Some((_, wkt))) => {
                files.push((notes.clone(), format!("<PAMDataset>\n  <SRS>{}</SRS>\n</PAMDataset>\n", escape(wkt))));
            }
            (Format::EsriAscii, None) => old.push(prj),
            _ => {}
        }
        let misleads = |text: String| MEANINGFUL.iter().any(|name| element(&text, name, "").is_some());
        if files.iter().all(|(file, _)| *file != notes) && fs::read_to_string(&notes).is_ok_and(misleads) {
            old.push(notes);
        }
        Self { files, stale: old.into_iter().filter(|file| file.exists()).collect() }
    }
}

/// The elements of GDAL's notes that change what a raster means.
const MEANINGFUL: [&str; 5] = ["SRS", "GeoTransform", "NoDataValue", "Scale", "Offset"];

/// `map.tif` and `ovr` give `map.tif.ovr`.
pub(super) fn appended(path: &Path, extension: &str) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(format!(".{extension}"));
    name.into()
}

const ENTITIES: [(&str, &str); 4] = [("&", "&amp;"), ("<", "&lt;"), (">", "&gt;"), ("\"", "&quot;")];

/// Text that stays text in XML.
pub(super) fn escape(text: &str) -> String {
    let text = text.replace(char::is_control, " ");
    ENTITIES.iter().fold(text, |text, (plain, entity)| text.replace(plain, entity))
}

/// The text of the first element of this name whose attributes hold `marker`. GDAL's XML is flat enough for that.
pub(super) fn element(xml: &str, name: &str, marker: &str) -> Option<String> {
    let text = xml.split('<').find_map(|piece| {
        let (attributes, text) = piece.strip_prefix(name)?.split_once('>')?;
        (attributes.chars().next().is_none_or(char::is_whitespace) && attributes.contains(marker)).then_some(text)
    })?;
    Some(ENTITIES.iter().rev().fold(text.trim().to_owned(), |text, (plain, entity)| text.replace(entity, plain)))
}
