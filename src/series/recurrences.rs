//! Sums over hierarchies and over ordered partitions in a ring, by [relaxed](super::relaxed)
//! convolution. Neither reads f(∅) or the weight of the empty set, and neither subtracts.

use super::algebra::{Algebra, Value};
use super::relaxed::{self, Recurrence};
use crate::arith::ranks::subsets;
use crate::arith::rings::ring::{Commutative, Ring};
use crate::error::Result;
use crate::operation::Operation;
use crate::runtime::memory::Buffer;
use crate::runtime::work;

/// Smaller convolutions may run one term at a time, and then report no progress.
const LEAST_REPORTED: usize = 7;

/// Runs `operation`, which must be a recurrence, on `len` sets. `f` is unused by hierarchies.
/// `value` gets each nonempty set and its sum, in increasing order, and returns the set's value.
pub fn evaluate<A: Algebra>(
    algebra: &mut A,
    operation: Operation,
    f: &[Value<A>],
    len: usize,
    value: impl FnMut(usize, Value<A>) -> Value<A>,
) -> Result<Buffer<Value<A>>> {
    let one = algebra.ring().one();
    let mut h = algebra.blank(len)?;
    let terms = algebra.blank(1 << elements(operation, len.ilog2() as usize))?;
    let mut recurrence = InRing { algebra, terms, value };
    if operation == Operation::Hierarchies {
        for element in 0..len.ilog2() {
            h[1 << element] = one.clone();
        }
        relaxed::solve_splits(&mut recurrence, &mut h)?;
    } else {
        h[0] = one;
        relaxed::solve(&mut recurrence, f, 0, &mut h)?;
    }
    Ok(h)
}

/// The number of elements in the largest convolution of a recurrence on `n` elements.
pub fn elements(operation: Operation, n: usize) -> usize {
    n.saturating_sub(if operation == Operation::Hierarchies { 2 } else { 1 })
}

/// The [`work`] of a recurrence on `n` elements.
pub fn total_work(operation: Operation, n: usize) -> f64 {
    // Hierarchies have no convolution into the sets that begin a new top element.
    let spared = f64::from(operation == Operation::Hierarchies);
    let of_size = |size: usize| (((n - 1 - size) as f64).exp2() - spared) * work(size);
    (LEAST_REPORTED..n).map(of_size).sum::<f64>() + (n as f64).exp2()
}

struct InRing<'a, A: Algebra, F> {
    algebra: &'a mut A,
    /// Room for the largest convolution.
    terms: Buffer<Value<A>>,
    value: F,
}

impl<A: Algebra, F: FnMut(usize, Value<A>) -> Value<A>> Recurrence for InRing<'_, A, F> {
    type Value = Value<A>;
    const BLOCK: usize = 32;

    fn add_product(
        &mut self,
        f: &[Value<A>],
        _: usize,
        known: &[Value<A>],
        sums: &mut [Value<A>],
    ) -> Result<()> {
        let ring = self.algebra.ring();
        let terms = &mut self.terms[..sums.len()];
        self.algebra.convolve(known, f, terms)?;
        self.algebra.job().simd.vectorize_over::<Value<A>>(
            #[cfg_attr(optimized, inline(always))]
            || {
                for (sum, term) in sums.iter_mut().zip(terms) {
                    *sum = ring.add(sum.clone(), term.clone());
                }
            },
        );
        Ok(())
    }

    fn finish_block(&mut self, f: &[Value<A>], start: usize, block: &mut [Value<A>]) {
        let ring = self.algebra.ring();
        self.algebra.job().simd.vectorize_over::<Value<A>>(
            #[cfg_attr(optimized, inline(always))]
            || {
                // The empty set keeps its 1.
                for set in usize::from(start == 0)..block.len() {
                    let mut terms = ring.empty_sum();
                    for rest in subsets(set).skip(1) {
                        terms = ring.add_product(terms, &block[rest], &f[set ^ rest]);
                    }
                    let sum = ring.add(block[set].clone(), ring.reduce(terms));
                    block[set] = (self.value)(start + set, sum);
                }
            },
        );
    }
}
