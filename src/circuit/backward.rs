//! The backward pass: visits the stages of a circuit from the last to the first, each with the
//! values that the forward pass found.
//!
//! A *stage* is the instructions that fill one table. If the tables of all stages do not fit the
//! budget, the forward pass runs again for each window of stages that does.

use std::ops::Range;

use super::forward::{Forward, Table};
use super::moves::{Gate, MoveLists, Op, Sink};
use super::player::{Circuit, Pace};
use super::record::Record;
use super::semiring::CommutativeSemiring;
use crate::error::{Error, Result};
use crate::runtime::{Buffer, Job};

/// One stage, with its values.
pub struct Stage<'a, S: CommutativeSemiring> {
    /// Its stack is as it was before the stage.
    pub forward: &'a Forward<S>,
    /// The values of the table that the stage filled.
    pub target: &'a [S::Value],
    /// The number of tables that the stage popped.
    pub sources: usize,
    record: &'a Record,
    ops: Range<usize>,
    job: &'a Job,
}

impl<S: CommutativeSemiring> Stage<'_, S> {
    /// The values of the table that is this far below the top.
    pub fn source(&self, depth: usize) -> &[S::Value] {
        self.forward.stack[self.forward.stack.len() - 1 - depth].values()
    }

    /// Calls `visit` on the instructions from the last to the first, each with its first new state.
    pub fn each_op(&self, visit: &mut dyn FnMut(Op, MoveLists, usize) -> Result<()>) -> Result<()> {
        let mut start = self.target.len();
        let mut pace = Pace::new(self.job);
        for (op, lists) in self.ops.clone().rev().map(|position| self.record.op(position)) {
            start -= match op {
                Op::Open => 1,
                Op::Constants => 2,
                Op::Step(_) => lists[0].len(),
                Op::Join(_) => lists[0].len() / 2,
                Op::Gates => Gate::all(lists[0]).len(),
                Op::Convolve(_) => lists[2].len(),
                Op::Close(_) => 0,
            };
            visit(op, lists, start)?;
            pace.passed(lists)?;
        }
        pace.report()
    }

    /// The lists of gates in order, each with the state of its first gate.
    pub fn gate_lists(&self) -> Result<Buffer<(usize, &[u32])>> {
        let ops = self.ops.clone().rev().map(|position| self.record.op(position));
        let lists = ops.filter(|(op, _)| matches!(op, Op::Gates)).map(|(_, lists)| lists[0]);
        let mut start = self.target.len();
        let mut found = self.forward.budget.gather(lists.map(|list| {
            start -= Gate::all(list).len();
            (start, list)
        }))?;
        found.reverse();
        Ok(found)
    }
}

/// Calls `visit` with the sources and the target of each move of an [`Op::Step`] or an
/// [`Op::Join`], whose first new state is `start`.
#[cfg_attr(optimized, inline(always))]
pub fn each_move<const N: usize>(
    [firsts, others, _]: MoveLists,
    start: usize,
    mut visit: impl FnMut([usize; N], usize),
) {
    let sources = |from: &[u32]| std::array::from_fn(|i| from[i] as usize);
    for (from, to) in firsts.chunks_exact(N).zip(start..) {
        visit(sources(from), to);
    }
    for from in others.chunks_exact(N + 1) {
        visit(sources(from), from[N] as usize);
    }
}

/// Runs `forward` through `circuit`, and then calls `undo` on each stage, from the last to the
/// first. Returns the value of the circuit. `job` advances by twice the circuit's words.
pub fn backward<S: CommutativeSemiring>(
    job: &Job,
    circuit: &dyn Circuit,
    forward: &mut Forward<S>,
    undo: &mut dyn FnMut(&Stage<S>) -> Result<()>,
) -> Result<S::Value> {
    let mut total = None;
    let mut end = circuit.size().stages;
    let mut len = end;
    while end > 0 {
        len = len.min(end);
        let mut window = Window::new(job, circuit, forward, end - len..end);
        match circuit.play(&mut window) {
            Err(_) if window.stage == end => {}
            Err(Error::OutOfMemory { .. }) if len > 1 => {
                len /= 2;
                continue;
            }
            outcome => outcome?,
        }
        total.get_or_insert_with(|| window.forward.total());
        let has_room_for_more = window.used() < window.room / 3;
        window.rewind(undo)?;
        end -= len;
        len *= if has_room_for_more { 2 } else { 1 };
    }
    Ok(total.unwrap_or_else(|| forward.semiring.zero()))
}

/// A forward pass that keeps the tables and the moves of some stages, and stops after them.
struct Window<'a, S: CommutativeSemiring> {
    circuit: &'a dyn Circuit,
    forward: &'a mut Forward<S>,
    pace: Pace<'a>,
    stages: Range<usize>,
    /// The number of the current stage.
    stage: usize,
    /// The moves of the stages, if the circuit does not store them.
    own: Record,
    /// Where the next instruction is stored.
    position: usize,
    /// Where each of the stages starts.
    starts: Buffer<usize>,
    /// The bytes that were in use at the start, and those that the window may add. The rest of the
    /// budget is for the way back.
    used_before: u128,
    room: u128,
}

impl<'a, S: CommutativeSemiring> Window<'a, S> {
    fn new(
        job: &'a Job,
        circuit: &'a dyn Circuit,
        forward: &'a mut Forward<S>,
        stages: Range<usize>,
    ) -> Self {
        forward.restart();
        let budget = &forward.budget;
        let room = if stages.len() > 1 { budget.left(u128::MAX) / 2 } else { u128::MAX };
        Self {
            circuit,
            pace: Pace::new(job),
            stages,
            stage: 0,
            own: Record::new(budget, room),
            position: 0,
            starts: Buffer::default(),
            used_before: budget.used(),
            room,
            forward,
        }
    }

    fn used(&self) -> u128 {
        self.forward.budget.used().saturating_sub(self.used_before)
    }

    fn rewind(mut self, undo: &mut dyn FnMut(&Stage<S>) -> Result<()>) -> Result<()> {
        let record = self.circuit.record().unwrap_or(&self.own);
        let mut popped = self.forward.popped.take().unwrap_or_default();
        let mut end = self.position;
        while let Some(start) = self.starts.pop() {
            let sources =
                if let (Op::Close(sources), _) = record.op(end - 1) { sources } else { 0 };
            let target: Table<_> = self.forward.stack.pop().unwrap_or_default();
            let first = popped.len() - sources;
            self.forward.stack.extend(popped.drain(first..));
            let forward = &*self.forward;
            let job = self.pace.job;
            undo(&Stage {
                forward,
                target: target.values(),
                sources,
                record,
                ops: start..end,
                job,
            })?;
            end = start;
        }
        Ok(())
    }
}

impl<S: CommutativeSemiring> Sink for Window<'_, S> {
    fn take(&mut self, op: Op, lists: MoveLists) -> Result<()> {
        let is_kept = self.stage >= self.stages.start;
        if is_kept && self.starts.len() == self.stage - self.stages.start {
            self.forward.popped.get_or_insert_default();
            self.forward.budget.push(&mut self.starts, self.position)?;
        }
        let is_stored = self.circuit.record().is_some();
        if is_kept && !is_stored {
            self.own.take(op, lists)?;
        }
        self.position += usize::from(is_kept || is_stored);
        self.forward.take(op, lists)?;
        self.pace.passed(lists)?;
        if op.ends_stage() && self.used() > self.room {
            return Err(Error::OutOfMemory { needed: self.used(), available: None });
        }
        self.stage += usize::from(op.ends_stage());
        if self.stage == self.stages.end { Err(Error::Cancelled) } else { Ok(()) }
    }
}
