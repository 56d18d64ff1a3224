//! The turn of the lanes. Until the last group they hold the lowest elements; transposed, they hold
//! as many frequencies instead. So no transform ever works across lanes.

use std::ops::Range;

use super::transforms::interface::Ranks;
use crate::arith::ranks::rank;
use crate::arith::simd::grid::Grid;
use crate::arith::simd::lanes::{Lanes, MAX_WIDTH, unroll};

/// One frequency for each lane.
pub struct Batch {
    /// The block and the degree of each.
    members: [(usize, usize); MAX_WIDTH],
    /// Ranks that serve them all.
    pub ranks: Ranks,
}

/// The frequencies of `elements` elements, smallest first, in batches. Frequencies of one size
/// have the same ranks, so the lanes waste little.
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
    /// Turns the members' blocks of `spectrum` into the `values` of the last group.
    pub fn gather<L: Lanes>(
        &self,
        lanes: L,
        spectrum: &mut Grid<L::Vector>,
        values: &mut Grid<L::Vector>,
    ) {
        let end = self.ranks.degree + 1;
        for &(block, degree) in &self.members[..L::WIDTH] {
            (degree + 1..end).for_each(|k| spectrum.row_mut(k, block).fill(lanes.zero()));
        }
        transpose::<L, true>(lanes, (spectrum, values), &self.members, 0..end);
    }

    /// Returns the `values` of the result to the members' blocks of `spectrum`.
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
        #[inline(always)]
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

/// The sets of `elements` elements, smallest first.
pub fn by_rank(elements: usize) -> impl Iterator<Item = usize> {
    std::iter::successors(Some(0usize), move |&set| {
        // Gosper's step to the next set of the same size.
        let carried = set + (set & set.wrapping_neg());
        let next = carried | (set ^ carried).unbounded_shr(set.trailing_zeros() + 2);
        Some(if set == 0 || next >> elements != 0 { (2 << rank(set)) - 1 } else { next })
    })
    .take(1 << elements)
}
