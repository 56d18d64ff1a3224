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

/// Steiner trees in a grid and in a random graph, each with 2,500 vertices and weights from 1 to
/// 100.
pub fn steiner(terminals: usize) {
    let temporary = tempfile::tempdir().unwrap();
    let mut rng = ChaCha8Rng::seed_from_u64(0);
    let grid = Vec::from_iter(
        (0..2500).filter(|v| v % 50 > 0).map(|v| (v - 1, v)).chain((50..2500).map(|v| (v - 50, v))),
    );
    let random = Vec::from_iter((0..4 * 2499).map(|i| (i / 4 + 1, rng.random_range(0..=i / 4))));
    let mut cases = Cases::default();
    for (name, edges) in [("grid", grid), ("random", random)] {
        let mut text = "SECTION Graph\nNodes 2500\n".to_string();
        for (u, v) in &edges {
            _ = writeln!(text, "E {} {} {}", u + 1, v + 1, rng.random_range(1..=100));
        }
        text += "END\nSECTION Terminals\n";
        for _ in 0..terminals {
            _ = writeln!(text, "T {}", rng.random_range(1..=2500));
        }
        std::fs::write(temporary.path().join(name), text + "END\nEOF\n").unwrap();
        add(&mut cases, temporary.path(), name, &format!("steiner {name}"));
    }
    cases.print(&format!("Steiner trees for {terminals} terminals"));
}
