//! Contours as GeoJSON.

use std::process::Command;

use fairplate_io::{Crs, Metadata};
use serde_json::{Value, from_value};

use super::{holding, ramp};
use crate::support::Run;

#[test]
fn each_level_is_one_line_on_the_surface() {
    let folder = holding(&ramp(), &Metadata::default());
    for (flags, expected) in
        [("--size 201", (4..19).map(f64::from).collect()), ("--contour-interval 7.5", vec![7.5, 15.0])]
    {
        folder.run(&format!("sample s.fpl -o a.geojson {flags}")).succeeds();
        let collection: Value = serde_json::from_str(&folder.read("a.geojson")).unwrap();
        let mut levels = Vec::new();
        for feature in collection["features"].as_array().unwrap() {
            let level = feature["properties"]["level"].as_f64().unwrap();
            let line: Vec<[f64; 2]> = from_value(feature["geometry"]["coordinates"].clone()).unwrap();
            assert!(line.iter().all(|[x, y]| (3.0 + x * y + x * x / 2.0 - level).abs() < 2e-3));
            levels.push(level);
        }
        assert_eq!(levels, expected);
    }
}

#[test]
fn an_interval_that_is_no_use_is_named() {
    let folder = holding(&ramp(), &Metadata::default());
    folder.run("sample s.fpl -o a.geojson --contour-interval -1").exits(2).says(&["above zero"]);
    folder.run("sample s.fpl -o a.geojson --contour-interval 1e-9").exits(1).says(&["limit is 10000", "0.002 or more"]);
    folder.run("sample s.fpl -o a.geojson --contour-interval 100").succeeds().says(&["no contour"]);
}

#[test]
#[ignore = "needs GDAL"]
fn gdal_reads_the_lines_their_levels_and_their_system() {
    let mut metadata = Metadata::default();
    metadata.crs = Crs::from_epsg(32630);
    let folder = holding(&ramp(), &metadata);
    folder.run("sample s.fpl -o a.geojson --contour-interval 5").succeeds();
    let listed = Command::new("ogrinfo").args(["-al", "-so"]).arg(folder.path("a.geojson")).output().unwrap();
    let listed = Run::from(listed).succeeds().stdout;
    for phrase in ["Line String", "Feature Count: 3", "level: Real", "UTM zone 30N"] {
        assert!(listed.contains(phrase), "{listed}");
    }
}
