//! Finds single colorings, by Brélaz's DSATUR heuristic and by backtracking in the same order.

use std::collections::{BTreeSet, BinaryHeap};
use std::ops::ControlFlow;

use crate::error::Result;
use crate::model::SimpleGraph;
use crate::runtime::Settings;

/// The largest graph that is searched, because the search recurses once for each vertex.
const MOST_SEARCHED: usize = 500;
/// The most vertices that a brief search examines in total, so that a refusal is still quick.
const MOST_STEPS: u64 = 1 << 27;

/// The number of colors in a coloring that uses 0, 1, ….
pub fn colors_in(coloring: &[usize]) -> usize {
    coloring.iter().max().map_or(0, |last| last + 1)
}

/// Greedy coloring by DSATUR: the next vertex is always the one whose neighbors have the most
/// distinct colors.
pub fn dsatur(graph: &SimpleGraph) -> Vec<usize> {
    let mut seen = vec![BTreeSet::new(); graph.len()];
    let mut colored = vec![false; graph.len()];
    let mut queue: BinaryHeap<_> =
        (0..graph.len()).map(|v| (0, graph.neighbors[v].len(), v)).collect();
    let mut coloring = vec![0; graph.len()];
    while let Some((_, _, v)) = queue.pop() {
        if std::mem::replace(&mut colored[v], true) {
            continue;
        }
        let color = std::mem::take(&mut seen[v])
            .into_iter()
            .zip(0..)
            .take_while(|(color, i)| color == i)
            .count();
        coloring[v] = color;
        for u in graph.neighbors_of(v) {
            if !colored[u] && seen[u].insert(color) {
                queue.push((seen[u].len(), graph.neighbors[u].len(), u));
            }
        }
    }
    coloring
}

/// Backtracking in DSATUR's order.
pub struct Backtracking<'a> {
    graph: &'a SimpleGraph,
    colors: usize,
    coloring: Vec<Option<usize>>,
    /// For each vertex: the number of neighbors with each color, and the number of distinct colors
    /// among them.
    seen: Vec<(Vec<u16>, usize)>,
}

impl<'a> Backtracking<'a> {
    pub fn new(graph: &'a SimpleGraph, colors: usize) -> Self {
        Self { graph, colors, coloring: Vec::new(), seen: Vec::new() }
    }

    /// Whether a coloring exists, or `None` if the search gives up. It gives up before it has cost
    /// as much as counting would.
    pub fn briefly(&mut self) -> Option<bool> {
        let n = self.graph.len();
        let mut steps_left = MOST_STEPS.min(8 << n.min(32));
        self.run(&mut || match steps_left.checked_sub(n as u64) {
            Some(left) => {
                steps_left = left;
                ControlFlow::Continue(())
            }
            None => ControlFlow::Break(()),
        })
    }

    /// Whether a coloring exists, however long that takes. `None` if the graph is too large to
    /// search.
    pub fn patiently(&mut self, settings: &Settings) -> Result<Option<bool>> {
        let mut nodes = 0u64;
        let mut outcome = Ok(());
        let found = self.run(&mut || {
            nodes += 1;
            outcome = if nodes.is_multiple_of(1 << 14) { settings.poll() } else { Ok(()) };
            if outcome.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
        outcome?;
        Ok(found)
    }

    /// The coloring that was found.
    pub fn coloring(self) -> Vec<usize> {
        self.coloring.into_iter().flatten().collect()
    }

    /// Runs the search. It calls `go_on` at each node, and returns `None` if that stops it.
    fn run(&mut self, go_on: &mut dyn FnMut() -> ControlFlow<()>) -> Option<bool> {
        let n = self.graph.len();
        if n > MOST_SEARCHED {
            return None;
        }
        self.coloring = vec![None; n];
        self.seen = vec![(vec![0; self.colors], 0); n];
        self.extend(0, go_on)
    }

    fn extend(&mut self, used: usize, go_on: &mut dyn FnMut() -> ControlFlow<()>) -> Option<bool> {
        go_on().continue_value()?;
        let open = (0..self.graph.len()).filter(|&v| self.coloring[v].is_none());
        let Some(v) = open.max_by_key(|&v| (self.seen[v].1, self.graph.neighbors[v].len())) else {
            return Some(true);
        };
        // The unused colors are interchangeable, so only the first of them is tried.
        for color in 0..self.colors.min(used + 1) {
            if self.seen[v].0[color] == 0 {
                self.paint(v, color, true);
                if self.extend(used.max(color + 1), go_on)? {
                    return Some(true);
                }
                self.paint(v, color, false);
            }
        }
        Some(false)
    }

    fn paint(&mut self, v: usize, color: usize, on: bool) {
        self.coloring[v] = on.then_some(color);
        for u in self.graph.neighbors_of(v) {
            let (counts, distinct) = &mut self.seen[u];
            *distinct -= usize::from(counts[color] > 0);
            counts[color] = if on { counts[color] + 1 } else { counts[color] - 1 };
            *distinct += usize::from(counts[color] > 0);
        }
    }
}
