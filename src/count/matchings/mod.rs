//! Counts matchings.
//!
//! All matchings are counted as packings of the edges. For perfect matchings, vertices of degree 1
//! and 2 are contracted first. The graph is then split into blocks, and parity decides which block
//! each cut vertex is matched in.

pub mod blossoms;
mod shapes;

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::mem::take;

use num_bigint::BigInt;
use num_traits::{One, Zero};
pub use shapes::{Biadjacency, Shape, sum};

use super::covers;
use super::domain::Domain;
use super::formulas::{Groups, Hafnian, Permanent};
use super::hard_core::Core;
use super::polynomial::Polynomial;
use crate::collections::sort::{largest_first, smallest_first};
use crate::error::Result;
use crate::model::{CoverKind, Family, Graph, SimpleGraph};
use crate::sparse::{Selections, Sets};

/// The sizes of the cores that are checked for a perfect matching. A smaller one is counted as
/// fast, and in a larger one the check could take longer than a sweep.
const CHECKED_SIZES: std::ops::Range<usize> = 24..1 << 15;

/// A weighted graph: for each vertex, its neighbors with the total weight of the edges to them. No
/// total is 0.
struct WeightedGraph(Vec<BTreeMap<usize, BigInt>>);

/// A part of a graph.
struct Subgraph {
    graph: WeightedGraph,
    /// For each vertex, the input vertex that represents it in a given decomposition.
    names: Vec<u32>,
}

/// The edges as a family, and their `weights`. Loops are left out unless `with_loops` is set. The
/// list of weights is empty if all are 1.
pub fn edge_family(
    domain: &Domain,
    graph: &Graph,
    weights: &mut dyn Iterator<Item = BigInt>,
    with_loops: bool,
) -> Result<(Family, Vec<BigInt>)> {
    domain.admit(graph)?;
    let mut family = Family::new(graph.vertex_count())?;
    let mut kept = Vec::new();
    for ((u, v), weight) in graph.edges().zip(weights).filter(|((u, v), _)| with_loops || u != v) {
        domain.keep_digits(1, &weight)?;
        family.add_set([u, v])?;
        kept.push(weight);
    }
    Ok((family, if kept.iter().all(One::is_one) { Vec::new() } else { kept }))
}

/// The sum over all matchings of the product of their `weights`, for each size or in total.
pub fn all(
    domain: &Domain,
    graph: &Graph,
    weights: &mut dyn Iterator<Item = BigInt>,
    by_size: bool,
) -> Result<Polynomial> {
    let (family, weights) = edge_family(domain, graph, weights, false)?;
    covers::count(domain, &family, &weights, CoverKind::Packing, by_size)
}

/// The sum over the perfect matchings of the product of their `weights`.
pub fn hafnian(
    domain: &Domain,
    graph: &Graph,
    weights: &mut dyn Iterator<Item = BigInt>,
) -> Result<BigInt> {
    domain.admit(graph)?;
    // Each vertex has a map, in the whole graph and again in its block.
    domain.keep(2 * 640 * graph.vertex_count().min(2 * graph.edges().len()) as u128)?;
    let mut whole = WeightedGraph(vec![BTreeMap::new(); graph.vertex_count()]);
    for ((u, v), weight) in graph.edges().zip(weights) {
        // A weight is stored at both ends, in the whole graph and in its block, and once more as a
        // set.
        domain.keep_digits(5, &weight)?;
        whole.add(domain, u, v, weight);
    }

    let whole = Subgraph { graph: whole, names: (0..graph.vertex_count() as u32).collect() };
    let mut factors = Vec::new();
    let mut cores = Vec::new();
    let mut pending = vec![whole];
    while let Some(mut part) = pending.pop() {
        domain.settings.poll()?;
        let Some(pieces) = part.contract(domain, &mut factors).and_then(|left| part.pieces(&left))
        else {
            return Ok(BigInt::ZERO);
        };
        let is_core = matches!(&pieces[..], [piece] if piece.names.len() == part.names.len());
        if is_core {
            cores.extend(pieces);
        } else {
            pending.extend(pieces);
        }
    }
    largest_first(&mut cores, |core| core.names.len());
    for core in cores.iter().filter(|core| CHECKED_SIZES.contains(&core.names.len())) {
        if blossoms::perfect_matching(domain, &core.graph.simple())?.is_none() {
            return Ok(BigInt::ZERO);
        }
    }
    for core in &cores {
        factors.push(core.count(domain)?);
    }
    domain.product(&factors)
}

impl WeightedGraph {
    fn edges(&self) -> impl Iterator<Item = (usize, usize, &BigInt)> {
        self.0
            .iter()
            .enumerate()
            .flat_map(|(u, edges)| edges.range(u..).map(move |(&v, weight)| (u, v, weight)))
    }

    fn simple(&self) -> SimpleGraph {
        SimpleGraph::new(self.0.len(), self.edges().map(|(u, v, _)| (u, v)))
    }

    fn add(&mut self, domain: &Domain, u: usize, v: usize, weight: BigInt) {
        let total = domain.reduce(self.0[u].remove(&v).unwrap_or_default() + weight);
        self.0[v].remove(&u);
        if u != v && !total.is_zero() {
            self.0[u].insert(v, total.clone());
            self.0[v].insert(u, total);
        }
    }

    /// Removes and returns the edges at `v`.
    fn isolate(&mut self, v: usize) -> BTreeMap<usize, BigInt> {
        let edges = take(&mut self.0[v]);
        for &u in edges.keys() {
            _ = self.0[u].remove(&v);
        }
        edges
    }
}

impl Subgraph {
    fn count(&self, domain: &Domain) -> Result<BigInt> {
        let graph = &self.graph;
        let n = self.names.len();
        let sparse = || Ok(Box::new(Sets::new(Cow::Owned(self.selections()?))) as _);
        let counts = match &graph.simple().sides() {
            Some([rows, columns]) if rows.len() != columns.len() => return Ok(BigInt::ZERO),
            Some([first, second]) => {
                let groups =
                    |side: &[usize]| Groups::of(&Vec::from_iter(side.iter().map(|&v| &graph.0[v])));
                let (groups, rows, columns) = match [groups(first), groups(second)] {
                    [of_first, of_second] if of_second.choices() < of_first.choices() => {
                        (of_second, second, first)
                    }
                    [of_first, _] => (of_first, first, second),
                };
                let row = |i: usize| {
                    let edges = &graph.0[rows[i]];
                    columns.iter().map(|u| edges.get(u).cloned().unwrap_or_default()).collect()
                };
                let permanent = || Permanent::new(&groups, row);
                let core = Core::of_vertices(n, groups.choices());
                core.without_tables().with_work(|| domain.work(&permanent())).count(
                    domain,
                    &|| domain.run(&permanent()),
                    &sparse,
                )
            }
            None => {
                let hafnian = || Hafnian::new(vec![false; n], graph.edges(), false);
                Core::of_vertices(n, n / 2).with_work(|| domain.work(&hafnian())).count(
                    domain,
                    &|| domain.run(&hafnian()),
                    &sparse,
                )
            }
        };
        domain.total(&counts?)
    }

    /// Perfect matchings are the exact covers by edges.
    fn selections(&self) -> Result<Selections> {
        let edges = || self.graph.edges();
        let is_weighted = edges().any(|(.., weight)| !weight.is_one());
        Ok(Selections {
            family: Family::from_sets(self.names.len(), edges().map(|(u, v, _)| [u, v]))?,
            names: self.names.clone(),
            weights: edges().filter(|_| is_weighted).map(|(.., weight)| weight.clone()).collect(),
            ..Selections::default()
        })
    }

    /// Removes the vertices of degree 1 and 2, and adds their forced weights to `factors`. Returns
    /// which vertices remain, or `None` if some vertex cannot be matched.
    fn contract(&mut self, domain: &Domain, factors: &mut Vec<BigInt>) -> Option<Vec<bool>> {
        let mut left = vec![true; self.graph.0.len()];
        let mut queue = Vec::from_iter(0..self.graph.0.len());
        while let Some(v) = queue.pop() {
            if !left[v] || self.graph.0[v].len() > 2 {
                continue;
            }
            let mut ends = Vec::from_iter(self.graph.isolate(v));
            smallest_first(&mut ends, |(u, _)| self.graph.0[*u].len());
            let mut ends = ends.into_iter();
            let (a, to_a) = ends.next()?;
            let from_a = self.graph.isolate(a);
            left[v] = false;
            left[a] = false;
            queue.extend(from_a.keys());
            let Some((b, to_b)) = ends.next() else {
                factors.push(to_a);
                continue;
            };
            // v is matched to a or to b, and the other still needs a partner. So the three act as
            // one vertex.
            if let Some(given) = &domain.settings.decomposition {
                let names = [a, v, b].map(|u| self.names[u]).into_iter();
                self.names[b] = names.max_by_key(|&name| given.rank(name as usize))?;
            }
            if !to_a.is_one() {
                for (u, weight) in self.graph.isolate(b) {
                    self.graph.add(domain, b, u, weight * &to_a);
                    queue.push(u);
                }
            }
            for (u, weight) in from_a {
                self.graph.add(domain, b, u, weight * &to_b);
            }
            queue.push(b);
        }
        Some(left)
    }

    /// Splits the graph into blocks. A cut vertex goes to the block that would otherwise have an
    /// odd number of vertices. `None` if that is impossible.
    fn pieces(&self, left: &[bool]) -> Option<Vec<Self>> {
        let simple = self.graph.simple();
        let mut free = left.to_vec();
        let mut pieces = Vec::new();
        for mut block in simple.blocks() {
            let entry = block.pop()?;
            block.retain(|&v| take(&mut free[v]));
            if block.len() % 2 == 1 {
                block.push(take(&mut free[entry]).then_some(entry)?);
            }
            let piece = simple.induced(block);
            let weight = |u: usize, v: usize| {
                self.graph.0[piece.names[u] as usize][&(piece.names[v] as usize)].clone()
            };
            let edges = |v| piece.neighbors_of(v).map(|u| (u, weight(u, v))).collect();
            let names = piece.names.iter().map(|&v| self.names[v as usize]).collect();
            pieces
                .push(Self { graph: WeightedGraph((0..piece.len()).map(edges).collect()), names });
        }
        pieces.retain(|piece| !piece.names.is_empty());
        (!free.contains(&true)).then_some(pieces)
    }
}
