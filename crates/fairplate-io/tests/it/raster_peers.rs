//! GDAL and GMT read our rasters, and we read theirs.

use fairplate::{Grid, Lattice, Region};
use fairplate_io::{
    Crs, Metadata,
    raster::{DataType, Format, Storage},
};
use serde_json::{Value, json};

use crate::scratch::{FORMATS, Scratch, assert_same, assert_says, in_system, numbered, same};

impl Scratch {
    fn gdal_info(&self, name: &str) -> Value {
        serde_json::from_str(&self.run(&format!("gdalinfo -json {name}"))).unwrap()
    }

    /// The system that GDAL finds in a file, as PROJ's terms.
    fn gdal_system(&self, name: &str) -> String {
        self.run(&format!("gdalsrsinfo -o proj4 {name}"))
    }

    /// Every node as GDAL has it, north row first.
    fn gdal_nodes(&self, name: &str) -> Vec<[f64; 3]> {
        self.run(&format!("gdal_translate -q -unscale -a_ullr 0 1 1 0 -ot Float64 -of ENVI {name} raw.bin"));
        let info = self.gdal_info(name);
        let [x, dx, _, y, _, dy]: [f64; 6] = serde_json::from_value(info["geoTransform"].clone()).unwrap();
        let (columns, nodata) = (info["size"][0].as_u64().unwrap(), info["bands"][0]["noDataValue"].as_f64());
        let is_mark = |z: f64| nodata.is_some_and(|mark| z == mark || (z / mark - 1.0).abs() < 1e-6);
        let node = |(k, bytes): (u64, &[u8; 8])| {
            let z = Some(f64::from_ne_bytes(*bytes)).filter(|z| !is_mark(*z)).unwrap_or(f64::NAN);
            [x + dx * ((k % columns) as f64 + 0.5), y + dy * ((k / columns) as f64 + 0.5), z]
        };
        (0..).zip(std::fs::read(self.path("raw.bin")).unwrap().as_chunks().0).map(node).collect()
    }

    /// Every node as GMT has it, north row first.
    fn gmt_nodes(&self, name: &str) -> Vec<[f64; 3]> {
        let text = self.run(&format!("gmt grd2xyz {name} --FORMAT_FLOAT_OUT=%.17g"));
        text.split_whitespace().map(|word| word.parse().unwrap()).collect::<Vec<_>>().as_chunks().0.to_vec()
    }

    /// [`numbered`] in UTM, as `source.tif`.
    fn with_source(pixel: bool) -> Self {
        let (scratch, mut storage) = (Self::new(), Storage::new(DataType::F32));
        storage.nodata = Some(99.0);
        scratch.save("source.tif", Format::GeoTiff, &numbered(pixel), &in_system("EPSG:32630"), &storage);
        scratch
    }
}

#[track_caller]
fn assert_nodes(nodes: &[[f64; 3]], grid: &Grid, case: impl std::fmt::Debug) {
    let (lattice, [columns, rows]) = (grid.lattice(), grid.lattice().size());
    assert_eq!(nodes.len(), columns * rows, "{case:?}");
    for (k, &[x, y, z]) in nodes.iter().enumerate() {
        let (column, row) = (k % columns, rows - 1 - k / columns);
        let offset = (x - lattice.x(column)).hypot(y - lattice.y(row));
        assert!(offset < 1e-6 * lattice.spacing()[0] && same(z, grid.at(column, row)), "{case:?}: {x} {y} {z}");
    }
}

#[test]
#[ignore = "needs GDAL and GMT"]
fn they_put_each_of_our_values_at_its_node() {
    let places = [
        (Region::new(500_000.01, 500_000.05, 6_000_000.0, 6_000_000.02), in_system("EPSG:32630")),
        (Region::new(-43.0, -42.0, -23.0, -22.5), in_system("EPSG:4326")),
        (Region::new(0.0, 20.0, 0.0, 6.0), Metadata::default()),
    ];
    for ((region, metadata), pixel) in places.iter().flat_map(|place| [(place, false), (place, true)]) {
        let cells = region.grown([region.extent()[0] / 8.0, region.extent()[1] / 4.0]);
        let lattice = if pixel { Lattice::of_pixels(cells, [5, 3]) } else { Lattice::new(*region, [5, 3]) };
        let grid = Grid::new(lattice.unwrap(), numbered(pixel).values().iter().map(|z| z / 4.0 - 3.0).collect());
        for (format, extension) in FORMATS {
            let (scratch, name, case) = (Scratch::new(), format!("map.{extension}"), (format, pixel, region));
            scratch.save(&name, format, &grid, metadata, &Storage::keeping(1e-6, &grid));
            assert_nodes(&scratch.gdal_nodes(&name), &grid, ("GDAL", case));
            // GMT's own reader of ESRI's grids knows only square cells.
            let by_gdal = if format == Format::EsriAscii && metadata.crs.is_none() { "=gd" } else { "" };
            assert_nodes(&scratch.gmt_nodes(&format!("{name}{by_gdal}")), &grid, ("GMT", case));
            if matches!(format, Format::GeoTiff | Format::NetCdf) {
                assert_says(&scratch.run(&format!("gmt grdinfo {name}")), &[if pixel { "Pixel" } else { "Gridline" }]);
            }
        }
    }
}

#[test]
#[ignore = "needs GDAL"]
fn gdal_keeps_a_ripple_on_a_million() {
    let ripple = numbered(false).values().iter().map(|z| 1e6 + 1e-4 * z).collect();
    let grid = Grid::new(*numbered(false).lattice(), ripple);
    for (format, extension) in FORMATS.into_iter().filter(|(format, _)| *format != Format::Surfer6) {
        let (scratch, name) = (Scratch::new(), format!("map.{extension}"));
        scratch.save(&name, format, &grid, &Metadata::default(), &Storage::keeping(1e-6, &grid));
        assert_nodes(&scratch.gdal_nodes(&name), &grid, format);
    }
}

#[test]
#[ignore = "needs GDAL"]
fn gdal_finds_our_coordinate_systems() {
    let systems = ["EPSG:4326", "EPSG:32630", "EPSG:2263", "EPSG:3031", "EPSG:3035", crate::crs::ESRI_UTM_30];
    for (system, &(format, extension)) in
        systems.iter().flat_map(|system| FORMATS[..4].iter().map(move |it| (system, it)))
    {
        let (scratch, name) = (Scratch::new(), format!("map.{extension}"));
        scratch.save(&name, format, &numbered(true), &in_system(system), &Storage::new(DataType::F32));
        let found = Crs::from_wkt(scratch.gdal_info(&name)["coordinateSystem"]["wkt"].as_str().unwrap()).unwrap();
        assert!(found.same_as(&system.parse().unwrap()), "{system} in {format}: {found:?}");
    }
}

#[test]
#[ignore = "needs GDAL"]
fn systems_without_a_code_travel_from_a_geotiff() {
    let scratch = Scratch::with_source(true);
    for (terms, formats) in [
        ("+proj=tmerc +lat_0=10 +lon_0=7 +k=0.9 +x_0=100 +y_0=200 +datum=WGS84", 3),
        ("+proj=lcc +lat_1=30 +lat_2=40 +lat_0=35 +lon_0=-90 +x_0=300 +ellps=GRS80 +units=us-ft", 3),
        ("+proj=aea +lat_1=30 +lat_2=40 +lat_0=35 +lon_0=-90 +ellps=intl", 3),
        ("+proj=laea +lat_0=50 +lon_0=10 +R=6370000", 3),
        ("+proj=utm +zone=17 +south +ellps=clrk66", 3),
        ("+proj=longlat +a=3396190 +b=3376200", 3),
        ("+proj=robin +datum=WGS84", 1),
    ] {
        scratch.write("terms", terms);
        scratch.run("gdal_translate -q -a_srs terms source.tif theirs.tif");
        let (read, wanted) = (scratch.raster("theirs.tif"), scratch.gdal_system("theirs.tif"));
        for (format, extension) in &FORMATS[..formats] {
            let name = format!("ours.{extension}");
            scratch.save(&name, *format, &read.grid, &read.metadata, &read.storage);
            assert_eq!(scratch.gdal_system(&name), wanted, "{format}");
        }
    }
}

#[test]
#[ignore = "needs GDAL"]
fn we_read_what_gdal_writes() {
    let options = [
        "-co TILED=YES -co BLOCKXSIZE=16 -co BLOCKYSIZE=16 -co COMPRESS=DEFLATE -co PREDICTOR=3",
        "-co BIGTIFF=YES -co COMPRESS=LZW -co PREDICTOR=2 -ot Int16 -co BLOCKYSIZE=2",
        "-co ENDIANNESS=BIG -co COMPRESS=PACKBITS -ot Float64",
        "-co COMPRESS=ZSTD -ot UInt32",
        "-co COMPRESS=LERC",
        "-co NBITS=12 -ot UInt16",
        "-co PROFILE=BASELINE",
        "-b 1 -b 1 -co INTERLEAVE=BAND -ot Byte",
        "-b 1 -b mask -co ALPHA=YES -a_nodata none -ot Byte",
        "-mask mask -a_nodata none --config GDAL_TIFF_INTERNAL_MASK YES",
        "-mask mask -a_nodata none --config GDAL_TIFF_INTERNAL_MASK NO",
        "-ot Int16 -scale 0 1 10 12 -a_scale 0.5 -a_offset -5",
        "-of COG",
        "-of netCDF",
        "-of netCDF -ot Byte -co WRITE_BOTTOMUP=NO",
        "-of netCDF -co FORMAT=NC2 -ot Int16 -scale 0 1 10 12 -a_scale 0.5 -a_offset -5",
        "-of netCDF -co FORMAT=NC4 -co COMPRESS=DEFLATE -ot UInt16",
        "-of netCDF -co FORMAT=NC4C -ot Float64",
        "-of AAIGrid",
        "-of GSAG",
        "-of GSBG",
        "-of GS7BG",
    ];
    for (options, pixel) in options.into_iter().flat_map(|options| [(options, false), (options, true)]) {
        let scratch = Scratch::with_source(pixel);
        let name = if options.contains("-of") { "theirs.grd" } else { "theirs.tif" };
        scratch.run(&format!("gdal_translate -q {options} source.tif {name}"));
        let read = scratch.raster(name);
        assert_same(&read.grid, &numbered(pixel), (options, pixel));
        assert!(read.metadata.crs.unwrap().same_as(&"EPSG:32630".parse().unwrap()), "{options}");
    }
}

#[test]
#[ignore = "needs GMT"]
fn we_read_what_gmt_writes() {
    let formats = ["nf", "nd", "ns+s0.5+o3+n-99", "nf --IO_NC4_CHUNK_SIZE=2,2", "cf", "sf", "ef", "gd:GTiff"];
    for (format, pixel) in formats.into_iter().flat_map(|format| [(format, false), (format, true)]) {
        let (scratch, grid) = (Scratch::new(), numbered(pixel));
        scratch.save("nodes.xyz", Format::Xyz, &grid, &Metadata::default(), &Storage::new(DataType::F64));
        let (region, registration) = (grid.lattice().region(), if pixel { "p" } else { "g" });
        scratch.run(&format!("gmt xyz2grd nodes.xyz -R{region} -I10 -r{registration} -Gtheirs.grd={format}"));
        let read = scratch.raster("theirs.grd");
        assert_same(&read.grid, &grid, (format, pixel));
        assert!(read.grid.lattice().is_pixel() == pixel || read.format != Format::NetCdf, "{format}");
    }
}

#[test]
#[ignore = "needs GDAL"]
fn a_raster_is_written_back_as_it_was_stored() {
    for options in [
        "-ot Byte -co COMPRESS=DEFLATE",
        "-ot Int16 -a_scale 0.1 -a_offset 1000",
        "-ot Int64",
        "-mo AREA_OR_POINT=Point -a_ullr 0.1 0.7 0.4 0.3",
        "-a_ullr 0 0 50 30",
        "-a_ullr 50 30 0 0",
        "-a_srs EPSG:32630+5773 -mo SURVEY=<north>&south",
        "-of netCDF -ot Int16 -a_scale 0.1 -a_offset 1000",
        "-of netCDF -ot Byte",
        "-of AAIGrid -ot Int32",
    ] {
        let scratch = Scratch::with_source(true);
        let name = if options.contains("netCDF") {
            "nc"
        } else if options.contains("AAIGrid") {
            "asc"
        } else {
            "tif"
        };
        scratch.run(&format!("gdal_translate -q {options} source.tif theirs.{name}"));
        let read = scratch.raster(&format!("theirs.{name}"));
        scratch.save(&format!("ours.{name}"), read.format, &read.grid, &read.metadata, &read.storage);
        let [ours, theirs] = ["ours", "theirs"].map(|stem| {
            let (info, nodes) =
                (scratch.gdal_info(&format!("{stem}.{name}")), scratch.gdal_nodes(&format!("{stem}.{name}")));
            let band = ["type", "noDataValue", "scale", "offset"].map(|key| &info["bands"][0][key]);
            json!([
                info["geoTransform"],
                info["metadata"][""]["SURVEY"],
                scratch.gdal_system(&format!("{stem}.{name}")),
                band,
                nodes
            ])
        });
        assert_eq!(ours, theirs, "{options}");
    }
}

#[test]
#[ignore = "needs GDAL"]
fn south_up_and_sparse_files_are_read_and_control_points_refused() {
    let scratch = Scratch::with_source(true);
    scratch.run("gdal_translate -q -a_ullr 0 0 50 30 source.tif south.tif");
    assert_eq!(scratch.raster("south.tif").grid.row(0), [20.0, 21.0, 22.0, 23.0, 24.0]);

    let tiles = "-co SPARSE_OK=YES -co TILED=YES -co BLOCKXSIZE=16 -co BLOCKYSIZE=16";
    scratch.run(&format!("gdal_translate -q -srcwin -20 0 40 40 {tiles} source.tif sparse.tif"));
    assert_eq!(scratch.raster("sparse.tif").grid.values().iter().filter(|z| !z.is_nan()).count(), 14);

    scratch.run("gdal_translate -q -gcp 0 0 1 1 -gcp 5 0 9 2 -gcp 0 3 0 7 source.tif pinned.tif");
    assert_says(&scratch.refusal("pinned.tif"), &["control points"]);
}
