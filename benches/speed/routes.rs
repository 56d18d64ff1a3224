//! Counts on sparse inputs as whole commands, and `auto` beside each route.

use std::fmt::Write;

use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::commands::add;
use crate::timing::Cases;

/// A graph as text in PACE's format, with its labels shuffled.
fn graph(n: usize, edges: impl Iterator<Item = (usize, usize)>) -> String {
    let mut labels = Vec::from_iter(1..=n);
    let edges = Vec::from_iter(edges);
    labels.shuffle(&mut ChaCha8Rng::seed_from_u64(0));
    let mut text = format!("p tw {n} {}\n", edges.len());
    for &(u, v) in &edges {
        _ = writeln!(text, "{} {}", labels[u], labels[v]);
    }
    text
}

fn grid(rows: usize, columns: usize) -> String {
    let n = rows * columns;
    let across = (0..n).filter(|v| v % columns > 0).map(|v| (v - 1, v));
    graph(n, across.chain((columns..n).map(|v| (v - columns, v))))
}

fn random(n: usize, density: f64) -> String {
    let mut rng = ChaCha8Rng::seed_from_u64(n as u64);
    graph(n, (0..n).flat_map(|v| (0..v).map(move |u| (u, v))).filter(|_| rng.random_bool(density)))
}

/// The `n` queens problem as text in Knuth's DLX format.
fn queens(n: usize) -> String {
    let items = |names: [char; 2], len| {
        String::from_iter((0..len).map(|k| format!("{}{k} {}{k} ", names[0], names[1])))
    };
    let option = |(i, j)| format!("r{i} c{j} a{} b{}\n", i + j, n + i - j);
    let options = String::from_iter((0..n * n).map(|k| option((k / n, k % n))));
    format!("{}| {}\n{options}", items(['r', 'c'], n), items(['a', 'b'], 2 * n))
}

/// A job is a title, a command, its input, and the routes to take.
fn compare(jobs: &[(&str, &str, String, &[&str])]) {
    let temporary = tempfile::tempdir().unwrap();
    for (title, command, text, routes) in jobs {
        let mut cases = Cases::default();
        let file = if text.starts_with('p') { "in.gr" } else { "in.dlx" };
        std::fs::write(temporary.path().join(file), text).unwrap();
        for route in *routes {
            add(&mut cases, temporary.path(), route, &format!("{command} {file} --route {route}"));
        }
        cases.print(&format!("{command}, {title}"));
    }
}

pub fn run(_: usize) {
    let (auto, both) = (&["auto"][..], &["auto", "dense", "sweep"][..]);
    compare(&[
        ("10 × 10 grid", "chromatic", grid(10, 10), auto),
        ("8 × 8 grid", "tutte", grid(8, 8), auto),
        ("16 × 16 grid", "matchings", grid(16, 16), auto),
        ("20 × 20 grid", "independent-sets", grid(20, 20), auto),
        ("14 × 14 grid", "dominating-sets", grid(14, 14), auto),
        ("G(22, 0.25)", "chromatic", random(22, 0.25), both),
        ("G(22, 0.5)", "chromatic", random(22, 0.5), both),
        ("G(18, 0.6)", "tutte --at 2,3", random(18, 0.6), both),
        ("G(22, 0.5)", "dominating-sets", random(22, 0.5), both),
        ("G(36, 0.25)", "matchings", random(36, 0.25), both),
        ("13 queens", "covers --kind exact", queens(13), &["auto", "search", "sweep"]),
    ]);
}

/// The counts, lists and chromatic numbers that backtracking finds.
pub fn searches(_: usize) {
    let cells = || (0..36).flat_map(|v| (0..v).map(move |u| (u, v)));
    let rooks = graph(36, cells().filter(|(u, v)| u / 6 == v / 6 || u % 6 == v % 6));
    let auto = &["auto"][..];
    compare(&[
        ("Latin squares of order 6", "chromatic --at 6", rooks, auto),
        ("G(60, 0.5)", "chromatic --number", random(60, 0.5), auto),
        ("G(125, 0.5)", "independent-sets", random(125, 0.5), auto),
        ("G(250, 0.9)", "independent-sets", random(250, 0.9), auto),
        ("13 queens", "covers --kind exact", queens(13), auto),
        ("13 queens", "covers --kind exact --list", queens(13), auto),
    ]);
}

/// Whether a sweep takes linear time: a strip of this length, and one ten times as long.
pub fn strips(len: usize) {
    let temporary = tempfile::tempdir().unwrap();
    let mut cases = Cases::default();
    for len in [len, 10 * len] {
        std::fs::write(temporary.path().join(format!("{len}.gr")), grid(3, len)).unwrap();
        let command = format!("tutte {len}.gr --at 2,3 --mod 998244353");
        add(&mut cases, temporary.path(), &format!("3 × {len}"), &command);
    }
    cases.print("a value of the Tutte polynomial of a strip");
}
