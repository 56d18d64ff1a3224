//! Tropical convolution on the caller's costs, and its verification.

use super::encoding::Convolution;
use super::kernel::work;
use crate::error::Result;
use crate::runtime::{Buffer, Job, Settings, array_bytes};
use crate::semiring::{Cost, Semiring, elements};

/// The values of the convolution, and their witnesses if those are `wanted`.
pub fn convolve<T: Cost>(
    settings: &Settings,
    semiring: Semiring,
    [f, g]: [&[T]; 2],
    wanted: bool,
) -> Result<(Vec<T>, Vec<Option<u32>>)> {
    let goal = semiring.goal();
    let n = elements(&[f, g], goal)?;
    let job = Job::new(settings, work(n), array_bytes(5.0, n, size_of::<T::Number>()))?;
    let marked = if wanted { f.len() } else { 0 };
    job.budget.check(size_of_val(f) as u128 + 12 * marked as u128)?;
    let mut h = job.budget.filled(f.len(), T::default())?;
    let mut witnesses = job.budget.zeroed(marked)?;
    let mut optional: Buffer<_> = job.budget.with_capacity(marked)?;
    let signed = |value: Option<_>| value.map(|value| goal.signed(value));
    Convolution { job: &job, times: semiring.into(), h: &mut h, witnesses: &mut witnesses }.run(
        |set| signed(f[set].widen()),
        |set| signed(g[set].widen()),
        |set, value| T::narrow(set, signed(value), goal),
    )?;
    optional.extend(witnesses.iter().zip(h.iter()).map(|(&t, value)| value.widen().and(Some(t))));
    Ok((h.release(), optional.release()))
}
