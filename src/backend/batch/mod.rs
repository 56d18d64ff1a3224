//! Runs a batch: one operation on many rows.
//!
//! The threads take runs of rows. Small rows first go through [`lanes`], one in each SIMD lane. Any
//! row that is left, because it is large, hard or invalid, is then a job of its own. Which way a
//! row takes depends only on its own values, so the same holds for its result.

pub mod lanes;

use std::ops::{ControlFlow, Range};
use std::sync::{Arc, Mutex};

use super::sealed::{Configure, Evaluate, Private};
use crate::error::{Error, Result};
use crate::operation::expect_len;
use crate::rows::Rows;
use crate::runtime::{Job, Observer, Reservation, Settings, Tally, array_bytes, lock, memory};
use crate::series;
use crate::verified::{Coverage, Verified};

/// A thread takes rows with about this many values at a time, which stay in its cache.
const VALUES_PER_TASK: usize = 1 << 14;
/// What it costs to start a job, in the unit of [`work`](crate::runtime::work).
const SETUP_WORK: f64 = 1e4;
/// Rows run side by side only if each has this many bytes for each value. That is so much that the
/// budget does not change a row's plan, and with it the rounding of floats.
const AMPLE_BYTES: usize = 1024;
/// The allocator keeps the freed scratch of many rows: up to 7 KiB for each value of a row, as
/// measured on a complex `log` of 12 elements. Under a budget below these bytes for each value, it
/// must return that after each row. On fewer elements, that would take longer than the row.
const HOARDED_BYTES: usize = 1 << 15;
const LEAST_HOARDED_ELEMENTS: usize = 10;

/// [`Backend::evaluate_batch`](crate::Backend::evaluate_batch).
pub fn evaluate<B: Configure, T: Evaluate<B, O>, O: Send + Sync>(
    backend: &B,
    rows: &Rows<T>,
) -> Result<Vec<O>> {
    let team = Team::new(backend, rows, None)?;
    match evaluate_on(&team, rows) {
        // Big integers can outgrow any estimate, and may still fit one row at a time.
        Err(Error::OutOfMemory { .. }) if team.job.threads > 1 => {
            evaluate_on(&Team::new(backend, rows, Some(1))?, rows)
        }
        outcome => outcome,
    }
}

fn evaluate_on<B: Configure, T: Evaluate<B, O>, O: Send + Sync>(
    team: &Team<B>,
    rows: &Rows<T>,
) -> Result<Vec<O>> {
    let budget = &team.job.budget;
    let outputs = rows.outputs();
    let len = rows.count.saturating_mul(outputs);
    budget.check(len as u128 * size_of::<O>() as u128)?;
    let mut results = T::blank(Private, budget, len)?;
    let digits = Mutex::new(Reservation::default());
    let limit = team.backend.settings(Private).max_memory;
    let is_tight = rows.n >= LEAST_HOARDED_ELEMENTS
        && limit.is_some_and(|bytes| u128::from(bytes) < array_bytes(1.0, rows.n, HOARDED_BYTES));
    let release_scratch = || {
        if is_tight {
            memory::release_freed_pages();
        }
    };

    // A projection to no terms has tasks, but no results.
    let parts = results.chunks_mut(team.rows_per_task.saturating_mul(outputs).max(1));
    let parts = parts.chain(std::iter::repeat_with(Default::default));
    team.job.for_each(team.tasks().zip(parts), |(range, results)| {
        let mut is_done = vec![false; range.len()];
        match T::evaluate_in_lanes(
            Private,
            &team.backend,
            &rows.part(range.clone()),
            results,
            &mut is_done,
        ) {
            // The rows then run one at a time, which needs less memory.
            Err(Error::OutOfMemory { .. }) => {}
            outcome => outcome?,
        }
        release_scratch();
        let mut digit_bytes = 0;
        for (i, row) in range.clone().enumerate().filter(|&(i, _)| !is_done[i]) {
            let values =
                rows.with_row(row, |row| T::evaluate(Private, &team.backend, rows.operation, row))?;
            for (result, value) in results[i * outputs..].iter_mut().zip(values) {
                digit_bytes += T::heap_bytes(Private, &value);
                *result = value;
            }
            release_scratch();
        }
        lock(&digits).join(budget.take(digit_bytes)?);
        team.finish(range)
    })?;
    team.report();
    Ok(results.release())
}

/// [`Backend::verify_batch`](crate::Backend::verify_batch).
pub fn verify<B: Configure, T: Evaluate<B, O>, O: Send + Sync>(
    backend: &B,
    rows: &Rows<T>,
    results: &[O],
) -> Result<Verified> {
    let outputs = rows.outputs();
    expect_len(rows.operation.arity(), results.len(), rows.count.saturating_mul(outputs))?;
    let team = Team::new(backend, rows, None)?;
    let total = Mutex::new(Verified { checked: 0, total: results.len(), coverage: Coverage::All });
    team.job.for_each(team.tasks(), |range| {
        for row in range.clone() {
            let result = &results[row * outputs..][..outputs];
            let verified = rows.with_row(row, |row| {
                T::verify(Private, &team.backend, rows.operation, row, result)
            })?;
            let mut total = lock(&total);
            total.checked += verified.checked;
            if verified.coverage != Coverage::All {
                total.coverage = verified.coverage;
            }
        }
        team.finish(range)
    })?;
    Ok(*lock(&total))
}

/// The threads of a batch, and the backend that each runs its rows on.
struct Team<B> {
    /// Its threads are those that take rows.
    job: Job,
    /// It shares the batch's budget, and reports to `relay`.
    backend: B,
    relay: Option<Arc<Relay>>,
    rows: usize,
    rows_per_task: usize,
    row_work: f64,
}

impl<B: Configure> Team<B> {
    /// At most `side_by_side` rows run at once. A single one gets all threads.
    fn new<T>(backend: &B, rows: &Rows<T>, side_by_side: Option<usize>) -> Result<Self> {
        let settings = backend.settings(Private).shared();
        let row_work = series::workload(rows.operation, rows.n).work + SETUP_WORK;
        let job = Job::new(&settings, row_work * rows.count as f64, 0)?;
        let rows_per_task = (VALUES_PER_TASK >> rows.n).max(lanes::rows_at_once(rows.n));

        let ample = array_bytes(1.0, rows.n.max(10), AMPLE_BYTES);
        let with_room = job.budget.left(ample.saturating_mul(job.threads as u128)) / ample;
        let threads = with_room.min(job.threads as u128) as usize;
        let threads = threads.min(rows.count.div_ceil(rows_per_task));
        let job = job.with_threads(threads.min(side_by_side.unwrap_or(threads)).max(1));

        let relay = settings.observer.clone().map(|observer| {
            Arc::new(Relay { job: job.clone(), observer, tally: Mutex::default() })
        });
        let mut backend = backend.clone();
        *backend.settings_mut(Private) = Settings {
            threads: if job.threads > 1 { Some(1) } else { settings.threads },
            observer: relay.clone().map(|relay| relay as _),
            ..(*settings).clone()
        };
        Ok(Self { job, backend, relay, rows: rows.count, rows_per_task, row_work })
    }

    fn tasks(&self) -> impl Iterator<Item = Range<usize>> + Send + use<B> {
        let Self { rows, rows_per_task, .. } = *self;
        (0..rows).step_by(rows_per_task).map(move |first| first..rows.min(first + rows_per_task))
    }

    /// Reports that these rows are done.
    fn finish(&self, range: Range<usize>) -> Result<()> {
        self.job.advance(self.row_work * range.len() as f64)
    }

    /// Tells the observer how the floats of all rows were certified.
    fn report(&self) {
        if let Some(relay) = &self.relay
            && let Some(tally) = *lock(&relay.tally)
        {
            relay.observer.certified(&tally);
        }
    }
}

/// Stands between the rows and the caller's observer, which sees only the batch as a whole.
struct Relay {
    job: Job,
    observer: Arc<dyn Observer>,
    tally: Mutex<Option<Tally>>,
}

impl Observer for Relay {
    /// A long row can be cancelled, but adds to the progress only when it is done.
    fn progress(&self, _: f64) -> ControlFlow<()> {
        self.job.advance(0.0).map_or(ControlFlow::Break(()), ControlFlow::Continue)
    }

    fn certified(&self, tally: &Tally) {
        lock(&self.tally).get_or_insert_default().include(*tally);
    }
}
