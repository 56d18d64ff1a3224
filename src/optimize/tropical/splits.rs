//! The least total of a hierarchy on each set, by [relaxed](crate::series::relaxed) convolution.
//!
//! Only allowed sets are ever computed. A convolution among many of them runs on the SIMD kernel.
//! Among few, each target tries its subsets or the allowed sets of one factor, whichever are fewer.
//! A forbidden set always holds infinity, and no value is larger.

use std::ops::Range;

use super::allowed::{Allowed, RUN};
use super::kernel::{self, Times, subsets};
use crate::arith::ranks::rank;
use crate::arith::simd::tropical::TropicalLane;
use crate::error::Result;
use crate::runtime::memory::Buffer;
use crate::runtime::{Job, array_bytes};
use crate::series::relaxed::{self, Recurrence};

// What the kernel costs besides its steps, in steps of a plain loop (`cargo bench -- recurrences`).
const KERNEL_SETUP: f64 = 8000.0;
const KERNEL_COPYING: f64 = 16.0;

/// A recurrence that minimizes.
#[derive(Clone, Copy)]
pub struct Splits<'a, L> {
    pub job: &'a Job,
    pub times: Times,
    pub allowed: &'a Allowed,
    /// One for each allowed set. No total may reach infinity.
    pub weights: &'a [L],
}

impl<L: TropicalLane> Splits<'_, L> {
    /// The totals of all sets of `n` elements. `one` is the identity of the product.
    pub fn totals(mut self, n: usize, one: L) -> Result<Buffer<L>> {
        let product = kernel::least_bytes(self.job, n.saturating_sub(2), size_of::<L>());
        self.job.budget.check(array_bytes(1.0, n, size_of::<L>()) + product)?;
        let mut h = self.job.budget.filled(1 << n, L::INFINITY)?;
        for single in (0..n).map(|element| 1 << element) {
            if !self.are_forbidden(single..single + 1) {
                h[single] = one;
            }
        }
        relaxed::solve_splits(&mut self, &mut h)?;
        Ok(h)
    }

    /// Whether the kernel is faster than trying up to `most` terms for each of `targets`, in a
    /// convolution of `len` sets.
    fn prefers_kernel(&self, len: usize, targets: &[u32], most: usize) -> bool {
        let terms = |&set: &u32| most.min(1 << rank(set as usize & (len - 1)));
        let lanes = self.job.simd.vector_bytes() / size_of::<L>();
        let steps = kernel::work(rank(len - 1)) / lanes as f64;
        let cost = KERNEL_SETUP + KERNEL_COPYING * len as f64 + steps;
        (targets.len() * most) as f64 > cost
            && targets.iter().map(terms).sum::<usize>() as f64 > cost
    }

    /// The least of `old` and of f(T)·g(`set` \ T) over the T in `parts`.
    #[cfg_attr(optimized, inline(always))]
    fn least(
        &self,
        old: L,
        [f, g]: [&[L]; 2],
        set: usize,
        parts: impl Iterator<Item = usize>,
    ) -> L {
        let lower = |least: L, term: L| if term < least { term } else { least };
        // The product is chosen outside the loop.
        match self.times {
            Times::Plus => parts.map(|t| Times::Plus.of(f[t], g[set ^ t])).fold(old, lower),
            Times::Max => parts.map(|t| Times::Max.of(f[t], g[set ^ t])).fold(old, lower),
        }
    }
}

impl<L: TropicalLane> Recurrence for Splits<'_, L> {
    type Value = L;
    const BLOCK: usize = RUN;

    fn are_forbidden(&self, sets: Range<usize>) -> bool {
        self.allowed.positions(sets).is_empty()
    }

    fn add_product(&mut self, f: &[L], start: usize, known: &[L], sums: &mut [L]) -> Result<()> {
        let len = sums.len();
        let n = rank(len - 1);
        let within = |start: usize| self.allowed.within(start..start + len);
        let local = |&set: &u32| set as usize & (len - 1);
        let targets = within(start + len);
        let (listed, factors) = if within(len).len() < within(start).len() {
            (within(len), [f, known])
        } else {
            (within(start), [known, f])
        };
        if self.prefers_kernel(len, targets, listed.len()) {
            let terms = kernel::convolve(&self.job.for_elements(n), self.times, factors, &mut [])?;
            for set in targets.iter().map(local) {
                sums[set] = if terms[set] < sums[set] { terms[set] } else { sums[set] };
            }
            return Ok(());
        }
        for targets in targets.chunks(RUN * RUN) {
            for set in targets.iter().map(local) {
                sums[set] = if listed.len() < 1 << rank(set) {
                    let parts = listed.iter().map(local).filter(|part| part & !set == 0);
                    self.least(sums[set], factors, set, parts)
                } else {
                    self.least(sums[set], factors, set, subsets(set))
                };
            }
            self.job.advance(0.0)?;
        }
        self.job.advance(kernel::work(n))
    }

    fn finish_block(&mut self, f: &[L], start: usize, block: &mut [L]) {
        for position in self.allowed.positions(start..start + block.len()) {
            let set = self.allowed.sets[position] as usize - start;
            let sum = self.least(block[set], [f, block], set, subsets(set).skip(1));
            if sum < L::INFINITY {
                block[set] = self.times.of(sum, self.weights[position]);
            }
        }
    }
}

/// The part without the top element in a best split of `set`, whose total must be finite. Of
/// several, it is the one with the least bit mask.
pub fn best_split<L: TropicalLane>(times: Times, allowed: &Allowed, h: &[L], set: usize) -> usize {
    let top = 1 << set.ilog2();
    let rest = set ^ top;
    let keep_better = |best: (L, usize), part: usize| {
        let total = times.of(h[part], h[set ^ part]);
        if total < best.0 { (total, part) } else { best }
    };
    let listed = allowed.within(0..top);
    let best = if listed.len() < 1 << rank(rest) {
        let parts = listed.iter().map(|&part| part as usize).filter(|part| part & !rest == 0);
        parts.fold((L::INFINITY, 0), keep_better)
    } else {
        subsets(rest).fold((L::INFINITY, 0), keep_better)
    };
    best.1
}
