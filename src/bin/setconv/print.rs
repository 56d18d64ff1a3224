//! The answers of the counting commands, as text or JSON.

use std::fmt::Display;
use std::io::{self, Write};

use serde_json::json;

/// Numbers are already in decimal.
pub enum Answer {
    Count(String),
    /// In x, lowest degree first.
    Polynomial(Vec<String>),
    /// Row i and column j for x^i y^j.
    Tutte(Vec<Vec<String>>),
    BySize(Vec<String>),
    /// The names of its elements.
    Set(Vec<String>),
}

pub fn decimal(values: Vec<impl Display>) -> Vec<String> {
    values.into_iter().map(|value| value.to_string()).collect()
}

impl Answer {
    pub fn write(&self, out: &mut impl Write, as_json: bool) -> io::Result<()> {
        match (self, as_json) {
            (Self::Count(count), true) => writeln!(out, "{}", json!({ "count": count })),
            (Self::Polynomial(none), true) if none.is_empty() => {
                writeln!(out, "{}", json!({ "coefficients": ["0"] }))
            }
            (Self::Polynomial(list) | Self::BySize(list), true) => {
                writeln!(out, "{}", json!({ "coefficients": list }))
            }
            (Self::Tutte(rows), true) => writeln!(out, "{}", json!({ "coefficients": rows })),
            (Self::Set(names), true) => writeln!(out, "{}", json!({ "set": names })),
            (Self::Count(count), false) => writeln!(out, "{count}"),
            (Self::Polynomial(list), false) => {
                polynomial(out, list.iter().map(std::slice::from_ref))
            }
            (Self::Tutte(rows), false) => polynomial(out, rows.iter().map(Vec::as_slice)),
            (Self::BySize(list), false) => {
                list.iter().try_for_each(|count| writeln!(out, "{count}"))
            }
            (Self::Set(names), false) if names.is_empty() => writeln!(out, "{{}}"),
            (Self::Set(names), false) => writeln!(
                out,
                "{}",
                names.iter().map(|name| field(name)).collect::<Vec<_>>().join(" ")
            ),
        }
    }
}

/// A name as the readers take it back.
fn field(name: &str) -> String {
    let is_plain = !name.contains(|c: char| c.is_whitespace() || ",;\"#|(){}".contains(c));
    if is_plain { name.into() } else { format!("\"{}\"", name.replace('"', "\"\"")) }
}

/// One line that SymPy and SageMath parse, from the highest term down.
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
        let sign = [[" + ", " - "], ["", "-"]][usize::from(std::mem::take(&mut is_first))]
            [usize::from(coefficient.starts_with('-'))];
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
