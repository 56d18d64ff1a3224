//! A sweep as a circuit, for a problem whose weights are its items.

use super::meter::MoveCosts;
use super::planning;
use super::problem::{Pass, Problem};
use crate::circuit::moves::Sink;
use crate::error::Result;
use crate::runtime::SharedSettings;
use crate::sparse::orders::Rival;
use crate::sparse::orders::schedule::Schedule;

/// The time to store one move and to evaluate it in floats.
const MOVE_SECONDS: f64 = 5e-9;

/// A decomposition, from which the same circuit can be produced again and again.
pub struct SweptCircuit(Schedule);

impl SweptCircuit {
    /// Finds a [schedule](planning::schedule) against the `rival`.
    pub fn new(settings: &SharedSettings, problem: &dyn Problem, rival: Rival) -> Result<Self> {
        planning::schedule(settings, problem, MOVE_SECONDS, rival).map(Self)
    }

    pub fn width(&self) -> usize {
        self.0.width
    }

    /// Sends the moves to `sink`, and returns the number of states in the largest table. Gives up
    /// if that would take more than `most_seconds`.
    pub fn write(
        &self,
        settings: &SharedSettings,
        problem: &dyn Problem,
        most_seconds: f64,
        sink: &mut dyn Sink,
    ) -> Result<usize> {
        let schedule = &self.0;
        let job = planning::start(settings, problem, schedule)?.with_work(schedule.moves);
        // A float with its bound takes the memory of four lanes, and the time of two in the engine.
        let costs = MoveCosts {
            lanes_at_once: 4,
            lanes: 2,
            replay_seconds: MOVE_SECONDS,
            most_seconds,
            is_repeated: true,
        };
        // A covering product has no backward pass, so sets that may overlap are joined in pairs.
        let may_overlap = problem.selections().is_some_and(|selections| selections.may_overlap);
        let steps = job.for_steps(settings);
        let engine = (!may_overlap).then_some(&*steps);
        problem.sweep(Pass { job, schedule, costs, engine, sink })
    }
}
