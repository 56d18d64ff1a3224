//! The recurrence of Dreyfus and Wagner, by the number of terminals. Merging subtrees at their
//! common top is a subset convolution at each vertex, here on sparse lists.
//!
//! Every tree has a vertex at which it splits into at most three subtrees, each with at most half
//! of the terminals. So no larger subtree is ever built.

use super::clock::Clock;
use super::extend::{Admits, Extender};
use super::network::{EdgeWeight, Network};
use super::subtrees::{Construction, Seed, Subtree, Subtrees};
use crate::collections::index::Index;
use crate::error::Result;
use crate::runtime::{Buffer, Job};

/// The steps between two chances to cancel: about a millisecond.
const POLL_STEPS: u64 = 1 << 20;

pub struct DreyfusWagner<'a, 'c, W, A> {
    job: &'a Job,
    clock: &'a Clock<'c>,
    network: &'a Network<W>,
    admits: A,
    pub subtrees: Subtrees<W>,
}

impl<'a, 'c, W: EdgeWeight, A: Admits<W>> DreyfusWagner<'a, 'c, W, A> {
    pub fn new(job: &'a Job, clock: &'a Clock<'c>, network: &'a Network<W>, admits: A) -> Self {
        Self { job, clock, network, admits, subtrees: Subtrees::default() }
    }

    /// The subtrees of an optimal tree, if the bounds admit them. Otherwise those of some heavier
    /// tree, or `None`.
    pub fn run(&mut self) -> Result<Option<Vec<u32>>> {
        let job = self.job;
        let k = self.network.terminals;
        let mut extender = Extender::new(job, self.network)?;
        let alone = |top: u32| Seed {
            set: 1 << top,
            weight: W::ZERO,
            top,
            construction: Construction::Terminal,
        };
        for size in 1..=k / 2 {
            let mut seeds = if size == 1 {
                job.budget.collect((0..k as u32).map(alone))?
            } else {
                self.seeds(size)?
            };
            seeds.sort_unstable_by_key(|seed| (seed.set, seed.top));
            for of_one_set in seeds.chunk_by(|a, b| a.set == b.set) {
                let steps = extender.extend(of_one_set, &mut self.subtrees, &mut self.admits)?;
                self.clock.tick(steps)?;
                job.advance(0.0)?;
            }
            self.subtrees.close_level(&job.budget, self.network.len())?;
            job.advance(1.0 / (k / 2) as f64)?;
        }
        self.lightest_whole()
    }

    /// The lightest merged subtree for each top and each set of `size` terminals, if the bound
    /// admits it.
    fn seeds(&mut self, size: usize) -> Result<Buffer<Seed<W>>> {
        let budget = &self.job.budget;
        let mut seeds = Buffer::default();
        let mut sets = Index::new();
        let mut lightest = Buffer::default();
        for top in 0..self.network.len() as u32 {
            for smaller in 1..=size / 2 {
                self.each_pair(top, [smaller, size - smaller], |a, b| {
                    let merged = (a.weight + b.weight, Construction::Merged(a.number, b.number));
                    sets.make_room(budget, 1)?;
                    match sets.insert(a.set | b.set).map(|old| old as usize) {
                        None => budget.push(&mut lightest, merged)?,
                        Some(old) if merged.0 < lightest[old].0 => lightest[old] = merged,
                        Some(_) => {}
                    }
                    Ok(())
                })?;
            }
            let found = sets.take(Buffer::default());
            for (&set, (weight, construction)) in found.iter().zip(lightest.drain(..)) {
                if (self.admits)(set, top, weight) {
                    budget.push(&mut seeds, Seed { set, weight, top, construction })?;
                }
            }
        }
        Ok(seeds)
    }

    /// The lightest tree that consists of two or three subtrees with the same top, and spans all
    /// terminals.
    fn lightest_whole(&mut self) -> Result<Option<Vec<u32>>> {
        let k = self.network.terminals;
        let mut lightest = None::<(W, Vec<u32>)>;
        let all = u128::MAX >> (128 - k);
        let mut sets = Index::new();
        for top in 0..self.network.len() as u32 {
            for largest in k.div_ceil(3)..=k / 2 {
                let completions = self.subtrees.at(top, largest);
                if completions.is_empty() {
                    continue;
                }
                sets.take(Buffer::default());
                sets.make_room(&self.job.budget, completions.len())?;
                for subtree in completions {
                    _ = sets.insert(subtree.set);
                }
                let mut complete = |parts: &[&Subtree<W>]| {
                    if let Some(last) =
                        sets.find(parts.iter().fold(all, |rest, part| rest ^ part.set))
                    {
                        let parts = parts.iter().copied().chain([&completions[last as usize]]);
                        let weight = parts.clone().map(|part| part.weight).sum();
                        if lightest.as_ref().is_none_or(|(least, _)| weight < *least) {
                            lightest = Some((weight, parts.map(|part| part.number).collect()));
                        }
                    }
                    Ok(())
                };
                if 2 * largest == k {
                    for half in completions {
                        complete(&[half])?;
                    }
                }
                for smallest in (k - 2 * largest).max(1)..=(k - largest) / 2 {
                    self.each_pair(top, [smallest, k - largest - smallest], |a, b| {
                        complete(&[a, b])
                    })?;
                }
            }
        }
        Ok(lightest.map(|(_, parts)| parts))
    }

    /// Visits the pairs of disjoint subtrees of these `sizes` at `top`.
    #[cfg_attr(optimized, inline(always))]
    fn each_pair(
        &self,
        top: u32,
        sizes: [usize; 2],
        mut visit: impl FnMut(&Subtree<W>, &Subtree<W>) -> Result<()>,
    ) -> Result<()> {
        let [firsts, seconds] = sizes.map(|size| self.subtrees.at(top, size));
        let mut steps = 0;
        for (i, a) in firsts.iter().enumerate() {
            let seconds = if sizes[0] == sizes[1] { &seconds[..i] } else { seconds };
            for b in seconds.iter().filter(|b| a.set & b.set == 0) {
                steps += 16;
                visit(a, b)?;
            }
            steps += seconds.len() as u64;
            if steps > POLL_STEPS {
                self.clock.tick(std::mem::take(&mut steps))?;
                self.job.advance(0.0)?;
            }
        }
        self.clock.tick(steps)
    }
}
