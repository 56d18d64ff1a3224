//! Doubts about matrices.

use num_traits::ToPrimitive;

use super::doubt::Doubt;
use super::text::Text;
use crate::format::arrays::market::has_banner;
use crate::format::arrays::matrix::Matrix;
use crate::format::text::{Number, folded, words};

/// The most rows and columns that are summed. A table with totals is one that people read.
pub const LARGEST_TABLE: usize = 100;

/// The usual names of the first two columns in a list of a sparse matrix's entries.
const INDEX_NAMES: [[&str; 2]; 5] =
    [["row", "col"], ["row", "column"], ["rows", "cols"], ["i", "j"], ["r", "c"]];

/// The first doubt about the matrix of a file.
pub fn about_file(text: Text, matrix: &Matrix) -> Option<Doubt> {
    // Both forms say that the file holds a matrix and nothing else.
    if has_banner(text.0) || text.0.starts_with("matrix = [") {
        return None;
    }
    let first = text.top().next()?;
    let header = Vec::from_iter(words(first).take(4));
    let remark = "is read with the matrix as it stands; \
                  if each row gives the coordinates of an entry, write it as Matrix Market";
    let triplets = || are_triplets(&header, &first_rows(matrix)).then(|| text.doubt(first, remark));
    complex_pairs(text, matrix).or_else(triplets).or_else(|| totals_in_file(matrix))
}

/// The top left of `matrix`, which is one row and one column larger than any table with totals.
fn first_rows(matrix: &Matrix) -> Vec<Vec<f64>> {
    let side = LARGEST_TABLE + 1;
    let mut rows = vec![vec![0.0; matrix.columns.min(side)]; matrix.rows.min(side)];
    let top = matrix.cells.iter().take_while(|cell| (cell.row as usize) < side);
    for cell in top.filter(|cell| (cell.column as usize) < side) {
        rows[cell.row as usize][cell.column as usize] = match &cell.entry {
            Number::Small(x) => *x as f64,
            Number::Real(x) => *x,
            Number::Big(x) => x.to_f64().unwrap_or(f64::NAN),
            Number::Fraction(x) => x.to_f64().unwrap_or(f64::NAN),
        };
    }
    rows
}

/// Each of k lines has k pairs, as C++ and Fortran print complex numbers:
///
/// ```text
/// (1,2) (3,-1)
/// (2,1) (4,0)
/// ```
fn complex_pairs(text: Text, matrix: &Matrix) -> Option<Doubt> {
    let side = matrix.rows.isqrt();
    let lines = || matrix.lines.chunk_by(|a, b| a == b);
    let is_square_of_pairs = matrix.columns == 2
        && side > 1
        && lines().count() == side
        && lines().all(|pairs| pairs.len() == side);
    let remark = "is read as rows of two entries; if those are complex numbers, only Python and Rust take them";
    let row = text.top().find(|row| row.contains(['(', '[', '{']))?;
    is_square_of_pairs.then(|| text.doubt(row, remark))
}

/// Whether each of the `rows` is a row number, a column number and an entry. It takes a `header`
/// such as `row,col,value`, or else more rows than a square has, in the order of their coordinates.
pub fn are_triplets(header: &[&str], rows: &[Vec<f64>]) -> bool {
    let is_index = |x: &f64| *x >= 0.0 && x.fract() == 0.0;
    if !rows.iter().all(|row| row.len() == 3 && row[..2].iter().all(is_index)) {
        return false;
    }
    let is_named = matches!(header, [i, j, _] if INDEX_NAMES.contains(&[&folded(i), &folded(j)]));
    let is_sorted_by = |major: usize| {
        rows.is_sorted_by(|a, b| (a[major], a[1 - major]) < (b[major], b[1 - major]))
    };
    let starts_at_corner = rows.first().is_some_and(|row| row[0].min(row[1]) <= 1.0);
    let is_compact = rows.iter().all(|row| row[0].max(row[1]) <= rows.len() as f64);
    is_named
        || (rows.len() > 3
            && starts_at_corner
            && is_compact
            && (is_sorted_by(0) || is_sorted_by(1)))
}

pub fn totals_in_file(matrix: &Matrix) -> Option<Doubt> {
    let is_small = matrix.rows.max(matrix.columns) <= LARGEST_TABLE;
    let message = is_small.then(|| totals(&first_rows(matrix)))??;
    Some(Doubt { subject: String::new(), message, line: Some(matrix.line(matrix.rows as u32)) })
}

/// The last row or column is the sum of the others:
///
/// ```text
/// 1 2 3
/// 4 5 9
/// 5 7 12
/// ```
pub fn totals(rows: &[Vec<f64>]) -> Option<String> {
    let width = rows.first()?.len();
    let columns = Vec::from_iter((0..width).map(|j| Vec::from_iter(rows.iter().map(|row| row[j]))));
    let in_last_row = telling_sums(&columns);
    let in_last_column = telling_sums(rows);
    // Fewer sums match by chance in small matrices, unless the rest is square too.
    let enough = if rows.len().abs_diff(width) == 1 { 2 } else { 4 };
    let part = match (in_last_row, in_last_column) {
        _ if in_last_row + in_last_column < enough => return None,
        (_, 0) => "the last row is",
        (0, _) => "the last column is",
        _ => "the last row and the last column are each",
    };
    Some(format!("{part} the sum of the others, and read as entries; take out any total"))
}

/// The number of `lines` that have two positive terms or more, or 0 unless each ends in their sum.
fn telling_sums(lines: &[Vec<f64>]) -> usize {
    let mut telling = 0;
    for (total, terms) in lines.iter().filter_map(|line| line.split_last()) {
        let is_sum = (terms.iter().sum::<f64>() - total).abs() <= 1e-9 * total;
        if !is_sum || terms.iter().any(|&term| term < 0.0) {
            return 0;
        }
        telling += usize::from(terms.iter().filter(|&&term| term > 0.0).count() > 1);
    }
    telling
}
