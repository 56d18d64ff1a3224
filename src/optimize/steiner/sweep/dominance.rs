//! Drops the states that no optimal tree can pass through.
//!
//! Take two forests of one table, and any edges that complete the first to a tree. If the forests
//! differ in one connection, those edges complete the second too, after a repair that costs at most
//! a [special distance](super::distances). So if the second is lighter by more than that, the first
//! is *dominated*.
//!
//! Only such neighbors are compared. On PACE's instances, comparing all pairs drops about 1% more.

use super::distances::Matrix;
use super::forest::{Forest, detached, is_alone};
use crate::collections::index::Index;
use crate::error::Result;
use crate::optimize::steiner::network::EdgeWeight;
use crate::runtime::{Buffer, Job};
use crate::sparse::frontier_partition::members;

/// The number of states whose hash cells are prefetched together.
const CHUNK: usize = 64;
/// The chunks between two chances to cancel: about a millisecond.
const POLL_CHUNKS: u32 = 1024;

/// A table, with the distances within its frontier.
pub struct Comparison<'a, W> {
    pub job: &'a Job,
    pub forests: &'a [Forest],
    pub weights: &'a [W],
    pub distances: &'a Matrix<W>,
    /// The slots of the frontier.
    pub slots: u128,
    pub terminals: u128,
}

impl<W: EdgeWeight> Comparison<'_, W> {
    /// The numbers of the states that are not dominated, in increasing order.
    pub fn survivors(&self) -> Result<Buffer<u32>> {
        let mut alive = self.job.budget.collect(0..self.forests.len() as u32)?;
        let mut index = Index::new();
        let mut scratch = [Buffer::default(), Buffer::default()];
        for slot in members(self.slots) {
            self.compare_at(slot, &mut alive, &mut index, &mut scratch)?;
        }
        self.compare_unions(&mut alive, &mut index)?;
        Ok(alive)
    }

    /// Compares each forest with the lightest of its group: those that differ from it only in where
    /// `slot` belongs.
    fn compare_at(
        &self,
        slot: usize,
        alive: &mut Buffer<u32>,
        groups: &mut Index<Forest>,
        [lightest, group_of]: &mut [Buffer<u32>; 2],
    ) -> Result<()> {
        let budget = &self.job.budget;
        groups.clear();
        groups.make_room(budget, alive.len())?;
        for list in [&mut *lightest, &mut *group_of] {
            list.clear();
            budget.grow(list, alive.len())?;
        }
        let mut pulse = self.job.pulse(POLL_CHUNKS);
        let mut entries = Vec::with_capacity(CHUNK);
        for chunk in alive.chunks(CHUNK) {
            pulse.beat()?;
            entries.clear();
            entries.extend(chunk.iter().map(|&state| {
                let (others, _) = detached(self.forests[state as usize], slot, self.terminals);
                (others, groups.place(others), state)
            }));
            groups.insert_all(&entries, |state, group| {
                group_of.push(group.unwrap_or(lightest.len() as u32));
                match group.map(|group| &mut lightest[group as usize]) {
                    None => lightest.push(state),
                    Some(best) if self.weight(state) < self.weight(*best) => *best = state,
                    Some(_) => {}
                }
            });
        }
        let mut rivals = group_of.iter().map(|&group| lightest[group as usize]);
        alive.retain(|&state| {
            let rival = rivals.next().unwrap_or(state);
            rival == state || !self.is_dominated_at(slot, state, rival)
        });
        Ok(())
    }

    /// Whether `state` is dominated by a `rival` that is no heavier, and differs only at `slot`.
    #[cfg_attr(optimized, inline(always))]
    fn is_dominated_at(&self, slot: usize, state: u32, rival: u32) -> bool {
        let saving = self.weight(state) - self.weight(rival);
        let (others, block) = detached(self.forests[state as usize], slot, self.terminals);
        if block != 0 {
            self.is_within(slot, block, saving)
        } else if is_alone(self.forests[rival as usize], slot) {
            // The rival's component at this slot may still have to be connected.
            self.is_within(slot, others.present() | self.terminals, saving)
        } else {
            saving > W::ZERO
        }
    }

    /// Compares each forest with those in which two of its blocks are one.
    fn compare_unions(&self, alive: &mut Buffer<u32>, index: &mut Index<Forest>) -> Result<()> {
        let budget = &self.job.budget;
        index.clear();
        index.make_room(budget, alive.len())?;
        for &state in alive.iter() {
            index.insert(self.forests[state as usize]);
        }
        let mut is_dominated = budget.zeroed::<bool>(self.forests.len())?;
        let mut pulse = self.job.pulse(POLL_CHUNKS);
        let mut blocks = Vec::new();
        for &state in alive.iter() {
            pulse.beat()?;
            let forest = self.forests[state as usize];
            blocks.clear();
            // Moving a single slot was tried already.
            for block in forest.blocks().filter(|block| !block.is_power_of_two()) {
                for &other in &blocks {
                    let Some(found) = index.find(forest.with_block(block | other)) else {
                        continue;
                    };
                    let united = alive[found as usize];
                    if self.weight(united) < self.weight(state) {
                        is_dominated[state as usize] = true;
                    } else {
                        let saving = self.weight(united) - self.weight(state);
                        is_dominated[united as usize] |=
                            members(block).any(|slot| self.is_within(slot, other, saving));
                    }
                }
                blocks.push(block);
            }
        }
        alive.retain(|&state| !is_dominated[state as usize]);
        Ok(())
    }

    /// Whether one of `slots` is closer to `slot` than `limit`.
    #[cfg_attr(optimized, inline(always))]
    fn is_within(&self, slot: usize, slots: u128, limit: W) -> bool {
        members(slots).any(|other| self.distances[slot][other] < limit)
    }

    #[cfg_attr(optimized, inline(always))]
    fn weight(&self, state: u32) -> W {
        self.weights[state as usize]
    }
}
