//! Inputs that are large but easy: for a search, a reduction or a determinant.

use std::ops::ControlFlow;
use std::sync::{Arc, Mutex};

use proptest::prelude::{any, prop_assert, prop_assert_eq, proptest};
use setconv::{
    Backend, BigInt, Count, CoverKind, Error, Exact, Family, Graph, Modular, Observer, Optimizer,
    Route, naive,
};

use crate::common::graphs::*;
use crate::common::*;

fn graph(n: usize, is_edge: impl Fn(usize, usize) -> bool) -> Graph {
    shuffled(&Graph::from_edges(n, pairs(n).filter(|&(u, v)| is_edge(u, v))).unwrap(), 1)
}

/// The graph of a board's squares that a rook, or a queen, joins.
fn board(side: usize, has_diagonals: bool) -> Graph {
    graph(side * side, |u, v| {
        let [down, across] = [(u / side).abs_diff(v / side), (u % side).abs_diff(v % side)];
        down == 0 || across == 0 || (has_diagonals && down == across)
    })
}

fn bipartite(a: usize, b: usize) -> Graph {
    graph(a + b, |u, v| (u < a) != (v < a))
}

/// The Mycielskian, which needs one more color than `graph` and has no larger clique.
fn mycielskian(graph: &Graph) -> Graph {
    let n = graph.vertex_count();
    let copies = graph.edges().flat_map(|(u, v)| [(u, v), (u, n + v), (v, n + u)]);
    Graph::from_edges(2 * n + 1, copies.chain((n..2 * n).map(|v| (v, 2 * n)))).unwrap()
}

#[track_caller]
fn assert_colors(graph: &Graph, coloring: &[usize], most: usize) {
    assert_eq!(coloring.len(), graph.vertex_count());
    assert!(graph.edges().all(|(u, v)| coloring[u] != coloring[v]));
    assert!(coloring.iter().all(|&color| color < most));
}

#[test]
fn wide_graphs_with_few_colorings_are_searched() {
    let exact = Exact::new();
    assert_eq!(exact.colorings(&board(5, true), 5).unwrap(), 240.into());
    assert_eq!(exact.colorings(&board(7, true), 7).unwrap(), 20160.into());
    // The Latin squares of order 5, OEIS A002860.
    assert_eq!(exact.colorings(&board(5, false), 5).unwrap(), 161_280.into());
    assert_eq!(
        exact.list_colorings(&board(7, true), &[[0, 1, 2, 3, 4, 5, 6]; 49]).unwrap(),
        20160.into()
    );
}

#[test]
fn wide_graphs_with_few_independent_sets_are_searched() {
    // Robertson's construction of the Hoffman–Singleton graph, from pentagons and pentagrams.
    let moore = graph(50, |u, v| {
        let [u, v] = [u.min(v), u.max(v)];
        match (u / 5 == v / 5, u < 25, v < 25) {
            (true, true, _) => [1, 4].contains(&(v - u)),
            (true, false, _) => [2, 3].contains(&(v - u)),
            (false, true, false) => v % 5 == (u / 5 * (v / 5 - 5) + u) % 5,
            _ => false,
        }
    });
    assert_eq!(Exact::new().independent_sets(&moore).unwrap(), 14_134_826.into());
    // The last coefficient counts the solutions of the ten queens.
    assert_eq!(Exact::new().independent_sets_by_size(&board(10, true)).unwrap()[10], 724.into());
}

#[test]
fn joins_and_spanning_trees_have_closed_forms() {
    let exact = Exact::new();
    let two = BigInt::from(2);
    let complete = |n| graph(n, |_, _| true);
    assert_eq!(exact.independent_sets(&complete(600)).unwrap(), 601.into());
    assert_eq!(exact.dominating_sets(&complete(40)).unwrap(), two.pow(40) - 1);
    assert_eq!(exact.dominating_sets(&bipartite(20, 20)).unwrap(), (two.pow(20) - 1u8).pow(2) + 2);
    assert_eq!(exact.colorings(&bipartite(40, 40), 3).unwrap(), 6 * (two.pow(40) - 1));
    assert_eq!(exact.tutte_at(&complete(40), 1, 1).unwrap(), BigInt::from(40).pow(38));
    assert_eq!(
        exact.tutte_at(&bipartite(30, 50), 1, 1).unwrap(),
        BigInt::from(30).pow(49) * BigInt::from(50).pow(29)
    );
}

/// The two vertices of the small side have one color, or two.
#[test]
fn a_join_has_its_colorings_for_any_number_of_colors() {
    let graph = bipartite(2, 30);
    for x in [0, 1, 2, 3, 4, 29, 30, 31, 32, 33, 1000] {
        let big = BigInt::from(x);
        let expected = &big * (&big - 1u8).pow(30) + &big * (&big - 1u8) * (&big - 2u8).pow(30);
        assert_eq!(Exact::new().colorings(&graph, x).unwrap(), expected, "{x} colors");
        let residue = Modular::new(1000).unwrap().colorings(&graph, x).unwrap();
        assert_eq!(BigInt::from(residue), expected % 1000, "{x} colors");
    }
}

#[test]
fn a_missing_perfect_matching_is_seen_at_once() {
    let exact = Exact::new();
    for graph in [graph(101, |_, _| true), bipartite(30, 32)] {
        assert_eq!(exact.find_perfect_matching(&graph).unwrap(), None);
    }
    let rows = Vec::from_iter(
        (0..62).map(|i| Vec::from_iter((0..62).map(|j| i32::from(i >= 31 || j < 30)))),
    );
    assert_eq!(exact.permanent(&rows).unwrap(), 0.into());
}

#[test]
fn twin_terminals_are_merged() {
    let graph = Graph::from_edges(33, (0..3).flat_map(|u| (3..33).map(move |v| (u, v)))).unwrap();
    let tree = Optimizer::new().steiner_tree(&graph, &Vec::from_iter(3..33)).unwrap();
    assert_eq!((tree.weight, tree.edges.len()), (30.into(), 30));
}

#[test]
fn chromatic_numbers_beyond_backtracking_come_with_their_colorings() {
    let mut rng = rng(3);
    let mut triangulated = grid(23, 23);
    for corner in (0..22 * 23).filter(|corner| corner % 23 < 22) {
        let (u, v) = if rng.random() { (corner, corner + 24) } else { (corner + 1, corner + 23) };
        triangulated.add_edge(u, v).unwrap();
    }
    let pentagon = Graph::from_edges(5, cycle(5)).unwrap();
    let mycielski = (0..3).fold(pentagon, |graph, _| mycielskian(&graph));
    for (graph, colors) in [
        (triangulated, 4),
        (board(6, true), 7),
        (board(12, false), 12),
        (mycielskian(&mycielskian(&board(2, false))), 4),
        (mycielski, 6),
    ] {
        assert_colors(&graph, &Exact::new().find_coloring(&graph).unwrap().unwrap(), colors);
        assert_eq!(Exact::new().find_coloring_with(&graph, colors - 1).unwrap(), None);
    }
}

#[test]
fn a_dense_random_graph_gets_a_coloring_with_the_fewest_colors() {
    let graph = random_graph(55, 0.5, &mut rng(1));
    let coloring = Exact::new().find_coloring(&graph).unwrap().unwrap();
    let colors = coloring.iter().max().unwrap() + 1;
    assert_colors(&graph, &coloring, colors);
    // Counting shares no search with the chromatic number.
    let counter = Exact::new().with_route(Route::Search);
    assert_eq!(counter.colorings(&graph, colors - 1).unwrap(), 0.into());
}

#[test]
fn the_search_for_a_coloring_reports_its_bounds_and_can_be_cancelled() {
    #[derive(Default)]
    struct Bounds(Mutex<Vec<(usize, usize)>>);
    impl Observer for Bounds {
        fn bounded(&self, lower: usize, upper: usize) {
            self.0.lock().unwrap().push((lower, upper));
        }
        fn progress(&self, _: f64) -> ControlFlow<()> {
            if self.0.lock().unwrap().len() < 3 {
                ControlFlow::Continue(())
            } else {
                ControlFlow::Break(())
            }
        }
    }
    let bounds = Arc::new(Bounds::default());
    let graph = random_graph(200, 0.5, &mut rng(0));
    let outcome = Exact::new().with_observer(bounds.clone()).chromatic_number(&graph);
    assert!(matches!(outcome, Err(Error::Cancelled)));
    assert!(bounds.0.lock().unwrap().is_sorted_by(|a, b| a.0 <= b.0 && b.0 < b.1 && b.1 <= a.1));
}

#[test]
fn covers_are_found_and_listed_without_counting() {
    let family = queens(30);
    assert_eq!(Exact::new().find_cover(&family, CoverKind::Exact).unwrap().unwrap().len(), 30);
    assert_eq!(Exact::new().exact_covers(&queens(16)).unwrap().take(5).count(), 5);
    assert_eq!(Exact::new().exact_covers(&queens(8)).unwrap().count(), 92);
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn listed_covers_are_those_of_the_definition(n in 0..7usize, sets in 0..11usize, seed in any::<u64>()) {
        let mut rng = rng(seed);
        let sets = Vec::from_iter((0..sets).map(|_| Vec::from_iter((0..n).filter(|_| rng.random_bool(0.3)))));
        let mut family = Family::from_sets(n, sets)?;
        for element in (0..n).filter(|_| rng.random_bool(0.3)) {
            family.make_secondary(element)?;
        }
        let mut listed = Exact::new().exact_covers(&family)?.collect::<Result<Vec<_>, _>>()?;
        let mut expected = naive::exact_covers(&family)?;
        listed.sort();
        expected.sort();
        prop_assert_eq!(listed, expected);
    }

    #[test]
    fn searches_and_reductions_equal_the_dense_route(n in 9..16usize, joined in 0..6usize, density in 0.1..0.9, seed in any::<u64>()) {
        let mut rng = rng(seed);
        let inner = Vec::from_iter(random_graph(n, density, &mut rng).edges());
        let graph = graph(n, |u, v| (u < joined) != (v < joined) || inner.contains(&(u.min(v), u.max(v))));
        let lists = Vec::from_iter((0..n).map(|_| Vec::from_iter((0..6).filter(|_| rng.random_bool(0.6)))));
        let dense = Exact::new().with_route(Route::Dense);
        let polynomial = dense.chromatic_polynomial(&graph)?;
        let least = (0..).find(|&k| at(&polynomial, k) > BigInt::ZERO).unwrap();
        prop_assert_eq!(&Exact::new().chromatic_polynomial(&graph)?, &polynomial);
        prop_assert_eq!(trimmed(reduced(&polynomial, 6)), Modular::new(6)?.chromatic_polynomial(&graph)?);
        for route in [Route::Auto, Route::Search] {
            let backend = Exact::new().with_route(route);
            for colors in [least - 1, least] {
                prop_assert_eq!(backend.colorings(&graph, colors)?, at(&polynomial, colors));
                prop_assert_eq!(backend.find_coloring_with(&graph, colors)?.is_some(), colors == least);
            }
            assert_colors(&graph, &backend.find_coloring(&graph)?.unwrap(), least);
            prop_assert_eq!(backend.list_colorings(&graph, &lists)?, dense.list_colorings(&graph, &lists)?);
            prop_assert_eq!(backend.independent_sets_by_size(&graph)?, naive::independent_sets_by_size(&graph)?);
            prop_assert_eq!(backend.independent_sets(&graph)?, dense.independent_sets(&graph)?);
            prop_assert_eq!(backend.dominating_sets_by_size(&graph)?, dense.dominating_sets_by_size(&graph)?);
            prop_assert_eq!(backend.dominating_sets(&graph)?, dense.dominating_sets(&graph)?);
            prop_assert_eq!(backend.tutte_at(&graph, 1, 1)?, dense.tutte_at(&graph, 1, 1)?);
        }
    }

    #[test]
    fn a_perfect_matching_is_found_whenever_there_is_one(half in 1..12usize, seed in any::<u64>()) {
        let mut rng = rng(seed);
        for _ in 0..10 {
            let graph = random_graph(2 * half, (1.8 / half as f64).min(1.0), &mut rng);
            let found = Exact::new().find_perfect_matching(&graph)?;
            prop_assert_eq!(found.is_some(), Exact::new().perfect_matchings(&graph)? > BigInt::ZERO);
            let ends = std::collections::BTreeSet::from_iter(found.iter().flatten().flat_map(|&(u, v)| [u, v]));
            prop_assert!(found.is_none_or(|edges| edges.len() == half && ends.len() == 2 * half));
        }
    }

    #[test]
    fn twin_terminals_keep_the_optimum(twins in 2..5usize, seed in any::<u64>()) {
        let mut rng = rng(seed);
        let weights = [(); 6].map(|()| rng.random_range(1..6));
        let mut graph = Graph::new(5 + twins)?;
        let others = [(0, 1, weights[3]), (0, 3, weights[4]), (2, 4, weights[5]), (1, 4, 7)];
        for (u, v, weight) in (5..5 + twins).flat_map(|twin| (0..3).map(move |u| (u, twin, weights[u]))).chain(others) {
            graph.add_weighted_edge(u, v, weight)?;
        }
        let terminals = Vec::from_iter(3..5 + twins);
        prop_assert_eq!(Some(Optimizer::new().steiner_tree(&graph, &terminals)?.weight), naive::steiner_weight(&graph, &terminals)?);
    }
}
