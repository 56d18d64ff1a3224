//! Graphs and families for the tests of counts, and helpers for the resulting polynomials.

use num_traits::Zero;
use setconv::{BigInt, Family, Graph};

use super::*;

/// A random graph with small weights, which may have loops and parallel edges. The sparse ones have
/// several biconnected components.
pub fn multigraph(n: usize, edges: usize, rng: &mut Rng) -> Graph {
    let mut graph = Graph::new(n).unwrap();
    let loops = rng.random_bool(0.15);
    for _ in 0..edges * usize::from(n > 0) {
        let u = rng.random_range(0..n);
        let v = rng.random_range(0..n);
        if u != v || loops {
            graph.add_weighted_edge(u, v, rng.random_range(-3..=3)).unwrap();
        }
    }
    graph
}

pub fn random_graph(n: usize, density: f64, rng: &mut Rng) -> Graph {
    Graph::from_edges(n, pairs(n).filter(|_| rng.random_bool(density))).unwrap()
}

/// The edges of the complete graph.
pub fn pairs(n: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..n).flat_map(|v| (0..v).map(move |u| (u, v)))
}

pub fn cycle(n: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..n).map(move |v| (v, (v + 1) % n))
}

pub fn generalized_petersen(n: usize, step: usize) -> Graph {
    Graph::from_edges(
        2 * n,
        cycle(n).chain((0..n).flat_map(|v| [(v, n + v), (n + v, n + (v + step) % n)])),
    )
    .unwrap()
}

/// The value at `x` of a polynomial, whose coefficients start with the constant.
pub fn at(polynomial: &[BigInt], x: impl Into<BigInt> + Copy) -> BigInt {
    polynomial.iter().rev().fold(BigInt::zero(), |sum, coefficient| sum * x.into() + coefficient)
}

pub fn tutte_value(rows: &[Vec<BigInt>], x: i64, y: i64) -> BigInt {
    at(&rows.iter().map(|row| at(row, y)).collect::<Vec<_>>(), x)
}

/// `values` without its trailing zeros.
pub fn trimmed<T: Zero>(mut values: Vec<T>) -> Vec<T> {
    while values.pop_if(|x| x.is_zero()).is_some() {}
    values
}

pub fn grid(rows: usize, columns: usize) -> Graph {
    let n = rows * columns;
    let across = (0..n).filter(|v| v % columns > 0).map(|v| (v - 1, v));
    Graph::from_edges(n, across.chain((columns..n).map(|v| (v - columns, v)))).unwrap()
}

/// Rings of five, each joined to the next as an antiprism, between two poles.
pub fn capped_rings(rings: usize) -> Graph {
    let ring = |r: usize| cycle(5).map(move |(u, v)| (5 * r + u, 5 * r + v));
    let between = (1..rings).flat_map(|r| {
        cycle(5).flat_map(move |(u, v)| [(5 * r - 5 + u, 5 * r + u), (5 * r - 5 + u, 5 * r + v)])
    });
    let poles = (0..5).flat_map(|v| [(v, 5 * rings), (5 * rings - 1 - v, 5 * rings + 1)]);
    Graph::from_edges(5 * rings + 2, (0..rings).flat_map(ring).chain(between).chain(poles)).unwrap()
}

/// The icosahedron with its corners cut off: a vertex for each end of each edge.
pub fn buckyball() -> Graph {
    let edges = Vec::from_iter(capped_rings(2).edges());
    let ends = Vec::from_iter(edges.iter().flat_map(|&(u, v)| [(u, v), (v, u)]));
    let is_edge = |&(i, j): &(usize, usize)| {
        let (a, b) = ends[i];
        let (c, d) = ends[j];
        (a, b) == (d, c) || (a == c && edges.contains(&(b.min(d), b.max(d))))
    };
    Graph::from_edges(60, pairs(60).filter(is_edge)).unwrap()
}

/// The same graph under other labels.
pub fn shuffled(graph: &Graph, seed: u64) -> Graph {
    let mut labels = Vec::from_iter(0..graph.vertex_count());
    let mut rng = rng(seed);
    for i in 1..labels.len() {
        labels.swap(i, rng.random_range(0..=i));
    }
    Graph::from_edges(labels.len(), graph.edges().map(|(u, v)| (labels[u], labels[v]))).unwrap()
}

/// The `n` queens problem as an exact cover. Rows and columns are primary elements, and diagonals
/// are secondary.
pub fn queens(n: usize) -> Family {
    let lines = |(i, j)| [i, n + j, 2 * n + i + j, 5 * n + i - j];
    let mut family = Family::from_sets(6 * n, (0..n * n).map(|k| lines((k / n, k % n)))).unwrap();
    for diagonal in 2 * n..6 * n {
        family.make_secondary(diagonal).unwrap();
    }
    family
}
