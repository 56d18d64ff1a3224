//! Splits a network into blocks, and chooses the route for each.
//!
//! The time of a search depends on how tight its bounds are, which nothing predicts. That of a sweep
//! can be predicted, but finding its order takes time too. So the search goes first, while orders
//! are tried with a small share of its time. It gives way once a sweep is predicted to be faster.

use super::clock::Clock;
use super::deepening::{self, disconnected};
use super::network::{EdgeSet, EdgeWeight, Network};
use super::origins::Origins;
use super::reductions::reduce;
use super::subtrees::MOST_TERMINALS;
use super::{blocks, sweep};
use crate::error::{Error, Result};
use crate::route::{Route, Routed};
use crate::runtime::{Job, SharedSettings};
use crate::sparse::orders::schedule::Schedule;
use crate::sparse::orders::{self, Rival};

/// The time for each edge that a search gets before any order is tried. With less, the orders slow
/// down the easy instances of PACE's track 1.
const HEAD_START_SECONDS: f64 = 5e-6;
/// Better orders are tried each time that the search has run this many times as long.
const ORDER_SPACING: f64 = 4.0;
/// The share of a sweep's predicted time that the search gets.
const SEARCH_SHARE: f64 = 0.5;
/// A sweep may take this many times its predicted time. Then both routes get that much more.
const PATIENCE: f64 = 16.0;

/// A minimum Steiner tree. The terminals must be connected.
pub fn lightest<W: EdgeWeight>(
    settings: &SharedSettings,
    job: &Job,
    origins: &mut Origins,
    network: Network<W>,
) -> Result<EdgeSet<W>> {
    let mut tree = EdgeSet::EMPTY;
    let mut pending = job.budget.collect(std::iter::once(network))?;
    while let Some(network) = pending.pop() {
        let mut network = reduce(job, origins, network)?.ok_or_else(disconnected)?;
        tree = origins.join(tree, std::mem::replace(&mut network.fixed, EdgeSet::EMPTY))?;
        if network.terminals <= 1 {
            continue;
        }
        for block in blocks::split(job, &network)?.drain(..) {
            // A block has new terminals, which may allow more reductions. To stay near linear, they
            // are repeated only on one that is clearly smaller.
            if 20 * block.edges.len() <= 19 * network.edges.len() {
                job.budget.push(&mut pending, block)?;
            } else {
                let part =
                    Block { settings, job, network: &block, schedule: None }.solve(origins)?;
                tree = origins.join(tree, part)?;
            }
        }
    }
    Ok(tree)
}

/// A network without cut vertices or fixed edges, and with at least two terminals.
struct Block<'a, W> {
    settings: &'a SharedSettings,
    job: &'a Job,
    network: &'a Network<W>,
    /// The best schedule so far.
    schedule: Option<Schedule>,
}

impl<W: EdgeWeight> Block<'_, W> {
    fn solve(&mut self, origins: &mut Origins) -> Result<EdgeSet<W>> {
        let outcome = match self.settings.route {
            Route::Sweep => self.sweep(origins, f64::INFINITY, "as requested"),
            Route::Dense | Route::Search => self.search(origins, f64::INFINITY, "as requested"),
            Route::Auto if self.network.terminals > MOST_TERMINALS => {
                self.sweep(origins, f64::INFINITY, "a search cannot take that many terminals")
            }
            Route::Auto => self.race(origins),
        };
        outcome.map_err(|error| self.refusal(error))
    }

    /// Gives the routes turns of growing length, until one succeeds or has to go on alone.
    fn race(&mut self, origins: &mut Origins) -> Result<EdgeSet<W>> {
        let mut patience = 1.0;
        loop {
            match self.search(origins, SEARCH_SHARE * patience, "no sweep was likely to be faster")
            {
                Err(Error::TooSlow { .. }) => {}
                Err(shortage @ Error::OutOfMemory { .. }) => {
                    let swept = self.sweep(origins, f64::INFINITY, "a search ran out of memory");
                    return swept.map_err(|error| smaller_need(shortage, error));
                }
                outcome => return outcome,
            }
            patience *= PATIENCE;
            match self.sweep(origins, patience, "a search was taking longer") {
                Err(Error::TooSlow { .. }) => {}
                Err(shortage @ Error::OutOfMemory { .. }) => {
                    let searched = self.search(origins, f64::INFINITY, "a sweep ran out of memory");
                    return searched.map_err(|error| smaller_need(shortage, error));
                }
                outcome => return outcome,
            }
        }
    }

    /// Searches for at most `share` times the predicted time of a sweep.
    fn search(
        &mut self,
        origins: &mut Origins,
        share: f64,
        reason: &'static str,
    ) -> Result<EdgeSet<W>> {
        let Self { job, network, .. } = *self;
        if network.terminals > MOST_TERMINALS {
            return Err(Error::InvalidArgument(format!(
                "the hard core has {} terminals, and only a sweep takes more than {MOST_TERMINALS}",
                network.terminals
            )));
        }
        let mut next_orders = HEAD_START_SECONDS * network.edges.len() as f64;
        let mut referee = |seconds: f64| {
            if seconds >= next_orders && share.is_finite() {
                self.improve_schedule(seconds)?;
                next_orders = ORDER_SPACING * seconds;
            }
            let limit = share * self.sweep_seconds();
            if seconds >= limit {
                return Err(Error::TooSlow { route: Route::Search, seconds, width: None });
            }
            Ok(limit.min(next_orders))
        };
        let (tree, subtrees) =
            deepening::lightest(job, &Clock::new(&mut referee), origins, network)?;
        self.report(Route::Search, subtrees, reason);
        Ok(tree)
    }

    /// Sweeps for at most `patience` times the predicted time.
    fn sweep(
        &mut self,
        origins: &mut Origins,
        patience: f64,
        reason: &'static str,
    ) -> Result<EdgeSet<W>> {
        let Self { settings, job, network, .. } = *self;
        self.improve_schedule(f64::INFINITY)?;
        let Some(schedule) = &self.schedule else {
            return Err(sweep::too_wide(job, self.width()?));
        };
        let most_seconds = patience * self.sweep_seconds();
        let (edges, states) = sweep::lightest(settings, job, network, schedule, most_seconds)?;
        self.report(Route::Sweep, states, reason);
        let mut edge_sets = edges.iter().map(|&edge| network.edges[edge].edge_set);
        edge_sets.try_fold(EdgeSet::EMPTY, |tree, edge_set| origins.join(tree, edge_set))
    }

    /// Looks for a better schedule, in a small share of `seconds`.
    fn improve_schedule(&mut self, seconds: f64) -> Result<()> {
        let found = sweep::schedule(self.job, self.network, Rival::limit(seconds));
        let found = match found {
            // The search may need less memory than the orders do.
            Err(Error::OutOfMemory { .. }) if seconds.is_finite() => None,
            found => found?,
        };
        let schedules = self.schedule.take().into_iter().chain(found);
        self.schedule = schedules.min_by(|a, b| a.moves.total_cmp(&b.moves));
        Ok(())
    }

    fn sweep_seconds(&self) -> f64 {
        self.schedule.as_ref().map_or(f64::INFINITY, sweep::seconds)
    }

    /// The width of the best schedule, or else of an order that is too wide for one.
    fn width(&self) -> Result<usize> {
        match &self.schedule {
            Some(schedule) => Ok(schedule.width),
            None => Ok(orders::outward_width(&*self.network.graph(&self.job.budget)?)),
        }
    }

    /// Turns a lack of memory into an error that describes the block.
    fn refusal(&self, error: Error) -> Error {
        let Error::OutOfMemory { needed, available } = error else { return error };
        Error::CoreTooLarge {
            size: self.network.terminals,
            unit: "terminals",
            needed,
            available,
            width: self.width().ok(),
            search_seconds: None,
        }
    }

    fn report(&self, route: Route, states: usize, reason: &'static str) {
        if let Some(observer) = &self.settings.observer {
            observer.routed(&Routed {
                route,
                size: self.network.len(),
                width: self.schedule.as_ref().map(|schedule| schedule.width),
                states: states as u64,
                terminals: Some(self.network.terminals),
                reason: Some(reason),
            });
        }
    }
}

/// The error to report after one route had a `shortage` of memory, and the other failed with `last`.
fn smaller_need(shortage: Error, last: Error) -> Error {
    match (&shortage, &last) {
        (Error::OutOfMemory { needed: first, .. }, Error::OutOfMemory { needed, .. })
            if first < needed =>
        {
            shortage
        }
        (_, Error::TooWide { .. }) => shortage,
        _ => last,
    }
}
