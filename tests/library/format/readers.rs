//! The readers: files as people save them, bad files, and round trips.

use proptest::prelude::{any, prop_assert, prop_assert_eq, proptest};
use setconv::format::*;
use setconv::{BigInt, Error, Graph, Result};

use crate::common::*;

/// What a reader gives, and its notices.
fn noting<T>(read: impl FnOnce(&mut dyn FnMut(Notice)) -> Result<T>) -> Result<(T, Vec<String>)> {
    let mut notices = Vec::new();
    read(&mut |notice| notices.push(notice.to_string())).map(|found| (found, notices))
}

fn integers(bytes: impl AsRef<[u8]>, options: &Options) -> Result<(Vec<BigInt>, Vec<String>)> {
    noting(|notice| read_numbers(bytes.as_ref(), options, notice)?.into_integers()?.into_big())
}

fn floats(bytes: impl AsRef<[u8]>, options: &Options) -> Result<Vec<f64>> {
    read_numbers(bytes.as_ref(), options, drop)?.into_floats()
}

fn graphs(bytes: impl AsRef<[u8]>, options: &Options) -> Result<(Vec<Graph>, Vec<String>)> {
    noting(|notice| {
        read_graphs(bytes.as_ref(), options, notice).map(|record| Ok(record?.graph)).collect()
    })
}

/// The vertices, and the edges in order, of the only graph.
fn shape(bytes: impl AsRef<[u8]>, options: &Options) -> Result<(usize, Vec<(usize, usize)>)> {
    let [graph] = <[Graph; 1]>::try_from(graphs(bytes, options)?.0).unwrap();
    let mut edges: Vec<_> = graph.edges().collect();
    edges.sort();
    Ok((graph.vertex_count(), edges))
}

fn sets(bytes: impl AsRef<[u8]>, options: &Options) -> Result<Vec<Vec<usize>>> {
    Ok(read_family(bytes.as_ref(), options, drop)?.family.sets().map(Iterator::collect).collect())
}

#[track_caller]
fn assert_fault<T: std::fmt::Debug>(result: Result<T>, line: Option<usize>, words: &str) {
    assert!(
        matches!(&result, Err(Error::Parse { line: found, cause, .. }) if *found == line && cause.contains(words)),
        "{result:?}"
    );
}

/// The same text in every encoding, with every line end.
fn as_saved(text: &str) -> Vec<Vec<u8>> {
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let endings = [
        text.into(),
        text.replace('\n', "\r\n"),
        text.replace('\n', "\r"),
        text.replace('\n', " \n\n"),
        text.trim_end().into(),
    ];
    let encodings = |text: String| {
        let marked = format!("\u{FEFF}{text}");
        let latin = text.chars().map(|c| u8::try_from(c).ok()).collect::<Option<Vec<_>>>();
        let unmarked =
            text.starts_with(|c: char| c.is_ascii()).then(|| utf16(&text, u16::to_le_bytes));
        [
            Some(utf16(&marked, u16::to_le_bytes)),
            Some(utf16(&marked, u16::to_be_bytes)),
            unmarked,
            Some(marked.into()),
            Some(text.into()),
            latin,
        ]
    };
    endings.into_iter().flat_map(encodings).flatten().collect()
}

#[test]
fn numbers_are_read_in_every_common_notation() {
    let silent = [
        "1\n-2\n3\n4\n",
        "1 -2\t3   4\n",
        "1,-2,3,4\n",
        "1; -2; 3; 4;\n",
        "1, -2,\n3, 4\n# the end, really\n",
        "+1\n\u{2212}2\n\"3\"\n4 # é\n",
        "[1, -2, 3, 4]\n",
        "# a, b\n[[1, -2],\n [3, \"4\"]]\n",
        "[ 1. -2.  3.  4.]\n",
        "1,,\n-2,,\n,,\n3,,\n4,,\n",
        "True\n-2\n3\n4\n",
        "1.000000000000000000e+00\n-2.000000000000000000e+00\n3.000000000000000000e+00\n4.000000000000000000e+00\n",
    ];
    let noticed = [
        "Résumé, part 2\n1\n-2\n3\n4\n",
        "Title\nvalue\n1\n-2\n3\n4\n",
        ",0\n0,1\n1,-2\n2,3\n3,4\n",
        "\t0\n0\t1\n1\t-2\n2\t3\n3\t4\n",
        "\"\",\"x\"\n\"1\",1\n\"2\",-2\n\"3\",3\n\"4\",4\n",
        "\"x\"\n\"1\" 1\n\"2\" -2\n\"3\" 3\n\"4\" 4\n",
        "mask;f\n0;1,0\n1;-2,0\n2;3,0\n3;4,0\n",
        "Title\n[1, -2, 3, 4]\n",
    ];
    for text in silent.into_iter().chain(noticed) {
        for bytes in as_saved(text) {
            let (values, notices) = integers(&bytes, &Options::new())
                .unwrap_or_else(|error| panic!("{text:?}: {error}"));
            assert_eq!(values, big(&[1, -2, 3, 4]), "{text:?}");
            assert!(
                !noticed.contains(&text) || notices.iter().any(|notice| notice.contains("skipped")),
                "{text:?}"
            );
        }
    }
}

#[test]
fn ambiguous_numbers_name_the_flag_that_settles_them() {
    let new = Options::new;
    assert_fault(floats("0,5\n1,5\n", &new()), Some(1), "--decimal-comma");
    assert_fault(floats("value\n0,5\n1,25\n", &new()), Some(2), "--decimal-comma");
    assert_eq!(floats("0,5\n1,5\n", &new().with_decimal_comma()).unwrap(), [0.5, 1.5]);
    assert_eq!(
        floats("0,5\n1,5\n", &new().with_delimiter(Delimiter::Comma)).unwrap(),
        [0.0, 5.0, 1.0, 5.0]
    );
    assert_eq!(floats("0,5\n1,5\n", &new().with_index(true)).unwrap(), [5.0, 5.0]);
    assert_fault(floats("\"1,234\"\n\"5,678\"\n", &new()), Some(1), "thousands");
    assert_fault(floats("0 7\n1 7\n2 7\n3 7\n", &new()), Some(1), "--index");
    assert_fault(floats("f,g\n5,1.5\n7,2\n", &new()), Some(2), "several columns");
    assert_eq!(floats("0\n7\n8\n", &new().with_header(true)).unwrap(), [7.0, 8.0]);
    assert_fault(floats("x\n7\n8\n", &new().with_header(false)), Some(1), "`x` is not a number");
}

#[test]
fn bad_numbers_name_their_line() {
    let cases = [
        ("1\n2\nthree\n4\n", 3, "`three`"),
        ("1 2 x 4\n", 1, "`x`"),
        ("1O\n2\n", 1, "`1O`"),
        ("x\nNA\n2\n", 2, "`NA`"),
        ("1\n#DIV/0!\n", 2, "`#DIV/0!`"),
        ("1\r\nNaN\r\n", 2, "finite"),
        ("inf\n1\n", 1, "finite"),
        ("1\n-inf\n", 2, "finite"),
        ("1\n1e999\n", 2, "range"),
        ("1\n1e-999\n", 2, "range"),
        ("1,,3,4\n", 1, "empty"),
        ("[1,\n2,\n3", 3, "cut off"),
        ("[[1, 2], [3]]", 1, "shapes"),
        ("[1, [2]]", 1, "shapes"),
        ("[1,, 2]", 1, "missing"),
        ("[1] 2", 1, "after the end"),
        ("1\n\"2\n", 2, "quote"),
        ("0.5\n9007199254740993\n", 2, "would round"),
        ("9007199254740993\n0.5\n", 1, "would round"),
        ("10\n2\0", 2, "not text"),
    ];
    for (text, line, words) in cases {
        assert_fault(floats(text, &Options::new()), Some(line), words);
    }
    assert_fault(
        integers("1\n1.0000000000000000001\n", &Options::new()),
        Some(2),
        "not an exact integer",
    );
    assert_fault(floats("# nothing\n", &Options::new()), None, "no numbers");
    assert_fault(floats("[".repeat(1000), &Options::new()), Some(1), "nesting");
    assert_fault(integers("7".repeat(1_000_001), &Options::new()), Some(1), "digits");
    assert_eq!(
        floats("-inf 0", &Options::new().with_logarithms()).unwrap(),
        [f64::NEG_INFINITY, 0.0]
    );
    assert_eq!(
        integers("9007199254740993.0", &Options::new()).unwrap().0,
        big(&[9_007_199_254_740_993i64])
    );
    assert_eq!(
        integers(format!("-1{}", "0".repeat(9001)), &Options::new()).unwrap().0,
        [-BigInt::from(10).pow(9001)]
    );
}

fn npy(version: u8, descr: &str, order: &str, shape: &str, data: &[u8]) -> Vec<u8> {
    let header =
        format!("{{'descr': '{descr}', 'fortran_order': {order}, 'shape': {shape}, }}  \n");
    let len = (header.len() as u32).to_le_bytes();
    [
        b"\x93NUMPY",
        &[version, 0][..],
        &len[..if version == 1 { 2 } else { 4 }],
        header.as_bytes(),
        data,
    ]
    .concat()
}

#[test]
fn npy_is_read_in_every_type_order_and_version() {
    let ones: [(&str, &[u8]); 12] = [
        ("b1", &[1]),
        ("u1", &[1]),
        ("i1", &[1]),
        ("u2", &[1, 0]),
        ("i2", &[1, 0]),
        ("u4", &[1, 0, 0, 0]),
        ("i4", &[1, 0, 0, 0]),
        ("u8", &1u64.to_le_bytes()),
        ("i8", &1u64.to_le_bytes()),
        ("f2", &[0, 0x3C]),
        ("f4", &1f32.to_le_bytes()),
        ("f8", &1f64.to_le_bytes()),
    ];
    for ((code, one), version) in ones.into_iter().zip((1..=3).cycle()) {
        for (mark, one) in [('<', one.to_vec()), ('>', one.iter().rev().copied().collect())] {
            let zero = vec![0; one.len()];
            let read = |order, shape| {
                floats(
                    npy(
                        version,
                        &format!("{mark}{code}"),
                        order,
                        shape,
                        &[&zero[..], &one, &zero, &zero].concat(),
                    ),
                    &Options::new(),
                )
            };
            assert_eq!(read("False", "(4,)").unwrap(), [0.0, 1.0, 0.0, 0.0]);
            assert_eq!(read("False", "(2, 2)").unwrap(), [0.0, 1.0, 0.0, 0.0]);
            assert_eq!(read("True", "(2, 2)").unwrap(), [0.0, 0.0, 1.0, 0.0]);
            assert_eq!(read("True", "(4L, 1L)").unwrap(), [0.0, 1.0, 0.0, 0.0]);
        }
    }
    let read =
        |descr, shape, data: &[u8]| floats(npy(1, descr, "False", shape, data), &Options::new());
    assert_eq!(read("|i1", "()", &[255]).unwrap(), [-1.0]);
    assert_eq!(read("<f2", "(2,)", &[1, 0x80, 0xFF, 0x7B]).unwrap(), [-(2f64.powi(-24)), 65504.0]);
    assert_fault(read("<f2", "(1,)", &[0, 0x7C]), None, "entry 0");
    assert_fault(read("<u8", "(1,)", &[255; 8]), None, "would round");
    assert_fault(read("<i8", "(1099511627776,)", &[0; 64]), None, "cut off");
    assert_fault(read("|u1", "(2,)", &[0; 3]), None, "goes on");
    assert_fault(read("|u1", "(4, 4)", &[0; 16]), None, "shape");
    assert_fault(read("<c16", "(1,)", &[0; 16]), None, "type");
    assert_fault(read("|O", "(1,)", &[0; 8]), None, "type");
}

/// Each text is a path on four vertices.
#[test]
fn graphs_are_read_in_every_common_notation() {
    let texts = [
        "c a, \"b\np edge 4 3\ne 1 2\nc\ne 2 3\ne 3 4\n",
        "Title\nP COL 4 6\nn 1 5\nE 1 2 7\ne 2 1 7\ne 2 3\ne 3 2\ne 3 4\ne 4 3\n",
        "p,edge,4,3\ne,1,2\ne,2,3\ne,3,4\n",
        "p tw 4 3\n1 2\n2 3\n3 4\n",
        "Ch\n",
        ">>graph6<<Ch\n",
        "My graphs\nCh\n",
        ":Cdv\n",
        "0 1\n1 2\n2 3\n",
        "0 1 {}\n1 2 {'weight': 3, 'a': 'b c'}\n2 3 {}\n",
        "1 2 7\n2 3 1.5\n3 4 1\n",
        "% a\n1.0e+00;2\n+2;3.0\n3;4\n",
        "(0, 0) (0, 1) {}\n(0, 1) (1, 1) {}\n(1, 1) (1, 0) {}\n",
        "Bo\nBo Al\nAl Cy\nCy Di\n",
        "Cities\nSource,Target\nSão Paulo,New York\nNew York,Köln\nKöln,Rome\n",
        "\"a b\" \"c, d\"\n\"c, d\" e\ne \"f\"\"\"\n",
        "a b\tc\nc\td\nd\te f\n",
        "left right\n1 2\n2 3\n3 4\n",
        "Some path\nv1 v2\nv2 v3\nv3 v4\n",
        "target,source\na,b\nb,c;d\nc;d,e\n",
        ",source,target\n0,a,b\n1,b,c\n2,c,d\n",
        ",0,1\n0,5,6\n1,6,7\n2,7,8\n",
        "\t0\t1\n0\t5\t6\n1\t6\t7\n2\t7\t8\n",
        "\"from\" \"to\"\n\"1\" \"a\" \"b\"\n\"2\" \"b\" \"c\"\n\"3\" \"c\" \"d\"\n",
        "id,from,to,kind\n7,a,b,x\n8,b,c,x\n9,c,d,y\n",
        "0 1 0 0\n1 0 1 0\n0 1 0 1\n0 0 1 0\n",
        "Title\n0.0,1.0,0.0,0.0\n1,0,1,0\n0,1,0,1\n0,0,1,0\n",
        "4\n0 1 0 0\n1 0 1 0\n0 1 0 1\n0 0 1 0\n",
        ",a,b,c d,é\na,0,1,0,0\nb,1,0,1,0\nc d,0,1,0,1\né,0,0,1,0\n",
        "a b c d\na 0 1 0 0\nb 1 0 1 0\nc 0 1 0 1\nd 0 0 1 0\n",
        ",0,1,2,3\n0,0,1,0,0\n1,1,0,1,0\n2,0,1,0,1\n3,0,0,1,0\n",
        "0,1,2,3\n0,1,0,0\n1,0,1,0\n0,1,0,1\n0,0,1,0\n",
        "a;b;c;d\n0;1;0;0\n1;0;1;0\n0;1;0;1\n0;0;1;0\n",
        "0\t1\t2\t3\n0\t0\t1\t0\t0\n1\t1\t0\t1\t0\n2\t0\t1\t0\t1\n3\t0\t0\t1\t0\n",
    ];
    for text in texts {
        for bytes in as_saved(text) {
            let found =
                shape(&bytes, &Options::new()).unwrap_or_else(|error| panic!("{text:?}: {error}"));
            assert_eq!(found, (4, vec![(0, 1), (1, 2), (2, 3)]), "{text:?}");
        }
    }
    assert!(
        graphs("left right\n1 2\n", &Options::new()).unwrap().1[0]
            .starts_with("line 1: skipped `left right`")
    );
}

#[test]
fn graphs_with_known_pitfalls_are_read_correctly() {
    let new = Options::new;
    for text in [":An\n", "A_\n", "a b"] {
        assert_eq!(shape(text, &new()).unwrap(), (2, vec![(0, 1)]));
    }
    for text in ["p edge 3 1\ne 1 2\n", "a b\nc\n", "1 2\n3\n", "0 1 0\n1 0 0\n0 0 0\n"] {
        assert_eq!(shape(text, &new()).unwrap(), (3, vec![(0, 1)]));
    }
    for text in ["1 2\n2 1\n", "0 1\n0 1\n", ":Ab\n"] {
        assert_eq!(shape(text, &new()).unwrap(), (2, vec![(0, 1), (0, 1)]));
        assert_eq!(shape(text, &new().with_simple()).unwrap(), (2, vec![(0, 1)]));
    }
    assert_eq!(
        shape("0 2\n2 1\n", &new().with_name("a.ADJ")).unwrap(),
        (2, vec![(0, 1), (0, 1), (1, 1)])
    );
    assert_eq!(
        shape("u v\nv w\nw w\n", &new().with_drop_loops()).unwrap(),
        (3, vec![(0, 1), (1, 2)])
    );
    for text in [
        "0 1 {'weight': -3}\n1 2 {}\n",
        "p edge 3 2\ne 1 2 -3\ne 2 3\n",
        "0 -3 0\n-3 0 1\n0 1 0\n",
        "from,to,x,Weight\na,b,9,-3.0\nb,c,9,1\n",
    ] {
        assert_eq!(
            graphs(text, &new().with_weights()).unwrap().0[0].weights().collect::<Vec<_>>(),
            big(&[-3, 1])
        );
    }
}

/// The examples of McKay's description of the formats.
#[test]
fn graph6_and_sparse6_follow_their_specification() {
    assert_eq!(shape("DQc", &Options::new()).unwrap(), (5, vec![(0, 2), (0, 4), (1, 3), (3, 4)]));
    assert_eq!(
        shape(":Fa@x^", &Options::new()).unwrap(),
        (7, vec![(0, 1), (0, 2), (1, 2), (5, 6)])
    );
    assert_eq!(shape(":~B?x", &Options::new()).unwrap(), (12345, vec![]));
    assert_fault(shape(":~~?ZZZZZ", &Options::new()), Some(1), "460175067 vertices");
    // The second line takes the edge 0–1 away, and the third brings it back.
    let counts: Vec<_> = graphs(":Fa@x^\n;b\n;b\n", &Options::new())
        .unwrap()
        .0
        .iter()
        .map(|graph| graph.edges().len())
        .collect();
    assert_eq!(counts, [4, 3, 4]);
}

#[test]
fn bad_graphs_name_their_line() {
    let cases = [
        ("p edge 3 1\ne 1 4\n", 2, "out of range"),
        ("p edge 3 1\ne 0 1\n", 2, "out of range"),
        ("p edge 3 2\ne 1 2\n", 2, "cut off"),
        ("p edge 3 2\ne 1 2\ne 2", 3, "two vertices"),
        ("p edge 1000000000000000 0\n", 1, "limit"),
        ("p sp 2 1\na 1 2 5\n", 1, "directed"),
        ("&B?o\n", 1, "directed"),
        ("a -> b\n", 1, "directed"),
        ("digraph {\n", 1, "directed"),
        ("0 1 0 0\n1 0 1 0\n0 0 0 1\n0 0 1 0\n", 3, "not symmetric"),
        ("0 1 0\n0 0 1\n0 0 0\n", 2, "not symmetric"),
        ("0 1 0 0\n1 0 1 0\n", 2, "cut off"),
        ("0 1\n1 0\n", 1, "--format"),
        ("Ch\nCh\nD?\n", 3, "cut off"),
        ("IheA@GUA\n", 1, "cut-off"),
        ("a b\nb c d e\n", 2, "not an edge"),
        ("a b\nb c\nc d,e\n", 1, "--delimiter"),
        ("a b\nb c\na c\nc\td\n", 2, "--delimiter"),
        (",a,b,c\nb,0,1,1\na,1,0,0\nc,1,0,0\n", 2, "orders"),
        ("graph [\n node [\n", 1, "GML"),
    ];
    for (text, line, words) in cases {
        assert_fault(graphs(text, &Options::new()), Some(line), words);
    }
    assert_fault(graphs("a b 0.5\n", &Options::new().with_weights()), Some(1), "integer");
    let records = Vec::from_iter(read_graphs(&b"Ch\nCh\nD?\nCh\n"[..], &Options::new(), drop));
    assert!(matches!(records[..], [Ok(_), Ok(_), Err(Error::Parse { line: Some(3), .. })]));
}

#[test]
fn families_are_read_in_every_common_notation() {
    let texts = [
        "a b c\nb\n{}\na c\n",
        "{a, b, c}\n{b}\n{}\n{a, c}\n",
        "é,New York,c\nNew York,,\n{},,\né,c,\n",
        "\"a 1\";b;c\nb\n{}\n\"a 1\";c\n",
        "Sets\n1 2 3\n2\n{}\n1 3\n",
        "The family of sets\na b c\nb\n{}\na c\n",
        "sep=,\nOffers this week\nMon,Tue,Wed\nTue\n{}\nMon,Wed\n",
        ",0,1,2\n0,a,b,c\n1,b,,\n2,,,\n3,a,c,\n",
        "item1,item2,item3\na,b,c\nb\n{}\na,c\n",
        "| a remark\na b | c\na b c\nb\n| another\n{}\nc a\n",
    ];
    for text in texts {
        for bytes in as_saved(text) {
            assert_eq!(
                sets(&bytes, &Options::new()).unwrap_or_else(|error| panic!("{text:?}: {error}")),
                [vec![0, 1, 2], vec![1], vec![], vec![0, 2]],
                "{text:?}"
            );
        }
    }
    let dlx = read_family(&b"a b | c\na c\n"[..], &Options::new(), drop).unwrap();
    assert_eq!(
        (dlx.names, [0, 1, 2].map(|item| dlx.family.is_secondary(item))),
        (["a", "b", "c"].map(String::from).into(), [false, false, true])
    );
    assert_fault(sets("a | b\na x\n", &Options::new()), Some(2), "`x` is not in the line of items");
    assert_fault(sets("a | b\na b:red\n", &Options::new()), Some(2), "color");

    let partitioning = "3 3\n10 2 1 2\n7 1\n3\n10 2 1 2\n";
    let orlib = Options::new().with_family_format(FamilyFormat::OrLibrary);
    assert_eq!(sets(partitioning, &orlib).unwrap(), [vec![0, 1], vec![2], vec![0, 1]]);
    assert_fault(sets(partitioning, &Options::new()), Some(1), "--format");
    assert_fault(sets(&partitioning[..13], &Options::new()), Some(1), "--format");
    assert_fault(sets(&partitioning[..13], &orlib), Some(2), "cut off");
    assert_fault(sets("3 1\n5 1 4\n", &orlib), Some(2), "out of range");
    assert_fault(sets("1000000000000000 0\n", &orlib), Some(1), "limit");
    assert_eq!(sets("1 2\n2 3\n", &Options::new()).unwrap(), [[0, 1], [1, 2]]);
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut packed = Vec::new();
    let mut encoder = flate2::read::GzEncoder::new(bytes, flate2::Compression::default());
    std::io::copy(&mut encoder, &mut packed).unwrap();
    packed
}

#[test]
fn every_reader_unpacks_gzip() {
    let new = Options::new;
    for bytes in as_saved("a b\nb c\n") {
        assert_eq!(shape(gzip(&bytes), &new()).unwrap(), (3, vec![(0, 1), (1, 2)]));
        assert_eq!(sets(gzip(&bytes), &new().with_name("f.DLX.gz")).ok(), None);
        assert_eq!(sets(gzip(&bytes), &new()).unwrap(), [[0, 1], [1, 2]]);
    }
    let array = gzip(&npy(1, "|u1", "False", "(2,)", &[7, 8]));
    assert_eq!(floats(&array, &new()).unwrap(), [7.0, 8.0]);
    assert_eq!(graphs([gzip(b"A_\n"), gzip(b"Bw\n")].concat(), &new()).unwrap().0.len(), 2);
    for packed in [array, gzip(b"7 8")] {
        for len in 2..packed.len() {
            assert_fault(floats(&packed[..len], &new()), None, "cut off");
        }
        assert_fault(floats(gzip(&packed), &new()), None, "unpack it");
    }
    assert_fault(floats(gzip(&[b' '; 1 << 20]).repeat(4096), &new()), None, "limit of 64 MiB");
}

/// Gives one byte at a time.
struct Trickle<'a>(&'a [u8]);

impl std::io::Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        std::io::Read::take(&mut self.0, 1).read(buffer)
    }
}

#[test]
fn reading_byte_by_byte_gives_the_same_result() {
    for bytes in as_saved("# 𝒢\nCh\nCh\n:Cdv\nD?\n") {
        let lines = read_graphs(Trickle(&bytes), &Options::new(), drop)
            .map(|record| record.map(|record| record.line).map_err(|error| error.to_string()));
        let at_once = read_graphs(&bytes[..], &Options::new(), drop)
            .map(|record| record.map(|record| record.line).map_err(|error| error.to_string()));
        assert_eq!(lines.collect::<Vec<_>>(), at_once.collect::<Vec<_>>());
    }
}

/// Fragments of every notation, from which `no_input_panics` builds its files.
const PIECES: [&str; 48] = [
    "'",
    "=",
    "->",
    "--",
    "\\",
    "set(",
    "∅",
    "%%MatrixMarket matrix array real general\n",
    "\n",
    "\n",
    "\n",
    "\r",
    " ",
    " ",
    "\t",
    ",",
    ",",
    ";",
    "\"",
    "0",
    "0",
    "1",
    "1",
    "2",
    "3",
    "-",
    ".",
    "e",
    "p edge ",
    "f ",
    "c",
    "a",
    "|",
    "#",
    "{",
    "}",
    "(",
    ")",
    "[",
    "]",
    ":",
    "~",
    "_",
    "é",
    "source,target",
    "99999999999999999999",
    ">>graph6<<",
    "\u{2212}",
];

proptest! {
    #![proptest_config(seeded(20_000))]

    #[test]
    fn no_input_panics(len in 0..24usize, seed in any::<u64>()) {
        let mut rng = rng(seed);
        let mut bytes: Vec<u8> = match seed % 8 {
            0 => npy(1, "<i2", "True", "(2, 2)", &[1; 8]),
            _ => (0..len).flat_map(|_| PIECES[rng.random_range(0..PIECES.len())].bytes()).collect(),
        };
        if seed % 4 == 0 && !bytes.is_empty() {
            let place = rng.random_range(0..bytes.len());
            bytes[place] = rng.random();
        }
        let options = match rng.random_range(0..8) {
            0 => Options::new().with_header(rng.random()).with_index(rng.random()),
            1 => Options::new().with_graph_format(GraphFormat::Matrix).with_family_format(FamilyFormat::Dlx).with_decimal_comma(),
            2 => Options::new().with_graph_format(GraphFormat::Sparse6).with_family_format(FamilyFormat::OrLibrary),
            3 => Options::new().with_weights().with_simple().with_delimiter(Delimiter::Tab),
            _ => Options::new(),
        };
        let function = read_function(&bytes[..], &options, drop).err();
        let errors = [function, floats(&bytes, &options).err(), graphs(&bytes, &options).err(), sets(&bytes, &options).err()];
        let is_named = errors.iter().flatten().all(|error| matches!(error, Error::Parse { .. }));
        prop_assert!(is_named, "{:?}", errors);
    }
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn what_is_written_is_read_back(values in any::<[u64; 8]>()) {
        fn written(values: &[impl NpyValue]) -> Vec<u8> {
            let mut bytes = Vec::new();
            write_npy(&mut bytes, values).unwrap();
            bytes
        }
        let words = values.map(|x| x as u32);
        let signed = values.map(|x| x as i64);
        prop_assert_eq!(integers(written(&values), &Options::new())?.0, big(&values));
        prop_assert_eq!(integers(written(&words), &Options::new())?.0, big(&words));
        prop_assert_eq!(integers(written(&signed), &Options::new())?.0, big(&signed));
        let reals = values.map(f64::from_bits).map(|x| if x.is_finite() { x } else { 0.0 });
        prop_assert_eq!(floats(written(&reals), &Options::new())?, reals);
        prop_assert_eq!(floats(reals.map(|x| format!("{x:?}\n")).concat(), &Options::new())?, reals);
    }
}
