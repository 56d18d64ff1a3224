//! Keeps the item with the fewest options at hand, for a family that is large and sparse.
//!
//! Looking at every item in each node would make even a search without backtracking quadratic. So
//! the items play a tournament, of which a changed item replays only its own matches.

use crate::error::Result;
use crate::model::Family;
use crate::runtime::{Budget, Buffer};

/// With fewer elements, looking at all of them takes no longer.
const FEWEST_ELEMENTS: usize = 2048;
/// The most items that an option may affect on average, as a fraction of all.
const MOST_AFFECTED: f64 = 1.0 / 32.0;

const COVERED: u64 = u64::MAX;

/// A binary heap in shape: node i holds the lesser of the nodes 2i and 2i + 1, and the second half
/// are the leaves. A key has the number of options above the item.
pub struct Tournament(Buffer<u64>);

impl Tournament {
    /// A tournament in which every item is covered. `None` if it would not pay for this `family`.
    pub fn new(budget: &Budget, family: &Family) -> Result<Option<Self>> {
        let n = family.element_count();
        if n < FEWEST_ELEMENTS {
            return Ok(None);
        }
        let members = family.sets().map(|set| set.len()).sum::<usize>() as f64;
        let affected = (members / family.sets().len() as f64).powi(2) * members / n as f64;
        let pays = affected < MOST_AFFECTED * n as f64;
        pays.then(|| budget.filled(2 * n, COVERED).map(Self)).transpose()
    }

    /// Sets the number of `options` of an item, or `None` if it is covered.
    pub fn set(&mut self, item: usize, options: Option<u32>) {
        let mut node = self.0.len() / 2 + item;
        let mut key = options.map_or(COVERED, |count| u64::from(count.max(1)) << 32 | item as u64);
        while node > 0 && std::mem::replace(&mut self.0[node], key) != key {
            key = key.min(self.0[node ^ 1]);
            node /= 2;
        }
    }

    /// The first item with at most one option, or else the first with the fewest.
    pub fn winner(&self) -> Option<usize> {
        (self.0[1] != COVERED).then_some(self.0[1] as u32 as usize)
    }
}
