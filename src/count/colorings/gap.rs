//! Closes the gap between a lower and an upper bound on the chromatic number of a hard core.
//!
//! Several methods take turns, and each round gives them twice the effort. Tabu search lowers the
//! upper bound. Three methods decide whether the lower bound has a coloring: backtracking, which is
//! best on dense random graphs, a SAT solver, and a sweep if the core is narrow. Effort is counted
//! in steps, so the same input always gives the same coloring.

use std::ops::ControlFlow;

use super::cliques::large_clique;
use super::dsatur::{Backtracking, Verdict, colors_in};
use super::kernel::Kernel;
use super::sat;
use super::tabu::Tabu;
use crate::count::domain::Domain;
use crate::count::hard_core::{Core, YEAR, unless_refused};
use crate::error::{Error, Result};
use crate::model::SimpleGraph;
use crate::route::Route;
use crate::sparse::{Labelings, Rival, Sweep};

/// The effort of each method in the first round, in steps of about a nanosecond.
const FIRST_STEPS: u64 = 1 << 20;
/// The nanoseconds that backtracking takes for each vertex that it examines.
const BACKTRACKING_STEP: u64 = 4;
/// From this effort on, a round is long enough to try a sweep.
const SWEEP_STEPS: u64 = 1 << 29;
/// A search is given up if a round this long moves neither bound, and they are far apart.
const LAST_STEPS: u64 = 1 << 31;
/// Bounds that are at most this far apart are never given up on.
const PROMISING_GAP: usize = 2;

/// The bounds on the number of colors of a core.
pub struct Gap<'a> {
    pub domain: &'a Domain,
    pub core: &'a SimpleGraph,
    /// Fewer colors are impossible, or of no interest.
    pub lower: usize,
    /// The best coloring so far.
    pub coloring: Vec<usize>,
    /// An upper bound for the other cores of the graph, which reports include.
    pub others: usize,
}

impl Gap<'_> {
    fn upper(&self) -> usize {
        colors_in(&self.coloring)
    }

    /// Improves the bounds until they meet, or the lower one exceeds `most`.
    pub fn close(&mut self, most: usize) -> Result<()> {
        let _copies = self
            .domain
            .budget
            .reserve(256 * self.core.len() as u128 + 32 * self.core.edge_count() as u128)?;
        while self.lower < self.upper() && self.lower <= most {
            self.report();
            match self.decide_lower()? {
                Some(coloring) => self.coloring = coloring,
                None => self.lower += 1,
            }
        }
        Ok(())
    }

    fn report(&self) {
        if let Some(observer) = &self.domain.settings.observer {
            observer.bounded(self.lower, self.upper().max(self.others));
        }
    }

    /// A coloring with as many colors as the lower bound, if there is one.
    fn decide_lower(&mut self) -> Result<Option<Vec<usize>>> {
        let Self { domain, core, lower: colors, .. } = *self;
        if domain.route() == Route::Sweep {
            let refusal =
                |error| Core::of_vertices(core.len(), core.len()).refusal(error, None, None);
            return self.sweep(YEAR).map_err(refusal);
        }
        let kernel = match Backtracking::new(&domain.settings, core, colors).briefly()? {
            Verdict::Colored(coloring) => return Ok(Some(coloring)),
            Verdict::Impossible => return Ok(None),
            Verdict::Unknown => Kernel::of(&domain.settings, core, colors)?,
        };
        let coloring = self.compete(&kernel)?;
        Ok(coloring.map(|coloring| kernel.extend(core, &coloring)))
    }

    /// As [`Self::decide_lower`] for the `kernel`. On the way it lowers the upper bound.
    fn compete(&mut self, kernel: &Kernel) -> Result<Option<Vec<usize>>> {
        let Self { domain, lower: colors, .. } = *self;
        let graph = &kernel.graph;
        let upper = self.upper();
        let tabu = Tabu::new(&domain.budget, graph, &kernel.restrict(&self.coloring), upper - 1)?;
        let mut rounds = Rounds {
            gap: self,
            kernel,
            tabu,
            clique: Vec::new(),
            steps: FIRST_STEPS,
            upper,
            has_solver: false,
        };
        let mut has_tried_solver = false;
        let mut verdict = rounds.begin()?;
        loop {
            match verdict {
                Verdict::Colored(coloring) => return Ok(Some(coloring)),
                Verdict::Impossible => return Ok(None),
                Verdict::Unknown
                    if has_tried_solver || rounds.steps < sat::setup_steps(graph, colors) =>
                {
                    verdict = rounds.next()?;
                }
                Verdict::Unknown => {
                    has_tried_solver = true;
                    verdict = rounds.beside_solver()?;
                }
            }
        }
    }

    /// As [`Self::decide_lower`], by a sweep. It is refused if it would take more than `seconds`.
    fn sweep(&self, seconds: f64) -> Result<Option<Vec<usize>>> {
        let problem = Labelings::colorings(self.core, self.lower);
        let sweep = Sweep::new(&self.domain.settings, &problem, None, Rival::limit(seconds))?;
        let Some(mut tags) = sweep.witness(seconds)? else { return Ok(None) };
        tags.sort_unstable();
        Ok(Some(tags.into_iter().map(|[_, color]| color as usize).collect()))
    }
}

/// The turns of the methods other than the SAT solver, which runs in the middle of each round.
struct Rounds<'a, 'g> {
    gap: &'a mut Gap<'g>,
    kernel: &'a Kernel,
    tabu: Tabu<'a>,
    clique: Vec<usize>,
    /// The effort of each method in this round.
    steps: u64,
    /// The upper bound when this round began.
    upper: usize,
    has_solver: bool,
}

impl Rounds<'_, '_> {
    /// The part of a round before the solver: cliques, tabu search and backtracking.
    fn begin(&mut self) -> Result<Verdict> {
        let Gap { domain: Domain { settings, budget, .. }, lower: colors, core, .. } = *self.gap;
        let graph = &self.kernel.graph;
        self.clique = large_clique(graph, if self.has_solver { 0 } else { self.steps as usize });
        if self.clique.len() > colors {
            return Ok(Verdict::Impossible);
        }
        self.upper = self.gap.upper();
        while let Some(found) = self.tabu.run(settings, self.steps)?.map(<[_]>::to_vec) {
            if colors_in(&found) <= colors {
                return Ok(Verdict::Colored(found));
            }
            self.gap.coloring = self.kernel.extend(core, &found);
            self.gap.report();
            self.tabu = Tabu::new(budget, graph, &found, self.gap.upper() - 1)?;
        }
        Backtracking::new(settings, graph, colors).run(self.steps / BACKTRACKING_STEP)
    }

    /// Ends this round with a sweep, and begins the next unless that is hopeless.
    fn next(&mut self) -> Result<Verdict> {
        let Self { steps, upper, ref gap, .. } = *self;
        if steps >= SWEEP_STEPS
            && let Some(coloring) = unless_refused(gap.sweep(steps as f64 * 1e-9))?
        {
            let colored = |coloring: Vec<usize>| Verdict::Colored(self.kernel.restrict(&coloring));
            return Ok(coloring.map_or(Verdict::Impossible, colored));
        }
        let is_hopeless =
            upper - gap.lower > PROMISING_GAP || (!self.has_solver && steps > LAST_STEPS);
        let has_stalled = steps >= LAST_STEPS && upper == gap.upper();
        if has_stalled && is_hopeless && gap.domain.route() != Route::Search {
            return Err(Error::Undecided { lower: gap.lower, upper: upper.max(gap.others) });
        }
        self.steps = steps.saturating_mul(2);
        self.begin()
    }

    /// Runs the solver, and the further rounds in its pauses. The verdict is unknown if its clauses
    /// outgrow the budget.
    fn beside_solver(&mut self) -> Result<Verdict> {
        let Gap { domain, lower: colors, .. } = *self.gap;
        let Self { kernel, steps, .. } = *self;
        let clique = std::mem::take(&mut self.clique);
        self.has_solver = true;
        let outcome = sat::solve(domain, &kernel.graph, &clique, colors, steps, &mut || {
            Ok(match self.next()? {
                Verdict::Unknown => ControlFlow::Continue(self.steps),
                verdict => ControlFlow::Break(verdict),
            })
        });
        self.has_solver = false;
        Ok(unless_refused(outcome)?.unwrap_or(Verdict::Unknown))
    }
}
