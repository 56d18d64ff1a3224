//! Counts independent sets by branching, for graphs that are too wide to sweep.
//!
//! A set either lacks a vertex of highest degree, or has it and lacks its neighbors. The components
//! of what remains are counted separately, and remembered. A dense subgraph has few independent
//! sets and rarely splits, so those are simply listed. Sets of vertices are bit sets throughout.

mod clock;
mod gates;
mod subgraphs;

use std::collections::HashMap;

use clock::Clock;
use gates::Writer;
use num_bigint::BigInt;
pub use subgraphs::IndependentSets;
use subgraphs::size;

use super::Searcher;
use crate::circuit::moves::Sink;
use crate::error::Result;
use crate::runtime::{Buffer, Job, Reservation};

/// The counts for 0, 1, 2, … vertices, or just their total.
type Counts = Vec<BigInt>;

impl Searcher for IndependentSets<'_> {
    fn estimate(&self, _: f64) -> Result<f64> {
        Ok(self.mean_seconds(2))
    }

    fn refine(&self, rough: f64) -> Result<f64> {
        let each = 1e-8 * (self.vertices * self.vertices * self.words) as f64;
        Ok(if rough < 0.01 {
            rough
        } else {
            self.mean_seconds(((rough / 64.0).min(0.1) / each) as usize + 2)
        })
    }

    fn count(&self, estimate: f64, most_seconds: f64) -> Result<(Buffer<BigInt>, u64)> {
        let job = Job::new(self.settings, estimate * 1e9, 0)?;
        let counts_bytes =
            if self.by_size { self.vertices * (32 + self.vertices / 16) } else { 256 };
        let _frames =
            job.budget.reserve((self.vertices * (64 * self.words + counts_bytes)) as u128)?;
        let mut run = Run {
            sets: self,
            clock: Clock::new(&job, most_seconds),
            cache: HashMap::new(),
            cached: Reservation::default(),
            nodes: 0,
        };
        let counts = run.count(self.all())?;
        Ok((job.budget.collect(counts.into_iter())?, run.nodes))
    }

    fn write(
        &self,
        estimate: f64,
        most_seconds: f64,
        cache_bytes: u64,
        sink: &mut dyn Sink,
    ) -> Result<u64> {
        let job = Job::new(self.settings, estimate * 1e9, 0)?;
        let _frames = job.budget.reserve((self.vertices * 64 * self.words) as u128)?;
        Writer::write(self, Clock::new(&job, most_seconds), cache_bytes, sink)
    }
}

/// One count in progress.
struct Run<'a> {
    sets: &'a IndependentSets<'a>,
    clock: Clock<'a>,
    /// The counts of the connected subgraphs seen so far. It starts over when memory is short.
    cache: HashMap<Vec<u64>, Counts>,
    cached: Reservation,
    nodes: u64,
}

impl Run<'_> {
    fn count(&mut self, mut set: Vec<u64>) -> Result<Counts> {
        let mut product = vec![BigInt::from(1)];
        while size(&set) > 0 {
            let component = self.sets.take_component(&mut set);
            let factor = self.count_connected(component)?;
            let mut next = vec![BigInt::ZERO; product.len() + factor.len() - 1];
            for (i, a) in product.iter().enumerate() {
                for (sum, b) in next[i..].iter_mut().zip(&factor) {
                    *sum += a * b;
                }
            }
            product = next;
        }
        Ok(product)
    }

    fn count_connected(&mut self, set: Vec<u64>) -> Result<Counts> {
        self.clock.spend(self.sets.subgraph_steps(&set))?;
        if let Some(counts) = self.cache.get(&set) {
            return Ok(counts.clone());
        }
        self.nodes += 1;
        let Some(v) = self.sets.pivot(&set) else { return self.list(&set) };
        let mut counts = self.count(IndependentSets::without(&set, v))?;
        let with = self.count(self.sets.beside(&set, v))?;
        let shift = usize::from(self.sets.by_size);
        counts.resize(counts.len().max(with.len() + shift), BigInt::ZERO);
        for (sum, count) in counts[shift..].iter_mut().zip(with) {
            *sum += count;
        }
        // The table has up to three slots for each entry while it grows.
        let digits: u64 = counts.iter().map(|count| 64 + count.bits() / 8).sum();
        match self.clock.job.budget.reserve(200 + 8 * set.len() as u128 + u128::from(digits)) {
            Ok(room)
                if self.clock.job.budget.left(0) > 1 << 20 && self.cache.try_reserve(1).is_ok() =>
            {
                self.cached.join(room);
                self.cache.insert(set, counts.clone());
            }
            _ => (self.cache, self.cached) = Default::default(),
        }
        Ok(counts)
    }

    /// Visits each independent subset of `set`, but counts the last vertex of each in one step.
    fn list(&mut self, set: &[u64]) -> Result<Counts> {
        let sets = self.sets;
        let words = sets.words;
        let n = size(set);
        // Level d holds the untried vertices that can join the d chosen ones.
        let mut levels = vec![0; (n + 2) * words];
        levels[..words].copy_from_slice(set);
        let mut counts = vec![0u64; n + 3];
        counts[0] = 1;
        counts[1] = n as u64;
        let job = self.clock.job;
        job.simd.vectorize(
            #[cfg_attr(optimized, inline(always))]
            || {
                let mut depth = 0;
                loop {
                    let (here, below) = levels[depth * words..].split_at_mut(words);
                    let Some(word) = here.iter().position(|&bits| bits != 0) else {
                        let Some(above) = depth.checked_sub(1) else { return Result::<()>::Ok(()) };
                        depth = above;
                        continue;
                    };
                    let v = 64 * word + here[word].trailing_zeros() as usize;
                    here[word] &= here[word] - 1;
                    let mut joining = 0;
                    for ((below, here), around) in below.iter_mut().zip(&*here).zip(sets.around(v))
                    {
                        *below = here & !around;
                        joining += below.count_ones();
                    }
                    counts[depth + 2] += u64::from(joining);
                    depth += usize::from(joining > 1);
                    self.clock.spend(4 + words as u64)?;
                }
            },
        )?;
        let counts = counts.into_iter().take_while(|&count| count > 0);
        Ok(if sets.by_size {
            counts.map(BigInt::from).collect()
        } else {
            vec![counts.sum::<u64>().into()]
        })
    }
}
