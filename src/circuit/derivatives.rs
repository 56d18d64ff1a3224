//! The share of each weight in the value of a circuit, for all weights in one backward pass.
//!
//! The *adjoint* of a state is the derivative of the circuit by the state's value. A move times the
//! adjoint of its target is the sum of the terms that use that move.

use super::backward::{Stage, backward, each_move};
use super::forward::{Forward, product};
use super::moves::{Convolution, FIRST_ITEM, Gate, MoveLists, ONE, Op};
use super::player::Circuit;
use super::semiring::{CommutativeSemiring, Operand, Product};
use crate::error::Result;
use crate::runtime::{Buffer, Job};

/// The value of a circuit, and for each item the sum of the terms that have it.
pub struct Sums<V> {
    pub total: V,
    /// Empty if it was not asked for.
    pub by_item: Buffer<V>,
}

/// No term of `circuit` may have an item twice.
pub fn sums_by_item<S: CommutativeSemiring>(
    job: &Job,
    circuit: &dyn Circuit,
    forward: &mut Forward<S>,
) -> Result<Sums<S::Value>> {
    let budget = &forward.budget;
    let mut adjoints = Adjoints {
        stack: vec![budget.filled(1, forward.weights[ONE as usize].clone())?],
        by_weight: LongSums {
            recent: budget.filled(forward.weights.len(), forward.semiring.zero())?,
            terms: budget.zeroed(forward.weights.len())?,
            earlier: Vec::new(),
        },
    };
    let total = backward(job, circuit, forward, &mut |stage| adjoints.undo(stage))?;
    let LongSums { recent: mut by_item, earlier, .. } = adjoints.by_weight;
    for (weight, sum) in earlier {
        forward.semiring.add_to(&mut by_item[weight], sum);
    }
    by_item.drain(..FIRST_ITEM as usize);
    Ok(Sums { total, by_item })
}

/// Sums in two levels, so that millions of terms do not take millions of roundings in a row.
struct LongSums<V> {
    recent: Buffer<V>,
    /// The number of terms in each recent sum.
    terms: Buffer<u16>,
    /// The sums of 2^16 terms, each with its position.
    earlier: Vec<(usize, V)>,
}

impl<V> LongSums<V> {
    #[cfg_attr(optimized, inline(always))]
    fn add(&mut self, semiring: impl CommutativeSemiring<Value = V>, position: usize, term: V) {
        semiring.add_to(&mut self.recent[position], term);
        self.terms[position] = self.terms[position].wrapping_add(1);
        if self.terms[position] == 0 {
            self.earlier
                .push((position, std::mem::replace(&mut self.recent[position], semiring.zero())));
        }
    }
}

struct Adjoints<V> {
    /// The adjoints of each table on the stack.
    stack: Vec<Buffer<V>>,
    by_weight: LongSums<V>,
}

impl<V: Clone> Adjoints<V> {
    fn undo<S: CommutativeSemiring<Value = V>>(&mut self, stage: &Stage<S>) -> Result<()> {
        let Forward { semiring, budget, .. } = stage.forward;
        let mut target = self.stack.pop().unwrap_or_default();
        for depth in (0..stage.sources).rev() {
            self.stack.push(budget.filled(stage.source(depth).len(), semiring.zero())?);
        }
        stage.each_op(&mut |op, lists, start| {
            match op {
                Op::Step(choice) => self.step(stage, choice.weight, lists, start, &target),
                Op::Join(_) => self.join(stage, lists, start, &target),
                Op::Gates => self.gates(stage, lists[0], start, &mut target),
                Op::Convolve(how) => self.convolve(stage, how, lists, &target[start..])?,
                Op::Open | Op::Constants | Op::Close(_) => {}
            }
            Ok(())
        })
    }

    fn step<S: CommutativeSemiring<Value = V>>(
        &mut self,
        stage: &Stage<S>,
        weight: u32,
        lists: MoveLists,
        start: usize,
        target: &[V],
    ) {
        let semiring = stage.forward.semiring;
        let factor = &stage.forward.weights[weight as usize];
        let values = stage.source(0);
        let [.., adjoints] = &mut self.stack[..] else { return };
        let adjoints = &mut adjoints[..];
        let mut sum = semiring.zero();
        semiring.enter(
            #[cfg_attr(optimized, inline(always))]
            || {
                each_move(
                    lists,
                    start,
                    #[cfg_attr(optimized, inline(always))]
                    |[from], to| {
                        if weight == ONE {
                            semiring.add_to(&mut adjoints[from], target[to].clone());
                        } else {
                            let flow = semiring.mul(&target[to], factor);
                            semiring.add_to(&mut sum, semiring.mul(&flow, &values[from]));
                            semiring.add_to(&mut adjoints[from], flow);
                        }
                    },
                );
                self.by_weight.add(semiring, weight as usize, sum);
            },
        );
    }

    /// In a circuit for solutions, a join has the weight 1.
    fn join<S: CommutativeSemiring<Value = V>>(
        &mut self,
        stage: &Stage<S>,
        lists: MoveLists,
        start: usize,
        target: &[V],
    ) {
        let semiring = stage.forward.semiring;
        let [lower, upper] = [stage.source(1), stage.source(0)];
        let [.., of_lower, of_upper] = &mut self.stack[..] else { return };
        semiring.enter(
            #[cfg_attr(optimized, inline(always))]
            || {
                each_move(
                    lists,
                    start,
                    #[cfg_attr(optimized, inline(always))]
                    |[a, b], to| {
                        semiring.add_to(&mut of_lower[a], semiring.mul(&target[to], &upper[b]));
                        semiring.add_to(&mut of_upper[b], semiring.mul(&target[to], &lower[a]));
                    },
                );
            },
        );
    }

    fn gates<S: CommutativeSemiring<Value = V>>(
        &mut self,
        stage: &Stage<S>,
        list: &[u32],
        start: usize,
        adjoints: &mut [V],
    ) {
        let semiring = stage.forward.semiring;
        let values = stage.target;
        semiring.enter(
            #[cfg_attr(optimized, inline(always))]
            || {
                for (i, Gate { weight, factors: [a, b], addend }) in
                    Gate::all(list).enumerate().rev()
                {
                    let adjoint = adjoints[start + i].clone();
                    let flow = semiring.mul(&adjoint, &stage.forward.weights[weight as usize]);
                    // Most gates have constants as operands, whose adjoints are never read.
                    let times = |flow: &V, node: u32| {
                        if node == Gate::ONE {
                            flow.clone()
                        } else {
                            semiring.mul(flow, &values[node as usize])
                        }
                    };
                    let to_a = times(&flow, b);
                    if weight >= FIRST_ITEM {
                        self.by_weight.add(semiring, weight as usize, times(&to_a, a));
                    }
                    if b > Gate::ONE {
                        semiring.add_to(&mut adjoints[b as usize], times(&flow, a));
                    }
                    if a > Gate::ONE {
                        semiring.add_to(&mut adjoints[a as usize], to_a);
                    }
                    if addend > Gate::ONE {
                        semiring.add_to(&mut adjoints[addend as usize], adjoint);
                    }
                }
            },
        );
    }

    /// The adjoint of f at A is Σ g(B)·adjoint(A ∪ B) over the B disjoint from A. With complements
    /// in place of A and of A ∪ B, that is a subset convolution too.
    fn convolve<S: CommutativeSemiring<Value = V>>(
        &mut self,
        stage: &Stage<S>,
        convolution: Convolution,
        lists: MoveLists,
        target: &[V],
    ) -> Result<()> {
        let Forward { semiring, budget, settings, stack, .. } = stage.forward;
        let Product { operation, elements, operands, sets } = product(stack, convolution, lists);
        let all = (1u32 << elements) - 1;
        let complements = |sets: &[u32]| budget.collect(sets.iter().map(|set| all ^ set));
        let outside = complements(sets)?;
        let lower = self.stack.len() - 2;
        for (side, start) in [(0, convolution.start as usize), (1, 0)] {
            let Operand { sets, values } = operands[1 - side];
            let wanted = complements(operands[side].sets)?;
            let pair = [Operand { sets: &outside, values: target }, Operand { sets, values }];
            let mut flows = budget.filled(wanted.len(), semiring.zero())?;
            let product = Product { operation, elements, operands: pair, sets: &wanted };
            semiring.convolve(settings, &product, &mut flows)?;
            for (adjoint, flow) in self.stack[lower + side][start..].iter_mut().zip(flows.drain(..))
            {
                semiring.add_to(adjoint, flow);
            }
        }
        Ok(())
    }
}
