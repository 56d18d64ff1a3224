//! Computes in floats, with a proved error bound for each entry.

pub mod attempt;
mod certify;
pub mod convolution;
mod definition;
pub mod double;
pub mod positive;
pub mod residual;
pub mod transforms;
