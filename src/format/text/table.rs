//! Splits lines into fields for every reader, handling delimiters, quotes and comments.
//!
//! A [`Table`] is a cheap view of the text. It stores no rows, and splits the lines again on each
//! pass.

use super::brackets::{closing_bracket, closing_quote};
use super::delimiter;
use super::lines::{
    declared_delimiter, is_code_comment, is_file_wrapper, lines, offset_in, starts_with_marked_word,
};
use super::number::{is_error_cell, is_numeric, is_word, natural};
use super::row::Row;
use crate::error::Result;
use crate::format::context::refuse;
use crate::format::options::Options;
use crate::runtime::memory;

/// The characters that may separate two fields.
pub const SEPARATORS: [char; 4] = [' ', '\t', ',', ';'];

/// Text whose lines are rows of fields.
#[derive(Clone, Copy, Default)]
pub struct Table<'a> {
    text: &'a str,
    /// `None` if only white space separates fields.
    pub delimiter: Option<u8>,
    /// Whether white space separates fields in addition to the delimiter.
    spaces: bool,
    /// The rows above this line are left out.
    first_line: usize,
    /// A further character that starts a comment line.
    comment_prefix: Option<u8>,
    /// Whether `//` and `% ` start comments. They are names if a flag asks for a plain list.
    code_comments: bool,
    splitting: Splitting,
    /// Whether some cell holds a mark that could start a comment, as `Room #1` or `%CPU` does. A
    /// comment then needs a space after its mark.
    has_marked_cells: bool,
}

/// How a line is split into fields.
#[derive(Clone, Copy, Default, PartialEq)]
enum Splitting {
    /// Quotes and brackets keep a field together, and a comment ends the row.
    #[default]
    Cells,
    /// Only white space is special.
    Verbatim,
    /// As in [`Table::of_remarks`].
    Remarks,
}

impl<'a> Table<'a> {
    /// A table of names, which may contain spaces if there is a delimiter.
    pub fn of_names(text: &'a str, options: &Options) -> Self {
        Self::new(text, options, delimiter::among_names(text, options), false)
    }

    /// A table of numbers and keywords, in which white space always separates fields.
    pub fn of_words(text: &'a str, options: &Options) -> Self {
        Self::new(text, options, delimiter::among_words(text, options), true)
    }

    /// A table of keywords and remarks. A remark may leave a quote open, so quotes separate words
    /// as every delimiter does.
    pub fn of_remarks(text: &'a str, options: &Options) -> Self {
        let delimiter = (!options.decimal_comma).then_some(b',');
        let splitting = Splitting::Remarks;
        Self { text, delimiter, splitting, code_comments: true, ..Self::default() }
    }

    fn new(text: &'a str, options: &Options, found: Option<u8>, spaces: bool) -> Self {
        let delimiter = match options.delimiter {
            None => lines(text).next().and_then(|(_, line)| declared_delimiter(line)).or(found),
            Some(delimiter) => delimiter.byte(),
        };
        let spaces = spaces || delimiter.is_none();
        let code_comments = !options.takes_any_name();
        let has_marked_cells = !spaces
            && (text.contains('#') || text.contains('%'))
            && delimiter.is_some_and(|delimiter| {
                lines(text).any(|(_, line)| has_marked_cell(line, delimiter))
            });
        Self { text, delimiter, spaces, code_comments, has_marked_cells, ..Self::default() }
    }

    /// Skips the lines that start with `comment_prefix`, in upper or lower case.
    pub fn with_comment_prefix(self, comment_prefix: u8) -> Self {
        Self { comment_prefix: Some(comment_prefix), ..self }
    }

    /// The rows after `line`.
    pub fn below(self, line: usize) -> Self {
        Self { first_line: line + 1, ..self }
    }

    /// The same text, split at white space only.
    pub fn without_delimiter(self) -> Self {
        Self { delimiter: None, spaces: true, ..self }
    }

    /// The same text, split at white space only and without quotes, brackets or comments.
    pub fn verbatim(self) -> Self {
        Self { code_comments: false, splitting: Splitting::Verbatim, ..self.without_delimiter() }
    }

    /// Whether `test` holds for every row. It stops at the first that fails.
    pub fn all(self, mut test: impl FnMut(&Row<'a>) -> Result<bool>) -> Result<bool> {
        self.all_dynamically(&mut test)
    }

    /// Dozens of callers share this one copy. Splitting a row is far more work than a virtual call.
    #[inline(never)]
    fn all_dynamically(self, test: &mut dyn FnMut(&Row<'a>) -> Result<bool>) -> Result<bool> {
        let has_delimiter = self.delimiter.is_some();
        let is_verbatim = self.splitting == Splitting::Verbatim;
        let mut row = Row { has_delimiter, is_verbatim, ..Row::default() };
        for (line, text) in lines(self.text) {
            if line < self.first_line || self.is_comment_line(text) {
                continue;
            }
            row.line = line;
            row.text = text;
            self.split(&mut row)?;
            if !row.fields.is_empty() && !test(&row)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Whether `test` holds for some row.
    pub fn any(self, mut test: impl FnMut(&Row<'a>) -> bool) -> Result<bool> {
        Ok(!self.all(|row| Ok(!test(row)))?)
    }

    fn is_comment_line(self, text: &str) -> bool {
        let first =
            text.trim_start_matches('"').bytes().next().map(|byte| byte.to_ascii_lowercase());
        // A spreadsheet puts a whole comment in quotes, but `"%a" b` starts with a name.
        let is_quoted_name = text.starts_with("\"%") && starts_with_marked_word(&text[1..]);
        (first.is_some()
            && first == self.comment_prefix
            && !is_quoted_name
            && !self.is_marked_text(text))
            || is_file_wrapper(text)
            || (self.code_comments && is_code_comment(text))
    }

    fn is_marked_text(self, rest: &str) -> bool {
        self.has_marked_cells && starts_with_marked_word(rest)
    }

    /// The first comment in a delimited file that could be a cell instead, with its line.
    pub fn doubtful_comment(self) -> Option<(usize, &'a str)> {
        let delimiter = self.delimiter.filter(|_| !self.spaces && !self.has_marked_cells)? as char;
        let has_marks = self.text.contains('#') || self.text.contains('%');
        lines(if has_marks { self.text } else { "" }).find_map(|(line, text)| {
            let is_comment =
                text.starts_with('#') || (text.starts_with('%') && self.comment_prefix.is_some());
            let (before, comment) =
                text.split_at(if is_comment { 0 } else { text.find(" #")? + 1 });
            let is_cell = if is_comment {
                text.contains(delimiter)
            } else {
                before.rsplit(delimiter).next().is_some_and(|cell| is_word(cell.trim()))
            };
            (is_cell && starts_with_marked_word(comment) && !before.contains('"'))
                .then_some((line, comment))
        })
    }

    /// Calls `visit` for every row.
    pub fn each(self, mut visit: impl FnMut(&Row<'a>) -> Result<()>) -> Result<()> {
        self.all(|row| {
            visit(row)?;
            Ok(true)
        })?;
        Ok(())
    }

    /// The first `count` rows, with at most `width` fields of each.
    pub fn head(self, count: usize, width: usize) -> Result<Vec<Row<'a>>> {
        let mut rows = Vec::new();
        self.all(|row| {
            let fields = memory::collect(row.fields.iter().copied().take(width))?;
            rows.push(Row { fields, ..*row });
            Ok(rows.len() < count)
        })?;
        Ok(rows)
    }

    /// The first row, with at most `width` fields.
    pub fn first(self, width: usize) -> Result<Option<Row<'a>>> {
        Ok(self.head(1, width)?.pop())
    }

    pub fn count(self) -> Result<usize> {
        let mut count = 0;
        self.each(|_| {
            count += 1;
            Ok(())
        })?;
        Ok(count)
    }

    /// Whether the first column counts up from 0 or 1.
    pub fn numbers_rows(self) -> bool {
        let mut last: Option<usize> = None;
        let follows = |row: &Row| {
            let label = natural(row.fields[0], row.line, "").ok();
            Ok(label.is_some_and(|label| {
                last.replace(label).map_or(label <= 1, |last| label == last + 1)
            }))
        };
        self.all(follows).unwrap_or(false)
    }

    /// Fills in the fields of `row` from its text.
    fn split(self, row: &mut Row<'a>) -> Result<()> {
        let text = row.text;
        row.fields.clear();
        let push = |word| memory::push(&mut row.fields, word);
        match self.splitting {
            Splitting::Cells => self.split_cells(row),
            Splitting::Verbatim => text.split_ascii_whitespace().try_for_each(push),
            Splitting::Remarks => {
                let is_separator =
                    |c| " \t;\"".contains(c) || self.delimiter.map(char::from) == Some(c);
                let words = text.split(is_separator).filter(|word| !word.is_empty());
                words.take_while(|word| !word.starts_with('#')).try_for_each(push)
            }
        }
    }

    fn split_cells(self, row: &mut Row<'a>) -> Result<()> {
        let is_blank = |byte: u8| byte.is_ascii_whitespace() && Some(byte) != self.delimiter;
        let text = row.text;
        let bytes = text.as_bytes();
        let mut at = 0;
        // The line comes trimmed, so its leading tabs are just before it.
        let before = &self.text[..offset_in(self.text, text)];
        let tabs = before.bytes().rev().take_while(|&byte| byte == b'\t').count();
        row.has_corner = tabs > 0;
        row.indent = before.bytes().rev().take_while(|&byte| byte == b' ').count();
        row.blanks = if self.delimiter == Some(b'\t') { tabs } else { 0 };
        let is_comment = |rest: &str| match rest.as_bytes() {
            [b'#', ..] => !is_error_cell(rest) && !self.is_marked_text(rest),
            [b'/', b'/', b' ', ..] => self.code_comments,
            _ => false,
        };
        while at < bytes.len() && !is_comment(&text[at..]) {
            let (field, end) = if bytes[at] == b'"' {
                let Some(end) = closing_quote(bytes, at) else {
                    refuse!(row.line, "a quote is not closed")
                };
                // R pads the numbers that it quotes.
                let inner = &text[at + 1..end];
                let trimmed = inner.trim_ascii();
                let is_padding = trimmed != inner && (trimmed.is_empty() || is_numeric(trimmed));
                (if is_padding { trimmed } else { inner }, end + 1)
            } else {
                let end = self.field_end(bytes, at);
                (text[at..end].trim_ascii_end(), end)
            };
            if field.is_empty() && row.fields.is_empty() {
                row.has_corner = true;
                row.blanks += 1;
            } else {
                memory::push(&mut row.fields, field)?
            }
            at = end + bytes[end..].iter().take_while(|&&byte| is_blank(byte)).count();
            if bytes.get(at).copied() == self.delimiter && at < bytes.len() {
                at += 1 + bytes[at + 1..].iter().take_while(|&&byte| is_blank(byte)).count();
            }
        }
        while row.fields.pop_if(|field| field.is_empty()).is_some() {}
        Ok(())
    }

    /// The end of the unquoted field at `start`. A field that opens with a bracket extends at least
    /// to the matching one, as in Python's `(0, 1)` and `{'weight': 3}`.
    #[inline]
    fn field_end(self, bytes: &[u8], start: usize) -> usize {
        let is_bracket = matches!(bytes[start], b'(' | b'{');
        let from = is_bracket.then(|| closing_bracket(bytes, start)).flatten().unwrap_or(start);
        let ends = |&i: &usize| match bytes[i] {
            b'0'..=b'9' => false,
            b'#' => {
                i > start
                    && matches!(bytes[i - 1], b' ' | b'0'..=b'9')
                    && bytes.get(i + 1).is_none_or(|&next| {
                        Some(next) != self.delimiter && (next == b' ' || !self.has_marked_cells)
                    })
            }
            byte => Some(byte) == self.delimiter || (self.spaces && byte.is_ascii_whitespace()),
        };
        (from..bytes.len()).find(ends).unwrap_or(bytes.len())
    }
}

/// Whether a cell of `line` has a mark that cannot be meant to start a comment.
fn has_marked_cell(line: &str, delimiter: u8) -> bool {
    let is_comment = line.starts_with(['#', '%']);
    let line = line.split("# ").next().filter(|_| !line.starts_with("% ")).unwrap_or_default();
    let mut cells = line.split(char::from(delimiter)).map(str::trim_ascii).enumerate().peekable();
    while let Some((i, cell)) = cells.next() {
        let (before, rest) = cell.split_at(cell.find(['#', '%']).unwrap_or(cell.len()));
        let is_numbered = rest.as_bytes().get(1).is_some_and(u8::is_ascii_digit);
        let is_cell = match before.trim_ascii_end() {
            "" => i == 1 || (i > 0 && (is_numbered || is_comment)),
            _ if is_comment || !rest.starts_with('#') => false,
            before => is_word(before) && (is_numbered || cells.peek().is_some()),
        };
        if is_cell && starts_with_marked_word(rest) {
            return true;
        }
    }
    false
}

#[cfg(test)]
mod tests {
    use super::*;

    fn rows(text: &str) -> Vec<Vec<&str>> {
        let rows = Table::of_names(text, &Options::new()).head(9, 9).unwrap();
        rows.into_iter().map(|row| row.fields).collect()
    }

    #[test]
    fn the_delimiter_on_the_most_lines_wins() {
        assert_eq!(rows("a;b\nc,d;e\nf g;h\n"), [["a", "b"], ["c,d", "e"], ["f g", "h"]]);
    }

    #[test]
    fn quotes_and_brackets_keep_a_field_together() {
        assert_eq!(rows("\"a, b\",c\nd,e\n"), [["a, b", "c"], ["d", "e"]]);
        assert_eq!(rows("(0, 1) {'w': '} '}\n"), [["(0, 1)", "{'w': '} '}"]]);
    }

    #[test]
    fn a_comment_ends_a_row_but_a_spreadsheet_error_does_not() {
        assert_eq!(rows("a b # c\nd #N/A\n"), [["a", "b"], ["d", "#N/A"]]);
    }

    #[test]
    fn an_unclosed_quote_is_an_error_at_its_line() {
        let count = Table::of_names("a b\n\n\"c d\n", &Options::new()).count();
        assert!(matches!(count, Err(crate::Error::Parse { line: Some(3), .. })));
    }
}
