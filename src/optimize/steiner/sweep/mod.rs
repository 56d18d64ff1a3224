//! The route whose cost depends on the width: a [sweep](crate::sparse::sweep) over the ways in
//! which a [`forest`] can connect the frontier, with the least weight as the [`values`] of each.
//!
//! On its own, a frontier of w vertices would have about as many states as there are partitions of
//! w + 1 elements. Most of them fall to [`dominance`], which leaves 2.3^w to 2.8^w on real networks.

mod distances;
mod dominance;
mod forest;
mod values;

use std::cell::{Cell, RefCell};

use distances::Distances;
use dominance::Comparison;
use forest::{Forest, eliminated, linked, united};
use values::{Lightest, Values};

use super::network::{EdgeWeight, Network};
use crate::circuit::moves::{ONE, weight_of};
use crate::collections::sort::smallest_first;
use crate::error::{Error, Result};
use crate::runtime::{Buffer, Job, SharedSettings};
use crate::sparse::frontier_partition::{Word, only};
use crate::sparse::orders::growth::{Growth, Joins};
use crate::sparse::orders::schedule::{Schedule, Shape};
use crate::sparse::orders::{self, Rival, Stakes};
use crate::sparse::sweep::meter::{self, MoveCosts, PLAN_SECONDS};
use crate::sparse::sweep::problem::{Bag, Meeting, Pass, States};
use crate::sparse::sweep::tables::Tables;

/// The largest width that a state can encode.
const WIDEST: usize = u128::SLOTS - 1;
/// The factor by which each vertex of the frontier multiplies the states, on PACE's instances with
/// hundreds of terminals.
const STATES_PER_VERTEX: f64 = 2.3;
/// The same on those with few enough for a search. Their special distances are longer.
const STATES_PER_VERTEX_IF_FEW: f64 = 2.8;
/// The time to eliminate a vertex from one state, in moves. Most of it is for comparisons.
const MOVES_PER_STATE: f64 = 40.0;
/// The bytes of a state's value and of its comparisons, in the lanes of 4 bytes that a meter counts.
const LANES: usize = 10;
/// A table of at most this many states is cheaper to keep than to prune.
const FEW_STATES: usize = 8;

fn growth() -> Growth {
    Growth {
        per_vertex: STATES_PER_VERTEX.ln(),
        per_edge: 0.0,
        damping: 0.0,
        least_scale: 1.0,
        moves_per_state: MOVES_PER_STATE,
        joins: Joins::Pruned,
    }
}

/// The better of the caller's decomposition and one found in a fraction of the `rival`'s time.
/// `None` if both are far too wide.
pub fn schedule<W: EdgeWeight>(
    job: &Job,
    network: &Network<W>,
    rival: Rival,
) -> Result<Option<Schedule>> {
    let graph = &*network.graph(&job.budget)?;
    let growth = growth();
    let stakes = Stakes { growth, move_seconds: MOVES_PER_STATE * PLAN_SECONDS, rival };
    let found = orders::find(job, graph, stakes)?;
    if network.ranks.is_empty() {
        return Ok(found);
    }
    let mut order = job.budget.collect(0..graph.len() as u32)?;
    smallest_first(&mut order, |&v| network.ranks[v as usize]);
    let cutoff = found.as_ref().map_or(f64::INFINITY, |found| found.moves);
    Ok(Schedule::new(&job.budget, graph, (&order, Shape::Tree), &growth, cutoff)?.or(found))
}

/// The predicted time of a sweep that competes with a search.
pub fn seconds(schedule: &Schedule) -> f64 {
    if schedule.width > WIDEST {
        return f64::INFINITY;
    }
    let scale = STATES_PER_VERTEX_IF_FEW.ln() / STATES_PER_VERTEX.ln();
    schedule.moves_of(0..schedule.events.len(), scale) * MOVES_PER_STATE * PLAN_SECONDS
}

/// The refusal of a `width` that a state cannot encode. The memory is the better reason, if it too
/// falls short.
pub fn too_wide(job: &Job, width: usize) -> Error {
    let bytes = growth().states(width, 0).exp() * meter::state_bytes(size_of::<Forest>(), LANES);
    job.budget.check(bytes as u128).err().unwrap_or(Error::TooWide { width, limit: WIDEST })
}

/// The numbers of the edges of a minimum tree, and the states of the largest table. Gives up with
/// [`Error::TooSlow`] if that would take more than `most_seconds`.
pub fn lightest<W: EdgeWeight>(
    settings: &SharedSettings,
    job: &Job,
    network: &Network<W>,
    schedule: &Schedule,
    most_seconds: f64,
) -> Result<(Buffer<usize>, usize)> {
    if schedule.width > WIDEST {
        return Err(too_wide(job, schedule.width));
    }
    let job = job.with_work(schedule.moves);
    let (network, _) = network.untied(&job)?;
    let semiring = Lightest::semiring();
    let values = RefCell::new(Values::new(settings, &semiring, &network)?);
    let sweep = Sweep {
        job: &job,
        network: &network,
        schedule,
        is_complete: schedule.completes(&job.budget, |v| v < network.terminals)?,
        distances: Distances::new(&job, &network, schedule)?,
        values: &values,
        pruned_states: 0.into(),
    };
    let costs = MoveCosts {
        lanes_at_once: LANES,
        lanes: LANES,
        replay_seconds: 0.0,
        most_seconds,
        is_repeated: false,
    };
    let pass = Pass { job: job.clone(), schedule, costs, engine: None, sink: &mut &values };
    let states = pass.run(&sweep)?;
    Ok((values.borrow().tree()?, states))
}

struct Sweep<'a, W: EdgeWeight> {
    job: &'a Job,
    network: &'a Network<W>,
    schedule: &'a Schedule,
    /// For each vertex, whether its table has eliminated all terminals once it is eliminated.
    is_complete: Buffer<bool>,
    distances: Distances<'a, W>,
    values: &'a RefCell<Values<'a, W>>,
    /// The states of the last table that was pruned.
    pruned_states: Cell<usize>,
}

impl<W: EdgeWeight> Sweep<'_, W> {
    fn slots<'v>(&self, vertices: impl Iterator<Item = &'v u32>) -> u128 {
        vertices.fold(0, |slots, &v| slots | only::<u128>(self.schedule.slot(v as usize)))
    }

    /// The slots of the terminals among `vertices`.
    fn terminals(&self, vertices: &[u32]) -> u128 {
        self.slots(vertices.iter().filter(|&&v| (v as usize) < self.network.terminals))
    }

    /// Drops the dominated states of the top table, whose states involve only these `vertices`.
    fn prune(&self, vertices: &[u32], tables: &mut Tables<Forest>) -> Result<()> {
        let states = tables.top().len();
        if states <= FEW_STATES {
            self.pruned_states.set(states);
            return Ok(());
        }
        let comparison = Comparison {
            job: self.job,
            forests: tables.top(),
            weights: &self.values.borrow().weights()?,
            distances: &self.distances.within(vertices),
            slots: self.slots(vertices.iter()),
            terminals: self.terminals(vertices),
        };
        let survivors = comparison.survivors()?;
        tables.keep(&survivors)?;
        self.pruned_states.set(survivors.len());
        // Comparing a state at one slot takes as long as two moves.
        tables.meter.spend(2 * states * vertices.len(), survivors.len())
    }
}

impl<W: EdgeWeight> States<Forest> for Sweep<'_, W> {
    const EMPTY: Forest = Forest::NOTHING;

    fn eliminate(&self, bag: &Bag, tables: &mut Tables<Forest>) -> Result<()> {
        let Bag { schedule, vertex, after, .. } = *bag;
        let v = schedule.slot(vertex);
        let whole_bag = [after, &[vertex as u32]].concat();
        let terminals = self.terminals(&whole_bag);
        let is_later = |head: u32| schedule.times[head as usize] > schedule.times[vertex];
        let arcs = self.network.arcs(vertex as u32).iter();
        let arcs = bag.in_order(arcs.filter(|arc| is_later(arc.head)), |arc| arc.head);

        for (arc, number) in arcs.into_iter().zip(0..) {
            if number > 0 && tables.top().len() > 2 * self.pruned_states.get() {
                self.prune(&whole_bag, tables)?;
            }
            let u = schedule.slot(arc.head as usize);
            let choices = [(false, ONE.into()), (true, weight_of(arc.number as usize / 2).into())];
            tables.step(
                &choices,
                |is_chosen, forest| {
                    if is_chosen { linked(forest, [u, v]) } else { Some(forest) }
                },
            )?;
            self.values.borrow_mut().settle()?;
        }
        let is_complete = self.is_complete[vertex];
        tables.step(&[((), ONE.into())], |(), forest| {
            eliminated(forest, v, terminals, is_complete)
        })?;
        self.prune(after, tables)
    }

    fn join(&self, meeting: &Meeting, tables: &mut Tables<Forest>) -> Result<()> {
        tables.join(&[ONE.into()], |_| Self::EMPTY, |a, b| Some((united(a, b)?, 0)))?;
        // An elimination shrinks the table, so pruning after it saves a quarter of the time.
        if meeting.is_before_elimination {
            self.pruned_states.set(0);
        } else {
            let mut frontier = meeting.frontiers.concat();
            frontier.sort_unstable();
            frontier.dedup();
            self.prune(&frontier, tables)?;
        }
        self.values.borrow_mut().settle()
    }
}
