//! Small, signed and batched jobs, beside the loops that people write by hand.

use rand::Rng;
use setconv::{Backend, Complex, Input, Method, Operation, naive};

use crate::timing::{Cases, Timing};
use crate::{P, bare, float, modular, pair};

/// The operands of `operation` from two lists of rows on `n` elements, whose values at the empty
/// set are replaced as it requires.
fn operands<T: Clone>(
    operation: Operation,
    n: usize,
    [f, mut g]: [Vec<T>; 2],
    [zero, one]: [T; 2],
) -> Vec<Vec<T>> {
    for row in g.chunks_mut(1 << n) {
        row[0] = if operation == Operation::Exp { zero.clone() } else { one.clone() };
    }
    if matches!(operation, Operation::Exp | Operation::Log) { vec![g] } else { vec![f, g] }
}

fn signed_pair(n: usize) -> [Vec<f64>; 2] {
    pair(n, |rng| rng.random_range(-1.0..1.0))
}

/// One job on signed floats, on each rung of the ladder.
pub fn signed(n: usize) {
    for operation in [Operation::Divide, Operation::Log, Operation::Exp] {
        let operands = operands(operation, n, signed_pair(n), [0.0, 1.0]);
        let operands = &Vec::from_iter(operands.iter().map(Vec::as_slice));
        let mut cases = Cases::default();
        cases.add("within 1e-9", || float().evaluate(operation, operands));
        cases.add("bare", || bare().evaluate(operation, operands));
        cases
            .add("correctly rounded", || float().with_tolerance(0.0).evaluate(operation, operands));
        if n <= 18 {
            cases.add("the plain loop", || naive::evaluate(operation, operands));
        }
        cases.print(&format!("signed {operation:?}, n = {n}"));
    }
}

/// The time of a batch, beside its rows all in lanes and its rows one by one.
pub fn batches(n: usize) {
    fn compare<B: Backend, T: Input<B> + Clone>(
        name: &str,
        backend: B,
        n: usize,
        lists: [Vec<T>; 2],
        constants: [T; 2],
    ) {
        print_row(name, n, lists, constants, |operation, operands| {
            let in_lanes = backend.clone().with_method(Method::Naive);
            let mut cases = Cases::default();
            cases.add("batch", || backend.evaluate_batch(operation, n, &operands));
            cases.add("in lanes", || in_lanes.evaluate_batch(operation, n, &operands));
            cases.add("one by one", || {
                let mut rows = operands[0].chunks(1 << n).zip(operands[1].chunks(1 << n));
                rows.try_for_each(|(f, g)| backend.evaluate(operation, &[f, g]).map(drop))
            });
            cases.run_for(0.3)
        });
    }
    println!(
        "\nbatches, n = {n}: µs for a row, and the ratios of lanes and of single calls; convolve, then divide"
    );
    let all = (n + 4).max(15);
    let complex =
        pair(all, |rng| Complex::new(rng.random::<f64>() - 0.5, rng.random::<f64>() - 0.5));
    compare("one prime", modular(P), n, pair(all, |rng| rng.random_range(0..P)), [0, 1]);
    compare("modulo 2^63", modular(1u64 << 63), n, pair(all, |rng| rng.random::<u64>()), [0, 1]);
    compare("bare f64", bare(), n, signed_pair(all), [0.0, 1.0]);
    compare("uniform f64", float(), n, pair(all, |rng| rng.random::<f64>()), [0.0, 1.0]);
    compare("signed f64", float(), n, signed_pair(all), [0.0, 1.0]);
    compare("complex", float(), n, complex, [0.0.into(), 1.0.into()]);
}

/// The size at which the transforms overtake the direct method.
pub fn direct(n: usize) {
    fn compare<B: Backend, T: Input<B> + Clone>(
        name: &str,
        backend: B,
        n: usize,
        lists: [Vec<T>; 2],
        constants: [T; 2],
    ) {
        print_row(name, n, lists, constants, |operation, operands| {
            let mut cases = Cases::default();
            for method in [Method::Auto, Method::Naive, Method::Walsh, Method::Zeta] {
                let backend = backend.clone().with_method(method);
                cases.add(method, move || backend.evaluate(operation, &operands));
            }
            cases.run_for(0.2)
        });
    }
    println!(
        "\nmethods, n = {n}: µs by auto, and the ratios of naive, walsh and zeta; convolve, then divide"
    );
    let complex = pair(n, |rng| Complex::new(rng.random::<f64>(), rng.random()));
    compare("one prime", modular(P), n, pair(n, |rng| rng.random_range(0..P)), [0, 1]);
    compare("modulo 2^32", modular(1u64 << 32), n, pair(n, |rng| rng.random::<u32>()), [0, 1]);
    compare("modulo 2^63", modular(1u64 << 63), n, pair(n, |rng| rng.random::<u64>()), [0, 1]);
    compare("bare f64", bare(), n, signed_pair(n), [0.0, 1.0]);
    compare("bare complex", bare(), n, complex, [0.0.into(), 1.0.into()]);
}

/// Prints one line of a table. For a convolution and then a division, it has the microseconds that
/// the first case of `measure` takes for one job, and the ratios of the other cases to it.
fn print_row<T: Clone>(
    name: &str,
    n: usize,
    lists: [Vec<T>; 2],
    constants: [T; 2],
    measure: impl Fn(Operation, [&[T]; 2]) -> Vec<Timing>,
) {
    print!("  {name:12}");
    let jobs = lists[0].len() >> n;
    for operation in [Operation::Convolve, Operation::Divide] {
        let operands = operands(operation, n, lists.clone(), constants.clone());
        let times = measure(operation, [&operands[0], &operands[1]]);
        print!("{:10.2}", times[0].seconds * 1e6 / jobs as f64);
        for time in &times[1..] {
            print!("{:7.2}", time.ratio);
        }
    }
    println!();
}
