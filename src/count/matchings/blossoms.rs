//! Finds a perfect matching in polynomial time, by Edmonds's algorithm (1965).
//!
//! From each unmatched vertex it grows a tree of alternating paths. An edge between two vertices at
//! even depth closes an odd cycle, a blossom, which then acts as one vertex at its base. If a tree
//! reaches no other unmatched vertex, the graph has no perfect matching.

use crate::count::domain::Domain;
use crate::error::Result;
use crate::model::SimpleGraph;

const NONE: usize = usize::MAX;

/// The partner of each vertex in a perfect matching, if there is one.
pub fn perfect_matching(domain: &Domain, graph: &SimpleGraph) -> Result<Option<Vec<usize>>> {
    let n = graph.len();
    let _lists = domain.budget.reserve(80 * n as u128)?;
    let mut forest = Forest {
        graph,
        partners: vec![NONE; n],
        parents: vec![NONE; n],
        bases: (0..n).collect(),
        is_even: vec![false; n],
        queue: Vec::new(),
        marks: vec![0; n],
        mark: 0,
    };
    for (u, v) in graph.greedy_matching() {
        forest.partners[u] = v;
        forest.partners[v] = u;
    }
    for root in domain.job(0.0)?.steps(n) {
        let root = root?;
        if forest.partners[root] == NONE && !forest.augment_from(root) {
            return Ok(None);
        }
    }
    Ok(Some(forest.partners))
}

struct Forest<'a> {
    graph: &'a SimpleGraph,
    partners: Vec<usize>,
    /// The vertex before each one on an alternating path that reaches it by an unmatched edge.
    parents: Vec<usize>,
    /// Links that lead from each vertex to the base of its blossom.
    bases: Vec<usize>,
    is_even: Vec<bool>,
    /// The even vertices, in the order that they were reached.
    queue: Vec<usize>,
    /// The last search for a common base that visited each vertex.
    marks: Vec<usize>,
    mark: usize,
}

impl Forest<'_> {
    /// Matches `root` along an augmenting path. Returns `false` if there is none.
    fn augment_from(&mut self, root: usize) -> bool {
        let Some(mut end) = self.grow(root) else { return false };
        let tree = self.queue.iter().flat_map(|&v| [v, self.partners[v]]).chain([end]);
        let tree = Vec::from_iter(tree.filter(|&v| v != NONE));
        while end != NONE {
            let before = self.parents[end];
            self.partners[end] = before;
            end = std::mem::replace(&mut self.partners[before], end);
        }
        for v in tree {
            self.parents[v] = NONE;
            self.bases[v] = v;
            self.is_even[v] = false;
        }
        self.queue.clear();
        true
    }

    /// Grows the tree until it reaches an unmatched vertex.
    fn grow(&mut self, root: usize) -> Option<usize> {
        self.make_even(root);
        let mut next = 0;
        while let Some(&v) = self.queue.get(next) {
            next += 1;
            for u in self.graph.neighbors_of(v) {
                if self.is_even[u] && self.base(u) != self.base(v) {
                    let base = self.common_base(u, v);
                    let mut members = self.reroute(u, v, base);
                    members.extend(self.reroute(v, u, base));
                    for member in members {
                        self.bases[member] = base;
                    }
                } else if !self.is_even[u] && self.parents[u] == NONE {
                    self.parents[u] = v;
                    match self.partners[u] {
                        NONE => return Some(u),
                        partner => self.make_even(partner),
                    }
                }
            }
        }
        None
    }

    fn make_even(&mut self, v: usize) {
        if !std::mem::replace(&mut self.is_even[v], true) {
            self.queue.push(v);
        }
    }

    fn base(&mut self, mut v: usize) -> usize {
        while self.bases[v] != v {
            self.bases[v] = self.bases[self.bases[v]];
            v = self.bases[v];
        }
        v
    }

    /// The base of the lowest blossom above both even vertices.
    fn common_base(&mut self, mut u: usize, mut v: usize) -> usize {
        self.mark += 1;
        loop {
            if u != NONE {
                u = self.base(u);
                if std::mem::replace(&mut self.marks[u], self.mark) == self.mark {
                    return u;
                }
                u = self.parents.get(self.partners[u]).copied().unwrap_or(NONE);
            }
            std::mem::swap(&mut u, &mut v);
        }
    }

    /// Lets paths enter the blossom's side from `v` up to `base` through `across`. Returns the
    /// bases on that side.
    fn reroute(&mut self, mut v: usize, mut across: usize, base: usize) -> Vec<usize> {
        let mut members = Vec::new();
        while self.base(v) != base {
            self.parents[v] = across;
            across = self.partners[v];
            self.make_even(across);
            members.extend([self.base(v), self.base(across)]);
            v = self.parents[across];
        }
        members
    }
}
