//! Writes circuits by hand, for the routes that are not sweeps.

use super::moves::{Convolution, Gate, NO_LISTS, ONE, Op, Sink};
use crate::error::{Error, Result};
use crate::operation::Operation;
use crate::runtime::Budget;

/// The moves or gates in one instruction. A sum also adds only this many terms in a row, which
/// keeps the bound on its rounding error small.
const CHUNK: usize = 4096;
/// A long computation starts a new table after this many gates, so that their values stay in the
/// cache.
pub const TABLE_GATES: usize = 1 << 12;

/// The number of a state in a table of gates.
pub type Node = u32;

/// Builds a table of [`Gate`]s, and pushes the values of some of them.
pub struct Gates<'a> {
    sink: &'a mut dyn Sink,
    /// The gates that were not yet sent.
    pending: Vec<u32>,
    /// The number of states so far.
    len: u32,
    /// The number of tables on the stack that this one replaces: none, or its predecessor.
    sources: usize,
}

impl<'a> Gates<'a> {
    pub fn new(sink: &'a mut dyn Sink) -> Result<Self> {
        sink.take(Op::Constants, NO_LISTS)?;
        Ok(Self { sink, pending: Vec::new(), len: 2, sources: 0 })
    }

    pub fn len(&self) -> usize {
        self.len as usize
    }

    /// The weight times both `factors`, plus the `addend`.
    pub fn gate(&mut self, weight: u32, factors: [Node; 2], addend: Node) -> Result<Node> {
        match (weight, factors, addend) {
            (_, [Gate::ZERO, _] | [_, Gate::ZERO], _) => return Ok(addend),
            (ONE, [Gate::ONE, node] | [node, Gate::ONE], Gate::ZERO) => return Ok(node),
            _ if self.len == u32::MAX => {
                return Err(Error::OutOfMemory { needed: 1 << 36, available: None });
            }
            _ if self.pending.len() == 4 * CHUNK => self.flush()?,
            _ => {}
        }
        self.pending.extend([weight, factors[0], factors[1], addend]);
        self.len += 1;
        Ok(self.len - 1)
    }

    /// The weight times `node`, plus the `addend`.
    pub fn weighted(&mut self, weight: u32, node: Node, addend: Node) -> Result<Node> {
        self.gate(weight, [node, Gate::ONE], addend)
    }

    pub fn sum(&mut self, a: Node, b: Node) -> Result<Node> {
        self.weighted(ONE, a, b)
    }

    pub fn product(&mut self, a: Node, b: Node) -> Result<Node> {
        self.gate(ONE, [a, b], Gate::ZERO)
    }

    /// Continues in a new table that has only the `live` nodes, and renumbers them. That keeps the
    /// tables of a long computation small.
    pub fn keep_only(&mut self, live: &mut [&mut [Node]]) -> Result<()> {
        self.close()?;
        self.sink.take(Op::Constants, NO_LISTS)?;
        self.sources = 1;
        self.len = 2;
        let nodes = live.iter_mut().flat_map(|nodes| nodes.iter_mut());
        let mut kept = nodes.filter(|node| **node > Gate::ONE).map(|node| {
            self.len += 1;
            std::mem::replace(node, self.len - 1)
        });
        copy(self.sink, &mut kept)
    }

    /// Pushes a table with the values of these `nodes`.
    pub fn finish(mut self, nodes: &mut dyn Iterator<Item = Node>) -> Result<()> {
        self.close()?;
        copy(self.sink, nodes)?;
        close(self.sink, 1)
    }

    /// Pushes the table as it is, so that each node is its state.
    pub fn finish_whole(mut self) -> Result<()> {
        self.close()
    }

    /// Pushes a table with the value of one `node`.
    pub fn finish_with(self, node: Node) -> Result<()> {
        self.finish(&mut std::iter::once(node))
    }

    fn flush(&mut self) -> Result<()> {
        self.sink.take(Op::Gates, [&self.pending, &[], &[]])?;
        self.pending.clear();
        Ok(())
    }

    fn close(&mut self) -> Result<()> {
        self.flush()?;
        close(self.sink, self.sources)
    }
}

/// Replaces this many tables on the stack by the target.
pub fn close(sink: &mut dyn Sink, sources: usize) -> Result<()> {
    sink.take(Op::Close(sources), NO_LISTS)
}

/// Calls `send` on one chunk of `words` after the other.
pub fn in_chunks(
    words: &mut dyn Iterator<Item = u32>,
    send: &mut dyn FnMut(&[u32]) -> Result<()>,
) -> Result<()> {
    let mut chunk = Vec::new();
    loop {
        chunk.clear();
        chunk.extend((&mut *words).take(CHUNK));
        if chunk.is_empty() {
            return Ok(());
        }
        send(&chunk)?;
    }
}

/// Adds these `states` of the top table to the target.
pub fn copy(sink: &mut dyn Sink, states: &mut dyn Iterator<Item = u32>) -> Result<()> {
    in_chunks(states, &mut |chunk| sink.take(Op::Step(ONE.into()), [chunk, &[], &[]]))
}

/// Adds a product to the target for each of the `pairs` of states from the top two tables.
pub fn multiply(sink: &mut dyn Sink, pairs: &mut dyn Iterator<Item = [u32; 2]>) -> Result<()> {
    in_chunks(&mut pairs.flatten(), &mut |chunk| sink.take(Op::Join(ONE.into()), [chunk, &[], &[]]))
}

/// Replaces the top table, which has `len` states, by their sum.
pub fn sum(sink: &mut dyn Sink, mut len: usize) -> Result<()> {
    while len > 1 {
        for (start, target) in (0..len as u32).step_by(CHUNK).zip(0..) {
            let end = len.min(start as usize + CHUNK) as u32;
            let others = Vec::from_iter((start + 1..end).flat_map(|source| [source, target]));
            sink.take(Op::Step(ONE.into()), [&[start], &others, &[]])?;
        }
        close(sink, 1)?;
        len = len.div_ceil(CHUNK);
    }
    Ok(())
}

/// Replaces the top two tables by the sum of the products of these `pairs` of states.
pub fn dot(sink: &mut dyn Sink, pairs: &mut dyn ExactSizeIterator<Item = [u32; 2]>) -> Result<()> {
    let len = pairs.len();
    multiply(sink, pairs)?;
    close(sink, 2)?;
    sum(sink, len)
}

/// Adds to the target the subset convolution of the top two tables, on all sets. The lower operand
/// is given on all sets, from the state `start` on. The upper one is given on `sets`, or on all.
pub fn convolve(
    sink: &mut dyn Sink,
    budget: &Budget,
    elements: usize,
    start: u32,
    sets: Option<&[u32]>,
) -> Result<()> {
    let all = budget.collect(0..1u32 << elements)?;
    let convolution =
        Convolution { operation: Operation::Convolve, elements: elements as u32, start };
    sink.take(Op::Convolve(convolution), [&all, sets.unwrap_or(&all), &all])
}

/// Pushes the exponential of a set function on its lowest `elements`. The function is in the top
/// table, from the state `start` on. A partition of a set is the block of its highest element, and
/// a partition of the rest.
fn push_exp(sink: &mut dyn Sink, budget: &Budget, elements: usize, start: u32) -> Result<()> {
    sink.take(Op::Open, NO_LISTS)?;
    for highest in 0..elements {
        copy(sink, &mut (0..1 << highest))?;
        convolve(sink, budget, highest, start + (1 << highest), None)?;
        close(sink, 1)?;
    }
    Ok(())
}

/// Replaces the set function in the top table by its exponential.
pub fn exp(sink: &mut dyn Sink, budget: &Budget, elements: usize) -> Result<()> {
    push_exp(sink, budget, elements, 0)?;
    copy(sink, &mut (0..1 << elements))?;
    close(sink, 2)
}

/// Replaces the top table, which has a set function from the state `start` on, by the sum over the
/// partitions of all `elements`. There must be at least one. That is half the work of [`exp`].
pub fn sum_over_partitions(
    sink: &mut dyn Sink,
    budget: &Budget,
    elements: usize,
    start: u32,
) -> Result<()> {
    push_exp(sink, budget, elements - 1, start)?;
    let half = 1u32 << (elements - 1);
    dot(sink, &mut (0..half).map(|rest| [start + 2 * half - 1 - rest, rest]))
}
