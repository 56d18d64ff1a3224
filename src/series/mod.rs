//! The operations on set functions, each written once over any ring that can convolve.

mod algebra;
pub mod bound;
mod complexified;
pub mod interpolation;
pub mod nonnegative;
pub mod partitions;
pub mod powers;
pub mod recurrences;
pub mod relaxed;
pub mod transforms;

pub use algebra::{Algebra, Algorithm, RunsOn, Value, Workload, divide_by_products};
pub use complexified::Complexified;
use transforms::transform;

use crate::arith::ranks::rank;
use crate::arith::rings::ring::{Commutative, Ring};
use crate::error::Result;
use crate::operation::{Condition, Operation, PlainTransform};
use crate::runtime::{Buffer, work};

/// Runs `operation` on operands whose lengths have been checked. An operation with one operand gets
/// it as both `f` and `g`.
pub fn evaluate<A: Algebra>(
    algebra: &mut A,
    operation: Operation,
    [f, g]: [&[Value<A>]; 2],
) -> Result<Buffer<Value<A>>> {
    use Operation::*;
    let ring = algebra.ring();
    let n = rank(g.len() - 1);
    let budget = algebra.budget().clone();
    let copy = |values: &[Value<A>]| budget.collect(values.iter().cloned());
    let transformed = |which| transform(ring, algebra.job(), which, copy(f)?);
    let product = |forward| transforms::product(ring, algebra.job(), forward, copy(f)?, copy(g)?);
    match operation {
        Convolve | Packing => {
            let mut h = algebra.blank(g.len())?;
            algebra.convolve(f, g, &mut h)?;
            if operation == Packing {
                transform(ring, algebra.job(), PlainTransform::Zeta, h)
            } else {
                Ok(h)
            }
        }
        Divide => {
            let mut h = algebra.blank(g.len())?;
            algebra.divide(f, g, &mut h)?;
            Ok(h)
        }
        Inverse => {
            let mut one = algebra.blank(g.len())?;
            let mut h = algebra.blank(g.len())?;
            one[0] = ring.one();
            algebra.divide(&one, f, &mut h)?;
            Ok(h)
        }
        Cover => product(PlainTransform::Zeta),
        Intersect => product(PlainTransform::SupersetZeta),
        Xor => product(PlainTransform::Walsh),
        Zeta => transformed(PlainTransform::Zeta),
        Mobius => transformed(PlainTransform::Mobius),
        SupersetZeta => transformed(PlainTransform::SupersetZeta),
        SupersetMobius => transformed(PlainTransform::SupersetMobius),
        Walsh => transformed(PlainTransform::Walsh),
        Exp => partitions::exp(algebra, f),
        Log => partitions::log(algebra, f),
        Pow(exponent) => {
            let (mut weights, rest) = powers::derivatives_of_power(ring, exponent, &f[0], n);
            let factor = ring.pow(&f[0], rest);
            for weight in &mut weights {
                *weight = ring.mul(weight, &factor);
            }
            partitions::weighted(algebra, &weights, f)
        }
        Compose => partitions::weighted(
            algebra,
            &powers::derivatives(ring, algebra.job(), f.iter().rev().cloned(), &g[0], n)?,
            g,
        ),
        Project(terms) => {
            let reversed = budget.collect(g.iter().rev().cloned())?;
            let moments = partitions::moments(algebra, f, &reversed)?;
            drop(reversed);
            powers::from_moments(ring, algebra.job(), &moments, &f[0], terms)
        }
        Hierarchies | OrderedPartitions => recurrences::evaluate(
            algebra,
            operation,
            f,
            g.len(),
            #[cfg_attr(optimized, inline(always))]
            |set, sum| ring.mul(&sum, &g[set]),
        ),
    }
}

/// The workload of [`evaluate`] on `n` elements.
pub fn workload(operation: Operation, n: usize) -> Workload {
    use Operation::*;
    let size = (n as f64).exp2();
    let workload = |elements, arrays: f64, work| Workload {
        elements,
        values: arrays * size,
        work,
        outputs: 1 << n,
    };
    match operation {
        Convolve | Divide => workload(n, 0.0, work(n)),
        Inverse => workload(n, 1.0, work(n)),
        Packing => workload(n, 0.0, work(n) + transforms::work(n)),
        Cover | Intersect | Xor => workload(0, 1.0, 3.0 * transforms::work(n)),
        Zeta | Mobius | SupersetZeta | SupersetMobius | Walsh => {
            workload(0, 0.0, transforms::work(n))
        }
        Exp | Log => workload(n.saturating_sub(1), 0.0, partitions::exp_work(n)),
        Pow(_) | Compose => workload(n.saturating_sub(1), 0.5, partitions::weighted_work(n)),
        Project(outputs) => {
            Workload { outputs, ..workload(n.saturating_sub(1), 2.0, partitions::weighted_work(n)) }
        }
        Hierarchies | OrderedPartitions => {
            let elements = recurrences::elements(operation, n);
            workload(
                elements,
                (elements as f64).exp2() / size,
                recurrences::total_work(operation, n),
            )
        }
    }
}

/// Checks the condition that `operation` puts on the value at the empty set. `at_empty_set` gives
/// that value for an operand, and `units` describes the ring's units.
pub fn check<R: Commutative<Element: PartialEq + ToString>>(
    ring: R,
    operation: Operation,
    units: impl FnOnce() -> String,
    at_empty_set: impl FnOnce(usize) -> R::Element,
) -> Result<()> {
    let Some((operand, condition)) = operation.condition() else { return Ok(()) };
    let value = at_empty_set(operand);
    match unit(ring, operation, &value) {
        Some(_) => Ok(()),
        None => Err(condition.broken(operand, value.to_string(), &units())),
    }
}

/// `None` if `value` breaks the condition that `operation` puts on the empty set. Otherwise its
/// inverse if the operation divides by it, and 1 if not.
pub fn unit<R: Commutative<Element: PartialEq>>(
    ring: R,
    operation: Operation,
    value: &R::Element,
) -> Option<R::Element> {
    let one = ring.one();
    match operation.condition() {
        None => Some(one),
        Some((_, Condition::Zero)) => (*value == ring.zero()).then_some(one),
        Some(_) if *value == one => Some(one),
        Some((_, Condition::One)) => None,
        Some((_, Condition::Unit)) => ring.inverse(value),
    }
}
