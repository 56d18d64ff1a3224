//! The command `reliability`.

use std::io::Write;

use serde_json::json;
use setconv::caveat::{Caveat, Counted};
use setconv::format::{GraphRecord, Items, Numbers, read_graphs};
use setconv::{Exact, reliability};

use super::graphs::{given_terminals, naming};
use crate::arguments::ReliabilityFlags;
use crate::context::{self, Context, name};
use crate::failure::Failure;
use crate::io::output::Destination;
use crate::io::print::Real;
use crate::io::weights::{Typed, Weights, WeightsFile, float};

pub fn run(context: &Context, flags: &ReliabilityFlags) -> Result<(), Failure> {
    let path = &flags.graph;
    if let Some(text) = &flags.probability {
        let value = Numbers::repeated(text, 1).and_then(Numbers::into_rounded_floats);
        if !value.is_ok_and(|value| (0.0..=1.0).contains(&value[0])) {
            return Err(Failure::Usage(format!(
                "--probability is {text}, but must be from 0 to 1"
            )));
        }
    }
    let mut output = Destination::open(flags.files.output.as_deref())?;
    let file = flags
        .weights
        .as_deref()
        .map(|path| WeightsFile::open(path, flags.files.reading()))
        .transpose()?;
    let mut options = flags.layout.reading(&flags.files, path, flags.weight.as_ref());
    if flags.probability.is_none() && file.is_none() {
        options = options.with_fractional_weights();
    }
    for record in read_graphs(context::open(path)?, &options, context.notices(path)) {
        let answer = record.and_then(|record| {
            context.summaries(path)(record.summary.as_deref());
            let weights = match (&flags.probability, &file) {
                (Some(text), _) => Weights::all(text, record.graph.edges().len())?,
                (None, Some(file)) => file.weights(context, Items::Edges(&record))?,
                (None, None) => {
                    Weights::of_edges(&record, "pass --probability P or --weights FILE")?
                }
            };
            probability(context, flags, &record, weights)
        });
        context.report.clear();
        let answer = answer.map_err(|error| Failure::at(name(path), error))?;
        let line = if flags.json { json!({ "reliability": answer }).to_string() } else { answer };
        output.write(|out| Ok(writeln!(out, "{line}")?))?;
    }
    output.finish()
}

fn probability(
    context: &Context,
    flags: &ReliabilityFlags,
    record: &GraphRecord,
    weights: Weights,
) -> setconv::Result<String> {
    if let Some(caveat) =
        Caveat::of(&record.graph, Counted::SetsOfEdges).filter(|caveat| !caveat.is_loop())
    {
        context.report.notice(caveat.message(|vertex| naming(record).spelled([vertex], "")));
    }
    if flags.terminals.is_empty() && record.terminals.is_some() {
        context.report.notice("only the terminals that the file names must stay connected");
    }
    let terminals = given_terminals(context, record, &flags.terminals)?;
    let terminals = terminals.as_deref();
    let graph = &record.graph;
    let exact = &context.with_resources(Exact::new(), 0);
    let float = &context.with_resources(float(flags.tolerance, false), 0);
    let convert = |numbers| Typed::of(numbers, false, flags.float);
    weights.run(&|edge| Items::Edges(record).describe(edge), convert, |typed| {
        Ok(match typed {
            Typed::Integers(p) => reliability(exact, graph, &p, terminals)?.to_string(),
            Typed::Fractions(p) => reliability(exact, graph, &p, terminals)?.to_string(),
            Typed::Floats(p) => Real(reliability(float, graph, &p, terminals)?).to_string(),
        })
    })
}
