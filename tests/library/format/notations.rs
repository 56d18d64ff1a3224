//! Random graphs, families and set functions, written in every notation and read back.

use std::collections::BTreeSet;

use proptest::prelude::{any, proptest};
use rand::seq::SliceRandom;
use setconv::Error;
use setconv::format::*;

use crate::common::*;

fn join<T: ToString>(items: impl IntoIterator<Item = T>, between: &str) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(between)
}

/// Each item as `spell` writes it, with `between` between them.
fn each<T>(
    items: impl IntoIterator<Item = T>,
    between: &str,
    spell: impl Fn(T) -> String,
) -> String {
    join(items.into_iter().map(spell), between)
}

fn npy(rows: &[Vec<u8>]) -> Vec<u8> {
    let header = format!(
        "{{'descr': '|b1', 'fortran_order': False, 'shape': ({}, {})}}\n",
        rows.len(),
        rows[0].len()
    );
    [b"\x93NUMPY\x01\0", &[header.len() as u8, 0][..], header.as_bytes(), &rows.concat()].concat()
}

/// The notations of a 0/1 matrix that have no labels.
fn matrices(rows: &[Vec<u8>]) -> Vec<Vec<u8>> {
    let all = |between, open: &str, inner, close: &str| {
        each(rows, between, |row| [open, &join(row, inner), close].concat())
    };
    let ones: Vec<_> = (1..)
        .zip(rows)
        .flat_map(|(i, row)| {
            (1..).zip(row).filter(|cell| *cell.1 == 1).map(move |(j, _)| format!("{i} {j}"))
        })
        .collect();
    let m = rows.len();
    let n = rows[0].len();
    let texts = [
        all("\n", "", " ", ""),
        all("\n", "", ",", ""),
        all("\n", "", "\t", "").replace('0', "FALSE").replace('1', "TRUE"),
        all("\n", "", "", ""),
        all("\n", "[", " ", "]"),
        format!("{m} {n}\n{}", all("\n", "", " ", "")),
        format!("[{}]", all(", ", "[", ", ", "]")),
        format!("[{}]", all(",", "[", ",", "]")).replace('0', "false").replace('1', "true"),
        format!("[{}]", all("\n ", "[", ". ", ".]")),
        format!("A = np.array([{}], dtype=int)", all(",\n", "[", ", ", "]")),
        format!("{{{}}}", all(", ", "{", ", ", "}")),
        format!("A = [{}];", all("; ", "", " ", "")),
        format!(
            "%%MatrixMarket matrix coordinate pattern general\n{m} {n} {}\n{}",
            ones.len(),
            join(&ones, "\n")
        ),
        format!(
            "%%MatrixMarket matrix array integer general\n{m} {n}\n{}",
            each(0..n, "\n", |j| join(rows.iter().map(|row| row[j]), "\n"))
        ),
    ];
    texts.into_iter().map(String::into_bytes).chain([npy(rows)]).collect()
}

const ALPHABETS: [[&str; 8]; 3] = [
    ["0", "1", "2", "3", "4", "5", "6", "7"],
    ["1", "2", "3", "4", "5", "6", "7", "8"],
    ["ash", "elm", "fir", "oak", "yew", "lärche", "pin_1", "Box"],
];

/// Reads a file without `--format`, and reads it again with it if the error or a notice names that
/// flag.
fn settled<T>(
    flag: &str,
    read: impl Fn(bool, &mut dyn FnMut(Notice)) -> setconv::Result<T>,
) -> setconv::Result<T> {
    let flag = format!("--format {flag}");
    let mut is_offered = false;
    match read(false, &mut |notice| is_offered |= notice.message.contains(&flag)) {
        Err(Error::Parse { cause, .. }) if cause.contains(&flag) => read(true, &mut drop),
        Ok(_) if is_offered => read(true, &mut drop),
        result => result,
    }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn graphs_round_trip_in_every_notation(n in 4..9usize, alphabet in 0..3usize, seed in any::<u64>()) {
        use GraphFormat::*;
        let mut rng = rng(seed);
        let name = ALPHABETS[alphabet];
        // A path keeps every vertex in the lists of edges.
        let mut edges: Vec<_> = (0..n).flat_map(|v| (0..v).map(move |u| (u, v))).filter(|&(u, v)| u + 1 == v || rng.random()).collect();
        edges.shuffle(&mut rng);
        let m = edges.len();
        let is_edge = |u: usize, v: usize| edges.contains(&(u.min(v), u.max(v)));
        let around = |u: usize, from: usize| (from..n).filter(move |&v| is_edge(u, v));
        let list = |between, pattern: &str| each(&edges, between, |&(u, v)| pattern.replace("$u", name[u]).replace("$v", name[v]));
        let lists = |between, pattern: &str, inner, item: &str, both: bool| {
            each(0..n, between, |u| {
                let neighbors = each(around(u, if both { 0 } else { u }), inner, |v| item.replace("$v", name[v]));
                pattern.replace("$u", name[u]).replace("$n", &neighbors)
            })
        };
        let rows: Vec<Vec<u8>> = (0..n).map(|u| (0..n).map(|v| is_edge(u, v).into()).collect()).collect();
        let from_one = |key: &str| each(&edges, "\n", |(u, v)| format!("{key}{} {}", u + 1, v + 1));

        let edge_lists = [
            list("\n", "$u $v"),
            list("\n", "$u;$v;17"),
            list("\n", "$u $v {'label': 'a->b }', 'weight': 1}"),
            format!("source,target\n{}", list("\n", "$u,$v")),
            format!("Kind\tTo\tYear\tFrom\n{}", list("\n", "road\t$u\t1999\t$v")),
            format!("km,town_a,town_b\n{}", list("\n", "12,$u,$v")),
        ];
        let pairs = [
            list("\n", "$u-$v"),
            list(", ", "$u-$v"),
            list("\n", "$u - $v"),
            list("\n", "$u -- $v;"),
            list(" ", "$u--$v"),
            list("\n", "($u, $v)"),
            list("\n", "{$u,$v}"),
            list("\n", "UndirectedEdge[$u, $v]"),
            format!("g = Graph[{{{}}}]", list(", ", "$u <-> $v")),
            format!("Graph[{{{}}}, {{{}}}]", join(&name[..n], ", "), list(",\n", "\"$u\" \\[UndirectedEdge] \"$v\"")),
            format!("[{}]", list(", ", "('$u', '$v', None)")),
            format!("EdgeDataView([{}])", list(", ", "('$u', '$v', {'weight': 1})")),
            format!("{{\"edges\": [{}]}}", list(",", "[\"$u\",\"$v\"]")),
        ];
        let adjacency_lists = [true, false].into_iter().flat_map(|both| [
            lists("\n", "$u: $n", " ", "$v", both),
            lists("\n", "$u : $n", ", ", "$v", both),
            lists("\n", "$u: [$n]", ", ", "$v", both),
            format!("{{{}}}", lists(", ", "'$u': [$n]", ", ", "'$v'", both)),
            format!("{{{}}}", lists(",\n", "\"$u\": {$n}", ", ", "\"$v\": {}", both)),
            format!("G = {{{}}}", lists(", ", "$u: [$n]", ", ", "($v, 1)", both)),
            lists("\n", "$u $n", " ", "$v", both),
        ]);
        let matrix = format!(",{}\n{}", join(&name[..n], ","), each(0..n, "\n", |u| format!("{},{}", name[u], join(&rows[u], ","))));
        let named = edge_lists.map(|text| (text, EdgeList, "edges")).into_iter()
            .chain(pairs.map(|text| (text, Pairs, "pairs")))
            .chain(adjacency_lists.map(|text| (text, AdjacencyList, "adjlist")))
            .chain([(matrix, Matrix, "matrix")]);
        let numbered = [
            (format!("p edge {n} {m}\n{}", from_one("e ")), Dimacs, "dimacs"),
            (format!("p tw {n} {m}\n{}", from_one("")), Pace, "pace"),
            (format!("{n} {m}\n{}", from_one("")), SizedEdgeList, "sized"),
            (format!("{n} {m}\n{}", each(0..n, "\n", |u| join(around(u, 0).map(|v| v + 1), " "))), Metis, "metis"),
            (format!("[{}]", each(0..n, ", ", |u| format!("[{}]", join(around(u, 0), ", ")))), AdjacencyList, "adjlist"),
        ];
        // A line of sizes above a matrix has one number or two.
        let matrices = matrices(&rows).into_iter().map(|bytes| (bytes, Matrix, "matrix"));
        let files = named.map(|file| (file, name)).chain(numbered.map(|file| {
            let names = ALPHABETS[usize::from(file.1 == SizedEdgeList)];
            (file, names)
        }));
        let files = files.map(|((text, format, flag), names)| ((text.into_bytes(), format, flag), names));

        for ((bytes, format, flag), name) in files.chain(matrices.map(|file| (file, name))) {
            let text = String::from_utf8_lossy(&bytes);
            let record = settled(flag, |is_told, notice| {
                let options = if is_told { Options::new().with_graph_format(format) } else { Options::new() };
                read_graphs(&bytes[..], &options, notice).next().unwrap()
            });
            let record = record.unwrap_or_else(|error| panic!("{text}\n{error}"));
            let original = |v: usize| record.names.as_ref().map_or(v, |names| name.iter().position(|name| *name == names[v]).unwrap_or(99));
            let mut found: Vec<_> = record.graph.edges().map(|(u, v)| (original(u).min(original(v)), original(u).max(original(v)))).collect();
            found.sort();
            assert_eq!((record.graph.vertex_count(), found), (n, Vec::from_iter(BTreeSet::from_iter(edges.clone()))), "{text}");
        }
    }

    #[test]
    fn families_round_trip_in_every_notation(n in 3..9usize, m in 2..8usize, alphabet in 0..3usize, seed in any::<u64>()) {
        use FamilyFormat::*;
        let mut rng = rng(seed);
        let name = ALPHABETS[alphabet];
        // Every set has an element, and every element a set.
        let sets: Vec<Vec<_>> = (0..m).map(|i| (0..n).filter(|&j| j % m == i || i % n == j || rng.random()).collect()).collect();
        let all = |between, pattern: &str, inner, item: &str| {
            each(sets.iter().enumerate(), between, |(i, set)| {
                pattern.replace("$i", &format!("S{i}")).replace("$s", &each(set, inner, |&j| item.replace('$', name[j])))
            })
        };
        let rows: Vec<Vec<u8>> = sets.iter().map(|set| (0..n).map(|j| set.contains(&j).into()).collect()).collect();
        let table = |corner: &str, between, marks: [&str; 2]| {
            let row = |i: usize| format!("S{i}{between}{}", join(rows[i].iter().map(|&bit| marks[usize::from(bit)]), between));
            format!("{corner}{between}{}\n{}", join(&name[..n], between), each(0..m, "\n", row))
        };
        let universe = join(&name[..n], ", ");
        let columns = each(0..n, "\n", |j| format!("{},{}", name[j], join(rows.iter().map(|row| row[j]), ",")));
        let named = [
            (all("\n", "$s", " ", "$"), Sets, "sets"),
            (all("\n", "{$s}", ", ", "$"), Sets, "sets"),
            (all("\n", "[$s]", ", ", "'$'"), Nested, "nested"),
            (all("\n", "($s,)", ", ", "$"), Nested, "nested"),
            (all(", ", "{$s}", ",", "$"), Nested, "nested"),
            (format!("[{}]", all(",", "[$s]", ",", "\"$\"")), Nested, "nested"),
            (format!("sets = [{}]", all(",\n", "frozenset({$s})", ", ", "'$'")), Nested, "nested"),
            (format!("{{{}}}", all(", ", "{$s}", ", ", "$")), Nested, "nested"),
            (format!("{{{}}}", all(", ", "'$i': [$s]", ", ", "'$'")), Nested, "nested"),
            (format!("<|{}|>", all(", ", "\"$i\" -> {$s}", ", ", "$")), Nested, "nested"),
            (format!("list({})", all(", ", "$i = c($s)", ", ", "$")), Nested, "nested"),
            (format!("U = {{{universe}}}\nS = [{}]", all(", ", "{$s}", ", ", "$")), Nested, "nested"),
            (all("\n", "$i = {$s}", ", ", "$"), Named, "named"),
            (all("\n", "$i {$s}", ",", "$"), Named, "named"),
            (all("\n", "$i: $s", " ", "$"), Named, "named"),
            (format!("universe: {universe}\n{}", all("\n", "$i: $s", ", ", "$")), Named, "named"),
            (format!("set,elements\n{}", all("\n", "$i,\"$s\"", ",", "$")), Named, "named"),
            (format!("element,set\n{}", each(0..m, "\n", |i| each(&sets[i], "\n", |&j| format!("{},S{i}", name[j])))), Named, "named"),
            (table("", ",", ["0", "1"]), Matrix, "matrix"),
            (table("set", "\t", ["False", "True"]), Matrix, "matrix"),
            (table("name", ";", ["", "x"]), Matrix, "matrix"),
            (format!("element,{}\n{columns}", each(0..m, ",", |i| format!("S{i}"))), TransposedMatrix, "transposed"),
            (format!("| items\n{}\n{}", join(&name[..n], " "), all("\n", "$s", " ", "$")), Dlx, "dlx"),
            (format!("{}\n{}", join(&name[..n], " "), all("\n", "$s", " ", "$")), Dlx, "dlx"),
        ];
        let named = named.map(|(text, format, flag)| (text.into_bytes(), format, flag, name));
        let partitioning = format!("{n} {m}\n{}", each(&sets, "\n", |set| format!("5 {} {}", set.len(), join(set.iter().map(|j| j + 1), " "))));
        let numbered = matrices(&rows).into_iter().map(|bytes| (bytes, Matrix, "matrix")).chain([(partitioning.into_bytes(), OrLibrary, "orlib")]);

        for (bytes, format, flag, name) in named.into_iter().chain(numbered.map(|file| (file.0, file.1, file.2, ALPHABETS[1]))) {
            let text = String::from_utf8_lossy(&bytes);
            let read = settled(flag, |is_told, notice| {
                let options = if is_told { Options::new().with_family_format(format) } else { Options::new() };
                read_family(&bytes[..], &options, notice)
            });
            let NamedFamily { family, names, .. } = read.unwrap_or_else(|error| panic!("{text}\n{error}"));
            let original = |element: usize| name.iter().position(|name| *name == names[element]).unwrap_or(99);
            let found: Vec<_> = family.sets().map(|set| Vec::from_iter(BTreeSet::from_iter(set.map(original)))).collect();
            assert_eq!((family.element_count(), &found), (n, &sets), "{text}");
        }
    }

    #[test]
    fn set_functions_round_trip_in_every_notation(n in 1..6usize, seed in any::<u64>()) {
        let mut rng = rng(seed);
        let values: Vec<f64> = (0..1 << n).map(|_| f64::from(rng.random_range(-99..99)) / 4.0).collect();
        let mut masks: Vec<usize> = (0..1 << n).collect();
        masks.shuffle(&mut rng);
        let words = &ALPHABETS[2][..n];
        let letters = &["A", "B", "é", "1", "z"][..n];
        let digits = &ALPHABETS[0][..n];
        let odd = &["a b", "it's", "x,y", "{", "\\"][..n];
        let owned = |names: &[&str]| names.iter().map(ToString::to_string).collect::<Vec<_>>();
        let set = |mask: usize, names: &[&str], inner, item: &str| each((0..n).filter(|bit| mask >> bit & 1 == 1), inner, |bit| item.replace('$', names[bit]));
        let all = |between, pattern: &str, label: &dyn Fn(usize) -> String| {
            each(&masks, between, |&mask| pattern.replace("$v", &values[mask].to_string()).replace("$s", &label(mask)))
        };
        let files = [
            (all("\n", "{$s}\t$v", &|mask| set(mask, words, ",", "$")), None, words),
            (all("\n", "{$s} $v", &|mask| set(mask, words, " ", "$")), None, words),
            (all("\n", "v({$s}) = $v", &|mask| set(mask, digits, ", ", "$")), None, digits),
            (all("\n", "[$s]: $v", &|mask| set(mask, words, ", ", "'$'")), None, words),
            (all("\n", "$s\t$v", &|mask| braced(mask as u32, &owned(odd))), None, odd),
            (format!("set,value\n{}", all("\n", "\"frozenset({$s})\",$v", &|mask| set(mask, words, ", ", "'$'"))), None, words),
            (format!("{{{}}}", all(", ", "($s): $v", &|mask| set(mask, digits, " ", "$,"))), None, digits),
            (format!("v = {{\n{}\n}}", all(",\n", "($s): $v", &|mask| set(mask, digits, " ", "$,"))), None, digits),
            (format!("<|{}|>", all(", ", "{$s} -> $v", &|mask| set(mask, words, ", ", "$"))), None, words),
            (format!("{{\n{}\n}}", all(",\n", "\"{$s}\": $v", &|mask| set(mask, words, ",", "$"))), None, words),
            (all("\n", "$s $v", &|mask| set(mask, words, " ", "$")), Some(Labels::Names), words),
            (format!("coalition,worth\n{}", all("\n", "$s,$v", &|mask| set(mask, words, "+", "$"))), Some(Labels::Names), words),
            (all("\n", "$s\t$v", &|mask| set(mask, words, ";", "$")), Some(Labels::Names), words),
            (all("\n", "$s;$v", &|mask| set(mask, letters, "", "$")), Some(Labels::Letters), letters),
            (format!("{{{}}}", all(", ", "\"$s\": $v", &|mask| set(mask, letters, "", "$"))), Some(Labels::Letters), letters),
            (all("\n", "$s $v", &|mask| join((0..n).map(|bit| mask >> bit & 1), "")), Some(Labels::Bits), digits),
            (all("\n", "$s,$v", &|mask| format!("{mask:b}")), Some(Labels::Binary), digits),
            (all("\n", "$s\t$v", &|mask| mask.to_string()), Some(Labels::Mask), digits),
        ];
        for (text, labels, names) in files {
            let options = labels.map_or_else(Options::new, |labels| Options::new().with_labels(labels));
            let found = read_function(text.as_bytes(), &options, drop)
                .and_then(|function| function.into_numbers(&owned(names), None, |notice| panic!("{text}\n{notice}"))?.into_floats());
            assert_eq!(found.unwrap_or_else(|error| panic!("{text}\n{error}")), values, "{text}");
        }
    }
}
