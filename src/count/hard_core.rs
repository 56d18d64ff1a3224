//! A hard core: a part of the input that the reductions cannot simplify, and that takes exponential
//! work to count.

use super::domain::Domain;
use crate::backend::TOO_MANY_ELEMENTS;
use crate::error::{Error, Result};
use crate::model::SimpleGraph;
use crate::route::Route;
use crate::runtime::{WORK_SECONDS, array_bytes};

pub const DAY: f64 = 86_400.0;
/// No route starts on a job that would take longer.
pub const YEAR: f64 = 365.25 * DAY;

/// On this many elements the dense route always wins, so its work is not even estimated.
const TINY_ELEMENTS: usize = 8;

/// The size of a hard core, and the cost of its dense route.
#[derive(Clone, Copy)]
pub struct Core {
    pub size: usize,
    /// What `size` counts, for messages.
    unit: &'static str,
    /// The number of elements of the dense route's set functions.
    pub elements: usize,
    /// The dense route's [`work`](crate::runtime::work), for all primes.
    work: f64,
    /// Whether the dense route keeps a value for each set of its elements.
    pub has_tables: bool,
}

impl Core {
    pub fn of_vertices(size: usize, elements: usize) -> Self {
        Self { size, unit: "vertices", elements, work: 0.0, has_tables: true }
    }

    pub fn of_elements(size: usize) -> Self {
        Self { size, unit: "elements", elements: size, work: 0.0, has_tables: true }
    }

    /// The same core, for a dense route whose elements are pairs.
    pub fn in_pairs(self) -> Self {
        Self { elements: self.size.div_ceil(2), ..self }
    }

    pub fn without_tables(self) -> Self {
        Self { has_tables: false, ..self }
    }

    /// Sets the work of the dense route. `work` is called only if the elements fit in a bit mask.
    pub fn with_work(self, work: impl FnOnce() -> f64) -> Self {
        match self.elements {
            ..=TINY_ELEMENTS => self,
            TOO_MANY_ELEMENTS.. => Self { work: f64::INFINITY, ..self },
            _ => Self { work: work(), ..self },
        }
    }

    /// The time of the dense route, whether or not it fits in memory.
    pub fn dense_seconds(self) -> f64 {
        self.work * WORK_SECONDS
    }

    /// Runs `dense`, the dense route. It is called only if the elements fit in a bit mask.
    pub fn densely<T>(self, domain: &Domain, dense: impl FnOnce() -> Result<T>) -> Result<T> {
        let checked = || {
            if !self.has_tables && self.dense_seconds() > YEAR {
                return Err(Error::TooSlow {
                    route: Route::Dense,
                    seconds: self.dense_seconds(),
                    width: None,
                });
            } else if self.elements >= TOO_MANY_ELEMENTS {
                domain.budget.check(array_bytes(4.0, self.elements, 4))?;
            } else {
                domain.settings.poll()?;
            }
            dense()
        };
        checked().map_err(|error| self.refusal(error, None, None))
    }

    /// Turns a lack of memory into an error that describes the core. Other errors pass unchanged.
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
}

/// Whether `error` rules out only one route, so that another may still succeed.
pub fn is_refusal(error: &Error) -> bool {
    matches!(
        error,
        Error::OutOfMemory { .. }
            | Error::CoreTooLarge { .. }
            | Error::TooSlow { .. }
            | Error::TooWide { .. }
    )
}

/// Turns a [refusal](is_refusal) into `None`, so that the caller can try another route.
pub fn unless_refused<T>(outcome: Result<T>) -> Result<Option<T>> {
    match outcome {
        Err(error) if is_refusal(&error) => Ok(None),
        outcome => outcome.map(Some),
    }
}

/// Of two [refusals](is_refusal), the one that exceeds its limit by the smaller factor. It tells
/// the user what is most worth changing.
pub fn closer_refusal(first: Error, second: Error) -> Error {
    let excess = |error: &Error| match *error {
        Error::OutOfMemory { needed, available }
        | Error::CoreTooLarge { needed, available, .. } => {
            // If the system refused without naming a limit, assume that of a laptop.
            needed as f64 / available.unwrap_or(1 << 34).max(1) as f64
        }
        Error::TooSlow { seconds, .. } => seconds / YEAR,
        // A sweep is only called too wide if memory would suffice.
        _ => 1.0,
    };
    if excess(&first) <= excess(&second) { first } else { second }
}

/// The parts of which `core` is the complete join, or else one part. A tiny core is not split, and
/// neither is one whose route the caller has chosen.
pub fn joined_parts(domain: &Domain, core: &SimpleGraph) -> Vec<Vec<usize>> {
    if core.len() <= TINY_ELEMENTS || domain.route() != Route::Auto {
        return vec![(0..core.len()).collect()];
    }
    core.joined_parts()
}

/// The memory for splitting a copy of `core` further.
pub fn copy_bytes(core: &SimpleGraph) -> u128 {
    128 * core.len() as u128 + 24 * core.edge_count() as u128
}
