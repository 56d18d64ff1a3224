//! Connects the integer types to [`Exact`] and [`Modular`], for evaluation and verification.
//!
//! The verifier itself computes with both backends, so this sits above all three.

use num_bigint::BigInt;

use super::exact::{Exact, check_empty_set};
use super::modular::{Modular, Residue};
use super::primes::{digit_bytes, erased};
use super::sealed::{Evaluate, Private};
use super::verify;
use crate::arith::rings::integer::Integer;
use crate::error::Result;
use crate::operation::Operation;
use crate::rows::Rows;
use crate::runtime::{Budget, Buffer};
use crate::verified::Verified;

impl<T: Integer> Evaluate<Exact, BigInt> for T {
    fn evaluate(
        _: Private,
        exact: &Exact,
        operation: Operation,
        operands: &[&[T]],
    ) -> Result<Vec<BigInt>> {
        exact.evaluate_as(operation, operands)
    }
    fn verify(
        _: Private,
        exact: &Exact,
        operation: Operation,
        operands: &[&[T]],
        result: &[BigInt],
    ) -> Result<Verified> {
        check_empty_set(operation, erased(operation, operands)?)?;
        verify::integers(&exact.settings, None, operation, operands, result)
    }
    fn blank(_: Private, budget: &Budget, len: usize) -> Result<Buffer<BigInt>> {
        budget.filled(len, BigInt::ZERO)
    }
    fn heap_bytes(_: Private, value: &BigInt) -> u128 {
        digit_bytes(value.bits() as i64)
    }
}

impl<T: Integer, O: Residue> Evaluate<Modular, O> for T {
    fn evaluate(
        _: Private,
        modular: &Modular,
        operation: Operation,
        operands: &[&[T]],
    ) -> Result<Vec<O>> {
        O::apply(modular, operation, erased(operation, operands)?)
    }
    fn verify(
        _: Private,
        modular: &Modular,
        operation: Operation,
        operands: &[&[T]],
        result: &[O],
    ) -> Result<Verified> {
        modular.check_empty_set(operation, erased(operation, operands)?)?;
        verify::integers(&modular.settings, Some(modular.modulus()), operation, operands, result)
    }
    fn blank(_: Private, budget: &Budget, len: usize) -> Result<Buffer<O>> {
        budget.zeroed(len)
    }
    fn evaluate_in_lanes(
        _: Private,
        modular: &Modular,
        rows: &Rows<T>,
        results: &mut [O],
        is_done: &mut [bool],
    ) -> Result<()> {
        let [f, g] = &rows.operands;
        O::in_lanes(modular, rows.operation, rows.n, [f, g], results, is_done)
    }
}
