//! Rings of scalars, and the conversions between them and the integers.

pub mod binary;
pub mod crt;
pub mod gaussian;
pub mod image;
pub mod integer;
pub mod modulus;
pub mod residue;
pub mod ring;
