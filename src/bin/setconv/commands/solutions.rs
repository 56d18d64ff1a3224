//! Weighted totals, marginals, samples and optima, for the commands that count and for `partition`.

use std::fmt::Display;
use std::hash::{BuildHasher, RandomState};

use setconv::format::{GraphRecord, Items, NamedFamily, Options, read_graphs};
use setconv::{Backend, CoverKind, Error, Exact, Goal, Input, Modular, Solutions};

use super::decomposition::{Naming, Router};
use super::graphs;
use crate::arguments::{
    Common, CountCommand, Distribution, GraphInput, PartitionFlags, Routing, SolutionFlags,
};
use crate::context::{self, Context, name};
use crate::failure::Failure;
use crate::io::operands::Operands;
use crate::io::output::Destination;
use crate::io::print::Real;
use crate::io::solutions::{Reply, Spelling};
use crate::io::weights::{Typed, Weights, WeightsFile, float};

/// A question, apart from the problem and the weights.
struct Question<'a> {
    context: &'a Context,
    distribution: &'a Distribution,
    goal: Option<Goal>,
    may_round: bool,
    common: Option<&'a Common>,
}

impl Question<'_> {
    fn answer(
        &self,
        solutions: &Solutions,
        weights: Weights,
        spelling: Spelling,
    ) -> setconv::Result<Reply> {
        let Distribution { log, tolerance, .. } = *self.distribution;
        let modulus = self.common.and_then(|common| common.modulus);
        let as_floats = log || (tolerance.is_some() && self.distribution.is_asked());
        let convert = |numbers| Typed::of(numbers, as_floats, self.may_round);
        weights.run(&|item| spelling.describe(item), convert, |typed| match (typed, modulus) {
            (Typed::Integers(weights), Some(modulus)) => {
                self.on(Modular::new(modulus)?, solutions, &weights, |x| x)
            }
            (_, Some(_)) => {
                Err(Error::InvalidArgument("--mod takes weights that are integers".into()))
            }
            (Typed::Integers(weights), None) => self.on(Exact::new(), solutions, &weights, |x| x),
            (Typed::Fractions(weights), None) => self.on(Exact::new(), solutions, &weights, |x| x),
            (Typed::Floats(weights), None) => {
                self.on(float(tolerance, log), solutions, &weights, Real)
            }
        })
    }

    fn on<B: Backend, T: Input<B>, D: Display>(
        &self,
        backend: B,
        solutions: &Solutions,
        weights: &[T],
        shown: fn(T::Output) -> D,
    ) -> setconv::Result<Reply> {
        let backend = &self.context.with_resources(backend, 0);
        Ok(match (self.goal, self.distribution) {
            (Some(goal), _) => {
                let best = solutions.best(backend, weights, goal)?;
                Reply::Best(best.map(|best| {
                    (shown(best.value).to_string(), best.count.to_string(), best.solution)
                }))
            }
            (_, Distribution { marginals: true, .. }) => {
                Reply::Marginals(solutions.marginals(backend, weights)?)
            }
            (_, &Distribution { sample: Some(count), seed, .. }) => {
                let seed = seed.unwrap_or_else(|| RandomState::new().hash_one(0));
                Reply::Samples(solutions.sample(backend, count, weights, seed)?)
            }
            _ => Reply::Total(shown(solutions.total(backend, weights)?).to_string()),
        })
    }
}

/// A command that counts, with one of the [`SolutionFlags`].
pub struct Asking<'a> {
    question: Question<'a>,
    flags: &'a SolutionFlags,
    routing: &'a Routing,
    router: Router,
    file: Option<WeightsFile<'a>>,
}

impl<'a> Asking<'a> {
    pub fn new(
        context: &'a Context,
        flags: &'a SolutionFlags,
        common: &'a Common,
        routing: &'a Routing,
    ) -> Result<Self, Failure> {
        let goal = flags.best.map(Goal::from);
        let question = Question {
            context,
            distribution: &flags.distribution,
            goal,
            may_round: flags.float,
            common: Some(common),
        };
        let router = Router::new(context, routing.decomposition.as_deref())?;
        let mut asking = Self { question, flags, routing, router, file: None };
        let options = asking.for_weights(common.files.reading());
        asking.file =
            flags.weights.as_deref().map(|path| WeightsFile::open(path, options)).transpose()?;
        Ok(asking)
    }

    /// Allows the infinity that rules an item out.
    pub fn for_weights(&self, options: Options) -> Options {
        match self.question.goal {
            Some(goal) => options.with_costs(goal),
            None if self.flags.distribution.log => options.with_logarithms(),
            None => options,
        }
    }

    /// Answers the question. `own` gives the weights that the input holds, if those are asked for.
    fn answer(
        &self,
        solutions: Solutions,
        items: Items,
        naming: Naming,
        own: Option<setconv::Result<Weights>>,
    ) -> setconv::Result<Reply> {
        let weights = match (&self.file, own) {
            (Some(file), _) => file.weights(self.question.context, items)?,
            (None, Some(own)) => own?,
            (None, None) => {
                Weights::all(if self.flags.distribution.log { "0" } else { "1" }, items.count())?
            }
        };
        let mut solutions = solutions.with_route(self.routing.route);
        if let Some(decomposition) = self.router.decomposition(naming)? {
            solutions = solutions.with_decomposition(decomposition);
        }
        let reply = self.question.answer(&solutions, weights, Spelling::Items(items));
        self.question.context.report.clear();
        reply.map_err(|error| self.router.reworded(error, naming))
    }

    /// Answers `command` for each graph in the file.
    pub fn of_graphs(
        &self,
        command: &CountCommand,
        input: &GraphInput,
        mut output: Destination,
    ) -> Result<(), Failure> {
        let context = self.question.context;
        let path = &input.graph;
        let is_weighted = self.flags.weighted
            || matches!(command, CountCommand::Matchings { weight: Some(_), .. });
        let options = match (graphs::reading(command, input), command) {
            (options, _) if !is_weighted => options,
            (options, CountCommand::Matchings { .. }) => options.with_fractional_weights(),
            (options, _) => self.for_weights(options).with_item_weights(),
        };
        for (i, record) in
            read_graphs(context::open(path)?, &options, context.notices(path)).enumerate()
        {
            let at_file = |error| Failure::at(name(path), error);
            let record = record.map_err(at_file)?;
            context.summaries(path)(record.summary.as_deref());
            if let Some(caveat) = graphs::caveat(&record, command).filter(|_| i == 0) {
                context.report.notice(format_args!("{}: {caveat}", name(path)));
            }
            let (solutions, items) = problem(command, &record).map_err(at_file)?;
            let own = is_weighted.then(|| own_weights(&record, items));
            let reply =
                self.answer(solutions, items, graphs::naming(&record), own).map_err(at_file)?;
            output.write(|out| Ok(reply.write(out, Spelling::Items(items), input.json)?))?;
        }
        output.finish()
    }

    pub fn of_family(&self, named: &NamedFamily, kind: CoverKind) -> setconv::Result<Reply> {
        let missing = || {
            Error::InvalidArgument("only OR-Library's format has costs; pass --weights FILE".into())
        };
        let own =
            self.flags.weighted.then(|| named.costs.clone().map(Weights::from).ok_or_else(missing));
        let naming = Naming { names: Some(&named.names), first: 1 };
        self.answer(Solutions::covers(&named.family, kind)?, Items::Sets(named), naming, own)
    }
}

fn problem<'a>(
    command: &CountCommand,
    record: &'a GraphRecord,
) -> setconv::Result<(Solutions, Items<'a>)> {
    use CountCommand::*;
    let graph = &record.graph;
    Ok(match command {
        Chromatic { at: Some(colors), .. } => {
            let out_of_range =
                |_| Error::InvalidArgument(format!("there cannot be {colors} colors"));
            let colors = usize::try_from(colors).map_err(out_of_range)?;
            (Solutions::colorings(graph, colors)?, Items::Colors(record, colors))
        }
        Matchings { all: true, .. } => (Solutions::matchings(graph)?, Items::Edges(record)),
        Matchings { .. } => (Solutions::perfect_matchings(graph)?, Items::Edges(record)),
        IndependentSets { .. } => (Solutions::independent_sets(graph)?, Items::Vertices(record)),
        DominatingSets { .. } => (Solutions::dominating_sets(graph)?, Items::Vertices(record)),
        _ => unreachable!("the other commands have no solutions in a graph"),
    })
}

fn own_weights(record: &GraphRecord, items: Items) -> setconv::Result<Weights> {
    const ADVICE: &str = "pass --weights FILE";
    let missing = |what| Error::InvalidArgument(format!("{what}; {ADVICE}"));
    match items {
        Items::Edges(_) => Weights::of_edges(record, ADVICE),
        Items::Vertices(_) => {
            let weights = record.vertex_weights.clone();
            weights
                .map(Weights::from)
                .ok_or_else(|| missing("the file has no DIMACS lines `n vertex weight`"))
        }
        _ => Err(missing("no graph file has weights for colors")),
    }
}

/// `partition --marginals` and `--sample`, where the file holds the weight of each block.
pub fn of_partitions(context: &Context, flags: &PartitionFlags) -> Result<(), Failure> {
    let PartitionFlags { f, optimum, distribution, .. } = flags;
    let output = Destination::open(optimum.files.output.as_deref())?;
    let options = optimum.spelling.reading(&optimum.files);
    let options = if distribution.log { options.with_logarithms() } else { options };
    let (mut inputs, operands) = Operands::read(context, std::slice::from_ref(f), false, &options)?;
    let numbers = inputs.swap_remove(0);
    let len = numbers.len();
    if !len.is_power_of_two() {
        return Err(Failure::Refusal(format!(
            "{}: {len} values, but a set function has 2^n: one for each subset",
            name(f)
        )));
    }
    let elements = Vec::from_iter((0..len.ilog2()).map(|element| element.to_string()));
    let spelling = Spelling::Blocks(operands.names().unwrap_or(&elements));
    let question =
        Question { context, distribution, goal: None, may_round: optimum.float, common: None };
    let weights = Weights { numbers, lines: Vec::new(), file: None };
    let reply = Solutions::partitions(elements.len())
        .and_then(|all| question.answer(&all, weights, spelling));
    let reply = operands.blame(reply, 0)?;
    output.write_whole(|out| Ok(reply.write(out, spelling, optimum.json)?))
}
