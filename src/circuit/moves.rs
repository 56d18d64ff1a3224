//! The moves between numbered states. They do not depend on the numbers that a count multiplies, so
//! they are found once and replayed for each point and prime.

use crate::error::{Error, Result};
use crate::operation::Operation;
use crate::runtime::{Budget, Buffer};

/// One choice that leads from a state to a new one.
#[derive(Clone, Copy)]
pub struct Choice {
    /// The number of its weight.
    pub weight: u32,
    /// What a witness records about it.
    pub tag: Option<[u32; 2]>,
}

impl From<u32> for Choice {
    fn from(weight: u32) -> Self {
        Self { weight, tag: None }
    }
}

/// An instruction for a stack of tables and a target table that is being filled. Each comes with
/// three [`MoveLists`].
#[derive(Clone, Copy)]
pub enum Op {
    /// Pushes a table that holds a 1.
    Open,
    /// Moves from the top table. The first list has one source for each new state of the target, in
    /// order. The second has pairs (source, target) for the states that the target already has.
    Step(Choice),
    /// Like `Step`, from the top two tables, with one source in each.
    Join(Choice),
    /// Fills the target with a product of the top two tables, as set functions on this many
    /// elements. The three lists give the set of each state in the two sources and the target.
    Convolve(Operation, usize),
    /// Replaces this many tables on the stack by the target.
    Close(usize),
}

pub type MoveLists<'a> = [&'a [u32]; 3];

pub const NO_LISTS: MoveLists = [&[]; 3];

/// A consumer of moves.
pub trait Sink {
    fn take(&mut self, op: Op, lists: MoveLists) -> Result<()>;
}

#[derive(Clone, Copy)]
struct StoredOp {
    op: Op,
    /// The lengths of its lists.
    lens: [u32; 3],
    /// Whether its lists are the first in a block.
    starts_block: bool,
}

/// Moves that are stored to be replayed.
pub struct Record {
    budget: Budget,
    /// The bytes that it may still take.
    room: u128,
    pub is_full: bool,
    ops: Buffer<StoredOp>,
    /// The lists of all instructions, concatenated.
    blocks: Vec<Buffer<u32>>,
}

impl Record {
    /// An empty record, which may grow to half of the budget. The other half is for the tables.
    pub fn new(budget: &Budget) -> Self {
        let room = budget.left(u128::MAX) / 2;
        Self {
            budget: budget.clone(),
            room,
            is_full: false,
            ops: Buffer::default(),
            blocks: Vec::new(),
        }
    }

    /// Roughly the number of moves.
    pub fn len(&self) -> usize {
        self.blocks.iter().map(|block| block.len()).sum::<usize>() + 8 * self.ops.len()
    }

    /// Sends the stored moves to `sink`, and reports each fraction of them to `progress`.
    pub fn play(
        &self,
        sink: &mut dyn Sink,
        mut progress: impl FnMut(f64) -> Result<()>,
    ) -> Result<()> {
        const RUN: usize = 1024;
        let mut blocks = self.blocks.iter();
        let mut rest = &[][..];
        for run in self.ops.chunks(RUN) {
            for &StoredOp { op, lens, starts_block } in run {
                if starts_block && let Some(block) = blocks.next() {
                    rest = block;
                }
                sink.take(op, lens.map(|len| rest.split_off(..len as usize).unwrap_or_default()))?;
            }
            progress(run.len() as f64 / self.ops.len() as f64)?;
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
        let (used, capacity) =
            self.blocks.last().map_or((0, 0), |block| (block.len(), block.capacity()));
        let starts_block = used + len > capacity;
        if starts_block {
            let capacity = (2 * capacity).clamp(1 << 10, 1 << 22).max(len);
            self.use_up(4 * capacity)?;
            self.blocks.push(self.budget.with_capacity(capacity)?);
        }
        if let Some(block) = self.blocks.last_mut() {
            for list in &lists {
                block.extend_from_slice(list);
            }
        }
        self.use_up(2 * size_of::<StoredOp>())?;
        self.budget.grow(&mut self.ops, 1)?;
        self.ops.push(StoredOp { op, lens: lists.map(|list| list.len() as u32), starts_block });
        Ok(())
    }
}
