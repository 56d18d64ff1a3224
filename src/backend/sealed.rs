//! The private supertraits of the backends and of their numbers.

use super::weights::{Answers, Weights};
use crate::error::Result;
use crate::operation::Operation;
use crate::rows::Rows;
use crate::runtime::{Budget, Buffer, Settings};
use crate::verified::Verified;

/// The argument that keeps other crates from calling a method. They can reach the methods of a
/// private supertrait through a generic bound, but cannot name this type.
///
/// ```compile_fail,E0061
/// fn regroup<B: setconv::Count>(mut backend: B) {
///     backend.settings_mut().group = Some(0);
/// }
/// ```
pub struct Private;

/// The private supertrait of [`Input`](crate::Input).
#[diagnostic::on_unimplemented(message = "the backend `{B}` does not take `{Self}`")]
pub trait Evaluate<B, O>: Sized + Sync {
    fn evaluate(
        _: Private,
        backend: &B,
        operation: Operation,
        operands: &[&[Self]],
    ) -> Result<Vec<O>>;
    /// The lengths are already checked.
    fn verify(
        _: Private,
        backend: &B,
        operation: Operation,
        operands: &[&[Self]],
        result: &[O],
    ) -> Result<Verified>;

    /// Computes those `rows` that are faster with one in each SIMD lane, and sets `is_done` for
    /// them. It reports no error about a row, but leaves that row undone.
    fn evaluate_in_lanes(
        _: Private,
        _backend: &B,
        _rows: &Rows<Self>,
        _results: &mut [O],
        _is_done: &mut [bool],
    ) -> Result<()> {
        Ok(())
    }

    /// Room for `len` results. Machine types leave the pages to the threads that fill them.
    fn blank(_: Private, budget: &Budget, len: usize) -> Result<Buffer<O>>;

    /// The memory that `value` holds outside itself.
    fn heap_bytes(_: Private, _value: &O) -> u128 {
        0
    }

    /// The `values` as the weights of [`Solutions`](crate::Solutions).
    fn weights<'a>(_: Private, backend: &B, values: &'a [Self]) -> Result<Weights<'a>>;
    /// The `answers` for such weights, as the backend's results.
    fn results(_: Private, answers: &dyn Answers) -> Result<Vec<O>>;
}

/// The private supertrait of [`Backend`](crate::Backend).
pub trait Configure: Clone + Send + Sync {
    fn settings(&self, _: Private) -> &Settings;
    fn settings_mut(&mut self, _: Private) -> &mut Settings;
}
