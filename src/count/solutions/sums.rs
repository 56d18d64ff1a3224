//! Combines the sums of the parts into totals and marginals, in any arithmetic.

use super::inquiry::Inquiry;
use super::plan::Planned;
use crate::circuit::derivatives::Sums;
use crate::error::{Error, Result};
use crate::runtime::Buffer;

#[derive(Clone, Copy, PartialEq)]
pub enum Question {
    Total,
    /// For each item, the total of the solutions that have it.
    ByItem,
    /// The same, divided by the total.
    Probabilities,
}

/// One rung of the ladder of precisions.
pub trait Rung {
    type Value: Clone;

    /// 0 or 1.
    fn constant(&self, is_one: bool) -> Self::Value;
    fn is_zero(&self, x: &Self::Value) -> bool;
    fn mul(&self, a: &Self::Value, b: &Self::Value) -> Result<Self::Value>;
    fn sums(&self, circuit: &Planned, by_item: bool) -> Result<Sums<Self::Value>>;
}

/// Turns a numerator and a denominator into a result, or `None` if they are not accurate enough.
pub type Finish<'a, V, O> = &'a dyn Fn(&V, &V) -> Result<Option<O>>;

/// The error for a distribution that does not exist.
pub fn no_distribution() -> Error {
    Error::InvalidArgument("there are no probabilities or samples, because the total is 0: no solution has a weight above 0".into())
}

/// The answers to `question`, or `None` if the `rung` is not accurate enough for one of them.
pub fn answer<R: Rung, O: Clone>(
    inquiry: &Inquiry,
    question: Question,
    rung: &R,
    finish: Finish<R::Value, O>,
) -> Result<Option<Buffer<O>>> {
    let budget = &inquiry.domain.budget;
    let one = rung.constant(true);
    let sums =
        inquiry.circuits.iter().map(|circuit| rung.sums(circuit, question != Question::Total));
    let sums = budget.try_collect(sums)?;
    if question == Question::Total {
        let total = finish(&product(rung, &sums)?, &one)?;
        return total.map(|total| budget.filled(1, total)).transpose();
    } else if question == Question::Probabilities
        && sums.iter().any(|part| rung.is_zero(&part.total))
    {
        return Err(no_distribution());
    }

    let Some(zero) = finish(&rung.constant(false), &one)? else { return Ok(None) };
    let mut results = budget.filled(inquiry.items, zero)?;
    let others = if question == Question::ByItem {
        others(inquiry, rung, &sums)?
    } else {
        Buffer::default()
    };
    let job = inquiry.domain.job(0.0)?;
    let mut steps = job.steps(inquiry.items);
    for (i, (circuit, Sums { total, by_item })) in inquiry.circuits.iter().zip(&sums).enumerate() {
        for (&item, sum) in circuit.part.items.iter().zip(by_item) {
            let result = match others.get(i) {
                Some(others) => finish(&rung.mul(sum, others)?, &one)?,
                None => finish(sum, total)?,
            };
            let Some(result) = result else { return Ok(None) };
            results[item as usize] = result;
            steps.next().transpose()?;
        }
    }
    Ok(Some(results))
}

/// The product of the totals, in a balanced tree so that big integers do not take quadratic time.
fn product<R: Rung>(rung: &R, parts: &[Sums<R::Value>]) -> Result<R::Value> {
    match parts.split_at(parts.len() / 2) {
        ([], []) => Ok(rung.constant(true)),
        ([], [part]) => Ok(part.total.clone()),
        (low, high) => rung.mul(&product(rung, low)?, &product(rung, high)?),
    }
}

/// For each part, the product of the totals of the others.
fn others<R: Rung>(
    inquiry: &Inquiry,
    rung: &R,
    parts: &[Sums<R::Value>],
) -> Result<Buffer<R::Value>> {
    let mut products = inquiry.domain.budget.filled(parts.len(), rung.constant(true))?;
    for i in 1..parts.len() {
        products[i] = rung.mul(&products[i - 1], &parts[i - 1].total)?;
    }
    let mut later = rung.constant(true);
    for i in (1..parts.len()).rev() {
        later = rung.mul(&later, &parts[i].total)?;
        products[i - 1] = rung.mul(&products[i - 1], &later)?;
    }
    Ok(products)
}
