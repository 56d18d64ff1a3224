//! The forward pass: the value of each state, from the moves that lead to it.

use super::moves::{Convolution, Gate, MINUS_ONE, MoveLists, ONE, Op, Sink};
use super::semiring::{CommutativeSemiring, Operand, Product};
use crate::error::Result;
use crate::runtime::{Budget, Buffer, SharedSettings};

/// The values of the states of one table.
pub struct Table<V> {
    /// Only the first `len` are in use. The rest is spare capacity.
    slots: Buffer<V>,
    len: usize,
}

impl<V> Default for Table<V> {
    fn default() -> Self {
        Self { slots: Buffer::default(), len: 0 }
    }
}

impl<V: Clone> Table<V> {
    #[inline]
    pub fn values(&self) -> &[V] {
        &self.slots[..self.len]
    }

    pub fn values_mut(&mut self) -> &mut [V] {
        &mut self.slots[..self.len]
    }

    /// Adds `more` states, whose values are arbitrary. Returns the number of the first.
    fn extend(&mut self, budget: &Budget, more: usize, blank: V) -> Result<usize> {
        let start = self.len;
        self.len += more;
        if let Some(missing) = self.len.checked_sub(self.slots.len()) {
            budget.grow(&mut self.slots, missing)?;
            self.slots.resize(self.len, blank);
        }
        Ok(start)
    }
}

/// A sink that evaluates the circuit in a semiring.
pub struct Forward<S: CommutativeSemiring> {
    pub semiring: S,
    /// The value of each weight.
    pub weights: Buffer<S::Value>,
    /// The settings for convolutions.
    pub settings: SharedSettings,
    pub budget: Budget,
    pub stack: Vec<Table<S::Value>>,
    target: Table<S::Value>,
    /// The tables that were popped, in order, if they are kept for a backward pass.
    pub popped: Option<Buffer<Table<S::Value>>>,
}

impl<S: CommutativeSemiring> Forward<S> {
    pub fn new(semiring: S, weights: Buffer<S::Value>, settings: &SharedSettings) -> Self {
        Self {
            semiring,
            weights,
            settings: settings.clone(),
            budget: settings.budget(),
            stack: Vec::new(),
            target: Table::default(),
            popped: None,
        }
    }

    /// The value of the circuit, once all moves have been taken. The last table has one state, or
    /// none if there is no solution.
    pub fn total(&self) -> S::Value {
        let value = self.stack.last().and_then(|table| table.values().first());
        value.cloned().unwrap_or_else(|| self.semiring.zero())
    }

    /// Forgets the moves that it has taken.
    pub fn restart(&mut self) {
        self.stack.clear();
        self.target.len = 0;
        self.popped = None;
    }

    fn extend(&mut self, more: usize) -> Result<usize> {
        self.target.extend(&self.budget, more, self.semiring.zero())
    }

    /// Applies moves that share one weight, from the top `N` tables.
    fn apply<const N: usize>(&mut self, weight: u32, [firsts, others, _]: MoveLists) -> Result<()> {
        let start = self.extend(firsts.len() / N)?;
        let sources: [_; N] =
            std::array::from_fn(|i| self.stack[self.stack.len() - N + i].values());
        let semiring = self.semiring;
        let factor = self.weights[weight as usize].clone();
        let moves = Moves { sources, firsts, others, target: &mut self.target.slots[..], start };
        match weight {
            ONE => moves.add(
                semiring,
                #[cfg_attr(optimized, inline(always))]
                |x| x.clone(),
            ),
            MINUS_ONE => moves.add(
                semiring,
                #[cfg_attr(optimized, inline(always))]
                move |x| semiring.negated(x, &factor),
            ),
            _ => moves.add(
                semiring,
                #[cfg_attr(optimized, inline(always))]
                move |x| semiring.mul(x, &factor),
            ),
        }
        Ok(())
    }

    fn constants(&mut self, with_zero: bool) -> Result<()> {
        let start = self.extend(1 + usize::from(with_zero))?;
        self.target.slots[start] = self.semiring.zero();
        self.target.slots[self.target.len - 1] = self.weights[ONE as usize].clone();
        Ok(())
    }

    fn gates(&mut self, list: &[u32]) -> Result<()> {
        let start = self.extend(Gate::all(list).len())?;
        let semiring = self.semiring;
        let weights = &self.weights[..];
        let values = &mut self.target.slots[..];
        semiring.enter(
            #[cfg_attr(optimized, inline(always))]
            move || {
                for (gate, state) in Gate::all(list).zip(start..) {
                    let mut value = gate.product(semiring, weights, values);
                    if gate.addend != Gate::ZERO {
                        semiring.add_to(&mut value, values[gate.addend as usize].clone());
                    }
                    values[state] = value;
                }
            },
        );
        Ok(())
    }

    fn convolve(&mut self, convolution: Convolution, lists: MoveLists) -> Result<()> {
        let start = self.extend(lists[2].len())?;
        let results = &mut self.target.slots[start..self.target.len];
        results.fill(self.semiring.zero());
        self.semiring.convolve(&self.settings, &product(&self.stack, convolution, lists), results)
    }

    fn close(&mut self, sources: usize) -> Result<()> {
        let first = self.stack.len() - sources;
        let table = if let Some(popped) = &mut self.popped {
            // A table that is kept gets no spare capacity.
            let slots = self.budget.collect(self.target.values().iter().cloned())?;
            self.budget.grow(popped, sources)?;
            popped.extend(self.stack.drain(first..));
            Table { slots, len: self.target.len }
        } else {
            let reused = self.stack.drain(first..).next().unwrap_or_default();
            std::mem::replace(&mut self.target, reused)
        };
        self.stack.push(table);
        self.target.len = 0;
        Ok(())
    }
}

/// What an [`Op::Convolve`] computes from the top two tables of the `stack`.
pub fn product<'a, V: Clone>(
    stack: &'a [Table<V>],
    Convolution { operation, elements, start }: Convolution,
    [first_sets, second_sets, sets]: MoveLists<'a>,
) -> Product<'a, V> {
    let [first, second] = [2, 1].map(|depth| stack[stack.len() - depth].values());
    let operands = [
        Operand { sets: first_sets, values: &first[start as usize..][..first_sets.len()] },
        Operand { sets: second_sets, values: second },
    ];
    Product { operation, elements: elements as usize, operands, sets }
}

impl Gate {
    /// The weight times both factors, where `values` are those of the gate's table.
    #[cfg_attr(optimized, inline(always))]
    pub fn product<S: CommutativeSemiring>(
        self,
        semiring: S,
        weights: &[S::Value],
        values: &[S::Value],
    ) -> S::Value {
        let [a, b] = self.factors;
        let weighted = semiring.mul(&weights[self.weight as usize], &values[a as usize]);
        if b == Self::ONE { weighted } else { semiring.mul(&weighted, &values[b as usize]) }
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

impl<V, const N: usize> Moves<'_, V, N> {
    #[cfg_attr(optimized, inline(always))]
    fn add<S: CommutativeSemiring<Value = V>>(self, semiring: S, weigh: impl Fn(&V) -> V) {
        let Self { sources, firsts, others, target, start } = self;
        semiring.enter(
            #[cfg_attr(optimized, inline(always))]
            move || {
                for (from, to) in firsts.chunks_exact(N).zip(&mut target[start..]) {
                    *to = term(semiring, sources, from, &weigh);
                }
                for from in others.chunks_exact(N + 1) {
                    semiring.add_to(
                        &mut target[from[N] as usize],
                        term(semiring, sources, from, &weigh),
                    );
                }
            },
        )
    }
}

/// What one move adds to its target. It comes `from` one state of each of the `tables`.
#[cfg_attr(optimized, inline(always))]
fn term<S: CommutativeSemiring, const N: usize>(
    semiring: S,
    tables: [&[S::Value]; N],
    from: &[u32],
    weigh: &impl Fn(&S::Value) -> S::Value,
) -> S::Value {
    let first = &tables[0][from[0] as usize];
    if N == 1 {
        weigh(first)
    } else {
        weigh(&semiring.mul(first, &tables[N - 1][from[N - 1] as usize]))
    }
}

impl<S: CommutativeSemiring> Sink for Forward<S> {
    fn take(&mut self, op: Op, lists: MoveLists) -> Result<()> {
        match op {
            Op::Open => self.constants(false).and_then(|()| self.close(0)),
            Op::Step(choice) => self.apply::<1>(choice.weight, lists),
            Op::Join(choice) => self.apply::<2>(choice.weight, lists),
            Op::Convolve(convolution) => self.convolve(convolution, lists),
            Op::Constants => self.constants(true),
            Op::Gates => self.gates(lists[0]),
            Op::Close(sources) => self.close(sources),
        }
    }
}
