//! Which format a file is recognized as, and what is reported if that is ambiguous.

use setconv::format::*;
use setconv::{Error, Result};

/// The outcome of reading a file: its sizes or `refused`, followed by all messages.
pub fn outcome(
    read: impl FnOnce(&mut dyn FnMut(Notice)) -> Result<(String, Option<String>)>,
) -> (String, String) {
    let mut said = Vec::new();
    let (found, last) = read(&mut |notice| said.push(notice.to_string()))
        .unwrap_or_else(|error| ("refused".into(), Some(error.to_string())));
    said.extend(last);
    (found, said.join("\n"))
}

/// The number of vertices, and the weights of the edges.
pub fn graph(text: &str, options: &Options) -> (String, String) {
    outcome(|notice| {
        let GraphRecord { graph, summary, .. } =
            read_graphs(text.as_bytes(), options, notice).last().unwrap()?;
        Ok((format!("{} {:?}", graph.vertex_count(), graph.weights().collect::<Vec<_>>()), summary))
    })
}

/// The sets by name, separated by `/`.
pub fn family(text: &str, options: &Options) -> (String, String) {
    outcome(|notice| {
        let NamedFamily { family, names, summary, .. } =
            read_family(text.as_bytes(), options, notice)?;
        let sets = family
            .sets()
            .map(|set| set.map(|element| &*names[element]).collect::<Vec<_>>().join(" "));
        Ok((sets.collect::<Vec<_>>().join("/"), summary))
    })
}

pub fn function(text: &str, options: &Options) -> (String, String) {
    outcome(|notice| {
        let function = read_function(text.as_bytes(), options, &mut *notice)?;
        let names = function.names().unwrap_or_default().to_vec();
        let summary = function.summary().map(String::from);
        Ok((
            format!("{:?}", function.into_numbers(&names, Some(1 << 20), notice)?.into_floats()?),
            summary,
        ))
    })
}

/// Each case is a file, the expected result, and part of the expected messages, if there are any.
#[track_caller]
pub fn check(
    read: fn(&str, &Options) -> (String, String),
    options: Options,
    cases: &[(&str, &str, &str)],
) {
    let failures = cases.iter().filter_map(|&(text, expected, part)| {
        let (found, said) = read(text, &options);
        let holds = found == expected && said.contains(part) && said.is_empty() == part.is_empty();
        (!holds).then(|| format!("{text:?}: {found}: {said}\n"))
    });
    let failures: String = failures.collect();
    assert!(failures.is_empty(), "{failures}");
}

#[test]
#[rustfmt::skip]
fn a_format_is_reported_unless_a_signature_names_it() {
    check(graph, Options::new(), &[
        ("a b\nb c\n", "3 [1, 1]", "edge list: 3 vertices, 2 edges"),
        ("A_\n", "2 [1]", "graph6: 2 vertices, 1 edge"),
        (">>graph6<<A_\n", "2 [1]", ""),
        ("c---\nc---\nc---\nc---\np edge 2 1\ne 1 2\ns col 2\nl 1 1\n", "2 [1]", ""),
        ("%MatrixMarket matrix coordinate pattern symmetric\n3 3 1\n2 1\n", "3 [1]", ""),
        (":An\n;\n", "2 [1]", ""),
    ]);
    check(graph, Options::new().with_name("g.adjlist"), &[("0 1 2\n", "3 [1, 1]", "")]);
    check(graph, Options::new().with_name("g.edges"), &[("0 1 2\n", "2 [1]", ""), ("0-1\n", "2 [1]", "pairs")]);
    check(graph, Options::new().with_name("g.col"), &[("a b\n", "refused", "p edge")]);
}

#[test]
#[rustfmt::skip]
fn unusual_names_are_not_taken_for_syntax() {
    check(graph, Options::new(), &[
        ("Anne-Marie Jean-Luc\nJean-Luc Bo\n", "3 [1, 1]", "edge list"),
        ("x-1 x-2\nx-2 x-3\n", "3 [1, 1]", "edge list"),
        ("-1 1\n1 -2\n", "3 [1, 1]", "edge list"),
        ("x[1] chr1:5\nchr1:5 //host/a\n// a remark\n", "3 [1, 1]", "edge list"),
        ("\"a=1\" \"[b\"\n", "2 [1]", "edge list"),
        ("Zoe\u{308},Max\nMax,Zo\u{EB}\n", "2 [1, 1]", "edge list"),
        ("north east\neast North\n", "3 [1, 1]", "line 2: `north` and `North` differ only in case"),
        ("a b\nb NA\n", "3 [1, 1]", "not as an empty cell"),
        ("a b\nb c=1\n", "refused", "line 2: `c=1` looks like the syntax"),
        ("a,1 b,2\nb,2 c,3\n", "refused", "--delimiter"),
    ]);
    check(graph, Options::new().with_graph_format(GraphFormat::EdgeList), &[
        ("1-2\n2-3\n", "2 []", "may be an edge"),
        ("[a b=\n// c\n", "4 [1, 1]", "looks like the syntax"),
    ]);
    check(family, Options::new(), &[
        ("0 1\n0\n1\n", "0 1/0/1", "set list: 3 sets, 2 elements"),
        ("(0, 0) (0, 1)\n(0, 1)\n", "(0, 0) (0, 1)/(0, 1)", "set list"),
        ("{New York, Rome}\n{Rome, Oslo}\n", "New York Rome/Rome Oslo", "set list"),
        ("[[\"\\u00e9\"], [\"e\u{301}\"]]", "é/é", "nested lists"),
    ]);
    check(family, Options::new().with_family_format(FamilyFormat::Sets), &[("1 1 0\n0 0 1\n", "1 0/1 0", "0/1 matrix")]);
    check(family, Options::new().with_name("f.dlx"), &[
        ("0,0 0,1\n0,1\n0,0 0,1\n", "0,1/0,0 0,1", ""),
        ("// items\na #1 +1 1\n#1 +1\n# an option\na 1\n", "#1 +1/a 1", "differ only in spelling"),
        ("a b # the items\na\nb\n", "a/b", ""),
        ("a,b\na\nb,a\n", "a/a b", ""),
        ("a | x\nx\n", "x", "line 2: this option has no primary item"),
    ]);
}

#[test]
#[rustfmt::skip]
fn a_second_reading_is_named_with_its_flag() {
    check(graph, Options::new(), &[
        ("0 1 3\n1 2\n2 3\n3\n", "refused", "--format adjlist reads it as an adjacency list: 4 vertices, 4 edges; --format edges"),
        ("[[0, 1], [1, 0]]", "refused", "--format matrix"),
        ("3 3\n1 2\n2 3\n3 1\n", "refused", "--format sized"),
        ("3 2\n0 1\n1 2\n", "4 [1, 1, 1]", "--format sized"),
        ("0,1\n7,8\n8,9\n", "5 [1, 1, 1]", "pandas"),
        ("a b c d\nb c\n", "refused", "--format adjlist"),
    ]);
    check(family, Options::new(), &[
        ("0 1\n1 0\n", "0 1/0 1", "--format matrix"),
        ("a b c\na\nb c\n", "a b c/a/b c", "--format dlx"),
        ("A 1 2\nB 2 3\n", "A 1 2/2 B 3", "--index"),
        ("U = {1, 2}\nA = {1}\n", "refused", "call it `universe`"),
        ("item,A,B\nx,1,0\ny,1,1\n", "refused", "--format transposed"),
    ]);
}

#[test]
#[rustfmt::skip]
fn weights_are_read_or_their_absence_is_reported() {
    check(graph, Options::new().with_weights(), &[
        ("weight,target,source\n2,b,a\n3,c,b\n", "3 [2, 3]", "edge list"),
        ("from,to,year,cost\na,b,1999,5\n", "2 [5]", "weights in `cost`"),
        ("0 1 {'old': {'weight': 5}, 'note': '}', 'weight': 3}\n", "2 [3]", "edge list"),
        ("[(0, 1, {'weight': np.int64(4)}), (1, 2, 5)]", "3 [4, 5]", "pairs"),
        ("{'a': {'b': 4}, 'b': {'a': 4}}", "2 [4]", "adjacency list"),
        ("{0: {1: {0: {'weight': 2}, 1: {'weight': 3}}}}", "2 [2, 3]", "adjacency list"),
        ("3 2 1\n2 7\n1 7 3 9\n2 9\n", "3 [7, 9]", "METIS"),
        ("source,target,weight\na,b,\nb,c,3\n", "3 [1, 3]", "line 2: this edge has no weight"),
        ("0 1 {'w': 2}\n", "2 [1]", "no weight"),
        ("a-b\n", "2 [1]", "no weight"),
        ("p edge 2 1\ne 1 2\n", "2 [1]", "no weight"),
        ("A_\n", "2 [1]", "no weights"),
        ("source,target,weight\na,b,\nb,c,\n", "refused", "empty"),
        ("{'a': {'b': 4}, 'b': {'a': 5}}", "refused", "a different weight"),
        ("{'a': {'b': [1, 3]}, 'b': {'a': [2, 2]}}", "refused", "a different weight"),
        ("{'a': {'b': [1, 3]}, 'b': {'a': [3, 1]}}", "2 [1, 3]", "adjacency list"),
        ("1 2 3\n4 5 6\n7 8 9\n", "6 [3, 6, 9]", "matrix"),
    ]);
    check(graph, Options::new(), &[
        ("p tw 2 2\n1 2\n1 2\n", "2 [1]", "line 3: this edge is repeated"),
        ("a: b b\nb: a a\n", "2 [1, 1]", "adjacency list"),
        ("a: b c\nb: a\n", "3 [1, 1]", "from this end only"),
    ]);
}

#[test]
#[rustfmt::skip]
fn unsupported_formats_are_refused_by_name() {
    let graphs = [
        ("Creator \"x\"\ngraph\n[\nnode\n[\n", "GML"),
        ("<?xml version=\"1.0\"?>\n<graphml>\n", "GraphML"),
        ("strict graph G {\na -- b\n}\n", "DOT"),
        ("# a\nb\nc\n# b\nc\n", "LGL"),
        ("*Vertices 2\n*Edges\n1 2\n", "Pajek"),
        ("1 ash\n2 elm\n#\n1 2\n", "TGF"),
        ("{\"nodes\": [{\"id\": 0}], \"links\": []}", "node-link JSON"),
        ("% bip unweighted\n1 1\n2 1\n", "bipartite"),
        ("{1 -> 2, 2 -> 3}", "directed"),
        ("Source,Target,Type\na,b,Directed\n", "directed"),
        ("%%MatrixMarket matrix coordinate pattern general\n2 2 1\n1 2\n", "not symmetric"),
        ("%%MatrixMarket matrix coordinate pattern symmetric\n3 3 2\n2 1\n", "cut off"),
        ("%%MatrixMarket matrix array real general\n99999999 99999999\n", "limit"),
        ("[(1, 2),\n(2, 3", "line 2: `)` is missing"),
        ("1 -- 2\n2 -- New York\n", "line 2: expected an edge, but found `York`"),
        ("# nothing\n", "empty"),
        ("source,target\n", "empty"),
        ("source,target\na,\nb,\n", "empty"),
        (&"[".repeat(100_000), "nesting"),
    ];
    check(graph, Options::new(), &graphs.map(|(text, part)| (text, "refused", part)));
    let families = [
        ("", "empty"),
        ("[]", "empty"),
        ("set,element\nA,\n", "empty"),
        ("1 1 0\n0 1\n", "matrix"),
        ("set,a,b,c\nP,1,?,0\nQ,0,0,1\nR,1,0,0\n", "matrix"),
        ("[[1, 2], [3, ..., 9]]", "leaves values out"),
        ("[range(3), [4]]", "`range` is called"),
        ("{'A': [1], 'A': [2]}", "a set named `A` is already listed"),
        ("U = {1, 2}\nS = [{1}, {3}]\n", "the universe lacks"),
        (&"[".repeat(100_000), "nesting"),
    ];
    check(family, Options::new(), &families.map(|(text, part)| (text, "refused", part)));
}

#[test]
#[rustfmt::skip]
fn named_set_functions_are_read_or_refused() {
    let wide = |n: usize| format!("{{{}}} 1", (0..n).map(|i| format!("e{i},")).collect::<String>());
    check(function, Options::new(), &[
        ("{a}\t6\n{b}\t12\n{a,b}\t30\n", "[0.0, 6.0, 12.0, 30.0]", "the set {} is not listed"),
        ("∅ 1\n{a} 2\n", "[1.0, 2.0]", "named sets: 2 values on 1 element"),
        ("{1, 2, 3, 4}", "[1.0, 2.0, 3.0, 4.0]", ""),
        ("{a,b} 1\n{b,a} 2\n", "refused", "line 2: this set is listed twice"),
        ("{a} 1\nb 2\n", "refused", "--labels"),
        ("{a}\t\n{b}\t2\n", "refused", "line 1"),
        ("A,6\nB,12\nAB,30\n", "refused", "--labels"),
        ("00\t0\n10\t6\n01\t12\n11\t30\n", "refused", "--labels"),
        ("set,value\n0,\n1,\n", "refused", "empty"),
        ("0110\n", "refused", "one number"),
        (&wide(33), "refused", "the limit is 32"),
        (&wide(32), "refused", "32.0 GiB"),
    ]);
    check(function, Options::new().with_logarithms(), &[("{a} 0\n", "[-inf, 0.0]", "the value -inf")]);
    check(function, Options::new().with_index(true), &[
        ("{},0\nA,6\nB,12\nAB,30\n", "[0.0, 6.0, 12.0, 30.0]", "--labels"),
        ("0,5\n1,6\n", "[5.0, 6.0]", ""),
    ]);
    check(function, Options::new().with_labels(Labels::Letters), &[
        ("0,0\n2,12\n1,6\n12,30\n", "[0.0, 12.0, 6.0, 30.0]", "empty set"),
        ("set,value\nA,?\nB,2\n", "refused", "line 2"),
        ("A;0,5\nB;1,5\n", "refused", "--decimal-comma"),
    ]);
    check(function, Options::new().with_labels(Labels::Bits), &[("10 1\n1 2\n", "refused", "as long as the first")]);
}

#[test]
fn a_function_needs_names_that_include_its_own() {
    let read = || read_function("{a} 1".as_bytes(), &Options::new(), drop).unwrap();
    let into = |names: &[&str]| {
        read().into_numbers(&Vec::from_iter(names.iter().map(ToString::to_string)), None, drop)
    };
    assert_eq!(into(&["b", "a"]).unwrap().into_floats().unwrap(), [0.0, 0.0, 1.0, 0.0]);
    for names in [&["b"][..], &["a", "a"], &["b", "b"]] {
        assert!(matches!(into(names), Err(Error::InvalidArgument(_))), "{names:?}");
    }
}
