//! Watches a running sweep: reports its progress, and stops it once it will clearly be too slow or
//! too large.
//!
//! No model knows the states of a tiling or a puzzle in advance. So the model gives only the shape
//! of the growth, and the tables seen so far give its scale.

use crate::error::{Error, Result};
use crate::route::Route;
use crate::runtime::Job;
use crate::sparse::orders::growth::capped_exp;
use crate::sparse::orders::schedule::Schedule;

/// The time to find one move, including hashing.
pub const PLAN_SECONDS: f64 = 1e-8;
/// Tables with more states than this no longer fit the cache.
const CACHED_STATES: usize = 1 << 18;
/// Finding a move takes this many times as long in such a table.
const UNCACHED_SLOWDOWN: f64 = 2.5;
/// The moves between two reports of progress: about a millisecond.
const POLL_MOVES: f64 = 1e5;
/// The moves before the first forecast.
const FIRST_FORECAST_MOVES: f64 = 4096.0;
/// The factor by which the moves grow between forecasts, so that there are only a few.
const FORECAST_SPACING: f64 = 1.3;
/// After this much time a forecast is taken at face value.
const PATIENCE_SECONDS: f64 = 2.0;
/// A sweep gets at least this fraction of its time limit before a forecast is taken at face value.
const PATIENCE_SHARE: f64 = 1.0 / 16.0;
/// The forecast of memory must exceed the budget at least by this factor to stop a sweep.
const MEMORY_MARGIN: f64 = 4.0;

/// What a sweep costs for each move, and how long it may take.
#[derive(Clone, Copy)]
pub struct MoveCosts {
    /// The lanes that are replayed together.
    pub lanes_at_once: usize,
    /// The total number of lanes: one for each modulus and evaluation point.
    pub lanes: usize,
    /// The time to replay one move on all lanes.
    pub replay_seconds: f64,
    pub most_seconds: f64,
    /// Whether a later run must find the same moves. They then cannot depend on the free memory.
    pub is_repeated: bool,
}

pub struct Meter<'a> {
    job: Job,
    schedule: &'a Schedule,
    pub costs: MoveCosts,
    state_bytes: f64,
    /// The position of the current event in the schedule.
    event: usize,
    /// The [`Meter::scale`] at the last forecast.
    last_scale: f64,
    /// The moves so far.
    pub moves: f64,
    /// The moves that the rest of the current step will take at its current rate.
    pub moves_due: f64,
    /// The number of moves at which to report progress next.
    next_poll: f64,
    /// The number of moves at which to forecast next.
    next_forecast: f64,
    /// The progress that has not been reported yet, in the model's moves.
    unreported: f64,
    /// The states of the largest table so far.
    pub most_states: usize,
    /// The same before the current event.
    most_before: f64,
}

/// The bytes for each state of the largest table. That covers the keys and values of two tables
/// with room to grow, and the hash index.
pub fn state_bytes(key_bytes: usize, lanes: usize) -> f64 {
    2.5 * (key_bytes + 4 * lanes.max(2)) as f64 + 12.0
}

/// The factor by which a forecast may be too high, after `spent` of the `patience` seconds.
fn doubt(patience: f64, spent: f64) -> f64 {
    (patience / spent).powi(2)
}

impl<'a> Meter<'a> {
    /// The total work of `job` must be the moves of the schedule.
    pub fn new(job: Job, schedule: &'a Schedule, costs: MoveCosts, key_bytes: usize) -> Self {
        Self {
            job,
            schedule,
            costs,
            state_bytes: state_bytes(key_bytes, costs.lanes_at_once),
            event: 0,
            last_scale: f64::INFINITY,
            moves: 0.0,
            moves_due: 0.0,
            next_poll: 0.0,
            next_forecast: FIRST_FORECAST_MOVES,
            unreported: 0.0,
            most_states: 1,
            most_before: 1.0,
        }
    }

    pub fn finish_event(&mut self) {
        self.unreported += capped_exp(self.schedule.events[self.event].moves);
        self.event += 1;
        self.most_before = self.most_states as f64;
    }

    /// Records more `moves`, into a table that now has this many `states`.
    #[inline]
    pub fn spend(&mut self, moves: usize, states: usize) -> Result<()> {
        self.moves += moves as f64;
        self.most_states = self.most_states.max(states);
        if self.moves > self.next_poll {
            self.next_poll = self.moves + POLL_MOVES;
            self.job.advance(std::mem::take(&mut self.unreported))?;
        }
        if self.moves > self.next_forecast {
            // A forecast reads every event, so long schedules get fewer of them.
            let forecast_moves = 4.0 * self.schedule.events.len() as f64;
            self.next_forecast = FORECAST_SPACING * self.moves + forecast_moves;
            self.check_memory()?;
            self.check_time()?;
        }
        Ok(())
    }

    /// Fails if `seconds` exceeds the time limit.
    pub fn allow(&self, seconds: f64) -> Result<()> {
        if seconds > self.costs.most_seconds {
            let width = Some(self.schedule.width);
            return Err(Error::TooSlow { route: Route::Sweep, seconds, width });
        }
        Ok(())
    }

    /// The ratio of the true size of the largest table so far to the model's, as logarithms.
    fn scale(&self) -> f64 {
        let seen = self.schedule.events.iter().take(self.event + 1).map(|event| event.states);
        ((self.most_states as f64).ln() / seen.fold(1.0, f64::max)).min(2.0)
    }

    /// The forecast for the memory of the largest table.
    pub fn peak_bytes(&self) -> f64 {
        let model = self.schedule.most_states();
        let now = self.most_states as f64;
        // A table that has just grown quickly is assumed to do so four more times, up to the
        // model's size.
        let growth = (now / self.most_before).min(4.0);
        let rising = (now * growth.powi(4)).min(model.exp());
        (self.scale() * model).exp().max(rising) * self.state_bytes
    }

    /// The time to find one move in the current tables.
    fn plan_seconds(&self) -> f64 {
        PLAN_SECONDS * if self.most_states > CACHED_STATES { UNCACHED_SLOWDOWN } else { 1.0 }
    }

    fn spent_seconds(&self) -> f64 {
        self.moves * self.plan_seconds()
    }

    /// The forecast for the time of the whole sweep.
    fn forecast_seconds(&mut self) -> f64 {
        let scale = self.scale();
        // A scale that is still rising is assumed to keep rising.
        let rise = (scale - self.last_scale).max(0.0);
        self.last_scale = scale;
        let events = self.schedule.events.len();
        let past = self.schedule.moves_of(0..self.event + 1, scale);
        let future = self.schedule.moves_of(self.event..events, scale + 1.5 * rise);
        // The true moves for each of the model's. Early tables are often far smaller than the model
        // predicts, so the ratio has a floor.
        let known = self.moves + self.moves_due;
        let ratio = (known / past).max(1.5);
        (known + future * ratio) * (self.plan_seconds() + self.costs.replay_seconds)
    }

    /// Fails if the largest table will clearly not fit the budget.
    fn check_memory(&self) -> Result<()> {
        let bytes = self.peak_bytes();
        let margin = doubt(PATIENCE_SECONDS, self.spent_seconds()).max(MEMORY_MARGIN);
        let least = (bytes / margin) as u128;
        if least > self.job.budget.left(least) {
            self.job.budget.check(bytes as u128)?;
        }
        Ok(())
    }

    /// Fails if the sweep will clearly exceed its time limit. The less it has seen, the further
    /// beyond the limit the forecast must be.
    fn check_time(&mut self) -> Result<()> {
        let limit = self.costs.most_seconds;
        let spent = self.spent_seconds();
        let total = self.forecast_seconds();
        let margin = doubt(PATIENCE_SECONDS.min(limit * PATIENCE_SHARE), spent).max(1.0);
        // Once a quarter of the limit is spent and more than half of the work remains, little is
        // lost by giving up.
        let charged = if total > 2.0 * spent { 4.0 * spent } else { spent };
        if charged.max((total - spent) / margin) > limit {
            self.allow(total.max(charged))?;
        }
        Ok(())
    }
}
