//! Progress reports and cancellation.

use std::num::Wrapping;
use std::ops::ControlFlow;
use std::sync::Arc;

use num_traits::ToPrimitive;
use setconv::{Backend, BigInt, Error, Exact, Float, Modular, Observer, Operation};

use crate::common::*;

/// Cancels a job once a tenth of it is done.
struct Canceller;

impl Observer for Canceller {
    fn progress(&self, fraction: f64) -> ControlFlow<()> {
        if fraction > 0.1 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }
}

#[test]
fn every_operation_reports_progress_and_can_be_cancelled() {
    fn check<B: Backend>(backend: B) {
        for operation in OPERATIONS {
            let value = |x: &BigInt| backend.value(x.to_i64().unwrap().abs());
            let operands: Vec<Vec<_>> = operands(operation, 15, 3, &mut rng(10))
                .iter()
                .map(|f| f.iter().map(value).collect())
                .collect();
            let run = |observer| {
                backend.clone().with_observer(observer).evaluate(operation, &slices(&operands))
            };
            let log = Arc::new(Log::default());
            run(log.clone()).unwrap();
            assert!(
                log.fractions.lock().unwrap().iter().any(|&fraction| fraction > 0.9),
                "{operation:?} {backend:?}"
            );
            assert!(
                matches!(run(Arc::new(Canceller)), Err(Error::Cancelled)),
                "{operation:?} {backend:?}"
            );
        }
    }
    check(Exact::new());
    check(Modular::new(P).unwrap());
    check(Float::new());
}

#[test]
fn long_steps_around_a_convolution_stop_when_cancelled() {
    use setconv::{Count, CoverKind, Family, Graph};
    let squares = Graph::from_edges(4000, (0..4000).map(|v| (v, v / 4 * 4 + (v + 1) % 4))).unwrap();
    let bundles = Graph::from_edges(3, (0..900).map(|i| (i % 3, (i + 1) % 3))).unwrap();
    let copies = Family::from_sets(1, vec![[0]; 5000]).unwrap();
    let f = vec![1i64; 1 << 14];
    let long = vec![3i64; 2000];
    let exact = Exact::new().with_observer(Arc::new(Canceller));
    let h = Exact::new().convolve(&f, &f).unwrap();
    let outcomes = [
        exact.chromatic_polynomial(&squares).map(drop),
        exact.tutte_polynomial(&bundles).map(drop),
        exact.covers_by_size(&copies, CoverKind::Cover).map(drop),
        exact.compose(&long, &[3, 1]).map(drop),
        exact.project(&[3, 1], &[1, 1], 2000).map(drop),
        exact.verify(Operation::Convolve, &[&f, &f], &h).map(drop),
    ];
    assert!(
        outcomes.iter().all(|outcome| matches!(outcome, Err(Error::Cancelled))),
        "{outcomes:?}"
    );
}

#[test]
fn sweeps_and_searches_stop_when_cancelled() {
    use setconv::{Count, CoverKind};

    use crate::common::graphs::{grid, queens};
    let counts: [fn(Exact) -> setconv::Result<()>; 4] = [
        |exact| exact.dominating_sets(&grid(10, 10)).map(drop),
        |exact| exact.chromatic_polynomial(&grid(8, 8)).map(drop),
        |exact| exact.covers(&queens(10), CoverKind::Exact).map(drop),
        |exact| exact.permanent(&multiplication_table(18, 18)).map(drop),
    ];
    for count in counts {
        let log = Arc::new(Log::default());
        count(Exact::new().with_observer(log.clone())).unwrap();
        let fractions = log.fractions.lock().unwrap();
        assert!(
            [0.2..0.7, 0.8..1.1].iter().all(|range| fractions.iter().any(|x| range.contains(x)))
        );
        assert!(matches!(
            count(Exact::new().with_observer(Arc::new(Canceller))),
            Err(Error::Cancelled)
        ));
    }
}

#[test]
fn optimizers_stop_when_cancelled() {
    use setconv::{Goal, Graph, Optimizer, Semiring};
    let f = table(14, |set| size(set) as i64);
    let all = vec![0; 1 << 10];
    let cube = Graph::from_edges(32, (0..160).map(|i| (i / 5, (i / 5) ^ (1 << (i % 5))))).unwrap();
    let even = Vec::from_iter((0..32).filter(|&v| size(v).is_multiple_of(2)));
    let strip = crate::common::graphs::grid(6, 200);
    let scattered = Vec::from_iter((0..1200).step_by(7));
    let jobs: [&dyn Fn(Optimizer) -> setconv::Result<()>; 7] = [
        &|optimizer| optimizer.convolve(Semiring::MinPlus, &f, &f).map(drop),
        &|optimizer| optimizer.verify(Semiring::MinPlus, &all, &all, &all, None).map(drop),
        &|optimizer| optimizer.best_partition(&f, Goal::Maximize, None).map(drop),
        &|optimizer| optimizer.best_partition(&f, Goal::Maximize, Some(4)).map(drop),
        &|optimizer| optimizer.best_hierarchy(Semiring::MinPlus, &f).map(drop),
        &|optimizer| optimizer.steiner_tree(&cube, &even).map(drop),
        &|optimizer| {
            optimizer.with_route(setconv::Route::Sweep).steiner_tree(&strip, &scattered).map(drop)
        },
    ];
    for job in jobs {
        let log = Arc::new(Log::default());
        job(Optimizer::new().with_observer(log.clone())).unwrap();
        let fractions = log.fractions.lock().unwrap();
        assert!(
            [0.2..0.7, 0.9..1.1].iter().all(|range| fractions.iter().any(|x| range.contains(x)))
        );
        assert!(matches!(
            job(Optimizer::new().with_observer(Arc::new(Canceller))),
            Err(Error::Cancelled)
        ));
    }
}

#[test]
fn operations_on_a_ring_of_the_callers_stop_when_cancelled() {
    let f = table(12, |set| Wrapping(set as u64));
    let exact = Exact::new().with_observer(Arc::new(Canceller));
    let outcomes = [
        exact.convolve_ring(&f, &f),
        exact.exp_ring(&f),
        exact.pow_ring(&f, 3),
        exact.compose_ring(&f[..3], &f),
    ];
    assert!(outcomes.iter().all(|outcome| matches!(outcome, Err(Error::Cancelled))));
}

/// Each matrix has too few rows to be cut into parts, between which it could be cancelled anyway.
#[test]
fn a_wide_or_huge_permanent_asks_the_observer_within_its_terms() {
    use setconv::{Count, Route};
    let power = BigInt::from(3).pow(1000);
    let huge_row = |row: &Vec<i64>| Vec::from_iter(row.iter().map(|&x| &power * x));
    let huge = Vec::from_iter(multiplication_table(8, 8).iter().map(huge_row));
    let reals = Vec::from_iter((1..=13).map(|i| [0.3 / f64::from(i); 900]));
    let counts: [&dyn Fn(Exact) -> setconv::Result<()>; 3] = [
        &|exact| exact.permanent(&multiplication_table(12, 900)).map(drop),
        &|exact| exact.real_permanent(&reals).map(drop),
        &|exact| exact.permanent(&huge).map(drop),
    ];
    for count in counts {
        let log = Arc::new(Log::default());
        count(Exact::new().with_route(Route::Dense).with_observer(log.clone())).unwrap();
        let fractions = log.fractions.lock().unwrap();
        assert!(fractions.iter().take_while(|&&fraction| fraction == 0.0).count() > 5);
    }
}
