//! Floats of arbitrary precision and range. They are slow, and are the last resort where no faster
//! arithmetic has a good enough error bound.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::extended::{Extended, MIN_SUBNORMAL_EXPONENT};
use crate::arith::rings::ring::{Commutative, Ring};

/// `mantissa` · 2^`exponent`.
#[derive(Clone, Debug, Default)]
pub struct BigFloat {
    pub mantissa: BigInt,
    pub exponent: BigInt,
}

/// Arithmetic that keeps this many bits. Each operation rounds down, with a relative error below
/// 2^(2 − bits) if there is no cancellation.
#[derive(Clone, Copy)]
pub struct BigFloats(pub u64);

impl BigFloats {
    fn rounded(self, mantissa: BigInt, exponent: BigInt) -> BigFloat {
        let excess = mantissa.bits().saturating_sub(self.0);
        BigFloat { mantissa: mantissa >> excess, exponent: exponent + excess }
    }
}

impl Ring for BigFloats {
    type Element = BigFloat;
    type Sum = BigFloat;

    fn zero(self) -> BigFloat {
        BigFloat::default()
    }
    fn add(self, a: BigFloat, b: BigFloat) -> BigFloat {
        if a.mantissa.is_zero() || b.mantissa.is_zero() {
            return if a.mantissa.is_zero() { b } else { a };
        }
        let (high, low) = if a.exponent < b.exponent { (b, a) } else { (a, b) };
        match (&high.exponent - &low.exponent).to_u64().filter(|&gap| gap <= 2 * self.0) {
            Some(gap) => self.rounded((high.mantissa << gap) + low.mantissa, low.exponent),
            None => high,
        }
    }
    fn sub(self, a: BigFloat, b: BigFloat) -> BigFloat {
        self.add(a, BigFloat { mantissa: -b.mantissa, ..b })
    }
    fn empty_sum(self) -> BigFloat {
        self.zero()
    }
    fn add_product(self, sum: BigFloat, a: &BigFloat, b: &BigFloat) -> BigFloat {
        self.add(sum, self.rounded(&a.mantissa * &b.mantissa, &a.exponent + &b.exponent))
    }
    fn reduce(self, sum: BigFloat) -> BigFloat {
        sum
    }
}

impl Commutative for BigFloats {
    fn integer(self, value: u64) -> BigFloat {
        BigFloat { mantissa: value.into(), exponent: BigInt::ZERO }
    }
    fn inverse(self, a: &BigFloat) -> Option<BigFloat> {
        let mantissa = (BigInt::one() << (2 * self.0)).checked_div(&a.mantissa)?;
        Some(self.rounded(mantissa, -&a.exponent - 2 * self.0))
    }
}

/// Converts between `f64` logarithms and big floats, by Taylor series in fixed point. The error is
/// no larger than that of one operation of the ring.
pub struct Logarithms {
    ring: BigFloats,
    /// The number of fractional bits: the ring's precision, plus guard bits.
    point: u64,
    /// ln 2, with `WHOLE_BITS` more, as it is multiplied by exponents of that size.
    ln_2: BigInt,
}

/// More bits than the integer part of any `f64` has.
const WHOLE_BITS: u64 = 1100;

/// ln((1 + z) / (1 − z)) = 2 Σ z^k / k over odd k, for z from 0 to 1/3.
fn log_series(z: BigInt, point: u64) -> BigInt {
    let square = (&z * &z) >> point;
    let powers = std::iter::successors(Some(z), |power| Some((power * &square) >> point));
    powers
        .take_while(Signed::is_positive)
        .zip((1u64..).step_by(2))
        .map(|(power, k)| power / k)
        .sum::<BigInt>()
        * 2
}

impl Logarithms {
    pub fn new(ring: BigFloats) -> Self {
        let point = ring.0 + 32;
        Self {
            ring,
            point,
            ln_2: log_series((BigInt::one() << (point + WHOLE_BITS)) / 3, point + WHOLE_BITS),
        }
    }

    /// e^`x`, for a finite `x` or −∞.
    pub fn exp(&self, x: f64) -> BigFloat {
        if x == f64::NEG_INFINITY {
            return self.ring.zero();
        }
        let (integer, exponent) = Extended::from(x).to_dyadic();
        let fixed = BigInt::from(integer) << ((self.point + WHOLE_BITS) as i64 + exponent);
        let (twos, rest) = fixed.div_mod_floor(&self.ln_2);
        let rest = rest >> WHOLE_BITS;
        let mut term = BigInt::one() << self.point;
        let mut sum = BigInt::ZERO;
        for k in 1u64.. {
            sum += &term;
            term = ((term * &rest) >> self.point) / k;
            if term.is_zero() {
                break;
            }
        }
        self.ring.rounded(sum, twos - self.point)
    }

    /// ln `x` for `x` ≥ 0, rounded to the nearest `f64`.
    pub fn ln(&self, x: &BigFloat) -> f64 {
        let Some(top) = x.mantissa.bits().checked_sub(1) else { return f64::NEG_INFINITY };
        let one = BigInt::one() << top;
        let z = ((&x.mantissa - &one) << self.point) / (&x.mantissa + &one);
        let fixed = log_series(z, self.point) + (((&x.exponent + top) * &self.ln_2) >> WHOLE_BITS);
        Extended::from_big(&fixed, -(self.point as i64), MIN_SUBNORMAL_EXPONENT).to_f64(0)
    }
}
