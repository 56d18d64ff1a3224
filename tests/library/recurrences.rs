//! Hierarchies and ordered partitions, against every tree, every ordering and published values.

use proptest::prelude::{any, proptest};
use setconv::{
    Backend, BigInt, Cost, Error, Exact, Float, Goal, Modular, Operation, Optimizer, Semiring,
    Tree, naive,
};

use crate::common::*;

/// The nodes of every binary hierarchy on `set`. Each tree on one element fewer grows a new leaf
/// above each of its nodes, so this does not follow the recurrence.
fn all_hierarchies(set: usize) -> Vec<Vec<usize>> {
    if size(set) <= 1 {
        return vec![vec![set]; size(set)];
    }
    let leaf = 1 << set.ilog2();
    let mut trees = Vec::new();
    for nodes in all_hierarchies(set ^ leaf) {
        for &sibling in &nodes {
            let grown = |&node: &usize| {
                if node != sibling && node & sibling == sibling { node | leaf } else { node }
            };
            trees.push(nodes.iter().map(grown).chain([leaf, sibling | leaf]).collect());
        }
    }
    trees
}

/// The sets of the nodes of `tree`, with the root last.
fn nodes(tree: &Tree) -> Vec<usize> {
    match tree {
        Tree::Leaf(element) => vec![1 << element],
        Tree::Pair(first, second) => {
            let [first, second] = [nodes(first), nodes(second)];
            let [a, b] = [first[first.len() - 1], second[second.len() - 1]];
            assert_eq!(a & b, 0);
            assert!(a.trailing_zeros() < b.trailing_zeros());
            [first, second, vec![a | b]].concat()
        }
    }
}

/// The value of one hierarchy, or `None` if it has a forbidden node.
fn value_of(semiring: Semiring, weights: &[Option<i64>], nodes: &[usize]) -> Option<i128> {
    let weights = nodes.iter().map(|&node| weights[node].map(i128::from));
    let weights = weights.collect::<Option<Vec<_>>>()?.into_iter();
    match semiring {
        Semiring::MinMax => weights.max(),
        Semiring::MaxMin => weights.min(),
        _ => Some(weights.sum()),
    }
}

/// On every instruction set, the values and the errors match the definition.
fn agrees<T: Cost>(semiring: Semiring, weights: &[T]) {
    let expected = naive::tropical_hierarchies(semiring, weights).map_err(|e| e.to_string());
    for optimizer in LEVELS.map(|simd| Optimizer::new().with_simd(simd)) {
        let found = optimizer.hierarchies(semiring, weights).map_err(|e| e.to_string());
        assert!(found == expected, "{semiring:?} on {} sets by {optimizer:?}", weights.len());
    }
}

/// Checks that the best hierarchy has the `expected` value, and that its tree has it too.
fn assert_best(semiring: Semiring, weights: &[Option<i64>], expected: Option<i128>) {
    match Optimizer::new().best_hierarchy(semiring, weights) {
        Ok(None) => assert_eq!(expected, None),
        Ok(Some(best)) => {
            let nodes = nodes(&best.tree);
            assert_eq!(nodes[nodes.len() - 1], weights.len() - 1);
            assert_eq!(Some(best.value.into()), expected);
            assert_eq!(value_of(semiring, weights, &nodes), expected);
        }
        Err(Error::Overflow { .. }) => assert!(i64::try_from(expected.unwrap()).is_err()),
        Err(error) => panic!("{error}"),
    }
}

proptest! {
    #![proptest_config(seeded(3))]

    #[test]
    fn sums_agree_with_all_trees(seed in any::<u64>()) {
        let rng = &mut rng(seed);
        let weights = table(6, |_| integer(rng, 40));
        let product = |nodes: Vec<usize>| nodes.iter().map(|&node| &weights[node]).product::<BigInt>();
        let expected = table(6, |set| all_hierarchies(set).into_iter().map(product).sum::<BigInt>());
        assert_eq!(Exact::new().hierarchies(&weights)?, expected);
        assert_eq!(naive::evaluate(Operation::Hierarchies, &[&weights])?, expected);
    }

    /// An ordered partition into k blocks is a map from the elements onto 0..k.
    #[test]
    fn sums_agree_with_all_orderings(seed in any::<u64>()) {
        const N: usize = 6;
        let rng = &mut rng(seed);
        let [f, weights] = [(); 2].map(|()| table(N, |_| integer(rng, 40)));
        let mut expected = BigInt::ZERO;
        for map in 0..N.pow(N as u32) {
            let mut blocks = [0; N];
            for element in 0..N {
                blocks[map / N.pow(element as u32) % N] |= 1 << element;
            }
            let mut union = 0;
            let mut term = BigInt::from(1);
            for &block in blocks.iter().take_while(|&&block| block != 0) {
                union |= block;
                term *= &f[block] * &weights[union];
            }
            if size(union) == N {
                expected += term;
            }
        }
        assert_eq!(Exact::new().ordered_partitions(&f, &weights)?.pop(), Some(expected));
    }

    #[test]
    fn the_best_hierarchy_is_the_best_of_all_trees(seed in any::<u64>()) {
        let rng = &mut rng(seed);
        for (n, bits) in (0..=7).flat_map(|n| [2, 20, 45, 64].map(|bits| (n, bits))) {
            let trees = all_hierarchies((1 << n) - 1);
            for semiring in SEMIRINGS {
                let weights = node_costs(n, bits, rng);
                let values = trees.iter().filter_map(|nodes| value_of(semiring, &weights, nodes));
                let expected = if semiring.goal() == Goal::Minimize { values.min() } else { values.max() };
                assert_best(semiring, &weights, expected);
                if let Ok(value) = naive::best_hierarchy(semiring, &weights) {
                    assert_eq!(value.map(i128::from), expected);
                }
            }
        }
    }

    /// From 11 elements on, the convolutions among many allowed sets run on the SIMD kernel.
    #[test]
    fn tropical_hierarchies_agree_with_the_definition(seed in any::<u64>()) {
        let rng = &mut rng(seed);
        for (n, bits) in [0, 1, 5, 8, 13].into_iter().flat_map(|n| [2, 20, 45, 58, 64].map(|bits| (n, bits))) {
            for semiring in SEMIRINGS {
                let weights = node_costs(n, bits, rng);
                agrees(semiring, &weights);
                agrees(semiring, &as_floats(&weights, semiring.goal(), 0.1));
                if let Ok(h) = naive::tropical_hierarchies(semiring, &weights) {
                    assert_best(semiring, &weights, h[h.len() - 1].map(i128::from));
                }
            }
        }
    }
}

/// Random costs, in which the single elements are seldom forbidden.
fn node_costs(n: usize, bits: u32, rng: &mut Rng) -> Vec<Option<i64>> {
    let allowed = [1.0, 0.7, 0.2][rng.random_range(0..3)];
    table(n, |set| {
        let is_allowed = rng.random_bool(if size(set) == 1 { 0.98 } else { allowed });
        is_allowed.then(|| rng.random::<i64>() >> (64 - bits))
    })
}

/// OEIS A001147 and A000670.
#[test]
fn weights_of_one_count_trees_and_rankings() {
    let ones = vec![1; 1 << 18];
    let trees = Exact::new().hierarchies(&ones).unwrap();
    let double_factorial = |k: usize| (1..k).map(|i| BigInt::from(2 * i - 1)).product::<BigInt>();
    assert!(trees == table(18, |set| double_factorial(size(set)) * u8::from(set > 0)));

    let rankings = Exact::new().ordered_partitions(&ones, &ones).unwrap();
    let fubini = [1, 1, 3, 13, 75, 541, 4683];
    assert_eq!(rankings[..64], big(&table(6, |set| fubini[size(set)])));
    assert_eq!(rankings[(1 << 18) - 1], 3_385_534_663_256_845_323u64.into());
    let by_size = Float::new().ordered_partitions(&[1.0; 8], &table(3, |set| size(set) as f64));
    assert_eq!(by_size.unwrap(), table(3, |set| [1.0, 1.0, 6.0, 66.0][size(set)]));
}

/// With the size of each inner node as its weight, a balanced tree on 2^k elements costs k·2^k.
#[test]
fn the_cheapest_tree_by_size_is_balanced() {
    for (n, cost) in [(4, 8), (16, 64)] {
        let weights = table(n, |set| Some(size(set) as i64 * i64::from(size(set) > 1)));
        assert_best(Semiring::MinPlus, &weights, Some(cost));
    }
}

/// On a path only the intervals are connected. The dearest tree adds one element at a time.
#[test]
fn a_long_chain_takes_only_its_allowed_sets() {
    let is_interval = |set: usize| set > 0 && ((set >> set.trailing_zeros()) + 1).is_power_of_two();
    let weights = table(22, |set| is_interval(set).then_some(size(set) as i64));
    assert_best(Semiring::MaxPlus, &weights, Some(22 + (2..=22).sum::<i128>()));
}

#[test]
fn totals_at_the_end_of_each_lane_are_exact() {
    for (bits, step) in [15, 31, 62].into_iter().flat_map(|bits| [-1, 0, 1].map(|s| (bits, s))) {
        let high = (1i64 << bits) / 3 + step;
        agrees(Semiring::MinPlus, &[0, high, high, high]);
        agrees(Semiring::MinPlus, &[0, high, high, high, 0, high, high, high]);
        agrees(Semiring::MinMax, &[0, 0, 0, (1i64 << bits) - 1 + step]);
    }
}

#[test]
fn only_the_best_value_has_to_fit() {
    let optimizer = Optimizer::new();
    let max = i64::MAX;
    let weights = [0, max, max, 0, -max, max, max, 0];
    assert_best(Semiring::MinPlus, &weights.map(Some), Some(max.into()));
    let outcome = optimizer.hierarchies(Semiring::MinPlus, &weights);
    assert!(matches!(outcome, Err(Error::Overflow { index: 3, .. })));

    let reals = weights.map(|weight| weight.signum() as f64 * f64::MAX);
    assert_eq!(
        optimizer.best_hierarchy(Semiring::MinPlus, &reals).unwrap().unwrap().value,
        f64::MAX
    );
    let outcome = optimizer.hierarchies(Semiring::MinPlus, &reals);
    assert!(matches!(outcome, Err(Error::Overflow { index: 3, .. })));
    let whole_range = optimizer.best_hierarchy(Semiring::MinPlus, &[0.0, 5e-324, 1.0, f64::MAX]);
    assert!(invalid_argument(whole_range).contains("whole range"));
    let outcome = optimizer.best_hierarchy(Semiring::MaxPlus, &[0.0, f64::INFINITY]);
    assert!(matches!(outcome, Err(Error::NotACost { index: 1, .. })));
}

#[test]
fn verify_finds_any_wrong_tropical_value() {
    let optimizer = Optimizer::new();
    let weights = table(7, |set| (set * set % 11) as i64);
    let h = optimizer.hierarchies(Semiring::MinPlus, &weights).unwrap();
    assert_eq!(optimizer.verify_hierarchies(Semiring::MinPlus, &weights, &h).unwrap().checked, 128);
    for set in 0..128 {
        let mut wrong = h.clone();
        wrong[set] = Some(h[set].unwrap_or(0) + 1);
        let outcome = optimizer.verify_hierarchies(Semiring::MinPlus, &weights, &wrong);
        assert!(matches!(outcome, Err(Error::Mismatch { index, .. }) if index == set));
    }
}

#[test]
fn results_do_not_depend_on_the_threads() {
    let rng = &mut rng(1);
    let weights = table(18, |_| rng.random::<f64>());
    let on = |threads| {
        let best =
            Optimizer::new().with_threads(threads).best_hierarchy(Semiring::MinPlus, &weights);
        (best.unwrap(), Float::new().with_threads(threads).hierarchies(&weights).unwrap())
    };
    let pool = rayon::ThreadPoolBuilder::new().num_threads(3).build().unwrap();
    assert!(on(1) == pool.install(|| on(3)));
}

#[test]
fn a_closure_gets_each_set_once_with_its_final_sum() {
    let n = 9;
    let f = table(n, |set| set as i64 - 99);
    for modulus in MODULI {
        let modular = Modular::new(modulus).unwrap();
        let residue = |x: BigInt| reduced(&[x], modulus)[0];
        let value = |set: usize, sum: u64| sum.wrapping_mul(sum) ^ set as u64;
        let mut calls = Vec::new();
        let mut record = |set, sum| {
            calls.push(set);
            value(set, sum)
        };
        let trees = modular.hierarchies_with(n, &mut record).unwrap();
        let orderings = modular.ordered_partitions_with(&f, &mut record).unwrap();
        assert_eq!(calls, Vec::from_iter((1..1 << n).chain(1..1 << n)));
        assert_eq!([trees[0], orderings[0]], [0, 1 % modulus]);
        for set in 1..1usize << n {
            let parts = || (1..=set).filter(move |part| part & !set == 0);
            let splits = parts().map(|part| BigInt::from(trees[part]) * trees[set ^ part]);
            let sum = splits.sum::<BigInt>() / 2 + u8::from(size(set) == 1);
            assert_eq!(trees[set], value(set, residue(sum)) % modulus);
            let sum = parts().map(|part| BigInt::from(f[part]) * orderings[set ^ part]).sum();
            assert_eq!(orderings[set], value(set, residue(sum)) % modulus);
        }
    }
}

#[test]
fn a_closure_on_too_many_elements_is_refused() {
    let modular = Modular::new(P).unwrap();
    for n in [45, 57, 63] {
        assert!(matches!(
            modular.hierarchies_with(n, |_, sum| sum),
            Err(Error::OutOfMemory { .. })
        ));
    }
    assert!(invalid_argument(modular.hierarchies_with(64, |_, sum| sum)).contains("2^64"));
}
