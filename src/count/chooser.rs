//! Chooses the route for a hard core, by predicted time.
//!
//! The time of the dense route is known in advance, and that of a search is estimated by probing. A
//! sweep is simply started, and gives up once its tables show that it would be slower than the
//! better of the other two. Every route gives the same counts, so the constants here affect only
//! the speed. `cargo bench -- routes` compares the choice with each route.

use std::mem::replace;

use super::domain::Domain;
use super::hard_core::{Core, DAY, YEAR, is_refusal, needed_bytes, unless_refused};
use super::polynomial::Polynomial;
use super::routes::Routes;
use super::splitting::Fate;
use crate::error::{Error, Result};
use crate::route::Route;
use crate::sparse::{Problem, Rival, Search, Searcher, Selections};

/// The time to set up a sweep of a dozen vertices. A faster dense route is taken at once.
const SMALL_SECONDS: f64 = 1e-4;
/// A sweep or a search is considered only if its rival takes this many times as long as building
/// the graph of the sets.
const SETUP_FACTOR: f64 = 8.0;
/// A rough estimate for a search is divided by this before a sweep must beat it. A sweep that is
/// far faster then wins before any time goes into a better estimate.
const ROUGH_DISCOUNT: f64 = 16.0;
/// A search stops at this many times its estimate, if there is another route to try.
const OVERRUN: f64 = 4.0;
/// A search is not chosen if it takes this many times as long as the dense route would with enough
/// memory. A refusal that names the missing memory is then more useful.
const SLOWEST_SEARCH: f64 = 100.0;
/// Against a rival this slow, the search for a decomposition already gets its maximum effort.
const FULL_EFFORT_SECONDS: f64 = 60.0;
/// A dense route shorter than this is split into pieces without first trying a sweep.
const LONG_SECONDS: f64 = 10.0;
/// The time that a sweep gets before a longer dense route is split.
const BRIEF_SWEEP_SECONDS: f64 = 1.0;

/// Builds a core's problem for a sweep or a search.
type Sparse<'s, 'p> = &'s dyn Fn() -> Result<Box<dyn Problem + 'p>>;

/// Builds the search for a core whose problem has no [`Selections`], if one is worth setting up.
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
        let route = domain.route();
        let dense_seconds = routes.dense_seconds();
        let is_small = dense_seconds < SMALL_SECONDS;
        if route == Route::Dense || (route == Route::Auto && is_small) {
            return routes.dense();
        }

        let problem = sparse().map_err(|error| self.refusal(error, None, None))?;
        if let Some(seconds) = domain.dense_rival.filter(|&seconds| seconds < dense_seconds) {
            return routes.sweep(problem.as_ref(), Rival { seconds, is_dense: true });
        }
        let disjoint = problem.selections().filter(|selections| !selections.may_overlap);
        let search = match disjoint {
            Some(selections) => Some(Box::new(Search::new(&domain.settings, selections)) as _),
            None if route == Route::Sweep => None,
            None => unless_refused(own())?.flatten(),
        };
        let search = search.as_deref();
        let mut contest = Contest::new(&routes, problem.as_ref(), search, dense_seconds);
        let outcome = match (route, search) {
            (Route::Sweep, _) => routes.sweep(problem.as_ref(), Rival::limit(YEAR)),
            (Route::Search, Some(search)) => only_search(&routes, search),
            _ if is_small => routes.dense(),
            _ => contest.run(),
        };
        outcome.map_err(|error| self.refusal(error, routes.width.get(), contest.search.seconds()))
    }
}

/// Whether a count in pieces should split this core's dense route.
fn is_worth_splitting(routes: &Routes, sparse: Sparse) -> Result<bool> {
    Ok(match (routes.domain.route(), routes.dense_seconds()) {
        (Route::Dense, _) => true,
        (Route::Auto, SMALL_SECONDS..LONG_SECONDS) => true,
        (Route::Auto, LONG_SECONDS..f64::INFINITY) => {
            let sweep = routes.sweep(sparse()?.as_ref(), Rival::limit(BRIEF_SWEEP_SECONDS));
            matches!(attempt(sweep)?, Tried::Refused(_))
        }
        _ => false,
    })
}

fn only_search(routes: &Routes, search: &dyn Searcher) -> Result<Polynomial> {
    match search.refine(search.estimate(YEAR)?)? {
        seconds @ YEAR.. => Err(Error::TooSlow { route: Route::Search, seconds, width: None }),
        seconds => routes.search(search, seconds, f64::INFINITY),
    }
}

/// The outcome of trying one route.
enum Tried<T> {
    Done(T),
    /// This route cannot do it, but another may.
    Refused(Error),
}

/// Separates refusals from the errors that end the whole count, such as a cancellation.
fn attempt<T>(outcome: Result<T>) -> Result<Tried<T>> {
    match outcome {
        Ok(value) => Ok(Tried::Done(value)),
        Err(error) if is_refusal(&error) => Ok(Tried::Refused(error)),
        Err(error) => Err(error),
    }
}

enum DenseState {
    /// It will take this many seconds, which are infinite if it cannot fit in memory.
    Untried(f64),
    Refused(Error),
}

enum SweepState {
    Untried,
    /// It lost to a rival, and is worth another try against a slower one.
    Lost(Error),
    Refused(Error),
}

enum SearchState {
    /// The problem has no search, or it is not worth estimating, or it was refused.
    RuledOut,
    /// A few probes gave this many seconds.
    Rough(f64),
    /// Many probes, or a search that overran, gave this many seconds.
    Refined(f64),
}

impl SearchState {
    fn seconds(&self) -> Option<f64> {
        match *self {
            Self::RuledOut => None,
            Self::Rough(seconds) | Self::Refined(seconds) => Some(seconds),
        }
    }
}

/// The automatic choice for one core: what is known so far about each route.
struct Contest<'a> {
    routes: &'a Routes<'a>,
    problem: &'a dyn Problem,
    searcher: Option<&'a dyn Searcher>,
    dense: DenseState,
    sweep: SweepState,
    search: SearchState,
}

impl<'a> Contest<'a> {
    fn new(
        routes: &'a Routes<'a>,
        problem: &'a dyn Problem,
        searcher: Option<&'a dyn Searcher>,
        dense_seconds: f64,
    ) -> Self {
        Self {
            routes,
            problem,
            searcher,
            dense: DenseState::Untried(dense_seconds),
            sweep: SweepState::Untried,
            search: SearchState::RuledOut,
        }
    }

    /// In each round a sweep challenges the better of the other two routes, and then that route
    /// takes one step. A round that does not finish the count rules out a route or raises an
    /// estimate.
    fn run(&mut self) -> Result<Polynomial> {
        let setup_seconds = self.problem.selections().map_or(0.0, Selections::setup_seconds);
        let least_rival = SMALL_SECONDS + SETUP_FACTOR * setup_seconds;
        if let Some(searcher) = self.searcher
            && self.dense_seconds() > least_rival
            && let Tried::Done(seconds) = attempt(searcher.estimate(self.dense_seconds()))?
        {
            self.search = SearchState::Rough(seconds);
        }
        loop {
            let rival = self.rival();
            if self.may_sweep()
                && rival.seconds > least_rival
                && let Some(counts) = self.try_sweep(rival)?
            {
                return Ok(counts);
            }
            let counts = match (self.searcher, &self.search) {
                (Some(searcher), &SearchState::Rough(seconds))
                    if seconds < self.dense_seconds() =>
                {
                    self.search = SearchState::Refined(searcher.refine(seconds)?);
                    None
                }
                (Some(searcher), _) if self.search_seconds() < self.dense_seconds() => {
                    self.try_search(searcher)?
                }
                _ => self.try_dense()?,
            };
            if let Some(counts) = counts {
                return Ok(counts);
            }
        }
    }

    fn dense_seconds(&self) -> f64 {
        match self.dense {
            DenseState::Untried(seconds) => seconds,
            DenseState::Refused(_) => f64::INFINITY,
        }
    }

    /// The estimate for the search, or infinity if it is too slow to be chosen unasked.
    fn search_seconds(&self) -> f64 {
        let longest = (SLOWEST_SEARCH * self.routes.core.dense_seconds()).clamp(1.0, DAY);
        self.search.seconds().filter(|&seconds| seconds < longest).unwrap_or(f64::INFINITY)
    }

    fn may_sweep(&self) -> bool {
        !matches!(self.sweep, SweepState::Refused(_))
    }

    /// The route that a sweep must beat.
    fn rival(&self) -> Rival {
        let discount = if let SearchState::Rough(_) = self.search { ROUGH_DISCOUNT } else { 1.0 };
        let other = (self.search_seconds() / discount).min(YEAR);
        let dense = self.dense_seconds();
        if dense <= other { Rival { seconds: dense, is_dense: true } } else { Rival::limit(other) }
    }

    fn try_sweep(&mut self, rival: Rival) -> Result<Option<Polynomial>> {
        let error = match attempt(self.routes.sweep(self.problem, rival))? {
            Tried::Done(counts) => return Ok(Some(counts)),
            Tried::Refused(error) => error,
        };
        // A slower rival gives the sweep more time, both to run and to find a narrower
        // decomposition.
        let is_slow = matches!(error, Error::TooSlow { .. });
        let slowest_useful_rival = if is_slow { YEAR } else { FULL_EFFORT_SECONDS };
        self.sweep = if rival.seconds < slowest_useful_rival {
            SweepState::Lost(error)
        } else {
            SweepState::Refused(error)
        };
        Ok(None)
    }

    fn try_search(&mut self, searcher: &dyn Searcher) -> Result<Option<Polynomial>> {
        let estimate = self.search_seconds();
        let has_rival = self.may_sweep() || self.dense_seconds().is_finite();
        let limit = if has_rival { SMALL_SECONDS + OVERRUN * estimate } else { f64::INFINITY };
        self.search = match attempt(self.routes.search(searcher, estimate, limit))? {
            Tried::Done(counts) => return Ok(Some(counts)),
            Tried::Refused(Error::TooSlow { .. }) => SearchState::Refined(OVERRUN * limit),
            Tried::Refused(_) => SearchState::RuledOut,
        };
        Ok(None)
    }

    /// Runs the dense route. If that was already refused, no route is left, and the count fails.
    fn try_dense(&mut self) -> Result<Option<Polynomial>> {
        let untried = DenseState::Untried(f64::INFINITY);
        if let DenseState::Refused(of_dense) = replace(&mut self.dense, untried) {
            // The sweep's refusal is more informative, unless it asks for more memory.
            return Err(match replace(&mut self.sweep, SweepState::Untried) {
                SweepState::Lost(of_sweep) | SweepState::Refused(of_sweep)
                    if needed_bytes(&of_sweep) <= needed_bytes(&of_dense) =>
                {
                    of_sweep
                }
                _ => of_dense,
            });
        }
        self.dense = match attempt(self.routes.dense())? {
            Tried::Done(counts) => return Ok(Some(counts)),
            Tried::Refused(error) => DenseState::Refused(error),
        };
        Ok(None)
    }
}
