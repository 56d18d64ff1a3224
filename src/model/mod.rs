//! Graphs and families of sets: what the readers produce and the counts take.

mod family;
mod graph;
mod simple;

pub use family::{CoverKind, Family};
pub use graph::Graph;
pub use simple::SimpleGraph;
