//! Transposes the SIMD lanes, so that they hold frequencies instead of the lowest elements.
//!
//! Until the last group, a vector holds the sets of the lowest elements. To transform those
//! elements, a batch of frequencies is transposed into the lanes, so that no transform ever works
//! across lanes.

use std::array::from_fn;
use std::ops::Range;

use super::planning::layout::BATCH_PASSES;
use super::transforms::butterfly::LONGEST_PASS;
use super::transforms::interface::Ranks;
use crate::arith::ranks::rank;
use crate::arith::simd::grid::Grid;
use crate::arith::simd::lanes::{Lanes, MAX_WIDTH, unroll};

/// The most elements in a batch group.
const MOST_ELEMENTS: usize = BATCH_PASSES * LONGEST_PASS;

/// Row e starts with the sets of e elements, in order of size. Finding that order anew for
/// each batch took 2% of a convolution at n = 20.
static ORDERS: [[u8; 1 << MOST_ELEMENTS]; MOST_ELEMENTS + 1] = {
    let mut orders = [[0; 1 << MOST_ELEMENTS]; MOST_ELEMENTS + 1];
    let mut elements = 0;
    while elements <= MOST_ELEMENTS {
        let order = &mut orders[elements];
        let mut i = 1;
        while i < 1 << elements {
            order[i] = next_by_rank(order[i - 1] as usize, elements) as u8;
            i += 1;
        }
        elements += 1;
    }
    orders
};

/// One frequency for each lane.
pub struct Batch<'a> {
    /// The frequencies, in order of size.
    members: &'static [u8],
    ranks_at: &'a dyn Fn(usize) -> Ranks,
    /// A range of ranks that covers every member.
    pub ranks: Ranks,
}

/// Groups the frequencies of `elements` elements into batches, in order of size. Frequencies of the
/// same size need the same ranks, so the lanes do little wasted work.
pub fn batches<L: Lanes>(
    elements: usize,
    ranks_at: &dyn Fn(usize) -> Ranks,
) -> impl Iterator<Item = Batch<'_>> {
    ORDERS[elements][..1 << elements].chunks_exact(L::WIDTH).map(move |members| {
        let ranks = ranks_at(members[0].into()).union(ranks_at(members[L::WIDTH - 1].into()));
        Batch { members, ranks_at, ranks }
    })
}

impl Batch<'_> {
    /// Transposes the members' blocks of `spectrum` into `values`, the input of the last group.
    pub fn gather<L: Lanes>(
        &self,
        lanes: L,
        spectrum: &mut Grid<L::Vector>,
        values: &mut Grid<L::Vector>,
    ) {
        let end = self.ranks.degree + 1;
        for block in self.members.iter().map(|&member| usize::from(member)) {
            let degree = (self.ranks_at)(block).degree;
            // The members that follow are no smaller, so they need no padding either.
            if degree == self.ranks.degree {
                break;
            }
            for k in degree + 1..end {
                spectrum.row_mut(k, block).fill(lanes.zero());
            }
        }
        transpose::<L, true>(lanes, (spectrum, values), self.members, 0..end);
    }

    /// Transposes the result in `values` back into the members' blocks of `spectrum`.
    pub fn scatter<L: Lanes>(
        &self,
        lanes: L,
        values: &mut Grid<L::Vector>,
        spectrum: &mut Grid<L::Vector>,
    ) {
        let coefficients = self.ranks.low..self.ranks.high + 1;
        transpose::<L, false>(lanes, (spectrum, values), self.members, coefficients);
    }
}

/// Moves `coefficients` from the frequencies of `members` to the sets of the last group, or back.
fn transpose<L: Lanes, const TO_SETS: bool>(
    lanes: L,
    (spectrum, values): (&mut Grid<L::Vector>, &mut Grid<L::Vector>),
    members: &[u8],
    coefficients: Range<usize>,
) {
    lanes.enter(
        #[cfg_attr(optimized, inline(always))]
        move || {
            let mut spectrum = spectrum.reborrow();
            let mut values = values.reborrow();
            let blocks: [usize; MAX_WIDTH] = from_fn(|lane| members[lane % L::WIDTH].into());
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
    std::iter::successors(Some(0), move |&set| Some(next_by_rank(set, elements)))
        .take(1 << elements)
}

/// The next set of the same size, by Gosper's step, or else the first set of the next size.
const fn next_by_rank(set: usize, elements: usize) -> usize {
    let carried = set + (set & set.wrapping_neg());
    let next = carried | (set ^ carried).unbounded_shr(set.trailing_zeros() + 2);
    if set == 0 || next >> elements != 0 { (2 << rank(set)) - 1 } else { next }
}
