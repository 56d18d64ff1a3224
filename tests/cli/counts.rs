//! The commands that count.

use std::io::{BufRead, BufReader, Write};

use crate::folder::Folder;

#[test]
fn counts_print_as_text_and_json() {
    let folder = Folder::with(&[
        ("k3", "a b\nb c\nc a\n"),
        ("twice", "a b\nb a\n"),
        ("loop", "p edge 2 2\ne 1 2\ne 2 2\n"),
        ("lists", "p edge 2 1\ne 1 2\nf 1 1 2\nf 2 2 3\n"),
        ("weights", "a b -3\nc d 5\n"),
        ("sets", "a\nb\na b\n"),
        ("names", "007,x y\n{}\n"),
        ("stream", "?\nA_\nBw\nD?\nA_\n"),
    ]);
    let cases = [
        ("chromatic k3", "x^3 - 3*x^2 + 2*x", "k3: edge list: 3 vertices, 3 edges"),
        (
            "chromatic k3 --json",
            r#"{"coefficients":["0","2","-3","1"]}"#,
            "k3: edge list: 3 vertices, 3 edges",
        ),
        ("chromatic k3 --mod 2", "x^3 + x^2", "k3: edge list: 3 vertices, 3 edges"),
        ("chromatic k3 --at -1", "-6", "k3: edge list: 3 vertices, 3 edges"),
        ("chromatic k3 --number --json", r#"{"count":"3"}"#, "k3: edge list: 3 vertices, 3 edges"),
        ("chromatic lists --lists", "3", ""),
        ("chromatic twice", "x^2 - x", "edge list: 2 vertices, 1 edge"),
        ("chromatic loop", "0", "line 3: a loop"),
        ("chromatic loop --drop-loops --number", "2", ""),
        ("tutte k3", "x^2 + x + y", "k3: edge list: 3 vertices, 3 edges"),
        (
            "tutte k3 --json",
            r#"{"coefficients":[["0","1"],["1","0"],["1","0"]]}"#,
            "k3: edge list: 3 vertices, 3 edges",
        ),
        ("tutte k3 --at -2,5", "7", "k3: edge list: 3 vertices, 3 edges"),
        ("tutte twice", "x + y", "parallel edges"),
        ("tutte twice --simple", "x", "edge list: 2 vertices, 1 edge"),
        ("tutte loop", "x*y", ""),
        ("matchings weights", "1", "edge list"),
        ("matchings weights --weighted", "-15", "edge list"),
        ("matchings twice", "2", "--simple"),
        ("covers sets", "5", "sets: set list: 3 sets, 2 elements"),
        ("covers sets --kind exact --by-size", "0|1|1", "sets: set list: 3 sets, 2 elements"),
        (
            "covers sets --kind packing --by-size --json",
            r#"{"coefficients":["1","3","1"]}"#,
            "sets: set list: 3 sets, 2 elements",
        ),
        ("disjoint-sum sets sets", "a b", "sets: set list: 3 sets, 2 elements"),
        ("disjoint-sum names names", r#"{}|007 "x y""#, "set list"),
        ("disjoint-sum names names --json", r#"{"set":[]}|{"set":["007","x y"]}"#, "set list"),
    ];
    for (arguments, lines, message) in cases {
        folder.expect(arguments, 0, lines, message);
    }
    folder.expect("chromatic stream --at 3", 1, "1|6|6", "stream: line 4: the graph is cut off");
    folder.expect("chromatic loop --number", 1, "", "loop on line 3");
    folder.expect("chromatic k3 --lists", 1, "", "vertex 1 has no list");
    folder.expect("chromatic k3 --lists --number", 2, "", "cannot be used");
}

#[test]
fn a_stream_is_answered_as_it_arrives_and_in_order() {
    let folder = Folder::with(&[]);
    let mut child = folder.spawn("chromatic - --at 3 --threads 3");
    let mut input = child.stdin.take().unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines();
    for round in [1, 1, 700] {
        input.write_all("A_\nB?\nCh\n".repeat(round).as_bytes()).unwrap();
        assert_eq!(
            lines.by_ref().take(3 * round).map(Result::unwrap).collect::<Vec<_>>(),
            ["6", "27", "24"].repeat(round)
        );
    }
    drop(input);
    assert!(child.wait().unwrap().success());
}

const SQUARE: &str = "p edge 4 4\ne 1 2\ne 2 3\ne 3 4\ne 4 1\n";

#[test]
fn vertex_sets_and_matchings_are_counted_on_every_route() {
    let folder = Folder::with(&[("c4.col", SQUARE), ("loop.col", "p edge 2 2\ne 1 2\ne 2 2\n")]);
    for route in ["auto", "dense", "sweep", "search"] {
        folder.expect(&format!("independent-sets c4.col --route {route}"), 0, "7", "");
        folder.expect(
            &format!("dominating-sets c4.col --by-size --route {route}"),
            0,
            "0|0|6|4|1",
            "",
        );
        folder.expect(
            &format!("matchings c4.col --all --by-size --mod 3 --route {route}"),
            0,
            "1|1|2",
            "",
        );
    }
    folder.expect("dominating-sets c4.col --json", 0, r#"{"count":"11"}"#, "");
    folder.expect("independent-sets loop.col", 0, "2", "line 3: a loop keeps its vertex out");
    folder.expect(
        "independent-sets c4.col --route sweep -v",
        0,
        "7",
        "route sweep, core 4, width 2, states",
    );
    folder.expect("matchings c4.col --by-size", 2, "", "--all");
}

#[test]
fn permanents_and_matchings_take_real_weights() {
    let folder = Folder::with(&[
        ("plain", "1 2 3\n4 5 6\n7 8 9\n"),
        ("nested", "[[1, 2, 3], [4, 5, 6], [7, 8, 9]]"),
        ("labeled.csv", ",a,b,c\nx,1,2,3\ny,4,5,6\nz,7,8,9\n"),
        ("numbered.csv", ",2,3\n4,5,6\n7,8,9\n"),
        ("packed", "011\n101\n110\n"),
        ("market.mtx", "%%MatrixMarket matrix coordinate real general\n2 2 2\n1 2 0.5\n2 1 3\n"),
        ("cancels", "1e16 0.5\n2 -1e-16\n"),
        ("huge", "1e300 0.5\n0 1e300\n"),
        ("wide", "1 2 3\n4 5 6\n"),
        ("path.edges", "a b 3\nb c 0.25\nc d 0.5\n"),
    ]);
    for file in ["plain", "nested", "labeled.csv"] {
        folder.expect(&format!("permanent {file}"), 0, "450", "");
    }
    folder.expect("permanent numbered.csv", 0, "93", "the first column is taken as labels");
    folder.expect("permanent packed --json", 0, r#"{"count":"2"}"#, "");
    folder.expect("permanent plain --mod 7", 0, "2", "");
    folder.expect("permanent market.mtx", 0, "1.5", "");
    // The f64 nearest to 1e-16 is 9.99999999999999979097786724…e-17.
    folder.expect("permanent cancels", 0, "2.0902213275965396e-17", "");
    folder.expect("permanent huge", 1, "", "overflows f64");
    folder.expect("permanent wide", 0, "58", "it is read as 2 × 3");
    folder.expect("permanent market.mtx --mod 7", 1, "", "must be an integer");
    folder.expect("matchings path.edges --weighted", 0, "1.5", "");
    folder.expect("matchings path.edges --weighted --all", 0, "6.25", "");
    folder.expect("matchings path.edges --weighted --all --by-size", 0, "1.0|3.75|1.5", "");
}

#[test]
fn witnesses_use_the_names_from_the_file() {
    let folder = Folder::with(&[
        ("path.edges", "a b\nb c\nc d\n"),
        ("path.col", "p edge 3 2\ne 1 2\ne 2 3\n"),
        ("edge.g6", "A_\n"),
        ("f.sets", "x y\ny z\nz\n"),
    ]);
    folder.expect("chromatic path.col --number --witness", 0, "2|1 2|2 1|3 2", "");
    folder.expect("matchings path.edges --witness", 0, "1|a b|c d", "");
    folder.expect(
        "matchings edge.g6 --all --witness --json",
        0,
        r#"{"count":"2","witness":[["0","1"]]}"#,
        "",
    );
    folder.expect("matchings path.col --witness", 0, "0", "no witness");
    folder.expect("covers f.sets --kind exact --witness", 0, "1|x y|z", "");
    folder.expect("chromatic path.col --witness", 2, "", "--number");
}

#[test]
fn a_decomposition_is_checked_and_followed() {
    let halves = "c two triangles\ns td 2 3 4\nb 1 1 2 3\nb 2 1 3 4\n1 2\n";
    let folder = Folder::with(&[
        ("c4.col", SQUARE),
        ("c4.edges", "2 3\n4 1\n1 2\n3 4\n"),
        ("c4.sets", "2 3\n4 1\n1 2\n3 4\n"),
        ("good.td", halves),
        ("open.td", "s td 2 3 4\nb 1 1 2 3\nb 2 3 4\n1 2\n"),
        ("apart.td", &halves.replace("\n1 2\n", "\n")),
        ("cut.td", "s td 2 3 4\nb 1 1 2 3\n"),
        ("twice.td", &halves.replace("b 2", "b 1")),
        ("large.td", "s td 1 5 5\nb 1 1 2 3 4 5\n"),
    ]);
    for input in ["independent-sets c4.col", "independent-sets c4.edges", "covers c4.sets"] {
        folder.expect(&format!("{input} --decomposition good.td -v"), 0, "7", "route sweep");
    }
    for (file, cause) in [
        ("open.td", "no bag of open.td holds all of {1, 4}"),
        ("apart.td", "apart.td: the decomposition has vertex 1 in bags"),
        ("cut.td", "cut off"),
        ("twice.td", "line 4: bag 1 is on line 3 already"),
        ("large.td", "has 5 vertices, but the input has 4"),
        ("c4.col", "s td"),
    ] {
        folder.expect(&format!("tutte c4.col --decomposition {file}"), 1, "", cause);
    }
}

#[test]
fn solutions_are_found_and_listed_without_counting() {
    let folder = Folder::with(&[
        ("path", "a b\nb c\nc d\n"),
        ("sets", "a b\na\nb\n"),
        ("odd", "a b\nb c\nc a\n"),
    ]);
    folder.expect("matchings path --find -q", 0, "a b|c d", "");
    folder.expect("chromatic path --at 2 --find -q", 0, "a 1|b 2|c 1|d 2", "");
    folder.expect("covers sets --kind exact --find -q", 0, "a b", "");
    folder.expect("covers sets --kind exact --list -q", 0, "1|2 3", "");
    folder.expect("covers sets --kind exact --list --limit 1 --json -q", 0, r#"{"cover":[1]}"#, "");
    folder.expect("covers sets --list", 2, "", "--kind exact");
    for command in
        ["matchings odd --find", "chromatic odd --at 2 --find", "covers odd --kind exact --list"]
    {
        folder.expect(command, 0, "", "there is no solution");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_list_stops_when_its_reader_does() {
    let pairs = (0..60).flat_map(|v| (0..v).map(move |u| format!("e{u} e{v}\n")));
    let folder = Folder::with(&[("pairs", &pairs.collect::<String>())]);
    let output =
        folder.shell("setconv covers pairs --kind exact --list | head -n 2").output().unwrap();
    assert_eq!(String::from_utf8(output.stdout).unwrap().split_whitespace().count(), 60);
}

#[cfg(target_os = "linux")]
#[test]
fn a_limit_on_address_space_ends_in_an_answer_or_a_refusal() {
    let wheel = (0..20_000).map(|v| format!("{v} {}\n{v} hub\n", (v + 1) % 20_000));
    let folder = Folder::with(&[("wheel", &wheel.collect::<String>())]);
    let program = std::fs::metadata(env!("CARGO_BIN_EXE_setconv")).unwrap().len() >> 20;
    for mebibytes in (program + 10..program + 40).step_by(6) {
        let script =
            format!("ulimit -v {}; exec setconv matchings wheel --threads 2", mebibytes << 10);
        let output = folder.shell(&script).output().unwrap();
        assert!(matches!(output.status.code(), Some(0 | 1)), "{mebibytes} MiB: {output:?}");
    }
}
