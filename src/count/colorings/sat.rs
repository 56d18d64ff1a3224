//! Decides whether a graph has a coloring with a SAT solver, whose learned clauses prove lower
//! bounds that plain backtracking cannot.
//!
//! There is a variable for each vertex and color. The colors of one clique are fixed. Among the
//! other colors, the vertices of highest degree must use the lower ones first.

use batsat::{Callbacks, ClauseKind, Lit, Solver, SolverInterface, SolverOpts, Var, lbool};

use super::dsatur::Verdict;
use crate::collections::sort::largest_first;
use crate::error::Result;
use crate::model::SimpleGraph;
use crate::runtime::{Budget, Reservation, Settings};

/// How many vertices break the symmetry of the free colors. Their clauses grow with the square.
const ORDERED_VERTICES: usize = 32;
/// The time of one propagation for each neighbor of a vertex, in steps of a nanosecond.
const STEPS_PER_NEIGHBOR: u64 = 4;

/// Stops the solver after some conflicts, and charges its learned clauses to the budget.
struct Limits {
    conflicts_left: u64,
    bytes: u128,
}

/// The bytes of a clause with this many literals, with its watches and room to compact them.
fn clause_bytes(literals: usize) -> u128 {
    72 + 16 * literals as u128
}

impl Callbacks for Limits {
    fn on_new_clause(&mut self, clause: &[Lit], _: ClauseKind) {
        self.conflicts_left = self.conflicts_left.saturating_sub(1);
        self.bytes += clause_bytes(clause.len());
    }

    fn on_delete_clause(&mut self, clause: &[Lit]) {
        self.bytes = self.bytes.saturating_sub(clause_bytes(clause.len()));
    }

    fn stop(&self) -> bool {
        self.conflicts_left == 0
    }
}

pub struct Formula {
    solver: Solver<Limits>,
    variables: Vec<Var>,
    colors: usize,
    propagation_steps: u64,
    _clauses: Reservation,
    learned: Reservation,
}

impl Formula {
    /// The steps that building the formula takes.
    pub fn setup_steps(graph: &SimpleGraph, colors: usize) -> u64 {
        100 * graph.edge_count() as u64 * colors as u64
    }

    /// `clique` has at most as many vertices as there are `colors`.
    pub fn new(
        budget: &Budget,
        graph: &SimpleGraph,
        clique: &[usize],
        colors: usize,
    ) -> Result<Self> {
        let n = graph.len();
        let each_color = 256 * n as u128 + clause_bytes(2) * graph.edge_count() as u128;
        let _clauses = budget.reserve(each_color * colors as u128)?;
        let mut solver = Solver::new(SolverOpts::default(), Limits { conflicts_left: 0, bytes: 0 });
        let variables = Vec::from_iter((0..n * colors).map(|_| solver.new_var_default()));
        let has = |v: usize, color: usize| Lit::new(variables[v * colors + color], true);
        let mut clause = Vec::new();
        let mut add = |literals: &mut dyn Iterator<Item = Lit>| {
            clause.clear();
            clause.extend(literals);
            solver.add_clause_reuse(&mut clause);
        };
        for (color, &v) in clique.iter().enumerate() {
            for other in 0..colors {
                add(&mut [has(v, other) ^ (other != color)].into_iter());
            }
        }
        for v in 0..n {
            add(&mut (0..colors).map(|color| has(v, color)));
            for u in graph.neighbors_of(v).take_while(|&u| u < v) {
                for color in 0..colors {
                    add(&mut [!has(u, color), !has(v, color)].into_iter());
                }
            }
        }
        let mut ordered = Vec::from_iter((0..n).filter(|v| !clique.contains(v)));
        largest_first(&mut ordered, |&v| graph.neighbors[v].len());
        for (i, &v) in ordered.iter().enumerate().take(ORDERED_VERTICES) {
            for color in clique.len() + 1..colors {
                add(&mut ordered[..i].iter().map(|&u| has(u, color - 1)).chain([!has(v, color)]));
            }
        }
        solver.cb_mut().bytes = 0;
        let propagation_steps =
            100 + STEPS_PER_NEIGHBOR * (2 * graph.edge_count() / n.max(1)) as u64;
        Ok(Self {
            solver,
            variables,
            colors,
            propagation_steps,
            _clauses,
            learned: Reservation::default(),
        })
    }

    /// Goes on for about this many `steps` of a nanosecond.
    pub fn run(&mut self, settings: &Settings, budget: &Budget, steps: u64) -> Result<Verdict> {
        let end = self.solver.num_propagations() + steps / self.propagation_steps;
        let mut conflicts = 64;
        while self.solver.num_propagations() <= end {
            settings.poll()?;
            // The room is for the clauses that the next conflicts add.
            let room = u128::from(conflicts) * clause_bytes(self.variables.len() / 8);
            self.learned = Reservation::default();
            self.learned = budget.reserve(self.solver.cb().bytes + room)?;
            self.solver.cb_mut().conflicts_left = conflicts;
            conflicts = (2 * conflicts).min(1 << 13);
            let answer = self.solver.solve_limited(&[]);
            if answer == lbool::FALSE {
                return Ok(Verdict::Impossible);
            } else if answer == lbool::TRUE {
                let is_true = |&variable: &Var| self.solver.value_var(variable) == lbool::TRUE;
                let vertices = self.variables.chunks(self.colors);
                return Ok(Verdict::Colored(
                    vertices.filter_map(|own| own.iter().position(is_true)).collect(),
                ));
            }
        }
        Ok(Verdict::Unknown)
    }
}
