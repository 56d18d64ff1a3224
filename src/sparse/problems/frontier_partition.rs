//! A partition of the frontier, packed into one word.

use crate::collections::index::Key;

/// The most vertices in a bag, at four bits each.
pub const SLOTS: usize = 16;

/// A partition of the slots. Each slot has four bits, which hold the least slot of its block. A set
/// of slots is a mask with the lowest of the four bits of each member.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct FrontierPartition(pub u64);

impl Key for FrontierPartition {
    #[cfg_attr(optimized, inline(always))]
    fn hash(self) -> u64 {
        self.0.hash()
    }
}

impl FrontierPartition {
    const ALL: u64 = u64::MAX / 15;
    /// Every slot in a block of its own.
    pub const SINGLETONS: Self = Self(0xFEDC_BA98_7654_3210);

    /// The least slot in the block of `slot`.
    #[cfg_attr(optimized, inline(always))]
    pub fn leader(self, slot: usize) -> u64 {
        self.0 >> (4 * slot) & 15
    }

    /// The set of slots in the block of `slot`.
    #[cfg_attr(optimized, inline(always))]
    pub fn block(self, slot: usize) -> u64 {
        let differing = self.0 ^ (self.leader(slot) * Self::ALL);
        let differing = differing | differing >> 1;
        !(differing | differing >> 2) & Self::ALL
    }

    /// The same partition, with `slots` made into one block.
    #[cfg_attr(optimized, inline(always))]
    pub fn with_block(self, slots: u64) -> Self {
        let leader = u64::from(slots.trailing_zeros() / 4 % 16);
        Self(self.0 & !(slots * 15) | (slots * leader))
    }

    /// The same partition, with `slot` taken out of `block`.
    #[cfg_attr(optimized, inline(always))]
    pub fn split(self, block: u64, slot: usize) -> Self {
        self.with_block(block & !only(slot)).with_block(only(slot))
    }
}

/// The set that has only `slot`.
#[cfg_attr(optimized, inline(always))]
pub fn only(slot: usize) -> u64 {
    1 << (4 * slot)
}

#[cfg(test)]
mod tests {
    use super::*;

    const SINGLETONS: FrontierPartition = FrontierPartition::SINGLETONS;

    fn set(slots: &[usize]) -> u64 {
        slots.iter().map(|&slot| only(slot)).sum()
    }

    #[test]
    fn a_block_is_found_from_each_of_its_slots() {
        let partition = SINGLETONS.with_block(set(&[2, 7, 15])).with_block(set(&[0, 8]));
        for slot in [2, 7, 15] {
            assert_eq!(partition.block(slot), set(&[2, 7, 15]));
        }
        assert_eq!(partition.block(8), set(&[0, 8]));
        assert_eq!(partition.block(3), set(&[3]));
    }

    /// Equal partitions must be equal keys, or a table would hold one state twice.
    #[test]
    fn splitting_off_the_least_slot_leaves_the_canonical_encoding() {
        let block = set(&[2, 7, 15]);
        let split = SINGLETONS.with_block(block).split(block, 2);
        assert_eq!(split.0, SINGLETONS.with_block(set(&[7, 15])).0);
    }
}
