//! Runs a job without the GIL. Through a [`Watch`], another thread can see its progress and cancel
//! it.

use std::ops::ControlFlow;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};
use setconv::{Backend, Observer, Optimizer};

use crate::errors::Outcome;

#[derive(Default)]
struct Shared {
    /// The bits of an `f64`.
    fraction: AtomicU64,
    is_cancelled: AtomicBool,
}

impl Observer for Shared {
    fn progress(&self, fraction: f64) -> ControlFlow<()> {
        if fraction > 0.0 {
            self.fraction.store(fraction.to_bits(), Relaxed);
        }
        if self.is_cancelled.load(Relaxed) {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    }
}

#[pyclass(frozen, module = "setconv._native")]
pub struct Watch(Arc<Shared>);

#[pymethods]
impl Watch {
    #[new]
    fn new() -> Self {
        Self(Arc::default())
    }

    /// The fraction of the current stage that is done.
    fn fraction(&self) -> f64 {
        f64::from_bits(self.0.fraction.load(Relaxed))
    }

    fn cancel(&self) {
        self.0.is_cancelled.store(true, Relaxed);
    }
}

/// The resources of one call. Python passes them as a tuple.
#[derive(FromPyObject)]
pub struct Resources(usize, Option<u64>, Option<Py<Watch>>);

/// A thread pool that no call is using.
///
/// rayon's global pool is avoided: it would hang after a fork, and make calls from different
/// threads wait for one another.
type Idle = Option<(u32, usize, ThreadPool)>;

/// The idle pool. It is locked only under the GIL, so a fork never finds it locked.
fn idle(_: Python) -> MutexGuard<'static, Idle> {
    static IDLE: Mutex<Idle> = Mutex::new(None);
    IDLE.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Reuses the idle pool or builds one. Returns `None` if the system refuses to start threads.
fn take_pool(py: Python, threads: usize) -> Option<ThreadPool> {
    match idle(py).take() {
        // The pool is the parent process's. Its threads did not survive the fork, so do not drop
        // it.
        Some(parents) if parents.0 != std::process::id() => std::mem::forget(parents),
        Some((_, size, pool)) if size == threads => return Some(pool),
        _ => {}
    }
    ThreadPoolBuilder::new().num_threads(threads).build().ok()
}

impl Resources {
    pub fn clone_ref(&self, py: Python) -> Self {
        Self(self.0, self.1, self.2.as_ref().map(|watch| watch.clone_ref(py)))
    }

    pub fn backend<B: Backend>(&self, backend: B) -> B {
        let backend = self.1.into_iter().fold(backend.with_threads(self.0), B::with_max_memory);
        self.observer().into_iter().fold(backend, B::with_observer)
    }

    pub fn optimizer(&self) -> Optimizer {
        let optimizer = self
            .1
            .into_iter()
            .fold(Optimizer::new().with_threads(self.0), Optimizer::with_max_memory);
        self.observer().into_iter().fold(optimizer, Optimizer::with_observer)
    }

    fn observer(&self) -> Option<Arc<dyn Observer>> {
        self.2.as_ref().map(|watch| watch.get().0.clone() as _)
    }

    pub fn run<T: Send>(
        mut self,
        py: Python,
        job: impl FnOnce(&Self) -> setconv::Result<T> + Send,
    ) -> Outcome<T> {
        let threads = self.0;
        let Some(pool) = (threads != 1).then(|| take_pool(py, threads)).flatten() else {
            self.0 = 1;
            return Ok(py.detach(|| job(&self))?);
        };
        let result = py.detach(|| pool.install(|| job(&self)));
        *idle(py) = Some((std::process::id(), threads, pool));
        Ok(result?)
    }
}
