//! What every job needs: its settings, threads, memory budget and progress reports.

pub mod float_mode;
mod job;
pub mod memory;
mod method;
mod observer;
mod settings;
mod simd;
mod threads;

pub use float_mode::in_default_float_mode;
pub use job::{Job, Pulse, WORK_SECONDS, array_bytes, work};
pub use memory::{Budget, Buffer, Held, Reservation};
pub use method::Method;
pub use observer::{Observer, Stage, Tally};
pub use settings::{Settings, SharedSettings};
pub use simd::Simd;
pub use threads::{Turns, in_pool, lock, share};
