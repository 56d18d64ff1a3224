//! Sums in floats, by a ladder of precisions.
//!
//! The first rung is `f64` with a running bound on the error. If that misses the tolerance, plain
//! weights go on to [exact](super::exact) arithmetic, and logarithms to big floats.

use num_complex::Complex64;
use num_traits::Zero;

use super::estimates::{InBigFloats, InFloats};
use super::exact::Exactly;
use super::inquiry::Inquiry;
use super::plan::Planned;
use super::sums::{Question, Rung, answer};
use super::weights::Fraction;
use crate::arith::floats::big_float::{BigFloat, BigFloats};
use crate::arith::floats::extended::{Extended, MIN_SUBNORMAL_EXPONENT, power_of_two};
use crate::arith::rings::ring::Commutative;
use crate::backend::Weights;
use crate::circuit::player::Circuit;
use crate::error::{Error, Result};
use crate::runtime::{Buffer, Tally};
use crate::tolerance::U;

/// The answers to `question`, each within the tolerance of the `weights`.
pub fn in_floats(
    inquiry: &Inquiry,
    weights: &Weights,
    question: Question,
) -> Result<Buffer<Complex64>> {
    let circuits = &inquiry.circuits;
    let has_signs = circuits.iter().any(|circuit| circuit.plan.has_signs())
        || !(0..weights.len()).all(|item| weights.is_nonnegative(item));
    let estimated = if !has_signs {
        estimated::<1>(inquiry, weights, question)?
    } else if circuits.iter().any(has_large_convolutions) {
        None
    } else {
        estimated::<3>(inquiry, weights, question)?
    };
    let results = if question == Question::Total { 1 } else { inquiry.items as u64 };
    let (values, tally) = match (estimated, weights.logarithms()) {
        (Some(values), _) => (values, Tally { definition: results, ..Tally::default() }),
        (None, Some(logs)) => (
            in_big_floats(inquiry, logs, weights.tolerance, question)?,
            Tally { definition: results, ..Tally::default() },
        ),
        (None, None) => (
            rounded_exactly(inquiry, weights, question)?,
            Tally { exact: results, ..Tally::default() },
        ),
    };
    inquiry.domain.settings.report(&tally);
    Ok(values)
}

/// Whether 3^n steps in signed floats would take longer than the engine does for all primes.
fn has_large_convolutions(circuit: &Planned) -> bool {
    const FEW_ELEMENTS: u32 = 14;
    circuit.size().most_elements > FEW_ELEMENTS
}

/// The first rung. `None` if it misses the tolerance.
fn estimated<const PARTS: usize>(
    inquiry: &Inquiry,
    weights: &Weights,
    question: Question,
) -> Result<Option<Buffer<Complex64>>> {
    let Some(rung) =
        InFloats::<PARTS>::new(inquiry, weights).filter(|rung| rung.tolerance > 8.0 * U)
    else {
        return Ok(None);
    };
    answer(inquiry, question, &rung, &|numerator, denominator| {
        // The margin covers the product of the two errors, and the division.
        let error = 1.001 * (numerator.relative_error() + denominator.relative_error()) + U;
        // A logarithm takes two more roundings, and leaves half of the tolerance to its last.
        let error = if weights.logarithms().is_some() { 2.0 * (error + 3.0 * U) } else { error };
        if error > rung.tolerance {
            return Ok(None);
        }
        let [re, im] = numerator.value();
        let mut re = re / denominator.value()[0];
        // Rounding can take a probability just above 1.
        if question == Question::Probabilities && re.exponent >= 0 && !re.is_zero() {
            re = Extended::ONE;
        }
        // Only a probability has a denominator other than 1, and it is real.
        match weights.logarithms() {
            Some(_) => Ok(Some(re.ln().into())),
            None => narrowed([re, im], question).map(Some),
        }
    })
}

/// Whether `z` has its full precision. A result of 0 may have underflowed.
pub fn is_normal(z: Complex64) -> bool {
    z.is_finite() && z.re.abs().max(z.im.abs()).is_normal()
}

/// `value` in `f64`. A probability may underflow, but a total must be in range.
fn narrowed(value: [Extended; 2], question: Question) -> Result<Complex64> {
    let [re, im] = value.map(|part| part.to_f64(0) + 0.0);
    let z = Complex64::new(re, im);
    let fits = is_normal(z) || value.iter().all(Zero::is_zero);
    if fits || question == Question::Probabilities {
        return Ok(z);
    }
    let larger = value[0].abs().max(value[1].abs());
    Err(Error::OutOfRange { log10: larger.ln() * std::f64::consts::LOG10_E })
}

/// The exact `value`, correctly rounded.
pub fn rounded(value: &Fraction, question: Question) -> Result<Complex64> {
    let floor = if question == Question::Probabilities { MIN_SUBNORMAL_EXPONENT } else { i64::MIN };
    narrowed(value.rounded(floor), question)
}

fn rounded_exactly(
    inquiry: &Inquiry,
    weights: &Weights,
    question: Question,
) -> Result<Buffer<Complex64>> {
    let finish = |sum: &Fraction, total: &Fraction| {
        // The sums of one part have the same denominator.
        let denominator = if question == Question::Probabilities {
            &total.numerator[0]
        } else {
            &sum.denominator
        };
        let quotient =
            Fraction { numerator: sum.numerator.clone(), denominator: denominator.clone() };
        rounded(&quotient, question).map(Some)
    };
    Ok(answer(inquiry, question, &Exactly::new(inquiry, weights), &finish)?.unwrap_or_default())
}

/// The last rung for logarithms. 192 bits leave an absolute error below 2^−110. A logarithm near 0
/// has a smaller last place than that, and may need more.
fn in_big_floats(
    inquiry: &Inquiry,
    logs: &[f64],
    tolerance: f64,
    question: Question,
) -> Result<Buffer<Complex64>> {
    let with_bits = |bits| {
        let rung = InBigFloats::new(BigFloats(bits), logs);
        let finish = |numerator: &BigFloat, denominator: &BigFloat| {
            let inverse = rung.ring.inverse(denominator).unwrap_or_default();
            let log = rung.logarithms.ln(&rung.mul(numerator, &inverse)?) + 0.0;
            if log.is_infinite() && !rung.is_zero(numerator) {
                return Err(Error::Overflow { index: 0, target: "f64" });
            }
            let is_rough =
                bits < 1000 && tolerance < power_of_two(-100) && log.abs() < power_of_two(-50);
            let log = if question == Question::Probabilities { log.min(0.0) } else { log };
            Ok((!is_rough).then_some(Complex64::from(log)))
        };
        answer(inquiry, question, &rung, &finish)
    };
    match with_bits(192)? {
        Some(values) => Ok(values),
        None => Ok(with_bits(1200)?.unwrap_or_default()),
    }
}
