//! What the engine computes in: rings, their SIMD lanes, and the memory under them.
//!
//! All `unsafe` code of the crate is in this layer.
#![allow(unsafe_code)]

pub mod floats;
pub mod ranks;
pub mod rings;
pub mod simd;
