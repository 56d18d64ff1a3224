//! Closes the gap between a lower and an upper bound on the chromatic number of a hard core.
//!
//! Several methods take turns, and each round gives them twice the effort. Tabu search lowers the
//! upper bound. Three methods decide whether the lower bound has a coloring: backtracking, which is
//! best on dense random graphs, a SAT solver, and a sweep if the core is narrow. Effort is counted
//! in steps, so the same input always gives the same coloring.

use super::cliques::large_clique;
use super::dsatur::{Backtracking, Verdict, colors_in};
use super::kernel::Kernel;
use super::sat::Formula;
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
        let Domain { settings, budget, .. } = domain;
        let graph = &kernel.graph;
        let mut tabu =
            Tabu::new(budget, graph, &kernel.restrict(&self.coloring), self.upper() - 1)?;
        let mut formula = None;
        let mut steps = FIRST_STEPS;
        loop {
            let clique = large_clique(graph, if formula.is_some() { 0 } else { steps as usize });
            if clique.len() > colors {
                return Ok(None);
            }
            let upper = self.upper();
            while let Some(found) = tabu.run(settings, steps)?.map(<[_]>::to_vec) {
                if colors_in(&found) <= colors {
                    return Ok(Some(found));
                }
                self.coloring = kernel.extend(self.core, &found);
                self.report();
                tabu = Tabu::new(budget, graph, &found, self.upper() - 1)?;
            }
            match Backtracking::new(settings, graph, colors).run(steps / BACKTRACKING_STEP)? {
                Verdict::Colored(coloring) => return Ok(Some(coloring)),
                Verdict::Impossible => return Ok(None),
                Verdict::Unknown => {}
            }
            if formula.is_none() && steps >= Formula::setup_steps(graph, colors) {
                formula = unless_refused(Formula::new(budget, graph, &clique, colors))?;
            }
            if let Some(solver) = &mut formula {
                match unless_refused(solver.run(settings, budget, steps))? {
                    Some(Verdict::Colored(coloring)) => return Ok(Some(coloring)),
                    Some(Verdict::Impossible) => return Ok(None),
                    Some(Verdict::Unknown) => {}
                    // Its learned clauses have outgrown the budget.
                    None => formula = None,
                }
            }
            if steps >= SWEEP_STEPS
                && let Some(coloring) = unless_refused(self.sweep(steps as f64 * 1e-9))?
            {
                return Ok(coloring.map(|coloring| kernel.restrict(&coloring)));
            }
            let is_hopeless =
                upper - colors > PROMISING_GAP || (formula.is_none() && steps > LAST_STEPS);
            if steps >= LAST_STEPS
                && upper == self.upper()
                && is_hopeless
                && domain.route() != Route::Search
            {
                return Err(Error::Undecided { lower: colors, upper: upper.max(self.others) });
            }
            steps = steps.saturating_mul(2);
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
