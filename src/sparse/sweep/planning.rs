//! Finds the schedule of a sweep, and refuses one that cannot run.

use super::meter::{self, PLAN_SECONDS};
use super::problem::Problem;
use crate::collections::sort::smallest_first;
use crate::error::{Error, Result};
use crate::route::Route;
use crate::runtime::{Job, SharedSettings};
use crate::sparse::orders::schedule::{Schedule, Shape, WIDEST};
use crate::sparse::orders::{self, Rival, Stakes};

/// Uses the decomposition in the settings, or finds one in a fraction of the `rival`'s time. Each
/// move takes `replay_seconds` once it is found.
///
/// Fails with [`Error::TooWide`] above [`WIDEST`], and with [`Error::TooSlow`] if the sweep is sure
/// to be slower than the rival.
pub fn schedule(
    settings: &SharedSettings,
    problem: &dyn Problem,
    replay_seconds: f64,
    rival: Rival,
) -> Result<Schedule> {
    let job = Job::new(settings, 1.0, 0)?;
    let graph = problem.graph(&job.budget)?;
    let growth = problem.growth();
    let schedule = if let Some(given) = &settings.decomposition {
        let mut order = job.budget.collect(0..graph.len() as u32)?;
        smallest_first(&mut order, |&v| given.rank(graph.names[v as usize] as usize));
        Schedule::new(&job.budget, &graph, (&order, Shape::Tree), &growth, f64::INFINITY)?
    } else {
        let move_seconds = growth.moves_per_state * (PLAN_SECONDS + replay_seconds);
        let stakes = Stakes { growth, move_seconds, rival };
        let found = orders::find(&job, &graph, stakes)?;
        if let Some(best) = &found
            && stakes.least_seconds(best) > rival.seconds
        {
            let seconds = stakes.least_seconds(best);
            return Err(Error::TooSlow { route: Route::Sweep, seconds, width: Some(best.width) });
        }
        found
    };
    schedule.ok_or_else(|| {
        let given = settings.decomposition.as_ref().map(|given| given.width());
        let width = given.unwrap_or_else(|| orders::outward_width(&graph));
        Error::TooWide { width, limit: WIDEST }
    })
}

/// Starts a job, or refuses a width that the problem's states cannot encode.
pub fn start(settings: &SharedSettings, problem: &dyn Problem, schedule: &Schedule) -> Result<Job> {
    let job = Job::new(settings, 1.0, 0)?;
    let width = schedule.width;
    let limit = problem.widest().min(WIDEST);
    if width > limit {
        let bytes = schedule.most_states().exp() * meter::state_bytes(16, 1);
        job.budget.check(bytes as u128)?;
        return Err(Error::TooWide { width, limit });
    }
    Ok(job)
}
