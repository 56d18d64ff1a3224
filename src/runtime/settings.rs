//! What a user can choose about a job.

use std::ops::Deref;
use std::sync::Arc;

use super::memory::Budget;
use super::method::Method;
use super::observer::{Observer, Tally};
use super::simd::Simd;
use crate::decomposition::Decomposition;
use crate::error::{Error, Result};
use crate::route::Route;
use crate::tolerance::Tolerance;

/// The settings that all backends share. `None` leaves the choice to the planner.
#[derive(Clone, Debug, Default)]
pub struct Settings {
    pub method: Method,
    pub group: Option<usize>,
    pub route: Route,
    pub decomposition: Option<Arc<Decomposition>>,
    /// For permanents, hafnians and matchings with float weights.
    pub tolerance: Tolerance,
    pub simd: Option<Simd>,
    pub threads: Option<usize>,
    pub max_memory: Option<u64>,
    /// The ledger of a job in progress, which its parts share.
    pub budget: Option<Budget>,
    pub observer: Option<Arc<dyn Observer>>,
}

impl Settings {
    /// The settings for the parts of one job, with one budget for them all.
    pub fn shared(&self) -> SharedSettings {
        SharedSettings(Self { budget: Some(self.budget()), ..self.clone() })
    }

    pub fn budget(&self) -> Budget {
        self.budget.clone().unwrap_or_else(|| Budget::new(self.max_memory))
    }

    /// The same settings with the automatic method, for auxiliary work where the user's choice does
    /// not matter.
    pub fn with_any_method(&self) -> Self {
        Self { method: Method::Auto, group: None, ..self.clone() }
    }

    /// Gives the observer a chance to cancel, between two stages.
    pub fn poll(&self) -> Result<()> {
        let is_cancelled =
            self.observer.as_ref().is_some_and(|observer| observer.progress(0.0).is_break());
        if is_cancelled { Err(Error::Cancelled) } else { Ok(()) }
    }

    pub fn report(&self, tally: &Tally) {
        if let Some(observer) = &self.observer {
            observer.certified(tally);
        }
    }

    /// The instruction set for work that precedes a job. An invalid `SETCONV_SIMD` is ignored here,
    /// because the job reports it.
    pub fn simd_or_best(&self) -> Simd {
        self.simd.unwrap_or(Simd::Avx512).available().unwrap_or(Simd::Scalar)
    }
}

/// The settings of a job in progress. Every part of the job that uses them draws on the same memory
/// budget, whereas plain [`Settings`] start a new budget each time.
#[derive(Clone, Debug)]
pub struct SharedSettings(Settings);

impl SharedSettings {
    /// As [`Settings::with_any_method`].
    pub fn with_any_method(&self) -> Self {
        Self(self.0.with_any_method())
    }

    pub fn without_observer(&self) -> Self {
        Self(Settings { observer: None, ..self.0.clone() })
    }

    pub fn with_observer(&self, observer: Option<Arc<dyn Observer>>) -> Self {
        Self(Settings { observer, ..self.0.clone() })
    }
}

impl Deref for SharedSettings {
    type Target = Settings;

    fn deref(&self) -> &Settings {
        &self.0
    }
}
