//! A decomposition, written as a program for a stack of tables.
//!
//! Vertices are eliminated one by one. The *frontier* of a table is the set of remaining vertices
//! that have a neighbor among those that the table has eliminated. A vertex and the frontier after
//! its elimination form a bag of the decomposition.

use super::growth::{Growth, capped_exp};
use crate::collections::sort::largest_first;
use crate::error::Result;
use crate::model::SimpleGraph;
use crate::runtime::{Budget, Buffer};

/// The longest frontier that any kind of state can encode.
pub const WIDEST: usize = 511;

#[derive(Clone, Copy, PartialEq)]
pub enum Shape {
    /// One table eliminates all vertices.
    Path,
    /// Each connected set of eliminated vertices has its own table.
    Tree,
}

#[derive(Clone, Copy)]
pub enum Action {
    /// Pushes a table with an empty frontier.
    Open,
    Eliminate(usize),
    /// Merges the top two tables into one.
    Join,
}

pub struct Event {
    pub action: Action,
    /// The logarithm of the number of states after the event, by the model.
    pub states: f64,
    /// The logarithm of the number of moves in the event, by the model.
    pub moves: f64,
    /// Where its frontier ends in [`Schedule::frontiers`].
    end: usize,
}

pub struct Schedule {
    pub events: Buffer<Event>,
    frontiers: Buffer<u32>,
    /// The position of each vertex within a state. The vertices of a bag have distinct slots, none
    /// above the width.
    pub slots: Buffer<u16>,
    /// When each vertex is eliminated. Times are comparable only between vertices that share a bag.
    pub times: Buffer<u32>,
    /// The length of the longest frontier.
    pub width: usize,
    /// The moves of all events, by the model.
    pub moves: f64,
}

impl Schedule {
    /// Eliminates the vertices of a connected `graph` in `order`. `None` if that is wider than
    /// [`WIDEST`], or takes more moves than `cutoff`.
    pub fn new(
        budget: &Budget,
        graph: &SimpleGraph,
        (order, shape): (&[u32], Shape),
        growth: &Growth,
        cutoff: f64,
    ) -> Result<Option<Self>> {
        let _lists = budget.reserve(96 * graph.len() as u128)?;
        let mut this = Self {
            events: Buffer::default(),
            frontiers: Buffer::default(),
            slots: budget.filled(graph.len(), 0)?,
            times: budget.filled(graph.len(), 0)?,
            width: 0,
            moves: 0.0,
        };
        for (&v, time) in order.iter().zip(0..) {
            this.times[v as usize] = time;
        }
        let actions = match shape {
            Shape::Path => {
                let eliminations = order.iter().map(|&v| Action::Eliminate(v as usize));
                [Action::Open].into_iter().chain(eliminations).collect()
            }
            Shape::Tree => tree_actions(graph, order, &this.times),
        };
        budget.grow(&mut this.events, actions.len())?;

        // The last event of each table, and the last event that had each vertex in its frontier.
        let mut stack = Vec::new();
        let mut seen = vec![usize::MAX; graph.len()];
        let mut frontier = Vec::new();
        for (i, action) in actions.into_iter().enumerate() {
            let sources = stack.len() - action.sources();
            frontier.clear();
            for &event in &stack[sources..] {
                frontier.extend(this.frontier(event));
            }
            if let Action::Eliminate(v) = action {
                seen[v] = i;
                frontier.extend(this.later(graph, v).map(|u| u as u32));
            }
            frontier.retain(|&u| std::mem::replace(&mut seen[u as usize], i) != i);
            if frontier.len() > WIDEST || this.moves > cutoff {
                return Ok(None);
            }
            let edges = if growth.per_edge > 0.0 {
                edges_within(graph, &frontier, |u| {
                    seen[u] == i && !matches!(action, Action::Eliminate(v) if v == u)
                })
            } else {
                0
            };
            let states = growth.states(frontier.len(), edges);
            let moves = match stack[sources..] {
                [a, b] => growth.join(this.events[a].states, this.events[b].states, states),
                [source] => states.max(this.events[source].states),
                _ => 0.0,
            };
            budget.grow(&mut this.frontiers, frontier.len())?;
            this.frontiers.extend(&frontier);
            this.events.push(Event { action, states, moves, end: this.frontiers.len() });
            this.width = this.width.max(frontier.len());
            this.moves += capped_exp(moves);
            stack.truncate(sources);
            stack.push(i);
        }
        this.assign_slots();
        Ok(Some(this).filter(|this| this.moves <= cutoff))
    }

    /// The frontier after an event.
    pub fn frontier(&self, event: usize) -> &[u32] {
        let start = event.checked_sub(1).map_or(0, |before| self.events[before].end);
        &self.frontiers[start..self.events[event].end]
    }

    /// The neighbors of `v` that are eliminated after it.
    pub fn later(&self, graph: &SimpleGraph, v: usize) -> impl Iterator<Item = usize> + Clone {
        graph.neighbors_of(v).filter(move |&u| self.times[u] > self.times[v])
    }

    /// The logarithm of the largest table, by the model.
    pub fn most_states(&self) -> f64 {
        self.events.iter().map(|event| event.states).fold(0.0, f64::max)
    }

    /// The moves of these `events`, if the model's sizes are multiplied by `scale`.
    pub fn moves_of(&self, events: std::ops::Range<usize>, scale: f64) -> f64 {
        self.events[events].iter().map(|event| capped_exp(scale * event.moves)).sum()
    }

    /// For each vertex, whether its table has eliminated all terminals once it is eliminated.
    pub fn completes(
        &self,
        budget: &Budget,
        is_terminal: impl Fn(usize) -> bool,
    ) -> Result<Buffer<bool>> {
        let all = (0..self.slots.len()).filter(|&v| is_terminal(v)).count();
        let mut completes = budget.filled(self.slots.len(), false)?;
        let mut eliminated = Vec::new();
        for event in &self.events {
            let sources = eliminated.len() - event.action.sources();
            let mut count: usize = eliminated.drain(sources..).sum();
            if let Action::Eliminate(v) = event.action {
                count += usize::from(is_terminal(v));
                completes[v] = count == all;
            }
            eliminated.push(count);
        }
        Ok(completes)
    }

    pub fn has_joins(&self) -> bool {
        self.events.len() > self.slots.len() + 1
    }

    pub fn slot(&self, v: usize) -> usize {
        self.slots[v].into()
    }

    /// Goes through the eliminations backward, and gives each vertex the first slot that the rest
    /// of its bag leaves free.
    fn assign_slots(&mut self) {
        let mut taken = vec![usize::MAX; self.width + 1];
        for event in (0..self.events.len()).rev() {
            if let Action::Eliminate(v) = self.events[event].action {
                for &u in self.frontier(event) {
                    taken[self.slot(u as usize)] = event;
                }
                self.slots[v] = taken.iter().take_while(|&&by| by == event).count() as u16;
            }
        }
    }
}

impl Action {
    /// The number of tables that it pops from the stack.
    pub fn sources(self) -> usize {
        match self {
            Self::Open => 0,
            Self::Eliminate(_) => 1,
            Self::Join => 2,
        }
    }
}

/// The number of edges within `frontier`. A vertex of high degree costs time in proportion to the
/// frontier only.
fn edges_within(graph: &SimpleGraph, frontier: &[u32], is_in: impl Fn(usize) -> bool) -> usize {
    let ends = frontier.iter().map(|&v| v as usize).map(|v| {
        if graph.neighbors[v].len() <= 4 * frontier.len() {
            graph.neighbors_of(v).filter(|&u| is_in(u)).count()
        } else {
            frontier.iter().filter(|&&u| graph.has_edge(v, u as usize)).count()
        }
    });
    ends.sum::<usize>() / 2
}

/// The actions for the elimination tree (Liu, 1986), in postorder. The largest child comes first,
/// which keeps the stack short.
fn tree_actions(graph: &SimpleGraph, order: &[u32], times: &[u32]) -> Vec<Action> {
    let mut children = vec![Vec::new(); graph.len()];
    let mut sizes = vec![1u32; graph.len()];
    let mut ancestors = Vec::from_iter(0..graph.len());
    for v in order.iter().map(|&v| v as usize) {
        for mut u in graph.neighbors_of(v).filter(|&u| times[u] < times[v]) {
            while u != v {
                let above = std::mem::replace(&mut ancestors[u], v);
                if above == u {
                    children[v].push(u as u32);
                    sizes[v] += sizes[u];
                    break;
                }
                u = above;
            }
        }
    }
    // The actions are written in reverse, from the root down.
    let mut actions = Vec::new();
    let mut pending = Vec::from_iter(order.last().map(|&root| (root, false)));
    while let Some((v, is_joined)) = pending.pop() {
        let mut children = std::mem::take(&mut children[v as usize]);
        largest_first(&mut children, |&child| sizes[child as usize] as usize);
        actions.extend(is_joined.then_some(Action::Join));
        actions.push(Action::Eliminate(v as usize));
        actions.extend(children.is_empty().then_some(Action::Open));
        pending.extend(children.into_iter().enumerate().map(|(i, child)| (child, i > 0)));
    }
    actions.reverse();
    actions
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sparse::orders::growth::Joins;

    const GROWTH: Growth = Growth {
        per_vertex: 1.0,
        per_edge: 0.0,
        damping: 0.0,
        least_scale: 1.0,
        moves_per_state: 1.0,
        joins: Joins::All,
    };

    fn schedule(graph: &SimpleGraph, order: &[u32], shape: Shape) -> Schedule {
        Schedule::new(&Budget::default(), graph, (order, shape), &GROWTH, f64::INFINITY)
            .unwrap()
            .unwrap()
    }

    /// A grid with its vertices numbered row by row.
    fn grid(rows: usize, columns: usize) -> SimpleGraph {
        let n = rows * columns;
        let across = (0..n).filter(|v| v % columns > 0).map(|v| (v - 1, v));
        SimpleGraph::new(n, across.chain((columns..n).map(|v| (v - columns, v))))
    }

    #[test]
    fn a_grid_swept_by_rows_is_as_wide_as_a_row() {
        let order = Vec::from_iter(0..24);
        assert_eq!(schedule(&grid(6, 4), &order, Shape::Path).width, 4);
    }

    #[test]
    fn a_binary_tree_has_width_one_only_with_joins() {
        let tree = SimpleGraph::new(15, (1..15).map(|v| ((v - 1) / 2, v)));
        let leaves_first = Vec::from_iter((0..15).rev());

        let joined = schedule(&tree, &leaves_first, Shape::Tree);
        assert!(joined.has_joins());
        assert_eq!(joined.width, 1);

        // After the eight leaves, a single table holds their four parents.
        let single = schedule(&tree, &leaves_first, Shape::Path);
        assert!(!single.has_joins());
        assert_eq!(single.width, 4);
    }

    #[test]
    fn the_vertices_of_a_bag_have_distinct_slots() {
        let order = Vec::from_iter((0..25).map(|i| 7 * i % 25));
        for shape in [Shape::Path, Shape::Tree] {
            let schedule = schedule(&grid(5, 5), &order, shape);
            for (i, event) in schedule.events.iter().enumerate() {
                let Action::Eliminate(v) = event.action else { continue };
                let bag = schedule.frontier(i).iter().map(|&u| u as usize).chain([v]);
                let slots = std::collections::BTreeSet::from_iter(bag.map(|u| schedule.slot(u)));
                assert_eq!(slots.len(), schedule.frontier(i).len() + 1);
                assert!(slots.iter().all(|&slot| slot <= schedule.width));
            }
        }
    }
}
