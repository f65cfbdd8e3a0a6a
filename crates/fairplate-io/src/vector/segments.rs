//! A vertex to a line: GMT's segments, each after a `>`, and Surfer's, each after a count.

use std::{io::ErrorKind, path::Path};

use super::{Feature, Vertex};
use crate::{Crs, Error, Result, raster::text::parse as number};

/// A line that is not blank, and its number.
#[derive(Clone, Copy)]
struct Row<'a> {
    line: u64,
    text: &'a str,
}

pub(super) fn parse(text: &str, path: &Path) -> Result<(Vec<Feature>, Option<Crs>)> {
    let lines = text.lines().flat_map(|line| line.split('\r'));
    let rows = (1..).zip(lines).map(|(line, text)| Row { line, text: text.trim() });
    let (comments, rows): (Vec<_>, Vec<_>) =
        rows.filter(|row| !row.cells().is_empty()).partition(|row| row.text.starts_with('#'));
    let features = match counted(&rows, path) {
        _ if rows.iter().any(|row| row.text.starts_with('>')) => marked(&rows, path),
        features if is_named_bln(path) || rows.first().is_some_and(Row::is_lone_count) => features,
        // A count and a flag could be a vertex, but then the rows after them would hardly fall in so well.
        Ok(features) if look_counted(&features) => Ok(features),
        _ => marked(&rows, path),
    };
    // This is how GDAL and GMT note the coordinate system.
    let crs = comments.iter().find_map(|row| row.text.split_once("@Je")?.1.split_whitespace().next()?.parse().ok());
    Ok((features?, crs))
}

fn is_named_bln(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("bln"))
}

/// Whether there are several lines, or one that is closed.
fn look_counted(features: &[Feature]) -> bool {
    let sound =
        |line: &Vec<Vertex>| matches!(line[..], [first, .., last] if features.len() > 1 || first[..2] == last[..2]);
    features.iter().flat_map(|feature| &feature.lines).all(sound)
}

/// GMT's segments. A header may give a level as `-Z12.5`, and a row of `NaN` parts segments too.
fn marked(rows: &[Row], path: &Path) -> Result<Vec<Feature>> {
    let start = rows.iter().position(|row| row.text.starts_with('>') || row.vertex(path).is_ok()).unwrap_or(0);
    let mut features = vec![Feature::default()];
    for row in &rows[start..] {
        if let Some(header) = row.text.strip_prefix('>') {
            let level = header.split_whitespace().find_map(|word| word.strip_prefix("-Z"));
            let properties = level.map(|level| ("z".to_owned(), level.to_owned())).into_iter().collect();
            features.push(Feature { properties, ..Feature::default() });
        } else if let Some(Feature { lines, .. }) = features.last_mut() {
            match (row.vertex(path)?, lines.last_mut()) {
                ([x, y, _], _) if (x + y).is_nan() => lines.push(vec![]),
                (vertex, Some(line)) => line.push(vertex),
                (vertex, None) => lines.push(vec![vertex]),
            }
        }
    }
    features.retain(|feature| !feature.lines.is_empty());
    Ok(features)
}

/// Surfer's segments. Each header has a count, and may have a flag and a name.
fn counted(mut rows: &[Row], path: &Path) -> Result<Vec<Feature>> {
    let mut features = Vec::new();
    while let Some(header) = rows.split_off_first() {
        let unexpected = || header.fault(path, "should count the vertices that follow it; check the count above it");
        let count = header.count().ok_or_else(unexpected)?;
        let rows = rows
            .split_off(..count)
            .ok_or_else(|| Error::io(path, &ErrorKind::UnexpectedEof.into()).at_line(header.line))?;
        let vertex = |row: &Row| match row.vertex(path)? {
            [x, y, _] if (x + y).is_nan() => Err(row.fault(path, "has no position; mend or remove it")),
            vertex => Ok(vertex),
        };
        features.push(Feature { lines: vec![rows.iter().map(vertex).collect::<Result<_>>()?], ..Feature::default() });
    }
    Ok(features)
}

impl<'a> Row<'a> {
    /// A comma parts cells, unless semicolons or blanks do, and it stands between digits.
    fn cells(&self) -> Vec<&'a str> {
        let split = |parts: &[char]| -> Vec<&str> {
            self.text
                .split(parts)
                .map(|cell| cell.trim().trim_matches(['"', '\x1a']))
                .filter(|cell| !cell.is_empty())
                .collect()
        };
        let wide = split(&[';', '\t', ' ']);
        let is_plain = |cell: &&str| !cell.ends_with(',') && !cell.starts_with(',') && number(cell).is_some();
        if wide.len() > 1 && wide[..2].iter().all(is_plain) { wide } else { split(&[';', '\t', ' ', ',']) }
    }

    fn vertex(&self, path: &Path) -> Result<Vertex> {
        let cells = self.cells();
        let value = |index: usize| number(cells.get(index)?).filter(|value| !value.is_infinite());
        let position = value(0).zip(value(1)).map(|(x, y)| [x, y, value(2).unwrap_or(f64::NAN)]);
        position.ok_or_else(|| self.fault(path, "does not start with an x and a y; mend it, or put a # before it"))
    }

    fn count(&self) -> Option<usize> {
        let cells = self.cells();
        let is_flag = |cell: &&str| matches!(*cell, "0" | "1") || number(cell).is_none();
        cells.first()?.parse().ok().filter(|&count| count > 0 && cells.get(1).is_none_or(is_flag))
    }

    fn is_lone_count(&self) -> bool {
        self.count().is_some() && self.cells().len() == 1
    }

    fn fault(&self, path: &Path, fault: &str) -> Error {
        Error::new(path, format!("\"{:.60}\" {fault}", self.text)).at_line(self.line)
    }
}
