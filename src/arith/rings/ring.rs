//! Rings of scalars. A ring is a value, so that a modulus can be chosen at run time.

use std::marker::PhantomData;
use std::ops::{Mul, Sub};

use num_bigint::BigInt;
use num_complex::Complex64;
use num_traits::{One, Signed, Zero};

/// The ring operations that a convolution needs. The product need not commute.
pub trait Ring: Copy + Send + Sync {
    type Element: Clone + Send + Sync;
    /// An unreduced sum of fewer than 2^62 products.
    type Sum: Clone;

    fn zero(self) -> Self::Element;
    fn add(self, a: Self::Element, b: Self::Element) -> Self::Element;
    fn sub(self, a: Self::Element, b: Self::Element) -> Self::Element;

    fn empty_sum(self) -> Self::Sum;
    fn add_product(self, sum: Self::Sum, a: &Self::Element, b: &Self::Element) -> Self::Sum;
    fn reduce(self, sum: Self::Sum) -> Self::Element;

    #[cfg_attr(optimized, inline(always))]
    fn mul(self, a: &Self::Element, b: &Self::Element) -> Self::Element {
        self.reduce(self.add_product(self.empty_sum(), a, b))
    }

    /// Σ a·b over `pairs`.
    #[cfg_attr(optimized, inline(always))]
    fn dot<'a>(
        self,
        pairs: impl Iterator<Item = (&'a Self::Element, &'a Self::Element)>,
    ) -> Self::Element
    where
        Self::Element: 'a,
    {
        self.reduce(pairs.fold(self.empty_sum(), |sum, (a, b)| self.add_product(sum, a, b)))
    }
}

/// A commutative ring with 1, as the set power series need.
pub trait Commutative: Ring {
    fn integer(self, value: u64) -> Self::Element;
    /// `None` unless `a` is a unit.
    fn inverse(self, a: &Self::Element) -> Option<Self::Element>;

    fn one(self) -> Self::Element {
        self.integer(1)
    }

    /// Divides `values`, which are multiples of 2^`bits`, by that power. `None` if the ring cannot
    /// divide by 2.
    fn shift_down(self, values: &mut [Self::Element], bits: usize) -> Option<()> {
        let scale = self.inverse(&self.integer(1 << bits))?;
        for value in values.iter_mut() {
            *value = self.mul(value, &scale);
        }
        Some(())
    }

    /// 1 + x + … + x^(`terms` − 1).
    fn geometric_sum(self, x: &Self::Element, terms: usize) -> Self::Element {
        if terms == 0 {
            return self.zero();
        }
        let even = self.mul(
            &self.geometric_sum(x, terms / 2),
            &self.add(self.pow(x, terms as u64 / 2), self.one()),
        );
        if terms % 2 == 1 { self.add(self.mul(&even, x), self.one()) } else { even }
    }

    fn pow(self, base: &Self::Element, exponent: u64) -> Self::Element {
        (0..u64::BITS - exponent.leading_zeros()).rev().fold(self.one(), |power, bit| {
            let square = self.mul(&power, &power);
            if exponent >> bit & 1 == 1 { self.mul(&square, base) } else { square }
        })
    }
}

/// The ring of a type's own operators: `f64`, `Complex64`, or `BigInt`.
pub struct Native<T, const IS_FOREIGN: bool = false>(PhantomData<fn() -> T>);

/// The ring of a user's type. Nothing is known about it beyond its operators.
pub type Foreign<T> = Native<T, true>;

impl<T> Native<T> {
    pub const RING: Self = Self(PhantomData);
}

impl<T> Foreign<T> {
    pub const OF_OPERATORS: Self = Self(PhantomData);
}

impl<T, const IS_FOREIGN: bool> Clone for Native<T, IS_FOREIGN> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T, const IS_FOREIGN: bool> Copy for Native<T, IS_FOREIGN> {}

impl<T, const IS_FOREIGN: bool> Ring for Native<T, IS_FOREIGN>
where
    T: Clone + Send + Sync + Zero + Sub<Output = T> + Mul<Output = T>,
{
    type Element = T;
    type Sum = T;

    #[cfg_attr(optimized, inline(always))]
    fn zero(self) -> T {
        T::zero()
    }
    #[cfg_attr(optimized, inline(always))]
    fn add(self, a: T, b: T) -> T {
        a + b
    }
    #[cfg_attr(optimized, inline(always))]
    fn sub(self, a: T, b: T) -> T {
        a - b
    }
    #[cfg_attr(optimized, inline(always))]
    fn empty_sum(self) -> T {
        T::zero()
    }
    #[cfg_attr(optimized, inline(always))]
    fn add_product(self, sum: T, a: &T, b: &T) -> T {
        sum + a.clone() * b.clone()
    }
    #[cfg_attr(optimized, inline(always))]
    fn reduce(self, sum: T) -> T {
        sum
    }
}

impl Commutative for Native<f64> {
    fn integer(self, value: u64) -> f64 {
        value as f64
    }
    fn inverse(self, a: &f64) -> Option<f64> {
        (*a != 0.0).then(|| a.recip())
    }
}

impl Commutative for Native<Complex64> {
    fn integer(self, value: u64) -> Complex64 {
        (value as f64).into()
    }
    fn inverse(self, a: &Complex64) -> Option<Complex64> {
        (!a.is_zero()).then(|| a.finv())
    }
}

impl Commutative for Native<BigInt> {
    fn integer(self, value: u64) -> BigInt {
        value.into()
    }
    fn inverse(self, a: &BigInt) -> Option<BigInt> {
        a.abs().is_one().then(|| a.clone())
    }
    fn shift_down(self, values: &mut [BigInt], bits: usize) -> Option<()> {
        for value in values.iter_mut() {
            *value >>= bits;
        }
        Some(())
    }
}

impl<T> Commutative for Foreign<T>
where
    T: Clone + Send + Sync + Zero + One + Sub<Output = T>,
{
    fn integer(self, value: u64) -> T {
        (0..u64::BITS - value.leading_zeros()).rev().fold(T::zero(), |sum, bit| {
            sum.clone() + sum + if value >> bit & 1 == 1 { T::one() } else { T::zero() }
        })
    }
    fn inverse(self, _: &T) -> Option<T> {
        None
    }
}
