//! Counts what each thread allocates.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

/// What one thread has allocated.
#[derive(Clone, Copy, Default)]
pub struct Usage {
    pub calls: usize,
    bytes: isize,
    pub peak: isize,
}

thread_local!(static USAGE: Cell<Usage> = const { Cell::new(Usage { calls: 0, bytes: 0, peak: 0 }) });

struct Counting;

fn record(change: isize) {
    let Usage { calls, bytes, peak } = USAGE.get();
    USAGE.set(Usage { calls: calls + 1, bytes: bytes + change, peak: peak.max(bytes + change) });
}

// SAFETY: it hands every call on to the system's allocator.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        record(layout.size() as isize);
        // SAFETY: the caller keeps the same contract.
        unsafe { System.alloc(layout) }
    }
    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        record(-(layout.size() as isize));
        // SAFETY: the caller keeps the same contract.
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

pub fn measured<T>(job: impl FnOnce() -> T) -> (T, Usage) {
    USAGE.take();
    (job(), USAGE.get())
}
