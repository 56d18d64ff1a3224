//! The three ways to compute: exactly, modulo a number, and in floats.

mod batch;
mod custom_rings;
mod disjoint_sum;
mod exact;
mod float;
mod fractions;
mod integers;
mod interface;
mod modular;
mod plan;
mod polynomial;
mod primes;
mod sealed;
mod sizing;
mod verify;
mod weights;

pub use custom_rings::{compose_ring, convolve_ring, exp_ring, pow_ring};
pub use disjoint_sum::disjoint_sum;
pub use exact::{Compact, Exact, ExactOutput, PRODUCT_ROOM};
pub use float::{Float, convolve_nonnegative, exp_within, least_convolution_error};
pub use fractions::{check_denominators, common_multiple, in_lowest_terms};
pub use interface::{Backend, Input};
pub use modular::Modular;
pub use plan::Plan;
pub use polynomial::multiply_polynomials;
pub use primes::{PerPrime, digit_bytes, reconstruct, run_point};
pub use sealed::Private;
pub use sizing::TOO_MANY_ELEMENTS;
pub use weights::{Answers, Numbers, Weights};
