//! Connects the integer types to [`Exact`] and [`Modular`], for evaluation and verification.
//!
//! The verifier itself computes with both backends, so this sits above all three.

use num_bigint::BigInt;

use super::exact::{Exact, check_empty_set};
use super::interface::Evaluate;
use super::modular::{Modular, Residue};
use super::primes::erased;
use super::verify;
use crate::arith::rings::integer::Integer;
use crate::error::Result;
use crate::operation::Operation;
use crate::verified::Verified;

impl<T: Integer> Evaluate<Exact, BigInt> for T {
    fn evaluate(exact: &Exact, operation: Operation, operands: &[&[T]]) -> Result<Vec<BigInt>> {
        exact.evaluate_as(operation, operands)
    }
    fn verify(
        exact: &Exact,
        operation: Operation,
        operands: &[&[T]],
        result: &[BigInt],
    ) -> Result<Verified> {
        check_empty_set(operation, erased(operation, operands)?)?;
        verify::integers(&exact.settings, None, operation, operands, result)
    }
}

impl<T: Integer, O: Residue> Evaluate<Modular, O> for T {
    fn evaluate(modular: &Modular, operation: Operation, operands: &[&[T]]) -> Result<Vec<O>> {
        O::apply(modular, operation, erased(operation, operands)?)
    }
    fn verify(
        modular: &Modular,
        operation: Operation,
        operands: &[&[T]],
        result: &[O],
    ) -> Result<Verified> {
        modular.check_empty_set(operation, erased(operation, operands)?)?;
        verify::integers(&modular.settings, Some(modular.modulus()), operation, operands, result)
    }
}
