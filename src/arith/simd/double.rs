//! Real and complex numbers in twice the precision of `f64`, each with a bound that limits its
//! error.
//!
//! A number is the unevaluated sum of a high and a low float (Dekker, 1971). Its *bound* is what
//! the same computation gives on the magnitudes of its inputs, with every minus made a plus. Each
//! operation errs by a small multiple of u² times the bound of its result, where u = 2^−53.
//! `docs/accuracy.md` has the proof.
//!
//! Two invariants hold. A low part is at most u times its high part. A bound is either at least
//! 2^−450, so that no product of bounds underflows, or 0, and then the number is exactly 0. An
//! overflow leaves an infinity or NaN in every number that depends on it.

use bytemuck::{Pod, Zeroable};
use num_complex::Complex64;

use super::isa::{Isa, Kernel};
use super::lanes::{Lanes, MAX_WIDTH, Vectorized, unroll};
use super::packed::Reals;
use super::tiles::{
    HasLanes, LaneTask, Lanewise, OnLanes, Pairing, TILE, Terms, TileLanes, has_lanes,
};
use crate::arith::floats::extended::power_of_two;
use crate::arith::rings::ring::{Commutative, Ring};
use crate::runtime::Simd;

/// One number if `V` is `f64`, or one in each lane. `PARTS` is 1 for a real and 2 for a complex
/// number.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Double<V, const PARTS: usize> {
    pub high: [V; PARTS],
    pub low: [V; PARTS],
    pub bound: V,
}

// SAFETY: the struct is `repr(C)` and consists only of `V`s, so it has no padding, and any bits
// are valid for it.
unsafe impl<V: Pod, const PARTS: usize> Zeroable for Double<V, PARTS> {}
// SAFETY: as above.
unsafe impl<V: Pod, const PARTS: usize> Pod for Double<V, PARTS> {}

/// The arithmetic on floats that [`Doubles`] is built on.
pub trait Fused: Copy + Send + Sync {
    type Float: Pod + Send + Sync;

    fn float(self, x: f64) -> Self::Float;
    fn add_floats(self, a: Self::Float, b: Self::Float) -> Self::Float;
    fn sub_floats(self, a: Self::Float, b: Self::Float) -> Self::Float;
    /// The minimum and maximum return either operand if one is NaN.
    fn min(self, a: Self::Float, b: Self::Float) -> Self::Float;
    fn max(self, a: Self::Float, b: Self::Float) -> Self::Float;
    /// a·b + c, rounded once.
    fn fma(self, a: Self::Float, b: Self::Float, c: Self::Float) -> Self::Float;

    /// Subtracting from −0 is an exact negation, which the compiler folds into the next operation.
    #[cfg_attr(optimized, inline(always))]
    fn neg(self, a: Self::Float) -> Self::Float {
        self.sub_floats(self.float(-0.0), a)
    }
    #[cfg_attr(optimized, inline(always))]
    fn abs(self, a: Self::Float) -> Self::Float {
        self.max(a, self.neg(a))
    }
    #[cfg_attr(optimized, inline(always))]
    fn product(self, a: Self::Float, b: Self::Float) -> Self::Float {
        self.fma(a, b, self.float(-0.0))
    }
    /// The rounded sum, and its exact error (Knuth's TwoSum).
    #[cfg_attr(optimized, inline(always))]
    fn two_sum(self, a: Self::Float, b: Self::Float) -> [Self::Float; 2] {
        let sum = self.add_floats(a, b);
        let absorbed = self.sub_floats(sum, a);
        let rest_of_a = self.sub_floats(a, self.sub_floats(sum, absorbed));
        [sum, self.add_floats(rest_of_a, self.sub_floats(b, absorbed))]
    }
}

/// A single `f64`.
#[derive(Clone, Copy)]
pub struct OneFloat;

impl Fused for OneFloat {
    type Float = f64;

    #[cfg_attr(optimized, inline(always))]
    fn float(self, x: f64) -> f64 {
        x
    }
    #[cfg_attr(optimized, inline(always))]
    fn add_floats(self, a: f64, b: f64) -> f64 {
        a + b
    }
    #[cfg_attr(optimized, inline(always))]
    fn sub_floats(self, a: f64, b: f64) -> f64 {
        a - b
    }
    #[cfg_attr(optimized, inline(always))]
    fn min(self, a: f64, b: f64) -> f64 {
        if a < b { a } else { b }
    }
    #[cfg_attr(optimized, inline(always))]
    fn max(self, a: f64, b: f64) -> f64 {
        if a > b { a } else { b }
    }
    #[cfg_attr(optimized, inline(always))]
    fn fma(self, a: f64, b: f64, c: f64) -> f64 {
        a.mul_add(b, c)
    }
}

impl<I: Isa> Fused for Reals<I> {
    type Float = I::Reals;

    #[cfg_attr(optimized, inline(always))]
    fn float(self, x: f64) -> I::Reals {
        self.splat(&x)
    }
    #[cfg_attr(optimized, inline(always))]
    fn add_floats(self, a: I::Reals, b: I::Reals) -> I::Reals {
        self.isa.add_reals(a, b)
    }
    #[cfg_attr(optimized, inline(always))]
    fn sub_floats(self, a: I::Reals, b: I::Reals) -> I::Reals {
        self.isa.sub_reals(a, b)
    }
    #[cfg_attr(optimized, inline(always))]
    fn min(self, a: I::Reals, b: I::Reals) -> I::Reals {
        self.isa.min_reals(a, b)
    }
    #[cfg_attr(optimized, inline(always))]
    fn max(self, a: I::Reals, b: I::Reals) -> I::Reals {
        self.isa.max_reals(a, b)
    }
    #[cfg_attr(optimized, inline(always))]
    fn fma(self, a: I::Reals, b: I::Reals, c: I::Reals) -> I::Reals {
        self.isa.fused_mul_add_reals(a, b, c)
    }
}

/// The arithmetic of [`Double`]: a ring on [`OneFloat`], and lanes on [`Reals`].
#[derive(Clone, Copy)]
pub struct Doubles<F, const PARTS: usize>(pub F);

/// One part of a sum of products in progress. `high` starts at an offset of four times the bound
/// of the whole sum. So it never changes by a factor of 2, and the difference of two of its values
/// is exact. That recovers each rounding error in two operations, where a general sum takes eight.
#[derive(Clone, Copy)]
struct OffsetSum<V> {
    high: V,
    low: V,
}

impl<F: Fused, const PARTS: usize> Doubles<F, PARTS> {
    /// The number with exactly these `parts`.
    #[cfg_attr(optimized, inline(always))]
    pub fn exactly(self, parts: [F::Float; PARTS]) -> Double<F::Float, PARTS> {
        let Self(floats) = self;
        let mut modulus = floats.abs(parts[0]);
        if PARTS == 2 {
            // The larger part plus √2 − 1 times the smaller is up to 9% above the modulus.
            let other = floats.abs(parts[PARTS - 1]);
            let smaller = floats.min(modulus, other);
            modulus = floats.fma(smaller, floats.float(0.4143), floats.max(modulus, other));
        }
        Double { high: parts, low: [floats.float(0.0); PARTS], bound: self.raised(modulus) }
    }

    /// Adds 2^−450 to `bound`, unless it is 0.
    #[cfg_attr(optimized, inline(always))]
    fn raised(self, bound: F::Float) -> F::Float {
        let Self(floats) = self;
        let magnified = floats.product(bound, floats.float(power_of_two(700)));
        floats.add_floats(bound, floats.min(magnified, floats.float(power_of_two(-450))))
    }

    /// a + b, or a − b if `SUBTRACT`.
    #[cfg_attr(optimized, inline(always))]
    fn combine<const SUBTRACT: bool>(
        self,
        a: Double<F::Float, PARTS>,
        b: Double<F::Float, PARTS>,
    ) -> Double<F::Float, PARTS> {
        let Self(floats) = self;
        let mut sum = Double { bound: floats.add_floats(a.bound, b.bound), ..a };
        for part in 0..PARTS {
            let b_high = if SUBTRACT { floats.neg(b.high[part]) } else { b.high[part] };
            let b_low = if SUBTRACT { floats.neg(b.low[part]) } else { b.low[part] };
            let [high, error] = floats.two_sum(a.high[part], b_high);
            let low = floats.add_floats(floats.add_floats(a.low[part], b_low), error);
            [sum.high[part], sum.low[part]] = floats.two_sum(high, low);
        }
        sum
    }

    /// Adds the product of two reals, each given as its high and its low part. `B_IS_FLOAT` says
    /// that the second has no low part.
    #[cfg_attr(optimized, inline(always))]
    fn add_real_product<const B_IS_FLOAT: bool>(
        self,
        sum: OffsetSum<F::Float>,
        [a, a_low]: [F::Float; 2],
        [b, b_low]: [F::Float; 2],
    ) -> OffsetSum<F::Float> {
        let Self(floats) = self;
        let high = floats.fma(a, b, sum.high);
        let error = floats.fma(a, b, floats.sub_floats(sum.high, high));
        let rest =
            floats.fma(a_low, b, if B_IS_FLOAT { error } else { floats.fma(a, b_low, error) });
        OffsetSum { high, low: floats.add_floats(sum.low, rest) }
    }

    /// Adds the real part of a·b if `PART` is 0, and the imaginary part if it is 1.
    #[cfg_attr(optimized, inline(always))]
    fn add_part_of_product<const PART: usize, const B_IS_FLOAT: bool>(
        self,
        sum: OffsetSum<F::Float>,
        a: &Double<F::Float, PARTS>,
        b: &Double<F::Float, PARTS>,
    ) -> OffsetSum<F::Float> {
        let same = PART % PARTS;
        let other = (PART + 1) % PARTS;
        let sum = self.add_real_product::<B_IS_FLOAT>(
            sum,
            [a.high[0], a.low[0]],
            [b.high[same], b.low[same]],
        );
        if PARTS == 1 {
            return sum;
        }
        let [high, low] = [a.high[PARTS - 1], a.low[PARTS - 1]];
        let imaginary = if PART == 0 { [self.0.neg(high), self.0.neg(low)] } else { [high, low] };
        self.add_real_product::<B_IS_FLOAT>(sum, imaginary, [b.high[other], b.low[other]])
    }

    /// As [`TileLanes::sum`]. One pass finds the bounds, and then one pass sums each part.
    #[cfg_attr(optimized, inline(always))]
    fn sum_of_products<const N: usize, const G_IS_SHORT: bool>(
        self,
        terms: Terms<Double<F::Float, PARTS>, N, impl Pairing<Double<F::Float, PARTS>>>,
    ) -> [Double<F::Float, PARTS>; N] {
        let Self(floats) = self;
        let zero = floats.float(0.0);
        let mut bounds = terms.fold::<_, true>(
            [zero; _],
            #[cfg_attr(optimized, inline(always))]
            |sum, a, b| floats.fma(a.bound, b.bound, sum),
            |sum| sum,
        );
        bounds[TILE - 1] = floats.add_floats(bounds[TILE - 1], bounds[TILE]);

        let mut tile = [Double::zeroed(); N];
        let mut offsets = [OffsetSum { high: zero, low: zero }; _];
        for i in 0..N {
            offsets[i].high = floats.product(bounds[i], floats.float(4.0));
            tile[i].bound = self.raised(bounds[i]);
        }
        unroll!(PART [0 1] {
            if PART < PARTS {
                let sums = terms.fold::<_, false>(
                    offsets,
                    #[cfg_attr(optimized, inline(always))]
                    |sum, a, b| self.add_part_of_product::<PART, G_IS_SHORT>(sum, a, b),
                    |sum| sum,
                );
                for i in 0..N {
                    let high = floats.sub_floats(sums[i].high, offsets[i].high);
                    [tile[i].high[PART % PARTS], tile[i].low[PART % PARTS]] = floats.two_sum(high, sums[i].low);
                }
            }
        });
        tile
    }

    /// The sum of the products of `pairs`, whose second factors have no low parts.
    #[cfg_attr(optimized, inline(always))]
    pub fn dot_with_floats<'a>(
        self,
        pairs: impl Iterator<Item = (&'a Double<F::Float, PARTS>, &'a Double<F::Float, PARTS>)> + Clone,
    ) -> Double<F::Float, PARTS> {
        let Self(floats) = self;
        let zero = floats.float(0.0);
        // Two sums hide the latency of one.
        let mut bounds = [zero; 2];
        for (a, b) in pairs.clone() {
            bounds = [bounds[1], floats.fma(a.bound, b.bound, bounds[0])];
        }
        let bound = floats.add_floats(bounds[0], bounds[1]);
        let offset = floats.product(bound, floats.float(4.0));
        let mut sums = [OffsetSum { high: offset, low: zero }; PARTS];
        for (a, b) in pairs {
            sums[0] = self.add_part_of_product::<0, true>(sums[0], a, b);
            if PARTS == 2 {
                sums[PARTS - 1] = self.add_part_of_product::<1, true>(sums[PARTS - 1], a, b);
            }
        }
        let mut total = Double { bound: self.raised(bound), ..Double::zeroed() };
        for (part, sum) in sums.iter().enumerate() {
            [total.high[part], total.low[part]] =
                floats.two_sum(floats.sub_floats(sum.high, offset), sum.low);
        }
        total
    }

    #[cfg_attr(optimized, inline(always))]
    fn times(
        self,
        a: Double<F::Float, PARTS>,
        b: Double<F::Float, PARTS>,
    ) -> Double<F::Float, PARTS> {
        self.sum_of_products::<1, false>(Terms {
            pairing: Lanewise,
            f: &[[a]],
            g: &[[b]],
            set: 0,
            count: 1,
        })[0]
    }

    /// 1 / `a` for an exact `a`, by one step of Newton's iteration from its [`reciprocal`].
    #[cfg_attr(optimized, inline(always))]
    pub fn refined_inverse(
        self,
        a: Double<F::Float, PARTS>,
        reciprocal: [F::Float; PARTS],
    ) -> Double<F::Float, PARTS> {
        let guess = self.exactly(reciprocal);
        let square = self.times(self.times(a, guess), guess);
        let inverse = self.combine::<true>(self.combine::<false>(guess, guess), square);
        Double { bound: guess.bound, ..inverse }
    }

    /// 0 if the larger part of `x` is at least `fraction` of its bound, and nothing has overflowed.
    /// Otherwise it is negative or NaN.
    #[cfg_attr(optimized, inline(always))]
    pub fn shortfall(self, x: Double<F::Float, PARTS>, fraction: f64) -> F::Float {
        let Self(floats) = self;
        let [first, last] = [x.high[0], x.high[PARTS - 1]];
        let larger = floats.max(floats.abs(first), floats.abs(last));
        // This overflows if the bound is near the end of the range.
        let bound = floats.product(x.bound, floats.float(16.0));
        let margin = floats.fma(bound, floats.float(-fraction / 16.0), larger);
        // The maximum may have dropped a NaN, which this brings back.
        let margin = floats.fma(floats.add_floats(first, last), floats.float(0.0), margin);
        floats.sub_floats(margin, floats.abs(margin))
    }
}

/// 1 / `x` within a few roundings. It is NaN if `x` is so large or small that the bound of its
/// inverse could not be kept.
pub fn reciprocal<const PARTS: usize>(x: [f64; PARTS]) -> [f64; PARTS] {
    let z = Complex64::new(x[0], if PARTS == 2 { x[PARTS - 1] } else { 0.0 });
    if !(power_of_two(-800)..power_of_two(800)).contains(&z.norm_sqr()) {
        return [f64::NAN; PARTS];
    }
    let inverse = if PARTS == 1 { z.re.recip().into() } else { z.inv() };
    std::array::from_fn(|part| if part == 0 { inverse.re } else { inverse.im })
}

impl<const PARTS: usize> Ring for Doubles<OneFloat, PARTS> {
    type Element = Double<f64, PARTS>;
    type Sum = Self::Element;

    #[cfg_attr(optimized, inline(always))]
    fn zero(self) -> Self::Element {
        Double::zeroed()
    }
    #[cfg_attr(optimized, inline(always))]
    fn add(self, a: Self::Element, b: Self::Element) -> Self::Element {
        self.combine::<false>(a, b)
    }
    #[cfg_attr(optimized, inline(always))]
    fn sub(self, a: Self::Element, b: Self::Element) -> Self::Element {
        self.combine::<true>(a, b)
    }
    #[cfg_attr(optimized, inline(always))]
    fn mul(self, a: &Self::Element, b: &Self::Element) -> Self::Element {
        self.times(*a, *b)
    }
    #[cfg_attr(optimized, inline(always))]
    fn empty_sum(self) -> Self::Sum {
        self.zero()
    }
    #[cfg_attr(optimized, inline(always))]
    fn add_product(self, sum: Self::Sum, a: &Self::Element, b: &Self::Element) -> Self::Sum {
        self.add(sum, self.mul(a, b))
    }
    #[cfg_attr(optimized, inline(always))]
    fn reduce(self, sum: Self::Sum) -> Self::Element {
        sum
    }
}

impl<const PARTS: usize> Commutative for Doubles<OneFloat, PARTS> {
    fn integer(self, value: u64) -> Self::Element {
        let high = value as f64;
        let mut x = self.exactly(std::array::from_fn(|part| if part == 0 { high } else { 0.0 }));
        x.low[0] = (i128::from(value) - high as i128) as f64;
        x
    }

    /// `a` must be exact: an input, or a power of two.
    fn inverse(self, a: &Self::Element) -> Option<Self::Element> {
        (a.bound != 0.0).then(|| self.refined_inverse(*a, reciprocal(a.high)))
    }

    /// Scaling by a power of two is exact, except for an underflow that the raised bound covers.
    fn shift_down(self, values: &mut [Self::Element], bits: usize) -> Option<()> {
        let scale = power_of_two(-(bits as i64));
        for x in values {
            x.high = x.high.map(|part| part * scale);
            x.low = x.low.map(|part| part * scale);
            x.bound = x.bound * scale + if x.bound == 0.0 { 0.0 } else { power_of_two(-450) };
        }
        Some(())
    }
}

impl<I: Isa, const PARTS: usize> Vectorized for Doubles<Reals<I>, PARTS> {
    const WIDTH: usize = Reals::<I>::WIDTH;

    #[cfg_attr(optimized, inline(always))]
    fn enter<T>(self, kernel: impl FnOnce() -> T) -> T {
        self.0.enter(kernel)
    }
}

impl<I: Isa, const PARTS: usize> TileLanes for Doubles<Reals<I>, PARTS> {
    type Scalar = Double<f64, PARTS>;
    type Vector = Double<I::Reals, PARTS>;

    const HAS_LOW_PARTS: bool = true;

    fn has_low_part(vector: &Self::Vector) -> bool {
        bytemuck::cast_slice::<_, u64>(&vector.low).iter().fold(0, |all, bits| all | bits) != 0
    }

    fn gather(self, rows: &[&[Self::Scalar]], vectors: &mut [Self::Vector]) {
        let floats: [_; MAX_WIDTH / 2] =
            std::array::from_fn(|lane| bytemuck::cast_slice(rows[lane % Self::WIDTH]));
        self.0.gather(&floats, bytemuck::cast_slice_mut(vectors));
    }
    fn scatter(self, vectors: &[Self::Vector], rows: &mut [Self::Scalar]) {
        self.0.scatter(bytemuck::cast_slice(vectors), bytemuck::cast_slice_mut(rows));
    }
    #[cfg_attr(optimized, inline(always))]
    fn broadcast(self, vector: &Self::Vector, lane: usize) -> Self::Vector {
        let mut copies = Self::Vector::zeroed();
        for part in 0..PARTS {
            copies.high[part] = self.0.splat_lane(&vector.high[part], lane);
            copies.low[part] = self.0.splat_lane(&vector.low[part], lane);
        }
        copies.bound = self.0.splat_lane(&vector.bound, lane);
        copies
    }
    #[cfg_attr(optimized, inline(always))]
    fn plus(self, a: Self::Vector, b: Self::Vector) -> Self::Vector {
        self.combine::<false>(a, b)
    }
    #[cfg_attr(optimized, inline(always))]
    fn minus(self, a: Self::Vector, b: Self::Vector) -> Self::Vector {
        self.combine::<true>(a, b)
    }
    #[cfg_attr(optimized, inline(always))]
    fn sum<const N: usize, const G_IS_SHORT: bool>(
        self,
        terms: Terms<Self::Vector, N, impl Pairing<Self::Vector>>,
    ) -> [Self::Vector; N] {
        self.sum_of_products::<N, G_IS_SHORT>(terms)
    }
}

has_lanes!([const PARTS: usize] Doubles<OneFloat, PARTS>, f64, |_, isa| Doubles::<_, PARTS>(Reals { isa }));
