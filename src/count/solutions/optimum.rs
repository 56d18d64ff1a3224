//! The least sum of weights, the number of solutions that attain it, and one of them.
//!
//! The weights become integers over a common denominator, so ties are decided exactly.

use std::marker::PhantomData;

use num_bigint::{BigInt, BigUint};
use num_traits::{One, Zero};

use super::inquiry::{Inquiry, Run};
use super::samples::Samples;
use super::weights::Fraction;
use crate::backend::{Weights, common_multiple, digit_bytes};
use crate::circuit::tropical::{CountedMinPlus, ExactCost, MinPlus, Optimum};
use crate::error::{Error, Result};
use crate::runtime::Buffer;
use crate::semiring::Goal;

/// A sum has fewer than 2^32 costs, so it has at most this many more bits.
const SUM_BITS: u64 = 33;

pub struct Found {
    pub value: Fraction,
    pub count: BigInt,
    pub solution: Vec<usize>,
}

/// Fails unless the `weights` can be added and compared.
pub fn check(weights: &Weights, items: usize, goal: Goal) -> Result<()> {
    weights.refuse_modulus("optima")?;
    if weights.logarithms().is_some() {
        let cause = "an optimum adds its weights as they are, and so takes no logarithms";
        return Err(Error::InvalidArgument(cause.into()));
    }
    weights.check(items, Some(goal.forbidden()))?;
    weights.require("real, to be compared", &|item| weights.float(item).is_none_or(|z| z.im == 0.0))
}

/// `None` if there is no solution.
pub fn best(inquiry: &Inquiry, weights: &Weights, goal: Goal) -> Result<Option<Found>> {
    let domain = inquiry.domain;
    let weight =
        |item| weights.float(item).is_none_or(|z| z.is_finite()).then(|| weights.exact(item));
    let mut denominator = BigInt::one();
    let mut bits = 0;
    for item in domain.job(0.0)?.steps(inquiry.items) {
        let Some(weight) = weight(item?) else { continue };
        denominator = common_multiple(&domain.settings, [&denominator, &weight.denominator])?;
        bits = bits.max((weight.numerator[0].bits() + 1).saturating_sub(weight.denominator.bits()));
    }
    let bits = bits + denominator.bits() + SUM_BITS;

    let sign = if goal == Goal::Minimize { 1 } else { -1 };
    let cost = |item| {
        weight(item).map(|weight| &weight.numerator[0] * (&denominator / weight.denominator) * sign)
    };
    let found = if bits < u64::from(i128::BITS) - 1 {
        least::<i128>(inquiry, bits, &cost)
    } else {
        least::<BigInt>(inquiry, bits, &cost)
    };
    Ok(found?.map(|Found { value, count, solution }| {
        let numerator = value.numerator.map(|part| part * sign);
        Found { value: Fraction { numerator, denominator }, count, solution }
    }))
}

/// The least sum of integer costs, each sum being below 2^`bits`. `None` rules an item out.
fn least<C: ExactCost + Into<BigInt> + TryFrom<BigInt>>(
    inquiry: &Inquiry,
    bits: u64,
    cost: &dyn Fn(usize) -> Option<BigInt>,
) -> Result<Option<Found>> {
    let domain = inquiry.domain;
    let narrowed = |cost: BigInt| C::try_from(cost).ok();
    let cost = |item| cost(item).and_then(narrowed);
    let cost_digits = if std::mem::needs_drop::<C>() { digit_bytes(bits as i64) } else { 0 };
    let counted = CountedMinPlus::<C>(PhantomData);
    let plain = MinPlus { infinity: narrowed(BigInt::one() << bits).unwrap_or_default() };
    let once = |cost: C| Optimum { cost, ways: BigUint::one() };

    let mut value = BigInt::ZERO;
    let mut counts = Buffer::default();
    let mut witness = Samples::new(&domain.budget, 1, 0)?;
    for circuit in &inquiry.circuits {
        let run = Run::new(circuit, 3)?;
        // The counts can be long, so the pass that keeps its tables goes without them.
        let items = circuit.part.items.len();
        let count_bits = items.min(32 * circuit.part.most_items());
        let digits = cost_digits + digit_bytes(count_bits as i64);
        let units = [once(C::default()), Optimum::default()];
        let forward =
            run.forward(&counted, units, digits, &|item| cost(item).map(once).unwrap_or_default())?;
        let Optimum { cost: least, ways } = run.sums(forward, false)?.total;
        if ways.is_zero() {
            return Ok(None);
        }
        value += least.into();
        domain.budget.push(&mut counts, ways.into())?;

        let units = [C::default(), plain.infinity.clone()];
        let weight = |item| cost(item).unwrap_or_else(|| plain.infinity.clone());
        witness.draw(&run, run.forward(&plain, units, cost_digits, &weight)?)?;
    }
    let solution = witness.finish(inquiry)?.pop().unwrap_or_default();
    Ok(Some(Found { value: Fraction::integer(value), count: domain.product(&counts)?, solution }))
}
