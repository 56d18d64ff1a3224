//! Convolutions and partitions in the tropical semirings.

mod convolution;
mod encoding;
mod kernel;
pub mod partition;

pub use convolution::{convolve, verify};
