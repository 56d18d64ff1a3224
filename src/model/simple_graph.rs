//! Simple graphs as adjacency lists, and the ways to split them: by simplicial vertices, components
//! and blocks.
//!
//! Nothing here recurses, so a path of a million vertices cannot overflow the stack.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// A simple graph.
#[derive(Clone)]
pub struct SimpleGraph {
    /// Each vertex's neighbors, in increasing order.
    pub neighbors: Vec<Vec<u32>>,
    /// Each vertex's number in the original graph, of which this may be an induced subgraph.
    pub names: Vec<u32>,
}

impl SimpleGraph {
    /// Drops loops, and merges parallel edges.
    pub fn new(vertices: usize, edges: impl Iterator<Item = (usize, usize)>) -> Self {
        let mut neighbors = vec![Vec::new(); vertices];
        for (u, v) in edges.filter(|(u, v)| u != v) {
            neighbors[u].push(v as u32);
            neighbors[v].push(u as u32);
        }
        for list in &mut neighbors {
            list.sort_unstable();
            list.dedup();
        }
        Self { neighbors, names: (0..vertices as u32).collect() }
    }

    pub fn len(&self) -> usize {
        self.neighbors.len()
    }

    pub fn edge_count(&self) -> usize {
        self.neighbors.iter().map(Vec::len).sum::<usize>() / 2
    }

    pub fn neighbors_of(&self, v: usize) -> impl ExactSizeIterator<Item = usize> + Clone + '_ {
        self.neighbors[v].iter().map(|&u| u as usize)
    }

    pub fn has_edge(&self, u: usize, v: usize) -> bool {
        self.neighbors[u].binary_search(&(v as u32)).is_ok()
    }

    /// Whether a connected graph is a cycle.
    pub fn is_cycle(&self) -> bool {
        self.neighbors.iter().all(|list| list.len() == 2)
    }

    /// The neighbors as bit masks, for fewer than 64 vertices.
    pub fn masks(&self) -> Vec<usize> {
        (0..self.len()).map(|v| self.neighbors_of(v).map(|u| 1 << u).sum()).collect()
    }

    /// A maximal matching.
    pub fn greedy_matching(&self) -> Vec<(usize, usize)> {
        let mut is_free = vec![true; self.len()];
        let edge_at = |v: usize| {
            let u = self.neighbors_of(v).find(|&u| is_free[v] && is_free[u])?;
            is_free[v] = false;
            is_free[u] = false;
            Some((v, u))
        };
        (0..self.len()).filter_map(edge_at).collect()
    }

    /// The subgraph induced by `vertices`, which must be distinct, and are renumbered in increasing
    /// order. A vertex of high degree costs time in proportion to the subgraph only.
    pub fn induced(&self, mut vertices: Vec<usize>) -> Self {
        if vertices.len() == self.len() {
            return self.clone();
        }
        vertices.sort_unstable();
        let within = |&v: &usize| {
            if self.neighbors[v].len() <= vertices.len() {
                self.neighbors_of(v)
                    .filter_map(|u| Some(vertices.binary_search(&u).ok()? as u32))
                    .collect()
            } else {
                (0..vertices.len() as u32)
                    .filter(|&i| self.has_edge(v, vertices[i as usize]))
                    .collect()
            }
        };
        Self {
            neighbors: vertices.iter().map(within).collect(),
            names: vertices.iter().map(|&v| self.names[v]).collect(),
        }
    }

    /// Removes vertices for as long as `take` accepts one, and returns the remaining subgraph.
    ///
    /// `take` gets a vertex, its remaining neighbors, and whether those form a clique (the vertex
    /// is then simplicial). It is asked again whenever the vertex loses a neighbor.
    pub fn peel(&self, mut take: impl FnMut(usize, &[usize], bool) -> bool) -> Self {
        let mut degrees: Vec<usize> = self.neighbors.iter().map(Vec::len).collect();
        let mut gone = vec![false; self.len()];
        let mut simplicial = vec![false; self.len()];
        // Low degrees go first, so that a hub is not examined again after each of its leaves.
        let mut queue: BinaryHeap<_> = (0..self.len()).map(|v| Reverse((degrees[v], v))).collect();
        while let Some(Reverse((degree, v))) = queue.pop() {
            if gone[v] || degree != degrees[v] {
                continue;
            }
            let rest: Vec<usize> = self.neighbors_of(v).filter(|&u| !gone[u]).collect();
            simplicial[v] = simplicial[v]
                || (0..degree).all(|i| rest[..i].iter().all(|&u| self.has_edge(rest[i], u)));
            gone[v] = take(v, &rest, simplicial[v]);
            for &u in &rest {
                // If v is simplicial, a neighbor of the same degree has the same closed
                // neighborhood.
                simplicial[u] |= simplicial[v] && degrees[u] == degree;
                if gone[v] {
                    degrees[u] -= 1;
                    queue.push(Reverse((degrees[u], u)));
                }
            }
        }
        self.induced((0..self.len()).filter(|&v| !gone[v]).collect())
    }

    pub fn components(&self) -> Vec<Vec<usize>> {
        let mut seen = vec![false; self.len()];
        let component = |root: usize| {
            if std::mem::replace(&mut seen[root], true) {
                return None;
            }
            let mut members = vec![root];
            let mut next = 0;
            while let Some(&v) = members.get(next) {
                members.extend(
                    self.neighbors_of(v).filter(|&u| !std::mem::replace(&mut seen[u], true)),
                );
                next += 1;
            }
            Some(members)
        };
        (0..self.len()).filter_map(component).collect()
    }

    /// The two sides, if the graph is bipartite. The first vertex of each component is on the
    /// first.
    pub fn sides(&self) -> Option<[Vec<usize>; 2]> {
        let mut sides = vec![None; self.len()];
        for v in self.components().concat() {
            let side = *sides[v].get_or_insert(0);
            if self.neighbors_of(v).any(|u| *sides[u].get_or_insert(1 - side) == side) {
                return None;
            }
        }
        Some([0, 1].map(|side| (0..self.len()).filter(|&v| sides[v] == Some(side)).collect()))
    }

    /// The components of the complement. If there are several, the graph is their complete join.
    pub fn joined_parts(&self) -> Vec<Vec<usize>> {
        // The vertices of the smallest part are adjacent to at least half of all.
        if self.neighbors.iter().all(|list| 2 * list.len() < self.len()) {
            return vec![(0..self.len()).collect()];
        }
        let mut unseen = Vec::from_iter(0..self.len());
        let mut parts = Vec::new();
        while let Some(root) = unseen.pop() {
            let mut members = vec![root];
            let mut next = 0;
            while let Some(&v) = members.get(next) {
                members.extend(unseen.extract_if(.., |&mut u| !self.has_edge(v, u)));
                next += 1;
            }
            parts.push(members);
        }
        parts
    }

    /// The blocks (biconnected components) that have an edge, by Hopcroft and Tarjan's depth-first
    /// search. Each block ends with the vertex through which the search entered it, and comes after
    /// the blocks that are attached to its other vertices.
    pub fn blocks(&self) -> Vec<Vec<usize>> {
        let mut blocks = Vec::new();
        let mut open = Vec::new();
        let mut seen = 0;
        let mut order = vec![0; self.len()];
        let mut low = vec![0; self.len()];
        for root in 0..self.len() {
            // For each vertex on the search path: its unvisited neighbors, and its position in
            // `open`.
            let mut path = Vec::new();
            let mut next = (order[root] == 0).then_some(root);
            loop {
                if let Some(v) = next {
                    seen += 1;
                    order[v] = seen;
                    low[v] = seen;
                    path.push((v, self.neighbors_of(v), open.len()));
                    open.push(v);
                }
                let Some((v, neighbors, start)) = path.last_mut() else { break };
                let v = *v;
                let start = *start;
                next = neighbors.find(|&u| {
                    low[v] = if order[u] == 0 { low[v] } else { low[v].min(order[u]) };
                    order[u] == 0
                });
                if next.is_none() {
                    path.pop();
                    match path.last() {
                        Some(&(parent, ..)) if low[v] >= order[parent] => {
                            blocks.push(open.drain(start..).chain([parent]).collect())
                        }
                        Some(&(parent, ..)) => low[parent] = low[parent].min(low[v]),
                        None => open.clear(),
                    }
                }
            }
        }
        blocks
    }
}
