//! Which values the colours span.

use fairplate::Field;

use crate::{
    Error,
    axis::Notation,
    colour::{Colour, Ramp},
};

/// The share of a slope's or curvature's values that the colours must span. The rest may be spikes.
const BULK: f64 = 0.98;
/// The colours span the rest too, if it is within this many times the bulk.
const TAIL: f64 = 1.6;
/// Values that differ by less than this share of their size differ only by rounding.
pub(crate) const ROUNDING: f64 = 1e-12;
/// Values that leave the scale by less than this share of it are not worth an arrow.
const SLIGHT: f64 = 0.005;
/// Values that leave it by up to this share are the tops and hollows that no point hit.
pub(crate) const OVERSHOOT: f64 = 0.1;

/// The colours for a range of values.
pub(crate) struct Scale {
    /// The values at the ends of the ramp. They differ, even on a level surface.
    pub range: [f64; 2],
    /// Whether there are values below and above the range.
    pub exceeded: [bool; 2],
    /// Whether all values are the same.
    pub level: bool,
    /// Whether the values leave the range by so much that what lies beyond it is not to be trusted.
    pub overshot: [bool; 2],
    pub colours: Vec<Colour>,
    pub notation: Notation,
}

impl Scale {
    /// The scale for a field whose values span `extremes`.
    ///
    /// Heights keep to the data's range, so that overshoot does not take the colours. Other fields
    /// keep to the bulk of `trusted`, a sample of their values near the data.
    pub fn new(
        field: Option<Field>,
        extremes: Option<[f64; 2]>,
        data_range: Option<[f64; 2]>,
        trusted: impl Iterator<Item = f64>,
    ) -> Result<Self, Error> {
        let [least, greatest] = extremes.ok_or(Error::Empty)?;
        let bulk = || {
            let mut sizes: Vec<f64> = trusted.map(f64::abs).collect();
            let (bulk, all) = (quantile(&mut sizes, BULK), greatest.max(-least));
            if bulk > 0.0 && all > TAIL * bulk { bulk } else { all }
        };
        let (ramp, range) = match field {
            Some(Field::Height) => {
                let shared = data_range.map(|[low, high]| [low.max(least), high.min(greatest)]);
                (Ramp::Rising, shared.filter(|&range| !is_level(range)).unwrap_or([least, greatest]))
            }
            Some(Field::Aspect) => (Ramp::Cyclic, [0.0, 360.0]),
            Some(field) if !field.is_signed() => (Ramp::Rising, [0.0, bulk()]),
            _ => (Ramp::Diverging, [bulk(); 2]),
        };
        let [low, high] = widened(if ramp == Ramp::Diverging { [-range[0], range[1]] } else { range });
        let beyond = |share: f64| [low - least, greatest - high].map(|excess| excess > share * (high - low));
        let notation = if ramp == Ramp::Cyclic { Notation::Bearing } else { Notation::for_range([low, high]) };
        Ok(Self {
            range: [low, high],
            exceeded: beyond(SLIGHT),
            overshot: beyond(OVERSHOOT),
            notation,
            level: is_level([least, greatest]),
            colours: ramp.colours(),
        })
    }

    /// Where a value lies on the ramp, from 0 to 1 within the range.
    pub fn share(&self, value: f64) -> f64 {
        (value - self.range[0]) / (self.range[1] - self.range[0])
    }

    pub fn colour(&self, share: f64) -> Colour {
        self.colours[((share * self.colours.len() as f64) as usize).min(self.colours.len() - 1)]
    }
}

/// Whether a range is empty, but for rounding.
pub(crate) fn is_level([low, high]: [f64; 2]) -> bool {
    high - low <= ROUNDING * high.max(-low)
}

/// The range or, if it is level, one around it.
pub(crate) fn widened(range: [f64; 2]) -> [f64; 2] {
    let half = if range[0] == 0.0 { 1.0 } else { range[0].abs() / 10.0 };
    if is_level(range) { [range[0] - half, range[0] + half] } else { range }
}

/// The least and the greatest of the finite values, if there are any.
pub(crate) fn extremes(values: impl Iterator<Item = f64>) -> Option<[f64; 2]> {
    values.filter(|value| value.is_finite()).map(|value| [value; 2]).reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])])
}

/// The value that a share of the finite values lie below, or zero if there are none.
pub(crate) fn quantile(values: &mut Vec<f64>, share: f64) -> f64 {
    values.retain(|value| value.is_finite());
    let Some(last) = values.len().checked_sub(1) else { return 0.0 };
    *values.select_nth_unstable_by((share * last as f64).round() as usize, f64::total_cmp).1
}

#[cfg(test)]
mod tests {
    use super::*;

    fn scale(field: Field, values: &[f64], data_range: Option<[f64; 2]>) -> Scale {
        Scale::new(Some(field), extremes(values.iter().copied()), data_range, values.iter().copied()).unwrap()
    }

    #[test]
    fn overshoot_takes_no_colours() {
        let found = scale(Field::Height, &[-7000.0, 9000.0], Some([-7700.0, -10.0]));
        assert_eq!((found.range, found.exceeded), ([-7000.0, -10.0], [false, true]));
    }

    #[test]
    fn a_signed_field_has_zero_in_the_middle_and_ignores_a_spike() {
        let mut values = [-2.0, 1.0].repeat(100);
        assert_eq!(scale(Field::Zxx, &values, None).range, [-2.0, 2.0]);
        values.push(500.0);
        let found = scale(Field::Zxx, &values, None);
        assert_eq!((found.range, found.exceeded), ([-2.0, 2.0], [false, true]));
    }

    #[test]
    fn a_level_surface_takes_the_middle_colour() {
        let found = scale(Field::Height, &[50.0, 50.0 + 1e-14], Some([50.0; 2]));
        assert!(found.level && found.share(50.0) == 0.5);
    }
}
