//! Plans, which run many convolutions of one size without allocating.

use std::fmt;

use crate::error::Result;
use crate::operation::expect_len;
use crate::runtime::{Job, Settings, array_bytes, in_default_float_mode};

type Convolver<T, O> = dyn FnMut(&[T], &[T], &mut [O]) -> Result<()> + Send;

/// Convolves set functions of one size, from values `T` to values `O`, again and again.
///
/// A plan holds all its memory, and a call allocates none. It runs on the calling thread and
/// reports no progress, so make one plan for each thread. Each backend has a `plan` method that
/// makes one.
///
/// ```
/// let mut plan = setconv::Modular::new(998_244_353)?.plan::<u32>(2)?;
/// let mut h = [0; 4];
/// plan.convolve(&[1, 2, 3, 4], &[5, 6, 7, 8], &mut h)?;
/// assert_eq!(h, [5, 16, 22, 60]);
/// # Ok::<(), setconv::Error>(())
/// ```
pub struct Plan<T, O = T> {
    len: usize,
    convolver: Box<Convolver<T, O>>,
}

impl<T, O> Plan<T, O> {
    /// A plan for `n` elements, with the convolver that `build` makes for its job.
    pub(super) fn new<K>(
        settings: &Settings,
        n: usize,
        build: impl FnOnce(&Job) -> Result<K>,
    ) -> Result<Self>
    where
        K: FnMut(&[T], &[T], &mut [O]) -> Result<()> + Send + 'static,
    {
        let settings = Settings { threads: Some(1), observer: None, ..settings.clone() };
        let job = Job::new(&settings, 0.0, array_bytes(8.0, n, size_of::<T>()))?;
        job.budget.check(array_bytes(1.0, n, 4))?;
        Ok(Self { convolver: Box::new(in_default_float_mode(|| build(&job))?), len: 1 << n })
    }

    /// Writes f * g to `h`. All three must have the planned 2^n values. After an error, the
    /// contents of `h` are unspecified.
    ///
    /// Takes O(2^n n²) time.
    ///
    /// # Errors
    ///
    /// If a length is not the planned one, a float is not finite, or an entry overflows its type.
    pub fn convolve(&mut self, f: &[T], g: &[T], h: &mut [O]) -> Result<()> {
        for (operand, len) in [f.len(), g.len(), h.len()].into_iter().enumerate() {
            expect_len(operand, len, self.len)?;
        }
        in_default_float_mode(|| (self.convolver)(f, g, h))
    }
}

impl<T, O> fmt::Debug for Plan<T, O> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Plan").field("len", &self.len).finish_non_exhaustive()
    }
}
