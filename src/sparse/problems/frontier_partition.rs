//! A partition of the frontier, packed into one word.

use num_traits::PrimInt;

use crate::collections::index::Key;

/// A word that is divided into fields, one for each slot. A field can hold the number of any slot.
pub trait Word: PrimInt + Key {
    const FIELD_BITS: usize;
    /// The most vertices in a bag.
    const SLOTS: usize = 8 * size_of::<Self>() / Self::FIELD_BITS;
    /// The lowest bit of each field.
    const ALL: Self;
    /// Each field with the number of its own slot.
    const COUNTING: Self;

    fn from_slot(slot: usize) -> Self;
    fn low_bits(self) -> usize;
}

macro_rules! impl_word {
    ($word:ty, $field_bits:literal) => {
        impl Word for $word {
            const FIELD_BITS: usize = $field_bits;
            const ALL: Self = fields(Self::FIELD_BITS, 1, 0) as Self;
            const COUNTING: Self = fields(Self::FIELD_BITS, 0, 1) as Self;

            #[cfg_attr(optimized, inline(always))]
            fn from_slot(slot: usize) -> Self {
                slot as Self
            }
            #[cfg_attr(optimized, inline(always))]
            fn low_bits(self) -> usize {
                self as usize
            }
        }
    };
}

impl_word!(u64, 4);
impl_word!(u128, 5);

/// The word whose fields hold `first`, `first + step`, and so on.
const fn fields(field_bits: usize, first: u128, step: u128) -> u128 {
    let mut word = 0;
    let mut slot = 128 / field_bits;
    while slot > 0 {
        slot -= 1;
        let field = (first + step * slot as u128) % (1 << field_bits);
        word = (word << field_bits) | field;
    }
    word
}

/// A partition of the slots. The field of each slot holds its *leader*, the least slot of its
/// block. A set of slots is a mask with the lowest bit of the field of each member.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct FrontierPartition<W = u64>(W);

impl<W: Word> Key for FrontierPartition<W> {
    #[cfg_attr(optimized, inline(always))]
    fn hash(self) -> u64 {
        self.0.hash()
    }
}

impl<W: Word> FrontierPartition<W> {
    /// Every slot in a block of its own.
    pub const SINGLETONS: Self = Self(W::COUNTING);
    /// The largest value of a field.
    const FULL: usize = (1 << W::FIELD_BITS) - 1;

    #[cfg_attr(optimized, inline(always))]
    pub fn leader(self, slot: usize) -> usize {
        (self.0 >> (W::FIELD_BITS * slot)).low_bits() & Self::FULL
    }

    /// The set of slots in the block of `slot`.
    #[cfg_attr(optimized, inline(always))]
    pub fn block(self, slot: usize) -> W {
        self.agreeing(W::from_slot(self.leader(slot)) * W::ALL)
    }

    /// The set of slots that are not leaders.
    #[cfg_attr(optimized, inline(always))]
    pub fn followers(self) -> W {
        W::ALL ^ self.agreeing(W::COUNTING)
    }

    /// The same partition, with `slots` made into one block.
    #[cfg_attr(optimized, inline(always))]
    pub fn with_block(self, slots: W) -> Self {
        self.with_fields(slots, least(slots))
    }

    /// The same partition, with `slot` taken out of `block`.
    #[cfg_attr(optimized, inline(always))]
    pub fn split(self, block: W, slot: usize) -> Self {
        self.with_block(block & !only::<W>(slot)).with_fields(only(slot), slot)
    }

    /// The set of slots whose fields are the same in `other`.
    #[cfg_attr(optimized, inline(always))]
    fn agreeing(self, other: W) -> W {
        // Adding the lower bits of a field to all ones carries into its top bit unless they are 0.
        let lower_bits = W::ALL * W::from_slot(Self::FULL / 2);
        let differing = self.0 ^ other;
        !((((differing & lower_bits) + lower_bits) | differing) >> (W::FIELD_BITS - 1)) & W::ALL
    }

    #[cfg_attr(optimized, inline(always))]
    fn with_fields(self, slots: W, value: usize) -> Self {
        Self(self.0 & !(slots * W::from_slot(Self::FULL)) | (slots * W::from_slot(value)))
    }
}

/// A wide field has values that are no slot. The largest marks a slot that is in no block.
impl FrontierPartition<u128> {
    /// The partition without any blocks.
    pub const NOTHING: Self = Self(u128::ALL * Self::FULL as u128);

    /// The set of slots that are in a block.
    #[cfg_attr(optimized, inline(always))]
    pub fn present(self) -> u128 {
        u128::ALL ^ self.agreeing(Self::NOTHING.0)
    }

    /// The set of slots of each block.
    #[cfg_attr(optimized, inline(always))]
    pub fn blocks(self) -> impl Iterator<Item = u128> + Clone {
        members(self.agreeing(u128::COUNTING)).map(move |leader| self.block(leader))
    }

    /// The set of slots in the block of `slot`, or only `slot` if it is in none.
    #[cfg_attr(optimized, inline(always))]
    pub fn block_or_slot(self, slot: usize) -> u128 {
        if self.leader(slot) == Self::FULL { only(slot) } else { self.block(slot) }
    }

    /// The same partition, with `slots` in no block. None of them may be the leader of another.
    #[cfg_attr(optimized, inline(always))]
    pub fn without(self, slots: u128) -> Self {
        self.with_fields(slots, Self::FULL)
    }
}

/// The set that has only `slot`.
#[cfg_attr(optimized, inline(always))]
pub fn only<W: Word>(slot: usize) -> W {
    W::one() << (W::FIELD_BITS * slot)
}

/// The least member of a set of slots, or [`Word::SLOTS`] if it is empty.
#[cfg_attr(optimized, inline(always))]
pub fn least<W: Word>(slots: W) -> usize {
    slots.trailing_zeros() as usize / W::FIELD_BITS
}

/// The members of a set of slots, in increasing order.
#[cfg_attr(optimized, inline(always))]
pub fn members<W: Word>(mut slots: W) -> impl Iterator<Item = usize> + Clone {
    std::iter::from_fn(move || {
        (!slots.is_zero()).then(|| {
            let slot = least(slots);
            slots = slots & (slots - W::one());
            slot
        })
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    const SINGLETONS: FrontierPartition = FrontierPartition::SINGLETONS;

    fn set(slots: &[usize]) -> u64 {
        slots.iter().map(|&slot| only::<u64>(slot)).sum()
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

    #[test]
    fn a_wide_word_has_twenty_five_slots() {
        let block = only::<u128>(3) | only::<u128>(12) | only::<u128>(24);
        let partition = FrontierPartition::SINGLETONS.with_block(block);
        assert_eq!(Vec::from_iter(members(partition.block(24))), [3, 12, 24]);
        assert_eq!(Vec::from_iter(members(partition.followers())), [12, 24]);
        assert_eq!(Vec::from_iter(members(partition.block(19))), [19]);
    }

    /// Equal partitions must be equal keys, or a table would hold one state twice.
    #[test]
    fn splitting_off_the_least_slot_leaves_the_canonical_encoding() {
        let block = set(&[2, 7, 15]);
        let split = SINGLETONS.with_block(block).split(block, 2);
        assert_eq!(split.0, SINGLETONS.with_block(set(&[7, 15])).0);
    }
}
