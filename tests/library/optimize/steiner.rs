//! Steiner trees: each is valid, and its weight matches the definition, the plain recurrence or a
//! closed form.

use proptest::prelude::{any, proptest};
use setconv::{BigInt, Error, Graph, Optimizer, naive};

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
    let tree = match Optimizer::new().steiner_tree(graph, terminals) {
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

proptest! {
    #![proptest_config(seeded(400))]

    /// With loops, parallel edges, zero weights, and no, one or repeated terminals.
    #[test]
    fn small_trees_are_the_lightest_of_all(seed in any::<u64>(), n in 1..8usize, m in 0..12usize, k in 0..7usize) {
        let rng = &mut rng(seed);
        let most = [1, 4, 100, u64::MAX][rng.random_range(0..4)];
        let graph = weighted(&multigraph(n, m, rng), || rng.random_range(0..=most));
        let terminals = Vec::from_iter((0..k).map(|_| rng.random_range(0..n)));
        assert_eq!(solve(&graph, &terminals), naive::steiner_weight(&graph, &terminals)?);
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
    // Vertex cover of K7 as a Steiner tree: each edge of K7 is a terminal next to its two ends, and
    // each end is next to a hub. The tree needs all ends but one.
    let spokes = (0..7)
        .map(|v| (v, 7))
        .chain(pairs(7).enumerate().flat_map(|(i, (u, v))| [(u, 8 + i), (v, 8 + i)]));
    let mut weights = (0..).map(|edge| if edge < 7 { 1 } else { 10 });
    let cover = weighted(&Graph::from_edges(29, spokes).unwrap(), || weights.next().unwrap());
    assert_eq!(solve(&cover, &Vec::from_iter(7..29)), Some((6 + 21 * 10).into()));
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
    assert!(invalid_argument(optimizer.steiner_tree(&cube(9), &even(9))).contains("256 terminals"));
}
