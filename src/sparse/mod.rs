//! The routes whose cost depends on the structure of the input rather than its size.
//!
//! - A [`sweep`] is a dynamic program on a path or tree decomposition. [`orders`] finds the
//!   decomposition, and [`problems`] defines the states for each count.
//! - A [`search`] is backtracking, for exact covers and independent sets.

pub mod orders;
mod problems;
mod search;
mod selections;
pub mod sweep;

pub use orders::Rival;
pub use orders::schedule::WIDEST;
pub use problems::{DominatingSets, Labelings, Network, Sets, Subgraphs, frontier_partition};
pub use search::{ExactCovers, IndependentSets, Search, Searcher};
pub use selections::Selections;
pub use sweep::Sweep;
pub use sweep::circuit::SweptCircuit;
pub use sweep::problem::{Axis, Counted, Problem};
