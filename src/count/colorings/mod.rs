//! Counts of proper colorings, and the chromatic number.

pub mod chromatic;
pub mod chromatic_number;
pub mod heuristics;
pub mod lists;
