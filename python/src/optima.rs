//! The optimizers.

use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use setconv::{Decomposition, Goal, Optimizer, Tree};

use crate::arrays::{Array, ArrayEntry, Object, array};
use crate::counts::Bags;
use crate::errors::{Outcome, collect};
use crate::inputs::{NumberedGraph, OtherWeights};
use crate::names;
use crate::run::Resources;

/// Evaluates `$job` with `$operands` bound to slices of the arrays' cost type.
macro_rules! with_costs {
    ($arrays:expr, |$operands:ident| $job:expr) => {
        match $crate::arrays::dtype($arrays).0 {
            b'f' => $crate::arrays::borrowed::<f64, _>($arrays, |$operands| $job),
            b'i' => $crate::arrays::borrowed::<i64, _>($arrays, |$operands| $job),
            _ => $crate::arrays::converted($arrays, $crate::arrays::optional, |$operands| $job),
        }
    };
}
pub(crate) use with_costs;

/// A pair of arrays: the values, and the witnesses with −1 for none.
pub fn witnessed<T: ArrayEntry>(
    py: Python<'_>,
    goal: Goal,
    h: Vec<T>,
    witnesses: Vec<Option<u32>>,
) -> Outcome<Object<'_>> {
    let witnesses = collect(witnesses.into_iter().map(|mask| Ok(mask.map_or(-1, i64::from))))?;
    Ok((T::array(py, h, goal)?, array(py, witnesses)?).into_bound_py_any(py)?)
}

#[pyfunction]
pub fn tropical_convolve<'py>(
    py: Python<'py>,
    semiring: &str,
    operands: [Array<'py>; 2],
    with_witnesses: bool,
    verify: bool,
    resources: Resources,
) -> Outcome<Object<'py>> {
    let semiring = names::parse("semiring", semiring)?;
    with_costs!(&operands, |operands| {
        let f = operands[0];
        let g = operands[1];
        let (h, witnesses) = resources.run(py, |setup| {
            let optimizer = setup.optimizer();
            let (h, witnesses) = if with_witnesses {
                optimizer.convolve_with_witnesses(semiring, f, g)?
            } else {
                (optimizer.convolve(semiring, f, g)?, Vec::new())
            };
            if verify {
                optimizer.verify(semiring, f, g, &h, with_witnesses.then_some(&witnesses))?;
            }
            Ok((h, witnesses))
        })?;
        witnessed(py, semiring.goal(), h, witnesses)
    })
}

#[pyfunction]
pub fn best_partition<'py>(
    f: Array<'py>,
    maximize: bool,
    parts: Option<usize>,
    resources: Resources,
) -> Outcome<Object<'py>> {
    let py = f.py();
    let operands = [f];
    with_costs!(&operands, |operands| {
        let best = resources.run(py, |setup| {
            setup.optimizer().best_partition(operands[0], names::goal(maximize), parts)
        })?;
        Ok(best.map(|best| (best.total, best.blocks)).into_bound_py_any(py)?)
    })
}

#[pyfunction]
pub fn tropical_hierarchies<'py>(
    semiring: &str,
    weights: Array<'py>,
    verify: bool,
    resources: Resources,
) -> Outcome<Object<'py>> {
    let py = weights.py();
    let semiring = names::parse("semiring", semiring)?;
    let operands = [weights];
    with_costs!(&operands, |operands| {
        let h = resources.run(py, |setup| {
            let optimizer = setup.optimizer();
            let h = optimizer.hierarchies(semiring, operands[0])?;
            if verify {
                optimizer.verify_hierarchies(semiring, operands[0], &h)?;
            }
            Ok(h)
        })?;
        ArrayEntry::array(py, h, semiring.goal())
    })
}

/// The leaves of the tree are items of `elements`.
#[pyfunction]
pub fn best_hierarchy<'py>(
    semiring: &str,
    weights: Array<'py>,
    elements: Object<'py>,
    resources: Resources,
) -> Outcome<Object<'py>> {
    let py = weights.py();
    let semiring = names::parse("semiring", semiring)?;
    let operands = [weights];
    with_costs!(&operands, |operands| {
        match resources.run(py, |setup| setup.optimizer().best_hierarchy(semiring, operands[0]))? {
            Some(best) => Ok((best.value, nested(&best.tree, &elements)?).into_bound_py_any(py)?),
            None => Ok(py.None().into_bound(py)),
        }
    })
}

fn nested<'py>(tree: &Tree, elements: &Object<'py>) -> PyResult<Object<'py>> {
    match tree {
        Tree::Leaf(element) => elements.get_item(element),
        Tree::Pair(first, second) => {
            (nested(first, elements)?, nested(second, elements)?).into_bound_py_any(elements.py())
        }
    }
}

#[pyfunction]
pub fn steiner_tree<'py>(
    mut graph: NumberedGraph<'py>,
    terminals: Vec<usize>,
    route: &str,
    bags: Option<Bags>,
    resources: Resources,
) -> Outcome<Object<'py>> {
    let (built, reals) = graph.build()?;
    let py = graph.names.py();
    let route = names::parse("route", route)?;
    let vertices = built.vertex_count();
    let decomposition =
        bags.map(|(bags, links)| Decomposition::new(vertices, bags, links)).transpose()?;
    let routed = |optimizer: Optimizer| match decomposition {
        Some(decomposition) => optimizer.with_route(route).with_decomposition(decomposition),
        None => optimizer.with_route(route),
    };
    let tree = match reals {
        None => resources
            .run(py, |setup| routed(setup.optimizer()).steiner_tree(&built, &terminals))
            .map(|tree| (tree.weight, tree.edges).into_bound_py_any(py)),
        Some(OtherWeights::Fractions(_)) => Err(pyo3::exceptions::PyTypeError::new_err(
            "lengths are integers or floats, not fractions",
        )
        .into()),
        Some(OtherWeights::Complex(_)) => {
            Err(setconv::Error::InvalidArgument("complex numbers have no order".into()).into())
        }
        Some(OtherWeights::Reals(weights)) => resources
            .run(py, |setup| {
                routed(setup.optimizer()).real_steiner_tree(&built, &weights, &terminals)
            })
            .map(|tree| (tree.weight, tree.edges).into_bound_py_any(py)),
    };
    Ok(tree.map_err(|failure| failure.named(&graph.names))??)
}
