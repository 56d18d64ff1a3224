//! Converts the caller's values to and from the vectors of the lanes.

use num_complex::Complex64;

use crate::arith::simd::complex::Complexes;
use crate::arith::simd::lanes::Lanes;

/// Loads the caller's values into lanes `L`, and stores them back.
pub trait Port<L: Lanes>: Send {
    type Value: Clone + Send + Sync;

    fn scalar(value: Self::Value) -> L::Scalar;
    fn vectors(scratch: &mut [Self::Value]) -> &mut [L::Vector];
    fn load(lanes: L, values: &[Self::Value]) -> L::Vector;
    fn store(lanes: L, vector: L::Vector, values: &mut [Self::Value]);

    /// Multiplies by the weight of the top element if `forward`, and divides by it if not. It
    /// applies to the sets that hold that element, when only one of its two frequencies is
    /// computed.
    #[cfg_attr(optimized, inline(always))]
    fn fold(_lanes: L, vector: L::Vector, _forward: bool) -> L::Vector {
        vector
    }
}

/// The values are the lanes' own scalars.
pub struct Same;

impl<L: Lanes> Port<L> for Same {
    type Value = L::Scalar;

    fn scalar(value: L::Scalar) -> L::Scalar {
        value
    }
    fn vectors(scratch: &mut [L::Scalar]) -> &mut [L::Vector] {
        L::vectors(scratch)
    }
    #[cfg_attr(optimized, inline(always))]
    fn load(lanes: L, values: &[L::Scalar]) -> L::Vector {
        lanes.load(values)
    }
    #[cfg_attr(optimized, inline(always))]
    fn store(lanes: L, vector: L::Vector, values: &mut [L::Scalar]) {
        lanes.store(vector, values);
    }
}

/// Real values in complex lanes. The top element has the weight i. Its other frequency, −i, would
/// give the complex conjugate, so the two real halves share one complex transform.
pub struct RealParts;

impl<L: Lanes<Scalar = f64, Vector: Copy>> Port<Complexes<L>> for RealParts {
    type Value = f64;

    fn scalar(value: f64) -> Complex64 {
        value.into()
    }
    fn vectors(scratch: &mut [f64]) -> &mut [[L::Vector; 2]] {
        L::vectors(scratch).as_chunks_mut().0
    }
    #[cfg_attr(optimized, inline(always))]
    fn load(Complexes(reals): Complexes<L>, values: &[f64]) -> [L::Vector; 2] {
        [reals.load(values), reals.zero()]
    }
    #[cfg_attr(optimized, inline(always))]
    fn store(Complexes(reals): Complexes<L>, [re, _]: [L::Vector; 2], values: &mut [f64]) {
        reals.store(re, values);
    }
    #[cfg_attr(optimized, inline(always))]
    fn fold(lanes: Complexes<L>, vector: [L::Vector; 2], forward: bool) -> [L::Vector; 2] {
        lanes.quarter_turn(vector, forward)
    }
}
