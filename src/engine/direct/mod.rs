//! [`Method::Naive`](crate::Method::Naive): the 3^n terms of the definition.

mod scalar;

pub use scalar::{convolve, divide};
