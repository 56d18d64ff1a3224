//! The operations on set functions.

use pyo3::prelude::*;
use setconv::{
    Backend, BigInt, Complex, Error, Exact, Float, Input, Integer, Method, Modular, Operation,
};

use crate::arrays::{
    Array, ArrayEntry, Object, array, borrowed, converted, dtype, fraction, has_fractions,
    with_integers,
};
use crate::errors::{Failure, Outcome};
use crate::names;
use crate::run::Resources;

/// `mod`, `method`, `tolerance`, `atol`, `logarithms` and `verify`.
type Arithmetic = (Option<u64>, String, Option<f64>, f64, bool, bool);

/// An operation, with everything but its backend and its operands.
struct Call<'py> {
    py: Python<'py>,
    operation: Operation,
    /// The number of elements of each row, for a batch.
    row_elements: Option<usize>,
    method: Method,
    verify: bool,
    resources: Resources,
}

impl<'py> Call<'py> {
    fn run<B: Backend, T>(self, backend: B, operands: &[&[T]]) -> Outcome<Object<'py>>
    where
        T: Input<B, Output: ArrayEntry> + Sync,
    {
        let Self { py, operation, row_elements, method, verify, resources } = self;
        let values = resources.run(py, |setup| {
            let backend = setup.backend(backend).with_method(method);
            let values = match row_elements {
                Some(n) => backend.evaluate_batch(operation, n, operands)?,
                None => backend.evaluate(operation, operands)?,
            };
            if verify {
                match row_elements {
                    Some(n) => backend.verify_batch(operation, n, operands, &values)?,
                    None => backend.verify(operation, operands, &values)?,
                };
            }
            Ok(values)
        })?;
        array(py, values)
    }

    /// Computes exactly. If a sample of the operands suggests that the result fits `i64`, it tries
    /// that first, since narrowing big integers afterward adds at least 10% to the time.
    fn run_exactly<T: Integer>(self, operands: &[&[T]]) -> Outcome<Object<'py>> {
        use Operation::*;
        let Self { py, operation, method, verify, .. } = self;
        let bits = |values: &&[T]| {
            let sample = values.iter().rev().step_by(values.len() / 8 + 1);
            sample.map(|x| BigInt::bits(&x.clone().into())).max().unwrap_or(0)
        };
        let n = u64::from(operands.iter().map(|values| values.len()).fold(1, usize::max).ilog2());
        let is_series = matches!(
            operation,
            Exp | Log
                | Inverse
                | Divide
                | Pow(_)
                | Compose
                | Project(_)
                | Hierarchies
                | OrderedPartitions
        );
        if verify || self.row_elements.is_some() {
            return self.run(Exact::new(), operands);
        }
        if !is_series && operands.iter().map(bits).sum::<u64>() + n < 64 {
            let words = self.resources.clone_ref(py).run(py, |setup| {
                setup
                    .backend(Exact::new())
                    .with_method(method)
                    .evaluate_as::<i64>(operation, operands)
            });
            if !matches!(words, Err(Failure::Library(Error::Overflow { .. }))) {
                return array(py, words?);
            }
        }
        let values = self.resources.run(py, |setup| {
            setup.backend(Exact::new()).with_method(method).evaluate_compactly(operation, operands)
        })?;
        array(py, values)
    }
}

pub fn float(tolerance: Option<f64>, logarithms: bool) -> Float {
    let float = tolerance.map_or(Float::new(), |tolerance| Float::new().with_tolerance(tolerance));
    if logarithms { float.with_logarithms() } else { float }
}

#[pyfunction]
pub fn evaluate<'py>(
    py: Python<'py>,
    operation: (String, u64),
    operands: Vec<Array<'py>>,
    row_elements: Option<usize>,
    arithmetic: Arithmetic,
    resources: Resources,
) -> Outcome<Object<'py>> {
    let (modulus, method, tolerance, atol, logarithms, verify) = arithmetic;
    let operation = names::operation(&operation.0, operation.1)?;
    let method = names::parse("method", &method)?;
    let call = Call { py, operation, row_elements, method, verify, resources };
    let float = || float(tolerance, logarithms).with_atol(atol);
    match (dtype(&operands).0, modulus) {
        (b'f', _) => borrowed::<f64, _>(&operands, |operands| call.run(float(), operands)),
        (b'c', _) => borrowed::<Complex<f64>, _>(&operands, |operands| call.run(float(), operands)),
        _ if has_fractions(&operands)? => {
            converted(&operands, fraction, |operands| call.run(Exact::new(), operands))
        }
        (_, Some(modulus)) => {
            with_integers!(&operands, |operands| call.run(Modular::new(modulus)?, operands))
        }
        (_, None) => with_integers!(&operands, |operands| call.run_exactly(operands)),
    }
}

#[pyfunction]
pub fn disjoint_sum<'py>(
    first: Array<'py>,
    second: Array<'py>,
    method: &str,
    resources: Resources,
) -> Outcome<Object<'py>> {
    let py = first.py();
    let method = names::parse("method", method)?;
    let sums = borrowed(&[first, second], |families| {
        resources.run(py, |setup| {
            setup.backend(Exact::new()).with_method(method).disjoint_sum(families[0], families[1])
        })
    })?;
    array(py, sums)
}
