//! The time of a search, measured in its steps.

use crate::error::{Error, Result};
use crate::route::Route;
use crate::runtime::Job;

const POLL_STEPS: u64 = 1 << 22;

/// Counts the steps of a search, reports them, and gives up after `most_seconds`.
pub struct Clock<'a> {
    pub job: &'a Job,
    most_seconds: f64,
    steps: u64,
    polled: u64,
}

impl<'a> Clock<'a> {
    pub fn new(job: &'a Job, most_seconds: f64) -> Self {
        Self { job, most_seconds, steps: 0, polled: 0 }
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn spend(&mut self, steps: u64) -> Result<()> {
        self.steps += steps;
        if self.steps - self.polled < POLL_STEPS.min(self.polled / 4) {
            return Ok(());
        }
        let seconds = self.steps as f64 * 1e-9;
        if seconds > self.most_seconds {
            return Err(Error::TooSlow { route: Route::Search, seconds, width: None });
        }
        self.job.advance((self.steps - std::mem::replace(&mut self.polled, self.steps)) as f64)
    }
}
