//! [`Method::Naive`](crate::Method::Naive): the 3^n terms of the definition.
//!
//! This is the fastest method for small n, and it rounds least. The reference for tests is
//! [`crate::naive`], which shares no code with it.
//!
//! [`kernel`] runs one set function in each SIMD lane. [`blocks`] cuts a single job into many that
//! fill those lanes, and [`broadcast`] spreads a small one over them. [`scalar`] serves tiny jobs,
//! and rings without lanes.

mod blocks;
mod broadcast;
pub mod kernel;
mod scalar;
mod task;

pub use scalar::{convolve, divide};
pub use task::{DirectTask, block_elements, scratch_len};
