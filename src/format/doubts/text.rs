//! The rows of a text as the rules see them, and the doubts that a file of any kind may raise.

use super::doubt::Doubt;
use crate::format::options::Options;
use crate::format::text::{
    MAX_TITLES, data_lines, is_digits, is_number, line_at, offset_in, words,
};

/// A whole file. Most rules need only its first or last rows, so it is not split in advance.
#[derive(Clone, Copy)]
pub struct Text<'a>(pub &'a str);

/// No rule looks further into a row than this many bytes. A list may be one row of gigabytes.
const LONGEST_ROW: usize = 1 << 16;

impl<'a> Text<'a> {
    /// The lines of data, without their comments.
    pub fn rows(self) -> impl Iterator<Item = &'a str> + Clone {
        data_lines(self.0).map(|(_, line)| uncommented(line))
    }

    /// The [rows](Self::rows) from the last one up.
    pub fn rows_from_below(self) -> impl Iterator<Item = &'a str> + Clone {
        self.0.rsplit(['\n', '\r']).flat_map(|line| Text(line).rows())
    }

    /// The rows among the first bytes, of which the last may be cut off.
    pub fn top(self) -> impl Iterator<Item = &'a str> + Clone {
        let start = (0..=LONGEST_ROW).rev().find_map(|len| self.0.get(..len.min(self.0.len())));
        Text(start.unwrap_or_default()).rows().take(MAX_TITLES + 1)
    }

    /// A doubt about `part`, which must be a slice of this text.
    pub fn doubt(self, part: &str, remark: impl AsRef<str>) -> Doubt {
        let line = line_at(self.0.as_bytes(), offset_in(self.0, part));
        Doubt { line: Some(line), ..Doubt::new(part, remark) }
    }
}

fn uncommented(line: &str) -> &str {
    line.split('#').next().unwrap_or_default().trim_ascii_end()
}

/// The fields of `row`, if all are natural numbers.
pub fn naturals(row: &str) -> Option<Vec<usize>> {
    words(row).map(|word| word.parse().ok().filter(|_| is_digits(word))).collect()
}

/// `R1#1` is read as `R1` and a comment.
pub fn comment_inside_word(text: Text, names: &[String]) -> Option<Doubt> {
    let is_boundary = |c: char| c.is_whitespace() || ",;\"'()[]{}".contains(c);
    let cut_word = |line| {
        let (before, after) = str::split_once(line, '#')?;
        let is_inside = before.ends_with(|c: char| c.is_ascii_digit())
            && after.starts_with(char::is_alphanumeric);
        let start = before.trim_end_matches(|c| !is_boundary(c)).len();
        let end = before.len() + 1 + after.find(is_boundary).unwrap_or(after.len());
        is_inside.then(|| &line[start..end])
    };
    if !text.0.contains('#') {
        return None;
    }
    let word = data_lines(text.0).find_map(|(_, line)| cut_word(line))?;
    let remark = "is cut off at the `#`, which starts a comment; quote it if it is a name";
    (!names.iter().any(|name| name.contains(word))).then(|| text.doubt(word, remark))
}

/// MATLAB prints a factor above a matrix, which passes for a title:
///
/// ```text
/// 1.0e+02 *
/// 1.0000  0.0200
/// ```
pub fn scale_factor(text: Text) -> Option<Doubt> {
    let is_factor = |row: &&str| {
        row.strip_suffix('*').is_some_and(|factor| factor.contains('e') && is_number(factor.trim()))
            || row.starts_with("Common scale factor")
    };
    let remark = "is a scale factor, and is not applied; print with `format long g`";
    text.top().find(is_factor).map(|row| text.doubt(row, remark))
}

/// Where `6,5` is six and a half, `1.200` is likely to be twelve hundred.
pub fn point_among_decimal_commas(
    text: Text,
    names: &[String],
    options: &Options,
) -> Option<Doubt> {
    let groups_thousands = |word: &&str| {
        word.trim_start_matches('-').split_once('.').is_some_and(|(high, low)| {
            is_digits(high)
                && high.len() <= 3
                && !high.starts_with('0')
                && is_digits(low)
                && low.len() == 3
        })
    };
    if !options.decimal_comma || !text.0.contains('.') {
        return None;
    }
    let word = text.rows().flat_map(words).find(groups_thousands)?;
    let remark = "is read with a decimal point; if the point groups thousands, take it out";
    (!names.iter().any(|name| name == word)).then(|| text.doubt(word, remark))
}
