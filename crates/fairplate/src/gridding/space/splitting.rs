//! Splits each B-spline into the connected pieces of its support, so that none reaches across a cut.

use std::ops::Range;

use rayon::prelude::*;

use super::basis::{Basis, Part, VOID, WHOLE};
use crate::numerics::{bitset::BitSet, union_find::UnionFind};

impl Basis {
    /// Splits a basis whose `kinds` so far say only which cells are whole and which void.
    ///
    /// `rough` lists the cells that may be neither. `parts_of` gives any cell's parts, with plain
    /// ids, and `joined` says whether a part meets another in the next cell along an axis.
    pub fn split(
        &self,
        rough: &[[usize; 2]],
        parts_of: impl Fn([usize; 2]) -> Vec<Part> + Sync,
        joined: impl Fn(&Part, &Part, usize) -> bool + Sync,
    ) -> Self {
        let cells = self.cells_near(rough.iter().copied());
        let mut split = Self::with_lengths(self.lengths.clone());
        let parts: Vec<Part> = cells.par_iter().flat_map_iter(|&cell| parts_of(cell)).collect();
        split.kinds.clone_from(&self.kinds);
        split.install(&cells, parts);

        let mut may_split = BitSet::default();
        rough.iter().flat_map(|&cell| self.plain_ids(cell)).for_each(|tensor_index| may_split.set(tensor_index));
        let rows = Meetings::new(&split, joined).split_off(&may_split.all().collect::<Vec<_>>());
        rows.into_iter().for_each(|row| split.number(row));

        let mut parts = std::mem::take(&mut split.parts);
        let is_plain = |part: &Part| {
            let [i, j] = part.cell;
            part.area == self.lengths[0][i] * self.lengths[1][j] && part.ids == self.plain_ids(part.cell)
        };
        let whole: Vec<[usize; 2]> = (parts.par_chunk_by(|a, b| a.cell == b.cell))
            .filter_map(|parts| (parts.len() == 1 && is_plain(&parts[0])).then_some(parts[0].cell))
            .collect();
        whole.iter().for_each(|[i, j]| split.kinds[j * self.cells[0] + i] = WHOLE);
        parts.retain(|part| split.kind(part.cell) != WHOLE);
        split.install(&[], parts);
        split
    }

    /// Makes these the parts. Those of `cells` that have none are void.
    fn install(&mut self, cells: &[[usize; 2]], parts: Vec<Part>) {
        cells.iter().for_each(|[i, j]| self.kinds[j * self.cells[0] + i] = VOID);
        for (index, Part { cell: [i, j], .. }) in parts.iter().enumerate().rev() {
            self.kinds[j * self.cells[0] + i] = index as u32;
        }
        self.parts = parts;
    }

    /// Gives ids to further coefficients.
    fn number(&mut self, further: Further) {
        let first = self.len();
        self.parents.extend(further.parents);
        for Member { part, place, coefficient } in further.members {
            self.parts[part as usize].ids[usize::from(place)] = first + coefficient as usize;
        }
    }
}

/// The further coefficients that one row of parents needs.
#[derive(Default)]
struct Further {
    parents: Vec<usize>,
    members: Vec<Member>,
}

/// One of the sixteen B-splines of a part, and which of those coefficients it has.
struct Member {
    part: u32,
    place: u8,
    coefficient: u32,
}

/// Which parts meet which, row by row of cells.
struct Meetings<'a> {
    basis: &'a Basis,
    rows: Vec<Row>,
}

struct Row {
    first_part: usize,
    /// Each part's column, and where its meetings start. The last entry only ends those.
    parts: Vec<(usize, usize)>,
    /// A part of this row, and one that it meets to its east or its north.
    meetings: Vec<[usize; 2]>,
}

impl<'a> Meetings<'a> {
    fn new(basis: &'a Basis, joined: impl Fn(&Part, &Part, usize) -> bool + Sync) -> Self {
        let row = |j: usize| {
            let [from, to] = [j, j + 1].map(|j| basis.parts.partition_point(|part| part.cell[1] < j));
            let mut row = Row { first_part: from, parts: Vec::with_capacity(to - from + 1), meetings: Vec::new() };
            for (index, part) in (from..to).zip(&basis.parts[from..]) {
                row.parts.push((part.cell[0], row.meetings.len()));
                for axis in (0..2).filter(|&axis| part.cell[axis] + 1 < basis.cells[axis]) {
                    let next = basis.subcells([part.cell[0] + 1 - axis, j + axis]).filter(|next| next.part != WHOLE);
                    let met = next.map(|next| next.part as usize).filter(|&k| joined(part, &basis.parts[k], axis));
                    row.meetings.extend(met.map(|other| [index, other]));
                }
            }
            row.parts.push((usize::MAX, row.meetings.len()));
            row
        };
        Self { basis, rows: (0..basis.cells[1]).into_par_iter().with_min_len(16).map(row).collect() }
    }

    /// Of each of these B-splines, which are sorted, the pieces but the largest. Every cell under them must have its parts.
    fn split_off(&self, tensor_indices: &[usize]) -> Vec<Further> {
        let width = self.basis.width();
        let of_row = |tensor_indices: &[usize]| {
            let j = tensor_indices[0] / width;
            let rows = &self.rows[j.saturating_sub(3)..self.rows.len().min(j + 1)];
            let (mut further, mut support) = (Further::default(), Support::new(rows));
            for &tensor_index in tensor_indices {
                support.move_to(tensor_index - j * width);
                support.split_off(self.basis, tensor_index, &mut further);
            }
            further
        };
        tensor_indices.par_chunk_by(|a, b| a / width == b / width).map(of_row).collect()
    }
}

/// The parts under one B-spline after another, along a row of them.
struct Support<'a> {
    rows: &'a [Row],
    /// In each row of cells, counted from its first part.
    within: [Range<usize>; 4],
    /// Of all those, one row after another.
    groups: UnionFind,
    /// Room to list, by the root of the group, each part and each group's area.
    members: Vec<(usize, usize)>,
    areas: Vec<(usize, f64)>,
}

impl<'a> Support<'a> {
    fn new(rows: &'a [Row]) -> Self {
        Self { rows, within: Default::default(), groups: UnionFind::new(0), members: Vec::new(), areas: Vec::new() }
    }

    /// Moves east to a column of tensor indices, and groups the parts that meet.
    fn move_to(&mut self, column: usize) {
        for (row, within) in self.rows.iter().zip(&mut self.within) {
            within.start +=
                row.parts[within.start..].iter().take_while(|part| part.0 < column.saturating_sub(3)).count();
            within.end += row.parts[within.end..].iter().take_while(|part| part.0 <= column).count();
        }
        self.groups.reset(self.within.iter().map(Range::len).sum());
        let mut before = 0;
        for (k, row) in self.rows.iter().enumerate() {
            let (own, above) = (self.parts_in(k), self.parts_in(k + 1));
            for &[part, other] in &row.meetings[row.parts[self.within[k].start].1..row.parts[self.within[k].end].1] {
                if own.contains(&other) {
                    self.groups.join(before + part - own.start, before + other - own.start);
                } else if above.contains(&other) {
                    self.groups.join(before + part - own.start, before + own.len() + other - above.start);
                }
            }
            before += own.len();
        }
    }

    #[inline]
    fn parts_in(&self, k: usize) -> Range<usize> {
        self.rows.get(k).map_or(0..0, |row| row.first_part + self.within[k].start..row.first_part + self.within[k].end)
    }

    /// Each group but the largest gets a further coefficient, in the order of their areas.
    fn split_off(&mut self, basis: &Basis, tensor_index: usize, further: &mut Further) {
        let count = self.within.iter().map(Range::len).sum();
        if (0..count).all(|member| self.groups.root(member) == 0) {
            return;
        }
        let within = [0, 1, 2, 3].map(|k| self.parts_in(k));
        self.members.clear();
        self.areas.clear();
        for part in within.into_iter().flatten() {
            let root = self.groups.root(self.members.len());
            match self.areas.iter_mut().find(|group| group.0 == root) {
                Some(group) => group.1 += basis.parts[part].area,
                None => self.areas.push((root, basis.parts[part].area)),
            }
            self.members.push((root, part));
        }
        self.areas.sort_by(|a, b| b.1.total_cmp(&a.1));
        let [i, j] = basis.parent(tensor_index);
        for &(root, _) in &self.areas[1..] {
            for &(_, part) in self.members.iter().filter(|member| member.0 == root) {
                let [column, row] = basis.parts[part].cell;
                let (place, coefficient) = ((4 * (j - row) + i - column) as u8, further.parents.len() as u32);
                further.members.push(Member { part: part as u32, place, coefficient });
            }
            further.parents.push(tensor_index);
        }
    }
}

/// The B-splines that a cell shares with the next along an axis, by their places among each one's sixteen.
#[inline]
pub fn shared(axis: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..12).map(move |k| if axis == 0 { (k + k / 3 + 1, k + k / 3) } else { (k + 4, k) })
}
