//! The memory budget: a ledger of the large buffers that a job currently holds.
//!
//! A job first [checks](Budget::check) its planned memory, so that it is refused before any work is
//! done. Each buffer is then [reserved](Budget::reserve) for as long as it lives, so a plan that
//! underestimated fails instead of exceeding the limit.

use std::cell::Cell;
use std::mem::ManuallyDrop;
use std::ops::{Deref, DerefMut};
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use super::address_space::address_limit;
use super::system::{available_memory, probe};
use crate::error::{Error, Result};

/// Jobs smaller than this do not ask the system for its free memory, which would slow them down.
const SMALL_BYTES: u128 = 32 << 20;
/// Under a limit on address space, that holds only for jobs smaller than this.
const TINY_BYTES: u128 = 256 << 10;

/// Whether `bytes` can be allocated without asking the system.
pub fn is_small(bytes: u128) -> bool {
    bytes <= TINY_BYTES || (bytes <= SMALL_BYTES && !has_address_limit())
}

/// The system is asked at most once a millisecond, since reservations can be that frequent.
fn has_address_limit() -> bool {
    thread_local!(static LAST: Cell<Option<(Instant, bool)>> = const { Cell::new(None) });
    let recent = LAST.get().filter(|(asked, _)| asked.elapsed() < Duration::from_millis(1));
    let answer = recent.unwrap_or_else(|| (Instant::now(), address_limit().is_some()));
    LAST.set(Some(answer));
    answer.1
}

/// Plans ignore small lists, so reservations may exceed the limit by this much.
const GRACE: u128 = 256 << 10;

/// A memory limit and the bytes used under it. Clones share one ledger. The default has no limit.
#[derive(Clone, Debug, Default)]
pub struct Budget {
    ledger: Option<Arc<Ledger>>,
    /// The heap bytes to charge for each big integer, from the bound on its size.
    digits: u64,
}

#[derive(Debug)]
struct Ledger {
    /// The caller's limit. Without one, it is read from the system when usage first exceeds
    /// [`SMALL_BYTES`].
    limit: OnceLock<Option<u64>>,
    used: AtomicU64,
}

/// Bytes that go back to the budget when this is dropped.
#[derive(Debug, Default)]
#[must_use]
pub struct Reservation {
    /// Released by our `drop`, which is not inlined. Without `ManuallyDrop`, the code that releases
    /// an `Arc` would be compiled again wherever a buffer is dropped.
    ledger: ManuallyDrop<Option<Arc<Ledger>>>,
    bytes: u64,
}

/// A value with the reservation for its memory.
#[derive(Default)]
pub struct Held<T> {
    value: T,
    reservation: Reservation,
}

/// A vector that counts against a budget.
pub type Buffer<T> = Held<Vec<T>>;

impl Budget {
    pub fn new(limit: Option<u64>) -> Self {
        let limit = limit.map_or_else(OnceLock::new, |bytes| Some(bytes).into());
        Self { ledger: Some(Arc::new(Ledger { limit, used: 0.into() })), digits: 0 }
    }

    /// The same budget, where each big integer in a buffer has this many bytes of digits.
    pub fn with_digits(&self, bytes: u128) -> Self {
        Self { digits: bytes.try_into().unwrap_or(u64::MAX), ..self.clone() }
    }

    pub fn digits(&self) -> u128 {
        self.digits.into()
    }

    /// The bytes to charge for one value. A type that needs dropping is taken to be a big integer.
    pub fn bytes_of<T>(&self) -> u128 {
        size_of::<T>() as u128 + if std::mem::needs_drop::<T>() { self.digits.into() } else { 0 }
    }

    /// The bytes that are reserved.
    pub fn used(&self) -> u128 {
        self.ledger.as_ref().map_or(0, |ledger| ledger.used.load(Relaxed).into())
    }

    /// The bytes left, or `u128::MAX` if there is no limit. `wanted` is roughly what the caller
    /// needs, which decides whether the system is asked.
    pub fn left(&self, wanted: u128) -> u128 {
        let left = |ledger: &Ledger| {
            let used = ledger.used.load(Relaxed);
            Some(ledger.limit(wanted.saturating_add(used.into()))?.saturating_sub(used).into())
        };
        self.ledger.as_deref().and_then(left).unwrap_or(u128::MAX)
    }

    /// Fails unless the budget and the system have `bytes` more.
    pub fn check(&self, bytes: u128) -> Result<()> {
        match &self.ledger {
            Some(ledger) if bytes > self.left(bytes) => Err(ledger.refusal(bytes)),
            _ if !is_small(bytes) => probe(bytes),
            _ => Ok(()),
        }
    }

    /// Checks and reserves memory whose allocation cannot fail gracefully, such as the digits of
    /// big integers, or a map.
    pub fn reserve(&self, bytes: u128) -> Result<Reservation> {
        self.check(bytes)?;
        self.take(bytes)
    }

    /// Reserves memory for a buffer that was already checked as part of a plan.
    pub fn take(&self, bytes: u128) -> Result<Reservation> {
        let Some(ledger) = &self.ledger else { return Ok(Reservation::default()) };
        let add = |used: u64| {
            let total = bytes.saturating_add(used.into());
            let fits = ledger.limit(total).is_none_or(|limit| total <= u128::from(limit) + GRACE);
            total.try_into().ok().filter(|_| fits)
        };
        ledger.used.fetch_update(Relaxed, Relaxed, add).map_err(|_| ledger.refusal(bytes))?;
        Ok(Reservation { ledger: ManuallyDrop::new(Some(ledger.clone())), bytes: bytes as u64 })
    }
}

impl Ledger {
    fn limit(&self, total: u128) -> Option<u64> {
        if self.limit.get().is_some() || !is_small(total) {
            *self.limit.get_or_init(available_memory)
        } else {
            None
        }
    }

    fn refusal(&self, bytes: u128) -> Error {
        let needed = bytes.saturating_add(self.used.load(Relaxed).into());
        Error::OutOfMemory { needed, available: self.limit(needed) }
    }
}

impl Reservation {
    pub fn holding<T>(self, value: T) -> Held<T> {
        Held { value, reservation: self }
    }

    /// Merges `other`, which must come from the same budget, into this reservation.
    pub fn join(&mut self, mut other: Self) {
        *self.ledger = self.ledger.take().or(other.ledger.take());
        self.bytes += std::mem::take(&mut other.bytes);
    }
}

impl Drop for Reservation {
    #[inline(never)]
    fn drop(&mut self) {
        if let Some(ledger) = self.ledger.take() {
            ledger.used.fetch_sub(self.bytes, Relaxed);
        }
    }
}

impl<T> Held<T> {
    /// Ends the reservation and returns the value: it goes to the library's caller, or is covered
    /// by another reservation.
    pub fn release(self) -> T {
        self.value
    }

    /// Drops the value and keeps the reservation, for when the contents have moved elsewhere.
    pub fn into_reservation(self) -> Reservation {
        self.reservation
    }

    /// Adds `more`, which must come from the same budget, to the reservation.
    pub fn with(mut self, more: Reservation) -> Self {
        self.reservation.join(more);
        self
    }

    /// Converts the value, and keeps the reservation.
    pub fn map<U>(self, map: impl FnOnce(T) -> U) -> Held<U> {
        Held { value: map(self.value), reservation: self.reservation }
    }
}

impl<T> Deref for Held<T> {
    type Target = T;
    #[cfg_attr(optimized, inline(always))]
    fn deref(&self) -> &T {
        &self.value
    }
}

impl<T> AsRef<[T]> for Buffer<T> {
    #[cfg_attr(optimized, inline(always))]
    fn as_ref(&self) -> &[T] {
        &self.value
    }
}

impl<T> DerefMut for Held<T> {
    #[cfg_attr(optimized, inline(always))]
    fn deref_mut(&mut self) -> &mut T {
        &mut self.value
    }
}

impl<'a, T> IntoIterator for &'a Buffer<T> {
    type Item = &'a T;
    type IntoIter = std::slice::Iter<'a, T>;

    fn into_iter(self) -> Self::IntoIter {
        self.value.iter()
    }
}

impl<'a, T> IntoIterator for &'a mut Buffer<T> {
    type Item = &'a mut T;
    type IntoIter = std::slice::IterMut<'a, T>;

    fn into_iter(self) -> Self::IntoIter {
        self.value.iter_mut()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reservations_add_up_and_come_back() {
        let budget = Budget::new(Some(3 << 20));
        let mut first = budget.reserve(1 << 20).unwrap();
        first.join(budget.with_digits(8).reserve(2 << 20).unwrap());
        assert!(matches!(
            budget.check(1),
            Err(Error::OutOfMemory { needed: 0x30_0001, available: Some(0x30_0000) })
        ));
        assert!(budget.take(GRACE).is_ok());
        assert!(matches!(budget.take(GRACE + 1), Err(Error::OutOfMemory { .. })));
        assert!(matches!(budget.take(u128::MAX), Err(Error::OutOfMemory { .. })));
        drop(first);
        assert_eq!(budget.left(0), 3 << 20);
    }
}
