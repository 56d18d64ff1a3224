//! Replays the moves of a sweep on numbers, with an evaluation point and a modulus in each SIMD
//! lane.

use bytemuck::Zeroable;

use super::weights::{MINUS_ONE, ONE, Weights};
use crate::arith::rings::modulus::Modulus;
use crate::arith::rings::residue::Wide;
use crate::arith::simd::isa::{Isa, Kernel};
use crate::arith::simd::moduli::{Moduli, ResidueLanes};
use crate::backend::{Backend, Modular};
use crate::circuit::moves::{MoveLists, Op, Sink};
use crate::error::Result;
use crate::operation::Operation;
use crate::runtime::{Budget, Buffer, Settings, Simd};

#[derive(Clone, Copy)]
pub struct LaneSetup {
    pub modulus: Modulus,
    pub point: [u64; 2],
}

/// A sink that computes the value of each state.
pub trait Replay: Sink + Send {
    fn start(&mut self, lanes: &[LaneSetup]) -> Result<()>;
    /// Writes the result of each lane, once all moves have been taken.
    fn finish(&mut self, results: &mut [u64]);
}

/// A replay on the vectors of `simd`, or without it on a single lane of any modulus. Joins run
/// under `settings`.
pub fn new<'a>(
    simd: Option<Simd>,
    settings: &Settings,
    weights: &'a Weights,
) -> Box<dyn Replay + 'a> {
    struct OnVectors<'a, 'b>(&'b Settings, &'a Weights);
    impl<'a> Kernel for OnVectors<'a, '_> {
        type Output = Box<dyn Replay + 'a>;
        fn run<I: Isa>(self, isa: I) -> Self::Output {
            Box::new(Replayer::new(Moduli::new(isa), self.0, self.1))
        }
    }
    match simd {
        Some(simd) => simd.dispatch(OnVectors(settings, weights)),
        None => Box::new(Replayer::new(Wide(Modulus::new(1)), settings, weights)),
    }
}

/// The values of the states of one table: the first `len` of `vectors`. The rest is spare capacity.
struct ValueTable<V> {
    vectors: Buffer<V>,
    len: usize,
}

impl<V: Zeroable + Copy> ValueTable<V> {
    fn empty() -> Self {
        Self { vectors: Buffer::default(), len: 0 }
    }

    /// Adds `more` states, whose values are arbitrary. Returns the number of the first.
    fn extend(&mut self, budget: &Budget, more: usize) -> Result<usize> {
        let start = self.len;
        self.len += more;
        if let Some(missing) = self.len.checked_sub(self.vectors.len()) {
            budget.grow(&mut self.vectors, missing)?;
            self.vectors.resize(self.len, V::zeroed());
        }
        Ok(start)
    }
}

struct Replayer<'a, L: ResidueLanes> {
    lanes: L,
    moduli: Vec<Modulus>,
    settings: Settings,
    budget: Budget,
    weights: &'a Weights,
    /// The value of each weight in each lane.
    factors: Buffer<L::Vector>,
    stack: Vec<ValueTable<L::Vector>>,
    target: ValueTable<L::Vector>,
    /// A table whose memory the next one reuses.
    spare: ValueTable<L::Vector>,
}

impl<'a, L: ResidueLanes> Replayer<'a, L> {
    fn new(lanes: L, settings: &Settings, weights: &'a Weights) -> Self {
        Self {
            lanes,
            moduli: Vec::new(),
            settings: settings.clone(),
            budget: settings.budget(),
            weights,
            factors: Buffer::default(),
            stack: Vec::new(),
            target: ValueTable::empty(),
            spare: ValueTable::empty(),
        }
    }

    /// Applies moves that share one weight, from the top `N` tables.
    fn apply<const N: usize>(&mut self, weight: u32, [firsts, others, _]: MoveLists) -> Result<()> {
        let start = self.target.extend(&self.budget, firsts.len() / N)?;
        let sources: [&[L::Vector]; N] =
            std::array::from_fn(|i| &self.stack[self.stack.len() - N + i].vectors[..]);
        let lanes = self.lanes;
        let factor = self.factors[weight as usize];
        let moves = Moves { sources, firsts, others, target: &mut self.target.vectors[..], start };
        match weight {
            ONE => moves.add(
                lanes,
                #[cfg_attr(optimized, inline(always))]
                |x| x,
            ),
            MINUS_ONE => moves.add(
                lanes,
                #[cfg_attr(optimized, inline(always))]
                move |x| lanes.sub(Zeroable::zeroed(), x),
            ),
            _ => moves.add(
                lanes,
                #[cfg_attr(optimized, inline(always))]
                move |x| lanes.mul(x, factor),
            ),
        }
        Ok(())
    }

    /// Joins the top two tables with the engine, one lane at a time.
    fn convolve(&mut self, operation: Operation, n: usize, sets: MoveLists) -> Result<()> {
        self.target.extend(&self.budget, sets[2].len())?;
        self.target.vectors[..sets[2].len()].fill(Zeroable::zeroed());
        let mut operands = [self.budget.zeroed::<u64>(1 << n)?, self.budget.zeroed(1 << n)?];
        let sources = &self.stack[self.stack.len() - 2..];
        for (lane, &modulus) in self.moduli.iter().enumerate() {
            for ((operand, source), sets) in operands.iter_mut().zip(sources).zip(sets) {
                for (&set, vector) in sets.iter().zip(source.vectors.iter()) {
                    operand[set as usize] = self.lanes.get(vector, lane);
                }
            }
            let backend = Modular { modulus, settings: self.settings.clone() };
            let product = backend.evaluate(operation, &[&operands[0][..], &operands[1][..]])?;
            for (&set, vector) in sets[2].iter().zip(self.target.vectors.iter_mut()) {
                self.lanes.set(vector, lane, product[set as usize]);
            }
        }
        Ok(())
    }
}

/// The lists of an [`Op::Step`] or an [`Op::Join`], with their tables.
struct Moves<'a, V, const N: usize> {
    sources: [&'a [V]; N],
    firsts: &'a [u32],
    others: &'a [u32],
    target: &'a mut [V],
    /// The first new state.
    start: usize,
}

impl<V: Copy, const N: usize> Moves<'_, V, N> {
    #[cfg_attr(optimized, inline(always))]
    fn add<L: ResidueLanes<Vector = V>>(self, lanes: L, weigh: impl Fn(V) -> V) {
        let Self { sources, firsts, others, target, start } = self;
        lanes.enter(
            #[cfg_attr(optimized, inline(always))]
            move || {
                for (from, to) in firsts.chunks_exact(N).zip(&mut target[start..]) {
                    *to = weigh(product(lanes, sources, from));
                }
                for from in others.chunks_exact(N + 1) {
                    let to = &mut target[from[N] as usize];
                    *to = lanes.add(*to, weigh(product(lanes, sources, from)));
                }
            },
        )
    }
}

#[cfg_attr(optimized, inline(always))]
fn product<L: ResidueLanes, const N: usize>(
    lanes: L,
    tables: [&[L::Vector]; N],
    at: &[u32],
) -> L::Vector {
    let first = tables[0][at[0] as usize];
    if N == 1 { first } else { lanes.mul(first, tables[N - 1][at[N - 1] as usize]) }
}

impl<L: ResidueLanes> Sink for Replayer<'_, L> {
    fn take(&mut self, op: Op, lists: MoveLists) -> Result<()> {
        match op {
            Op::Step(choice) => return self.apply::<1>(choice.weight, lists),
            Op::Join(choice) => return self.apply::<2>(choice.weight, lists),
            Op::Convolve(operation, n) => return self.convolve(operation, n, lists),
            Op::Open => {
                let mut table = std::mem::replace(&mut self.spare, ValueTable::empty());
                table.len = 0;
                table.extend(&self.budget, 1)?;
                table.vectors[0] = self.factors[ONE as usize];
                self.stack.push(table);
            }
            Op::Close(sources) => {
                let first = self.stack.len() - sources;
                self.stack.truncate(first + 1);
                std::mem::swap(&mut self.stack[first], &mut self.target);
                self.target.len = 0;
            }
        }
        Ok(())
    }
}

impl<L: ResidueLanes> Replay for Replayer<'_, L> {
    fn start(&mut self, lanes: &[LaneSetup]) -> Result<()> {
        self.factors = self.budget.zeroed(self.weights.0.len())?;
        self.moduli = lanes.iter().map(|lane| lane.modulus).collect();
        for (i, &LaneSetup { modulus, point }) in lanes.iter().enumerate() {
            self.lanes = self.lanes.with_modulus(i, modulus);
            for (factor, weight) in self.factors.iter_mut().zip(&self.weights.0) {
                self.lanes.set(factor, i, weight.at(Wide(modulus), point));
            }
        }
        Ok(())
    }

    fn finish(&mut self, results: &mut [u64]) {
        // The last table has one state, that of the empty frontier, or none if there is no
        // solution.
        self.spare = self.stack.pop().unwrap_or_else(ValueTable::empty);
        for (lane, result) in results.iter_mut().enumerate() {
            let value = self.spare.vectors[..self.spare.len].first();
            *result = value.map_or(0, |vector| self.lanes.get(vector, lane));
        }
    }
}

impl Sink for Vec<Box<dyn Replay + '_>> {
    fn take(&mut self, op: Op, lists: MoveLists) -> Result<()> {
        self.iter_mut().try_for_each(|replay| replay.take(op, lists))
    }
}
