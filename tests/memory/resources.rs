//! Threads, memory, progress and plans.

use std::ops::ControlFlow;
use std::sync::Arc;

use crate::allocator::measured;
use crate::common::*;
use num_traits::ToPrimitive;
use setconv::{Backend, BigInt, Complex, Error, Exact, Float, Modular, Observer, Operation, naive};

fn in_pool<T: Send>(threads: usize, job: impl FnOnce() -> T + Send) -> T {
    rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(job)
}

#[test]
fn results_have_the_same_bits_on_any_number_of_threads() {
    for n in [14, 17, 19] {
        let mut rng = rng(7);
        let [mut f, g] = [(); 2].map(|()| table(n, |_| rng.random_range(1..1 << 40)));
        f[0] = 0i64;
        let [a, b] =
            [&f, &g].map(|values| values.iter().map(|&x| (x as f64).sqrt()).collect::<Vec<_>>());
        let c = Vec::from_iter(a.iter().zip(&b).map(|(&re, &im)| Complex::new(re, im)));
        let results = || {
            let bare = METHODS[1..if n < 19 { 4 } else { 3 }].iter().flat_map(|&method| {
                let bare = Float::new().with_tolerance(f64::INFINITY).with_method(method);
                let parts = |h: Vec<Complex<f64>>| h.iter().flat_map(|x| [x.re, x.im]).collect();
                [bare.convolve(&a, &b), bare.convolve(&c, &c).map(parts)]
            });
            let floats = bare.chain([
                Float::new().convolve(&a, &b),
                Float::new().exp(&a),
                Float::new()
                    .with_tolerance(if n < 17 { 1e-9 } else { f64::INFINITY })
                    .divide(&a, &b),
                Float::new().cover(&a, &b),
            ]);
            let bits: Vec<u64> = floats.flat_map(Result::unwrap).map(f64::to_bits).collect();
            (
                bits,
                Exact::new().convolve(&f, &g).unwrap(),
                Modular::new(P).unwrap().xor(&f, &g).unwrap(),
            )
        };
        let alone = in_pool(1, results);
        for threads in [2, 3, 64] {
            assert!(in_pool(threads, results) == alone, "n = {n} on {threads} threads");
        }
    }
}

#[test]
fn the_work_divides_among_64_threads() {
    let log = Arc::new(Log::default());
    let f = vec![1u32; 1 << 20];
    let h = in_pool(64, || {
        Modular::new(P).unwrap().with_observer(log.clone()).convolve(&f, &f).unwrap()
    });
    assert!(h == table(20, |set| 1 << size(set)));
    assert_eq!(log.stages.lock().unwrap()[0].threads, 64);
}

/// While it waits for the other pool, its thread runs more tasks of its own pool.
struct Visitor(rayon::ThreadPool);

impl Observer for Visitor {
    fn progress(&self, _: f64) -> ControlFlow<()> {
        self.0.install(std::thread::yield_now);
        ControlFlow::Continue(())
    }
}

#[test]
fn an_observer_may_wait_for_another_pool() {
    use rayon::prelude::*;
    let (sender, receiver) = std::sync::mpsc::channel();
    std::thread::spawn(move || {
        let visitor = Visitor(rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap());
        let backend = Modular::new(P).unwrap().with_observer(Arc::new(visitor));
        let f = vec![1u32; 1 << 18];
        let is_right = |_| backend.convolve(&f, &f).unwrap() == table(18, |set| 1 << size(set));
        sender.send((0..8).all(|_| in_pool(2, || (0..4).into_par_iter().all(is_right))))
    });
    // The wait only keeps a deadlock from hanging the suite.
    assert_eq!(receiver.recv_timeout(std::time::Duration::from_secs(300)), Ok(true));
}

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
fn nor_do_those_of_the_algorithm_as_printed() {
    fn printed<B: Backend>(backend: B) -> B {
        backend.with_method(setconv::Method::Cyclic).with_group(10)
    }
    let f = [1u32; 1024];
    let mut h = [0; 1024];
    let a = [1.0; 1024];
    let mut b = [0.0; 1024];
    let mut residues = printed(Modular::new(P).unwrap()).plan(10).unwrap();
    let mut floats = printed(Float::new()).plan(10).unwrap();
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
        assert!(run(needed as u64 - 1).0.is_err());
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
    assert!(usage.peak <= 6 << 20 && run(u64::MAX).1.peak > 8 << 20);
}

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
fn so_can_the_long_steps_around_the_convolutions() {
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
fn so_can_sweeps_and_searches() {
    use crate::common::graphs::{grid, queens};
    use setconv::{Count, CoverKind};
    let counts: [fn(Exact) -> setconv::Result<()>; 4] = [
        |exact| exact.dominating_sets(&grid(10, 10)).map(drop),
        |exact| exact.chromatic_polynomial(&grid(8, 8)).map(drop),
        |exact| exact.covers(&queens(10), CoverKind::Exact).map(drop),
        |exact| exact.permanent(&[[1; 18]; 18]).map(drop),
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
fn so_can_the_optimizers() {
    use setconv::{Goal, Graph, Optimizer, Semiring};
    let f = table(14, |set| size(set) as i64);
    let all = vec![0; 1 << 10];
    let cube = Graph::from_edges(32, (0..160).map(|i| (i / 5, (i / 5) ^ (1 << (i % 5))))).unwrap();
    let even = Vec::from_iter((0..32).filter(|&v| size(v).is_multiple_of(2)));
    let jobs: [&dyn Fn(Optimizer) -> setconv::Result<()>; 5] = [
        &|optimizer| optimizer.convolve(Semiring::MinPlus, &f, &f).map(drop),
        &|optimizer| optimizer.verify(Semiring::MinPlus, &all, &all, &all, None).map(drop),
        &|optimizer| optimizer.best_partition(&f, Goal::Maximize, None).map(drop),
        &|optimizer| optimizer.best_partition(&f, Goal::Maximize, Some(4)).map(drop),
        &|optimizer| optimizer.steiner_tree(&cube, &even).map(drop),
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

/// The test runs itself again, where every thread would need a stack that the system refuses.
#[cfg(target_os = "linux")]
#[test]
fn without_threads_a_job_runs_on_the_caller_s() {
    const STACK: &str = "4611686018427387904";
    if std::env::var("RUST_MIN_STACK").is_ok_and(|bytes| bytes == STACK) {
        let f = vec![1u32; 1 << 18];
        assert!(std::thread::Builder::new().spawn(|| ()).is_err());
        return assert!(
            Modular::new(P).unwrap().convolve(&f, &f).unwrap() == table(18, |set| 1 << size(set))
        );
    }
    let mut again = std::process::Command::new(std::env::current_exe().unwrap());
    let output = again
        .args(["without_threads", "--test-threads=1"])
        .env("RUST_MIN_STACK", STACK)
        .output()
        .unwrap();
    assert!(String::from_utf8_lossy(&output.stdout).contains("1 passed"), "{output:?}");
}
