//! The questions about solutions, each from the input to the answer, beside the nearest count.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use setconv::{Backend, Count, Exact, Float, Goal, Graph, Solutions, reliability};

use crate::timing::Cases;

fn grid(side: usize) -> Graph {
    let n = side * side;
    let across = (0..n).filter(|v| v % side > 0).map(|v| (v - 1, v));
    Graph::from_edges(n, across.chain((side..n).map(|v| (v - side, v)))).unwrap()
}

fn weights(len: usize) -> Vec<f64> {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    (0..len).map(|_| rng.random_range(0.1..0.9)).collect()
}

/// The size is the side of the grids for independent sets and dominoes.
pub fn run(side: usize) {
    let exact = &Exact::new().with_threads(1);
    let float = &Float::new().with_threads(1);
    let board = &grid(side);
    let of_vertices = &weights(side * side);
    let of_edges = &weights(board.edges().len());

    let sets = || Solutions::independent_sets(board);
    let mut cases = Cases::default();
    cases.add("count", || exact.independent_sets(board));
    cases.add("total", || sets()?.total(float, of_vertices));
    cases.add("1,000 samples", || sets()?.sample(float, 1000, of_vertices, 1));
    cases.add("heaviest", || sets()?.best(float, of_vertices, Goal::Maximize));
    cases.print(&format!("independent sets of {side} × {side}"));

    let mut cases = Cases::default();
    cases.add("count", || exact.perfect_matchings(board));
    cases.add("marginals", || Solutions::perfect_matchings(board)?.marginals(float, of_edges));
    cases.print(&format!("dominoes on {side} × {side}"));

    let network = &grid(10);
    let chances = &weights(network.edges().len());
    let kept = Solutions::connecting(network, None).unwrap();
    let mut cases = Cases::default();
    cases.add("connected subgraphs", || exact.tutte_at(network, 1, 2));
    cases.add("reliability", || reliability(float, network, chances, None));
    cases.add("a second total", || kept.total(float, chances));
    cases.add("corner to corner", || reliability(float, network, chances, Some(&[0, 99])));
    cases.print("a network of 10 × 10");

    let mut cases = Cases::default();
    cases.add("count", || exact.dominating_sets(network));
    cases.add("least", || {
        Solutions::dominating_sets(network)?.best(exact, &[1; 100], Goal::Minimize)
    });
    cases.print("dominating sets of 10 × 10");

    let logs = &float.clone().with_logarithms();
    let mut blocks = Vec::from_iter(weights(1 << 18).into_iter().map(f64::ln));
    blocks[0] = f64::NEG_INFINITY;
    let mut cases = Cases::default();
    cases.add("exp", || logs.exp(&blocks));
    cases.add("marginals", || Solutions::partitions(18)?.marginals(logs, &blocks));
    cases.add("1,000 samples", || Solutions::partitions(18)?.sample(logs, 1000, &blocks, 1));
    cases.print("partitions of 18 elements, in logarithms");
}
