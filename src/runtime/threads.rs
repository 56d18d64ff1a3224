//! Sharing work among the threads of the caller's rayon pool.

use std::cell::Cell;
use std::error::Error as _;
use std::sync::{Condvar, Mutex, MutexGuard, OnceLock, PoisonError};

use crate::error::{Error, Result};

/// The threads of the caller's rayon pool, or 1 if the global pool cannot start.
pub fn pool_size() -> usize {
    static HAS_GLOBAL_POOL: OnceLock<bool> = OnceLock::new();
    // Left to itself, rayon panics where the system refuses a thread. If that has happened to an
    // earlier caller, only the panic tells.
    let start = || match rayon::ThreadPoolBuilder::new().build_global() {
        Ok(()) => true,
        Err(error) => {
            error.source().is_none() && std::panic::catch_unwind(rayon::current_num_threads).is_ok()
        }
    };
    let has_pool = rayon::current_thread_index().is_some() || *HAS_GLOBAL_POOL.get_or_init(start);
    if has_pool { rayon::current_num_threads() } else { 1 }
}

/// Hands out `items` in order to `workers`, each a thread of the caller's rayon pool with a state
/// of its own. The error returned is that of the first item that fails.
pub fn share<W: Send, T>(
    workers: impl ExactSizeIterator<Item = W> + Send,
    items: impl Iterator<Item = T> + Send,
    task: impl Fn(&mut W, T) -> Result<()> + Sync,
) -> Result<()> {
    hand_out(workers, items, &task)
}

/// Not generic in the task, so that hundreds of callers share a few copies.
#[inline(never)]
fn hand_out<W: Send, T>(
    mut workers: impl ExactSizeIterator<Item = W> + Send,
    mut items: impl Iterator<Item = T> + Send,
    task: &(dyn Fn(&mut W, T) -> Result<()> + Sync),
) -> Result<()> {
    if workers.len() == 1
        && let Some(mut worker) = workers.next()
    {
        return items.try_for_each(|item| task(&mut worker, item));
    }
    let count = workers.len();
    let workers = Mutex::new(workers);
    let items = Mutex::new(items.enumerate());
    until_failure(count, &|failure| {
        let Some(mut worker) = lock(&workers).next() else { return };
        let next = || if failure.has_come() { None } else { lock(&items).next() };
        while let Some((position, item)) = next() {
            failure.note(position, task(&mut worker, item));
        }
    })
}

/// The error of the first item that has failed, with its position.
#[derive(Default)]
struct Failure(Mutex<Option<(usize, Error)>>);

impl Failure {
    fn has_come(&self) -> bool {
        lock(&self.0).is_some()
    }

    fn note(&self, position: usize, outcome: Result<()>) {
        let Err(error) = outcome else { return };
        let mut failure = lock(&self.0);
        if failure.as_ref().is_none_or(|first| position < first.0) {
            *failure = Some((position, error));
        }
    }
}

/// Locks it, whether or not a thread has panicked with it.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

thread_local! {
    /// How many tickets this thread holds that another may wait for.
    static TICKETS: Cell<usize> = const { Cell::new(0) };
}

// These two are not generic, so that rayon's machinery is compiled once.

/// `work` must get all done even if it runs only once.
///
/// A thread that waits inside rayon, as an observer may, runs other tasks meanwhile. If it holds a
/// ticket and took on a later one, it would wait for itself. So it helps no one, and works only on
/// jobs that it starts, whose tickets are all younger than its own.
fn until_failure(threads: usize, work: &(dyn Fn(&Failure) + Sync)) -> Result<()> {
    let failure = Failure::default();
    rayon::scope(|scope| {
        (1..threads).for_each(|_| {
            scope.spawn(|_| {
                if TICKETS.get() == 0 {
                    work(&failure)
                }
            })
        });
        work(&failure);
    });
    lock(&failure.0).take().map_or(Ok(()), |(_, error)| Err(error))
}

/// Runs `work` inside the pool, whose threads then stay awake from one [`share`] to the next.
pub fn in_pool(work: Box<dyn FnOnce() -> Result<()> + Send + '_>) -> Result<()> {
    rayon::scope(|_| work())
}

/// A value that numbered tasks get in the order of their numbers. The tasks must start in that
/// order too, as under [`share`].
pub struct Turns<T> {
    /// Whose turn it is.
    state: Mutex<(usize, T)>,
    passed: Condvar,
    /// A notification is a system call, which one thread can do without.
    is_shared: bool,
}

/// A place in the line. Dropping it passes the turn on, also after an error.
pub struct Ticket<'a, T>(&'a Turns<T>, usize);

impl<T> Turns<T> {
    pub fn new(value: T, threads: usize) -> Self {
        Self { state: Mutex::new((0, value)), passed: Condvar::new(), is_shared: threads > 1 }
    }

    pub fn ticket(&self, number: usize) -> Ticket<'_, T> {
        TICKETS.set(TICKETS.get() + usize::from(self.is_shared));
        Ticket(self, number)
    }
}

impl<T> Ticket<'_, T> {
    /// Waits for the turn. The value is the second of the pair.
    pub fn wait(&self) -> MutexGuard<'_, (usize, T)> {
        let Self(turns, number) = self;
        turns
            .passed
            .wait_while(lock(&turns.state), |state| state.0 != *number)
            .unwrap_or_else(PoisonError::into_inner)
    }
}

impl<T> Drop for Ticket<'_, T> {
    fn drop(&mut self) {
        self.wait().0 += 1;
        if self.0.is_shared {
            TICKETS.set(TICKETS.get() - 1);
            self.0.passed.notify_all();
        }
    }
}
