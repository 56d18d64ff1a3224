//! Finds the delimiter of a table from its lines.

use super::brackets::{closing_bracket, closing_quote};
use super::lines::{data_lines, is_marked_row, starts_with_marked_word};
use crate::format::options::Options;

/// The most lines that are counted for one delimiter.
const MOST_VOTES: usize = 1000;

/// The delimiter of a table of names. A name may contain another one, so the one on the most lines
/// wins.
pub fn among_names(text: &str, options: &Options) -> Option<u8> {
    // A decimal comma is a delimiter only where the numbers have quotes.
    let allows_comma = !options.decimal_comma || text.contains(",\"") || text.contains("\",");
    let candidates: &[u8] = if allows_comma { b",\t;" } else { b"\t;" };
    let votes = |delimiter: &u8| lines_holding(text, *delimiter, false).take(MOST_VOTES).count();
    let winner = candidates.iter().copied().max_by_key(votes).filter(|winner| votes(winner) > 0);
    winner
        .or_else(|| candidates.iter().copied().rfind(|&other| splits_only_first_line(text, other)))
}

/// The delimiter of a table of numbers and keywords, which contain none.
pub fn among_words(text: &str, options: &Options) -> Option<u8> {
    let candidates: &[u8] = if options.decimal_comma { b";" } else { b";," };
    candidates
        .iter()
        .copied()
        .find(|&delimiter| lines_holding(text, delimiter, true).next().is_some())
}

/// True if the first line has `delimiter`, and every other line is a single name:
///
/// ```text
/// New York,Boston
/// New York
/// Salem
/// ```
fn splits_only_first_line(text: &str, delimiter: u8) -> bool {
    let mut lines = deciding_lines(text, false);
    let first = lines.next().unwrap_or_default();
    let is_cell =
        |line| first.split(char::from(delimiter)).take(64).any(|cell| cell.trim() == line);
    holds(first, delimiter) && lines.all(|line| !line.contains(' ') || is_cell(line))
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
