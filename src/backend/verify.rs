//! Holds a result against the definition.

use std::collections::BTreeMap;
use std::fmt::Debug;
use std::ops::{Div, Sub};

use num_bigint::BigInt;
use num_traits::{One, Zero};

use crate::error::{Error, Result};
use crate::naive::sample::{self, Effort, Operand};
use crate::operation::Operation;

/// Half a million terms for a whole convolution, and a few million for a sample.
const INTEGER_EFFORT: Effort = Effort { whole: 12, sum: 22 };

/// How much of a result was found to agree with the definition.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Verified {
    /// The entries that were checked.
    pub checked: usize,
    /// The entries of the result.
    pub total: usize,
}

/// Compares each of the `expected` entries, in order, by `agrees`. `show` prints one.
pub fn compare<W, O: Debug>(
    expected: BTreeMap<usize, W>,
    result: &[O],
    agrees: impl Fn(&W, &O) -> bool,
    show: impl Fn(&W) -> String,
) -> Result<Verified> {
    match expected.iter().find(|&(&index, value)| !agrees(value, &result[index])) {
        Some((&index, value)) => Err(Error::Mismatch {
            index,
            found: format!("{:?}", result[index]),
            expected: show(value),
        }),
        None => Ok(Verified { checked: expected.len(), total: result.len() }),
    }
}

/// Verifies integers or residues, in the ring that `lift` leads to. `compose` is the backend's.
pub fn integers<T, O, W>(
    operation: Operation,
    operands: &[&[T]],
    result: &[O],
    lift: impl Fn(BigInt) -> W + Copy,
    compose: impl FnOnce(&[BigInt], &[T]) -> Result<Vec<O>>,
) -> Result<Verified>
where
    T: Clone + Into<BigInt>,
    O: Clone + Debug + Into<BigInt>,
    W: Clone + Debug + Zero + One + Sub<Output = W> + Div<Output = W>,
{
    let lifted = |values| Operand::new(values, move |x: &T| lift(x.clone().into()));
    let entry = |x: &O| lift(x.clone().into());
    let check = |operation, operands: &[Operand<W>], result: &[O]| {
        let expected =
            sample::entries(operation, operands, Some(&|i| entry(&result[i])), INTEGER_EFFORT)?;
        compare(
            expected,
            result,
            |value, x| (value.clone() - entry(x)).is_zero(),
            |value| format!("{value:?}"),
        )
    };
    let is_large = operands[0].len() > 1 << INTEGER_EFFORT.whole_for(operation, 0);
    if !(matches!(operation, Operation::Project(_)) && is_large) {
        return check(operation, &operands.iter().copied().map(lifted).collect::<Vec<_>>(), result);
    }
    // For any polynomial P, Σ P[k] · projection[k] = Σ w(S) · P(f)(S).
    let polynomial: Vec<BigInt> =
        sample::random_bits().take(result.len()).map(|bits| (bits as u16 | 1).into()).collect();
    let composition = compose(&polynomial, operands[0])?;
    let coefficients = Operand::new(&polynomial, move |x| lift(x.clone()));
    let dot = |a: &Operand<W>, b: &[O]| {
        b.iter().enumerate().fold(W::zero(), |sum, (i, x)| sum + (a.at)(i) * entry(x))
    };
    let (found, expected) = (dot(&coefficients, result), dot(&lifted(operands[1]), &composition));
    check(Operation::Compose, &[coefficients, lifted(operands[0])], &composition)?;
    if !(found.clone() - expected.clone()).is_zero() {
        return Err(checksum_mismatch(found, expected));
    }
    Ok(Verified { checked: result.len(), total: result.len() })
}

/// The error for a projection whose terms do not add up as the composition says.
pub fn checksum_mismatch(found: impl Debug, expected: impl Debug) -> Error {
    let found = format!("one of the terms whose checksum is {found:?}");
    Error::Mismatch { index: 0, found, expected: format!("the checksum {expected:?}") }
}
