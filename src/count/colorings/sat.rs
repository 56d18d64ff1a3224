//! Decides whether a graph has a coloring with a SAT solver, whose learned clauses prove lower
//! bounds that plain backtracking cannot.
//!
//! There is a variable for each vertex and color. The colors of one clique are fixed. Among the
//! other colors, the vertices of highest degree must use the lower ones first.

use std::ops::ControlFlow;

use batsat::{Callbacks, ClauseKind, Lit, Solver, SolverInterface, SolverOpts, Var, lbool};

use super::dsatur::Verdict;
use crate::collections::sort::largest_first;
use crate::count::domain::Domain;
use crate::error::Result;
use crate::model::SimpleGraph;
use crate::runtime::Reservation;

/// How many vertices break the symmetry of the free colors. Their clauses grow with the square.
const ORDERED_VERTICES: usize = 32;
/// batsat reports conflicts but not their time. Each is charged one propagation for this many
/// variables, which only decides how it shares the time with the other methods.
const VARIABLES_PER_PROPAGATION: u64 = 8;
/// The time of one propagation for each neighbor of a vertex, in steps of a nanosecond.
const STEPS_PER_NEIGHBOR: u64 = 4;
/// The budget is charged for learned clauses this many bytes at a time.
const LEARNED_BYTES: u128 = 64 << 10;

/// Lets other methods work while the solver waits. It continues with the solver's next allowance of
/// steps, or breaks with a verdict.
pub type Pause<'a> = &'a mut dyn FnMut() -> Result<ControlFlow<Verdict, u64>>;

/// What happens after each conflict of the solver.
///
/// The solver is called only once, because a new call would reset its restarts and its limit on
/// learned clauses. So polling, the budget and the turns of other methods all happen in here.
struct Supervisor<'a> {
    domain: &'a Domain,
    pause: Pause<'a>,
    steps_per_conflict: u64,
    steps_left: u64,
    learned_bytes: u128,
    reserved_bytes: u128,
    reservation: Reservation,
    /// Why the solver must stop, if it must.
    outcome: Option<Result<Verdict>>,
}

/// The bytes of a clause with this many literals, with its watches and room to compact them.
fn clause_bytes(literals: usize) -> u128 {
    72 + 16 * literals as u128
}

impl Supervisor<'_> {
    fn after_conflict(&mut self) -> Result<Option<Verdict>> {
        self.domain.settings.poll()?;
        if self.learned_bytes > self.reserved_bytes {
            let more = self.learned_bytes - self.reserved_bytes + LEARNED_BYTES;
            self.reservation.join(self.domain.budget.reserve(more)?);
            self.reserved_bytes += more;
        }
        self.steps_left = self.steps_left.saturating_sub(self.steps_per_conflict);
        if self.steps_left == 0 {
            match (self.pause)()? {
                ControlFlow::Continue(steps) => self.steps_left = steps,
                ControlFlow::Break(verdict) => return Ok(Some(verdict)),
            }
        }
        Ok(None)
    }
}

impl Callbacks for Supervisor<'_> {
    fn on_new_clause(&mut self, clause: &[Lit], kind: ClauseKind) {
        if matches!(kind, ClauseKind::Learnt) && self.outcome.is_none() {
            self.learned_bytes += clause_bytes(clause.len());
            self.outcome = self.after_conflict().transpose();
        }
    }

    fn on_delete_clause(&mut self, clause: &[Lit]) {
        self.learned_bytes = self.learned_bytes.saturating_sub(clause_bytes(clause.len()));
    }

    fn stop(&self) -> bool {
        self.outcome.is_some()
    }
}

/// The steps that building the formula takes.
pub fn setup_steps(graph: &SimpleGraph, colors: usize) -> u64 {
    100 * graph.edge_count() as u64 * colors as u64
}

/// Decides whether `graph` has a coloring, and calls `pause` after about this many `steps` of a
/// nanosecond. `clique` has at most as many vertices as there are `colors`.
pub fn solve<'a>(
    domain: &'a Domain,
    graph: &SimpleGraph,
    clique: &[usize],
    colors: usize,
    steps: u64,
    pause: Pause<'a>,
) -> Result<Verdict> {
    let n = graph.len();
    let each_color = 256 * n as u128 + clause_bytes(2) * graph.edge_count() as u128;
    let propagation_steps = 100 + STEPS_PER_NEIGHBOR * (2 * graph.edge_count() / n.max(1)) as u64;
    let propagations = 1 + (n * colors) as u64 / VARIABLES_PER_PROPAGATION;
    let supervisor = Supervisor {
        domain,
        pause,
        steps_per_conflict: propagations * propagation_steps,
        steps_left: steps,
        learned_bytes: 0,
        reserved_bytes: 0,
        reservation: domain.budget.reserve(each_color * colors as u128)?,
        outcome: None,
    };
    let mut solver = Solver::new(SolverOpts::default(), supervisor);
    let variables = Vec::from_iter((0..n * colors).map(|_| solver.new_var_default()));
    let mut clause = Vec::new();
    let has = |v: usize, color: usize| Lit::new(variables[v * colors + color], true);
    each_clause(graph, clique, colors, has, |literals| {
        clause.clear();
        clause.extend(literals);
        solver.add_clause_reuse(&mut clause);
    });

    let answer = solver.solve_limited(&[]);
    if let Some(outcome) = solver.cb_mut().outcome.take() {
        return outcome;
    }
    if answer == lbool::FALSE {
        return Ok(Verdict::Impossible);
    } else if answer == lbool::UNDEF {
        return Ok(Verdict::Unknown);
    }
    let is_true = |&variable: &Var| solver.value_var(variable) == lbool::TRUE;
    let vertices = variables.chunks(colors);
    Ok(Verdict::Colored(vertices.filter_map(|own| own.iter().position(is_true)).collect()))
}

/// Calls `add` with each clause of the formula. `has` is the literal for a vertex and a color.
fn each_clause(
    graph: &SimpleGraph,
    clique: &[usize],
    colors: usize,
    has: impl Fn(usize, usize) -> Lit,
    mut add: impl FnMut(&mut dyn Iterator<Item = Lit>),
) {
    for (color, &v) in clique.iter().enumerate() {
        for other in 0..colors {
            add(&mut [has(v, other) ^ (other != color)].into_iter());
        }
    }
    for v in 0..graph.len() {
        add(&mut (0..colors).map(|color| has(v, color)));
        for u in graph.neighbors_of(v).take_while(|&u| u < v) {
            for color in 0..colors {
                add(&mut [!has(u, color), !has(v, color)].into_iter());
            }
        }
    }
    let mut ordered = Vec::from_iter((0..graph.len()).filter(|v| !clique.contains(v)));
    largest_first(&mut ordered, |&v| graph.neighbors[v].len());
    for (i, &v) in ordered.iter().enumerate().take(ORDERED_VERTICES) {
        for color in clique.len() + 1..colors {
            add(&mut ordered[..i].iter().map(|&u| has(u, color - 1)).chain([!has(v, color)]));
        }
    }
}
