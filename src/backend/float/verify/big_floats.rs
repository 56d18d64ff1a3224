//! Verifies a power, a composition or a projection of logarithms.
//!
//! It evaluates the definition on the lowest elements, in big floats.

use std::ops::{Add, Div, Mul, Sub};

use num_traits::{One, Zero};

use crate::arith::floats::big_float::{BigFloat, BigFloats, Logarithms};
use crate::arith::rings::ring::{Commutative, Ring};
use crate::backend::verify::mismatch;
use crate::error::Result;
use crate::naive;
use crate::operation::Operation;
use crate::runtime::{Job, Settings, array_bytes};
use crate::verified::{Coverage, Verified};

/// The sets of this many of the lowest elements are checked. A convolution then takes 30 ms.
const CHECKED: usize = 10;
/// Enough bits for an exponent of 2^64.
const RING: BigFloats = BigFloats(192);
/// The bytes of one number with its digits.
const BYTES: usize = 256;

/// Verifies `result` to the absolute error that is `allowed` for each value.
pub fn in_big_floats(
    settings: &Settings,
    allowed: impl Fn(f64) -> f64,
    operation: Operation,
    operands: &[&[f64]],
    result: &[f64],
) -> Result<Verified> {
    let len = operands[operands.len() - 1].len();
    let is_projection = matches!(operation, Operation::Project(_));
    let kept = if is_projection { len } else { len.min(1 << CHECKED) };

    let job = Job::new(settings, result.len() as f64, u128::MAX)?;
    let values = 4 * kept + operands[0].len().min(operation.degree(operands[0].len()) as usize);
    let _numbers = job.budget.reserve(array_bytes(values as f64, 0, BYTES))?;

    let logarithms = Logarithms::new(RING);
    let lifted = Vec::from_iter(operands.iter().enumerate().map(|(i, values)| {
        let values = if operation.is_polynomial(i) { values } else { &values[..kept] };
        Vec::from_iter(values.iter().map(|&x| Precise(logarithms.exp(x))))
    }));
    let compare = |index: usize, expected: &Precise| {
        let found = result[index];
        let expected = logarithms.ln(&expected.0);
        // The expected value is rounded too, and near 0 has an absolute error.
        let slack = expected.abs() * f64::EPSILON / 2.0 + 1e-30;
        if found == expected
            || (expected.is_finite() && (found - expected).abs() <= allowed(found) + slack)
        {
            Ok(())
        } else {
            Err(mismatch(index, found, Some(expected)))
        }
    };

    if is_projection {
        let mut power = vec![Precise::zero(); len];
        power[0] = Precise::one();
        for index in 0..result.len() {
            if index > 0 {
                power = naive::convolve(&power, &lifted[0])?;
            }
            let terms = power.iter().zip(&lifted[1]).map(|(x, w)| x.clone() * w.clone());
            compare(index, &terms.fold(Precise::zero(), Add::add))?;
            job.advance(1.0)?;
        }
        return Ok(Verified::all(result.len()));
    }
    let expected = naive::evaluate(operation, &Vec::from_iter(lifted.iter().map(Vec::as_slice)))?;
    for (index, expected) in expected.iter().enumerate() {
        compare(index, expected)?;
    }
    let coverage = if kept == len { Coverage::All } else { Coverage::Elements(CHECKED) };
    Ok(Verified { checked: kept, total: len, coverage })
}

/// A big float with the operators that [`naive`] needs.
#[derive(Clone, Debug)]
struct Precise(BigFloat);

macro_rules! operators {
    ($($trait:ident::$method:ident($a:ident, $b:ident) = $value:expr;)*) => {$(
        impl $trait for Precise {
            type Output = Self;
            fn $method(self, Self($b): Self) -> Self {
                let Self($a) = self;
                Self($value)
            }
        }
    )*};
}

operators! {
    Add::add(a, b) = RING.add(a, b);
    Sub::sub(a, b) = RING.sub(a, b);
    Mul::mul(a, b) = RING.mul(&a, &b);
    Div::div(a, b) = RING.mul(&a, &RING.inverse(&b).unwrap_or_default());
}

impl Zero for Precise {
    fn zero() -> Self {
        Self(RING.zero())
    }
    fn is_zero(&self) -> bool {
        self.0.mantissa.is_zero()
    }
}

impl One for Precise {
    fn one() -> Self {
        Self(RING.one())
    }
}
