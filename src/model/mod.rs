//! Graphs and families of sets: what the readers produce and the counts take.

mod family;
mod graph;
mod simple_graph;

pub use family::{CoverKind, Family};
pub use graph::Graph;
pub use simple_graph::SimpleGraph;
