//! Sets as bit masks: their sizes (ranks), their subsets, and sums over the sets of each size.

use crate::runtime::Simd;

/// The number of elements in a set.
#[cfg_attr(optimized, inline(always))]
pub const fn rank(set: usize) -> usize {
    set.count_ones() as usize
}

/// The subsets of `set`, from `set` down to the empty one.
#[cfg_attr(optimized, inline(always))]
pub fn subsets(set: usize) -> impl Iterator<Item = usize> {
    (0..1usize << rank(set)).scan(0usize, move |subset, _| {
        *subset = subset.wrapping_sub(1) & set;
        Some(*subset)
    })
}

/// One value for each rank.
pub type ByRank = [f64; usize::BITS as usize];

/// The sum of `term` over the values at each rank of a set function, in a fixed order.
#[cfg_attr(optimized, inline(always))]
pub fn sums_by_rank<T>(simd: Simd, values: &[T], term: impl Fn(&T) -> f64) -> ByRank {
    fold_by_rank(simd, values, term, |a, b| a + b)
}

/// The largest `term` at each rank. No term may be negative or NaN.
#[cfg_attr(optimized, inline(always))]
pub fn maxima_by_rank<T>(simd: Simd, values: &[T], term: impl Fn(&T) -> f64) -> ByRank {
    fold_by_rank(simd, values, term, |a, b| if a < b { b } else { a })
}

#[cfg_attr(optimized, inline(always))]
fn fold_by_rank<T>(
    simd: Simd,
    values: &[T],
    term: impl Fn(&T) -> f64,
    join: impl Fn(f64, f64) -> f64,
) -> ByRank {
    /// Runs of this many values are summed side by side.
    const RUN: usize = 16;
    let mut totals: ByRank = [0.0; _];
    if values.len() < 64 * RUN {
        for (set, x) in values.iter().enumerate() {
            totals[rank(set)] = join(totals[rank(set)], term(x));
        }
        return totals;
    }
    let mut sums = [[0.0; RUN]; usize::BITS as usize];
    simd.vectorize(
        #[cfg_attr(optimized, inline(always))]
        || {
            for (high, run) in values.as_chunks::<RUN>().0.iter().enumerate() {
                for (sum, x) in sums[rank(high)].iter_mut().zip(run) {
                    *sum = join(*sum, term(x));
                }
            }
        },
    );
    for (high, sums) in sums[..=rank(values.len() / RUN - 1)].iter().enumerate() {
        for (low, &sum) in sums.iter().enumerate() {
            totals[high + rank(low)] = join(totals[high + rank(low)], sum);
        }
    }
    totals
}

/// The subset convolution of two functions that depend only on the rank, up to rank `n`.
pub fn convolve_by_rank(a: &ByRank, b: &ByRank, n: usize) -> ByRank {
    let mut sums: ByRank = [0.0; _];
    let mut binomials: ByRank = [1.0; _];
    for k in 0..=n {
        for i in (1..k).rev() {
            binomials[i] += binomials[i - 1];
        }
        sums[k] = (0..=k).map(|i| binomials[i] * a[i] * b[k - i]).sum();
    }
    sums
}
