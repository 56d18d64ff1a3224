//! One graph, one family and one set function, written in every notation and read back.

use setconv::format::*;
use setconv::{Error, Result};

/// The names in the files below. Each file is also read with the other alphabets in their place.
const NAMES: [&str; 5] = ["ash", "elm", "fir", "oak", "yew"];
const FROM_ZERO: [&str; 5] = ["0", "1", "2", "3", "4"];
const FROM_ONE: [&str; 5] = ["1", "2", "3", "4", "5"];
const ALPHABETS: [[&str; 5]; 4] =
    [NAMES, FROM_ZERO, FROM_ONE, ["lärche", "pin_1", "Box", "q", "東"]];

fn renamed(text: &str, alphabet: [&str; 5]) -> String {
    NAMES.iter().zip(alphabet).fold(text.into(), |text, (old, new)| text.replace(old, new))
}

fn position(name: &str, alphabet: [&str; 5]) -> usize {
    alphabet.iter().position(|known| *known == name).unwrap_or(usize::MAX)
}

/// Reads a file without `--format`. If the error or a notice offers that `flag`, reads it again
/// with it, as a user would.
fn settled<T>(flag: &str, read: impl Fn(bool, &mut dyn FnMut(Notice)) -> Result<T>) -> Result<T> {
    let flag = format!("--format {flag}");
    let mut is_offered = false;
    match read(false, &mut |notice| is_offered |= notice.message.contains(&flag)) {
        Err(Error::Parse { cause, .. }) if cause.contains(&flag) => read(true, &mut drop),
        Ok(_) if is_offered => read(true, &mut drop),
        result => result,
    }
}

fn boolean_npy(rows: usize, columns: usize, bits: &str) -> Vec<u8> {
    let header =
        format!("{{'descr': '|b1', 'fortran_order': False, 'shape': ({rows}, {columns})}}\n");
    let entries = Vec::from_iter(bits.split_whitespace().flat_map(str::bytes).map(|b| b - b'0'));
    [b"\x93NUMPY\x01\0", &[header.len() as u8, 0][..], header.as_bytes(), &entries].concat()
}

/// Checks that a file holds a triangle on the first three vertices, with a path of two more.
#[track_caller]
fn check_graph(bytes: &[u8], format: GraphFormat, flag: &str, alphabet: [&str; 5]) {
    let text = String::from_utf8_lossy(bytes);
    let record = settled(flag, |is_told, notice| {
        let options =
            if is_told { Options::new().with_graph_format(format) } else { Options::new() };
        read_graphs(bytes, &options, notice).next().unwrap()
    });
    let record = record.unwrap_or_else(|error| panic!("{text}\n{error}"));
    let original =
        |v: usize| record.names.as_ref().map_or(v, |names| position(&names[v], alphabet));
    let edges = record.graph.edges().map(|(u, v)| (original(u), original(v)));
    let mut edges = Vec::from_iter(edges.map(|(u, v)| (u.min(v), u.max(v))));
    edges.sort();
    assert_eq!(record.graph.vertex_count(), 5, "{text}");
    assert_eq!(edges, [(0, 1), (0, 2), (1, 2), (2, 3), (3, 4)], "{text}");
}

#[track_caller]
fn check_named_graphs(format: GraphFormat, flag: &str, files: &[&str]) {
    for text in files {
        for alphabet in ALPHABETS {
            check_graph(renamed(text, alphabet).as_bytes(), format, flag, alphabet);
        }
    }
}

#[test]
#[rustfmt::skip]
fn edge_lists_are_read() {
    check_named_graphs(GraphFormat::EdgeList, "edges", &[
        "fir oak\nash elm\noak yew\nash fir\nelm fir",
        "fir;oak;17\nash;elm;17\noak;yew;17\nash;fir;17\nelm;fir;17",
        "fir oak {'label': 'a->b }', 'weight': 1}\nash elm {}\noak yew {}\nash fir {}\nelm fir {}",
        "source,target\nfir,oak\nash,elm\noak,yew\nash,fir\nelm,fir",
        "Kind\tTo\tYear\tFrom\nroad\tfir\t1999\toak\nroad\tash\t1999\telm\nroad\toak\t1999\tyew\nroad\tash\t1999\tfir\nroad\telm\t1999\tfir",
        "km,town_a,town_b\n12,fir,oak\n12,ash,elm\n12,oak,yew\n12,ash,fir\n12,elm,fir",
    ]);
}

#[test]
#[rustfmt::skip]
fn pairs_are_read() {
    check_named_graphs(GraphFormat::Pairs, "pairs", &[
        "fir-oak\nash-elm\noak-yew\nash-fir\nelm-fir",
        "fir-oak, ash-elm, oak-yew, ash-fir, elm-fir",
        "fir - oak\nash - elm\noak - yew\nash - fir\nelm - fir",
        "fir -- oak;\nash -- elm;\noak -- yew;\nash -- fir;\nelm -- fir;",
        "fir--oak ash--elm oak--yew ash--fir elm--fir",
        "(fir, oak)\n(ash, elm)\n(oak, yew)\n(ash, fir)\n(elm, fir)",
        "{fir,oak}\n{ash,elm}\n{oak,yew}\n{ash,fir}\n{elm,fir}",
        "UndirectedEdge[fir, oak]\nUndirectedEdge[ash, elm]\nUndirectedEdge[oak, yew]\nUndirectedEdge[ash, fir]\nUndirectedEdge[elm, fir]",
        "g = Graph[{fir <-> oak, ash <-> elm, oak <-> yew, ash <-> fir, elm <-> fir}]",
        "Graph[{ash, elm, fir, oak, yew}, {\"fir\" \\[UndirectedEdge] \"oak\",\nash <-> elm, oak <-> yew, ash <-> fir, elm <-> fir}]",
        "[('fir', 'oak', None), ('ash', 'elm', None), ('oak', 'yew', None), ('ash', 'fir', None), ('elm', 'fir', None)]",
        "EdgeDataView([('fir', 'oak', {'weight': 1}), ('ash', 'elm', {}), ('oak', 'yew', {}), ('ash', 'fir', {}), ('elm', 'fir', {})])",
        r#"{"edges": [["fir","oak"],["ash","elm"],["oak","yew"],["ash","fir"],["elm","fir"]]}"#,
    ]);
}

#[test]
#[rustfmt::skip]
fn adjacency_lists_are_read_with_each_edge_at_both_ends_or_at_one() {
    check_named_graphs(GraphFormat::AdjacencyList, "adjlist", &[
        "ash: elm fir\nelm: ash fir\nfir: ash elm oak\noak: fir yew\nyew: oak",
        "ash: elm fir\nelm: fir\nfir: oak\noak: yew\nyew: ",
        "ash : elm, fir\nelm : ash, fir\nfir : ash, elm, oak\noak : fir, yew\nyew : oak",
        "ash : elm, fir\nelm : fir\nfir : oak\noak : yew\nyew : ",
        "ash: [elm, fir]\nelm: [ash, fir]\nfir: [ash, elm, oak]\noak: [fir, yew]\nyew: [oak]",
        "ash: [elm, fir]\nelm: [fir]\nfir: [oak]\noak: [yew]\nyew: []",
        "{'ash': ['elm', 'fir'], 'elm': ['ash', 'fir'], 'fir': ['ash', 'elm', 'oak'], 'oak': ['fir', 'yew'], 'yew': ['oak']}",
        "{'ash': ['elm', 'fir'], 'elm': ['fir'], 'fir': ['oak'], 'oak': ['yew'], 'yew': []}",
        r#"{"ash": {"elm": {}, "fir": {}}, "elm": {"ash": {}, "fir": {}}, "fir": {"ash": {}, "elm": {}, "oak": {}}, "oak": {"fir": {}, "yew": {}}, "yew": {"oak": {}}}"#,
        r#"{"ash": {"elm": {}, "fir": {}}, "elm": {"fir": {}}, "fir": {"oak": {}}, "oak": {"yew": {}}, "yew": {}}"#,
        "G = {ash: [(elm, 1), (fir, 1)], elm: [(ash, 1), (fir, 1)], fir: [(ash, 1), (elm, 1), (oak, 1)], oak: [(fir, 1), (yew, 1)], yew: [(oak, 1)]}",
        "G = {ash: [(elm, 1), (fir, 1)], elm: [(fir, 1)], fir: [(oak, 1)], oak: [(yew, 1)], yew: []}",
        "ash elm fir\nelm ash fir\nfir ash elm oak\noak fir yew\nyew oak",
        "ash elm fir\nelm fir\nfir oak\noak yew\nyew ",
    ]);
}

#[test]
#[rustfmt::skip]
fn graphs_with_numbered_vertices_are_read() {
    use GraphFormat::*;
    for (text, format, flag, alphabet) in [
        ("p edge 5 5\ne 3 4\ne 1 2\ne 4 5\ne 1 3\ne 2 3", Dimacs, "dimacs", FROM_ONE),
        ("p tw 5 5\n3 4\n1 2\n4 5\n1 3\n2 3", Pace, "pace", FROM_ONE),
        ("5 5\n3 4\n1 2\n4 5\n1 3\n2 3", SizedEdgeList, "sized", FROM_ONE),
        ("5 5\n2 3\n1 3\n1 2 4\n3 5\n4", Metis, "metis", FROM_ONE),
        ("[[1, 2], [0, 2], [0, 1, 3], [2, 4], [3]]", AdjacencyList, "adjlist", FROM_ZERO),
    ] {
        check_graph(text.as_bytes(), format, flag, alphabet);
    }
}

#[test]
#[rustfmt::skip]
fn adjacency_matrices_are_read() {
    check_named_graphs(GraphFormat::Matrix, "matrix", &[
        ",ash,elm,fir,oak,yew\nash,0,1,1,0,0\nelm,1,0,1,0,0\nfir,1,1,0,1,0\noak,0,0,1,0,1\nyew,0,0,0,1,0",
        "0 1 1 0 0\n1 0 1 0 0\n1 1 0 1 0\n0 0 1 0 1\n0 0 0 1 0",
        "0,1,1,0,0\n1,0,1,0,0\n1,1,0,1,0\n0,0,1,0,1\n0,0,0,1,0",
        "FALSE\tTRUE\tTRUE\tFALSE\tFALSE\nTRUE\tFALSE\tTRUE\tFALSE\tFALSE\nTRUE\tTRUE\tFALSE\tTRUE\tFALSE\nFALSE\tFALSE\tTRUE\tFALSE\tTRUE\nFALSE\tFALSE\tFALSE\tTRUE\tFALSE",
        "01100\n10100\n11010\n00101\n00010",
        "[0 1 1 0 0]\n[1 0 1 0 0]\n[1 1 0 1 0]\n[0 0 1 0 1]\n[0 0 0 1 0]",
        "5 5\n0 1 1 0 0\n1 0 1 0 0\n1 1 0 1 0\n0 0 1 0 1\n0 0 0 1 0",
        "[[0, 1, 1, 0, 0], [1, 0, 1, 0, 0], [1, 1, 0, 1, 0], [0, 0, 1, 0, 1], [0, 0, 0, 1, 0]]",
        "[[false,true,true,false,false],[true,false,true,false,false],[true,true,false,true,false],[false,false,true,false,true],[false,false,false,true,false]]",
        "[[0. 1. 1. 0. 0.]\n [1. 0. 1. 0. 0.]\n [1. 1. 0. 1. 0.]\n [0. 0. 1. 0. 1.]\n [0. 0. 0. 1. 0.]]",
        "A = np.array([[0, 1, 1, 0, 0],\n[1, 0, 1, 0, 0],\n[1, 1, 0, 1, 0],\n[0, 0, 1, 0, 1],\n[0, 0, 0, 1, 0]], dtype=int)",
        "{{0, 1, 1, 0, 0}, {1, 0, 1, 0, 0}, {1, 1, 0, 1, 0}, {0, 0, 1, 0, 1}, {0, 0, 0, 1, 0}}",
        "A = [0 1 1 0 0; 1 0 1 0 0; 1 1 0 1 0; 0 0 1 0 1; 0 0 0 1 0];",
        "%%MatrixMarket matrix coordinate pattern general\n5 5 10\n1 2\n1 3\n2 1\n2 3\n3 1\n3 2\n3 4\n4 3\n4 5\n5 4",
        "%%MatrixMarket matrix array integer general\n5 5\n0\n1\n1\n0\n0\n1\n0\n1\n0\n0\n1\n1\n0\n1\n0\n0\n0\n1\n0\n1\n0\n0\n0\n1\n0",
    ]);
    check_graph(&boolean_npy(5, 5, "01100 10100 11010 00101 00010"), GraphFormat::Matrix, "matrix", NAMES);
}

/// Checks that a file holds the sets {0, 1}, {1, 2, 3} and {4}.
#[track_caller]
fn check_family(bytes: &[u8], format: FamilyFormat, flag: &str, alphabet: [&str; 5]) {
    let text = String::from_utf8_lossy(bytes);
    let read = settled(flag, |is_told, notice| {
        let options =
            if is_told { Options::new().with_family_format(format) } else { Options::new() };
        read_family(bytes, &options, notice)
    });
    let NamedFamily { family, names, .. } = read.unwrap_or_else(|error| panic!("{text}\n{error}"));
    let original = |element: usize| position(&names[element], alphabet);
    let mut sets = Vec::from_iter(family.sets().map(|set| Vec::from_iter(set.map(original))));
    sets.iter_mut().for_each(|set| set.sort());
    assert_eq!(family.element_count(), 5, "{text}");
    assert_eq!(sets, [&[0, 1][..], &[1, 2, 3], &[4]], "{text}");
}

#[track_caller]
fn check_named_families(format: FamilyFormat, flag: &str, files: &[&str]) {
    for text in files {
        for alphabet in ALPHABETS {
            check_family(renamed(text, alphabet).as_bytes(), format, flag, alphabet);
        }
    }
}

#[test]
#[rustfmt::skip]
fn families_with_named_elements_are_read() {
    check_named_families(FamilyFormat::Sets, "sets", &[
        "ash elm\nelm fir oak\nyew",
        "{ash, elm}\n{elm, fir, oak}\n{yew}",
    ]);
    check_named_families(FamilyFormat::Nested, "nested", &[
        "['ash', 'elm']\n['elm', 'fir', 'oak']\n['yew']",
        "(ash, elm,)\n(elm, fir, oak,)\n(yew,)",
        "{ash,elm}, {elm,fir,oak}, {yew}",
        r#"[["ash","elm"],["elm","fir","oak"],["yew"]]"#,
        "sets = [frozenset({'ash', 'elm'}),\nfrozenset({'elm', 'fir', 'oak'}),\nfrozenset({'yew'})]",
        "{{ash, elm}, {elm, fir, oak}, {yew}}",
        "{'S0': ['ash', 'elm'], 'S1': ['elm', 'fir', 'oak'], 'S2': ['yew']}",
        r#"<|"S0" -> {ash, elm}, "S1" -> {elm, fir, oak}, "S2" -> {yew}|>"#,
        "list(S0 = c(ash, elm), S1 = c(elm, fir, oak), S2 = c(yew))",
        "U = {ash, elm, fir, oak, yew}\nS = [{ash, elm}, {elm, fir, oak}, {yew}]",
    ]);
    check_named_families(FamilyFormat::Named, "named", &[
        "S0 = {ash, elm}\nS1 = {elm, fir, oak}\nS2 = {yew}",
        "S0 {ash,elm}\nS1 {elm,fir,oak}\nS2 {yew}",
        "S0: ash elm\nS1: elm fir oak\nS2: yew",
        "universe: ash, elm, fir, oak, yew\nS0: ash, elm\nS1: elm, fir, oak\nS2: yew",
        "set,elements\nS0,\"ash,elm\"\nS1,\"elm,fir,oak\"\nS2,\"yew\"",
        "element,set\nash,S0\nelm,S0\nelm,S1\nfir,S1\noak,S1\nyew,S2",
    ]);
    check_named_families(FamilyFormat::Matrix, "matrix", &[
        ",ash,elm,fir,oak,yew\nS0,1,1,0,0,0\nS1,0,1,1,1,0\nS2,0,0,0,0,1",
        "set\tash\telm\tfir\toak\tyew\nS0\tTrue\tTrue\tFalse\tFalse\tFalse\nS1\tFalse\tTrue\tTrue\tTrue\tFalse\nS2\tFalse\tFalse\tFalse\tFalse\tTrue",
        "name;ash;elm;fir;oak;yew\nS0;x;x;;;\nS1;;x;x;x;\nS2;;;;;x",
    ]);
    check_named_families(FamilyFormat::TransposedMatrix, "transposed", &[
        "element,S0,S1,S2\nash,1,0,0\nelm,1,1,0\nfir,0,1,0\noak,0,1,0\nyew,0,0,1",
    ]);
    check_named_families(FamilyFormat::Dlx, "dlx", &[
        "| items\nash elm fir oak yew\nash elm\nelm fir oak\nyew",
        "ash elm fir oak yew\nash elm\nelm fir oak\nyew",
    ]);
}

#[test]
#[rustfmt::skip]
fn families_with_numbered_elements_are_read() {
    for text in [
        "1 1 0 0 0\n0 1 1 1 0\n0 0 0 0 1",
        "1,1,0,0,0\n0,1,1,1,0\n0,0,0,0,1",
        "TRUE\tTRUE\tFALSE\tFALSE\tFALSE\nFALSE\tTRUE\tTRUE\tTRUE\tFALSE\nFALSE\tFALSE\tFALSE\tFALSE\tTRUE",
        "11000\n01110\n00001",
        "[1 1 0 0 0]\n[0 1 1 1 0]\n[0 0 0 0 1]",
        "3 5\n1 1 0 0 0\n0 1 1 1 0\n0 0 0 0 1",
        "[[1, 1, 0, 0, 0], [0, 1, 1, 1, 0], [0, 0, 0, 0, 1]]",
        "[[true,true,false,false,false],[false,true,true,true,false],[false,false,false,false,true]]",
        "[[1. 1. 0. 0. 0.]\n [0. 1. 1. 1. 0.]\n [0. 0. 0. 0. 1.]]",
        "A = np.array([[1, 1, 0, 0, 0],\n[0, 1, 1, 1, 0],\n[0, 0, 0, 0, 1]], dtype=int)",
        "{{1, 1, 0, 0, 0}, {0, 1, 1, 1, 0}, {0, 0, 0, 0, 1}}",
        "A = [1 1 0 0 0; 0 1 1 1 0; 0 0 0 0 1];",
        "%%MatrixMarket matrix coordinate pattern general\n3 5 6\n1 1\n1 2\n2 2\n2 3\n2 4\n3 5",
        "%%MatrixMarket matrix array integer general\n3 5\n1\n0\n0\n1\n1\n0\n0\n1\n0\n0\n1\n0\n0\n0\n1",
    ] {
        check_family(text.as_bytes(), FamilyFormat::Matrix, "matrix", FROM_ONE);
    }
    check_family(&boolean_npy(3, 5, "11000 01110 00001"), FamilyFormat::Matrix, "matrix", FROM_ONE);
    check_family(b"5 3\n5 2 1 2\n5 3 2 3 4\n5 1 5", FamilyFormat::OrLibrary, "orlib", FROM_ONE);
}

#[test]
#[rustfmt::skip]
fn set_functions_are_read_with_their_sets_in_any_order() {
    use Labels::*;
    let words = ["ash", "lärche"];
    let letters = ["A", "é"];
    let digits = ["0", "1"];
    for (text, labels, names) in [
        ("{lärche}\t-2\n{ash,lärche}\t7.25\n{}\t0.5\n{ash}\t3", None, words),
        ("{lärche} -2\n{ash lärche} 7.25\n{} 0.5\n{ash} 3", None, words),
        ("v({1}) = -2\nv({0, 1}) = 7.25\nv({}) = 0.5\nv({0}) = 3", None, digits),
        ("['lärche']: -2\n['ash', 'lärche']: 7.25\n[]: 0.5\n['ash']: 3", None, words),
        ("{'it\\'s'}\t-2\n{'x,{y','it\\'s'}\t7.25\n{}\t0.5\n{'x,{y'}\t3", None, ["x,{y", "it's"]),
        ("set,value\n\"frozenset({'1'})\",-2\n\"frozenset({'0', '1'})\",7.25\n\"frozenset({})\",0.5\n\"frozenset({'0'})\",3", None, digits),
        ("{(1,): -2, (0, 1,): 7.25, (): 0.5, (0,): 3}", None, digits),
        ("v = {\n(1,): -2,\n(0, 1,): 7.25,\n(): 0.5,\n(0,): 3\n}", None, digits),
        ("<|{lärche} -> -2, {ash, lärche} -> 7.25, {} -> 0.5, {ash} -> 3|>", None, words),
        ("{\n\"{lärche}\": -2,\n\"{ash,lärche}\": 7.25,\n\"{}\": 0.5,\n\"{ash}\": 3\n}", None, words),
        ("lärche -2\nash lärche 7.25\n 0.5\nash 3", Some(Names), words),
        ("coalition,worth\nlärche,-2\nash+lärche,7.25\n,0.5\nash,3", Some(Names), words),
        ("lärche\t-2\nash;lärche\t7.25\n\t0.5\nash\t3", Some(Names), words),
        ("é;-2\nAé;7.25\n;0.5\nA;3", Some(Letters), letters),
        (r#"{"é": -2, "Aé": 7.25, "": 0.5, "A": 3}"#, Some(Letters), letters),
        ("01 -2\n11 7.25\n00 0.5\n10 3", Some(Bits), digits),
        ("10,-2\n11,7.25\n0,0.5\n1,3", Some(Binary), digits),
        ("2\t-2\n3\t7.25\n0\t0.5\n1\t3", Some(Mask), digits),
    ] {
        let options = labels.map_or_else(Options::new, |labels| Options::new().with_labels(labels));
        let names = names.map(String::from);
        let values = read_function(text.as_bytes(), &options, drop)
            .and_then(|function| function.into_numbers(&names, None, |notice| panic!("{text}\n{notice}")))
            .and_then(Numbers::into_floats);
        assert_eq!(values.unwrap_or_else(|error| panic!("{text}\n{error}")), [0.5, 3.0, -2.0, 7.25], "{text}");
    }
}
