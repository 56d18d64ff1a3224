//! Counting by structure rather than by size: the routes `sweep` and `search`.
//!
//! A sweep goes in four stages. [`orders`] finds a decomposition, as a [`schedule`]. A [`problem`] takes
//! its [`tables`] of states through that, which yields [`moves`]. Those are [`replay`]ed with a point and a
//! prime in each lane. From the [`points`] come the coefficients.

mod orders;
mod problems;
mod search;
mod selections;
mod sweep;

pub use orders::Rival;
pub use orders::schedule::WIDEST;
pub use problems::{Labelings, Sets, Subgraphs};
pub use search::Search;
pub use selections::Selections;
pub use sweep::Sweep;
pub use sweep::problem::{Axis, Problem};
