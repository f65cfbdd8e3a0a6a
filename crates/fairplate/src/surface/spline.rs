//! Bicubic B-splines on any rectangular mesh.

use super::{Derivatives, SurfaceError, uniform::four};

/// The knots of a cubic B-spline along one axis.
#[derive(Clone, Debug, PartialEq)]
pub struct Knots(Vec<f64>);

/// The four B-splines that are not zero at some parameter.
#[derive(Clone, Copy, Debug)]
pub(crate) struct SpanBasis {
    /// The interval that holds the parameter, which is also the index of the first of the four.
    pub span: usize,
    /// Their values, first derivatives and second derivatives.
    pub weights: [[f64; 4]; 3],
}

impl Knots {
    /// A whole knot vector: the ends of the polynomial pieces, in rising order, with three more
    /// knots before and after them. Those six may repeat their neighbours.
    pub fn new(knots: Vec<f64>) -> Result<Self, SurfaceError> {
        let sound = knots.len() >= 8
            && knots.iter().all(|knot| knot.is_finite())
            && knots.is_sorted()
            && knots[3..knots.len() - 3].is_sorted_by(|a, b| a < b);
        if sound { Ok(Self(knots)) } else { Err(SurfaceError::Knots) }
    }

    /// Knots at the whole numbers, for pieces from 0 to `spans`.
    pub(crate) fn uniform(spans: usize) -> Self {
        Self((0..spans + 7).map(|k| k as f64 - 3.0).collect())
    }

    pub(crate) fn are_whole_numbers(&self) -> bool {
        *self == Self::uniform(self.0.len() - 7)
    }

    /// The whole knot vector.
    pub fn as_slice(&self) -> &[f64] {
        &self.0
    }

    /// The ends of the polynomial pieces.
    pub fn breaks(&self) -> &[f64] {
        &self.0[3..self.0.len() - 3]
    }

    /// The number of B-splines, and so of coefficients.
    pub fn basis_count(&self) -> usize {
        self.0.len() - 4
    }

    /// The piece that holds `t`. The outermost pieces go on beyond their ends.
    pub(crate) fn span(&self, t: f64) -> usize {
        let breaks = self.breaks();
        let inner = &breaks[1..breaks.len() - 1];
        let guess = ((t - breaks[0]) as usize).min(inner.len());
        if breaks[guess] <= t && t < breaks[guess + 1] { guess } else { inner.partition_point(|&knot| knot <= t) }
    }

    /// The recurrence of Cox and de Boor. A derivative replaces one step of it by a difference.
    #[inline(always)]
    pub(crate) fn basis(&self, t: f64) -> SpanBasis {
        let span = self.span(t);
        let knots = &self.0[span..span + 8];
        let raise = |lower: [f64; 4], degree: usize, differentiate: bool| {
            let mut higher = [0.0; 4];
            for k in 0..degree {
                let (from, to) = (knots[k + 4 - degree], knots[k + 4]);
                let share = lower[k] / (to - from);
                let (down, up) = if differentiate { (-(degree as f64), degree as f64) } else { (to - t, t - from) };
                higher[k] += share * down;
                higher[k + 1] += share * up;
            }
            higher
        };
        let linear = raise([1.0, 0.0, 0.0, 0.0], 1, false);
        let quadratic = raise(linear, 2, false);
        let weights = [raise(quadratic, 3, false), raise(quadratic, 3, true), raise(raise(linear, 2, true), 3, true)];
        SpanBasis { span, weights }
    }
}

/// A bicubic B-spline of two parameters. Its height, slope and curvature are continuous.
#[derive(Clone, Debug, PartialEq)]
pub struct Spline {
    knots: [Knots; 2],
    coefficients: Vec<f64>,
}

impl Spline {
    /// The spline with these coefficients, which run along the first axis fastest.
    /// The surface is empty wherever a `NaN` coefficient reaches.
    pub fn new(knots: [Knots; 2], coefficients: Vec<f64>) -> Result<Self, SurfaceError> {
        if knots[0].basis_count().checked_mul(knots[1].basis_count()) == Some(coefficients.len()) {
            Ok(Self { knots, coefficients })
        } else {
            Err(SurfaceError::Coefficients)
        }
    }

    /// The knots along each axis.
    pub fn knots(&self) -> &[Knots; 2] {
        &self.knots
    }

    /// The coefficients, along the first axis fastest.
    pub fn coefficients(&self) -> &[f64] {
        &self.coefficients
    }

    #[inline]
    pub(crate) fn row(&self, row: usize) -> &[f64] {
        let width = self.knots[0].basis_count();
        &self.coefficients[row * width..][..width]
    }

    /// The sixteen coefficients of one polynomial piece.
    #[inline]
    pub(crate) fn piece(&self, [i, j]: [usize; 2]) -> [f64; 16] {
        bytemuck::cast(four(|k| *self.row(j + k)[i..].first_chunk::<4>().expect("a span has four coefficients")))
    }
}

/// One piece's height and derivatives with respect to the parameters. Coefficients enter as
/// differences, so that a level surface is level to the last bit however high it lies.
#[inline(always)]
pub(crate) fn evaluate(piece: &[f64; 16], [u, v]: [&SpanBasis; 2]) -> Derivatives {
    let base = piece[5];
    let along =
        |order: usize| -> [f64; 4] { four(|j| (0..4).map(|i| (piece[4 * j + i] - base) * u.weights[order][i]).sum()) };
    let across = |rows: [f64; 4], order: usize| (0..4).map(|j| rows[j] * v.weights[order][j]).sum::<f64>();
    let (value, first, second) = (along(0), along(1), along(2));
    Derivatives {
        z: base + across(value, 0),
        zx: across(first, 0),
        zy: across(value, 1),
        zxx: across(second, 0),
        zxy: across(first, 1),
        zyy: across(value, 2),
    }
}
