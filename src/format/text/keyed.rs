//! Splits lines into a key and its names: `A: 1 2`, `A = {1, 2}`, `A -> 1, 2` or `A {1, 2}`.

use std::collections::HashSet;

use super::lines::between;
use super::number::{is_digits, is_word};
use super::row::Row;
use super::table::Table;
use super::titles::Titles;
use crate::error::Result;
use crate::format::context::{Fit, ReadContext, parse_error, quoted, refuse};
use crate::runtime::memory;

const MARKS: [&str; 6] = [":=", ":", "=", "->", "→", "{"];
const PADDING: [char; 5] = [' ', '\t', ',', ';', '"'];

#[derive(Default)]
pub struct Keyed<'a> {
    /// Each key, with its line.
    pub keys: Vec<(usize, &'a str)>,
    /// The text with the keys removed. Line numbers are preserved.
    bodies: String,
    pub has_arrows: bool,
    /// Whether a space or a brace follows some mark. In a name such as `chr1:5`, none does.
    is_spaced: bool,
}

impl<'a> Keyed<'a> {
    pub fn of(text: &'a str, context: &mut ReadContext) -> Result<Self> {
        let is_title = |line: &str| split(line).is_none() && (is_word(line) || is_digits(line));
        let titles = Titles::find(text, 2, context.options, is_title);
        let mut keyed = Self::default();
        let mut last_line = 1;
        for (line, text) in titles.below() {
            let no_key =
                || parse_error(line, format!("{} has no `:` or `=` after a name", quoted(text)));
            let (key, mark, rest) = split(text).ok_or_else(no_key)?;
            memory::push(&mut keyed.keys, (line, key))?;
            keyed.has_arrows |= matches!(mark, "->" | "→");
            keyed.is_spaced |= rest.is_empty() || rest.starts_with([' ', '\t', '{', ',', ';', '"']);
            let body = rest.trim_matches(&PADDING[..4]);
            let body = between(body, '{', '}').unwrap_or(if body == "∅" { "" } else { body });
            memory::grow_text(&mut keyed.bodies, line - last_line + body.len())?;
            keyed.bodies.extend(std::iter::repeat_n('\n', line - last_line));
            keyed.bodies.push_str(body);
            last_line = line;
        }
        if keyed.keys.len() <= titles.count.saturating_sub(usize::from(context.is_named)) {
            refuse!(None, "too few lines have a `:` or `=` after a name");
        }
        titles.note(context);
        Ok(keyed)
    }

    pub fn table(&self, context: &ReadContext) -> Table<'_> {
        Table::of_names(&self.bodies, context.options)
    }

    /// Visits each key with the row of its names, which may be empty.
    pub fn each<'k>(
        &'k self,
        table: Table<'k>,
        mut visit: impl FnMut(&'a str, &Row<'k>) -> Result<()>,
    ) -> Result<()> {
        let empty = |line| Row { line, ..Row::default() };
        let mut keys = self.keys.iter().peekable();
        table.each(|row| {
            while let Some(&(line, key)) = keys.next_if(|&&(line, _)| line <= row.line) {
                if line == row.line { visit(key, row)? } else { visit(key, &empty(line))? }
            }
            Ok(())
        })?;
        keys.try_for_each(|&(line, key)| visit(key, &empty(line)))
    }

    /// The evidence for keys. `A:1 2` could be the names `A:1` and `2`, unless `1` is a name
    /// elsewhere.
    pub fn fit(&self, context: &ReadContext) -> Result<Fit> {
        if self.is_spaced {
            return Ok(Fit::Evident);
        }
        memory::probe(32 * self.bodies.len() as u128 + 64 * self.keys.len() as u128)?;
        let mut firsts = HashSet::new();
        let mut others = HashSet::new();
        self.each(self.table(context), |key, row| {
            firsts.extend(row.fields.first().copied());
            others.extend(row.fields.iter().copied().skip(1).chain([key]));
            Ok(())
        })?;
        let keys: HashSet<_> = self.keys.iter().map(|&(_, key)| key).collect();
        let has_marks = MARKS.iter().any(|mark| self.bodies.contains(mark));
        Ok(if keys.len() != self.keys.len() || has_marks {
            Fit::No
        } else if keys.len() > 1 && !firsts.is_disjoint(&others) {
            Fit::Evident
        } else {
            Fit::Possible
        })
    }
}

/// Splits a line into its key, the mark after it, and the rest. A brace stays with the rest.
fn split(line: &str) -> Option<(&str, &'static str, &str)> {
    let line = line.split(" #").next().unwrap_or_default();
    let marks = MARKS.iter().filter_map(|&mark| Some((line.find(mark)?, mark)));
    let (at, mark) = marks.min_by_key(|&(at, _)| at)?;
    let key = line[..at].trim_matches(PADDING);
    let rest = &line[if mark == "{" { at } else { at + mark.len() }..];
    // In `a b {}` and `a,b,12:30` the mark belongs to a later column.
    let is_one = key.starts_with('(') && key.ends_with(')') && key.matches('(').count() == 1
        || !key.contains(PADDING) && !key.contains(['[', '(', '<'])
        || mark != "{" && !key.contains(['\t', ',', ';', '"', '[']) && rest.starts_with(' ');
    let rest = if line.starts_with('"') { rest.strip_prefix('"').unwrap_or(rest) } else { rest };
    (is_one && !key.is_empty()).then_some((key, mark, rest))
}
