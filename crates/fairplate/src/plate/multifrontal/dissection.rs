//! Nested dissection of a mesh: which unknowns are eliminated together, and in what order.
//!
//! The ordering is Alan George's. The mesh is halved again and again, down to single elements. Each
//! block of that tree has a front: a dense matrix over the unknowns that its halves leave, of which
//! it eliminates those that no element outside it knows. Blocks of equal elements have equal
//! fronts, and share one.

use std::collections::HashMap;

use super::dense::Dense;
use crate::plate::mesh::Cell;

/// A rectangle of elements, by its first and its last.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Block(pub [Cell; 2]);

impl Block {
    pub fn around(cells: impl IntoIterator<Item = Cell>) -> Self {
        Self(cells.into_iter().fold([[usize::MAX; 2], [0; 2]], |[first, last], [i, j]| {
            [[first[0].min(i), first[1].min(j)], [last[0].max(i), last[1].max(j)]]
        }))
    }

    pub fn is_empty(&self) -> bool {
        self.0[0][0] > self.0[1][0]
    }

    fn contains(&self, Self([first, last]): Self) -> bool {
        (0..2).all(|axis| self.0[0][axis] <= first[axis] && last[axis] <= self.0[1][axis])
    }
}

/// Indices of equations, and of unknowns: the rows and the columns of a matrix.
pub(crate) type Indices = [Vec<u32>; 2];

/// A square system that is the sum of a small matrix for each element.
pub(crate) trait Assembly: Sync {
    /// The number of indices. Some may belong to no element.
    fn len(&self) -> usize;
    /// The rows and columns of an element's matrix.
    fn indices(&self, cell: Cell) -> Indices;
    fn matrix(&self, cell: Cell) -> Dense;
    /// An index that grows by a fixed step from column to column, and by another from row to row.
    fn origin(&self, cell: Cell) -> u32;
    /// A number that elements share only if their matrices are equal, and their indices too, counted from their origins.
    fn likeness(&self, cell: Cell) -> usize;
    /// The block of all the elements that have an index as a row or a column.
    fn reach(&self, index: u32) -> Block;
}

/// A matrix that is added into a front.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Source {
    Element(Cell),
    /// What an earlier front leaves.
    Front(usize),
}

/// Consecutive rows or columns of a source that stay so in a front. It eliminates all of them or none.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Run {
    pub from: u32,
    pub to: u32,
    pub length: u32,
}

/// Where the rows of a source go, and its columns.
pub(crate) type Places = [Vec<Run>; 2];

/// The shape of a front, and its places in the whole system.
#[derive(Debug)]
pub(crate) struct Layout {
    /// What it sums.
    pub sources: Vec<(Source, Places)>,
    /// How many rows and columns it eliminates. They come first.
    pub own: usize,
    /// How many rows and columns it leaves.
    pub rest: [usize; 2],
    /// How many fronts lie below it, on the longest way down to an element.
    pub level: usize,
    /// How often it is the source of another front.
    pub uses: usize,
    /// The origin of the first element of each block that has this front.
    pub origins: Vec<u32>,
    /// Its indices, less the origin. They wrap around.
    pub offsets: Indices,
}

/// The fronts of a mesh, each after those that it sums.
pub(crate) fn dissect(assembly: &dyn Assembly, counts: [usize; 2]) -> Vec<Layout> {
    let mut dissection =
        Dissection { assembly, fronts: Vec::new(), known: HashMap::new(), last_places: vec![0; assembly.len()] };
    dissection.visit(Block([[0, 0], counts.map(|count| count - 1)]));
    dissection.fronts
}

struct Dissection<'a> {
    assembly: &'a dyn Assembly,
    fronts: Vec<Layout>,
    known: HashMap<Kind, usize>,
    /// For each index, its place in the last list that it was put in.
    last_places: Vec<u32>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Kind {
    Element { likeness: usize },
    Halves { axis: u8, fronts: [u32; 2] },
}

impl Dissection<'_> {
    /// The number of a block's front.
    fn visit(&mut self, block: Block) -> usize {
        let Block([first, last]) = block;
        let number = if first == last {
            let kind = Kind::Element { likeness: self.assembly.likeness(first) };
            self.front(kind, block, |this| vec![(Source::Element(first), this.assembly.indices(first))])
        } else {
            // Blocks that are nearly square are all halved the same way, so that more of their halves are equal.
            let [width, height] = [0, 1].map(|axis| last[axis] + 1 - first[axis]);
            let axis = usize::from(8 * height > 9 * width);
            let (mut lower, mut upper) = (block, block);
            lower.0[1][axis] = first[axis].midpoint(last[axis]);
            upper.0[0][axis] = lower.0[1][axis] + 1;
            let fronts = [self.visit(lower), self.visit(upper)];
            let kind = Kind::Halves { axis: axis as u8, fronts: fronts.map(|number| number as u32) };
            self.front(kind, block, |this| vec![this.left_by(fronts[0], lower), this.left_by(fronts[1], upper)])
        };
        self.fronts[number].origins.push(self.assembly.origin(first));
        number
    }

    /// The front of a kind. The first block of that kind lays it out, from its sources and their indices.
    fn front(&mut self, kind: Kind, block: Block, parts: impl Fn(&Self) -> Vec<(Source, Indices)>) -> usize {
        let number = *self.known.entry(kind).or_insert(self.fronts.len());
        if number == self.fronts.len() {
            let layout = self.lay_out(block, &parts(self));
            self.fronts.push(layout);
        }
        number
    }

    /// The indices that a front leaves in a block.
    fn left_by(&self, number: usize, block: Block) -> (Source, Indices) {
        let (Layout { own, offsets, .. }, origin) = (&self.fronts[number], self.assembly.origin(block.0[0]));
        let indices = |offsets: &Vec<u32>| offsets[*own..].iter().map(|offset| offset.wrapping_add(origin)).collect();
        (Source::Front(number), offsets.each_ref().map(indices))
    }

    /// Indices keep the order that they have in the sources, which makes for long runs.
    fn lay_out(&mut self, block: Block, parts: &[(Source, Indices)]) -> Layout {
        let (assembly, origin) = (self.assembly, self.assembly.origin(block.0[0]));
        let all = |way: usize| parts.iter().flat_map(move |(_, indices)| indices[way].iter().copied());
        let mut own = Vec::new();
        self.include(&mut own, all(0).filter(|&index| block.contains(assembly.reach(index))));

        let mut sources: Vec<_> = parts.iter().map(|&(source, _)| (source, Places::default())).collect();
        let offsets = [0, 1].map(|way| {
            let mut list = own.clone();
            self.include(&mut list, all(way));
            for ((_, places), (_, indices)) in sources.iter_mut().zip(parts) {
                places[way] = runs(indices[way].iter().map(|&index| self.last_places[index as usize]), own.len());
            }
            list.into_iter().map(|index| index.wrapping_sub(origin)).collect::<Vec<_>>()
        });
        let mut level = 0;
        for (source, _) in parts {
            if let Source::Front(below) = *source {
                self.fronts[below].uses += 1;
                level = level.max(self.fronts[below].level + 1);
            }
        }
        let rest = offsets.each_ref().map(|offsets| offsets.len() - own.len());
        Layout { sources, own: own.len(), rest, level, uses: 0, origins: Vec::new(), offsets }
    }

    /// Appends the indices that a list lacks.
    fn include(&mut self, list: &mut Vec<u32>, indices: impl Iterator<Item = u32>) {
        for index in indices {
            let place = &mut self.last_places[index as usize];
            if list.get(*place as usize) != Some(&index) {
                *place = list.len() as u32;
                list.push(index);
            }
        }
    }
}

/// The runs of some places in a front that eliminates the first `own`.
fn runs(places: impl Iterator<Item = u32>, own: usize) -> Vec<Run> {
    let mut runs: Vec<Run> = Vec::new();
    for (from, to) in (0..).zip(places) {
        match runs.last_mut() {
            Some(run) if run.to + run.length == to && to as usize != own => run.length += 1,
            _ => runs.push(Run { from, to, length: 1 }),
        }
    }
    runs
}
