//! The rows that give no point, and why.

use std::{fmt, mem::discriminant};

use super::{classes, oddities::Oddity};
use crate::{Place, Result};

/// Why a row gives no point.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Skip {
    /// Its x or y is empty, `NaN` or the like.
    NoPosition,
    /// Its height is.
    NoHeight,
    /// Its weight or standard deviation is.
    NoWeight,
    /// Its height is one that means none.
    Nodata,
    /// It is a lidar return of a class that is not wanted, or one marked as withheld.
    OtherClass,
    /// It can't be read, for this reason.
    Unreadable(String),
}

impl fmt::Display for Skip {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::NoPosition => "no position",
            Self::NoHeight => "no height",
            Self::NoWeight => "no weight",
            Self::Nodata => "nodata",
            Self::OtherClass => "another class",
            Self::Unreadable(_) => "unreadable",
        })
    }
}

/// How many rows were skipped for each reason, and which was the first.
#[derive(Clone, Debug, Default)]
pub struct Tally {
    counts: Vec<Count>,
    /// How many lidar returns of each class were left out, as far as the last that has any.
    returns: Vec<u64>,
    /// The rows at which a `>` starts a segment.
    pub(super) segment_starts: Vec<u64>,
    /// The first row with each oddity.
    oddities: Vec<(Oddity, u64)>,
}

#[derive(Clone, Debug)]
struct Count {
    skip: Skip,
    count: u64,
    first: u64,
}

impl Tally {
    /// Counts the row with this number.
    pub(super) fn add(&mut self, skip: Skip, row: u64) {
        self.enter(Count { skip, count: 1, first: row });
    }

    pub(super) fn note(&mut self, oddity: Oddity, row: u64) {
        if self.oddities.iter().all(|(own, _)| discriminant(own) != discriminant(&oddity)) {
            self.oddities.push((oddity, row));
        }
    }

    /// Counts a lidar return that is left out for its class, or else for being withheld.
    pub(super) fn add_return(&mut self, class: Option<u8>, row: u64) {
        self.add(Skip::OtherClass, row);
        if let Some(class) = class.map(usize::from) {
            self.returns.resize(self.returns.len().max(class + 1), 0);
            self.returns[class] += 1;
        }
    }

    /// The classes of the lidar returns that were left out, in words, if there were any.
    #[doc(hidden)]
    pub fn classes_left_out(&self) -> Option<String> {
        let total = self.counts.iter().find(|count| count.skip == Skip::OtherClass)?.count;
        let present = || (0..=u8::MAX).zip(&self.returns).filter(|(_, count)| **count > 0);
        let named = |(class, count): (u8, &u64)| match classes::name(class) {
            Some(name) => format!("{count} of class {class} ({name})"),
            None => format!("{count} of class {class}"),
        };
        let withheld = total - self.returns.iter().sum::<u64>();
        let list: Vec<_> = present().map(named).chain((withheld > 0).then(|| format!("{withheld} withheld"))).collect();
        let has_water = present().any(|(class, _)| classes::WATER.contains(&class));
        let water =
            if has_water { "; the water's own surface is not in the map, unless --classes names it" } else { "" };
        Some(format!("left out {}{water}", list.join(", ")))
    }

    /// Adds the tally of later rows, whose numbers were counted from `offset`.
    pub(super) fn append(&mut self, later: Self, offset: u64) {
        self.segment_starts.extend(later.segment_starts.iter().map(|row| row + offset));
        // What was the end no longer is, unless it goes on.
        let goes_on = |own: &Oddity| later.oddities.iter().any(|(other, _)| discriminant(own) == discriminant(other));
        self.oddities.retain(|(oddity, _)| !oddity.is_of_the_end() || goes_on(oddity));
        later.oddities.into_iter().for_each(|(oddity, row)| self.note(oddity, row + offset));
        later.counts.into_iter().for_each(|entry| self.enter(Count { first: entry.first + offset, ..entry }));
    }

    fn enter(&mut self, new: Count) {
        match self.counts.iter_mut().find(|entry| discriminant(&entry.skip) == discriminant(&new.skip)) {
            Some(entry) => entry.count += new.count,
            None => self.counts.push(new),
        }
    }

    /// How many rows were skipped in all.
    pub fn total(&self) -> u64 {
        self.counts.iter().map(|entry| entry.count).sum()
    }

    /// Whether any row was skipped for this reason.
    pub fn has(&self, skip: &Skip) -> bool {
        self.counts.iter().any(|entry| entry.skip == *skip)
    }

    /// Fails at the first row that could not be read, if there was one.
    pub(super) fn refuse_bad_rows(&self, place: impl Fn(u64) -> Place) -> Result {
        self.counts.iter().try_for_each(|entry| entry.skip.refuse_if_bad(|| place(entry.first)))
    }

    /// A warning for each reason that users did not ask for, and for rows that may not be what they seem.
    pub fn warnings(&self, place: impl Fn(u64) -> Place) -> Vec<String> {
        let warning = |Count { skip, count, first }: &Count| {
            let (rows, which) = if *count == 1 { ("row", "it") } else { ("rows", "the first") };
            let first = format!("{which} is at {}", place(*first));
            match skip {
                Skip::Nodata | Skip::OtherClass => None,
                Skip::Unreadable(why) => {
                    let cause = why.rsplit_once("; ").map_or(why.as_str(), |(cause, _remedy)| cause);
                    Some(format!("skipped {count} {rows} that can't be read; {first}: {cause}"))
                }
                _ => Some(format!("skipped {count} {rows} with {skip} (empty, NaN or NA); {first}")),
            }
        };
        let odd = |&(oddity, row): &(Oddity, u64)| Some(place(row).error(oddity.warning(row)?).to_string());
        self.counts.iter().filter_map(warning).chain(self.oddities.iter().filter_map(odd)).collect()
    }
}

impl Skip {
    pub(super) fn refuse_if_bad(&self, place: impl FnOnce() -> Place) -> Result {
        match self {
            Self::Unreadable(why) => Err(place().error(format!("{why}, or pass --skip-bad-rows"))),
            _ => Ok(()),
        }
    }
}
