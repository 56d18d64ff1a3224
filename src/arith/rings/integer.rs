//! The integer types that callers may pass, and their reduction modulo a number.

use num_bigint::{BigInt, BigUint};
use num_traits::ToPrimitive;

use super::modulus::Modulus;
use super::residue::{Narrow, ResidueRing, Wide};
use super::ring::{Commutative, Ring};
use crate::arith::floats::extended::Extended;
use crate::arith::ranks::{ByRank, sums_by_rank};
use crate::runtime::Simd;

/// An integer type that [`Exact`](crate::Exact) and [`Modular`](crate::Modular) take: every
/// primitive one, [`BigInt`] and [`BigUint`]. This trait is sealed.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not an integer type",
    label = "Float takes f64 and Complex<f64>"
)]
pub trait Integer: Sealed {}

#[diagnostic::do_not_recommend]
impl<T: Sealed> Integer for T {}

pub trait Sealed: Clone + Send + Sync + ToPrimitive + Into<BigInt> + 'static {
    /// The absolute value, in a type that compares quickly.
    type Magnitude<'a>: Ord + Copy;

    fn magnitude(&self) -> Self::Magnitude<'_>;
    fn approximate(magnitude: Self::Magnitude<'_>) -> Extended;
    fn residue(&self, modulus: Modulus) -> u64;

    /// Returns a function that reduces into `ring`. Once vectorized, it is several times as fast as
    /// `residue`.
    #[cfg_attr(optimized, inline(always))]
    fn reducer(ring: Narrow) -> impl Fn(&Self) -> u32 {
        move |x| x.residue(ring.modulus()) as u32
    }

    /// The nearest float, for a primitive type.
    #[cfg_attr(optimized, inline(always))]
    fn to_float(&self) -> Option<f64> {
        None
    }

    /// The residue modulo 2^63. The top bit of the word is unspecified.
    fn low_bits(&self) -> u64 {
        self.residue(Modulus::new(1 << 63))
    }

    /// The memory of `values`, for a primitive type.
    fn as_raw(_values: &[Self]) -> Option<Raw<'_>> {
        None
    }
}

/// Primitive integers as bytes.
pub struct Raw<'a> {
    pub bytes: &'a [u8],
    /// The type's largest value. A negative integer, reinterpreted as unsigned, is larger than
    /// this.
    pub largest: u128,
}

macro_rules! primitive {
    ($($type:ty: $unsigned:ty),*) => {$(
        impl Sealed for $type {
            type Magnitude<'a> = $unsigned;

            #[cfg_attr(optimized, inline(always))]
            fn magnitude(&self) -> $unsigned {
                self.abs_diff(0)
            }
            #[cfg_attr(optimized, inline(always))]
            fn to_float(&self) -> Option<f64> {
                Some(*self as f64)
            }
            fn approximate(magnitude: $unsigned) -> Extended {
                (magnitude as f64).into()
            }
            #[cfg_attr(optimized, inline(always))]
            fn residue(&self, modulus: Modulus) -> u64 {
                let rest = modulus.reduce(self.magnitude() as u128);
                if self.min(&0) == &0 { rest } else { Wide(modulus).sub(0, rest) }
            }
            /// Sums the 32-bit words of the two's complement, each times its place value. For a
            /// negative integer it subtracts the place value of the sign.
            #[cfg_attr(optimized, inline(always))]
            fn reducer(ring: Narrow) -> impl Fn(&Self) -> u32 {
                const WORDS: usize = size_of::<$type>().div_ceil(4);
                let weight = |word: usize| ring.pow(&ring.integer(1 << 32), word as u64);
                let times: [_; WORDS] = std::array::from_fn(|word| ring.multiplier(weight(word)));
                let sign = ring.sub(0, weight(WORDS));
                move |&x| {
                    let word = |i: usize| times[i]((x as i128 >> (32 * i)) as u32);
                    (0..WORDS).fold(if x.min(0) == 0 { 0 } else { sign }, |sum, i| ring.add(sum, word(i)))
                }
            }
            #[cfg_attr(optimized, inline(always))]
            fn low_bits(&self) -> u64 {
                *self as u64
            }
            fn as_raw(values: &[Self]) -> Option<Raw<'_>> {
                Some(Raw { bytes: bytemuck::cast_slice(values), largest: Self::MAX as u128 })
            }
        }
    )*};
}

primitive!(
    i8: u8, i16: u16, i32: u32, i64: u64, i128: u128, isize: usize,
    u8: u8, u16: u16, u32: u32, u64: u64, u128: u128, usize: usize
);

impl Sealed for BigUint {
    type Magnitude<'a> = &'a BigUint;

    fn magnitude(&self) -> &BigUint {
        self
    }
    fn approximate(magnitude: &BigUint) -> Extended {
        Extended::rounded(false, &magnitude.to_u64_digits(), 0, i64::MIN)
    }
    fn residue(&self, modulus: Modulus) -> u64 {
        modulus.reduce_limbs(false, self.iter_u64_digits().rev())
    }
}

impl Sealed for BigInt {
    type Magnitude<'a> = &'a BigUint;

    fn magnitude(&self) -> &BigUint {
        BigInt::magnitude(self)
    }
    fn approximate(magnitude: &BigUint) -> Extended {
        BigUint::approximate(magnitude)
    }
    fn residue(&self, modulus: Modulus) -> u64 {
        modulus.reduce_big(self)
    }
}

/// A slice of integers with the type erased, so that each algorithm is compiled only once.
pub trait IntegerSlice: Sync {
    fn count(&self) -> usize;
    fn big(&self, index: usize) -> BigInt;
    /// Writes the residues modulo a narrow modulus.
    fn narrow(&self, simd: Simd, ring: Narrow, residues: &mut [u32]);

    /// Raises `maxima[k]` to the largest magnitude among the sets of size k, up to a relative error
    /// of 2^−53.
    fn maxima(&self, simd: Simd, maxima: &mut [Extended]);

    /// The sum of the squares at each rank, up to a relative error of 2^−10. `None` if that would
    /// be slow.
    fn squares(&self, _simd: Simd) -> Option<ByRank> {
        None
    }

    /// Writes the residues modulo any 64-bit modulus.
    fn wide(&self, modulus: Modulus, residues: &mut [u64]) {
        for (i, residue) in residues.iter_mut().enumerate() {
            *residue = modulus.reduce_big(&self.big(i));
        }
    }

    /// [`Sealed::low_bits`] of the integers from `start` on.
    fn low_bits(&self, start: usize, bits: &mut [u64]) {
        for (bits, i) in bits.iter_mut().zip(start..) {
            *bits = self.big(i).low_bits();
        }
    }

    fn as_raw(&self) -> Option<Raw<'_>> {
        None
    }
}

impl<T: Integer> IntegerSlice for &[T] {
    fn count(&self) -> usize {
        self.len()
    }
    fn big(&self, index: usize) -> BigInt {
        self[index].clone().into()
    }
    fn narrow(&self, simd: Simd, ring: Narrow, residues: &mut [u32]) {
        let values = *self;
        let reduce = T::reducer(ring);
        simd.vectorize(
            #[cfg_attr(optimized, inline(always))]
            move || {
                for (residue, x) in residues.iter_mut().zip(values) {
                    *residue = reduce(x);
                }
            },
        );
    }
    fn maxima(&self, simd: Simd, maxima: &mut [Extended]) {
        let values = *self;
        let mut largest = [None; usize::BITS as usize];
        simd.vectorize(
            #[cfg_attr(optimized, inline(always))]
            || {
                for (set, x) in values.iter().enumerate() {
                    let largest = &mut largest[set.count_ones() as usize % largest.len()];
                    if *largest < Some(x.magnitude()) {
                        *largest = Some(x.magnitude());
                    }
                }
            },
        );
        for (maximum, largest) in maxima.iter_mut().zip(largest.into_iter().flatten()) {
            *maximum = maximum.max(T::approximate(largest));
        }
    }
    fn squares(&self, simd: Simd) -> Option<ByRank> {
        T::to_float(self.first()?)?;
        Some(sums_by_rank(simd, self, |x| x.to_float().map_or(0.0, |x| x * x)))
    }
    fn wide(&self, modulus: Modulus, residues: &mut [u64]) {
        for (residue, x) in residues.iter_mut().zip(*self) {
            *residue = x.residue(modulus);
        }
    }
    fn low_bits(&self, start: usize, bits: &mut [u64]) {
        for (bits, x) in bits.iter_mut().zip(&self[start..]) {
            *bits = x.low_bits();
        }
    }
    fn as_raw(&self) -> Option<Raw<'_>> {
        T::as_raw(self)
    }
}
