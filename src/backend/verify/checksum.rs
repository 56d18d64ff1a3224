//! Checks every entry of a convolution modulo a prime, in O(2^n n).
//!
//! Give each element a random weight, and write x^S for the product of the weights in S. Then h =
//! f * g implies Σ h(S)·x^S = Σ f(T)·x^T·Z(complement of T), where Z is the zeta transform of
//! g(U)·x^U. For a wrong h the two sides are different polynomials of degree n. By the
//! Schwartz–Zippel lemma they agree with a probability of at most n/p.

use super::residues::{List, Modulo, random_words};
use crate::error::Result;
use crate::runtime::Job;

/// Below this prime, too many trials would be needed.
pub const SMALLEST_PRIME: u64 = 1 << 20;

/// A wrong convolution passes all trials with a probability below 2^−`CERTAINTY`.
const CERTAINTY: f64 = 40.0;

/// The number of values that are transformed while in cache, and between two progress reports.
const PIECE: usize = 1 << 12;

/// The first set at which h differs from f * g.
pub fn first_error(job: &Job, prime: Modulo, lists: [List; 3]) -> Result<Option<usize>> {
    let n = lists[0].len.ilog2() as usize;
    let trials = (CERTAINTY / (prime.0 as f64 / n.max(1) as f64).log2()).ceil();
    let job = if lists[0].len > PIECE {
        job.with_work(trials * (3 * lists[0].len) as f64)
    } else {
        job.unobserved()
    };
    for _ in 0..trials as usize {
        let mut weights =
            Vec::from_iter(random_words().take(n).map(|word| 1 + word % (prime.0 - 1)));
        if holds(&job, prime, &weights, lists)? {
            continue;
        }
        // Locate the fault. The weight 0 removes an element, so from the top down, remove each
        // element without which the check still fails.
        for element in (0..n).rev() {
            let weight = std::mem::take(&mut weights[element]);
            if holds(&job, prime, &weights, lists)? {
                weights[element] = weight;
            }
        }
        return Ok(Some((0..n).map(|element| usize::from(weights[element] != 0) << element).sum()));
    }
    Ok(None)
}

/// Whether the identity holds for these `weights`.
fn holds(job: &Job, prime: Modulo, weights: &[u64], [f, g, h]: [List; 3]) -> Result<bool> {
    let times = prime.scaled_product();
    let piece = g.len.min(PIECE);
    // x^S for the sets of the lower and of the upper elements. The factor 2^64 cancels one division
    // by `times`.
    let table = |weights: &[u64]| {
        weights.iter().fold(vec![prime.power_of_two(64)], |products, &weight| {
            products
                .iter()
                .copied()
                .chain(products.iter().map(|&product| prime.mul(product, weight)))
                .collect()
        })
    };
    let (low, high) = weights.split_at(piece.ilog2() as usize);
    let low = table(low);
    let high = table(high);

    let mut zeta = job.budget.with_capacity(g.len)?;
    for (i, &high) in high.iter().enumerate() {
        zeta.extend(
            g.part(i * piece, piece)
                .iter()
                .zip(&low)
                .map(|(value, &low)| times(times(value, low), high)),
        );
        job.advance(piece as f64)?;
    }
    butterflies(job, &mut zeta, |without, with| *with = prime.add(*with, *without))?;

    let mut found = 0;
    let mut expected = 0;
    for (i, (&high, outside)) in high.iter().zip(zeta.rchunks(piece)).enumerate() {
        let mut left = 0;
        let mut right = 0;
        for (j, (&low, &outside)) in low.iter().zip(outside.iter().rev()).enumerate() {
            left = prime.add(left, times(h.at(i * piece + j), low));
            right = prime.add(right, times(times(f.at(i * piece + j), low), outside));
        }
        found = prime.add(found, times(left, high));
        expected = prime.add(expected, times(right, high));
        job.advance(piece as f64)?;
    }
    Ok(times(found, 1) == expected)
}

/// For each element in turn, applies `step` to each pair of values without and with it. It reports
/// the number of values as its work.
pub fn butterflies(
    job: &Job,
    values: &mut [u64],
    step: impl Fn(&mut u64, &mut u64) + Copy,
) -> Result<()> {
    let stage = |pair: &mut [u64]| {
        let (low, high) = pair.split_at_mut(pair.len() / 2);
        for (without, with) in low.iter_mut().zip(high) {
            step(without, with);
        }
    };
    if values.len() > PIECE {
        for half in values.chunks_mut(values.len() / 2) {
            butterflies(job, half, step)?;
        }
        job.simd.vectorize(
            #[cfg_attr(optimized, inline(always))]
            || stage(values),
        );
        return Ok(());
    }
    job.simd.vectorize(
        #[cfg_attr(optimized, inline(always))]
        || {
            for elements in 1..=values.len().ilog2() {
                values.chunks_mut(1 << elements).for_each(stage);
            }
        },
    );
    job.advance(values.len() as f64)
}
