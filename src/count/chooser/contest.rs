//! The automatic choice among the routes of one hard core.
//!
//! The time of the dense route is known in advance, and that of a search is estimated by probing. A
//! sweep is simply started, and gives up once its tables show that it would be slower than the
//! better of the other two.

use std::mem::replace;

use crate::count::hard_core::{DAY, YEAR, closer_refusal, is_refusal};
use crate::count::routes::{Routes, SparseRoutes};
use crate::error::{Error, Result};
use crate::sparse::{Rival, Searcher, Selections};

/// The time to set up a sweep of a dozen vertices. A faster dense route is taken at once.
pub const SMALL_SECONDS: f64 = 1e-4;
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

/// The outcome of trying one route.
pub enum Tried<T> {
    Done(T),
    /// This route cannot do it, but another may.
    Refused(Error),
}

/// Separates refusals from the errors that end the whole count, such as a cancellation.
pub fn attempt<T>(outcome: Result<T>) -> Result<Tried<T>> {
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
pub struct Contest<'a, T> {
    routes: &'a Routes<'a, T>,
    sparse: &'a dyn SparseRoutes<T>,
    searcher: Option<&'a dyn Searcher>,
    dense: DenseState,
    sweep: SweepState,
    search: SearchState,
}

impl<'a, T> Contest<'a, T> {
    pub fn new(
        routes: &'a Routes<'a, T>,
        sparse: &'a dyn SparseRoutes<T>,
        searcher: Option<&'a dyn Searcher>,
        dense_seconds: f64,
    ) -> Self {
        Self {
            routes,
            sparse,
            searcher,
            dense: DenseState::Untried(dense_seconds),
            sweep: SweepState::Untried,
            search: SearchState::RuledOut,
        }
    }

    /// In each round a sweep challenges the better of the other two routes, and then that route
    /// takes one step. A round that does not finish the count rules out a route or raises an
    /// estimate.
    pub fn run(&mut self) -> Result<T> {
        let setup_seconds =
            self.sparse.problem().selections().map_or(0.0, Selections::setup_seconds);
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
                && let Some(outcome) = self.try_sweep(rival)?
            {
                return Ok(outcome);
            }
            let outcome = match (self.searcher, &self.search) {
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
            if let Some(outcome) = outcome {
                return Ok(outcome);
            }
        }
    }

    /// The estimate for the search, if one was made.
    pub fn search_estimate(&self) -> Option<f64> {
        self.search.seconds()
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

    fn try_sweep(&mut self, rival: Rival) -> Result<Option<T>> {
        let error = match attempt(self.routes.sweep(self.sparse, rival))? {
            Tried::Done(outcome) => return Ok(Some(outcome)),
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

    fn try_search(&mut self, searcher: &dyn Searcher) -> Result<Option<T>> {
        let estimate = self.search_seconds();
        let has_rival = self.may_sweep() || self.dense_seconds().is_finite();
        let limit = if has_rival { SMALL_SECONDS + OVERRUN * estimate } else { f64::INFINITY };
        self.search = match attempt(self.routes.search(self.sparse, searcher, estimate, limit))? {
            Tried::Done(outcome) => return Ok(Some(outcome)),
            Tried::Refused(Error::TooSlow { .. }) => SearchState::Refined(OVERRUN * limit),
            Tried::Refused(_) => SearchState::RuledOut,
        };
        Ok(None)
    }

    /// Runs the dense route. If that was already refused, no route is left, and the count fails.
    fn try_dense(&mut self) -> Result<Option<T>> {
        let untried = DenseState::Untried(f64::INFINITY);
        if let DenseState::Refused(of_dense) = replace(&mut self.dense, untried) {
            return Err(match replace(&mut self.sweep, SweepState::Untried) {
                SweepState::Lost(of_sweep) | SweepState::Refused(of_sweep) => {
                    closer_refusal(of_sweep, of_dense)
                }
                SweepState::Untried => of_dense,
            });
        }
        self.dense = match attempt(self.routes.dense())? {
            Tried::Done(outcome) => return Ok(Some(outcome)),
            Tried::Refused(error) => DenseState::Refused(error),
        };
        Ok(None)
    }
}
