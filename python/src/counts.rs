//! The counts on graphs, matrices and families.

use pyo3::prelude::*;
use setconv::caveat::{Caveat, Counted};
use setconv::{
    BigInt, BigRational, Complex, Count, CoverKind, Decomposition, Error, Exact, Family, Graph,
    Modular,
};

use crate::errors::{Outcome, name_of};
use crate::inputs::{NumberedFamily, NumberedGraph, OtherWeights, sets_of};
use crate::names;
use crate::run::Resources;

/// The bags of a tree decomposition, and the links between them.
pub type Bags = (Vec<Vec<usize>>, Vec<(usize, usize)>);

/// The keywords that all counts share. Python passes them as a tuple.
#[derive(FromPyObject)]
pub struct Counting {
    #[pyo3(item(0))]
    modulus: Option<u64>,
    #[pyo3(item(1))]
    method: String,
    #[pyo3(item(2))]
    route: String,
    #[pyo3(item(3))]
    bags: Option<Bags>,
    #[pyo3(item(4))]
    tolerance: f64,
    #[pyo3(item(5))]
    atol: f64,
}

/// The result of any count.
#[derive(IntoPyObject)]
pub enum Answer {
    Integer(BigInt),
    List(Vec<BigInt>),
    Rows(Vec<Vec<BigInt>>),
    Fraction(BigRational),
    Fractions(Vec<BigRational>),
    Real(f64),
    Reals(Vec<f64>),
    Complex(Complex<f64>),
    Number(Option<usize>),
    Members(Option<Vec<usize>>),
    Edges(Option<Vec<(usize, usize)>>),
    Sets(Vec<Vec<usize>>),
}

impl Answer {
    pub fn one(value: impl Into<BigInt>) -> Self {
        Self::Integer(value.into())
    }

    pub fn list(values: Vec<impl Into<BigInt>>) -> Self {
        Self::List(values.into_iter().map(Into::into).collect())
    }

    pub fn rows(rows: Vec<Vec<impl Into<BigInt>>>) -> Self {
        Self::Rows(rows.into_iter().map(|row| row.into_iter().map(Into::into).collect()).collect())
    }
}

/// The package has made the entries all of one type.
#[derive(FromPyObject)]
pub enum MatrixRows {
    Integers(Vec<Vec<BigInt>>),
    Fractions(Vec<Vec<BigRational>>),
    Reals(Vec<Vec<f64>>),
    Complex(Vec<Vec<Complex<f64>>>),
}

/// A count to compute. A `String` is the name of a method of [`Count`].
pub enum CountRequest {
    /// The name, the graph, its weights if they are not integers or else a point that is not, the
    /// method's integer arguments, and the lists of
    /// colors.
    Graph(String, Graph, Option<OtherWeights>, Vec<BigInt>, Vec<Vec<u64>>),
    Family(String, Family, CoverKind),
    Unions(Family, Family),
    Permanent(MatrixRows),
}

impl CountRequest {
    pub fn answer<B: Count<Value: Into<BigInt>>>(&self, backend: &B) -> setconv::Result<Answer> {
        let one = Answer::one;
        let list = Answer::list;
        match self {
            Self::Graph(name, graph, None, integers, lists) => match (&**name, &integers[..]) {
                ("chromatic_polynomial", []) => backend.chromatic_polynomial(graph).map(list),
                ("colorings", [colors]) => backend.colorings(graph, colors.clone()).map(one),
                ("chromatic_number", []) => backend.chromatic_number(graph).map(Answer::Number),
                ("find_coloring", []) => backend.find_coloring(graph).map(Answer::Members),
                ("find_coloring", [colors]) => backend
                    .find_coloring_with(graph, colors.try_into().unwrap_or(usize::MAX))
                    .map(Answer::Members),
                ("list_colorings", []) => backend.list_colorings(graph, lists).map(one),
                ("tutte_polynomial", []) => backend.tutte_polynomial(graph).map(Answer::rows),
                ("tutte_at", [x, y]) => backend.tutte_at(graph, x.clone(), y.clone()).map(one),
                ("loop_hafnian", []) => backend.loop_hafnian(graph).map(one),
                ("hafnian", []) => backend.hafnian(graph).map(one),
                ("find_perfect_matching", []) => {
                    backend.find_perfect_matching(graph).map(Answer::Edges)
                }
                ("matchings", []) => backend.matchings(graph).map(one),
                ("matchings_by_size", []) => backend.matchings_by_size(graph).map(list),
                ("find_matching", []) => backend.find_matching(graph).map(Some).map(Answer::Edges),
                ("independent_sets", []) => backend.independent_sets(graph).map(one),
                ("independent_sets_by_size", []) => {
                    backend.independent_sets_by_size(graph).map(list)
                }
                ("dominating_sets", []) => backend.dominating_sets(graph).map(one),
                ("dominating_sets_by_size", []) => backend.dominating_sets_by_size(graph).map(list),
                _ => Err(unknown(name)),
            },
            Self::Graph(name, graph, Some(OtherWeights::Fractions(weights)), ..) => {
                match (&**name, &weights[..]) {
                    ("tutte_at", [x, y]) => {
                        backend.rational_tutte_at(graph, x, y).map(Answer::Fraction)
                    }
                    ("hafnian", _) => {
                        backend.rational_hafnian(graph, weights).map(Answer::Fraction)
                    }
                    ("loop_hafnian", _) => {
                        backend.rational_loop_hafnian(graph, weights).map(Answer::Fraction)
                    }
                    ("matchings", _) => {
                        backend.rational_matchings(graph, weights).map(Answer::Fraction)
                    }
                    ("matchings_by_size", _) => {
                        backend.rational_matchings_by_size(graph, weights).map(Answer::Fractions)
                    }
                    _ => Err(unknown(name)),
                }
            }
            Self::Graph(name, graph, Some(OtherWeights::Complex(weights)), ..) => match &**name {
                "hafnian" => backend.complex_hafnian(graph, weights).map(Answer::Complex),
                "loop_hafnian" => backend.complex_loop_hafnian(graph, weights).map(Answer::Complex),
                _ => Err(unknown(name)),
            },
            Self::Graph(name, graph, Some(OtherWeights::Reals(weights)), ..) => match &**name {
                "tutte_at" if weights.len() == 2 => {
                    backend.real_tutte_at(graph, weights[0], weights[1]).map(Answer::Real)
                }
                "loop_hafnian" => backend.real_loop_hafnian(graph, weights).map(Answer::Real),
                "hafnian" => backend.real_hafnian(graph, weights).map(Answer::Real),
                "matchings" => backend.real_matchings(graph, weights).map(Answer::Real),
                "matchings_by_size" => {
                    backend.real_matchings_by_size(graph, weights).map(Answer::Reals)
                }
                _ => Err(unknown(name)),
            },
            Self::Family(name, family, kind) => match &**name {
                "covers" => backend.covers(family, *kind).map(one),
                "covers_by_size" => backend.covers_by_size(family, *kind).map(list),
                "find_cover" => backend.find_cover(family, *kind).map(Answer::Members),
                _ => Err(unknown(name)),
            },
            Self::Unions(first, second) => {
                Ok(Answer::Sets(sets_of(&backend.disjoint_unions(first, second)?)))
            }
            Self::Permanent(MatrixRows::Integers(rows)) => backend.permanent(rows).map(one),
            Self::Permanent(MatrixRows::Fractions(rows)) => {
                backend.rational_permanent(rows).map(Answer::Fraction)
            }
            Self::Permanent(MatrixRows::Complex(rows)) => {
                backend.complex_permanent(rows).map(Answer::Complex)
            }
            Self::Permanent(MatrixRows::Reals(rows)) => {
                backend.real_permanent(rows).map(Answer::Real)
            }
        }
    }
}

pub fn unknown(name: &str) -> Error {
    Error::InvalidArgument(format!("there is no count {name} with these arguments"))
}

impl Counting {
    /// Computes `request`, whose input has `members` vertices or elements.
    fn ask(
        self,
        py: Python,
        members: usize,
        request: CountRequest,
        resources: Resources,
    ) -> Outcome<Answer> {
        let Self { modulus, method, route, bags, tolerance, atol } = self;
        let method = names::parse("method", &method)?;
        let route = names::parse("route", &route)?;
        resources.run(py, |setup| {
            let decomposition =
                bags.map(|(bags, links)| Decomposition::new(members, bags, links)).transpose()?;
            macro_rules! on {
                ($backend:expr) => {{
                    let mut backend =
                        setconv::Backend::with_method(setup.backend($backend), method)
                            .with_route(route)
                            .with_tolerance(tolerance)
                            .with_atol(atol);
                    if let Some(decomposition) = decomposition {
                        backend = backend.with_decomposition(decomposition);
                    }
                    request.answer(&backend)
                }};
            }
            match modulus {
                Some(modulus) => on!(Modular::new(modulus)?),
                None => on!(Exact::new()),
            }
        })
    }
}

#[pyfunction]
pub fn count_graph(
    name: String,
    mut graph: NumberedGraph,
    integers: Vec<BigInt>,
    lists: Vec<Vec<u64>>,
    counting: Counting,
    resources: Resources,
) -> Outcome<Answer> {
    let (built, reals) = graph.build()?;
    let names = &graph.names;
    let request = CountRequest::Graph(name, built, reals, integers, lists);
    counting
        .ask(names.py(), names.len()?, request, resources)
        .map_err(|failure| failure.named(names))
}

/// The notice that the command line would give about the loops or parallel edges of `graph`.
#[pyfunction]
pub fn caveat(counted: &str, mut graph: NumberedGraph) -> Outcome<Option<String>> {
    let counted = match counted {
        "colorings" => Counted::Colorings,
        "independent sets" => Counted::IndependentSets,
        _ => Counted::SetsOfEdges,
    };
    let caveat = Caveat::of(&graph.build()?.0, counted);
    Ok(caveat.map(|caveat| caveat.message(|vertex| name_of(&graph.names, vertex))))
}

#[pyfunction]
pub fn count_family(
    name: String,
    mut family: NumberedFamily,
    kind: &str,
    counting: Counting,
    resources: Resources,
) -> Outcome<Answer> {
    let request = CountRequest::Family(name, family.build()?, names::parse("kind", kind)?);
    let names = &family.names;
    counting
        .ask(names.py(), names.len()?, request, resources)
        .map_err(|failure| failure.named(names))
}

#[pyfunction]
pub fn disjoint_unions(
    mut first: NumberedFamily,
    mut second: NumberedFamily,
    counting: Counting,
    resources: Resources,
) -> Outcome<Answer> {
    counting.ask(
        first.names.py(),
        first.names.len()?,
        CountRequest::Unions(first.build()?, second.build()?),
        resources,
    )
}

#[pyfunction]
pub fn permanent(
    py: Python,
    rows: MatrixRows,
    lines: usize,
    counting: Counting,
    resources: Resources,
) -> Outcome<Answer> {
    counting.ask(py, lines, CountRequest::Permanent(rows), resources)
}
