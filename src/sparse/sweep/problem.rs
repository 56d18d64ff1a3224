//! What a count must tell the dynamic program, and the program itself.

use std::borrow::Cow;

use num_bigint::BigInt;

use super::meter::{Meter, Terms};
use super::moves::Sink;
use super::tables::Tables;
use super::weights::Weights;
use crate::arith::floats::extended::Extended;
use crate::collections::index::Key;
use crate::error::{Error, Result};
use crate::model::SimpleGraph;
use crate::runtime::{Budget, Held, Job, Settings};
use crate::sparse::orders::growth::Growth;
use crate::sparse::orders::schedule::{Action, Schedule};
use crate::sparse::selections::Selections;

/// What is wanted of a variable.
#[derive(Clone, Copy)]
pub enum Axis<'a> {
    At(&'a BigInt),
    /// All coefficients, up to this degree.
    Degree(usize),
}

impl Axis<'_> {
    pub const UNUSED: Self = Self::Degree(0);

    pub fn points(self) -> usize {
        if let Self::Degree(degree) = self { degree + 1 } else { 1 }
    }

    /// How much a power of the variable may add to a result's magnitude.
    pub fn reach(self) -> Extended {
        if let Self::At(x) = self {
            Extended::magnitude(x).max(Extended::ONE)
        } else {
            Extended::ONE
        }
    }
}

/// A polynomial in x and y, which is a sum over the ways to choose something on a connected graph.
pub trait Problem {
    /// Vertices whose choices concern each other are neighbors. Its names are those of the input.
    fn graph(&self, budget: &Budget) -> Result<Held<Cow<'_, SimpleGraph>>>;
    fn growth(&self) -> Growth;
    /// The largest width that its states have room for.
    fn widest(&self) -> usize;
    fn weights(&self) -> &Weights;
    fn axes(&self) -> [Axis<'_>; 2];
    /// A bound on the magnitude of each result. A `schedule` may lead to a lower one.
    fn bound(&self, schedule: Option<&Schedule>) -> Extended;
    /// Calls [`Pass::run`] with its type of states.
    fn sweep(&self, pass: Pass) -> Result<usize>;

    /// The same problem in the form that a search takes, if it has one.
    fn selections(&self) -> Option<&Selections> {
        None
    }
}

/// A problem's states `S` on a frontier.
pub trait States<S> {
    /// The only state of an empty frontier.
    const EMPTY: S;

    /// Steps the top table through all choices that concern the vertex of the `bag`, and forgets it.
    fn eliminate(&self, bag: &Bag, tables: &mut Tables<S>) -> Result<()>;
    /// Joins the top two tables.
    fn join(&self, meeting: &Meeting, tables: &mut Tables<S>) -> Result<()>;
}

/// A vertex that is to be eliminated.
pub struct Bag<'a> {
    pub schedule: &'a Schedule,
    pub vertex: usize,
    /// The frontier before, and after.
    pub before: &'a [u32],
    pub after: &'a [u32],
}

/// Two tables that are to be joined.
pub struct Meeting<'a> {
    pub schedule: &'a Schedule,
    pub frontiers: [&'a [u32]; 2],
    /// For the engine, unless the moves must all be listed.
    pub engine: Option<&'a Settings>,
}

/// One run through a schedule.
pub struct Pass<'a> {
    /// Its work is the schedule's moves.
    pub job: Job,
    pub schedule: &'a Schedule,
    pub terms: Terms,
    pub engine: Option<&'a Settings>,
    pub sink: &'a mut dyn Sink,
}

impl Pass<'_> {
    /// Hands all moves to the sink. Returns the states of the largest table.
    pub fn run<S: Key, P: States<S>>(self, problem: &P) -> Result<usize> {
        let Self { job, schedule, terms, engine, sink } = self;
        let budget = job.budget.clone();
        let mut tables =
            Tables::new(budget, Meter::new(job, schedule, terms, size_of::<S>()), sink);
        let mut frontiers = Vec::new();
        for (i, event) in schedule.events.iter().enumerate() {
            let after = schedule.frontier(i);
            let mut pop = || frontiers.pop().unwrap_or_default();
            let outcome = match event.action {
                Action::Open => tables.open(P::EMPTY),
                Action::Eliminate(vertex) => {
                    problem.eliminate(&Bag { schedule, vertex, before: pop(), after }, &mut tables)
                }
                Action::Join => problem
                    .join(&Meeting { schedule, frontiers: [pop(), pop()], engine }, &mut tables),
            };
            if let Err(Error::OutOfMemory { needed, available }) = outcome {
                let needed = needed.max(tables.meter.peak_bytes() as u128);
                return Err(Error::OutOfMemory { needed, available });
            }
            outcome?;
            tables.meter.finish_event();
            frontiers.push(after);
        }
        Ok(tables.meter.most_states)
    }
}
