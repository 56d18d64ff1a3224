//! The second rung of the ladder for many elements: convolution in fixed point, in O(2^n n²) steps.
//!
//! Each operand is rounded to a [grid](grids), which makes it a list of integers of up to 100 bits.
//! Their convolution is then found exactly. The transform in `f64` gives its leading digits, and a
//! few primes give the [others](product). So the only error is that of the first rounding, which a
//! finer grid makes as small as the tolerance needs. `docs/accuracy.md` has the proof.
//!
//! [`convolution`] refines one convolution in this way. [`series`] runs any chain of them on
//! [`balls`], which carry the errors along.

mod balls;
pub mod convolution;
mod grids;
mod product;
pub mod series;
