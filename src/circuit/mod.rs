//! Arithmetic circuits: the sums and products of a count, apart from the numbers.

pub mod moves;
