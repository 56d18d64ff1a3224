//! Relaxed subset convolution: solves a recurrence whose sums use its own earlier results.
//!
//! The value h(S) is some function of the sum of f(T)·h(S \ T) over the nonempty T ⊆ S. Divide and
//! conquer on the top element: solve the half without it, convolve that half into the sums of the
//! other, and solve the other. That takes O(2^n n³) steps in a ring, and 3^n in a semiring.
//!
//! The invariant is that when a range of sets is about to be solved, their entries hold the sums of
//! all terms whose h(S \ T) lies below the range.

use std::ops::Range;

use super::partitions::halves;
use crate::error::Result;

/// The arithmetic of a recurrence, in a ring or a semiring.
pub trait Recurrence {
    type Value;
    /// The number of sets that are finished one term at a time.
    const BLOCK: usize;

    /// Whether the values of all these sets are known to be the semiring's zero.
    fn are_forbidden(&self, _sets: Range<usize>) -> bool {
        false
    }

    /// Adds `f` * `known` to `sums`. `known` holds the values from the set `start` on, and `sums`
    /// follows it. `f` is the upper half of a set function that is twice as long.
    fn add_product(
        &mut self,
        f: &[Self::Value],
        start: usize,
        known: &[Self::Value],
        sums: &mut [Self::Value],
    ) -> Result<()>;

    /// Adds the terms within one block, which begins at the set `start`, and turns each sum into
    /// its value.
    fn finish_block(&mut self, f: &[Self::Value], start: usize, block: &mut [Self::Value]);
}

/// Turns the sums in `h`, which begins at the set `start`, into their values.
pub fn solve<R: Recurrence>(
    recurrence: &mut R,
    f: &[R::Value],
    start: usize,
    h: &mut [R::Value],
) -> Result<()> {
    if recurrence.are_forbidden(start..start + h.len()) {
        return Ok(());
    }
    if h.len() <= R::BLOCK {
        recurrence.finish_block(f, start, h);
        return Ok(());
    }
    let half = h.len() / 2;
    let (low, high) = h.split_at_mut(half);
    solve(recurrence, f, start, low)?;
    recurrence.add_product(&f[half..2 * half], start, low, high)?;
    solve(recurrence, f, start + half, high)
}

/// As [`solve`], with the sum of h(A)·h(B) over the unordered splits of each set. Only one part of
/// a split has the top element, so the values without it play the role of f.
pub fn solve_splits<R: Recurrence>(recurrence: &mut R, h: &mut [R::Value]) -> Result<()> {
    for top in halves(h.len()) {
        let (without, with) = h[..2 * top].split_at_mut(top);
        solve(recurrence, without, top, with)?;
    }
    Ok(())
}
