//! Converts exact results into the type that the caller asks for.

use std::alloc::Layout;

use num_bigint::BigInt;

use crate::arith::rings::crt::Digits;
use crate::backend::primes::digit_bytes;
use crate::error::{Error, Result};
use crate::runtime::{Budget, Buffer};

pub trait Output: Clone + Send + From<i64> + 'static {
    fn from_digits(index: usize, digits: Digits) -> Result<Self>;
    fn from_big(index: usize, value: BigInt) -> Result<Self>;

    /// The heap bytes of a value with this many bits.
    fn digit_bytes(_bits: i64) -> u128 {
        0
    }
}

impl Output for BigInt {
    #[cfg_attr(optimized, inline(always))]
    fn from_digits(_: usize, digits: Digits) -> Result<Self> {
        Ok(digits.big())
    }
    fn from_big(_: usize, value: BigInt) -> Result<Self> {
        Ok(value)
    }
    fn digit_bytes(bits: i64) -> u128 {
        digit_bytes(bits)
    }
}

#[cfg_attr(optimized, inline(always))]
fn to_i128(digits: Digits) -> Option<i128> {
    if let Some(value) = digits.small() {
        return Some(value);
    }
    let (negative, limbs) = digits.limbs();
    let push = |x: u128, &limb: &u64| Some(x.checked_mul(1 << 64)? | u128::from(limb));
    let magnitude = limbs.iter().rev().try_fold(0, push)?;
    if negative { 0i128.checked_sub_unsigned(magnitude) } else { magnitude.try_into().ok() }
}

macro_rules! checked_output {
    ($($type:ty),*) => {$(
        impl Output for $type {
            #[cfg_attr(optimized, inline(always))]
            fn from_digits(index: usize, digits: Digits) -> Result<Self> {
                match to_i128(digits).map(Self::try_from) {
                    Some(Ok(value)) => Ok(value),
                    _ => Err(Error::Overflow { index, target: stringify!($type) }),
                }
            }
            fn from_big(index: usize, value: BigInt) -> Result<Self> {
                value.try_into().map_err(|_| Error::Overflow { index, target: stringify!($type) })
            }
        }
    )*};
}

checked_output!(i64, i128);

/// The integers within ±2^62 that have these `residues` modulo 2^63.
pub fn from_words<O: Output>(budget: &Budget, residues: Buffer<u64>) -> Result<Buffer<O>> {
    let balanced = |residue: u64| O::from((residue << 1) as i64 >> 1);
    if Layout::new::<O>() == Layout::new::<u64>() {
        // The standard library collects these in place.
        return Ok(residues.map(|residues| residues.into_iter().map(balanced).collect()));
    }
    budget.collect(residues.iter().copied().map(balanced))
}

/// Converts big integers to `O`. Their digits are moved, and keep their reservation.
pub fn narrowed<O: Output>(budget: &Budget, mut values: Buffer<BigInt>) -> Result<Buffer<O>> {
    let entries = values.drain(..).enumerate().map(|(index, value)| O::from_big(index, value));
    let entries = budget.with_digits(0).try_collect(entries)?;
    Ok(values.map(|_| entries.release()))
}
