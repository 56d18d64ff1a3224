//! The naive evaluators, which follow the definitions.

use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use setconv::{BigInt, Complex, naive};

use crate::arrays::{
    Array, ArrayEntry, Object, array, big, borrowed, converted, dtype, fraction, has_fractions,
};
use crate::counts::{Answer, unknown};
use crate::errors::Outcome;
use crate::inputs::{NumberedFamily, NumberedGraph};
use crate::names;
use crate::optima::{with_costs, witnessed};
use crate::run::Resources;

/// Integers are passed as arrays of objects.
#[pyfunction]
pub fn naive_evaluate<'py>(
    py: Python<'py>,
    operation: (String, u64),
    operands: Vec<Array<'py>>,
    resources: Resources,
) -> Outcome<Object<'py>> {
    let operation = names::operation(&operation.0, operation.1)?;
    macro_rules! evaluate {
        () => {
            |operands| array(py, resources.define(py, || naive::evaluate(operation, operands))?)
        };
    }
    match dtype(&operands).0 {
        b'f' => borrowed::<f64, _>(&operands, evaluate!()),
        b'c' => borrowed::<Complex<f64>, _>(&operands, evaluate!()),
        _ if has_fractions(&operands)? => converted(&operands, fraction, evaluate!()),
        _ => converted(&operands, big, evaluate!()),
    }
}

/// With two operands, the tropical convolution and its witnesses. With one, the total of the best
/// partition.
#[pyfunction]
pub fn naive_optimum<'py>(
    py: Python<'py>,
    semiring: &str,
    operands: Vec<Array<'py>>,
    parts: Option<usize>,
    resources: Resources,
) -> Outcome<Object<'py>> {
    let semiring = names::parse("semiring", semiring)?;
    with_costs!(&operands, |operands| match *operands {
        [f, g] => {
            let (h, witnesses) =
                resources.define(py, || naive::tropical_convolve(semiring, f, g))?;
            witnessed(py, semiring.goal(), h, witnesses)
        }
        [f] => Ok(resources
            .define(py, || naive::best_partition(f, semiring.goal(), parts))?
            .into_bound_py_any(py)?),
        _ => Err(unknown("naive_optimum").into()),
    })
}

/// The values of all sets, or only the best value on all elements.
#[pyfunction]
pub fn naive_hierarchies<'py>(
    semiring: &str,
    weights: Array<'py>,
    only_best: bool,
    resources: Resources,
) -> Outcome<Object<'py>> {
    let py = weights.py();
    let semiring = names::parse("semiring", semiring)?;
    let operands = [weights];
    with_costs!(&operands, |operands| if only_best {
        Ok(resources
            .define(py, || naive::best_hierarchy(semiring, operands[0]))?
            .into_bound_py_any(py)?)
    } else {
        let h = resources.define(py, || naive::tropical_hierarchies(semiring, operands[0]))?;
        ArrayEntry::array(py, h, semiring.goal())
    })
}

#[derive(FromPyObject)]
pub enum NaiveSubject<'py> {
    /// The graph, the count's integer arguments, and its lists: of colors, or a single list of
    /// terminals.
    Graph(NumberedGraph<'py>, Vec<BigInt>, Vec<Vec<u64>>),
    Family(NumberedFamily<'py>, String),
    Matrix(Vec<Vec<BigInt>>),
}

#[pyfunction]
pub fn naive_count(
    py: Python,
    name: String,
    subject: NaiveSubject,
    resources: Resources,
) -> Outcome<Option<Answer>> {
    match subject {
        NaiveSubject::Graph(mut graph, integers, lists) => {
            let (graph, _) = graph.build()?;
            let terminals = Vec::from_iter(lists.iter().flatten().map(|&v| v as usize));
            let one = |x| Some(Answer::Integer(x));
            let list = |x| Some(Answer::List(x));
            Ok(resources.define(py, || match (&*name, &integers[..]) {
                ("list_colorings", []) => naive::list_colorings(&graph, &lists).map(one),
                ("loop_hafnian", []) => naive::loop_hafnian(&graph).map(one),
                ("tutte_at", [x, y]) => naive::tutte_at(&graph, x.clone(), y.clone()).map(one),
                ("matchings_by_size", []) => naive::matchings_by_size(&graph).map(list),
                ("independent_sets_by_size", []) => {
                    naive::independent_sets_by_size(&graph).map(list)
                }
                ("dominating_sets_by_size", []) => naive::dominating_sets_by_size(&graph).map(list),
                ("steiner_weight", []) => {
                    naive::steiner_weight(&graph, &terminals).map(|x| x.and_then(one))
                }
                _ => Err(unknown(&name)),
            })?)
        }
        NaiveSubject::Family(mut family, kind) => {
            let family = family.build()?;
            let kind = names::parse("kind", &kind)?;
            Ok(Some(Answer::List(resources.define(py, || naive::covers_by_size(&family, kind))?)))
        }
        NaiveSubject::Matrix(rows) => {
            Ok(Some(Answer::Integer(resources.define(py, || naive::permanent(&rows))?)))
        }
    }
}
