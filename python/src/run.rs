//! Runs a job without the GIL. Through a [`Watch`], another thread can see its progress and cancel
//! it.

use std::ops::ControlFlow;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use pyo3::prelude::*;
use rayon_core::{ThreadPool, ThreadPoolBuilder};
use setconv::{Backend, Exact, Observer, Optimizer, in_default_float_mode};

use crate::errors::Outcome;

#[derive(Default)]
struct WatchState {
    /// The bits of an `f64`.
    fraction: AtomicU64,
    is_cancelled: AtomicBool,
    /// The bounds of the search for a coloring.
    bounds: Mutex<Option<(usize, usize)>>,
    /// The job cancels itself at this time.
    deadline: Option<Instant>,
}

impl Observer for WatchState {
    fn bounded(&self, lower: usize, upper: usize) {
        *self.bounds.lock().unwrap_or_else(PoisonError::into_inner) = Some((lower, upper));
    }

    fn progress(&self, fraction: f64) -> ControlFlow<()> {
        if fraction > 0.0 {
            self.fraction.store(fraction.to_bits(), Relaxed);
        }
        if self.deadline.is_some_and(|deadline| Instant::now() > deadline) {
            self.is_cancelled.store(true, Relaxed);
        }
        if self.is_cancelled.load(Relaxed) {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    }
}

/// A handle on a running job.
#[pyclass(frozen, module = "setconv._native")]
pub struct Watch(Arc<WatchState>);

#[pymethods]
impl Watch {
    #[new]
    #[pyo3(signature = (milliseconds = None))]
    fn new(milliseconds: Option<u32>) -> Self {
        let deadline = milliseconds.map(|time| Instant::now() + Duration::from_millis(time.into()));
        Self(Arc::new(WatchState { deadline, ..WatchState::default() }))
    }

    /// The fraction of the current stage that is done.
    fn fraction(&self) -> f64 {
        f64::from_bits(self.0.fraction.load(Relaxed))
    }

    fn bounds(&self) -> Option<(usize, usize)> {
        *self.0.bounds.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn is_cancelled(&self) -> bool {
        self.0.is_cancelled.load(Relaxed)
    }

    fn cancel(&self) {
        self.0.is_cancelled.store(true, Relaxed);
    }
}

/// The resources of one call. Python passes them as a tuple.
#[derive(FromPyObject)]
pub struct Resources {
    /// 0 means one for each core.
    #[pyo3(item(0))]
    threads: usize,
    #[pyo3(item(1))]
    max_memory: Option<u64>,
    #[pyo3(item(2))]
    watch: Option<Py<Watch>>,
}

/// A thread pool that no call is using.
///
/// rayon's global pool is avoided: it would hang after a fork, and make calls from different
/// threads wait for one another.
struct IdlePool {
    /// The process that created the pool.
    process: u32,
    /// The number of threads that was requested.
    threads: usize,
    pool: ThreadPool,
}

/// The idle pool. It is locked only under the GIL, so a fork never finds it locked.
fn idle(_: Python) -> MutexGuard<'static, Option<IdlePool>> {
    static IDLE: Mutex<Option<IdlePool>> = Mutex::new(None);
    IDLE.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Reuses the idle pool or builds one. Returns `None` if the system refuses to start threads.
fn take_pool(py: Python, threads: usize) -> Option<ThreadPool> {
    match idle(py).take() {
        // The pool is the parent process's. Its threads did not survive the fork, so do not drop
        // it.
        Some(idle) if idle.process != std::process::id() => std::mem::forget(idle),
        Some(idle) if idle.threads == threads => return Some(idle.pool),
        _ => {}
    }
    setconv::share_one_heap_if_limited();
    // Threads inherit the floating-point mode, and this pool will serve later calls too.
    in_default_float_mode(|| ThreadPoolBuilder::new().num_threads(threads).build().ok())
}

impl Resources {
    pub fn clone_ref(&self, py: Python) -> Self {
        Self { watch: self.watch.as_ref().map(|watch| watch.clone_ref(py)), ..*self }
    }

    pub fn backend<B: Backend>(&self, backend: B) -> B {
        let mut backend = backend.with_threads(self.threads);
        if let Some(bytes) = self.max_memory {
            backend = backend.with_max_memory(bytes);
        }
        if let Some(observer) = self.observer() {
            backend = backend.with_observer(observer);
        }
        backend
    }

    pub fn optimizer(&self) -> Optimizer {
        Optimizer::like(&self.backend(Exact::new()))
    }

    fn observer(&self) -> Option<Arc<dyn Observer>> {
        self.watch.as_ref().map(|watch| watch.get().0.clone() as _)
    }

    /// Runs a naive `definition` without the GIL.
    pub fn define<T: Send>(
        &self,
        py: Python,
        definition: impl FnOnce() -> setconv::Result<T> + Send,
    ) -> setconv::Result<T> {
        py.detach(|| setconv::naive::observed(self.observer(), definition))
    }

    /// Runs `job` without the GIL, in a thread pool unless it has one thread.
    pub fn run<T: Send>(
        mut self,
        py: Python,
        job: impl FnOnce(&Self) -> setconv::Result<T> + Send,
    ) -> Outcome<T> {
        let threads = self.threads;
        let Some(pool) = (threads != 1).then(|| take_pool(py, threads)).flatten() else {
            self.threads = 1;
            return Ok(py.detach(|| job(&self))?);
        };
        let result = py.detach(|| pool.install(|| job(&self)));
        *idle(py) = Some(IdlePool { process: std::process::id(), threads, pool });
        Ok(result?)
    }
}
