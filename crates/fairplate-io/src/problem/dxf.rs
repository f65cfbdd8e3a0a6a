//! The closed lines of a drawing in AutoCAD's DXF, with their arcs kept as arcs.

use std::{collections::BTreeSet, f64::consts::TAU, path::Path};

use fairplate::plate::Outline;

use crate::{
    Error, Result,
    bytes::text,
    vector::dxf::{
        entity::{Entity, entities, number},
        joining::{Chain, joined},
    },
};

/// The closed lines on one layer, or on all.
pub(super) fn read(path: &Path, layer: Option<&str>) -> Result<Vec<Outline>> {
    let text = text::read(path)?;
    let mut entities = entities(&text, path)?;
    entities.retain(|entity| !entity.is_note() && entity.kind != "POINT");
    let layers: BTreeSet<&str> = entities.iter().map(Entity::layer).collect();
    let layers = layers.into_iter().take(20).collect::<Vec<_>>().join(", ");
    let fail = |line: u64, message: String| {
        let advice = if layer.is_none() && layers.contains(", ") {
            format!(", or choose the plate's with layer = one of {layers}")
        } else {
            String::new()
        };
        Error::new(path, message + &advice).at_line(line)
    };
    let (mut outlines, mut open) = (Vec::new(), Vec::new());
    for group in entities.chunk_by(|_, next| next.kind == "VERTEX") {
        let entity = &group[0];
        let is_chosen = layer.is_none_or(|layer| layer.eq_ignore_ascii_case(entity.layer()));
        if is_chosen && !entity.is_on_paper() {
            match figure(entity, &group[1..]).map_err(|message| fail(entity.line, message))? {
                Figure::Closed(outline) => outlines.push(outline),
                Figure::Open(chain) => open.push((entity.line, chain)),
            }
        }
    }
    let loose = |(line, [x, y]): (u64, [f64; 2])| {
        fail(line, format!("the lines do not join up in pairs at ({x}, {y}); close them, and remove any others"))
    };
    outlines.extend(joined(&open).map_err(loose)?.iter().map(|chain| Outline::with_arcs(chain)));
    if outlines.is_empty() {
        return Err(Error::new(
            path,
            format!("there is no closed line here; draw one, or choose among the layers: {layers}"),
        ));
    }
    Ok(outlines)
}

enum Figure {
    Closed(Outline),
    Open(Chain),
}

fn figure(entity: &Entity<'_>, vertices: &[Entity<'_>]) -> Result<Figure, String> {
    // Circles, arcs and polylines have their own axes, whose x is reversed if they face down.
    let side = if entity.number(230)? < 0.0 { -1.0 } else { 1.0 };
    if entity.number(210)?.hypot(entity.number(220)?) > 1e-9 && entity.kind != "LINE" {
        return Err(format!("this {:.20} does not lie flat; flatten the drawing", entity.kind));
    }
    let in_plan = |([x, y], angle): ([f64; 2], f64)| ([side * x, y], side * angle);
    // A bulge is the tangent of a quarter of the turn.
    let turn = |bulge: f64| 4.0 * bulge.atan();
    let (flags, centre) = (entity.number(70)? as u32, entity.position(10)?);
    let mut chain = Chain::new();
    match entity.kind {
        "LINE" => return Ok(Figure::Open(vec![(centre, 0.0), (entity.position(11)?, 0.0)])),
        "CIRCLE" => return Ok(Figure::Closed(Outline::circle(in_plan((centre, 0.0)).0, entity.number(40)?))),
        "ELLIPSE" if (entity.number(42)? - entity.number(41)? - TAU).abs() < 1e-6 => {
            let ([x, y], [dx, dy], ratio) = (centre, entity.position(11)?, entity.number(40)?);
            return Ok(Figure::Closed(Outline::curve(move |t| {
                let (along, across) = ((TAU * t).cos(), ratio * (TAU * t).sin());
                [x + along * dx - across * dy, y + along * dy + across * dx]
            })));
        }
        "ARC" => {
            let (radius, from, to) =
                (entity.number(40)?, entity.number(50)?.to_radians(), entity.number(51)?.to_radians());
            let at = |angle: f64| [centre[0] + radius * angle.cos(), centre[1] + radius * angle.sin()];
            return Ok(Figure::Open([(at(from), (to - from).rem_euclid(TAU)), (at(to), 0.0)].map(in_plan).into()));
        }
        "LWPOLYLINE" => {
            for &(code, value) in &entity.groups {
                match (code, chain.last_mut()) {
                    (10, _) => chain.push(([number(value)?, 0.0], 0.0)),
                    (20, Some(vertex)) => vertex.0[1] = number(value)?,
                    (42, Some(vertex)) => vertex.1 = turn(number(value)?),
                    _ => {}
                }
            }
        }
        // The other flags are those of a spline and of meshes.
        "POLYLINE" if flags & (4 | 16 | 64) == 0 => {
            for vertex in vertices {
                chain.push((vertex.position(10)?, turn(vertex.number(42)?)));
            }
        }
        kind => {
            return Err(format!(
                "this {kind:.20} can't be an outline; explode it or convert it to polylines, lines and arcs"
            ));
        }
    }
    let chain: Chain = chain.into_iter().map(in_plan).collect();
    Ok(if flags & 1 == 1 { Figure::Closed(Outline::with_arcs(&chain)) } else { Figure::Open(chain) })
}
