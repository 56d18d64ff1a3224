//! Counting by structure rather than by size: the routes `sweep` and `search`.
//!
//! A sweep goes in four stages. [`orders`] finds a decomposition, as a [`schedule`]. A [`problem`] takes
//! its [`tables`] of states through that, which yields [`moves`]. Those are [`replay`]ed with a point and a
//! prime in each lane. From the [`points`] come the coefficients.

mod growth;
mod meter;
mod moves;
mod orders;
mod points;
mod problem;
mod problems;
mod replay;
mod schedule;
mod search;
mod selections;
mod sweep;
mod tables;
mod trace;
mod weights;

pub use orders::Rival;
pub use problem::{Axis, Problem};
pub use problems::{Labelings, Sets, Subgraphs};
pub use schedule::WIDEST;
pub use search::Search;
pub use selections::Selections;
pub use sweep::Sweep;
