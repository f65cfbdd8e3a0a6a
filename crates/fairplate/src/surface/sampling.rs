//! A surface's values on a lattice.

use std::ops::Mul;

use rayon::prelude::*;

use super::{Field, Knots, Surface, spline::SpanBasis};
use crate::{
    Grid, Lattice,
    numerics::{memory, real::Arithmetic, simd::vectorised},
};

impl Surface {
    /// The heights on the surface's own lattice.
    pub fn grid(&self) -> Grid {
        self.sample(&self.lattice, Field::Height)
    }

    /// A field's values on any lattice.
    pub fn sample(&self, lattice: &Lattice, field: Field) -> Grid {
        if let (Field::Error, Some(error)) = (field, self.error_grid())
            && error.lattice() == lattice
            && self.reach.is_none()
        {
            return error.clone();
        }
        let mut values = memory::zeros(lattice.node_count());
        let rows = values.par_chunks_mut(lattice.size()[0]).enumerate();
        if field == Field::Height && self.frame.is_upright() {
            let columns: Vec<Column> = (0..lattice.size()[0]).map(|i| self.column(lattice.x(i))).collect();
            rows.for_each_init(Vec::new, |curve, (j, row)| self.heights_along(lattice.y(j), &columns, curve, row));
        } else if field == Field::Height
            && self.frame.is_sheared()
            && self.spline.knots().iter().all(Knots::are_whole_numbers)
        {
            // A turned frame keeps the slower way, and so a saved surface keeps its last bits.
            let (domain, columns) = (self.domain(), Vec::from_iter((0..lattice.size()[0]).map(|i| lattice.x(i))));
            rows.for_each(|(j, row)| {
                let y = lattice.y(j);
                for (&x, height) in columns.iter().zip(row) {
                    *height =
                        if domain.contains(x, y) { self.limit(self.on_whole_knots(x, y), [x, y]) } else { f64::NAN };
                }
            });
        } else {
            rows.for_each(|(j, row)| {
                let y = lattice.y(j);
                row.iter_mut().enumerate().for_each(|(i, value)| *value = self.field(field, lattice.x(i), y));
            });
        }
        Grid::new(*lattice, values)
    }

    fn column(&self, x: f64) -> Column {
        let SpanBasis { span, weights } = self.spline.knots()[0].basis(self.frame.to_parameters([x, 0.0])[0]);
        let inside = self.domain().contains(x, self.region().south);
        Column { x, span, weights: if inside { weights[0] } else { [f64::NAN; 4] } }
    }

    /// One row of heights, by way of the B-spline curve that the surface has along it.
    fn heights_along(&self, y: f64, columns: &[Column], curve: &mut Vec<f64>, heights: &mut [f64]) {
        if !self.domain().contains(self.region().west, y) {
            return heights.fill(f64::NAN);
        }
        let SpanBasis { span, weights } = self.spline.knots()[1].basis(self.frame.to_parameters([0.0, y])[1]);
        let [a, b, c, d] = [0, 1, 2, 3].map(|k| self.spline.row(span + k));
        curve.resize(a.len(), 0.0);
        vectorised!({
            for ((((out, &a), &b), &c), &d) in curve.iter_mut().zip(a).zip(b).zip(c).zip(d) {
                *out = blend([a, b, c, d], &weights[0]);
            }
        });
        for (column, height) in columns.iter().zip(heights.iter_mut()) {
            let near = &curve[column.span..column.span + 4];
            *height = blend([near[0], near[1], near[2], near[3]], &column.weights);
        }
        if self.is_limited() {
            columns.iter().zip(heights.iter_mut()).for_each(|(column, z)| *z = self.limit(*z, [column.x, y]));
        }
        if let Some(spans) = self.cuts.as_ref().and_then(|cuts| cuts.untrimmed(self.frame.to_parameters([0.0, y])[1])) {
            for (column, height) in columns.iter().zip(heights.iter_mut()) {
                let [u, _] = self.frame.to_parameters([column.x, y]);
                if !spans.iter().any(|&[from, to]| from <= u && u < to) {
                    *height = f64::NAN;
                }
            }
        }
        let is_rising = self.frame.matrix()[0][0] > 0.0;
        for patches in self.cuts.iter().flat_map(|cuts| cuts.row(span).chunk_by(|a, b| a.cell == b.cell)) {
            let span = patches[0].cell[0];
            let first =
                columns.partition_point(|column| if is_rising { column.span < span } else { column.span > span });
            for (column, height) in
                columns[first..].iter().zip(&mut heights[first..]).take_while(|(column, _)| column.span == span)
            {
                *height = self.height(column.x, y);
            }
        }
    }
}

/// What all the nodes of a column share.
struct Column {
    x: f64,
    span: usize,
    weights: [f64; 4],
}

/// A mean of four coefficients, in a form that returns a constant exactly.
#[inline(always)]
pub(super) fn blend<T: Arithmetic + Mul<f64, Output = T>>([a, b, c, d]: [T; 4], weights: &[f64; 4]) -> T {
    b + ((a - b) * weights[0] + (c - b) * weights[2] + (d - b) * weights[3])
}
