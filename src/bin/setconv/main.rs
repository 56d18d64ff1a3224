//! The command line: a thin layer over the library.
#![forbid(unsafe_code)]

mod arguments;
mod commands;
mod context;
mod failure;
mod io;

use std::io::Write;
use std::process::ExitCode;

use arguments::{Arguments, Command};
use clap::{CommandFactory, Parser};
use commands::{counts, functions, reliability, show, solutions, steiner, tropical};
use context::Context;
use failure::Failure;
use io::output;
use setconv::Operation;

#[cfg(target_os = "linux")]
#[global_allocator]
static ALLOCATOR: setconv::HugePageAllocator = setconv::HugePageAllocator;

fn main() -> ExitCode {
    setconv::share_one_heap_if_limited();
    let Arguments { command, global } = Arguments::parse();
    let job = || Context::new(global).and_then(|context| run(command, &context));
    match setconv::in_default_float_mode(job) {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => failure.report(),
    }
}

fn run(command: Command, context: &Context) -> Result<(), Failure> {
    use Command::*;
    let (operation, files, flags, log) = match command {
        Convolve { f, g, semiring: Some(semiring), witness, flags, .. } => {
            return tropical::convolve(context, semiring, &[f, g], &flags, witness);
        }
        Convolve { f, g, product, log, flags, .. } => (product.into(), vec![f, g], flags, log),
        Exp { f, log, flags } => (Operation::Exp, vec![f], flags, log),
        Log { f, flags } => (Operation::Log, vec![f], flags, false),
        Inverse { f, flags } => (Operation::Inverse, vec![f], flags, false),
        Pow { f, k, log, flags } => (Operation::Pow(k), vec![f], flags, log),
        Divide { f, g, flags } => (Operation::Divide, vec![f, g], flags, false),
        Compose { poly, f, log, flags } => (Operation::Compose, vec![poly, f], flags, log),
        Project { f, w, terms, log, flags } => (Operation::Project(terms), vec![f, w], flags, log),
        Hierarchies { w, semiring: Some(semiring), flags, .. } => {
            return tropical::hierarchies(context, semiring, w, &flags);
        }
        Hierarchies { w, log, flags, .. } => (Operation::Hierarchies, vec![w], flags, log),
        OrderedPartitions { f, w, log, flags } => {
            (Operation::OrderedPartitions, vec![f, w], flags, log)
        }
        Transform { which, f, log, flags } => (which.into(), vec![f], flags, log),
        Count(count) => return counts::run(context, count),
        Reliability(flags) => return reliability::run(context, &flags),
        Partition(flags) if flags.distribution.is_asked() => {
            return solutions::of_partitions(context, &flags);
        }
        Partition(flags) => return tropical::partition(context, &flags),
        BestHierarchy(flags) => return tropical::best_hierarchy(context, &flags),
        Steiner(flags) => return steiner::run(context, &flags),
        Show(shown) => return show::run(context, &shown),
        Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "setconv", &mut script);
            return output::Destination::open(None)?.write_whole(|out| Ok(out.write_all(&script)?));
        }
    };
    functions::run(context, operation, &files, &flags, log)
}
