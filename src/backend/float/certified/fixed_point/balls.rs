//! Numbers in twice the precision, each with a radius within which its exact value lies.

use bytemuck::Zeroable;

use crate::arith::rings::ring::{Commutative, Ring};
use crate::arith::simd::double::{Double, Doubles, OneFloat};
use crate::tolerance::U;

/// The field `bound` holds the radius.
pub type Ball<const PARTS: usize> = Double<f64, PARTS>;

/// Covers the roundings in the computation of a radius itself.
const UPWARD: f64 = 1.0 + 32.0 * U;

/// The ring of balls. A series has few operations on single values, so they need not be fast.
#[derive(Clone, Copy)]
pub struct Balls<const PARTS: usize>;

impl<const PARTS: usize> Balls<PARTS> {
    const DOUBLES: Doubles<OneFloat, PARTS> = Doubles(OneFloat);

    /// The center of `ball`, with a bound on the modulus of every point in it.
    fn center(ball: &Ball<PARTS>) -> Double<f64, PARTS> {
        let modulus = ball.high.iter().map(|part| part.abs()).sum::<f64>() + ball.bound;
        Double { bound: Doubles::<_, 1>(OneFloat).exactly([modulus]).bound, ..*ball }
    }

    /// The ball around the `sum` or the difference of the centers of `a` and `b`.
    fn around_sum(sum: Double<f64, PARTS>, [a, b]: [Ball<PARTS>; 2]) -> Ball<PARTS> {
        Ball { bound: UPWARD * (a.bound + b.bound + 8.0 * U * U * sum.bound), ..sum }
    }
}

impl<const PARTS: usize> Ring for Balls<PARTS> {
    type Element = Ball<PARTS>;
    type Sum = Ball<PARTS>;

    fn zero(self) -> Ball<PARTS> {
        Ball::zeroed()
    }
    fn add(self, a: Ball<PARTS>, b: Ball<PARTS>) -> Ball<PARTS> {
        Self::around_sum(Self::DOUBLES.add(Self::center(&a), Self::center(&b)), [a, b])
    }
    fn sub(self, a: Ball<PARTS>, b: Ball<PARTS>) -> Ball<PARTS> {
        Self::around_sum(Self::DOUBLES.sub(Self::center(&a), Self::center(&b)), [a, b])
    }
    /// The term in u² is at least 2^−550 unless a factor is exactly 0, so it covers any underflow.
    fn mul(self, a: &Ball<PARTS>, b: &Ball<PARTS>) -> Ball<PARTS> {
        let [x, y] = [a, b].map(Self::center);
        let product = Self::DOUBLES.mul(&x, &y);
        let carried = a.bound * y.bound + b.bound * x.bound;
        Ball { bound: UPWARD * (carried + 300.0 * U * U * product.bound), ..product }
    }
    fn empty_sum(self) -> Ball<PARTS> {
        self.zero()
    }
    fn add_product(self, sum: Ball<PARTS>, a: &Ball<PARTS>, b: &Ball<PARTS>) -> Ball<PARTS> {
        self.add(sum, self.mul(a, b))
    }
    fn reduce(self, sum: Ball<PARTS>) -> Ball<PARTS> {
        sum
    }
}

impl<const PARTS: usize> Commutative for Balls<PARTS> {
    fn integer(self, value: u64) -> Ball<PARTS> {
        Ball { bound: 0.0, ..Self::DOUBLES.integer(value) }
    }
    /// A division of set functions needs no inverse, and nothing else on this rung divides.
    fn inverse(self, _: &Ball<PARTS>) -> Option<Ball<PARTS>> {
        None
    }
}
