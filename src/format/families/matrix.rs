//! Reads 0/1 and Boolean matrices with a row for each set.

use std::collections::HashSet;
use std::io::Read;

use super::record::NamedFamily;
use crate::error::{Error, Result};
use crate::format::arrays::matrix::Matrix;
use crate::format::arrays::npy;
use crate::format::arrays::unlabeled::{read_marked, read_nested};
use crate::format::context::{Fit, ReadContext, at_line, parse_error, quoted, refuse};
use crate::format::options::FamilyFormat;
use crate::format::recognize::first_of;
use crate::format::text::{
    Cells, Document, Frame, Names, Number, Row, bit, is_digits, is_word, mark, names_elements,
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

/// The columns of a table of bits. Its rows may leave out their empty cells at the end.
struct Layout<'f, 'a> {
    header: Option<&'f Row<'a>>,
    /// Whether each row starts with its label.
    labeled: bool,
    columns: usize,
}

impl<'f, 'a> Layout<'f, 'a> {
    fn of(frame: &'f Frame<'a>) -> Result<Self> {
        let Some(first) = &frame.first else { refuse!(None, "the file holds no matrix") };
        let mut width = 0;
        let mut rows = 0;
        let mut starts_with_bits = true;
        frame.body.each(|row| {
            width = width.max(row.blanks + row.fields.len());
            rows += 1;
            starts_with_bits &= row.blanks > 0 || mark(row.fields[0]).is_some();
            Ok(())
        })?;
        let len = |header: &Row| usize::from(header.has_corner) + header.fields.len();
        let header = frame.header().filter(|row| {
            let is_sizes = len(row) == 2
                && row.fields.iter().all(|size| [Ok(width), Ok(rows)].contains(&size.parse()));
            !is_sizes
                && (len(row) == width
                    || (len(row) + 1 == width && (!starts_with_bits || frame.index == Some(true)))
                    || (len(row) > width.max(1) && row.has_delimiter))
        });
        let is_known = header.is_some_and(|row| {
            row.has_corner || names_labels(row.fields[0]) || names_elements(row.fields[0])
        });
        let has_words = header.is_some() || is_word(first.fields[0]) || frame.body.numbers_rows();
        let labeled = frame.index.unwrap_or(is_known || (!starts_with_bits && has_words));
        let width = header.map_or(first.blanks + first.fields.len(), |row| width.max(len(row)));
        Ok(Self { header, labeled, columns: width - usize::from(labeled) })
    }
}

/// Reads a table of bits or marks, which may have titles, a header and labels.
fn table(input: &Document, context: &mut ReadContext) -> Result<NamedFamily> {
    let frame = input.frame(Cells::Bits, context)?;
    let Layout { header, labeled, columns } = Layout::of(frame)?;
    let body = frame.body;
    let titles = &frame.above[..frame.above.len() - usize::from(header.is_some())];
    let mut matrix = Matrix { columns, ..Matrix::default() };
    let mut labels = Vec::new();
    let mut has_zero = false;
    let mut has_blank = false;
    let mut has_words = false;
    let mut has_digits = false;
    body.each(|row| {
        let blanks = std::iter::repeat_n("", row.blanks);
        let mut fields: Vec<_> = blanks.chain(row.fields.iter().copied()).collect();
        if labeled {
            memory::push(&mut labels, fields.remove(0))?;
        }
        // Below a header, trailing empty cells may be omitted.
        let is_short = header.is_some() && row.has_delimiter && fields.len() < columns;
        let bits = fields.iter().filter(|field| bit(field).is_some()).count();
        let is_all_bits = bits > 2 && bits == fields.len();
        if matrix.rows == 0 && is_all_bits && titles.iter().all(|row| is_word(row.fields[0])) {
            context.fit = Fit::Likely;
        }
        has_zero |= fields.iter().any(|field| bit(field) == Some(false));
        has_blank |= is_short || fields.contains(&"");
        let is_truth = |field: &&str| field.len() > 1 && field.starts_with(char::is_alphabetic);
        has_words |= fields.iter().copied().filter(is_truth).any(|field| bit(field).is_some());
        has_digits |= fields.iter().any(|field| is_digits(field));
        if has_blank && has_zero {
            refuse!(row.line, "some cells of the matrix are empty, and others hold 0");
        }
        let parse = if header.is_some() { mark } else { bit };
        let entries = fields.iter().map(|field| match parse(field) {
            Some(bit) => Ok(Number::Small(bit.into())),
            None => Err(not_a_bit(field, row.line)),
        });
        if is_short {
            matrix.push_start_of_row(row.line, entries)
        } else {
            matrix.push_row(row.line, entries)
        }
    })?;
    if has_words && has_digits {
        let advice = "if the digits are labels, --header or --index skips them";
        context.note(frame.line(), format!("the matrix mixes digits and truth values; {advice}"));
    }
    memory::probe(64 * labels.len() as u128)?;
    if context.options.index.is_none() && HashSet::<&&str>::from_iter(&labels).len() < labels.len()
    {
        let cause = "the first column holds neither bits nor distinct labels; --index skips it";
        return Err(parse_error(matrix.line(0), cause));
    }
    let stray = titles.iter().find(|row| !matrix.fits_title(row));
    if let Some(row) = stray.filter(|_| context.options.header.is_none()) {
        context.fit = if columns > 2 { Fit::Likely } else { Fit::No };
        let advice = "--header skips it, and only DLX has secondary elements";
        refuse!(row.line, "this line is neither a row of the matrix nor its sizes; {advice}");
    }
    let names = header.map(|row| &row.fields[..]).filter(|names| names[0] != "[,1]");
    let names = names.map(|names| &names[names.len().saturating_sub(columns)..]);
    let is_marked = !has_zero && !has_words;
    let has_corner =
        header.as_ref().is_some_and(|row| row.has_corner || names_labels(row.fields[0]));
    let is_named = names.is_some_and(|names| names.iter().all(|name| is_word(name)));
    let is_name = |field: &&str| {
        names.is_some_and(|names| names.iter().take(8).any(|name| name == field && is_word(name)))
    };
    let has_own_names =
        !body.all(|row| Ok(!row.fields.iter().skip(labeled.into()).any(is_name)))?;
    let has_pair = matrix.cells.windows(2).any(|pair| pair[0].row == pair[1].row);
    // In a set list, the first line shares names with the others.
    context.fit = if (has_own_names && !has_corner) || (is_marked && matrix.cells.is_empty()) {
        Fit::No
    } else if has_words || (is_named && has_corner) {
        Fit::Evident
    } else if is_marked && !has_pair {
        fit(&matrix).min(Fit::Possible)
    } else if is_named && columns > 1 {
        Fit::Evident
    } else {
        fit(&matrix)
    };
    if let Some(row) = header.filter(|_| context.options.family_format.is_none())
        && labeled
        && row.fields.len() > columns
        && names_elements(row.fields[0])
    {
        context.fit = Fit::Evident;
        let advice = "pass --format transposed, or --format matrix if they are sets";
        refuse!(row.line, "the rows of this matrix seem to be elements; {advice}");
    }
    family_of(matrix, [labeled.then_some(&labels), names], context)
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
