//! Computes a single entry of a result from the definition, to explain a failed verification.

use std::fmt::Debug;
use std::ops::{Div, Sub};

use num_traits::{One, Zero};

use super::{evaluate, explicit, first_blocks, subsets, sum};
use crate::error::Result;
use crate::operation::Operation;

/// A single sum is evaluated if it has at most 2^`SUM` terms.
const SUM: u32 = 22;
/// A whole result is evaluated if it has at most this many elements.
const WHOLE: u32 = 8;

/// The length of a list, and a function that gives its entries in the arithmetic of the check.
pub type LazyOperand<'a, W> = (usize, &'a dyn Fn(usize) -> W);

/// The entry at `set`, or `None` if it would take too long. A recursive definition reads the
/// entries of smaller sets from `result`.
pub fn at<W>(
    operation: Operation,
    operands: &[LazyOperand<W>],
    result: &dyn Fn(usize) -> W,
    set: usize,
) -> Result<Option<W>>
where
    W: Clone + Debug + Zero + One + Sub<Output = W> + Div<Output = W>,
{
    use Operation::*;
    let (_, f) = operands[0];
    let (len, g) = operands[operands.len() - 1];
    let h = result;
    let (free, fixed) = operation.reach(len, set).unwrap_or((len - 1, 0));
    let size = free.count_ones();
    let is_short = match operation {
        Pow(exponent) => exponent < 64,
        Project(terms) => terms < 64,
        Compose => operands[0].0 < 64,
        Convolve | Cover | Intersect | Xor | Packing | Zeta | Mobius | SupersetZeta
        | SupersetMobius | Walsh | Exp | Log | Inverse | Divide | Hierarchies
        | OrderedPartitions => true,
    };
    if size <= WHOLE && is_short {
        let mut sets = Vec::from_iter(subsets(free).map(|part| part | fixed));
        sets.reverse();
        let restrict = |(i, &(len, at)): (usize, &LazyOperand<W>)| {
            if operation.is_polynomial(i) {
                (0..len).map(at).collect()
            } else {
                sets.iter().map(|&set| at(set)).collect()
            }
        };
        let operands: Vec<Vec<W>> = operands.iter().enumerate().map(restrict).collect();
        let values = evaluate(operation, &Vec::from_iter(operands.iter().map(Vec::as_slice)))?;
        let place = if let Project(_) = operation {
            set
        } else {
            sets.partition_point(|&other| other < set)
        };
        return Ok(values.into_iter().nth(place));
    }
    let quotient =
        |dividend: W| (dividend - sum(subsets(set).skip(1).map(|t| h(t) * g(set ^ t)))) / g(0);
    Ok(match operation {
        _ if size > SUM => None,
        Exp => Some(sum(first_blocks(set).map(|t| f(t) * h(set ^ t)))),
        Log => Some(f(set) - sum(first_blocks(set).skip(1).map(|t| h(t) * f(set ^ t)))),
        Inverse => Some(quotient(W::zero())),
        Divide => Some(quotient(f(set))),
        Hierarchies => Some(g(set) * sum(first_blocks(set).skip(1).map(|t| h(t) * h(set ^ t)))),
        OrderedPartitions => Some(g(set) * sum(subsets(set).skip(1).map(|t| h(t) * f(set ^ t)))),
        // These sums have 3^size terms, and log₃ 2 is about 5/8.
        Cover | Intersect | Packing if size > SUM * 5 / 8 => None,
        Convolve | Cover | Intersect | Xor | Packing | Zeta | Mobius | SupersetZeta
        | SupersetMobius | Walsh => explicit(operation, len, set, f, g),
        Pow(_) | Compose | Project(_) => None,
    })
}
