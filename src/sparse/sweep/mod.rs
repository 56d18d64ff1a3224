//! A sweep: dynamic programming along a decomposition, exponential only in its width.
//!
//! A [`problem`] takes its [`tables`] of states through a schedule. That yields [moves](crate::circuit::moves) between
//! numbered states, which do not depend on any numbers. The moves are [`replay`]ed with an
//! evaluation point and a prime in each SIMD lane, and [`points`] interpolates the coefficients
//! from the results.

pub mod circuit;
pub mod meter;
pub mod planning;
mod points;
pub mod problem;
mod replay;
pub mod tables;
mod trace;
pub mod weights;

use crate::circuit::moves::Sink;
use crate::circuit::record::Record;
use meter::{MoveCosts, PLAN_SECONDS};
use num_bigint::BigInt;
use points::{Chosen, Points};
use problem::{Counted, Pass};
use trace::Trace;

use super::orders::Rival;
use super::orders::schedule::Schedule;
use crate::arith::rings::modulus::Modulus;
use crate::error::{Error, Result};
use crate::route::Route;
use crate::runtime::{Buffer, Job, SharedSettings, WORK_SECONDS, share};

/// Up to this many replays follow the moves as they are found, which saves storing them.
const STREAMS: usize = 2;

/// A problem with a decomposition.
pub struct Sweep<'a> {
    settings: &'a SharedSettings,
    problem: &'a dyn Counted,
    modulus: Option<Modulus>,
    schedule: Schedule,
}

impl<'a> Sweep<'a> {
    /// Finds a [schedule](planning::schedule) against the `rival`.
    pub fn new(
        settings: &'a SharedSettings,
        problem: &'a dyn Counted,
        modulus: Option<Modulus>,
        rival: Rival,
    ) -> Result<Self> {
        let job = Job::new(settings, 1.0, 0)?;
        let costs = Points::new(&job, problem.axes(), modulus, problem.bound(None)).costs(0.0);
        let schedule = planning::schedule(settings, problem, costs.replay_seconds, rival)?;
        Ok(Self { settings, problem, modulus, schedule })
    }

    pub fn width(&self) -> usize {
        self.schedule.width
    }

    /// Returns the coefficients, ordered by the degree in x and then in y, and the number of states
    /// in the largest table. Gives up with [`Error::TooSlow`] if that would take more than
    /// `most_seconds`.
    pub fn count(&self, most_seconds: f64) -> Result<(Buffer<BigInt>, usize)> {
        let job = planning::start(self.settings, self.problem, &self.schedule)?;
        let bound = self.problem.bound(Some(&self.schedule));
        let points = Points::new(&job, self.problem.axes(), self.modulus, bound);
        let replay_seconds = points.costs(0.0).replay_seconds * self.schedule.events.len() as f64;
        let seconds = points.interpolation_seconds() + replay_seconds;
        if seconds > most_seconds {
            return Err(Error::TooSlow { route: Route::Sweep, seconds, width: Some(self.width()) });
        }
        let chosen = points.choose(&job)?;
        let costs = chosen.points.costs_for(chosen.lanes(), most_seconds);
        let mut values = job.budget.zeroed(chosen.lanes())?;
        let recorded = if chosen.lanes() > STREAMS * costs.lanes_at_once {
            self.by_record(&job, &chosen, costs, &mut values)?
        } else {
            None
        };
        let states = match recorded {
            Some(states) => states,
            None => self.by_streams(&job, &chosen, costs, &mut values)?,
        };
        let job = Job::new(self.settings, seconds / WORK_SECONDS, 0)?;
        Ok((chosen.results(&job, values)?, states))
    }

    /// The tags of the choices in one solution, if there is one.
    pub fn witness(&self, most_seconds: f64) -> Result<Option<Vec<[u32; 2]>>> {
        let job = planning::start(self.settings, self.problem, &self.schedule)?
            .with_work(self.schedule.moves);
        let mut sink = Trace::new(&job.budget)?;
        let costs = MoveCosts {
            lanes_at_once: 8,
            lanes: 1,
            replay_seconds: PLAN_SECONDS,
            most_seconds,
            is_repeated: false,
        };
        self.problem.sweep(Pass {
            job,
            schedule: &self.schedule,
            costs,
            engine: None,
            sink: &mut sink,
        })?;
        Ok(sink.tags())
    }

    /// The settings for joins by the engine, which are too many and too small to report as stages.
    fn engine(&self) -> SharedSettings {
        self.settings.with_any_method().without_observer()
    }

    fn pass(&self, job: Job, costs: MoveCosts, sink: &mut dyn Sink) -> Result<usize> {
        let engine = self.engine();
        self.problem.sweep(Pass {
            job,
            schedule: &self.schedule,
            costs,
            engine: Some(&engine),
            sink,
        })
    }

    /// Records the moves once, and replays them on all threads. Returns the states of the largest
    /// table, or `None` if the moves do not fit the budget.
    fn by_record(
        &self,
        job: &Job,
        chosen: &Chosen,
        costs: MoveCosts,
        values: &mut [u64],
    ) -> Result<Option<usize>> {
        // The other half of the budget is for the tables.
        let mut record = Record::new(&job.budget, job.budget.left(u128::MAX) / 2);
        let states = match self.pass(job.with_work(self.schedule.moves), costs, &mut record) {
            Err(_) if record.is_full => return Ok(None),
            outcome => outcome?,
        };
        let width = costs.lanes_at_once;
        let batches = values.len().div_ceil(width);
        let job =
            Job::new(self.settings, record.len() as f64 * costs.replay_seconds / WORK_SECONDS, 0)?;
        let each = (states as f64 * meter::state_bytes(0, width)) as u128;
        let threads = (job.budget.left(each * job.threads as u128) / (2 * each))
            .clamp(1, job.threads as u128);

        let job = job.with_work(batches as f64);
        let engine = self.engine();
        let simd = chosen.points.vectors(values.len());
        let weights = self.problem.weights();
        let workers = (0..threads as usize).map(|_| replay::new(simd, &engine, weights));
        let outcome =
            share(workers, values.chunks_mut(width).enumerate(), |replay, (batch, values)| {
                replay.start(&chosen.batch(batch * width, values.len()))?;
                record.play(replay.as_mut(), |share| job.advance(share))?;
                replay.finish(values);
                Ok(())
            });
        match outcome {
            Err(Error::OutOfMemory { .. }) => Ok(None),
            Err(error) => Err(error),
            Ok(()) => Ok(Some(states)),
        }
    }

    /// Finds the moves again for every few vectors of lanes, and stores none of them.
    fn by_streams(
        &self,
        job: &Job,
        chosen: &Chosen,
        mut costs: MoveCosts,
        values: &mut [u64],
    ) -> Result<usize> {
        let width = costs.lanes_at_once;
        let simd = chosen.points.vectors(values.len());
        let together = values.len().min(STREAMS * width);
        let mut states = 0;
        let passes = values.len().div_ceil(together) as f64;
        let job = job.with_work(self.schedule.moves * passes);
        costs.lanes_at_once = together.next_multiple_of(width);
        costs.replay_seconds += (passes - 1.0) * PLAN_SECONDS;
        for (values, start) in values.chunks_mut(together).zip((0..).step_by(together)) {
            let mut replays = Vec::new();
            for (values, start) in values.chunks(width).zip((start..).step_by(width)) {
                let mut replay = replay::new(simd, &self.engine(), self.problem.weights());
                replay.start(&chosen.batch(start, values.len()))?;
                replays.push(replay);
            }
            states = self.pass(job.clone(), costs, &mut replays)?;
            for (replay, values) in replays.iter_mut().zip(values.chunks_mut(width)) {
                replay.finish(values);
            }
        }
        Ok(states)
    }
}
