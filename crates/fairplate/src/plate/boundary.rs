//! The three conditions on each element side that lies on an edge.

use super::{
    Border, Condition, Corner, CornerRule, Edge, Error, Fault, Mesh, Problem, Side, State, Subject, Support, Warning,
    mesh::COINCIDENT,
};
use crate::{Derivatives, element::Material};

/// Two measurements of one height may differ by this share of the greatest height, as rounded ones do.
pub(super) const MEASURING: f64 = 1e-3;

/// What holds the plate's rim.
#[derive(Clone, Debug)]
pub(super) struct Boundary {
    /// For each edge, from its west or south end.
    pub conditions: [Vec<[Condition; 3]>; 4],
    /// The support that carries each corner, as its index and its rule.
    pub corners: [Option<(usize, CornerRule)>; 4],
}

impl Boundary {
    pub fn new(problem: &Problem, warnings: &mut Vec<Warning>) -> Result<Self, Error> {
        let mesh = &problem.mesh;
        let mut boundary = Self { conditions: Default::default(), corners: [None; 4] };
        for side in Side::ALL {
            for border in (0..mesh.along(side).widths.len()).map(|k| mesh.border(side, k)) {
                let conditions = conditions(&problem.edges[side as usize], border, problem.material());
                let mut numbers =
                    conditions.iter().flat_map(|c| c.coefficients.to_array().into_iter().chain([c.value]));
                if !numbers.all(f64::is_finite) {
                    let what = "height, slope or curvature to match";
                    return Err(Fault::NotFinite { what, at: border.middle }.of(Subject::Edge(side)));
                }
                boundary.conditions[side as usize].push(conditions);
            }
        }
        for corner in Corner::ALL {
            let heights: Vec<f64> = edge_heights(problem, mesh.corner(corner)).map(|(_, height)| height).collect();
            let is_torn = matches!(heights[..], [first, second] if (first - second).abs() > boundary.slack(mesh));
            warnings.extend(is_torn.then_some(Warning::TornCorner(corner)));
        }
        for (index, support) in problem.supports.iter().enumerate() {
            if let Some((corner, rule)) = mesh.corner_of(*support) {
                boundary.stand(problem, corner, (index, rule), warnings)?;
            }
        }
        Ok(boundary)
    }

    /// Stands a corner on a support.
    fn stand(
        &mut self,
        problem: &Problem,
        corner: Corner,
        support: (usize, CornerRule),
        warnings: &mut Vec<Warning>,
    ) -> Result<(), Error> {
        let (mesh, at) = (&problem.mesh, problem.mesh.corner(corner));
        let held = edge_heights(problem, at).map(|(_, height)| height.abs()).reduce(f64::max);
        if self.corners[corner as usize].is_some() || held.is_some_and(|height| height <= self.slack(mesh)) {
            warnings.push(Warning::IdleSupport(at));
            return Ok(());
        }
        warnings.extend(held.map(|_| Warning::TornCorner(corner)));
        for (side, k, lever) in mesh.corner_borders(corner) {
            if self.support_on(mesh, side, k).is_some() {
                return Err(Fault::SharedSide.of(Subject::Support(support.0)));
            }
            self.conditions[side as usize][k] = support.1.conditions(lever);
        }
        self.corners[corner as usize] = Some(support);
        Ok(())
    }

    /// By how much two heights that are given for one place on the rim may differ.
    pub fn slack(&self, mesh: &Mesh) -> f64 {
        let heights = self.conditions.iter().flatten().flatten().filter(|c| c.coefficients.w == 1.0);
        heights.map(|c| MEASURING * c.value.abs()).fold(COINCIDENT * mesh.unit(), f64::max)
    }

    /// The corner whose support has replaced the conditions on an element's side.
    pub fn support_on(&self, mesh: &Mesh, side: Side, k: usize) -> Option<Corner> {
        let reaches =
            |corner: Corner| mesh.corner_borders(corner).iter().any(|border| (border.0, border.1) == (side, k));
        Corner::ALL.into_iter().find(|&corner| self.corners[corner as usize].is_some() && reaches(corner))
    }

    /// Whether the conditions on an element's side fix its height, and whether its normal slope.
    pub fn fixes(&self, side: Side, k: usize) -> [bool; 2] {
        let rigid = |c: &State| [c.m_n, c.m_t, c.q] == [0.0; 3];
        let any = |pick: fn(&State) -> f64| {
            self.conditions[side as usize][k].iter().any(|c| pick(&c.coefficients) != 0.0 && rigid(&c.coefficients))
        };
        [any(|c| c.w), any(|c| c.theta_n)]
    }

    /// Whether the conditions on an element's side let it bear a force.
    pub fn bears(&self, side: Side, k: usize) -> bool {
        !self.conditions[side as usize][k].contains(&Condition::shear(0.0))
    }

    /// The twisting moment that is prescribed on an element's side, if one is.
    pub fn twisting(&self, side: Side, k: usize) -> Option<f64> {
        let prescribes = |c: &&Condition| c.coefficients.m_t != 0.0 && c.coefficients.theta_t == 0.0;
        self.conditions[side as usize][k].iter().find(prescribes).map(|c| c.value / c.coefficients.m_t)
    }
}

fn conditions(edge: &Edge, border: Border, material: Material) -> [Condition; 3] {
    use Condition as C;
    let ([x, y], axis) = (border.middle, border.side.axis());
    match edge {
        Edge::Free => [C::shear(0.0), C::bending(0.0), C::twisting(0.0)],
        Edge::Clamped => [C::height(0.0), C::slope(0.0), C::cross_slope(0.0)],
        Edge::Hinged => [C::height(0.0), C::bending(0.0), C::cross_slope(0.0)],
        Edge::Slope(shape) => {
            let Derivatives { z, zx, zy, .. } = shape.derivatives(x, y);
            [C::height(z), C::slope([zx, zy][axis]), C::cross_slope([zy, zx][axis])]
        }
        Edge::Curvature(shape) => {
            let given = shape.derivatives(x, y);
            let (bending, twisting) = material.moments(given);
            [C::height(given.z), C::bending(bending[axis]), C::twisting(twisting)]
        }
        Edge::Custom(rule) => rule(border),
    }
}

/// The edges on which a position lies and that prescribe its height, each with that height.
pub(super) fn edge_heights(problem: &Problem, at: [f64; 2]) -> impl Iterator<Item = (Side, f64)> {
    let sides = Side::ALL.into_iter().filter(move |&side| problem.mesh.is_on(side, at));
    sides.filter_map(move |side| match &problem.edges[side as usize] {
        Edge::Clamped | Edge::Hinged => Some((side, 0.0)),
        Edge::Slope(shape) | Edge::Curvature(shape) => Some((side, shape.derivatives(at[0], at[1]).z)),
        Edge::Free | Edge::Custom(_) => None,
    })
}

impl Mesh {
    pub(super) fn border(&self, side: Side, index: usize) -> Border {
        let mut middle = self.centre(self.border_cell(side, index));
        middle[side.axis()] = self.edge(side);
        Border { side, index, middle, length: self.along(side).widths[index] }
    }

    /// The x or y of an edge.
    pub(super) fn edge(&self, side: Side) -> f64 {
        [self.region().low(), self.region().high()][side.end()][side.axis()]
    }

    fn is_on(&self, side: Side, at: [f64; 2]) -> bool {
        (at[side.axis()] - self.edge(side)).abs() <= self.rounding()[side.axis()]
    }

    pub(super) fn corner(&self, corner: Corner) -> [f64; 2] {
        corner.sides().map(|side| self.edge(side))
    }

    /// The two element sides that end in a corner: each one's edge, its place along that, and the
    /// signed distance from its middle to the corner.
    pub(super) fn corner_borders(&self, corner: Corner) -> [(Side, usize, f64); 2] {
        let [a, b] = corner.sides();
        [(a, b), (b, a)].map(|(side, other)| {
            let widths = &self.along(side).widths;
            let k = other.end() * (widths.len() - 1);
            (side, k, other.outwards() * widths[k] / 2.0)
        })
    }

    /// The corner that a support stands under, if any.
    pub(super) fn corner_of(&self, support: Support) -> Option<(Corner, CornerRule)> {
        match support {
            Support::Corner(corner, rule) => Some((corner, rule)),
            Support::At(at) => (Corner::ALL.into_iter())
                .find(|corner| corner.sides().iter().all(|&side| self.is_on(side, at)))
                .map(|corner| (corner, CornerRule::default())),
        }
    }
}
