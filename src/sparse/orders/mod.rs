//! Finds an elimination order, and so a decomposition, in a fraction of the time that the sweep
//! will take.
//!
//! Several heuristics compete, and their orders are compared by the predicted size of the tables.
//!
//! Effort is counted in steps rather than measured by the clock, so the same input always gives the
//! same plan.

mod beam;
mod distance;
pub mod growth;
mod min_fill;
pub mod schedule;

use growth::Growth;
use schedule::{Schedule, Shape};

use crate::collections::random::Random;
use crate::error::{Error, Result};
use crate::model::SimpleGraph;
use crate::runtime::Job;

/// The time of one step of effort.
const STEP_SECONDS: f64 = 3e-9;
/// The fraction of the sweep's predicted time that may be spent on finding a better order.
const SHARE: f64 = 0.12;
/// The most time spent on orders, which is also how long a refusal takes. A very large graph gets a
/// few passes even if they take longer.
const MOST_SECONDS: f64 = 1.0;
const WIDEST_BEAM: usize = 4096;

/// The steps spent on finding an order, and the number allowed.
pub struct Effort<'a> {
    job: &'a Job,
    spent: usize,
    allowed: usize,
}

impl Effort<'_> {
    /// Spends `steps`, and returns whether any are left.
    fn spend(&mut self, steps: usize) -> Result<bool> {
        if (self.spent + steps) >> 22 != self.spent >> 22 {
            self.job.advance(0.0)?;
        }
        self.spent += steps;
        Ok(self.spent < self.allowed)
    }
}

/// What a sweep costs, and what it competes with.
#[derive(Clone, Copy)]
pub struct Stakes {
    pub growth: Growth,
    /// The time for each move that the model predicts.
    pub move_seconds: f64,
    pub rival: Rival,
}

/// The best other route, which a sweep must beat.
#[derive(Clone, Copy)]
pub struct Rival {
    pub seconds: f64,
    pub is_dense: bool,
}

impl Rival {
    /// A rival other than the dense route, or just a limit on the time.
    pub fn limit(seconds: f64) -> Self {
        Self { seconds, is_dense: false }
    }
}

impl Stakes {
    /// A time that the sweep is very unlikely to beat. With it, a dense input avoids the cost of
    /// trying one.
    pub fn least_seconds(&self, schedule: &Schedule) -> f64 {
        let scale = if self.rival.is_dense { self.growth.least_scale } else { 0.0 };
        schedule.moves_of(0..schedule.events.len(), scale) * self.move_seconds
    }
}

/// The search for an order, and the best schedule so far.
struct Finder<'a> {
    graph: &'a SimpleGraph,
    stakes: Stakes,
    /// The steps of one pass over the graph.
    pass: usize,
    effort: Effort<'a>,
    best: Option<Schedule>,
    /// The error of an order whose schedule did not fit.
    shortage: Option<Error>,
}

/// The best schedule found for a connected `graph`. `None` if every order is too wide to encode its
/// states.
pub fn find(job: &Job, graph: &SimpleGraph, stakes: Stakes) -> Result<Option<Schedule>> {
    let _orders = job.budget.reserve(64 * graph.len() as u128)?;
    let pass = graph.neighbors.iter().map(|list| 60 + 4 * list.len()).sum();
    let effort = Effort { job, spent: 0, allowed: 0 };
    let mut finder = Finder { graph, stakes, pass, effort, best: None, shortage: None };
    match finder.search() {
        Err(Error::OutOfMemory { .. }) if finder.best.is_some() => Ok(finder.best),
        Err(error) => Err(error),
        Ok(()) => finder.shortage.filter(|_| finder.best.is_none()).map_or(Ok(finder.best), Err),
    }
}

/// The width of the first order that [`find`] tries, however large it is.
pub fn outward_width(graph: &SimpleGraph) -> usize {
    let mut is_met = vec![false; graph.len()];
    let mut met = 0;
    let mut width_after = |(eliminated, &v): (usize, &u32)| {
        let around = graph.neighbors_of(v as usize).chain([v as usize]);
        met += around.filter(|&u| !std::mem::replace(&mut is_met[u], true)).count();
        met - eliminated - 1
    };
    distance::Poles::new(graph)
        .next_orders()
        .concat()
        .iter()
        .enumerate()
        .map(&mut width_after)
        .max()
        .unwrap_or(0)
}

impl Finder<'_> {
    /// Tries the cheap orders by distance first. Then it alternates between min-fill and the beam
    /// search, which both improve with more time. Whichever kind has the best order gets most of
    /// the time.
    fn search(&mut self) -> Result<()> {
        let graph = self.graph;
        let budget = &self.effort.job.budget;
        let mut poles = distance::Poles::new(graph);
        let mut random = Random::default();
        while let orders @ [_, ..] = &poles.next_orders()[..] {
            for order in orders {
                if !self.consider(order, Shape::Path)? {
                    return Ok(());
                }
            }
            // If one order by distance is too wide, the others will be too.
            if self.best.is_none() {
                break;
            }
        }
        // The beam search copies a list of all vertices at each step, so it is quadratic.
        let widest = WIDEST_BEAM.min(u32::MAX as usize / graph.len().saturating_mul(graph.len()));
        let mut width = 1;
        let mut filling = 0;
        let mut beaming = 0;
        while self.effort.spend(self.pass)? {
            let before = self.effort.spent;
            let is_tree_best = self.best.as_ref().is_none_or(Schedule::has_joins);
            let (for_filling, for_beaming) = if is_tree_best { (1, 4) } else { (4, 1) };
            let room = budget.reserve(beam::bytes(graph, width)).ok().filter(|_| width <= widest);
            if room.is_none() || filling * for_filling <= beaming * for_beaming {
                drop(room);
                if let Some(order) = min_fill::order(budget, graph, &mut random, &mut self.effort)?
                {
                    self.consider(&order, Shape::Tree)?;
                }
                filling += self.effort.spent - before;
                if width > widest && filling > beaming && (beaming > 0 || self.best.is_none()) {
                    break;
                }
            } else {
                let growth = &self.stakes.growth;
                if let Some(mut order) = beam::order(graph, growth, width, &mut self.effort)? {
                    self.consider(&order, Shape::Path)?;
                    order.reverse();
                    self.consider(&order, Shape::Path)?;
                }
                width *= 3;
                beaming += self.effort.spent - before;
            }
        }
        Ok(())
    }

    /// Keeps the schedule of `order` if it is the best so far, and updates the allowed effort.
    /// Returns whether to keep looking.
    fn consider(&mut self, order: &[u32], shape: Shape) -> Result<bool> {
        let Stakes { growth, move_seconds, rival } = self.stakes;
        let moves =
            |best: &Option<Schedule>| best.as_ref().map_or(f64::INFINITY, |best| best.moves);
        let budget = &self.effort.job.budget;
        let found =
            match Schedule::new(budget, self.graph, (order, shape), &growth, moves(&self.best)) {
                // A narrower order may still fit.
                Err(error @ Error::OutOfMemory { .. }) => {
                    self.shortage = Some(error);
                    None
                }
                found => found?,
            };
        self.best = found.or(self.best.take());
        let least = self.best.as_ref().map_or(0.0, |best| self.stakes.least_seconds(best));
        // The less likely the sweep is to beat its rival, the less effort it deserves.
        let hope = (rival.seconds / least).clamp(0.1, 1.0) / 2.0;
        let worth = SHARE * (hope * rival.seconds).min(moves(&self.best) * move_seconds);
        let most = ((MOST_SECONDS / STEP_SECONDS) as usize).max(8 * self.pass);
        self.effort.allowed = most.min((worth / STEP_SECONDS) as usize);
        self.effort.spend(self.pass)
    }
}
