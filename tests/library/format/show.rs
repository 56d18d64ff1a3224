//! What `show` and the witnesses print reads back as the same, without any option.
#![cfg(feature = "cli")]

use std::collections::BTreeSet;

use proptest::prelude::{any, proptest};
use rand::seq::{IndexedRandom, SliceRandom};
use setconv::format::show::Kind;
use setconv::format::*;

use crate::common::*;

#[rustfmt::skip]
const AWKWARD_NAMES: [&str; 48] = [
    "a", "A", "0", "1", "01", "+1", "1.0", "2.00", "-1", "1e5", "inf", "None", "Total", "empty", "and", "a&A", "0-1", "1-0-1",
    "a b", " a", "", "a,b", "a;b", "it's", "\"", "\"\"", "\\", "\\u0041", "\t", "\n", "#1", "R1#1", "%a", "// a", "|", "{}", "(0, 1)",
    "[a", "a=b", "a->b", "x:red", "∅", "−1", "Zoë", "source", "target", "edges", "Bw",
];
const NUMBERS: [&[&str]; 3] = [
    &["1", "2", "-7", "123456789012345678901234567890"],
    &["1", "0.5", "-2.5e-300", "1e300"],
    &["1", "-3/4", "5"],
];

fn shown(kind: Kind, text: &str, options: &Options) -> String {
    let read = show::read(kind, &mut text.as_bytes(), options, &mut drop);
    let (_, write) = read.unwrap_or_else(|error| panic!("{text}\n{error}"));
    let mut bytes = Vec::new();
    write(&mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

fn awkward_names(count: usize, rng: &mut Rng) -> Vec<String> {
    AWKWARD_NAMES.choose_multiple(rng, count).map(ToString::to_string).collect()
}

fn row(names: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    Vec::from_iter(names.into_iter().map(|name| cell(name.as_ref()).into_owned())).join(" ") + "\n"
}

/// All that a graph's record holds, as text.
fn graph_contents(record: &GraphRecord) -> String {
    let GraphRecord {
        graph,
        names,
        first_number,
        real_weights,
        fractional_weights,
        lists,
        terminals,
        ..
    } = record;
    let numbers = || (0..graph.vertex_count()).map(|v| (v + first_number).to_string()).collect();
    let names = names.clone().unwrap_or_else(numbers);
    let vertex_weights =
        record.vertex_weights.clone().map(|weights| weights.numbers.into_rounded_floats().unwrap());
    let bags = record.decomposition.as_ref().map(|given| BTreeSet::from_iter(given.bags()));
    format!(
        "{names:?} {graph:?} {real_weights:?} {fractional_weights:?} {lists:?} {terminals:?} {vertex_weights:?} {bags:?}"
    )
}

/// Checks that `text` and what it is shown as give the same graphs, with weights and without.
#[track_caller]
fn check_graphs(text: &str, options: &Options) {
    let again = shown(Kind::Graph, text, options);
    for with_weights in [|options: Options| options, Options::with_fractional_weights] {
        let read = |text: &str, options: Options| {
            let options = with_weights(options.with_item_weights());
            let records = read_graphs(text.as_bytes(), &options, drop);
            Vec::from_iter(records.map(|record| record.ok().map(|record| graph_contents(&record))))
        };
        assert_eq!(read(&again, Options::new()), read(text, options.clone()), "{text}\n{again}");
    }
}

#[test]
#[rustfmt::skip]
fn graphs_keep_their_terminals_lists_and_entries() {
    for text in [
        "p edge 0 0\n",
        "p edge 3 0\n",
        "p edge 3 2\ne 1 2 5\ne 2 3 1\nf 1 4 5\nf 2\nn 1 0.5\nn 2 3\nn 3 1\n",
        "3 3\n1 2 5\n2 3 1\n1 2 4\n2\n1 3\n",
        "SECTION Graph\nNodes 3\nE 1 2 5\nE 2 3 1\nEND\nSECTION Terminals\nT 3\nEND\nSECTION Tree Decomposition\ns td 2 2 3\nb 1 1 2\nb 2 2 3\n1 2\nEND\n",
        "0 2 0\n2 0 1\n0 1 0\n",
        "0 0.5 0\n0.5 0 1\n0 1 0\n",
        ",a,\"b,c\"\na,0,2\n\"b,c\",2,0\n",
        "Cx\n",
        "?\n@\nA_\nCx\n:CcM\n:Fa@x^\n;\n",
    ] {
        check_graphs(text, &Options::new());
    }
    check_graphs("", &Options::new().with_graph_format(GraphFormat::Graph6));
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn graphs_read_back(n in 1..7usize, m in 0..6usize, numbers in 0..4usize, seed in any::<u64>()) {
        let rng = &mut rng(seed);
        let names = awkward_names(n, rng);
        let mut text = String::from_iter(names.iter().map(|name| row([name])));
        for _ in 0..m {
            let ends = [(); 2].map(|()| &**names.choose(rng).unwrap());
            let weight = NUMBERS.get(numbers).and_then(|numbers| numbers.choose(rng).copied());
            text += &row(ends.into_iter().chain(weight));
        }
        let options = Options::new().with_graph_format(GraphFormat::EdgeList).with_header(false).with_delimiter(Delimiter::Space);
        // An edge list cannot say that a name is empty.
        if !names.contains(&String::new()) {
            check_graphs(&text, &options);
        }
    }

    /// A matching, a tree and a cover are printed with a row of cells for each edge or set. No name
    /// of a matching recurs, so its first row may pass for a title, but never without a notice.
    #[test]
    fn witnesses_read_back(rows in 1..4usize, seed in any::<u64>()) {
        let mut names = awkward_names(2 * rows, &mut rng(seed));
        // No table has an empty name, and `0 1` below two words is a row of a matrix.
        for name in names.iter_mut().filter(|name| matches!(&***name, "" | "0")) {
            name.push('z');
        }
        let text = String::from_iter(names.chunks(2).map(row));
        let offers_flag = |notice: Notice| notice.message.contains("--no-header");
        let mut is_offered = [false; 2];
        _ = read_graphs(text.as_bytes(), &Options::new(), |notice| is_offered[0] |= offers_flag(notice)).count();
        _ = read_family(text.as_bytes(), &Options::new(), |notice| is_offered[1] |= offers_flag(notice));
        let [graph_options, family_options] = is_offered.map(|is_offered| if is_offered { Options::new().with_header(false) } else { Options::new() });
        let graph = read_graphs(text.as_bytes(), &graph_options, drop).next().unwrap();
        assert_eq!(graph.unwrap_or_else(|error| panic!("{text}{error}")).names.unwrap(), names, "{text}");
        let family = read_family(text.as_bytes(), &family_options, drop);
        assert_eq!(family.unwrap_or_else(|error| panic!("{text}{error}")).names, names, "{text}");
    }

    #[test]
    fn streams_of_graphs_read_back(n in 0..70usize, seed in any::<u64>()) {
        let rng = &mut rng(seed);
        let size = if n < 63 { vec![n] } else { vec![63, 0, n >> 6, n & 63] };
        let mut line = || {
            let data = Vec::from_iter((0..rng.random_range(0..6)).map(|_| rng.random_range(0..64)));
            format!(":{}\n", String::from_iter(size.iter().chain(&data).map(|&bits| char::from(63 + bits as u8))))
        };
        check_graphs(&(line() + &line()), &Options::new());
    }

    #[test]
    fn families_read_back(n in 1..7usize, m in 0..6usize, seed in any::<u64>()) {
        let rng = &mut rng(seed);
        let names = awkward_names(n, rng);
        let list = |mask: u32| braced(mask, &names);
        let sets = Vec::from_iter((0..m).map(|_| list(rng.random())));
        let text = format!("{{sets: [{}], secondary: {}, elements: {}}}", sets.join(","), list(rng.random()), list(u32::MAX));
        let read = |text: &str| read_family(text.as_bytes(), &Options::new(), |notice| panic!("{text}\n{notice}")).unwrap();
        let first = read(&text);
        let again = read(&shown(Kind::Family, &text, &Options::new()));
        assert_eq!((&again.names, again.family.sets().len()), (&names, m));
        assert_eq!(again.family, first.family);
    }

    #[test]
    fn set_functions_read_back(n in 0..5usize, numbers in 0..3usize, is_named: bool, seed in any::<u64>()) {
        let rng = &mut rng(seed);
        let mut names = awkward_names(n, rng);
        // `['']` is what Python splits an empty label into, so it is the empty set.
        names.iter_mut().filter(|name| name.is_empty()).for_each(|name| name.push('z'));
        let mut masks = Vec::from_iter(0..1u32 << n);
        masks.shuffle(rng);
        if is_named {
            masks.truncate(rng.random_range(1..=masks.len()));
        }
        let values = [NUMBERS[numbers], &["inf"]].concat();
        let label = |mask| if is_named { braced(mask, &names) + " " } else { String::new() };
        let text = String::from_iter(masks.iter().map(|&mask| label(mask) + values.choose(rng).unwrap() + "\n"));
        let read = |text: &str| {
            let function = read_function(text.as_bytes(), &Options::new().with_costs(setconv::Goal::Minimize), drop).unwrap();
            let names = function.names().unwrap_or_default().to_vec();
            let numbers = function.into_numbers(&names, None, drop).unwrap();
            let exact = numbers.clone().into_fractions().ok();
            (names, exact, numbers.into_rounded_floats().unwrap())
        };
        assert_eq!(read(&shown(Kind::Function, &text, &Options::new())), read(&text), "{text}");
    }

    #[test]
    fn matrices_read_back(rows in 1..12usize, columns in 1..12usize, numbers in 0..3usize, sparsity in 1..40u32, seed in any::<u64>()) {
        let rng = &mut rng(seed);
        let mut entry = |_| if rng.random_ratio(1, sparsity) { *NUMBERS[numbers].choose(rng).unwrap() } else { "0" };
        let text = String::from_iter((0..rows).map(|_| row((0..columns).map(&mut entry))));
        let options = Options::new().with_header(false).with_index(false);
        let read = |text: &str, options: &Options| {
            let options = options.clone().with_fractional_weights().with_rectangles();
            let record = read_biadjacency(text.as_bytes(), &options, drop).unwrap();
            (record.rows, graph_contents(&record))
        };
        assert_eq!(read(&shown(Kind::Matrix, &text, &options), &Options::new()), read(&text, &options), "{text}");
    }
}

#[test]
fn a_family_keeps_its_costs() {
    let options = Options::new().with_family_format(FamilyFormat::OrLibrary);
    let text = shown(Kind::Family, "2 2\n7 1 1\n0.5 2 1 2\n", &options);
    assert_eq!(text, "elements = [1, 2]\nsets = [\n  {1},\n  {1, 2},\n]\ncosts = [7.0, 0.5]\n");
    let again = read_family(text.as_bytes(), &Options::new().with_item_weights(), drop).unwrap();
    assert_eq!(again.costs.unwrap().numbers.into_floats().unwrap(), [7.0, 0.5]);
}
