//! Numbers the names of vertices and elements.

use std::borrow::Cow;
use std::collections::HashMap;

use unicode_normalization::{UnicodeNormalization, is_nfc};

use super::number::{MISSING, is_digits};
use super::row::Row;
use super::spelling::{respelled, without_escapes};
use crate::error::{Error, Result};
use crate::format::context::{Notice, ReadContext, parse_error, quoted};
use crate::format::options::Options;
use crate::runtime::memory;

/// Numbers names in the order of their first use. Names are compared after Unicode normalization
/// (NFC).
#[derive(Default)]
pub struct Names<'a> {
    numbers: HashMap<Cow<'a, str>, u32>,
    /// The names that fit in a `u64`, as most do. Keeping them inline saves a cache miss per
    /// lookup.
    short: HashMap<u64, u32>,
    /// The first spelling of each name, and its line.
    firsts: Vec<(Cow<'a, str>, usize)>,
    /// The first number that was respelled, and whether some name of digits was not.
    respelled: Option<(usize, String)>,
    has_plain_numbers: bool,
}

impl<'a> Names<'a> {
    pub fn len(&self) -> usize {
        self.firsts.len()
    }

    pub fn iter(&self) -> impl Iterator<Item = &str> {
        self.firsts.iter().map(|(name, _)| &**name)
    }

    pub fn name(&self, number: usize) -> &str {
        &self.firsts[number].0
    }

    pub fn get(&self, name: &str) -> Option<usize> {
        let find = |name: &str| self.find(&normalized(name).unwrap_or(name.into()));
        find(name).or_else(|| find(&respelled(name)?)).or_else(|| find(&without_escapes(name)))
    }

    fn find(&self, key: &str) -> Option<usize> {
        let number =
            packed(key).map_or_else(|| self.numbers.get(key), |word| self.short.get(&word));
        number.map(|&number| number as usize)
    }

    /// The number of `field`, a cell of `row`.
    pub fn number_cell(&mut self, field: &'a str, row: &Row) -> Result<usize> {
        if row.is_quoted(field) {
            self.number(without_escapes(field), row.line)
        } else if row.is_verbatim {
            self.number(field, row.line)
        } else {
            self.number_bare(field, row.line)
        }
    }

    /// The number of a name without quotes, among which `+1` and `1.0` are `1`.
    pub fn number_bare(&mut self, name: impl Into<Cow<'a, str>>, line: usize) -> Result<usize> {
        let name = name.into();
        let Some(plain) = respelled(&name) else {
            self.has_plain_numbers = self.has_plain_numbers || is_digits(&name);
            return self.number(name, line);
        };
        self.respelled
            .get_or_insert_with(|| (line, format!("{} and {}", quoted(&name), quoted(&plain))));
        self.number(plain, line)
    }

    /// The number of `name` as it is spelled, which is added if it is new.
    pub fn number(&mut self, name: impl Into<Cow<'a, str>>, line: usize) -> Result<usize> {
        let name = name.into();
        let next = self.len();
        let key = normalized(&name).unwrap_or_else(|| name.clone());
        let new = u32::try_from(next).map_err(|_| parse_error(line, "the limit is 2^32 names"))?;
        let number = match packed(&key) {
            Some(word) => {
                memory::grow_map(&mut self.short)?;
                *self.short.entry(word).or_insert(new)
            }
            None => {
                memory::grow_map(&mut self.numbers)?;
                *self.numbers.entry(key).or_insert(new)
            }
        } as usize;
        if number == next {
            memory::push(&mut self.firsts, (name, line))?;
        }
        Ok(number)
    }

    /// Returns the names in order, with notices for names that look like mistakes.
    pub fn finish(self, context: &mut ReadContext) -> Result<Vec<String>> {
        memory::probe(self.iter().map(|name| 2 * name.len() as u128 + 120).sum())?;
        if let Some((line, both)) = self.respelled.as_ref().filter(|_| self.has_plain_numbers) {
            let remark = "are read as one name; quotes keep them apart";
            context.note(*line, format!("spellings such as {both} {remark}"));
        }
        if let Some((line, message)) = self.look_alikes() {
            context.note(line, message);
        }
        if let Some(number) = MISSING.iter().find_map(|name| self.get(name)) {
            let (name, line) = &self.firsts[number];
            context.note(*line, format!("`{name}` is read as a name, not as an empty cell"));
        }
        drop((self.numbers, self.short));
        memory::collect(self.firsts.into_iter().map(|(name, _)| name.into_owned()))
    }

    /// The first two names that differ only in case, in padding, or in the spelling of a number.
    fn look_alikes(&self) -> Option<(usize, String)> {
        let mut folded = HashMap::new();
        let is_unusual = |name: &str| {
            name.starts_with(['0', '+', ' '])
                || name.ends_with(['0', ' ']) && !is_digits(name)
                || name.contains(char::is_uppercase)
        };
        let mut unusual = self.iter().enumerate().filter(|(_, name)| is_unusual(name));
        let (one, other) = unusual.find_map(|(number, name)| {
            let plain = name.trim().parse::<u64>().map(|x| x.to_string()).ok().or(respelled(name));
            let plain = plain.unwrap_or_else(|| name.trim().to_lowercase().nfc().collect());
            let twin = self.find(&plain).filter(|&twin| twin != number);
            Some((number, twin.or_else(|| folded.insert(plain, number))?))
        })?;
        let [(first, _), (second, line)] =
            [one.min(other), one.max(other)].map(|i| &self.firsts[i]);
        let how = if first.to_lowercase() == second.to_lowercase() { "case" } else { "spelling" };
        let both = format!("{} and {}", quoted(first), quoted(second));
        Some((*line, format!("{both} differ only in {how}, and are read as two names")))
    }
}

/// Packs a name of up to 7 bytes into a word. A leading 1 bit marks its length.
fn packed(name: &str) -> Option<u64> {
    (name.len() < 8).then(|| name.bytes().fold(1, |word, byte| word << 8 | u64::from(byte)))
}

/// `name` in normal form, or `None` if it already is.
fn normalized(name: &str) -> Option<Cow<'static, str>> {
    (!name.is_ascii() && !is_nfc(name)).then(|| name.nfc().collect())
}

/// Matches the names of two files by the rules that a reader applies within one.
///
/// Returns the names of `first` followed by the new names of `second`, and the index in that list
/// of each name of `second`.
///
/// ```
/// let first = ["a".into(), "b".into()];
/// let second = ["c".into(), "a".into()];
/// let (names, places) = setconv::format::merge_names(&first, &second, drop)?;
/// assert_eq!((names.concat(), places), ("abc".into(), vec![2, 0]));
/// # Ok::<(), setconv::Error>(())
/// ```
///
/// # Errors
///
/// If `first` has a name twice, or memory is short.
pub fn merge_names(
    first: &[String],
    second: &[String],
    notice: impl FnMut(Notice),
) -> Result<(Vec<String>, Vec<usize>)> {
    let mut names = Names::default();
    for name in first {
        names.number(name, 1)?;
    }
    if names.len() < first.len() {
        return Err(Error::InvalidArgument("a name comes twice in the first list".into()));
    }
    let places = second.iter().map(|name| names.number(name, 1)).collect::<Result<_>>()?;
    // With no new names, the first file's reader has already given every notice.
    if names.len() == first.len() {
        return Ok((memory::collect(first.iter().cloned())?, places));
    }
    Ok((ReadContext::run(&Options::new(), notice, |context| names.finish(context))?, places))
}
