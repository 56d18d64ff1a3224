//! Steps 2 and 4: the transforms that the engine can run on.

pub mod butterfly;
pub mod cyclic;
pub mod interface;
pub mod twiddles;
