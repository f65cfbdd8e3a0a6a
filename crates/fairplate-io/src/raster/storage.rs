//! How a file stores a raster's values: their type, their scale, and the mark of an empty cell.

use fairplate::Grid;

use super::placement::Placement;
use crate::bytes::{DataType, Endian};

/// How a file stores a raster. A value is the stored number times `scale`, plus `offset`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Storage {
    /// The type of the stored numbers.
    pub data_type: DataType,
    /// The stored number that marks an empty cell.
    pub nodata: Option<f64>,
    /// The value of a step of one in the stored numbers.
    pub scale: f64,
    /// The value of a stored zero.
    pub offset: f64,
    /// Whether to compress, where the format can.
    pub compressed: bool,
    /// Whether to store square tiles, where the format can.
    pub tiled: bool,
    /// The georeferencing as a GeoTIFF had it, to give it back to the last bit.
    pub(super) placement: Option<Placement>,
    /// The names and texts that GDAL had noted of a whole GeoTIFF, such as its date.
    pub(super) remarks: Vec<(String, String)>,
}

impl Storage {
    /// Plain numbers of this type.
    pub fn new(data_type: DataType) -> Self {
        Self {
            data_type,
            nodata: None,
            scale: 1.0,
            offset: 0.0,
            compressed: false,
            tiled: false,
            placement: None,
            remarks: Vec::new(),
        }
    }

    /// Singles if they keep every value to `precision` times the grid's range, or else doubles.
    pub fn keeping(precision: f64, grid: &Grid) -> Self {
        let [low, high] = grid.range().unwrap_or_default();
        let largest = low.abs().max(high.abs());
        let rounding = (largest * f64::from(f32::EPSILON) / 2.0).max(f32::MIN_POSITIVE.into());
        let fine = if low == high { f64::from(low as f32) == low } else { rounding <= precision * (high - low) };
        let single = fine && largest < f32::MAX.into();
        Self { nodata: Some(f64::NAN), ..Self::new(if single { DataType::F32 } else { DataType::F64 }) }
    }

    pub(super) fn is_scaled(&self) -> bool {
        self.scale != 1.0 || self.offset != 0.0
    }

    /// The value of a stored number.
    pub(super) fn value(&self, stored: f64) -> f64 {
        // A huge mark is often written with too few digits, and doubles may have been singles when they took theirs.
        let is_mark = |mark: f64| {
            let is_huge = mark.abs() > 1e19 && (stored / mark - 1.0).abs() < 1e-5 && !self.data_type.is_integer();
            let is_extreme = mark.abs() > 3e38 && stored.abs() > 3e38 && mark.signum() == stored.signum();
            stored == mark
                || is_huge
                || is_extreme
                || self.data_type == DataType::F64 && stored == f64::from(mark as f32)
        };
        if !stored.is_finite() || self.nodata.is_some_and(is_mark) {
            f64::NAN
        } else if self.is_scaled() {
            stored * self.scale + self.offset
        } else {
            stored
        }
    }

    /// Turns stored numbers into their values.
    pub(super) fn decode(&self, numbers: &mut [f64]) {
        if self.is_scaled() || self.nodata.is_some_and(|mark| !mark.is_nan()) {
            numbers.iter_mut().for_each(|number| *number = self.value(*number));
        } else {
            numbers.iter_mut().for_each(|number| *number = if number.is_finite() { *number } else { f64::NAN });
        }
    }

    /// Empties the cells that hold the mark as half precision rounded it, if all the numbers once had that precision.
    pub(super) fn empty_halved_marks(&self, numbers: &mut [f64]) {
        /// A half has ten bits after its first, and a double 52.
        const DROPPED: u64 = (1 << 42) - 1;
        let is_half = |number: &f64| number.is_nan() || number.to_bits() & DROPPED == 0;
        let Some(mark) = self.nodata.filter(|mark| !is_half(mark) && !self.data_type.is_integer()) else { return };
        if numbers.iter().all(is_half) {
            let either_side = [mark.to_bits() & !DROPPED, (mark.to_bits() | DROPPED) + 1].map(f64::from_bits);
            numbers.iter_mut().filter(|number| either_side.contains(number)).for_each(|number| *number = f64::NAN);
        }
    }

    /// The number to store for a value: the nearest that the type holds, other than `nodata`.
    pub(super) fn stored(&self, value: f64) -> f64 {
        if value.is_nan() {
            return self.nodata.unwrap_or(f64::NAN);
        }
        let wanted = (value - self.offset) / self.scale;
        let (nearest, [low, high]) = (self.data_type.nearest(wanted), self.data_type.limits());
        if Some(nearest) != self.nodata {
            return nearest;
        }
        self.data_type.next(nearest, nearest == low || nearest != high && wanted >= nearest)
    }

    /// Appends the stored form of some values.
    pub(super) fn encode(&self, values: &[f64], endian: Endian, bytes: &mut Vec<u8>) {
        if self.data_type.is_integer() || self.is_scaled() || self.nodata.is_some_and(|mark| !mark.is_nan()) {
            self.data_type.encode(values.iter().map(|&value| self.stored(value)), endian, bytes);
        } else {
            self.data_type.encode(values.iter().copied(), endian, bytes);
        }
    }

    /// The same storage, made able to mark this grid's empty cells. Integers have no `NaN`, so they
    /// take a limit of their type that no cell has, or failing that become doubles.
    pub(super) fn marking(&self, grid: &Grid) -> Self {
        if !self.data_type.is_integer() || self.nodata.is_some() || !grid.values().iter().any(|value| value.is_nan()) {
            return self.clone();
        }
        let unused = |limit: &f64| grid.values().iter().all(|&value| self.stored(value) != *limit);
        match self.data_type.limits().into_iter().find(unused) {
            Some(limit) => Self { nodata: Some(limit), ..self.clone() },
            None => Self { data_type: DataType::F64, ..self.clone() },
        }
    }

    /// The storage for a format that has no scale and offset.
    pub(super) fn unscaled(&self) -> Self {
        if self.is_scaled() { Self::new(DataType::F64) } else { self.clone() }
    }
}
