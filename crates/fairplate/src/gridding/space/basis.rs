//! The cubic B-splines on a mesh, each split into as many as the cuts make of its support.
//!
//! Each B-spline of the uncut mesh has a *tensor index*: its column and row, or its place when those are
//! counted row by row. Where cuts part its support, it is the *parent* of one B-spline for each piece. The
//! largest piece's coefficient stays at the tensor index, and the others, the *further* coefficients, follow
//! the last row. An *id* is any coefficient's place in that vector.

use std::ops::Range;

use rayon::prelude::*;

use crate::{
    numerics::{bitset::BitSet, real::Real},
    surface::uniform::four,
};

/// Something for each of the sixteen B-splines over a cell, row by row.
pub type LocalVector<T = f64> = [[T; 4]; 4];
/// The stiffness between each two of those.
pub type LocalMatrix = [[f64; 16]; 16];
/// Some columns and rows: of cells, of nodes or of tensor indices.
pub type Window = [Range<usize>; 2];

/// In place of a part's index: the cell is in one piece, and its ids are the plain tensor indices.
pub const WHOLE: u32 = u32::MAX - 1;
/// The plate does not reach the cell.
pub const VOID: u32 = u32::MAX;

/// A connected piece of a cell at or near a cut.
#[derive(Clone, Debug)]
pub struct Part {
    pub cell: [usize; 2],
    /// The share of a cell that it stands for.
    pub area: f64,
    /// Its sixteen coefficients.
    pub ids: [usize; 16],
    /// On the finest mesh, the set of the cell's corners that it holds.
    pub corners: u8,
    /// On coarser ones, the finer subcells that it is made of.
    pub children: Vec<Subcell>,
}

/// A whole cell, or a part of one: the area over which the surface is one polynomial.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, bytemuck::Zeroable)]
pub struct Subcell {
    pub row: u32,
    pub column: u32,
    /// The index of its [`Part`], or [`WHOLE`].
    pub part: u32,
}

impl Subcell {
    pub fn new([column, row]: [usize; 2], part: u32) -> Self {
        Self { row: row as u32, column: column as u32, part }
    }

    #[inline(always)]
    pub fn cell(self) -> [usize; 2] {
        [self.column as usize, self.row as usize]
    }
}

#[derive(Clone)]
pub struct Basis {
    pub cells: [usize; 2],
    /// How much of the plate each column and each row of cells stands for. The plate reaches half a
    /// cell beyond the outermost nodes, and may end within the last cell of a coarse mesh.
    pub lengths: [Vec<f64>; 2],
    /// For each cell its first part, [`WHOLE`] or [`VOID`]. Empty if there are no cuts.
    pub kinds: Vec<u32>,
    /// In the order of their cells.
    pub parts: Vec<Part>,
    /// The tensor index of each further coefficient's parent, in rising order.
    pub parents: Vec<usize>,
}

impl Basis {
    /// The basis of an uncut mesh with so many nodes.
    pub fn whole(nodes: [usize; 2]) -> Self {
        let lengths = nodes.map(|n| (0..n - 1).map(|k| node_share(k, n) + node_share(k + 1, n)).collect());
        Self::with_lengths(lengths)
    }

    pub fn with_lengths(lengths: [Vec<f64>; 2]) -> Self {
        let cells = lengths.each_ref().map(Vec::len);
        Self { cells, lengths, kinds: Vec::new(), parts: Vec::new(), parents: Vec::new() }
    }

    /// The tensor indices in a row.
    #[inline(always)]
    pub fn width(&self) -> usize {
        self.cells[0] + 3
    }

    /// The number of tensor indices.
    pub fn tensor_len(&self) -> usize {
        self.width() * (self.cells[1] + 3)
    }

    /// The number of coefficients.
    pub fn len(&self) -> usize {
        self.tensor_len() + self.parents.len()
    }

    /// The column and row of a coefficient's parent B-spline. One that was not split is its own parent.
    pub fn parent(&self, id: usize) -> [usize; 2] {
        let tensor_index = id.checked_sub(self.tensor_len()).map_or(id, |further| self.parents[further]);
        [tensor_index % self.width(), tensor_index / self.width()]
    }

    #[inline]
    pub fn kind(&self, [i, j]: [usize; 2]) -> u32 {
        self.kinds.get(j * self.cells[0] + i).copied().unwrap_or(WHOLE)
    }

    #[inline]
    pub fn subcells(&self, cell: [usize; 2]) -> impl Iterator<Item = Subcell> + use<> {
        let parts = match self.kind(cell) {
            VOID => 0..0,
            WHOLE => WHOLE..WHOLE + 1,
            first => first..first + self.parts[first as usize..].iter().take_while(|p| p.cell == cell).count() as u32,
        };
        parts.map(move |part| Subcell::new(cell, part))
    }

    /// The subcells in some cells, row by row.
    pub fn subcells_within(&self, [columns, rows]: &Window) -> impl Iterator<Item = Subcell> + use<'_> {
        let columns = columns.clone();
        rows.clone().flat_map(move |j| columns.clone().map(move |i| [i, j])).flat_map(|cell| self.subcells(cell))
    }

    /// The coefficients at some tensor indices, row by row. Further ones come right after the one at their
    /// parent.
    pub fn ids_within(&self, [columns, rows]: &Window) -> impl Iterator<Item = usize> {
        rows.clone().flat_map(move |j| {
            let row = j * self.width() + columns.start..j * self.width() + columns.end;
            let mut end = self.parents.partition_point(|&parent| parent < row.start);
            row.flat_map(move |tensor_index| {
                let start = end;
                end += self.parents[start..].iter().take_while(|&&parent| parent == tensor_index).count();
                std::iter::once(tensor_index).chain(self.tensor_len() + start..self.tensor_len() + end)
            })
        })
    }

    /// The coefficients of some subcells, sorted, each once.
    pub fn ids_of(&self, subcells: impl Iterator<Item = Subcell>) -> Vec<usize> {
        let mut found = BitSet::default();
        subcells.for_each(|subcell| self.ids(subcell).into_iter().for_each(|id| found.set(id)));
        found.all().collect()
    }

    /// The cells that share a B-spline with any of these, row by row.
    pub fn cells_near(&self, cells: impl Iterator<Item = [usize; 2]>) -> Vec<[usize; 2]> {
        let ([nx, ny], mut found) = (self.cells, BitSet::default());
        for [i, j] in cells {
            for row in j.saturating_sub(3)..ny.min(j + 4) {
                (i.saturating_sub(3)..nx.min(i + 4)).for_each(|column| found.set(row * nx + column));
            }
        }
        found.all().map(|cell| [cell % nx, cell / nx]).collect()
    }

    /// For each row of tensor indices, the columns from the first that is on the plate to the last.
    pub fn spans(&self) -> Vec<Range<usize>> {
        let mut spans = vec![0..if self.kinds.is_empty() { self.width() } else { 0 }; self.cells[1] + 3];
        for (j, kinds) in self.kinds.chunks_exact(self.cells[0]).enumerate() {
            let is_live = |kind: &u32| *kind != VOID;
            let Some((first, last)) = kinds.iter().position(is_live).zip(kinds.iter().rposition(is_live)) else {
                continue;
            };
            for span in &mut spans[j..j + 4] {
                let start = if span.end == 0 { first } else { span.start.min(first) };
                *span = start..span.end.max(last + 4);
            }
        }
        spans
    }

    /// The subcells that are parts.
    pub fn split_subcells(&self) -> impl Iterator<Item = Subcell> + '_ {
        self.parts.iter().zip(0..).map(|(part, index)| Subcell::new(part.cell, index))
    }

    /// The subcells at which the plate may end: the parts, and the outermost cells.
    pub fn rim(&self) -> Vec<Subcell> {
        let [nx, ny] = self.cells;
        let step = |j: usize| if j == 0 || j + 1 == ny { 1 } else { (nx - 1).max(1) };
        let outermost = (0..ny).flat_map(|j| (0..nx).step_by(step(j)).map(move |i| [i, j]));
        let whole = outermost.filter(|&cell| self.kind(cell) == WHOLE).map(|cell| Subcell::new(cell, WHOLE));
        whole.chain(self.split_subcells()).collect()
    }

    /// Visits the subcells over which a coefficient's B-spline reaches, with its place among their sixteen.
    #[inline]
    pub fn for_support(&self, id: usize, mut visit: impl FnMut(Subcell, usize)) {
        let [i, j] = self.parent(id);
        for row in j.saturating_sub(3)..self.cells[1].min(j + 1) {
            for column in i.saturating_sub(3)..self.cells[0].min(i + 1) {
                let (cell, k) = ([column, row], 4 * (j - row) + i - column);
                let first = self.kind(cell);
                if first == WHOLE && id < self.tensor_len() {
                    visit(Subcell::new(cell, WHOLE), k);
                }
                let parts = self.parts.get(first as usize..).unwrap_or_default();
                for (part, index) in parts.iter().take_while(|part| part.cell == cell).zip(first..) {
                    if part.ids[k] == id {
                        visit(Subcell::new(cell, index), k);
                    }
                }
            }
        }
    }

    pub fn plain_ids(&self, cell: [usize; 2]) -> [usize; 16] {
        self.ids(Subcell::new(cell, WHOLE))
    }

    #[inline]
    pub fn ids(&self, subcell: Subcell) -> [usize; 16] {
        match subcell.part {
            WHOLE => std::array::from_fn(|k| self.id(subcell, k)),
            part => self.parts[part as usize].ids,
        }
    }

    #[inline(always)]
    pub fn id(&self, subcell: Subcell, k: usize) -> usize {
        match subcell.part {
            WHOLE => (subcell.row as usize + k / 4) * self.width() + subcell.column as usize + k % 4,
            part => self.parts[part as usize].ids[k],
        }
    }

    #[inline]
    pub fn area(&self, subcell: Subcell) -> f64 {
        match subcell.part {
            WHOLE => self.lengths[0][subcell.column as usize] * self.lengths[1][subcell.row as usize],
            part => self.parts[part as usize].area,
        }
    }

    /// A subcell's sixteen entries of a vector.
    #[inline(always)]
    pub fn gather<T: Real, Stored: Real>(&self, subcell: Subcell, vector: &[Stored]) -> LocalVector<T> {
        if subcell.part != WHOLE {
            return converted(&self.gather_part(subcell.part, vector));
        }
        let width = self.width();
        let rows = &vector[self.id(subcell, 0)..][..3 * width + 4];
        let row = |j: usize| *rows[j * width..].first_chunk::<4>().expect("there are four rows of four");
        converted(&[row(0), row(1), row(2), row(3)])
    }

    #[inline(never)]
    fn gather_part<T: Real>(&self, part: u32, vector: &[T]) -> LocalVector<T> {
        let ids = &self.parts[part as usize].ids;
        four(|j| four(|i| vector[ids[4 * j + i]]))
    }

    /// Adds a local vector to those of a subcell's entries that lie in a band.
    #[inline(always)]
    pub fn scatter<T: Real>(&self, subcell: Subcell, local: LocalVector<impl Real>, band: &mut Band<T>) {
        let local = converted::<T>(&local);
        if subcell.part != WHOLE {
            return self.scatter_part(subcell.part, &[local[0], local[1], local[2], local[3]], band);
        }
        let (first, width, values) = (self.id(subcell, 0).wrapping_sub(band.start), self.width(), &mut *band.values);
        for (j, row) in local.iter().enumerate() {
            if let Some(entries) = values.get_mut(first.wrapping_add(j * width)..).and_then(<[T]>::first_chunk_mut::<4>)
            {
                *entries = (T::quad(*entries) + T::quad(*row)).into();
            }
        }
    }

    #[inline(never)]
    fn scatter_part<T: Real>(&self, part: u32, local: &LocalVector<T>, band: &mut Band<T>) {
        let (start, values) = (band.start, &mut *band.values);
        for (id, value) in self.parts[part as usize].ids.iter().zip(local.as_flattened()) {
            if let Some(entry) = values.get_mut(id.wrapping_sub(start)) {
                *entry += *value;
            }
        }
    }

    /// Works on a vector in parallel, band by band. The bands depend on the thread count, so no result may depend on them.
    pub fn bands<T: Real>(&self, vector: &mut [T], work: impl Fn(&mut Band<T>) + Sync) {
        self.share_bands(vector, &work);
    }

    /// Not generic in the work, because rayon is slow to compile.
    fn share_bands<T: Real>(&self, vector: &mut [T], work: &(dyn Fn(&mut Band<T>) + Sync)) {
        /// Tuned: a band of fewer rows shares more springs with its neighbours, and one of more leaves the cache.
        const ROWS: usize = 32;
        /// A smaller band is not worth a task.
        const LEAST_ENTRIES: usize = 2048;
        let count = ((self.cells[1] + 3) / ROWS).max(1).next_multiple_of(rayon::current_num_threads());
        let rows = (self.cells[1] + 3).div_ceil(count).max(ROWS / 2).max(LEAST_ENTRIES / self.width());
        let (plain, further) = vector[..self.len()].split_at_mut(self.tensor_len());
        let bands = plain.chunks_mut(rows * self.width()).enumerate().map(|(k, values)| Band {
            start: k * rows * self.width(),
            rows: k * rows..k * rows + values.len() / self.width(),
            values,
        });
        let further = (!further.is_empty()).then_some(Band { start: self.tensor_len(), rows: 0..0, values: further });
        // The further coefficients may be the most work, so they start first.
        further.into_iter().chain(bands).collect::<Vec<_>>().par_iter_mut().for_each(work);
    }
}

#[inline(always)]
fn converted<T: Real>([a, b, c, d]: &LocalVector<impl Real>) -> LocalVector<T> {
    [four(|i| a[i].to()), four(|i| b[i].to()), four(|i| c[i].to()), four(|i| d[i].to())]
}

/// Some rows of a vector's tensor indices, or else all its further coefficients.
pub struct Band<'a, T> {
    pub start: usize,
    /// Empty for the further coefficients.
    pub rows: Range<usize>,
    pub values: &'a mut [T],
}

impl<Own> Band<'_, Own> {
    /// The band's share of another vector.
    #[inline(always)]
    pub fn of<'v, T>(&self, vector: &'v [T]) -> &'v [T] {
        &vector[self.start..][..self.values.len()]
    }

    /// Of things that are sorted by their subcell's row, those that may touch the band.
    pub fn near<T>(&self, things: &[T], subcell: impl Fn(&T) -> Subcell) -> Range<usize> {
        if self.rows.is_empty() {
            return 0..things.len();
        }
        let from = |row: usize| things.partition_point(|thing| (subcell(thing).row as usize) < row);
        from(self.rows.start.saturating_sub(3))..from(self.rows.end)
    }
}

/// The length, within one cell beside it, of the MMS element around a node. The outermost
/// elements reach beyond the cells, and that half counts with the other.
pub fn node_share(node: usize, nodes: usize) -> f64 {
    if node == 0 || node + 1 == nodes { 1.0 } else { 0.5 }
}
