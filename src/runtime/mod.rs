//! What every job needs: its settings, threads, memory budget and progress reports.

mod job;
pub mod memory;
mod method;
mod observer;
mod settings;
mod simd;
mod threads;

pub use job::{Job, WORK_SECONDS, array_bytes, work};
pub use memory::{Budget, Buffer, Held, Reservation};
pub use method::Method;
pub use observer::{Observer, Stage, Tally};
pub use settings::{Settings, SharedSettings};
pub use simd::Simd;
pub use threads::{Turns, in_pool, lock, share};
