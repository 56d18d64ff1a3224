//! Convolutions and partitions in the tropical semirings.

pub mod convolution;
pub mod encoding;
pub mod kernel;
pub mod partition;

pub use convolution::{convolve, verify};
