//! A scratch folder, and small rasters to put in it.

use std::{
    fs,
    io::Cursor,
    path::{Path, PathBuf},
    process::Command,
};

use fairplate::{Grid, Lattice, Region};
use fairplate_io::{
    Metadata,
    raster::{self, Format, Raster, SideCars, Storage},
};
use tempfile::TempDir;

/// The formats that are read as well as written, and their extensions.
pub const FORMATS: [(Format, &str); 6] = [
    (Format::GeoTiff, "tif"),
    (Format::NetCdf, "nc"),
    (Format::EsriAscii, "asc"),
    (Format::SurferAscii, "grd"),
    (Format::Surfer6, "grd"),
    (Format::Surfer7, "grd"),
];

pub struct Scratch(TempDir);

impl Scratch {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> PathBuf {
        fs::write(self.path(name), contents).unwrap();
        self.path(name)
    }

    /// Writes a raster and its side-cars.
    pub fn save(&self, name: &str, format: Format, grid: &Grid, metadata: &Metadata, storage: &Storage) -> PathBuf {
        for (path, text) in SideCars::of(&self.path(name), format, metadata).files {
            fs::write(path, text).unwrap();
        }
        self.write(name, encoded(format, grid, metadata, storage))
    }

    #[track_caller]
    pub fn raster(&self, name: &str) -> Raster {
        raster::read(&self.path(name)).unwrap()
    }

    /// The message with which a raster is refused.
    #[track_caller]
    pub fn refusal(&self, name: &str) -> String {
        raster::read(&self.path(name)).unwrap_err().to_string()
    }

    /// Runs another program here, with words parted by spaces, and returns what it prints.
    #[track_caller]
    pub fn run(&self, words: &str) -> String {
        let (program, arguments) = words.split_once(' ').unwrap();
        let output = Command::new(program).args(arguments.split(' ')).current_dir(&self.0).output().expect(program);
        assert!(output.status.success(), "{words}: {}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8_lossy(&output.stdout).into_owned()
    }
}

/// A file among those that the tests keep.
pub fn kept(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/files").join(name)
}

pub fn encoded(format: Format, grid: &Grid, metadata: &Metadata, storage: &Storage) -> Vec<u8> {
    let mut bytes = Cursor::new(Vec::new());
    format.write(&mut bytes, grid, metadata, storage).unwrap();
    bytes.into_inner()
}

pub fn in_system(crs: &str) -> Metadata {
    let mut metadata = Metadata::default();
    metadata.crs = Some(crs.parse().unwrap());
    metadata
}

/// Five by three nodes 10 apart, from 500005, 6000005, either as such or as the centres of cells.
/// Each value tells its place, as column + 10 row, and one is empty.
pub fn numbered(pixel: bool) -> Grid {
    let nodes = Region::new(500_005.0, 500_045.0, 6_000_005.0, 6_000_025.0);
    let lattice = if pixel { Lattice::of_pixels(nodes.grown([5.0; 2]), [5, 3]) } else { Lattice::new(nodes, [5, 3]) };
    let values = [[0.0, 1.0, 2.0, 3.0, 4.0], [10.0, f64::NAN, 12.0, 13.0, 14.0], [20.0, 21.0, 22.0, 23.0, 24.0]];
    Grid::new(lattice.unwrap(), values.concat())
}

/// Equal, or both empty.
pub fn same(a: f64, b: f64) -> bool {
    a == b || a.is_nan() && b.is_nan()
}

/// The same values at the same nodes.
#[track_caller]
pub fn assert_same(found: &Grid, wanted: &Grid, case: impl std::fmt::Debug) {
    assert_eq!(found.lattice().size(), wanted.lattice().size(), "{case:?}");
    assert_eq!(found.lattice().node_region(), wanted.lattice().node_region(), "{case:?}");
    assert!(found.values().iter().zip(wanted.values()).all(|(a, b)| same(*a, *b)), "{case:?}: {found:?}");
}

#[track_caller]
pub fn assert_says(message: &str, phrases: &[&str]) {
    assert!(phrases.iter().all(|phrase| message.contains(phrase)), "not all of {phrases:?} in: {message}");
}
