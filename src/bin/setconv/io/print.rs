//! The answers of the commands that count or optimize, as text or JSON.

use std::fmt::Display;
use std::io::{self, Write};

use serde_json::json;
use setconv::Tree;
use setconv::format::cell;

/// An answer, with its numbers already formatted.
pub enum Answer {
    Count(String),
    /// The coefficients in x, lowest degree first.
    Polynomial(Vec<String>),
    /// Row i and column j hold the coefficient of x^i y^j.
    Tutte(Vec<Vec<String>>),
    BySize(Vec<String>),
    /// The names of its elements.
    Set(Vec<String>),
    /// An answer with one example, as a list of names for each line. `None` if there is no example.
    Witnessed(Box<Answer>, Option<Vec<Vec<String>>>),
    /// Just an example.
    Found(Option<Vec<Vec<String>>>),
    /// The total, and for each block its elements and its text in braces.
    Partition(String, Vec<(Vec<String>, String)>),
    NoPartition,
    /// The value, the tree, and the names of the elements.
    Hierarchy(String, Tree, Vec<String>),
    NoHierarchy,
    /// The weight, and the ends of each edge.
    SteinerTree(String, Vec<Vec<String>>),
}

pub fn decimal(values: Vec<impl Display>) -> Vec<String> {
    values.into_iter().map(|value| value.to_string()).collect()
}

/// A float that is displayed as in the results on set functions.
pub struct Real(pub f64);

impl Display for Real {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(out, "{:?}", self.0)
    }
}

impl Answer {
    pub fn count(count: impl Display) -> Self {
        Self::Count(count.to_string())
    }

    pub fn by_size(counts: Vec<impl Display>) -> Self {
        Self::BySize(decimal(counts))
    }

    pub fn write(&self, out: &mut impl Write, as_json: bool) -> io::Result<()> {
        match self {
            _ if as_json => writeln!(out, "{}", self.json()),
            Self::Count(count) => writeln!(out, "{count}"),
            Self::Polynomial(list) => polynomial(out, list.iter().map(std::slice::from_ref)),
            Self::Tutte(rows) => polynomial(out, rows.iter().map(Vec::as_slice)),
            Self::BySize(list) => list.iter().try_for_each(|count| writeln!(out, "{count}")),
            Self::Set(names) => set(out, names),
            Self::Found(lines) => lines.iter().flatten().try_for_each(|names| set(out, names)),
            Self::Witnessed(answer, lines) => {
                answer.write(out, false)?;
                lines.iter().flatten().try_for_each(|names| set(out, names))
            }
            Self::Partition(total, blocks) => {
                writeln!(out, "{total}")?;
                blocks.iter().try_for_each(|(_, block)| writeln!(out, "{block}"))
            }
            Self::NoPartition => writeln!(out, "no partition"),
            Self::Hierarchy(value, tree, names) => {
                writeln!(out, "{value}\n{}", nested_pairs(tree, names))
            }
            Self::NoHierarchy => writeln!(out, "no hierarchy"),
            Self::SteinerTree(weight, edges) => {
                writeln!(out, "VALUE {weight}")?;
                edges.iter().try_for_each(|ends| set(out, ends))
            }
        }
    }

    fn json(&self) -> serde_json::Value {
        match self {
            Self::Count(count) => json!({ "count": count }),
            Self::Polynomial(none) if none.is_empty() => json!({ "coefficients": ["0"] }),
            Self::Polynomial(list) | Self::BySize(list) => json!({ "coefficients": list }),
            Self::Tutte(rows) => json!({ "coefficients": rows }),
            Self::Found(lines) => json!({ "witness": lines }),
            Self::Set(names) => json!({ "set": names }),
            Self::Witnessed(answer, lines) => {
                let mut object = answer.json();
                object["witness"] = json!(lines);
                object
            }
            Self::Partition(total, blocks) => {
                json!({ "total": total, "blocks": Vec::from_iter(blocks.iter().map(|(names, _)| names)) })
            }
            Self::NoPartition => json!({ "total": null, "blocks": null }),
            Self::Hierarchy(value, tree, names) => {
                json!({ "value": value, "tree": nested_lists(tree, names) })
            }
            Self::NoHierarchy => json!({ "value": null, "tree": null }),
            Self::SteinerTree(weight, edges) => json!({ "weight": weight, "edges": edges }),
        }
    }

    /// A notice that explains an empty output, or a missing example.
    pub fn remark(&self) -> Option<&'static str> {
        match self {
            Self::BySize(counts) if counts.is_empty() => Some("the count is 0 for every size"),
            Self::Witnessed(_, None) => {
                Some("there is no witness, since there is nothing to count")
            }
            Self::Found(None) => Some("there is no solution"),
            _ => None,
        }
    }
}

fn set(out: &mut impl Write, names: &[String]) -> io::Result<()> {
    match names {
        [] => writeln!(out, "{{}}"),
        _ => {
            writeln!(out, "{}", names.iter().map(|name| cell(name)).collect::<Vec<_>>().join(" "))
        }
    }
}

fn nested_pairs(tree: &Tree, names: &[String]) -> String {
    match tree {
        Tree::Leaf(element) => cell(&names[*element]).into(),
        Tree::Pair(first, second) => {
            format!("({},{})", nested_pairs(first, names), nested_pairs(second, names))
        }
    }
}

fn nested_lists(tree: &Tree, names: &[String]) -> serde_json::Value {
    match tree {
        Tree::Leaf(element) => json!(names[*element]),
        Tree::Pair(first, second) => {
            json!([nested_lists(first, names), nested_lists(second, names)])
        }
    }
}

/// Writes a polynomial as one line that SymPy and SageMath can parse, from the highest term down.
fn polynomial<'a>(
    out: &mut impl Write,
    rows: impl DoubleEndedIterator<Item = &'a [String]> + ExactSizeIterator,
) -> io::Result<()> {
    let terms = rows
        .enumerate()
        .rev()
        .flat_map(|(i, row)| row.iter().enumerate().rev().map(move |(j, x)| (i, j, x)));
    let mut is_first = true;
    for (i, j, coefficient) in terms.filter(|term| term.2 != "0") {
        let magnitude = coefficient.trim_start_matches('-');
        let sign = match (is_first, coefficient.starts_with('-')) {
            (true, false) => "",
            (true, true) => "-",
            (false, false) => " + ",
            (false, true) => " - ",
        };
        is_first = false;
        let power = |name: &str, exponent: usize| {
            (exponent > 0)
                .then(|| if exponent == 1 { name.into() } else { format!("{name}^{exponent}") })
        };
        let factors = [
            (magnitude != "1" || i + j == 0).then(|| magnitude.into()),
            power("x", i),
            power("y", j),
        ];
        write!(out, "{sign}{}", factors.into_iter().flatten().collect::<Vec<String>>().join("*"))?;
    }
    writeln!(out, "{}", if is_first { "0" } else { "" })
}
