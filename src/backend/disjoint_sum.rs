//! Disjoint Set Sum: which sets are the disjoint union of a set from each of two families.
//!
//! The convolution of the two indicators counts the ways to split each set. It is computed exactly,
//! so a nonzero count never looks like zero.

use super::primes::{Applied, PerPrime};
use crate::arith::floats::extended::Extended;
use crate::error::Result;
use crate::operation::Operation;
use crate::runtime::{Buffer, Settings};

pub fn disjoint_sum(settings: &Settings, first: &[bool], second: &[bool]) -> Result<Buffer<bool>> {
    let n = Operation::Convolve.elements(&[first, second])?;
    let [first, second]: [&[u8]; 2] = [first, second].map(bytemuck::cast_slice);
    let pairs = Applied { settings, operation: Operation::Convolve, operands: [&first, &second] };
    // A set splits in at most 2^n ways.
    PerPrime::of(settings, &pairs, Extended::new(1.0, n as i64), 1)?.collect(
        false,
        0,
        |_, count| Ok(count.small() != Some(0)),
    )
}
