//! Bounds on the rounding of the plain transforms, and of the products that they make pointwise.
//! `docs/accuracy.md` derives them.

use super::attempt::Attempt;
use super::certify::{LARGEST, error_bounds, norms};
use crate::arith::floats::accumulator::Accumulator;
use crate::arith::floats::extended::power_of_two;
use crate::arith::ranks::{ByRank, maxima_by_rank, rank, subsets, sums_by_rank};
use crate::arith::rings::ring::Ring;
use crate::backend::float::number::{MachineFloat, U};
use crate::backend::sizing;
use crate::backend::sizing::Need;
use crate::engine::Engine;
use crate::error::Result;
use crate::operation::{Operation, PlainTransform};
use crate::runtime::{Buffer, Job, Method, Settings, Tally, array_bytes};
use crate::series;
use crate::series::transforms;

/// Covers every underflow in a product, and keeps subnormals from being certified.
pub const FLOOR: f64 = f64::from_bits((1023 - 900) << 52);

/// An engine by a method that [`error_bounds`] holds for.
pub fn proved_engine<P: MachineFloat>(
    settings: &Settings,
    operation: Operation,
    n: usize,
) -> Result<Engine<P::Ring>> {
    let cost = series::workload(operation, n);
    let need = Need::of(cost, size_of::<P>()).plus(array_bytes(1.0, n, 1));
    let is_proved = !matches!(settings.method, Method::Zeta | Method::Cyclic);
    let job = sizing::job(
        &if is_proved { settings.clone() } else { settings.with_any_method() },
        cost,
        1,
        need,
    )?;
    sizing::engine(P::RING, &job, cost.elements, need, 0)
}

/// Σ C(k, i) · `values[i]` over i ≤ k, for each k up to `n`: the zeta transform by rank.
fn over_subsets(mut values: ByRank, n: usize) -> ByRank {
    for low in 0..n {
        (low + 1..=n).rev().for_each(|k| values[k] += values[k - 1]);
    }
    values
}

/// From the sizes of sets to those of their complements, if `which` sums over supersets.
fn oriented(mut values: ByRank, which: PlainTransform, n: usize) -> ByRank {
    if matches!(which, PlainTransform::SupersetZeta | PlainTransform::SupersetMobius) {
        values[..=n].reverse();
    }
    values
}

/// At least the sum of the magnitudes of the terms, for an entry of `which` with k butterflies above it.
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
    settings: &Settings,
    tolerance: f64,
    operation: Operation,
    which: PlainTransform,
    f: &[P],
) -> Result<Option<Attempt<P>>> {
    let n = rank(f.len() - 1);
    let engine = proved_engine::<P>(settings, operation, rank(f.len() - 1))?;
    let job = &engine.job;
    // The bound for Walsh's always leaves open a few entries of 2^n terms each.
    if which != PlainTransform::Walsh {
        let values =
            transforms::transform(P::RING, job, which, job.budget.collect(f.iter().copied())?)?;
        let mut attempt =
            Attempt::within(job, values, &transform_bounds(job, which, f), tolerance)?;
        if by_definition(&mut attempt, operation, which, f) {
            return Ok(Some(attempt));
        }
        let only_adds = matches!(which, PlainTransform::Zeta | PlainTransform::SupersetZeta)
            && tolerance > 1.01 * n as f64 * U;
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

/// Sums the open entries of a zeta or Möbius transform exactly, unless two more transforms are quicker.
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

/// Rounds the values to a grid on which the transform is exact, and transforms the rests apart.
fn in_two_parts<P: MachineFloat>(
    job: &Job,
    tolerance: f64,
    which: PlainTransform,
    f: &[P],
) -> Result<Option<Attempt<P>>> {
    let total = magnitudes(job, PlainTransform::Walsh, f)[0];
    if total >= LARGEST {
        return Ok(None);
    }
    // A value plus this has the last place 2^−52 of it, and all sums of such stay below it.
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
    high.iter_mut().zip(low.iter()).for_each(|(high, &low)| *high = P::RING.add(*high, low));
    drop(low);
    // The last addition rounds too.
    Attempt::within(job, high, &bounds, tolerance - 2.0 * U).map(Some)
}

/// The cover, intersect or xor product, which `forward` makes pointwise.
pub fn product<P: MachineFloat>(
    settings: &Settings,
    tolerance: f64,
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

/// The zeta transform of a convolution.
pub fn packing<P: MachineFloat>(
    settings: &Settings,
    tolerance: f64,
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
