//! The optimizers as whole commands, beside the plain loop over submasks.

use std::fmt::Write;
use std::ops::Add;

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use setconv::format::write_npy;

use crate::commands::add;
use crate::pair;
use crate::timing::Cases;

/// The min-plus convolution as people write it by hand.
fn plain<T: Copy + PartialOrd + Add<Output = T>>([f, g]: &[Vec<T>; 2]) -> Vec<T> {
    let entry = |set: usize| {
        let mut least = f[0] + g[set];
        let mut part = set;
        while part > 0 {
            let sum = f[part] + g[set ^ part];
            least = if sum < least { sum } else { least };
            part = (part - 1) & set;
        }
        least
    };
    (0..f.len()).map(entry).collect()
}

pub fn tropical(n: usize) {
    let temporary = tempfile::tempdir().unwrap();
    let folder = temporary.path();
    let create =
        |name: &str, i| std::fs::File::create(folder.join(format!("{name}{i}.npy"))).unwrap();
    let reals = pair(n, |rng| rng.random::<f64>());
    for (i, values) in reals.iter().enumerate() {
        write_npy(create("real", i), values).unwrap();
        for bits in [10, 20, 50, 62] {
            write_npy(
                create(&format!("{bits}-"), i),
                &pair(n, |rng| rng.random_range(0..1i64 << bits))[i],
            )
            .unwrap();
        }
    }
    let command = |name: &str, flags: &str| {
        format!("convolve {name}0.npy {name}1.npy --semiring min-plus {flags}")
    };
    let words = pair(n, |rng| rng.random_range(0..1i32 << 20));
    let mut cases = Cases::default();
    add(&mut cases, folder, "20 bits", &command("20-", "-o h.npy"));
    add(&mut cases, folder, "two threads", &command("20-", "-o h.npy --threads 2"));
    add(&mut cases, folder, "as text", &command("20-", ""));
    add(&mut cases, folder, "with witnesses, as text", &command("20-", "--witness"));
    for bits in [10, 50, 62] {
        add(&mut cases, folder, &format!("{bits} bits"), &command(&format!("{bits}-"), "-o h.npy"));
    }
    add(&mut cases, folder, "best partition", "partition 20-0.npy");
    cases.add("the plain loop", || Ok(plain(&words)));
    cases.print(&format!("min-plus on integers, n = {n}"));

    let mut cases = Cases::default();
    add(&mut cases, folder, "f64", &command("real", "-o h.npy"));
    add(&mut cases, folder, "two threads", &command("real", "-o h.npy --threads 2"));
    add(&mut cases, folder, "with witnesses, as text", &command("real", "--witness"));
    add(&mut cases, folder, "best partition", "partition real0.npy --maximize");
    cases.add("the plain loop", || Ok(plain(&reals)));
    cases.print(&format!("min-plus on floats, n = {n}"));
}

/// Steiner trees in a grid and in a random graph, each with 2,500 vertices.
pub fn steiner(terminals: usize) {
    let mut rng = ChaCha8Rng::seed_from_u64(0);
    let random = Vec::from_iter((0..4 * 2499).map(|i| (i / 4 + 1, rng.random_range(0..=i / 4))));
    let graphs = [("grid", grid(50, 50), terminals), ("random", random, terminals)];
    steiner_trees(&format!("Steiner trees for {terminals} terminals"), &graphs, &mut rng);
}

/// Steiner trees in long grids with about this many `vertices`.
pub fn narrow_steiner(vertices: usize) {
    let graphs = [
        ("ladder", grid(vertices / 2, 2), vertices / 2),
        ("strip-of-6", grid(vertices / 6, 6), vertices / 5),
    ];
    let title = format!("Steiner trees on {vertices} vertices");
    steiner_trees(&title, &graphs, &mut ChaCha8Rng::seed_from_u64(0));
}

type Edges = Vec<(usize, usize)>;

fn grid(rows: usize, columns: usize) -> Edges {
    let n = rows * columns;
    let across = (0..n).filter(|v| v % columns > 0).map(|v| (v - 1, v));
    across.chain((columns..n).map(|v| (v - columns, v))).collect()
}

/// Times each named graph with weights from 1 to 100, and its number of random terminals.
fn steiner_trees(title: &str, graphs: &[(&'static str, Edges, usize)], rng: &mut ChaCha8Rng) {
    let temporary = tempfile::tempdir().unwrap();
    let mut cases = Cases::default();
    for (name, edges, terminals) in graphs {
        let vertices = edges.iter().map(|&(u, v)| u.max(v) + 1).max().unwrap();
        let mut text = format!("SECTION Graph\nNodes {vertices}\n");
        for (u, v) in edges {
            _ = writeln!(text, "E {} {} {}", u + 1, v + 1, rng.random_range(1..=100));
        }
        text += "END\nSECTION Terminals\n";
        for terminal in rand::seq::index::sample(rng, vertices, *terminals) {
            _ = writeln!(text, "T {}", terminal + 1);
        }
        std::fs::write(temporary.path().join(name), text + "END\nEOF\n").unwrap();
        add(&mut cases, temporary.path(), name, &format!("steiner {name}"));
    }
    cases.print(title);
}
