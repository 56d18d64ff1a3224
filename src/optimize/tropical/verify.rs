//! Verifies tropical results. There is no checksum for a minimum, so this takes the definition's
//! 3^n steps.

use std::fmt::Debug;

use super::kernel::work;
use crate::error::{Error, Result};
use crate::naive::optima;
use crate::operation::expect_len;
use crate::runtime::{Job, Settings};
use crate::semiring::{Cost, Semiring, Widen, elements};
use crate::verified::Verified;

pub fn convolution<T: Cost>(
    settings: &Settings,
    semiring: Semiring,
    [f, g, h]: [&[T]; 3],
    witnesses: Option<&[Option<u32>]>,
) -> Result<Verified> {
    let n = elements(&[f, g], semiring.goal())?;
    expect_len(2, h.len(), f.len())?;
    expect_len(3, witnesses.map_or(f.len(), <[_]>::len), f.len())?;
    each_set(settings, n, &|set| {
        let (value, witness) = optima::entry(semiring, f, g, set)?;
        compare(set, h[set], value)?;
        match witnesses.map(|all| all[set]).filter(|&found| found != witness) {
            Some(found) => Err(Error::Mismatch {
                index: set,
                found: format!("witnessed by {found:?}"),
                expected: format!("{witness:?}"),
            }),
            None => Ok(()),
        }
    })
}

/// Checks each entry against those of its subsets, so the first that differs is wrong.
pub fn hierarchies<T: Cost>(
    settings: &Settings,
    semiring: Semiring,
    weights: &[T],
    h: &[T::Optional],
) -> Result<Verified> {
    let n = elements(&[weights], semiring.goal())?;
    expect_len(1, h.len(), weights.len())?;
    each_set(settings, n, &|set| {
        let value = optima::hierarchy(semiring, weights, &|part| h[part].widen(), set);
        compare(set, h[set], Widen::narrow(set, value, semiring.goal())?)
    })
}

fn compare<T: Debug + PartialEq>(index: usize, found: T, expected: T) -> Result<()> {
    if found == expected {
        return Ok(());
    }
    Err(Error::Mismatch { index, found: format!("{found:?}"), expected: format!("{expected:?}") })
}

/// Runs `check` on each set of `n` elements, and returns the first error.
fn each_set(
    settings: &Settings,
    n: usize,
    check: &(dyn Fn(usize) -> Result<()> + Sync),
) -> Result<Verified> {
    /// A step of the definition takes this many times as long as one of the kernel.
    const SLOWER: f64 = 30.0;
    const RUN: usize = 64;
    let len = 1 << n;
    let job = Job::new(settings, SLOWER * work(n), 0)?;
    job.for_each((0..len).step_by(RUN), |start| {
        let sets = start..len.min(start + RUN);
        sets.clone().try_for_each(check)?;
        job.advance(sets.map(|set| SLOWER / 2.0 * f64::from(set.count_ones()).exp2()).sum())
    })?;
    Ok(Verified::all(len))
}
