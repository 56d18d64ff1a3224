//! For the tests of error bounds: floats that round badly, and their exact distances.

use num_bigint::BigInt;
use num_complex::Complex;
use num_rational::BigRational;
use num_traits::{ToPrimitive, Zero};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

pub type ExactComplex = Complex<BigRational>;

/// A real or complex float, exactly.
pub fn exact(x: impl Into<Complex<f64>>) -> ExactComplex {
    let Complex { re, im } = x.into();
    Complex::new(BigRational::from_float(re).unwrap(), BigRational::from_float(im).unwrap())
}

/// `integer` · 2^`exponent`.
pub fn times_power_of_two(integer: BigInt, exponent: i64) -> BigRational {
    BigRational::from(integer) * BigRational::from(BigInt::from(2)).pow(exponent as i32)
}

/// Ways to draw a float, each of which is hard for some sum.
const KINDS: [fn(&mut ChaCha8Rng) -> f64; 4] = [
    // Just above a power of two, a rounding error is largest for the size of the value.
    |rng| 1.0 + rng.random::<f64>() / 1024.0,
    |rng| rng.random_range(-1.0..1.0),
    |rng| rng.random_range(-10f64..10.0).exp(),
    // A few large values absorb the others.
    |rng| rng.random_range(1.0..1.5) * if rng.random_ratio(1, 8) { 1.0 } else { 1e-16 },
];

/// Two lists of `len` floats of each kind. `P` is `f64` or `Complex<f64>`.
pub fn hard_lists<P: bytemuck::Pod>(len: usize) -> impl Iterator<Item = [Vec<P>; 2]> {
    let mut rng = ChaCha8Rng::seed_from_u64(len as u64);
    let floats = len * size_of::<P>() / size_of::<f64>();
    KINDS.into_iter().map(move |draw| {
        [(); 2].map(|()| {
            bytemuck::cast_slice(&Vec::from_iter((0..floats).map(|_| draw(&mut rng)))).to_vec()
        })
    })
}

/// Two set functions on `n` elements of each kind.
pub fn hard_functions<P: bytemuck::Pod>(n: usize) -> impl Iterator<Item = [Vec<P>; 2]> {
    hard_lists(1 << n)
}

/// The largest fraction of its bound that any error has reached.
#[derive(Default)]
pub struct Closeness(f64);

impl Closeness {
    /// Asserts that `found` is within `bound` of `expected`.
    #[track_caller]
    pub fn check(&mut self, found: &ExactComplex, expected: &ExactComplex, bound: f64) {
        let Complex { re, im } = found - expected;
        if !(re.is_zero() && im.is_zero()) {
            let distance = re.to_f64().unwrap().hypot(im.to_f64().unwrap());
            assert!(distance <= bound, "an error of {distance:e} exceeds its bound {bound:e}");
            self.0 = self.0.max(distance / bound);
        }
    }

    /// Asserts that the data were hard enough to expose a bound of this `fraction` of the true one.
    #[track_caller]
    pub fn assert_reached(&self, fraction: f64) {
        assert!(self.0 > fraction, "the errors reach only {:e} of their bounds", self.0);
    }
}
