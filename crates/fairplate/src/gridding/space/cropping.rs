//! One piece of a cut plate as a plate of its own, on the least rectangle of cells that holds it.
//!
//! Its B-splines are those of the whole, numbered afresh. Where the whole needs further coefficients to keep two
//! pieces apart, each piece alone has room for its own at the tensor indices.

use std::ops::Range;

use super::{
    basis::{Basis, Part, Subcell, VOID, WHOLE},
    domain::{Domain, Run},
};

/// In place of an id in the whole: the piece has no coefficient here.
const NONE: usize = usize::MAX;

pub struct Cropped {
    pub domain: Domain,
    pub basis: Basis,
    pub placing: Placing,
}

/// Where a cropped piece lies in the whole.
pub struct Placing {
    /// Its first node, and so its first cell.
    pub first: [usize; 2],
    /// Each of its parts in the whole, in rising order, and the same in the piece. There it may be a whole cell.
    parts: Vec<(u32, u32)>,
    /// Stretches of its ids, each with the first one's id in the whole.
    ids: Vec<(Range<usize>, usize)>,
}

impl Cropped {
    /// The piece that has these runs and these parts, both in order.
    pub fn new(domain: &Domain, whole: &Basis, runs: &[Run], parts: &[u32]) -> Self {
        let [first, end] = window(runs, domain.nodes);
        let mut basis = Basis::with_lengths([0, 1].map(|k| whole.lengths[k][first[k]..end[k] - 1].to_vec()));
        basis.kinds = vec![VOID; basis.cells[0] * basis.cells[1]];
        let mut ids = vec![NONE; basis.tensor_len()];
        take_whole_cells(whole, runs, first, &mut basis, &mut ids);
        let parts = take_parts((domain, whole), parts, first, &mut basis, &mut ids);

        let mut start = 0;
        let stretches = ids.chunk_by(|&a, &b| a.saturating_add(1) == b).filter_map(|stretch| {
            start += stretch.len();
            (stretch[0] != NONE).then_some((start - stretch.len()..start, stretch[0]))
        });
        let placing = Placing { first, parts, ids: stretches.collect() };
        Self { domain: domain.cropped(runs, first, basis.cells.map(|cells| cells + 1)), basis, placing }
    }
}

impl Placing {
    /// One of the piece's subcells in the whole, as the piece has it.
    pub fn subcell(&self, subcell: Subcell) -> Subcell {
        let part = self.parts.binary_search_by_key(&subcell.part, |&(part, _)| part).map_or(WHOLE, |k| self.parts[k].1);
        Subcell::new([0, 1].map(|axis| subcell.cell()[axis] - self.first[axis]), part)
    }

    /// Puts the piece's coefficients among those of the whole.
    pub fn store(&self, coefficients: &[f64], whole: &mut [f64]) {
        for (ids, first) in &self.ids {
            whole[*first..][..ids.len()].copy_from_slice(&coefficients[ids.clone()]);
        }
    }
}

/// The first node of the cells around some runs, and that just beyond their last.
pub fn window(runs: &[Run], nodes: [usize; 2]) -> [[usize; 2]; 2] {
    let west = runs.iter().map(|run| run.columns.start).min().unwrap_or(0);
    let east = runs.iter().map(|run| run.columns.end).max().unwrap_or(0);
    let (first, end) = ([west, runs[0].row], [east, runs[runs.len() - 1].row + 1]);
    [first.map(|index| index.saturating_sub(1)), [0, 1].map(|axis| nodes[axis].min(end[axis] + 1))]
}

/// Marks the cells to the north-east of the runs' nodes that are whole. `ids` gets their ids in the whole.
fn take_whole_cells(whole: &Basis, runs: &[Run], first: [usize; 2], basis: &mut Basis, ids: &mut [usize]) {
    for run in runs.iter().filter(|run| run.row < whole.cells[1]) {
        let (row, mut column) = (run.row - first[1], run.columns.start);
        let kinds = &whole.kinds[run.row * whole.cells[0]..][column..whole.cells[0].min(run.columns.end)];
        for same in kinds.chunk_by(|a, b| a == b) {
            if same[0] == WHOLE {
                basis.kinds[row * basis.cells[0] + column - first[0]..][..same.len()].fill(WHOLE);
                for k in 0..4 {
                    let own = &mut ids[(row + k) * basis.width() + column - first[0]..][..same.len() + 3];
                    own.iter_mut().zip((run.row + k) * whole.width() + column..).for_each(|(own, id)| *own = id);
                }
            }
            column += same.len();
        }
    }
}

/// Numbers the parts' coefficients. The first at each tensor index stays there, and the others follow the last
/// row. Returns each part's index in the whole and in the piece.
fn take_parts(
    (domain, whole): (&Domain, &Basis),
    parts: &[u32],
    first: [usize; 2],
    basis: &mut Basis,
    ids: &mut Vec<usize>,
) -> Vec<(u32, u32)> {
    let cell_of = |part: &Part| [0, 1].map(|axis| part.cell[axis] - first[axis]);
    let mut further = Vec::new();
    for part in parts.iter().map(|&part| &whole.parts[part as usize]) {
        for (parent, id) in basis.plain_ids(cell_of(part)).into_iter().zip(part.ids) {
            if ids[parent] == NONE {
                ids[parent] = id;
            } else if ids[parent] != id {
                further.push((parent, id));
            }
        }
    }
    further.sort_unstable();
    further.dedup();
    basis.parents = further.iter().map(|&(parent, _)| parent).collect();
    ids.extend(further.iter().map(|&(_, id)| id));

    let take = |&index: &u32| {
        let part = &whole.parts[index as usize];
        let (cell, plain) = (cell_of(part), basis.plain_ids(cell_of(part)));
        let own = std::array::from_fn(|k| {
            let place = || basis.tensor_len() + further.partition_point(|&other| other < (plain[k], part.ids[k]));
            if ids[plain[k]] == part.ids[k] { plain[k] } else { place() }
        });
        let own_index = if domain.is_full(part.cell) && own == plain { WHOLE } else { basis.parts.len() as u32 };
        let kind = &mut basis.kinds[cell[1] * basis.cells[0] + cell[0]];
        *kind = own_index.min(*kind);
        basis.parts.extend((own_index != WHOLE).then(|| Part { cell, ids: own, ..part.clone() }));
        (index, own_index)
    };
    parts.iter().map(take).collect()
}

#[cfg(test)]
mod tests {
    use proptest::{
        prelude::*,
        test_runner::{Config, RngSeed},
    };

    use super::*;
    use crate::{Barriers, geometry::barrier_index::BarrierIndex, surface::uniform::Cubics};

    proptest! {
        #![proptest_config(Config { cases: 40, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

        #[test]
        fn a_piece_has_the_same_surface_alone_as_in_the_whole(
            nodes in [2..30_usize, 2..30_usize],
            faults in prop::collection::vec(prop::collection::vec([-5.0..35.0, -5.0..35.0], 2..4), 1..6),
        ) {
            let barriers = Barriers { faults, ..Barriers::default() };
            let domain = Domain::new(nodes, Some(BarrierIndex::new(&barriers, |place| place, nodes.map(|count| count - 1))));
            let whole = domain.basis();
            for piece in 0..domain.pieces {
                let runs: Vec<Run> = domain.runs.iter().filter(|run| run.piece == piece).cloned().collect();
                let parts = whole.split_subcells().filter(|&subcell| domain.piece_of(&whole, subcell) == piece);
                let cropped = Cropped::new(&domain, &whole, &runs, &Vec::from_iter(parts.map(|subcell| subcell.part)));
                let own: Vec<f64> = (0..cropped.basis.len()).map(|k| ((k * k) as f64).sin()).collect();
                let mut all = vec![f64::NAN; whole.len()];
                cropped.placing.store(&own, &mut all);

                let cells = whole.cells.map(|count| 0..count);
                for subcell in whole.subcells_within(&cells).filter(|&subcell| domain.piece_of(&whole, subcell) == piece) {
                    let alone = cropped.placing.subcell(subcell);
                    prop_assert!(cropped.basis.subcells(alone.cell()).any(|other| other == alone));
                    prop_assert_eq!(cropped.basis.gather::<f64, _>(alone, &own), whole.gather(subcell, &all));
                    prop_assert_eq!(cropped.basis.area(alone), whole.area(subcell));
                }
                for (run, alone) in runs.iter().zip(&cropped.domain.runs) {
                    let mut heights = vec![0.0; run.columns.len()];
                    cropped.domain.heights_along(alone, &cropped.basis, &own, &mut heights);
                    for (column, height) in run.columns.clone().zip(heights) {
                        let site = domain.site(&whole, [column, run.row], [0.0; 2]);
                        prop_assert!((site.height(&Cubics::UNIFORM).sum(&whole.gather(site.subcell, &all)) - height).abs() < 1e-14);
                    }
                }
            }
        }
    }
}
