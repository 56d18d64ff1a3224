//! Chooses the route for each hard core, by predicted time. No other module does.
//!
//! Every route gives the same counts, so the constants here affect only the speed.
//! `cargo bench -- routes` compares the choice with each route.

mod contest;
mod formula;

use contest::{Contest, SMALL_SECONDS, Tried, attempt};
pub use formula::{Formula, formula_or_cores};

use super::domain::Domain;
use super::hard_core::{Core, YEAR, unless_refused};
use super::polynomial::Polynomial;
use super::routes::{Routes, SparseRoutes};
use super::splitting::Fate;
use crate::error::{Error, Result};
use crate::route::Route;
use crate::sparse::{Counted, Rival, Search, Searcher};

/// A dense route shorter than this is split into pieces without first trying a sweep.
const LONG_SECONDS: f64 = 10.0;
/// The time that a sweep gets before a longer dense route is split.
const BRIEF_SWEEP_SECONDS: f64 = 1.0;
/// If a search finds no solution in this time, a sweep is tried.
const BRIEF_SEARCH_SECONDS: f64 = 0.02;

/// Builds a core's problem for a sweep or a search.
type Sparse<'s, 'p> = &'s dyn Fn() -> Result<Box<dyn Counted + 'p>>;

/// Builds the search for a core whose problem has no [`Selections`](crate::sparse::Selections), if one is worth setting up.
type OwnSearch<'s, 'p> = &'s dyn Fn() -> Result<Option<Box<dyn Searcher + 'p>>>;

impl Core {
    /// The core's counts, by the route that the settings ask for. `dense` and `sparse` must
    /// describe the same counts.
    pub fn count(
        self,
        domain: &Domain,
        dense: &dyn Fn() -> Result<Polynomial>,
        sparse: Sparse,
    ) -> Result<Polynomial> {
        self.count_or_search(domain, dense, sparse, &|| Ok(None))
    }

    /// The core's counts by the dense route, which is split if the count is run in pieces.
    pub fn count_densely(
        self,
        domain: &Domain,
        dense: &dyn Fn() -> Result<Polynomial>,
    ) -> Result<Polynomial> {
        match domain.splitter.as_ref().map(|splitter| splitter.fate(|| Ok(true))).transpose()? {
            Some(Fate::Skipped) => Ok(Polynomial::default()),
            _ => Routes::new(domain, self, dense).dense(),
        }
    }

    /// As [`Self::count`], with a search of its own.
    pub fn count_or_search(
        self,
        domain: &Domain,
        dense: &dyn Fn() -> Result<Polynomial>,
        sparse: Sparse,
        own: OwnSearch,
    ) -> Result<Polynomial> {
        let routes = Routes::new(domain, self, dense);
        if let Some(splitter) = &domain.splitter {
            match splitter.fate(|| is_worth_splitting(&routes, sparse))? {
                Fate::Split => return self.densely(domain, dense),
                Fate::Skipped => return Ok(Polynomial::default()),
                Fate::Whole => {}
            }
        }
        self.choose(&routes, &|| Ok(Box::new(sparse()?)), own)
    }

    /// The outcome of the route that the settings ask for.
    pub fn choose<'p, T>(
        self,
        routes: &Routes<T>,
        sparse: &dyn Fn() -> Result<Box<dyn SparseRoutes<T> + 'p>>,
        own: OwnSearch,
    ) -> Result<T> {
        let domain = routes.domain;
        let route = domain.route();
        let dense_seconds = routes.dense_seconds();
        let is_small = dense_seconds < SMALL_SECONDS;
        if route == Route::Dense || (route == Route::Auto && is_small) {
            return routes.dense();
        }

        let sparse = &*sparse().map_err(|error| self.refusal(error, None, None))?;
        if let Some(seconds) = domain.most_seconds.filter(|&seconds| seconds < dense_seconds) {
            return routes.sweep(sparse, Rival { seconds, is_dense: true });
        }
        let disjoint = sparse.problem().selections().filter(|selections| !selections.may_overlap);
        let search = match disjoint {
            Some(selections) => Some(Box::new(Search::new(&domain.settings, selections)) as _),
            None if route == Route::Sweep => None,
            None => unless_refused(own())?.flatten(),
        };
        let search = search.as_deref();
        let mut contest = Contest::new(routes, sparse, search, dense_seconds);
        let outcome = match (route, search) {
            (Route::Sweep, _) => routes.sweep(sparse, Rival::limit(YEAR)),
            (Route::Search, Some(search)) => only_search(routes, sparse, search),
            _ if is_small => routes.dense(),
            _ => contest.run(),
        };
        outcome.map_err(|error| self.refusal(error, routes.width.get(), contest.search_estimate()))
    }

    /// One solution of the core, by the route that the settings ask for. `search` gives up after
    /// the seconds that it is given. A search stops at its first solution, so its time cannot be
    /// estimated as for a count, and it gets a brief try first.
    pub fn find<T>(
        self,
        domain: &Domain,
        search: impl Fn(f64) -> Result<T>,
        sweep: impl Fn() -> Result<T>,
    ) -> Result<T> {
        let in_turn = || {
            if let Some(found) = unless_refused(search(BRIEF_SEARCH_SECONDS))? {
                return Ok(found);
            }
            unless_refused(sweep())?.map_or_else(|| search(f64::INFINITY), Ok)
        };
        let outcome = match domain.route() {
            Route::Sweep => sweep(),
            Route::Search => search(f64::INFINITY),
            _ => in_turn(),
        };
        outcome.map_err(|error| self.refusal(error, None, None))
    }
}

/// Whether a count in pieces should split this core's dense route.
fn is_worth_splitting(routes: &Routes<Polynomial>, sparse: Sparse) -> Result<bool> {
    Ok(match (routes.domain.route(), routes.dense_seconds()) {
        (Route::Dense, _) => true,
        (Route::Auto, SMALL_SECONDS..LONG_SECONDS) => true,
        (Route::Auto, LONG_SECONDS..f64::INFINITY) => {
            let sweep = routes.sweep(&sparse()?, Rival::limit(BRIEF_SWEEP_SECONDS));
            matches!(attempt(sweep)?, Tried::Refused(_))
        }
        _ => false,
    })
}

fn only_search<T>(
    routes: &Routes<T>,
    sparse: &dyn SparseRoutes<T>,
    search: &dyn Searcher,
) -> Result<T> {
    match search.refine(search.estimate(YEAR)?)? {
        seconds @ YEAR.. => Err(Error::TooSlow { route: Route::Search, seconds, width: None }),
        seconds => routes.search(sparse, search, seconds, f64::INFINITY),
    }
}
