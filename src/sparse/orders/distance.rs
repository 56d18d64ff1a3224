//! Elimination orders by breadth-first distance, which take linear time and suit strips and grids.

use std::cmp::Reverse;

use crate::collections::sort::smallest_first;
use crate::model::SimpleGraph;

/// The number of poles: enough for the corners of a grid.
const POLES: usize = 4;

/// Vertices that are far from each other ("poles"), with the distances from each.
pub struct Poles<'a> {
    graph: &'a SimpleGraph,
    distances: Vec<Vec<u32>>,
    /// The distance to the nearest pole.
    nearest: Vec<u32>,
}

impl<'a> Poles<'a> {
    pub fn new(graph: &'a SimpleGraph) -> Self {
        Self { graph, distances: Vec::new(), nearest: breadth_first(graph, 0).1 }
    }

    /// Picks the next pole, and returns its orders: outward from it, and across from it to each
    /// earlier pole. On a grid those are the diagonals and the rows. The list is empty once all
    /// poles are used.
    pub fn next_orders(&mut self) -> Vec<Vec<u32>> {
        let graph = self.graph;
        let found = self.distances.len();
        let degree = |v: usize| graph.neighbors[v].len();
        // By distance alone, the last two corners of a grid tie with its diagonal, or lose to the
        // middle of a long side. So later poles are chosen by low degree first.
        let remoteness = |&v: &usize| {
            let distance = self.nearest[v];
            (
                distance > 0,
                Reverse(if found < 2 { 0 } else { degree(v) }),
                distance,
                Reverse(degree(v)),
            )
        };
        let Some(pole) = (0..graph.len()).max_by_key(remoteness).filter(|_| found < POLES) else {
            return Vec::new();
        };
        let (outward, own) = breadth_first(graph, pole);
        let across = |other: &Vec<u32>| {
            let mut order = outward.clone();
            // Adding the number of vertices keeps the difference from being negative.
            let lead = |v: usize| graph.len() + own[v] as usize - other[v] as usize;
            smallest_first(&mut order, |&v| lead(v as usize));
            order
        };
        let mut orders = Vec::from_iter(self.distances.iter().map(across));
        orders.push(outward);
        for (nearest, &distance) in self.nearest.iter_mut().zip(&own) {
            *nearest = if found == 0 { distance } else { distance.min(*nearest) };
        }
        self.distances.push(own);
        orders
    }
}

/// The vertices in Cuthill and McKee's order, and their distances from `start`.
fn breadth_first(graph: &SimpleGraph, start: usize) -> (Vec<u32>, Vec<u32>) {
    let mut order = vec![start as u32];
    let mut distances = vec![u32::MAX; graph.len()];
    distances[start] = 0;
    for next in 0..graph.len() {
        let v = order[next] as usize;
        let end = order.len();
        for u in graph.neighbors_of(v) {
            if distances[u] == u32::MAX {
                distances[u] = distances[v] + 1;
                order.push(u as u32);
            }
        }
        smallest_first(&mut order[end..], |&u| graph.neighbors[u as usize].len());
    }
    (order, distances)
}
