//! What every job runs under: its settings, threads, memory budget and progress.

mod budget;
mod job;
mod method;
mod observer;
mod settings;
mod simd;
pub mod system;
mod threads;

pub use budget::{Budget, Buffer, Held, Reservation};
pub use job::{Job, WORK_SECONDS, array_bytes, work};
pub use method::Method;
pub use observer::{Observer, Stage, Tally};
pub use settings::Settings;
pub use simd::Simd;
pub use threads::{Turns, in_pool, lock, share};
