//! Plans allocate nothing, and the planner trades memory for time.

use num_traits::ToPrimitive;
use setconv::{Backend, BigInt, Error, Exact, Float, Modular, Operation, naive};

use crate::allocator::measured;
use crate::common::*;

#[test]
fn plans_allocate_nothing() {
    for n in 0..=12 {
        let mut rng = rng(8);
        let [f, g] = [(); 2].map(|()| table(n, |_| rng.random_range(-9..=9i64) << (n * 4)));
        let expected = naive::convolve(&big(&f), &big(&g)).unwrap();
        let [a, b] = [&f, &g].map(|values| values.iter().map(|&x| x as f64).collect::<Vec<_>>());
        for method in METHODS {
            let mut plan = Exact::new().with_method(method).plan::<i128>(n).unwrap();
            let mut h = vec![-1; 1 << n];
            assert_eq!(
                measured(|| (0..2).try_for_each(|_| plan.convolve(&f, &g, &mut h)).unwrap())
                    .1
                    .calls,
                0
            );
            assert_eq!(big(&h), expected);
            for modulus in [P, 1 << 63] {
                let mut plan = Modular::new(modulus).unwrap().with_method(method).plan(n).unwrap();
                let mut h = vec![1; 1 << n];
                assert_eq!(
                    measured(|| (0..2).try_for_each(|_| plan.convolve(&f, &g, &mut h)).unwrap())
                        .1
                        .calls,
                    0
                );
                assert_eq!(h, reduced(&expected, modulus));
            }
            let mut plan = Float::new().with_method(method).plan(n).unwrap();
            let mut h = vec![f64::NAN; 1 << n];
            assert_eq!(
                measured(|| (0..2).try_for_each(|_| plan.convolve(&a, &b, &mut h)).unwrap())
                    .1
                    .calls,
                0
            );
            assert!(
                h.iter()
                    .zip(&expected)
                    .all(|(x, y)| (x - y.to_f64().unwrap()).abs() <= 1e-9 * x.abs())
            );
        }
    }
}

#[test]
fn plans_with_a_single_group_allocate_nothing() {
    fn as_in_the_paper<B: Backend>(backend: B) -> B {
        backend.with_method(setconv::Method::Cyclic).with_group(10)
    }
    let f = [1u32; 1024];
    let mut h = [0; 1024];
    let a = [1.0; 1024];
    let mut b = [0.0; 1024];
    let mut residues = as_in_the_paper(Modular::new(P).unwrap()).plan(10).unwrap();
    let mut floats = as_in_the_paper(Float::new()).plan(10).unwrap();
    let run = || residues.convolve(&f, &f, &mut h).and(floats.convolve(&a, &a, &mut b)).unwrap();
    assert_eq!(measured(run).1.calls, 0);
    assert_eq!(h[..], table(10, |set| 1 << size(set)));
    assert_eq!(b.map(f64::round), h.map(f64::from));
}

#[test]
fn plans_check_their_sizes() {
    let mut plan = Modular::new(P).unwrap().plan::<u32>(1).unwrap();
    assert!(matches!(
        plan.convolve(&[1, 2], &[3, 4], &mut [0]),
        Err(Error::LengthMismatch { operand: 2, .. })
    ));
    for n in [50, 63, 64, usize::MAX] {
        assert!(matches!(Modular::new(P).unwrap().plan::<u32>(n), Err(Error::OutOfMemory { .. })));
        assert!(matches!(Float::new().plan(n), Err(Error::OutOfMemory { .. })));
    }
}

/// The error names the least budget that works. That budget does work, and is kept.
#[test]
fn the_budget_is_kept_and_traded_for_time() {
    fn check<B: Backend>(backend: B, operation: Operation) {
        let value = |x: &BigInt| backend.value(x.to_i64().unwrap().abs() + i64::from(x.bits() > 1));
        let operands: Vec<Vec<_>> = operands(operation, 17, 9, &mut rng(9))
            .iter()
            .map(|f| f.iter().map(value).collect())
            .collect();
        let backend = backend.with_threads(1);
        let run = |budget| {
            measured(|| {
                backend
                    .clone()
                    .with_max_memory(budget)
                    .evaluate(operation, &slices(&operands))
                    .map(|h| h.len())
            })
        };
        let (Err(Error::OutOfMemory { needed, available: Some(1000), .. }), usage) = run(1000)
        else {
            panic!("{operation:?} ran")
        };
        assert!(usage.peak < 100_000);
        assert!(matches!(run(needed as u64 - 1).0, Err(Error::OutOfMemory { .. })));
        let (tight, usage) = run(needed as u64);
        tight.unwrap();
        assert!(
            usage.peak as u128 <= needed + 100_000,
            "{operation:?} {backend:?}: {} > {needed}",
            usage.peak
        );
    }
    for operation in [
        Operation::Convolve,
        Operation::Xor,
        Operation::Exp,
        Operation::Log,
        Operation::Inverse,
        Operation::Compose,
        Operation::Project(5),
    ] {
        check(Modular::new(P).unwrap(), operation);
        check(Modular::new(u64::MAX).unwrap(), operation);
        check(Exact::new(), operation);
        check(Float::new().with_tolerance(f64::INFINITY), operation);
    }
    let f = vec![1u32; 1 << 20];
    let run = |budget| {
        measured(|| {
            Modular::new(P)
                .unwrap()
                .with_threads(1)
                .with_max_memory(budget)
                .convolve(&f, &f)
                .unwrap()
        })
    };
    let (h, usage) = run(6 << 20);
    assert!(h == table(20, |set| 1 << size(set)));
    assert!(usage.peak <= 6 << 20);
    assert!(run(u64::MAX).1.peak > 8 << 20);
}
