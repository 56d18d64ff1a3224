//! Tropical convolution on the caller's costs, and its verification.

use super::encoding::Convolution;
use super::kernel::{Times, work};
use crate::error::{Error, Result};
use crate::naive::optima;
use crate::operation::expect_len;
use crate::runtime::{Buffer, Job, Settings, array_bytes};
use crate::semiring::{Cost, Semiring, elements};
use crate::verified::Verified;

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
    let times = match semiring {
        Semiring::MinPlus | Semiring::MaxPlus => Times::Plus,
        Semiring::MinMax | Semiring::MaxMin => Times::Max,
    };
    let signed = |value: Option<_>| value.map(|value| goal.signed(value));
    Convolution { job: &job, times, h: &mut h, witnesses: &mut witnesses }.run(
        |set| signed(f[set].widen()),
        |set| signed(g[set].widen()),
        |set, value| T::narrow(set, signed(value), goal),
    )?;
    optional.extend(witnesses.iter().zip(h.iter()).map(|(&t, value)| value.widen().and(Some(t))));
    Ok((h.release(), optional.release()))
}

/// There is no checksum for a minimum, so this takes the definition's 3^n steps.
pub fn verify<T: Cost>(
    settings: &Settings,
    semiring: Semiring,
    [f, g, h]: [&[T]; 3],
    witnesses: Option<&[Option<u32>]>,
) -> Result<Verified> {
    /// A step of the definition takes this many times as long as one of the kernel.
    const SLOWER: f64 = 30.0;
    const RUN: usize = 64;
    let n = elements(&[f, g], semiring.goal())?;
    expect_len(2, h.len(), f.len())?;
    expect_len(3, witnesses.map_or(f.len(), <[_]>::len), f.len())?;
    let job = Job::new(settings, SLOWER * work(n), 0)?;
    job.for_each((0..f.len()).step_by(RUN), |start| {
        let sets = start..f.len().min(start + RUN);
        for set in sets.clone() {
            let (value, witness) = optima::entry(semiring, f, g, set)?;
            let differs = |found, expected| Err(Error::Mismatch { index: set, found, expected });
            if h[set] != value {
                return differs(format!("{:?}", h[set]), format!("{value:?}"));
            } else if let Some(found) =
                witnesses.map(|all| all[set]).filter(|&found| found != witness)
            {
                return differs(format!("witnessed by {found:?}"), format!("{witness:?}"));
            }
        }
        job.advance(sets.map(|set| SLOWER / 2.0 * f64::from(set.count_ones()).exp2()).sum())
    })?;
    Ok(Verified::all(f.len()))
}
