//! Arithmetic circuits: the sums and products of a count, apart from the numbers.
//!
//! A circuit is a stream of [`moves`]. A sweep finds them, the other routes write them with a
//! [`builder`], and a [`record`] stores them. Each question is one way to evaluate a circuit:
//!
//! | question | [`forward`] pass, in a [`semiring`] | [`backward`] pass |
//! |---|---|---|
//! | total | [`residues`] or [`floats`] | |
//! | marginals | the same | [`derivatives`] |
//! | samples | floats | [`sampling`] |
//! | optimum | [`tropical`] | one sample |

pub mod backward;
pub mod builder;
pub mod derivatives;
pub mod floats;
pub mod forward;
pub mod moves;
pub mod player;
pub mod record;
pub mod residues;
pub mod sampling;
pub mod semiring;
pub mod tropical;
