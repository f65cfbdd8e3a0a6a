//! How a place between the sections shares in their heights, and a force there in their loads.

use super::{
    Corner, Mesh, Side,
    interpolation::Window,
    mesh::{COINCIDENT, Cell},
};
use crate::element::Element;

/// A spot on one element, with its share in a height or a force.
#[derive(Clone, Copy, Debug)]
pub(super) struct Term {
    pub cell: Cell,
    /// `None` for the centre. Otherwise a side on the rim, and a distance along its tangent.
    pub rim: Option<(Side, f64)>,
    pub share: f64,
}

/// What is applied to an element's side on the rim: a force, and a couple that twists the side.
pub(super) type RimLoad = [f64; 2];

impl Term {
    /// Its share of a height.
    pub fn height(&self, mesh: &Mesh, element: &Element) -> f64 {
        self.share
            * self.rim.map_or(element.height(), |(side, lever)| {
                let end = mesh.end_state(self.cell, element, side);
                end.w + lever * end.theta_t
            })
    }

    /// Adds its share of a force to the element's pressure, or to the load on one of its sides.
    pub fn load<'a>(&self, mesh: &Mesh, force: f64, pressure: &mut f64, rim: impl FnOnce(Side) -> &'a mut RimLoad) {
        let force = force * self.share;
        match self.rim {
            None => *pressure += force / mesh.area(self.cell),
            Some((side, lever)) => {
                let load = rim(side);
                *load = [load[0] + force, load[1] + force * lever];
            }
        }
    }
}

/// The bicubic through the sixteen nearest stations, which are the elements' centres, the middles
/// of their sides on the rim, and the corners. As a load, it has the force's sum and its moments up
/// to the third. At a station it is that station alone.
pub(super) fn stencil(mesh: &Mesh, position: [f64; 2]) -> Vec<Term> {
    let windows = [0, 1].map(|axis| Window::around(&mesh.axes[axis].stations, mesh.local(position)[axis]));
    let mut terms = Vec::new();
    for (j, y_share) in windows[1].shares() {
        for (i, share) in windows[0].shares().map(|(i, x_share)| (i, x_share * y_share)) {
            if share.abs() > COINCIDENT {
                station(mesh, [i, j], share, &mut terms);
            }
        }
    }
    let total: f64 = terms.iter().map(|term| term.share).sum();
    terms.iter().map(|term| Term { share: term.share / total, ..*term }).collect()
}

fn station(mesh: &Mesh, station: [usize; 2], share: f64, terms: &mut Vec<Term>) {
    let counts = mesh.counts();
    let cell = [0, 1].map(|axis| station[axis].clamp(1, counts[axis]) - 1);
    let edge =
        |axis: usize| [0, counts[axis] + 1].iter().position(|&k| k == station[axis]).map(|end| Side::new(axis, end));
    match (edge(0), edge(1)) {
        (Some(side), Some(other)) => {
            let borders = mesh.corner_borders(Corner::of(side, other.end()));
            terms.extend(borders.map(|(side, _, lever)| Term { cell, rim: Some((side, lever)), share: share / 2.0 }));
        }
        (first, second) => terms.push(Term { cell, rim: first.or(second).map(|side| (side, 0.0)), share }),
    }
}

/// The loads on a whole plate.
#[derive(Clone, Debug)]
pub(super) struct Loading {
    pub pressures: Vec<f64>,
    pub rim: RimLoads,
}

/// The load on each element's side along each edge.
pub(super) type RimLoads = [Vec<RimLoad>; 4];

impl Loading {
    pub fn none(mesh: &Mesh) -> Self {
        let rim = Side::ALL.map(|side| vec![[0.0; 2]; mesh.along(side).widths.len()]);
        Self { pressures: vec![0.0; mesh.len()], rim }
    }

    pub fn add(&mut self, mesh: &Mesh, terms: &[Term], force: f64) {
        for term in terms {
            let pressure = &mut self.pressures[mesh.index(term.cell)];
            term.load(mesh, force, pressure, |side| &mut self.rim[side as usize][term.cell[1 - side.axis()]]);
        }
    }

    /// The force on each element, and on each side on the rim.
    pub fn forces(&self, mesh: &Mesh) -> impl Iterator<Item = f64> {
        let pressed = self.pressures.iter().enumerate().map(|(index, pressure)| pressure * mesh.area(mesh.cell(index)));
        pressed.chain(self.rim.iter().flatten().map(|load| load[0]))
    }
}
