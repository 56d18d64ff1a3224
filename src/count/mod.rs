//! Exact counts on graphs and families of sets.
//!
//! Each count reduces its input to [hard cores](hard_core). For each core it offers a dense route,
//! on set functions, and a problem for the [sparse](crate::sparse) routes. The [`chooser`] picks
//! one.

mod chooser;
mod colorings;
mod covers;
mod domain;
mod formulas;
mod fractions;
mod hard_core;
mod interface;
mod matchings;
mod polynomial;
mod question;
mod rounded;
mod routes;
pub mod sealed;
mod solutions;
mod splitting;
mod tutte;
mod vertex_sets;
mod witness;

pub use interface::Count;
pub use question::Question;
pub use solutions::{Best, Item, Solutions, reliability};
pub use splitting::{CountPiece, Splitter};
