//! Subset convolution
#![deny(unsafe_code)]
#![warn(missing_docs)]

mod arith;
mod backend;
mod count;
mod engine;
mod error;
pub mod format;
pub mod naive;
mod operation;
mod series;

pub use arith::integer::Integer;
pub use arith::simd::Simd;
pub use backend::{
    Backend, Exact, ExactOutput, Float, Input, Modular, Plan, Verified, convolve_ring,
};
pub use count::{Count, CoverKind, Family, Graph};
pub use engine::{Method, Observer, Stage, Tally};
pub use error::{Error, Result};
pub use num_bigint::{self, BigInt, BigUint};
pub use num_complex::{self, Complex};
pub use operation::Operation;
