//! What the guarantees cost: the float tolerance, `verify`, and unusual inputs that could make a
//! job much slower.

use rand::Rng;
use setconv::Operation::{self, *};
use setconv::{Backend, Count, Graph, Input};

use crate::timing::Cases;
use crate::{P, bare, exact, float, modular, pair, residues};

const OPERATIONS: [Operation; 15] = [
    Convolve,
    Cover,
    Intersect,
    Xor,
    Packing,
    Zeta,
    Mobius,
    Walsh,
    Exp,
    Pow(5),
    Compose,
    Project(8),
    Log,
    Inverse,
    Divide,
];

/// How many times as long each operation takes with the default tolerance as with none.
pub fn floats(n: usize) {
    let uniform = pair(n, |rng| rng.random::<f64>());
    // A series is mild if its empty set outweighs the others.
    let mild = [uniform[0].clone(), uniform[1].iter().map(|x| x * 1e-6).collect()];
    let signed = pair(n, |rng| rng.random_range(-1.0..1.0));
    let wide = pair(n, |rng| rng.random_range(-10.0..10.0f64).exp());
    println!(
        "\nchecked floats, n = {n}: bare ms, and the ratio on uniform, mild, signed and wide data"
    );
    for operation in OPERATIONS {
        print!("  {:12}", format!("{operation:?}"));
        for (i, [f, g]) in [&uniform, &mild, &signed, &wide].into_iter().enumerate() {
            let g = [&[if operation == Exp { 0.0 } else { 1.0 }], &g[1..]].concat();
            let operands: &[&[f64]] = match operation {
                Convolve | Cover | Intersect | Xor | Packing | Divide => &[f, &g],
                Compose => &[&f[..8], &g],
                Project(_) => &[&g, f],
                _ => &[&g],
            };
            let mut cases = Cases::default();
            cases.add("bare", || bare().evaluate(operation, operands));
            cases.add("checked", || float().evaluate(operation, operands));
            let times = cases.run_for(0.2);
            if i == 0 {
                print!("{:8.2}", times[0].seconds * 1e3);
            }
            print!("{:8.2}", times[1].ratio);
        }
        println!();
    }
}

/// Whether a single tiny entry slows down a whole job on floats.
pub fn outliers(n: usize) {
    let [f, _] = pair(n, |rng| rng.random::<f64>());
    for (operation, at_empty_set) in [(Exp, 0.0), (Log, 1.0)] {
        let mut cases = Cases::default();
        for tiny in [0.5, 1e-300, 1e-310] {
            let f = [&[at_empty_set, tiny], &f[2..]].concat();
            cases.add(format!("one entry of {tiny:e}"), move || float().evaluate(operation, &[&f]));
        }
        cases.print(&format!("{operation:?}, n = {n}"));
    }
}

/// The time of `verify` beside that of the job that it checks.
pub fn verify(n: usize) {
    fn compare<B: Backend, T: Input<B>>(
        name: &str,
        backend: B,
        operation: Operation,
        operands: &[&[T]],
    ) {
        let result = backend.evaluate(operation, operands).unwrap();
        let mut cases = Cases::default();
        cases.add("the job", || backend.evaluate(operation, operands));
        cases.add("verify", || backend.verify(operation, operands, &result));
        let times = cases.run();
        println!(
            "  {name:34} {:10.2} ms {:10.2} ms {:8.2}",
            times[0].seconds * 1e3,
            times[1].seconds * 1e3,
            times[1].ratio
        );
    }
    let [f, g] = residues(n);
    let [a, b] = pair(n, |rng| rng.random::<u64>());
    let [x, y] = pair(n, |rng| rng.random::<f64>());
    let [c, d] = pair(n, |rng| rng.random::<u32>() >> 12);
    println!("\nthe job and verify, n = {n}");
    for modulus in [u64::from(P), 2, 1000, (1 << 30) - 1, 1 << 32] {
        compare(&format!("modulo {modulus}"), modular(modulus), Convolve, &[&f, &g]);
    }
    compare("modulo 2^64 - 59", modular(u64::MAX - 58), Convolve, &[&a, &b]);
    compare("modulo 2^63", modular(1u64 << 63), Convolve, &[&a, &b]);
    compare("exact, 20 bits", exact(), Convolve, &[&c, &d]);
    compare("exact, 64 bits", exact(), Convolve, &[&a, &b]);
    compare("f64", float(), Convolve, &[&x, &y]);
    compare("cube modulo a prime", modular(P), Pow(3), &[&f]);
    compare("f64 to the 1000, n = 10", float(), Pow(1000), &[&x[..x.len().min(1024)]]);
}

/// A graph of many small components, whose time goes into multiplying their polynomials.
pub fn blocks(count: usize) {
    let squares =
        Graph::from_edges(4 * count, (0..4 * count).map(|v| (v, v / 4 * 4 + (v + 1) % 4))).unwrap();
    let mut cases = Cases::default();
    cases.add("exact", || exact().chromatic_polynomial(&squares));
    cases.add("one prime", || modular(P).chromatic_polynomial(&squares));
    cases.print(&format!("chromatic polynomial of {count} squares"));
}
