//! Residues in the simplest possible arithmetic, for checking the modular backend.

use std::fmt;
use std::ops::{Add, Div, Mul, Sub};

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, ToPrimitive, Zero};

/// An integer modulo `modulus`. `zero()` and `one()` cannot know the modulus, so they store 0 and
/// adopt the modulus of the first value that they are combined with.
#[derive(Clone, Copy)]
pub struct Remainder {
    value: u128,
    modulus: u128,
}

impl Remainder {
    pub fn new(x: BigInt, modulus: u64) -> Self {
        let value = x.mod_floor(&modulus.into()).to_u128().unwrap_or_default();
        Self { value, modulus: modulus.into() }
    }

    fn with(self, other: Self, value: impl FnOnce(u128) -> u128) -> Self {
        let modulus = self.modulus.max(other.modulus);
        let value = value(modulus);
        Self { value: value.checked_rem(modulus).unwrap_or(value), modulus }
    }
}

impl Add for Remainder {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        self.with(other, |_| self.value + other.value)
    }
}

impl Sub for Remainder {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        self.with(other, |modulus| (self.value + modulus).abs_diff(other.value))
    }
}

impl Mul for Remainder {
    type Output = Self;
    fn mul(self, other: Self) -> Self {
        self.with(other, |_| self.value * other.value)
    }
}

/// Division by a value that is not a unit gives 0.
impl Div for Remainder {
    type Output = Self;
    fn div(self, other: Self) -> Self {
        let inverse =
            |modulus: u128| BigInt::from(other.value).modinv(&modulus.max(1).into())?.to_u128();
        self.with(other, |modulus| self.value * inverse(modulus).unwrap_or(0))
    }
}

impl Zero for Remainder {
    fn zero() -> Self {
        Self { value: 0, modulus: 0 }
    }
    fn is_zero(&self) -> bool {
        self.value == 0
    }
}

impl One for Remainder {
    fn one() -> Self {
        Self { value: 1, modulus: 0 }
    }
}

impl fmt::Debug for Remainder {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.value.fmt(out)
    }
}
