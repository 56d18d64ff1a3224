//! Modular arithmetic that shares no code with the engine's, so that a bug there cannot hide from
//! the check.

use std::hash::{BuildHasher, RandomState};

use num_bigint::{BigInt, Sign};
use num_traits::ToPrimitive;

/// The integers modulo any positive number. Residues are fully reduced.
#[derive(Clone, Copy)]
pub struct Modulo(pub u64);

/// Random words, seeded anew for each call, so that no input or bug can be tuned to them.
pub fn random_words() -> impl Iterator<Item = u64> {
    let state = RandomState::new();
    (0u64..).map(move |i| state.hash_one(i))
}

impl Modulo {
    /// A random prime of 61 bits that is 5 modulo 8. Then 2 is a quadratic nonresidue, so a power
    /// of it is √−1.
    pub fn random_prime() -> Self {
        let mut candidates = random_words().map(|word| (word >> 3 | 1 << 60) & !7 | 5);
        Self(
            candidates.find(|&candidate| primal_check::miller_rabin(candidate)).unwrap_or_default(),
        )
    }

    /// √−1. The modulus must come from [`Modulo::random_prime`].
    pub fn root_of_minus_one(self) -> u64 {
        self.pow(2, self.0 / 4)
    }

    #[inline]
    pub fn of<T: Clone + ToPrimitive + Into<BigInt>>(self, x: &T) -> u64 {
        match (x.to_u64(), x.to_i128()) {
            (Some(word), _) if word < self.0 => word,
            (_, Some(long)) => long.rem_euclid(self.0.into()) as u64,
            _ => self.of_big(&x.clone().into()),
        }
    }

    pub fn of_big(self, x: &BigInt) -> u64 {
        let shifted = |high: u64, low| {
            ((u128::from(high) << 64 | u128::from(low)) % u128::from(self.0)) as u64
        };
        let rest = x.iter_u64_digits().rev().fold(0, shifted);
        if x.sign() == Sign::Minus { self.sub(0, rest) } else { rest }
    }

    #[inline]
    pub fn add(self, a: u64, b: u64) -> u64 {
        self.sub(a, self.0 - b)
    }

    #[inline]
    pub fn sub(self, a: u64, b: u64) -> u64 {
        a.wrapping_sub(b).wrapping_add(std::hint::select_unpredictable(a < b, self.0, 0))
    }

    pub fn mul(self, a: u64, b: u64) -> u64 {
        (u128::from(a) * u128::from(b) % u128::from(self.0)) as u64
    }

    pub fn pow(self, base: u64, exponent: u64) -> u64 {
        (0..u64::BITS - exponent.leading_zeros()).rev().fold(1 % self.0, |power, bit| {
            let square = self.mul(power, power);
            if exponent >> bit & 1 == 1 { self.mul(square, base) } else { square }
        })
    }

    /// 2^`exponent`, for an odd modulus.
    pub fn power_of_two(self, exponent: i64) -> u64 {
        self.pow(if exponent < 0 { self.0 / 2 + 1 } else { 2 }, exponent.unsigned_abs())
    }

    /// For an odd modulus, a function that computes a·b / 2^64 by Montgomery's method. It is
    /// several times as fast as [`Modulo::mul`].
    pub fn scaled_product(self) -> impl Fn(u64, u64) -> u64 + Copy {
        let inverse =
            (0..5).fold(self.0, |x, _| x.wrapping_mul(2u64.wrapping_sub(self.0.wrapping_mul(x))));
        move |a, b| {
            let product = u128::from(a) * u128::from(b);
            let multiple = u128::from((product as u64).wrapping_mul(inverse)) * u128::from(self.0);
            self.sub((product >> 64) as u64, (multiple >> 64) as u64)
        }
    }
}

/// A list of residues that are computed on demand.
#[derive(Clone, Copy)]
pub struct List<'a> {
    pub len: usize,
    start: usize,
    at: &'a dyn Fn(usize) -> u64,
}

impl<'a> List<'a> {
    pub fn new(len: usize, at: &'a dyn Fn(usize) -> u64) -> Self {
        Self { len, start: 0, at }
    }

    #[inline]
    pub fn at(self, index: usize) -> u64 {
        (self.at)(self.start + index)
    }

    pub fn part(self, start: usize, len: usize) -> Self {
        Self { len, start: self.start + start, ..self }
    }

    pub fn iter(self) -> impl ExactSizeIterator<Item = u64> + DoubleEndedIterator {
        (0..self.len).map(move |index| self.at(index))
    }
}
