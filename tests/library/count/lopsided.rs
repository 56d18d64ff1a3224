//! Inputs in which a few vertices or elements differ from all the others, and long sparse ones.

use proptest::prelude::{any, prop_assert_eq, proptest};
use setconv::{Backend, BigInt, Count, CoverKind, Exact, Family, Graph, Modular, Route};

use crate::common::graphs::*;
use crate::common::*;

proptest! {
    #![proptest_config(seeded(24))]

    /// A forced sweep tells all colors apart. Some vertices are leaves, which leave weights behind.
    #[test]
    fn nearly_equal_lists_give_what_a_sweep_gives(colors in 4..=6u64, seed in any::<u64>()) {
        let rng = &mut rng(seed);
        let leaves = (36..39).map(|leaf| (leaf, rng.random_range(0..36)));
        let graph = Graph::from_edges(39, grid(3, 12).edges().chain(leaves))?;
        let mut lists = vec![Vec::from_iter(0..colors); 39];
        for _ in 0..rng.random_range(0..5) {
            let color = rng.random_range(0..3);
            lists[rng.random_range(0..39)] = match rng.random_range(0..3) {
                0 => vec![color],
                1 => vec![color, (color + 1) % 3],
                _ => (0..colors).filter(|&other| other != color).collect(),
            };
        }
        let expected = Exact::new().with_route(Route::Sweep).list_colorings(&graph, &lists)?;
        prop_assert_eq!(&Exact::new().list_colorings(&graph, &lists)?, &expected);
        for modulus in [1, 60, P] {
            let found = Modular::new(modulus)?.list_colorings(&graph, &lists)?;
            prop_assert_eq!(BigInt::from(found), &expected % modulus);
        }
    }
}

/// Two adjacent vertices have each pair of colors equally often.
#[test]
fn two_fixed_colors_on_a_wide_grid_divide_the_chromatic_polynomial() {
    let graph = grid(9, 9);
    let mut lists = vec![Vec::from_iter(0..7); 81];
    lists[0] = vec![2];
    lists[1] = vec![5];
    let found = Exact::new().with_max_memory(64 << 20).list_colorings(&graph, &lists).unwrap();
    assert_eq!(found * 7 * 6, at(&Exact::new().chromatic_polynomial(&graph).unwrap(), 7));
}

#[test]
fn hubs_have_their_closed_forms() {
    let n = 3000;
    let spokes = (0..n).flat_map(|i| [vec![n, i], vec![i]]);
    let star = Family::from_sets(n + 1, spokes).unwrap();
    assert_eq!(Exact::new().covers(&star, CoverKind::Exact).unwrap(), n.into());
    let two_hubs = Graph::from_edges(n + 2, (0..n).flat_map(|i| [(i, n), (i, n + 1)])).unwrap();
    assert_eq!(Exact::new().matchings(&two_hubs).unwrap(), (n * n + n + 1).into());
    assert_eq!(Exact::new().matchings_by_size(&two_hubs).unwrap(), big(&[1, 2 * n, n * (n - 1)]));
}

/// A chain of forced pairs makes the family large, so that the search keeps a tournament of its
/// items. It must still backtrack through the queens, and find them in the same order.
#[test]
fn a_large_sparse_family_lists_the_covers_of_its_small_part() {
    let small = queens(6);
    let first = small.element_count();
    let end = first + 3000;
    let chain = (first..end - 1).map(|i| vec![i, i + 1]);
    let mut large = Family::from_sets(end, small.sets().map(Vec::from_iter).chain(chain)).unwrap();
    for element in (0..first).filter(|&element| small.is_secondary(element)) {
        large.make_secondary(element).unwrap();
    }
    let list =
        |family| Vec::from_iter(Exact::new().exact_covers(family).unwrap().map(Result::unwrap));
    let forced = (small.sets().len()..large.sets().len()).step_by(2);
    let expected =
        list(&small).into_iter().map(|cover| cover.into_iter().chain(forced.clone()).collect());
    assert_eq!(list(&large), expected.collect::<Vec<Vec<_>>>());
    assert_eq!(list(&large).len(), 4);
}
