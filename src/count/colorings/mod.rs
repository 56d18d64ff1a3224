//! Counts of proper colorings, and the chromatic number.

pub mod chromatic;
pub mod chromatic_number;
pub mod dsatur;
pub mod lists;
