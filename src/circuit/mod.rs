//! Arithmetic circuits: the sums and products of a count, apart from the numbers.
//!
//! A circuit is a stream of [`moves`], which a [`record`] can store. The [`forward`] pass evaluates
//! it in any [`semiring`].

pub mod forward;
pub mod moves;
pub mod record;
pub mod residues;
pub mod semiring;
