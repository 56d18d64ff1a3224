//! Convolutions, partitions and hierarchies in the tropical semirings.

mod allowed;
mod compiled;
mod convolution;
mod encoding;
pub mod hierarchy;
mod kernel;
pub mod partition;
mod splits;
mod verify;

pub use compiled::algorithms;
