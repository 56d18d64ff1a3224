//! A fixed pseudorandom sequence, so that the same input always gives the same plan.

use super::index::Key;

/// A generator that hashes a counter.
#[derive(Default)]
pub struct Random(u64);

impl Random {
    /// A number in `0..len`, for `len` below 2^32.
    pub fn below(&mut self, len: usize) -> usize {
        self.0 += 1;
        (((self.0.hash().hash() >> 32) * len as u64) >> 32) as usize
    }
}
