//! Every operation computed straight from its definition, on any type with the traits of
//! [`num_traits`], and every count by brute force.
//!
//! This is the oracle: it shares no code with the engine. It takes 3^n steps for a convolution.
//! The arithmetic is the type's own, so a primitive integer can overflow as it always does: use
//! [`BigInt`](crate::BigInt) or [`Wrapping`](std::num::Wrapping).
//!
//! ```
//! use setconv::{Operation, naive};
//!
//! assert_eq!(naive::convolve(&[1, 2, 3, 4], &[5, 6, 7, 8])?, [5, 16, 22, 60]);
//! assert_eq!(naive::evaluate(Operation::Exp, &[&[0, 1, 1, 1]])?, [1, 1, 1, 2]);
//! # Ok::<(), setconv::Error>(())
//! ```

mod cancel;
mod counts;
pub(crate) mod entry;
pub(crate) mod optima;
pub(crate) mod remainder;
mod solutions;

use std::fmt::Debug;
use std::ops::{Div, Mul, Sub};

#[doc(hidden)]
pub use cancel::observed;
pub use counts::{
    covers_by_size, dominating_sets_by_size, exact_covers, independent_sets_by_size,
    list_colorings, loop_hafnian, matchings_by_size, permanent, tutte_at,
};
use num_traits::{One, Zero};
pub use optima::{
    best_hierarchy, best_partition, steiner_weight, tropical_convolve, tropical_hierarchies,
};
pub use solutions::{Solutions, reliability};

use crate::error::{Error, Result};
use crate::operation::{Condition, Operation};
use crate::rows::Rows;

/// The subset convolution h(S) = Σ f(T)·g(S \ T) over T ⊆ S. The product need not commute.
///
/// # Errors
///
/// If the lengths are not one power of two, or the result does not fit in memory.
pub fn convolve<T: Clone + Zero + Mul<Output = T>>(f: &[T], g: &[T]) -> Result<Vec<T>> {
    Operation::Convolve.elements(&[f, g])?;
    tabulate(f.len(), |set, _| products(subsets(set), set, f, g))
}

/// As [`Backend::evaluate_batch`](crate::Backend::evaluate_batch): [`evaluate`] on each row.
///
/// # Errors
///
/// As that method, for the operands and for memory.
pub fn evaluate_batch<T>(operation: Operation, n: usize, operands: &[&[T]]) -> Result<Vec<T>>
where
    T: Clone + Debug + Zero + One + Sub<Output = T> + Div<Output = T>,
{
    let rows = Rows::new(operation, n, operands)?;
    let mut results = room_for(rows.count.saturating_mul(rows.outputs()))?;
    for row in 0..rows.count {
        results.extend(rows.with_row(row, |row| evaluate(operation, row))?);
    }
    Ok(results)
}

/// Any `operation`, in a commutative ring.
///
/// Division is used only by the divisor's value at the empty set, which counts as a unit unless 1
/// divided by it is 0.
///
/// # Errors
///
/// As [`Backend::evaluate`](crate::Backend::evaluate), for the operands and for memory.
pub fn evaluate<T>(operation: Operation, operands: &[&[T]]) -> Result<Vec<T>>
where
    T: Clone + Debug + Zero + One + Sub<Output = T> + Div<Output = T>,
{
    use Operation::*;
    let len = 1 << operation.elements(operands)?;
    let f = operands[0];
    let g = operands[operands.len() - 1];
    if let Some((operand, condition)) = operation.condition() {
        let value = operands[operand][0].clone();
        let is_one = (value.clone() - T::one()).is_zero();
        let holds = match condition {
            Condition::Zero => value.is_zero(),
            Condition::One => is_one,
            Condition::Unit => is_one || !(value.is_zero() || (T::one() / value.clone()).is_zero()),
        };
        if !holds {
            return Err(condition.broken(operand, format!("{value:?}"), "invertible"));
        }
    }
    let constant =
        |value: T| tabulate(len, |set, _| if set == 0 { value.clone() } else { T::zero() });
    let quotient = |f: &[T]| {
        tabulate(len, |set, h| {
            (f[set].clone() - products(subsets(set).skip(1), set, h, g)) / g[0].clone()
        })
    };
    match operation {
        Exp => exp(f),
        // f(S) is h(S), from the partition with one block, plus the terms of all other partitions.
        Log => tabulate(len, |set, h| match set {
            0 => T::zero(),
            _ => f[set].clone() - products(first_blocks(set).skip(1), set, h, f),
        }),
        Inverse => quotient(&constant(T::one())?),
        Divide => quotient(f),
        Pow(exponent) => (0..u64::BITS - exponent.leading_zeros()).rev().try_fold(
            constant(T::one())?,
            |power, bit| {
                let square = convolve(&power, &power)?;
                if exponent >> bit & 1 == 1 { convolve(&square, f) } else { Ok(square) }
            },
        ),
        Compose => f.iter().rev().try_fold(constant(T::zero())?, |sum, coefficient| {
            let mut sum = convolve(&sum, g)?;
            sum[0] = sum[0].clone() + coefficient.clone();
            Ok(sum)
        }),
        Project(terms) => {
            let mut power = constant(T::one())?;
            let mut sums = room_for(terms)?;
            for _ in 0..terms {
                sums.push(sum(power.iter().zip(g).map(|(x, weight)| x.clone() * weight.clone())));
                power = convolve(&power, f)?;
            }
            Ok(sums)
        }
        Hierarchies => tabulate(len, |set, h| match set.count_ones() {
            0 => T::zero(),
            1 => g[set].clone(),
            _ => g[set].clone() * products(first_blocks(set).skip(1), set, h, h),
        }),
        OrderedPartitions => tabulate(len, |set, h| match set {
            0 => T::one(),
            _ => g[set].clone() * products(subsets(set).skip(1), set, h, f),
        }),
        Convolve | Cover | Intersect | Xor | Packing | Zeta | Mobius | SupersetZeta
        | SupersetMobius | Walsh => tabulate(len, |set, _| {
            explicit(operation, len, set, |i| f[i].clone(), |i| g[i].clone())
                .unwrap_or_else(T::zero)
        }),
    }
}

/// The sum over partitions, by the block of the lowest element.
fn exp<T: Clone + Zero + One>(f: &[T]) -> Result<Vec<T>> {
    tabulate(
        f.len(),
        |set, h| if set == 0 { T::one() } else { products(first_blocks(set), set, f, h) },
    )
}

/// One entry of an operation whose definition is a plain sum, or `None` for the other operations.
pub(crate) fn explicit<T: Zero + Sub<Output = T> + Mul<Output = T>>(
    operation: Operation,
    len: usize,
    set: usize,
    f: impl Fn(usize) -> T,
    g: impl Fn(usize) -> T,
) -> Option<T> {
    use Operation::*;
    let outside = (len - 1) ^ set;
    let signed = |parity: usize, t: usize| {
        if parity.count_ones() % 2 == 1 { T::zero() - f(t) } else { f(t) }
    };
    let disjoint =
        |within: usize| subsets(within).flat_map(move |a| subsets(within ^ a).map(move |b| (a, b)));
    Some(match operation {
        Convolve => sum(subsets(set).map(|t| f(t) * g(set ^ t))),
        Packing => sum(disjoint(set).map(|(a, b)| f(a) * g(b))),
        // Two subsets cover S exactly if their complements in S are disjoint.
        Cover => sum(disjoint(set).map(|(a, b)| f(set ^ a) * g(set ^ b))),
        Intersect => sum(disjoint(outside).map(|(a, b)| f(set | a) * g(set | b))),
        Xor => sum((0..len).map(|t| f(t) * g(set ^ t))),
        Zeta => sum(subsets(set).map(&f)),
        Mobius => sum(subsets(set).map(|t| signed(set ^ t, t))),
        SupersetZeta => sum(subsets(outside).map(|t| f(set | t))),
        SupersetMobius => sum(subsets(outside).map(|t| signed(t, set | t))),
        Walsh => sum((0..len).map(|t| signed(set & t, t))),
        Exp | Log | Inverse | Divide | Pow(_) | Compose | Project(_) | Hierarchies
        | OrderedPartitions => return None,
    })
}

/// The subsets of `set`, itself first.
pub(crate) fn subsets(set: usize) -> impl Iterator<Item = usize> {
    cancel::stop_if_cancelled();
    std::iter::successors(Some(set), move |subset| Some(subset.checked_sub(1)? & set))
}

/// The subsets of `set` that hold its lowest element, itself first.
pub(crate) fn first_blocks(set: usize) -> impl Iterator<Item = usize> {
    let lowest = set & set.wrapping_neg();
    subsets(set ^ lowest).map(move |others| others | lowest)
}

fn sum<T: Zero>(terms: impl Iterator<Item = T>) -> T {
    terms.fold(T::zero(), |sum, term| sum + term)
}

/// Σ f(T)·g(`set` \ T) over the T in `parts`.
fn products<T: Clone + Zero + Mul<Output = T>>(
    parts: impl Iterator<Item = usize>,
    set: usize,
    f: &[T],
    g: &[T],
) -> T {
    sum(parts.map(|part| f[part].clone() * g[set ^ part].clone()))
}

fn room_for<T>(len: usize) -> Result<Vec<T>> {
    let mut values = Vec::new();
    let needed = len as u128 * size_of::<T>() as u128;
    values.try_reserve_exact(len).map_err(|_| Error::OutOfMemory { needed, available: None })?;
    Ok(values)
}

/// Builds a table of `len` entries in order. `entry` gets a set and the entries before it.
fn tabulate<T>(len: usize, entry: impl Fn(usize, &[T]) -> T) -> Result<Vec<T>> {
    let mut values = room_for(len)?;
    for set in 0..len {
        cancel::stop_if_cancelled();
        values.push(entry(set, &values));
    }
    Ok(values)
}
