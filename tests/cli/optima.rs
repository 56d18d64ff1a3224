//! The commands that optimize.

use crate::folder::Folder;

fn costs() -> Folder {
    Folder::with(&[
        ("f", "0 5 2 9"),
        ("g", "[0, 1, 7, Infinity]"),
        ("holes", "0\ninf\n9007199254740993\ninf\n"),
        ("reals", "0 0.5 -inf 0.25"),
        ("max", "9223372036854775807 0"),
        ("past", "9223372036854775808 0"),
        ("nan", "0 nan"),
        ("pairs", "{a,b} 3\n{c,d} 4\n{a,c} 1\n{b,d} 7\n"),
    ])
}

#[test]
fn tropical_convolutions_print_values_and_witnesses() {
    let folder = costs();
    for (semiring, lines) in [
        ("min-plus", "0|5|2|7"),
        ("max-plus", "0|5|2|9"),
        ("min-max", "0|5|2|5"),
        ("max-min", "0|0|0|2"),
    ] {
        folder.expect(
            &format!("convolve f f --semiring {semiring} --verify"),
            0,
            lines,
            "verified all 4",
        );
    }
    folder.expect("convolve f g --semiring min-plus --witness", 0, "0 0|1 0|2 2|3 2", "");
    folder.expect(
        "convolve holes holes --semiring min-plus --witness",
        0,
        "0 0|inf -|9007199254740993 0|inf -",
        "",
    );
    folder.expect("convolve reals f --semiring max-plus", 0, "0.0|5.0|2.0|9.0", "");
    folder.expect("convolve f f --semiring min-plus --float", 0, "0.0|5.0|2.0|7.0", "");
    folder.expect(
        "convolve max max --semiring min-plus",
        1,
        "",
        "entry 0 of the result overflows a 64-bit integer",
    );
    folder.expect(
        "convolve max max --semiring min-max",
        0,
        "9223372036854775807|9223372036854775807",
        "",
    );
    folder.expect("convolve past max --semiring min-max", 1, "", "past: entry 0 does not fit");
    folder.expect("convolve nan nan --semiring min-max", 1, "", "`nan` is not a finite number");
    folder.expect("convolve f g --semiring max-plus", 1, "", "nor the -inf that forbids");
    folder.expect("convolve f g", 1, "", "not a finite number");
    for flags in [
        "--witness",
        "--semiring min-plus --mod 7",
        "--semiring min-plus --product xor",
        "--semiring min-plus --witness -o h.npy",
    ] {
        folder.expect(&format!("convolve f f {flags}"), 2, "", "error");
    }

    folder.write("one", "{b} 4\n");
    folder.write("other", "{a} 1\n{} 0\n");
    let lines = "{}\tinf\t-|{b}\t4\t{b}|{a}\tinf\t-|{b,a}\t5\t{b}";
    folder.expect(
        "convolve one other --semiring min-plus --witness",
        0,
        lines,
        "have the value inf",
    );

    folder.expect("convolve g f --semiring min-plus -o h.npy", 0, "", "");
    folder.expect("convolve h.npy f --semiring min-plus", 0, "0|1|2|3", "");
    folder.write("few", "1 inf");
    folder.expect("convolve few few --semiring min-plus -o h.npy", 0, "", "");
    folder.expect("convolve h.npy few --semiring min-plus -q", 0, "3|inf", "");
    folder.expect("convolve holes holes --semiring min-plus -o h.npy", 1, "", ".npy has no type");
}

#[test]
fn best_partitions_print_their_total_and_blocks() {
    let folder = costs();
    folder.expect("partition f", 0, "7|{0}|{1}", "");
    folder.expect("partition f --maximize", 0, "9|{0,1}", "");
    folder.expect("partition f --parts 1 --json", 0, r#"{"blocks":[["0","1"]],"total":"9"}"#, "");
    folder.expect("partition reals --maximize", 0, "0.25|{0,1}", "");
    folder.expect("partition pairs", 0, "7|{a,b}|{c,d}", "have the value inf");
    folder.expect("partition pairs --maximize", 0, "8|{a,c}|{b,d}", "have the value -inf");
    folder.expect("partition pairs --parts 3 -q", 0, "no partition", "");
    folder.expect("partition holes --json", 0, r#"{"blocks":null,"total":null}"#, "");
}

#[test]
fn a_steiner_tree_takes_the_route_and_the_decomposition_that_it_is_given() {
    // The terminal 5 is a hub next to the vertices 1 to 4. Each pair of those has a terminal too.
    let mut edges = "E 1 5 2\nE 2 5 2\nE 3 5 2\nE 4 5 2\n".to_string();
    let mut terminals = "T 5\n".to_string();
    for ((u, v), terminal) in [(1, 2), (1, 3), (1, 4), (2, 3), (2, 4), (3, 4)].into_iter().zip(6..)
    {
        edges += &format!("E {u} {terminal} 10\nE {v} {terminal} 11\n");
        terminals += &format!("T {terminal}\n");
    }
    let stp = format!("SECTION Graph\nNodes 11\n{edges}END\nSECTION Terminals\n{terminals}END\n");
    let halves = "s td 2 7 11\nb 1 1 2 3 4\nb 2 5 6 7 8 9 10 11\n1 2\n";
    let folder = Folder::with(&[
        ("pairs.stp", &stp),
        ("faulty.stp", &format!("{stp}SECTION Tree Decomposition\n{halves}END\n")),
        ("halves.td", halves),
        ("whole.td", "s td 1 11 11\nb 1 1 2 3 4 5 6 7 8 9 10 11\n"),
    ]);
    let tree = "VALUE 66|1 5|2 5|3 5|1 6|1 7|1 8|2 9|2 10|3 11";
    for (arguments, remark) in [
        ("pairs.stp --verbose --route sweep", "route sweep, core 11, terminals 7, width"),
        ("pairs.stp --verbose --route search", "as requested"),
        ("pairs.stp --verbose --route dense", "route search"),
        ("pairs.stp --route sweep --decomposition whole.td", ""),
        ("faulty.stp", "skipped: no bag holds both 1 and 5"),
    ] {
        folder.expect(&format!("steiner {arguments}"), 0, tree, remark);
    }
    let cause = "no bag of halves.td holds all of {1, 5}";
    folder.expect("steiner pairs.stp --decomposition halves.td", 1, "", cause);
}

#[test]
fn steiner_trees_are_read_solved_and_printed() {
    let graph = "section GRAPH\nnodes 4\nEDGES 4\ne 1 2 5\nE 2 1 3\nE 2 3 0\nE 3 1 4\nend\n";
    let terminals = "Section Terminals\nTerminals 3\nT 3\nt 1\nT 3\nEnd\n";
    let asides = "SECTION Coordinates\nDD 1 80 50\nEND\nSECTION Tree Decomposition\ns td 1 4 4\nb 1 1 2 3 4\nEND\nEOF\n";
    let folder = Folder::with(&[
        ("a.gr", &[graph, terminals, asides].concat()),
        ("turned", &["33d32945 STP File\n", terminals, graph].concat()),
        ("bare.stp", graph),
        ("short", &[graph, "Section Terminals\nTerminals 3\nT 3\n"].concat()),
        ("open", &[graph, "Section Terminals\nTerminals 1\nT 3"].concat()),
        ("far", &[graph, &terminals.replace("t 1", "T 5")].concat()),
        ("prizes", &[graph, &terminals.replace("t 1", "TP 1 7")].concat()),
        ("degrees", &[graph, terminals, "SECTION MaximumDegrees\nMD 2\nEND\n"].concat()),
        ("arcs", &graph.replace("E 3", "A 3")),
        ("twice.col", "p edge 2 2\ne 1 2 5\ne 2 1 3\n"),
        (
            "roads.csv",
            "from,to,length\nKöln,Ulm,0.5\nUlm,\"Bar,sur\",0.25\nKöln,\"Bar,sur\",1\nRom,Pisa,2\n",
        ),
        ("owed.edges", "a b 1\nb c -1\n"),
    ]);
    for file in ["a.gr", "turned", "bare.stp --terminals 1 --terminals 3"] {
        folder.expect(&format!("steiner {file}"), 0, "VALUE 3|1 2|2 3", "");
    }
    folder.expect("steiner a.gr --terminals 2,2", 0, "VALUE 0", "overrides the terminals");
    folder.expect("steiner bare.stp --terminals=", 0, "VALUE 0", "");
    folder.expect("steiner a.gr --json", 0, r#"{"edges":[["1","2"],["2","3"]],"weight":"3"}"#, "");
    folder.expect("steiner twice.col --terminals 1,2", 0, "VALUE 3|1 2", "");
    let lines = "VALUE 0.75|Köln Ulm|Ulm \"Bar,sur\"";
    folder.expect("steiner roads.csv --terminals Ko\u{308}ln,\"Bar,sur\"", 0, lines, "edge list");
    folder.expect("chromatic a.gr --at 3", 0, "18", "");
    for (arguments, cause) in [
        ("bare.stp", "pass --terminals"),
        ("bare.stp --terminals 0,1", "no vertex `0`"),
        ("roads.csv --terminals Ulm,Rom", "no path joins the terminals Ulm and Rom"),
        ("owed.edges --terminals a,b", "between b and c has a negative weight"),
        ("short", "declares 3 terminals, but it has 1"),
        ("open", "cut off"),
        ("far", "line 12: vertex 5 is out of range"),
        ("prizes", "prizes"),
        ("degrees", "`MaximumDegrees` may change the problem"),
        ("arcs", "directed"),
    ] {
        folder.expect(&format!("steiner {arguments}"), 1, "", cause);
    }
}

#[test]
fn hierarchies_print_their_values_and_the_best_tree() {
    let folder = costs();
    folder.write("w", "0 0 0 5 0 1 9 2");
    folder.write("named", "{a} 0\n{b c} 0\n{d} 0\n{a,d} 0.5\n{a,b c,d} 2\n");
    folder.expect("best-hierarchy w", 0, "3|((0,2),1)", "");
    folder.expect("best-hierarchy w --semiring max-plus --float", 0, "11.0|(0,(1,2))", "");
    folder.expect("best-hierarchy w --json", 0, r#"{"tree":[["0","2"],"1"],"value":"3"}"#, "");
    folder.expect("best-hierarchy named --quiet", 0, "2.5|((a,d),\"b c\")", "");
    folder.expect("best-hierarchy holes", 0, "no hierarchy", "");
    folder.expect("best-hierarchy holes --json", 0, r#"{"tree":null,"value":null}"#, "");
    folder.expect(
        "hierarchies w --semiring min-max --verify",
        0,
        "inf|0|0|5|0|1|9|2",
        "verified all 8",
    );
    folder.expect("hierarchies reals --semiring max-plus", 0, "-inf|0.5|-inf|-inf", "");
    folder.expect("hierarchies w --semiring min-plus --mod 7", 2, "", "cannot be used with");
}
