//! Hierarchies and ordered partitions, beside the plain loops over submasks.

use rand::Rng;
use setconv::{Backend, Optimizer, Semiring};

use crate::textbook::P;
use crate::timing::Cases;
use crate::{float, modular, pair, residues};

/// The loop that people write by hand, in the semiring with this `zero`, `one`, `sum` and
/// `product`.
fn plain_hierarchies(
    weights: &[f64],
    [zero, one]: [f64; 2],
    sum: impl Fn(f64, f64) -> f64,
    product: impl Fn(f64, f64) -> f64,
) -> Vec<f64> {
    let mut h = vec![zero; weights.len()];
    for set in (1..h.len()).filter(|&set| weights[set] != zero) {
        let rest = set & (set - 1);
        let mut total = if rest == 0 { one } else { zero };
        let mut part = rest;
        while part > 0 {
            total = sum(total, product(h[part], h[set ^ part]));
            part = (part - 1) & rest;
        }
        h[set] = product(total, weights[set]);
    }
    h
}

fn plain_ordered_partitions([f, weights]: &[Vec<u32>; 2]) -> Vec<u32> {
    let mut h = vec![1; f.len()];
    for set in 1..h.len() {
        let mut sum = 0u128;
        let mut part = set;
        while part > 0 {
            sum += u128::from(u64::from(f[part]) * u64::from(h[set ^ part]));
            part = (part - 1) & set;
        }
        h[set] = (sum * u128::from(weights[set]) % u128::from(P)) as u32;
    }
    h
}

pub fn run(n: usize) {
    let [weights, _] = &pair(n, |rng| rng.random::<f64>());
    let only = |is_allowed: fn(usize) -> bool| {
        Vec::from_iter(
            (0..1 << n).map(|set| if is_allowed(set) { weights[set] } else { f64::INFINITY }),
        )
    };
    // The connected sets of three graphs, as a query would allow them.
    let clique = only(|_| true);
    let star = only(|set| set % 2 == 1 || set.is_power_of_two());
    let chain = only(|set| set > 0 && ((set >> set.trailing_zeros()) + 1).is_power_of_two());
    let optimizer = &Optimizer::new().with_threads(1);
    let least = |a: f64, b: f64| if b < a { b } else { a };
    for (name, costs) in [("clique", &clique), ("star", &star), ("chain", &chain)] {
        let mut cases = Cases::default();
        cases.add("best_hierarchy", || optimizer.best_hierarchy(Semiring::MinPlus, costs));
        cases.add("the plain loop", || {
            Ok(plain_hierarchies(costs, [f64::INFINITY, 0.0], least, |a, b| a + b))
        });
        cases.print(&format!("min-plus on the join graph of a {name}, n = {n}"));
    }

    let logs = Vec::from_iter(weights.iter().map(|weight| weight.ln()));
    let signed = Vec::from_iter(weights.iter().map(|weight| 2.0 * weight - 1.0));
    let mut cases = Cases::default();
    cases.add("positive", || float().hierarchies(weights));
    cases.add("logarithms", || float().with_logarithms().hierarchies(&logs));
    cases.add("signed", || float().hierarchies(&signed));
    cases.add("the plain loop", || {
        Ok(plain_hierarchies(weights, [0.0, 1.0], |a, b| a + b, |a, b| a * b))
    });
    cases.print(&format!("sums over hierarchies in f64, n = {n}"));

    let operands @ [f, weights] = &residues(n);
    let mut cases = Cases::default();
    cases.add("ordered_partitions", || modular(P).ordered_partitions(f, weights));
    cases.add("with a closure", || {
        modular(P).ordered_partitions_with(f, |set, sum| sum * u64::from(weights[set]))
    });
    cases.add("hierarchies", || modular(P).hierarchies(weights));
    cases.add("one convolution", || modular(P).convolve(f, weights));
    cases.add("the plain loop", || Ok(plain_ordered_partitions(operands)));
    cases.print(&format!("ordered partitions modulo a prime, n = {n}"));
}
