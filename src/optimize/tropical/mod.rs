//! Convolutions, partitions and hierarchies in the tropical semirings.

mod allowed;
mod convolution;
mod encoding;
pub mod hierarchy;
mod kernel;
pub mod partition;
mod splits;
pub mod verify;

pub use convolution::convolve;
