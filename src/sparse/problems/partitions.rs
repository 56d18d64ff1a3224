//! Sweeps for the chromatic and Tutte polynomials, as sums over the subsets A of the edges (the
//! random-cluster expansion). A state is the partition of the frontier into the components of A.
//!
//! With k components and c independent cycles, A adds (x − 1)^(k − 1) (y − 1)^c to T(x, y), and
//! (−1)^|A| x^(k − 1) to P(x) / x.

use std::borrow::Cow;
use std::collections::HashMap;

use super::frontier_partition::{FrontierPartition, Word, members, only};
use crate::arith::floats::extended::Extended;
use crate::arith::rings::ring::{Commutative, Native};
use crate::circuit::moves::{Choice, MINUS_ONE, ONE};
use crate::error::Result;
use crate::model::SimpleGraph;
use crate::runtime::{Budget, Held, Reservation};
use crate::sparse::orders::growth::{Growth, Joins};
use crate::sparse::orders::schedule::{Action, Schedule};
use crate::sparse::sweep::problem::{Axis, Bag, Counted, Meeting, Pass, Problem, States};
use crate::sparse::sweep::tables::Tables;
use crate::sparse::sweep::weights::{Weight, Weights};

const SLOTS: usize = u64::SLOTS;

/// The cases for the edges between v and u.
#[derive(Clone, Copy)]
enum Case {
    /// v and u are already in one block.
    Within,
    /// None of the edges is in A.
    Apart,
    /// Some of the edges are in A, and merge two blocks.
    Merging,
    /// `Apart` and `Merging` together, when v is alone in its block and has no further edges.
    Pendant,
}

/// The weight of each [`Case`] for a bundle of parallel edges.
#[derive(Clone, Copy)]
struct Bundle {
    /// `None` if the terms cancel, as they do for the chromatic polynomial.
    within: Option<u32>,
    merging: u32,
    pendant: u32,
}

/// The sum over the subsets of a graph's edges, for the chromatic or the Tutte polynomial.
pub struct Subgraphs<'a> {
    graph: &'a SimpleGraph,
    /// The number of edges between two neighbors. `None` for the chromatic polynomial.
    multiplicity: Option<&'a dyn Fn(usize, usize) -> usize>,
    axes: [Axis<'a>; 2],
    weights: Weights,
    /// The weights for each multiplicity.
    bundles: HashMap<usize, Bundle>,
    /// The weight of a component that leaves the frontier.
    closed: u32,
    /// The weight of a join, by the number of cycles that it closes.
    cycles: Vec<Choice>,
}

impl<'a> Subgraphs<'a> {
    /// P(x) / x.
    pub fn chromatic(graph: &'a SimpleGraph, x: Axis<'a>) -> Self {
        let mut weights = Weights::new();
        let bundle = Bundle {
            within: None,
            merging: MINUS_ONE,
            pendant: weights.add(Weight::XLessOnePlusYSum(0)),
        };
        let closed = weights.add(Weight::TimesX(1.into()));
        let axes = [x, Axis::UNUSED];
        let bundles = [(1, bundle)].into();
        let cycles = vec![ONE.into()];
        Self { graph, multiplicity: None, axes, weights, bundles, closed, cycles }
    }

    pub fn tutte(
        graph: &'a SimpleGraph,
        multiplicity: &'a dyn Fn(usize, usize) -> usize,
        axes: [Axis<'a>; 2],
    ) -> Self {
        let mut weights = Weights::new();
        let mut bundles = HashMap::new();
        for k in
            (0..graph.len()).flat_map(|v| graph.neighbors_of(v).map(move |u| multiplicity(u, v)))
        {
            bundles.entry(k).or_insert_with(|| Bundle {
                within: Some(weights.add(Weight::YPower(k))),
                merging: weights.add(Weight::YSum(k)),
                pendant: weights.add(Weight::XLessOnePlusYSum(k)),
            });
        }
        let closed = weights.add(Weight::XLessOnePlusYSum(0));
        let cycles = (0..SLOTS).map(|c| weights.add(Weight::YLessOnePower(c)).into()).collect();
        Self { graph, multiplicity: Some(multiplicity), axes, weights, bundles, closed, cycles }
    }

    fn edges(&self, u: usize, v: usize) -> usize {
        self.multiplicity.map_or(1, |multiplicity| multiplicity(u, v))
    }

    /// For each slot, the slots that it must not share a block with, because a later edge between
    /// them would cancel the state.
    fn enemies(&self, schedule: &Schedule, vertices: &[u32]) -> [u64; SLOTS] {
        let mut enemies = [0; SLOTS];
        for v in vertices.iter().map(|&v| v as usize).filter(|_| self.multiplicity.is_none()) {
            let around =
                vertices.iter().map(|&u| u as usize).filter(|&u| self.graph.has_edge(v, u));
            enemies[schedule.slot(v)] = around.map(|u| only::<u64>(schedule.slot(u))).sum();
        }
        enemies
    }

    /// An upper bound on the number of spanning trees, by star–mesh transforms. They never
    /// subtract, so the rounding error is far below the margin of 0.1%.
    fn trees(&self, schedule: &Schedule) -> Extended {
        let mut added = HashMap::new();
        let mut trees = Extended::from(1.001);
        for (i, event) in schedule.events.iter().enumerate() {
            let (Action::Eliminate(v), around @ [_, ..]) = (event.action, schedule.frontier(i))
            else {
                continue;
            };
            let star = Vec::from_iter(around.iter().map(|&u| u as usize).map(|u| {
                let own = if self.graph.has_edge(u, v) { self.edges(u, v) as f64 } else { 0.0 };
                (u, own + added.remove(&(u.min(v), u.max(v))).unwrap_or(0.0))
            }));
            let total: f64 = star.iter().map(|ray| ray.1).sum();
            trees = trees * total.into();
            for (j, &(a, first)) in star.iter().enumerate() {
                for &(b, second) in &star[..j] {
                    *added.entry((a.min(b), a.max(b))).or_insert(0.0) += first * second / total;
                }
            }
        }
        trees
    }
}

/// Whether a slot in `some` has an enemy in `others`.
#[cfg_attr(optimized, inline(always))]
fn are_enemies(enemies: &[u64; SLOTS], some: u64, others: u64) -> bool {
    members(some).fold(0, |all, slot| all | enemies[slot]) & others != 0
}

impl States<FrontierPartition> for Subgraphs<'_> {
    const EMPTY: FrontierPartition = FrontierPartition::SINGLETONS;

    fn eliminate(&self, bag: &Bag, tables: &mut Tables<FrontierPartition>) -> Result<()> {
        let schedule = bag.schedule;
        let v = bag.schedule.slot(bag.vertex);
        let later = bag.in_order(schedule.later(self.graph, bag.vertex), |&u| u as u32);
        if later.is_empty() {
            let closed = if bag.after.is_empty() { ONE } else { self.closed };
            return tables.step(
                &[(false, ONE.into()), (true, closed.into())],
                |is_alone, state| {
                    (is_alone == (state.block(v) == only(v)))
                        .then_some(state.split(state.block(v), v))
                },
            );
        }
        let mut enemies = self.enemies(schedule, &[bag.after, &[bag.vertex as u32]].concat());
        let prunes = self.multiplicity.is_none();
        for (i, &neighbor) in later.iter().enumerate() {
            let u = schedule.slot(neighbor);
            let is_last = i + 1 == later.len();
            enemies[u] &= !only::<u64>(v);
            enemies[v] &= !only::<u64>(u);
            let Bundle { within, merging, pendant } =
                self.bundles[&self.edges(neighbor, bag.vertex)];
            let cases = [
                (Case::Apart, Some(ONE)),
                (Case::Within, within),
                (Case::Pendant, is_last.then_some(pendant)),
                (Case::Merging, Some(merging)),
            ];
            let cases = cases.into_iter().filter_map(|(case, weight)| Some((case, weight?.into())));
            tables.step(&Vec::from_iter(cases), |case, state| {
                let own = state.block(v);
                let other = state.block(u);
                let is_pendant = is_last && own == only(v);
                let (applies, block) = match case {
                    Case::Within => (own == other, own),
                    Case::Pendant => (is_pendant, own),
                    Case::Apart => ((own != other) & !is_pendant, own),
                    Case::Merging => {
                        let cancels = prunes && are_enemies(&enemies, own, other);
                        ((own != other) & !is_pendant & !cancels, own | other)
                    }
                };
                applies.then_some(if is_last {
                    state.split(block, v)
                } else {
                    state.with_block(block)
                })
            })?;
        }
        Ok(())
    }

    fn join(&self, meeting: &Meeting, tables: &mut Tables<FrontierPartition>) -> Result<()> {
        let enemies = self.enemies(meeting.schedule, &meeting.frontiers.concat());
        let pair = |mut state: FrontierPartition, second: FrontierPartition| {
            let mut cycles = 0;
            for slot in members(second.followers()) {
                let own = state.block(slot);
                let other = state.block(second.leader(slot));
                if are_enemies(&enemies, own, other) {
                    return None;
                }
                state = state.with_block(own | other);
                cycles += usize::from(own == other);
            }
            Some((state, cycles.min(self.cycles.len() - 1)))
        };
        tables.join(&self.cycles, |_| Self::EMPTY, pair)
    }
}

impl Problem for Subgraphs<'_> {
    fn graph(&self, _: &Budget) -> Result<Held<Cow<'_, SimpleGraph>>> {
        Ok(Reservation::default().holding(Cow::Borrowed(self.graph)))
    }
    /// The model counts noncrossing partitions (Catalan numbers). For colorings, neighbors cannot
    /// share a block.
    fn growth(&self) -> Growth {
        let per_edge = if self.multiplicity.is_none() { (4.0f64 / 3.0).ln() } else { 0.0 };
        Growth {
            per_vertex: 4.0f64.ln(),
            per_edge,
            damping: 1.5,
            moves_per_state: 2.5,
            least_scale: 1.0,
            joins: Joins::All,
        }
    }
    fn widest(&self) -> usize {
        SLOTS - 1
    }
    fn sweep(&self, pass: Pass) -> Result<usize> {
        pass.run(self)
    }
}

impl Counted for Subgraphs<'_> {
    fn weights(&self) -> &Weights {
        &self.weights
    }
    fn axes(&self) -> [Axis<'_>; 2] {
        self.axes
    }

    /// The magnitudes of the chromatic coefficients add up to the number of acyclic orientations,
    /// which are determined by their outdegrees. The Tutte coefficients add up to the number of
    /// spanning trees, in which each vertex but one chooses an edge.
    fn bound(&self, schedule: Option<&Schedule>) -> Extended {
        let n = self.graph.len();
        let degree = |v: usize| self.graph.neighbors_of(v).map(|u| self.edges(u, v)).sum::<usize>();
        let edges = (0..n).map(degree).sum::<usize>() / 2;
        let by_degrees =
            |more| (1..n).fold(Extended::ONE, |x, v| x * ((degree(v) + more) as f64).into());
        let sum = match (self.multiplicity, schedule) {
            (None, _) => by_degrees(1).min(Extended::new(1.0, edges as i64)),
            (Some(_), None) => by_degrees(0),
            (Some(_), Some(schedule)) => self.trees(schedule),
        };
        let power = |axis: Axis, exponent: usize| Native::RING.pow(&axis.reach(), exponent as u64);
        sum * power(self.axes[0], n - 1) * power(self.axes[1], edges + 1 - n)
    }
}
