//! The plain transforms and their pointwise products, with a bound on the rounding at each rank.
//!
//! The error of an entry is at most the number of additions on its path, times the unit roundoff,
//! times the sum of the magnitudes of its terms. `docs/accuracy.md` derives each bound.

use super::attempt::Attempt;
use super::certify::{LARGEST, error_bounds, norms};
use crate::arith::floats::accumulator::Accumulator;
use crate::arith::floats::extended::power_of_two;
use crate::arith::ranks::{ByRank, maxima_by_rank, rank, subsets, sums_by_rank};
use crate::arith::rings::ring::Ring;
use crate::backend::float::number::MachineFloat;
use crate::backend::sizing;
use crate::backend::sizing::Need;
use crate::engine::Engine;
use crate::error::Result;
use crate::operation::{Operation, PlainTransform};
use crate::runtime::{Buffer, Job, Method, Settings, SharedSettings, Tally, array_bytes};
use crate::series;
use crate::series::transforms;
use crate::tolerance::{Tolerance, U};

/// 2^−900. Added to a bound, it covers every underflow in a product, and keeps subnormals from
/// being certified.
pub const FLOOR: f64 = f64::from_bits((1023 - 900) << 52);

/// An engine that uses a method for which [`error_bounds`] is proved.
pub fn proved_engine<P: MachineFloat>(
    settings: &Settings,
    operation: Operation,
    n: usize,
) -> Result<Engine<P::Ring>> {
    let workload = series::workload(operation, n);
    let need = Need::of(workload, size_of::<P>()).plus(array_bytes(1.0, n, 1));
    let is_proved = !matches!(settings.method, Method::Zeta | Method::Cyclic);
    let job = sizing::job(
        &if is_proved { settings.clone() } else { settings.with_any_method() },
        workload,
        1,
        need,
    )?;
    sizing::engine(P::RING, &job, workload.elements, need, 0)
}

/// Σ C(k, i) · `values[i]` over i ≤ k, for each k up to `n`: the zeta transform by rank.
fn over_subsets(mut values: ByRank, n: usize) -> ByRank {
    for low in 0..n {
        for k in (low + 1..=n).rev() {
            values[k] += values[k - 1];
        }
    }
    values
}

/// Reverses the ranks if `which` sums over supersets, so that they count the complement.
fn oriented(mut values: ByRank, which: PlainTransform, n: usize) -> ByRank {
    if matches!(which, PlainTransform::SupersetZeta | PlainTransform::SupersetMobius) {
        values[..=n].reverse();
    }
    values
}

/// Entry k bounds the sum of the magnitudes of the terms, for a result of `which` that has passed
/// through k additions.
fn magnitudes<P: MachineFloat>(job: &Job, which: PlainTransform, f: &[P]) -> ByRank {
    let n = rank(f.len() - 1);
    match which {
        PlainTransform::Walsh => [sums_by_rank(job.simd, f, |x| x.sum_of_parts()).iter().sum(); _],
        _ => over_subsets(oriented(maxima_by_rank(job.simd, f, |x| x.sum_of_parts()), which, n), n),
    }
}

fn transform_bounds<P: MachineFloat>(job: &Job, which: PlainTransform, f: &[P]) -> ByRank {
    let n = rank(f.len() - 1);
    let sums = magnitudes(job, which, f);
    let depth = |k: usize| if which == PlainTransform::Walsh { n } else { k };
    oriented(std::array::from_fn(|k| 1.01 * depth(k) as f64 * U * sums[k] + FLOOR), which, n)
}

pub fn transform<P: MachineFloat>(
    settings: &SharedSettings,
    tolerance: Tolerance,
    operation: Operation,
    which: PlainTransform,
    f: &[P],
) -> Result<Option<Attempt<P>>> {
    let n = rank(f.len() - 1);
    let engine = proved_engine::<P>(settings, operation, rank(f.len() - 1))?;
    let job = &engine.job;
    // Walsh's bound always leaves a few entries open, and each has 2^n terms, so it goes straight
    // to the two-part transform.
    if which != PlainTransform::Walsh {
        let values =
            transforms::transform(P::RING, job, which, job.budget.collect(f.iter().copied())?)?;
        let mut attempt =
            Attempt::within(job, values, &transform_bounds(job, which, f), tolerance)?;
        if by_definition(&mut attempt, operation, which, f) {
            return Ok(Some(attempt));
        }
        let only_adds = matches!(which, PlainTransform::Zeta | PlainTransform::SupersetZeta)
            && tolerance.relative > 1.01 * n as f64 * U;
        if only_adds
            && f.iter().all(|x| {
                x.split().iter().all(|part| (0.0..LARGEST).contains(part) && !part.is_subnormal())
            })
        {
            return Ok(Some(Attempt::sure(attempt.values)));
        }
    }
    in_two_parts(&job.with_work(2.0 * transforms::work(n)), tolerance, which, f)
}

/// Sums the open entries of a zeta or Möbius transform exactly. Returns `false` and does nothing if
/// two more transforms would be faster.
fn by_definition<P: MachineFloat>(
    attempt: &mut Attempt<P>,
    operation: Operation,
    which: PlainTransform,
    f: &[P],
) -> bool {
    /// An exact sum takes as long to set up as this many terms do.
    const SETUP: usize = 32;
    let reach = |set| operation.reach(f.len(), set).unwrap_or_default();
    if attempt
        .open()
        .try_fold(f.len(), |left, set| left.checked_sub(SETUP + (1 << rank(reach(set).0))))
        .is_none()
    {
        return false;
    }
    let open = Vec::from_iter(attempt.open());
    let alternates = matches!(which, PlainTransform::Mobius | PlainTransform::SupersetMobius);
    for &set in &open {
        let (free, fixed) = reach(set);
        let sign = |other: usize| if alternates && rank(other ^ set) % 2 == 1 { -1.0 } else { 1.0 };
        let sum = |part: usize| {
            Accumulator::sum(
                subsets(free).map(|other| sign(other | fixed) * f[other | fixed].split()[part]),
            )
        };
        attempt.values[set] = P::join([sum(0), if P::PARTS == 2 { sum(1) } else { 0.0 }]);
    }
    let definition = open.len() as u64;
    attempt.tally =
        Some(Tally { transform: f.len() as u64 - definition, definition, ..Tally::default() });
    attempt.settled = Buffer::default();
    true
}

/// Splits each value into a high part, on a grid so coarse that its transform is exact, and a small
/// remainder. Only the transform of the remainders has rounding errors.
pub(super) fn in_two_parts<P: MachineFloat>(
    job: &Job,
    tolerance: Tolerance,
    which: PlainTransform,
    f: &[P],
) -> Result<Option<Attempt<P>>> {
    let total = magnitudes(job, PlainTransform::Walsh, f)[0];
    if total >= LARGEST {
        return Ok(None);
    }
    // Adding `big` rounds a value to a multiple of the last place of `big`. Every sum of such
    // values is smaller than `big`, and so exact.
    let big = 1.5 * power_of_two((total + FLOOR).log2() as i64 + 3);
    let mut high = job.budget.collect(f.iter().map(|x| x.map(|part| (part + big) - big)))?;
    if *high == f {
        return transforms::transform(
            P::RING,
            &job.with_work(transforms::work(rank(f.len() - 1))),
            which,
            high,
        )
        .map(|h| Some(Attempt::sure(h)));
    }
    let low = job.budget.collect(f.iter().zip(high.iter()).map(|(&x, &high)| x - high))?;
    let bounds = transform_bounds(job, which, &low);
    let low = transforms::transform(P::RING, job, which, low)?;
    high = transforms::transform(P::RING, job, which, high)?;
    for (high, &low) in high.iter_mut().zip(low.iter()) {
        *high = P::RING.add(*high, low);
    }
    drop(low);
    // The last addition rounds too. No entry is above `total`.
    let rest = Tolerance {
        relative: tolerance.relative - 2.0 * U,
        absolute: tolerance.absolute - 2.0 * U * total,
    };
    Attempt::within(job, high, &bounds, rest).map(Some)
}

/// The cover, intersect or xor product: the one that is pointwise after the transform `forward`.
pub fn product<P: MachineFloat>(
    settings: &SharedSettings,
    tolerance: Tolerance,
    operation: Operation,
    forward: PlainTransform,
    [f, g]: [&[P]; 2],
) -> Result<Option<Attempt<P>>> {
    let n = rank(f.len() - 1);
    let mut engine = proved_engine::<P>(settings, operation, n)?;
    let roundings = |k: usize| 1.01 * (3 * k + 4) as f64 * U;
    let job = engine.job.clone();
    let bounds = if forward == PlainTransform::Walsh {
        let [a, b] = [f, g].map(|values| {
            norms(job.simd, values).iter().fold(0.0, |sum: f64, norm| sum.hypot(*norm))
        });
        [roundings(n) * a * b + FLOOR; _]
    } else {
        let [a, b] = [f, g].map(|values| magnitudes(&job, forward, values));
        let sums = over_subsets(std::array::from_fn(|k| a[k] * b[k]), n);
        oriented(std::array::from_fn(|k| roundings(k) * sums[k] + FLOOR), forward, n)
    };
    Attempt::within(&job, series::evaluate(&mut engine, operation, [f, g])?, &bounds, tolerance)
        .map(Some)
}

/// The packing product, which is the zeta transform of a convolution.
pub fn packing<P: MachineFloat>(
    settings: &SharedSettings,
    tolerance: Tolerance,
    [f, g]: [&[P]; 2],
) -> Result<Option<Attempt<P>>> {
    let n = rank(f.len() - 1);
    let mut engine = proved_engine::<P>(settings, Operation::Packing, n)?;
    let Some(errors) = error_bounds(&mut engine, [f, g])? else { return Ok(None) };
    let h = series::evaluate(&mut engine, Operation::Convolve, [f, g])?;
    let job = &engine.job;
    let carried = over_subsets(errors, n);
    let own = transform_bounds(job, PlainTransform::Zeta, &h);
    let h = transforms::transform(P::RING, job, PlainTransform::Zeta, h)?;
    Attempt::within(job, h, &std::array::from_fn(|k| 1.01 * carried[k] + own[k]), tolerance)
        .map(Some)
}
