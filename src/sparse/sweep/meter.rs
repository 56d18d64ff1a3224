//! Watches a running sweep: reports its progress, and stops it once it will clearly be too slow or
//! too large.
//!
//! No model knows the states of a tiling or a puzzle in advance. So the model gives only the shape
//! of the growth, and the tables seen so far give its scale.

use crate::error::{Error, Result};
use crate::route::Route;
use crate::runtime::Job;
use crate::sparse::orders::schedule::Schedule;

/// The time to find one move, including hashing.
pub const PLAN_SECONDS: f64 = 1e-8;
const CACHED_STATES: usize = 1 << 18;
/// After this much work a forecast is believed.
const PATIENCE_SECONDS: f64 = 2.0;

/// What a sweep takes for each state and move, and what it may take.
#[derive(Clone, Copy)]
pub struct Terms {
    /// The lanes in one replay, and in all.
    pub lanes: [usize; 2],
    /// For all replays of a move.
    pub replay_seconds: f64,
    pub most_seconds: f64,
}

pub struct Meter<'a> {
    job: Job,
    schedule: &'a Schedule,
    pub terms: Terms,
    state_bytes: f64,
    event: usize,
    last_scale: f64,
    pub moves: f64,
    /// Those that the rest of the current step will take, if it goes on alike.
    pub moves_due: f64,
    /// The moves at which to poll next, and to forecast.
    next: [f64; 2],
    /// The progress that is not yet reported, in the model's moves.
    unreported: f64,
    /// The largest table so far, and before the current event.
    pub most_states: usize,
    most_before: f64,
}

/// The bytes for each state of the largest table: two tables of keys and of values with room to grow,
/// and the index.
pub fn state_bytes(key_bytes: usize, lanes: usize) -> f64 {
    2.5 * (key_bytes + 4 * lanes.max(2)) as f64 + 12.0
}

impl<'a> Meter<'a> {
    /// The `job`'s work is the schedule's moves.
    pub fn new(job: Job, schedule: &'a Schedule, terms: Terms, key_bytes: usize) -> Self {
        let state_bytes = state_bytes(key_bytes, terms.lanes[0]);
        let next = [0.0, 4096.0];
        Self {
            job,
            schedule,
            terms,
            state_bytes,
            event: 0,
            last_scale: f64::INFINITY,
            moves: 0.0,
            moves_due: 0.0,
            next,
            unreported: 0.0,
            most_states: 1,
            most_before: 1.0,
        }
    }

    pub fn finish_event(&mut self) {
        self.unreported += self.schedule.events[self.event].moves.min(600.0).exp();
        (self.event, self.most_before) = (self.event + 1, self.most_states as f64);
    }

    /// Notes more `moves`, into a table that has this many `states` by now.
    #[inline]
    pub fn spend(&mut self, moves: usize, states: usize) -> Result<()> {
        self.moves += moves as f64;
        self.most_states = self.most_states.max(states);
        if self.moves > self.next[0] {
            self.next[0] = self.moves + 1e5;
            self.job.advance(std::mem::take(&mut self.unreported))?;
        }
        if self.moves > self.next[1] {
            self.next[1] = 1.3 * self.moves + 4.0 * self.schedule.events.len() as f64;
            self.forecast()?;
        }
        Ok(())
    }

    /// Fails if the sweep has not this many `seconds` left.
    pub fn allow(&self, seconds: f64) -> Result<()> {
        let width = Some(self.schedule.width);
        if seconds > self.terms.most_seconds {
            Err(Error::TooSlow { route: Route::Sweep, seconds, width })
        } else {
            Ok(())
        }
    }

    /// What the model's sizes must be multiplied by.
    fn scale(&self) -> f64 {
        let met = self.schedule.events.iter().take(self.event + 1).map(|event| event.states);
        ((self.most_states as f64).ln() / met.fold(1.0, f64::max)).min(2.0)
    }

    /// The forecast for the largest table.
    pub fn peak_bytes(&self) -> f64 {
        let model = self.schedule.most_states();
        let now = self.most_states as f64;
        // A table that has just grown manyfold will do so a few times more, if the model has room for that.
        let rising = (now * (now / self.most_before).min(4.0).powi(4)).min(model.exp());
        (self.scale() * model).exp().max(rising) * self.state_bytes
    }

    /// The less that has been seen, the farther out of reach the forecast must be.
    fn forecast(&mut self) -> Result<()> {
        let plan_seconds = PLAN_SECONDS * if self.most_states > CACHED_STATES { 2.5 } else { 1.0 };
        let scale = self.scale();
        let spent = self.moves * plan_seconds;
        let doubt = |patience: f64| (patience / spent).powi(2);
        let bytes = self.peak_bytes();
        let budget = &self.job.budget;
        let likely = (bytes / doubt(PATIENCE_SECONDS).max(4.0)) as u128;
        if likely > budget.left(likely) {
            budget.check(bytes as u128)?;
        }

        // A scale that is still rising will rise on.
        let ahead = scale + 1.5 * (scale - std::mem::replace(&mut self.last_scale, scale)).max(0.0);
        let past = self.schedule.moves_of(0..self.event + 1, scale);
        let future = self.schedule.moves_of(self.event..self.schedule.events.len(), ahead);
        // Early tables are often far smaller than the model has them, and then their moves say too little.
        let known = self.moves + self.moves_due;
        let all =
            (known + future * (known / past).max(1.5)) * (plan_seconds + self.terms.replay_seconds);
        let margin = doubt(PATIENCE_SECONDS.min(self.terms.most_seconds / 16.0)).max(1.0);
        // At a quarter of the rival's time, with more than half still to do, little is lost by giving up.
        let stake = if all > 2.0 * spent { 4.0 * spent } else { spent };
        if stake.max((all - spent) / margin) > self.terms.most_seconds {
            self.allow(all.max(stake))
        } else {
            Ok(())
        }
    }
}
