//! The arithmetic under the engine: rings, their SIMD lanes, and floats of extended range.

pub mod floats;
pub mod ranks;
pub mod rings;
pub mod simd;
