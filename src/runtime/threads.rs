//! Sharing work among the threads of the caller's rayon pool.

use std::cell::Cell;
use std::error::Error as _;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Condvar, Mutex, MutexGuard, OnceLock, PoisonError};

use super::float_mode::in_default_float_mode;
use crate::error::{Error, Result};

/// The threads of the caller's rayon pool, or 1 if the global pool cannot start.
pub fn pool_size() -> usize {
    static HAS_GLOBAL_POOL: OnceLock<bool> = OnceLock::new();
    // By default rayon panics if the system refuses it a thread, so the pool is built explicitly.
    // If an earlier attempt by someone else has failed, catching that panic is the only way to find
    // out.
    let start = || match rayon_core::ThreadPoolBuilder::new().build_global() {
        Ok(()) => true,
        Err(error) => {
            error.source().is_none()
                && std::panic::catch_unwind(rayon_core::current_num_threads).is_ok()
        }
    };
    let has_pool =
        rayon_core::current_thread_index().is_some() || *HAS_GLOBAL_POOL.get_or_init(start);
    if has_pool { rayon_core::current_num_threads() } else { 1 }
}

/// Runs `task` on `items`, which are handed out in order. Each of `workers` is the private state of
/// one thread of the caller's rayon pool. If several items fail, the error of the earliest is
/// returned.
pub fn share<W: Send, T>(
    mut workers: impl ExactSizeIterator<Item = W> + Send,
    mut items: impl Iterator<Item = T> + Send,
    task: impl Fn(&mut W, T) -> Result<()> + Sync,
) -> Result<()> {
    share_dynamically(&mut workers, &mut items, &task)
}

/// Hundreds of callers share the few copies of this function. An item is far more work than its
/// virtual calls.
fn share_dynamically<W, T>(
    workers: &mut (dyn ExactSizeIterator<Item = W> + Send),
    items: &mut (dyn Iterator<Item = T> + Send),
    task: &(dyn Fn(&mut W, T) -> Result<()> + Sync),
) -> Result<()> {
    let threads = workers.len();
    let workers = Mutex::new(workers);
    let items = Mutex::new(items.enumerate());
    until_failure(threads, &|failure| {
        let Some(mut worker) = lock(&workers).next() else { return };
        let next = || if failure.is_set() { None } else { lock(&items).next() };
        while let Some((position, item)) = next() {
            failure.note(position, task(&mut worker, item));
        }
    })
}

/// The error of the first item that has failed, with its position.
#[derive(Default)]
struct FirstError {
    error: Mutex<Option<(usize, Error)>>,
    is_set: AtomicBool,
}

impl FirstError {
    #[inline]
    fn is_set(&self) -> bool {
        self.is_set.load(Relaxed)
    }

    #[inline(never)]
    fn note(&self, position: usize, outcome: Result<()>) {
        let Err(error) = outcome else { return };
        self.is_set.store(true, Relaxed);
        let mut failure = lock(&self.error);
        if failure.as_ref().is_none_or(|first| position < first.0) {
            *failure = Some((position, error));
        }
    }
}

/// Locks `mutex`, even if it is poisoned.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

thread_local! {
    /// The number of tickets that this thread holds and that other threads may be waiting for.
    static TICKETS: Cell<usize> = const { Cell::new(0) };
}

// These two are not generic, so that rayon's machinery is compiled once.

/// Runs `work` on up to `threads` threads. Helpers may not start, so a single call of `work` must
/// be able to finish everything.
///
/// While a thread waits inside rayon, as an observer may, rayon gives it other tasks. If it held a
/// ticket and took a later one, it would wait for itself forever. So a thread with a ticket never
/// joins as a helper. It works only on jobs that it starts itself, whose tickets are all newer than
/// its own.
fn until_failure(threads: usize, work: &(dyn Fn(&FirstError) + Sync)) -> Result<()> {
    let failure = FirstError::default();
    if threads == 1 {
        work(&failure);
    } else {
        // The threads of the caller's pool may be in any mode.
        let work = |failure| in_default_float_mode(|| work(failure));
        rayon_core::scope(|scope| {
            for _ in 1..threads {
                scope.spawn(|_| {
                    if TICKETS.get() == 0 {
                        work(&failure);
                    }
                });
            }
            work(&failure);
        });
    }
    lock(&failure.error).take().map_or(Ok(()), |(_, error)| Err(error))
}

/// Runs `work` inside the pool, whose threads then stay awake from one [`share`] to the next.
pub fn in_pool(work: Box<dyn FnOnce() -> Result<()> + Send + '_>) -> Result<()> {
    rayon_core::scope(|_| in_default_float_mode(work))
}

/// A shared value that numbered tasks access in the order of their numbers. The tasks must also
/// start in that order, as they do under [`share`].
pub struct Turns<T> {
    state: Mutex<Turn<T>>,
    passed: Condvar,
    /// Whether several threads take part. A single thread skips the notification, which is a system
    /// call.
    is_shared: bool,
}

/// The shared value, and the number of the task that may use it now.
pub struct Turn<T> {
    number: usize,
    pub value: T,
}

/// A task's place in the queue. Dropping it passes the turn on, even after an error.
pub struct Ticket<'a, T> {
    turns: &'a Turns<T>,
    number: usize,
}

impl<T> Turns<T> {
    pub fn new(value: T, threads: usize) -> Self {
        Self {
            state: Mutex::new(Turn { number: 0, value }),
            passed: Condvar::new(),
            is_shared: threads > 1,
        }
    }

    pub fn ticket(&self, number: usize) -> Ticket<'_, T> {
        TICKETS.set(TICKETS.get() + usize::from(self.is_shared));
        Ticket { turns: self, number }
    }
}

impl<T> Ticket<'_, T> {
    /// Blocks until it is this ticket's turn.
    pub fn wait(&self) -> MutexGuard<'_, Turn<T>> {
        let Self { turns, number } = self;
        turns
            .passed
            .wait_while(lock(&turns.state), |state| state.number != *number)
            .unwrap_or_else(PoisonError::into_inner)
    }
}

impl<T> Drop for Ticket<'_, T> {
    fn drop(&mut self) {
        self.wait().number += 1;
        if self.turns.is_shared {
            TICKETS.set(TICKETS.get() - 1);
            self.turns.passed.notify_all();
        }
    }
}
