//! Where the beams along one axis start and end, and their factorised equations.

use std::{array::from_fn, collections::HashMap};

use rayon::prelude::*;

use super::beam::PAD;
use crate::numerics::{
    lanes::{Lanes, MOST_LANES},
    real::Real,
};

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
pub struct Station<L> {
    /// 1 if the run goes on to the next element, else 0.
    pub link: L,
    /// The share of the element's couple that each of its linked sides balances.
    pub share: L,
    /// -1/2 at the start of a run, 1/2 at its end, else 0.
    pub end: L,
    /// The LU factors of the beam's equations. The pivot is inverted, and 0 where there is no unknown. The other
    /// two are multiplied by that, so that each element waits on the last for only one product.
    pub lower: L,
    pub pivot: L,
    pub upper: L,
    /// The inverted pivot of the bar's equation at the next side.
    pub bar_pivot: L,
}

/// An element's place in each lane's run: the number of links behind it, and whether one lies ahead.
type Places = ([u8; MOST_LANES], [bool; MOST_LANES]);

#[derive(Clone, Copy)]
struct Stop {
    station: u32,
    /// Whether no run starts or ends within two elements.
    is_plain: bool,
}

/// The stations along every strip of lines. Few differ, so each is stored once.
pub struct Runs<L> {
    stations: Vec<Station<L>>,
    /// For each strip, or once for all: the element that its stops start from, and those.
    strips: Vec<(usize, Vec<Stop>)>,
    /// The coupling of beams and bars is strongest in the shortest runs.
    pub has_short_runs: bool,
}

impl<L: Lanes> Runs<L> {
    /// Lines of `length` elements, none of them cut.
    pub fn uncut(length: usize) -> Self {
        Self::new(length, L::COUNT, |_, element| element + 1 < length)
    }

    /// `linked(line, element)` says whether the run goes on from an element to the next.
    pub fn new(length: usize, lines: usize, linked: impl Fn(usize, usize) -> bool + Sync) -> Self {
        let places = |strip: usize| {
            let mut stretches = vec![(Places::default(), PAD)];
            let mut behind = [0; MOST_LANES];
            for element in 0..length + PAD {
                let mut ahead = [false; MOST_LANES];
                if element < length {
                    let lanes = ahead[..L::COUNT].iter_mut().zip(strip * L::COUNT..lines);
                    lanes.for_each(|(link, line)| *link = linked(line, element));
                }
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
        let stretches: Vec<_> = (0..lines.div_ceil(L::COUNT)).into_par_iter().map(places).collect();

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
            let start = first / L::COUNT * L::COUNT;
            stops.truncate((last + 1).next_multiple_of(L::COUNT) + 2 * PAD);
            (start, stops.split_off(start))
        };
        let strips = stretches.into_iter().map(stops).collect();
        let has_short_runs = known
            .keys()
            .flat_map(|&(behind, ahead)| behind.into_iter().zip(ahead))
            .any(|(behind, ahead)| !ahead && (1..6).contains(&behind));
        Self { stations, strips, has_short_runs }
    }

    /// The same runs in other lanes.
    pub fn relaid<Other: Lanes>(&self, length: usize, lines: usize) -> Runs<Other> {
        // One strip may stand for all.
        let lines = if self.strips.len() * L::COUNT < lines { Other::COUNT } else { lines };
        Runs::new(length, lines, |line, element| {
            let strip = self.strip(line / L::COUNT);
            let within = element.checked_sub(strip.start).filter(|&within| within < strip.length());
            within.is_some_and(|within| strip.at(within).link.values()[line % L::COUNT] > Real::ZERO)
        })
    }

    pub fn strip(&self, strip: usize) -> Strip<'_, L> {
        let (start, stops) = &self.strips[strip % self.strips.len()];
        Strip { start: *start, stations: &self.stations, stops }
    }
}

/// The stations along the stretch of a strip that has runs. Idle ones pad it at both ends.
#[derive(Clone, Copy)]
pub struct Strip<'a, L> {
    /// Where the stretch starts in its lines. Its elements are counted from there.
    pub start: usize,
    stations: &'a [Station<L>],
    stops: &'a [Stop],
}

impl<'a, L: Lanes> Strip<'a, L> {
    #[inline(always)]
    pub fn length(self) -> usize {
        self.stops.len() - 2 * PAD
    }

    /// The stretch's part of an array along the whole strip. The rest is set to zero.
    pub fn part_of(self, line: &mut [L]) -> &mut [L] {
        line[..self.start].fill(L::ZERO);
        line[self.start + self.length()..].fill(L::ZERO);
        &mut line[self.start..][..self.length()]
    }

    #[inline(always)]
    pub fn at(self, element: usize) -> &'a Station<L> {
        &self.stations[self.stops[element + PAD].station as usize]
    }

    /// The stations of an element, and of two on each side of it.
    #[inline(always)]
    pub fn around(self, element: usize) -> [&'a Station<L>; 5] {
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

fn station<L: Lanes>((behind, ahead): Places, factors: &[FactorRow]) -> Station<L> {
    let row = |lane: usize| if ahead[lane] { factors[usize::from(behind[lane])] } else { FactorRow::default() };
    let rows: [FactorRow; MOST_LANES] = from_fn(row);
    Station {
        link: L::from_fn(|lane| f64::from(ahead[lane])),
        share: L::from_fn(|lane| if behind[lane] > 0 && ahead[lane] { 0.5 } else { 1.0 }),
        end: L::from_fn(|lane| (f64::from(behind[lane] > 0) - f64::from(ahead[lane])) / 2.0),
        lower: L::from_fn(|lane| rows[lane].lower * rows[lane].pivot),
        pivot: L::from_fn(|lane| rows[lane].pivot),
        upper: L::from_fn(|lane| rows[lane].upper),
        bar_pivot: L::from_fn(|lane| rows[lane].bar_pivot),
    }
}
