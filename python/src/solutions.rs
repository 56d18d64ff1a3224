//! The solutions of a problem, and network reliability.

use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use setconv::{
    Backend, BigInt, BigRational, Complex, Decomposition, Error, Exact, Goal, Graph, Input,
    Modular, naive,
};

use crate::arrays::{
    Array, ArrayEntry, Object, array, big, borrowed, converted, dtype, fraction, has_fractions,
};
use crate::counts::{Bags, unknown};
use crate::errors::{Failure, Outcome, name_of};
use crate::functions::float;
use crate::inputs::{NumberedFamily, NumberedGraph};
use crate::names;
use crate::run::Resources;

/// The input of a problem, which follows its name.
#[derive(FromPyObject)]
pub enum Subject<'py> {
    /// The graph and its lists: of colors, or a single list of terminals.
    Graph(NumberedGraph<'py>, Option<Vec<Vec<u64>>>),
    Family(NumberedFamily<'py>, String),
    Elements(usize),
}

/// A [`Subject`] that no longer needs the GIL.
enum Built {
    Graph(Graph, Option<Vec<Vec<u64>>>),
    Family(setconv::Family, setconv::CoverKind),
    Elements(usize),
}

impl Subject<'_> {
    fn build(self) -> Outcome<Built> {
        Ok(match self {
            Self::Graph(mut graph, lists) => Built::Graph(graph.build()?.0, lists),
            Self::Family(mut family, kind) => {
                Built::Family(family.build()?, names::parse("kind", &kind)?)
            }
            Self::Elements(n) => Built::Elements(n),
        })
    }
}

/// Calls the constructor of `$type` that has this `$name`.
macro_rules! construct {
    ($type:ty, $name:expr, $built:expr) => {
        match ($name, $built) {
            ("independent_sets", Built::Graph(graph, _)) => <$type>::independent_sets(graph),
            ("dominating_sets", Built::Graph(graph, _)) => <$type>::dominating_sets(graph),
            ("matchings", Built::Graph(graph, _)) => <$type>::matchings(graph),
            ("perfect_matchings", Built::Graph(graph, _)) => <$type>::perfect_matchings(graph),
            ("colorings", Built::Graph(graph, Some(lists))) => {
                <$type>::list_colorings(graph, lists)
            }
            ("connecting", Built::Graph(graph, lists)) => {
                let terminals = lists
                    .as_ref()
                    .map(|lists| Vec::from_iter(lists.iter().flatten().map(|&v| v as usize)));
                <$type>::connecting(graph, terminals.as_deref())
            }
            ("covers", Built::Family(family, kind)) => <$type>::covers(family, *kind),
            ("partitions", Built::Elements(n)) => <$type>::partitions(*n),
            (name, _) => Err(unknown(name)),
        }
    };
}

#[pyfunction]
pub fn naive_solutions(
    py: Python,
    name: &str,
    subject: Subject,
    resources: Resources,
) -> Outcome<Vec<Vec<usize>>> {
    let built = subject.build()?;
    Ok(resources.define(py, || construct!(naive::Solutions, name, &built))?.all().to_vec())
}

/// `mod`, `tolerance` and `logarithms`.
type Arithmetic = (Option<u64>, Option<f64>, bool);

/// Something that takes weights, on any backend.
trait Question {
    fn ask<'py, B: Backend, T: Input<B, Output: ArrayEntry>>(
        &self,
        py: Python<'py>,
        backend: B,
        weights: &[T],
        resources: Resources,
    ) -> Outcome<Object<'py>>;

    /// Asks on the backend for the type of the `weights`, whose errors name the `items`.
    fn on<'py>(
        &self,
        weights: Array<'py>,
        items: &Object,
        arithmetic: Arithmetic,
        resources: Resources,
    ) -> Outcome<Object<'py>> {
        let (modulus, tolerance, logarithms) = arithmetic;
        let py = weights.py();
        let lists = &[weights];
        let float = float(tolerance, logarithms);
        let outcome = match (dtype(lists).0, modulus) {
            (b'f', _) => borrowed::<f64, _>(lists, |all| self.ask(py, float, all[0], resources)),
            (b'c', _) => {
                borrowed::<Complex<f64>, _>(lists, |all| self.ask(py, float, all[0], resources))
            }
            _ if has_fractions(lists)? => converted::<BigRational, _>(lists, fraction, |all| {
                self.ask(py, Exact::new(), all[0], resources)
            }),
            (_, None) => converted::<BigInt, _>(lists, big, |all| {
                self.ask(py, Exact::new(), all[0], resources)
            }),
            (_, Some(modulus)) => {
                converted(lists, big, |all| self.ask(py, Modular::new(modulus)?, all[0], resources))
            }
        };
        outcome.map_err(|failure| match failure {
            Failure::Library(Error::BadWeight { item, required, .. }) => PyValueError::new_err(
                format!("the weight of {} must be {required}", name_of(items, item)),
            )
            .into(),
            failure => failure,
        })
    }
}

#[pyclass(frozen, module = "setconv._native")]
pub struct Solutions {
    solutions: setconv::Solutions,
    /// The names of the vertices or elements.
    members: Py<PyAny>,
}

#[pymethods]
impl Solutions {
    #[new]
    fn new(
        name: &str,
        subject: Subject,
        members: Object,
        route: &str,
        bags: Option<Bags>,
    ) -> Outcome<Self> {
        let solutions = construct!(setconv::Solutions, name, &subject.build()?)?;
        let mut solutions = solutions.with_route(names::parse("route", route)?);
        if let Some((bags, links)) = bags {
            solutions =
                solutions.with_decomposition(Decomposition::new(members.len()?, bags, links)?);
        }
        Ok(Self { solutions, members: members.unbind() })
    }

    /// `question` is the name of a method, with the number of samples and the seed.
    fn ask<'py>(
        &self,
        question: (String, usize, u64),
        weights: Array<'py>,
        items: Object,
        arithmetic: Arithmetic,
        resources: Resources,
    ) -> Outcome<Object<'py>> {
        let (name, samples, seed) = question;
        let members = self.members.bind(weights.py());
        let method = Method { solutions: &self.solutions, name, samples, seed };
        method.on(weights, &items, arithmetic, resources).map_err(|failure| failure.named(members))
    }
}

struct Method<'a> {
    solutions: &'a setconv::Solutions,
    name: String,
    samples: usize,
    seed: u64,
}

enum Reply<V> {
    Values(Vec<V>),
    Probabilities(Vec<f64>),
    Samples(Vec<Vec<usize>>),
    Best(Option<setconv::Best<V>>),
}

impl Question for Method<'_> {
    fn ask<'py, B: Backend, T: Input<B, Output: ArrayEntry>>(
        &self,
        py: Python<'py>,
        backend: B,
        weights: &[T],
        resources: Resources,
    ) -> Outcome<Object<'py>> {
        let Self { solutions, samples, seed, .. } = *self;
        let reply = resources.run(py, |setup| {
            let backend = &setup.backend(backend);
            match &*self.name {
                "total" => {
                    solutions.total(backend, weights).map(|total| Reply::Values(vec![total]))
                }
                "unnormalized_marginals" => {
                    solutions.unnormalized_marginals(backend, weights).map(Reply::Values)
                }
                "marginals" => solutions.marginals(backend, weights).map(Reply::Probabilities),
                "sample" => solutions.sample(backend, samples, weights, seed).map(Reply::Samples),
                "least" => solutions.best(backend, weights, Goal::Minimize).map(Reply::Best),
                "greatest" => solutions.best(backend, weights, Goal::Maximize).map(Reply::Best),
                name => Err(unknown(name)),
            }
        })?;
        match reply {
            Reply::Values(values) => array(py, values),
            Reply::Probabilities(values) => array(py, values),
            Reply::Samples(samples) => Ok(samples.into_bound_py_any(py)?),
            Reply::Best(None) => Ok(py.None().into_bound(py)),
            Reply::Best(Some(best)) => {
                Ok((array(py, vec![best.value])?, best.count, best.solution)
                    .into_bound_py_any(py)?)
            }
        }
    }
}

struct Reliability(Graph, Option<Vec<usize>>);

impl Question for Reliability {
    fn ask<'py, B: Backend, T: Input<B, Output: ArrayEntry>>(
        &self,
        py: Python<'py>,
        backend: B,
        weights: &[T],
        resources: Resources,
    ) -> Outcome<Object<'py>> {
        let Self(graph, terminals) = self;
        let job = |setup: &Resources| {
            setconv::reliability(&setup.backend(backend), graph, weights, terminals.as_deref())
        };
        array(py, vec![resources.run(py, job)?])
    }
}

#[pyfunction]
pub fn reliability<'py>(
    mut graph: NumberedGraph,
    terminals: Option<Vec<usize>>,
    probabilities: Array<'py>,
    items: Object,
    arithmetic: Arithmetic,
    resources: Resources,
) -> Outcome<Object<'py>> {
    Reliability(graph.build()?.0, terminals).on(probabilities, &items, arithmetic, resources)
}
