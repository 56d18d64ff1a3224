//! Runs one route on a hard core, and tells the observer which.

use std::cell::Cell;

use super::domain::Domain;
use super::hard_core::Core;
use super::polynomial::Polynomial;
use crate::error::{Error, Result};
use crate::route::{Route, Routed};
use crate::runtime::array_bytes;
use crate::sparse::{Problem, Rival, Searcher, Sweep, WIDEST};

/// The routes for one core.
pub struct Routes<'a> {
    pub domain: &'a Domain,
    pub core: Core,
    dense: &'a dyn Fn() -> Result<Polynomial>,
    /// The width of the last decomposition that was found, for reports and refusals.
    pub width: Cell<Option<usize>>,
}

impl<'a> Routes<'a> {
    pub fn new(domain: &'a Domain, core: Core, dense: &'a dyn Fn() -> Result<Polynomial>) -> Self {
        Self { domain, core, dense, width: None.into() }
    }

    /// The time of the dense route, or infinity if not even one of its set functions fits in
    /// memory.
    pub fn dense_seconds(&self) -> f64 {
        let bytes = array_bytes(1.0, self.core.elements, size_of::<u32>());
        let fits = !self.core.has_tables || bytes <= self.domain.budget.left(bytes);
        if fits { self.core.dense_seconds() } else { f64::INFINITY }
    }

    pub fn dense(&self) -> Result<Polynomial> {
        let counts = self.core.densely(self.domain, self.dense)?;
        self.report(Route::Dense, 1 << self.core.elements);
        Ok(counts)
    }

    /// Sweeps, and gives up once it is clear that the `rival` would be faster.
    pub fn sweep(&self, problem: &dyn Problem, rival: Rival) -> Result<Polynomial> {
        let Domain { settings, budget, modulus, .. } = self.domain;
        let sweep = Sweep::new(settings, problem, *modulus, rival);
        if let Err(Error::TooWide { width: width @ WIDEST.., .. }) = sweep {
            // No memory could hold such tables, which is the more useful thing to say.
            self.width.set(Some(width));
            budget.check(u128::MAX)?;
        }
        let sweep = sweep?;
        self.width.set(Some(sweep.width()));
        let (counts, states) = sweep.count(rival.seconds)?;
        self.report(Route::Sweep, states as u64);
        Ok(counts)
    }

    /// Searches, and gives up after `most_seconds`.
    pub fn search(
        &self,
        search: &dyn Searcher,
        estimate: f64,
        most_seconds: f64,
    ) -> Result<Polynomial> {
        let (mut counts, nodes) = search.count(estimate, most_seconds)?;
        for count in &mut counts {
            *count = self.domain.reduce(std::mem::take(count));
        }
        self.report(Route::Search, nodes);
        Ok(counts)
    }

    fn report(&self, route: Route, states: u64) {
        let width = self.width.get().filter(|_| route == Route::Sweep);
        if let Some(observer) = &self.domain.settings.observer {
            observer.routed(&Routed { route, size: self.core.size, width, states });
        }
    }
}
