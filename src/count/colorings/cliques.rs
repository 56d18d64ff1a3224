//! Finds large cliques greedily. They bound the chromatic number, and fixing their colors removes
//! the symmetry of the colors from a search.

use crate::collections::sort::largest_first;
use crate::model::SimpleGraph;

/// The largest clique that grows from the vertices of highest degree, in about this many `steps`.
/// Each clique takes the candidate with the most neighbors among the other candidates.
pub fn large_clique(graph: &SimpleGraph, steps: usize) -> Vec<usize> {
    let mut starts = Vec::from_iter(0..graph.len());
    largest_first(&mut starts, |&v| graph.neighbors[v].len());
    let mut is_candidate = vec![false; graph.len()];
    let mut best = Vec::new();
    let mut spent = 0;
    for start in starts {
        if spent > steps || graph.neighbors[start].len() < best.len() {
            break;
        }
        let mut clique = vec![start];
        let mut candidates = Vec::from_iter(graph.neighbors_of(start));
        while clique.len() + candidates.len() > best.len() {
            for &v in &candidates {
                is_candidate[v] = true;
                spent += graph.neighbors[v].len();
            }
            let links = |&v: &usize| graph.neighbors_of(v).filter(|&u| is_candidate[u]).count();
            let next = candidates.iter().copied().max_by_key(links);
            for &v in &candidates {
                is_candidate[v] = false;
            }
            let Some(next) = next else {
                best = clique;
                break;
            };
            clique.push(next);
            candidates.retain(|&v| graph.has_edge(next, v));
        }
    }
    best
}

/// Cliques that together contain every edge.
pub fn cover_edges(graph: &SimpleGraph) -> Vec<Vec<usize>> {
    let mut is_covered = Vec::from_iter(graph.neighbors.iter().map(|list| vec![false; list.len()]));
    let mut cliques = Vec::new();
    for v in 0..graph.len() {
        while let Some(first) = is_covered[v].iter().position(|&is_covered| !is_covered) {
            let mut clique = vec![v];
            // Edges that are not yet covered come first.
            let around = || graph.neighbors_of(v).zip(&is_covered[v]);
            let open = around().skip(first).filter(|edge| !edge.1);
            for (u, _) in open.chain(around().filter(|edge| *edge.1)) {
                if clique[1..].iter().all(|&w| graph.has_edge(u, w)) {
                    clique.push(u);
                }
            }
            for &u in &clique {
                for position in
                    clique.iter().flat_map(|&w| graph.neighbors[u].binary_search(&(w as u32)))
                {
                    is_covered[u][position] = true;
                }
            }
            cliques.push(clique);
        }
    }
    cliques
}
