//! The command `steiner`.

use setconv::format::{GraphRecord, read_graphs};
use setconv::{Error, Optimizer};

use super::decomposition::Router;
use super::graphs::{given_terminals, naming};
use crate::arguments::SteinerFlags;
use crate::context;
use crate::context::{Context, name};
use crate::failure::Failure;
use crate::io::output::Destination;
use crate::io::print::{Answer, Real};

pub fn run(context: &Context, flags: &SteinerFlags) -> Result<(), Failure> {
    let path = &flags.graph;
    let router = Router::new(context, flags.routing.decomposition.as_deref())?;
    let mut output = Destination::open(flags.files.output.as_deref())?;
    let options = flags.layout.reading(&flags.files, path, flags.weight.as_ref()).with_lengths();
    for record in read_graphs(context::open(path)?, &options, context.notices(path)) {
        let answer = record.and_then(|mut record| {
            context.summaries(path)(record.summary.as_deref());
            let mut optimizer = context.optimizer(0).with_route(flags.routing.route);
            let given = router.decomposition(naming(&record))?;
            if let Some(decomposition) = given.or(record.decomposition.take()) {
                optimizer = optimizer.with_decomposition(decomposition);
            }
            let answer = tree(&optimizer, &record, &terminals(context, &record, flags)?);
            answer.map_err(|error| router.reworded(error, naming(&record)))
        });
        context.report.clear();
        let answer = answer.map_err(|error| Failure::at(name(path), error))?;
        output.write(|out| Ok(answer.write(out, flags.json)?))?;
    }
    output.finish()
}

fn terminals(
    context: &Context,
    record: &GraphRecord,
    flags: &SteinerFlags,
) -> setconv::Result<Vec<usize>> {
    let missing =
        || Error::InvalidArgument("the file names no terminals; pass --terminals a,b,c".into());
    given_terminals(context, record, &flags.terminals)?.ok_or_else(missing)
}

fn tree(
    optimizer: &Optimizer,
    record: &GraphRecord,
    terminals: &[usize],
) -> setconv::Result<Answer> {
    let graph = &record.graph;
    let found = match &record.real_weights {
        None => optimizer
            .steiner_tree(graph, terminals)
            .map(|tree| (tree.weight.to_string(), tree.edges)),
        Some(weights) => optimizer
            .real_steiner_tree(graph, weights, terminals)
            .map(|tree| (Real(tree.weight).to_string(), tree.edges)),
    };
    let both = |(u, v)| naming(record).spelled([u, v], " and ");
    let (weight, edges) = found.map_err(|error| {
        Error::InvalidArgument(match error {
            Error::NegativeWeight { ends, .. } => {
                format!("the edge between {} has a negative weight", both(ends))
            }
            Error::Disconnected { terminals, .. } => {
                format!(
                    "no path joins the terminals {}: they lie in different components",
                    both(terminals)
                )
            }
            Error::Overflow { .. } => {
                "the tree's weight overflows f64; scale the weights down".into()
            }
            error => return error,
        })
    })?;
    let chosen = graph.edges().enumerate().filter(|(edge, _)| edges.binary_search(edge).is_ok());
    Ok(Answer::SteinerTree(weight, chosen.map(|(_, (u, v))| naming(record).of([u, v])).collect()))
}
