//! Matchings with real weights.

pub mod dyadic;
