//! The memory budget, fallible allocation, and the limits that the system sets.

mod address_space;
mod allocation;
mod budget;
#[cfg(target_os = "linux")]
mod huge_pages;
mod system;

pub use address_space::{release_freed_pages, share_one_heap_if_limited};
pub use allocation::{collect, filled, grow, grow_map, grow_text, prefetch, push, reserve};
pub use budget::{Budget, Buffer, Held, Reservation, is_small};
#[cfg(target_os = "linux")]
pub use huge_pages::HugePageAllocator;
pub use system::{available_memory, probe};
