//! The basis extension and the ghost penalty: what holds the coefficients that MMS does not.
//!
//! MMS knows only the heights at the nodes, and the spline has more coefficients beyond every edge and cut.
//! Each of those *outer* ones is drawn to a linear extrapolation of the inner ones, as in the extended
//! B-splines of the WEB method (<http://www.web-spline.de/web-method/classification/>), but by a penalty
//! instead of by elimination. There is just one penalty to each, so any heights at the nodes can be had with
//! all of them zero: they add nothing to the plate's stiffness, and only shape the surface between and beyond
//! the outermost nodes.
//!
//! In straits and at the tips of cuts, MMS has no element, and the spline would hinge. There a penalty on
//! second differences plays the part of the ghost penalty of cut finite elements (deal.II's tutorial, step
//! 85).

use rayon::prelude::*;

use super::{
    basis::{Basis, Subcell},
    domain::{Domain, SIDES},
};
use crate::{
    geometry::barrier_index::CORNERS,
    numerics::{
        bitset::{BitSet, bits_of},
        sparse::Squares,
    },
};

/// The stiffness of an extension, for each unit of its B-spline's volume over the plate, and at most. Both are
/// tuned, for speed alone: under soft ones the outer coefficients converge late, and stiff ones on far
/// coefficients act on the inner ones with large weights, and stall the smoother.
const EXTENSION_PER_VOLUME: f64 = 24.0;
const STIFFEST_EXTENSION: f64 = 1.5;
/// The stiffness of the ghost penalty, as a share of the plate's. Tuned: with much less a strait hinges, and
/// with much more it is stiffer than the plate on both sides.
const GHOST_STIFFNESS: f64 = 0.5;

/// A sum of coefficients that vanishes on a plane, as ids and weights. Its square is its energy.
type Penalty = Vec<(usize, f64)>;

/// The penalties that hold the coefficients beyond the plate's elements.
pub struct Stabilisation {
    /// The extensions and the ghost penalties.
    pub penalties: Squares,
    /// The coefficients, sorted, that lie beyond all nodes.
    pub beyond: Vec<usize>,
}

impl Stabilisation {
    pub fn new(domain: &Domain, basis: &Basis) -> Self {
        let has_beams = |id: usize| node_of(id, domain, basis).is_some_and(|node| domain.is_plate(node));
        let rim = basis.ids_of(basis.rim().into_iter());
        let outer: Vec<usize> = rim.into_par_iter().filter(|&id| !has_beams(id)).collect();
        let mut is_outer = BitSet::default();
        outer.iter().for_each(|&id| is_outer.set(id));

        let extensions: Vec<Penalty> = outer.par_iter().filter_map(|&id| extension(id, &is_outer, basis)).collect();
        let hinges = basis.split_subcells().filter(|&subcell| needs_ghost_penalty(subcell, domain, basis));
        let ghosts = hinges.flat_map(|subcell| ghost_penalties(subcell, basis));
        Self {
            penalties: Squares::new(extensions.into_iter().chain(ghosts)),
            beyond: outer.into_iter().filter(|&id| node_of(id, domain, basis).is_none()).collect(),
        }
    }
}

/// The live node whose coefficient this is, if any.
fn node_of(id: usize, domain: &Domain, basis: &Basis) -> Option<[usize; 2]> {
    let node = basis.parent(id).map(|tensor_index| tensor_index.wrapping_sub(1));
    let is_live = (0..2).all(|axis| node[axis] < domain.nodes[axis]) && domain.is_live(node);
    (is_live && coefficient_at(node, domain, basis) == id).then_some(node)
}

/// The coefficient of a live node.
fn coefficient_at(node: [usize; 2], domain: &Domain, basis: &Basis) -> usize {
    let subcell = domain.site(basis, node, [0.0; 2]).subcell;
    basis.id(subcell, place(subcell, node))
}

/// Which of a subcell's sixteen coefficients is the one at a corner of it.
fn place(subcell: Subcell, node: [usize; 2]) -> usize {
    4 * (node[1] + 1 - subcell.cell()[1]) + node[0] + 1 - subcell.cell()[0]
}

/// A coefficient, and its parent's offset from another's.
type Neighbour = (usize, [f64; 2]);

/// The penalty that draws an outer coefficient to the inner ones that share a subcell with it.
fn extension(id: usize, is_outer: &BitSet, basis: &Basis) -> Option<Penalty> {
    /// The integral of each of a cell's four B-splines over it.
    const OVER_A_CELL: [f64; 4] = [1.0 / 24.0, 11.0 / 24.0, 11.0 / 24.0, 1.0 / 24.0];
    let offset_of = |bit: usize| [(bit % 8) as f64 - 3.0, (bit / 8) as f64 - 3.0];
    let (mut near, mut volume) = (Vec::<Neighbour>::with_capacity(49), 0.0);
    // Most neighbours are at their parents' tensor indices, and those are gathered as bits: eight to a row of the 7 x 7.
    let mut plain = 0_u64;
    basis.for_support(id, |subcell, own| {
        volume += basis.area(subcell) * OVER_A_CELL[own % 4] * OVER_A_CELL[own / 4];
        let (ids, corner) = (basis.ids(subcell), 8 * (3 - own / 4) + 3 - own % 4);
        if ids.iter().all(|&other| other < basis.tensor_len()) {
            return plain |= 0x0f0f_0f0f << corner;
        }
        for (k, other) in ids.into_iter().enumerate() {
            let bit = corner + 8 * (k / 4) + k % 4;
            if other < basis.tensor_len() {
                plain |= 1 << bit;
            } else if !is_outer.has(other) && near.iter().all(|near| near.0 != other) {
                near.push((other, offset_of(bit)));
            }
        }
    });
    let [i, j] = basis.parent(id);
    for bit in bits_of(plain) {
        let other = (j + bit / 8 - 3) * basis.width() + i + bit % 8 - 3;
        if !is_outer.has(other) {
            near.push((other, offset_of(bit)));
        }
    }
    let is_beyond_edge = |axis: &usize| [0, basis.cells[*axis] + 2].contains(&[i, j][*axis]);
    let shares = (0..2)
        .filter(is_beyond_edge)
        .find_map(|axis| line_through(&near, axis))
        .or_else(|| plane_through(&nearest(&near)))
        .or_else(|| plane_through(&near))?;
    let root = (EXTENSION_PER_VOLUME * volume).min(STIFFEST_EXTENSION).sqrt();
    Some(shares.into_iter().map(|(other, share)| (other, -root * share)).chain([(id, root)]).collect())
}

/// Each neighbour's share in the straight line through the nearest two along an axis. That leaves no
/// curvature across a free edge.
fn line_through(near: &[Neighbour], axis: usize) -> Option<Vec<(usize, f64)>> {
    let at = |distance: f64| near.iter().find(|(_, offset)| offset[1 - axis] == 0.0 && offset[axis].abs() == distance);
    Some(vec![(at(1.0)?.0, 2.0), (at(2.0)?.0, -1.0)])
}

/// The neighbours that are little further than the nearest. The others would cost more than they count.
fn nearest(near: &[Neighbour]) -> Vec<Neighbour> {
    /// In cells. Tuned: with less, the neighbours often lie on one line and fix no plane; more fill the
    /// matrix.
    const FURTHER: f64 = 1.3;
    let distance = |(_, [x, y]): &Neighbour| (x * x + y * y).sqrt();
    let least = near.iter().map(distance).fold(f64::INFINITY, f64::min);
    near.iter().filter(|neighbour| distance(neighbour) < least + FURTHER).copied().collect()
}

/// Each neighbour's share in the best plane through them all, where the nearest count most. Along the
/// steps of a slanted cut, lines through two would magnify ripples many times.
fn plane_through(near: &[Neighbour]) -> Option<Vec<(usize, f64)>> {
    let weight = |[x, y]: [f64; 2]| (x * x + y * y).powi(-2);
    let mut sums = [0.0; 6];
    for &(_, [x, y]) in near {
        let weight = weight([x, y]);
        sums.iter_mut().zip([1.0, x, y, x * x, x * y, y * y]).for_each(|(sum, term)| *sum += weight * term);
    }
    let (total, [_, x, y, xx, xy, yy]) = (sums[0], sums.map(|sum| sum / sums[0]));
    let (centre, [xx, xy, yy]) = ([x, y], [xx - x * x, xy - x * y, yy - y * y]);
    let determinant = xx * yy - xy * xy;
    let tilt = [xy * centre[1] - yy * centre[0], xy * centre[0] - xx * centre[1]].map(|entry| entry / determinant);
    let share =
        |[x, y]: [f64; 2]| weight([x, y]) / total * (1.0 + tilt[0] * (x - centre[0]) + tilt[1] * (y - centre[1]));
    (determinant > 1e-9).then(|| near.iter().map(|&(other, offset)| (other, share(offset))).collect())
}

/// Whether a part has a node with no beams, or two neighbouring ones that share the spline though no
/// beam joins them. That happens in straits too narrow for a whole cell, and around the tips of cuts.
fn needs_ghost_penalty(subcell: Subcell, domain: &Domain, basis: &Basis) -> bool {
    let node = |k: usize| [0, 1].map(|axis| subcell.cell()[axis] + CORNERS[k][axis]);
    let is_own = |k: usize| {
        domain.is_live(node(k)) && coefficient_at(node(k), domain, basis) == basis.id(subcell, place(subcell, node(k)))
    };
    (0..4).any(|k| is_own(k) && !domain.is_plate(node(k)))
        || SIDES.into_iter().any(|(from, axis, to)| !domain.has_beam(node(from), axis) && is_own(from) && is_own(to))
}

/// The thin-plate energy of a subcell's net of coefficients, by differences: for bending along each of its
/// rows and columns, and for the twist of each of its squares.
fn ghost_penalties(subcell: Subcell, basis: &Basis) -> impl Iterator<Item = Penalty> {
    /// The shares of the four lines of the net, and of the three strips between them. Each sum to one, and are
    /// rounded from the integrals of the cubic and the quadratic B-splines over a cell.
    const LINE_SHARES: [f64; 4] = [0.05, 0.45, 0.45, 0.05];
    const STRIP_SHARES: [f64; 3] = [0.15, 0.7, 0.15];
    let (ids, stiffness) = (basis.ids(subcell), basis.area(subcell) * GHOST_STIFFNESS);
    let penalty = |first: usize, difference: &[(usize, f64)], share: f64| -> Penalty {
        difference.iter().map(|&(step, weight)| (ids[first + step], weight * (stiffness * share).sqrt())).collect()
    };
    let mut penalties = Vec::with_capacity(25);
    for (line, share) in LINE_SHARES.into_iter().enumerate() {
        for start in 0..2 {
            for (along, across) in [(1, 4), (4, 1)] {
                let bending = [(0, 1.0), (along, -2.0), (2 * along, 1.0)];
                penalties.push(penalty(line * across + start * along, &bending, share / 2.0));
            }
        }
    }
    for (row, row_share) in STRIP_SHARES.into_iter().enumerate() {
        for (column, column_share) in STRIP_SHARES.into_iter().enumerate() {
            let twist = [(0, 1.0), (1, -1.0), (4, -1.0), (5, 1.0)];
            penalties.push(penalty(4 * row + column, &twist, 2.0 * row_share * column_share));
        }
    }
    penalties.into_iter()
}
