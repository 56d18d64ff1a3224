//! Which rung settles which floats: fixed point, scaled series, and `atol`.
//!
//! The oracle is the correctly rounded result, which [`super::floats`] holds against rationals.

use std::sync::Arc;

use setconv::Operation::{
    self, Compose, Convolve, Divide, Exp, Hierarchies, Inverse, OrderedPartitions, Pow, Project,
};
use setconv::{Backend, Complex, Float, Simd};

use super::floats::{Data, assert_within, float_operands, mapped, tally};
use crate::common::*;

/// On portable lanes twice the precision is slow, so a series takes fixed point at a smaller size.
fn portable() -> Float {
    Float::new().with_simd(Simd::Scalar)
}

#[test]
fn a_signed_convolution_at_a_tight_tolerance_takes_fixed_point() {
    for tolerance in [1e-13, 1e-15] {
        let operands = float_operands(Convolve, Data::Signed, false, 15, &mut rng(1));
        let ways = assert_within(Convolve, &operands, tolerance, Float::new());
        assert!(ways.fixed_point > 1 << 14 && ways.exact == 0, "{ways}");
    }
}

#[test]
#[cfg(target_arch = "x86_64")]
fn large_signed_series_take_fixed_point() {
    for operation in [Divide, Inverse, Operation::Log, Exp, Pow(5), Compose] {
        let operands = float_operands(operation, Data::Signed, false, 14, &mut rng(2));
        let ways = assert_within(operation, &operands, 1e-12, portable());
        assert!(ways.fixed_point > 1 << 13, "{operation:?}: {ways}");
    }
}

#[test]
#[cfg(target_arch = "x86_64")]
fn complex_operations_take_fixed_point() {
    for operation in [Convolve, Divide, Exp] {
        let operands = float_operands(operation, Data::Signed, false, 14, &mut rng(3));
        let operands = mapped(&operands, |&x| Complex::new(x, (x * 1e3).sin()));
        let operands = slices(&operands);
        let expected = Float::new().with_tolerance(0.0).evaluate(operation, &operands).unwrap();
        let log = Arc::new(Log::default());
        let float = portable().with_tolerance(1e-13).with_observer(log.clone());
        let h = float.evaluate(operation, &operands).unwrap();
        assert!(h.iter().zip(&expected).all(|(x, y)| (x - y).norm() <= 1e-13 * y.norm()));
        let ways = *log.tally.lock().unwrap();
        assert!(ways.fixed_point > 1 << 13, "{operation:?}: {ways}");
    }
}

/// Each result is far below 2^−450, where twice the precision has no bound, or underflows.
#[test]
fn tiny_signed_series_need_no_exact_arithmetic() {
    let n = 9;
    let cases = [
        (Hierarchies, 1e-12, 1.0),
        (Hierarchies, 1e-70, 1.0),
        (Exp, 1.0, 1e-25),
        (Operation::Log, 1.0, 1e-25),
        (Compose, 1.0, 1e-25),
        (Inverse, 1e200, 1.0),
        (Divide, 1e-200, 1e-10),
        (Pow(5), 1e-40, 1e3),
        (Project(6), 1e-40, 1.0),
        (OrderedPartitions, 1.0, 1e-25f64),
    ];
    for (operation, factor, per_element) in cases {
        let mut operands = float_operands(operation, Data::Signed, false, n, &mut rng(4));
        let scaled = if operation == OrderedPartitions {
            0..1
        } else {
            usize::from(operation == Compose)..operands.len()
        };
        for values in &mut operands[scaled] {
            for (set, x) in values.iter_mut().enumerate() {
                *x *= factor * per_element.powi(size(set) as i32);
            }
        }
        let ways = assert_within(operation, &operands, 1e-9, Float::new());
        assert_eq!(ways.exact, 0, "{operation:?}: {ways}");
    }
}

/// The moments of independent variables: every joint cumulant is 0 but for the rounding of the input.
#[test]
fn atol_accepts_entries_that_cancel() {
    for n in [4, 10, 14] {
        let rng = &mut rng(5);
        let means = Vec::from_iter((0..n).map(|_| rng.random_range(0.1..0.5)));
        let moments: Vec<f64> =
            table(n, |set| (0..n).filter(|i| set >> i & 1 == 1).map(|i| means[i]).product());
        let signed = table(n, |set| moments[set] * if size(set) % 2 == 1 { -1.0 } else { 1.0 });
        let cases = [
            (Operation::Log, vec![moments.clone()]),
            (Convolve, vec![moments.clone(), signed]),
            (Divide, vec![moments; 2]),
        ];
        for (operation, operands) in cases {
            let operands = slices(&operands);
            let expected = Float::new().with_tolerance(0.0).evaluate(operation, &operands).unwrap();
            let float = Float::new().with_atol(1e-10);
            let (mut h, ways) = tally(float.clone(), operation, &operands);
            let is_close = |(x, y): (&f64, &f64)| (x - y).abs() <= 1e-10f64.max(1e-9 * y.abs());
            assert!(h.iter().zip(&expected).all(is_close), "{operation:?}, n = {n}");
            assert_eq!(ways.exact, 0, "{operation:?}, n = {n}");
            float.verify(operation, &operands, &h).unwrap();
            h[3] += 1e-8;
            assert!(float.verify(operation, &operands, &h).is_err(), "{operation:?}, n = {n}");
        }
    }
    assert!(invalid_argument(Float::new().with_atol(f64::NAN).exp(&[0.0, 1.0])).contains("atol"));
}
