//! The integers modulo m, in 32 or 64 bits. Every element is in [0, m).

use super::modulus::Modulus;
use super::ring::{Commutative, Ring};

/// The integers modulo some m.
pub trait ResidueRing: Commutative<Element: Copy + Into<u64>> {
    fn modulus(self) -> Modulus;
    /// `residue` must be below the modulus.
    fn element(self, residue: u64) -> Self::Element;
}

impl<R: ResidueRing> Commutative for R {
    fn integer(self, value: u64) -> R::Element {
        self.element(self.modulus().reduce_pair(0, value))
    }
    fn inverse(self, a: &R::Element) -> Option<R::Element> {
        self.modulus().inverse((*a).into()).map(|x| self.element(x))
    }
}

/// An odd modulus below 2^30: the ring with SIMD lanes.
#[derive(Clone, Copy, Debug)]
pub struct Narrow(Modulus);

impl Narrow {
    /// With two spare bits, 12 products can be summed before a reduction.
    pub const LIMIT: u64 = 1 << 30;

    pub fn new(modulus: Modulus) -> Option<Self> {
        (modulus.get() % 2 == 1 && modulus.get() < Self::LIMIT).then_some(Self(modulus))
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn get(self) -> u32 {
        self.0.get() as u32
    }

    /// −1/m modulo 2^32, for Montgomery's reduction.
    pub fn negative_inverse(self) -> u32 {
        // Newton's iteration doubles the correct bits, and m is its own inverse modulo 8.
        let m = self.get();
        (0..4).fold(m, |x, _| x.wrapping_mul(2u32.wrapping_sub(m.wrapping_mul(x)))).wrapping_neg()
    }

    /// The largest b with 2^b | m − 1 if m is a prime, or else 0.
    pub fn two_adicity(self) -> usize {
        let m = self.0.get();
        if primal_check::miller_rabin(m) { (m - 1).trailing_zeros() as usize } else { 0 }
    }

    /// An element of order 2^`bits`, for `bits` from 1 to the two-adicity.
    pub fn root_of_unity(self, bits: usize) -> Option<u32> {
        let order = self.get() - 1;
        let nonsquare = (2..=order).find(|x| self.pow(x, (order / 2).into()) == order)?;
        Some(self.pow(&nonsquare, (order >> bits).into()))
    }

    /// ⌊`residue` · 2^32 / m⌋, the precomputed quotient of Shoup's multiplication.
    #[cfg_attr(optimized, inline(always))]
    pub fn ratio(self, residue: u32) -> u32 {
        ((u64::from(residue) << 32) / self.0.get()) as u32
    }

    /// A function that multiplies any `u32` by `factor`, in a form that compilers vectorize. This
    /// is Shoup's method: the estimated quotient is off by at most 1, so the remainder is below 2m.
    #[cfg_attr(optimized, inline(always))]
    pub fn multiplier(self, factor: u32) -> impl Fn(u32) -> u32 + Copy {
        let m = self.get();
        let ratio = self.ratio(factor);
        move |x| {
            let quotient = ((u64::from(x) * u64::from(ratio)) >> 32) as u32;
            let rest = x.wrapping_mul(factor).wrapping_sub(quotient.wrapping_mul(m));
            rest.min(rest.wrapping_sub(m))
        }
    }
}

impl Ring for Narrow {
    type Element = u32;
    type Sum = u128;

    #[cfg_attr(optimized, inline(always))]
    fn zero(self) -> u32 {
        0
    }
    #[cfg_attr(optimized, inline(always))]
    fn add(self, a: u32, b: u32) -> u32 {
        let sum = a.wrapping_add(b);
        sum.min(sum.wrapping_sub(self.get()))
    }
    #[cfg_attr(optimized, inline(always))]
    fn sub(self, a: u32, b: u32) -> u32 {
        let difference = a.wrapping_sub(b);
        difference.min(difference.wrapping_add(self.get()))
    }
    #[cfg_attr(optimized, inline(always))]
    fn empty_sum(self) -> u128 {
        0
    }
    #[cfg_attr(optimized, inline(always))]
    fn add_product(self, sum: u128, a: &u32, b: &u32) -> u128 {
        sum + u128::from(u64::from(*a) * u64::from(*b))
    }
    #[cfg_attr(optimized, inline(always))]
    fn reduce(self, sum: u128) -> u32 {
        self.0.reduce(sum) as u32
    }
}

impl ResidueRing for Narrow {
    #[cfg_attr(optimized, inline(always))]
    fn modulus(self) -> Modulus {
        self.0
    }
    #[cfg_attr(optimized, inline(always))]
    fn element(self, residue: u64) -> u32 {
        residue as u32
    }
}

/// Any modulus from 1 to 2^64 − 1.
#[derive(Clone, Copy, Debug)]
pub struct Wide(pub Modulus);

impl Ring for Wide {
    type Element = u64;
    /// The low 128 bits, and the carries out of them. Each product is below m², so the carries
    /// stay below m.
    type Sum = (u128, u64);

    #[cfg_attr(optimized, inline(always))]
    fn zero(self) -> u64 {
        0
    }
    #[cfg_attr(optimized, inline(always))]
    fn add(self, a: u64, b: u64) -> u64 {
        self.sub(a, self.0.get() - b)
    }
    #[cfg_attr(optimized, inline(always))]
    fn sub(self, a: u64, b: u64) -> u64 {
        let (difference, borrow) = a.overflowing_sub(b);
        std::hint::select_unpredictable(borrow, difference.wrapping_add(self.0.get()), difference)
    }
    #[cfg_attr(optimized, inline(always))]
    fn empty_sum(self) -> (u128, u64) {
        (0, 0)
    }
    #[cfg_attr(optimized, inline(always))]
    fn add_product(self, (sum, carries): (u128, u64), a: &u64, b: &u64) -> (u128, u64) {
        let (sum, carry) = sum.overflowing_add(u128::from(*a) * u128::from(*b));
        (sum, carries + u64::from(carry))
    }
    #[cfg_attr(optimized, inline(always))]
    fn reduce(self, (sum, carries): (u128, u64)) -> u64 {
        self.0.reduce_pair(self.0.reduce_pair(carries, (sum >> 64) as u64), sum as u64)
    }
}

impl ResidueRing for Wide {
    #[cfg_attr(optimized, inline(always))]
    fn modulus(self) -> Modulus {
        self.0
    }
    #[cfg_attr(optimized, inline(always))]
    fn element(self, residue: u64) -> u64 {
        residue
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shoup_multiplication_accepts_unreduced_words() {
        for m in [1, 3, Narrow::LIMIT - 1] {
            let ring = Narrow::new(Modulus::new(m)).unwrap();
            for (factor, x) in [0, m / 2, m - 1]
                .into_iter()
                .flat_map(|factor| [0, 1, m as u32, u32::MAX].map(|x| (factor, x)))
            {
                assert_eq!(u64::from(ring.multiplier(factor as u32)(x)), factor * u64::from(x) % m);
            }
        }
    }

    /// (m − 1)² is 1, and nearly fills 128 bits.
    #[test]
    fn wide_sums_of_products_carry_past_128_bits() {
        for m in [1, 2, 1 << 63, u64::MAX] {
            let ring = Wide(Modulus::new(m));
            let top = m - 1;
            assert_eq!(ring.dot(std::iter::repeat_n((&top, &top), 1001)), 1001 % m);
            assert_eq!([ring.add(top, top), ring.sub(0, top)], [m.saturating_sub(2), 1 % m]);
        }
    }
}
