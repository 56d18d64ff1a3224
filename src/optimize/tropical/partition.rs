//! The best partition, as a chain of tropical convolutions of growing size, like the exponential.
//!
//! A partition of a set with the top element i is the block of i and a partition of the rest. For
//! all such sets together, that is one convolution on the i lower elements.

use num_traits::Zero;

use super::encoding::{Convolution, headroom};
use super::kernel::{Times, subsets, work};
use crate::arith::floats::accumulator::Accumulator;
use crate::collections::sort::smallest_first;
use crate::error::Result;
use crate::runtime::{Buffer, Job, Settings, array_bytes};
use crate::semiring::{Cost, Goal, WideCost, Widen, elements};

/// A best partition of all the elements.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Partition<T> {
    /// The sum of the blocks' values. In floats it is correctly rounded.
    pub total: T,
    /// The blocks as bit masks, in the order of their lowest elements.
    pub blocks: Vec<u32>,
}

/// The least total of a partition of each set of the lowest elements.
struct TotalTable<N>(Buffer<N>);

impl<N: WideCost> TotalTable<N> {
    fn new(job: &Job, elements: usize) -> Result<Self> {
        job.budget.filled(1 << elements, N::NONE).map(Self)
    }

    /// Fills the table with partitions that have one more block than those in `fewer`. Without
    /// `fewer`, they may have any number of blocks.
    fn fill(
        &mut self,
        job: &Job,
        cost: &(impl Fn(usize) -> Option<N> + Sync),
        fewer: Option<&Self>,
    ) -> Result<()> {
        for top in (0..self.0.len().ilog2()).map(|element| 1 << element) {
            let (lower, h) = self.0[..2 * top].split_at_mut(top);
            let rest = fewer.map_or(&*lower, |fewer| &fewer.0);
            Convolution { job, times: Times::Plus, h, witnesses: &mut [] }.run(
                |set| cost(top | set),
                |set| allowed(rest[set]),
                |_, total| Ok(total.unwrap_or(N::NONE)),
            )?;
        }
        Ok(())
    }

    /// The block of the top element in a best partition of `set`, given that this table holds the
    /// totals for the remaining blocks.
    fn top_block(&self, cost: impl Fn(usize) -> Option<N>, set: usize) -> Option<usize> {
        let lower = set ^ 1 << set.ilog2();
        let total = |rest: usize| Some((cost(set ^ rest)? + allowed(self.0[rest])?, set ^ rest));
        Some(subsets(lower).filter_map(total).reduce(|a, b| if b.0 < a.0 { b } else { a })?.1)
    }
}

/// `total`, or `None` if it marks a forbidden set.
#[cfg_attr(optimized, inline(always))]
fn allowed<N: WideCost>(total: N) -> Option<N> {
    (total != N::NONE).then_some(total)
}

/// [`Optimizer::best_partition`](crate::Optimizer::best_partition).
pub fn best<T: Cost>(
    settings: &Settings,
    f: &[T],
    goal: Goal,
    parts: Option<usize>,
) -> Result<Option<Partition<T::Finite>>> {
    let n = elements(&[f], goal)?;
    if parts.is_some_and(|parts| parts > n || (parts == 0 && n > 0)) {
        return Ok(None);
    }
    // With k parts, the table for j blocks can leave out the top k − j elements.
    let sizes = n.saturating_sub(parts.unwrap_or(1))..n;
    let chained = sizes.clone().skip(if parts.is_some() { 2 } else { 0 });
    let bytes = sizes.clone().map(|size| array_bytes(1.0, size, size_of::<T::Number>())).sum();
    let job =
        Job::new(settings, chained.map(|size| work(size) / 2.0).sum::<f64>().max(1.0), 2 * bytes)?;
    job.budget.check(bytes)?;

    let scale = headroom(f.iter().filter_map(|cost| cost.widen()));
    let cost = |set: usize| f[set].widen().map(|value| goal.signed(value) * scale);
    let mut tables = Vec::<TotalTable<T::Number>>::new();
    for size in sizes {
        let mut table = TotalTable::new(&job, size)?;
        match &tables[..] {
            [] => table.0[0] = Zero::zero(),
            [_] => {
                for set in 1..1 << size {
                    table.0[set] = cost(set).unwrap_or(WideCost::NONE);
                }
            }
            [.., fewer] => table.fill(&job, &cost, Some(fewer))?,
        }
        if parts.is_none() {
            table.fill(&job, &cost, None)?;
        }
        tables.push(table);
    }

    let mut rest = f.len() - 1;
    let mut blocks = Vec::new();
    while rest > 0 {
        let table = &tables[parts.map_or(0, |parts| parts - 1 - blocks.len())];
        let Some(block) = table.top_block(cost, rest) else { return Ok(None) };
        rest ^= block;
        blocks.push(block as u32);
    }
    smallest_first(&mut blocks, |block| block.trailing_zeros() as usize);
    let total = total(blocks.iter().filter_map(|&block| f[block as usize].widen()));
    Ok(Some(Partition { total: Widen::narrow(f.len() - 1, Some(total), goal)?, blocks }))
}

/// The sum of `terms`: exact for integers, and rounded once for floats.
fn total<N: WideCost>(terms: impl Iterator<Item = N>) -> N {
    if N::IS_FLOAT {
        N::from_f64(Accumulator::sum(terms.map(N::as_))).unwrap_or(N::NONE)
    } else {
        terms.fold(N::zero(), N::add)
    }
}
