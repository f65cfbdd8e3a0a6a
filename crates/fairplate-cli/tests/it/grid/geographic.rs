//! Longitudes and latitudes.

use super::{assert_same_heights, assert_warns, gridded, hill, numbers, scattered, survey};
use crate::support::Folder;

/// The hill over two degrees from a corner, latitude first, with longitudes from -180 to 180.
fn stations([west, south]: [f64; 2]) -> String {
    let row =
        |[u, v]: [f64; 2]| format!("{},{},{}\n", south + 2.0 * v, (west + 2.0 * u + 180.0) % 360.0 - 180.0, hill(u, v));
    format!("Latitude,Longitude,Depth\n{}", scattered(60).map(row).collect::<String>())
}

#[test]
fn distances_are_true_to_the_ground() {
    let folder = Folder::new();
    // At 60 degrees north, a degree is 55,800 m by 111,412 m.
    let metres = scattered(60).map(|[u, v]| format!("{},{},{}\n", 111_600.0 * u, 222_824.0 * v, hill(u, v)));
    folder.write("degrees.csv", stations([10.0, 59.0])).write("metres.csv", metres.collect::<String>());
    let (degrees, json) = gridded(&folder, "degrees.csv -R10/12/59/61 --size 21x41 --smooth 50km");
    let (metres, _) = gridded(&folder, "metres.csv -R0/111600/0/222824 --size 21x41 --smooth 50000");
    assert_same_heights(&degrees, &metres, 0.01);
    assert_eq!((json["crs"].as_str(), json["warnings"].as_array().unwrap().len()), (Some("EPSG:4326"), 0));
}

#[test]
fn a_spacing_in_metres_is_converted_or_refused() {
    let folder = Folder::new();
    folder.write("a.csv", stations([10.0, 59.0])).write("bare.csv", survey(60, [10.0, 59.0], 2.0));
    for words in ["a.csv --spacing 5.58km", "bare.csv --spacing 5580m --crs EPSG:4326", "bare.csv -I5.58k"] {
        let spacing = numbers(&gridded(&folder, &format!("{words} -R10/12/59/61")).1["spacing"]);
        assert!((spacing[0] - 0.1).abs() < 1e-5 && (spacing[1] - 5580.0 / 111_412.0).abs() < 1e-5, "{spacing:?}");
    }
    folder.run("grid bare.csv --spacing 500m -o a.nc").exits(1).says(&["longitudes", "--crs EPSG:4326"]);
}

#[test]
fn either_convention_and_the_date_line_give_the_same_place() {
    let folder = Folder::new();
    folder.write("home.csv", stations([10.0, 20.0])).write("pacific.csv", stations([179.0, 20.0]));
    folder.write("east.csv", survey(60, [245.0, 20.0], 2.0));
    let (home, _) = gridded(&folder, "home.csv -R10/12/20/22 --spacing 0.2");
    let cases = [
        ("pacific.csv", 179.0),
        ("pacific.csv -R179/-179/20/22", 179.0),
        ("pacific.csv -R-181/-179/20/22", -181.0),
        ("east.csv -R-115/-113/20/22", -115.0),
        ("east.csv -R115W/113W/20N/22:00N", -115.0),
        ("east.csv", 245.0),
    ];
    for (words, west) in cases {
        let (nodes, _) = gridded(&folder, &format!("{words} --spacing 12min"));
        assert_same_heights(&nodes, &home, 1e-6);
        assert_eq!(nodes[0][0], west, "{words}");
    }
    folder.run("grid east.csv -R-115/-113/20/22 -o a.nc").exits(1).says(&["--crs EPSG:4326"]);
}

#[test]
fn lines_are_brought_to_the_same_turn_of_the_globe() {
    let folder = Folder::new();
    folder.write("home.csv", stations([10.0, 20.0])).write("pacific.csv", stations([179.0, 20.0]));
    folder.write("home.txt", "10.25 20.25\n11.75 20.25\n11.75 21.45\n");
    // The second ring lies around the opposite meridian.
    folder.write("pacific.txt", "179.25 20.25\n-179.25 20.25\n-179.25 21.45\n>\n-1 20\n1 20\n0 22\n");
    let (home, _) = gridded(&folder, "home.csv --spacing 0.1 --boundary home.txt");
    assert_same_heights(&gridded(&folder, "pacific.csv --spacing 0.1 --boundary pacific.txt").0, &home, 1e-3);
    assert!(home.iter().any(|node| node[2].is_nan()) && home.iter().any(|node| node[2].is_finite()));
}

#[test]
fn a_tall_region_and_a_false_latitude_are_told_of() {
    let folder = Folder::new();
    folder.write("tall.csv", format!("lon,lat,z\n{}", survey(60, [0.0, 30.0], 40.0)));
    assert_warns(&gridded(&folder, "tall.csv -R0/40/30/70 --spacing 2").1, &["too tall", "latitude 50"]);
    folder.write("swapped.csv", format!("lon,lat,z\n{}", survey(60, [30.0, 120.0], 2.0)));
    folder.run("grid swapped.csv -o a.nc").exits(1).says(&["swapped.csv, line 2", "no latitude", "--columns"]);
    assert!(gridded(&folder, "swapped.csv --crs none --size 9").1["crs"].is_null());
    folder.write("slip.csv", stations([10.0, 20.0]) + "215.5,11,100\n21,1091,100\n");
    assert_warns(&gridded(&folder, "slip.csv --size 9").1, &["line 62", "line 63", "--keep-strays"]);
    folder.run("grid slip.csv --keep-strays -o a.nc").exits(1).says(&["line 62", "215.5 is no latitude"]);
}
