//! Every operation and count keeps its memory budget, whether it answers or refuses.

use num_traits::ToPrimitive;
use proptest::prelude::{any, proptest};
use setconv::{
    Backend, BigInt, Complex, Count, CoverKind, Error, Exact, Family, Float, Goal, Graph, Input,
    Method, Modular, Operation, Optimizer, Result, Route, Semiring, Solutions,
};

use crate::allocator::measured;
use crate::common::graphs::{grid, shuffled};
use crate::common::*;

fn assert_backend_keeps_budget<B: Backend, T>(
    name: &str,
    backend: &B,
    rng: &mut Rng,
    job: impl Fn(&B) -> Result<T>,
) {
    let within = |budget| job(&backend.clone().with_threads(1).with_max_memory(budget)).map(drop);
    assert_keeps_budget(&format!("{name} on {backend:?}"), rng, within);
}

/// Raises the budget to what each refusal asks for until the job runs, and then tries a looser one.
fn assert_keeps_budget(name: &str, rng: &mut Rng, job: impl Fn(u64) -> Result<()>) {
    let run = |budget: u64| {
        let (result, usage) = measured(|| job(budget));
        assert!(
            usage.peak as u64 <= budget + budget / 10 + (1 << 20),
            "{name}: {} of {budget}",
            usage.peak
        );
        match result {
            Err(Error::OutOfMemory { needed, .. } | Error::CoreTooLarge { needed, .. }) => {
                Some(needed as u64)
            }
            result => result.map(|()| None).unwrap_or_else(|error| panic!("{name}: {error}")),
        }
    };
    let mut budget = 100_000;
    while let Some(needed) = run(budget) {
        assert!(budget < needed, "{name}: {needed} after {budget}");
        assert!(needed < 1 << 30, "{name}: {needed} after {budget}");
        budget = needed.max(budget + budget / 4);
    }
    assert_eq!(run(rng.random_range(budget..3 * budget)), None, "{name}");
}

fn all_operations<B: Backend, T: Input<B>>(
    backend: B,
    n: usize,
    bits: usize,
    rng: &mut Rng,
    value: impl Fn(usize, &BigInt) -> T,
) {
    for operation in OPERATIONS {
        let operands = operands(operation, n, bits, rng);
        let operands: Vec<Vec<_>> = operands
            .iter()
            .map(|f| f.iter().enumerate().map(|(set, x)| value(set, x)).collect())
            .collect();
        let name = format!("{operation:?}");
        let operands = slices(&operands);
        assert_backend_keeps_budget(&name, &backend, rng, |backend| {
            backend.evaluate(operation, &operands)
        });
        let result = backend.evaluate(operation, &operands).unwrap();
        assert_backend_keeps_budget(&format!("verify {name}"), &backend, rng, |backend| {
            backend.verify(operation, &operands, &result)
        });
    }
}

fn all_counts<B: Count>(backend: B, rng: &mut Rng) {
    let mut random = |n: usize| {
        let pairs = (0..n).flat_map(|v| (0..v).map(move |u| (u, v)));
        Graph::from_edges(n, pairs.filter(|_| rng.random_bool(0.4))).unwrap()
    };
    let dense = random(18);
    let small = random(12);
    let even = random(30);
    let squares = |count: usize| {
        Graph::from_edges(4 * count, (0..4 * count).map(|v| (v, v / 4 * 4 + (v + 1) % 4))).unwrap()
    };
    let path = Graph::from_edges(30_000, (1..30_000).map(|v| (v - 1, v))).unwrap();
    let star = Graph::from_edges(5_000, (1..5_000).map(|v| (0, v))).unwrap();
    let bundles = Graph::from_edges(3, (0..60_000).map(|i| (i % 3, (i + 1) % 3))).unwrap();
    for graph in [&dense, &squares(600), &star] {
        assert_backend_keeps_budget("chromatic polynomial", &backend, rng, |backend| {
            backend.chromatic_polynomial(graph)
        });
    }
    for graph in [&small, &squares(60), &path] {
        assert_backend_keeps_budget("Tutte polynomial", &backend, rng, |backend| {
            backend.tutte_polynomial(graph)
        });
    }
    for graph in [&dense, &squares(8_000), &path, &star, &bundles] {
        let lists: Vec<Vec<u64>> =
            (0..graph.vertex_count() as u64).map(|v| vec![0, 1, 2, 3 + v % 2]).collect();
        assert_backend_keeps_budget("colorings", &backend, rng, |backend| {
            backend.colorings(graph, BigInt::from(1) << 200)
        });
        assert_backend_keeps_budget("chromatic number", &backend, rng, |backend| {
            backend.chromatic_number(graph)
        });
        assert_backend_keeps_budget("list colorings", &backend, rng, |backend| {
            backend.list_colorings(graph, &lists)
        });
        assert_backend_keeps_budget("Tutte's value", &backend, rng, |backend| {
            backend.tutte_at(graph, 2, 2)
        });
    }
    for graph in [&even, &squares(8_000), &path] {
        assert_backend_keeps_budget("matchings", &backend, rng, |backend| {
            backend.perfect_matchings(graph)
        });
        assert_backend_keeps_budget("hafnian", &backend, rng, |backend| backend.hafnian(graph));
    }
    let family = |n: usize, sets: &mut dyn Iterator<Item = usize>| {
        Family::from_sets(n, sets.map(|set| (0..n).filter(move |element| set >> element & 1 == 1)))
            .unwrap()
    };
    let mixed = family(
        17,
        &mut (0..2_000).map(|_| rng.random_range(0..1 << 17) & rng.random_range(0..1 << 17)),
    );
    let apart = Family::from_sets(1_500, (0..3_000).map(|i| [i / 2])).unwrap();
    for (family, kind) in [&mixed, &apart].into_iter().flat_map(|family| {
        [CoverKind::Cover, CoverKind::Exact, CoverKind::Packing].map(|kind| (family, kind))
    }) {
        assert_backend_keeps_budget("covers", &backend, rng, |backend| {
            backend.covers(family, kind)
        });
        assert_backend_keeps_budget("covers by size", &backend, rng, |backend| {
            backend.covers_by_size(family, kind)
        });
    }
    let low = family(18, &mut (0..512));
    let high = family(18, &mut (0..512).map(|set| set << 9));
    assert_backend_keeps_budget("disjoint unions", &backend, rng, |backend| {
        backend.disjoint_unions(&low, &high)
    });
    let all = vec![true; 1 << 18];
    assert_backend_keeps_budget("disjoint sum", &backend, rng, |backend| {
        backend.disjoint_sum(&all, &all)
    });
}

/// Tables, stored moves and decompositions of several MiB each.
fn sparse_counts<B: Count>(backend: B, rng: &mut Rng) {
    let [wide, square, long] =
        [grid(11, 12), grid(9, 9), grid(3, 6_000)].map(|graph| shuffled(&graph, 1));
    let tree = Graph::from_edges(6_000, (2..6_000).flat_map(|v| [(v / 2, v), (v / 4, v)])).unwrap();
    let star = Graph::from_edges(8_000, (1..8_000).map(|v| (0, v))).unwrap();
    let apart = Graph::from_edges(20_000, (0..6_000).map(|v| (2 * v, 2 * v + 1))).unwrap();
    assert_backend_keeps_budget("chromatic polynomial", &backend, rng, |backend| {
        backend.chromatic_polynomial(&square)
    });
    assert_backend_keeps_budget("independent sets by size", &backend, rng, |backend| {
        backend.independent_sets_by_size(&wide)
    });
    assert_backend_keeps_budget("dominating sets", &backend, rng, |backend| {
        backend.dominating_sets(&wide)
    });
    assert_backend_keeps_budget("Tutte's value", &backend, rng, |backend| {
        backend.tutte_at(&wide, 1, 1)
    });
    let weights = Vec::from_iter(square.edges().map(|_| rng.random()));
    assert_backend_keeps_budget("real matchings", &backend, rng, |backend| {
        backend.real_matchings(&square, &weights)
    });
    for graph in [&long, &tree, &star, &apart] {
        assert_backend_keeps_budget("independent sets", &backend, rng, |backend| {
            backend.independent_sets(graph)
        });
        assert_backend_keeps_budget("all matchings", &backend, rng, |backend| {
            backend.matchings(graph)
        });
        assert_backend_keeps_budget("a coloring", &backend, rng, |backend| {
            backend.find_coloring(graph)
        });
        assert_backend_keeps_budget("a matching", &backend, rng, |backend| {
            backend.find_perfect_matching(graph)
        });
    }
    let rows = multiplication_table(19, 19);
    assert_backend_keeps_budget("permanent", &backend, rng, |backend| backend.permanent(&rows));
    let mut family = Family::from_sets(42, (0..100_000).map(|i| [0, 1 + i % 41])).unwrap();
    for element in 1..42 {
        family.make_secondary(element).unwrap();
    }
    let search = backend.with_route(Route::Search);
    assert_backend_keeps_budget("a search", &search, rng, |backend| {
        backend.covers(&family, CoverKind::Exact)
    });
}

fn integer_as_float(_: usize, x: &BigInt) -> f64 {
    x.to_f64().unwrap()
}

proptest! {
    #![proptest_config(proptest::test_runner::Config { max_shrink_iters: 0, ..seeded(1) })]

    #[test]
    fn integer_operations_keep_their_budget(seed in any::<u64>()) {
        let rng = &mut rng(seed);
        let same = |_, x: &BigInt| x.clone();
        all_operations(Exact::new(), 15, 9, rng, same);
        all_operations(Modular::new(P)?, 17, 9, rng, same);
        all_operations(Modular::new(1 << 40)?.with_method(Method::Cyclic), 14, 9, rng, same);
        // Big integers throughout.
        all_operations(Exact::new(), 6, 5_000, rng, same);
        for operation in [Operation::Convolve, Operation::Xor, Operation::Mobius] {
            let long = operands(operation, 10, 12_000, rng);
            assert_backend_keeps_budget("long integers", &Exact::new(), rng, |exact| exact.evaluate(operation, &slices(&long)));
        }
        let f = table(14, |set| 2 + set as i64 % 3);
        assert_backend_keeps_budget("a high power", &Exact::new(), rng, |exact| exact.pow(&f, 3_000));
        assert_backend_keeps_budget("many terms", &Exact::new(), rng, |exact| exact.project(&f, &f, 9_000));
        assert_backend_keeps_budget("a plan", &Exact::new(), rng, |exact| exact.plan::<i128>(17));
        assert_backend_keeps_budget("a plan", &Float::new(), rng, |float| float.plan(17));
    }

    #[test]
    fn float_operations_keep_their_budget(seed in any::<u64>()) {
        let rng = &mut rng(seed);
        let uneven = |set: usize, x: &BigInt| integer_as_float(set, x) * if set % 7 == 3 { 1e-3 } else { 1.0 };
        all_operations(Float::new(), 15, 4, rng, |set, x| integer_as_float(set, x).abs());
        all_operations(Float::new(), 13, 4, rng, uneven);
        all_operations(Float::new().with_method(Method::Cyclic), 12, 2, rng, |set, x| Complex::new(integer_as_float(set, x), (set % 2) as f64));
        let [f, weights] = [0.9, -0.3].map(|x| vec![x; 16]);
        assert_backend_keeps_budget("many terms", &Float::new(), rng, |float| float.project(&f, &weights, 1_500));
        let logs = table(15, |set| if set == 0 { f64::NEG_INFINITY } else { rng.random_range(-30.0..30.0) });
        assert_backend_keeps_budget("logarithms", &Float::new().with_logarithms(), rng, |float| float.convolve(&logs, &logs));
        assert_backend_keeps_budget("logarithms", &Float::new().with_logarithms(), rng, |float| float.exp(&logs));
    }

    #[test]
    fn counts_keep_their_budget(seed in any::<u64>()) {
        all_counts(Exact::new(), &mut rng(seed));
        all_counts(Modular::new(P)?, &mut rng(seed));
    }

    #[test]
    fn sparse_counts_keep_their_budget(seed in any::<u64>()) {
        sparse_counts(Exact::new(), &mut rng(seed));
    }
}

/// If the exact fallback does not fit the budget, the definition takes over.
#[test]
fn a_checked_convolution_that_has_begun_is_not_refused() {
    let mut rng = rng(1);
    let f = table(14, |_| rng.random_range(-60.0..60.0f64).exp());
    let within = |budget| {
        Float::new()
            .with_threads(1)
            .with_max_memory(budget)
            .evaluate(Operation::Convolve, &[&f, &f])
    };
    let Err(Error::OutOfMemory { needed, .. }) = within(1000) else { panic!("it ran") };
    let tight = within(needed as u64).unwrap();
    let free = within(u64::MAX).unwrap();
    assert!(tight.iter().zip(free).all(|(x, y)| (x - y).abs() <= 2e-9 * y));
}

#[test]
fn optimizers_keep_their_budget() {
    let rng = &mut rng(2);
    let within = |budget| Optimizer::new().with_threads(1).with_max_memory(budget);
    let f = table(17, |set| rng.random_range(0..1i64 << 40) * i64::from(set > 0));
    let reals = Vec::from_iter(f.iter().map(|&x| x as f64 * 1e296));
    assert_keeps_budget("min-plus", rng, |budget| {
        within(budget).convolve(Semiring::MinPlus, &reals, &reals).map(drop)
    });
    assert_keeps_budget("witnesses", rng, |budget| {
        within(budget).convolve_with_witnesses(Semiring::MaxMin, &f, &f).map(drop)
    });
    assert_keeps_budget("hierarchies", rng, |budget| {
        within(budget).hierarchies(Semiring::MinPlus, &f).map(drop)
    });
    assert_keeps_budget("best hierarchy", rng, |budget| {
        within(budget).best_hierarchy(Semiring::MaxMin, &reals).map(drop)
    });
    for parts in [None, Some(4)] {
        assert_keeps_budget("partition", rng, |budget| {
            within(budget).best_partition(&f, Goal::Minimize, parts).map(drop)
        });
    }
    let cube =
        Graph::from_edges(128, (0..7 * 128).map(|i| (i / 7, (i / 7) ^ (1 << (i % 7))))).unwrap();
    let mut some = |count, n| Vec::from_iter((0..count).map(|_| rng.random_range(0..n)));
    for (graph, terminals) in [
        (cube, some(16, 128)),
        (grid(90, 90), some(9, 8_100)),
        (grid(2, 20_000), Vec::from_iter(0..40_000)),
    ] {
        assert_keeps_budget("Steiner tree", rng, |budget| {
            within(budget).steiner_tree(&graph, &terminals).map(drop)
        });
    }
    for (rows, columns) in [(3, 2_000), (8, 16)] {
        let graph = grid(rows, columns);
        let terminals = Vec::from_iter((0..rows * columns).step_by(7));
        assert_keeps_budget("a swept Steiner tree", rng, |budget| {
            within(budget).with_route(Route::Sweep).steiner_tree(&graph, &terminals).map(drop)
        });
    }
}

#[test]
fn batches_keep_their_budget() {
    let rng = &mut rng(3);
    let integers = table(18, |set| if set % 1024 == 0 { 1 } else { rng.random::<i64>() });
    let floats =
        Vec::from_iter(integers.iter().map(|&x| if x == 1 { 1.0 } else { x as f64 * 1e-19 }));
    for n in [10, 14] {
        assert_backend_keeps_budget("a batch", &Modular::new(P).unwrap(), rng, |modular| {
            modular.evaluate_batch(Operation::Log, n, &[&integers])
        });
        assert_backend_keeps_budget("a batch", &Exact::new(), rng, |exact| {
            exact.evaluate_batch(Operation::Convolve, n, &[&integers, &integers])
        });
        assert_backend_keeps_budget("a batch", &Float::new(), rng, |float| {
            float.evaluate_batch(Operation::Log, n, &[&floats])
        });
    }
}

#[test]
fn operations_on_logarithms_keep_their_budget() {
    let rng = &mut rng(4);
    let logs = table(15, |_| rng.random_range(-1.0..1.0));
    for operation in [Operation::Cover, Operation::Packing, Operation::Project(5)] {
        assert_backend_keeps_budget("logarithms", &Float::new().with_logarithms(), rng, |float| {
            float.evaluate(operation, &[&logs, &logs])
        });
    }
}

#[test]
fn questions_about_solutions_keep_their_budget() {
    let rng = &mut rng(34);
    let board = grid(10, 14);
    let small = grid(3, 4);
    let makers: [&dyn Fn() -> Result<Solutions>; 5] = [
        &|| Solutions::dominating_sets(&grid(7, 9)),
        &|| Solutions::perfect_matchings(&board),
        &|| Solutions::connecting(&grid(7, 7), Some(&[0, 48])),
        &|| Ok(Solutions::colorings(&small, 4)?.with_route(Route::Search)),
        &|| Solutions::partitions(14),
    ];
    for (i, make) in makers.into_iter().enumerate() {
        let weights = &Vec::from_iter(make().unwrap().items().map(|_| rng.random_range(1..1000)));
        let exact = &Exact::new();
        let name = &format!("solutions {i}");
        assert_backend_keeps_budget(name, exact, rng, |exact| make()?.total(exact, weights));
        assert_backend_keeps_budget(name, exact, rng, |exact| make()?.marginals(exact, weights));
        assert_backend_keeps_budget(name, exact, rng, |exact| {
            make()?.sample(exact, 5000, weights, 1)
        });
        assert_backend_keeps_budget(name, exact, rng, |exact| {
            make()?.best(exact, weights, Goal::Minimize)
        });
    }
    let signed = &Vec::from_iter((0..1 << 15).map(|_| rng.random_range(-1.0..1.0)));
    assert_backend_keeps_budget("signed partitions", &Float::new(), rng, |float| {
        Solutions::partitions(15)?.unnormalized_marginals(float, signed)
    });
}
