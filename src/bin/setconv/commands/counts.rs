//! The entry point of the counting commands, and the commands that read families or matrices.

use std::io::Write;
use std::path::Path;
use std::time::Duration;

use setconv::format::{
    GraphRecord, Items, NamedFamily, Options, merge_names, read_biadjacency, read_family,
};
use setconv::{Count, CoverKind, Exact, ExactCovers, Family};

use super::decomposition::{Naming, Router};
use super::graphs;
use super::solutions::Asking;
use crate::arguments::{Common, CountCommand, FamilyFlags, Routing, SolutionFlags};
use crate::context;
use crate::context::{Context, name};
use crate::failure::Failure;
use crate::io::lines::write_integer;
use crate::io::output::Destination;
use crate::io::print::{Answer, Real};
use crate::io::solutions::Spelling;

pub fn run(context: &Context, command: CountCommand) -> Result<(), Failure> {
    let (common, routing) = command.flags();
    if let Some((flags, routing)) = command.solution_flags()?.zip(routing) {
        return ask(context, &command, &Asking::new(context, flags, common, routing)?);
    }
    match context::modular(common)? {
        Some(modular) => count(context, modular, &command),
        None => count(context, Exact::new(), &command),
    }
}

/// Runs a command that asks about its solutions.
fn ask(context: &Context, command: &CountCommand, asking: &Asking) -> Result<(), Failure> {
    use CountCommand::*;
    let output = Destination::open(command.flags().0.files.output.as_deref())?;
    match command {
        Covers { family: path, kind, flags, solutions, .. } => {
            let options = asking.for_weights(flags.common.files.reading());
            let options = if solutions.weighted { options.with_item_weights() } else { options };
            let named = &families(context, &[path], flags, options)?[0];
            let reply =
                asking.of_family(named, *kind).map_err(|error| Failure::at(name(path), error))?;
            output.write_whole(|out| {
                Ok(reply.write(out, Spelling::Items(Items::Sets(named)), flags.json)?)
            })
        }
        Chromatic { input, .. }
        | Matchings { input, .. }
        | IndependentSets { input, .. }
        | DominatingSets { input, .. } => asking.of_graphs(command, input, output),
        Tutte { .. } | Permanent { .. } | DisjointSum { .. } => {
            unreachable!("these have no solutions")
        }
    }
}

impl CountCommand {
    /// The flags for solutions, if any is given. `matchings --weighted` alone is a plain count.
    fn solution_flags(&self) -> Result<Option<&SolutionFlags>, Failure> {
        let (flags, others) = match self {
            Self::Chromatic { solutions, at, find, .. } => (solutions, at.is_none() || *find),
            Self::Matchings { solutions, .. } if !solutions.has_others() => return Ok(None),
            Self::Matchings { solutions, by_size, witness, find, .. } => {
                (solutions, by_size | witness | find)
            }
            Self::IndependentSets { solutions, by_size, .. }
            | Self::DominatingSets { solutions, by_size, .. } => (solutions, *by_size),
            Self::Covers { solutions, by_size, witness, find, list, .. } => {
                (solutions, by_size | witness | find | list)
            }
            Self::Tutte { .. } | Self::Permanent { .. } | Self::DisjointSum { .. } => {
                return Ok(None);
            }
        };
        let has_tolerance = flags.distribution.tolerance.is_some();
        match (flags.weighted || has_tolerance || flags.has_others(), others) {
            (true, true) => Err(Failure::Usage(
                "weights, --marginals, --sample and --best do not go with --by-size, --witness, --find or --list, and colorings need --at K".into(),
            )),
            (is_asked, _) => Ok(is_asked.then_some(flags)),
        }
    }

    /// The relative and the absolute error that a permanent or a hafnian may have.
    fn tolerances(&self) -> [f64; 2] {
        let given = match self {
            Self::Permanent { tolerance, atol, .. } => [*tolerance, *atol],
            Self::Matchings { solutions, atol, .. } => [solutions.distribution.tolerance, *atol],
            _ => [None; 2],
        };
        given.map(Option::unwrap_or_default)
    }

    fn flags(&self) -> (&Common, Option<&Routing>) {
        match self {
            Self::Chromatic { input, .. }
            | Self::Tutte { input, .. }
            | Self::Matchings { input, .. }
            | Self::IndependentSets { input, .. }
            | Self::DominatingSets { input, .. } => (&input.common, Some(&input.routing)),
            Self::Permanent { common, routing, .. } => (common, Some(routing)),
            Self::Covers { flags, routing, .. } => (&flags.common, Some(routing)),
            Self::DisjointSum { flags, .. } => (&flags.common, None),
        }
    }
}

fn count<B: Count>(context: &Context, backend: B, command: &CountCommand) -> Result<(), Failure> {
    use CountCommand::*;
    let (common, routing) = command.flags();
    let route = routing.map(|routing| routing.route).unwrap_or_default();
    let [tolerance, atol] = command.tolerances();
    let backend = &context
        .configure(backend, common, 0)
        .with_route(route)
        .with_tolerance(tolerance)
        .with_atol(atol);
    let output = Destination::open(common.files.output.as_deref())?;
    let router =
        Router::new(context, routing.and_then(|routing| routing.decomposition.as_deref()))?;
    let (answer, path, json) = match command {
        Chromatic { input, .. }
        | Tutte { input, .. }
        | Matchings { input, .. }
        | IndependentSets { input, .. }
        | DominatingSets { input, .. } => {
            return graphs::run(context, backend, &router, command, input, output);
        }
        Permanent { matrix, json, .. } => {
            let options = graphs::with_weights(common.files.reading(), common).with_rectangles();
            let record =
                read_biadjacency(context::open(matrix)?, &options, context.notices(matrix));
            let naming = Naming { names: None, first: 1 };
            let count = |record| router.run(backend, naming, |backend| permanent(backend, &record));
            (record.and_then(count), matrix, json)
        }
        Covers { list: true, kind: CoverKind::Exact, family: path, limit, flags, .. } => {
            let family = &families(context, &[path], flags, common.files.reading())?[0].family;
            let covers =
                backend.exact_covers(family).map_err(|error| Failure::at(name(path), error))?;
            return list(context, covers, limit.unwrap_or(usize::MAX), flags.json, output);
        }
        Covers { list: true, .. } => {
            return Err(Failure::Usage("--list needs --kind exact".into()));
        }
        Covers { family: path, kind, by_size, witness, find, flags, .. } => {
            let NamedFamily { family, names, .. } =
                &families(context, &[path], flags, common.files.reading())?[0];
            let naming = Naming { names: Some(names), first: 1 };
            let kind = *kind;
            let answer = router.run(backend, naming, |backend| {
                if *find {
                    return chosen(backend, family, kind, naming).map(Answer::Found);
                }
                let answer = if *by_size {
                    Answer::by_size(backend.covers_by_size(family, kind)?)
                } else {
                    Answer::count(backend.covers(family, kind)?)
                };
                Ok(if *witness {
                    Answer::Witnessed(answer.into(), chosen(backend, family, kind, naming)?)
                } else {
                    answer
                })
            });
            (answer, path, &flags.json)
        }
        DisjointSum { first, second, flags } => {
            let both = families(context, &[first, second], flags, common.files.reading())?;
            let sum = disjoint_sum(context, backend, &both[0], &both[1]);
            let (sum, names) = sum.map_err(|error| {
                Failure::at(format!("{} and {}", name(first), name(second)), error)
            })?;
            context.report.clear();
            let mut sets = sum
                .sets()
                .map(|set| Answer::Set(set.map(|element| names[element].clone()).collect()));
            return output
                .write_whole(|out| Ok(sets.try_for_each(|set| set.write(out, flags.json))?));
        }
    };
    let answer = answer.map_err(|error| Failure::at(name(path), error))?;
    context.report.clear();
    if let Some(remark) = answer.remark() {
        context.report.remark(remark);
    }
    output.write_whole(|out| Ok(answer.write(out, *json)?))
}

/// The permanent of the matrix that `record` holds as a bipartite graph.
fn permanent(backend: &impl Count, record: &GraphRecord) -> setconv::Result<Answer> {
    fn table<T: Clone + Default>(
        record: &GraphRecord,
        rows: usize,
        entries: impl Iterator<Item = T>,
    ) -> setconv::Result<Vec<T>> {
        let columns = record.graph.vertex_count() - rows;
        let mut all = Vec::new();
        all.try_reserve_exact(rows * columns).map_err(|error| setconv::Error::Io(error.into()))?;
        all.resize(rows * columns, T::default());
        for ((row, column), entry) in record.graph.edges().zip(entries) {
            all[row * columns + column - rows] = entry;
        }
        Ok(all)
    }
    let Some(rows) = record.rows else { return graphs::hafnian(backend, record) };
    let columns = (record.graph.vertex_count() - rows).max(1);
    if let Some(weights) = &record.fractional_weights {
        let all = table(record, rows, weights.iter().cloned())?;
        return backend.rational_permanent(&Vec::from_iter(all.chunks(columns))).map(Answer::count);
    }
    Ok(match &record.real_weights {
        Some(weights) => {
            let all = table(record, rows, weights.iter().copied())?;
            Answer::count(Real(backend.real_permanent(&Vec::from_iter(all.chunks(columns)))?))
        }
        None => {
            let all = table(record, rows, record.graph.weights())?;
            Answer::count(backend.permanent(&Vec::from_iter(all.chunks(columns)))?)
        }
    })
}

/// Prints up to `limit` covers. The output is flushed whenever the next one is slow to come.
fn list(
    context: &Context,
    mut covers: ExactCovers,
    limit: usize,
    as_json: bool,
    output: Destination,
) -> Result<(), Failure> {
    let [start, separator, end] =
        if as_json { ["{\"cover\":[", ",", "]}\n"] } else { ["", " ", "\n"] };
    output.write_whole(|out| {
        for listed in 0..limit {
            if !covers.is_ready_within(Duration::ZERO)? {
                context.report.clear();
                out.flush()?;
            }
            let Some(cover) = covers.next().transpose()? else {
                if listed == 0 {
                    context.report.remark("there is no solution");
                }
                break;
            };
            out.write_all(start.as_bytes())?;
            for (i, position) in cover.into_iter().enumerate() {
                out.write_all(if i > 0 { separator } else { "" }.as_bytes())?;
                write_integer(out, position + 1)?;
            }
            out.write_all(end.as_bytes())?;
        }
        Ok(())
    })
}

/// The sets of one selection, by name.
fn chosen(
    backend: &impl Count,
    family: &Family,
    kind: CoverKind,
    naming: Naming,
) -> setconv::Result<Option<Vec<Vec<String>>>> {
    Ok(backend.find_cover(family, kind)?.map(|positions| {
        let sets = family.sets().enumerate().filter(|(i, _)| positions.binary_search(i).is_ok());
        sets.map(|(_, set)| naming.of(set)).collect()
    }))
}

fn families(
    context: &Context,
    paths: &[impl AsRef<Path> + Sync],
    flags: &FamilyFlags,
    mut options: Options,
) -> Result<Vec<NamedFamily>, Failure> {
    if let Some(format) = flags.format {
        options = options.with_family_format(format);
    }
    context::read_each(
        context,
        paths,
        |input, path, notice| read_family(input, &options.clone().with_name(path), notice),
        |named| named.summary.as_deref(),
    )
}

/// The disjoint unions, and the names of their elements. Elements are matched by name.
fn disjoint_sum(
    context: &Context,
    backend: &impl Count,
    first: &NamedFamily,
    second: &NamedFamily,
) -> setconv::Result<(Family, Vec<String>)> {
    let (names, places) =
        merge_names(&first.names, &second.names, |notice| context.report.notice(notice.message))?;
    let renumbered = second.family.sets().map(|set| set.map(|element| places[element]));
    Ok((
        backend.disjoint_unions(&first.family, &Family::from_sets(names.len(), renumbered)?)?,
        names,
    ))
}
