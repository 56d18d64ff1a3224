//! Connects the integer types to [`Exact`] and [`Modular`], for evaluation and verification.
//!
//! The verifier itself computes with both backends, so this sits above all three.

use num_bigint::BigInt;
use num_traits::ToPrimitive;

use super::exact::{Exact, check_empty_set};
use super::float::DEFAULT_TOLERANCE;
use super::modular::{Modular, Residue};
use super::primes::{digit_bytes, erased};
use super::sealed::{Evaluate, Private};
use super::verify;
use super::weights::{Answers, Numbers, Weights};
use crate::arith::rings::integer::Integer;
use crate::error::Result;
use crate::operation::Operation;
use crate::rows::Rows;
use crate::runtime::{Budget, Buffer, memory};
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
    fn weights<'a>(_: Private, _: &Exact, values: &'a [T]) -> Result<Weights<'a>> {
        Ok(Weights {
            numbers: Numbers::Integers(Box::new(values)),
            modulus: None,
            tolerance: DEFAULT_TOLERANCE,
        })
    }
    fn results(_: Private, answers: &dyn Answers) -> Result<Vec<BigInt>> {
        memory::collect(answers.exactly()?.into_iter().map(|integer| integer.into_raw().0))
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
    fn weights<'a>(_: Private, modular: &Modular, values: &'a [T]) -> Result<Weights<'a>> {
        modular.check_width::<O>()?;
        Ok(Weights {
            numbers: Numbers::Integers(Box::new(values)),
            modulus: Some(modular.modulus),
            tolerance: 0.0,
        })
    }
    fn results(_: Private, answers: &dyn Answers) -> Result<Vec<O>> {
        let residues = answers.exactly()?.into_iter().map(|residue| residue.numer().to_u64());
        memory::collect(residues.map(|residue| O::cast(residue.unwrap_or_default())))
    }
}
