//! Lanes for the tropical semirings: addition, minimum and maximum, on five types of number.

use std::ops::Add;

use bytemuck::Pod;
use num_traits::{AsPrimitive, FromPrimitive};

use super::isa::Isa;

/// An integer from 0 to `INFINITY`, or a float that is not NaN.
pub trait TropicalLane:
    Pod + PartialOrd + Add<Output = Self> + AsPrimitive<u32> + FromPrimitive + Send + Sync
{
    /// Marks a forbidden set. A sum with it is at least as large, and twice its value still fits
    /// the type.
    const INFINITY: Self;

    type Vector<I: Isa>: Pod;

    fn sums<I: Isa>(isa: I, a: Self::Vector<I>, b: Self::Vector<I>) -> Self::Vector<I>;
    fn minima<I: Isa>(isa: I, a: Self::Vector<I>, b: Self::Vector<I>) -> Self::Vector<I>;
    fn maxima<I: Isa>(isa: I, a: Self::Vector<I>, b: Self::Vector<I>) -> Self::Vector<I>;
}

macro_rules! lanes {
    ($($type:ty, $infinity:expr, $vector:ty, [$($name:ident = $operation:expr),*];)*) => {$(
        impl TropicalLane for $type {
            const INFINITY: Self = $infinity;

            type Vector<I: Isa> = $vector;

            $(#[cfg_attr(optimized, inline(always))]
            fn $name<I: Isa>(isa: I, a: $vector, b: $vector) -> $vector {
                $operation(isa, a, b)
            })*
        }
    )*};
}

lanes! {
    u16, u16::MAX / 2, I::Words, [sums = I::add_shorts, minima = I::min_shorts, maxima = I::max_shorts];
    u32, u32::MAX / 2, I::Words, [sums = I::add_words, minima = I::min_words, maxima = I::max_words];
    u64, u64::MAX / 4, I::Words, [sums = I::add_quads, minima = I::min_quads, maxima = I::max_quads];
    f64, f64::INFINITY, I::Reals, [sums = I::add_reals, minima = I::min_reals, maxima = I::max_reals];
    u128, u128::MAX / 2, u128, [sums = |_, a, b| a + b, minima = |_, a, b| u128::min(a, b), maxima = |_, a, b| u128::max(a, b)];
}
