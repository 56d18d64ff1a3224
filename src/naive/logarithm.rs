//! Nonnegative numbers by their logarithms, for checking the float backend.

use std::ops::{Add, Mul};

use num_traits::{One, Zero};

#[derive(Clone, Copy)]
pub struct Logarithm(pub f64);

impl Add for Logarithm {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        let (high, low) = (self.0.max(other.0), self.0.min(other.0));
        Self(if low == f64::NEG_INFINITY { high } else { high + (low - high).exp().ln_1p() })
    }
}

impl Mul for Logarithm {
    type Output = Self;
    #[expect(clippy::suspicious_arithmetic_impl, reason = "logarithms multiply by adding")]
    fn mul(self, other: Self) -> Self {
        Self(self.0 + other.0)
    }
}

impl Zero for Logarithm {
    fn zero() -> Self {
        Self(f64::NEG_INFINITY)
    }
    fn is_zero(&self) -> bool {
        self.0 == f64::NEG_INFINITY
    }
}

impl One for Logarithm {
    fn one() -> Self {
        Self(0.0)
    }
}
