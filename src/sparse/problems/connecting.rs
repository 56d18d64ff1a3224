//! The sweep for the sets of edges that connect some terminals, whose items are the edges.
//!
//! A state is the partition of the frontier into components, with a mark on those that hold a
//! terminal. A marked component may leave the frontier only if it holds them all.

use std::borrow::Cow;
use std::ops::Range;

use super::frontier_partition::{FrontierPartition, Word, only};
use crate::circuit::moves::{ONE, weight_of};
use crate::collections::index::Key;
use crate::error::Result;
use crate::model::SimpleGraph;
use crate::runtime::{Budget, Buffer, Held, Reservation};
use crate::sparse::orders::growth::{Growth, Joins};
use crate::sparse::orders::schedule::Schedule;
use crate::sparse::sweep::problem::{Bag, Meeting, Pass, Problem, States};
use crate::sparse::sweep::tables::Tables;

/// A connected multigraph with at least two terminals.
pub struct Network {
    pub graph: SimpleGraph,
    /// The edges in increasing order, each with its smaller end first.
    pub edges: Vec<(u32, u32)>,
    pub is_terminal: Vec<bool>,
}

impl Network {
    /// The positions of the edges between `u` and `v`.
    pub fn between(&self, u: usize, v: usize) -> Range<usize> {
        let ends = (u.min(v) as u32, u.max(v) as u32);
        self.edges.partition_point(|&edge| edge < ends)
            ..self.edges.partition_point(|&edge| edge <= ends)
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Components {
    partition: FrontierPartition,
    /// The slots that are connected to a terminal without being one.
    marks: u64,
}

impl Key for Components {
    #[cfg_attr(optimized, inline(always))]
    fn hash(self) -> u64 {
        (self.partition.hash() ^ self.marks).hash()
    }
}

impl Components {
    /// The state with an edge between two slots. `terminals` are the slots of those.
    #[cfg_attr(optimized, inline(always))]
    fn linked(self, [u, v]: [usize; 2], terminals: u64) -> Self {
        let block = self.partition.block(u) | self.partition.block(v);
        let reached = if block & (self.marks | terminals) == 0 { 0 } else { block & !terminals };
        Self { partition: self.partition.with_block(block), marks: self.marks | reached }
    }

    /// The state without `slot`, or `None` if that cuts off a terminal. `is_complete` says that all
    /// terminals are then eliminated.
    #[cfg_attr(optimized, inline(always))]
    fn without(self, slot: usize, terminals: u64, is_complete: bool) -> Option<Self> {
        let block = self.partition.block(slot);
        let marks = self.marks & !only::<u64>(slot);
        let closes = (block == only(slot)) & ((self.marks | terminals) & block != 0);
        let is_allowed = !closes | (is_complete & (marks == 0));
        is_allowed.then_some(Self { partition: self.partition.split(block, slot), marks })
    }
}

/// The problem on a particular schedule.
struct Scheduled<'a> {
    network: &'a Network,
    /// For each vertex, whether its table has eliminated all terminals once it is eliminated.
    is_complete: Buffer<bool>,
}

impl<'a> Scheduled<'a> {
    fn new(budget: &Budget, network: &'a Network, schedule: &Schedule) -> Result<Self> {
        let is_complete = schedule.completes(budget, |v| network.is_terminal[v])?;
        Ok(Self { network, is_complete })
    }

    /// The slots of the terminals among `vertices`.
    fn terminals(&self, schedule: &Schedule, vertices: [&[u32]; 2]) -> u64 {
        let vertices = vertices.into_iter().flatten().map(|&v| v as usize);
        let terminals = vertices.filter(|&v| self.network.is_terminal[v]);
        terminals.fold(0, |slots, v| slots | only::<u64>(schedule.slot(v)))
    }
}

impl States<Components> for Scheduled<'_> {
    const EMPTY: Components = Components { partition: FrontierPartition::SINGLETONS, marks: 0 };

    fn eliminate(&self, bag: &Bag, tables: &mut Tables<Components>) -> Result<()> {
        let Bag { schedule, vertex, .. } = *bag;
        let v = schedule.slot(vertex);
        let terminals = self.terminals(schedule, [bag.after, &[vertex as u32]]);
        let is_complete = self.is_complete[vertex];
        let later = bag.in_order(schedule.later(&self.network.graph, vertex), |&u| u as u32);
        let bundles =
            later.into_iter().map(|u| (schedule.slot(u), self.network.between(u, vertex)));
        let mut edges =
            bundles.flat_map(|(u, bundle)| bundle.map(move |edge| (u, edge))).peekable();
        if edges.peek().is_none() {
            return tables
                .step(&[((), ONE.into())], |(), state| state.without(v, terminals, is_complete));
        }
        while let Some((u, edge)) = edges.next() {
            let is_last = edges.peek().is_none();
            tables.step(
                &[(false, ONE.into()), (true, weight_of(edge).into())],
                |is_chosen, state| {
                    let state = if is_chosen { state.linked([u, v], terminals) } else { state };
                    if is_last { state.without(v, terminals, is_complete) } else { Some(state) }
                },
            )?;
        }
        Ok(())
    }

    fn join(&self, meeting: &Meeting, tables: &mut Tables<Components>) -> Result<()> {
        let terminals = self.terminals(meeting.schedule, meeting.frontiers);
        let slots =
            Vec::from_iter(meeting.frontiers[0].iter().map(|&v| meeting.schedule.slot(v as usize)));
        // The first frontier is that of the top table. Linking each of its slots to its leader also
        // spreads the marks.
        let pair = |lower: Components, upper: Components| {
            let start = Components { marks: lower.marks | upper.marks, ..lower };
            let link = |state: Components, &slot: &usize| {
                state.linked([slot, upper.partition.leader(slot)], terminals)
            };
            Some((slots.iter().fold(start, link), 0))
        };
        tables.join(&[ONE.into()], |_| Self::EMPTY, pair)
    }
}

impl Problem for &Network {
    fn graph(&self, _: &Budget) -> Result<Held<Cow<'_, SimpleGraph>>> {
        Ok(Reservation::default().holding(Cow::Borrowed(&self.graph)))
    }
    /// The model counts noncrossing partitions (Catalan numbers).
    fn growth(&self) -> Growth {
        Growth {
            per_vertex: 4.0f64.ln(),
            per_edge: 0.0,
            damping: 1.5,
            moves_per_state: 2.0 * self.edges.len() as f64 / self.graph.len() as f64,
            least_scale: 1.0,
            joins: Joins::All,
        }
    }
    fn widest(&self) -> usize {
        u64::SLOTS - 1
    }
    fn sweep(&self, pass: Pass) -> Result<usize> {
        let scheduled = Scheduled::new(&pass.job.budget, self, pass.schedule)?;
        pass.run(&scheduled)
    }
}
