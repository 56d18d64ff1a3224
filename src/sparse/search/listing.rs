//! Lists exact covers one at a time, in memory that does not grow with their number.

use std::time::{Duration, Instant};

use super::walk::Walk;
use crate::error::Result;
use crate::model::Family;
use crate::runtime::{Buffer, Job};

/// The steps between two looks at the clock and the observer.
const POLL_STEPS: u64 = 1 << 18;

/// The iterator of [`Count::exact_covers`](crate::Count::exact_covers). Each item holds the
/// positions of the sets of one exact cover, in increasing order. It ends after an error.
pub struct ExactCovers {
    job: Job,
    /// `None` once the search has ended.
    walk: Option<Walk<Family>>,
    /// The position of each empty set, and whether the next cover has it. These count in binary.
    empty_sets: Buffer<(usize, bool)>,
    polled: u64,
}

impl ExactCovers {
    /// A `family` of `None` has no covers.
    pub(crate) fn new(job: Job, family: Option<Family>) -> Result<Self> {
        let sets = family.iter().flat_map(|family| family.sets().enumerate());
        let empty_sets =
            job.budget.gather(sets.filter(|(_, set)| set.len() == 0).map(|(i, _)| (i, false)))?;
        let walk = family.map(|family| Walk::new(&job.budget, family)).transpose()?;
        Ok(Self { job, walk, empty_sets, polled: 0 })
    }

    /// Searches for about this long, and returns whether [`next`](Iterator::next) will now return
    /// at once. With it a caller can flush its output, or handle a signal, during a long wait.
    ///
    /// # Errors
    ///
    /// If the observer cancels.
    pub fn is_ready_within(&mut self, patience: Duration) -> Result<bool> {
        let mut start = None;
        while let Some(walk) = &mut self.walk {
            if walk.steps >= self.polled + POLL_STEPS {
                self.polled = walk.steps;
                if let Err(error) = self.job.advance(0.0) {
                    self.walk = None;
                    return Err(error);
                } else if start.get_or_insert_with(Instant::now).elapsed() >= patience {
                    return Ok(false);
                }
            }
            let end = self.polled + POLL_STEPS;
            let goes_on = self.job.simd.vectorize(
                #[cfg_attr(optimized, inline(always))]
                || walk.search_until(end),
            );
            if !goes_on {
                self.walk = None;
            } else if walk.is_solved() {
                break;
            }
        }
        Ok(true)
    }
}

impl Iterator for ExactCovers {
    type Item = Result<Vec<usize>>;

    fn next(&mut self) -> Option<Self::Item> {
        if let Err(error) = self.is_ready_within(Duration::MAX) {
            return Some(Err(error));
        }
        let walk = self.walk.as_mut()?;
        let empty = self.empty_sets.iter().filter(|set| set.1).map(|set| set.0);
        let mut cover = Vec::from_iter(walk.sets().chain(empty));
        cover.sort_unstable();
        walk.steps += cover.len() as u64 + 1;
        let has_more = self.empty_sets.iter_mut().any(|(_, is_chosen)| {
            *is_chosen ^= true;
            *is_chosen
        });
        if !has_more && !walk.advance(0) {
            self.walk = None;
        }
        Some(Ok(cover))
    }
}
