//! Splits lines into fields for every reader, handling delimiters, quotes and comments.
//!
//! A [`Table`] is a cheap view of the text. It stores no rows, and splits the lines again on each
//! pass.

use super::lines::{
    data_lines, declared_delimiter, is_code_comment, is_file_wrapper, is_marked_row, lines,
    offset_in, starts_with_marked_word,
};
use super::number::{is_error_cell, is_numeric, is_word, natural};
use crate::error::{Error, Result};
use crate::format::context::{ReadContext, parse_error, quoted, refuse};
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
    /// Whether only white space is special: there are no quotes, brackets or comments.
    is_verbatim: bool,
    /// Whether some cell holds a mark that could start a comment, as `Room #1` or `%CPU` does. A
    /// comment then needs a space after its mark.
    has_marked_cells: bool,
}

/// A line with at least one field.
#[derive(Clone, Default)]
pub struct Row<'a> {
    pub line: usize,
    pub text: &'a str,
    /// The fields without their quotes. Empty fields at either end are dropped.
    pub fields: Vec<&'a str>,
    /// Whether the first field was empty, as above a column of row labels.
    pub has_corner: bool,
    /// How many empty fields came first.
    pub blanks: usize,
    /// Whether its table has a delimiter.
    pub has_delimiter: bool,
    /// How many spaces came before the text.
    pub indent: usize,
    /// Whether its fields must be taken as they are spelled.
    pub is_verbatim: bool,
}

impl Row<'_> {
    /// Whether `field`, which must be a part of the row's text, stands in double quotes.
    pub fn is_quoted(&self, field: &str) -> bool {
        let start = offset_in(self.text, field);
        !self.is_verbatim
            && self.text[..start].ends_with('"')
            && self.text[start + field.len()..].starts_with('"')
    }

    /// The error that this row is not `what` was expected.
    pub fn is_not(&self, what: &str) -> Error {
        parse_error(self.line, format!("{} is not {what}", quoted(self.text)))
    }

    /// Adds a notice that quotes this row and goes on with `remark`.
    pub fn note(&self, remark: &str, context: &mut ReadContext) {
        context.note(self.line, format!("{} {remark}", quoted(self.text)));
    }
}

impl<'a> Table<'a> {
    /// A table of names, which may contain spaces if there is a delimiter.
    pub fn of_names(text: &'a str, options: &Options) -> Self {
        // A name may contain another delimiter, so the one that occurs on the most lines wins.
        let votes = |delimiter: &u8| lines_holding(text, *delimiter, false).take(1000).count();
        // A decimal comma is a delimiter only where the numbers have quotes.
        let has_commas = !options.decimal_comma || text.contains(",\"") || text.contains("\",");
        let candidates = &b",\t;"[usize::from(!has_commas)..];
        let likeliest =
            candidates.iter().copied().max_by_key(votes).filter(|delimiter| votes(delimiter) > 0);
        // The first line counts only where no other line has several fields.
        let is_lone = |&delimiter: &u8| {
            let first = deciding_lines(text, false).next().unwrap_or_default();
            let is_cell =
                |line| first.split(char::from(delimiter)).take(64).any(|cell| cell.trim() == line);
            let mut others = deciding_lines(text, false).skip(1);
            holds(first, delimiter) && others.all(|line| !line.contains(' ') || is_cell(line))
        };
        let found = likeliest.or_else(|| candidates.iter().copied().rfind(is_lone));
        Self::new(text, options, found, false)
    }

    /// A table of numbers and keywords, in which white space always separates fields.
    pub fn of_words(text: &'a str, options: &Options) -> Self {
        let candidates: &[u8] = if options.decimal_comma { b";" } else { b";," };
        let is_used = |&delimiter: &u8| lines_holding(text, delimiter, true).next().is_some();
        Self::new(text, options, candidates.iter().copied().find(is_used), true)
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
        Self { code_comments: false, is_verbatim: true, ..self.without_delimiter() }
    }

    /// Whether `test` holds for every row. It stops at the first that fails.
    pub fn all(self, mut test: impl FnMut(&Row<'a>) -> Result<bool>) -> Result<bool> {
        let has_delimiter = self.delimiter.is_some();
        let mut row = Row { has_delimiter, is_verbatim: self.is_verbatim, ..Row::default() };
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

    fn is_comment_line(self, text: &str) -> bool {
        let first =
            text.trim_start_matches('"').bytes().next().map(|byte| byte.to_ascii_lowercase());
        (first.is_some() && first == self.comment_prefix && !self.is_marked_text(text))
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
        let is_blank = |byte: u8| byte.is_ascii_whitespace() && Some(byte) != self.delimiter;
        let text = row.text;
        let bytes = row.text.as_bytes();
        let mut at = 0;
        row.fields.clear();
        if self.is_verbatim {
            let mut words = text.split_ascii_whitespace();
            return words.try_for_each(|word| memory::push(&mut row.fields, word));
        }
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

/// The lines that decide the delimiter: those that no format takes for a comment. With `keywords`,
/// DIMACS's `c` starts a comment too.
fn deciding_lines(text: &str, keywords: bool) -> impl Iterator<Item = &str> {
    let is_comment = move |line: &str| {
        (line.starts_with(['%', '|']) && !is_marked_row(line))
            || (keywords && line.starts_with(['c', 'C']))
    };
    data_lines(text).map(|(_, line)| line).filter(move |line| !is_comment(line))
}

/// The lines that contain `delimiter`. A title may contain anything, so the first line counts only
/// if it is the only one.
fn lines_holding(text: &str, delimiter: u8, keywords: bool) -> impl Iterator<Item = &str> {
    let text = if text.as_bytes().contains(&delimiter) { text } else { "" };
    let titles = usize::from(deciding_lines(text, keywords).nth(1).is_some());
    deciding_lines(text, keywords).skip(titles).filter(move |line| holds(line, delimiter))
}

/// The quote that closes the one at `open`. Two quotes in a row are an escaped quote.
fn closing_quote(bytes: &[u8], open: usize) -> Option<usize> {
    let mut at = open + 1;
    loop {
        at += bytes.get(at..)?.iter().position(|&byte| byte == b'"')?;
        if bytes.get(at + 1) != Some(&b'"') {
            return Some(at);
        }
        at += 2;
    }
}

/// The bracket that closes the `(` or `{` at `open`. The search is limited in length and depth, so
/// that a line of opening brackets takes linear time.
fn closing_bracket(bytes: &[u8], open: usize) -> Option<usize> {
    let near = &bytes[open..bytes.len().min(open + 1024)];
    let closer = if near[0] == b'(' { b')' } else { b'}' };
    let mut depth = 0;
    let depths = near.iter().map(|&byte| {
        depth += i64::from(byte == near[0]) - i64::from(byte == closer);
        depth
    });
    let ends = |&(_, depth): &(usize, i64)| !(1..=16).contains(&depth);
    let partner = match near {
        [b'{', b'\'' | b'"', ..] => unquoted(near).map(|(at, _, depth)| (at, depth)).find(ends),
        _ => depths.enumerate().find(ends),
    };
    partner.filter(|&(_, depth)| depth == 0).map(|(at, _)| open + at)
}

/// The bytes outside Python's quotes, each with its offset and the bracket depth after it.
pub fn unquoted(bytes: &[u8]) -> impl Iterator<Item = (usize, u8, i64)> {
    let mut quote = None;
    let mut is_escaped = false;
    let mut depth = 0;
    bytes.iter().enumerate().filter_map(move |(at, &byte)| {
        match (quote, byte) {
            _ if std::mem::take(&mut is_escaped) => {}
            (Some(_), b'\\') => is_escaped = true,
            (Some(open), _) => quote = quote.filter(|_| byte != open),
            (None, b'\'' | b'"') => quote = Some(byte),
            (None, _) => {
                depth += i64::from(b"([{".contains(&byte)) - i64::from(b")]}".contains(&byte));
                return Some((at, byte, depth));
            }
        }
        None
    })
}

/// Whether `line` has `delimiter` outside quotes, brackets and comments.
fn holds(line: &str, delimiter: u8) -> bool {
    let bytes = line.as_bytes();
    let mut at = 0;
    while at < bytes.len() {
        match bytes[at] {
            b'#' if at > 0 && !bytes[at - 1].is_ascii_alphabetic() => {
                // In `Room #1,Hall` the mark is a part of the cell.
                let word = line[at..].split(' ').next().unwrap_or_default();
                return bytes[at - 1] == b' '
                    && starts_with_marked_word(word)
                    && word.as_bytes().contains(&delimiter);
            }
            // R labels a matrix with `[,1]` and `[1,]`.
            b',' if line[..at].ends_with('[') || line[at + 1..].starts_with(']') => {}
            // A tab after a comma, or before a comment, is only for alignment.
            b'\t'
                if (at > 0 && bytes[at - 1] == b',')
                    || (line[at + 1..].starts_with('#') && !is_marked_row(line)) => {}
            byte if byte == delimiter => return true,
            b'"' => at = closing_quote(bytes, at).unwrap_or(bytes.len()),
            b'(' | b'{' => at = closing_bracket(bytes, at).unwrap_or(at),
            _ => {}
        }
        at += 1;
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
