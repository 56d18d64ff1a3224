//! Totals and marginals in every kind of number.

use num_traits::{Signed, ToPrimitive, Zero};
use setconv::{
    Backend, BigInt, BigRational, Complex, Count, CoverKind, Decomposition, Exact, Float, Modular,
    Route, Solutions, naive, reliability,
};

use super::{ROUTES, cases, exactly, family, fraction, thick_tree};
use crate::common::graphs::{grid, multigraph, random_graph};
use crate::common::{LEVELS, MODULI, integer, reduced, rng};
use rand::Rng as _;

fn assert_within(found: f64, expected: &BigRational, tolerance: f64, name: &str) {
    let distance = (exactly(found) - expected).abs();
    assert!(
        distance <= expected.abs() * exactly(tolerance),
        "{name}: {found} for {:?}",
        expected.to_f64()
    );
}

#[test]
fn integers_are_exact_and_residues_follow() {
    let rng = &mut rng(1);
    for (i, case) in cases(0..33).enumerate() {
        let weights = case.weights(rng, |rng| integer(rng, [1, 3, 70][i % 3]));
        let mut expected = case.listed.unnormalized_marginals(&weights).unwrap();
        expected.push(case.listed.total(&weights).unwrap());

        let exact = Exact::new().with_simd(LEVELS[i / 3 % 3]);
        let mut found = case.fast.unnormalized_marginals(&exact, &weights).unwrap();
        found.push(case.fast.total(&exact, &weights).unwrap());
        assert_eq!(found, expected, "{}", case.name);

        let modulus = MODULI[i % MODULI.len()];
        let modular = Modular::new(modulus).unwrap();
        let mut found = case.fast.unnormalized_marginals(&modular, &weights).unwrap();
        found.push(case.fast.total(&modular, &weights).unwrap());
        assert_eq!(found, reduced(&expected, modulus), "{} modulo {modulus}", case.name);
    }
}

#[test]
fn fractions_are_exact_even_if_a_denominator_is_one_of_the_primes() {
    const LARGEST_PRIME: i64 = (1 << 30) - 35;
    let rng = &mut rng(2);
    for case in cases(0..8) {
        let weights = case.weights(rng, |rng| {
            fraction(rng.random_range(-3..5), [1, 2, 3, LARGEST_PRIME][rng.random_range(0..4)])
        });
        let exact = Exact::new();
        assert_eq!(
            case.fast.total(&exact, &weights).unwrap(),
            case.listed.total(&weights).unwrap(),
            "{}",
            case.name
        );
        let found = case.fast.unnormalized_marginals(&exact, &weights).unwrap();
        assert_eq!(found, case.listed.unnormalized_marginals(&weights).unwrap(), "{}", case.name);
    }
}

#[test]
fn signed_floats_keep_each_tolerance() {
    let rng = &mut rng(3);
    for (i, case) in cases(0..9).enumerate() {
        // Weights near −1 make the terms cancel.
        let choices = [-1.0, 1.0, 0.0, -1.0 + 2f64.powi(-40), 0.375, 1024.0];
        let weights = case.weights(rng, |rng| choices[rng.random_range(0..6)]);
        let fractions = Vec::from_iter(weights.iter().copied().map(exactly));
        let tolerance = [1e-9, 1e-14, 0.0][i % 3];
        let float = Float::new().with_tolerance(tolerance);
        let mut found = case.fast.unnormalized_marginals(&float, &weights).unwrap();
        found.push(case.fast.total(&float, &weights).unwrap());
        let mut expected = case.listed.unnormalized_marginals(&fractions).unwrap();
        expected.push(case.listed.total(&fractions).unwrap());
        for (found, expected) in found.into_iter().zip(expected) {
            if tolerance == 0.0 {
                assert_eq!(Some(found), expected.to_f64(), "{}", case.name);
            } else {
                assert_within(found, &expected, tolerance, &case.name);
            }
        }
    }
}

#[test]
fn complex_weights_are_right_on_both_rungs() {
    let rng = &mut rng(4);
    for (i, case) in cases(0..10).enumerate() {
        let weights = case
            .weights(rng, |rng| Complex::new(rng.random_range(-3i64..4), rng.random_range(-3..4)));
        let as_float = |z: &Complex<i64>| Complex::new(z.re as f64, z.im as f64);
        let floats = Vec::from_iter(weights.iter().map(as_float));
        let float = Float::new().with_tolerance([1e-9, 0.0][i % 2]);
        // The numbers are so small that floats hold them exactly.
        assert_eq!(
            case.fast.total(&float, &floats).unwrap(),
            as_float(&case.listed.total(&weights).unwrap()),
            "{}",
            case.name
        );
        let expected = case.listed.unnormalized_marginals(&weights).unwrap();
        let found = case.fast.unnormalized_marginals(&float, &floats).unwrap();
        assert_eq!(found, Vec::from_iter(expected.iter().map(as_float)), "{}", case.name);
    }
}

/// The weights are powers of two from 2^−900 to 2^900, so most totals are beyond the range of f64.
#[test]
fn logarithms_and_tiny_probabilities_keep_the_tolerance() {
    let ln = |x: &BigInt| {
        let shift = x.bits().saturating_sub(64);
        (x >> shift).to_f64().unwrap().ln() + shift as f64 * 2f64.ln()
    };
    let ln_ratio = |x: &BigRational| ln(x.numer()) - ln(x.denom());
    let rng = &mut rng(5);
    for (i, case) in cases(0..7).enumerate() {
        let weights = case.weights(rng, |rng| {
            f64::from(rng.random_bool(0.9)) * 2f64.powi(300 * rng.random_range(-3..4))
        });
        let fractions = Vec::from_iter(weights.iter().copied().map(exactly));
        let logs = Vec::from_iter(weights.iter().map(|x| x.ln()));
        let float = Float::new().with_logarithms().with_tolerance([1e-9, 0.0][i % 2]);
        let total = case.listed.total(&fractions).unwrap();
        let is_close =
            |found: f64, expected: f64| found == expected || (found - expected).abs() < 1e-9;
        assert!(
            is_close(case.fast.total(&float, &logs).unwrap(), ln_ratio(&total)),
            "{}",
            case.name
        );
        if total.is_zero() {
            assert!(
                case.fast.marginals(&float, &logs).unwrap_err().to_string().contains("total is 0")
            );
            continue;
        }
        let in_logs = case.fast.marginals(&float, &logs).unwrap();
        let plain = case.fast.marginals(&Float::new(), &weights).unwrap();
        for (item, sum) in
            case.listed.unnormalized_marginals(&fractions).unwrap().into_iter().enumerate()
        {
            let expected = sum / &total;
            assert!(is_close(in_logs[item], ln_ratio(&expected)), "{}", case.name);
            if expected.is_zero() || expected.to_f64().unwrap().is_normal() {
                assert_within(plain[item], &expected, 1e-9, &case.name);
            }
        }
    }
}

#[test]
fn reliability_is_its_definition() {
    let rng = &mut rng(6);
    for round in 0..120 {
        let n = 1 + round % 6;
        let graph = multigraph(n, round % 10, rng);
        let terminals = Vec::from_iter((0..n).filter(|_| rng.random()));
        let terminals = Some(&terminals[..]).filter(|_| round % 3 > 0);
        let choices = [0.0, 1.0, 0.5, 0.9, 1e-20, 1.0 - f64::EPSILON];
        let floats = Vec::from_iter(graph.edges().map(|_| choices[rng.random_range(0..6)]));
        let fractions = Vec::from_iter(floats.iter().copied().map(exactly));
        let expected = naive::reliability(&graph, &fractions, terminals).unwrap();
        assert_eq!(reliability(&Exact::new(), &graph, &fractions, terminals).unwrap(), expected);
        assert_within(
            reliability(&Float::new(), &graph, &floats, terminals).unwrap(),
            &expected,
            1e-9,
            "reliability",
        );
    }
}

/// These are too large to list, and large enough for joins, the engine and several tables of gates.
#[test]
fn the_routes_agree_with_each_other_and_with_the_counts() {
    let rng = &mut rng(7);
    let exact = Exact::new();
    let dense = random_graph(13, 0.5, rng);
    let tree = thick_tree(15);
    let wide = random_graph(60, 0.3, rng);
    let many = family(7, 40, rng);
    let blocks = family(13, 600, rng);
    type Make<'a> = &'a dyn Fn() -> setconv::Result<Solutions>;
    let problems: [(Make, _, &[Route]); 10] = [
        (&|| Solutions::colorings(&dense, 4), exact.colorings(&dense, 4), &ROUTES),
        (&|| Solutions::colorings(&tree, 4), exact.colorings(&tree, 4), &ROUTES),
        (&|| Solutions::dominating_sets(&tree), exact.dominating_sets(&tree), &ROUTES),
        (&|| Solutions::matchings(&tree), exact.matchings(&tree), &ROUTES),
        (&|| Solutions::matchings(&dense), exact.matchings(&dense), &ROUTES),
        (&|| Solutions::connecting(&tree, None), exact.tutte_at(&tree, 1, 2), &ROUTES),
        (
            &|| Solutions::independent_sets(&wide),
            exact.independent_sets(&wide),
            &[Route::Auto, Route::Search],
        ),
        (
            &|| Solutions::covers(&many, CoverKind::Cover),
            exact.covers(&many, CoverKind::Cover),
            &ROUTES,
        ),
        (
            &|| Solutions::covers(&blocks, CoverKind::Exact),
            exact.covers(&blocks, CoverKind::Exact),
            &ROUTES,
        ),
        (&|| Solutions::partitions(13), Ok(27_644_437.into()), &[Route::Auto]),
    ];
    for (i, (make, count, routes)) in problems.into_iter().enumerate() {
        let first = make().unwrap();
        let weights = Vec::from_iter(first.items().map(|_| rng.random_range(0..9)));
        let floats = Vec::from_iter(weights.iter().map(|&x| f64::from(x)));
        let sums = first.unnormalized_marginals(&exact, &weights).unwrap();
        let count = count.unwrap();
        for &route in routes {
            let name = format!("problem {i} by the route {route}");
            let solutions = make().unwrap().with_route(route);
            assert_eq!(solutions.total(&exact, &vec![1; weights.len()]).unwrap(), count, "{name}");
            assert_eq!(solutions.unnormalized_marginals(&exact, &weights).unwrap(), sums, "{name}");
            for (found, sum) in solutions
                .unnormalized_marginals(&Float::new(), &floats)
                .unwrap()
                .into_iter()
                .zip(&sums)
            {
                assert_within(found, &sum.clone().into(), 1e-9, &name);
            }
        }
    }
}

#[test]
fn terminals_are_connected_across_the_joins_of_a_decomposition() {
    let graph = thick_tree(15);
    let up = |v: usize| v.saturating_sub(1) / 2;
    let bags =
        (0..15).map(|v| Vec::from_iter(std::collections::BTreeSet::from([v, up(v), up(up(v))])));
    let decomposition = Decomposition::new(15, bags, (1..15).map(|v| (up(v), v))).unwrap();
    let rng = &mut rng(8);
    for _ in 0..20 {
        let terminals = Vec::from_iter((0..15).filter(|_| rng.random_bool(0.25)));
        let weights = Vec::from_iter(graph.edges().map(|_| rng.random_range(-3..9)));
        let make = || Solutions::connecting(&graph, Some(&terminals)).unwrap();
        let modular = Modular::new(1_000_003).unwrap();
        let swept =
            make().with_decomposition(decomposition.clone()).total(&modular, &weights).unwrap();
        assert_eq!(swept, make().with_route(Route::Dense).total(&modular, &weights).unwrap());
    }
}

#[test]
fn the_matchings_of_a_dense_graph_have_the_same_total_by_formula_and_by_sweep() {
    let rng = &mut rng(9);
    let graph = random_graph(20, 0.3, rng);
    let integers = Vec::from_iter(graph.edges().map(|_| rng.random_range(-5..9)));
    let fractions = Vec::from_iter(integers.iter().map(|&x| fraction(x, 1 + x.abs())));
    let floats = Vec::from_iter(integers.iter().map(|&x| x as f64 / 7.0));
    for make in [Solutions::matchings, Solutions::perfect_matchings] {
        let [formula, sweep] =
            [Route::Dense, Route::Sweep].map(|route| make(&graph).unwrap().with_route(route));
        let exact = Exact::new();
        let rounded = Float::new().with_tolerance(0.0);
        assert_eq!(
            formula.total(&exact, &integers).unwrap(),
            sweep.total(&exact, &integers).unwrap()
        );
        assert_eq!(
            formula.total(&exact, &fractions).unwrap(),
            sweep.total(&exact, &fractions).unwrap()
        );
        assert_eq!(
            formula.total(&rounded, &floats).unwrap(),
            sweep.total(&rounded, &floats).unwrap()
        );
    }
}

/// With the tolerance 1e-13 the bound is only just met or just missed, so one that is too small
/// would let a wrong result through.
#[test]
fn totals_that_cancel_ever_more_keep_a_tight_tolerance() {
    let sets = Solutions::independent_sets(&grid(3, 4)).unwrap();
    let rng = &mut rng(10);
    for round in 0..200 {
        let weights =
            Vec::from_iter((0..12).map(|_| -rng.random_range(0.0..1.0) * f64::from(round) / 300.0));
        let expected = sets
            .total(&Exact::new(), &Vec::from_iter(weights.iter().copied().map(exactly)))
            .unwrap();
        assert_within(
            sets.total(&Float::new().with_tolerance(1e-13), &weights).unwrap(),
            &expected,
            1e-13,
            "the total",
        );
    }
}

/// From 10 elements on, floats take a formula, and fractions still take the circuit.
#[test]
fn signed_partitions_of_many_elements_keep_the_tolerance() {
    let rng = &mut rng(11);
    let partitions = Solutions::partitions(10).unwrap();
    for (tolerance, share_of_zeros) in [(1e-9, 0.0), (1e-14, 0.0), (1e-9, 0.3), (1e-9, 0.9)] {
        let weights = Vec::from_iter(partitions.items().map(|_| {
            if rng.random_bool(share_of_zeros) { 0.0 } else { rng.random_range(-1.0..1.0) }
        }));
        let fractions = Vec::from_iter(weights.iter().copied().map(exactly));
        let mut expected = partitions.unnormalized_marginals(&Exact::new(), &fractions).unwrap();
        expected.push(partitions.total(&Exact::new(), &fractions).unwrap());

        let float = Float::new().with_tolerance(tolerance);
        let mut found = partitions.unnormalized_marginals(&float, &weights).unwrap();
        found.push(partitions.total(&float, &weights).unwrap());
        assert_eq!(found.len(), expected.len());
        for (found, expected) in found.into_iter().zip(expected) {
            assert_within(found, &expected, tolerance, &format!("{share_of_zeros} zeros"));
        }
    }
}

/// If each block has the weight x, the total is Touchard's polynomial Σ S(n, k)·x^k, where S counts
/// the partitions into k blocks.
#[test]
fn partitions_with_one_complex_weight_have_touchards_total() {
    let stirling_9 = [0, 1, 255, 3025, 7770, 6951, 2646, 462, 36, 1];
    let stirling_10 = [0, 1, 511, 9330, 34105, 42525, 22827, 5880, 750, 45, 1];
    let x = Complex::new(-2.0, 1.0);
    let touchard =
        |row: &[i32]| row.iter().rfold(Complex::zero(), |sum, &s| sum * x + f64::from(s));
    let is_near = |a: Complex<f64>, b: Complex<f64>| (a - b).norm() <= 1e-9 * b.norm();

    let partitions = Solutions::partitions(10).unwrap();
    let total = partitions.total(&Float::new(), &[x; 1024]).unwrap();
    assert!(is_near(total, touchard(&stirling_10)), "{total}");
    let sums = partitions.unnormalized_marginals(&Float::new(), &[x; 1024]).unwrap();
    assert_eq!([sums[0], sums[1023]], [Complex::zero(), x]);
    assert!(is_near(sums[4], x * touchard(&stirling_9)), "{}", sums[4]);
}

/// Only the partition into single elements has a weight, so the total is their product.
#[test]
fn signed_partitions_may_leave_the_range_of_floats_before_their_total() {
    let total = |singles: [f64; 10]| {
        let mut weights = [0.0; 1024];
        for (element, weight) in singles.into_iter().enumerate() {
            weights[1 << element] = weight;
        }
        Solutions::partitions(10).unwrap().total(&Float::new(), &weights)
    };
    let large = 2f64.powi(600);
    let small = 2f64.powi(-600);
    assert_eq!(total([large, large, small, small, -3.0, 1.0, 1.0, 1.0, 1.0, 1.0]).unwrap(), -3.0);
    for extreme in [large, small] {
        assert!(matches!(total([-extreme; 10]), Err(setconv::Error::OutOfRange { .. })));
    }
}
