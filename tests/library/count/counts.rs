//! The counts, against brute force, each other and published values.

use num_traits::{One, Zero};
use proptest::prelude::{any, prop_assert_eq, proptest};
use setconv::{Backend, BigInt, Count, CoverKind, Error, Exact, Family, Graph, Modular, Route};

use crate::common::graphs::*;
use crate::common::*;

fn brute_colorings(graph: &Graph, lists: &[Vec<u64>], colors: &mut Vec<u64>) -> u64 {
    let Some(list) = lists.get(colors.len()) else { return 1 };
    let extend = |&color: &u64| {
        colors.push(color);
        let is_proper = graph.edges().all(|(u, v)| v + 1 != colors.len() || colors[u] != colors[v]);
        let count = if is_proper { brute_colorings(graph, lists, colors) } else { 0 };
        colors.pop();
        count
    };
    list.iter().map(extend).sum()
}

fn colorings_with(graph: &Graph, colors: u64) -> u64 {
    brute_colorings(graph, &vec![(0..colors).collect(); graph.vertex_count()], &mut Vec::new())
}

/// Σ (x − 1)^(corank) (y − 1)^(nullity) over the sets of edges.
fn brute_tutte(graph: &Graph, x: i64, y: i64) -> BigInt {
    let rank = |chosen: usize| {
        let mut parts: Vec<usize> = (0..graph.vertex_count()).collect();
        let joins = graph.edges().enumerate().filter(|&(i, (u, v))| {
            let a = parts[u];
            let b = parts[v];
            let joins = chosen >> i & 1 == 1 && a != b;
            for part in &mut parts {
                if joins && *part == a {
                    *part = b;
                }
            }
            joins
        });
        joins.count() as u32
    };
    let full = rank(usize::MAX);
    let term = |set: usize| {
        BigInt::from(x - 1).pow(full - rank(set))
            * BigInt::from(y - 1).pow(set.count_ones() - rank(set))
    };
    (0..1 << graph.edges().len()).map(term).sum()
}

fn brute_hafnian(edges: &[((usize, usize), BigInt)], open: usize) -> BigInt {
    let first = open.trailing_zeros() as usize;
    let usable = edges.iter().filter(|((u, v), _)| *u == first && u != v && open >> v & 1 == 1);
    usable
        .map(|((u, v), weight)| weight * brute_hafnian(edges, open ^ 1 << u ^ 1 << v))
        .sum::<BigInt>()
        + u8::from(open == 0)
}

fn any_modular(seed: u64) -> Modular {
    Modular::new(MODULI[seed as usize % MODULI.len()])
        .unwrap()
        .with_method(METHODS[(seed >> 8) as usize % METHODS.len()])
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn colorings_agree_with_brute_force(n in 0..=8usize, edges in 0..30usize, seed in any::<u64>()) {
        let graph = multigraph(n, edges, &mut rng(seed));
        let exact = Exact::new();
        let modular = any_modular(seed);
        let polynomial = exact.chromatic_polynomial(&graph)?;
        for k in 0..=4 {
            prop_assert_eq!(at(&polynomial, k), colorings_with(&graph, k).into());
        }
        prop_assert_eq!(modular.chromatic_polynomial(&graph)?, trimmed(reduced(&polynomial, modular.modulus())));
        for k in [-5, 0, 1, 2, 3, i64::MAX] {
            prop_assert_eq!(exact.colorings(&graph, k)?, at(&polynomial, k));
            prop_assert_eq!(modular.colorings(&graph, k)?, reduced(&[at(&polynomial, k)], modular.modulus())[0]);
        }
        prop_assert_eq!(modular.chromatic_number(&graph)?, (0..=n).find(|&k| !at(&polynomial, k).is_zero()));
    }

    #[test]
    fn the_chromatic_number_is_the_first_nonzero_value(n in 9..=14usize, density in 0.1..0.9, seed in any::<u64>()) {
        let graph = random_graph(n, density, &mut rng(seed));
        let polynomial = Exact::new().chromatic_polynomial(&graph)?;
        prop_assert_eq!(Exact::new().chromatic_number(&graph)?, (0..=n).find(|&k| !at(&polynomial, k).is_zero()));
    }

    #[test]
    fn list_colorings_agree_with_brute_force(n in 0..=8usize, edges in 0..24usize, share in 0.5..1.2f64, seed in any::<u64>()) {
        let mut rng = rng(seed);
        let modular = any_modular(seed);
        let graph = multigraph(n, edges, &mut rng);
        let lists: Vec<Vec<u64>> = (0..n).map(|_| (0..5).filter(|_| rng.random_bool(share.min(1.0))).collect()).collect();
        let expected = brute_colorings(&graph, &lists, &mut Vec::new());
        prop_assert_eq!(Exact::new().list_colorings(&graph, &lists)?, expected.into());
        prop_assert_eq!(modular.list_colorings(&graph, &lists)?, expected % modular.modulus());
    }

    #[test]
    fn tutte_agrees_with_brute_force(n in 0..=7usize, edges in 0..=11usize, x in -3..4i64, y in -3..4i64, seed in any::<u64>()) {
        let graph = multigraph(n, edges, &mut rng(seed));
        let modular = any_modular(seed);
        let rows = Exact::new().tutte_polynomial(&graph)?;
        let expected = brute_tutte(&graph, x, y);
        prop_assert_eq!(&tutte_value(&rows, x, y), &expected);
        prop_assert_eq!(tutte_value(&rows, 1 << 40, 1 << 20), brute_tutte(&graph, 1 << 40, 1 << 20));
        prop_assert_eq!(&Exact::new().tutte_at(&graph, x, y)?, &expected);
        prop_assert_eq!(Exact::new().tutte_at(&graph, i64::MAX, -1i64 << 50)?, brute_tutte(&graph, i64::MAX, -1 << 50));
        prop_assert_eq!(modular.tutte_at(&graph, x, y)?, reduced(&[expected], modular.modulus())[0]);
        prop_assert_eq!(modular.tutte_polynomial(&graph)?, rows.iter().map(|row| reduced(row, modular.modulus())).collect::<Vec<_>>());
    }

    #[test]
    fn matchings_agree_with_brute_force(pairs in 0..=6usize, edges in 0..50usize, seed in any::<u64>()) {
        let n = 2 * pairs + usize::from(seed % 16 == 0);
        let graph = multigraph(n, edges, &mut rng(seed));
        let modular = any_modular(seed >> 4);
        let weighted = brute_hafnian(&graph.edges().zip(graph.weights()).collect::<Vec<_>>(), (1 << n) - 1);
        let plain = brute_hafnian(&graph.edges().map(|edge| (edge, BigInt::one())).collect::<Vec<_>>(), (1 << n) - 1);
        let expected = [weighted, plain];
        prop_assert_eq!(&[Exact::new().hafnian(&graph)?, Exact::new().perfect_matchings(&graph)?], &expected);
        prop_assert_eq!(vec![modular.hafnian(&graph)?, modular.perfect_matchings(&graph)?], reduced(&expected, modular.modulus()));
    }

    #[test]
    fn covers_agree_with_brute_force(n in 0..=8usize, count in 0..=11usize, density in 0.1..0.6, seed in any::<u64>()) {
        let mut rng = rng(seed);
        let modular = any_modular(seed);
        let sets: Vec<Vec<usize>> = (0..count).map(|_| (0..n).filter(|_| rng.random_bool(density)).collect()).collect();
        let mut family = Family::from_sets(n, sets.clone())?;
        for kind in [CoverKind::Cover, CoverKind::Exact, CoverKind::Packing, CoverKind::Exact] {
            let mut expected = vec![BigInt::zero(); count + 1];
            for chosen in 0..1usize << count {
                let allows = |element: usize| match (0..count).filter(|i| chosen >> i & 1 == 1 && sets[*i].contains(&element)).count() {
                    0 => kind == CoverKind::Packing || family.is_secondary(element),
                    times => times == 1 || kind == CoverKind::Cover,
                };
                expected[size(chosen)] += u8::from((0..n).all(allows));
            }
            prop_assert_eq!(Exact::new().covers(&family, kind)?, at(&expected, 1));
            prop_assert_eq!(modular.covers(&family, kind)?, reduced(&[at(&expected, 1)], modular.modulus())[0]);
            prop_assert_eq!(modular.covers_by_size(&family, kind)?, trimmed(reduced(&expected, modular.modulus())));
            prop_assert_eq!(Exact::new().covers_by_size(&family, kind)?, trimmed(expected));
            if kind == CoverKind::Exact {
                (0..n).filter(|_| rng.random()).try_for_each(|element| family.make_secondary(element))?;
            }
        }
    }
}

/// P(k) = (−1)^(n−1) k T(1 − k, 0) for a connected graph.
#[test]
fn the_chromatic_polynomial_is_a_tutte_evaluation() {
    let graph = random_graph(15, 0.5, &mut rng(15));
    let chromatic = Exact::new().chromatic_polynomial(&graph).unwrap();
    let tutte = Exact::new().tutte_polynomial(&graph).unwrap();
    for k in 0..=15 {
        assert_eq!(at(&chromatic, k), tutte_value(&tutte, 1 - k, 0) * k);
    }
    assert_eq!(tutte_value(&tutte, 2, 2), BigInt::one() << graph.edges().len());
}

/// Mycielski's construction.
fn mycielskian(graph: &Graph) -> Graph {
    let n = graph.vertex_count();
    let copies = graph.edges().flat_map(|(u, v)| [(u, v), (u, n + v), (v, n + u)]);
    Graph::from_edges(2 * n + 1, copies.chain((0..n).map(|v| (n + v, 2 * n)))).unwrap()
}

/// The step of DIMACS's 1-FullIns graphs: three copies in a row, and a triangle with a vertex over
/// each copy.
fn full_insertion(graph: &Graph) -> Graph {
    let n = graph.vertex_count();
    let copies = graph.edges().flat_map(|(u, v)| {
        [(u, v), (u, n + v), (v, n + u), (n + u, 2 * n + v), (n + v, 2 * n + u)]
    });
    let apexes = (0..3).flat_map(|layer| (0..n).map(move |v| (layer * n + v, 3 * n + layer)));
    Graph::from_edges(
        3 * n + 3,
        copies.chain(apexes).chain(cycle(3).map(|(u, v)| (3 * n + u, 3 * n + v))),
    )
    .unwrap()
}

#[test]
fn named_graphs_have_their_published_counts() {
    let exact = Exact::new();
    let petersen = generalized_petersen(5, 2);
    assert_eq!(
        exact.chromatic_polynomial(&petersen).unwrap(),
        big(&[0, -704, 2606, -4305, 4275, -2861, 1353, -455, 105, -15, 1])
    );
    assert_eq!(exact.tutte_at(&petersen, 1, 1).unwrap(), 2000.into());
    // The icosahedron, and Errera's graph.
    assert_eq!(exact.colorings(&capped_rings(2), 4).unwrap(), 240.into());
    assert_eq!(exact.colorings(&capped_rings(3), 4).unwrap(), 960.into());
    let dodecahedron = exact.chromatic_polynomial(&generalized_petersen(10, 2)).unwrap();
    assert_eq!([at(&dodecahedron, 3), at(&dodecahedron, 4)], [7200.into(), 168_506_880.into()]);

    let edge = Graph::from_edges(2, [(0, 1)]).unwrap();
    let myciel3 = mycielskian(&mycielskian(&edge));
    let attacks = |&(a, b): &(usize, usize)| {
        a / 5 == b / 5 || a % 5 == b % 5 || (a / 5).abs_diff(b / 5) == (a % 5).abs_diff(b % 5)
    };
    let queens = Graph::from_edges(25, pairs(25).filter(attacks)).unwrap();
    let full_ins = full_insertion(&full_insertion(&edge));
    assert_eq!(
        (full_ins.vertex_count(), full_ins.edges().len(), queens.edges().len()),
        (30, 100, 160)
    );
    let numbers = [&myciel3, &mycielskian(&myciel3), &queens, &full_ins]
        .map(|graph| exact.chromatic_number(graph).unwrap());
    assert_eq!(numbers, [4, 5, 5, 4].map(Some));

    let grid = pairs(30).filter(|&(u, v)| v - u == 5 || (v - u == 1 && v % 5 > 0));
    assert_eq!(
        exact.perfect_matchings(&Graph::from_edges(30, grid).unwrap()).unwrap(),
        1183.into()
    );
}

#[test]
fn degenerate_graphs_and_families_are_counted_or_refused() {
    let exact = Exact::new();
    let none = Graph::new(0).unwrap();
    assert_eq!(exact.chromatic_polynomial(&none).unwrap(), big(&[1]));
    assert_eq!(
        (exact.chromatic_number(&none).unwrap(), exact.perfect_matchings(&none).unwrap()),
        (Some(0), 1.into())
    );
    let twice = Graph::from_edges(2, [(0, 1), (1, 0)]).unwrap();
    assert_eq!(exact.chromatic_polynomial(&twice).unwrap(), big(&[0, -1, 1]));
    assert_eq!(exact.tutte_polynomial(&twice).unwrap(), [big(&[0, 1]), big(&[1, 0])]);
    let with_loop = Graph::from_edges(2, [(0, 1), (1, 1)]).unwrap();
    assert_eq!(
        (
            exact.chromatic_polynomial(&with_loop).unwrap(),
            exact.chromatic_number(&with_loop).unwrap()
        ),
        (vec![], None)
    );
    assert!(matches!(Graph::from_edges(2, [(0, 2)]), Err(Error::InvalidArgument(_))));
    assert!(matches!(Graph::new(usize::MAX), Err(Error::InvalidArgument(_))));
    assert!(matches!(Family::from_sets(2, [[2]]), Err(Error::InvalidArgument(_))));
    assert!(matches!(exact.list_colorings(&twice, &[[1]]), Err(Error::InvalidArgument(_))));
}

#[test]
fn large_reducible_inputs_are_counted() {
    let exact = Exact::new();
    let mut rng = rng(2000);
    let tree = Graph::from_edges(2000, (1..2000).map(|v| (rng.random_range(0..v), v))).unwrap();
    let three_colorings = BigInt::from(3) << 1999;
    assert_eq!(at(&exact.chromatic_polynomial(&tree).unwrap(), 3), three_colorings);
    assert_eq!(exact.list_colorings(&tree, &[[1, 2, 3]; 2000]).unwrap(), three_colorings);
    assert_eq!(tutte_value(&exact.tutte_polynomial(&tree).unwrap(), 2, 7), BigInt::one() << 1999);

    for n in [30, 100_000] {
        let ring = Graph::from_edges(n, cycle(n)).unwrap();
        assert_eq!(exact.chromatic_number(&ring).unwrap(), Some(2));
        assert_eq!(exact.colorings(&ring, 3).unwrap(), (BigInt::one() << n) + 2);
        assert_eq!(
            [exact.perfect_matchings(&ring).unwrap(), exact.tutte_at(&ring, 1, 1).unwrap()],
            [2.into(), n.into()]
        );
    }
    let complete = Graph::from_edges(300, pairs(300)).unwrap();
    assert_eq!(exact.colorings(&complete, 300).unwrap(), (1..=300).product());

    // Fifty Petersen graphs in a chain, by bridges.
    let petersen = generalized_petersen(5, 2);
    let copies = (0..50).flat_map(|i| petersen.edges().map(move |(u, v)| (10 * i + u, 10 * i + v)));
    let chain =
        Graph::from_edges(500, copies.chain((1..50).map(|i| (10 * i - 1, 10 * i)))).unwrap();
    assert_eq!(exact.colorings(&chain, 3).unwrap(), BigInt::from(80).pow(49) * 120);
    assert_eq!(exact.tutte_at(&chain, 1, 1).unwrap(), BigInt::from(2000).pow(50));
    assert_eq!(exact.perfect_matchings(&chain).unwrap(), BigInt::from(6).pow(50));

    let wide = Family::from_sets(1000, [0..500, 500..1000, 0..1000]).unwrap();
    assert_eq!(exact.covers_by_size(&wide, CoverKind::Exact).unwrap(), big(&[0, 1, 1]));
}

#[test]
fn a_core_too_large_is_refused_with_its_size() {
    let exact = Exact::new().with_max_memory(1 << 30).with_route(Route::Dense);
    for n in [32, 33, 64, 65, 200] {
        let graph = random_graph(n, 0.5, &mut rng(0));
        let lists: Vec<_> = (0..n as u64).map(|v| [v, v + 1]).collect();
        let path = Family::from_sets(n, cycle(n).map(|(u, v)| [u, v, (v + 1) % n])).unwrap();
        let results = [
            exact.colorings(&graph, 9),
            exact.tutte_at(&graph, 1, 1),
            exact.list_colorings(&graph, &lists),
            exact.covers(&path, CoverKind::Cover),
            exact.covers(&path, CoverKind::Exact),
            exact.disjoint_unions(&path, &path).map(|_| BigInt::zero()),
        ];
        for result in results {
            assert!(
                matches!(result, Err(Error::CoreTooLarge { size, needed, .. }) if size == n && needed > 1 << 30),
                "{result:?}"
            );
        }
    }
    assert!(matches!(
        exact.perfect_matchings(&random_graph(64, 0.5, &mut rng(0))),
        Err(Error::CoreTooLarge { size: 64, .. })
    ));
}

fn all_nonempty_sets(n: usize) -> Family {
    Family::from_sets(n, (1..1usize << n).map(|set| (0..n).filter(move |i| set >> i & 1 == 1)))
        .unwrap()
}

#[test]
fn a_family_may_have_a_million_sets() {
    let family = all_nonempty_sets(20);
    assert_eq!(
        Exact::new().covers(&family, CoverKind::Exact).unwrap(),
        51_724_158_235_372i64.into()
    );
    // Σ (−1)^k C(n, k) 2^(2^(n − k) − 1), from OEIS A003465.
    let binomial = |k: u64| (0..k).fold(1, |x, i| x * (20 - i) / (i + 1));
    let covers: BigInt = (0..=20)
        .map(|k| {
            (BigInt::from(binomial(k)) << ((1usize << (20 - k)) - 1))
                * if k % 2 == 0 { 1 } else { -1 }
        })
        .sum();
    assert_eq!(Exact::new().covers(&family, CoverKind::Cover).unwrap(), covers);
    let by_size = Modular::new(720_720).unwrap().covers_by_size(&family, CoverKind::Cover).unwrap();
    assert_eq!(by_size.iter().sum::<u64>() % 720_720, reduced(&[covers], 720_720)[0]);
    assert!(matches!(
        Exact::new().with_max_memory(8 << 30).covers_by_size(&family, CoverKind::Cover),
        Err(Error::OutOfMemory { .. })
    ));
}

#[cfg(feature = "petgraph")]
#[test]
fn a_stable_petgraph_converts_without_its_removed_nodes() {
    let mut path =
        petgraph::stable_graph::StableUnGraph::<(), ()>::from_edges([(0, 1), (1, 2), (2, 3)]);
    path.remove_node(0.into());
    assert_eq!(
        Graph::from_petgraph(&path).unwrap(),
        Graph::from_edges(3, [(0, 1), (1, 2)]).unwrap()
    );
}

/// Three rings of seven with the steps 1, 2 and 3, and seven hubs. OEIS A157993.
#[test]
fn the_coxeter_graph_has_its_published_chromatic_polynomial() {
    let edges = (0..21).flat_map(|v| [(v, v / 7 * 7 + (v + v / 7 + 1) % 7), (v, 21 + v % 7)]);
    let polynomial =
        Exact::new().chromatic_polynomial(&Graph::from_edges(28, edges).unwrap()).unwrap();
    assert_eq!(
        [at(&polynomial, 3), at(&polynomial, 12)],
        [786_240.into(), 42_653_023_518_489_941_374_251_310_800i128.into()]
    );
}

#[test]
#[ignore = "takes a minute and 8 GiB"]
fn exact_covers_give_the_26th_bell_number() {
    assert_eq!(
        Exact::new().covers(&all_nonempty_sets(26), CoverKind::Exact).unwrap(),
        49_631_246_523_618_756_274u128.into()
    );
}

/// The complete graph has 39!! perfect matchings.
#[test]
#[ignore = "takes seconds"]
fn perfect_matchings_of_k40_match_the_closed_form() {
    assert_eq!(
        Exact::new().perfect_matchings(&Graph::from_edges(40, pairs(40)).unwrap()).unwrap(),
        (1..40).step_by(2).product()
    );
}

/// The chromatic polynomial of k squares is (x⁴ − 4x³ + 6x² − 3x)^k, and such a product takes the
/// NTT.
#[test]
fn many_blocks_multiply_to_the_closed_form() {
    let count = 700;
    let squares =
        Graph::from_edges(4 * count, (0..4 * count).map(|v| (v, v / 4 * 4 + (v + 1) % 4))).unwrap();
    let exact = Exact::new().chromatic_polynomial(&squares).unwrap();
    for (x, value) in [(2, 2), (3, 18), (-1, 14), (10, 6570)] {
        let found = exact.iter().rev().fold(BigInt::ZERO, |sum, coefficient| sum * x + coefficient);
        assert_eq!(found, BigInt::from(value).pow(count as u32));
    }
    for modulus in [P, u64::MAX] {
        assert_eq!(
            Modular::new(modulus).unwrap().chromatic_polynomial(&squares).unwrap(),
            reduced(&exact, modulus)
        );
    }
}

/// T(2, 2) is 2 to the number of edges.
#[test]
fn a_core_may_have_very_many_parallel_edges() {
    let triangle = Graph::from_edges(3, (0..300_000).map(|i| (i % 3, (i + 1) % 3))).unwrap();
    let value = Exact::new().with_max_memory(100 << 20).tutte_at(&triangle, 2, 2).unwrap();
    assert!(value == BigInt::from(1) << 300_000);
}
