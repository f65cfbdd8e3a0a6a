//! `fairplate fill`.

use std::fs::{self, File};

use fairplate::{Grid, Lattice, Region};
use fairplate_io::{
    Metadata,
    raster::{self, DataType, Format, Raster, Storage},
};
use serde_json::json;

use crate::support::Folder;

/// Square cells of side 1, with the value that `height` gives to each column and row.
fn cells(size: [usize; 2], height: impl Fn(f64, f64) -> f64) -> Grid {
    let lattice = Lattice::of_pixels(Region::new(0.0, size[0] as f64, 0.0, size[1] as f64), size).unwrap();
    Grid::new(lattice, (0..size[0] * size[1]).map(|k| height((k % size[0]) as f64, (k / size[0]) as f64)).collect())
}

/// The same with round holes, each a column, a row and a radius.
fn holed(size: [usize; 2], holes: &[[f64; 3]], height: impl Fn(f64, f64) -> f64) -> Grid {
    let in_hole = |x: f64, y: f64| holes.iter().any(|[column, row, radius]| (x - column).hypot(y - row) < *radius);
    cells(size, |x, y| if in_hole(x, y) { f64::NAN } else { height(x, y) })
}

fn plane(x: f64, y: f64) -> f64 {
    100.0 + 2.0 * x - 3.0 * y
}

fn hills(x: f64, y: f64) -> f64 {
    50.0 * (x / 17.0).sin() * (y / 23.0).cos()
}

/// A folder with the grid as `in`, in UTM.
fn holding(grid: &Grid, format: Format, storage: &Storage) -> Folder {
    let (folder, mut metadata) = (Folder::new(), Metadata::default());
    metadata.crs = "EPSG:32630".parse().ok();
    format.write(&mut File::create(folder.path("in")).unwrap(), grid, &metadata, storage).unwrap();
    folder
}

/// Doubles, with `NaN` in the holes and no nodata tag.
fn untagged(grid: &Grid) -> Folder {
    holding(grid, Format::GeoTiff, &Storage::new(DataType::F64))
}

fn read(folder: &Folder, name: &str) -> Raster {
    raster::read(&folder.path(name)).unwrap()
}

#[track_caller]
fn filled(grid: &Grid) -> Grid {
    let folder = untagged(grid);
    folder.run("fill in -o out.tif").succeeds();
    read(&folder, "out.tif").grid
}

/// The greatest difference, which is `NaN` if a cell is empty.
fn error(found: &Grid, wanted: &Grid) -> f64 {
    found.values().iter().zip(wanted.values()).map(|(a, b)| (a - b).abs()).max_by(f64::total_cmp).unwrap()
}

#[test]
fn without_a_hole_the_input_is_unchanged() {
    let folder = untagged(&cells([9, 7], hills));
    folder.run("fill in -o out.tif").succeeds().says(&["no hole"]);
    assert_eq!(fs::read(folder.path("out.tif")).unwrap(), fs::read(folder.path("in")).unwrap());
}

#[test]
fn nothing_but_hole_is_an_error() {
    let folder = untagged(&cells([9, 7], |_, _| f64::NAN));
    folder.write("out.tif", "old").run("fill in -o out.tif").exits(1).says(&["in: "]);
    assert_eq!(folder.read("out.tif"), "old");
}

#[test]
fn holes_in_a_plane_become_the_plane_even_at_an_edge_or_a_corner() {
    let holes = [[20.0, 20.0, 8.0], [0.0, 15.0, 5.0], [49.0, 39.0, 7.0], [35.0, 10.0, 0.5]];
    assert!(error(&filled(&holed([50, 40], &holes, plane)), &cells([50, 40], plane)) < 1e-8);
}

#[test]
fn a_hole_of_radius_300_is_filled() {
    // The biharmonic equation holds for a cubic, so the plate must give it back.
    let cubic = |x: f64, y: f64| (x / 640.0).powi(3) - x * y * y / 640_f64.powi(3);
    assert!(error(&filled(&holed([640, 640], &[[320.0, 320.0, 300.0]], cubic)), &cells([640, 640], cubic)) < 2e-4);
}

#[test]
fn a_raster_that_is_three_quarters_holes_is_filled() {
    let kept = |x: f64, y: f64| (x * 12.9898 + y * 78.233).sin().mul_add(43_758.545, 50_000.0).fract() < 0.24;
    let found = filled(&cells([120, 100], |x, y| if kept(x, y) { hills(x, y) } else { f64::NAN }));
    assert!(error(&found, &cells([120, 100], hills)) < 1.0);
}

#[test]
fn the_rim_has_no_crease_and_the_fill_no_streaks() {
    let (found, truth) = (filled(&holed([80, 80], &[[30.0, 40.0, 12.0]], hills)), cells([80, 80], hills));
    // The hills bend by up to 0.17 a cell. A membrane would kink by ten times that.
    for (i, j) in (1..79).flat_map(|i| (1..79).map(move |j| (i, j))) {
        let off = |i: usize, j: usize| found.at(i, j) - truth.at(i, j);
        let bends = [off(i - 1, j) + off(i + 1, j), off(i, j - 1) + off(i, j + 1)].map(|sum| sum - 2.0 * off(i, j));
        assert!(bends.iter().all(|bend| bend.abs() < 0.04), "{bends:?} at {i}, {j}");
    }
}

#[test]
fn holes_at_the_edge_and_large_holes_can_be_left() {
    let folder = untagged(&holed([40, 30], &[[10.0, 10.0, 1.1], [25.0, 15.0, 1.5], [0.0, 20.0, 1.1]], plane));
    for (flags, left) in [
        ("--enclosed", [false, false, true]),
        ("--max-area 5", [false, true, false]),
        ("--enclosed --max-area 8", [false, true, true]),
    ] {
        let json = folder.json(&format!("fill in -o out.tif {flags}"));
        let grid = read(&folder, "out.tif").grid;
        assert_eq!([grid.at(10, 10), grid.at(25, 15), grid.at(0, 20)].map(f64::is_nan), left, "{flags}");
        assert_eq!(json["holes_left"], json!(left.iter().filter(|left| **left).count()));
    }
    folder.run("fill in -o out.tif --max-area 1").succeeds().says(&["nothing was filled", "3 holes with 18 cells"]);
}

#[test]
fn known_cells_the_type_and_the_georeferencing_stay() {
    use {DataType::*, Format::*};
    let grid = holed([30, 20], &[[12.0, 9.0, 4.0]], hills);
    for (format, out, data_type, scale) in [
        (GeoTiff, "out.tif", I16, 1.0),
        (GeoTiff, "out.tif", F32, 1.0),
        (NetCdf, "out.nc", I16, 0.01),
        (NetCdf, "out.grd", F32, 1.0),
        (EsriAscii, "out.asc", I32, 1.0),
        (EsriAscii, "out.asc", F64, 1.0),
        (SurferAscii, "out.grd", F32, 1.0),
        (Surfer6, "out.grd", F32, 1.0),
    ] {
        let mut storage = Storage::new(data_type);
        (storage.nodata, storage.scale) = (Some(-32768.0), scale);
        let folder = holding(&grid, format, &storage);
        folder.run(&format!("fill in -o {out}")).succeeds();
        let (before, after) = (read(&folder, "in"), read(&folder, out));
        assert_eq!(format!("{:?}", after.storage), format!("{:?}", before.storage));
        assert_eq!(
            (after.format, after.grid.lattice(), after.metadata),
            (format, before.grid.lattice(), before.metadata)
        );
        let stays = |(new, old): (&f64, &f64)| new == old || old.is_nan() && !new.is_nan();
        assert!(after.grid.values().iter().zip(before.grid.values()).all(stays), "{format}");
    }
}

#[test]
fn a_fill_beyond_the_type_is_clamped_short_of_nodata() {
    let mut bytes = Storage::new(DataType::U8);
    bytes.nodata = Some(255.0);
    let dome = |x: f64, y: f64| 290.0 - (x - 10.0).powi(2) - (y - 10.0).powi(2);
    let folder = holding(&holed([21, 21], &[[10.0, 10.0, 6.5]], dome), Format::GeoTiff, &bytes);
    folder.run("fill in -o out.tif").succeeds();
    assert_eq!(error(&read(&folder, "out.tif").grid, &cells([21, 21], |x, y| dome(x, y).min(254.0))), 0.0);
}

#[test]
fn a_fill_that_runs_far_beyond_the_known_cells_is_pointed_out() {
    let folder = untagged(&cells([21, 5], |x, _| if x < 5.0 { x } else { f64::NAN }));
    folder.run("fill in -o out.tif").succeeds().says(&["from 0 to 4 out to 0 to 20", "--enclosed"]);
}

#[test]
fn a_mark_that_the_file_does_not_name_is_pointed_out() {
    let folder = untagged(&cells([9, 9], |x, y| if [x, y] == [4.0, 4.0] { -9999.0 } else { plane(x, y) }));
    folder.run("fill in -o out.tif").succeeds().says(&["1 cell ", "--nodata -9999"]);
    folder.run("fill in -o out.tif --nodata 0.5").succeeds().says(&["--nodata has no effect"]);
    folder.run("fill in -o out.tif --nodata -9999").succeeds();
    assert!(error(&read(&folder, "out.tif").grid, &cells([9, 9], plane)) < 1e-9);
}

#[test]
fn the_result_is_the_same_on_any_number_of_threads() {
    let folder = untagged(&holed([200, 150], &[[70.0, 70.0, 50.0], [160.0, 30.0, 9.0], [170.0, 120.0, 4.0]], hills));
    folder.run("fill in -o one.tif --threads 1").succeeds();
    folder.run("fill in -o three.tif --threads 3").succeeds();
    assert_eq!(fs::read(folder.path("one.tif")).unwrap(), fs::read(folder.path("three.tif")).unwrap());
}

#[test]
fn misuse_is_named() {
    let folder = untagged(&cells([3, 3], plane));
    folder.write("points.tif", "x,y,z\n1,2,3\n");
    folder.run("fill in").exits(2);
    folder.run("fill in -o map.fpl").exits(2).says(&["fill writes rasters"]);
    folder.run("fill points.tif?z -o points.tif").exits(1).says(&["would replace an input"]);
    folder.run("fill points.tif -o out.tif").exits(1).says(&["not a GeoTIFF", "fairplate grid"]);
}
