//! Which columns are taken.

use fairplate_io::{
    Table,
    points::{Weighting, read_slopes},
};

use super::{assert_says, names, read, read_as};

/// Six rows under a header. In the pattern, `#` counts up, and `x`, `y`, `z` and `w` are 1.5 to 4.5 in the first row.
fn table(header: &str, pattern: &str) -> String {
    let row = |k: u32| {
        let values = ["x", "y", "z", "w"].into_iter().zip(1..);
        values.fold(pattern.replace('#', &(k + 1).to_string()), |row, (name, first)| {
            row.replace(name, &format!("{}.5", first + 2 * k))
        })
    };
    std::iter::once(header.to_owned()).chain((0..6).map(row)).collect::<Vec<_>>().join("\n")
}

#[test]
fn headers_tell_the_axes() {
    let cases = [
        ("Point,Northing,Easting,Elevation,Code", "#,y,x,z,TOP"),
        ("Pkt,Easting,Northing,Höhe", "#,x,y,z,"),
        ("x y z", "# x y z"),
        ("P,N,E,Z,D", "#,y,x,z,TOP"),
        ("depth_m;LATITUDE (°);Longitude (°)", "z;y;x"),
        ("POINT_Y,POINT_X,quality,POINT_Z", "y,x,w,z"),
        ("decimalLatitude,decimalLongitude,velocity_north,height", "y,x,w,z"),
        ("n,x,y,lon,lat,z", "#,x,y,w,w,z"),
        ("station id,east,north,zinc", "#,x,y,z"),
        (",a,b,c", "#,x,y,z"),
        ("a,b,c,d", "x,y,z,w"),
        ("Point No  Northing (m)  Easting (m)  Level (m)", "# y x z"),
        ("lat lon sea depth", "y x z"),
        ("# lat, lon, anomaly", "y x z"),
        ("# columns: y x z", "y x z"),
        ("y x z", "y,x,z"),
        ("", "P# x y z TOP"),
        ("", "2024-05-0#,12:0#:00,x,y,z"),
        ("", "x y z w"),
    ];
    for (header, pattern) in cases {
        assert_eq!(read(table(header, pattern)).map(|read| read.points[0]), Ok([1.5, 2.5, 3.5]), "{header}");
    }
}

#[test]
fn ambiguous_columns_ask_for_the_flag() {
    let cases = [
        ("", "# x y z"),
        ("", "#0 x y z"),
        (",0,1,2", "#,x,y,z"),
        ("x,y,elevation,depth", "x,y,z,w"),
        ("lon,lat,easting,northing,z", "x,y,w,w,z"),
        ("zinc,lead,x,y", "z,w,x,y"),
        ("x,y,z", "x,y,z,w"),
        ("Pkt,x,y,z", "#,x,y,z,w"),
    ];
    for (header, pattern) in cases {
        assert_says(&read(table(header, pattern)).unwrap_err(), &["--columns"]);
    }
    assert_says(&read(table("x,y,zinc,lead", "x,y,z,w")).unwrap().warnings, &["\"zinc\"", "\"lead\"", "--columns"]);
}

#[test]
fn columns_are_taken_by_name_or_number() {
    let text = table("w,B (m),a,c", "w,y,x,z");
    for list in ["a,B (m),c", "A,b,C", "3,2,4"] {
        assert_eq!(read_as("a.csv", &text, |it| it.columns = names(list)).unwrap().points[0], [1.5, 2.5, 3.5]);
    }
    let fault = |list| read_as("a.csv", &text, |it| it.columns = names(list)).unwrap_err();
    assert_says(&fault("a,b,depth"), &["no column \"depth\"", "\"B (m)\""]);
    assert_says(&fault("1,2,5"), &["no column \"5\""]);
    assert_says(&fault("a,3,c"), &["both x and y"]);
    let just_z = read_as("a.csv", table("lat,lon,z,zinc", "y,x,w,z"), |it| it.columns = names("zinc")).unwrap();
    assert_eq!(just_z.points[0], [1.5, 2.5, 3.5]);
}

#[test]
fn y_first_yields_to_a_header() {
    for header in ["", "lat lon z"] {
        assert_eq!(
            read_as("a.txt", table(header, "y x z"), |it| it.y_first = true).unwrap().points[0],
            [1.5, 2.5, 3.5]
        );
    }
}

#[test]
fn longitudes_in_the_header_make_the_points_geographic() {
    assert!(read(table("lat,lon,z", "y,x,z")).unwrap().metadata.is_geographic());
    assert!(!read(table("x,y,z", "x,y,z")).unwrap().metadata.is_geographic());
    let swapped = read_as("a.csv", table("lat,lon,z", "y,x,z"), |it| it.columns = names("1,2,3")).unwrap();
    assert!(!swapped.metadata.is_geographic());
    assert_says(&swapped.warnings, &["latitude for x"]);
}

#[test]
fn weights_and_deviations_are_checked() {
    let weighted = |text: &str, weighting| read_as("a.csv", text, |it| it.weighting = Some(weighting));
    let text = "x,y,s,a\n0,0,0.5,1\n1,0,2,1\n1,1,,1\n";
    assert_eq!(weighted(text, Weighting::Weights("s".into())).unwrap().weights, [0.5, 2.0]);
    assert_eq!(weighted(text, Weighting::Sigma("3".into())).unwrap().weights, [4.0, 0.25]);
    assert_says(&weighted("0 0 1 1\n1 0 1 -2\n", Weighting::Weights("4".into())).unwrap_err(), &["line 2", "negative"]);
    assert_says(
        &weighted("0 0 1 1\n1 0 1 0\n", Weighting::Sigma("4".into())).unwrap_err(),
        &["line 2", "not positive"],
    );
}

#[test]
fn small_tables_are_read_by_name_or_in_order() {
    let folder = tempfile::TempDir::new().unwrap();
    let path = folder.path().join("table.csv");
    for (header, pattern) in [("", "x y z w"), ("dz/dy,Northing,Easting,dz/dx", "w,y,x,z"), ("y,x,p,q", "y,x,z,w")] {
        std::fs::write(&path, table(header, pattern)).unwrap();
        let slope = read_slopes(&path).unwrap()[0];
        assert_eq!([slope.x, slope.y, slope.zx, slope.zy], [1.5, 2.5, 3.5, 4.5]);
        assert_eq!(Table::open(&path).unwrap().numbers(&["x", "y"]).unwrap()[0], (2, vec![1.5, 2.5]));
    }
    std::fs::write(&path, table("", "x y z")).unwrap();
    assert_says(&read_slopes(&path).unwrap_err().to_string(), &["four columns"]);
}
