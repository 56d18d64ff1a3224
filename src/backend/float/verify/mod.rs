//! Verifies each entry of a float result against the exact result, to the tolerance.
//!
//! The exact result comes from the engine, so it is first checked itself, by the checksum modulo a
//! random prime. Large plain sums are sampled instead.

mod big_floats;
mod logarithms;
mod projection;
mod sample;

pub use logarithms::logs;
use num_bigint::BigInt;
use num_traits::Zero;

use super::number::MachineFloat;
use super::rational::evaluate;
use super::rational::rounding::{Factor, Rationals};
use crate::arith::floats::extended::{Extended, MIN_SUBNORMAL_EXPONENT};
use crate::arith::ranks::rank;
use crate::backend::verify::{Checker, List, Modulo, believe, mismatch};
use crate::error::{Error, Result};
use crate::operation::Operation;
use crate::runtime::SharedSettings;
use crate::tolerance::Tolerance;
use crate::verified::{Coverage, Verified};

/// Above this many elements, plain sums are sampled. Checking a whole convolution of this size
/// takes a second.
const WHOLE: usize = 20;

/// Verifies `result`. The operands must be valid.
pub fn floats<P: MachineFloat>(
    settings: &SharedSettings,
    tolerance: Tolerance,
    operation: Operation,
    operands: &[&[P]],
    result: &[P],
) -> Result<Verified> {
    if let Some(index) = result.iter().position(|x| !x.is_finite()) {
        return Err(Error::Mismatch {
            index,
            found: format!("{:?}", result[index]),
            expected: "a finite number".into(),
        });
    }
    let len = operands[operands.len() - 1].len();
    let is_sum = sample::is_plain_sum(operation);
    let mut n = rank(len - 1);
    // If memory is short, check the entries that depend on ever fewer elements.
    while !(is_sum && (n > WHOLE || 1 << n < len)) {
        // The entries that depend only on the lowest n elements are at one end of the lists.
        let start = operation.reach(len, len - (1 << n)).map_or(0, |(_, fixed)| fixed);
        let part = |i: usize| {
            if operation.is_polynomial(i) { operands[i] } else { &operands[i][start..][..1 << n] }
        };
        let parts = Vec::from_iter((0..operands.len()).map(part));
        match whole(settings, tolerance, operation, &parts, result, start) {
            Ok(checked) if checked == result.len() => return Ok(Verified::all(checked)),
            Ok(checked) => {
                return Ok(Verified {
                    checked,
                    total: result.len(),
                    coverage: Coverage::Elements(n),
                });
            }
            Err(Error::OutOfMemory { .. })
                if n > 0 && (is_sum || operation.reach(len, 0).is_some()) =>
            {
                n -= 1
            }
            Err(error) => return Err(error),
        }
    }
    sample::sums(settings, tolerance, operation, operands, result)
}

/// Computes the exact result, checks it by the checksum, and compares the entries of `result` from
/// `start` on with it. Returns how many were compared.
fn whole<P: MachineFloat>(
    settings: &SharedSettings,
    tolerance: Tolerance,
    operation: Operation,
    operands: &[&[P]],
    result: &[P],
    start: usize,
) -> Result<usize> {
    let exact = evaluate::evaluate(settings, operation, operands)?;
    believe(first_error(settings, operation, operands, &exact)?)?;
    for (index, &nearest) in exact.rounded::<P>(settings)?.iter().enumerate() {
        let is_zero = exact.numerator(index).iter().all(Zero::is_zero);
        compare(start + index, result[start + index], nearest, is_zero, tolerance)?;
    }
    Ok(exact.len())
}

/// Fails unless `found` is within the tolerance of an exact entry that rounds to `nearest`.
fn compare<P: MachineFloat>(
    index: usize,
    found: P,
    nearest: P,
    is_zero: bool,
    tolerance: Tolerance,
) -> Result<()> {
    let modulus = |x: P| x.split()[0].hypot(x.split()[1]);
    let last_place = (nearest.largest_part() * f64::EPSILON).max(f64::from_bits(1));
    let allowed = modulus(nearest.map(|part| part * tolerance.relative)) + last_place;
    let distance = modulus(found - nearest);
    let is_relatively_close = tolerance.relative > 0.0 && !is_zero && distance <= allowed;
    let is_absolutely_close =
        tolerance.absolute > 0.0 && distance <= tolerance.absolute + last_place;
    if found == nearest || (nearest.is_finite() && (is_relatively_close || is_absolutely_close)) {
        Ok(())
    } else {
        Err(mismatch(index, found, Some(nearest)))
    }
}

/// The first wrong entry of `exact`, by the checksum. Floats, their quotients and i all have images
/// modulo a suitable prime, and every identity holds among the images.
fn first_error<P: MachineFloat>(
    settings: &SharedSettings,
    operation: Operation,
    operands: &[&[P]],
    exact: &Rationals,
) -> Result<Option<usize>> {
    let prime = Modulo::random_prime();
    let i = prime.root_of_minus_one();
    let joined = |parts: &mut dyn DoubleEndedIterator<Item = u64>| {
        parts.rev().fold(0, |sum, part| prime.add(prime.mul(sum, i), part))
    };
    let of_big = |parts: &[BigInt]| joined(&mut parts.iter().map(|part| prime.of_big(part)));
    let doubled = |&power: &u64| Some(prime.add(power, power));
    let powers = Vec::from_iter(
        std::iter::successors(Some(prime.power_of_two(MIN_SUBNORMAL_EXPONENT)), doubled)
            .take((1024 - MIN_SUBNORMAL_EXPONENT) as usize),
    );
    let of_part = |part: f64| {
        let (odd, twos) = Extended::from(part).to_dyadic();
        prime.mul(prime.of(&odd), powers[(twos - MIN_SUBNORMAL_EXPONENT) as usize])
    };
    let images = |values: &[P]| {
        settings.budget().collect(
            values.iter().map(|x| joined(&mut x.split().into_iter().take(P::PARTS).map(of_part))),
        )
    };
    let f = images(operands[0])?;
    let g = images(operands[operands.len() - 1])?;

    // By Fermat's little theorem, exponents can be reduced modulo p − 1.
    let of_unit = |twos: i128| prime.pow(2, twos.rem_euclid((prime.0 - 1).into()) as u64);
    let factors = Vec::from_iter((0..=usize::BITS.into()).map(|size: u64| match &exact.factor {
        Factor::One => 1,
        Factor::Quotient(c) => prime.pow(of_big(c), prime.0 - 2 - size),
        Factor::Power(c, exponent) => prime.pow(of_big(c), *exponent),
    }));
    let mut unit = (0, 1);
    let h = settings.budget().collect((0..exact.len()).map(|index| {
        // Neighboring entries have nearly the same exponent, so each power of two is computed from
        // the last.
        let twos = exact.twos(index);
        let step = i64::try_from(twos - unit.0)
            .map_or_else(|_| of_unit(twos - unit.0), |step| prime.power_of_two(step));
        unit = (twos, prime.mul(unit.1, step));
        prime.mul(prime.mul(of_big(exact.numerator(index)), unit.1), factors[rank(index)])
    }))?;
    let f_at = |i| f[i];
    let g_at = |i| g[i];
    let h_at = |i| h[i];
    let operands = [List::new(f.len(), &f_at), List::new(g.len(), &g_at)];
    Checker::new(settings, prime)?.first_error(operation, operands, List::new(h.len(), &h_at))
}
