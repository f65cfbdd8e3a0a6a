//! Regions, spacings and sizes.

use serde_json::json;

use super::{assert_warns, folder, gridded, numbers, survey};
use crate::support::Folder;

#[test]
fn the_flags_place_the_nodes() {
    let folder = Folder::new();
    folder.write("a.csv", "-0.93,0.31,1\n2.87,0.4,2\n1,2.26,4\n0,1,3\n");
    let cases = [
        ("--region -1/3/0/2 --spacing 0.5/0.25", [-1.0, 3.0, 0.0, 2.0], [9, 9]),
        ("-R-1/0/3/2+r -I0.5", [-1.0, 3.0, 0.0, 2.0], [9, 5]),
        ("-R-1/3/0/2 --spacing 0.3333333", [-1.0, 3.0, 0.0, 2.0], [13, 7]),
        ("-R-1/3/0/2 --spacing 0.5 --pixel", [-1.0, 3.0, 0.0, 2.0], [8, 4]),
        ("-R-1/3/0/2 --size 7x5", [-1.0, 3.0, 0.0, 2.0], [7, 5]),
        ("-R-1/3/-5/3 --size 17", [-1.0, 3.0, -5.0, 3.0], [9, 17]),
        ("-R-1/3/0/2", [-1.0, 3.0, 0.0, 2.0], [201, 101]),
        ("--spacing 0.1", [-1.0, 2.9, 0.3, 2.3], [40, 21]),
        ("--size 78", [-0.95, 2.9, 0.3, 2.3], [78, 41]),
        ("", [-0.94, 2.88, 0.3, 2.26], [192, 99]),
    ];
    for (flags, region, size) in cases {
        let json = gridded(&folder, &format!("a.csv {flags}")).1;
        assert_eq!((numbers(&json["region"]), &json["size"]), (region.to_vec(), &json!(size)), "{flags}");
        assert!(!json["warnings"].to_string().contains("multiple"));
    }
}

#[test]
fn a_region_that_is_no_multiple_of_the_spacing_grows_east_and_north() {
    let (nodes, json) = gridded(&folder(), "a.csv --region 0/10/0/10 --spacing 3/4");
    assert_warns(&json, &["0/12/0/12"]);
    assert_eq!((&nodes[0][..2], &nodes[19][..2]), (&[0.0, 12.0][..], &[12.0, 0.0][..]));
}

#[test]
fn too_many_nodes_are_refused_before_the_points_are_read() {
    let folder = Folder::new();
    folder.write("a.csv", survey(500, [0.0; 2], 1.0) + "not,a,point\n");
    folder.run("grid a.csv -R0/1/0/1 --spacing 1e-6 -o a.nc").exits(1).says(&["1000001 x 1000001", "limit"]);
    folder.run("grid a.csv -R0/1/0/1 --size 300000 -o a.tif").exits(1).says(&["300000 x 300000", "limit"]);
    folder.run("grid a.csv --skip-bad-rows --spacing 1e-300 -o a.nc").exits(1).says(&["limit"]);
}

#[test]
fn values_that_make_no_sense_are_bad_usage() {
    let folder = folder();
    let flags = [
        "-R3/1/0/1",
        "-R0/1/0",
        "-R0/nan/0/1",
        "-I0",
        "-I-1",
        "--spacing 1mile",
        "--size 1",
        "--size 9 -I1",
        "--crs 7",
    ];
    for flag in flags {
        folder.run(&format!("grid a.csv -o a.nc {flag}")).exits(2);
    }
}

#[test]
fn a_region_with_no_point_shows_both_extents() {
    let folder = Folder::new();
    folder.write("a.csv", "1,2,3\n4,5,6\n2,4,1\n");
    for flags in ["", "--size 9"] {
        folder.run(&format!("grid a.csv -R20/30/20/30 {flags} -o a.nc")).exits(1).says(&["20/30/20/30", "1/4/2/5"]);
    }
}

#[test]
fn points_that_span_no_area_get_a_region_or_ask_for_one() {
    let folder = Folder::new();
    folder.write("one.csv", "1,2,3\n").write("line.csv", "0,5,1\n4,5,2\n10,5,3.5\n");
    folder.run("grid one.csv -o a.nc").exits(1).says(&["--region"]);
    assert!(gridded(&folder, "one.csv -R0/4/0/4").0.iter().all(|node| node[2] == 3.0));
    for flags in ["", "--size 11", "--size 5x5", "--spacing 1"] {
        assert!(
            gridded(&folder, &format!("line.csv {flags}")).0.iter().all(|&[x, _, z]| (z - 1.0 - x / 4.0).abs() < 1e-9)
        );
    }
}

#[test]
fn nodes_keep_their_centimetres() {
    let folder = Folder::new();
    folder.write("a.csv", survey(200, [500_000.0, 6_000_000.0], 0.2));
    let (nodes, json) = gridded(&folder, "a.csv --spacing 1cm --crs EPSG:32630");
    assert_eq!(numbers(&json["region"]), [500_000.0, 500_000.2, 6_000_000.0, 6_000_000.2]);
    assert_eq!((numbers(&json["spacing"]), nodes[1][0]), (vec![0.01; 2], 500_000.01));
}

#[test]
fn lengths_are_converted_to_the_unit_of_the_coordinates() {
    let folder = Folder::new();
    folder
        .write("a.csv", survey(40, [5e5, 6e5], 1000.0))
        .write("b.csv", format!("x (ft),y (ft),z\n{}", folder.read("a.csv")));
    let spacing = |words| numbers(&gridded(&folder, words).1["spacing"])[0];
    assert_eq!(spacing("a.csv --crs EPSG:32630 --spacing 0.1km"), 100.0);
    assert_eq!(spacing("b.csv --spacing 30.48m"), 100.0);
    assert!((spacing("a.csv --crs EPSG:2227 --spacing 120m") - 393.7).abs() < 1e-6);
    assert_warns(&gridded(&folder, "a.csv --spacing 100m").1, &["metres", "--crs"]);
    folder.run("grid a.csv --crs EPSG:32630 --spacing 1min -o a.nc").exits(1).says(&["1min is an angle"]);
    folder.run("grid a.csv --spacing 1min -o a.nc").exits(1).says(&["a.csv, line 1", "no latitude"]);
}
