//! One run under some settings: its threads, its memory budget and its progress.

use std::borrow::Cow;
use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use super::float_mode;
use super::memory::{Budget, is_small};
use super::method::Method;
use super::observer::{Observer, Stage};
use super::settings::{Settings, SharedSettings};
use super::simd::Simd;
use super::threads::{pool_size, share};
use crate::error::{Error, Result};

/// Below this much [`work`], about 2 ms, waking a sleeping thread costs more than it gains.
const PARALLEL_WORK: f64 = 3e7;

/// A smaller convolution takes under half a millisecond, and is not shared even within a long job.
const SHARED_ELEMENTS: usize = 15;

/// The time of one unit of [`work`] modulo a prime, by which routes are compared.
pub const WORK_SECONDS: f64 = 6e-11;

/// The cost of a convolution on `n` elements, in the unit of progress.
pub fn work(n: usize) -> f64 {
    (n as f64).exp2() * (n as f64 + 1.0).powi(2)
}

/// The bytes in `count` set functions on `n` elements, saturating at `u128::MAX`.
pub fn array_bytes(count: f64, n: usize, value_bytes: usize) -> u128 {
    (count * (n as f64).exp2() * value_bytes as f64).ceil() as u128
}

/// The settings of one run, with every default resolved. Clones share the budget and the progress.
#[derive(Clone)]
pub struct Job {
    pub method: Method,
    pub group: Option<usize>,
    pub simd: Simd,
    pub threads: usize,
    pub budget: Budget,
    progress: Option<Arc<Progress>>,
}

struct Progress {
    observer: Arc<dyn Observer>,
    total: f64,
    /// In units of 2^−52 of the total.
    done: AtomicU64,
}

impl Job {
    /// Starts a job of this much total [`work`]. `rough_bytes` estimates its memory: a small job
    /// without an explicit limit skips the budget.
    pub fn new(settings: &Settings, work: f64, rough_bytes: u128) -> Result<Self> {
        float_mode::check()?;
        if settings.group == Some(0) {
            return Err(Error::InvalidArgument("a group must have at least one element".into()));
        }
        let threads = match settings.threads {
            _ if work < PARALLEL_WORK => 1,
            Some(1) => 1,
            None | Some(0) => pool_size(),
            Some(cap) => cap.min(pool_size()),
        };
        let is_limited =
            settings.budget.is_some() || settings.max_memory.is_some() || !is_small(rough_bytes);
        let progress = |observer| Arc::new(Progress { observer, total: work, done: 0.into() });
        Ok(Self {
            method: settings.method,
            group: settings.group,
            simd: settings.simd.unwrap_or(Simd::Avx512).available()?,
            threads,
            budget: if is_limited { settings.budget() } else { Budget::default() },
            progress: settings.observer.clone().map(progress),
        })
    }

    /// The same job on this many threads.
    pub fn with_threads(&self, threads: usize) -> Self {
        Self { threads: threads.max(1), ..self.clone() }
    }

    /// The same job for one of its convolutions, which has `n` elements: on one thread if it is
    /// small.
    pub fn for_elements(&self, n: usize) -> Cow<'_, Self> {
        if self.threads > 1 && n < SHARED_ELEMENTS {
            Cow::Owned(self.with_threads(1))
        } else {
            Cow::Borrowed(self)
        }
    }

    pub fn with_budget(&self, budget: Budget) -> Self {
        Self { budget, ..self.clone() }
    }

    /// The same job, with its progress restarted from 0 toward a new `total` of work.
    pub fn with_work(&self, total: f64) -> Self {
        let observer = self.progress.as_ref().map(|progress| progress.observer.clone());
        let progress =
            observer.map(|observer| Arc::new(Progress { observer, total, done: 0.into() }));
        Self { progress, ..self.clone() }
    }

    /// The same job without an observer, for work that the progress does not include.
    pub fn unobserved(&self) -> Self {
        Self { progress: None, budget: self.budget.clone(), ..*self }
    }

    /// The `settings` for steps of this job that are too small to report as stages of their own.
    /// They leave its progress as it is, and stop if it is cancelled.
    pub fn for_steps(&self, settings: &SharedSettings) -> SharedSettings {
        struct Steps(Job);
        impl Observer for Steps {
            fn progress(&self, _: f64) -> ControlFlow<()> {
                if self.0.advance(0.0).is_ok() {
                    ControlFlow::Continue(())
                } else {
                    ControlFlow::Break(())
                }
            }
        }
        let observer = self.progress.is_some().then(|| Arc::new(Steps(self.clone())) as _);
        settings.with_any_method().with_observer(observer)
    }

    /// Tells the observer, if there is one, how the next stage will run.
    pub fn announce(&self, stage: impl FnOnce() -> Stage) {
        if let Some(progress) = &self.progress {
            progress.observer.planned(&stage());
        }
    }

    /// Reports that this much more [`work`] is done, and fails if the observer cancels.
    #[inline]
    pub fn advance(&self, work: f64) -> Result<()> {
        const SMALLEST_STEP: f64 = f64::EPSILON;
        let Some(progress) = &self.progress else { return Ok(()) };
        let step = ((work / progress.total).min(1.0) / SMALLEST_STEP) as u64;
        let done = progress.done.fetch_add(step, Relaxed).saturating_add(step);
        let flow = progress.observer.progress((done as f64 * SMALLEST_STEP).min(1.0));
        if flow.is_break() { Err(Error::Cancelled) } else { Ok(()) }
    }

    /// A way for a hot loop to be cancelled, which asks the observer once in this many `beats`.
    pub fn pulse(&self, beats: u32) -> Pulse<'_> {
        Pulse { job: self, beats, left: beats }
    }

    /// Iterates over `0..len`. A long range reports its progress, and yields an error once it is
    /// cancelled.
    pub fn steps(&self, len: usize) -> impl ExactSizeIterator<Item = Result<usize>> + use<> {
        const RUN: usize = 64;
        let job = (len > RUN).then(|| self.with_work(len as f64));
        (0..len).map(move |i| {
            if let Some(job) = &job
                && i % RUN == RUN - 1
            {
                job.advance(RUN as f64)?;
            }
            Ok(i)
        })
    }

    /// Runs `task` on every item, on this job's threads.
    pub fn for_each<T>(
        &self,
        items: impl Iterator<Item = T> + Send,
        task: impl Fn(T) -> Result<()> + Sync,
    ) -> Result<()> {
        share(0..self.threads, items, |_, item| task(item))
    }

    /// Runs `task` on each chunk of `values`, with the position of its first value.
    pub fn for_chunks<T: Send>(
        &self,
        values: &mut [T],
        task: impl Fn(usize, &mut [T]) -> Result<()> + Sync,
    ) -> Result<()> {
        const LARGEST_CHUNK: usize = 1 << 14;
        // Several chunks for each thread even out their loads.
        const CHUNKS_PER_THREAD: usize = 8;
        let size = if self.threads > 1 {
            (values.len() / (CHUNKS_PER_THREAD * self.threads)).clamp(1, LARGEST_CHUNK)
        } else {
            LARGEST_CHUNK
        };
        self.for_each(values.chunks_mut(size).enumerate(), |(i, chunk)| task(i * size, chunk))
    }
}

/// See [`Job::pulse`].
pub struct Pulse<'a> {
    job: &'a Job,
    beats: u32,
    left: u32,
}

impl Pulse<'_> {
    #[inline]
    pub fn beat(&mut self) -> Result<()> {
        self.left -= 1;
        if self.left > 0 {
            return Ok(());
        }
        self.left = self.beats;
        self.job.advance(0.0)
    }
}
