//! Instruction sets, the SIMD lanes of each ring, and strided views of vectors.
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
#[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
mod neon;
pub mod packed;
mod portable;
pub mod tiles;
pub mod tropical;
#[cfg(target_arch = "x86_64")]
mod x86;
