//! The memory budget, fallible allocation, and the limits that the system sets.

mod allocation;
mod budget;
mod system;

pub use allocation::{collect, filled, grow, grow_map, grow_text, prefetch, push, reserve};
pub use budget::{Budget, Buffer, Held, Reservation, SMALL_BYTES};
pub use system::{available_memory, probe};
