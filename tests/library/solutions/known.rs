//! Values from closed forms and from publications.

use setconv::{BigInt, CoverKind, Exact, Float, Goal, Graph, Item, Solutions, reliability};

use super::fraction;
use crate::common::graphs::{grid, pairs, queens};

#[test]
fn half_reliable_edges_keep_k4_connected_with_probability_19_in_32() {
    let k4 = Graph::from_edges(4, pairs(4)).unwrap();
    assert_eq!(
        reliability(&Exact::new(), &k4, &vec![fraction(1, 2); 6], None).unwrap(),
        fraction(19, 32)
    );
    assert_eq!(reliability(&Float::new(), &k4, &[0.5; 6], None).unwrap(), 19.0 / 32.0);
}

/// OEIS A104519.
#[test]
fn the_ten_by_ten_grid_has_four_least_dominating_sets_of_24_vertices() {
    let sets = Solutions::dominating_sets(&grid(10, 10)).unwrap();
    let best = sets.best(&Exact::new(), &[1; 100], Goal::Minimize).unwrap().unwrap();
    assert_eq!((best.value, best.count, best.solution.len()), (24.into(), 4.into(), 24));
}

#[test]
fn two_hubs_with_n_common_neighbors_have_n_squared_plus_n_plus_one_matchings() {
    let n = 30;
    let graph = Graph::from_edges(n + 2, (2..n + 2).flat_map(|v| [(0, v), (1, v)])).unwrap();
    let total =
        Solutions::matchings(&graph).unwrap().total(&Exact::new(), &vec![1; 2 * n]).unwrap();
    assert_eq!(total, BigInt::from(n * n + n + 1));
}

/// OEIS A000170.
#[test]
fn four_of_the_92_solutions_for_eight_queens_use_a_corner() {
    let solutions = Solutions::covers(&queens(8), CoverKind::Exact).unwrap();
    assert_eq!(solutions.total(&Exact::new(), &[1; 64]).unwrap(), 92.into());
    assert_eq!(solutions.unnormalized_marginals(&Exact::new(), &[1; 64]).unwrap()[0], 4.into());
}

#[test]
fn items_are_listed_in_the_order_of_the_weights() {
    let edge = Graph::from_edges(2, [(1, 0)]).unwrap();
    let items = |solutions: setconv::Result<Solutions>| Vec::from_iter(solutions.unwrap().items());
    assert_eq!(items(Solutions::matchings(&edge)), [Item::Edge(0, 1)]);
    let expected = [Item::Color(0, 2), Item::Color(0, 7), Item::Color(1, 2)];
    assert_eq!(items(Solutions::list_colorings(&edge, &[&[7, 2, 7][..], &[2]])), expected);
    assert_eq!(items(Solutions::partitions(1)), [Item::Block(0), Item::Block(1)]);
}
