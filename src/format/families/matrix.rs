//! Reads 0/1 and Boolean matrices with a row for each set.

use std::collections::HashSet;
use std::io::Read;

use super::record::NamedFamily;
use crate::error::{Error, Result};
use crate::format::arrays::labeled::LabeledMatrix;
use crate::format::arrays::matrix::Matrix;
use crate::format::arrays::npy;
use crate::format::arrays::unlabeled::{read_marked, read_nested};
use crate::format::context::{Fit, ReadContext, at_line, parse_error, quoted, refuse};
use crate::format::options::FamilyFormat;
use crate::format::recognize::first_of;
use crate::format::text::{
    Cells, Document, Names, Number, Row, bit, is_digits, is_word, mark, names_elements,
    names_labels, without_escapes,
};
use crate::model::Family;
use crate::runtime::memory;

pub fn read(input: &Document, context: &mut ReadContext) -> Result<NamedFamily> {
    first_of(&[marked, nested, table], input, context)
}

pub fn read_npy(bytes: &mut dyn Read, context: &mut ReadContext) -> Result<NamedFamily> {
    family_of(npy::read_matrix(bytes)?, [None, None], context)
}

fn marked(input: &Document, context: &mut ReadContext) -> Result<NamedFamily> {
    family_of(read_marked(input, context)?, [None, None], context)
}

fn nested(input: &Document, context: &mut ReadContext) -> Result<NamedFamily> {
    let (matrix, is_boolean) = read_nested(input, context)?;
    let fit = match matrix.columns {
        _ if is_boolean => Fit::Evident,
        // `(0, 1)` is more likely a cell of a board than a row.
        2 if input.starts_with(&['(']) || input.text.contains("{(") => Fit::No,
        _ => fit(&matrix),
    };
    family_of(matrix, [None, None], context).inspect(|_| context.fit = fit)
}

/// The evidence that the rows form a matrix: read as sets, they would list 0 or 1 twice.
fn fit(matrix: &Matrix) -> Fit {
    let has_one_each = matrix.cells.iter().map(|cell| cell.row as usize).eq(0..matrix.rows);
    match matrix.columns {
        ..2 => Fit::No,
        2 if has_one_each => Fit::Possible,
        _ => Fit::Evident,
    }
}

/// Reads a table of bits or marks, which may have titles, a header and labels.
fn table(input: &Document, context: &mut ReadContext) -> Result<NamedFamily> {
    let layout = LabeledMatrix::find(input, Cells::Bits, context)?;
    let matrix = Matrix { columns: layout.columns, ..Matrix::default() };
    let mut table = BitTable { layout, matrix, labels: Vec::new(), seen: Seen::default() };
    table.layout.frame.body.each(|row| table.add_row(row, context))?;
    table.check(context)?;
    context.fit = table.fit()?;
    table.check_orientation(context)?;
    let labels = table.layout.has_labels.then_some(&table.labels[..]);
    family_of(table.matrix, [labels, table.layout.names()], context)
}

struct BitTable<'f, 'a> {
    layout: LabeledMatrix<'f, 'a>,
    matrix: Matrix,
    labels: Vec<&'a str>,
    seen: Seen,
}

/// The spellings of entries that a table has.
#[derive(Default)]
struct Seen {
    zeros: bool,
    blanks: bool,
    /// `True` or `False`.
    words: bool,
    digits: bool,
}

impl<'f, 'a> BitTable<'f, 'a> {
    /// The rows above the header.
    fn titles(&self) -> &'f [Row<'a>] {
        let above = &self.layout.frame.above;
        &above[..above.len() - usize::from(self.layout.header.is_some())]
    }

    fn add_row(&mut self, row: &Row<'a>, context: &mut ReadContext) -> Result<()> {
        let LabeledMatrix { header, has_labels, columns, .. } = self.layout;
        let blanks = std::iter::repeat_n("", row.blanks);
        let mut cells = Vec::from_iter(blanks.chain(row.fields.iter().copied()));
        if has_labels {
            memory::push(&mut self.labels, cells.remove(0))?;
        }
        let is_bit = |cell: &&str| bit(cell).is_some();
        let starts_like_matrix =
            self.matrix.rows == 0 && cells.len() > 2 && cells.iter().all(is_bit);
        if starts_like_matrix && self.titles().iter().all(|title| is_word(title.fields[0])) {
            context.fit = Fit::Likely;
        }

        // Below a header, trailing empty cells may be omitted.
        let is_short = header.is_some() && row.has_delimiter && cells.len() < columns;
        let is_spelled_out = |cell: &&str| cell.len() > 1 && cell.starts_with(char::is_alphabetic);
        self.seen.zeros |= cells.iter().any(|cell| bit(cell) == Some(false));
        self.seen.blanks |= is_short || cells.contains(&"");
        self.seen.words |= cells.iter().any(|cell| is_spelled_out(cell) && is_bit(cell));
        self.seen.digits |= cells.iter().any(|cell| is_digits(cell));
        if self.seen.blanks && self.seen.zeros {
            refuse!(row.line, "some cells of the matrix are empty, and others hold 0");
        }

        let parse = if header.is_some() { mark } else { bit };
        let entries = cells.iter().map(|cell| match parse(cell) {
            Some(bit) => Ok(Number::Small(bit.into())),
            None => Err(not_a_bit(cell, row.line)),
        });
        if is_short {
            self.matrix.push_start_of_row(row.line, entries)
        } else {
            self.matrix.push_row(row.line, entries)
        }
    }

    /// Checks that what was taken for labels and titles can be that.
    fn check(&self, context: &mut ReadContext) -> Result<()> {
        let line = self.layout.frame.line();
        if self.seen.words && self.seen.digits {
            let advice = "if the digits are labels, --header or --index skips them";
            context.note(line, format!("the matrix mixes digits and truth values; {advice}"));
        }
        memory::probe(64 * self.labels.len() as u128)?;
        let are_distinct = HashSet::<&&str>::from_iter(&self.labels).len() == self.labels.len();
        if context.options.index.is_none() && !are_distinct {
            refuse!(
                line,
                "the first column holds neither bits nor distinct labels; --index skips it"
            );
        }
        let stray = self.titles().iter().find(|title| !self.matrix.fits_title(title));
        if let Some(row) = stray.filter(|_| context.options.header.is_none()) {
            context.fit = if self.layout.columns > 2 { Fit::Likely } else { Fit::No };
            let advice = "--header skips it, and only DLX has secondary elements";
            refuse!(row.line, "this line is neither a row of the matrix nor its sizes; {advice}");
        }
        Ok(())
    }

    /// The evidence for a matrix, over a set list with names such as `x` and `1`.
    fn fit(&self) -> Result<Fit> {
        let Self { layout, matrix, seen, .. } = self;
        let has_corner =
            layout.header.is_some_and(|row| row.has_corner || names_labels(row.fields[0]));
        let has_named_columns =
            layout.names().is_some_and(|names| names.iter().all(|name| is_word(name)));
        let has_only_marks = !seen.zeros && !seen.words;
        let has_row_with_two = matrix.cells.windows(2).any(|pair| pair[0].row == pair[1].row);
        Ok(
            if (self.repeats_header()? && !has_corner)
                || (has_only_marks && matrix.cells.is_empty())
            {
                Fit::No
            } else if seen.words || (has_named_columns && has_corner) {
                Fit::Evident
            } else if has_only_marks && !has_row_with_two {
                fit(matrix).min(Fit::Possible)
            } else if has_named_columns && layout.columns > 1 {
                Fit::Evident
            } else {
                fit(matrix)
            },
        )
    }

    /// True if an entry is also a name in the header, as in the set list `x y` and `x`.
    fn repeats_header(&self) -> Result<bool> {
        let names = self.layout.names().unwrap_or_default();
        let is_name = |cell: &&str| is_word(cell) && names.iter().take(8).any(|name| name == cell);
        let labels = usize::from(self.layout.has_labels);
        self.layout.frame.body.any(|row| row.fields.iter().skip(labels).any(is_name))
    }

    /// Refuses a header such as `element,S1,S2`, unless a flag says what the rows are.
    fn check_orientation(&self, context: &mut ReadContext) -> Result<()> {
        let LabeledMatrix { header, has_labels, columns, .. } = self.layout;
        if let Some(row) = header.filter(|_| context.options.family_format.is_none())
            && has_labels
            && row.fields.len() > columns
            && names_elements(row.fields[0])
        {
            context.fit = Fit::Evident;
            let advice = "pass --format transposed, or --format matrix if they are sets";
            refuse!(row.line, "the rows of this matrix seem to be elements; {advice}");
        }
        Ok(())
    }
}

fn not_a_bit(entry: &str, line: usize) -> Error {
    parse_error(line, format!("the entry {} of the matrix is neither 0 nor 1", quoted(entry)))
}

/// Converts a 0/1 matrix to a family. `names` holds the row names and the column names. Elements
/// without names are numbered from 1.
fn family_of(
    mut matrix: Matrix,
    mut names: [Option<&[&str]>; 2],
    context: &mut ReadContext,
) -> Result<NamedFamily> {
    if let Some(cell) = matrix.cells.iter().find(|cell| cell.entry != Number::Small(1)) {
        return Err(not_a_bit(&cell.entry.to_string(), matrix.line(cell.row)));
    }
    let line = matrix.line(0);
    if matrix.rows == 0 || matrix.columns == 0 {
        refuse!(line, "the matrix is empty");
    } else if context.options.family_format == Some(FamilyFormat::TransposedMatrix) {
        matrix.transpose();
        names.reverse();
    }
    let mut family = Family::new(matrix.columns).map_err(at_line(line))?;
    let mut cells = matrix.cells.iter().peekable();
    for row in 0..matrix.rows as u32 {
        family.add_set(std::iter::from_fn(|| {
            Some(cells.next_if(|cell| cell.row == row)?.column as usize)
        }))?;
    }
    let Some(listed) = names[1] else { return NamedFamily::numbered(family) };
    let mut names = Names::default();
    for name in listed {
        names.number(without_escapes(name), line)?;
    }
    if names.len() != matrix.columns {
        refuse!(line, "each element needs a name of its own in the matrix");
    }
    Ok(NamedFamily { family, names: names.finish(context)?, costs: None, summary: None })
}
