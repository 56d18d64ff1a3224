//! Runs one route on a hard core, and tells the observer which.

use std::cell::Cell;

use super::domain::Domain;
use super::hard_core::Core;
use super::polynomial::Polynomial;
use crate::error::{Error, Result};
use crate::route::{Route, Routed};
use crate::runtime::array_bytes;
use crate::sparse::{Counted, Problem, Rival, Searcher, Sweep, WIDEST};

/// The sweep and the search that lead to a `T`, such as the counts of a core.
pub trait SparseRoutes<T> {
    fn problem(&self) -> &dyn Problem;

    /// Sweeps, and gives up once it is clear that the `rival` would be faster. It sets `width` as
    /// soon as it has a decomposition, and also returns the states of the largest table.
    fn sweep(&self, domain: &Domain, rival: Rival, width: &Cell<Option<usize>>)
    -> Result<(T, u64)>;

    /// Searches, and gives up after `most_seconds`. It also returns the nodes visited.
    fn search(
        &self,
        domain: &Domain,
        searcher: &dyn Searcher,
        estimate: f64,
        most_seconds: f64,
    ) -> Result<(T, u64)>;
}

impl SparseRoutes<Polynomial> for Box<dyn Counted + '_> {
    fn problem(&self) -> &dyn Problem {
        self.as_ref()
    }

    fn sweep(
        &self,
        domain: &Domain,
        rival: Rival,
        width: &Cell<Option<usize>>,
    ) -> Result<(Polynomial, u64)> {
        let sweep = Sweep::new(&domain.settings, self.as_ref(), domain.modulus, rival)?;
        width.set(Some(sweep.width()));
        let (counts, states) = sweep.count(rival.seconds)?;
        Ok((counts, states as u64))
    }

    fn search(
        &self,
        domain: &Domain,
        searcher: &dyn Searcher,
        estimate: f64,
        most_seconds: f64,
    ) -> Result<(Polynomial, u64)> {
        let (mut counts, nodes) = searcher.count(estimate, most_seconds)?;
        for count in &mut counts {
            *count = domain.reduce(std::mem::take(count));
        }
        Ok((counts, nodes))
    }
}

/// The routes from one core to a `T`.
pub struct Routes<'a, T> {
    pub domain: &'a Domain,
    pub core: Core,
    dense: &'a dyn Fn() -> Result<T>,
    /// The width of the last decomposition that was found, for reports and refusals.
    pub width: Cell<Option<usize>>,
}

impl<'a, T> Routes<'a, T> {
    pub fn new(domain: &'a Domain, core: Core, dense: &'a dyn Fn() -> Result<T>) -> Self {
        Self { domain, core, dense, width: None.into() }
    }

    /// The time of the dense route, or infinity if not even one of its set functions fits in
    /// memory.
    pub fn dense_seconds(&self) -> f64 {
        let bytes = array_bytes(1.0, self.core.elements, size_of::<u32>());
        let fits = !self.core.has_tables || bytes <= self.domain.budget.left(bytes);
        if fits { self.core.dense_seconds() } else { f64::INFINITY }
    }

    pub fn dense(&self) -> Result<T> {
        let outcome = self.core.densely(self.domain, self.dense)?;
        self.report(Route::Dense, 1 << self.core.elements);
        Ok(outcome)
    }

    /// Sweeps, and gives up once it is clear that the `rival` would be faster.
    pub fn sweep(&self, sparse: &dyn SparseRoutes<T>, rival: Rival) -> Result<T> {
        let swept = sparse.sweep(self.domain, rival, &self.width);
        if let Err(Error::TooWide { width: width @ WIDEST.., .. }) = swept {
            // No memory could hold such tables, which is the more useful thing to say.
            self.width.set(Some(width));
            self.domain.budget.check(u128::MAX)?;
        }
        let (outcome, states) = swept?;
        self.report(Route::Sweep, states);
        Ok(outcome)
    }

    /// Searches, and gives up after `most_seconds`.
    pub fn search(
        &self,
        sparse: &dyn SparseRoutes<T>,
        searcher: &dyn Searcher,
        estimate: f64,
        most_seconds: f64,
    ) -> Result<T> {
        let (outcome, nodes) = sparse.search(self.domain, searcher, estimate, most_seconds)?;
        self.report(Route::Search, nodes);
        Ok(outcome)
    }

    fn report(&self, route: Route, states: u64) {
        let width = self.width.get().filter(|_| route == Route::Sweep);
        if let Some(observer) = &self.domain.settings.observer {
            observer.routed(&Routed {
                route,
                size: self.core.size,
                width,
                states,
                terminals: None,
                reason: None,
            });
        }
    }
}
