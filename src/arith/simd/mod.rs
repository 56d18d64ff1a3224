//! Instruction sets, the SIMD lanes of each ring, and strided views of vectors.
//!
//! Each instruction set is one more copy of every kernel, so a build without optimization has only
//! the portable one.
//!
//! Apart from allocation, all `unsafe` code of the crate is in this module.
#![allow(unsafe_code)]

pub mod complex;
mod dispatch;
pub mod double;
pub mod grid;
pub mod isa;
pub mod lanes;
pub mod moduli;
#[cfg(all(optimized, target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
mod neon;
pub mod packed;
mod portable;
pub mod tiles;
pub mod tropical;
#[cfg(all(optimized, target_arch = "x86_64"))]
mod x86;
