//! Marginals, samples and optima, as text or JSON.

use std::io::{self, Write};

use serde_json::json;
use setconv::format::{Items, braced, cell};

use super::print::Real;

/// How the items of a problem are named.
#[derive(Clone, Copy)]
pub enum Spelling<'a> {
    Items(Items<'a>),
    /// The blocks of a partition of elements with these names.
    Blocks(&'a [String]),
}

/// The answer to a question about solutions.
pub enum Reply {
    Total(String),
    Marginals(Vec<f64>),
    Samples(Vec<Vec<usize>>),
    /// The value, the number of optimal solutions, and one of them.
    Best(Option<(String, String, Vec<usize>)>),
}

impl Spelling<'_> {
    pub fn describe(self, item: usize) -> String {
        match self {
            Self::Items(items) => items.describe(item),
            Self::Blocks(_) => format!("the block {}", self.text(item)),
        }
    }

    fn names(self, item: usize) -> Vec<String> {
        match self {
            Self::Items(items) => items.names(item),
            Self::Blocks(names) => {
                let members =
                    names.iter().enumerate().filter(|(element, _)| item >> element & 1 == 1);
                members.map(|(_, name)| name.clone()).collect()
            }
        }
    }

    fn text(self, item: usize) -> String {
        match self {
            Self::Items(_) => {
                Vec::from_iter(self.names(item).iter().map(|name| cell(name))).join(" ")
            }
            Self::Blocks(names) => braced(item as u32, names),
        }
    }

    /// A cover is one line of positions, and any other solution has a line for each item.
    fn write_solution(self, out: &mut impl Write, solution: &[usize]) -> io::Result<()> {
        let mut items = solution.iter().map(|&item| self.text(item));
        match self {
            Self::Items(Items::Sets(_)) => writeln!(out, "{}", Vec::from_iter(items).join(" ")),
            _ => items.try_for_each(|item| writeln!(out, "{item}")),
        }
    }

    /// The object has the key that `--witness`, `--list` or `partition` uses.
    fn json(self, solution: Option<&[usize]>) -> serde_json::Value {
        let names =
            || solution.map(|items| Vec::from_iter(items.iter().map(|&item| self.names(item))));
        match self {
            Self::Items(Items::Sets(_)) => {
                json!({ "cover": solution.map(|sets| Vec::from_iter(sets.iter().map(|set| set + 1))) })
            }
            Self::Items(_) => json!({ "witness": names() }),
            Self::Blocks(_) => json!({ "blocks": names() }),
        }
    }
}

impl Reply {
    pub fn write(&self, out: &mut impl Write, spelling: Spelling, as_json: bool) -> io::Result<()> {
        match self {
            _ if as_json => self.write_json(out, spelling),
            Self::Total(total) => writeln!(out, "{total}"),
            Self::Marginals(values) => values.iter().enumerate().try_for_each(|(item, &value)| {
                writeln!(out, "{} {}", spelling.text(item), Real(value))
            }),
            Self::Samples(samples) => samples.iter().try_for_each(|solution| {
                spelling.write_solution(out, solution)?;
                writeln!(out)
            }),
            Self::Best(None) => writeln!(out, "no solution"),
            Self::Best(Some((value, count, solution))) => {
                writeln!(out, "{value}\n{count}")?;
                spelling.write_solution(out, solution)
            }
        }
    }

    fn write_json(&self, out: &mut impl Write, spelling: Spelling) -> io::Result<()> {
        match self {
            Self::Total(total) => writeln!(out, "{}", json!({ "count": total })),
            Self::Marginals(values) => values.iter().enumerate().try_for_each(|(item, &value)| {
                writeln!(
                    out,
                    "{}",
                    json!({ "item": spelling.names(item), "probability": Real(value).to_string() })
                )
            }),
            Self::Samples(samples) => samples
                .iter()
                .try_for_each(|solution| writeln!(out, "{}", spelling.json(Some(solution)))),
            Self::Best(best) => {
                let mut object = spelling.json(best.as_ref().map(|best| &best.2[..]));
                object["value"] = json!(best.as_ref().map(|best| &best.0));
                object["count"] = json!(best.as_ref().map_or("0", |best| &best.1));
                writeln!(out, "{object}")
            }
        }
    }
}
