//! Special distances between the vertices of each bag.
//!
//! The terminals cut a path into stretches. The special distance of two vertices is the longest
//! stretch of the best path between them (Duin and Volgenant). If a forest that spans the terminals
//! has two components, one with each vertex, some stretch joins them at no more than that cost.
//!
//! Upper bounds on these distances come from one pass along the schedule and one back, as in
//! Gaussian elimination. That takes O(n w²) steps at width w.

use crate::error::Result;
use crate::optimize::steiner::network::{Edge, EdgeWeight, Network};
use crate::runtime::{Buffer, Job};
use crate::sparse::frontier_partition::Word;
use crate::sparse::orders::schedule::{Action, Schedule};

/// The distances within one bag, by slots.
pub type Matrix<W> = [[W; u128::SLOTS]; u128::SLOTS];

pub struct Distances<'a, W> {
    schedule: &'a Schedule,
    /// For each vertex, the distances to the slots of the frontier after its elimination.
    rows: Buffer<W>,
}

impl<'a, W: EdgeWeight> Distances<'a, W> {
    pub fn new(job: &Job, network: &Network<W>, schedule: &'a Schedule) -> Result<Self> {
        // Two paths that meet at another vertex than a terminal can only add their distances. That
        // is close for short paths, and far too much for those that pass many terminals.
        let weight = |edge: &Edge<W>| edge.edge_set.weight;
        let mut direct = Self::along(job, network, schedule, &weight, network.terminals)?;

        // A long path does better to visit the nearest terminal of each of its vertices.
        let terminals = 0..network.terminals as u32;
        let nearest = network.distances(job, terminals, W::max_value(), |arc| arc.weight)?;
        let longest_stretch = |edge: &Edge<W>| {
            let [(to_first, first), (to_second, second)] = edge.ends.map(|v| nearest[v as usize]);
            if first == second {
                to_first.max(to_second)
            } else {
                to_first + edge.edge_set.weight + to_second
            }
        };
        let visiting = Self::along(job, network, schedule, &longest_stretch, network.len())?;

        for (distance, &other) in direct.rows.iter_mut().zip(visiting.rows.iter()) {
            *distance = other.min(*distance);
        }
        Ok(direct)
    }

    /// The distances if each edge has this `length`, and a stretch ends at the vertices below
    /// `stops`.
    fn along(
        job: &Job,
        network: &Network<W>,
        schedule: &'a Schedule,
        length: &dyn Fn(&Edge<W>) -> W,
        stops: usize,
    ) -> Result<Self> {
        // No special distance exceeds the total weight.
        let total = network.edges.iter().map(|edge| edge.edge_set.weight).sum();
        let rows = job.budget.filled(network.len() * (schedule.width + 1), total)?;
        let mut this = Self { schedule, rows };
        for edge in network.edges.iter() {
            this.shorten(edge.ends, length(edge));
        }
        let through = |vertex: u32, a: W, b: W| {
            if (vertex as usize) < stops { a.max(b) } else { a + b }
        };
        let bags = schedule.events.iter().enumerate().filter_map(|(i, event)| match event.action {
            Action::Eliminate(v) => Some((v as u32, schedule.frontier(i))),
            _ => None,
        });
        let mut pulse = job.pulse(1024);
        for (v, frontier) in bags.clone() {
            pulse.beat()?;
            for [a, b] in pairs(frontier) {
                this.shorten([a, b], through(v, this.get([v, a]), this.get([v, b])));
            }
        }
        for (v, frontier) in bags.rev() {
            pulse.beat()?;
            for [a, b] in pairs(frontier) {
                let between = this.get([a, b]);
                this.shorten([v, a], through(b, this.get([v, b]), between));
                this.shorten([v, b], through(a, this.get([v, a]), between));
            }
        }
        Ok(this)
    }

    /// The distances between these `vertices`, which share a bag.
    pub fn within(&self, vertices: &[u32]) -> Matrix<W> {
        let mut matrix = Matrix::default();
        for ends in pairs(vertices) {
            let [a, b] = ends.map(|v| self.schedule.slot(v as usize));
            matrix[a][b] = self.get(ends);
            matrix[b][a] = matrix[a][b];
        }
        matrix
    }

    fn get(&self, ends: [u32; 2]) -> W {
        self.rows[self.position(ends)]
    }

    fn shorten(&mut self, ends: [u32; 2], distance: W) {
        let position = self.position(ends);
        self.rows[position] = self.rows[position].min(distance);
    }

    /// A distance is in the row of the vertex that is eliminated first.
    fn position(&self, ends: [u32; 2]) -> usize {
        let Schedule { times, width, .. } = self.schedule;
        let [a, b] = ends.map(|v| v as usize);
        let [first, second] = if times[a] < times[b] { [a, b] } else { [b, a] };
        first * (width + 1) + self.schedule.slot(second)
    }
}

fn pairs(vertices: &[u32]) -> impl Iterator<Item = [u32; 2]> {
    vertices.iter().enumerate().flat_map(|(i, &a)| vertices[..i].iter().map(move |&b| [a, b]))
}
