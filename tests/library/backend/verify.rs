//! Mutation tests of `verify`: it passes right results, and catches an error in any entry that it
//! claims to check.

use std::fmt::Debug;

use num_traits::ToPrimitive;
use setconv::{Backend, BigInt, Complex, Coverage, Error, Exact, Float, Input, Modular, Operation};

use crate::common::*;

/// Corrupts one entry, each rank, and all entries. `spoil` makes the smallest error that must be
/// caught.
fn mutate<B, T>(
    backend: &B,
    operation: Operation,
    operands: &[Vec<T>],
    coverage: Coverage,
    spoil: impl Fn(&T::Output) -> T::Output,
) where
    B: Backend,
    T: Input<B, Output: Clone + Debug>,
{
    let operands = slices(operands);
    let name = format!("{operation:?} on {backend:?}");
    let right = backend.clone().with_max_memory(u64::MAX).evaluate(operation, &operands).unwrap();
    let verified = backend
        .verify(operation, &operands, &right)
        .unwrap_or_else(|error| panic!("{name}: {error}"));
    assert_eq!((verified.coverage, verified.total), (coverage, right.len()), "{name}");
    assert_eq!(verified.checked == right.len(), coverage == Coverage::All, "{name}");

    let caught_at = |is_spoiled: &dyn Fn(usize) -> bool| {
        let wrong = Vec::from_iter(
            right.iter().enumerate().map(|(i, x)| if is_spoiled(i) { spoil(x) } else { x.clone() }),
        );
        match backend.verify(operation, &operands, &wrong) {
            Err(Error::Mismatch { index, .. }) if is_spoiled(index) => index,
            outcome => panic!("{name}: {outcome:?}"),
        }
    };
    let last = right.len() - 1;
    let is_whole = coverage == Coverage::All;
    let top = if let Coverage::Elements(n) = coverage { n } else { (last + 1).ilog2() as usize };
    let ranks = if is_whole { vec![top / 2, top] } else { Vec::from_iter(0..=top) };
    for rank in ranks {
        let first = caught_at(&|set| size(set) == rank);
        assert!(!is_whole || first == (1 << rank) - 1, "{name}");
    }
    assert_eq!(caught_at(&|_| true), 0);
    for entry in [last, last * 5 / 7].into_iter().filter(|_| is_whole) {
        caught_at(&|set| set == entry);
    }
}

fn converted<T>(
    operation: Operation,
    n: usize,
    value: impl Fn(usize, &BigInt) -> T,
) -> Vec<Vec<T>> {
    let operands = operands(operation, n, 3, &mut rng(n as u64));
    operands.iter().map(|f| f.iter().enumerate().map(|(set, x)| value(set, x)).collect()).collect()
}

#[test]
fn every_entry_of_integers_and_residues_is_checked() {
    for (operation, n) in
        OPERATIONS.into_iter().flat_map(|operation| [0, 3, 13].map(|n| (operation, n)))
    {
        let operands = converted(operation, n, |_, x| x.to_i64().unwrap());
        mutate(&Exact::new(), operation, &operands, Coverage::All, |x| x + (BigInt::from(1) << 64));
        // An error of half an even modulus vanishes under every even weight.
        for modulus in if n < 13 { &MODULI[1..] } else { &[2, P][..] } {
            let spoil = |&x: &u64| {
                ((u128::from(x) + u128::from(modulus / 2)) % u128::from(*modulus)) as u64
            };
            mutate(&Modular::new(*modulus).unwrap(), operation, &operands, Coverage::All, spoil);
        }
    }
}

#[test]
fn a_mismatch_reports_the_expected_value() {
    let ones = vec![1i64; 1 << 16];
    for (operation, set, value) in
        [(Operation::Convolve, 0xFFF0, "4096"), (Operation::Pow(3), 0x8003, "27")]
    {
        let operands = &[&ones[..]; 2][..if operation == Operation::Convolve { 2 } else { 1 }];
        let mut h = Exact::new().evaluate(operation, operands).unwrap();
        h[set] = 0.into();
        let outcome = Exact::new().verify(operation, operands, &h);
        assert!(
            matches!(&outcome, Err(Error::Mismatch { index, expected, .. }) if *index == set && expected == value),
            "{outcome:?}"
        );
    }
    assert!(matches!(
        Exact::new().verify(Operation::Exp, &[&[1]], &[1.into()]),
        Err(Error::EmptySetValue { .. })
    ));
}

fn real(set: usize, x: &BigInt) -> f64 {
    x.to_f64().unwrap() * if set % 3 == 1 { 0.37 } else { 1.0 }
}

fn nudged(&x: &f64) -> f64 {
    if x == 0.0 { 1e-300 } else { x * (1.0 + 3e-9) }
}

#[test]
fn each_float_is_held_to_its_own_tolerance() {
    for (operation, n) in
        OPERATIONS.into_iter().flat_map(|operation| [0, 3, 9].map(|n| (operation, n)))
    {
        let reals = converted(operation, n, real);
        mutate(&Float::new(), operation, &reals, Coverage::All, nudged);
        mutate(&Float::new(), operation, &reals, Coverage::All, |_| f64::NAN);
        mutate(&Float::new().with_tolerance(0.0), operation, &reals, Coverage::All, |x| {
            x.next_up()
        });
        let complex =
            converted(operation, n.min(5), |set, x| Complex::new(real(set, x), (set % 4) as f64));
        mutate(&Float::new(), operation, &complex, Coverage::All, |z| {
            z + Complex::new(0.0, 3e-9 * z.norm() + 1e-300)
        });
    }
}

#[test]
fn a_tight_budget_checks_floats_in_part_and_reports_that() {
    use Operation::*;
    let tight = Float::new().with_max_memory(100_000);
    for operation in [Convolve, Xor, Zeta, Mobius, SupersetZeta, SupersetMobius, Walsh] {
        mutate(&tight, operation, &converted(operation, 11, real), Coverage::EveryRank, nudged);
    }
    let f = converted(Exp, 11, real);
    let mut h = Float::new().exp(&f[0]).unwrap();
    let verified = tight.verify(Exp, &slices(&f), &h).unwrap();
    assert!(
        matches!(verified.coverage, Coverage::Elements(n) if verified.checked == 1 << n && n > 4)
    );
    assert!(verified.to_string().starts_with("verified only"));
    mutate(&tight, Exp, &f, verified.coverage, nudged);
    h[2047] = f64::INFINITY;
    assert!(matches!(tight.verify(Exp, &slices(&f), &h), Err(Error::Mismatch { index: 2047, .. })));
}

#[test]
fn logarithms_are_checked_at_every_rank() {
    use Operation::*;
    let logs = Float::new().with_logarithms();
    for (operation, n) in [Convolve, Exp, Cover, Intersect, Packing, Hierarchies, OrderedPartitions]
        .into_iter()
        .flat_map(|operation| [4, 13].map(|n| (operation, n)))
    {
        let slope = if matches!(operation, Cover | Intersect) { 20.0 } else { 300.0 };
        let operands =
            converted(operation, n, |set, x| real(set, x).abs().ln() - slope * size(set) as f64);
        let coverage = if n == 4 { Coverage::All } else { Coverage::EveryRank };
        mutate(
            &logs,
            operation,
            &operands,
            coverage,
            |&x| if x.is_finite() { x + 3e-9 } else { -1e9 },
        );
    }
}

#[test]
fn floats_at_the_ends_of_their_range_are_checked() {
    let is_caught = |float: Float, f: f64, g: f64, h: f64| {
        matches!(
            float.verify(Operation::Convolve, &[&[f], &[g]], &[h]),
            Err(Error::Mismatch { .. })
        )
    };
    assert!([-42.0, f64::MAX, f64::INFINITY].into_iter().all(|h| is_caught(
        Float::new(),
        1e300,
        1e300,
        h
    )));
    assert!(is_caught(Float::new().with_logarithms(), -1e12, 0.0, -1e12 + 1.5));
    assert!(!is_caught(Float::new().with_logarithms(), -1e12, 0.0, -1e12));
    let f = vec![vec![1.0 + f64::EPSILON, 0.3, -0.2, 0.1]];
    mutate(&Float::new(), Operation::Pow(1 << 55), &f, Coverage::All, nudged);
}
