//! Coordinate systems, however they are spelt.

use fairplate_io::{Crs, CrsError};

use crate::scratch::Scratch;

pub const ESRI_UTM_30: &str = r#"PROJCS["WGS_1984_UTM_Zone_30N",GEOGCS["GCS_WGS_1984",DATUM["D_WGS_1984",SPHEROID["WGS_1984",6378137.0,298.257223563]],PRIMEM["Greenwich",0.0],UNIT["Degree",0.0174532925199433]],PROJECTION["Transverse_Mercator"],PARAMETER["False_Easting",500000.0],PARAMETER["False_Northing",0.0],PARAMETER["Central_Meridian",-3.0],PARAMETER["Scale_Factor",0.9996],PARAMETER["Latitude_Of_Origin",0.0],UNIT["Meter",1.0]]"#;

fn crs(text: &str) -> Crs {
    text.parse().unwrap()
}

#[test]
fn a_code_may_be_spelt_in_many_ways() {
    let url = "http://www.opengis.net/def/crs/EPSG/0/32630";
    for text in ["EPSG:32630", " epsg:32630 ", "32630", "urn:ogc:def:crs:EPSG::32630", url, "EPSG:32630+5773"] {
        assert_eq!((crs(text).epsg(), crs(text).name()), (Some(32630), "WGS 84 / UTM zone 30N"), "{text}");
    }
    assert!(crs("urn:ogc:def:crs:OGC:1.3:CRS84").is_geographic());
}

#[test]
fn what_is_no_map_system_is_refused() {
    assert_eq!("EPSG:1".parse::<Crs>(), Err(CrsError::UnknownCode("1".into())));
    assert_eq!("EPSG:326300".parse::<Crs>(), Err(CrsError::UnknownCode("326300".into())));
    assert_eq!("EPSG:4978".parse::<Crs>(), Err(CrsError::NotHorizontal));
    for text in ["", "utm", "ESRI:4326", "PROJCS[\"cut short\",GEOGCS[", &"A[".repeat(10_000)] {
        assert_eq!(text.parse::<Crs>(), Err(CrsError::Unreadable));
    }
}

#[test]
fn the_unit_is_that_of_the_map() {
    let unit = |text: &str| crs(text).unit().map(|unit| unit.symbol().to_owned());
    let units = ["EPSG:27700", "EPSG:2263", "EPSG:2222", ESRI_UTM_30].map(|text| unit(text).unwrap());
    assert_eq!(units, ["m", "ftUS", "ft", "m"]);
    assert_eq!(unit("EPSG:4326"), None);
    let version_2 = r#"COMPOUNDCRS["both", PROJCRS["a ""local"" grid", BASEGEOGCRS["base", ID["EPSG",4269]],
        CS[Cartesian,2], AXIS["(E)",east,LENGTHUNIT["foot",0.3048]], ID["EPSG",2222]], VERTCRS["up",ID["EPSG",5703]]]"#;
    assert_eq!((unit(version_2), crs(version_2).epsg()), (Some("ft".into()), Some(2222)));
}

#[test]
fn spellings_of_one_system_are_the_same() {
    assert!(crs(ESRI_UTM_30).same_as(&crs("EPSG:32630")));
    for other in ["EPSG:32631", "EPSG:32730", "EPSG:4326", "EPSG:23030"] {
        assert!(!crs(ESRI_UTM_30).same_as(&crs(other)), "{other}");
    }
}

#[test]
fn geotiff_keys_give_a_code_or_spell_out_a_system() {
    let coded = Crs::from_geo_keys(&[1, 1, 0, 2, 3072, 0, 1, 26918, 3076, 0, 1, 9003], &[], "").unwrap();
    assert_eq!((coded.epsg(), coded.unit().unwrap().symbol()), (Some(26918), "ftUS"));
    let zone = [1, 1, 0, 4, 1024, 0, 1, 1, 2048, 0, 1, 4230, 3072, 0, 1, 32767, 3074, 0, 1, 16030];
    assert!(Crs::from_geo_keys(&zone, &[], "").unwrap().same_as(&crs("EPSG:23030")));
    assert_eq!(Crs::from_geo_keys(&[1, 1, 0, 1, 1025, 0, 1, 2], &[], ""), None);
}

#[test]
fn a_prj_file_is_found_in_either_case() {
    let scratch = Scratch::new();
    assert_eq!(Crs::beside(&scratch.path("site.shp")), Ok(None));
    scratch.write("site.PRJ", format!("\u{feff}{ESRI_UTM_30}\r\n"));
    assert_eq!(Crs::beside(&scratch.path("site.shp")).unwrap().unwrap().name(), "WGS_1984_UTM_Zone_30N");
}
