//! Batches: each row agrees with the definition, whatever its neighbors, and errors name their row.

use std::ops::ControlFlow;
use std::sync::Arc;

use setconv::{
    Backend, BigInt, Complex, Error, Exact, Float, Method, Modular, Observer, Operation, naive,
};

use crate::common::*;

/// More than the lanes of any instruction set, and a multiple of none.
const ROWS: usize = 19;
const IN_LANES: [Operation; 5] =
    [Operation::Convolve, Operation::Divide, Operation::Inverse, Operation::Exp, Operation::Log];

/// Integer operands of `rows` rows each. A polynomial is shared.
fn integer_rows(
    operation: Operation,
    n: usize,
    rows: usize,
    bits: usize,
    rng: &mut Rng,
) -> Vec<Vec<BigInt>> {
    let mut all = operands(operation, n, bits, rng);
    for _ in 1..rows {
        let row = operands(operation, n, bits, rng);
        for (all, row) in all.iter_mut().zip(row).skip(usize::from(operation == Operation::Compose))
        {
            all.extend(row);
        }
    }
    all
}

/// Signed operands that `operation` is defined for.
fn float_rows(operation: Operation, n: usize, rows: usize, rng: &mut Rng) -> Vec<Vec<f64>> {
    let mut all = Vec::new();
    for integers in integer_rows(operation, n, rows, 1, rng) {
        all.push(Vec::from_iter(integers.iter().map(|_| rng.random_range(-1.0..1.0))));
    }
    for row in all.last_mut().unwrap().chunks_mut(1 << n) {
        match operation {
            Operation::Exp => row[0] = 0.0,
            Operation::Log => row[0] = 1.0,
            _ => {}
        }
    }
    all
}

#[test]
fn integer_batches_agree_with_the_definition() {
    let rng = &mut rng(1);
    for (operation, n) in
        OPERATIONS.into_iter().flat_map(|operation| [0, 1, 2, 5].map(|n| (operation, n)))
    {
        let operands = integer_rows(operation, n, ROWS, 40, rng);
        let operands = slices(&operands);
        let expected = naive::evaluate_batch(operation, n, &operands).unwrap();
        assert_eq!(Exact::new().evaluate_batch(operation, n, &operands).unwrap(), expected);
        for (modulus, simd) in
            MODULI.into_iter().flat_map(|modulus| LEVELS.map(|simd| (modulus, simd)))
        {
            let modular = Modular::new(modulus).unwrap().with_simd(simd);
            let found = modular.evaluate_batch(operation, n, &operands).unwrap();
            assert_eq!(found, reduced(&expected, modulus), "{operation:?}, n = {n}, {modular:?}");
        }
    }
}

/// The largest residues fill the sums of the lanes, and the divisors are not ±1.
#[test]
fn modular_batches_hold_at_the_ends_of_their_range() {
    for (modulus, n) in [((1 << 30) - 35, 9), (P, 12), (1 << 32, 8)] {
        let largest = (modulus - 1) as u32;
        let f = vec![largest; 3 << n];
        let g = table(n, |set| if set == 0 { 7 } else { largest });
        let row = reduced(&naive::convolve(&big(&f[..1 << n]), &big(&g)).unwrap(), modulus);
        for simd in LEVELS {
            let modular = Modular::new(modulus).unwrap().with_simd(simd).with_method(Method::Naive);
            let h = modular.evaluate_batch(Operation::Convolve, n, &[&f, &g]).unwrap();
            assert!(big(&h) == big(&row.repeat(3)), "{modular:?}");
            assert!(modular.evaluate_batch(Operation::Divide, n, &[&h, &g]).unwrap() == f);
        }
    }
}

/// The oracle is each row's correctly rounded result, which other tests hold against rationals.
#[test]
fn float_batches_keep_the_tolerance() {
    let rng = &mut rng(2);
    let rounded = Float::new().with_tolerance(0.0);
    for (operation, n) in
        OPERATIONS.into_iter().flat_map(|operation| [0, 1, 3, 6].map(|n| (operation, n)))
    {
        let reals = float_rows(operation, n, ROWS, rng);
        let to_complex =
            |&x: &f64| Complex::new(x, if x == 1.0 { 0.0 } else { x * (x * 1e3).sin() });
        let complex = Vec::from_iter(
            reals.iter().map(|values| Vec::from_iter(values.iter().map(to_complex))),
        );
        let expected = rounded.evaluate_batch(operation, n, &slices(&reals)).unwrap();
        let expected_complex = rounded.evaluate_batch(operation, n, &slices(&complex)).unwrap();
        for (simd, tolerance) in
            LEVELS.into_iter().flat_map(|simd| [1e-9, 1e-15].map(|tolerance| (simd, tolerance)))
        {
            let float = Float::new().with_simd(simd).with_tolerance(tolerance);
            let found = float.evaluate_batch(operation, n, &slices(&reals)).unwrap();
            assert_eq!(found.len(), expected.len());
            assert!(
                found.iter().zip(&expected).all(|(x, y)| (x - y).abs() <= tolerance * y.abs()),
                "{operation:?}"
            );
            let found = float.evaluate_batch(operation, n, &slices(&complex)).unwrap();
            assert!(
                found
                    .iter()
                    .zip(&expected_complex)
                    .all(|(x, y)| (x - y).norm() <= tolerance * y.norm()),
                "{operation:?}"
            );
        }
    }
}

/// Small integers are exact in floats.
#[test]
fn bare_float_batches_agree_with_the_definition() {
    for (operation, simd) in
        IN_LANES.into_iter().flat_map(|operation| LEVELS.map(|simd| (operation, simd)))
    {
        let integers = integer_rows(operation, 5, ROWS, 3, &mut rng(3));
        let to_float = |x: &BigInt| f64::from(i32::try_from(x).unwrap());
        let reals = Vec::from_iter(
            integers.iter().map(|values| Vec::from_iter(values.iter().map(to_float))),
        );
        let bare = Float::new().with_tolerance(f64::INFINITY).with_simd(simd);
        assert_eq!(
            bare.evaluate_batch(operation, 5, &slices(&reals)).unwrap(),
            naive::evaluate_batch(operation, 5, &slices(&reals)).unwrap()
        );
    }
}

#[test]
fn a_row_does_not_depend_on_its_position_its_neighbors_or_the_threads() {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(3).build().unwrap();
    for (operation, n, rows) in
        IN_LANES.into_iter().flat_map(|operation| [(operation, 6, 1500), (operation, 13, 20)])
    {
        let operands = float_rows(operation, n, rows, &mut rng(4));
        for tolerance in [1e-9, f64::INFINITY] {
            let float = Float::new().with_tolerance(tolerance);
            let all =
                pool.install(|| float.evaluate_batch(operation, n, &slices(&operands))).unwrap();
            for row in [0, 7, rows - 1] {
                let alone =
                    Vec::from_iter(operands.iter().map(|values| &values[row << n..][..1 << n]));
                let alone =
                    float.clone().with_threads(1).evaluate_batch(operation, n, &alone).unwrap();
                assert!(alone == all[row << n..][..1 << n], "{operation:?}, n = {n}, row {row}");
            }
        }
    }
}

#[test]
fn only_a_hard_row_goes_on_to_exact_arithmetic() {
    let n = 6;
    let mut f = float_rows(Operation::Log, n, ROWS, &mut rng(5)).remove(0);
    // The logarithm of a product over the elements is 0 at every set of two or more.
    f[3 << n..4 << n].copy_from_slice(&table(n, |set| 0.75f64.powi(size(set) as i32)));
    let log = Arc::new(Log::default());
    let h =
        Float::new().with_observer(log.clone()).evaluate_batch(Operation::Log, n, &[&f]).unwrap();
    assert_eq!(h[3 << n..4 << n], table(n, |set| if size(set) == 1 { 0.75 } else { 0.0 }));
    let tally = *log.tally.lock().unwrap();
    assert_eq!(tally.exact, 1 << n);
    assert_eq!(tally.double, (ROWS as u64 - 1) << n);
}

/// The logarithm of the indicator of a graph's independent sets is 0 wherever the graph is not
/// connected.
#[test]
fn zeros_among_integers_need_no_exact_arithmetic() {
    let n = 6;
    let path = table(n, |set| f64::from(set & set >> 1 == 0));
    let expected = naive::evaluate(Operation::Log, &[&path]).unwrap();
    assert!(expected[1..].contains(&0.0));
    let log = Arc::new(Log::default());
    let float = Float::new().with_observer(log.clone());
    assert_eq!(float.log(&path).unwrap(), expected);
    assert_eq!(log.tally.lock().unwrap().exact, 0);
    let h = float.evaluate_batch(Operation::Log, n, &[&path.repeat(ROWS)]).unwrap();
    assert_eq!(h, expected.repeat(ROWS));
    assert_eq!(log.tally.lock().unwrap().exact, 0);
}

#[test]
fn a_single_row_is_shared_and_no_rows_give_no_results() {
    let exact = Exact::new();
    let h = exact.evaluate_batch(Operation::Convolve, 1, &[&[1, 10], &[1, 2, 3, 4]]).unwrap();
    assert_eq!(h, big(&[1, 12, 3, 34]));
    assert!(exact.evaluate_batch(Operation::Convolve, 1, &[&[1, 10], &[]]).unwrap().is_empty());
    assert!(
        exact.evaluate_batch(Operation::Project(0), 1, &[&[1, 2], &[3; 4]]).unwrap().is_empty()
    );
}

/// The row that `result` fails at, and its error.
fn failed_row<T: std::fmt::Debug>(result: setconv::Result<T>) -> (usize, Error) {
    match result {
        Err(Error::InRow { row, cause, .. }) => (row, *cause),
        other => panic!("expected an error in a row, got {other:?}"),
    }
}

#[test]
fn an_error_names_the_first_bad_row() {
    for float in [Float::new(), Float::new().with_tolerance(f64::INFINITY)] {
        let with = |operation, changes: &[(usize, f64)]| {
            let mut g = vec![1.0; 4 * ROWS];
            for &(index, value) in changes {
                g[index] = value;
            }
            let operands: &[&[f64]] =
                if operation == Operation::Log { &[&g] } else { &[&[1e300; 4], &g] };
            failed_row(float.evaluate_batch(operation, 2, operands))
        };
        assert!(matches!(
            with(Operation::Divide, &[(20, 0.0), (40, 0.0)]),
            (5, Error::EmptySetValue { operand: 1, .. })
        ));
        assert!(matches!(with(Operation::Log, &[(72, 2.0)]), (18, Error::EmptySetValue { .. })));
        assert!(matches!(
            with(Operation::Log, &[(7, f64::NAN)]),
            (1, Error::NotFinite { index: 3, .. })
        ));
        assert!(matches!(
            with(Operation::Convolve, &[(10, 1e10)]),
            (2, Error::Overflow { index: 2, .. })
        ));
    }
    let even =
        Modular::new(1 << 8).unwrap().evaluate_batch(Operation::Inverse, 1, &[&[1u32, 1, 2, 1]]);
    assert!(matches!(failed_row(even), (1, Error::EmptySetValue { .. })));
}

#[test]
fn rows_that_do_not_match_are_refused() {
    let convolve = |n, operands: &[&[i32]]| {
        invalid_argument(Exact::new().evaluate_batch(Operation::Convolve, n, operands))
    };
    assert!(convolve(2, &[&[1; 6], &[1; 4]]).contains("6 values are not whole rows"));
    assert!(convolve(1, &[&[1; 6], &[1; 4]]).contains("3 rows, and the other 2"));
    assert!(convolve(64, &[&[], &[]]).contains("2^64"));
    assert!(convolve(1, &[]).contains("number of operands"));
    assert!(Exact::new().evaluate_batch::<i32>(Operation::Exp, 63, &[&[]]).unwrap().is_empty());
}

#[test]
fn verification_checks_every_row_and_names_a_wrong_one() {
    let operands = float_rows(Operation::Divide, 4, ROWS, &mut rng(6));
    let operands = slices(&operands);
    let float = Float::new();
    let mut h = float.evaluate_batch(Operation::Divide, 4, &operands).unwrap();
    assert_eq!(float.verify_batch(Operation::Divide, 4, &operands, &h).unwrap().checked, h.len());
    h[17 * 16 + 9] *= 1.0 + 1e-8;
    let outcome = float.verify_batch(Operation::Divide, 4, &operands, &h);
    assert!(matches!(failed_row(outcome), (17, Error::Mismatch { index: 9, .. })));
}

#[test]
fn a_batch_reports_progress_and_stops_when_cancelled() {
    struct Halfway;
    impl Observer for Halfway {
        fn progress(&self, fraction: f64) -> ControlFlow<()> {
            if fraction > 0.5 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        }
    }
    let f = vec![1u32; 1 << 17];
    let modular = Modular::new(P).unwrap().with_threads(1);
    for n in [5, 15] {
        let run = |observer| {
            modular.clone().with_observer(observer).evaluate_batch(Operation::Log, n, &[&f])
        };
        let log = Arc::new(Log::default());
        run(log.clone()).unwrap();
        let fractions = log.fractions.lock().unwrap();
        assert!(fractions.is_sorted());
        assert!(fractions[fractions.len() - 1] > 0.99);
        assert!(matches!(run(Arc::new(Halfway)), Err(Error::Cancelled)));
    }
}
