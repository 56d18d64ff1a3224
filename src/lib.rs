//! Subset convolution, (f * g)(S) = Σ f(T)·g(S \ T) over T ⊆ S, in O(2^n n²), and the counting and
//! optimization problems built on it.
//!
//! A set function on n elements is a slice of 2^n values, indexed by bit mask. Choose how to
//! compute:
//!
//! | backend | numbers | promise |
//! |---|---|---|
//! | [`Exact`] | integers and fractions of any size | exact |
//! | [`Modular`] | residues modulo any 64-bit number | exact |
//! | [`Float`] | `f64` and `Complex<f64>` | every entry within a tolerance |
//!
//! [`Backend`] has the operations and the settings of all three. Beyond that:
//!
//! - [`Count`] counts colorings, covers and matchings, and computes Tutte polynomials.
//! - [`Solutions`] gives weighted totals, marginals, samples and optima; see also [`reliability`].
//! - [`Optimizer`] computes min-plus convolutions, best partitions and hierarchies, and Steiner trees.
//! - [`Plan`] repeats convolutions of one size without allocating.
//! - [`convolve_ring`], [`exp_ring`], [`pow_ring`] and [`compose_ring`] take a ring of your own.
//! - [`naive`] evaluates every operation from its definition.
//! - [`mod@format`] reads files, and [`pieces`] splits a job for a cluster.
//!
//! ```
//! use setconv::{Backend, BigInt, Exact, Float, Modular, naive};
//!
//! let f = [1u32, 2, 3, 4];
//! let g = [5, 6, 7, 8];
//! assert_eq!(naive::convolve(&f, &g)?, [5, 16, 22, 60]);
//! assert_eq!(Exact::new().convolve(&f, &g)?, [5, 16, 22, 60].map(BigInt::from));
//! assert_eq!(Modular::new(7)?.convolve(&f, &g)?, [5, 2, 1, 4]);
//! assert_eq!(Float::new().convolve(&[0.5, 1.0], &[2.0, 3.0])?, [1.0, 3.5]);
//! # Ok::<(), setconv::Error>(())
//! ```
#![deny(unsafe_code)]
#![warn(missing_docs, clippy::missing_errors_doc)]

mod arith;
mod backend;
#[doc(hidden)]
#[allow(missing_docs)]
pub mod caveat;
mod circuit;
mod collections;
mod count;
mod decomposition;
mod engine;
mod error;
pub mod format;
mod model;
pub mod naive;
#[doc(hidden)]
pub mod names;
mod operation;
mod optimize;
pub mod pieces;
mod route;
mod rows;
mod runtime;
mod semiring;
mod series;
mod sparse;
#[cfg(test)]
mod tests;
mod tolerance;
mod verified;

pub use arith::rings::integer::Integer;
#[doc(hidden)]
pub use backend::Compact;
pub use backend::{
    Backend, Exact, ExactOutput, Float, Input, Modular, Plan, compose_ring, convolve_ring,
    exp_ring, pow_ring,
};
pub use count::{Best, Count, Item, Solutions, reliability};
pub use decomposition::Decomposition;
pub use error::{Error, Result};
pub use model::{CoverKind, Family, Graph};
pub use num_bigint::{self, BigInt, BigUint};
pub use num_complex::{self, Complex};
pub use num_rational::{self, BigRational};
pub use operation::Operation;
pub use optimize::{Hierarchy, Optimizer, Partition, SteinerTree, Tree};
pub use route::{Route, Routed};
#[doc(hidden)]
pub use runtime::float_mode::{in_default_float_mode, is_default_float_mode};
#[cfg(target_os = "linux")]
#[doc(hidden)]
pub use runtime::memory::HugePageAllocator;
pub use runtime::memory::available_memory;
#[doc(hidden)]
pub use runtime::memory::share_one_heap_if_limited;
pub use runtime::{Method, Observer, Simd, Stage, Tally};
pub use semiring::{Cost, Goal, Semiring};
pub use sparse::ExactCovers;
pub use verified::{Coverage, Verified};

/// Runs the README's example as a test.
#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;

/// Runs the tutorial's examples as tests.
#[cfg(doctest)]
#[doc = include_str!("../docs/tutorial.md")]
struct Tutorial;
