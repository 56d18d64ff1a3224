//! A hash table that numbers distinct keys in the order of their insertion.

use crate::error::{Error, Result};
use crate::runtime::memory::prefetch;
use crate::runtime::{Budget, Buffer};

pub trait Key: Copy + Ord + Send + Sync {
    /// A hash whose upper 32 bits depend on every bit of the key.
    fn hash(self) -> u64;
}

impl Key for u64 {
    #[cfg_attr(optimized, inline(always))]
    fn hash(self) -> u64 {
        let mixed = self.wrapping_mul(0x9E37_79B9_7F4A_7C15);
        (mixed ^ mixed >> 32).wrapping_mul(0xD6E8_FEB8_6659_FD93)
    }
}

impl Key for u128 {
    #[cfg_attr(optimized, inline(always))]
    fn hash(self) -> u64 {
        (self as u64 ^ ((self >> 64) as u64).wrapping_mul(0xD6E8_FEB8_6659_FD93)).hash()
    }
}

/// A hash table with linear probing, at most half full. A general map cannot prefetch, and would
/// store each key a second time.
pub struct Index<K> {
    pub keys: Buffer<K>,
    /// 0 for an empty cell. Otherwise the low `bits` hold a key's number plus 1, and the others
    /// hold a tag from its hash, which avoids most comparisons with the wrong key.
    cells: Buffer<u32>,
    bits: u32,
}

/// Where to look for a key.
#[derive(Clone, Copy)]
pub struct Place {
    cell: u32,
    tag: u32,
}

impl<K: Key> Index<K> {
    pub fn new() -> Self {
        Self { keys: Buffer::default(), cells: Buffer::default(), bits: 0 }
    }

    /// Takes the keys out, and leaves an empty table that reuses the memory of `spare`.
    pub fn take(&mut self, mut spare: Buffer<K>) -> Buffer<K> {
        spare.clear();
        self.cells.clear();
        std::mem::replace(&mut self.keys, spare)
    }

    pub fn clear(&mut self) {
        self.keys.clear();
        self.cells.clear();
    }

    /// Makes room for `more` keys. It must be called before they are inserted.
    #[inline]
    pub fn make_room(&mut self, budget: &Budget, more: usize) -> Result<()> {
        budget.grow(&mut self.keys, more)?;
        let cells = 2 * (self.keys.len() + more);
        if cells >= self.cells.len() { self.rebuild(budget, cells + 2) } else { Ok(()) }
    }

    fn rebuild(&mut self, budget: &Budget, cells: usize) -> Result<()> {
        self.bits = cells.next_power_of_two().ilog2();
        if self.bits > 31 {
            return Err(Error::OutOfMemory { needed: 4 << self.bits, available: None });
        }
        self.cells.clear();
        budget.grow(&mut self.cells, 1 << self.bits)?;
        self.cells.resize(1 << self.bits, 0);
        for (number, &key) in (1..).zip(self.keys.iter()) {
            let (Ok((cell, _)) | Err(cell)) = probe(&self.cells, &[], key, self.place(key));
            self.cells[cell] = self.place(key).tag | number;
        }
        Ok(())
    }

    /// Hashes `key` and prefetches its cell. The result is valid until the next
    /// [`Index::make_room`].
    #[cfg_attr(optimized, inline(always))]
    pub fn place(&self, key: K) -> Place {
        let hash = (key.hash() >> 32) as u32;
        let cell = hash >> (32 - self.bits);
        prefetch(&self.cells, cell as usize);
        Place { cell, tag: hash << self.bits }
    }

    /// The number of `key`, if it is present.
    #[inline]
    pub fn find(&self, key: K) -> Option<u32> {
        probe(&self.cells, &self.keys, key, self.place(key)).ok().map(|(_, number)| number)
    }

    /// Returns the number of `key` if it is present. Otherwise inserts it with the next number, and
    /// returns `None`.
    #[inline]
    pub fn insert(&mut self, key: K) -> Option<u32> {
        let mut found = None;
        self.insert_all(&[(key, self.place(key), ())], |(), number| found = number);
        found
    }

    /// Inserts many keys. For each, `found` gets the entry's payload and what [`Index::insert`]
    /// would return.
    #[cfg_attr(optimized, inline(always))]
    pub fn insert_all<T: Copy>(
        &mut self,
        entries: &[(K, Place, T)],
        mut found: impl FnMut(T, Option<u32>),
    ) {
        // Moved into a local, the vector's pointer and length stay in registers.
        let mut keys = std::mem::take(&mut *self.keys);
        let cells = &mut self.cells[..];
        for &(key, place, payload) in entries {
            match probe(cells, &keys, key, place) {
                Ok((_, number)) => found(payload, Some(number)),
                Err(cell) => {
                    keys.push(key);
                    cells[cell] = place.tag | keys.len() as u32;
                    found(payload, None);
                }
            }
        }
        *self.keys = keys;
    }
}

/// The key's cell and number, or else the free cell where it belongs.
#[cfg_attr(optimized, inline(always))]
fn probe<K: Key>(cells: &[u32], keys: &[K], key: K, place: Place) -> Result<(usize, u32), usize> {
    let mut cell = place.cell as usize;
    while cells[cell] != 0 {
        // If the tags differ, this number is out of range.
        let number = (cells[cell] ^ place.tag).wrapping_sub(1);
        if keys.get(number as usize) == Some(&key) {
            return Ok((cell, number));
        }
        cell = (cell + 1) & (cells.len() - 1);
    }
    Err(cell)
}
