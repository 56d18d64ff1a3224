//! Counts independent sets by branching, for graphs that are too wide to sweep.
//!
//! A set either lacks a vertex of highest degree, or has it and lacks its neighbors. The components
//! of what remains are counted separately, and remembered. A dense subgraph has few independent
//! sets and rarely splits, so those are simply listed. Sets of vertices are bit sets throughout.

mod gates;

use std::collections::HashMap;

use gates::Writer;
use num_bigint::BigInt;

use super::Searcher;
use super::walk::positions;
use crate::circuit::moves::Sink;
use crate::collections::random::Random;
use crate::error::{Error, Result};
use crate::model::SimpleGraph;
use crate::route::Route;
use crate::runtime::{Buffer, Job, Reservation, SharedSettings};

/// The most vertices. The search recurses once for each.
const MOST_VERTICES: usize = 2048;
/// A subgraph with at least this fraction of all possible edges is listed.
const DENSE: f64 = 0.3;
/// So is one with at most this many vertices.
const FEW_VERTICES: usize = 8;
/// The steps of a nanosecond that one subgraph takes, apart from those for its vertices.
const SUBGRAPH_STEPS: u64 = 400;
const POLL_STEPS: u64 = 1 << 22;

/// The counts for 0, 1, 2, … vertices, or just their total.
type Counts = Vec<BigInt>;

pub struct IndependentSets<'a> {
    settings: &'a SharedSettings,
    by_size: bool,
    vertices: usize,
    words: usize,
    /// The bit set of each vertex's neighbors.
    neighbors: Buffer<u64>,
}

impl<'a> IndependentSets<'a> {
    /// `None` if the graph is too large.
    pub fn new(
        settings: &'a SharedSettings,
        graph: &SimpleGraph,
        by_size: bool,
    ) -> Result<Option<Self>> {
        let vertices = graph.len();
        if vertices > MOST_VERTICES {
            return Ok(None);
        }
        let words = vertices.div_ceil(64);
        let mut neighbors = settings.budget().zeroed(vertices * words)?;
        for v in 0..vertices {
            for u in graph.neighbors_of(v) {
                neighbors[v * words + u / 64] |= 1 << (u % 64);
            }
        }
        Ok(Some(Self { settings, by_size, vertices, words, neighbors }))
    }

    #[cfg_attr(optimized, inline(always))]
    fn around(&self, v: usize) -> &[u64] {
        &self.neighbors[v * self.words..][..self.words]
    }

    fn all(&self) -> Vec<u64> {
        (0..self.words)
            .map(|word| u64::MAX >> (64 * word + 64).saturating_sub(self.vertices))
            .collect()
    }

    fn without(set: &[u64], v: usize) -> Vec<u64> {
        let mut rest = set.to_vec();
        rest[v / 64] &= !(1 << (v % 64));
        rest
    }

    /// What can join `v` in an independent subset of `set`.
    fn beside(&self, set: &[u64], v: usize) -> Vec<u64> {
        Self::without(set, v).iter().zip(self.around(v)).map(|(a, b)| a & !b).collect()
    }

    /// The vertices of `set` that paths within it join to the first.
    fn component(&self, set: &[u64]) -> Vec<u64> {
        let mut pending = Vec::from_iter(members(set).take(1));
        let mut rest = Self::without(set, pending[0]);
        while let Some(v) = pending.pop() {
            for (word, (rest, around)) in rest.iter_mut().zip(self.around(v)).enumerate() {
                pending.extend(positions(*rest & around).map(|bit| 64 * word + bit));
                *rest &= !around;
            }
        }
        set.iter().zip(rest).map(|(a, b)| a ^ b).collect()
    }

    /// Removes the first component from `set`, and returns it.
    fn take_component(&self, set: &mut [u64]) -> Vec<u64> {
        let component = self.component(set);
        for (word, taken) in set.iter_mut().zip(&component) {
            *word ^= taken;
        }
        component
    }

    /// The vertex to branch on, or `None` if the independent subsets of `set` should be listed.
    fn pivot(&self, set: &[u64]) -> Option<usize> {
        let n = size(set);
        let degree = |v: usize| {
            set.iter().zip(self.around(v)).map(|(a, b)| (a & b).count_ones()).sum::<u32>()
        };
        let degrees = Vec::from_iter(members(set).map(|v| (degree(v), v)));
        let ends: u32 = degrees.iter().map(|pair| pair.0).sum();
        let &(highest, v) = degrees.iter().max()?;
        // One large independent set within a dense graph would still take too long to list.
        let lowest = degrees.iter().min()?.0;
        let is_dense = f64::from(ends) >= DENSE * (n * n) as f64
            && (n <= 4 * FEW_VERTICES || 8 * lowest >= highest);
        (n > FEW_VERTICES && !(is_dense && self.greedy_size(set) <= 2 * FEW_VERTICES)).then_some(v)
    }

    /// The size of a maximal independent subset of `set`, from the vertices of lowest degree.
    fn greedy_size(&self, set: &[u64]) -> usize {
        let mut rest = set.to_vec();
        let mut count = 0;
        while let Some(v) = members(&rest).max_by_key(|&v| {
            rest.iter().zip(self.around(v)).map(|(a, b)| (a & !b).count_ones()).sum::<u32>()
        }) {
            rest = self.beside(&rest, v);
            count += 1;
        }
        count
    }

    fn subgraph_steps(&self, set: &[u64]) -> u64 {
        SUBGRAPH_STEPS + (8 * size(set) * self.words) as u64
    }

    /// Estimates the steps from one random path through the search, which ignores the cache.
    fn probe(&self, random: &mut Random) -> f64 {
        let mut set = self.all();
        let mut nodes = 1.0;
        let mut steps = 0.0;
        let mut is_listing = false;
        while let n @ 1.. = size(&set) {
            if is_listing {
                let v = members(&set).nth(random.below(n)).unwrap_or_default();
                nodes *= n as f64;
                steps += nodes * (2 + self.words) as f64;
                set = members(&set)
                    .take_while(|&u| u < v)
                    .fold(self.beside(&set, v), |set, u| Self::without(&set, u));
                continue;
            }
            steps += nodes * self.subgraph_steps(&set) as f64;
            let first = self.component(&set);
            if 2 * size(&first) < n {
                set = set.iter().zip(first).map(|(a, b)| a ^ b).collect();
            } else if let Some(v) = self.pivot(&first) {
                // The larger branch is taken more often, and weighted less.
                let beside = self.beside(&first, v);
                let odds = 2 + (n - size(&beside)) / 4;
                let takes = random.below(odds) == 0;
                nodes *= odds as f64 / if takes { 1.0 } else { odds as f64 - 1.0 };
                set = if takes { beside } else { Self::without(&first, v) };
            } else {
                set = first;
                is_listing = true;
            }
        }
        steps
    }

    fn mean_seconds(&self, probes: usize) -> f64 {
        let mut random = Random::default();
        (0..probes).map(|_| self.probe(&mut random)).sum::<f64>() / probes as f64 * 1e-9
    }
}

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

fn members(set: &[u64]) -> impl Iterator<Item = usize> {
    set.iter().enumerate().flat_map(|(word, &bits)| positions(bits).map(move |bit| 64 * word + bit))
}

#[cfg_attr(optimized, inline(always))]
fn size(set: &[u64]) -> usize {
    set.iter().map(|word| word.count_ones() as usize).sum()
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

/// Counts the steps of a search, reports them, and gives up after `most_seconds`.
struct Clock<'a> {
    job: &'a Job,
    most_seconds: f64,
    steps: u64,
    polled: u64,
}

impl<'a> Clock<'a> {
    fn new(job: &'a Job, most_seconds: f64) -> Self {
        Self { job, most_seconds, steps: 0, polled: 0 }
    }

    #[cfg_attr(optimized, inline(always))]
    fn spend(&mut self, steps: u64) -> Result<()> {
        self.steps += steps;
        if self.steps - self.polled < POLL_STEPS.min(self.polled / 4) {
            return Ok(());
        }
        let seconds = self.steps as f64 * 1e-9;
        if seconds > self.most_seconds {
            return Err(Error::TooSlow { route: Route::Search, seconds, width: None });
        }
        self.job.advance((self.steps - std::mem::replace(&mut self.polled, self.steps)) as f64)
    }
}
