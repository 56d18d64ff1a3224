//! Jobs split into pieces, for `setconv.dask`. Each call rebuilds its job, so that tasks are plain
//! data.

use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use setconv::pieces::{CountPiece, SplitConvolution, SplitCount, Step};
use setconv::{BigInt, Count, Exact, Family, Graph, Modular, Route};

use crate::arrays::{Array, Object, array, borrowed, with_integers};
use crate::counts::{Answer, unknown};
use crate::errors::Outcome;
use crate::inputs::{NumberedFamily, NumberedGraph};
use crate::names;
use crate::run::Resources;

/// What defines a convolution. Python passes it as a tuple.
#[derive(Clone, Copy, FromPyObject)]
pub struct ConvolutionJob {
    #[pyo3(item(0))]
    n: usize,
    #[pyo3(item(1))]
    modulus: Option<u64>,
    /// The bits of each operand's largest entry. They matter only without a modulus.
    #[pyo3(item(2))]
    bits: [u64; 2],
}

impl ConvolutionJob {
    fn run<T: Send>(
        self,
        py: Python,
        resources: Resources,
        job: impl FnOnce(SplitConvolution) -> setconv::Result<T> + Send,
    ) -> Outcome<T> {
        let Self { n, modulus, bits } = self;
        resources.run(py, |setup| {
            job(match modulus {
                Some(modulus) => {
                    SplitConvolution::modular(&setup.backend(Modular::new(modulus)?), n)?
                }
                None => SplitConvolution::exact(&setup.backend(Exact::new()), n, bits)?,
            })
        })
    }
}

#[derive(IntoPyObject)]
pub struct SplitDescription {
    primes: usize,
    is_direct: bool,
    result_bits: u64,
    chunk_len: usize,
    piece_bytes: u64,
    /// Each has its step, its inputs and the range of its outputs.
    pieces: Vec<(NumberedStep, Vec<usize>, usize, usize)>,
    results: Vec<usize>,
}

/// Whether a step is a product, and its parameter.
type NumberedStep = (bool, usize);

#[pyfunction]
pub fn split_convolution(
    py: Python,
    job: ConvolutionJob,
    piece_bytes: u64,
    resources: Resources,
) -> Outcome<SplitDescription> {
    job.run(py, resources, |job| {
        let setconv::pieces::Split { chunk_len, piece_bytes, pieces, results, .. } =
            job.split(piece_bytes)?;
        let numbered = |piece: setconv::pieces::Piece| {
            let step = match piece.step {
                Step::Sum(added) => (false, added),
                Step::Product(top) => (true, top),
                step => return Err(unknown(&format!("{step:?}"))),
            };
            Ok((step, piece.inputs, piece.outputs.start, piece.outputs.end))
        };
        let pieces = pieces.into_iter().map(numbered).collect::<Result<_, _>>()?;
        Ok(SplitDescription {
            primes: job.primes(),
            is_direct: job.is_direct(),
            result_bits: job.result_bits(),
            chunk_len,
            piece_bytes,
            pieces,
            results,
        })
    })
}

#[pyfunction]
pub fn reduce_chunk<'py>(
    job: ConvolutionJob,
    prime: usize,
    operand: usize,
    chunk: Array<'py>,
    resources: Resources,
) -> Outcome<Object<'py>> {
    let py = chunk.py();
    let chunks = [chunk];
    with_integers!(&chunks, |chunks| array(
        py,
        job.run(py, resources, |job| job.reduce(prime, operand, chunks[0]))?
    ))
}

#[pyfunction]
pub fn run_piece<'py>(
    py: Python<'py>,
    job: ConvolutionJob,
    prime: usize,
    step: NumberedStep,
    inputs: Vec<Array<'py>>,
    resources: Resources,
) -> Outcome<Object<'py>> {
    let (is_product, parameter) = step;
    let step = if is_product { Step::Product(parameter) } else { Step::Sum(parameter) };
    let outputs =
        borrowed(&inputs, |inputs| job.run(py, resources, |job| job.run(prime, step, inputs)))?;
    array(py, outputs)
}

#[pyfunction]
pub fn combine_chunks<'py>(
    py: Python<'py>,
    job: ConvolutionJob,
    residues: Vec<Array<'py>>,
    resources: Resources,
) -> Outcome<Object<'py>> {
    borrowed(&residues, |residues| match job.modulus {
        Some(_) => array(py, job.run(py, resources, |job| job.combine_residues(residues))?),
        None => array(py, job.run(py, resources, |job| job.combine::<BigInt>(residues))?),
    })
}

#[derive(FromPyObject)]
pub enum PieceSubject<'py> {
    Graph(NumberedGraph<'py>),
    Family(NumberedFamily<'py>),
    Matrix(Vec<Vec<BigInt>>),
}

enum BuiltSubject {
    Graph(Graph),
    Family(Family),
    Matrix(Vec<Vec<BigInt>>),
}

/// A [`CountPiece`] as a tuple: core, prime and point.
type PieceNumbers = (usize, usize, usize);

/// What to do with a count. Without an action, it is split into pieces.
#[derive(FromPyObject)]
pub enum PieceAction {
    Run(PieceNumbers),
    Combine(Vec<(PieceNumbers, Vec<u32>)>),
}

#[derive(IntoPyObject)]
enum Reply {
    Pieces(Vec<PieceNumbers>),
    Residues(Vec<u32>),
    Count(Answer),
}

fn act<T>(
    job: SplitCount<T>,
    action: Option<PieceAction>,
    answer: impl FnOnce(T) -> Answer,
) -> setconv::Result<Reply> {
    let piece = |(core, prime, point)| CountPiece(core, prime, point);
    Ok(match action {
        None => Reply::Pieces(
            job.split()?
                .into_iter()
                .map(|CountPiece(core, prime, point)| (core, prime, point))
                .collect(),
        ),
        Some(PieceAction::Run(numbers)) => Reply::Residues(job.run(piece(numbers))?),
        Some(PieceAction::Combine(results)) => {
            let results = Vec::from_iter(
                results.into_iter().map(|(numbers, residues)| (piece(numbers), residues)),
            );
            Reply::Count(answer(job.combine(&results)?))
        }
    })
}

fn reply<B: Count<Value: Into<BigInt>>>(
    backend: B,
    route: Route,
    name: &str,
    subject: &BuiltSubject,
    action: Option<PieceAction>,
) -> setconv::Result<Reply> {
    let backend = &backend.with_route(route);
    match (name, subject) {
        ("chromatic_polynomial", BuiltSubject::Graph(graph)) => {
            act(SplitCount::chromatic_polynomial(backend, graph), action, Answer::list)
        }
        ("tutte_polynomial", BuiltSubject::Graph(graph)) => {
            act(SplitCount::tutte_polynomial(backend, graph), action, Answer::rows)
        }
        ("hafnian", BuiltSubject::Graph(graph)) => {
            act(SplitCount::hafnian(backend, graph), action, Answer::one)
        }
        ("permanent", BuiltSubject::Matrix(rows)) => {
            act(SplitCount::permanent(backend, rows), action, Answer::one)
        }
        ("exact_covers", BuiltSubject::Family(family)) => {
            act(SplitCount::exact_covers(backend, family), action, Answer::one)
        }
        _ => Err(unknown(name)),
    }
}

/// `job` is the count's name, its subject, `mod` and `route`.
#[pyfunction]
pub fn count_in_pieces<'py>(
    py: Python<'py>,
    job: (String, PieceSubject<'py>, Option<u64>, String),
    action: Option<PieceAction>,
    resources: Resources,
) -> Outcome<Object<'py>> {
    let (name, subject, modulus, route) = job;
    let route = names::parse("route", &route)?;
    let subject = match subject {
        PieceSubject::Graph(mut graph) => BuiltSubject::Graph(graph.build()?.0),
        PieceSubject::Family(mut family) => BuiltSubject::Family(family.build()?),
        PieceSubject::Matrix(rows) => BuiltSubject::Matrix(rows),
    };
    let reply = resources.run(py, |setup| match modulus {
        Some(modulus) => {
            reply(setup.backend(Modular::new(modulus)?), route, &name, &subject, action)
        }
        None => reply(setup.backend(Exact::new()), route, &name, &subject, action),
    })?;
    Ok(reply.into_bound_py_any(py)?)
}
