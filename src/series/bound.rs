//! Bounds on results, from the largest magnitude at each rank of the operands.
//!
//! Each bound is the operation itself, with every sign made positive, on set functions that depend
//! only on the size of the set. By induction on the set, that dominates the true result. The bounds
//! are computed in floats without subtraction, and [`Crt`](crate::arith::rings::crt::Crt) allows
//! for their rounding.

use std::ops::RangeInclusive;

use crate::arith::floats::extended::Extended;
use crate::operation::Operation;

/// Σ C(`k`, i) · `term`(i) over `range`.
fn binomial_sum(
    k: usize,
    range: RangeInclusive<usize>,
    term: impl Fn(usize) -> Extended,
) -> Extended {
    let mut binomial = 1.0;
    (0..=k).fold(Extended::ZERO, |sum, i| {
        let weight = Extended::from(binomial);
        binomial = binomial * (k - i) as f64 / (i + 1) as f64;
        if range.contains(&i) { sum + weight * term(i) } else { sum }
    })
}

pub fn largest(values: impl IntoIterator<Item = Extended>) -> Extended {
    values.into_iter().fold(Extended::ZERO, Extended::max)
}

/// A bound on a convolution.
pub fn convolution(a: &[Extended], b: &[Extended]) -> Extended {
    largest((0..a.len()).map(|k| binomial_sum(k, 0..=k, |i| a[i] * b[k - i])))
}

/// A second bound on a convolution, by Cauchy–Schwarz from the sums of squares at each rank. For
/// random values it is a third of [`convolution`]. The factor 1.002 covers the rounding of the
/// sums.
pub fn convolution_by_norms(a: &[f64], b: &[f64]) -> Extended {
    let at_rank = |k: usize| (0..=k).map(|i| a[i].sqrt() * b[k - i].sqrt()).sum::<f64>();
    (1.002 * (0..a.len()).map(at_rank).fold(0.0, f64::max)).into()
}

/// Entry `[k][j]` bounds the sum over the partitions of k elements into j blocks.
pub fn partitions(a: &[Extended]) -> Vec<Vec<Extended>> {
    let mut table = vec![vec![Extended::ZERO; a.len()]; a.len()];
    table[0][0] = Extended::ONE;
    for k in 1..a.len() {
        for j in 1..=k {
            table[k][j] = binomial_sum(k - 1, 0..=k - j, |i| a[i + 1] * table[k - 1 - i][j - 1]);
        }
    }
    table
}

/// A bound on [`weighted`](super::partitions::weighted).
pub fn weighted(weights: &[Extended], a: &[Extended]) -> Extended {
    let row_sum = |row: Vec<Extended>| {
        row.iter().zip(weights).fold(Extended::ZERO, |sum, (&x, &w)| sum + x * w)
    };
    largest(partitions(a).into_iter().map(row_sum))
}

/// A bound on [`moments`](super::partitions::moments).
pub fn moments(a: &[Extended], w: &[Extended]) -> Extended {
    let table = partitions(a);
    let n = a.len() - 1;
    largest((0..=n).map(|j| binomial_sum(n, j..=n, |k| w[k] * table[k][j])))
}

/// The largest term of a recurrence that gives the bound at each rank from the bounds below it.
fn recurrence(len: usize, next: impl Fn(usize, &[Extended]) -> Extended) -> Extended {
    let mut bounds = Vec::new();
    for k in 0..len {
        bounds.push(next(k, &bounds));
    }
    largest(bounds)
}

pub fn exp(a: &[Extended]) -> Extended {
    weighted(&vec![Extended::ONE; a.len()], a)
}

/// A bound on `operation`, whose divisor, if it has one, is ±1 at the empty set. `None` for the
/// operations with a polynomial, which the caller reduces to [`weighted`] or [`moments`].
pub fn of(operation: Operation, a: &[Extended], b: &[Extended]) -> Option<Extended> {
    use Operation::*;
    let n = a.len() - 1;
    let total = |a: &[Extended]| binomial_sum(n, 0..=n, |k| a[k]);
    let peak = |a: &[Extended]| largest(a.iter().copied());
    let quotient = |dividend: &dyn Fn(usize) -> Extended| {
        recurrence(n + 1, |k, h| dividend(k) + binomial_sum(k, 1..=k, |i| b[i] * h[k - i]))
    };
    Some(match operation {
        Convolve => convolution(a, b),
        Cover | Intersect | Packing => peak(a) * peak(b) * 3f64.powi(n as i32).into(),
        Xor => total(a) * peak(b),
        Exp => exp(a),
        Log => recurrence(n + 1, |k, h| match k {
            0 => Extended::ZERO,
            _ => a[k] + binomial_sum(k - 1, 1..=k - 1, |i| a[i] * h[k - i]),
        }),
        Inverse => quotient(&|k| if k == 0 { Extended::ONE } else { Extended::ZERO }),
        Divide => quotient(&|k| a[k]),
        Zeta | Mobius | SupersetZeta | SupersetMobius | Walsh => total(a),
        // With weights of at least 1, these also bound the sums before they are weighted.
        Hierarchies => recurrence(n + 1, |k, h| match k {
            0 => Extended::ZERO,
            1 => b[1],
            _ => b[k].max(Extended::ONE) * binomial_sum(k - 1, 1..=k - 1, |i| h[i] * h[k - i]),
        }),
        OrderedPartitions => recurrence(n + 1, |k, h| match k {
            0 => Extended::ONE,
            _ => b[k].max(Extended::ONE) * binomial_sum(k, 1..=k, |i| a[i] * h[k - i]),
        }),
        Pow(_) | Compose | Project(_) => return None,
    })
}
