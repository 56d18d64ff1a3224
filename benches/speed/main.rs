//! `cargo bench -- [SECTION [N…]]`. The last column is the ratio to the first row, from one run.

mod commands;
mod guarantees;
mod optima;
mod reading;
mod recurrences;
mod routes;
mod small;
mod solutions;
mod textbook;
mod timing;

use std::num::Wrapping;

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use setconv::{Backend, Complex, Count, Exact, Float, Graph, Input, Method, Modular, Simd, naive};
use textbook::P;
use timing::Cases;

/// A name, the code, and the sizes that it runs at unless others are given.
type Section = (&'static str, fn(usize), &'static [usize]);

const SECTIONS: [Section; 29] = [
    ("methods", methods, &[10, 16, 20]),
    ("backends", backends, &[20]),
    ("calls", calls, &[20]),
    ("commands", commands::run, &[20, 22]),
    ("growth", growth, &[12, 14, 16, 18, 20, 22, 24]),
    ("auto", auto, &[0, 2, 4, 6, 8, 10, 12, 14]),
    ("plans", plans, &[3, 6, 8, 10]),
    ("direct", small::direct, &[5, 6, 7, 8, 9, 10, 11, 12, 13]),
    ("signed", small::signed, &[10, 14, 18, 20]),
    ("batches", small::batches, &[4, 6, 8, 10, 11, 12]),
    ("series", series, &[20, 22]),
    ("accuracy", accuracy, &[20]),
    ("floats", guarantees::floats, &[18]),
    ("outliers", guarantees::outliers, &[16]),
    ("verify", guarantees::verify, &[20]),
    ("blocks", guarantees::blocks, &[2000]),
    ("chromatic", chromatic, &[20]),
    ("tutte", tutte, &[16, 18]),
    ("matchings", matchings, &[40]),
    ("permanents", permanents, &[20, 24]),
    ("routes", routes::run, &[0]),
    ("searches", routes::searches, &[0]),
    ("strips", routes::strips, &[1000]),
    ("solutions", solutions::run, &[16]),
    ("tropical", optima::tropical, &[20]),
    ("recurrences", recurrences::run, &[18]),
    ("steiner", optima::steiner, &[10, 20, 40]),
    ("narrow-steiner", optima::narrow_steiner, &[100_000]),
    ("reading", reading::run, &[100_000]),
];

fn main() {
    let arguments: Vec<String> =
        std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    let sizes: Vec<usize> = arguments.iter().filter_map(|word| word.parse().ok()).collect();
    for (name, section, usual) in SECTIONS {
        if arguments.first().is_none_or(|wanted| wanted == name) {
            for &n in if sizes.is_empty() { usual } else { &sizes } {
                section(n);
            }
        }
    }
}

/// Two seeded set functions on `n` elements.
fn pair<T>(n: usize, value: impl Fn(&mut ChaCha8Rng) -> T) -> [Vec<T>; 2] {
    let mut rng = ChaCha8Rng::seed_from_u64(n as u64);
    [(); 2].map(|()| (0..1usize << n).map(|_| value(&mut rng)).collect())
}

fn residues(n: usize) -> [Vec<u32>; 2] {
    pair(n, |rng| rng.random_range(0..P))
}

fn modular(modulus: impl Into<u64>) -> Modular {
    Modular::new(modulus.into()).unwrap().with_threads(1)
}

fn exact() -> Exact {
    Exact::new().with_threads(1)
}

fn float() -> Float {
    Float::new().with_threads(1)
}

/// The float backend with no tolerance, which returns the transform's result unchecked.
fn bare() -> Float {
    float().with_tolerance(f64::INFINITY)
}

fn convolution<'a, B: Backend + 'a, T: Input<B>>(
    cases: &mut Cases<'a>,
    name: impl ToString,
    backend: B,
    [f, g]: &'a [Vec<T>; 2],
) {
    cases.add(name, move || backend.convolve(f, g));
}

/// One short round of library calls. `python/benches/speed.py` alternates it with the same calls
/// from Python.
fn calls(n: usize) {
    let words = residues(n);
    let reals = pair(n, |rng| rng.random::<f64>());
    let [short, long] = [20, 62].map(|bits| pair(n, |rng| rng.random_range(0..1i64 << bits)));
    let mut cases = Cases::default();
    convolution(&mut cases, "modular", modular(P), &words);
    convolution(&mut cases, "float", float(), &reals);
    convolution(&mut cases, "exact", exact(), &short);
    convolution(&mut cases, "objects", exact(), &long);
    for time in cases.run_for(0.0) {
        println!("{} {}", time.name, time.seconds);
    }
}

const METHODS: [Method; 5] =
    [Method::Auto, Method::Zeta, Method::Walsh, Method::Cyclic, Method::Naive];

/// Each method on each backend, beside the textbook algorithm.
fn methods(n: usize) {
    let words = residues(n);
    let reals = pair(n, |rng| rng.random::<f64>());
    let wrapping = pair(n, |rng| Wrapping(rng.random::<u64>()));
    assert!(
        textbook::convolve(&words[0], &words[1])
            == modular(P).convolve(&words[0], &words[1]).unwrap()
    );
    let mut cases = Cases::default();
    for method in METHODS {
        convolution(
            &mut cases,
            format!("modular, {method}"),
            modular(P).with_method(method),
            &words,
        );
        convolution(&mut cases, format!("exact, {method}"), exact().with_method(method), &words);
        convolution(&mut cases, format!("bare f64, {method}"), bare().with_method(method), &reals);
    }
    convolution(
        &mut cases,
        "modular, Algorithm 1 as printed",
        modular(P).with_method(Method::Cyclic).with_group(n),
        &words,
    );
    cases.add("textbook ranked zeta", || Ok(textbook::convolve(&words[0], &words[1])));
    if n <= 16 {
        cases.add("naive::convolve, wrapping u64", || naive::convolve(&wrapping[0], &wrapping[1]));
    }
    cases.print(&format!("methods, n = {n}"));
}

/// One convolution in each kind of number.
fn backends(n: usize) {
    let words = residues(n);
    let reals = pair(n, |rng| rng.random::<f64>());
    let short = pair(n, |rng| rng.random::<u64>() >> 44);
    let long = pair(n, |rng| rng.random::<u64>());
    let complex = pair(n, |rng| Complex::new(rng.random::<f64>(), rng.random()));
    let mut cases = Cases::default();
    convolution(&mut cases, "one prime", modular(P), &words);
    convolution(&mut cases, "one prime, AVX2", modular(P).with_simd(Simd::Avx2), &words);
    convolution(&mut cases, "one prime, portable", modular(P).with_simd(Simd::Scalar), &words);
    convolution(&mut cases, "one prime, two threads", modular(P).with_threads(2), &words);
    convolution(&mut cases, "bare f64", bare(), &reals);
    convolution(&mut cases, "checked f64", float(), &reals);
    convolution(&mut cases, "bare complex", bare(), &complex);
    convolution(&mut cases, "exact, 20 bits", exact(), &short);
    convolution(&mut cases, "exact, 64 bits", exact(), &long);
    convolution(&mut cases, "modulo 2^64 - 59", modular(u64::MAX - 58), &long);
    convolution(&mut cases, "modulo 2^64 - 2", modular(u64::MAX - 1), &long);
    cases.print(&format!("backends, n = {n}"));
}

/// How the time grows with `n`, beside n² 2^n.
fn growth(n: usize) {
    let words = residues(n);
    let mut cases = Cases::default();
    convolution(&mut cases, "one thread", modular(P), &words);
    convolution(&mut cases, "two threads", modular(P).with_threads(2), &words);
    let times = cases.run();
    let unit = times[0].seconds * 1e12 / ((n * n) << n).max(1) as f64;
    println!(
        "n = {n}: {:.3} ms, {:.3} ms on two threads, {unit:.1} ps / (n² 2^n)",
        times[0].seconds * 1e3,
        times[1].seconds * 1e3
    );
}

/// How many times as long `auto` takes as the fastest method.
fn auto(n: usize) {
    fn compare<B: Backend, T: Input<B>>(name: &str, n: usize, backend: B, operands: [Vec<T>; 2]) {
        let mut cases = Cases::default();
        // Past 15 elements the direct method and the cyclic transform are never the fastest.
        for method in METHODS
            .into_iter()
            .filter(|method| n < 16 || !matches!(method, Method::Naive | Method::Cyclic))
        {
            convolution(&mut cases, method, backend.clone().with_method(method), &operands);
        }
        let times = cases.run();
        let best = times[1..].iter().min_by(|a, b| a.ratio.total_cmp(&b.ratio)).unwrap();
        print!(" | {name} {:.2} × {:5}", 1.0 / best.ratio, best.name);
    }
    print!("auto, n = {n:2}");
    compare("modular", n, modular(P), residues(n));
    compare("wide", n, modular(u64::MAX), pair(n, |rng| rng.random::<u64>()));
    compare("2^32", n, modular(1u64 << 32), pair(n, |rng| rng.random::<u32>()));
    compare("exact", n, exact(), pair(n, |rng| rng.random::<i64>()));
    compare("f64", n, float(), pair(n, |rng| rng.random::<f64>()));
    compare("complex", n, float(), pair(n, |rng| Complex::new(rng.random::<f64>(), rng.random())));
    println!();
}

/// Small convolutions through a plan, which allocates nothing.
fn plans(n: usize) {
    let [f, g] = residues(n);
    let [a, b] = pair(n, |rng| rng.random_range(-999..999));
    let [x, y] = pair(n, |rng| rng.random::<f64>());
    let mut modular_plan = modular(P).plan(n).unwrap();
    let mut exact_plan = exact().plan::<i64>(n).unwrap();
    let mut float_plan = float().plan(n).unwrap();
    let mut residues = f.clone();
    let mut integers = a.clone();
    let mut floats = x.clone();
    let mut cases = Cases::default();
    cases.add("modular plan", || modular_plan.convolve(&f, &g, &mut residues));
    cases.add("modular, no plan", || modular(P).convolve(&f, &g));
    cases.add("exact plan", || exact_plan.convolve(&a, &b, &mut integers));
    cases.add("f64 plan", || float_plan.convolve(&x, &y, &mut floats));
    cases.print(&format!("plans, n = {n}"));
}

/// The other operations beside one convolution.
fn series(n: usize) {
    let [mut f, mut g] = residues(n);
    let backend = modular(P);
    f[0] = 0;
    g[0] = 1;
    let mut cases = Cases::default();
    cases.add("convolve", || backend.convolve(&f, &g));
    cases.add("exp", || backend.exp(&f));
    cases.add("log", || backend.log(&g));
    cases.add("divide", || backend.divide(&f, &g));
    cases.add("compose", || backend.compose(&f[..=n], &g));
    cases.add("project", || backend.project(&f, &g, n + 1));
    cases.add("pow", || backend.pow(&g, u64::MAX));
    cases.add("cover", || backend.cover(&f, &g));
    cases.print(&format!("series modulo {P}, n = {n}"));
}

/// What the float tolerance costs on easy data and on data of wide range.
fn accuracy(n: usize) {
    let uniform = pair(n, |rng| rng.random::<f64>());
    let signed = pair(n, |rng| rng.random_range(-1.0..1.0));
    let blocks = [&[0.0], &uniform[0][1..]].concat();
    let mut cases = Cases::default();
    convolution(&mut cases, "bare", bare(), &uniform);
    convolution(&mut cases, "checked, uniform", float(), &uniform);
    convolution(&mut cases, "checked, signed", float(), &signed);
    cases.add("checked exp, uniform", || float().exp(&blocks));
    cases.print(&format!("the tolerance on uniform data, n = {n}"));

    let wide =
        pair(n, |rng| (20.0 * ((0..12).map(|_| rng.random::<f64>()).sum::<f64>() - 6.0)).exp());
    let mut cases = Cases::default();
    convolution(&mut cases, "checked", float(), &wide);
    convolution(&mut cases, "exact fallback", float().with_tolerance(0.0), &wide);
    convolution(&mut cases, "naive sum", bare().with_method(Method::Naive), &wide);
    cases.print(&format!("the tolerance on exp(20 · normal), n = {n}"));
}

/// Times a count on a random graph that has each edge with probability 1/2.
fn count<T>(name: &str, n: usize, of: impl Fn(&Graph) -> setconv::Result<T>) {
    let mut rng = ChaCha8Rng::seed_from_u64(n as u64);
    let pairs = (0..n).flat_map(|v| (0..v).map(move |u| (u, v)));
    let graph = Graph::from_edges(n, pairs.filter(|_| rng.random())).unwrap();
    let mut cases = Cases::default();
    cases.add(name, || of(&graph));
    cases.print(&format!("G({n}, 1/2)"));
}

fn chromatic(n: usize) {
    count("chromatic polynomial", n, |graph| exact().chromatic_polynomial(graph));
}

fn tutte(n: usize) {
    count("Tutte polynomial", n, |graph| exact().tutte_polynomial(graph));
}

fn matchings(n: usize) {
    count("perfect matchings", n, |graph| exact().perfect_matchings(graph));
}

/// Permanents of n × n matrices, and hafnians of matrices with 8 more rows.
fn permanents(n: usize) {
    let mut rng = ChaCha8Rng::seed_from_u64(n as u64);
    let graph =
        Graph::from_edges(n + 8, (0..n + 8).flat_map(|v| (0..v).map(move |u| (u, v)))).unwrap();
    let mut signed = |len| Vec::from_iter((0..len).map(|_| rng.random_range(-1.0..1.0)));
    let weights = signed(graph.edges().count());
    let reals = signed(n * n);
    let complex =
        Vec::from_iter(reals.iter().zip(signed(n * n)).map(|(&re, im)| Complex::new(re, im)));
    let bits = Vec::from_iter(reals.iter().map(|&x| u8::from(x > 0.0)));
    let mut cases = Cases::default();
    cases.add("real permanent", || exact().real_permanent(&Vec::from_iter(reals.chunks(n))));
    cases
        .add("complex permanent", || exact().complex_permanent(&Vec::from_iter(complex.chunks(n))));
    cases.add("0/1 permanent", || exact().permanent(&Vec::from_iter(bits.chunks(n))));
    cases.add("real hafnian", || exact().real_hafnian(&graph, &weights));
    cases.print(&format!("permanents, n = {n}"));
}
