//! Bad input, small budgets, cancellation, and what is kept between questions.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use setconv::{
    Backend, Complex, CoverKind, Error, Exact, Float, Goal, Graph, Modular, Observer, Route,
    Routed, Solutions, reliability,
};

use crate::common::graphs::{grid, queens};

fn message<T: std::fmt::Debug>(outcome: setconv::Result<T>) -> String {
    outcome.unwrap_err().to_string()
}

#[test]
fn a_bad_weight_is_an_error_that_names_its_item() {
    let path = grid(1, 3);
    let sets = Solutions::independent_sets(&path).unwrap();
    let float = Float::new();
    assert_eq!(message(sets.total(&float, &[1.0; 2])), "2 weights for 3 items");
    assert_eq!(
        message(sets.total(&float, &[1.0, f64::NAN, 1.0])),
        "the weight of item 1 must be finite"
    );
    assert!(
        message(sets.marginals(&Exact::new(), &[1, 1, -1])).contains("item 2 must be 0 or more")
    );
    assert!(message(sets.sample(&float, 1, &[Complex::I; 3], 0)).contains("item 0"));
    assert!(message(sets.best(&float, &[Complex::I; 3], Goal::Minimize)).contains("real"));
    assert!(message(sets.marginals(&Modular::new(7).unwrap(), &[1; 3])).contains("no modulus"));
    assert!(
        message(reliability(&float, &path, &[0.5, 1.5], None))
            .contains("item 1 must be a probability")
    );
    assert!(message(Solutions::connecting(&path, Some(&[3]))).contains("terminal 3"));
    assert!(message(Solutions::colorings(&path, usize::MAX)).contains("items"));
}

#[test]
fn a_total_beyond_f64_is_an_error_that_asks_for_logarithms() {
    let matchings = Solutions::perfect_matchings(&grid(2, 2)).unwrap();
    assert!(message(matchings.total(&Float::new(), &[1e200; 4])).contains("10^400"));
    assert!(message(matchings.total(&Float::new(), &[1e-200; 4])).contains("logarithms"));
    assert_eq!(matchings.marginals(&Float::new(), &[1e-200; 4]).unwrap(), [0.5; 4]);
}

#[test]
fn too_many_samples_are_refused() {
    let sets = Solutions::independent_sets(&grid(6, 6)).unwrap();
    let exact = Exact::new().with_max_memory(8 << 20);
    for count in [80_000, usize::MAX] {
        assert!(matches!(sets.sample(&exact, count, &[1; 36], 0), Err(Error::OutOfMemory { .. })));
    }
}

/// Neither the moves nor the tables fit these budgets, so both are recomputed.
#[test]
fn a_small_budget_gives_the_same_answers() {
    let ladder = grid(10, 30);
    let board = queens(12);
    let makers: [(&dyn Fn() -> Solutions, u64); 2] = [
        (&|| Solutions::independent_sets(&ladder).unwrap().with_route(Route::Sweep), 1 << 20),
        (
            &|| Solutions::covers(&board, CoverKind::Exact).unwrap().with_route(Route::Search),
            2 << 20,
        ),
    ];
    for (make, bytes) in makers {
        let weights = Vec::from_iter((0..make().items().len()).map(|item| 1 + item % 3));
        let answers = |exact: Exact| {
            let solutions = make();
            let marginals = solutions.marginals(&exact, &weights).unwrap();
            let samples = solutions.sample(&exact, 20, &weights, 5).unwrap();
            (marginals, samples, solutions.best(&exact, &weights, Goal::Maximize).unwrap())
        };
        assert_eq!(answers(Exact::new().with_max_memory(bytes)), answers(Exact::new()));
    }
}

/// Counts the cores that were routed, and cancels after some reports.
struct Watcher {
    routed: AtomicUsize,
    reports_left: AtomicUsize,
}

impl Watcher {
    fn new(reports: usize) -> Arc<Self> {
        Arc::new(Self { routed: 0.into(), reports_left: reports.into() })
    }
}

impl Observer for Watcher {
    fn routed(&self, _: &Routed) {
        self.routed.fetch_add(1, Relaxed);
    }
    fn progress(&self, _: f64) -> ControlFlow<()> {
        match self.reports_left.fetch_update(Relaxed, Relaxed, |left| left.checked_sub(1)) {
            Ok(_) => ControlFlow::Continue(()),
            Err(_) => ControlFlow::Break(()),
        }
    }
}

#[test]
fn components_are_routed_once_for_all_questions() {
    let one = grid(7, 7);
    let two =
        Graph::from_edges(98, one.edges().flat_map(|(u, v)| [(u, v), (49 + u, 49 + v)])).unwrap();
    let sets = Solutions::independent_sets(&two).unwrap();
    let watcher = Watcher::new(usize::MAX);
    let float = Float::new().with_observer(watcher.clone());
    sets.total(&float, &[0.5; 98]).unwrap();
    sets.marginals(&float, &[2.0; 98]).unwrap();
    sets.best(&float, &[1.0; 98], Goal::Maximize).unwrap();
    assert_eq!(watcher.routed.load(Relaxed), 2);
}

#[test]
fn a_cancelled_question_leaves_the_object_usable() {
    let dominoes = Solutions::perfect_matchings(&grid(12, 12)).unwrap();
    let weights = [1; 264];
    for reports in [0, 2, 5] {
        let exact = Exact::new().with_observer(Watcher::new(reports));
        assert!(matches!(dominoes.marginals(&exact, &weights), Err(Error::Cancelled)));
        assert!(matches!(dominoes.sample(&exact, 9, &weights, 0), Err(Error::Cancelled)));
        // OEIS A004003.
        assert_eq!(
            dominoes.total(&Exact::new(), &weights).unwrap(),
            53_060_477_521_960_000u64.into()
        );
    }
}
