//! The exact fallback: floats are dyadic rationals, so the integer backend can compute with them.
//!
//! [`evaluate`] scales the operands to integers, [`algorithm`] runs on those, and [`rounding`] turns
//! the result back into floats. A single [`convolution`] has a shorter way.

mod algorithm;
pub mod convolution;
pub mod evaluate;
pub mod rounding;
