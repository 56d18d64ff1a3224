//! Weights, marginals, samples, optima, reliability and fractions.

use crate::folder::Folder;

fn inputs() -> Folder {
    Folder::with(&[
        ("path.el", "a b\nb c\n"),
        ("roads.el", "a b 1/2\nb c 1/3\nc a 1/4\n"),
        ("risky.el", "a b 0.5\nb c 1.5\n"),
        ("twice.el", "a b\na b\n"),
        ("path.col", "p edge 3 2\nn 1 2\nn 2 3\nn 3 5\ne 1 2\ne 2 3\n"),
        ("crews", "2 3\n5 2 1 2\n1 1 1\n3 1 2\n"),
        ("w", "c 5\na 2\nb 3\n"),
        ("series.csv", ",0\na,0.5\nb,1\nc,2\n"),
        ("edges.csv", "source,target,p\nc,b,1/3\nb,a,1/2\n"),
        ("colors", "a 1 1\na 2 0\nb 1 1\nb 2 7\nc 1 1\nc 2 1\n"),
        ("blocks", "0 1 1 3"),
        ("f", "2 1/3"),
        ("mixed", "0.5 1/3"),
        ("m", "1/2 1/3\n1/4 1\n"),
    ])
}

#[test]
fn totals_take_weights_from_a_table_or_from_the_input() {
    let folder = inputs();
    let expect = |arguments: &str, lines| folder.expect(&format!("{arguments} -q"), 0, lines, "");
    expect("independent-sets path.el --weights w", "21");
    expect("independent-sets path.el --weights w --mod 10 --route sweep", "1");
    expect("independent-sets path.el --weights w --json", r#"{"count":"21"}"#);
    expect("independent-sets path.el --weights series.csv", "5.5");
    expect("independent-sets path.col --weighted", "21");
    expect("dominating-sets path.col --weighted", "64");
    expect("matchings path.el --all --weights edges.csv", "11/6");
    expect("matchings roads.el --all --weighted", "25/12");
    expect("chromatic path.el --at 2 --weights colors", "7");
    expect("covers crews --format orlib --kind exact --weighted", "8");
}

#[test]
fn marginals_samples_and_optima_name_their_items() {
    let folder = inputs();
    let expect = |arguments: &str, lines| folder.expect(&format!("{arguments} -q"), 0, lines, "");
    expect("independent-sets path.el --marginals", "a 0.4|b 0.2|c 0.4");
    expect("partition blocks --marginals", "{} 0.0|{0} 0.25|{1} 0.25|{0,1} 0.75");
    expect("chromatic path.el --at 2 --weights colors --sample 2", "a 1|b 2|c 1||a 1|b 2|c 1|");
    expect(
        "chromatic path.el --at 2 --weights colors --sample 1 --json",
        r#"{"witness":[["a","1"],["b","2"],["c","1"]]}"#,
    );
    expect("independent-sets path.el --weights w --best max", "7|1|a|c");
    expect("covers crews --format orlib --kind exact --weighted --best min", "4|1|2 3");
    expect(
        "covers crews --format orlib --kind exact --best min --json",
        r#"{"count":"1","cover":[1],"value":"1"}"#,
    );
    expect("matchings roads.el --all --weighted --best max", "1/2|1|a b");
    expect("matchings path.el --best min", "no solution");

    let draw = |seed: u64| {
        folder
            .command(&format!("partition blocks --sample 40 --seed {seed}"))
            .output()
            .unwrap()
            .stdout
    };
    assert_eq!(draw(1), draw(1));
    assert_ne!(draw(1), draw(2));
}

#[test]
fn reliability_takes_probabilities_in_three_ways() {
    let folder = inputs();
    let expect = |arguments: &str, lines| folder.expect(&format!("{arguments} -q"), 0, lines, "");
    expect("reliability roads.el", "7/24");
    expect("reliability roads.el --terminals a,b --probability 0.5", "0.625");
    expect("reliability path.el --weights edges.csv --json", r#"{"reliability":"1/6"}"#);
    expect("reliability twice.el --probability 1/2", "3/4");
    expect("reliability path.el --probability 1", "1");
}

#[test]
fn a_bad_weight_is_an_error_with_its_item_and_its_line() {
    let folder = inputs();
    for (table, message) in [
        ("a 2\nb 3\n", "no line gives a weight to the vertex `c`"),
        ("a 2\nb 3\nc 1\nd 4\n", "line 4: the graph has no vertex `d`"),
        ("a 2\nb 3\nc 1\na 4\n", "line 4: the vertex `a` already has a weight, on line 1"),
        ("a 2\nb nan\nc 1\n", "line 2: the weight of the vertex `b`"),
        ("vertex,weight\na,n/a\nb,1\nc,1\n", "line 2: the weight of the vertex `a`"),
        ("vertex,weight\na,\nb,1\nc,1\n", "line 2: `a,` must have"),
        ("a 2\nb 1 1\nc 1\n", "line 2"),
        ("a 2\nc 1\nb -1\n", "bad: line 3: the weight of the vertex `b` must be 0 or more"),
        ("a 1/3\nb 0.5\nc 1\n", "would round the fraction `1/3`"),
    ] {
        folder.write("bad", table);
        folder.expect("independent-sets path.el --weights bad --marginals", 1, "", message);
    }
    folder.expect(
        "reliability risky.el",
        1,
        "",
        "line 2: the weight of the edge `b c` must be a probability",
    );
    folder.expect("reliability path.el", 1, "", "--probability");
    folder.expect("reliability path.el --probability 2", 2, "", "from 0 to 1");
    folder.expect("independent-sets path.el --weighted", 1, "", "--weights");
    folder.expect("matchings path.el --sample 1", 1, "", "total is 0");
    folder.expect("chromatic path.el --marginals", 2, "", "--at K");
    folder.expect("independent-sets path.el --by-size --weights w", 2, "", "--by-size");
}

#[test]
fn fractions_are_read_and_printed_in_lowest_terms() {
    let folder = inputs();
    folder.expect("inverse f --verify", 0, "1/2|-1/12", "verified all 2");
    folder.expect("convolve f f", 0, "4|4/3", "");
    folder.expect("permanent m", 0, "7/12", "");
    folder.expect("tutte roads.el --at 1/2,1/3 -q", 0, "13/12", "");
    folder.expect("tutte roads.el --at 0.5,0.25 -q", 0, "1.0", "");
    folder.expect("transform zeta mixed", 1, "", "would round the fraction `1/3`");
    folder.expect("transform zeta f --mod 7", 1, "", "not an exact integer");
    folder.expect("transform zeta f -o h.npy", 1, "", "no fractions");
    folder.write("named", "{a} 2/4\n{} -3/4\n");
    folder.expect("transform zeta named -q", 0, "{}\t-3/4|{a}\t-1/4", "");
}
