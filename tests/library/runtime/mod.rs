//! Threads, progress and cancellation.

mod progress;
mod threads;
