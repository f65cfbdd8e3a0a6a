//! The values of `--region`, `--spacing` and `--size`, as text.

use std::path::{Path, PathBuf};

use fairplate::Region;

use crate::length::{Length, sexagesimal};

/// What `--region` says.
#[derive(Clone, Debug)]
pub(super) enum Area {
    /// The sides, and whether they were written as only angles are.
    Sides(Region, bool),
    /// A raster whose nodes to take.
    Like(PathBuf),
}

/// How the nodes are spread over a region.
#[derive(Clone, Debug)]
pub(super) enum Density {
    /// The spacing along x and y, and whether the region is expected to give way to it.
    Spacing([Length; 2], bool),
    /// The nodes along x and y.
    Counts([usize; 2]),
    /// The nodes along the longer side.
    Longer(usize),
}

pub(super) fn area(text: &str) -> Result<Area, String> {
    match text {
        "g" => return Ok(Area::Sides(Region::new(0.0, 360.0, -90.0, 90.0), true)),
        "d" => return Ok(Area::Sides(Region::new(-180.0, 180.0, -90.0, 90.0), true)),
        _ => {}
    }
    let corners = text.strip_suffix("+r").or_else(|| text.strip_suffix('r'));
    let sides = corners.unwrap_or(text);
    match (sides.split(['/', ',']).map(coordinate).collect::<Option<Vec<_>>>().as_deref(), corners) {
        (Some(&[west, south, east, north]), Some(_)) | (Some(&[west, east, south, north]), None) => {
            Ok(Area::Sides(Region::new(west, east, south, north), sides.contains([':', 'W', 'S', 'N'])))
        }
        _ if Path::new(text).is_file() => Ok(Area::Like(text.into())),
        _ => Err("give four numbers as WEST/EAST/SOUTH/NORTH, or a raster whose nodes to take".to_owned()),
    }
}

/// `-12.5`, `12:30W`, `45N`.
fn coordinate(text: &str) -> Option<f64> {
    let text = text.trim();
    match text.strip_suffix(['W', 'S']).or_else(|| text.strip_prefix('-')) {
        Some(unsigned) => sexagesimal(unsigned).map(|value| 0.0 - value),
        None => sexagesimal(text.strip_suffix(['E', 'N']).unwrap_or(text)),
    }
}

/// One value for both axes, or one for each.
fn pair<T>(text: &str, parse: impl Fn(&str) -> Result<T, String>) -> Result<[T; 2], String> {
    let (x, y) = text.split_once('/').unwrap_or((text, text));
    Ok([parse(x)?, parse(y)?])
}

fn spaced([dx, dy]: [Length; 2], gives_way: bool) -> Result<Density, String> {
    if dx.value == 0.0 || dy.value == 0.0 {
        return Err("a spacing must be more than zero".to_owned());
    }
    Ok(Density::Spacing([dx, dy], gives_way))
}

pub(super) fn spacing(text: &str) -> Result<Density, String> {
    let [dx, dy]: [Length; 2] = pair(text, str::parse)?;
    spaced([dx.with_unit_of(&dy), dy], false)
}

pub(super) fn gmt_spacing(text: &str) -> Result<Density, String> {
    if text.ends_with("+n") {
        return pair(text, |part| count(part.trim_end_matches("+n"))).map(Density::Counts);
    }
    let lengths = pair(text, |part| Length::as_in_gmt(part.trim_end_matches("+e").trim_end_matches('=')))?;
    spaced(lengths, text.contains("+e") || text.contains('='))
}

pub(super) fn size(text: &str) -> Result<Density, String> {
    match text.split_once(['x', 'X', '/', ',']) {
        Some((columns, rows)) => Ok(Density::Counts([count(columns)?, count(rows)?])),
        None => count(text).map(Density::Longer),
    }
}

fn count(text: &str) -> Result<usize, String> {
    text.trim()
        .parse()
        .ok()
        .filter(|&count| count >= 2)
        .ok_or_else(|| "give a whole number of nodes, at least 2".to_owned())
}
