//! Sparse LU by the multifrontal method: Duff and Reid, "The multifrontal solution of indefinite
//! sparse symmetric linear systems", ACM Transactions on Mathematical Software 9 (1983), 302-325.
//!
//! faer's own sparse LU pivots anywhere, so it must allow for the fill of AᵀA, in which a line of
//! sides no longer parts the mesh. Here each front pivots within itself, which is enough because a
//! block whose border is held is never singular.

mod dense;
mod dissection;
mod front;
mod low_rank;
mod lu;
mod substitution;

use std::sync::{
    Arc, Mutex, OnceLock,
    atomic::{AtomicU64, Ordering},
};

use rayon::prelude::*;

pub(crate) use dense::Dense;
pub(crate) use dissection::{Assembly, Block, Indices};

use super::error::{Error, proceed, room_for};
use crate::Monitor;
use dissection::{Layout, Source, dissect};
use front::{Elimination, Front};
use substitution::{Step, Substitution};

/// A front that takes fewer multiplications is not worth a thread, nor a word to the monitor.
/// A block of 4 x 4 elements takes about that many. It bears on speed alone.
const SMALL_WORK: u64 = 100_000;

/// The factors of an [`Assembly`].
pub(crate) struct Factors(Substitution);

impl Factors {
    /// Fails unless there is room for the factors, and for `spare` bytes beside them.
    pub fn new(assembly: &dyn Assembly, counts: [usize; 2], spare: u64, monitor: &Monitor) -> Result<Self, Error> {
        let layouts = dissect(assembly, counts);
        room_for(bytes(&layouts) + spare)?;
        let work = Work {
            assembly,
            layouts: &layouts,
            eliminations: layouts.iter().map(|_| OnceLock::new()).collect(),
            shared: layouts.iter().map(|_| Mutex::default()).collect(),
            monitor,
            done: AtomicU64::new(0),
            total: layouts.iter().map(multiplications).sum(),
        };
        // The shared fronts come first, from the smallest up, so that no thread waits for another's.
        let mut shared: Vec<usize> = (0..layouts.len()).filter(|&number| layouts[number].uses > 1).collect();
        shared.sort_by_key(|&number| layouts[number].level);
        for level in shared.chunk_by(|&a, &b| layouts[a].level == layouts[b].level) {
            level.par_iter().try_for_each(|&number| work.share(number))?;
        }
        work.reduce(layouts.len() - 1)?;
        let eliminations: Vec<_> = work.eliminations.into_iter().map(OnceLock::into_inner).collect();
        let step = |(layout, elimination): (_, Option<_>)| Some(Step { layout, elimination: elimination? });
        Ok(Self(Substitution::new(layouts.into_iter().zip(eliminations).filter_map(step).collect())))
    }

    /// Replaces a right-hand side by the solution.
    pub fn solve(&self, values: &mut [f64]) {
        self.0.solve(values);
    }
}

/// A factorisation under way.
struct Work<'a> {
    assembly: &'a dyn Assembly,
    layouts: &'a [Layout],
    eliminations: Vec<OnceLock<Elimination>>,
    /// What each shared front leaves, once for each use that is still to come. The last one frees it.
    shared: Vec<Mutex<Vec<Arc<Dense>>>>,
    monitor: &'a Monitor,
    done: AtomicU64,
    total: u64,
}

impl Work<'_> {
    /// Eliminates a front that has several uses.
    fn share(&self, number: usize) -> Result<(), Error> {
        let rest = Arc::new(self.reduce(number)?);
        *self.shared[number].lock().expect("no holder panics") = vec![rest; self.layouts[number].uses];
        Ok(())
    }

    /// The matrix of a source.
    fn take(&self, source: Source) -> Result<Arc<Dense>, Error> {
        Ok(match source {
            Source::Element(cell) => Arc::new(self.assembly.matrix(cell)),
            Source::Front(below) if self.layouts[below].uses == 1 => Arc::new(self.reduce(below)?),
            Source::Front(below) => {
                let rest = self.shared[below].lock().expect("no holder panics").pop();
                rest.expect("shared fronts come first")
            }
        })
    }

    /// Eliminates a front and those below it, depth first, and returns what it leaves.
    fn reduce(&self, number: usize) -> Result<Dense, Error> {
        let layout = &self.layouts[number];
        let is_large = multiplications(layout) > SMALL_WORK;
        let front = match &layout.sources[..] {
            [(lower, lower_places), (upper, upper_places)] => {
                let (lower, upper) = (|| self.take(*lower), || self.take(*upper));
                let (lower, upper) = if is_large { rayon::join(lower, upper) } else { (lower(), upper()) };
                Front::new(layout, &[(&*lower?, lower_places), (&*upper?, upper_places)])
            }
            element => Front::new(layout, &[(&*self.take(element[0].0)?, &element[0].1)]),
        };
        let (elimination, rest) = front.eliminate();
        if let Some(elimination) = elimination {
            self.eliminations[number].get_or_init(|| elimination);
        }
        let done = self.done.fetch_add(multiplications(layout), Ordering::Relaxed);
        if is_large {
            proceed(self.monitor, done as f64 / self.total as f64)?;
        }
        Ok(rest)
    }
}

fn multiplications(&Layout { own, rest, .. }: &Layout) -> u64 {
    own as u64 * (own + rest[0]) as u64 * (own + rest[1]) as u64
}

/// Counts what is kept of every front, what the shared ones leave, and the largest few that pass.
fn bytes(layouts: &[Layout]) -> u64 {
    let left = |layout: &Layout| layout.rest[0] as u64 * layout.rest[1] as u64;
    let kept = |layout: &Layout| {
        let Layout { own, rest, uses, .. } = *layout;
        own as u64 * (own + rest[0] + rest[1]) as u64 + if uses > 1 { left(layout) } else { 0 }
    };
    let entries = layouts.iter().map(kept).sum::<u64>() + 4 * layouts.iter().map(left).max().unwrap_or(0);
    entries * size_of::<f64>() as u64
}
