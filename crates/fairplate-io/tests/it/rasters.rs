//! Rasters, written and read with no outside program.

use std::io::Write;

use fairplate::{Grid, Lattice, Region};
use fairplate_io::{
    Label, Metadata,
    raster::{self, DataType, Format, SideCars, Storage},
};
use flate2::write::GzEncoder;
use proptest::prelude::*;

use crate::scratch::{FORMATS, Scratch, assert_same, assert_says, encoded, in_system, kept, numbered, same};

const ESRI: &str = "ncols 5\nnrows 3\nxllcorner 500000\nyllcorner 6000000\ncellsize 10\nNODATA_value -9999.0\n\
                    20 21 22 23 24\n10 -9999.0 12 13 14\n0 1 2 3 4\n";

fn text(format: Format, grid: &Grid, metadata: &Metadata) -> String {
    String::from_utf8(encoded(format, grid, metadata, &Storage::keeping(1e-6, grid))).unwrap()
}

fn row_of(values: &[f64]) -> Grid {
    let region = Region::new(0.0, values.len() as f64, 0.0, 1.0);
    Grid::new(Lattice::of_pixels(region, [values.len(), 1]).unwrap(), values.to_vec())
}

#[test]
fn text_formats_list_the_north_row_first() {
    assert_eq!(text(Format::EsriAscii, &numbered(true), &Metadata::default()), ESRI);
    let xyz = text(Format::Xyz, &numbered(false), &Metadata::default());
    let lines: Vec<&str> = xyz.lines().collect();
    assert_eq!([lines[0], lines[6], lines[14]], ["500005 6000025 20", "500015 6000015 NaN", "500045 6000005 4"]);

    let mut metadata = Metadata::default();
    (metadata.x.name, metadata.z) = ("=1+1".into(), Label::new("depth").with_unit(Some("m".into())));
    assert!(text(Format::Csv, &numbered(false), &metadata).starts_with("'=1+1,y,depth (m)\n500005,6000025,20\n"));
}

#[test]
fn every_format_keeps_the_nodes_and_the_system_whatever_its_name() {
    for (format, pixel) in FORMATS.into_iter().flat_map(|(format, _)| [(format, false), (format, true)]) {
        let (scratch, grid) = (Scratch::new(), numbered(pixel));
        scratch.save("map.dat", format, &grid, &in_system("EPSG:32630"), &Storage::keeping(1e-6, &grid));
        let read = scratch.raster("map.dat");
        assert_same(&read.grid, &grid, format);
        assert_eq!((read.format, read.metadata.crs.unwrap().epsg(), read.warnings), (format, Some(32630), vec![]));
        let knows_cells = matches!(format, Format::GeoTiff | Format::NetCdf | Format::EsriAscii);
        assert_eq!(read.grid.lattice().is_pixel(), pixel && knows_cells, "{format}");
    }
}

#[test]
fn kilometres_along_the_axes_of_a_system_in_metres_become_metres() {
    let (scratch, storage) = (Scratch::new(), Storage::new(DataType::F32));
    let path = scratch.save("map", Format::NetCdf, &numbered(false), &in_system("EPSG:32630"), &storage);
    let mut bytes = std::fs::read(path).unwrap();
    // An attribute's text follows its length, and is padded to four bytes.
    while let Some(at) = bytes.windows(5).position(|bytes| bytes == b"\x01m\0\0\0") {
        bytes[at..at + 3].copy_from_slice(b"\x02km");
    }
    scratch.write("map", bytes);
    let raster = scratch.raster("map");
    assert_eq!(raster.grid.lattice().spacing(), [10_000.0; 2]);
    assert_eq!([raster.metadata.x.unit.as_deref(), raster.metadata.y.unit.as_deref()], [Some("m"); 2]);
}

#[test]
fn names_with_markup_stay_text() {
    let (scratch, mut metadata) = (Scratch::new(), Metadata::default());
    metadata.z = Label::new("</Item> \"Höhe\" &amp; <b>").with_unit(Some("µm".into()));
    for format in [Format::GeoTiff, Format::NetCdf] {
        scratch.save("map", format, &numbered(false), &metadata, &Storage::new(DataType::F32));
        assert_eq!(scratch.raster("map").metadata.z, metadata.z);
    }
}

#[test]
fn doubles_are_written_where_singles_would_lose_the_signal() {
    let data_type = |values: &[f64]| Storage::keeping(1e-6, &row_of(values)).data_type;
    for single in [[-7000.1, 200.3], [1e-12, 3e-12], [1e12, 3e12], [12.5, 12.5], [f64::NAN, f64::NAN]] {
        assert_eq!(data_type(&single), DataType::F32, "{single:?}");
    }
    for double in [[1e6, 1e6 + 1e-3], [1e-50, 3e-50], [0.0, 1e40], [0.1, 0.1]] {
        assert_eq!(data_type(&double), DataType::F64, "{double:?}");
    }
}

#[test]
fn integers_are_rounded_and_clamped_and_never_become_nodata() {
    let scratch = Scratch::new();
    let stored = |data_type, nodata, values: &[f64]| {
        let mut storage = Storage::new(data_type);
        storage.nodata = nodata;
        scratch.save("row", Format::GeoTiff, &row_of(values), &Metadata::default(), &storage);
        format!("{:?}", scratch.raster("row").grid.values())
    };
    assert_eq!(stored(DataType::U8, Some(0.0), &[-3.0, 0.4, 1.6, 300.0, f64::NAN]), "[1.0, 1.0, 2.0, 255.0, NaN]");
    assert_eq!(stored(DataType::U8, Some(255.0), &[254.7, 300.0]), "[254.0, 254.0]");
    assert_eq!(stored(DataType::I16, Some(0.0), &[-0.2, 0.2, -1e9]), "[-1.0, 1.0, -32768.0]");
    assert_eq!(stored(DataType::F32, Some(-9999.0), &[-9999.0]), "[-9998.9990234375]");
    assert_eq!(stored(DataType::U8, None, &[0.0, f64::NAN, 7.0]), "[0.0, NaN, 7.0]");
    assert_eq!(stored(DataType::U8, None, &[0.0, f64::NAN, 255.0]), "[0.0, NaN, 255.0]");
}

#[test]
fn an_esri_grid_takes_another_mark_if_its_values_reach_the_usual_one() {
    let (scratch, grid) = (Scratch::new(), row_of(&[-10_500.0, -9999.0, f64::NAN, 0.0]));
    scratch.write("trench.asc", text(Format::EsriAscii, &grid, &Metadata::default()));
    assert_same(&scratch.raster("trench.asc").grid, &grid, ());
}

#[test]
fn an_esri_grid_is_read_as_people_save_it() {
    let mut gzip = GzEncoder::new(Vec::new(), flate2::Compression::fast());
    gzip.write_all(ESRI.as_bytes()).unwrap();
    let forms: [Vec<u8>; _] = [
        ESRI.to_uppercase().replace('\n', "\r\n").into(),
        format!("\u{feff}\n{}\x1a", ESRI.replace(' ', "\t").replace('\n', "\r")).into(),
        ESRI.replace('.', ",").replace("21 ", "2.1D+01\n").into(),
        ESRI.replace("-9999.0", "nan").into(),
        ESRI.replace("xllcorner 500000", "xllcentre 500005").replace("cellsize 10", "dy 10 dx 10").into(),
        format!("\u{feff}{ESRI}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        gzip.finish().unwrap(),
    ];
    let scratch = Scratch::new();
    for (index, form) in forms.iter().enumerate() {
        scratch.write("map.asc", form);
        assert_same(&scratch.raster("map.asc").grid, &numbered(true), index);
    }
}

#[test]
fn faults_in_text_are_named() {
    let scratch = Scratch::new();
    for (from, to, phrases) in [
        ("12 13", "12m 13", &["line 8", "\"12m\" is not a number"][..]),
        (" 3 4\n", "\n", &["5 x 3", "has 13", "cut short"]),
        ("nrows 3", "nrows 2", &["line 9", "more"]),
        ("cellsize 10\n", "", &["no `cellsize`"]),
        ("cellsize 10", "cellsize 0", &["not positive"]),
        ("ncols 5", "ncols -5", &["can't have -5 x 3"]),
        ("xllcorner 500000", "xllcorner inf", &["position"]),
        ("ncols 5\nnrows 3", "ncols 2000000000\nnrows 2000000000", &["2000000000 x 2000000000", "limit"]),
        (ESRI, "", &["empty"]),
        (ESRI, "x,y,z\n1,2,3\n", &["not a GeoTIFF", "fairplate grid"]),
    ] {
        scratch.write("map.asc", ESRI.replace(from, to));
        assert_says(&scratch.refusal("map.asc"), phrases);
    }
    assert_says(&scratch.refusal("missing.tif"), &["missing.tif", "no such file"]);
}

#[test]
fn files_beside_a_tiff_place_it() {
    let (scratch, nowhere) = (Scratch::new(), Lattice::of_pixels(Region::new(0.0, 5.0, 0.0, 3.0), [5, 3]).unwrap());
    scratch.write("bare.tif", std::fs::read(kept("bare.tif")).unwrap());
    let bare = scratch.raster("bare.tif");
    assert_eq!((bare.grid.lattice(), bare.grid.at(0, 0)), (&nowhere, 20.0));
    assert_says(&bare.warnings[0], &["does not say where"]);

    scratch.write("bare.tfw", "10\r\n0\r\n0\r\n-10\r\n500005\r\n6000025\r\n");
    scratch.write("bare.prj", crate::crs::ESRI_UTM_30);
    let notes =
        "<PAMDataset><PAMRasterBand band=\"1\"><NoDataValue>2.55E+02</NoDataValue></PAMRasterBand></PAMDataset>";
    scratch.write("bare.tif.aux.xml", notes);
    let placed = scratch.raster("bare.tif");
    assert_same(&placed.grid, &numbered(true), ());
    assert_eq!(placed.metadata.crs.unwrap().name(), "WGS_1984_UTM_Zone_30N");

    scratch.write("bare.tfw", "10\n1\n1\n-10\n500005\n6000025\n");
    assert_says(&scratch.refusal("bare.tif"), &["rotated", "gdalwarp"]);
}

#[test]
fn netcdf_4_and_tiles_are_read() {
    for name in ["deflated.nc", "tiled.tif"] {
        assert_same(&raster::read(&kept(name)).unwrap().grid, &numbered(true), name);
    }
    assert_same(&raster::read(&kept("deflated.nc?Band1")).unwrap().grid, &numbered(true), ());
    assert_says(&raster::read(&kept("deflated.nc?depth")).unwrap_err().to_string(), &["no grid `depth`", "Band1"]);
}

#[test]
fn netcdf_is_read_as_models_write_it() {
    // Packed, by time, longitude and falling latitude.
    let transposed = raster::read(&kept("transposed.nc")).unwrap();
    let lattice = Lattice::new(Region::new(350.0, 352.0, 50.0, 50.5), [3, 2]).unwrap();
    assert_same(&transposed.grid, &Grid::new(lattice, vec![100.0, f64::NAN, 101.0, 105.0, 105.5, 106.0]), ());
    assert_eq!((transposed.metadata.is_geographic(), transposed.metadata.z.to_string()), (true, "depth (m)".into()));
    assert_says(&transposed.warnings[0], &["first of 2 layers along `time`"]);

    // With a valid range, and a projection in CF's own terms.
    let mapped = raster::read(&kept("mapped.nc")).unwrap();
    assert_eq!(format!("{:?}", mapped.grid.values()), "[1.0, 2.0, 3.0, NaN]");
    assert!(mapped.metadata.crs.unwrap().same_as(&"EPSG:32630".parse().unwrap()));
    assert_says(&mapped.warnings[0], &["z, section", "?NAME"]);
    assert_says(&raster::read(&kept("mapped.nc?section")).unwrap_err().to_string(), &["`level` are not evenly spaced"]);
}

#[test]
fn old_side_cars_are_reported_and_a_shapefile_keeps_its_own() {
    let scratch = Scratch::new();
    let (prj, map) = (scratch.write("site.prj", crate::crs::ESRI_UTM_30), scratch.path("site.asc"));
    assert_eq!(SideCars::of(&map, Format::EsriAscii, &Metadata::default()).stale, [prj]);
    assert_eq!(SideCars::of(&map, Format::EsriAscii, &in_system("EPSG:32630")), SideCars::default());
    scratch.write("site.shp", "");
    let files = SideCars::of(&map, Format::EsriAscii, &in_system("EPSG:27700")).files;
    assert_eq!(files.iter().map(|file| &file.0).collect::<Vec<_>>(), [&scratch.path("site.asc.aux.xml")]);
}

#[test]
fn a_grid_too_large_for_its_format_is_refused() {
    let lattice = Lattice::new(Region::new(0.0, 1.0, 0.0, 1.0), [40_000, 10_000]).unwrap();
    for format in [Format::Surfer6, Format::Surfer7] {
        assert_says(&format.check(&lattice).unwrap_err().to_string(), &["can't hold 40000 x 10000"]);
    }
}

proptest! {
    #![proptest_config(crate::damage::seeded(40))]

    #[test]
    fn any_grid_of_doubles_comes_back(
        (size, values) in [2..9usize, 2..9].prop_flat_map(|size| {
            (Just(size), prop::collection::vec(prop_oneof![Just(f64::NAN), -1e12..1e12, -1e-12..1e-12], size[0] * size[1]))
        }),
        corner in [-1e7..1e7, -1e7..1e7],
        extent in [0.01..1e4, 0.01..1e4],
    ) {
        let region = Region::new(corner[0], corner[0] + extent[0], corner[1], corner[1] + extent[1]);
        let (scratch, grid) = (Scratch::new(), Grid::new(Lattice::new(region, size).unwrap(), values));
        for (format, _) in FORMATS.into_iter().filter(|(format, _)| *format != Format::Surfer6) {
            scratch.save("map", format, &grid, &Metadata::default(), &Storage::new(DataType::F64));
            let read = scratch.raster("map").grid;
            prop_assert!(read.values().iter().zip(grid.values()).all(|(a, b)| same(*a, *b)), "{format}");
            let corners = read.lattice().region().corners().into_iter().flatten().zip(region.corners().concat());
            prop_assert!(corners.into_iter().all(|(a, b)| (a - b).abs() < 1e-8), "{format}");
        }
    }
}
