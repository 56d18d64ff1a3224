//! The arithmetic under the engine: rings, their SIMD lanes, and floats of extended range.
//!
//! All `unsafe` code of the crate is in this layer.
#![allow(unsafe_code)]

pub mod floats;
pub mod ranks;
pub mod rings;
pub mod simd;
