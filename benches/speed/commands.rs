//! Whole commands on files, as users run them.

use std::fmt::Debug;
use std::path::Path;
use std::process::{Command, Stdio};

use rand::Rng;
use setconv::format::write_npy;

use crate::textbook::P;
use crate::timing::Cases;
use crate::{pair, residues};

/// Adds a command that runs in `folder`, on one thread unless it says otherwise.
pub fn add<'a>(cases: &mut Cases<'a>, folder: &'a Path, name: &str, arguments: &str) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_setconv"));
    command.current_dir(folder).args(arguments.split_whitespace()).arg("--quiet");
    if !arguments.contains("--threads") {
        command.args(["--threads", "1"]);
    }
    cases.add(name, move || {
        assert!(command.stdout(Stdio::null()).status()?.success(), "{command:?}");
        Ok(())
    });
}

fn text(values: &[impl Debug]) -> String {
    values.iter().map(|x| format!("{x:?}\n")).collect()
}

/// Times `setconv convolve` on each kind of number, with files in both formats.
pub fn run(n: usize) {
    let temporary = tempfile::tempdir().unwrap();
    let folder = temporary.path();
    macro_rules! save {
        ($($name:literal: $operands:expr,)*) => {$(
            for (i, values) in $operands.iter().enumerate() {
                let path = |extension| folder.join(format!("{}{i}.{extension}", $name));
                write_npy(std::fs::File::create(path("npy")).unwrap(), values).unwrap();
                std::fs::write(path("txt"), text(values)).unwrap();
            }
        )*};
    }
    save! {
        "residues": residues(n),
        "words": pair(n, |rng| rng.random::<u32>()),
        "long": pair(n, |rng| rng.random::<u64>()),
        "short": pair(n, |rng| rng.random_range(0..1i64 << 20)),
        "uniform": pair(n, |rng| rng.random::<f64>()),
        "signed": pair(n, |rng| rng.random_range(-1.0..1.0)),
    }
    // Each row has a name, the name of its two input files, and the command's flags.
    let compare = |title: &str, extension: &str, rows: &[(&str, &str, &str)]| {
        let mut cases = Cases::default();
        for (name, data, flags) in rows {
            let files = format!("{data}0.{extension} {data}1.{extension} -o h.{extension}");
            add(&mut cases, folder, name, &format!("convolve {files} {flags}"));
        }
        cases.print(&format!("{title}, n = {n}"));
    };
    let prime = &format!("--mod {P}");
    compare(
        "integers as .npy",
        "npy",
        &[
            ("one prime", "residues", prime),
            ("walsh", "residues", &format!("{prime} --method walsh")),
            ("cyclic", "residues", &format!("{prime} --method cyclic")),
            ("two threads", "residues", &format!("{prime} --threads 2")),
            ("modulo 2^32", "words", &format!("--mod {}", 1u64 << 32)),
            ("modulo 2^63", "long", &format!("--mod {}", 1u64 << 63)),
            ("modulo 2^64 - 59", "long", &format!("--mod {}", u64::MAX - 58)),
            ("exact, 20 bits", "short", ""),
        ],
    );
    compare(
        "floats as .npy",
        "npy",
        &[
            ("bare walsh", "uniform", "--method walsh --tolerance inf"),
            ("bare cyclic", "uniform", "--method cyclic --tolerance inf"),
            ("checked cyclic", "uniform", "--method cyclic"),
            ("checked, both signs", "signed", ""),
        ],
    );
    let mut cases = Cases::default();
    add(&mut cases, folder, "one prime", &format!("convolve residues0.npy residues1.npy {prime}"));
    add(&mut cases, folder, "exact, 64 bits", "convolve long0.npy long1.npy");
    cases.print(&format!(".npy in and text out, n = {n}"));
    compare("text", "txt", &[("nine digits", "residues", prime), ("floats", "uniform", "")]);
}
