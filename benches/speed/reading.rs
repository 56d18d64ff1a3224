//! Whether reading takes linear time: each reader on one file, and on a file with ten times as many
//! lines.

use setconv::Result;
use setconv::format::{Options, read_family, read_function, read_graphs};

use crate::timing::Cases;

/// A name, the reader, the text before and after the lines, and a function that writes line `i` of
/// `n`.
type File = (&'static str, fn(&str) -> Result<()>, [&'static str; 2], fn(usize, usize) -> String);

#[rustfmt::skip]
const FILES: [File; 12] = [
    ("edge list", graph, ["", ""], |i, n| format!("{i} {}", far(i, n))),
    ("table of edges", graph, ["weight,source,target\n", ""], |i, n| format!("7,v{i},v{}", far(i, n))),
    ("pairs", graph, ["", ""], |i, n| format!("{i} -- {}", far(i, n))),
    ("list of tuples", graph, ["[", "]"], |i, n| format!("({i}, {}),", far(i, n))),
    ("adjacency list", graph, ["", ""], |i, n| format!("{i}: {} {}", (i + 1) % n, far(i, n))),
    ("adjacency dictionary", graph, ["{", "}"], |i, n| format!("{i}: [{}, {}],", (i + 1) % n, far(i, n))),
    ("set list", family, ["", ""], |i, n| format!("a{i} a{} b{}", far(i, n), i % 9)),
    ("nested lists", family, ["[", "]"], |i, n| format!("[{i}, {}],", far(i, n))),
    ("named sets", family, ["", ""], |i, n| format!("S{i} = {{{i}, {}}}", far(i, n))),
    ("0/1 matrix", family, ["", ""], |i, _| (0..8).map(|bit| format!("{} ", i >> bit & 1)).collect()),
    ("numbers", function, ["", ""], |i, n| far(i, n).to_string()),
    ("values of named sets", function, ["", ""], |i, _| format!("{{{}}}\t{i}", members(i))),
];

/// A number below `n` other than `i` and `i + 1`, scattered so that lookups miss the cache.
fn far(i: usize, n: usize) -> usize {
    (i + 2 + i * 7919 % (n - 2)) % n
}

fn members(mask: usize) -> String {
    let names =
        (0..26).filter(|bit| mask >> bit & 1 == 1).map(|bit| char::from(b'a' + bit).to_string());
    names.collect::<Vec<_>>().join(",")
}

fn graph(text: &str) -> Result<()> {
    read_graphs(text.as_bytes(), &Options::new(), drop).try_for_each(|record| record.map(drop))
}

fn family(text: &str) -> Result<()> {
    read_family(text.as_bytes(), &Options::new(), drop).map(drop)
}

fn function(text: &str) -> Result<()> {
    read_function(text.as_bytes(), &Options::new(), drop).map(drop)
}

pub fn run(lines: usize) {
    for (name, read, [before, after], line) in FILES {
        let mut cases = Cases::default();
        for n in [lines, 10 * lines] {
            let text =
                [before, &(0..n).map(|i| line(i, n) + "\n").collect::<String>(), after].concat();
            cases.add(format!("{n} lines"), move || read(&text));
        }
        cases.print(name);
    }
}
