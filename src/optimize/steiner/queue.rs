//! A priority queue of vertices.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use crate::error::Result;
use crate::runtime::{Budget, Held};

/// A min-heap of vertices by key.
pub struct Queue<K>(Held<BinaryHeap<QueueEntry<K>>>);

/// Only the key is compared, which needs no branch. That makes the heap twice as fast as one of
/// pairs.
#[derive(Eq)]
struct QueueEntry<K>(K, u32);

impl<K: Ord> Queue<K> {
    /// An empty queue, which must never hold more than `capacity` entries.
    pub fn new(budget: &Budget, capacity: usize) -> Result<Self> {
        Ok(Self(budget.with_capacity(capacity)?.map(BinaryHeap::from)))
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn push(&mut self, key: K, vertex: u32) {
        self.0.push(QueueEntry(key, vertex));
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn pop(&mut self) -> Option<(K, u32)> {
        self.0.pop().map(|QueueEntry(key, vertex)| (key, vertex))
    }

    pub fn least(&self) -> Option<&K> {
        self.0.peek().map(|entry| &entry.0)
    }

    pub fn clear(&mut self) {
        self.0.clear();
    }
}

impl<K: PartialEq> PartialEq for QueueEntry<K> {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

impl<K: Ord> PartialOrd for QueueEntry<K> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<K: Ord> Ord for QueueEntry<K> {
    fn cmp(&self, other: &Self) -> Ordering {
        other.0.cmp(&self.0)
    }
}
