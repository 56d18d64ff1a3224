//! The stack of tables of states. It numbers the states, and sends the moves between them to a
//! sink.

use super::meter::{Meter, PLAN_SECONDS};
use crate::circuit::moves::{Choice, MoveLists, NO_LISTS, ONE, Op, Sink};
use crate::collections::index::{Index, Key, Place};
use crate::error::Result;
use crate::runtime::{Budget, Buffer};

/// The number of states that go through all choices together, so that their values stay in the L2
/// cache.
const CHUNK: usize = 1024;

/// A state, its place in the target, and the numbers of its `N` sources.
type Reached<S, const N: usize> = (S, Place, [u32; N]);

pub struct Tables<'a, S> {
    pub budget: Budget,
    pub meter: Meter<'a>,
    sink: &'a mut dyn Sink,
    stack: Vec<Buffer<S>>,
    target: Index<S>,
    /// Scratch for the states reached from one chunk.
    pending: Vec<Reached<S, 1>>,
    /// Scratch for the two lists of moves.
    lists: [Vec<u32>; 2],
}

impl<'a, S: Key> Tables<'a, S> {
    pub fn new(budget: Budget, meter: Meter<'a>, sink: &'a mut dyn Sink) -> Self {
        Self {
            budget,
            meter,
            sink,
            stack: Vec::new(),
            target: Index::new(),
            pending: Vec::new(),
            lists: Default::default(),
        }
    }

    pub fn open(&mut self, start: S) -> Result<()> {
        self.stack.push(self.budget.filled(1, start)?);
        self.sink.take(Op::Open, NO_LISTS)
    }

    pub fn top(&self) -> &[S] {
        &self.stack[self.stack.len() - 1]
    }

    /// The two tables that a join takes.
    pub fn top_two(&self) -> [&[S]; 2] {
        [2, 1].map(|depth| &self.stack[self.stack.len() - depth][..])
    }

    /// Applies each of the `choices` to each state of the top table. `apply` gives the resulting
    /// state, or `None` if the choice does not apply.
    #[inline]
    pub fn step<C: Copy>(
        &mut self,
        choices: &[(C, Choice)],
        apply: impl Fn(C, S) -> Option<S>,
    ) -> Result<()> {
        let source = self.stack.pop().unwrap_or_default();
        let mut pending = std::mem::take(&mut self.pending);
        self.target.make_room(&self.budget, source.len())?;
        for (chunk, start) in source.chunks(CHUNK).zip((0u32..).step_by(CHUNK)) {
            let moves = self.meter.moves;
            for &(rule, choice) in choices {
                self.target.make_room(&self.budget, chunk.len())?;
                pending.clear();
                for (run, start) in chunk.chunks(64).zip((start..).step_by(64)) {
                    // Whether a rule applies is hard to predict, so it is collected in a bit mask
                    // without branching.
                    let applies = |&state| u64::from(apply(rule, state).is_some());
                    let mut bits =
                        run.iter().rev().fold(0, |bits, state| 2 * bits + applies(state));
                    pending.extend((0..bits.count_ones()).map(|_| {
                        let i = bits.trailing_zeros();
                        bits &= bits - 1;
                        let next = apply(rule, run[i as usize]).unwrap_or(run[0]);
                        (next, self.target.place(next), [start + i])
                    }));
                }
                self.enter(Op::Step(choice), &pending, chunk.len())?;
            }
            let chunks_left = (source.len() - start as usize - chunk.len()) as f64 / CHUNK as f64;
            self.meter.moves_due = (self.meter.moves - moves) * chunks_left;
        }
        self.pending = pending;
        self.close(source, 1)
    }

    /// Keeps only the states of the top table that have these `numbers`, in that order.
    pub fn keep(&mut self, numbers: &[u32]) -> Result<()> {
        let source = self.stack.pop().unwrap_or_default();
        self.stack.push(self.budget.collect(numbers.iter().map(|&i| source[i as usize]))?);
        self.sink.take(Op::Step(ONE.into()), [numbers, &[], &[]])?;
        self.sink.take(Op::Close(1), NO_LISTS)
    }

    /// Joins the top two tables. For two states with the same `key`, `pair` gives the joined state
    /// and the position of its choice in `choices`, or `None` if they are incompatible.
    pub fn join(
        &mut self,
        choices: &[Choice],
        key: impl Fn(S) -> S,
        pair: impl Fn(S, S) -> Option<(S, usize)>,
    ) -> Result<()> {
        let second = self.stack.pop().unwrap_or_default();
        let first = self.stack.pop().unwrap_or_default();
        let mut sorted = self.budget.with_capacity(second.len())?;
        sorted
            .extend(second.iter().zip(0u32..).map(|(&state, number)| (key(state), number, state)));
        sorted.sort_unstable();
        let mut keys = Index::new();
        let mut groups = self.budget.with_capacity(second.len())?;
        keys.make_room(&self.budget, second.len())?;
        for group in sorted.chunk_by(|a, b| a.0 == b.0) {
            keys.insert(group[0].0);
            groups.push(group);
        }
        let pairs = first.len() as f64 * second.len() as f64 / groups.len().max(1) as f64;
        self.meter.allow(pairs * PLAN_SECONDS / 4.0)?;

        let mut pending = vec![Vec::new(); choices.len()];
        let mut looked = 0;
        self.target.make_room(&self.budget, CHUNK.min(first.len().saturating_mul(second.len())))?;
        for (&a, i) in first.iter().zip(0..) {
            let group = keys.find(key(a)).map_or(&[][..], |group| groups[group as usize]);
            for &(_, j, b) in group {
                if let Some((state, choice)) = pair(a, b) {
                    pending[choice].push((state, self.target.place(state), [i, j]));
                }
                looked += 1;
                if looked % CHUNK == 0 {
                    self.enter_joined(choices, &mut pending)?;
                    self.target.make_room(&self.budget, CHUNK)?;
                }
            }
        }
        self.enter_joined(choices, &mut pending)?;
        self.close(first, 2)
    }

    /// Replaces the top two tables by `states`, whose values one instruction computes in this many
    /// `seconds`.
    pub fn join_at_once(
        &mut self,
        op: Op,
        lists: MoveLists,
        states: Buffer<S>,
        seconds: f64,
    ) -> Result<()> {
        let moves = seconds / (PLAN_SECONDS + self.meter.costs.replay_seconds);
        self.meter.spend(moves as usize, states.len())?;
        self.sink.take(op, lists)?;
        self.stack.truncate(self.stack.len() - 2);
        self.stack.push(states);
        self.sink.take(Op::Close(2), NO_LISTS)
    }

    fn enter_joined(
        &mut self,
        choices: &[Choice],
        pending: &mut [Vec<Reached<S, 2>>],
    ) -> Result<()> {
        for (&choice, pending) in choices.iter().zip(pending) {
            self.enter(Op::Join(choice), pending, 2 * CHUNK / choices.len())?;
            pending.clear();
        }
        Ok(())
    }

    /// Numbers the `reached` states, each with `N` sources, and sends their moves to the sink.
    /// `looked` candidates were examined to find them.
    fn enter<const N: usize>(
        &mut self,
        op: Op,
        reached: &[Reached<S, N>],
        looked: usize,
    ) -> Result<()> {
        if !reached.is_empty() {
            let [firsts, others] = &mut self.lists;
            firsts.resize(firsts.len().max(N * reached.len()), 0);
            others.resize(others.len().max((N + 1) * reached.len()), 0);
            let firsts = &mut firsts[..];
            let others = &mut others[..];
            let mut firsts_len = 0;
            let mut others_len = 0;
            self.target.insert_all(reached, |sources, number| match number {
                None => {
                    firsts[firsts_len..][..N].copy_from_slice(&sources);
                    firsts_len += N;
                }
                Some(number) => {
                    others[others_len..][..N].copy_from_slice(&sources);
                    others[others_len + N] = number;
                    others_len += N + 1;
                }
            });
            self.sink.take(op, [&firsts[..firsts_len], &others[..others_len], &[]])?;
        }
        // Examining a candidate takes about an eighth of a move, and a call takes as long as four
        // moves.
        self.meter.spend(reached.len() + looked / 8 + 4, self.target.keys.len())
    }

    fn close(&mut self, spare: Buffer<S>, sources: usize) -> Result<()> {
        self.stack.push(self.target.take(spare));
        self.sink.take(Op::Close(sources), NO_LISTS)
    }
}
