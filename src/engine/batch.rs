//! Transposes the SIMD lanes, so that they hold frequencies instead of the lowest elements.
//!
//! Until the last group, a vector holds the sets of the lowest elements. To transform those
//! elements, a batch of frequencies is transposed into the lanes, so that no transform ever works
//! across lanes.

use std::ops::Range;

use super::transforms::interface::Ranks;
use crate::arith::ranks::rank;
use crate::arith::simd::grid::Grid;
use crate::arith::simd::lanes::{Lanes, MAX_WIDTH, unroll};

/// One frequency for each lane.
pub struct Batch {
    /// For each lane, the block of its frequency and the degree of its polynomials.
    members: [(usize, usize); MAX_WIDTH],
    /// A range of ranks that covers every member.
    pub ranks: Ranks,
}

/// Groups the frequencies of `elements` elements into batches, in order of size. Frequencies of the
/// same size need the same ranks, so the lanes do little wasted work.
pub fn batches<L: Lanes>(
    elements: usize,
    ranks_at: impl Fn(usize) -> Ranks,
) -> impl Iterator<Item = Batch> {
    let mut order = by_rank(elements);
    (0..(1 << elements) / L::WIDTH).map(move |_| {
        let mut members = [(0, 0); MAX_WIDTH];
        for (member, frequency) in members[..L::WIDTH].iter_mut().zip(&mut order) {
            *member = (frequency, ranks_at(frequency).degree);
        }
        Batch { members, ranks: ranks_at(members[0].0).union(ranks_at(members[L::WIDTH - 1].0)) }
    })
}

impl Batch {
    /// Transposes the members' blocks of `spectrum` into `values`, the input of the last group.
    pub fn gather<L: Lanes>(
        &self,
        lanes: L,
        spectrum: &mut Grid<L::Vector>,
        values: &mut Grid<L::Vector>,
    ) {
        let end = self.ranks.degree + 1;
        for &(block, degree) in &self.members[..L::WIDTH] {
            for k in degree + 1..end {
                spectrum.row_mut(k, block).fill(lanes.zero());
            }
        }
        transpose::<L, true>(lanes, (spectrum, values), &self.members, 0..end);
    }

    /// Transposes the result in `values` back into the members' blocks of `spectrum`.
    pub fn scatter<L: Lanes>(
        &self,
        lanes: L,
        values: &mut Grid<L::Vector>,
        spectrum: &mut Grid<L::Vector>,
    ) {
        let coefficients = self.ranks.low..self.ranks.high + 1;
        transpose::<L, false>(lanes, (spectrum, values), &self.members, coefficients);
    }
}

/// Moves `coefficients` from the frequencies of `members` to the sets of the last group, or back.
fn transpose<L: Lanes, const TO_SETS: bool>(
    lanes: L,
    (spectrum, values): (&mut Grid<L::Vector>, &mut Grid<L::Vector>),
    members: &[(usize, usize); MAX_WIDTH],
    coefficients: Range<usize>,
) {
    lanes.enter(
        #[cfg_attr(optimized, inline(always))]
        move || {
            let mut spectrum = spectrum.reborrow();
            let mut values = values.reborrow();
            let blocks = members.map(|(block, _)| block);
            // Checked once, so that the loops need no bounds checks.
            assert!(blocks[..L::WIDTH].iter().all(|&block| block < spectrum.blocks()));
            assert!(coefficients.end <= spectrum.planes().min(values.planes()));
            let Some(mut values) = values.joined() else { unreachable!("one column has no gap") };
            for column in 0..spectrum.columns() {
                for k in coefficients.clone() {
                    let sets = &mut values.row_mut(k, 0)[column * L::WIDTH..][..L::WIDTH];
                    let mut square = lanes.zeros();
                    unroll!(I in 0..16 {
                        if const { I < L::WIDTH } {
                            let from = if TO_SETS { &spectrum.row(k, blocks[I])[column] } else { &sets[I] };
                            square[I] = from.clone();
                        }
                    });
                    lanes.transpose(&mut square);
                    unroll!(I in 0..16 {
                        if const { I < L::WIDTH } {
                            let to = if TO_SETS { &mut sets[I] } else { &mut spectrum.row_mut(k, blocks[I])[column] };
                            *to = square[I].clone();
                        }
                    });
                }
            }
        },
    );
}

/// All sets of `elements` elements, in order of size.
pub fn by_rank(elements: usize) -> impl Iterator<Item = usize> {
    std::iter::successors(Some(0usize), move |&set| {
        // Gosper's step to the next set of the same size.
        let carried = set + (set & set.wrapping_neg());
        let next = carried | (set ^ carried).unbounded_shr(set.trailing_zeros() + 2);
        Some(if set == 0 || next >> elements != 0 { (2 << rank(set)) - 1 } else { next })
    })
    .take(1 << elements)
}
