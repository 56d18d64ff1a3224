//! Fixed pseudorandom numbers, so that the same input gives the same plan in every release.

use super::index::Key;

/// A hashed counter.
#[derive(Default)]
pub struct Random(u64);

impl Random {
    /// One of `0..len`, for `len` below 2^32.
    pub fn below(&mut self, len: usize) -> usize {
        self.0 += 1;
        (((self.0.hash().hash() >> 32) * len as u64) >> 32) as usize
    }
}
