//! The routes, against the definitions, each other and published values.

use std::collections::BTreeSet;
use std::sync::Arc;

use num_rational::BigRational;
use num_traits::{ToPrimitive, Zero};
use proptest::prelude::{any, proptest};
use setconv::{
    Backend, BigInt, Count, CoverKind, Decomposition, Error, Exact, Family, Graph, Modular, Route,
    Routed, naive,
};

use crate::common::graphs::*;
use crate::common::*;

const KINDS: [CoverKind; 3] = [CoverKind::Cover, CoverKind::Exact, CoverKind::Packing];

/// A decomposition from a random elimination order, with empty, repeated and needlessly large bags,
/// and in any order.
fn decomposition(n: usize, sets: &[Vec<usize>], rng: &mut Rng) -> Decomposition {
    let mut cliques =
        Vec::from_iter(sets.iter().map(|set| BTreeSet::from_iter(set.iter().copied())));
    let mut left = Vec::from_iter(0..n);
    let mut bags = Vec::new();
    let mut owners = Vec::new();
    while !left.is_empty() {
        let v = left.swap_remove(rng.random_range(0..left.len()));
        let mut bag = BTreeSet::from_iter(cliques.extract_if(.., |set| set.contains(&v)).flatten());
        bag.extend(left.first().filter(|_| rng.random_bool(0.2)));
        bag.remove(&v);
        cliques.push(bag.clone());
        bag.insert(v);
        bags.push(bag);
        owners.push(v);
    }
    let parent = |i: usize| (i + 1..n).find(|&j| bags[i].contains(&owners[j]));
    let mut links = Vec::from_iter((0..n).filter_map(|i| Some((i, parent(i)?))));
    for _ in 0..n / 2 {
        let i = rng.random_range(0..bags.len());
        links.push((bags.len(), i));
        bags.push(bags[i].iter().copied().filter(|_| rng.random_bool(0.7)).collect());
    }
    Decomposition::new(n, bags, links).unwrap()
}

/// `backend` on each route, and under a decomposition of these `sets`.
fn routes<B: Count>(backend: B, n: usize, sets: &[Vec<usize>], rng: &mut Rng) -> Vec<B> {
    let backend = backend.with_simd(LEVELS[rng.random_range(0..3)]);
    let all = [Route::Auto, Route::Dense, Route::Sweep, Route::Search]
        .map(|route| backend.clone().with_route(route));
    all.into_iter().chain([backend.with_decomposition(decomposition(n, sets, rng))]).collect()
}

fn edge_sets(graph: &Graph) -> Vec<Vec<usize>> {
    graph.edges().map(|(u, v)| vec![u, v]).collect()
}

/// Checks a count, as a list of values, on every route, exactly and modulo a number.
macro_rules! check {
    ($n:expr, $sets:expr, $rng:expr, $expected:expr, |$backend:ident| $count:expr) => {{
        let expected = &$expected;
        let modulus = MODULI[$rng.random_range(0..MODULI.len())];
        for $backend in routes(Exact::new(), $n, &$sets, $rng) {
            assert_eq!(trimmed($count), trimmed(expected.to_vec()), "{:?}", $backend);
        }
        for $backend in routes(Modular::new(modulus).unwrap(), $n, &$sets, $rng) {
            assert_eq!(trimmed($count), trimmed(reduced(expected, modulus)), "{:?}", $backend);
        }
    }};
}

fn sum(values: &[BigInt]) -> [BigInt; 1] {
    [values.iter().sum()]
}

fn random_family(n: usize, sets: usize, kind: CoverKind, rng: &mut Rng) -> Family {
    let mut family = Family::new(n).unwrap();
    let share = rng.random_range(0.1..0.5);
    for _ in 0..sets {
        let repeated = family.sets().last().filter(|_| rng.random_bool(0.15)).map(Vec::from_iter);
        family
            .add_set(
                repeated.unwrap_or_else(|| (0..n).filter(|_| rng.random_bool(share)).collect()),
            )
            .unwrap();
    }
    for element in (0..n).filter(|_| kind != CoverKind::Cover && rng.random_bool(0.3)) {
        family.make_secondary(element).unwrap();
    }
    family
}

fn is_selection(family: &Family, kind: CoverKind, chosen: &[usize]) -> bool {
    let sets = Vec::from_iter(family.sets().map(Vec::from_iter));
    (0..family.element_count()).all(|element| {
        match chosen.iter().filter(|&&set| sets[set].contains(&element)).count() {
            0 => kind == CoverKind::Packing || family.is_secondary(element),
            holders => holders == 1 || kind == CoverKind::Cover,
        }
    })
}

fn assert_proper(graph: &Graph, coloring: &[usize], colors: usize) {
    assert_eq!(coloring.len(), graph.vertex_count());
    assert!(coloring.iter().all(|&color| color < colors));
    assert!(graph.edges().all(|(u, v)| coloring[u] != coloring[v]));
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn colorings_agree_with_the_definition(n in 0..=7usize, edges in 0..20usize, seed in any::<u64>()) {
        let rng = &mut rng(seed);
        let graph = multigraph(n, edges, rng);
        let sets = edge_sets(&graph);
        let polynomial = Exact::new().with_route(Route::Dense).chromatic_polynomial(&graph)?;
        check!(n, sets, rng, polynomial, |backend| backend.chromatic_polynomial(&graph)?);
        for k in 0..=4 {
            let expected = naive::list_colorings(&graph, &vec![Vec::from_iter(0..k); n])?;
            check!(n, sets, rng, [expected], |backend| vec![backend.colorings(&graph, k)?]);
        }
        check!(n, sets, rng, [at(&polynomial, i64::MIN)], |backend| vec![backend.colorings(&graph, i64::MIN)?]);
        let lists: Vec<Vec<u64>> = (0..n).map(|_| (0..6).filter(|_| rng.random_bool(0.6)).collect()).collect();
        let expected = naive::list_colorings(&graph, &lists)?;
        check!(n, sets, rng, [expected], |backend| vec![backend.list_colorings(&graph, &lists)?]);
    }

    #[test]
    fn tutte_agrees_with_the_definition(n in 0..=7usize, edges in 0..=11usize, x in -3..4i64, y in -3..4i64, seed in any::<u64>()) {
        let rng = &mut rng(seed);
        let graph = multigraph(n, edges, rng);
        let sets = edge_sets(&graph);
        let rows = Exact::new().with_route(Route::Dense).tutte_polynomial(&graph)?;
        check!(n, sets, rng, rows.concat(), |backend| backend.tutte_polynomial(&graph)?.concat());
        for (x, y) in [(x, y), (i64::MAX, -1 << 50)] {
            check!(n, sets, rng, [naive::tutte_at(&graph, x, y)?], |backend| vec![backend.tutte_at(&graph, x, y)?]);
        }
    }

    #[test]
    fn sets_of_vertices_agree_with_the_definition(n in 0..=10usize, edges in 0..24usize, seed in any::<u64>()) {
        let rng = &mut rng(seed);
        let graph = multigraph(n, edges, rng);
        let sets = edge_sets(&graph);
        let expected = naive::independent_sets_by_size(&graph)?;
        check!(n, sets, rng, expected, |backend| backend.independent_sets_by_size(&graph)?);
        check!(n, sets, rng, sum(&expected), |backend| vec![backend.independent_sets(&graph)?]);
        let expected = naive::dominating_sets_by_size(&graph)?;
        check!(n, sets, rng, expected, |backend| backend.dominating_sets_by_size(&graph)?);
        check!(n, sets, rng, sum(&expected), |backend| vec![backend.dominating_sets(&graph)?]);
    }

    #[test]
    fn matchings_agree_with_the_definition(n in 0..=8usize, edges in 0..=14usize, seed in any::<u64>()) {
        let rng = &mut rng(seed);
        let graph = multigraph(n, edges, rng);
        let sets = edge_sets(&graph);
        let expected = naive::matchings_by_size(&graph)?;
        check!(n, sets, rng, expected, |backend| backend.matchings_by_size(&graph)?);
        check!(n, sets, rng, sum(&expected), |backend| vec![backend.matchings(&graph)?]);
        let perfect = expected.get(n / 2).filter(|_| n % 2 == 0).cloned().unwrap_or_default();
        check!(n, sets, rng, [perfect], |backend| vec![backend.hafnian(&graph)?]);

        let plain = Graph::from_edges(n, graph.edges())?;
        let has_perfect = 2 * (naive::matchings_by_size(&plain)?.len() - 1) == n;
        for backend in routes(Exact::new(), n, &sets, rng) {
            let perfect = backend.find_perfect_matching(&graph)?;
            let maximal = backend.find_matching(&graph)?;
            assert_eq!(perfect.as_ref().map(|edges| 2 * edges.len()), has_perfect.then_some(n));
            for edges in perfect.iter().chain([&maximal]) {
                let ends = BTreeSet::from_iter(edges.iter().flat_map(|&(u, v)| [u, v]));
assert!(ends.len() == 2 * edges.len());
assert!(edges.iter().all(|&(u, v)| sets.contains(&vec![u, v])));
                assert!(graph.edges().all(|(u, v)| u == v || ends.contains(&u) || ends.contains(&v)));
            }
        }
    }

    #[test]
    fn permanents_agree_with_the_definition(n in 0..=5usize, bits in 1..80usize, seed in any::<u64>()) {
        let rng = &mut rng(seed);
        let mut entry = |_| integer(rng, bits) * u8::from(rng.random_bool(0.8));
        let rows: Vec<Vec<BigInt>> = (0..n).map(|_| (0..n).map(&mut entry).collect()).collect();
        let sets = Vec::from_iter((0..n * n).map(|k| vec![k / n, n + k % n]));
        check!(2 * n, sets, rng, [naive::permanent(&rows)?], |backend| vec![backend.permanent(&rows)?]);
    }

    #[test]
    fn real_weights_are_correctly_rounded(n in 0..=6usize, edges in 0..=10usize, spread in 0..150i32, seed in any::<u64>()) {
        const SHIFT: usize = 300;
        let rng = &mut rng(seed);
        let graph = multigraph(n, edges, rng);
        let mut weight = |_| rng.random_range(-1.0..1.0) * 2f64.powi(rng.random_range(-spread..=spread));
        let weights = Vec::from_iter(graph.edges().map(&mut weight));
        let mut scaled = Graph::new(n)?;
        for ((u, v), &weight) in graph.edges().zip(&weights) {
            scaled.add_weighted_edge(u, v, (BigRational::from_float(weight).unwrap() * (BigInt::from(1) << SHIFT)).to_integer())?;
        }
        let sums = naive::matchings_by_size(&scaled)?.into_iter().enumerate();
        let sums = Vec::from_iter(sums.map(|(k, sum)| BigRational::new(sum, BigInt::from(1) << (SHIFT * k))));
        let rounded = Vec::from_iter(sums.iter().map(|sum| sum.to_f64().unwrap()));
        for backend in routes(Modular::new(7)?, n, &edge_sets(&graph), rng) {
            assert_eq!(backend.real_matchings_by_size(&graph, &weights)?, rounded);
            assert_eq!(backend.real_matchings(&graph, &weights)?, sums.iter().sum::<BigRational>().to_f64().unwrap());
            assert_eq!(backend.real_hafnian(&graph, &weights)?, *rounded.get(n / 2).filter(|_| n % 2 == 0).unwrap_or(&0.0));
        }
    }

    #[test]
    fn selections_agree_with_the_definition(n in 0..=9usize, count in 0..=12usize, seed in any::<u64>()) {
        let rng = &mut rng(seed);
        for kind in KINDS {
            let family = random_family(n, count, kind, rng);
            let sets = Vec::from_iter(family.sets().map(Vec::from_iter));
            let expected = naive::covers_by_size(&family, kind)?;
            check!(n, sets, rng, expected, |backend| backend.covers_by_size(&family, kind)?);
            check!(n, sets, rng, sum(&expected), |backend| vec![backend.covers(&family, kind)?]);
            for backend in routes(Exact::new(), n, &sets, rng) {
                let found = backend.find_cover(&family, kind)?;
                assert_eq!(found.map(|chosen| is_selection(&family, kind, &chosen)), (!expected.is_empty()).then_some(true));
            }
        }
    }
}

proptest! {
    #![proptest_config(seeded(25))]

    /// Large enough for real cores, contractions, and the search for a decomposition.
    #[test]
    fn the_routes_agree_on_larger_graphs(n in 10..=14usize, more in 0..14usize, seed in any::<u64>()) {
        let rng = &mut rng(seed);
        let graph = multigraph(n, 3 * n / 2 + more, rng);
        let dense = Exact::new().with_route(Route::Dense);
        let sets = edge_sets(&graph);
        check!(n, sets, rng, dense.chromatic_polynomial(&graph)?, |backend| backend.chromatic_polynomial(&graph)?);
        check!(n, sets, rng, [dense.tutte_at(&graph, -2, 3)?], |backend| vec![backend.tutte_at(&graph, -2, 3)?]);
        check!(n, sets, rng, [dense.hafnian(&graph)?], |backend| vec![backend.hafnian(&graph)?]);
        check!(n, sets, rng, dense.matchings_by_size(&graph)?, |backend| backend.matchings_by_size(&graph)?);
    }

    /// Graphs near the threshold of three colors, glued at vertices, on which a greedy coloring
    /// often fails.
    #[test]
    fn found_colorings_are_proper_and_optimal(copies in 1..5usize, seed in any::<u64>()) {
        let rng = &mut rng(seed);
        let mut graph = Graph::new(25 * copies + 1)?;
        for copy in 0..copies {
            for (u, v) in pairs(26).filter(|(u, v)| u % 3 != v % 3 && rng.random_bool(0.27)) {
                graph.add_edge(25 * copy + u, 25 * copy + v)?;
            }
        }
        let graph = shuffled(&graph, seed);
        let colors = if Exact::new().colorings(&graph, 2)?.is_zero() { 3 } else { 2 };
        for route in [Route::Auto, Route::Sweep] {
            assert_proper(&graph, &Exact::new().with_route(route).find_coloring(&graph)?.unwrap(), colors);
        }
    }
}

/// The result of `count`, and the route that it took for each core.
fn watched<T>(backend: Exact, count: impl FnOnce(Exact) -> T) -> (T, Vec<Routed>) {
    let log = Arc::new(Log::default());
    (count(backend.with_observer(log.clone())), log.cores.lock().unwrap().clone())
}

/// Three branches that share 13 elements fill their tables, so a join pair by pair would take 2^26
/// steps.
#[test]
fn joins_by_the_engine_agree_with_the_dense_route() {
    let shared = 13;
    let rng = &mut rng(13);
    let private =
        (shared..shared + 3).flat_map(|own| (0..1 << shared).map(move |set: usize| (own, set)));
    let sets = private
        .filter(|_| rng.random_bool(0.02))
        .map(|(own, set)| (0..shared).filter(move |i| set >> i & 1 == 1).chain([own]));
    let family = Family::from_sets(shared + 3, sets).unwrap();
    let bags = (shared..shared + 4).map(|own| (0..shared).chain((own < shared + 3).then_some(own)));
    let star = Decomposition::new(shared + 3, bags, [(0, 3), (1, 3), (2, 3)]).unwrap();
    let spokes =
        (shared..shared + 3).flat_map(|own| (0..shared).map(move |element| vec![own, element]));
    let full = (shared..shared + 3).flat_map(|own| {
        (0..1 << shared)
            .map(move |set: usize| (0..shared).filter(|i| set >> i & 1 == 1).chain([own]).collect())
    });
    let [spokes, full] = [Vec::from_iter(spokes), Vec::from_iter(full)]
        .map(|sets| Family::from_sets(shared + 3, sets).unwrap());
    let [dense, swept] =
        [Exact::new().with_route(Route::Dense), Exact::new().with_decomposition(star)];
    for (family, kind) in
        [(&family, CoverKind::Packing), (&spokes, CoverKind::Cover), (&full, CoverKind::Packing)]
    {
        assert_eq!(
            swept.covers_by_size(family, kind).unwrap(),
            dense.covers_by_size(family, kind).unwrap()
        );
    }
    // Each shared element goes with one of the three others.
    assert_eq!(swept.covers(&full, CoverKind::Exact).unwrap(), BigInt::from(3).pow(shared as u32));
}

fn number(digits: &str) -> BigInt {
    digits.parse().unwrap()
}

#[test]
fn the_buckyball_has_its_published_counts() {
    let exact = Exact::new();
    let graph = shuffled(&buckyball(), 60);
    let polynomial = exact.chromatic_polynomial(&graph).unwrap();
    let rows = exact.tutte_polynomial(&graph).unwrap();
    assert_eq!(
        [at(&polynomial, 3), at(&polynomial, 4)],
        ["4730288584320", "7069863662920679029221840"].map(number)
    );
    assert_eq!(
        [tutte_value(&rows, 1, 1), tutte_value(&rows, 2, 0)],
        ["375291866372898816000", "295703950545211393231537200"].map(number)
    );
    let counts = [
        exact.perfect_matchings(&graph),
        exact.matchings(&graph),
        exact.independent_sets(&graph),
        exact.dominating_sets(&graph),
    ];
    assert_eq!(
        counts.map(Result::unwrap),
        ["12500", "1417036634543488", "217727997152", "79966943147104063"].map(number)
    );
    assert_proper(&graph, &exact.find_coloring(&graph).unwrap().unwrap(), 3);
}

#[test]
fn grids_have_their_published_counts() {
    let exact = Exact::new();
    let [eight, ten, fourteen, twenty] = [8, 10, 14, 20].map(|side| shuffled(&grid(side, side), 1));
    let cases = [
        (exact.tutte_at(&eight, 1, 2), "501079193080617800221189943995"),
        (exact.perfect_matchings(&eight), "12988816"),
        (exact.colorings(&ten, 3).map(|x| x / 3), "169426507164530254380"),
        (exact.colorings(&ten, 4).map(|x| x / 4), "265865038636937159336134567410478299051"),
        (exact.tutte_at(&ten, 1, 1), "5694319004079097795957215725765328371712000"),
        (exact.perfect_matchings(&ten), "258584046368"),
        (exact.independent_sets(&ten), "2030049051145980050"),
        (exact.dominating_sets(&ten), "48225130114674924906540348115"),
        (
            exact.dominating_sets(&fourteen),
            "299624906403253780837722041979448648614417149864627538623",
        ),
        (
            exact.independent_sets(&twenty),
            "958979036662929619406859624886958746851620546557485230898539651354907499",
        ),
        (exact.covers(&dominoes(16), CoverKind::Exact), "2444888770250892795802079170816"),
    ];
    for (found, expected) in cases {
        assert_eq!(found.unwrap(), number(expected));
    }
}

fn dominoes(side: usize) -> Family {
    Family::from_sets(side * side, edge_sets(&grid(side, side))).unwrap()
}

/// Each pentomino, as rows of a 3 × 5 box, in all its places on a board of 6 × 10.
fn pentominoes() -> Family {
    let shapes: [[u8; 3]; 12] = [
        [6, 3, 2],
        [31, 0, 0],
        [15, 1, 0],
        [3, 14, 0],
        [7, 3, 0],
        [7, 2, 2],
        [5, 7, 0],
        [1, 1, 7],
        [1, 3, 6],
        [2, 7, 2],
        [15, 2, 0],
        [3, 2, 6],
    ];
    let mut places = BTreeSet::new();
    for (piece, turn, at) in (0..12 * 8 * 400).map(|k| (k / 3200, k / 400 % 8, k as i32 % 400)) {
        let cells = (0..15).filter(|k| shapes[piece][k / 5] >> (k % 5) & 1 == 1).map(|k| {
            let [i, j] = [(k / 5, 1), (k % 5, 2)]
                .map(|(x, bit)| if turn & bit == 0 { x as i32 } else { -(x as i32) });
            let (i, j) = if turn & 4 == 0 { (i, j) } else { (j, i) };
            let i = i + at / 20 - 5;
            let j = j + at % 20 - 5;
            ((0..6).contains(&i) && (0..10).contains(&j)).then(|| (10 * i + j) as usize)
        });
        places.extend(cells.chain([Some(60 + piece)]).collect::<Option<BTreeSet<_>>>());
    }
    Family::from_sets(72, places).unwrap()
}

#[test]
fn puzzles_have_their_published_counts() {
    for (family, expected) in [(queens(6), 4), (queens(13), 73712), (pentominoes(), 9356)] {
        assert_eq!(Exact::new().covers(&family, CoverKind::Exact).unwrap(), expected.into());
        let chosen = Exact::new().find_cover(&family, CoverKind::Exact).unwrap().unwrap();
        assert!(is_selection(&family, CoverKind::Exact, &chosen));
    }
}

/// A ladder has x(x − 1)(x² − 3x + 3)^(rungs − 1) colorings, and its perfect matchings are a
/// Fibonacci number.
#[test]
fn long_strips_have_their_closed_forms() {
    let exact = Exact::new();
    let ladder = shuffled(&grid(2, 3000), 2);
    assert_eq!(exact.colorings(&ladder, 5).unwrap(), 20 * BigInt::from(13).pow(2999));
    let fibonacci =
        (0..3000).fold((BigInt::from(1), BigInt::from(1)), |(a, b), _| (b.clone(), a + b)).0;
    assert_eq!(exact.perfect_matchings(&ladder).unwrap(), fibonacci);
    assert_eq!(
        at(&exact.chromatic_polynomial(&grid(2, 30)).unwrap(), -4),
        20 * BigInt::from(31).pow(29)
    );
}

#[test]
fn each_kind_of_input_takes_its_route() {
    let route = |count: &dyn Fn(Exact) -> setconv::Result<BigInt>| {
        watched(Exact::new(), |exact| count(exact).unwrap()).1[0].route
    };
    assert_eq!(
        route(&|exact| exact.tutte_at(&random_graph(16, 0.8, &mut rng(0)), 2, 1)),
        Route::Dense
    );
    assert_eq!(route(&|exact| exact.colorings(&grid(4, 6), 9)), Route::Sweep);
    assert_eq!(route(&|exact| exact.covers(&dominoes(8), CoverKind::Exact)), Route::Sweep);
    assert_eq!(route(&|exact| exact.covers(&queens(11), CoverKind::Exact)), Route::Search);
}

#[test]
fn the_plan_depends_on_the_structure_alone() {
    let plan = |graph: &Graph, threads| {
        watched(Exact::new().with_threads(threads), |exact| exact.tutte_at(graph, 2, 1).unwrap()).1
            [0]
    };
    for seed in 0..4 {
        let graph = shuffled(&grid(9, 12), seed);
        assert_eq!((plan(&graph, 1).width, plan(&graph, 2)), (Some(9), plan(&graph, 1)));
    }
    // A binary tree of wheels has no narrow path.
    let wheels = (1..512).flat_map(|v| [(v / 2, v), (v / 4, v), (v ^ 1, v)]);
    let tree = shuffled(&Graph::from_edges(512, wheels.filter(|(u, v)| u != v)).unwrap(), 0);
    assert!(plan(&tree, 1).width <= Some(4));
}

#[test]
fn what_is_too_wide_is_refused_with_its_width() {
    let exact = Exact::new().with_max_memory(1 << 30);
    let wide = shuffled(&grid(60, 60), 0);
    for result in [
        exact.tutte_at(&wide, 2, 1),
        exact.colorings(&wide, 3),
        exact.independent_sets(&wide),
        exact.matchings(&wide),
    ] {
        let Err(Error::CoreTooLarge { size: 3600, width: Some(60), needed, .. }) = result else {
            panic!("{result:?}")
        };
        assert!(needed > 1 << 40);
    }
    // The dense route would take 10^99 years, and the sweep only lacks memory.
    let result = exact.perfect_matchings(&grid(32, 32));
    assert!(matches!(result, Err(Error::CoreTooLarge { width: Some(..=32), .. })), "{result:?}");
    let complete = Graph::from_edges(600, pairs(600)).unwrap();
    let result = exact.clone().with_route(Route::Sweep).independent_sets(&complete);
    assert!(matches!(result, Err(Error::CoreTooLarge { width: Some(599), .. })), "{result:?}");
    let result = exact.with_route(Route::Search).covers(&queens(30), CoverKind::Exact);
    assert!(
        matches!(result, Err(Error::TooSlow { route: Route::Search, seconds: 1e9.., .. })),
        "{result:?}"
    );
}

/// The moves of this sweep take about 10 MiB.
#[test]
fn a_sweep_works_without_room_to_store_its_moves() {
    let polynomial =
        Exact::new().with_max_memory(2 << 20).independent_sets_by_size(&grid(14, 14)).unwrap();
    assert_eq!(polynomial, Exact::new().independent_sets_by_size(&grid(14, 14)).unwrap());
    assert_eq!((&polynomial[1], polynomial.len(), &polynomial[98]), (&196.into(), 99, &2.into()));
}

#[test]
fn a_wrong_decomposition_is_refused() {
    let cause = |n, bags: &[&[usize]], links: &[(usize, usize)]| {
        invalid_argument(Decomposition::new(n, bags.iter().map(|bag| bag.to_vec()), links.to_vec()))
    };
    assert!(cause(2, &[&[0, 2]], &[]).contains("no vertex 2"));
    assert!(cause(2, &[&[0, 1]], &[(0, 1)]).contains("no bag 1"));
    assert!(cause(3, &[&[0, 2]], &[]).contains("vertex 1 in no bag"));
    assert!(cause(2, &[&[0], &[1], &[0]], &[(0, 1), (1, 2)]).contains("vertex 0 in bags"));
    for links in [&[(0, 1), (1, 0)][..], &[(0, 0)], &[(0, 1), (1, 2), (2, 0)]] {
        assert!(cause(1, &[&[0], &[0], &[0]], links).contains("cycle"));
    }
    let path =
        Exact::new().with_decomposition(Decomposition::new(3, [[0, 1], [1, 2]], [(0, 1)]).unwrap());
    let result = path.colorings(&Graph::from_edges(3, cycle(3)).unwrap(), 3);
    assert!(matches!(result, Err(Error::NoBag { members, .. }) if members == [0, 2]));
    let result = path.covers(&Family::from_sets(3, [[0, 1, 2]]).unwrap(), CoverKind::Exact);
    assert!(matches!(result, Err(Error::NoBag { .. })));
    assert!(matches!(path.matchings(&grid(2, 2)), Err(Error::InvalidArgument(_))));
}

#[test]
fn real_weights_work_at_the_ends_of_their_range() {
    let exact = Exact::new();
    let tiny = f64::from_bits(1);
    assert_eq!(exact.real_permanent(&[[1e300, 1e300], [-1e300, 1e300]]).unwrap(), 0.0);
    assert_eq!(exact.real_permanent(&[[tiny, 0.75], [tiny, 0.75]]).unwrap(), 2.0 * tiny);
    assert!(matches!(
        exact.real_permanent(&[[1e300, 0.0], [0.0, 1e300]]),
        Err(Error::Overflow { .. })
    ));
    assert!(matches!(
        exact.real_permanent(&[[0.0, 1.0], [f64::NAN, 1.0]]),
        Err(Error::NotFinite { index: 2, .. })
    ));
    assert!(matches!(exact.real_hafnian(&grid(2, 2), &[1.0]), Err(Error::InvalidArgument(_))));
    assert!(matches!(exact.permanent(&[vec![1, 2], vec![3]]), Err(Error::InvalidArgument(_))));
}

/// A search shares its tree among the threads, and a sweep its lanes.
#[test]
fn counts_do_not_depend_on_the_threads() {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(4).build().unwrap();
    let search = Exact::new().with_route(Route::Search);
    let strip = grid(4, 7);
    pool.install(|| {
        assert_eq!(search.covers(&queens(12), CoverKind::Exact).unwrap(), 14200.into());
        assert_eq!(
            search.matchings_by_size(&strip).unwrap(),
            Exact::new().with_threads(1).matchings_by_size(&strip).unwrap()
        );
        let rows = Exact::new().tutte_polynomial(&grid(7, 7)).unwrap();
        assert_eq!(tutte_value(&rows, 2, 2), BigInt::from(1) << 84);
    });
}
