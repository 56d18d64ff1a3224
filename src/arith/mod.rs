//! What the engine computes in: rings, their SIMD lanes, and the memory under them.
//!
//! All `unsafe` code of the crate is in this layer.
#![allow(unsafe_code)]

pub mod accumulator;
pub mod big_float;
pub mod crt;
pub mod extended;
pub mod grid;
pub mod integer;
pub mod lanes;
pub mod memory;
pub mod modulus;
pub mod packed;
pub mod ranks;
pub mod residue;
pub mod ring;
pub mod simd;
