//! Computes in floats, with a proved error bound for each entry.

pub mod attempt;
pub mod certify;
pub mod convolution;
pub mod definition;
pub mod positive;
pub mod residual;
pub mod transforms;
