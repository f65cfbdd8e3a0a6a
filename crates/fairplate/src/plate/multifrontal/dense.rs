//! A dense matrix.

use faer::{Accum, MatMut, MatRef, Par, linalg::matmul::matmul};
use rayon::prelude::*;

use crate::numerics::{
    lanes::{Doubles, Lanes as _},
    memory,
};

/// The columns that a thread takes at once. Fewer slow the products down, and more leave threads idle.
const STRIP: usize = 96;
/// A matrix of fewer entries stays on one thread. It bears on speed alone.
const SMALL: usize = 20_000;

/// A dense matrix, column by column. Unlike faer's own it is not padded, and may have large pages.
#[derive(Clone, Debug)]
pub(crate) struct Dense {
    pub(super) size: [usize; 2],
    pub(super) entries: Vec<f64>,
}

impl Dense {
    pub fn zeros(rows: usize, columns: usize) -> Self {
        Self { size: [rows, columns], entries: memory::zeros(rows * columns) }
    }

    pub(super) fn column(&self, column: usize) -> &[f64] {
        &self.entries[column * self.size[0]..][..self.size[0]]
    }

    pub fn column_mut(&mut self, column: usize) -> &mut [f64] {
        &mut self.entries[column * self.size[0]..][..self.size[0]]
    }

    /// The greatest magnitude in a column.
    pub(super) fn peak(&self, column: usize) -> f64 {
        // Eight at a time, which the compiler vectorises.
        let (eights, others) = self.column(column).as_chunks::<{ Doubles::COUNT }>();
        let peaks = eights.iter().fold(Doubles::ZERO, |peaks, eight| peaks.max_abs(Doubles(*eight)));
        others.iter().fold(peaks.greatest(), |peak, entry| peak.max(entry.abs()))
    }

    pub(super) fn rows(&self, rows: &[usize]) -> Self {
        let entries = (0..self.size[1]).flat_map(|k| rows.iter().map(move |&row| self.column(k)[row])).collect();
        Self { size: [rows.len(), self.size[1]], entries }
    }

    pub(super) fn product(left: &Self, right: MatRef<'_, f64>) -> Self {
        let mut product = Self::zeros(left.size[0], right.ncols());
        matmul(product.view_mut(), Accum::Replace, left.view(), right, 1.0, Par::Seq);
        product
    }

    /// Works on its strips side by side, each with the number of its first column.
    pub(super) fn for_each_strip(&mut self, work: impl Fn(usize, MatMut<'_, f64>) + Sync) {
        for_each_strip(&mut self.entries, self.size[0], work);
    }

    pub(super) fn view(&self) -> MatRef<'_, f64> {
        MatRef::from_column_major_slice(&self.entries, self.size[0], self.size[1])
    }

    pub(super) fn view_mut(&mut self) -> MatMut<'_, f64> {
        MatMut::from_column_major_slice_mut(&mut self.entries, self.size[0], self.size[1])
    }
}

/// Likewise, for any columns of so many rows. The strips are the same on any number of threads.
pub(super) fn for_each_strip(entries: &mut [f64], rows: usize, work: impl Fn(usize, MatMut<'_, f64>) + Sync) {
    let work = |(number, strip): (usize, &mut [f64])| {
        let columns = strip.len() / rows;
        work(number * STRIP, MatMut::from_column_major_slice_mut(strip, rows, columns));
    };
    match entries.len() {
        0 => {}
        1..SMALL => work((0, entries)),
        _ => entries.par_chunks_mut(STRIP * rows).enumerate().for_each(work),
    }
}

/// A column of a strip.
pub(super) fn column_of<'a>(strip: &'a mut MatMut<'_, f64>, column: usize) -> &'a mut [f64] {
    strip.as_mut().col_mut(column).try_as_col_major_mut().expect("it lies column by column").as_slice_mut()
}

#[cfg(test)]
impl Dense {
    pub(super) fn from_fn(size: [usize; 2], entry: impl Fn(f64, f64) -> f64) -> Self {
        let entries = (0..size[0] * size[1]).map(|k| entry((k % size[0]) as f64, (k / size[0]) as f64)).collect();
        Self { size, entries }
    }
}
