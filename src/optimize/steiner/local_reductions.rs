//! Local reductions, each of which can trigger the next: removing leaves, bypassing vertices of
//! degree 2, and dropping edges that have a detour.
//!
//! For example, the corner of a grid has degree 2. Its two edges are merged into one, which then
//! has an equally short detour and is dropped. That leaves two new corners, so everything outside
//! the hull of the terminals disappears.

use super::network::{Edge, EdgeWeight, NONE, Network};
use super::origins::Origins;
use super::queue::Queue;
use crate::collections::union_find::UnionFind;
use crate::error::Result;
use crate::runtime::{Buffer, Job};

/// The most arcs that a search for a detour examines. On PACE's grids, a higher limit finds almost
/// nothing more.
const SEARCHED_ARCS: usize = 200;

/// A network that supports removing edges.
struct Shrinking<W> {
    edges: Buffer<Edge<W>>,
    /// Each vertex has a range of slots, which starts with its current arcs.
    slots: Buffer<u32>,
    runs: Buffer<std::ops::Range<u32>>,
    /// The slot of each arc.
    places: Buffer<u32>,
    is_terminal: Buffer<bool>,
    /// The vertices whose degree has dropped.
    pending: Buffer<u32>,
    distances: Buffer<W>,
    reached: Buffer<u32>,
    queue: Queue<W>,
}

pub fn shrink<W: EdgeWeight>(
    job: &Job,
    origins: &mut Origins,
    network: &Network<W>,
) -> Result<Network<W>> {
    let mut graph = Shrinking::new(job, network)?;
    let mut fixed = network.fixed;
    let mut forest = UnionFind::new(&job.budget, network.len())?;
    let mut terminals = network.terminals;
    let mut untested = 0..graph.edges.len() as u32;
    for step in 0u64.. {
        if step % 1024 == 0 {
            job.advance(0.0)?;
        }
        let Some(vertex) = graph.pending.pop() else {
            let Some(edge) = untested.find(|&edge| graph.has(edge)) else { break };
            graph.drop_if_long(edge);
            continue;
        };
        match (graph.arcs(vertex), graph.is_terminal[vertex as usize]) {
            (&[arc], false) => graph.remove(arc / 2),
            (&[arc], true) if terminals > 1 => {
                let head = graph.head(arc) as usize;
                terminals -= usize::from(std::mem::replace(&mut graph.is_terminal[head], true));
                fixed = origins.join(fixed, graph.edges[arc as usize / 2].edge_set)?;
                forest.link(head, vertex as usize);
                graph.remove(arc / 2);
            }
            (&[a, b], false) => {
                let [first, second] = [a, b].map(|arc| graph.edges[arc as usize / 2].edge_set);
                let edge = Edge {
                    ends: [graph.head(a), graph.head(b)],
                    edge_set: origins.join(first, second)?,
                };
                // A bypass is a contraction, which the rank of the neighbor has to reflect.
                forest.link(edge.ends[0] as usize, vertex as usize);
                graph.remove(a / 2);
                graph.remove(b / 2);
                if edge.ends[0] != edge.ends[1] {
                    graph.insert(a / 2, edge);
                    graph.drop_if_long(a / 2);
                }
            }
            _ => {}
        }
    }
    let edges = (0..).zip(graph.edges.iter()).filter(|&(number, _)| graph.has(number));
    let edges = job.budget.gather(edges.map(|(_, edge)| *edge))?;
    drop(graph);
    network.contracted(job, edges, forest, fixed)
}

impl<W: EdgeWeight> Shrinking<W> {
    fn new(job: &Job, network: &Network<W>) -> Result<Self> {
        let budget = &job.budget;
        let n = network.len();
        let arcs = 2 * network.edges.len();
        let mut end = 0;
        let empty_run = |vertex| {
            let start = end;
            end += network.arcs(vertex).len() as u32;
            start..start
        };
        let mut graph = Self {
            edges: budget.collect(network.edges.iter().copied())?,
            slots: budget.zeroed(arcs)?,
            runs: budget.collect((0..n as u32).map(empty_run))?,
            places: budget.zeroed(arcs)?,
            is_terminal: budget.collect((0..n).map(|v| v < network.terminals))?,
            // Each removed edge adds two vertices, and each vertex creates at most one new edge.
            pending: budget.with_capacity(3 * n + arcs)?,
            distances: budget.filled(n, W::max_value())?,
            reached: budget.with_capacity(SEARCHED_ARCS + 1)?,
            queue: Queue::new(budget, SEARCHED_ARCS + 1)?,
        };
        for (number, &edge) in (0..).zip(network.edges.iter()) {
            graph.insert(number, edge);
        }
        graph.pending.extend(0..n as u32);
        Ok(graph)
    }

    fn arcs(&self, vertex: u32) -> &[u32] {
        let run = &self.runs[vertex as usize];
        &self.slots[run.start as usize..run.end as usize]
    }

    fn head(&self, arc: u32) -> u32 {
        self.edges[arc as usize / 2].ends[!arc as usize & 1]
    }

    fn has(&self, edge: u32) -> bool {
        self.places[2 * edge as usize] != NONE
    }

    /// Inserts an edge. Both ends must have a free slot.
    fn insert(&mut self, number: u32, edge: Edge<W>) {
        self.edges[number as usize] = edge;
        for (arc, tail) in (2 * number..).zip(edge.ends) {
            let run = &mut self.runs[tail as usize];
            self.slots[run.end as usize] = arc;
            self.places[arc as usize] = run.end;
            run.end += 1;
        }
    }

    fn remove(&mut self, edge: u32) {
        for (arc, tail) in (2 * edge as usize..).zip(self.edges[edge as usize].ends) {
            let run = &mut self.runs[tail as usize];
            run.end -= 1;
            let last = self.slots[run.end as usize];
            let place = self.places[arc];
            self.slots[place as usize] = last;
            self.places[last as usize] = place;
            self.places[arc] = NONE;
            if run.len() <= 2 {
                self.pending.push(tail);
            }
        }
    }

    /// Removes the edge if its ends are joined by a detour in which no stretch between terminals is
    /// longer than the edge.
    fn drop_if_long(&mut self, edge: u32) {
        let Edge { ends: [start, goal], edge_set } = self.edges[edge as usize];
        let mut left = SEARCHED_ARCS;
        let mut is_long = false;
        self.reach(start, W::ZERO);
        while let Some((distance, tail)) = self.queue.pop().filter(|_| !is_long) {
            let run = self.runs[tail as usize].clone();
            // A vertex of high degree is skipped, because it would use up the search in one step.
            if distance > self.distances[tail as usize] || 4 * run.len() > left {
                continue;
            }
            left -= run.len();
            for slot in run {
                let arc = self.slots[slot as usize];
                let head = self.head(arc);
                let distance = distance + self.edges[arc as usize / 2].edge_set.weight;
                if arc / 2 != edge && distance <= edge_set.weight {
                    is_long |= head == goal;
                    self.reach(
                        head,
                        if self.is_terminal[head as usize] { W::ZERO } else { distance },
                    );
                }
            }
        }
        self.queue.clear();
        for vertex in self.reached.drain(..) {
            self.distances[vertex as usize] = W::max_value();
        }
        if is_long {
            self.remove(edge);
        }
    }

    fn reach(&mut self, vertex: u32, distance: W) {
        if distance < self.distances[vertex as usize] {
            self.distances[vertex as usize] = distance;
            self.reached.push(vertex);
            self.queue.push(distance, vertex);
        }
    }
}
