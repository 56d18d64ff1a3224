//! Steiner trees: each is valid, and its weight matches the definition, the plain recurrence or a
//! closed form.

use std::ops::ControlFlow;
use std::sync::{Arc, Mutex};

use proptest::prelude::{any, proptest};
use setconv::format::{Options, read_graphs};
use setconv::{BigInt, Decomposition, Error, Graph, Observer, Optimizer, Route, Routed, naive};

use crate::common::graphs::{grid, multigraph, pairs, random_graph};
use crate::common::*;

fn weighted(graph: &Graph, mut weight: impl FnMut() -> u64) -> Graph {
    let mut weighted = Graph::new(graph.vertex_count()).unwrap();
    for (u, v) in graph.edges() {
        weighted.add_weighted_edge(u, v, weight()).unwrap();
    }
    weighted
}

/// Checks that `edges` are a tree that holds the terminals and has no other leaves.
fn check(graph: &Graph, terminals: &[usize], edges: &[usize]) {
    let all = Vec::from_iter(graph.edges());
    let mut neighbors = vec![Vec::new(); graph.vertex_count()];
    for (u, v) in edges.iter().map(|&edge| all[edge]) {
        neighbors[u].push(v);
        neighbors[v].push(u);
    }
    let mut stack = Vec::from_iter(terminals.first().copied());
    let mut is_reached = vec![false; neighbors.len()];
    while let Some(vertex) = stack.pop() {
        if !std::mem::replace(&mut is_reached[vertex], true) {
            assert!(neighbors[vertex].len() > 1 || terminals.contains(&vertex));
            stack.extend(&neighbors[vertex]);
        }
    }
    assert!(terminals.iter().all(|&terminal| is_reached[terminal]));
    assert_eq!(edges.len(), is_reached.iter().filter(|&&is| is).count().saturating_sub(1));
}

/// The weight of the tree found, after checking it, or `None` if the terminals are not connected.
fn solve(graph: &Graph, terminals: &[usize]) -> Option<BigInt> {
    solve_by(&Optimizer::new(), graph, terminals)
}

fn by(route: Route) -> Optimizer {
    Optimizer::new().with_route(route)
}

fn solve_by(optimizer: &Optimizer, graph: &Graph, terminals: &[usize]) -> Option<BigInt> {
    let tree = match optimizer.steiner_tree(graph, terminals) {
        Err(Error::Disconnected { .. }) => return None,
        tree => tree.unwrap(),
    };
    check(graph, terminals, &tree.edges);
    let weights = Vec::from_iter(graph.weights());
    assert_eq!(tree.edges.iter().map(|&edge| &weights[edge]).sum::<BigInt>(), tree.weight);
    Some(tree.weight)
}

/// The recurrence of Dreyfus and Wagner, without pruning.
fn recurrence(graph: &Graph, terminals: &[usize]) -> Option<BigInt> {
    const FAR: u64 = u64::MAX / 2;
    let edges =
        Vec::from_iter(graph.edges().zip(graph.weights().map(|x| u64::try_from(x).unwrap())));
    let mut lightest = vec![vec![FAR; graph.vertex_count()]; 1 << (terminals.len() - 1)];
    for set in 1..lightest.len() {
        let mut row = lightest[set].clone();
        if set.is_power_of_two() {
            row[terminals[1 + set.ilog2() as usize]] = 0;
        }
        for part in (1..set).filter(|part| part & set == *part) {
            for v in 0..row.len() {
                row[v] = row[v].min(lightest[part][v] + lightest[set ^ part][v]);
            }
        }
        while lightest[set] != row {
            lightest[set] = row.clone();
            for &((u, v), weight) in &edges {
                (row[u], row[v]) = (row[u].min(row[v] + weight), row[v].min(row[u] + weight));
            }
        }
    }
    Some(lightest.last()?[terminals[0]]).filter(|&weight| weight < FAR).map(BigInt::from)
}

/// A random graph of at most this `width`, with its decomposition. Each vertex replaces one member
/// of an earlier bag, and has edges to some of the others.
fn narrow_graph(n: usize, width: usize, rng: &mut Rng) -> (Graph, Decomposition) {
    let mut bags = vec![vec![0]];
    let mut links = Vec::new();
    let mut edges = Vec::new();
    for v in 1..n {
        let parent = rng.random_range(v.saturating_sub(4)..v);
        let mut bag = bags[parent].clone();
        if bag.len() > width {
            bag.swap_remove(rng.random_range(0..bag.len()));
        }
        edges.extend(bag.iter().filter(|_| rng.random_bool(0.55)).map(|&u| (u, v)));
        bag.push(v);
        bags.push(bag);
        links.push((parent, v));
    }
    (Graph::from_edges(n, edges).unwrap(), Decomposition::new(n, bags, links).unwrap())
}

/// A vertex cover of a graph as a Steiner tree. Each edge is a terminal next to its two ends, at
/// the weight 10. Each end is next to a hub, at the weight 1. The hub is the first terminal.
fn cover_problem(graph: &Graph) -> (Graph, Vec<usize>) {
    let hub = graph.vertex_count();
    let mut problem = Graph::new(hub + 1 + graph.edges().len()).unwrap();
    for v in 0..hub {
        problem.add_weighted_edge(v, hub, 1).unwrap();
    }
    for ((u, v), terminal) in graph.edges().zip(hub + 1..) {
        problem.add_weighted_edge(u, terminal, 10).unwrap();
        problem.add_weighted_edge(v, terminal, 10).unwrap();
    }
    let terminals = Vec::from_iter(hub..problem.vertex_count());
    (problem, terminals)
}

/// The reports of the blocks that `optimizer` solves.
fn routes_taken(optimizer: Optimizer, graph: &Graph, terminals: &[usize]) -> Vec<Routed> {
    #[derive(Default)]
    struct Log(Mutex<Vec<Routed>>);
    impl Observer for Log {
        fn progress(&self, _: f64) -> ControlFlow<()> {
            ControlFlow::Continue(())
        }
        fn routed(&self, block: &Routed) {
            self.0.lock().unwrap().push(*block);
        }
    }
    let log = Arc::new(Log::default());
    optimizer.with_observer(log.clone()).steiner_tree(graph, terminals).unwrap();
    log.0.lock().unwrap().clone()
}

proptest! {
    #![proptest_config(seeded(400))]

    /// With loops, parallel edges, zero weights, and no, one or repeated terminals.
    #[test]
    fn small_trees_are_the_lightest_of_all(seed in any::<u64>(), n in 1..8usize, m in 0..12usize, k in 0..7usize) {
        let rng = &mut rng(seed);
        let most = [1, 4, 100, u64::MAX][rng.random_range(0..4)];
        let graph = weighted(&multigraph(n, m, rng), || rng.random_range(0..=most));
        let terminals = Vec::from_iter((0..k).map(|_| rng.random_range(0..n)));
        let expected = naive::steiner_weight(&graph, &terminals)?;
        for route in [Route::Auto, Route::Search, Route::Sweep] {
            assert_eq!(solve_by(&by(route), &graph, &terminals), expected);
        }
    }

    /// Narrow graphs with cut vertices, joins, ties and weights of both integer types.
    #[test]
    fn both_routes_agree_on_narrow_graphs(seed in any::<u64>(), k in 2..24usize) {
        let rng = &mut rng(seed);
        let (graph, decomposition) = narrow_graph(rng.random_range(10..70), rng.random_range(3..8), rng);
        let range = [1..2, 1..4, 0..10, 100..130, 1 << 62..1 << 63][rng.random_range(0..5)].clone();
        let graph = weighted(&graph, || rng.random_range(range.clone()));
        let terminals = Vec::from_iter((0..k).map(|_| rng.random_range(0..graph.vertex_count())));
        let expected = solve_by(&by(Route::Search), &graph, &terminals);
        if k <= 7 && range.end < 1000 {
            assert_eq!(expected, recurrence(&graph, &terminals));
        }
        for optimizer in [by(Route::Auto), by(Route::Sweep), by(Route::Sweep).with_decomposition(decomposition)] {
            assert_eq!(solve_by(&optimizer, &graph, &terminals), expected);
        }
    }

    #[test]
    fn a_sweep_agrees_with_dreyfus_wagner_on_grids(seed in any::<u64>(), k in 2..9usize) {
        let rng = &mut rng(seed);
        let range = [1..2, 10..13, 1..100][rng.random_range(0..3)].clone();
        let graph = grid(rng.random_range(3..7), rng.random_range(4..10));
        let graph = weighted(&graph, || rng.random_range(range.clone()));
        let terminals = Vec::from_iter((0..k).map(|_| rng.random_range(0..graph.vertex_count())));
        assert_eq!(solve_by(&by(Route::Sweep), &graph, &terminals), recurrence(&graph, &terminals));
    }

    /// These graphs survive the reductions. Narrow ranges of weights make ties.
    #[test]
    fn pruned_search_agrees_with_dreyfus_wagner(seed in any::<u64>(), k in 2..11usize) {
        let rng = &mut rng(seed);
        let graph = match rng.random_range(0..3) {
            0 => grid(rng.random_range(3..10), rng.random_range(4..10)),
            1 => random_graph(rng.random_range(20..60), 0.1, rng),
            _ => random_graph(rng.random_range(12..30), 0.4, rng),
        };
        let range = [1..2, 1..3, 0..10, 100..130, 1..1 << 50][rng.random_range(0..5)].clone();
        let terminals = Vec::from_iter((0..k).map(|_| rng.random_range(0..graph.vertex_count())));
        // Heavy edges at the terminals keep the reductions from removing the other vertices.
        let mut ends = graph.edges();
        let surcharge = range.start * rng.random_range(0..3);
        let graph = weighted(&graph, || {
            let (u, v) = ends.next().unwrap();
            rng.random_range(range.clone()) + surcharge * [u, v].iter().filter(|v| terminals.contains(v)).count() as u64
        });
        let expected = recurrence(&graph, &terminals);
        assert_eq!(solve(&graph, &terminals), expected);

        let weights = Vec::from_iter(graph.weights().map(|x| u64::try_from(x).unwrap() as f64 / 1024.0));
        let tree = Optimizer::new().real_steiner_tree(&graph, &weights, &terminals).ok();
        if let Some(tree) = &tree {
            check(&graph, &terminals, &tree.edges);
        }
        assert_eq!(tree.map(|tree| tree.weight), expected.map(|x| u64::try_from(x).unwrap() as f64 / 1024.0));
    }
}

#[test]
fn large_trees_match_closed_forms() {
    // Three points of a grid need half the perimeter of their box, and its four corners three
    // sides.
    assert_eq!(
        solve(&grid(60, 80), &[5 * 80 + 70, 50 * 80 + 3, 20 * 80 + 20]),
        Some((45 + 67).into())
    );
    assert_eq!(solve(&grid(30, 50), &[0, 49, 29 * 50, 30 * 50 - 1]), Some((2 * 29 + 49).into()));
    // With all vertices it is a spanning tree, however many there are.
    assert_eq!(solve(&grid(40, 40), &Vec::from_iter(0..1600)), Some(1599.into()));
    let heap = Graph::from_edges(1 << 12, (2..1 << 12).map(|v| (v / 2, v))).unwrap();
    assert_eq!(solve(&heap, &Vec::from_iter(1 << 11..1 << 12)), Some(4094.into()));
    // A vertex cover of K7 needs all vertices but one.
    let (problem, terminals) = cover_problem(&Graph::from_edges(7, pairs(7)).unwrap());
    assert_eq!(solve(&problem, &terminals), Some((6 + 21 * 10).into()));
}

/// A vertex cover of a grid needs half of its vertices.
#[test]
fn a_narrow_graph_may_have_thousands_of_terminals() {
    let (problem, terminals) = cover_problem(&grid(4, 500));
    let edges = 3 * 500 + 4 * 499;
    assert_eq!(solve(&problem, &terminals), Some((1000 + 10 * edges).into()));

    // Multiples of 2^−70 and of 1 do not add exactly in f64.
    let tiny = 0.5f64.powi(70);
    let weights = Vec::from_iter(problem.weights().map(|x| if x == 1.into() { tiny } else { 1.0 }));
    let tree = Optimizer::new().real_steiner_tree(&problem, &weights, &terminals).unwrap();
    assert_eq!(tree.edges.iter().filter(|&&edge| weights[edge] == tiny).count(), 1000);
}

#[test]
fn each_block_reports_its_route() {
    // The hub is a cut vertex between a long, narrow part and a small one, whose bounds are tight.
    let bipartite = (0..9).map(|edge| (300 + edge / 3, 303 + edge % 3));
    let parts = Graph::from_edges(306, grid(3, 100).edges().chain(bipartite)).unwrap();
    let (problem, terminals) = cover_problem(&parts);
    let mut blocks = routes_taken(Optimizer::new(), &problem, &terminals);
    blocks.sort_by_key(|block| block.size);
    let routes = Vec::from_iter(blocks.iter().map(|block| (block.route, block.terminals)));
    assert_eq!(routes, [(Route::Search, Some(1 + 9)), (Route::Sweep, Some(1 + 497))]);
    assert!(blocks[1].to_string().ends_with(": a search cannot take that many terminals"));

    let forced = routes_taken(by(Route::Sweep), &problem, &terminals);
    assert_eq!(Vec::from_iter(forced.iter().map(|block| block.route)), [Route::Sweep; 2]);
    let refused = by(Route::Search).steiner_tree(&problem, &terminals);
    assert!(invalid_argument(refused).contains("498 terminals"));
}

#[test]
fn a_slow_search_gives_way_to_a_sweep() {
    // Odd cycles leave a gap in the search's lower bounds. A cover needs two of each triangle.
    let strip = (2..60).flat_map(|v| [(v - 2, v), (v - 1, v)]).chain([(0, 1)]);
    let (problem, terminals) = cover_problem(&Graph::from_edges(60, strip).unwrap());
    assert_eq!(solve(&problem, &terminals), Some((40 + 10 * 117).into()));
    let [block] = routes_taken(Optimizer::new(), &problem, &terminals)[..] else { panic!() };
    assert_eq!((block.route, block.reason), (Route::Sweep, Some("a search was taking longer")));
}

#[test]
fn a_decomposition_is_checked_and_used_only_if_it_is_better() {
    let (problem, terminals) = cover_problem(&grid(3, 20));
    let n = problem.vertex_count();
    let one_bag = Decomposition::new(n, [Vec::from_iter(0..n)], []).unwrap();
    let widths = [by(Route::Sweep), by(Route::Sweep).with_decomposition(one_bag)]
        .map(|optimizer| routes_taken(optimizer, &problem, &terminals)[0].width);
    assert!(widths[1] <= widths[0], "{widths:?}");

    let halves = Decomposition::new(n, [0..60, 60..n], [(0, 1)]).unwrap();
    let refused = Optimizer::new().with_decomposition(halves).steiner_tree(&problem, &terminals);
    assert!(matches!(refused, Err(Error::NoBag { .. })));
}

#[test]
fn an_stp_file_keeps_its_decomposition_only_if_it_fits() {
    let read = |section: &str| {
        let graph = "SECTION Graph\nNodes 6\nE 1 2 1\nE 2 3 1\nE 1 6 1\nEND\n";
        let file = format!("{graph}SECTION Tree Decomposition\n{section}END\n");
        let mut notices = String::new();
        let options = Options::new();
        let notice = |notice: setconv::format::Notice| notices += &notice.to_string();
        let record = read_graphs(file.as_bytes(), &options, notice).next().unwrap().unwrap();
        (record.decomposition.map(|decomposition| decomposition.width()), notices)
    };
    assert_eq!(read("c by hand\ns td 2 5 6\nb 2 2 3\nb 1 1 2 4 5 6\n1 2\n"), (Some(4), "".into()));
    for (section, fault) in [
        ("s td 2 5 6\nb 1 1 2 4 5 6\nb 2 3\n1 2\n", "no bag holds both 2 and 3"),
        ("s td 1 3 3\nb 1 1 2 3\n", "has 3 vertices"),
        ("s td 2 6 6\nb 1 1 2 3 4 5 6\n", "cut off"),
        ("b 1 1 2 3 4 5 6\n", "must come first"),
    ] {
        let (width, notices) = read(section);
        assert_eq!(width, None);
        assert!(notices.contains(fault), "{notices}");
    }
}

#[test]
fn real_weights_are_added_exactly() {
    let graph = Graph::from_edges(4, [(0, 1), (1, 2), (0, 2), (2, 3), (0, 3)]).unwrap();
    let tree = |weights: [f64; 5]| {
        Optimizer::new()
            .real_steiner_tree(&graph, &weights, &[0, 2])
            .map(|tree| (tree.weight, tree.edges))
    };
    // In f64, 0.1 + 0.2 rounds up to the third weight.
    assert_eq!(tree([0.1, 0.2, 0.1 + 0.2, 1e300, -0.0]).unwrap(), (0.1 + 0.2, vec![0, 1]));
    assert_eq!(tree([1.0, 1e-25, 1.0, 1.0, 5e-324]).unwrap().0, 1.0);
    assert_eq!(tree([5e-324, 5e-324, 1.5e-323, f64::MAX, 1.0]).unwrap(), (1e-323, vec![0, 1]));
    assert_eq!(tree([f64::MAX; 5]).unwrap(), (f64::MAX, vec![2]));
    assert!(matches!(tree([1.0, 1.0, f64::NAN, 1.0, 1.0]), Err(Error::NotFinite { index: 2, .. })));
    assert!(matches!(
        tree([1.0, 1.0, 1.0, -1e-9, 1.0]),
        Err(Error::NegativeWeight { ends: (2, 3), .. })
    ));
    let all = Optimizer::new().real_steiner_tree(&graph, &[f64::MAX; 5], &[0, 1, 2]);
    assert!(matches!(all, Err(Error::Overflow { .. })));
}

#[test]
fn refusals_name_their_cause() {
    let optimizer = Optimizer::new();
    let mut graph = Graph::from_edges(4, [(0, 1), (2, 3)]).unwrap();
    assert!(matches!(
        optimizer.steiner_tree(&graph, &[1, 0, 3]),
        Err(Error::Disconnected { terminals: (0, 3), .. })
    ));
    assert!(
        invalid_argument(optimizer.steiner_tree(&graph, &[4]))
            .contains("terminal 4 is out of range")
    );
    graph.add_weighted_edge(2, 1, -1).unwrap();
    assert!(matches!(
        optimizer.steiner_tree(&graph, &[0]),
        Err(Error::NegativeWeight { ends: (1, 2), .. })
    ));

    let cube = |d: usize| {
        Graph::from_edges(1 << d, (0..d << d).map(|i| (i / d, (i / d) ^ (1 << (i % d))))).unwrap()
    };
    let even = |d: usize| Vec::from_iter((0..1usize << d).filter(|&v| size(v).is_multiple_of(2)));
    let error =
        Optimizer::new().with_max_memory(8 << 20).steiner_tree(&cube(7), &even(7)).unwrap_err();
    assert!(matches!(error, Error::CoreTooLarge { size: 64, unit: "terminals", .. }), "{error}");
    let error = optimizer.steiner_tree(&cube(9), &even(9)).unwrap_err();
    assert!(matches!(error, Error::CoreTooLarge { size: 256, width: Some(100..), .. }), "{error}");
}
