//! Floats with the precision of `f64` and a 64-bit exponent, for bounds that would overflow `f64`.

use std::cmp::Ordering;
use std::f64::consts::{LN_2, LOG2_E};
use std::ops::{Add, Div, Mul, Sub};

use num_bigint::{BigInt, Sign};
use num_integer::Integer;
use num_traits::{One, Signed, Zero};

use crate::arith::rings::ring::{Commutative, Native};

/// The exponent of the last place of a subnormal `f64`.
pub const MIN_SUBNORMAL_EXPONENT: i64 = -1074;

/// The rounding error of the constant `LN_2`: ln 2 − `LN_2`.
const LN_2_LOW: f64 = 2.319_046_813_846_299_6e-17;

/// `mantissa` · 2^`exponent`. Each operation rounds as `f64` does, by at most 2^−53.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Extended {
    /// 0, or in ±[1, 2).
    pub mantissa: f64,
    /// 0 if the mantissa is. Callers keep it within ±2^61, so that sums of two do not overflow.
    pub exponent: i64,
}

/// 2^`exponent`, for an exponent from −1022 to 1023.
#[cfg_attr(optimized, inline(always))]
pub fn power_of_two(exponent: i64) -> f64 {
    f64::from_bits(((exponent + 1023) as u64) << 52)
}

/// `x` · 2^`exponent` for an `x` in ±[1, 2) or 0, rounded once.
#[cfg_attr(optimized, inline(always))]
fn scaled(x: f64, exponent: i64) -> f64 {
    let exponent = exponent.clamp(-1100, 1100);
    x * power_of_two(exponent / 2) * power_of_two(exponent - exponent / 2)
}

impl Extended {
    pub const ZERO: Self = Self { mantissa: 0.0, exponent: 0 };
    pub const ONE: Self = Self { mantissa: 1.0, exponent: 0 };

    /// A bound so large that no integer of its size fits in memory.
    pub const UNBOUNDED: Self = Self { mantissa: 1.0, exponent: 1 << 60 };

    /// The finite `x` times 2^`exponent`, exactly.
    #[cfg_attr(optimized, inline(always))]
    pub fn new(x: f64, exponent: i64) -> Self {
        if x == 0.0 {
            return Self::ZERO;
        }
        let (x, exponent) =
            if x.is_subnormal() { (x * power_of_two(64), exponent - 64) } else { (x, exponent) };
        let biased = (x.to_bits() >> 52 & 0x7FF) as i64;
        let mantissa = f64::from_bits(x.to_bits() & !(0x7FF << 52) | 1023 << 52);
        Self { mantissa, exponent: exponent + biased - 1023 }
    }

    /// Rounds ±`limbs` · 2^`exponent` to the nearest value, with ties to even. The lowest limb
    /// comes first. No bit below 2^`floor` is kept, which gives the rounding of subnormals.
    pub fn rounded(negative: bool, limbs: &[u64], exponent: i64, floor: i64) -> Self {
        let Some(top) = limbs.iter().rposition(|&limb| limb != 0) else { return Self::ZERO };
        let limb = |i: usize| limbs.get(i).copied().unwrap_or(0);
        // The top two limbs hold all 53 bits and more. The others only break ties.
        let head = u128::from(limbs[top]) << 64 | u128::from(limb(top.wrapping_sub(1)));
        let sticky = limbs[..top.saturating_sub(1)].iter().any(|&limb| limb != 0);
        let exponent = exponent + 64 * (top as i64 - 1);
        let dropped = (i64::from(head.ilog2()) - 52).max(floor.saturating_sub(exponent));
        if dropped > 128 {
            return Self::ZERO;
        }
        let kept = head.unbounded_shr(dropped as u32);
        let half = 1u128 << (dropped - 1);
        let up = head & half != 0 && (sticky || head & (half - 1) != 0 || kept & 1 == 1);
        let magnitude = (kept as u64 + u64::from(up)) as f64;
        Self::new(if negative { -magnitude } else { magnitude }, exponent + dropped)
    }

    /// Rounds `x` · 2^`exponent`, as [`Extended::rounded`] does.
    pub fn from_big(x: &BigInt, exponent: i64, floor: i64) -> Self {
        Self::rounded(x.sign() == Sign::Minus, &x.magnitude().to_u64_digits(), exponent, floor)
    }

    /// Rounds `x` / `divisor` · 2^`exponent`, as [`Extended::rounded`] does, for a positive divisor.
    /// It computes 64 bits of the quotient, and a sticky bit for the remainder.
    pub fn from_ratio(x: &BigInt, divisor: &BigInt, exponent: i64, floor: i64) -> Self {
        if x.is_zero() || divisor.is_one() {
            return Self::from_big(x, exponent, floor);
        }
        let shift = 65 + divisor.bits() as i64 - x.bits() as i64;
        let (quotient, rest) = (x << shift.max(0)).div_rem(&(divisor << (-shift).max(0)));
        Self::from_big(&(quotient * 2 + rest.signum()), exponent - shift - 1, floor)
    }

    /// The nearest value to |`x`|.
    pub fn magnitude(x: &BigInt) -> Self {
        Self::from_big(x, 0, i64::MIN).abs()
    }

    /// The value times 2^`shift`, rounded into `f64`: infinite if it is too large.
    #[cfg_attr(optimized, inline(always))]
    pub fn to_f64(self, shift: i64) -> f64 {
        scaled(self.mantissa, self.exponent + shift)
    }

    /// The value as `(m, e)` with m · 2^e, where m is odd or 0.
    #[cfg_attr(optimized, inline(always))]
    pub fn to_dyadic(self) -> (i64, i64) {
        let integer = (self.mantissa * power_of_two(52)) as i64;
        let zeros = integer.trailing_zeros() % 64;
        (integer >> zeros, self.exponent - 52 + i64::from(zeros))
    }

    /// e^`x` for |x| < 2^44 or −∞. It is within 4 roundings if the platform's `exp` is within one
    /// unit in the last place.
    pub fn exp(x: f64) -> Self {
        if x.is_infinite() {
            return Self::ZERO;
        }
        let twos = (x * LOG2_E).round();
        Self::new((twos.mul_add(-LN_2, x) - twos * LN_2_LOW).exp(), twos as i64)
    }

    /// The logarithm, with the absolute error of two roundings of a number below 1, and one final
    /// rounding.
    pub fn ln(self) -> f64 {
        let twos = self.exponent as f64;
        twos.mul_add(LN_2, self.mantissa.ln() + twos * LN_2_LOW)
    }

    pub fn abs(self) -> Self {
        Self { mantissa: self.mantissa.abs(), ..self }
    }

    pub fn min(self, other: Self) -> Self {
        if other < self { other } else { self }
    }

    pub fn max(self, other: Self) -> Self {
        if self < other { other } else { self }
    }

    pub fn sort_largest_first(values: &mut [Self]) {
        values.sort_unstable_by(|a, b| b.partial_cmp(a).unwrap_or(std::cmp::Ordering::Equal));
    }
}

impl From<f64> for Extended {
    #[cfg_attr(optimized, inline(always))]
    fn from(x: f64) -> Self {
        Self::new(x, 0)
    }
}

impl Add for Extended {
    type Output = Self;
    #[inline]
    fn add(self, other: Self) -> Self {
        if self.is_zero() || other.is_zero() {
            return if self.is_zero() { other } else { self };
        }
        let exponent = self.exponent.max(other.exponent);
        Self::new(self.to_f64(-exponent) + other.to_f64(-exponent), exponent)
    }
}

impl Sub for Extended {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        self + Self { mantissa: -other.mantissa, ..other }
    }
}

impl Mul for Extended {
    type Output = Self;
    #[inline]
    fn mul(self, other: Self) -> Self {
        Self::new(self.mantissa * other.mantissa, self.exponent + other.exponent)
    }
}

/// The divisor must not be 0.
impl Div for Extended {
    type Output = Self;
    #[inline]
    fn div(self, other: Self) -> Self {
        Self::new(self.mantissa / other.mantissa, self.exponent - other.exponent)
    }
}

impl Zero for Extended {
    fn zero() -> Self {
        Self::ZERO
    }
    #[cfg_attr(optimized, inline(always))]
    fn is_zero(&self) -> bool {
        self.mantissa == 0.0
    }
}

impl PartialOrd for Extended {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        (*self - *other).mantissa.partial_cmp(&0.0)
    }
}

impl Commutative for Native<Extended> {
    fn integer(self, value: u64) -> Extended {
        (value as f64).into()
    }
    fn inverse(self, a: &Extended) -> Option<Extended> {
        (!a.is_zero()).then(|| Extended::new(a.mantissa.recip(), -a.exponent))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rounding_agrees_with_the_cast_from_u128() {
        for shift in 0..74 {
            for low in [0, 1, 2, 3, 5, 6, 7] {
                for sticky in [0, 1] {
                    let x = ((1u128 << 54) + low) << shift | sticky;
                    let rounded = Extended::rounded(
                        false,
                        &[0, x as u64, (x >> 64) as u64],
                        -64,
                        MIN_SUBNORMAL_EXPONENT,
                    );
                    assert_eq!(rounded.to_f64(0), x as f64, "{x}");
                }
            }
        }
    }

    #[test]
    fn subnormals_round_to_even() {
        let units = |quarters| {
            Extended::rounded(
                false,
                &[quarters],
                MIN_SUBNORMAL_EXPONENT - 2,
                MIN_SUBNORMAL_EXPONENT,
            )
            .to_f64(0)
            .to_bits()
        };
        assert_eq!([1, 2, 3, 5, 6, 10, 11].map(units), [0, 0, 1, 1, 2, 2, 3]);
    }
}
