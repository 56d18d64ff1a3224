//! Chooses the route for a hard core, by predicted time.
//!
//! The time of the dense route is known in advance, and that of a search is estimated by probing. A
//! sweep is simply started, and gives up once its tables show that it would be slower.

use std::cell::Cell;

use super::domain::Domain;
use super::polynomial::Polynomial;
use super::splitting::Fate;
use crate::backend::TOO_MANY_ELEMENTS;
use crate::error::{Error, Result};
use crate::route::{Route, Routed};
use crate::runtime::{WORK_SECONDS, array_bytes};
use crate::sparse::{Problem, Rival, Search, Selections, Sweep, WIDEST};

/// To set up a sweep of a dozen vertices takes about this long.
const SMALL_SECONDS: f64 = 1e-4;
/// Pieces of up to this much in all cost little, even where a sweep would have been faster.
const LONG_SECONDS: f64 = 10.0;
/// No route starts on more than this, and a search that was not asked for on no more than a day.
pub const YEAR: f64 = 365.25 * DAY;
const DAY: f64 = 86_400.0;
/// A search with a rival stops at this many times its estimate.
const OVERRUN: f64 = 4.0;

/// A hard core, as the dense route sees it.
#[derive(Clone, Copy)]
pub struct Core {
    size: usize,
    unit: &'static str,
    /// Of its set functions.
    elements: usize,
    /// In the unit of [`work`](crate::runtime::work), for all primes.
    work: f64,
}

impl Core {
    pub fn of_vertices(size: usize, elements: usize) -> Self {
        Self { size, unit: "vertices", elements, work: 0.0 }
    }

    pub fn of_elements(size: usize) -> Self {
        Self { size, unit: "elements", elements: size, work: 0.0 }
    }

    /// `work` is asked only if there are few enough elements for bit masks, and too many to be sure that the
    /// dense route wins.
    pub fn with_work(self, work: impl FnOnce() -> f64) -> Self {
        match self.elements {
            ..=8 => self,
            TOO_MANY_ELEMENTS.. => Self { work: f64::INFINITY, ..self },
            _ => Self { work: work(), ..self },
        }
    }

    /// Does the exponential `work` on set functions. Their elements are few enough for bit masks by then.
    pub fn densely<T>(self, domain: &Domain, work: impl FnOnce() -> Result<T>) -> Result<T> {
        let refusal = if self.elements >= TOO_MANY_ELEMENTS {
            domain.budget.check(array_bytes(4.0, self.elements, 4))
        } else {
            domain.settings.poll()
        };
        refusal.and_then(|()| work()).map_err(|error| self.refusal(error, None, None))
    }

    /// Blames a lack of memory on the core.
    pub fn refusal(self, error: Error, width: Option<usize>, search_seconds: Option<f64>) -> Error {
        let Self { size, unit, .. } = self;
        match error {
            Error::OutOfMemory { needed, available }
            | Error::CoreTooLarge { needed, available, .. } => {
                Error::CoreTooLarge { size, unit, needed, available, width, search_seconds }
            }
            error => error,
        }
    }

    /// The same coefficients by the best route: `dense`, or one on the problem that `sparse` makes.
    pub fn count<'a>(
        self,
        domain: &Domain,
        dense: &dyn Fn() -> Result<Polynomial>,
        sparse: &dyn Fn() -> Result<Box<dyn Problem + 'a>>,
    ) -> Result<Polynomial> {
        let mut chooser = Chooser::new(domain, self, dense);
        if let Some(division) = &domain.division {
            match division.fate(|| chooser.is_worth_dividing(sparse))? {
                Fate::Divided => return self.densely(domain, dense),
                Fate::Skipped => return Ok(Polynomial::default()),
                Fate::Whole => {}
            }
        }
        let is_small = chooser.dense_seconds < SMALL_SECONDS;
        match domain.route() {
            Route::Dense => chooser.dense(),
            Route::Auto if is_small => chooser.dense(),
            route => {
                let problem = sparse().map_err(|error| self.refusal(error, None, None))?;
                let selections = problem.selections().filter(|selections| !selections.may_overlap);
                let outcome = match (route, selections) {
                    (Route::Sweep, _) => chooser.sweep(problem.as_ref(), YEAR),
                    (Route::Search, Some(selections)) => chooser.only_search(selections),
                    _ if is_small => chooser.dense(),
                    _ => chooser.best(problem.as_ref(), selections),
                };
                outcome.map_err(|error| {
                    self.refusal(error, chooser.width.get(), chooser.search_seconds)
                })
            }
        }
    }
}

/// Whether another route may still succeed after `error`.
pub fn is_refusal(error: &Error) -> bool {
    needed(error).is_some() || matches!(error, Error::TooSlow { .. } | Error::TooWide { .. })
}

fn needed(error: &Error) -> Option<u128> {
    match *error {
        Error::OutOfMemory { needed, .. } | Error::CoreTooLarge { needed, .. } => Some(needed),
        _ => None,
    }
}

/// The result, or else `None` with the refusal noted in `refusal`.
fn attempt<T>(outcome: Result<T>, refusal: &mut Option<Error>) -> Result<Option<T>> {
    match outcome {
        Err(error) if is_refusal(&error) => {
            *refusal = Some(error);
            Ok(None)
        }
        outcome => outcome.map(Some),
    }
}

struct Chooser<'a> {
    domain: &'a Domain,
    core: Core,
    dense: &'a dyn Fn() -> Result<Polynomial>,
    /// Infinite if it cannot fit.
    dense_seconds: f64,
    search_seconds: Option<f64>,
    width: Cell<Option<usize>>,
}

impl<'a> Chooser<'a> {
    fn new(domain: &'a Domain, core: Core, dense: &'a dyn Fn() -> Result<Polynomial>) -> Self {
        let bytes = array_bytes(1.0, core.elements, 4);
        let fits = bytes <= domain.budget.left(bytes);
        let dense_seconds = if fits { core.work * WORK_SECONDS } else { f64::INFINITY };
        Self { domain, core, dense, dense_seconds, search_seconds: None, width: None.into() }
    }

    fn report(&self, route: Route, states: u64) {
        let width = self.width.get().filter(|_| route == Route::Sweep);
        if let Some(observer) = &self.domain.settings.observer {
            observer.routed(&Routed { route, size: self.core.size, width, states });
        }
    }

    fn dense(&self) -> Result<Polynomial> {
        let counts = self.core.densely(self.domain, self.dense)?;
        self.report(Route::Dense, 1 << self.core.elements);
        Ok(counts)
    }

    fn sweep(&self, problem: &dyn Problem, most_seconds: f64) -> Result<Polynomial> {
        let Domain { settings, budget, modulus, .. } = self.domain;
        let rival = Rival { seconds: most_seconds, is_dense: most_seconds == self.dense_seconds };
        let sweep = Sweep::new(settings, problem, *modulus, rival).or_else(|error| {
            if let Error::TooWide { width: width @ WIDEST.., .. } = error {
                self.width.set(Some(width));
                budget.check(u128::MAX)?;
            }
            Err(error)
        })?;
        self.width.set(Some(sweep.width()));
        let (counts, states) = sweep.count(most_seconds)?;
        self.report(Route::Sweep, states as u64);
        Ok(counts)
    }

    /// Whether a count in pieces takes the dense route. Where that is long, a brief sweep is tried first.
    fn is_worth_dividing<'p>(
        &self,
        sparse: &dyn Fn() -> Result<Box<dyn Problem + 'p>>,
    ) -> Result<bool> {
        Ok(match (self.domain.route(), self.dense_seconds) {
            (Route::Dense, _) => true,
            (Route::Auto, SMALL_SECONDS..LONG_SECONDS) => true,
            (Route::Auto, LONG_SECONDS..f64::INFINITY) => {
                attempt(self.sweep(sparse()?.as_ref(), LONG_SECONDS / 10.0), &mut None)?.is_none()
            }
            _ => false,
        })
    }

    fn search(&self, search: &Search, estimate: f64, most_seconds: f64) -> Result<Polynomial> {
        let (mut counts, nodes) = search.count(estimate, most_seconds)?;
        counts.iter_mut().for_each(|count| *count = self.domain.reduce(std::mem::take(count)));
        self.report(Route::Search, nodes);
        Ok(counts)
    }

    fn only_search(&self, selections: &Selections) -> Result<Polynomial> {
        let search = Search::new(&self.domain.settings, selections);
        match search.refine(search.estimate(YEAR)?)? {
            seconds @ YEAR.. => Err(Error::TooSlow { route: Route::Search, seconds, width: None }),
            seconds => self.search(&search, seconds, f64::INFINITY),
        }
    }

    /// Each round ends with the count, with one route fewer, or with a new estimate for the search.
    fn best(
        &mut self,
        problem: &dyn Problem,
        selections: Option<&Selections>,
    ) -> Result<Polynomial> {
        // Very many sets on few elements take longer to look at than the dense route takes.
        let setup_seconds = problem.selections().map_or(0.0, Selections::setup_seconds);
        let is_worthwhile = |rival: f64| rival > SMALL_SECONDS + 8.0 * setup_seconds;
        let mut of_dense = None;
        let mut of_sweep = None;
        let mut of_search = None;
        let search = selections.map(|selections| Search::new(&self.domain.settings, selections));
        if let Some(search) = search.as_ref().filter(|_| is_worthwhile(self.dense_seconds)) {
            self.search_seconds = attempt(search.estimate(self.dense_seconds), &mut of_search)?;
        }
        // Where a little more memory would save hours, a refusal that says so serves better.
        let longest = (100.0 * self.core.work * WORK_SECONDS).clamp(1.0, DAY);
        let mut may_sweep = true;
        let mut is_refined = false;
        loop {
            let estimate =
                self.search_seconds.filter(|&seconds| seconds < longest).unwrap_or(f64::INFINITY);
            // A sweep that is far faster than the search should not wait for a better estimate.
            let rival = if is_refined { estimate } else { estimate / 16.0 };
            let rival = self.dense_seconds.min(rival).min(YEAR);
            if may_sweep && is_worthwhile(rival) {
                if let Some(counts) = attempt(self.sweep(problem, rival), &mut of_sweep)? {
                    return Ok(counts);
                }
                // With more time at stake, a better decomposition may be found.
                let is_slow = matches!(of_sweep, Some(Error::TooSlow { .. }));
                may_sweep = rival < if is_slow { YEAR } else { 60.0 };
            }
            if let Some((search, rough)) = search.as_ref().zip(self.search_seconds)
                && rough < self.dense_seconds
                && !std::mem::replace(&mut is_refined, true)
            {
                self.search_seconds = Some(search.refine(rough)?);
                continue;
            }
            if let Some(search) = search.as_ref().filter(|_| estimate < self.dense_seconds) {
                let has_rival = may_sweep || self.dense_seconds.is_finite();
                let most =
                    if has_rival { SMALL_SECONDS + OVERRUN * estimate } else { f64::INFINITY };
                if let Some(counts) = attempt(self.search(search, estimate, most), &mut of_search)?
                {
                    return Ok(counts);
                }
                let has_overrun = matches!(of_search, Some(Error::TooSlow { .. }));
                self.search_seconds = has_overrun.then_some(OVERRUN * most);
            } else if let Some(of_dense) = of_dense {
                // The sweep's refusal tells more, unless it is for more memory.
                let is_nearer = |error: &Error| needed(error) <= needed(&of_dense);
                return Err(of_sweep.filter(is_nearer).unwrap_or(of_dense));
            } else if let Some(counts) = attempt(self.dense(), &mut of_dense)? {
                return Ok(counts);
            } else {
                self.dense_seconds = f64::INFINITY;
            }
        }
    }
}
