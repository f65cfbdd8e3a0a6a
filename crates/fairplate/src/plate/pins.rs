//! Supports and data points: each a known height, held by an unknown force.

use std::collections::HashMap;

use super::{
    Corner, Error, Fault, Mesh, Problem, Side, Subject, Support, Warning,
    boundary::{Boundary, MEASURING, edge_heights},
    stencil::{Term, stencil},
};
use crate::Point;

/// Within one element the surface is close to a bicubic, which can meet no more points than this.
const MOST_IN_AN_ELEMENT: usize = 16;

/// Nearer to a held edge than this share of an element, a pin fights the edge's own small errors.
const NEAR_EDGE: f64 = 0.01;

/// A place where the plate is held at a height.
#[derive(Clone, Debug)]
pub(super) struct Pin {
    pub subject: Subject,
    pub position: [f64; 2],
    pub height: f64,
    /// The sections' estimate of the height at the position.
    pub gauge: Vec<Term>,
    /// How the force that holds it is shared out, if not as the gauge is.
    pub spread: Option<Vec<Term>>,
}

impl Pin {
    pub fn load(&self) -> &[Term] {
        self.spread.as_deref().unwrap_or(&self.gauge)
    }

    pub fn hugs_held_edge(&self, mesh: &Mesh, boundary: &Boundary) -> bool {
        let cell = mesh.locate(self.position);
        Side::ALL.into_iter().any(|side| {
            let gap = (self.position[side.axis()] - mesh.edge(side)).abs() / mesh.size(cell)[side.axis()];
            gap < NEAR_EDGE && mesh.border_index(side, cell).is_some_and(|k| boundary.fixes(side, k)[0])
        })
    }

    /// Whether the gauge is only an estimate of the smooth surface's height.
    pub fn is_between_stations(&self) -> bool {
        self.gauge.len() > 1
    }
}

/// The problem's points, where they act and with their heights.
pub(super) fn placed_points(problem: &Problem) -> Result<Vec<Point>, Error> {
    let mesh = &problem.mesh;
    let mut taken = HashMap::new();
    let placed = problem.points.iter().enumerate().map(|(index, point)| {
        let fail = |fault: Fault| fault.of(Subject::Point(index));
        let mut at = mesh.inside(point.position).map_err(fail)?;
        if problem.snap {
            let cell = mesh.locate(at);
            if let Some(first) = taken.insert(cell, at) {
                return Err(fail(Fault::SameElement([first, at])));
            }
            at = mesh.centre(cell);
        }
        let known = || problem.known.as_ref().map(|known| known.derivatives(at[0], at[1]).z);
        match point.height.or_else(known) {
            Some(z) if z.is_finite() => Ok(Point::new(at[0], at[1], z)),
            Some(_) => Err(fail(Fault::NotFinite { what: "height", at })),
            None => Err(fail(Fault::NoHeight(point.position))),
        }
    });
    placed.collect()
}

/// The supports and points that the boundary does not hold already.
pub(super) fn pins(
    problem: &Problem,
    points: &[Point],
    boundary: &Boundary,
    warnings: &mut Vec<Warning>,
) -> Result<Vec<Pin>, Error> {
    let mesh = &problem.mesh;
    let mut wanted = Vec::new();
    for (index, &support) in problem.supports.iter().enumerate() {
        if let (Support::At(at), None) = (support, mesh.corner_of(support)) {
            let subject = Subject::Support(index);
            wanted.push((subject, mesh.inside(at).map_err(|fault| fault.of(subject))?, 0.0));
        }
    }
    wanted.extend(points.iter().enumerate().map(|(index, point)| (Subject::Point(index), point.position(), point.z)));

    let greatest = points.iter().map(|point| point.z.abs()).fold(0.0, f64::max);
    let slack = boundary.slack(mesh).max(MEASURING * greatest);
    let mut held: HashMap<_, Vec<([f64; 2], f64)>> = HashMap::new();
    for corner in Corner::ALL.into_iter().filter(|&corner| boundary.corners[corner as usize].is_some()) {
        held.entry(mesh.locate(mesh.corner(corner))).or_default().push((mesh.corner(corner), 0.0));
    }
    let (mut pins, mut idle) = (Vec::new(), Vec::new());
    for (subject, position, height) in wanted {
        let neighbours = held.entry(mesh.locate(position)).or_default();
        let twin = neighbours.iter().find(|other| mesh.coincide(other.0, position));
        let edge = edge_heights(problem, position).next();
        if twin.is_some_and(|twin| (twin.1 - height).abs() > 1e-12 * greatest) {
            return Err(Fault::Conflict(position).of(subject));
        } else if let Some((side, held)) = edge.filter(|(_, held)| (held - height).abs() > slack) {
            return Err(Fault::AgainstEdge { side, at: position, held }.of(subject));
        } else if twin.is_some() || edge.is_some() {
            match subject {
                Subject::Support(_) => warnings.push(Warning::IdleSupport(position)),
                _ => idle.push(position),
            }
        } else if neighbours.len() == MOST_IN_AN_ELEMENT {
            return Err(Fault::Crowded(position).of(subject));
        } else {
            neighbours.push((position, height));
            pins.push(Pin { subject, position, height, gauge: stencil(mesh, position), spread: None });
        }
    }
    warnings.extend(idle.first().map(|&first| Warning::IdlePoints { count: idle.len(), first }));
    warnings
        .extend(pins.iter().find(|pin| pin.hugs_held_edge(mesh, boundary)).map(|pin| Warning::NearEdge(pin.position)));
    Ok(pins)
}
