//! The list of the sets that a function of costs does not forbid.

use std::ops::Range;

use crate::error::Result;
use crate::runtime::Job;
use crate::runtime::memory::Buffer;
use crate::semiring::{Cost, Goal, check_costs};

/// The sets are indexed in runs of this many.
pub const RUN: usize = u64::BITS as usize;

/// The nonempty sets that are allowed.
pub struct Allowed {
    /// In increasing order.
    pub sets: Buffer<u32>,
    /// For each run, a bit for each of its sets, and the number of allowed sets before it.
    runs: Buffer<(u64, usize)>,
}

impl Allowed {
    /// Also checks the costs, in the same pass: reading them is most of a sparse job's time.
    pub fn of<T: Cost>(job: &Job, costs: &[T], goal: Goal) -> Result<Self> {
        let is_listed = |cost: &T| cost.widen().is_some() | !cost.is_valid(goal);
        // One more run answers for the end of the last range.
        let mut runs = job.budget.filled(costs.len() / RUN + 1, (0, 0))?;
        job.simd.vectorize(
            #[cfg_attr(optimized, inline(always))]
            || {
                for ((bits, _), costs) in runs.iter_mut().zip(costs.chunks(RUN)) {
                    if costs.iter().fold(false, |any, cost| any | is_listed(cost)) {
                        for (i, cost) in costs.iter().enumerate() {
                            *bits |= u64::from(is_listed(cost)) << i;
                        }
                    }
                }
            },
        );
        runs[0].0 &= !1;
        let mut count = 0;
        for (bits, before) in &mut runs {
            *before = count;
            count += bits.count_ones() as usize;
        }
        let mut sets = job.budget.with_capacity(count)?;
        for (run, &(mut bits, _)) in runs.iter().enumerate() {
            while bits != 0 {
                sets.push((run * RUN) as u32 + bits.trailing_zeros());
                bits &= bits - 1;
            }
        }
        check_costs(0, costs, [0].into_iter().chain(sets.iter().map(|&set| set as usize)), goal)?;
        Ok(Self { sets, runs })
    }

    /// The positions in the list of the allowed sets in `range`.
    #[inline]
    pub fn positions(&self, range: Range<usize>) -> Range<usize> {
        let below = |set: usize| {
            let (bits, before) = self.runs[set / RUN];
            before + (bits & ((1 << (set % RUN)) - 1)).count_ones() as usize
        };
        below(range.start)..below(range.end)
    }

    /// The allowed sets in `range`.
    #[inline]
    pub fn within(&self, range: Range<usize>) -> &[u32] {
        &self.sets[self.positions(range)]
    }
}
