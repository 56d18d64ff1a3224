//! Stops a definition that would run for hours, for the Python package.
//!
//! The definitions take no settings, and stay as short as their formulas. So their innermost loops
//! ask an observer that belongs to the thread, and unwind if it says so.

use std::cell::RefCell;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Arc;

use crate::error::{Error, Result};
use crate::runtime::{Observer, in_default_float_mode};

thread_local!(static OBSERVER: RefCell<Option<Arc<dyn Observer>>> = const { RefCell::new(None) });

/// What the stack unwinds with.
struct Cancellation;

/// Runs `definition`, which `observer` may cancel. This is not a stable interface.
///
/// # Errors
///
/// Those of the definition, and `Cancelled`.
pub fn observed<T>(
    observer: Option<Arc<dyn Observer>>,
    definition: impl FnOnce() -> Result<T>,
) -> Result<T> {
    let outer = OBSERVER.replace(observer);
    let outcome = catch_unwind(AssertUnwindSafe(|| in_default_float_mode(definition)));
    OBSERVER.set(outer);
    outcome.unwrap_or_else(|cause| {
        if cause.is::<Cancellation>() { Err(Error::Cancelled) } else { resume_unwind(cause) }
    })
}

pub fn stop_if_cancelled() {
    let wants_stop = |observer: &Arc<dyn Observer>| observer.progress(0.0).is_break();
    if OBSERVER.with_borrow(|observer| observer.as_ref().is_some_and(wants_stop)) {
        resume_unwind(Box::new(Cancellation));
    }
}
