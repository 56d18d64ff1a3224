//! The weights of [`Solutions`](crate::Solutions) with their type erased, so that each question is
//! compiled only once.

use num_complex::Complex64;
use num_rational::BigRational;

use crate::arith::rings::integer::IntegerSlice;
use crate::arith::rings::modulus::Modulus;
use crate::error::Result;

/// A list of numbers of any type that a backend takes.
pub enum Numbers<'a> {
    Integers(Box<dyn IntegerSlice + 'a>),
    Fractions(&'a [BigRational]),
    Reals(&'a [f64]),
    Complex(&'a [Complex64]),
    /// The natural logarithms of nonnegative numbers.
    Logarithms(&'a [f64]),
}

/// Numbers, and what their backend promises for the results.
pub struct Weights<'a> {
    pub numbers: Numbers<'a>,
    pub modulus: Option<Modulus>,
    /// The tolerance of results that are floats.
    pub tolerance: f64,
}

/// A computation that gives its results in the form that a backend asks for.
pub trait Answers {
    /// The results, which need not be in lowest terms. Those of integers have the denominator 1.
    fn exactly(&self) -> Result<Vec<BigRational>>;
    fn in_floats(&self) -> Result<Vec<Complex64>>;
}
