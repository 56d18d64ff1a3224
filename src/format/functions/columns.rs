//! Reads a set function from chosen columns of a table: one of values, and one of labels or else one
//! for each element.

use std::collections::HashSet;

use super::builder::FunctionBuilder;
use super::labels::{MAX_ELEMENTS, has_commas, is_bracketed};
use super::record::SetFunction;
use crate::error::Result;
use crate::format::arrays::numbers::Numbers;
use crate::format::context::{ReadContext, quoted, refuse};
use crate::format::options::{Labels, Options};
use crate::format::text::{
    MAX_TITLES, Row, Table, folded, is_numeric, is_word, mark, names_sets, without_escapes,
};

/// Whether the options choose the columns.
pub fn are_chosen(options: &Options) -> bool {
    options.value.is_some() || options.labels == Some(Labels::Columns)
}

pub fn read(text: &str, context: &mut ReadContext) -> Result<SetFunction> {
    let table = Columns::find(text, context)?;
    if context.options.labels == Some(Labels::Columns) {
        return table.read_memberships(context);
    }
    let value = table.requested(context.options)?.unwrap_or(table.width - 1);
    match table.column_of_labels(value, context.options) {
        Some(labels) => table.read_labeled(labels, value, context),
        None => table.read_unlabeled(value, context),
    }
}

/// A table whose rows all have the same columns.
struct Columns<'a> {
    body: Table<'a>,
    first: Row<'a>,
    /// The header's name for each column. It is empty if there is no header.
    names: Vec<&'a str>,
    /// 1 if the first column labels the rows, and otherwise 0.
    start: usize,
    width: usize,
}

/// The cell of `row` in `column`, which may be empty.
fn cell<'a>(row: &Row<'a>, column: usize) -> &'a str {
    column.checked_sub(row.blanks).and_then(|i| row.fields.get(i).copied()).unwrap_or_default()
}

fn width(row: &Row) -> usize {
    row.blanks + row.fields.len()
}

/// Whether a mark comes twice, as in `0,0,0,n/a`. A header names each element once.
fn repeats_a_mark(row: &Row) -> bool {
    let mut marks = row.fields.iter().filter(|field| !field.is_empty() && mark(field).is_some());
    let mut seen = HashSet::new();
    !marks.all(|field| seen.insert(field))
}

impl<'a> Columns<'a> {
    /// The header is the row with the name that the options ask for, or else the last row of words
    /// at the top.
    fn find(text: &'a str, context: &mut ReadContext) -> Result<Self> {
        let options = context.options;
        let table = Table::of_names(text, options);
        let mut top = table.head(MAX_TITLES + 1, usize::MAX)?;
        let has_name = |row: &Row| {
            let requested = options.value.as_deref().filter(|name| is_word(name));
            requested
                .is_some_and(|name| row.fields.iter().any(|field| folded(field) == folded(name)))
        };
        let has_no_value = |row: &&Row| {
            let is_text = |field: &&str| is_word(field) && mark(field).is_none();
            match options.labels {
                Some(Labels::Columns) => row.fields.iter().any(is_text) && !repeats_a_mark(row),
                _ => !row.fields.iter().any(|field| is_numeric(field)),
            }
        };
        let named = top.iter().position(has_name);
        let guessed = named.map_or_else(|| top.iter().take_while(has_no_value).count(), |i| i + 1);
        let above = options.titles().unwrap_or(guessed);
        if above >= top.len() {
            refuse!(None, "the table has no row with a number; is --delimiter needed?");
        }
        let first = top.swap_remove(above);
        let (header, titles) = top[..above].split_last().unzip();
        let is_certain = named.is_some() || options.labels == Some(Labels::Columns);
        let skipped = titles.into_iter().flatten().chain(header.filter(|_| !is_certain));
        context.note_titles(skipped.map(|row| (row.line, row.text)));

        // pandas and R may leave out the empty cell above an index.
        let unnamed = header
            .map_or(0, |row| row.blanks.max(usize::from(row.fields.len() + 1 == width(&first))));
        let mut names = vec![""; unnamed];
        names.extend(header.iter().flat_map(|row| &row.fields));
        Ok(Self {
            body: table.below(first.line - 1),
            start: usize::from(options.index.unwrap_or(unnamed > 0)),
            width: width(&first).max(names.len()),
            first,
            names,
        })
    }

    /// The column of `--value`.
    fn requested(&self, options: &Options) -> Result<Option<usize>> {
        let Some(name) = &options.value else { return Ok(None) };
        let by_position = || name.parse::<usize>().ok()?.checked_sub(1).filter(|&i| i < self.width);
        let exact = self.names.iter().position(|column| column == name);
        let similar = || self.names.iter().position(|column| folded(column) == folded(name));
        let Some(column) = exact.or_else(similar).or_else(by_position) else {
            let header = if self.names.is_empty() {
                "missing".into()
            } else {
                quoted(&self.names.join(","))
            };
            let advice = "give its position from 1, or a name from the header, which is";
            refuse!(self.first.line, "there is no column {}; {advice} {header}", quoted(name));
        };
        Ok(Some(column))
    }

    /// The columns besides the index and the one of the `value`s.
    fn others(&self, value: usize) -> impl Iterator<Item = usize> + Clone {
        (self.start..self.width).filter(move |&column| column != value)
    }

    fn name(&self, column: usize) -> &'a str {
        self.names.get(column).copied().unwrap_or_default()
    }

    fn describe(&self, column: usize) -> String {
        match self.name(column) {
            "" => format!("column {}", column + 1),
            name => quoted(name),
        }
    }

    /// Calls `visit` with each row and its cell in the column `value`.
    fn each(
        &self,
        value: usize,
        mut visit: impl FnMut(&Row<'a>, &'a str) -> Result<()>,
    ) -> Result<()> {
        self.body.each(|row| match cell(row, value) {
            _ if width(row) > self.width => Err(row.is_not(&format!(
                "a row of {} cells; quote a label that has several names",
                self.width
            ))),
            "" => refuse!(row.line, "the cell in {} is empty", self.describe(value)),
            number => visit(row, number),
        })
    }

    /// The column with a usual name for sets, or else the first that has text. Without `--labels`
    /// it must have sets in brackets.
    fn column_of_labels(&self, value: usize, options: &Options) -> Option<usize> {
        // An index of pandas may hold the sets, too.
        let mut all = (0..self.width)
            .filter(|&column| column != value && (column > 0 || options.index != Some(true)));
        if options.labels.is_none() {
            return all.find(|&column| is_bracketed(cell(&self.first, column)));
        }
        let has_text = |&column: &usize| !is_numeric(cell(&self.first, column));
        let by_name = all.clone().find(|&column| names_sets(self.name(column)));
        by_name.or_else(|| all.find(has_text)).or_else(|| self.others(value).next())
    }

    fn read_labeled(
        &self,
        labels: usize,
        value: usize,
        context: &mut ReadContext,
    ) -> Result<SetFunction> {
        let options = context.options;
        let mut builder =
            FunctionBuilder::new(options, self.body.any(|row| has_commas(cell(row, labels)))?);
        self.each(value, |row, number| {
            let mask = builder.masks.of_text(&without_escapes(cell(row, labels)), row.line)?;
            builder.add(mask, number, row.line, options)
        })?;
        context.details = Some(format!(
            "; sets in {}, values in {}",
            self.describe(labels),
            self.describe(value)
        ));
        builder.finish(context)
    }

    fn read_unlabeled(&self, value: usize, context: &mut ReadContext) -> Result<SetFunction> {
        let mut numbers = Numbers::empty();
        self.each(value, |row, number| numbers.push(number, row.line, context.options))?;
        for column in self.others(value) {
            let has_text = self.body.any(|row| !is_numeric(cell(row, column)))?;
            if has_text || names_sets(self.name(column)) || self.holds_marks(column)? {
                let cause = format!(
                    "{} is skipped, and the rows are taken in bit-mask order",
                    self.describe(column)
                );
                context.note(self.first.line, format!("{cause}; --labels reads their sets"));
                break;
            }
        }
        Ok(SetFunction::unnamed(numbers))
    }

    fn holds_marks(&self, column: usize) -> Result<bool> {
        Ok(!self.body.any(|row| mark(cell(row, column)).is_none())?)
    }

    /// Reads a column for each element. With `--value`, other columns of numbers are skipped.
    fn read_memberships(&self, context: &mut ReadContext) -> Result<SetFunction> {
        let options = context.options;
        if self.width > 4 * MAX_ELEMENTS {
            refuse!(
                self.first.line,
                "{} columns; the limit is {MAX_ELEMENTS} elements",
                self.width
            );
        }
        let mut of_numbers = Vec::new();
        for column in self.start..self.width {
            if !self.holds_marks(column)? {
                of_numbers.push(column);
            }
        }
        let value = match (self.requested(options)?, &of_numbers[..]) {
            (Some(column), _) | (None, &[column]) => column,
            (None, []) => self.width - 1,
            (None, &[first, second, ..]) => {
                let both = format!("{} and {}", self.describe(first), self.describe(second));
                refuse!(
                    self.first.line,
                    "{both} both have more than 0 and 1; --value picks the column of values"
                );
            }
        };
        let elements =
            Vec::from_iter(self.others(value).filter(|column| !of_numbers.contains(column)));
        let mut builder = FunctionBuilder::new(options, false);
        let names = elements.iter().enumerate().map(|(bit, &column)| match self.name(column) {
            "" => bit.to_string(),
            name => without_escapes(name).into(),
        });
        builder.masks.declare(names, self.first.line)?;
        self.each(value, |row, number| {
            let has = |&column: &usize| u32::from(mark(cell(row, column)) == Some(true));
            let mask = elements.iter().rev().fold(0, |mask, column| mask << 1 | has(column));
            builder.add(mask, number, row.line, options)
        })?;
        let skipped = of_numbers.iter().filter(|&&column| column != value);
        let skipped = skipped.map(|&column| format!(", {} skipped", self.describe(column)));
        context.details =
            Some(format!("; values in {}{}", self.describe(value), String::from_iter(skipped)));
        builder.finish(context)
    }
}
