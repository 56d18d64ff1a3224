//! One parser for the literals of Python, JSON, Mathematica, SageMath, NumPy, R and MATLAB.
//!
//! ```text
//! value   = path [ (":" | "=" | "->") value ]
//! path    = primary { ("--" | "<->" | "-") primary }
//! primary = text | word | [ word ] bracket { value [ "," ] } bracket
//! ```

use std::borrow::Cow;

use super::lines::{is_code_comment, is_file_wrapper, line_at};
use super::number::is_number;
use super::value::{KeyValue, Literal, LiteralKind, Mark, has_key};
use crate::error::Result;
use crate::format::context::{directed, parse_error, quoted, refuse};
use crate::runtime::memory;

pub const MAX_NESTING: usize = 64;

const EDGES: [&str; 7] = ["<-->", "<->", "---", "--", "↔", "\\[UndirectedEdge]", "\u{F3D4}"];
#[rustfmt::skip]
const MARKS: [(&str, Mark); 11] = [
    ("-->", Mark::Arrow), ("->", Mark::Arrow), ("=>", Mark::Arrow), ("→", Mark::Arrow),
    ("\\[DirectedEdge]", Mark::Arrow), ("\\[Rule]", Mark::Arrow), ("\u{F3D5}", Mark::Arrow),
    (":=", Mark::Equals), ("<-", Mark::Equals), ("=", Mark::Equals), (":", Mark::Colon),
];
const BRACKETS: [(&str, &str); 4] = [("[", "]"), ("{", "}"), ("(", ")"), ("<|", "|>")];

/// Functions that stand for their one argument, or for the list of their arguments. The names are
/// in lower case, without a module.
#[rustfmt::skip]
const WRAPPERS: [&str; 20] = [
    "adjacencyview", "array", "association", "asarray", "c", "dict", "dict_items", "edgedataview",
    "edgeview", "frozenset", "graph", "list", "matrix", "matrixform", "multiedgedataview",
    "multigraph", "rbind", "set", "tensor", "tuple",
];

/// Parses the values in `text`, which begins on `line`.
///
/// With `decimal_comma`, `0,5` is one word outside brackets.
pub fn parse(text: &str, line: usize, decimal_comma: bool) -> Result<Vec<Literal<'_>>> {
    Parser { rest: text, line, decimal_comma, holds_names: true, ..Parser::default() }
        .sequence(None)
}

/// As [`parse`], for lists of numbers. A number holds no space, so commas and spaces may be mixed.
pub fn parse_numbers(text: &str, line: usize) -> Result<Vec<Literal<'_>>> {
    Parser { rest: text, line, ..Parser::default() }.sequence(None)
}

#[derive(Default)]
struct Parser<'a> {
    rest: &'a str,
    line: usize,
    depth: usize,
    /// Whether commas, rather than spaces, separate the words of a list. A mix of both suggests a
    /// name with a space, and is refused.
    has_commas: Option<bool>,
    decimal_comma: bool,
    /// Whether a word may be a name. If not, the check of `has_commas` is skipped.
    holds_names: bool,
}

impl<'a> Parser<'a> {
    /// The values up to `closer`, or to the end. In square brackets, `;` ends a row as in MATLAB.
    fn sequence(&mut self, closer: Option<&str>) -> Result<Vec<Literal<'a>>> {
        let opened = self.line;
        let mut rows = Vec::new();
        let mut values = Vec::<Literal>::new();
        let mut after_comma = false;
        loop {
            self.skip_blanks()?;
            match closer {
                None if self.rest.is_empty() => break,
                Some(closer) if self.eat(closer) => break,
                Some(closer) if self.rest.is_empty() => {
                    refuse!(
                        self.line,
                        "`{closer}` is missing for line {opened}: the file is cut off"
                    )
                }
                Some("]") if self.eat(";") => {
                    memory::push(&mut rows, self.row(std::mem::take(&mut values)))?
                }
                _ if self.eat(",") || self.eat(";") => {
                    if closer.is_some() && (after_comma || values.is_empty()) {
                        refuse!(self.line, "a value is missing before a comma");
                    }
                    after_comma = true;
                }
                _ => {
                    let value = self.value()?;
                    let follows_word = values.last().is_some_and(|last| last.list().is_none());
                    let starts_row =
                        !after_comma && values.last().is_some_and(|last| starts_row(last, &value));
                    let follows_name =
                        self.holds_names && closer.is_some() && follows_word && !starts_row;
                    if follows_name && *self.has_commas.get_or_insert(after_comma) != after_comma {
                        let advice = "quote a name that holds a space";
                        refuse!(self.line, "both commas and spaces separate the values; {advice}");
                    }
                    after_comma = false;
                    memory::push(&mut values, value)?;
                }
            }
        }
        if !rows.is_empty() {
            rows.extend((!values.is_empty()).then(|| self.row(values)));
            values = rows;
        }
        values.shrink_to_fit();
        Ok(values)
    }

    fn row(&self, values: Vec<Literal<'a>>) -> Literal<'a> {
        let line = values.first().map_or(self.line, |first| first.line);
        Literal { line, kind: LiteralKind::List(b'[', values) }
    }

    fn value(&mut self) -> Result<Literal<'a>> {
        if self.depth == MAX_NESTING {
            refuse!(self.line, "the limit of nesting is {MAX_NESTING} lists");
        }
        self.depth += 1;
        let line = self.line;
        let mut value = self.primary()?;
        if self.eat_edge() {
            let mut path = vec![value, self.primary()?];
            while self.eat_edge() {
                memory::push(&mut path, self.primary()?)?;
            }
            value = Literal { line, kind: LiteralKind::Path(path) };
        }
        if let Some(&(_, mark)) = MARKS.iter().find(|(sign, _)| self.eat(sign)) {
            let entry = KeyValue { mark, key: value, value: self.value()? };
            value = Literal { line, kind: LiteralKind::Entry(Box::new(entry)) };
        }
        self.depth -= 1;
        Ok(value)
    }

    /// Consumes spaces and an edge sign, if one follows. The dash in `1 -2` is a minus.
    fn eat_edge(&mut self) -> bool {
        let is_adjacent = !self.rest.starts_with([' ', '\t']);
        self.rest = self.rest.trim_start_matches([' ', '\t']);
        !self.rest.starts_with("->")
            && !self.rest.starts_with("-->")
            && (EDGES.iter().any(|sign| self.eat(sign))
                || self.eat("- ")
                || (is_adjacent && self.eat("-")))
    }

    fn primary(&mut self) -> Result<Literal<'a>> {
        self.skip_blanks()?;
        let line = self.line;
        let kind = if let Some((opener, items)) = self.bracketed()? {
            LiteralKind::List(opener, items)
        } else if self.rest.starts_with(['"', '\'']) {
            LiteralKind::Text(self.text()?)
        } else {
            let word = self.word()?;
            match self.bracketed()? {
                Some((_, arguments)) => call(word, arguments, line)?,
                // Python prefixes some of its strings with `u` or `b`.
                None if matches!(word, "u" | "b") && self.rest.starts_with('\'') => {
                    LiteralKind::Text(self.text()?)
                }
                None if word == "∅" => LiteralKind::List(b'{', Vec::new()),
                None => LiteralKind::Word(word),
            }
        };
        Ok(Literal { line, kind })
    }

    fn bracketed(&mut self) -> Result<Option<(u8, Vec<Literal<'a>>)>> {
        let Some((opener, closer)) = BRACKETS.iter().find(|(opener, _)| self.eat(opener)) else {
            return Ok(None);
        };
        Ok(Some((opener.as_bytes()[0], self.sequence(Some(closer))?)))
    }

    fn word(&mut self) -> Result<&'a str> {
        let ends = |&(at, c): &(usize, char)| {
            let starts = |sign: &str| self.rest[at..].starts_with(sign);
            let is_point = || self.decimal_comma && self.depth == 1 && is_number(&self.rest[..at]);
            let continues = c.is_ascii_alphanumeric() || (c == ',' && is_point());
            !continues
                && (c.is_ascii_whitespace()
                    || "[]{}(),;\"".contains(c)
                    || (c == '\'' && matches!(&self.rest[..at], "u" | "b"))
                    || EDGES.into_iter().chain(MARKS.map(|mark| mark.0)).chain(["|>"]).any(starts))
        };
        let len = self.rest.char_indices().find(ends).map_or(self.rest.len(), |(at, _)| at);
        let (word, rest) = self.rest.split_at(len);
        let Some(next) = self.rest.chars().next() else {
            refuse!(self.line, "a value is missing: the file is cut off");
        };
        if word.is_empty() {
            refuse!(self.line, "expected a value, but found `{next}`");
        } else if word.contains("..") || word.contains('…') || word.starts_with("<<") {
            refuse!(self.line, "{} leaves values out; write them all", quoted(word));
        }
        self.rest = rest;
        Ok(word)
    }

    fn text(&mut self) -> Result<Cow<'a, str>> {
        let quote = self.rest.as_bytes()[0];
        let inner = &self.rest[1..];
        let mut is_escaped = false;
        let ends = |&byte: &u8| {
            let was_escaped = is_escaped;
            is_escaped = byte == b'\\' && !was_escaped;
            matches!(byte, b'\n' | b'\r') || (byte == quote && !was_escaped)
        };
        let end =
            inner.as_bytes().iter().position(ends).filter(|&end| inner.as_bytes()[end] == quote);
        let (text, rest) =
            inner.split_at(end.ok_or_else(|| parse_error(self.line, "a quote is not closed"))?);
        self.rest = &rest[1..];
        Ok(if text.contains('\\') { unescaped(text).into() } else { text.into() })
    }

    /// Skips white space and comments.
    fn skip_blanks(&mut self) -> Result<()> {
        loop {
            let line = |rest: &'a str| rest.split(['\n', '\r']).next().unwrap_or_default();
            let len = match self.rest.as_bytes() {
                [b' ' | b'\t' | b'\x0C' | b'\n' | b'\r', ..] => {
                    self.rest.len() - self.rest.trim_ascii_start().len()
                }
                [b'#', ..] | [b'/', b'/', ..] => line(self.rest).len(),
                [b'%', b' ' | b'%' | b'\n' | b'\r', ..] | [b'`', b'`', b'`', ..]
                    if is_code_comment(line(self.rest)) || is_file_wrapper(line(self.rest)) =>
                {
                    line(self.rest).len()
                }
                [b'(', b'*', ..] => match self.rest.find("*)") {
                    Some(end) => end + 2,
                    None => refuse!(self.line, "a comment is not closed"),
                },
                _ => return Ok(()),
            };
            self.line += line_at(self.rest.as_bytes(), len) - 1;
            self.rest = &self.rest[len..];
        }
    }

    /// Consumes `sign` if it comes next.
    fn eat(&mut self, sign: &str) -> bool {
        let Some(rest) = self.rest.strip_prefix(sign) else { return false };
        self.rest = rest;
        true
    }
}

/// Whether only a line break parts two numbers, as it parts two rows in MATLAB.
fn starts_row(last: &Literal, next: &Literal) -> bool {
    last.line < next.line && [last, next].iter().all(|value| value.atom().is_some_and(is_number))
}

/// What `function(arguments)` stands for.
fn call<'a>(
    function: &str,
    mut arguments: Vec<Literal<'a>>,
    line: usize,
) -> Result<LiteralKind<'a>> {
    let name = function.rsplit('.').next().unwrap_or_default().to_lowercase();
    // These keyword arguments only say how the data is stored.
    let settings = ["dtype", "multiedges", "loops", "sparse", "shape"];
    let is_setting = |entry: &KeyValue| has_key(&entry.key, &settings);
    while arguments.pop_if(|last| last.entry().is_some_and(is_setting)).is_some() {}
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
    let is_scalar = ["int", "uint", "float", "integer", "str_"].contains(&stem);
    let is_wrapper = WRAPPERS.contains(&&*name);
    Ok(match (&*name, arguments.len()) {
        ("undirectededge" | "twowayrule" | "edge", 2) => LiteralKind::Path(arguments),
        ("directededge" | "rule" | "digraph" | "multidigraph" | "outedgeview", _) => {
            return Err(directed(line, &quoted(function)));
        }
        // Mathematica's `List[{1, 2}]` and R's `list(c(1, 2))` hold one set.
        (_, 1) if is_scalar || (is_wrapper && name != "list" && arguments[0].list().is_some()) => {
            arguments.remove(0).kind
        }
        _ if is_wrapper => LiteralKind::List(b'[', arguments),
        _ => refuse!(line, "{} is called, and only written-out lists are read", quoted(function)),
    })
}

/// Resolves `\u00e9` and the like, so that a name is the same however it was printed.
fn unescaped(text: &str) -> String {
    let mut units = Vec::new();
    let mut rest = text;
    while let Some((before, after)) = rest.split_once('\\') {
        units.extend(before.encode_utf16());
        let digits = match after.bytes().next() {
            Some(b'x') => 2,
            Some(b'u' | b':') => 4,
            _ => 0,
        };
        let unit = after.get(1..=digits).and_then(|hex| u16::from_str_radix(hex, 16).ok());
        let letter = after.chars().next().and_then(|c| "\\'\"/ntrbf".find(c));
        let unit = unit.or(letter.map(|i| b"\\'\"/\n\t\r\x08\x0C"[i].into()));
        // Any other escape stays as it is written.
        units.push(unit.unwrap_or(b'\\'.into()));
        rest = &after[if unit.is_some() { 1 + digits } else { 0 }..];
    }
    units.extend(rest.encode_utf16());
    String::from_utf16(&units).unwrap_or_else(|_| text.into())
}

#[cfg(test)]
mod tests {
    use std::slice::from_ref;

    use super::*;

    /// Writes values back in one notation for all languages.
    fn written(values: &[Literal], separator: &str) -> String {
        let write = |value: &Literal| match &value.kind {
            LiteralKind::List(_, items) => format!("[{}]", written(items, " ")),
            LiteralKind::Path(ends) => written(ends, "~"),
            LiteralKind::Entry(entry) => {
                [&entry.key, &entry.value].map(|part| written(from_ref(part), "")).join(":")
            }
            _ => value.atom().unwrap().to_string(),
        };
        Vec::from_iter(values.iter().map(write)).join(separator)
    }

    #[test]
    fn a_matrix_parses_alike_in_every_language() {
        for text in [
            "[[1, -2], [3, 4]]",
            "{{1, -2}, {3, 4}}",
            "[1 -2; 3 4]",
            "np.array([[1, -2], [3, 4]], dtype=int8)",
            "rbind(c(1, -2), c(3, 4))",
        ] {
            assert_eq!(written(&parse(text, 1, false).unwrap(), " "), "[[1 -2] [3 4]]", "{text}");
        }
    }

    #[test]
    fn edges_bind_more_tightly_than_keys() {
        assert_eq!(written(&parse("{a -- b <-> 'c d': 3}", 1, false).unwrap(), " "), "[a~b~c d:3]");
    }

    #[test]
    fn an_unclosed_bracket_is_an_error_that_names_the_line_that_opened_it() {
        let error = parse("# a comment\n[1,\n2,\n3", 1, false).err().unwrap();
        assert_eq!(error.to_string(), "line 4: `]` is missing for line 2: the file is cut off");
    }
}
