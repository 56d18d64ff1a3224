//! Reads Matrix Market files, in coordinate or array layout.

use super::matrix::Matrix;
use crate::error::Result;
use crate::format::context::{Fit, ReadContext, file_error, refuse};
use crate::format::text::{Declared, Number, Table, lines, natural, position};

/// The number of the `%%MatrixMarket` line, and its text in lower case.
fn banner(text: &str) -> Option<(usize, String)> {
    let (line, text) =
        lines(text).take(8).find(|(_, line)| line.trim_start_matches('"').starts_with('%'))?;
    let words = text.chars().take(200).collect::<String>().to_lowercase();
    words.trim_start_matches(['"', '%', ' ']).starts_with("matrixmarket").then_some((line, words))
}

pub fn has_banner(text: &str) -> bool {
    banner(text).is_some()
}

/// Reads a file that [has a banner](has_banner). A symmetric matrix gets both of its triangles.
pub fn read(text: &str, context: &mut ReadContext) -> Result<Matrix> {
    context.fit = Fit::Signature;
    let (top, banner) = banner(text).unwrap_or_default();
    let words = banner.split(|c: char| !c.is_ascii_alphabetic() && c != '-');
    let words = Vec::from_iter(words.filter(|word| !word.is_empty()));
    let [
        _,
        "matrix",
        layout @ ("coordinate" | "array"),
        field @ ("pattern" | "integer" | "unsigned-integer" | "real" | "double"),
        symmetry @ ("general" | "symmetric" | "skew-symmetric"),
    ] = words[..]
    else {
        let kind = "general, symmetric or skew-symmetric";
        refuse!(
            top,
            "a Matrix Market file must hold a real, integer or pattern matrix that is {kind}"
        );
    };
    context.note_titles(lines(text).take_while(|&(line, _)| line < top));
    let is_array = layout == "array";
    let is_symmetric = symmetry != "general";
    // The diagonal of a skew-symmetric matrix is 0, and is not listed.
    let skew = usize::from(symmetry == "skew-symmetric");
    let table = Table::of_words(text, context.options).with_comment_prefix(b'%').below(top);
    let sizes =
        table.first(4)?.ok_or_else(|| file_error("the file is cut off before its sizes"))?;
    let numbers = sizes.fields.iter().map(|size| natural(size, sizes.line, "a size"));
    let numbers = numbers.collect::<Result<Vec<_>>>()?;
    let (rows, columns, declared) = match (&numbers[..], is_array) {
        (&[rows, columns, ..], _) if is_symmetric && rows != columns => {
            refuse!(sizes.line, "a symmetric matrix must be square")
        }
        (&[rows, columns, entries], false) => (rows, columns, entries),
        (&[n, _], true) if is_symmetric => {
            (n, n, n.saturating_mul(n.saturating_add(1)) / 2 - skew * n.min(1 << 32))
        }
        (&[rows, columns], true) => (rows, columns, rows.saturating_mul(columns)),
        _ => refuse!(
            sizes.line,
            "this line must give the numbers of rows, columns and (in coordinate layout) entries"
        ),
    };
    let mut matrix = Matrix::new(rows, columns, sizes.line)?;

    // An array lists its entries column by column. A symmetric one starts each at the diagonal.
    let mut next = (skew, 0);
    let mut entries = Declared { line: sizes.line, count: declared, listed: 0 };
    table.below(sizes.line).each(|row| {
        entries.listed += 1;
        let index = |field, len| position(field, row.line, "index", len);
        let ((i, j), value) = match (&row.fields[..], is_array, field == "pattern") {
            _ if entries.listed > declared => {
                refuse!(row.line, "the file goes on after its {declared} entries")
            }
            (&[value], true, _) => (next, value),
            (&[i, j], false, true) => ((index(i, rows)?, index(j, columns)?), "1"),
            (&[i, j, value], false, false) => ((index(i, rows)?, index(j, columns)?), value),
            _ => return Err(row.is_not("an entry of the kind that the banner names")),
        };
        next = if i + 1 < rows {
            (i + 1, j)
        } else {
            (if is_symmetric { j + 1 + skew } else { 0 }, j + 1)
        };
        let entry = Number::of(value, row.line, "an entry", context.options)?;
        if is_symmetric && i != j {
            matrix.set(j, i, if skew == 1 { entry.negated() } else { entry.clone() })?;
        } else if skew == 1 && entry != Number::Small(0) {
            refuse!(row.line, "the diagonal of a skew-symmetric matrix must be 0");
        }
        matrix.set(i, j, entry)
    })?;
    entries.check("entry", text)?;
    matrix.sort();
    let mut places = matrix.cells.chunk_by(|a, b| (a.row, a.column) == (b.row, b.column));
    if let Some([cell, ..]) = places.find(|cells| cells.len() > 1) {
        refuse!(None, "row {}, column {} is listed twice", cell.row + 1, cell.column + 1);
    }
    Ok(matrix)
}
