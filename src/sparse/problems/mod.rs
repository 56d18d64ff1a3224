//! The kinds of sweep state, which between them serve all counts and all solutions.

mod bits;
mod connecting;
mod dominating;
pub mod frontier_partition;
mod labels;
mod partitions;
mod sets;

pub use connecting::Network;
pub use dominating::DominatingSets;
pub use labels::Labelings;
pub use partitions::Subgraphs;
pub use sets::Sets;
