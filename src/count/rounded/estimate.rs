//! An approximate sum with a bound on its error, and the test whether that decides its rounding.

use num_bigint::BigInt;
use num_complex::Complex64;

use crate::arith::floats::dyadic::Shifted;
use crate::arith::floats::extended::{Extended, MIN_SUBNORMAL_EXPONENT};
use crate::tolerance::Tolerance;

/// Sums of floats, without rounding, so that their order does not matter.
#[derive(Default)]
pub struct Estimate {
    /// The real and the imaginary part, in units of the least subnormal.
    pub parts: [BigInt; 2],
    /// A bound on the error of each part, in the same units.
    pub error: BigInt,
    /// All three are still to be multiplied by 2 to this power.
    pub exponent: i64,
}

/// `None` if `x` is not finite.
fn in_units(x: f64) -> Option<BigInt> {
    x.is_finite().then(|| Shifted::new(x.into(), MIN_SUBNORMAL_EXPONENT).big())
}

impl Estimate {
    /// Adds a number, given as floats that sum to each part. `None` if one of them overflowed.
    pub fn add(&mut self, parts: &[[f64; 2]], error: f64) -> Option<()> {
        for (sum, &[high, low]) in self.parts.iter_mut().zip(parts) {
            *sum += in_units(high)? + in_units(low)?;
        }
        self.error += in_units(error)?;
        Some(())
    }

    /// The float to which every value within the error rounds, if there is one and it is finite.
    pub fn rounded(&self, part: usize) -> Option<f64> {
        let ends = [&self.parts[part] - &self.error, &self.parts[part] + &self.error];
        let [low, high] = ends.map(|end| self.nearest(&end));
        (low == high && low.is_finite()).then_some(high)
    }

    /// The nearest floats, if they are within `tolerance` of the exact sum.
    pub fn within(&self, tolerance: Tolerance) -> Option<Complex64> {
        let value = Complex64::new(self.nearest(&self.parts[0]), self.nearest(&self.parts[1]));
        // The factor is for two parts, and the term for a result that is subnormal.
        let error = 1.5 * self.nearest(&self.error) + f64::MIN_POSITIVE;
        tolerance.capped().accepts_rounded(value.norm(), error).then_some(value)
    }

    fn nearest(&self, units: &BigInt) -> f64 {
        let exponent = MIN_SUBNORMAL_EXPONENT + self.exponent;
        Extended::from_big(units, exponent, MIN_SUBNORMAL_EXPONENT).to_f64(0)
    }
}

/// The exponent e for which 2^(e − 1) ≤ `x` < 2^e, or 0 if `x` is 0.
pub fn exponent_of(x: Extended) -> i64 {
    match x.to_dyadic() {
        (0, _) => 0,
        (integer, exponent) => i64::from(integer.unsigned_abs().ilog2()) + 1 + exponent,
    }
}

/// The first `PARTS` parts of `z` times 2^`exponent`. That is exact unless it underflows.
pub fn scaled<const PARTS: usize>(z: Complex64, exponent: i64) -> [f64; PARTS] {
    std::array::from_fn(|part| Extended::from([z.re, z.im][part]).to_f64(exponent))
}

/// An upper bound on the modulus of `z` times 2^`exponent`, up to rounding.
pub fn magnitude(z: Complex64, exponent: i64) -> Extended {
    Extended::new(z.re.abs(), exponent) + Extended::new(z.im.abs(), exponent)
}
