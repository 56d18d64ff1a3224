//! Sums over set partitions: the exponential, the logarithm, and sums weighted by the number of
//! blocks.
//!
//! A partition of S ∪ {x}, for the top element x, is the block of x and a partition of the rest. So
//! the upper half of each result is a convolution of half the size, and nothing divides by a
//! factorial. Only [`log`] reads f(∅).

use super::{Algebra, Value};
use crate::arith::ranks::rank;
use crate::arith::rings::ring::{Commutative, Ring};
use crate::error::Result;
use crate::runtime::{Buffer, work};

/// 1, 2, 4, … below `len`: where the sets with each top element begin.
pub fn halves(len: usize) -> impl DoubleEndedIterator<Item = usize> {
    (0..rank(len - 1)).map(|i| 1 << i)
}

/// Σ Π f(B) over the partitions of each set.
pub fn exp<A: Algebra>(algebra: &mut A, f: &[Value<A>]) -> Result<Buffer<Value<A>>> {
    let mut h = algebra.budget().filled(f.len(), algebra.ring().one())?;
    for half in halves(f.len()) {
        let (low, high) = h.split_at_mut(half);
        algebra.convolve(low, &f[half..2 * half], &mut high[..half])?;
    }
    Ok(h)
}

/// The inverse of [`exp`]. It divides by f, so here f(∅) must be 1.
pub fn log<A: Algebra>(algebra: &mut A, f: &[Value<A>]) -> Result<Buffer<Value<A>>> {
    let mut h = algebra.budget().filled(f.len(), algebra.ring().zero())?;
    for half in halves(f.len()).rev() {
        algebra.divide(&f[half..2 * half], &f[..half], &mut h[half..2 * half])?;
    }
    Ok(h)
}

/// The work of [`exp`] or [`log`] on `n` elements.
pub fn exp_work(n: usize) -> f64 {
    (0..n).map(work).sum()
}

/// Like [`exp`], but a partition into j blocks has the factor `weights[j]`, for j from 0 to n.
pub fn weighted<A: Algebra>(
    algebra: &mut A,
    weights: &[Value<A>],
    f: &[Value<A>],
) -> Result<Buffer<Value<A>>> {
    // The sums for the case that j blocks have already been removed, which use `weights[j..]`.
    let mut later = Buffer::default();
    for (j, weight) in weights.iter().enumerate().rev() {
        let mut sums = algebra.budget().filled(f.len() >> j, weight.clone())?;
        for half in halves(sums.len()) {
            algebra.convolve(&later[..half], &f[half..2 * half], &mut sums[half..2 * half])?;
        }
        later = sums;
    }
    Ok(later)
}

/// The work of [`weighted`] or [`moments`] on `n` elements.
pub fn weighted_work(n: usize) -> f64 {
    (1..=n).map(exp_work).sum()
}

/// For j from 0 to n, the sum over all sets S of w(S) · Σ Π f(B) over the partitions of S into j
/// blocks. `first` is w in reverse order, from the full set down.
///
/// This is the transpose of the linear map [`weighted`]. The transpose of a convolution is a
/// convolution on the complements.
pub fn moments<A: Algebra>(
    algebra: &mut A,
    f: &[Value<A>],
    first: &[Value<A>],
) -> Result<Buffer<Value<A>>> {
    let ring = algebra.ring();
    let mut moments = algebra.budget().filled(rank(f.len() - 1) + 1, first[f.len() - 1].clone())?;
    let mut later = Buffer::default();
    let mut term = algebra.budget().filled(f.len() / 4, ring.zero())?;
    for (len, moment) in halves(f.len()).rev().zip(&mut moments[1..]) {
        let reversed = if later.is_empty() { first } else { &later[..] };
        // The weight of each remaining set, after one more block is removed.
        let mut next = algebra.budget().filled(len, ring.zero())?;
        algebra.convolve(&reversed[..len], &f[len..2 * len], &mut next)?;
        for half in halves(len) {
            let term = &mut term[..half];
            algebra.convolve(&reversed[2 * (len - half)..][..half], &f[half..2 * half], term)?;
            algebra.job().simd.vectorize_over::<Value<A>>(
                #[cfg_attr(optimized, inline(always))]
                || {
                    for (sum, term) in next[len - half..].iter_mut().zip(term) {
                        *sum = ring.add(sum.clone(), term.clone());
                    }
                },
            );
        }
        *moment = next[len - 1].clone();
        later = next;
    }
    Ok(moments)
}
