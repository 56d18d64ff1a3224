//! Confirms a projection of logarithms by its definition, in floats with a 64-bit exponent.
//!
//! Nothing cancels, so the roundings of the check itself add up. Where they leave a doubt, the
//! check in [big floats](super::big_floats) decides, which takes a hundred times as long.

use crate::arith::floats::extended::{Extended, power_of_two};
use crate::arith::ranks::subsets;
use crate::error::Result;
use crate::runtime::{Job, Settings};
use crate::tolerance::U;

/// The terms of a sum are added in blocks that differ in these elements, to keep its error small.
const LOW: usize = 0xFF;
/// [`Extended::exp`] takes logarithms below this, and is within four roundings.
const LARGEST: f64 = (1u64 << 44) as f64;

/// Whether every entry of `result` is proved to be within the absolute `tolerance`.
pub fn is_confirmed(
    settings: &Settings,
    tolerance: f64,
    [f, weights]: [&[f64]; 2],
    result: &[f64],
) -> Result<bool> {
    let is_in_range = |&x: &f64| x.abs() < LARGEST || x == f64::NEG_INFINITY;
    // With more terms the exponents could overflow.
    if result.len() > 1 << 12 || !f.iter().chain(weights).chain(result).all(is_in_range) {
        return Ok(false);
    }
    let len = f.len();
    let terms = 3f64.powi(len.ilog2() as i32);
    let job = Job::new(settings, terms * result.len() as f64, 6 * size_of_val(f) as u128)?;
    let exp = |&x: &f64| zero_lowest(Extended::exp(x));
    let f = job.budget.collect(f.iter().map(exp))?;
    let weights = job.budget.collect(weights.iter().map(exp))?;
    let mut power = job.budget.filled(len, zero_lowest(Extended::ZERO))?;
    power[0] = Extended::ONE;
    let roundings_per_sum = (len.min(LOW + 1) + len / (LOW + 1) + 8) as f64;
    for (exponent, &found) in result.iter().enumerate() {
        // Each entry needs only those of smaller sets, so the power can be overwritten from the top.
        for set in (0..if exponent > 0 { len } else { 0 }).rev() {
            power[set] = zero_lowest(sum_of_products(set, |part| [f[part], power[set ^ part]]));
            job.advance(f64::from(set.count_ones()).exp2())?;
        }
        let expected = sum_of_products(len - 1, |set| [power[set], weights[set]]);
        let own_error = 1.01 * (exponent + 2) as f64 * roundings_per_sum * U;
        let agrees = if expected == Extended::ZERO || found.is_infinite() {
            expected == Extended::exp(found)
        } else {
            (expected / Extended::exp(found)).ln().abs() + own_error < tolerance
        };
        if !agrees {
            return Ok(false);
        }
    }
    Ok(true)
}

/// Gives 0 an exponent below all others, so that it never sets the scale of a sum.
fn zero_lowest(x: Extended) -> Extended {
    if x.mantissa == 0.0 { Extended { exponent: i64::MIN / 4, ..x } } else { x }
}

/// The sum of the products of the two `factors` of each subset of `set`. A term below 2^−1000 of the
/// largest is taken as larger than it is, by far less than a rounding of the sum.
fn sum_of_products(set: usize, factors: impl Fn(usize) -> [Extended; 2]) -> Extended {
    let exponent = |[a, b]: [Extended; 2]| a.exponent + b.exponent;
    let scale = subsets(set).map(|part| exponent(factors(part))).fold(i64::MIN, i64::max);
    let term = |part: usize| {
        let [a, b] = factors(part);
        a.mantissa * b.mantissa * power_of_two((exponent([a, b]) - scale).max(-1000))
    };
    let block = |high: usize| subsets(set & LOW).map(|low| term(high | low)).sum::<f64>();
    Extended::new(subsets(set & !LOW).map(block).sum(), scale)
}
