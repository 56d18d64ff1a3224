//! Counts of proper colorings, and the chromatic number.

mod as_covers;
pub mod chromatic;
pub mod chromatic_number;
mod cliques;
mod dsatur;
mod gap;
mod joins;
mod kernel;
pub mod lists;
mod sat;
mod tabu;
pub mod witness;
