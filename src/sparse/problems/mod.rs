//! The three kinds of sweep state, which between them serve all counts.

mod bits;
mod labels;
mod partitions;
mod sets;

pub use labels::Labelings;
pub use partitions::Subgraphs;
pub use sets::Sets;
