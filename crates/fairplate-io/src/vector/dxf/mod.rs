//! AutoCAD's DXF, as text.

pub(crate) mod entity;
mod figure;
pub(crate) mod joining;
mod spline;

use std::{
    collections::{BTreeMap, BTreeSet, HashSet},
    io::{self, Write},
    path::Path,
};

use fairplate::contours::Contour;

use super::{
    Choice, Feature, Format, Layer,
    arcs::Arcs,
    choice::{find, listed},
};
use crate::{Crs, Error, Number, Result};

/// The entities on the chosen layers, or on all. Each has its `layer` as an attribute.
pub(super) fn parse(text: &str, path: &Path, choice: Choice) -> Result<Layer> {
    let mut entities = entity::entities(text, path)?;
    entities.retain(|entity| !entity.is_note());
    let groups = || entities.chunk_by(|_, next| next.kind == "VERTEX").filter(|group| !group[0].is_on_paper());
    let all: Vec<&str> = groups().map(|group| group[0].layer()).collect::<BTreeSet<_>>().into_iter().collect();
    // No layer's name can have a comma.
    let named = choice.name.into_iter().flat_map(|list| list.split(',')).map(|name| Ok(all[find(&all, name.trim())?]));
    let named: Vec<&str> = named.collect::<Result<_, String>>().map_err(|fault| Error::new(path, fault))?;

    let (mut found, mut arcs, mut corners) = (Vec::new(), Arcs::default(), HashSet::new());
    let (mut unread, mut has_blocks) = (BTreeSet::new(), false);
    for group in groups().filter(|group| named.is_empty() || named.contains(&group[0].layer())) {
        let entity = &group[0];
        let fail =
            |fault| Error::new(path, format!("on the layer {:.80}, {fault}", entity.layer())).at_line(entity.line);
        let figure = figure::figure(entity, &group[1..], &mut arcs);
        let Some(mut feature) = figure.map_err(fail)? else {
            unread.insert(entity.kind);
            continue;
        };
        has_blocks |= entity.kind == "INSERT";
        if entity.kind == "3DFACE" {
            feature.points.retain(|corner| corners.insert(corner.map(f64::to_bits)));
        }
        feature.lines.retain(|line| line.len() > 1);
        if !feature.lines.is_empty() || choice.takes_points && !feature.points.is_empty() {
            feature.properties.push(("layer".to_owned(), entity.layer().to_owned()));
            found.push((entity.layer(), feature));
        }
    }

    let mut warnings = Vec::new();
    if choice.takes_points {
        warnings.extend(leave_out_flat(&mut found, named.is_empty()));
    }
    let taken: Vec<&str> = found.iter().map(|it| it.0).collect::<BTreeSet<_>>().into_iter().collect();
    if named.is_empty() && taken.len() > 1 {
        warnings.push(format!("the layers {} all count; to take fewer, {}", listed(&taken), choice.advice()));
    }
    if has_blocks {
        warnings.push("a block counts as one point, where it is inserted; explode it to use what is in it".to_owned());
    }
    if !unread.is_empty() {
        let kinds = listed(&Vec::from_iter(unread));
        warnings.push(format!("entities of the kinds {kinds} are left out; explode them into points and lines"));
    }
    if found.is_empty() {
        let wanted = if choice.takes_points { "points or lines" } else { "lines" };
        return Err(Error::new(
            path,
            [format!("the drawing has no {wanted} here")].into_iter().chain(warnings).collect::<Vec<_>>().join(": "),
        ));
    }
    let mut layer = Layer::new(path, Format::Dxf, found.into_iter().map(|it| it.1).collect(), Crs::stated_beside(path));
    layer.warnings = warnings.iter().map(|warning| Error::new(path, warning).to_string()).collect();
    Ok(layer)
}

/// What was drawn with no height lies at 0, as frames, plots and symbols do. Where other things have heights, this
/// leaves out the layers that are all so, or else tells of what is so.
fn leave_out_flat(found: &mut Vec<(&str, Feature)>, may_drop_layers: bool) -> Vec<String> {
    let heights = |feature: &Feature| feature.vertices().map(|vertex| vertex[2]).collect::<Vec<_>>();
    let mut is_flat = BTreeMap::new();
    for (layer, feature) in found.iter() {
        *is_flat.entry(*layer).or_insert(true) &= heights(feature).iter().all(|&z| z == 0.0);
    }
    let flat: Vec<&str> = is_flat.iter().filter(|it| *it.1).map(|it| *it.0).collect();
    let mut warnings = Vec::new();
    if may_drop_layers && !flat.is_empty() && flat.len() < is_flat.len() {
        found.retain(|(layer, _)| !is_flat[layer]);
        warnings.push(format!(
            "left out {}, where all heights are 0; name layers with --layer A,B to take them",
            listed(&flat)
        ));
    }
    let (zeros, others): (Vec<f64>, Vec<f64>) = found.iter().flat_map(|it| heights(&it.1)).partition(|&z| z == 0.0);
    let [low, high] = others.iter().fold([f64::MAX, f64::MIN], |[low, high], &z| [low.min(z), high.max(z)]);
    if !zeros.is_empty() && !others.is_empty() && low.max(-high) > (high - low) / 2.0 {
        let count = zeros.len();
        warnings.push(format!(
            "the height is 0 at {count} of its vertices, far from all others; if they have none, pass --nodata 0"
        ));
    }
    warnings
}

/// The same layer, with its open lines joined end to end into closed ones.
pub(super) fn with_lines_joined(layer: &Layer) -> Result<Layer> {
    let lines = layer.features.iter().flat_map(|feature| &feature.lines).cloned();
    let (mut closed, open): (Vec<_>, Vec<_>) = lines.partition(|line| line.first() == line.last());
    let chains: Vec<_> = open.iter().map(|line| (0, line.iter().map(|&[x, y, _]| ([x, y], 0.0)).collect())).collect();
    let loose = |(_, [x, y]): (u64, [f64; 2])| {
        let advice = "close them, or choose the boundary's layer as 'FILE?NAME'";
        Error::new(&layer.path, format!("the lines do not join up in pairs at ({x}, {y}); {advice}"))
    };
    for ring in joining::joined(&chains).map_err(loose)? {
        closed.push(ring.iter().chain(ring.first()).map(|&([x, y], _)| [x, y, f64::NAN]).collect());
    }
    let features = closed.into_iter().map(|line| Feature { lines: vec![line], ..Feature::default() }).collect();
    Ok(Layer::new(&layer.path, Format::Text, features, None))
}

/// Writes each contour as a polyline in space, in release 12, which every program reads.
pub(super) fn write(sink: &mut impl Write, contours: &[Contour]) -> io::Result<()> {
    const LAYER: &str = "8\nCONTOURS";
    write!(sink, "0\nSECTION\n2\nHEADER\n9\n$ACADVER\n1\nAC1009\n0\nENDSEC\n0\nSECTION\n2\nENTITIES\n")?;
    for Contour { level, line, .. } in contours {
        let is_closed = line.len() > 3 && line.first() == line.last();
        write!(sink, "0\nPOLYLINE\n{LAYER}\n66\n1\n10\n0\n20\n0\n30\n0\n70\n{}\n", 8 + u8::from(is_closed))?;
        for &[x, y] in &line[usize::from(is_closed)..] {
            let [x, y, z] = [x, y, *level].map(Number);
            write!(sink, "0\nVERTEX\n{LAYER}\n10\n{x}\n20\n{y}\n30\n{z}\n70\n32\n")?;
        }
        write!(sink, "0\nSEQEND\n{LAYER}\n")?;
    }
    write!(sink, "0\nENDSEC\n0\nEOF\n")
}
