//! The solutions of a problem, and the questions that can be asked about them.
//!
//! One of the [`problems`] splits into independent [parts](part). Each part gets a [`plan`]: a
//! [circuit](crate::circuit) by the route that the chooser picks. The questions evaluate those
//! circuits: [`sums`], [`samples`] and the [`optimum`].

mod estimates;
mod exact;
mod formulas;
mod inquiry;
mod interface;
mod optimum;
mod part;
mod plan;
mod problems;
mod questions;
mod reliability;
mod residues;
mod rounded;
mod samples;
mod sums;
mod weights;

pub use interface::{Best, Solutions};
pub use problems::Item;
pub use reliability::reliability;
