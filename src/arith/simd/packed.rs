//! The rings with SIMD lanes, each written once for every instruction set.

use std::marker::PhantomData;

use super::isa::{self, Isa};
use super::lanes::{Lanes, MAX_WIDTH, Vectorized, compile_once, load_vector};
use crate::arith::rings::binary::Word;
use crate::arith::rings::residue::{Narrow, ResidueRing};

/// The items of [`Lanes`] that only move scalars around.
macro_rules! data_movement {
    ($scalar:ty, $vector:ty) => {
        type Scalar = $scalar;
        type Vector = $vector;

        const REGISTERS: usize = I::REGISTERS;

        #[cfg_attr(optimized, inline(always))]
        fn vectors(scalars: &mut [$scalar]) -> &mut [$vector] {
            bytemuck::pod_align_to_mut(scalars).1
        }
        #[cfg_attr(optimized, inline(always))]
        fn load(self, scalars: &[$scalar]) -> $vector {
            load_vector(scalars)
        }
        #[cfg_attr(optimized, inline(always))]
        fn store(self, vector: $vector, scalars: &mut [$scalar]) {
            scalars[..Self::WIDTH].copy_from_slice(bytemuck::cast_slice(&[vector]));
        }
        #[cfg_attr(optimized, inline(always))]
        fn splat(self, scalar: &$scalar) -> $vector {
            // With `load_vector`, the butterflies take about 40% longer to compile. The crash that
            // it avoids needs an array on the stack, and this one is optimized away.
            let copies = &[*scalar; MAX_WIDTH][..Self::WIDTH];
            bytemuck::pod_read_unaligned(bytemuck::cast_slice(copies))
        }
        #[cfg_attr(optimized, inline(always))]
        fn splat_lane(self, vector: &$vector, lane: usize) -> $vector {
            self.splat(&bytemuck::cast_slice(std::slice::from_ref(vector))[lane])
        }
        #[cfg_attr(optimized, inline(always))]
        fn zero(self) -> $vector {
            bytemuck::Zeroable::zeroed()
        }
        #[cfg_attr(optimized, inline(always))]
        fn zeros<const N: usize>(self) -> [$vector; N] {
            [self.zero(); N]
        }
        #[cfg_attr(optimized, inline(always))]
        fn transpose(self, rows: &mut [$vector; MAX_WIDTH]) {
            isa::transpose::<I, $scalar, $vector>(self.isa, rows);
        }
    };
}

/// Residues modulo an odd m < 2^30, with Montgomery multiplication in the radix 2^32.
///
/// Vectors are in [0, m). A product is below m² < m·2^32 / 4, so each adds less than m / 4 to the
/// high half of a sum. `reduce` requires a high half below 3m, and `make_room` brings one below 4m
/// down to below 2m.
#[derive(Clone, Copy)]
pub struct Montgomery<I> {
    isa: I,
    ring: Narrow,
    /// −1/m modulo 2^32.
    negative_inverse: u32,
}

impl<I: Isa> Montgomery<I> {
    pub fn new(isa: I, ring: Narrow) -> Self {
        Self { isa, ring, negative_inverse: ring.negative_inverse() }
    }

    /// Multiplies any words by a residue, given with its [`Narrow::ratio`]. Shoup's quotient is off
    /// by at most 1, so the remainder is below 2m.
    #[cfg_attr(optimized, inline(always))]
    pub fn times(self, x: I::Words, [factor, ratio]: [u32; 2]) -> I::Words {
        let isa = self.isa;
        let m = self.ring.get();
        compile_once!(self, {
            let quotient = isa.high_halves(isa.mul_low_halves(isa.widen(x), self.spread(ratio)));
            let product = isa.mul_words(x, self.splat(&factor));
            self.shrink(isa.sub_words(product, isa.mul_words(quotient, self.splat(&m))), m)
        })
    }

    #[cfg_attr(optimized, inline(always))]
    fn spread(self, word: u32) -> I::Longs {
        self.isa.widen(self.splat(&word))
    }

    /// From [0, 2·`bound`) to [0, `bound`).
    #[cfg_attr(optimized, inline(always))]
    fn shrink(self, x: I::Words, bound: u32) -> I::Words {
        self.isa.min_words(x, self.isa.sub_words(x, self.splat(&bound)))
    }
}

impl<I: Isa> Vectorized for Montgomery<I> {
    const WIDTH: usize = size_of::<I::Words>() / size_of::<u32>();

    #[cfg_attr(optimized, inline(always))]
    fn enter<T>(self, kernel: impl FnOnce() -> T) -> T {
        self.isa.enter(kernel)
    }
}

impl<I: Isa> Lanes for Montgomery<I> {
    data_movement!(u32, I::Words);
    type Factor = I::Longs;
    type Sum = I::Longs;

    const SUMS: usize = if I::REGISTERS >= 32 { 4 } else { 2 };
    const HAS_RADIX: bool = true;

    #[cfg_attr(optimized, inline(always))]
    fn add(self, a: I::Words, b: I::Words) -> I::Words {
        compile_once!(self, self.shrink(self.isa.add_words(a, b), self.ring.get()))
    }
    #[cfg_attr(optimized, inline(always))]
    fn sub(self, a: I::Words, b: I::Words) -> I::Words {
        let isa = self.isa;
        let m = self.ring.get();
        compile_once!(self, {
            let difference = isa.sub_words(a, b);
            isa.min_words(difference, isa.add_words(difference, self.splat(&m)))
        })
    }
    #[cfg_attr(optimized, inline(always))]
    fn factor(self, a: I::Words) -> I::Longs {
        self.isa.widen(a)
    }
    #[cfg_attr(optimized, inline(always))]
    fn empty_sum(self) -> I::Longs {
        bytemuck::Zeroable::zeroed()
    }
    #[cfg_attr(optimized, inline(always))]
    fn add_product(self, sum: I::Longs, a: &I::Longs, b: &I::Longs) -> I::Longs {
        self.isa.add_longs(sum, self.isa.mul_low_halves(*a, *b))
    }
    #[cfg_attr(optimized, inline(always))]
    fn make_room(self, sum: I::Longs) -> I::Longs {
        self.isa.shrink_high_halves(sum, 2 * self.ring.get())
    }
    /// Adds the multiple of m that clears the low half. The high half stays below 4m < 2^32.
    #[cfg_attr(optimized, inline(always))]
    fn reduce(self, sum: I::Longs) -> I::Words {
        let m = self.ring.get();
        let multiple = self.isa.mul_low_halves(sum, self.spread(self.negative_inverse));
        let cleared = self.add_product(sum, &multiple, &self.spread(m));
        self.shrink(self.shrink(self.isa.high_halves(cleared), 2 * m), m)
    }
    #[cfg_attr(optimized, inline(always))]
    fn times_radix(self, scalar: u32) -> u32 {
        self.ring.modulus().reduce_pair(0, u64::from(scalar) << 32) as u32
    }
}

/// Words that wrap around: residues modulo 2^32 or 2^64. Any value is in range.
#[derive(Clone, Copy)]
pub struct Wrapping<I, W> {
    isa: I,
    word: PhantomData<W>,
}

impl<I, W> Wrapping<I, W> {
    const IS_WIDE: bool = size_of::<W>() == 8;

    pub fn new(isa: I) -> Self {
        Self { isa, word: PhantomData }
    }
}

impl<I: Isa, W: Word> Vectorized for Wrapping<I, W> {
    const WIDTH: usize = size_of::<I::Words>() / size_of::<W>();

    #[cfg_attr(optimized, inline(always))]
    fn enter<T>(self, kernel: impl FnOnce() -> T) -> T {
        self.isa.enter(kernel)
    }
}

impl<I: Isa, W: Word> Lanes for Wrapping<I, W> {
    data_movement!(W, I::Words);
    type Factor = I::Words;
    /// The two parts of [`Isa::mul_quads`]. Narrow words have only the second.
    type Sum = [I::Words; 2];

    const SUMS: usize = if I::REGISTERS >= 16 { 4 } else { 2 };

    #[cfg_attr(optimized, inline(always))]
    fn add(self, a: I::Words, b: I::Words) -> I::Words {
        if Self::IS_WIDE { self.isa.add_quads(a, b) } else { self.isa.add_words(a, b) }
    }
    #[cfg_attr(optimized, inline(always))]
    fn sub(self, a: I::Words, b: I::Words) -> I::Words {
        if Self::IS_WIDE { self.isa.sub_quads(a, b) } else { self.isa.sub_words(a, b) }
    }
    #[cfg_attr(optimized, inline(always))]
    fn factor(self, a: I::Words) -> I::Words {
        a
    }
    #[cfg_attr(optimized, inline(always))]
    fn empty_sum(self) -> Self::Sum {
        self.zeros()
    }
    #[cfg_attr(optimized, inline(always))]
    fn add_product(self, sum: Self::Sum, &a: &I::Words, &b: &I::Words) -> Self::Sum {
        let isa = self.isa;
        let [quads, words] =
            if Self::IS_WIDE { isa.mul_quads(a, b) } else { [self.zero(), isa.mul_words(a, b)] };
        [isa.add_quads(sum[0], quads), isa.add_words(sum[1], words)]
    }
    #[cfg_attr(optimized, inline(always))]
    fn reduce(self, sum: Self::Sum) -> I::Words {
        if Self::IS_WIDE { self.isa.join_quads(sum) } else { sum[1] }
    }
}

/// Lanes of `f64`.
#[derive(Clone, Copy)]
pub struct Reals<I> {
    pub isa: I,
}

impl<I: Isa> Vectorized for Reals<I> {
    const WIDTH: usize = size_of::<I::Reals>() / size_of::<f64>();

    #[cfg_attr(optimized, inline(always))]
    fn enter<T>(self, kernel: impl FnOnce() -> T) -> T {
        self.isa.enter(kernel)
    }
}

impl<I: Isa> Lanes for Reals<I> {
    data_movement!(f64, I::Reals);
    type Factor = I::Reals;
    type Sum = I::Reals;

    const SUMS: usize = if I::REGISTERS >= 16 { 4 } else { 2 };

    #[cfg_attr(optimized, inline(always))]
    fn add(self, a: I::Reals, b: I::Reals) -> I::Reals {
        self.isa.add_reals(a, b)
    }
    #[cfg_attr(optimized, inline(always))]
    fn sub(self, a: I::Reals, b: I::Reals) -> I::Reals {
        self.isa.sub_reals(a, b)
    }
    #[cfg_attr(optimized, inline(always))]
    fn factor(self, a: I::Reals) -> I::Reals {
        a
    }
    #[cfg_attr(optimized, inline(always))]
    fn empty_sum(self) -> I::Reals {
        self.zero()
    }
    #[cfg_attr(optimized, inline(always))]
    fn add_product(self, sum: I::Reals, a: &I::Reals, b: &I::Reals) -> I::Reals {
        self.isa.mul_add_reals(*a, *b, sum)
    }
    #[cfg_attr(optimized, inline(always))]
    fn reduce(self, sum: I::Reals) -> I::Reals {
        sum
    }
}

#[cfg(test)]
mod tests {
    use super::isa::Kernel;
    use super::*;
    use crate::arith::rings::modulus::Modulus;
    use crate::arith::simd::lanes::{MORE_TERMS, TERMS};
    use crate::runtime::Simd;

    /// Checks sums of up to 64 products of extreme residues against `u128` arithmetic.
    struct CheckMontgomery(u32);

    impl Kernel for CheckMontgomery {
        type Output = ();
        fn run<I: Isa>(self, isa: I) {
            let m = self.0;
            let wide = u128::from(self.0);
            let lanes = Montgomery::new(isa, Narrow::new(Modulus::new(m.into())).unwrap());
            let ends = [m - 1, 0, 1 % m, m.saturating_sub(2), m / 2];
            let values: [u32; MAX_WIDTH] = std::array::from_fn(|lane| ends[lane % ends.len()]);
            let expect = |vector, scale: u128, of: &dyn Fn(u128) -> u128| {
                let mut found = [0; MAX_WIDTH];
                lanes.store(vector, &mut found);
                for (&x, &a) in found.iter().zip(&values).take(Montgomery::<I>::WIDTH) {
                    assert!(
                        x < m && u128::from(x) * scale % wide == of(a.into()) % wide,
                        "{a} modulo {m}"
                    );
                }
            };
            for b in ends {
                let a = lanes.load(&values);
                let splat = lanes.splat(&b);
                let mut sum = lanes.empty_sum();
                expect(lanes.add(a, splat), 1, &|a| a + u128::from(b));
                expect(lanes.sub(a, splat), 1, &|a| a + wide - u128::from(b));
                expect(lanes.scale(a, &lanes.constant(b)), 1, &|a| a * u128::from(b));
                let shoup = [b, lanes.ring.ratio(b)];
                expect(lanes.times(a, shoup), 1, &|a| a * u128::from(b));
                let words = lanes.splat(&u32::MAX);
                expect(lanes.times(words, shoup), 1, &|_| u128::from(u32::MAX) * u128::from(b));
                for terms in 1..=64 {
                    sum = lanes.add_product(sum, &lanes.factor(a), &lanes.factor(splat));
                    let ready = if terms > TERMS { lanes.make_room(sum) } else { sum };
                    expect(lanes.reduce(ready), 1 << 32, &|a| a * u128::from(b) * terms as u128);
                    if terms >= TERMS + 4 && (terms - TERMS - 4).is_multiple_of(MORE_TERMS) {
                        sum = ready;
                    }
                }
            }
        }
    }

    /// Checks sums of products of extreme words, and of words near 2^32, where the halves of a quad
    /// meet.
    struct CheckWrapping<W>(PhantomData<W>);

    impl<W: Word + std::fmt::Debug> Kernel for CheckWrapping<W> {
        type Output = ();
        fn run<I: Isa>(self, isa: I) {
            let lanes = Wrapping::<I, W>::new(isa);
            let ends = [u64::MAX, 0, 1, 1 << 31, (1 << 32) - 1, 1 << 32, 1 << 63, !(1 << 32)];
            for (first, b) in (0..ends.len()).flat_map(|first| ends.map(|b| (first, b))) {
                let values: [u64; MAX_WIDTH] =
                    std::array::from_fn(|i| ends[(first + i) % ends.len()]);
                let expect = |vector, of: &dyn Fn(u64) -> u64| {
                    let mut found = [W::zero(); MAX_WIDTH];
                    let width = Wrapping::<I, W>::WIDTH;
                    lanes.store(vector, &mut found);
                    assert_eq!(
                        found[..width],
                        values.map(of).map(W::truncate)[..width],
                        "with {b}"
                    );
                };
                let a = lanes.load(&values.map(W::truncate));
                let splat = lanes.splat(&W::truncate(b));
                expect(lanes.add(a, splat), &|a| a.wrapping_add(b));
                expect(lanes.sub(a, splat), &|a| a.wrapping_sub(b));
                let mut sum = lanes.empty_sum();
                for terms in 1..=64 {
                    sum = lanes.add_product(sum, &a, &splat);
                    expect(lanes.reduce(sum), &|a| a.wrapping_mul(b).wrapping_mul(terms));
                }
            }
        }
    }

    #[test]
    fn wrapping_lanes_hold_at_the_ends_of_their_range() {
        for simd in Simd::Avx512.and_below() {
            simd.dispatch(CheckWrapping::<u32>(PhantomData));
            simd.dispatch(CheckWrapping::<u64>(PhantomData));
        }
    }

    #[test]
    fn montgomery_lanes_hold_at_the_ends_of_their_range() {
        for simd in Simd::Avx512.and_below() {
            for m in [1, 3, 998_244_353, (1 << 30) - 1] {
                simd.dispatch(CheckMontgomery(m));
            }
        }
    }
}
