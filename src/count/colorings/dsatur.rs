//! Finds single colorings, by Brélaz's DSATUR heuristic and by backtracking in the same order.

use std::collections::{BTreeSet, BinaryHeap};

use crate::error::Result;
use crate::model::SimpleGraph;
use crate::runtime::Settings;

/// The largest graph that is searched, because the search recurses once for each vertex.
const MOST_SEARCHED: usize = 500;
/// The most vertices that a brief search examines in total, before stronger methods take over.
const BRIEF_STEPS: u64 = 1 << 17;

/// What is known about the existence of a coloring.
pub enum Verdict {
    Colored(Vec<usize>),
    Impossible,
    Unknown,
}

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
    settings: &'a Settings,
    graph: &'a SimpleGraph,
    colors: usize,
    coloring: Vec<Option<usize>>,
    /// For each vertex: the number of neighbors with each color, and the number of distinct colors
    /// among them.
    seen: Vec<(Vec<u16>, usize)>,
    nodes_left: u64,
}

impl<'a> Backtracking<'a> {
    pub fn new(settings: &'a Settings, graph: &'a SimpleGraph, colors: usize) -> Self {
        Self { settings, graph, colors, coloring: Vec::new(), seen: Vec::new(), nodes_left: 0 }
    }

    /// Searches until it has cost as much as counting would, or as setting up a stronger method.
    pub fn briefly(self) -> Result<Verdict> {
        let steps = BRIEF_STEPS.min(8 << self.graph.len().min(32));
        self.run(steps)
    }

    /// Searches for at most this many `steps`. Each node of the search takes one for every vertex.
    pub fn run(mut self, steps: u64) -> Result<Verdict> {
        let n = self.graph.len();
        if n > MOST_SEARCHED {
            return Ok(Verdict::Unknown);
        }
        self.coloring = vec![None; n];
        self.seen = vec![(vec![0; self.colors], 0); n];
        self.nodes_left = steps / n.max(1) as u64;
        self.extend(0)
    }

    /// Tries to complete the coloring so far, which has `used` colors.
    fn extend(&mut self, used: usize) -> Result<Verdict> {
        let open = (0..self.graph.len()).filter(|&v| self.coloring[v].is_none());
        let Some(v) = open.max_by_key(|&v| (self.seen[v].1, self.graph.neighbors[v].len())) else {
            return Ok(Verdict::Colored(self.coloring.iter().flatten().copied().collect()));
        };
        if self.nodes_left == 0 {
            return Ok(Verdict::Unknown);
        } else if self.nodes_left.is_multiple_of(1 << 14) {
            self.settings.poll()?;
        }
        self.nodes_left -= 1;
        // The unused colors are interchangeable, so only the first of them is tried.
        for color in 0..self.colors.min(used + 1) {
            if self.seen[v].0[color] == 0 {
                self.paint(v, color, true);
                match self.extend(used.max(color + 1))? {
                    Verdict::Impossible => self.paint(v, color, false),
                    verdict => return Ok(verdict),
                }
            }
        }
        Ok(Verdict::Impossible)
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
