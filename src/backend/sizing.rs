//! Fits a computation into the memory budget, before anything large is allocated.

use crate::arith::rings::image::IntegerImage;
use crate::engine::{Dispatch, Engine};
use crate::error::Result;
use crate::runtime::{Buffer, Job, Settings, Stage, array_bytes};
use crate::series::{RunsOn, Workload};

/// Even one byte for each set of this many elements is beyond any address space in use.
pub const TOO_MANY_ELEMENTS: usize = 56;

/// The memory that a computation needs besides the engines' scratch, in bytes.
#[derive(Clone, Copy)]
pub struct Need {
    /// Held once, for the whole computation.
    pub shared: u128,
    /// Held by each engine that runs at the same time.
    pub each: u128,
    /// Needed only after the engines are dropped.
    pub later: u128,
}

impl Need {
    pub const NOTHING: Self = Self { shared: 0, each: 0, later: 0 };

    /// The need of a computation that runs once, on values of this size.
    pub fn of(workload: Workload, value_bytes: usize) -> Self {
        Self {
            shared: workload.outputs as u128 * value_bytes as u128,
            each: array_bytes(workload.values, 0, value_bytes),
            later: 0,
        }
    }

    pub fn plus(self, shared: u128) -> Self {
        Self { shared: self.shared.saturating_add(shared), ..self }
    }
}

/// The job for `runs` runs of a workload. It is refused if it has too many elements even to plan
/// for.
pub fn job(settings: &Settings, workload: Workload, runs: u64, need: Need) -> Result<Job> {
    let least = need.shared.saturating_add(need.each);
    let scratch = array_bytes(4.0, workload.elements, 8);
    let job = Job::new(
        settings,
        workload.work * runs as f64,
        least.saturating_add(scratch.max(need.later)),
    )?;
    if workload.elements >= TOO_MANY_ELEMENTS {
        job.budget.check(least.max(array_bytes(1.0, workload.elements, 4)))?;
    }
    Ok(job)
}

/// An engine for convolutions on up to `n` elements, within the job's budget.
pub fn engine<R: Dispatch>(
    ring: R,
    job: &Job,
    n: usize,
    need: Need,
    primes: usize,
) -> Result<Engine<R>> {
    let least = need.shared.saturating_add(need.each);
    let mut engine = Engine::new(
        ring,
        job.clone(),
        job.budget.left(least.saturating_add(array_bytes(4.0, n, 8))).saturating_sub(least),
    );
    let stage = engine.stage(n);
    check_plan(job, Stage { primes, ..stage }, need)?;
    engine.prepare(n)?;
    Ok(engine)
}

/// Runs `algorithm` once, on a new [`engine`].
pub fn run<R: Dispatch + IntegerImage>(
    ring: R,
    algorithm: &dyn RunsOn<Engine<R>>,
    job: &Job,
    n: usize,
    need: Need,
) -> Result<Buffer<R::Element>> {
    algorithm.run_on(&mut engine(ring, job, n, need, 0)?)
}

/// Adds `need` to the memory of `stage`, which so far counts only its scratch. Then checks it
/// against the budget, and announces it.
pub fn check_plan(job: &Job, stage: Stage, need: Need) -> Result<()> {
    let memory =
        need.shared.saturating_add(need.each.saturating_add(stage.memory.into()).max(need.later));
    job.budget.check(memory)?;
    job.announce(|| Stage { memory: memory as u64, ..stage });
    Ok(())
}
