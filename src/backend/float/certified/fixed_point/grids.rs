//! Chooses the grids to which two operands are rounded.
//!
//! At rank k a grid has the unit 2^(base + slope·k). With one slope for both operands, all terms of
//! an entry have the same unit, so the result lies on a grid too. The slope follows values that
//! grow or shrink with the rank, as those of a series do.

use crate::arith::floats::extended::power_of_two;
use crate::arith::ranks::{ByRank, convolve_by_rank};

/// No operand has more bits on its grid. Up to here, its residues can be found in floats.
const MOST_BITS: f64 = 102.0;
/// Units are within 2^±`RANGE`, so that neither they nor their inverses underflow.
const RANGE: i64 = 700;

#[derive(Clone, Copy)]
pub struct Grid {
    pub base: i64,
    pub slope: i64,
}

impl Grid {
    pub fn exponent(self, rank: usize) -> i64 {
        self.base + self.slope * rank as i64
    }

    pub fn unit(self, rank: usize) -> f64 {
        power_of_two(self.exponent(rank))
    }

    /// The grid of the convolution of operands on these two.
    pub fn times(self, other: Self) -> Self {
        Self { base: self.base + other.base, ..self }
    }

    pub fn is_in_range(self, n: usize) -> bool {
        [0, n].into_iter().all(|rank| self.exponent(rank).abs() <= RANGE)
    }

    /// The same grid with more `bits`, as far as an operand of these `sizes` can have them.
    pub fn finer(self, bits: i64, sizes: &ByRank, n: usize) -> Self {
        let top = most_over_ranks(n, |k| sizes[k].log2() - (self.slope * k as i64) as f64);
        Self { base: (self.base - bits).max((top - MOST_BITS).ceil() as i64), ..self }
    }

    /// The unit at each rank at which an operand of these `sizes` is not 0, and so is rounded.
    pub fn units(self, sizes: &ByRank, n: usize) -> ByRank {
        std::array::from_fn(|k| if k <= n && sizes[k] > 0.0 { self.unit(k) } else { 0.0 })
    }
}

/// The largest `term` up to rank `n`. It skips NaN, which comes from ranks without values.
pub fn most_over_ranks(n: usize, term: impl Fn(usize) -> f64) -> f64 {
    (0..=n).map(term).fold(f64::NEG_INFINITY, f64::max)
}

/// The grids on which the result has the fewest bits, among those whose rounding changes it by at
/// most 2^−`bits` of the sum of its terms' `sizes`. `None` if the sizes are too far from 1, or if
/// all terms are 0.
pub fn choose(sizes: [&ByRank; 2], bits: [f64; 2], n: usize) -> Option<[Grid; 2]> {
    let terms = convolve_by_rank(sizes[0], sizes[1], n);
    let first = terms.iter().position(|&sum| sum > 0.0)?;
    let last = terms.iter().rposition(|&sum| sum > 0.0)?;
    let with_slope = |slope: i64| {
        let tilted = Grid { base: 0, slope };
        if !tilted.is_in_range(n) {
            return None;
        }
        let wanted = [0, 1].map(|i| {
            let change = convolve_by_rank(&tilted.units(sizes[i], n), sizes[1 - i], n);
            let excess = most_over_ranks(n, |k| (change[k] / terms[k]).log2());
            Grid { base: (-excess - bits[i]).clamp(-2000.0, 2000.0).floor() as i64, slope }
        });
        let grids = [0, 1].map(|i| wanted[i].finer(0, sizes[i], n));
        let result = grids[0].times(grids[1]);
        let len = most_over_ranks(n, |k| terms[k].log2() - result.exponent(k) as f64);
        // A longer result only takes time, but bits that an operand cannot have cost accuracy.
        let lost = result.base - wanted[0].times(wanted[1]).base;
        Some((len + 8.0 * lost as f64, grids))
    };
    // The number of bits has one minimum, near the mean slope of the result.
    let mean = (terms[last].log2() - terms[first].log2()) / (last - first).max(1) as f64;
    let mut best = with_slope(mean.round() as i64)?;
    for step in [-1, 1] {
        while let Some(next) = with_slope(best.1[0].slope + step).filter(|next| next.0 < best.0) {
            best = next;
        }
    }
    Some(best.1)
}
