//! A float result in which only some entries are certified, and the repair of the others.
//!
//! An entry is *settled* once it is proved to be within the tolerance, and *open* until then.

use super::certify::certify;
use crate::arith::ranks::{ByRank, rank, subsets};
use crate::backend::float::number::MachineFloat;
use crate::error::Result;
use crate::operation::Operation;
use crate::runtime::{Buffer, Job, SharedSettings, Tally};
use crate::tolerance::Tolerance;

/// Setting up a higher rung on a few elements takes as long as computing this many entries.
const SETUP: usize = 64;

/// Computes the operation on some operands within the tolerance.
type HigherRung<'a, P> = &'a dyn Fn(&SharedSettings, &[&[P]]) -> Result<(Buffer<P>, Tally)>;

pub struct Attempt<P> {
    pub values: Buffer<P>,
    /// Which entries are settled. Empty if all of them are.
    pub settled: Buffer<bool>,
    /// How the entries were settled. `None` if each came from one transform.
    pub tally: Option<Tally>,
}

#[cfg(test)]
thread_local! {
    /// The bounds of the first [`Attempt::within`] since a test last took them.
    pub static FIRST_BOUNDS: std::cell::Cell<Option<ByRank>> = const { std::cell::Cell::new(None) };
}

impl<P: MachineFloat> Attempt<P> {
    pub fn sure(values: Buffer<P>) -> Self {
        Self { values, settled: Buffer::default(), tally: None }
    }

    /// Settles the entries of `values` that are within `tolerance`, given these `bounds` on the
    /// error at each rank.
    pub fn within(
        job: &Job,
        values: Buffer<P>,
        bounds: &ByRank,
        tolerance: Tolerance,
    ) -> Result<Self> {
        #[cfg(test)]
        FIRST_BOUNDS.set(FIRST_BOUNDS.get().or(Some(*bounds)));
        let mut settled = job.budget.filled(values.len(), false)?;
        certify(job.simd, &values, bounds, tolerance, &mut settled);
        Ok(Self { values, settled, tally: None })
    }

    /// The open sets, in decreasing order.
    pub fn open(&self) -> impl Iterator<Item = usize> {
        let is_done = self.settled.iter().fold(true, |all, &done| all & done);
        (0..if is_done { 0 } else { self.settled.len() }).rev().filter(|&set| !self.settled[set])
    }

    /// Whether the open entries are so few and so small that [`Attempt::mend`] is faster than
    /// computing everything again.
    pub fn is_worth_mending(&self, operation: Operation) -> bool {
        // A smaller set also has fewer digits, and fewer ranks to multiply.
        let len = self.values.len();
        let cost =
            |free: usize| SETUP + (rank(free).pow(2) << rank(free)) / rank(len - 1).pow(2).max(1);
        let mut costs = self
            .open()
            .map(|set| operation.reach(len, set).map_or(usize::MAX, |(free, _)| cost(free)));
        costs.try_fold(len / 2, usize::checked_sub).is_some()
    }

    /// Computes each open entry on a `higher` rung, from the part of the operands that it depends
    /// on.
    pub fn mend(
        mut self,
        settings: &SharedSettings,
        operation: Operation,
        operands: &[&[P]],
        higher: HigherRung<P>,
    ) -> Result<(Buffer<P>, Tally)> {
        let budget = settings.budget();
        let len = self.values.len();
        let open = Vec::from_iter(self.open());
        let mut tally = self
            .tally
            .unwrap_or(Tally { transform: (len - open.len()) as u64, ..Tally::default() });
        let quiet = settings.without_observer();
        for &set in &open {
            let Some((free, fixed)) = operation.reach(len, set).filter(|_| !self.settled[set])
            else {
                continue;
            };
            settings.poll()?;
            let mut sets = budget.with_capacity(1 << rank(free))?;
            sets.extend(subsets(free).map(|part| part | fixed));
            sets.reverse();
            let restrict = |(i, values): (usize, &&[P])| {
                if operation.is_polynomial(i) {
                    budget.collect(values.iter().copied())
                } else {
                    budget.collect(sets.iter().map(|&set| values[set]))
                }
            };
            let parts = operands.iter().enumerate().map(restrict).collect::<Result<Vec<_>>>()?;
            let parts = Vec::from_iter(parts.iter().map(|part| &part[..]));
            // Small parts are many, and not worth a report of progress each.
            let settings = if sets.len() > 1 << 12 { settings } else { &quiet };
            let (values, ways) = higher(settings, &parts)?;
            let mended = tally.highest_rung_of(ways);
            for (&set, &value) in sets.iter().zip(values.iter()) {
                if !std::mem::replace(&mut self.settled[set], true) {
                    self.values[set] = value;
                    *mended += 1;
                }
            }
        }
        Ok((self.values, tally))
    }
}
