//! The entities of a drawing. A file is pairs of lines: a group code and its value. Code 0 starts an entity.

use std::path::Path;

use crate::{Error, Result};

/// Entities that annotate a drawing, and are no part of what is drawn.
const NOTES: [&str; 17] = [
    "TEXT",
    "MTEXT",
    "DIMENSION",
    "LEADER",
    "MULTILEADER",
    "HATCH",
    "SOLID",
    "ATTDEF",
    "ATTRIB",
    "VIEWPORT",
    "SEQEND",
    "XLINE",
    "RAY",
    "IMAGE",
    "WIPEOUT",
    "ACAD_TABLE",
    "TOLERANCE",
];

pub(crate) struct Entity<'a> {
    pub kind: &'a str,
    /// Where it starts in the file.
    pub line: u64,
    pub groups: Vec<(u32, &'a str)>,
}

/// The entities of the drawing itself.
pub(crate) fn entities<'a>(text: &'a str, path: &Path) -> Result<Vec<Entity<'a>>> {
    let mut lines = (1..).zip(text.lines().map(str::trim));
    let (mut found, mut last) = (None::<Vec<Entity<'_>>>, 1);
    while let (Some((line, code)), Some((_, value))) = (lines.next(), lines.next()) {
        last = line;
        let Ok(code) = code.parse::<u32>() else { break };
        match (code, value, &mut found) {
            (2, "ENTITIES", None) => found = Some(Vec::new()),
            (0, "ENDSEC", Some(entities)) => return Ok(std::mem::take(entities)),
            (0, kind, Some(entities)) => entities.push(Entity { kind, line, groups: Vec::new() }),
            (code, value, Some(entities)) => {
                entities.last_mut().into_iter().for_each(|entity| entity.groups.push((code, value)))
            }
            _ => {}
        }
    }
    Err(Error::new(path, "this is not DXF in text, or it is cut short; save the drawing as ASCII DXF").at_line(last))
}

pub(crate) fn number(text: &str) -> Result<f64, String> {
    text.parse()
        .ok()
        .filter(|number: &f64| number.is_finite())
        .ok_or_else(|| format!("\"{text:.40}\" is not a number; save the drawing again"))
}

impl<'a> Entity<'a> {
    pub fn value(&self, code: u32) -> Option<&'a str> {
        self.groups.iter().find(|group| group.0 == code).map(|group| group.1)
    }

    pub fn layer(&self) -> &'a str {
        self.value(8).unwrap_or("0")
    }

    pub fn number(&self, code: u32) -> Result<f64, String> {
        self.value(code).map_or(Ok(0.0), number)
    }

    /// Every number with this code.
    pub fn numbers(&self, code: u32) -> Result<Vec<f64>, String> {
        self.groups.iter().filter(|group| group.0 == code).map(|group| number(group.1)).collect()
    }

    /// A position's y has the code of its x, plus ten.
    pub fn position(&self, code: u32) -> Result<[f64; 2], String> {
        Ok([self.number(code)?, self.number(code + 10)?])
    }

    /// And its z has ten more.
    pub fn vertex(&self, code: u32) -> Result<[f64; 3], String> {
        Ok([self.number(code)?, self.number(code + 10)?, self.number(code + 20)?])
    }

    /// Whether it only annotates the drawing.
    pub fn is_note(&self) -> bool {
        NOTES.contains(&self.kind)
    }

    /// Whether it belongs to a sheet for printing, and not to the model.
    pub fn is_on_paper(&self) -> bool {
        self.value(67) == Some("1")
    }
}
