//! Surfaces that go all round the globe. None of it is public API.
//!
//! A spline with a whole number of pieces to a turn is periodic if its coefficients are.

use rayon::prelude::*;

use super::{Cuts, Frame, Knots, Patch, Reach, Spline, Surface, spline};
use crate::{Lattice, geographic};

/// A spline that has to be resampled gets this many pieces for each of its own, each way. Tuned: with fewer, the
/// copy misses the points by more than the original does, and more only cost memory.
const OVERSAMPLING: f64 = 2.0;

/// One turn of the globe, among the columns of a spline.
#[derive(Clone, Copy)]
struct Turn {
    /// The column of cells at its western end.
    first: usize,
    cells: usize,
}

impl Turn {
    /// The column within this turn that stands for any other.
    fn own(self, column: isize) -> usize {
        self.first + (column - self.first as isize).rem_euclid(self.cells as isize) as usize
    }

    /// The column a turn away, past the nearer end.
    fn twin(self, column: usize) -> Option<usize> {
        if column < self.first + self.cells / 2 { Some(column + self.cells) } else { column.checked_sub(self.cells) }
    }

    /// The twin's share in a column of coefficients.
    fn share_of_twin(self, column: usize) -> f64 {
        geographic::share_of_twin((column as f64 - 1.0 - self.first as f64) / self.cells as f64)
    }
}

#[doc(hidden)]
impl Surface {
    /// A periodic surface on `lattice`, from one that reaches half a turn further each way: each coefficient near
    /// the seam is blended with its twin. A spline whose pieces don't repeat after a turn is resampled first, unless
    /// it has cuts; then nothing is blended.
    pub(crate) fn joined(mut self, lattice: Lattice) -> Self {
        if self.turn().is_none()
            && self.cuts.is_none()
            && let Some(upright) = self.resampled()
        {
            (self.spline, self.frame) = upright;
        }
        let blended = self.turn().and_then(|turn| self.repeated(turn, lattice, |column| turn.share_of_twin(column)));
        blended.unwrap_or(Self { lattice, ..self })
    }

    /// If the surface is periodic in longitude, the same with its seam half a turn from this longitude, to the
    /// nearest node. That must be within half a turn of its own middle.
    #[doc(hidden)]
    pub fn centred_on(&self, longitude: f64) -> Option<Self> {
        let turn = self.turn()?;
        let repeats = |row: &[f64]| row.iter().zip(&row[turn.cells..]).all(|(a, b)| a.to_bits() == b.to_bits());
        if !self.spline.coefficients().chunks(self.spline.knots()[0].basis_count()).all(repeats) {
            return None;
        }
        let cells = ((longitude - self.region().centre()[0]) / self.lattice.spacing()[0]).round() as isize;
        self.repeated(turn, self.lattice.with_columns(cells, self.lattice.size()[0]).ok()?, |_| 0.0)
    }

    /// The turn around the middle of the region, if the spline has one with a whole number of pieces.
    fn turn(&self) -> Option<Turn> {
        let cells = 360.0 * self.frame.matrix()[0][0];
        let first = self.frame.to_parameters([self.region().centre()[0] - 180.0, 0.0])[0] + 0.25;
        let (turn, spans) = (Turn { first: first as usize, cells: cells.round() as usize }, self.spans());
        let is_sound = self.frame.is_upright()
            && *self.spline.knots() == spans.map(Knots::uniform)
            && (cells - cells.round()).abs() < 1e-3
            && turn.cells > 0
            && turn.first.saturating_add(turn.cells) <= spans[0];
        is_sound.then_some(turn)
    }

    /// Nearly the same spline, upright and with a whole number of pieces to a turn.
    ///
    /// The weights (-1, 8, -1) / 6 turn values at the knots into coefficients, exactly for any cubic.
    fn resampled(&self) -> Option<(Spline, Frame)> {
        let (region, [first, second]) = (self.lattice.cell_region(), self.frame.matrix());
        let [along, across] = [0, 1].map(|axis| OVERSAMPLING * first[axis].hypot(second[axis]));
        let rates = [(360.0 * along).ceil() / 360.0, across];
        let frame = Frame::new(region.low(), [[rates[0], 0.0], [0.0, rates[1]]]).ok()?;
        let spans = [0, 1].map(|axis| (region.extent()[axis] * rates[axis]).ceil() as usize);

        let value = |column: usize, row: usize| {
            let place = self.frame.to_parameters(frame.to_world([column, row].map(|index| index as f64 - 2.0)));
            let [u, v] = [0, 1].map(|axis| self.spline.knots()[axis].basis(place[axis]));
            spline::evaluate(&self.spline.piece([u.span, v.span]), [&u, &v]).z
        };
        let sharpened = |before: f64, own: f64, after: f64| own + ((own - before) + (own - after)) / 6.0;
        let row = |row: usize| -> Vec<f64> {
            let values: Vec<f64> = (0..spans[0] + 5).map(|column| value(column, row)).collect();
            values.windows(3).map(|near| sharpened(near[0], near[1], near[2])).collect()
        };
        let rows: Vec<Vec<f64>> = (0..spans[1] + 5).into_par_iter().map(row).collect();
        let coefficients =
            rows.windows(3).flat_map(|near| (0..spans[0] + 3).map(|i| sharpened(near[0][i], near[1][i], near[2][i])));
        Some((Spline::new(spans.map(Knots::uniform), coefficients.collect()).ok()?, frame))
    }

    fn spans(&self) -> [usize; 2] {
        self.spline.knots().each_ref().map(|knots| knots.basis_count() - 3)
    }

    /// One turn, with a share of each column's twin, repeated to cover a lattice.
    fn repeated(&self, turn: Turn, lattice: Lattice, share_of_twin: impl Fn(usize) -> f64) -> Option<Self> {
        let region = lattice.cell_region();
        let [west, east] = [region.low(), region.high()].map(|corner| self.frame.to_parameters(corner)[0]);
        let cells = west.floor() as isize..east.ceil() as isize;
        let blend = |column: usize, own: f64, twin: Option<f64>| match (twin, share_of_twin(column)) {
            (Some(twin), share) if share > 0.0 && !(own.is_nan() || twin.is_nan()) => own + share * (twin - own),
            _ => own,
        };

        let mut coefficients = Vec::new();
        for row in self.spline.coefficients().chunks(self.spline.knots()[0].basis_count()) {
            let twin = |column: usize| row.get(turn.twin(column)?).copied();
            let columns = (cells.start..cells.end + 3).map(|column| turn.own(column));
            coefficients.extend(columns.map(|column| blend(column, row[column], twin(column))));
        }
        let spans = [cells.len(), self.spans()[1]];
        let spline = Spline::new(spans.map(Knots::uniform), coefficients).ok()?;
        let frame = Frame::new(self.frame.to_world([cells.start as f64, 0.0]), self.frame.matrix()).ok()?;

        let mut patches = Vec::new();
        for patch in self.patches().iter().filter(|patch| turn.own(patch.cell[0] as isize) == patch.cell[0]) {
            let [column, row] = patch.cell;
            let twin = turn.twin(column).and_then(|twin| self.patch([twin, row], patch.corners));
            let coefficients = std::array::from_fn(|k| {
                blend(column + k % 4, patch.coefficients[k], twin.map(|it| it.coefficients[k]))
            });
            let first = (column as isize - cells.start).rem_euclid(turn.cells as isize) as usize;
            let copy = |column: usize| Patch { cell: [column, row], corners: patch.corners, coefficients };
            patches.extend((first..spans[0]).step_by(turn.cells).map(copy));
        }
        let cuts = self.barriers().map(|barriers| Cuts::new(barriers.clone(), patches, &frame, spans));
        let reach = self.reach.as_ref().map(|reach| {
            let positions = self.positions_around(reach, region.centre()[0]);
            reach.moved(positions, self.ground_scale)
        });
        Some(Self {
            spline,
            frame,
            lattice,
            cuts: cuts.transpose().ok()?,
            reach: reach.transpose().ok()?,
            ..self.clone()
        })
    }

    fn patch(&self, cell: [usize; 2], corners: u8) -> Option<&Patch> {
        let row = self.cuts.as_ref()?.row(cell[1]);
        let onward = row[row.partition_point(|patch| patch.cell[0] < cell[0])..].iter();
        onward.take_while(|patch| patch.cell == cell).find(|patch| patch.corners == corners)
    }

    /// The positions of the surface's own turn, each twice, within a turn of a longitude.
    fn positions_around(&self, reach: &Reach, middle: f64) -> Vec<[f64; 2]> {
        let own = reach.positions().iter().filter(|[x, _]| (x - self.region().centre()[0]).abs() <= 180.0);
        own.flat_map(|&[x, y]| geographic::twins(x, middle).map(|x| [x, y])).collect()
    }
}
