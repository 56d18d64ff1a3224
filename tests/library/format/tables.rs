//! Tables: what is a header, a comment or a label, which columns are used, and how names are kept.

use proptest::prelude::{prop_assert, prop_assert_eq, proptest};
use setconv::format::*;
use setconv::{BigInt, Count, Exact};

use super::recognition::{check, family, function, graph, outcome};
use crate::common::*;

fn permanent(text: &str, options: &Options) -> (String, String) {
    outcome(|notice| {
        let record =
            read_biadjacency(text.as_bytes(), &options.clone().with_real_weights(), notice)?;
        let value = match &record.real_weights {
            Some(weights) => Exact::new().real_hafnian(&record.graph, weights)?.to_string(),
            None => BigInt::to_string(&Exact::new().hafnian(&record.graph)?),
        };
        Ok((value, None))
    })
}

#[test]
#[rustfmt::skip]
fn a_matrix_market_banner_is_final() {
    let market = |rest: &str| format!("%%MatrixMarket matrix {rest}");
    check(permanent, Options::new(), &[
        (&market("coordinate integer skew-symmetric\n2 2 1\n2 1 5\n"), "-25", ""),
        (&market("array integer skew-symmetric\n3 3\n5\n4\n3\n"), "0", ""),
        (&market("coordinate integer general\n3 3 5\n1 1 2\n2 2 3\n"), "refused", "cut off"),
        (&market("coordinate integer general\n2 2 2\n0 0 2\n1 1 3\n"), "refused", "out of range"),
        (&market("coordinate integer general\n2 2 2\n1 1 2\n1 1 3\n"), "refused", "twice"),
    ]);
    check(function, Options::new(), &[(&market("array integer general\n2 1\n5\n7\n"), "[5.0, 7.0]", "")]);
    let pattern = market("coordinate pattern symmetric\n3 3 1\n2 1\n");
    check(graph, Options::new().with_ends("1", "2"), &[(&pattern, "refused", "--ends")]);
    check(graph, Options::new().with_graph_format(GraphFormat::EdgeList), &[(&pattern, "refused", "Matrix Market")]);
}

#[test]
fn a_position_beyond_any_table_is_refused() {
    check(
        graph,
        Options::new().with_weights().with_ends(usize::MAX.to_string(), "2"),
        &[("a b\n", "refused", "choice of columns")],
    );
}

#[test]
#[rustfmt::skip]
fn no_row_or_cell_is_dropped_on_a_guess() {
    check(permanent, Options::new(), &[
        ("1/2 1/3\n1/3 1\n", "refused", "cannot be a fraction"),
        ("50% 1\n1 2\n", "refused", "`50%` is not a number"),
        ("A =\n 1.0e+03 *\n 1.5 2\n 3 4\n", "refused", "scale factor"),
        ("1,5;2\n3;4\n", "refused", "--decimal-comma"),
        ("     [,1] [,2]\n[1,]    1    2\n[2,]    3    4\n", "10", ""),
    ]);
    check(graph, Options::new(), &[
        ("source,target\nRoom #1,Room #2\nRoom #2,Hall\n", "3 [1, 1]", "ends in `source` and `target`"),
        ("#1,#2\n%CPU,#1\n", "3 [1, 1]", "edge list"),
        ("# made by a script\n1,2 # a bridge\n2,3 #another\n", "3 [1, 1]", "edge list"),
        ("a,b\n#b,c\nc,a\n", "3 [1, 1]", "line 2: `#b,c` is read as a comment"),
        ("source,target,weight\n1,2,2\n,3,7\n", "refused", "an end is empty"),
        ("source,target,weight\na,b,2\nTotal,,2\n", "3 [1]", "line 3: a row with a number but only one end"),
        ("a b\nc d\ni j\nk l\n", "8 [1, 1, 1, 1]", "edge list"),
        ("v1 v2 5\nv3 v4 7\n", "4 [1, 1]", "edge list"),
        (",p,q,r\np,0,1,0\nq,1,0,1\nr,0,1,0\n", "3 [1, 1]", "matrix"),
        ("  source target\n2      b      c\n1      a      c\n", "3 [1, 1]", "edge list"),
        ("4 4\n2 4\n1 3\n2 4\n", "4 [1, 1, 1, 1]", "METIS"),
        ("0 1 0 0\n1 0 1 0\n0 1 0 1\n0 0 1 0\n", "4 [1, 1, 1]", "count from 1 to 4"),
    ]);
    check(family, Options::new(), &[
        ("set_id,element_id\nS0,1\nS0,2\nS1,2\n", "1 2/2", "named sets"),
        ("{a,b} #1\n{b} #2\n", "a b/b", "set list"),
        ("Shift #1,Shift #2\nShift #1\n", "Shift #1 Shift #2/Shift #1", "set list"),
        ("4\n0 1\n2 3\n", "4/0 1/2 3", "could be a size"),
        ("5 2\n1 0 1 0 0\n0 1 0 1 0\n0 0 1 0 0\n", "refused", "sizes"),
    ]);
    check(function, Options::new(), &[("0 0 5\n1 0 7\n0 1 6\n1 1 9\n", "refused", "columns")]);
}

#[test]
#[rustfmt::skip]
fn titles_and_headers_are_told_from_data() {
    check(family, Options::new(), &[
        ("My data set\nset element\nA 1\nA 2\nB 2\n", "1 2/2", "skipped `My data set`"),
        ("\"5\",\"6\",\"7\"\n\"5\",\"7\"\n\"1\",\"5\",\"6\"\n", "5 6 7/5 7/5 6 1", "3 sets"),
        ("   set elements\n0    0      [2]\n1    1      [3]\n", "2/3", "named sets"),
        ("set,elements\n1,a,b\n2,b\n", "a b/b", "named sets"),
        ("0,True,False\n1,False,True\n", "2/1 3", "--index"),
        ("0,1\nTrue,False\n", "2/1", "--header"),
        ("shift,0,1,2\nA,1,0,1\nB,0,1,0\n", "0 2/1", "0/1 matrix"),
    ]);
    let orlib = Options::new().with_family_format(FamilyFormat::OrLibrary);
    check(family, orlib, &[("n = 2\n2 1\n7 2 1 2\n", "1 2", "skipped `n = 2`")]);
    check(permanent, Options::new(), &[
        ("2024 results\n1 0 0\n0 2 0\n0 0 3\n", "6", "skipped `2024 results`"),
        ("2024 results\n1,0\n0,2\n", "2", "skipped `2024 results`"),
        ("2024 results\n2\n1 0\n0 2\n", "2", "skipped `2024 results`"),
        ("1 x\n2\n3\n", "refused", "`x` is not a number"),
        ("0,1\n2,3\n1,9\n", "21", "--no-header"),
        ("shift,0,1,2\na,2,0,0\nb,0,5,0\nc,0,0,7\n", "70", "--no-header"),
        ("a 1 2\nb 2 3\nc 3 1\n", "refused", "not square"),
    ]);
    check(graph, Options::new(), &[
        ("b,0,1\na,0,1\ne,1,0\n", "5 [1, 1, 1]", "edge list"),
        ("Export of 2024-01-02\nash elm 1\nelm fir 2\n", "3 [1, 1]", "skipped `Export of"),
        ("ash elm 2024-01-02\nfir oak 2024-01-03\n", "4 [1, 1]", "edge list"),
    ]);
}

#[test]
#[rustfmt::skip]
fn two_columns_for_one_role_name_their_flag() {
    let weighted = || Options::new().with_weights();
    let keyed = "u,v,key,length_m,year\n1,2,0,5,1999\n";
    let dated = "person1,person2,start,end\nann,bob,1,3\nbob,cy,1,3\n";
    check(graph, weighted(), &[
        (keyed, "refused", "--weight"),
        ("u,v,km,year\n1,2,5,1999\n", "2 [5]", "`year` could hold the weights"),
        (",0,1,2\n0,1,4,3\n1,2,3,9\n", "4 [3, 9]", "weights in `2`"),
        ("1 2 {'length': 5}\n", "2 [1]", "such as `length`"),
    ]);
    check(graph, weighted().with_weight("length_m"), &[
        (keyed, "2 [5]", "weights in `length_m`"),
        ("[(1, 2, {'weight': 3, 'length_m': 5})]", "2 [5]", "pairs"),
        ("1 2 {'length': 5}\n", "refused", "no edge has the key"),
        ("p edge 2 1\ne 1 2 5\n", "2 [5]", "does not name its weights"),
    ]);
    check(graph, Options::new(), &[(dated, "3 [1, 1]", "--ends")]);
    check(graph, Options::new().with_ends("start", "end"), &[(dated, "2 [1, 1]", "ends in `start`"), ("a,b\n", "refused", "missing")]);
    check(graph, weighted().with_ends("3", "2").with_weight("1"), &[("7 a b x\n8 b c y\n", "3 [7, 8]", "column 3")]);
}

#[test]
#[rustfmt::skip]
fn printed_vectors_and_steiner_problems_are_read() {
    let vectors = ["array([0, 1, 2, 5], dtype=int8)", "x <- c(0L, 1L, 2L, 5L)", "[1] 0 1 2\n[4] 5\n", "array([[0, 1],\n [2, 5]])"];
    check(function, Options::new(), &vectors.map(|text| (text, "[0.0, 1.0, 2.0, 5.0]", "")));
    let sets = ["[(set(), 1), ({'a'}, 2)]", "[1] -> 2\n[] -> 1\n"];
    check(function, Options::new(), &sets.map(|text| (text, "[1.0, 2.0]", "named sets")));
    let steiner = "3 3\n1 2 5\n2 3 1\n1 3 9\n2\n1 3\n";
    check(graph, Options::new().with_weights(), &[
        (steiner, "3 [5, 1, 9]", "OR-Library"),
        (&steiner[..steiner.len() - 3], "refused", "cut off"),
    ]);
    let record = read_graphs(steiner.as_bytes(), &Options::new(), drop).next().unwrap().unwrap();
    assert_eq!(record.terminals, Some(vec![0, 2]));
}

#[test]
fn decimal_commas_work_in_every_format() {
    let options = Options::new().with_real_weights().with_decimal_comma();
    let stp = "SECTION Graph\nNodes 2\nE 1 2 0,5\nEND\n";
    for text in
        ["a b 0,5\n", "a;b;0,5\n", "a,b,\"0,5\"\n", "a -- b 0,5\n", "p edge 2 1\ne 1 2 0,5\n", stp]
    {
        let record = read_graphs(text.as_bytes(), &options, drop).next().unwrap();
        assert_eq!(record.unwrap().real_weights, Some(vec![0.5]), "{text}");
    }
    check(permanent, options, &[("1,5;2,5\n3,5;4,5\n", "15.5", "")]);
}

#[test]
#[rustfmt::skip]
fn names_are_text() {
    check(graph, Options::new(), &[
        (r#"[["1", "1.1"], ["1.1", "1.0"], ["1.0", "2"]]"#, "4 [1, 1, 1]", "`1` and `1.0` differ only in spelling"),
        (r#"[["a\tb", "c"], ["a\\tb", "d"], ["c", "d"]]"#, "4 [1, 1, 1]", "pairs"),
        ("01 2\n1 3\n", "4 [1, 1]", "`01` and `1` differ only in spelling"),
        ("1.0 2\n1 3\n", "3 [1, 1]", "read as one name"),
    ]);
}

proptest! {
    #![proptest_config(seeded(2000))]

    #[test]
    fn every_printed_name_reads_back(name in r#"([a01 .,;+#%"'\\(){}=–“\t\n\x00\x1a|/:>-]|\\u0009|∅){1,5}"#) {
        let text = format!("x {0}\n{0} x\n", cell(&name));
        prop_assert!(!cell(&name).contains(char::is_control));
        let options = Options::new().with_family_format(FamilyFormat::Sets);
        prop_assert_eq!(read_family(text.as_bytes(), &options, drop)?.names, ["x", &name], "{}", text);
        let names = [name];
        let text = format!("{} 1\n", braced(1, &names));
        let function = read_function(text.as_bytes(), &Options::new(), drop)?;
        prop_assert_eq!(function.names(), Some(&names[..]), "{}", text);
    }
}

#[test]
#[rustfmt::skip]
fn plain_lists_and_arrays_are_read_whole_or_refused() {
    let four = "[1.0, 2.0, 3.0, -4.5]";
    check(function, Options::new(), &[
        ("1\r\n2\r\n\r\n3\r\n-4.5", four, ""),
        (" 1 2 3 -4.5 \n", four, ""),
        ("[1,2,\n 3, -4.5]\n", four, ""),
        ("[[1, 2], [3, -4.5]]", four, ""),
        ("[[ 1.   2. ]\n [ 3.  -4.5]]", four, ""),
        ("[[1], [2], [3], [-4.5]]", four, ""),
        ("# two rows\n[1, 2\n 3, -4.5]\n", four, ""),
        (r#"["1", "2", 3, "-4.5"]"#, four, ""),
        (r#"["1,2", "3,4"]"#, "refused", "`1,2` is not a number"),
        (r#"["1", "2]"#, "refused", "quote"),
        ("[1, 2,, 3, 4]", "refused", "missing before a comma"),
        ("[[1, 2, 3], [4]]", "refused", "different shapes"),
        ("[[1, 2], []]", "refused", "different shapes"),
        ("[[1, 2], [3, 4], []]", "refused", "different shapes"),
        ("[1, 2], [3, 4]", "refused", "after the end"),
        ("[[1, 2], [3, 4]", "refused", "cut off"),
        ("1\n\n2\r\n3\r1e400\n", "refused", "line 5"),
    ]);
}

#[test]
#[rustfmt::skip]
fn a_bad_first_cell_does_not_make_a_rectangle() {
    let rectangles = || Options::new().with_rectangles();
    let [missing, mistyped] = ["n/a,2\n3,4\n", "about 1,2,3\n4,5,6\n7,8,9\n"];
    check(permanent, rectangles(), &[(missing, "refused", "--index"), (mistyped, "refused", "--header")]);
    let rows = |text: &str, options| read_biadjacency(text.as_bytes(), &options, drop).unwrap().rows;
    assert_eq!(rows(missing, rectangles().with_index(true)), Some(2));
    assert_eq!(rows(mistyped, rectangles().with_header(true)), Some(2));
    assert_eq!(rows(",0,1,2\n5,4,5,6\n1,7,8,9\n", rectangles()), Some(2));
}

#[test]
fn a_column_of_labels_is_not_a_matrix() {
    let options = Options::new().with_rectangles().with_header(false);
    check(permanent, options, &[("a\nb\n", "refused", "no entries")]);
}

#[test]
fn the_reader_of_permanents_reports_a_foreign_encoding() {
    let mut notices = Vec::new();
    let text = b"# caf\xE9\n1 2\n3 4\n";
    read_biadjacency(&text[..], &Options::new(), |notice| notices.push(notice.message)).unwrap();
    assert_eq!(notices, ["the text is not UTF-8; it is read as Windows-1252"]);
}

#[test]
#[rustfmt::skip]
fn the_columns_of_a_set_function_are_chosen_by_flags() {
    let game = "[0.0, 6.0, 12.0, 30.0]";
    let columns = Options::new().with_labels(Labels::Columns);
    check(function, columns.clone(), &[
        ("A,B,count\n0,0,0\n0,1,12\n1,0,6\n1,1,30\n", game, "4 values on 2 elements; values in `count`"),
        (",n,A,B\n0,30,True,True\n1,6,True,False\n2,12,False,True\n", game, "the set {} is not listed"),
        ("A;B;v\n;;0\nx;;6\n;x;12\nx;x;30\n", game, "values in `v`"),
        ("0 0 1\n1 0 0\n0 1 1\n1 1 0\n", "[1.0, 0.0, 1.0, 0.0]", "values in column 3"),
        ("A,B,mean,sd\n0,1,12,2\n1,0,6,3\n", "refused", "--value picks"),
        ("A,B,v\n1,1,30\n1,1,6\n", "refused", "line 3: this set is listed twice"),
        ("A,B,v\n0,0,n/a\n1,0,6\n", "refused", "line 2: `n/a` is not a number"),
        ("A,B,v,note\n0,0,5,new\n1,0,6,old\n", "refused", "--value picks"),
        ("A,A,v\n1,1,30\n", "refused", "the element `A` comes twice"),
        ("A,B,v\n1,1,30\n1,0,6,7\n", "refused", "line 3"),
    ]);
    check(function, columns.with_value("mean"), &[("A,mean,sd\n0,5,2\n1,6,3\n", "[5.0, 6.0]", "values in `mean`, `sd` skipped")]);
    check(function, Options::new().with_value("y"), &[
        ("x,y\n5,0\n7,6\n9,12\n2,30\n", game, ""),
        ("y,set\n0,{}\n6,{a}\n30,\"{a,b}\"\n12,{b}\n", game, "sets in `set`, values in `y`"),
        ("name,y\nb,1\na,2\n", "[1.0, 2.0]", "`name` is skipped, and the rows are taken in bit-mask order"),
        ("x,z\n1,2\n", "refused", "there is no column `y`"),
        ("x,y\n1,2\n3,\n", "refused", "line 3: the cell in `y` is empty"),
    ]);
    check(function, Options::new().with_labels(Labels::Letters).with_value("3"), &[
        ("A 1 6\nB 1 12\nAB 2 30\n", game, "sets in column 1, values in column 3"),
    ]);
}

#[test]
#[rustfmt::skip]
fn a_line_with_the_number_of_elements_is_skipped() {
    check(function, Options::new(), &[
        ("2\n0 3 4 5\n", "[0.0, 3.0, 4.0, 5.0]", "line 1: skipped `2` as the number of elements"),
        ("1\n0.5 3\n", "[0.5, 3.0]", "line 1: skipped `1`"),
        ("3\n0 3 4 5\n", "[3.0, 0.0, 3.0, 4.0, 5.0]", ""),
        ("2\n0\n3\n4\n5\n", "[2.0, 0.0, 3.0, 4.0, 5.0]", ""),
    ]);
}
