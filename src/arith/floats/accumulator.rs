//! Exact sums of products of `f64`, without allocation.
//!
//! The sum is a fixed-point number that is wide enough for the whole range of products (a Kulisch
//! accumulator). Carries are propagated only when it is read, so the only rounding is the final
//! one.

use super::extended::{Extended, MIN_SUBNORMAL_EXPONENT};

/// The exponent of the lowest bit of any product.
const LOWEST: i64 = 2 * MIN_SUBNORMAL_EXPONENT;
/// A product is below 2^2048, so a sum of 2^64 products is below 2^2112.
const LIMBS: usize = (2112 - LOWEST) as usize / 64 + 2;

/// A fixed-point number in 64-bit digits. Each digit is stored in 128 bits, to leave room for
/// carries and a sign.
pub struct Accumulator([i128; LIMBS]);

impl Accumulator {
    pub const ZERO: Self = Self([0; LIMBS]);

    /// The sum of `values`, correctly rounded. Infinities and NaN propagate as in ordinary
    /// addition.
    pub fn sum(values: impl Iterator<Item = f64>) -> f64 {
        let mut sum = Self::ZERO;
        let mut rest = 0.0;
        for x in values {
            if x.is_finite() { sum.add_product(x, 1.0) } else { rest += x }
        }
        if rest == 0.0 { sum.to_f64() } else { rest }
    }

    /// Adds a·b, for finite `a` and `b`. The digits have room for 2^61 calls.
    #[inline]
    pub fn add_product(&mut self, a: f64, b: f64) {
        if a == 0.0 || b == 0.0 {
            return;
        }
        let [(a, a_exponent), (b, b_exponent)] = [a, b].map(|x| Extended::from(x).to_dyadic());
        let product = i128::from(a) * i128::from(b);
        let position = (a_exponent + b_exponent - LOWEST) as usize;
        let low = u128::from(product as u64) << (position % 64);
        let high = (product >> 64) << (position % 64);
        let digits = &mut self.0[position / 64..][..3];
        digits[0] += i128::from(low as u64);
        digits[1] += (low >> 64) as i128 + i128::from(high as u64);
        digits[2] += high >> 64;
    }

    /// The sum, correctly rounded.
    pub fn to_f64(&self) -> f64 {
        let carried = |sign: i128| {
            let mut carry = 0;
            let limbs = self.0.map(|digit| {
                let sum = sign * digit + carry;
                carry = sum >> 64;
                sum as u64
            });
            (limbs, carry < 0)
        };
        let (limbs, negative) = carried(1);
        let limbs = if negative { carried(-1).0 } else { limbs };
        Extended::rounded(negative, &limbs, LOWEST, MIN_SUBNORMAL_EXPONENT).to_f64(0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_largest_and_the_smallest_products_share_one_sum() {
        let tiny = f64::from_bits(1);
        let mut sum = Accumulator::ZERO;
        sum.add_product(f64::MAX, f64::MAX);
        assert_eq!(sum.to_f64(), f64::INFINITY);
        // Half of the last place is a tie, which only the smallest product of all breaks.
        sum.add_product(-f64::MAX, f64::MAX);
        sum.add_product(tiny, -0.5);
        assert_eq!(sum.to_f64(), 0.0);
        sum.add_product(tiny, -tiny);
        assert_eq!(sum.to_f64(), -tiny);
    }
}
