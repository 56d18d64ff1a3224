//! Iterative deepening: searches under rising limits on the weight, starting from the lower bound.
//!
//! A low limit prunes nearly everything. Even a search that finds no tree within its limit tends to
//! find a heavier one, often the best, because each half of a tree carries only part of the excess.
//! The last search then only has to prove that no tree is lighter.

use std::rc::Rc;

use super::bounds::Bound;
use super::clock::Clock;
use super::dual_ascent::Prices;
use super::merge::DreyfusWagner;
use super::network::{Edge, EdgeSet, EdgeWeight, Network};
use super::origins::Origins;
use super::reductions::reduce;
use super::subtrees::MOST_TERMINALS;
use crate::error::{Error, Result};
use crate::runtime::{Buffer, Job};

/// The number of lower bounds that a search checks. On PACE's instances, 16 were slower.
const BOUNDS: usize = 4;
/// Once a search takes more steps than this, a few milliseconds, only the final limit is worth
/// trying.
const CHEAP_STEPS: u64 = 1 << 20;
/// The steps of the clock for each arc that an ascent examines, and each price that it stores.
const ASCENT_STEPS: u64 = 8;
/// The steps of the clock for each edge, to turn prices into a bound and to reduce by it.
const BOUND_STEPS: u64 = 200;

/// The best bounds for a network, and the edges that all bounds admit.
struct Pruning<W> {
    bounds: Vec<Bound<W>>,
    edges: Buffer<Edge<W>>,
}

impl<W: EdgeWeight> Pruning<W> {
    /// Prunes `network` by `all` the prices. `None` if one of them rules out every tree within
    /// `limit`.
    fn new(
        job: &Job,
        network: &Network<W>,
        all: impl Iterator<Item = Result<Rc<Prices<W>>>>,
        limit: W,
    ) -> Result<Option<Self>> {
        let mut numbers = job.budget.collect(0..network.edges.len())?;
        let mut bounds = Vec::<Bound<W>>::new();
        for prices in all {
            let prices = prices?;
            if prices.bound > limit {
                return Ok(None);
            }
            let bound = Bound::new(job, network, prices, limit)?;
            numbers.retain(|&number| bound.admits_edge(number, network.edges[number].ends));
            let place = bounds.partition_point(|other| other.prices.bound >= bound.prices.bound);
            bounds.insert(place, bound);
            bounds.truncate(BOUNDS);
        }
        let edges = job.budget.collect(numbers.iter().map(|&number| network.edges[number]))?;
        Ok(Some(Self { bounds, edges }))
    }
}

struct Deepening<'a, 'c, W> {
    job: &'a Job,
    clock: &'a Clock<'c>,
    origins: &'a mut Origins,
    best: Option<EdgeSet<W>>,
    /// The root of the last ascent.
    root: usize,
    /// The steps of the last search.
    steps: u64,
    /// The subtrees of all searches.
    subtrees: usize,
}

/// A minimum Steiner tree, and the number of subtrees that were built. The terminals must be
/// connected, and at least two and at most [`MOST_TERMINALS`].
pub fn lightest<W: EdgeWeight>(
    job: &Job,
    clock: &Clock,
    origins: &mut Origins,
    network: &Network<W>,
) -> Result<(EdgeSet<W>, usize)> {
    let mut deepening =
        Deepening { job, clock, origins, best: None, root: 0, steps: 0, subtrees: 0 };
    Ok((deepening.run(network)?, deepening.subtrees))
}

pub fn disconnected() -> Error {
    Error::InvalidArgument("no tree joins the terminals".into())
}

impl<W: EdgeWeight> Deepening<'_, '_, W> {
    fn run(&mut self, network: &Network<W>) -> Result<EdgeSet<W>> {
        let first = self.ascend(network, 0)?;
        if !first.is_complete {
            self.search(network, Vec::new())?;
            return self.best.ok_or_else(disconnected);
        }
        let lowest = first.bound;
        let lightest =
            network.edges.iter().map(|edge| edge.edge_set.weight).min().unwrap_or_default();
        let mut gap = (lightest >> 4).max((lowest - network.fixed.weight) >> 20);
        loop {
            let limit =
                self.best.map_or(W::max_value(), |best| best.weight - W::one()).min(lowest + gap);
            let is_close = self.attempt(network, &first, limit)?;
            match self.best {
                Some(best) if best.weight <= limit + W::one() => return Ok(best),
                Some(best) if self.steps > CHEAP_STEPS => gap = best.weight - lowest,
                _ => gap += W::one() + if is_close { gap >> 2 } else { gap },
            }
        }
    }

    /// Finds an optimal tree if there is one within `limit`. Returns whether that took several
    /// rounds of pruning, which suggests that the limit is close. `first` has the prices for the
    /// `whole` network.
    fn attempt(&mut self, whole: &Network<W>, first: &Rc<Prices<W>>, limit: W) -> Result<bool> {
        let job = self.job;
        let mut smaller = None;
        let mut round = 0;
        loop {
            let network = smaller.as_ref().unwrap_or(whole);
            let k = network.terminals;
            let root = self.root;
            // Each root gives different prices, which rule out different edges.
            self.root += if round == 0 { 0 } else { (k * k).div_ceil(MOST_TERMINALS) };
            let fresh = (root..self.root).map(|root| self.ascend(network, root + 1));
            let all = (round == 0).then(|| Ok(first.clone())).into_iter().chain(fresh);
            let Some(Pruning { bounds, edges }) = Pruning::new(job, network, all, limit)? else {
                return Ok(round > 1);
            };
            // Another round follows as long as 1% of the edges were pruned. Near the optimum small
            // gains add up: requiring 10% made one job seven times slower.
            if 100 * edges.len() <= 99 * network.edges.len() {
                match reduce(job, self.origins, network.with_edges(job, edges)?)? {
                    Some(network) if network.terminals > 1 => smaller = Some(network),
                    solved => {
                        self.found(solved.map(|network| network.fixed));
                        return Ok(round > 1);
                    }
                }
            } else if round > 0 {
                self.search(network, bounds)?;
                return Ok(true);
            }
            round += 1;
        }
    }

    /// Runs a dual ascent, limited to about a tenth of the time of a search without any pruning.
    fn ascend(&self, network: &Network<W>, root: usize) -> Result<Rc<Prices<W>>> {
        let edges = network.edges.len() as u64;
        let most_steps = (edges / 2 + 1) << network.terminals.min(24);
        let prices = Prices::new(self.job, network, (root % network.terminals) as u32, most_steps)?;
        let entries = prices.holding.len() as u64;
        self.clock.tick(ASCENT_STEPS * (prices.steps + entries) + BOUND_STEPS * edges)?;
        Ok(Rc::new(prices))
    }

    fn search(&mut self, network: &Network<W>, mut bounds: Vec<Bound<W>>) -> Result<()> {
        let job = &self.job.with_work(1.0);
        let (untied, shift) = network.untied(self.job)?;
        let admits = |set, top, weight| {
            bounds.iter_mut().all(|bound| bound.admits(set, top, weight >> shift))
        };
        let start = self.clock.steps();
        let mut search = DreyfusWagner::new(job, self.clock, &untied, admits);
        if let Some(parts) = search.run()? {
            let tree = search.subtrees.edge_set(&job.budget, network, self.origins, &parts)?;
            self.found(Some(tree));
        }
        self.steps = self.clock.steps() - start;
        self.subtrees += search.subtrees.constructions.len();
        Ok(())
    }

    fn found(&mut self, tree: Option<EdgeSet<W>>) {
        self.best = self.best.into_iter().chain(tree).min_by_key(|tree| tree.weight);
    }
}
