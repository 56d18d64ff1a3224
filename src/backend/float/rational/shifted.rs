//! Floats as integers: every float is an integer multiple of a power of two.

use num_bigint::BigInt;

use crate::arith::floats::extended::Extended;
use crate::arith::ranks::rank;
use crate::arith::rings::integer::IntegerSlice;
use crate::arith::rings::residue::{Narrow, ResidueRing as _};
use crate::arith::rings::ring::Ring;
use crate::backend::float::number::FloatValue;
use crate::error::Result;
use crate::runtime::{Budget, Buffer, Simd};

/// Integers of the form m · 2^shift.
pub struct Shifted(Buffer<(i64, usize)>);

impl Shifted {
    /// The real (0) or imaginary (1) `part` of `values`, in units of 2^`unit(set)`, which must
    /// divide it.
    pub fn new<N: FloatValue>(
        budget: &Budget,
        values: &[N],
        part: usize,
        unit: impl Fn(usize) -> i64,
    ) -> Result<Self> {
        let entries = values.iter().enumerate().map(|(set, x)| match x.parts()[part].to_dyadic() {
            (0, _) => (0, 0),
            (odd, exponent) => (odd, (exponent - unit(set)) as usize),
        });
        budget.collect(entries).map(Self)
    }
}

impl IntegerSlice for Shifted {
    fn count(&self) -> usize {
        self.0.len()
    }
    fn big(&self, index: usize) -> BigInt {
        BigInt::from(self.0[index].0) << self.0[index].1
    }
    fn narrow(&self, _: Simd, ring: Narrow, residues: &mut [u32]) {
        // 2^shift and its negative, for every shift up to the largest seen so far.
        let mut powers = vec![[1, ring.sub(0, 1)]];
        for (residue, &(odd, shift)) in residues.iter_mut().zip(self.0.iter()) {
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
        for (set, &(odd, shift)) in self.0.iter().enumerate() {
            bits[rank(set)] = bits[rank(set)]
                .max(shift as i64 + 64 - i64::from(odd.unsigned_abs().leading_zeros()));
        }
        for (maximum, bits) in maxima.iter_mut().zip(bits) {
            *maximum = maximum.max(Extended::new(1.0, bits));
        }
    }
}

/// The exponent of the lowest bit in any part. `None` for 0.
pub fn lowest_bit(x: impl FloatValue) -> Option<i64> {
    x.parts().iter().filter(|part| part.mantissa != 0.0).map(|part| part.to_dyadic().1).min()
}
