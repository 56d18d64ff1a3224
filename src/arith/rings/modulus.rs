//! Remainders by a modulus fixed at run time, without a division instruction.

use num_bigint::{BigInt, Sign};
use num_integer::Integer;

/// A modulus from 1 to 2^64 − 1, with its reciprocal.
#[derive(Clone, Copy, Debug)]
pub struct Modulus {
    value: u64,
    /// `value << shift` has its top bit set.
    shift: u32,
    /// ⌊(2^128 − 1) / (value << shift)⌋ − 2^64.
    reciprocal: u64,
}

impl Modulus {
    /// `value` must not be 0.
    pub fn new(value: u64) -> Self {
        let shift = value.leading_zeros();
        let reciprocal = (u128::MAX / u128::from(value << shift)) as u64;
        Self { value, shift, reciprocal }
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn get(self) -> u64 {
        self.value
    }

    /// (high · 2^64 + low) mod the modulus, for `high` below it: Möller and Granlund's division
    /// by an invariant integer.
    #[cfg_attr(optimized, inline(always))]
    pub fn reduce_pair(self, high: u64, low: u64) -> u64 {
        let divisor = self.value << self.shift;
        let dividend = (u128::from(high) << 64 | u128::from(low)) << (self.shift & 63);
        let estimate = (u128::from(self.reciprocal) * (dividend >> 64)).wrapping_add(dividend);
        let quotient = ((estimate >> 64) as u64).wrapping_add(1);
        let rest = (dividend as u64).wrapping_sub(quotient.wrapping_mul(divisor));
        let rest = std::hint::select_unpredictable(
            rest > estimate as u64,
            rest.wrapping_add(divisor),
            rest,
        );
        rest.min(rest.wrapping_sub(divisor)) >> self.shift
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn reduce(self, x: u128) -> u64 {
        let high = (x >> 64) as u64;
        let high = if high < self.value { high } else { self.reduce_pair(0, high) };
        self.reduce_pair(high, x as u64)
    }

    /// The residue of ± the number whose 64-bit `limbs` come most significant first.
    #[cfg_attr(optimized, inline(always))]
    pub fn reduce_limbs(self, negative: bool, limbs: impl Iterator<Item = u64>) -> u64 {
        let rest = limbs.fold(0, |high, limb| self.reduce_pair(high, limb));
        if negative && rest != 0 { self.value - rest } else { rest }
    }

    pub fn reduce_big(self, x: &BigInt) -> u64 {
        self.reduce_limbs(x.sign() == Sign::Minus, x.iter_u64_digits().rev())
    }

    pub fn inverse(self, a: u64) -> Option<u64> {
        let bezout = i128::from(a).extended_gcd(&self.value.into());
        (bezout.gcd == 1).then(|| bezout.x.rem_euclid(self.value.into()) as u64)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn remainders_agree_with_division_at_the_edges() {
        let edges = |bits: u32| (0..bits).flat_map(|k| [(1u128 << k) - 1, 1 << k, (1 << k) + 1]);
        for m in edges(64).skip(1).chain([u64::MAX.into(), 998_244_353]) {
            let modulus = Modulus::new(m as u64);
            for x in edges(128).chain([u128::MAX, m * m - 1, (m - 1) * (m - 1), (m << 64) - 1]) {
                assert_eq!(u128::from(modulus.reduce(x)), x % m, "{x} mod {m}");
            }
        }
    }
}
