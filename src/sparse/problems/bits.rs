//! States that are sets of bits, and rules that map one such state to the next.

use std::ops::{BitAnd, BitOr, Not};

use crate::circuit::moves::Choice;
use crate::collections::index::Key;
use crate::error::Result;
use crate::sparse::sweep::problem::{Pass, States};
use crate::sparse::sweep::tables::Tables;

pub const MOST_BITS: usize = 512;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Bits<const N: usize>([u64; N]);

impl<const N: usize> Bits<N> {
    pub const NONE: Self = Self([0; N]);

    pub fn of(positions: impl IntoIterator<Item = usize>) -> Self {
        let mut bits = Self::NONE;
        for position in positions {
            bits.0[position / 64] |= 1 << (position % 64);
        }
        bits
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn has(self, position: usize) -> bool {
        self.0[position / 64] >> (position % 64) & 1 == 1
    }
}

impl<const N: usize> BitAnd for Bits<N> {
    type Output = Self;
    #[cfg_attr(optimized, inline(always))]
    fn bitand(self, other: Self) -> Self {
        Self(std::array::from_fn(|i| self.0[i] & other.0[i]))
    }
}

impl<const N: usize> BitOr for Bits<N> {
    type Output = Self;
    #[cfg_attr(optimized, inline(always))]
    fn bitor(self, other: Self) -> Self {
        Self(std::array::from_fn(|i| self.0[i] | other.0[i]))
    }
}

impl<const N: usize> Not for Bits<N> {
    type Output = Self;
    #[cfg_attr(optimized, inline(always))]
    fn not(self) -> Self {
        Self(std::array::from_fn(|i| !self.0[i]))
    }
}

impl<const N: usize> Key for Bits<N> {
    #[cfg_attr(optimized, inline(always))]
    fn hash(self) -> u64 {
        self.0.iter().fold(0, |hash, word| (hash ^ word).hash())
    }
}

/// A rule applies to each state whose bits within `mask` equal `value`, and sets the bits `adds`.
#[derive(Clone, Copy)]
pub struct Rule<const N: usize> {
    pub mask: Bits<N>,
    pub value: Bits<N>,
    pub adds: Bits<N>,
}

impl<const N: usize> Rule<N> {
    pub const ALWAYS: Self = Self { mask: Bits::NONE, value: Bits::NONE, adds: Bits::NONE };
}

/// Applies `rules` to the top table, and clears the bits `forgotten` in each new state.
pub fn step<const N: usize>(
    tables: &mut Tables<Bits<N>>,
    rules: &[(Rule<N>, Choice)],
    forgotten: Bits<N>,
) -> Result<()> {
    tables.step(rules, |rule, state| {
        (state & rule.mask == rule.value).then_some((state | rule.adds) & !forgotten)
    })
}

/// Runs `problem` on the smallest type of state that has this many `bits`.
pub fn run<P>(pass: Pass, problem: &P, bits: usize) -> Result<usize>
where
    P: States<Bits<1>> + States<Bits<2>> + States<Bits<{ MOST_BITS / 64 }>>,
{
    match bits {
        ..=64 => pass.run::<Bits<1>, P>(problem),
        65..=128 => pass.run::<Bits<2>, P>(problem),
        _ => pass.run::<Bits<{ MOST_BITS / 64 }>, P>(problem),
    }
}
