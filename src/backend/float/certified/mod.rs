//! Computes in floats, with a proved error bound for each entry.
//!
//! [`convolution`] and [`transforms`] bound the rounding of their own steps. A series is a chain of
//! convolutions: their errors add up if it is [`positive`], and are otherwise bounded by its
//! [`residual`]. What those bounds cannot prove is computed again: in [`fixed_point`] by
//! transforms, or in [`double`] precision by the direct method, whichever is faster.

pub mod attempt;
mod certify;
pub mod convolution;
mod definition;
pub mod double;
pub mod fixed_point;
pub mod positive;
pub mod residual;
#[cfg(test)]
mod tests;
pub mod transforms;
