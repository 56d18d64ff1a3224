//! Stores the moves of a circuit.

use super::moves::{MoveLists, Op, Sink};
use crate::error::{Error, Result};
use crate::runtime::{Budget, Buffer};

/// The words in the first block of lists, and in the largest. Blocks double in between, so that a
/// tiny circuit wastes little and a large one is never copied.
const BLOCK_WORDS: [usize; 2] = [1 << 4, 1 << 22];

#[derive(Clone, Copy)]
struct StoredOp {
    op: Op,
    /// The block that holds its lists, and where they start in it.
    block: u32,
    start: u32,
    /// The lengths of its lists.
    lens: [u32; 3],
}

/// Moves that are stored to be replayed.
pub struct Record {
    budget: Budget,
    /// The bytes that it may still take.
    pub room: u128,
    pub is_full: bool,
    ops: Buffer<StoredOp>,
    /// The lists of all instructions, concatenated.
    blocks: Vec<Buffer<u32>>,
}

impl Record {
    /// An empty record, which may grow to `room` bytes.
    pub fn new(budget: &Budget, room: u128) -> Self {
        let budget = budget.clone();
        Self { budget, room, is_full: false, ops: Buffer::default(), blocks: Vec::new() }
    }

    /// Roughly the number of moves.
    pub fn len(&self) -> usize {
        self.blocks.iter().map(|block| block.len()).sum::<usize>() + 8 * self.ops.len()
    }

    /// The instruction at this `position`.
    pub fn op(&self, position: usize) -> (Op, MoveLists<'_>) {
        let StoredOp { op, block, start, lens } = self.ops[position];
        let mut rest =
            self.blocks.get(block as usize).map_or(&[][..], |all| &all[start as usize..]);
        (op, lens.map(|len| rest.split_off(..len as usize).unwrap_or_default()))
    }

    /// Sends the stored moves to `sink`, and reports each fraction of them to `progress`.
    pub fn play(
        &self,
        sink: &mut dyn Sink,
        mut progress: impl FnMut(f64) -> Result<()>,
    ) -> Result<()> {
        const RUN: usize = 1024;
        for start in (0..self.ops.len()).step_by(RUN) {
            let end = self.ops.len().min(start + RUN);
            for (op, lists) in (start..end).map(|position| self.op(position)) {
                sink.take(op, lists)?;
            }
            progress((end - start) as f64 / self.ops.len() as f64)?;
        }
        Ok(())
    }

    fn use_up(&mut self, bytes: usize) -> Result<()> {
        self.is_full = self.room < bytes as u128;
        self.room = self.room.saturating_sub(bytes as u128);
        if self.is_full {
            Err(Error::OutOfMemory { needed: bytes as u128, available: None })
        } else {
            Ok(())
        }
    }
}

impl Sink for Record {
    fn take(&mut self, op: Op, lists: MoveLists) -> Result<()> {
        let len = lists.iter().map(|list| list.len()).sum();
        let (mut start, capacity) =
            self.blocks.last().map_or((0, 0), |block| (block.len(), block.capacity()));
        if start + len > capacity {
            let capacity = (2 * capacity).clamp(BLOCK_WORDS[0], BLOCK_WORDS[1]).max(len);
            self.use_up(4 * capacity)?;
            self.blocks.push(self.budget.with_capacity(capacity)?);
            start = 0;
        }
        if let Some(block) = self.blocks.last_mut() {
            for list in &lists {
                block.extend_from_slice(list);
            }
        }
        self.use_up(2 * size_of::<StoredOp>())?;
        let block = self.blocks.len().saturating_sub(1) as u32;
        let lens = lists.map(|list| list.len() as u32);
        self.budget.push(&mut self.ops, StoredOp { op, block, start: start as u32, lens })
    }
}
