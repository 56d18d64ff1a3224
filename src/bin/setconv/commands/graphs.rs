//! The commands on graphs.

use std::collections::HashMap;

use setconv::caveat::{Caveat, Counted};
use setconv::format::{GraphRecord, Options, read_graphs};
use setconv::{Count, Error};

use super::decomposition::{Naming, Router};
use super::stream;
use crate::arguments::{Common, CountCommand, GraphInput, Point, names};
use crate::context;
use crate::context::{Context, name};
use crate::failure::Failure;
use crate::io::output::Destination;
use crate::io::print::{Answer, Real, decimal};

/// Answers `command` for each graph in the file.
pub fn run<B: Count>(
    context: &Context,
    backend: &B,
    router: &Router,
    command: &CountCommand,
    input: &GraphInput,
    mut output: Destination,
) -> Result<(), Failure> {
    let path = &input.graph;
    let mut options = reading(command, input);
    if let CountCommand::Matchings { weight, solutions, .. } = command
        && (weight.is_some() || solutions.weighted)
    {
        options = with_weights(options, &input.common);
    }

    let summarize = context.summaries(path);
    let records =
        read_graphs(context::open(path)?, &options, context.notices(path)).inspect(move |record| {
            summarize(record.as_ref().ok().and_then(|record| record.summary.as_deref()))
        });
    // A stream of graphs gets each notice only once.
    let mut noted = false;
    let fault = stream::answer_all(
        context,
        backend,
        records,
        |backend, record| {
            router.run(backend, naming(record), |backend| answer(backend, command, record))
        },
        |answers| {
            let mut failure = None;
            output.write(|out| {
                for (record, answer) in answers {
                    context.report.clear();
                    if answer.is_ok()
                        && !noted
                        && let Some(caveat) = caveat(record, command)
                    {
                        noted = true;
                        context.report.notice(format_args!("{}: {caveat}", name(path)));
                    }
                    match answer {
                        Ok(answer) => {
                            answer.write(out, input.json)?;
                            if let Some(remark) = answer.remark() {
                                context.report.remark(remark);
                            }
                        }
                        Err(error) => {
                            failure = Some(Failure::at(
                                format!("{}: line {}", name(path), record.line),
                                error,
                            ));
                            break;
                        }
                    }
                }
                Ok(())
            })?;
            failure.map_or(Ok(()), Err)
        },
    )?;
    match fault {
        Some(error) => Err(Failure::at(name(path), error)),
        None => output.finish(),
    }
}

/// How `command` reads a graph, apart from its weights.
pub fn reading(command: &CountCommand, input: &GraphInput) -> Options {
    let counts_edges =
        matches!(command, CountCommand::Tutte { .. } | CountCommand::Matchings { .. });
    let weight =
        if let CountCommand::Matchings { weight, .. } = command { weight.as_ref() } else { None };
    let mut options = input.layout.reading(&input.common.files, &input.graph, weight);
    if input.simple || !counts_edges {
        options = options.with_simple();
    }
    if input.drop_loops { options.with_drop_loops() } else { options }
}

/// The vertices in the `lists` of `--terminals`, or else the terminals of the file.
pub fn given_terminals(
    context: &Context,
    record: &GraphRecord,
    lists: &[String],
) -> setconv::Result<Option<Vec<usize>>> {
    if lists.is_empty() {
        return Ok(record.terminals.clone());
    } else if record.terminals.is_some() {
        context.report.remark("--terminals overrides the terminals in the file");
    }
    record.vertices_named(&Vec::from_iter(lists.iter().flat_map(|list| names(list)))).map(Some)
}

/// Asks the reader for weights. With a modulus they must be integers.
pub fn with_weights(options: Options, flags: &Common) -> Options {
    if flags.modulus.is_some() { options.with_weights() } else { options.with_fractional_weights() }
}

pub fn naming(record: &GraphRecord) -> Naming<'_> {
    Naming { names: record.names.as_deref(), first: record.first_number }
}

fn answer<B: Count>(
    backend: &B,
    command: &CountCommand,
    record: &GraphRecord,
) -> setconv::Result<Answer> {
    use CountCommand::*;
    let graph = &record.graph;
    Ok(match *command {
        Chromatic { find: true, at: Some(ref colors), .. } => {
            let colors = usize::try_from(colors.min(&graph.vertex_count().into()).clone());
            let colors = colors.map_err(|_| {
                Error::InvalidArgument(
                    "with --find, the number of colors must not be negative".into(),
                )
            })?;
            Answer::Found(
                backend
                    .find_coloring_with(graph, colors)?
                    .map(|coloring| colored(record, coloring)),
            )
        }
        Chromatic { find: true, .. } => {
            Answer::Found(backend.find_coloring(graph)?.map(|coloring| colored(record, coloring)))
        }
        Chromatic { at: Some(ref colors), .. } => {
            Answer::count(backend.colorings(graph, colors.clone())?)
        }
        Chromatic { lists: true, .. } => {
            Answer::count(backend.list_colorings(graph, &lists(record)?)?)
        }
        Chromatic { number: true, witness, .. } => chromatic_number(backend, record, witness)?,
        Chromatic { .. } => Answer::Polynomial(decimal(backend.chromatic_polynomial(graph)?)),
        Tutte { at: Some(Point::Integers([ref x, ref y])), .. } => {
            Answer::count(backend.tutte_at(graph, x.clone(), y.clone())?)
        }
        Tutte { at: Some(_), ref input } if input.common.modulus.is_some() => {
            return Err(Error::InvalidArgument("--mod takes a point of integers".into()));
        }
        Tutte { at: Some(Point::Fractions([ref x, ref y])), .. } => {
            Answer::count(backend.rational_tutte_at(graph, x, y)?)
        }
        Tutte { at: Some(Point::Floats([x, y])), .. } => {
            Answer::count(Real(backend.real_tutte_at(graph, x, y)?))
        }
        Tutte { .. } => {
            Answer::Tutte(backend.tutte_polynomial(graph)?.into_iter().map(decimal).collect())
        }
        IndependentSets { by_size: true, .. } => {
            Answer::by_size(backend.independent_sets_by_size(graph)?)
        }
        IndependentSets { .. } => Answer::count(backend.independent_sets(graph)?),
        DominatingSets { by_size: true, .. } => {
            Answer::by_size(backend.dominating_sets_by_size(graph)?)
        }
        DominatingSets { .. } => Answer::count(backend.dominating_sets(graph)?),
        Matchings { all, find: true, .. } => Answer::Found(one_matching(backend, record, all)?),
        Matchings { all, by_size, witness, .. } => {
            let answer =
                if all { matchings(backend, record, by_size)? } else { hafnian(backend, record)? };
            if witness {
                Answer::Witnessed(answer.into(), one_matching(backend, record, all)?)
            } else {
                answer
            }
        }
        Permanent { .. } | Covers { .. } | DisjointSum { .. } => {
            unreachable!("these read no graphs")
        }
    })
}

/// The hafnian. Without `--weighted` the reader keeps no weights, so it counts the perfect
/// matchings.
pub fn hafnian(backend: &impl Count, record: &GraphRecord) -> setconv::Result<Answer> {
    if let Some(weights) = &record.fractional_weights {
        return backend.rational_hafnian(&record.graph, weights).map(Answer::count);
    }
    match &record.real_weights {
        Some(weights) => backend.real_hafnian(&record.graph, weights).map(Real).map(Answer::count),
        None => backend.hafnian(&record.graph).map(Answer::count),
    }
}

fn matchings(backend: &impl Count, record: &GraphRecord, by_size: bool) -> setconv::Result<Answer> {
    let graph = &record.graph;
    match &record.fractional_weights {
        Some(weights) if by_size => {
            return backend.rational_matchings_by_size(graph, weights).map(Answer::by_size);
        }
        Some(weights) => return backend.rational_matchings(graph, weights).map(Answer::count),
        None => {}
    }
    Ok(match (&record.real_weights, by_size) {
        (None, false) => Answer::count(backend.matchings(graph)?),
        (None, true) => Answer::by_size(backend.matchings_by_size(graph)?),
        (Some(weights), false) => Answer::count(Real(backend.real_matchings(graph, weights)?)),
        (Some(weights), true) => Answer::by_size(
            backend.real_matchings_by_size(graph, weights)?.into_iter().map(Real).collect(),
        ),
    })
}

fn chromatic_number(
    backend: &impl Count,
    record: &GraphRecord,
    witness: bool,
) -> setconv::Result<Answer> {
    let line = record.first_loop.unwrap_or(record.line);
    let has_loop = || {
        Error::InvalidArgument(format!(
            "with the loop on line {line}, no number of colors is enough; --drop-loops leaves loops out"
        ))
    };
    if !witness {
        return backend.chromatic_number(&record.graph)?.map(Answer::count).ok_or_else(has_loop);
    }
    let coloring = backend.find_coloring(&record.graph)?.ok_or_else(has_loop)?;
    let number = Answer::count(coloring.iter().max().map_or(0, |last| last + 1));
    Ok(Answer::Witnessed(number.into(), Some(colored(record, coloring))))
}

/// A line for each vertex, with its color from 1.
fn colored(record: &GraphRecord, coloring: Vec<usize>) -> Vec<Vec<String>> {
    let vertices = naming(record).of(0..coloring.len()).into_iter();
    vertices.zip(coloring).map(|(vertex, color)| vec![vertex, (color + 1).to_string()]).collect()
}

/// The edges of a perfect matching, or of a maximal one if it may have `any_size`.
fn one_matching(
    backend: &impl Count,
    record: &GraphRecord,
    any_size: bool,
) -> setconv::Result<Option<Vec<Vec<String>>>> {
    let graph = &record.graph;
    let edges = if any_size {
        Some(backend.find_matching(graph)?)
    } else {
        backend.find_perfect_matching(graph)?
    };
    Ok(edges.map(|edges| edges.into_iter().map(|(u, v)| naming(record).of([u, v])).collect()))
}

/// The list of colors of each vertex.
fn lists(record: &GraphRecord) -> setconv::Result<Vec<Vec<u64>>> {
    let mut lists: HashMap<usize, Vec<u64>> = HashMap::new();
    for (vertex, colors) in &record.lists {
        lists.entry(*vertex).or_default().extend(colors);
    }
    let missing = |vertex| {
        Error::InvalidArgument(format!(
            "vertex {vertex} has no list; --lists needs a DIMACS line `f {vertex} color…` for it"
        ))
    };
    (0..record.graph.vertex_count())
        .map(|vertex| lists.remove(&vertex).ok_or_else(|| missing(vertex + 1)))
        .collect()
}

/// A notice about loops or parallel edges, which may have changed the answer without the user
/// knowing.
pub fn caveat(record: &GraphRecord, command: &CountCommand) -> Option<String> {
    let count = match command {
        CountCommand::Chromatic { .. } => Counted::Colorings,
        CountCommand::IndependentSets { .. } => Counted::IndependentSets,
        CountCommand::DominatingSets { .. } => return None,
        _ => Counted::SetsOfEdges,
    };
    if matches!(command, CountCommand::Matchings { find: true, .. }) {
        return None;
    }
    let caveat = Caveat::of(&record.graph, count)?;
    let message = caveat.message(|vertex| naming(record).spelled([vertex], ""));
    Some(match record.first_loop.filter(|_| caveat.is_loop()) {
        Some(line) => format!("line {line}: {message}; --drop-loops leaves loops out"),
        None => format!("{message}; --simple merges them"),
    })
}
