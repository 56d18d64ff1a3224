//! The interface that a count implements to be swept, and the loop that runs it through a schedule.

use std::borrow::Cow;

use num_bigint::BigInt;

use super::meter::{Meter, MoveCosts};
use super::tables::Tables;
use super::weights::Weights;
use crate::arith::floats::extended::Extended;
use crate::circuit::moves::Sink;
use crate::collections::index::Key;
use crate::error::{Error, Result};
use crate::model::SimpleGraph;
use crate::runtime::{Budget, Held, Job, Settings};
use crate::sparse::orders::growth::Growth;
use crate::sparse::orders::schedule::{Action, Schedule};
use crate::sparse::selections::Selections;

/// What is wanted for one variable of the polynomial.
#[derive(Clone, Copy)]
pub enum Axis<'a> {
    /// The value at this point.
    At(&'a BigInt),
    /// All coefficients, up to this degree.
    Degree(usize),
}

impl Axis<'_> {
    pub const UNUSED: Self = Self::Degree(0);

    pub fn points(self) -> usize {
        if let Self::Degree(degree) = self { degree + 1 } else { 1 }
    }

    /// The factor by which each power of the variable can increase the magnitude of a result.
    pub fn reach(self) -> Extended {
        if let Self::At(x) = self {
            Extended::magnitude(x).max(Extended::ONE)
        } else {
            Extended::ONE
        }
    }
}

/// A sum over choices on a connected graph.
pub trait Problem {
    /// The graph in which vertices are adjacent if their choices interact. Its names are the
    /// input's numbers.
    fn graph(&self, budget: &Budget) -> Result<Held<Cow<'_, SimpleGraph>>>;
    fn growth(&self) -> Growth;
    /// The largest width that its states can encode.
    fn widest(&self) -> usize;
    /// Calls [`Pass::run`] with its type of states.
    fn sweep(&self, pass: Pass) -> Result<usize>;

    /// The same problem in the form that a search takes, if it has one.
    fn selections(&self) -> Option<&Selections> {
        None
    }
}

/// A problem whose weights are polynomials in x and y, and so whose sum is one.
pub trait Counted: Problem {
    fn weights(&self) -> &Weights;
    fn axes(&self) -> [Axis<'_>; 2];
    /// A bound on the magnitude of each result. With a `schedule` it may be tighter.
    fn bound(&self, schedule: Option<&Schedule>) -> Extended;
}

/// A problem's states `S` on a frontier.
pub trait States<S> {
    /// The only state of an empty frontier.
    const EMPTY: S;

    /// Applies to the top table all choices that involve the vertex of the `bag`, and removes that
    /// vertex from the states.
    fn eliminate(&self, bag: &Bag, tables: &mut Tables<S>) -> Result<()>;
    /// Joins the top two tables.
    fn join(&self, meeting: &Meeting, tables: &mut Tables<S>) -> Result<()>;
}

/// A vertex that is to be eliminated.
pub struct Bag<'a> {
    pub schedule: &'a Schedule,
    pub vertex: usize,
    /// The frontier before the elimination.
    pub before: &'a [u32],
    /// The frontier after it.
    pub after: &'a [u32],
}

impl Bag<'_> {
    /// The vertex's `edges`, whose other ends are given by `end`, in the best order to add them. An
    /// edge to a vertex that is new in the frontier doubles the states, so those come last.
    pub fn in_order<T>(&self, edges: impl Iterator<Item = T>, end: fn(&T) -> u32) -> Vec<T> {
        let (mut ordered, to_new): (Vec<T>, Vec<T>) =
            edges.partition(|edge| self.before.contains(&end(edge)));
        ordered.extend(to_new);
        ordered
    }
}

/// Two tables that are to be joined.
pub struct Meeting<'a> {
    pub schedule: &'a Schedule,
    pub frontiers: [&'a [u32]; 2],
    /// Whether the next event eliminates a vertex from the joined table.
    pub is_before_elimination: bool,
    /// The settings for joining by a convolution. `None` if every move must be listed, as for a
    /// witness.
    pub engine: Option<&'a Settings>,
}

/// One run through a schedule.
pub struct Pass<'a> {
    /// Its work is the schedule's moves.
    pub job: Job,
    pub schedule: &'a Schedule,
    pub costs: MoveCosts,
    pub engine: Option<&'a Settings>,
    pub sink: &'a mut dyn Sink,
}

impl Pass<'_> {
    /// Sends all moves to the sink. Returns the number of states in the largest table.
    pub fn run<S: Key, P: States<S>>(self, problem: &P) -> Result<usize> {
        let Self { job, schedule, costs, engine, sink } = self;
        let budget = job.budget.clone();
        let mut tables =
            Tables::new(budget, Meter::new(job, schedule, costs, size_of::<S>()), sink);
        let mut frontiers = Vec::new();
        for (i, event) in schedule.events.iter().enumerate() {
            let after = schedule.frontier(i);
            let mut pop = || frontiers.pop().unwrap_or_default();
            let outcome = match event.action {
                Action::Open => tables.open(P::EMPTY),
                Action::Eliminate(vertex) => {
                    problem.eliminate(&Bag { schedule, vertex, before: pop(), after }, &mut tables)
                }
                Action::Join => {
                    let frontiers = [pop(), pop()];
                    let next = schedule.events.get(i + 1).map(|next| next.action);
                    let is_before_elimination = matches!(next, Some(Action::Eliminate(_)));
                    let meeting = Meeting { schedule, frontiers, is_before_elimination, engine };
                    problem.join(&meeting, &mut tables)
                }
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
