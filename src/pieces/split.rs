//! Plans the pieces of a split convolution: the five steps on the top elements, where each value is
//! a whole chunk.
//!
//! It uses the zeta transform. Each frequency X gets a polynomial in the rank, whose coefficient r
//! is the sum of the chunks of the r-subsets of X. Chunk S of the result is coefficient |S| of the
//! Möbius transform of the products.

use std::ops::Range;

use crate::arith::ranks::{rank, subsets};
use crate::error::Result;
use crate::runtime::memory;

/// The most elements in one stage of a transform, so that no sum has more inputs than a product.
const STAGE: usize = 4;

/// What a [`Piece`] does with its inputs. [`SplitConvolution::run`](super::SplitConvolution::run)
/// takes it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Step {
    /// Adds the inputs, and subtracts those from this position on.
    Sum(usize),
    /// The ranked product at one frequency of this many top elements. The size of the frequency
    /// follows from the number of inputs.
    Product(usize),
}

/// One step on chunks of residues. Chunks are identified by number.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Piece {
    /// What it does.
    pub step: Step,
    /// The chunks that it takes, in order.
    pub inputs: Vec<usize>,
    /// The chunks that it makes, in order.
    pub outputs: Range<usize>,
}

/// The pieces of a convolution modulo one prime. They are the same for every prime.
///
/// If the result has k chunks, the chunks of f are the first k, and those of g the next k.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Split {
    /// The values in a chunk.
    pub chunk_len: usize,
    /// The most bytes that any one call holds, its inputs included.
    pub piece_bytes: u64,
    /// Each comes after those that make its inputs.
    pub pieces: Vec<Piece>,
    /// The chunks of the result, in order.
    pub results: Vec<usize>,
}

/// For each set of the top elements and each rank, the number of a chunk. `None` if it is 0 or
/// unused.
type ChunkTable = Vec<Vec<Option<usize>>>;

struct SplitBuilder {
    top: usize,
    pieces: Vec<Piece>,
}

impl Split {
    pub(super) fn new(top: usize, chunk_len: usize, piece_bytes: u64) -> Result<Self> {
        // Each of the 3 transforms has a stage for every few elements, with a piece for half of its
        // cells.
        memory::probe((100 * (top as u128 + 1).pow(2)) << top)?;
        let mut builder = SplitBuilder { top, pieces: Vec::new() };
        let sets = 0..1usize << top;
        let chopped = |first: usize| {
            let row = |set| (0..=top).map(|r| (r == rank(set)).then_some(first + set)).collect();
            sets.clone().map(row).collect()
        };
        let f = builder.transform(chopped(0), false)?;
        let g = builder.transform(chopped(1 << top), false)?;
        let product = |set: usize| {
            let inputs = f[set].iter().chain(&g[set]).flatten().copied().collect();
            let outputs = builder.add(Step::Product(top), inputs, top + 1 - rank(set))?;
            Ok(std::iter::repeat_n(None, rank(set)).chain(outputs.map(Some)).collect())
        };
        let products = sets.clone().map(product).collect::<Result<_>>()?;
        let h = builder.transform(products, true)?;
        let results = sets.filter_map(|set| h[set][rank(set)]).collect();
        Ok(Self { chunk_len, piece_bytes, pieces: builder.pieces, results })
    }
}

impl SplitBuilder {
    fn add(&mut self, step: Step, inputs: Vec<usize>, outputs: usize) -> Result<Range<usize>> {
        let first = self.pieces.last().map_or(2 << self.top, |piece| piece.outputs.end);
        memory::push(&mut self.pieces, Piece { step, inputs, outputs: first..first + outputs })?;
        Ok(first..first + outputs)
    }

    fn transform(&mut self, mut table: ChunkTable, is_inverse: bool) -> Result<ChunkTable> {
        let top = self.top;
        let stages = self.top.div_ceil(STAGE);
        for stage in 0..stages {
            let [start, end] = [stage, stage + 1].map(|stage| stage * top / stages);
            let mut cell = |set: usize, r: usize| {
                // The mask keeps rank |S|, and the later stages can only add elements from `end`
                // on.
                if is_inverse
                    && !(rank(set)..=rank(set & ((1 << end) - 1)) + top - end).contains(&r)
                {
                    return Ok(None);
                }
                let lacking = subsets(set & ((1 << end) - (1 << start)));
                let terms = lacking.filter_map(|lack| {
                    Some((is_inverse && rank(lack) % 2 == 1, table[set ^ lack][r]?))
                });
                let terms = terms.collect();
                if is_inverse && end == top { self.running_sum(terms) } else { self.sum(terms) }
            };
            let row = |set| (0..=top).map(|r| cell(set, r)).collect();
            table = (0..1 << top).map(row).collect::<Result<_>>()?;
        }
        Ok(table)
    }

    /// Adds one term at a time, so that a scheduler can drop each product early. At n = 26 that
    /// halves the data that two small workers spill to disk.
    fn running_sum(&mut self, terms: Vec<(bool, usize)>) -> Result<Option<usize>> {
        let (first, rest) = terms.split_at(terms.len().min(2));
        let first = self.sum(first.to_vec())?;
        rest.iter().try_fold(first, |sum, &term| {
            self.sum(sum.map(|sum| (false, sum)).into_iter().chain([term]).collect())
        })
    }

    /// Adds a piece that sums `terms`, each a pair (is negative, chunk). Returns the chunk of the
    /// sum, or `None` for 0.
    fn sum(&mut self, mut terms: Vec<(bool, usize)>) -> Result<Option<usize>> {
        terms.sort_unstable();
        match terms[..] {
            [] => Ok(None),
            [(false, chunk)] => Ok(Some(chunk)),
            _ => {
                let step = Step::Sum(terms.partition_point(|term| !term.0));
                Ok(Some(self.add(step, terms.iter().map(|term| term.1).collect(), 1)?.start))
            }
        }
    }
}
