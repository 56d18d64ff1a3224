//! Draws terms of a circuit, all in one backward pass.
//!
//! Each sample starts at the last state, and picks one of the moves into it in proportion to that
//! move's share of the state's value. It then goes on at each source of that move.

use rand_pcg::Pcg64;
use rand_pcg::rand_core::RngCore;

use super::backward::{Stage, backward, each_move};
use super::forward::{Forward, product};
use super::moves::{Convolution, FIRST_ITEM, Gate, MoveLists, ONE, Op};
use super::player::Circuit;
use super::semiring::{CommutativeSemiring, positions};
use crate::arith::ranks::subsets;
use crate::error::Result;
use crate::runtime::{Budget, Buffer, Job};

/// A semiring in which a sum can be traced back to one of its terms.
pub trait Selective: CommutativeSemiring {
    /// The probability with which `term` is chosen from a `sum` that is not 0. Rounding may take
    /// the shares of all terms slightly above or below 1.
    fn share(self, term: &Self::Value, sum: &Self::Value) -> f64;
}

/// An item that a sample has chosen.
#[derive(Clone, Copy)]
pub struct Pick {
    pub sample: u32,
    pub item: u32,
}

/// Draws `count` terms of `circuit`, and adds their items to `picks`. Returns the value of the
/// circuit. If that is 0, there are no picks.
pub fn draw<S: Selective>(
    job: &Job,
    circuit: &dyn Circuit,
    forward: &mut Forward<S>,
    count: u32,
    random: &mut Pcg64,
    picks: &mut Buffer<Pick>,
) -> Result<S::Value> {
    let budget = forward.budget.clone();
    let at_end = budget.collect((0..count).map(|sample| Token { state: 0, sample }))?;
    let mut descent = Descent { budget, stack: vec![at_end], random, picks };
    backward(job, circuit, forward, &mut |stage| descent.undo(stage))
}

/// A sample that has reached a state.
#[derive(Clone, Copy)]
struct Token {
    state: u32,
    sample: u32,
}

/// A move's weight, and its sources in the table below the top and in the top one.
#[derive(Clone, Copy)]
struct Move {
    weight: u32,
    sources: [Option<u32>; 2],
}

/// A token that waits for its move.
#[derive(Clone, Copy)]
struct Ticket {
    token: Token,
    /// It takes the move at which the shares add up to more than this.
    threshold: f64,
    chosen: Option<Move>,
}

/// The tickets of one state, by increasing threshold.
struct Queue {
    /// The positions of those that have no move yet.
    next: usize,
    end: usize,
    /// The shares of the moves so far.
    shares: f64,
    /// The last move with a share. It takes the tickets that rounding leaves over.
    last: Option<Move>,
}

/// The choice of a move for each token of one table.
struct Lottery {
    tickets: Buffer<Ticket>,
    queues: Buffer<Queue>,
    /// The position of each state's queue, or one beyond all.
    queue_of: Buffer<u32>,
}

impl Lottery {
    fn new(budget: &Budget, mut tickets: Buffer<Ticket>, states: usize) -> Result<Self> {
        let key =
            |ticket: &Ticket| (ticket.token.state, ticket.threshold.to_bits(), ticket.token.sample);
        tickets.sort_unstable_by_key(key);
        let mut queues = Buffer::default();
        let mut queue_of = budget.filled(states, u32::MAX)?;
        let mut next = 0;
        for group in tickets.chunk_by(|a, b| a.token.state == b.token.state) {
            queue_of[group[0].token.state as usize] = queues.len() as u32;
            budget.push(
                &mut queues,
                Queue { next, end: next + group.len(), shares: 0.0, last: None },
            )?;
            next += group.len();
        }
        Ok(Self { tickets, queues, queue_of })
    }

    #[inline]
    fn is_waiting(&self, state: usize) -> bool {
        self.queues.get(self.queue_of[state] as usize).is_some_and(|queue| queue.next < queue.end)
    }

    /// Offers a move with this `share` to the tickets that wait at `state`.
    fn offer(&mut self, state: usize, share: f64, offered: Move) {
        let queue = &mut self.queues[self.queue_of[state] as usize];
        queue.shares += share;
        if share > 0.0 {
            queue.last = Some(offered);
        }
        while queue.next < queue.end && self.tickets[queue.next].threshold < queue.shares {
            self.tickets[queue.next].chosen = Some(offered);
            queue.next += 1;
        }
    }

    /// Each sample with its move. A sample at a constant has none, and is done.
    fn outcomes(&self) -> impl Iterator<Item = (u32, Move)> {
        self.tickets.iter().filter_map(|ticket| {
            let queue = &self.queues[self.queue_of[ticket.token.state as usize] as usize];
            Some((ticket.token.sample, ticket.chosen.or(queue.last)?))
        })
    }
}

struct Descent<'a> {
    budget: Budget,
    /// The tokens of each table on the stack.
    stack: Vec<Buffer<Token>>,
    random: &'a mut Pcg64,
    picks: &'a mut Buffer<Pick>,
}

impl Descent<'_> {
    /// A multiple of 2^−53 in [0, 1).
    fn uniform(&mut self) -> f64 {
        (self.random.next_u64() >> 11) as f64 * (f64::EPSILON / 2.0)
    }

    fn pick(&mut self, sample: u32, weight: u32) -> Result<()> {
        match weight.checked_sub(FIRST_ITEM) {
            Some(item) => self.budget.push(self.picks, Pick { sample, item }),
            None => Ok(()),
        }
    }

    fn undo<S: Selective>(&mut self, stage: &Stage<S>) -> Result<()> {
        let semiring = stage.forward.semiring;
        let mut tokens = self.stack.pop().unwrap_or_default();
        self.stack.extend((0..stage.sources).map(|_| Buffer::default()));
        // Only the last state can have tokens without a solution.
        tokens.retain(|token| {
            stage.target.get(token.state as usize).is_some_and(|x| !semiring.is_zero(x))
        });
        if tokens.is_empty() {
            return Ok(());
        }

        let tickets = self.through_gates(stage, tokens)?;
        let mut lottery = Lottery::new(&self.budget, tickets, stage.target.len())?;
        stage
            .each_op(&mut |op, lists, start| offer_moves(stage, &mut lottery, op, lists, start))?;
        for ((sample, Move { weight, sources }), step) in lottery.outcomes().zip(0usize..) {
            self.pick(sample, weight)?;
            for (tokens, source) in self.stack.iter_mut().rev().zip(sources.into_iter().rev()) {
                if let Some(state) = source {
                    self.budget.push(tokens, Token { state, sample })?;
                }
            }
            poll(stage, step)?;
        }
        Ok(())
    }

    /// Follows the `tokens` through the gates of the stage, until each is at a state that moves
    /// lead to.
    fn through_gates<S: Selective>(
        &mut self,
        stage: &Stage<S>,
        mut tokens: Buffer<Token>,
    ) -> Result<Buffer<Ticket>> {
        let Forward { semiring, weights, .. } = stage.forward;
        let lists = stage.gate_lists()?;
        let mut tickets = self.budget.with_capacity(tokens.len())?;
        for step in 0.. {
            let Some(token @ Token { state, sample }) = tokens.pop() else { break };
            poll(stage, step)?;
            let threshold = self.uniform();
            let before = lists.partition_point(|&(start, _)| start <= state as usize);
            let gate = lists[..before]
                .last()
                .and_then(|&(start, list)| Gate::all(&list[4 * (state as usize - start)..]).next());
            let Some(gate) = gate else {
                self.budget.push(&mut tickets, Ticket { token, threshold, chosen: None })?;
                continue;
            };
            let product = gate.product(*semiring, weights, stage.target);
            let sum = &stage.target[state as usize];
            let takes_product = semiring.is_zero(&stage.target[gate.addend as usize])
                || threshold < semiring.share(&product, sum);
            if takes_product {
                self.pick(sample, gate.weight)?;
            }
            let next = if takes_product { gate.factors } else { [gate.addend, Gate::ONE] };
            for state in next.into_iter().filter(|&state| state != Gate::ONE) {
                self.budget.push(&mut tokens, Token { state, sample })?;
            }
        }
        Ok(tickets)
    }
}

/// Gives the observer a chance to cancel, once in many steps.
#[inline]
fn poll<S: Selective>(stage: &Stage<S>, step: usize) -> Result<()> {
    if (step + 1).is_multiple_of(1 << 16) { stage.forward.settings.poll() } else { Ok(()) }
}

/// Offers the moves of one instruction, whose first new state is `start`.
fn offer_moves<S: Selective>(
    stage: &Stage<S>,
    lottery: &mut Lottery,
    op: Op,
    lists: MoveLists,
    start: usize,
) -> Result<()> {
    let Forward { semiring, weights, .. } = stage.forward;
    match op {
        Op::Step(choice) => each_move(lists, start, |[from], to| {
            if lottery.is_waiting(to) {
                let weight = choice.weight;
                let term = semiring.mul(&stage.source(0)[from], &weights[weight as usize]);
                let offered = Move { weight, sources: [None, Some(from as u32)] };
                lottery.offer(to, semiring.share(&term, &stage.target[to]), offered);
            }
        }),
        Op::Join(_) => each_move(lists, start, |from, to| {
            if lottery.is_waiting(to) {
                offer_pair(stage, lottery, from, to);
            }
        }),
        Op::Convolve(convolution) => offer_splits(stage, lottery, convolution, lists, start)?,
        Op::Open | Op::Constants | Op::Gates | Op::Close(_) => {}
    }
    Ok(())
}

/// Offers the product of a state from each of the top two tables.
fn offer_pair<S: Selective>(stage: &Stage<S>, lottery: &mut Lottery, from: [usize; 2], to: usize) {
    let semiring = stage.forward.semiring;
    let term = semiring.mul(&stage.source(1)[from[0]], &stage.source(0)[from[1]]);
    let offered = Move { weight: ONE, sources: from.map(|state| Some(state as u32)) };
    lottery.offer(to, semiring.share(&term, &stage.target[to]), offered);
}

/// Offers the terms of a convolution, for the sets at which tickets wait.
fn offer_splits<S: Selective>(
    stage: &Stage<S>,
    lottery: &mut Lottery,
    convolution: Convolution,
    lists: MoveLists,
    start: usize,
) -> Result<()> {
    let Forward { budget, stack, .. } = stage.forward;
    let product = product(stack, convolution, lists);
    let in_lower = positions(budget, product.elements, product.operands[0].sets)?;
    let in_upper = positions(budget, product.elements, product.operands[1].sets)?;
    let mut step = 0;
    for (&set, to) in product.sets.iter().zip(start..) {
        for part in subsets(set as usize) {
            if !lottery.is_waiting(to) {
                break;
            }
            let [a, b] = [in_lower[part], in_upper[set as usize ^ part]];
            if a != u32::MAX && b != u32::MAX {
                offer_pair(stage, lottery, [(convolution.start + a) as usize, b as usize], to);
            }
            step += 1;
            poll(stage, step)?;
        }
    }
    Ok(())
}
