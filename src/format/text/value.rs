//! The syntax tree of a literal: nested lists, dictionaries and edges.

use std::borrow::Cow;

use super::names::Names;
use crate::error::{Error, Result};
use crate::format::context::{parse_error, quoted};

pub struct Literal<'a> {
    pub line: usize,
    pub kind: LiteralKind<'a>,
}

pub enum LiteralKind<'a> {
    /// A bare name or number.
    Word(&'a str),
    /// A quoted string.
    Text(Cow<'a, str>),
    /// A list with its opening bracket. A dictionary is a list of entries.
    List(u8, Vec<Literal<'a>>),
    /// `a -- b -- c`, in any notation for an undirected edge.
    Path(Vec<Literal<'a>>),
    Entry(Box<KeyValue<'a>>),
}

/// The sign between a key and its value.
#[derive(Clone, Copy, PartialEq)]
pub enum Mark {
    Colon,
    Equals,
    Arrow,
}

pub struct KeyValue<'a> {
    pub mark: Mark,
    pub key: Literal<'a>,
    pub value: Literal<'a>,
}

impl<'a> Literal<'a> {
    /// The text of a word or a quoted string.
    pub fn atom(&self) -> Option<&str> {
        match &self.kind {
            LiteralKind::Word(word) => Some(word),
            LiteralKind::Text(text) => Some(text),
            _ => None,
        }
    }

    pub fn list(&self) -> Option<&[Self]> {
        if let LiteralKind::List(_, items) = &self.kind { Some(items) } else { None }
    }

    pub fn entry(&self) -> Option<&KeyValue<'a>> {
        if let LiteralKind::Entry(entry) = &self.kind { Some(entry) } else { None }
    }

    /// Whether this is a list that opens with one of `brackets`.
    pub fn opens_with(&self, brackets: &[u8]) -> bool {
        matches!(self.kind, LiteralKind::List(bracket, _) if brackets.contains(&bracket))
    }

    /// This value as a name: an atom, or a tuple of atoms such as the cell `(0, 1)`.
    pub fn name(&self) -> Result<Cow<'a, str>> {
        match &self.kind {
            LiteralKind::Word(word) => Ok(Cow::Borrowed(word)),
            LiteralKind::Text(text) => Ok(text.clone()),
            _ => {
                let parts = self.list().filter(|items| !items.is_empty());
                let parts = parts
                    .and_then(|items| items.iter().map(Self::atom).collect::<Option<Vec<_>>>());
                parts
                    .map(|parts| format!("({})", parts.join(", ")).into())
                    .ok_or_else(|| self.is_not("a name"))
            }
        }
    }

    /// The number of this value as a name.
    pub fn number_in(&self, names: &mut Names<'a>) -> Result<usize> {
        match self.kind {
            LiteralKind::Word(word) => names.number_bare(word, self.line),
            _ => names.number(self.name()?, self.line),
        }
    }

    /// The error that this value is not `what` was expected.
    pub fn is_not(&self, what: &str) -> Error {
        let this = match &self.kind {
            LiteralKind::Word(word) => quoted(word),
            LiteralKind::Text(text) => quoted(text),
            LiteralKind::List(_, items) => format!("a list of {}", items.len()),
            LiteralKind::Path(_) => "an edge".into(),
            LiteralKind::Entry(..) => "a key with a value".into(),
        };
        parse_error(self.line, format!("expected {what}, but found {this}"))
    }
}

/// Strips what only wraps the data: an assignment `name = …`, or a dictionary whose only key is one
/// of `keys`.
pub fn unwrapped<'v, 'a>(mut values: &'v [Literal<'a>], keys: &[&str]) -> &'v [Literal<'a>] {
    while let [value] = values {
        let only = value.list().filter(|items| items.len() == 1).and_then(|items| items[0].entry());
        let named = only.filter(|entry| has_key(&entry.key, keys));
        let is_wrapper =
            |entry: &&KeyValue| entry.mark == Mark::Equals || has_key(&entry.key, keys);
        match value.entry().filter(is_wrapper).or(named).map(|entry| &entry.value) {
            Some(inner) if inner.list().is_some() => values = std::slice::from_ref(inner),
            _ => break,
        }
    }
    values
}

/// The items of the one list that `values` hold, or else `values` themselves.
pub fn items<'v, 'a>(values: &'v [Literal<'a>]) -> &'v [Literal<'a>] {
    if let [value] = values { value.list().unwrap_or(values) } else { values }
}

/// Whether `key` is one of `keys`, ignoring case.
pub fn has_key(key: &Literal, keys: &[&str]) -> bool {
    key.atom().is_some_and(|key| keys.iter().any(|known| key.eq_ignore_ascii_case(known)))
}
