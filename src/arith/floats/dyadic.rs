//! Floats as integers: every float is an integer multiple of a power of two.

use num_bigint::BigInt;

use super::extended::Extended;
use crate::arith::ranks::rank;
use crate::arith::rings::integer::IntegerSlice;
use crate::arith::rings::residue::{Narrow, ResidueRing as _};
use crate::arith::rings::ring::Ring;
use crate::runtime::{Buffer, Simd};

/// The integer `odd` · 2^`shift`, or 0.
#[derive(Clone, Copy)]
pub struct Shifted {
    odd: i64,
    shift: usize,
}

impl Shifted {
    /// `x` in units of 2^`unit`. The unit must be at most the [`lowest_bit`] of `x`.
    pub fn new(x: Extended, unit: i64) -> Self {
        match x.to_dyadic() {
            (0, _) => Self { odd: 0, shift: 0 },
            (odd, exponent) => Self { odd, shift: (exponent - unit) as usize },
        }
    }

    pub fn big(self) -> BigInt {
        BigInt::from(self.odd) << self.shift
    }
}

/// The exponent of the lowest bit in any of `parts`. `None` if all are 0.
pub fn lowest_bit(parts: [Extended; 2]) -> Option<i64> {
    parts.iter().filter(|part| part.mantissa != 0.0).map(|part| part.to_dyadic().1).min()
}

impl IntegerSlice for Buffer<Shifted> {
    fn count(&self) -> usize {
        self.len()
    }
    fn big(&self, index: usize) -> BigInt {
        self[index].big()
    }
    fn narrow(&self, _: Simd, ring: Narrow, residues: &mut [u32]) {
        // 2^shift and its negative, for every shift up to the largest seen so far.
        let mut powers = vec![[1, ring.sub(0, 1)]];
        for (residue, &Shifted { odd, shift }) in residues.iter_mut().zip(self.iter()) {
            while powers.len() <= shift {
                powers.push(powers[powers.len() - 1].map(|x| ring.add(x, x)));
            }
            let product =
                u128::from(odd.unsigned_abs()) * u128::from(powers[shift][usize::from(odd < 0)]);
            *residue = ring.modulus().reduce(product) as u32;
        }
    }
    fn maxima(&self, _: Simd, maxima: &mut [Extended]) {
        let mut bits = [0; usize::BITS as usize];
        for (set, &Shifted { odd, shift }) in self.iter().enumerate() {
            bits[rank(set)] = bits[rank(set)]
                .max(shift as i64 + 64 - i64::from(odd.unsigned_abs().leading_zeros()));
        }
        for (maximum, bits) in maxima.iter_mut().zip(bits) {
            *maximum = maximum.max(Extended::new(1.0, bits));
        }
    }
}
