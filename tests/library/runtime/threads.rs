//! Jobs on any number of threads.

use std::ops::ControlFlow;
use std::sync::Arc;

use setconv::{Backend, Complex, Exact, Float, Modular, Observer};

use crate::common::*;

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

/// An observer that waits for a second pool. Meanwhile its thread runs other tasks of its own pool.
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

/// The test runs itself in a new process, with a stack size so large that no thread can start.
#[cfg(target_os = "linux")]
#[test]
fn without_threads_a_job_runs_on_the_calling_thread() {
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

#[test]
fn the_direct_method_gives_the_same_bits_on_any_number_of_threads() {
    let mut rng = rng(8);
    let [f, mut g] = [(); 2].map(|()| table(17, |_| rng.random_range(-1.0..1.0)));
    g[0] = 1.0;
    let bare = Float::new().with_tolerance(f64::INFINITY).with_method(setconv::Method::Naive);
    let results = || {
        [bare.convolve(&f, &g), bare.divide(&f, &g), Float::new().divide(&f, &g)]
            .map(Result::unwrap)
    };
    assert!(in_pool(3, results) == in_pool(1, results));
}
