//! Floats with more range or more digits than `f64`.

pub mod accumulator;
pub mod big_float;
pub mod dyadic;
pub mod extended;
#[cfg(test)]
pub mod hard_data;
