//! Counts exact covers by backtracking, for inputs that are wide but tightly constrained.
//!
//! This is Knuth's Algorithm X: branch on the element with the fewest remaining sets. The running
//! time is estimated beforehand by random probes of the search tree.

mod independent;
mod listing;
mod prefixes;
mod tournament;
mod walk;

use std::borrow::Cow;
use std::sync::Mutex;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

pub use independent::IndependentSets;
pub use listing::ExactCovers;
use num_bigint::BigInt;
use prefixes::Prefixes;
use walk::Walk;

use super::selections::Selections;
use crate::circuit::moves::Sink;
use crate::collections::random::Random;
use crate::error::{Error, Result};
use crate::model::Family;
use crate::route::Route;
use crate::runtime::{Buffer, Held, Job, Reservation, SharedSettings, WORK_SECONDS, lock};

/// The time of one step of a walk.
const STEP_SECONDS: f64 = 1e-9;
/// A subtree becomes one task once it is at most this fraction of the whole tree, assuming that
/// siblings are equally large.
const TASK_SHARE: f64 = 1.0 / 4096.0;
/// The steps between two reports of progress.
const POLL_STEPS: u64 = 1 << 22;
/// The steps of one turn in the search for a witness.
const TURN_STEPS: u64 = 1 << 22;
/// A short search backtracks for this many times the steps of its descent.
const BACKTRACKING: u64 = 8;

/// A backtracking search for some counts, whose time can be estimated.
pub trait Searcher {
    /// A rough estimate of the seconds on one thread. It takes a small fraction of `rival_seconds`.
    fn estimate(&self, rival_seconds: f64) -> Result<f64>;

    /// A better estimate, which takes a small fraction of the `rough` one.
    fn refine(&self, rough: f64) -> Result<f64>;

    /// Returns the counts by size, or their total, and the number of nodes visited. Gives up with
    /// [`Error::TooSlow`] after `most_seconds`.
    fn count(&self, estimate: f64, most_seconds: f64) -> Result<(Buffer<BigInt>, u64)>;

    /// Writes the solutions as a circuit, on one thread, and returns the number of nodes visited.
    /// The circuit is the same every time for the same `cache_bytes`.
    fn write(
        &self,
        estimate: f64,
        most_seconds: f64,
        cache_bytes: u64,
        sink: &mut dyn Sink,
    ) -> Result<u64>;
}

/// The search for selections of disjoint sets.
pub struct Search<'a> {
    settings: &'a SharedSettings,
    selections: Held<Cow<'a, Selections>>,
    /// What each selection stands for, if a symmetry is factored out.
    factor: BigInt,
}

/// What the threads of a count share.
struct Totals {
    next_task: AtomicU64,
    nodes: AtomicU64,
    /// The sum for each number of sets.
    sums: Mutex<Buffer<BigInt>>,
}

impl<'a> Search<'a> {
    /// The sets must not be allowed to overlap.
    pub fn new(settings: &'a SharedSettings, selections: &'a Selections) -> Self {
        let selections = Reservation::default().holding(Cow::Borrowed(selections));
        Self { settings, selections, factor: 1.into() }
    }

    /// A search whose counts are multiplied by `factor`.
    pub fn owning(
        settings: &'a SharedSettings,
        selections: Held<Selections>,
        factor: BigInt,
    ) -> Self {
        Self { settings, selections: selections.map(Cow::Owned), factor }
    }

    /// Estimates the seconds from at most this many random `probes` (Knuth, 1975). The estimate is
    /// more often too low than too high.
    fn probe(&self, probes: usize, most_seconds: f64) -> Result<f64> {
        let job = Job::new(self.settings, 1.0, 0)?;
        let mut walk = Walk::new(&job.budget, &self.selections.family)?;
        let mut random = Random::default();
        let most = (most_seconds / STEP_SECONDS) as u64 + 1;
        let leaf = 100.0 * self.selections.weights.len().min(self.selections.most_sets()) as f64;
        let mut total = 0.0;
        let mut taken = 0;
        job.simd.vectorize(
            #[cfg_attr(optimized, inline(always))]
            || {
                while taken == 0 || taken < probes && walk.steps < most {
                    let mut nodes = 1.0f64;
                    descend(&mut walk, &mut random, 2 * most, |steps, options| {
                        total += nodes * steps as f64;
                        nodes = (nodes * f64::from(options)).min(1e120);
                    });
                    total += if walk.is_solved() { nodes * leaf } else { 0.0 };
                    taken += 1;
                    walk.restart();
                }
            },
        );
        Ok(total / taken as f64 * STEP_SECONDS)
    }

    /// The sets of one selection, if there is one.
    ///
    /// A search that takes a wrong turn near the root can stay there for ages. So it takes turns
    /// with short searches from random nodes, which have as many steps in all.
    pub fn witness(&self, most_seconds: f64) -> Result<Option<Vec<usize>>> {
        let job = Job::new(self.settings, 1.0, 0)?;
        let family = &self.selections.family;
        let mut walk = Walk::new(&job.budget, family)?;
        let mut scout = None;
        let mut random = Random::default();
        let mut next_poll = 0;
        loop {
            poll(&job, walk.steps, &mut next_poll, most_seconds)?;
            if !walk.search_until(walk.steps + TURN_STEPS) {
                return Ok(None);
            } else if walk.is_solved() {
                return Ok(Some(walk.sets().collect()));
            }
            let scout = match &mut scout {
                Some(scout) => scout,
                None => scout.insert(Walk::new(&job.budget, family)?),
            };
            while scout.steps < walk.steps {
                let start = scout.steps;
                // No turn of the scout may be longer than all turns of the walk so far.
                let latest = start + walk.steps;
                descend(scout, &mut random, latest, |_, _| {});
                let end = latest.min(scout.steps + BACKTRACKING * (scout.steps - start));
                if scout.search_until(end) && scout.is_solved() {
                    return Ok(Some(scout.sets().collect()));
                }
                scout.restart();
            }
        }
    }

    /// The work of one thread. Every thread walks the top of the tree and numbers the subtrees
    /// below it in the same way. It descends only into those whose numbers it draws from a shared
    /// counter.
    #[cfg_attr(optimized, inline(always))]
    fn take_tasks(&self, job: &Job, totals: &Totals, most_seconds: f64) -> Result<()> {
        let mut walk = Walk::new(&job.budget, &self.selections.family)?;
        let mut counts = job.budget.zeroed::<u64>(self.selections.most_sets() + 1)?;
        // The estimated fraction of the tree below each node on the current path.
        let mut shares = job.budget.filled(walk.path.capacity() + 1, 1.0)?;
        let mut task = 0;
        let mut drawn = totals.next_task.fetch_add(1, Relaxed);
        let mut next_poll = 0;
        let seconds = most_seconds / job.threads as f64;
        loop {
            poll(job, walk.steps, &mut next_poll, seconds)?;
            let depth = walk.path.len();
            if shares[depth] > TASK_SHARE && !walk.is_solved() {
                walk.branch();
            }
            if let Some(branch) = walk.path.get(depth) {
                shares[depth + 1] = shares[depth] / f64::from(branch.options);
            } else {
                if task == drawn {
                    let nodes = walk.visit_below(
                        #[cfg_attr(optimized, inline(always))]
                        |walk| {
                            if walk.is_solved() {
                                self.add_solution(walk, &mut counts, totals);
                            }
                            poll(job, walk.steps, &mut next_poll, seconds)
                        },
                    )?;
                    totals.nodes.fetch_add(nodes, Relaxed);
                    job.advance(shares[depth])?;
                    drawn = totals.next_task.fetch_add(1, Relaxed);
                }
                task += 1;
            }
            if !walk.advance(0) {
                break;
            }
        }
        let mut sums = lock(&totals.sums);
        let last = sums.len() - 1;
        for (size, &count) in counts.iter().enumerate() {
            sums[size.min(last)] += count;
        }
        Ok(())
    }

    #[cfg_attr(optimized, inline(always))]
    fn add_solution(&self, walk: &Walk<&Family>, counts: &mut [u64], totals: &Totals) {
        let size = if self.selections.by_size { walk.sets().count() } else { 0 };
        match &self.selections.weights[..] {
            [] => counts[size] += 1,
            weights => {
                let product: BigInt = walk.sets().map(|set| &weights[set]).product();
                lock(&totals.sums)[size] += product;
            }
        }
    }
}

impl Searcher for Search<'_> {
    fn estimate(&self, rival_seconds: f64) -> Result<f64> {
        self.probe(24, (rival_seconds / 32.0).min(2e-4 + 16.0 * self.selections.setup_seconds()))
    }

    fn refine(&self, rough: f64) -> Result<f64> {
        if rough < 0.01 { Ok(rough) } else { self.probe(1 << 14, (rough / 64.0).min(0.3)) }
    }

    fn count(&self, estimate: f64, most_seconds: f64) -> Result<(Buffer<BigInt>, u64)> {
        let job = Job::new(self.settings, estimate / WORK_SECONDS, 0)?.with_work(1.0);
        let Selections { weights, by_size, .. } = &**self.selections;
        let most = self.selections.most_sets();
        let bits = weights.iter().map(BigInt::bits).max().unwrap_or(0) as u128 * most as u128;
        let sums = job.budget.filled(if *by_size { most + 1 } else { 1 }, BigInt::ZERO)?;
        let _digits =
            job.budget.reserve((sums.len() + 4 * job.threads) as u128 * (bits / 4 + 48))?;
        let totals = Totals { next_task: 0.into(), nodes: 0.into(), sums: sums.into() };
        job.for_each(0..job.threads, |_| {
            job.simd.vectorize(
                #[cfg_attr(optimized, inline(always))]
                || self.take_tasks(&job, &totals, most_seconds),
            )
        })?;
        let mut sums = std::mem::take(&mut *lock(&totals.sums));
        for sum in &mut sums {
            *sum *= &self.factor;
        }
        Ok((sums, totals.nodes.into_inner()))
    }

    /// The items are the sets.
    fn write(&self, estimate: f64, most_seconds: f64, _: u64, sink: &mut dyn Sink) -> Result<u64> {
        let job = Job::new(self.settings, estimate / STEP_SECONDS, 0)?;
        let mut walk = Walk::new(&job.budget, &self.selections.family)?;
        let mut prefixes = Prefixes::new(sink)?;
        let mut solution = Vec::new();
        let mut next_poll = 0;
        let mut reported = 0;
        let nodes = job.simd.vectorize(
            #[cfg_attr(optimized, inline(always))]
            || {
                walk.visit_below(
                    #[cfg_attr(optimized, inline(always))]
                    |walk| {
                        if walk.is_solved() {
                            solution.clear();
                            solution.extend(walk.sets());
                            prefixes.add(&solution)?;
                        }
                        if walk.steps >= next_poll {
                            job.advance(
                                (walk.steps - std::mem::replace(&mut reported, walk.steps)) as f64,
                            )?;
                        }
                        poll(&job, walk.steps, &mut next_poll, most_seconds)
                    },
                )
            },
        )?;
        prefixes.finish()?;
        Ok(nodes)
    }
}

/// Takes random options until a solution, a dead end or `end` steps. `visit` gets the steps of each
/// node and its number of options.
#[cfg_attr(optimized, inline(always))]
fn descend(
    walk: &mut Walk<&Family>,
    random: &mut Random,
    end: u64,
    mut visit: impl FnMut(u64, u32),
) {
    let mut counted = walk.steps;
    while !walk.is_solved() && walk.steps < end {
        let depth = walk.path.len();
        walk.branch();
        let options = walk.path.get(depth).map_or(0, |branch| branch.options);
        visit(walk.steps - std::mem::replace(&mut counted, walk.steps), options);
        if options == 0 {
            break;
        }
        walk.advance(random.below(options as usize));
    }
}

#[cfg_attr(optimized, inline(always))]
fn poll(job: &Job, steps: u64, next: &mut u64, most_seconds: f64) -> Result<()> {
    if steps < *next {
        return Ok(());
    }
    let seconds = steps as f64 * STEP_SECONDS;
    *next = steps + POLL_STEPS.min(steps / 4);
    if seconds > most_seconds {
        Err(Error::TooSlow { route: Route::Search, seconds, width: None })
    } else {
        job.advance(0.0)
    }
}
