//! Removes the vertices that cannot affect whether a graph has a coloring with k colors.
//!
//! A vertex with fewer than k neighbors can be colored last. So can one that is dominated: all its
//! neighbors are also neighbors of another vertex, whose color it can take.

use crate::error::Result;
use crate::model::SimpleGraph;
use crate::runtime::Settings;

/// What is left of a graph, and how to color the rest.
pub struct Kernel {
    /// Its names are the numbers in the whole graph.
    pub graph: SimpleGraph,
    /// The vertices that were removed, in order, each with the vertex that dominates it if any.
    removed: Vec<(usize, Option<usize>)>,
}

impl Kernel {
    pub fn of(settings: &Settings, whole: &SimpleGraph, colors: usize) -> Result<Self> {
        let mut graph = SimpleGraph {
            names: (0..whole.len() as u32).collect(),
            neighbors: whole.neighbors.clone(),
        };
        let mut removed = Vec::new();
        loop {
            settings.poll()?;
            let before = graph.len();
            graph = graph.peel(|v, neighbors, _| {
                removed
                    .extend((neighbors.len() < colors).then_some((graph.names[v] as usize, None)));
                neighbors.len() < colors
            });
            let mut is_left = vec![true; graph.len()];
            for v in 0..graph.len() {
                if let Some(u) = dominator(&graph, &is_left, v) {
                    is_left[v] = false;
                    removed.push((graph.names[v] as usize, Some(graph.names[u] as usize)));
                }
            }
            graph = graph.induced((0..graph.len()).filter(|&v| is_left[v]).collect());
            // Rounds that remove under a hundredth each could take quadratic time.
            if 100 * (before - graph.len()) <= before {
                return Ok(Self { graph, removed });
            }
        }
    }

    /// The part of a `coloring` of the whole graph that lies in the kernel.
    pub fn restrict(&self, coloring: &[usize]) -> Vec<usize> {
        self.graph.names.iter().map(|&v| coloring[v as usize]).collect()
    }

    /// Extends a `coloring` of the kernel to the `whole` graph.
    pub fn extend(&self, whole: &SimpleGraph, coloring: &[usize]) -> Vec<usize> {
        let mut all = vec![None; whole.len()];
        for (&v, &color) in self.graph.names.iter().zip(coloring) {
            all[v as usize] = Some(color);
        }
        for &(v, dominator) in self.removed.iter().rev() {
            all[v] = dominator.map_or_else(|| Some(free_color(whole, &all, v)), |u| all[u]);
        }
        all.into_iter().flatten().collect()
    }
}

/// Another vertex that is adjacent to all the remaining neighbors of `v`.
fn dominator(graph: &SimpleGraph, is_left: &[bool], v: usize) -> Option<usize> {
    let neighbors = || graph.neighbors_of(v).filter(|&w| is_left[w]);
    let rarest = neighbors().min_by_key(|&w| graph.neighbors[w].len())?;
    graph
        .neighbors_of(rarest)
        .find(|&u| u != v && is_left[u] && neighbors().all(|w| graph.has_edge(u, w)))
}

/// The lowest color that no neighbor of `v` has.
pub fn free_color(graph: &SimpleGraph, coloring: &[Option<usize>], v: usize) -> usize {
    let mut is_taken = vec![false; graph.neighbors[v].len() + 1];
    for color in graph.neighbors_of(v).filter_map(|u| coloring[u]) {
        if let Some(is_taken) = is_taken.get_mut(color) {
            *is_taken = true;
        }
    }
    is_taken.iter().take_while(|&&is_taken| is_taken).count()
}
