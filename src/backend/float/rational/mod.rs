//! The exact fallback: floats are dyadic rationals, so the integer backend can compute with them.

mod algorithm;
pub mod convolution;
pub mod evaluate;
pub mod rounding;
