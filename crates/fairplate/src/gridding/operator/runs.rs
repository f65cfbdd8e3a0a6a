//! Where the beams along one axis start and end, and their factorised equations.

use std::{array::from_fn, collections::HashMap};

use rayon::prelude::*;

use super::beam::PAD;
use crate::numerics::simd::{LANES, Lanes};

/// The rows of a beam's equations for its moments, from the diagonal outwards: the kink at an element's centre
/// from a unit moment coefficient there, one element away and two. `docs/mathematics.md` derives them.
pub const BEAM_ROW: [f64; 3] = [230.0 / 384.0, 76.0 / 384.0, 1.0 / 384.0];
/// The same for a bar: its twist between two centres, from a unit torque at the side between them, and at the
/// next side.
pub const BAR_ROW: [f64; 2] = [6.0 / 8.0, 1.0 / 8.0];
/// So far from the start of a run, both factorisations have settled to the last bit.
const SETTLED: u8 = 20;

/// All that the kernels need to know of one element in each lane.
#[derive(Clone, Copy, Debug, Default)]
pub struct Station {
    /// 1 if the run goes on to the next element, else 0.
    pub link: Lanes,
    /// The share of the element's couple that each of its linked sides balances.
    pub share: Lanes,
    /// -1/2 at the start of a run, 1/2 at its end, else 0.
    pub end: Lanes,
    /// The LU factors of the beam's equations. The pivot is inverted, and 0 where there is no unknown. The other
    /// two are multiplied by that, so that each element waits on the last for only one product.
    pub lower: Lanes,
    pub pivot: Lanes,
    pub upper: Lanes,
    /// The inverted pivot of the bar's equation at the next side.
    pub bar_pivot: Lanes,
}

/// An element's place in each lane's run: the number of links behind it, and whether one lies ahead.
type Places = ([u8; LANES], [bool; LANES]);

#[derive(Clone, Copy)]
struct Stop {
    station: u32,
    /// Whether no run starts or ends within two elements.
    is_plain: bool,
}

/// The stations along every strip of lines. Few differ, so each is stored once.
pub struct Runs {
    stations: Vec<Station>,
    /// For each strip, or once for all: the element that its stops start from, and those.
    strips: Vec<(usize, Vec<Stop>)>,
    /// The coupling of beams and bars is strongest in the shortest runs.
    pub has_short_runs: bool,
}

impl Runs {
    /// Lines of `length` elements, none of them cut.
    pub fn uncut(length: usize) -> Self {
        Self::new(length, 1, |_, element| [element + 1 < length; LANES])
    }

    /// `linked(strip, element)` says in which lanes the run goes on from an element to the next.
    pub fn new(length: usize, strips: usize, linked: impl Fn(usize, usize) -> [bool; LANES] + Sync) -> Self {
        let places = |strip: usize| {
            let mut stretches = vec![(Places::default(), PAD)];
            let mut behind = [0; LANES];
            for element in 0..length + PAD {
                let ahead = if element < length { linked(strip, element) } else { [false; LANES] };
                match stretches.last_mut() {
                    Some((same, count)) if *same == (behind, ahead) => *count += 1,
                    _ => {
                        stretches.push(((behind, ahead), 1));
                        behind = from_fn(|lane| if ahead[lane] { SETTLED.min(behind[lane] + 1) } else { 0 });
                    }
                }
            }
            stretches
        };
        let stretches: Vec<_> = (0..strips).into_par_iter().map(places).collect();

        let factors = factors();
        let (mut stations, mut known) = (Vec::new(), HashMap::new());
        let mut index = |places: Places| {
            *known.entry(places).or_insert_with(|| {
                stations.push(station(places, &factors));
                stations.len() as u32 - 1
            })
        };
        let stops = |stretches: Vec<(Places, usize)>| {
            let (mut stops, mut ends) = (Vec::with_capacity(length + 2 * PAD), Vec::new());
            for (places, count) in stretches {
                let (behind, ahead) = places;
                let has_end = behind.map(|links| links > 0) != ahead;
                ends.extend(has_end.then_some(stops.len()));
                stops.extend(std::iter::repeat_n(Stop { station: index(places), is_plain: true }, count));
            }
            ends.iter().flat_map(|end| end - PAD..=end + PAD).for_each(|k| stops[k].is_plain = false);
            // Within a boundary much of a strip is idle. Whole tiles of that are cut from its ends.
            let [first, last] = [ends.first(), ends.last()].map(|end| end.map_or(0, |end| end - PAD));
            let start = first / LANES * LANES;
            stops.truncate((last + 1).next_multiple_of(LANES) + 2 * PAD);
            (start, stops.split_off(start))
        };
        let strips = stretches.into_iter().map(stops).collect();
        let has_short_runs = known
            .keys()
            .flat_map(|&(behind, ahead)| behind.into_iter().zip(ahead))
            .any(|(behind, ahead)| !ahead && (1..6).contains(&behind));
        Self { stations, strips, has_short_runs }
    }

    pub fn strip(&self, strip: usize) -> Strip<'_> {
        let (start, stops) = &self.strips[strip % self.strips.len()];
        Strip { start: *start, stations: &self.stations, stops }
    }
}

/// The stations along the stretch of a strip that has runs. Idle ones pad it at both ends.
#[derive(Clone, Copy)]
pub struct Strip<'a> {
    /// Where the stretch starts in its lines. Its elements are counted from there.
    pub start: usize,
    stations: &'a [Station],
    stops: &'a [Stop],
}

impl<'a> Strip<'a> {
    #[inline(always)]
    pub fn length(self) -> usize {
        self.stops.len() - 2 * PAD
    }

    /// The stretch's part of an array along the whole strip. The rest is set to zero.
    pub fn part_of(self, line: &mut [Lanes]) -> &mut [Lanes] {
        line[..self.start].fill(Lanes::ZERO);
        line[self.start + self.length()..].fill(Lanes::ZERO);
        &mut line[self.start..][..self.length()]
    }

    #[inline(always)]
    pub fn at(self, element: usize) -> &'a Station {
        &self.stations[self.stops[element + PAD].station as usize]
    }

    /// The stations of an element, and of two on each side of it.
    #[inline(always)]
    pub fn around(self, element: usize) -> [&'a Station; 5] {
        [0, 1, 2, 3, 4].map(|k| &self.stations[self.stops[element + k].station as usize])
    }

    #[inline(always)]
    pub fn is_plain(self, element: usize) -> bool {
        self.stops[element + PAD].is_plain
    }
}

/// One row of the factors of a beam and of a bar. The fields are those of a [`Station`], for one lane.
#[derive(Clone, Copy, Default)]
struct FactorRow {
    lower: f64,
    pivot: f64,
    upper: f64,
    bar_pivot: f64,
}

/// The factors along an endless run. Its first element has no moment.
fn factors() -> Vec<FactorRow> {
    let [diagonal, near, far] = BEAM_ROW;
    let mut rows = vec![FactorRow { bar_pivot: 1.0 / BAR_ROW[0], ..FactorRow::default() }];
    for k in 1..=usize::from(SETTLED) {
        let (last, before) = (rows[k - 1], rows[k.saturating_sub(2)]);
        let lower = near - far * before.upper;
        let pivot = 1.0 / (diagonal - lower * last.upper - far * far * before.pivot);
        let upper = (near - lower * far * last.pivot) * pivot;
        let bar_pivot = 1.0 / (BAR_ROW[0] - BAR_ROW[1] * BAR_ROW[1] * last.bar_pivot);
        rows.push(FactorRow { lower, pivot, upper, bar_pivot });
    }
    rows
}

fn station((behind, ahead): Places, factors: &[FactorRow]) -> Station {
    let each = |value: &dyn Fn(u8, bool) -> f64| Lanes(from_fn(|lane| value(behind[lane], ahead[lane])));
    let factor = |field: fn(&FactorRow) -> f64| {
        each(&|behind, ahead| if ahead { field(&factors[usize::from(behind)]) } else { 0.0 })
    };
    Station {
        link: each(&|_, ahead| f64::from(ahead)),
        share: each(&|behind, ahead| if behind > 0 && ahead { 0.5 } else { 1.0 }),
        end: each(&|behind, ahead| (f64::from(behind > 0) - f64::from(ahead)) / 2.0),
        lower: factor(|row| row.lower * row.pivot),
        pivot: factor(|row| row.pivot),
        upper: factor(|row| row.upper),
        bar_pivot: factor(|row| row.bar_pivot),
    }
}
