//! Looks for a coloring by tabu search (Hertz and de Werra, 1987).
//!
//! Every vertex always has a color, and an edge within one color is a conflict. Each move recolors
//! the vertex in conflict that lowers their number most, and forbids undoing that for a while. It
//! can find a coloring, but never prove that there is none.

use crate::collections::random::Random;
use crate::error::Result;
use crate::model::SimpleGraph;
use crate::runtime::{Budget, Buffer, Settings};

pub struct Tabu<'a> {
    graph: &'a SimpleGraph,
    colors: usize,
    coloring: Vec<usize>,
    /// For each vertex and color: how many of its neighbors have that color.
    neighbors_with: Buffer<i32>,
    /// For each vertex and color: the move from which the vertex may take it again.
    allowed_from: Buffer<u64>,
    /// Holds every vertex in conflict, and perhaps some that no longer are.
    suspects: Vec<usize>,
    is_suspect: Vec<bool>,
    conflicts: i64,
    fewest_conflicts: i64,
    moves: u64,
    random: Random,
}

impl<'a> Tabu<'a> {
    /// Starts from the coloring `start`. A vertex whose color is too high gets its best other one.
    pub fn new(
        budget: &Budget,
        graph: &'a SimpleGraph,
        start: &[usize],
        colors: usize,
    ) -> Result<Self> {
        let n = graph.len();
        let mut coloring = start.to_vec();
        let mut neighbors_with = budget.zeroed::<i32>(n * colors)?;
        let mut conflicts = 0;
        let kept = (0..n).filter(|&v| start[v] < colors);
        for v in kept.chain((0..n).filter(|&v| start[v] >= colors)) {
            let own = &neighbors_with[v * colors..][..colors];
            if start[v] >= colors {
                coloring[v] = (0..colors).min_by_key(|&color| own[color]).unwrap_or(0);
            }
            conflicts += i64::from(own[coloring[v]]);
            for u in graph.neighbors_of(v) {
                neighbors_with[u * colors + coloring[v]] += 1;
            }
        }
        Ok(Self {
            graph,
            colors,
            coloring,
            neighbors_with,
            allowed_from: budget.zeroed(n * colors)?,
            suspects: (0..n).collect(),
            is_suspect: vec![true; n],
            conflicts,
            fewest_conflicts: conflicts,
            moves: 0,
            random: Random::default(),
        })
    }

    /// Goes on for about this many `steps` of a nanosecond. Returns a coloring if it finds one.
    pub fn run(&mut self, settings: &Settings, steps: u64) -> Result<Option<&[usize]>> {
        let mut spent = 0;
        while self.conflicts > 0 && spent < steps {
            self.moves += 1;
            if self.moves.is_multiple_of(1 << 10) {
                settings.poll()?;
            }
            if let Some((v, color)) = self.best_move() {
                self.recolor(v, color);
                spent += 3 * self.graph.neighbors[v].len() as u64;
            }
            spent += (40 + self.suspects.len() * (8 + self.colors)) as u64;
        }
        Ok((self.conflicts == 0).then_some(&self.coloring))
    }

    /// A random one among the best moves. A forbidden move is allowed if it sets a record.
    fn best_move(&mut self) -> Option<(usize, usize)> {
        let colors = self.colors;
        self.suspects.retain(|&v| {
            self.is_suspect[v] = self.neighbors_with[v * colors + self.coloring[v]] > 0;
            self.is_suspect[v]
        });
        let mut best = None;
        let mut best_change = i32::MAX;
        let mut ties = 0;
        for &v in &self.suspects {
            let counts = &self.neighbors_with[v * colors..][..colors];
            let own = self.coloring[v];
            for (color, &count) in counts.iter().enumerate() {
                let change = count - counts[own];
                if change <= best_change
                    && color != own
                    && (self.allowed_from[v * colors + color] <= self.moves
                        || self.conflicts + i64::from(change) < self.fewest_conflicts)
                {
                    ties = if change < best_change { 1 } else { ties + 1 };
                    best_change = change;
                    if ties == 1 || self.random.below(ties) == 0 {
                        best = Some((v, color));
                    }
                }
            }
        }
        best
    }

    fn recolor(&mut self, v: usize, color: usize) {
        let colors = self.colors;
        let old = std::mem::replace(&mut self.coloring[v], color);
        let counts = &self.neighbors_with[v * colors..];
        self.conflicts += i64::from(counts[color] - counts[old]);
        self.fewest_conflicts = self.fewest_conflicts.min(self.conflicts);
        // Galinier and Hao's tenure (1999). With few conflicts it is short enough to cycle, so the
        // random part goes through wider ranges in turn.
        let range = 10 << (self.moves >> 12 & 3);
        let tenure = self.random.below(range) + 3 * self.suspects.len() / 5;
        self.allowed_from[v * colors + old] = self.moves + 1 + tenure as u64;
        for u in self.graph.neighbors_of(v) {
            self.neighbors_with[u * colors + old] -= 1;
            self.neighbors_with[u * colors + color] += 1;
            if self.coloring[u] == color && !std::mem::replace(&mut self.is_suspect[u], true) {
                self.suspects.push(u);
            }
        }
    }
}
