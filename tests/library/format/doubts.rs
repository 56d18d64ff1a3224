//! Each doubt: a file that raises it, the file or the option that its remedy leads to, and clean
//! files that resemble it.

use setconv::format::*;

use super::recognition::{family, function, graph, outcome};

type Reader = fn(&str, &Options) -> (String, String);

/// The entries of a matrix that are not 0.
fn matrix(text: &str, options: &Options) -> (String, String) {
    outcome(|notice| {
        let options = options.clone().with_fractional_weights().with_rectangles();
        let record = read_biadjacency(text.as_bytes(), &options, notice)?;
        Ok((format!("{:?}", Vec::from_iter(record.graph.weights())), None))
    })
}

/// The notices among what a reader has `said`.
fn notices(said: &str) -> Vec<&str> {
    said.lines().filter(|message| message.starts_with("line ")).collect()
}

/// Each case is a file, a part of its notice, the file after following the remedy, and what that is
/// read as, which must be without a notice.
#[track_caller]
fn check_rewritten(read: Reader, options: &Options, cases: &[(&str, &str, &str, &str)]) {
    for &(odd, part, mended, expected) in cases {
        let (found, said) = read(odd, options);
        assert!(found != "refused" && said.contains(part), "{odd:?}: {found}: {said}");
        let (found, said) = read(mended, options);
        assert_eq!((&*found, notices(&said)), (expected, vec![]), "{mended:?}");
    }
}

/// A file is read with the `options`, and then with those that its notice names.
#[track_caller]
fn check_flag(
    read: Reader,
    odd: &str,
    [options, followed]: [Options; 2],
    flag: &str,
    expected: &str,
) {
    let (_, said) = read(odd, &options);
    assert!(said.contains(flag), "{odd:?}: {said}");
    let (found, said) = read(odd, &followed);
    assert_eq!((&*found, notices(&said)), (expected, vec![]), "{odd:?}");
}

#[track_caller]
fn check_quiet(read: Reader, options: &Options, files: &[&str]) {
    for text in files {
        let (found, said) = read(text, options);
        assert!(found != "refused" && notices(&said).is_empty(), "{text:?}: {said}");
    }
}

#[test]
#[rustfmt::skip]
fn odd_graphs_are_doubted() {
    check_rewritten(graph, &Options::new(), &[
        ("1-2-3-1\n3-4\n", "line 1: `1-2-3-1` is read as a lone vertex", "1-2\n2-3\n3-1\n3-4\n", "4 [1, 1, 1, 1]"),
        ("from,to\nA,\"B,C\"\nB,C\n", "line 2: `B,C` is read as one name", "from,to\nA,B\nA,C\nB,C\n", "3 [1, 1, 1]"),
        ("a b(5)\nb c\n", "`b(5)` is read as one name, not as `b` with a weight", "a b 5\nb c\n", "3 [1, 1]"),
        ("1 2\n2.00 3\n", "line 2: `2` and `2.00` differ only in spelling", "1 2\n2 3\n", "3 [1, 1]"),
        ("Ulm Bern\nUlm. Chur\n", "`Ulm` and `Ulm.` differ only in spelling", "Ulm Bern\nUlm Chur\n", "3 [1, 1]"),
        ("Ulm Bern\nＵｌｍ Chur\n", "differ only in spelling", "Ulm Bern\nUlm Chur\n", "3 [1, 1]"),
        ("a b 3\nb c 4\nTotal 7\n", "line 3: `Total` is read as a name", "a b 3\nb c 4\n", "3 [1, 1]"),
        ("1 2\n2 3\nEND\n", "line 3: `END` is read as a name", "1 2\n2 3\n", "3 [1, 1]"),
        ("1 2\n2 3\n-1 -1\n", "line 3: `-1 -1` is unlike the edges above", "1 2\n2 3\n", "3 [1, 1]"),
        ("0 1 5\n1 2 6\n0 2\n", "line 3: `0 2` is unlike the edges above", "0 1 5\n1 2 6\n", "3 [1, 1]"),
        ("0 1 5\n1 2 6\n2\n0\n2\n", "line 3: `2` and the rows below it", "0 1 5\n1 2 6\n", "3 [1, 1]"),
        ("2 3 4\n1 3 4\n1 2 4\n1 2 3\n", "the first with `1:`", "1: 2 3 4\n2: 1 3 4\n3: 1 2 4\n4: 1 2 3\n", "4 [1, 1, 1, 1, 1, 1]"),
        ("1 2\n2 3\n\n1 2\n1 3\n", "line 4: `1 2` comes again", "1 2\n2 3\n", "3 [1, 1]"),
        ("Bw 3\nCx 3\n", "to read each row as graph6", "Bw\nCx\n", "4 [1, 1, 1, 1]"),
        ("a R1#1\nb R1#2\n", "line 1: `R1#1` is cut off", "a \"R1#1\"\nb \"R1#2\"\n", "4 [1, 1]"),
        ("0 1 1 1 3\n1 0 1 0 2\n1 1 0 0 2\n1 0 0 0 1\n3 2 2 1 8\n", "the last row and the last column", "0 1 1 1\n1 0 1 0\n1 1 0 0\n1 0 0 0\n", "4 [1, 1, 1, 1]"),
    ]);
    check_rewritten(graph, &Options::new().with_lengths(), &[(
        "%%MatrixMarket matrix coordinate integer symmetric\n3 3 2\n2 1 0\n3 2 1\n",
        "line 3: `2 1 0` is a stored 0",
        "2 1 0\n3 2 1\n",
        "3 [0, 1]",
    )]);
    let told = |format| [Options::new().with_weights(), Options::new().with_weights().with_graph_format(format)];
    check_flag(graph, "[[2,-3],[-3,-1]]", told(GraphFormat::Matrix), "--format matrix", "2 [2, -3, -1]");
    check_flag(graph, "4\n2\n0 1 5\n1 2 6\n", told(GraphFormat::SizedEdgeList), "--format sized", "4 [5, 6]");
    let (_, said) = graph("1\n4 2\n0 1 5\n1 2 6\n", &Options::new());
    assert!(said.contains("line 1: `1` is unlike the edges below it"), "{said}");
}

#[test]
#[rustfmt::skip]
fn clean_graphs_that_resemble_odd_ones_are_not_doubted() {
    check_quiet(graph, &Options::new(), &[
        "0 1\n0 2\n0 3\n0 4\n",
        "1 0\n2 0\n3 0\n4 0\n",
        "Bw 1\nBw 2\n",
        "Ulm,Neu-Ulm\nNeu-Ulm,Senden\nUlm,Baden-Baden\nUlm,Baden\n",
        "\"Paris, Texas\",Dallas\nParis,Dallas\n",
        "1 1-1\n1 1-2\n1 2\n",
        "0 1\n2 0\n",
        "2 3\n1 3\n1 2\n",
        "0 1\n2\n3\n4\n",
        "start a\na end\n",
        "1.1 1.10\n1.10 1.2\n",
        "a b\nb c\n\nc d\nd a\n",
        "1 2 # 3#4\n2 3\n",
    ]);
}

#[test]
#[rustfmt::skip]
fn odd_families_are_doubted() {
    check_rewritten(family, &Options::new(), &[
        ("a b 2|c\na c\n", "`2|c` is read as one name, not as `c` with a multiplicity", "a b c\na c\n", "a b c/a c"),
        ("p x:red\np x\n", "`x:red` is read as one name, not as `x` with a color", "p red\np x\n", "p red/p x"),
        ("a b\nb c\na+c\n", "line 3: `a+c` is read as one name", "a b\nb c\na c\n", "a b/b c/a c"),
        ("a & b\nb & c\na\n", "`&` is read as an element", "a b\nb c\na\n", "a b/b c/a"),
        ("a b\nempty\na\n", "line 2: `empty` is read as an element", "a b\n{}\na\n", "a b//a"),
        ("a b\nb None\n", "line 2: `None` is read as a name", "a b\nb\n", "a b/b"),
        ("R1C1 R1#1\nR1C1 R1#2\n", "starts a comment", "R1C1 \"R1#1\"\nR1C1 \"R1#2\"\n", "R1C1 R1#1/R1C1 R1#2"),
        ("4\n2\n1 2\n1 3 4\n", "take them out if they are sizes", "1 2\n1 3 4\n", "1 2/1 3 4"),
        ("1 2 0\n2 0\n1 3 0\n", "if that field ends the row", "1 2\n2\n1 3\n", "1 2/2/1 3"),
        ("a b 2.5\nb 1.5\n", "or is a cost", "a b\nb\n", "a b/b"),
        ("p hs 3 2\n1 2\n2 3\n", "for hitting sets", "a\na b\nb\n", "a/a b/b"),
        ("3 1\n0 1 1\n", "if it counts secondary elements", "a b | c\nb c\n", "b c"),
    ]);
    let indexed = || [Options::new(), Options::new().with_index(true)];
    check_flag(family, "2 1 3\n3 2 4 5\n1 4\n", indexed(), "--index", "1 3/2 4 5/4");
    check_flag(family, "A 1 2\nB 2 3\n", indexed(), "--index", "1 2/2 3");
    let as_table = Options::new().with_family_format(FamilyFormat::Named).with_header(true);
    let rota = "person,shift\nAnn,mon\nAnn,tue\nBo,tue\n";
    check_flag(family, rota, [Options::new(), as_table], "--format named --header", "mon tue/tue");
}

#[test]
#[rustfmt::skip]
fn clean_families_that_resemble_odd_ones_are_not_doubted() {
    check_quiet(family, &Options::new(), &[
        "1 2\n1 3\n1 4\n1 5\n",
        "1\n2\n3\n1 2\n",
        "chr1:5 chr1:6\nchr1:5\n",
        "0 0-1\n0 0-2\n1 2\n2\n",
        "cats and dogs\ncats dogs\n",
        "2024-01-01 2024-01-02\n2024-01-02 2024-01-03\n2024-01-01\n",
        "1.0.1 1.0.2\n1.0.2 1.1.0\n1.0.1\n",
        "A = [1 1 0\n     0 0 1];\n",
        "A = [\n1, 1, 0\n0, 0, 1\n];\n",
    ]);
}

#[test]
#[rustfmt::skip]
fn odd_set_functions_are_doubted() {
    let names = Options::new().with_labels(Labels::Names);
    let game = "{},0\nA,6\nB,12\nA+B,30\n";
    let values = "[0.0, 6.0, 12.0, 30.0]";
    check_rewritten(function, &names, &[
        ("{},0\nA,6\nB,12\nA&B,30\n", "line 4: `A&B` is read as one name", game, values),
        ("{},0\nA,6\nB,12\nA and B,30\n", "`and` is read as an element", game, values),
        ("empty,0\nA,6\nB,12\nA+B,30\n", "line 1: `empty` is read as an element", game, values),
        ("leer,0\nA,6\nB,12\nA+B,30\n", "line 1: `leer` is read as an element", game, values),
        ("{},0\nA,6\nB,12\nA+B,30\nTotal,48\n", "line 5: `Total` is read as a name", game, values),
    ]);
    check_rewritten(function, &names.clone().with_decimal_comma(), &[
        ("{};0,5\nA;1.200\n", "line 2: `1.200` is read with a decimal point", "{};0,5\nA;1200\n", "[0.5, 1200.0]"),
    ]);
    check_rewritten(function, &Options::new(), &[
        ("2\n6 12 30\n", "if it is the number of players", "0 6 12 30\n", values),
        ("0,A,B,C,AB,AC,BC,ABC\n0,1,2,3,4,5,6,7\n", "names sets, but", "{} 0\n{A} 6\n{B} 12\n{A,B} 30\n", values),
    ]);
    let letters = Options::new().with_labels(Labels::Letters);
    check_flag(function, "{},0\nA,6\nB,12\nAB,30\n", [names.clone(), letters], "--labels letters", values);
    let value_first = "value,coalition\n0,\n6,ann\n12,bob\n30,ann+bob\n";
    check_flag(function, value_first, [names.clone(), names.with_value("value")], "--value", values);
    let columns = Options::new().with_labels(Labels::Columns);
    check_flag(function, "0 0 0\n1 0 6\n0 1 12\n1 1 30\n", [Options::new(), columns], "--labels columns", values);
}

#[test]
#[rustfmt::skip]
fn clean_set_functions_that_resemble_odd_ones_are_not_doubted() {
    check_quiet(function, &Options::new(), &["0 1 2 3\n", "2\n6\n12\n30\n", "{} 0\n{a} 1\n{b} 2\n{a,b} 3\n"]);
    check_quiet(function, &Options::new().with_header(true), &["0,A,B,AB,C,AC,BC,ABC\n0,1,2,3,4,5,6,7\n", "v0,v1,v2,v3\n0,1,2,3\n"]);
    check_quiet(function, &Options::new().with_labels(Labels::Names), &[
        "coalition,value\n,0\nann,1\nbob,2\nann+bob,3\n",
        "{},0\nUlm,1\nNeu-Ulm,2\nUlm+Neu-Ulm,3\n",
        "v() = 0\nv(A) = 6\nv(B) = 12\nv(A,B) = 30\n",
    ]);
}

#[test]
#[rustfmt::skip]
fn odd_matrices_are_doubted_and_clean_ones_are_not() {
    check_rewritten(matrix, &Options::new(), &[
        ("row,col,value\n1,1,2\n2,2,3\n3,3,4\n", "write it as Matrix Market", "%%MatrixMarket matrix coordinate real general\n3 3 3\n1 1 2\n2 2 3\n3 3 4\n", "[2, 3, 4]"),
        ("1 1 2\n1 2 3\n2 1 4\n2 2 5\n", "write it as Matrix Market", "2 3\n4 5\n", "[2, 3, 4, 5]"),
        ("(1,2) (3,-1)\n(2,1) (4,0)\n", "if those are complex numbers", "1 3\n2 4\n", "[1, 3, 2, 4]"),
        ("1.0e+02 *\n0.01 0 0\n0 0.02 0\n0 0 1\n", "line 1: `1.0e+02 *` is a scale factor", "1 0 0\n0 2 0\n0 0 100\n", "[1, 2, 100]"),
        ("1 2 3\n4 5 9\n5 7 12\n", "line 3: the last row and the last column", "1 2\n4 5\n", "[1, 2, 4, 5]"),
        ("1 2 3\n4 5 9\n", "the last column is the sum", "1 2\n4 5\n", "[1, 2, 4, 5]"),
    ]);
    check_quiet(matrix, &Options::new(), &["1 1 2\n2 2 3\n3 3 4\n", "1 0 0\n0 1 0\n1 1 0\n", "1 1\n1 1\n", "(1,2)\n(3,4)\n"]);
}

#[test]
#[rustfmt::skip]
fn a_refusal_names_the_remedy() {
    let refused = |(found, said): (String, String), part| assert!(found == "refused" && said.contains(part), "{said}");
    refused(graph("1: 2\n2: 1\n\n1: 2 3\n", &Options::new()), "if there are several graphs, give each a file");
    refused(graph("0 5 inf\n5 0 2\ninf 2 0\n", &Options::new().with_lengths()), "for no edge, write 0");
    let orlib = Options::new().with_family_format(FamilyFormat::OrLibrary);
    refused(family("2 3\n2 6 9\n2 1 3\n2 2 3\n", &orlib), "the layout of set covering");
    let names = Options::new().with_labels(Labels::Names);
    refused(function("a;6,5\nb;1.000,5\n", &names), "--decimal-comma");
    refused(function("a;6,5\nb;1.000,5\n", &names.with_decimal_comma()), "marks that group thousands");
}
