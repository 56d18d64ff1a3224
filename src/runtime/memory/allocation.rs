//! Allocation that returns an error instead of aborting.
//!
//! A job allocates through the methods of its [`Budget`]. Readers have no budget, and use the free
//! functions. Some functions are `inline(never)` to save build time: an allocation takes far longer
//! than a call.
#![allow(unsafe_code)]

use std::collections::HashMap;
use std::hash::Hash;

use bytemuck::Zeroable;

use super::budget::{Budget, Buffer, Reservation};
use crate::error::{Error, Result};

impl Budget {
    /// An empty buffer with room for `len` values.
    #[inline(never)]
    pub fn with_capacity<T>(&self, len: usize) -> Result<Buffer<T>> {
        Ok(self.for_values::<T>(len)?.holding(reserve(len)?))
    }

    #[inline(never)]
    pub fn filled<T: Clone>(&self, len: usize, value: T) -> Result<Buffer<T>> {
        Ok(self.for_values::<T>(len)?.holding(filled(len, value)?))
    }

    /// A buffer of zeros whose pages are not yet touched, so that the threads which fill it share
    /// the page faults.
    #[inline(never)]
    pub fn zeroed<T: Zeroable>(&self, len: usize) -> Result<Buffer<T>> {
        let reservation = self.for_values::<T>(len)?;
        let needed = len as u128 * size_of::<T>() as u128;
        let mut values = bytemuck::try_zeroed_vec(len)
            .map_err(|()| Error::OutOfMemory { needed, available: None })?;
        advise_huge_pages(&mut values);
        Ok(reservation.holding(values))
    }

    pub fn collect<T>(&self, items: impl ExactSizeIterator<Item = T>) -> Result<Buffer<T>> {
        let mut values = self.with_capacity(items.len())?;
        values.extend(items);
        Ok(values)
    }

    pub fn try_collect<T>(
        &self,
        items: impl ExactSizeIterator<Item = Result<T>>,
    ) -> Result<Buffer<T>> {
        let mut values = self.with_capacity(items.len())?;
        for item in items {
            values.push(item?);
        }
        Ok(values)
    }

    /// Makes room for `more` values, at an amortized constant cost for each.
    #[inline]
    pub fn grow<T>(&self, values: &mut Buffer<T>, more: usize) -> Result<()> {
        if more > values.capacity() - values.len() { self.enlarge(values, more) } else { Ok(()) }
    }

    #[inline(never)]
    fn enlarge<T>(&self, values: &mut Buffer<T>, more: usize) -> Result<()> {
        let capacity = values.len().saturating_add(more).max(values.capacity() / 2 * 3);
        let mut larger = self.with_capacity(capacity)?;
        larger.append(values);
        *values = larger;
        Ok(())
    }

    #[inline]
    pub fn push<T>(&self, values: &mut Buffer<T>, value: T) -> Result<()> {
        self.grow(values, 1)?;
        values.push(value);
        Ok(())
    }

    /// Collects an iterator whose length is not known in advance.
    pub fn gather<T>(&self, items: impl Iterator<Item = T>) -> Result<Buffer<T>> {
        let mut values = Buffer::default();
        for item in items {
            self.push(&mut values, item)?;
        }
        Ok(values)
    }

    fn for_values<T>(&self, len: usize) -> Result<Reservation> {
        self.take(self.bytes_of::<T>().saturating_mul(len as u128))
    }
}

/// An empty vector with room for `len` values.
#[inline(never)]
pub fn reserve<T>(len: usize) -> Result<Vec<T>> {
    let mut values = Vec::new();
    grow(&mut values, len)?;
    advise_huge_pages(&mut values);
    Ok(values)
}

/// Makes room for `more` values, at an amortized constant cost for each.
#[inline]
pub fn grow<T>(values: &mut Vec<T>, more: usize) -> Result<()> {
    let needed = (values.len() as u128 + more as u128) * size_of::<T>() as u128;
    values.try_reserve(more).map_err(|_| Error::OutOfMemory { needed, available: None })
}

#[inline]
pub fn push<T>(values: &mut Vec<T>, value: T) -> Result<()> {
    if values.len() == values.capacity() {
        grow(values, 1)?;
    }
    values.push(value);
    Ok(())
}

#[inline]
pub fn grow_text(text: &mut String, more: usize) -> Result<()> {
    let needed = text.len() as u128 + more as u128;
    text.try_reserve(more).map_err(|_| Error::OutOfMemory { needed, available: None })
}

/// Makes room for one more entry.
#[inline]
pub fn grow_map<K: Eq + Hash, V>(map: &mut HashMap<K, V>) -> Result<()> {
    let needed = 2 * (map.len() as u128 + 1) * size_of::<(K, V)>() as u128;
    map.try_reserve(1).map_err(|_| Error::OutOfMemory { needed, available: None })
}

#[inline(never)]
pub fn filled<T: Clone>(len: usize, value: T) -> Result<Vec<T>> {
    let mut values = reserve(len)?;
    values.resize(len, value);
    Ok(values)
}

pub fn collect<T>(items: impl ExactSizeIterator<Item = T>) -> Result<Vec<T>> {
    let mut values = reserve(items.len())?;
    values.extend(items);
    Ok(values)
}

/// Prefetches the cache line of `values[index]`. The index may be out of range.
#[cfg_attr(optimized, inline(always))]
pub fn prefetch<T>(values: &[T], index: usize) {
    let _address = values.as_ptr().wrapping_add(index);
    // SAFETY: every x86-64 processor has the instruction, and it faults on no address.
    #[cfg(target_arch = "x86_64")]
    unsafe {
        std::arch::x86_64::_mm_prefetch(_address.cast(), std::arch::x86_64::_MM_HINT_T0);
    }
}

fn advise_huge_pages<T>(_values: &mut Vec<T>) {
    #[cfg(target_os = "linux")]
    super::huge_pages::advise(_values.as_mut_ptr().cast(), _values.capacity() * size_of::<T>());
}
