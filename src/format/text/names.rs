//! Numbers the names of vertices and elements.

use std::borrow::Cow;
use std::collections::HashMap;

use unicode_normalization::{UnicodeNormalization, is_nfc};

use super::number::is_digits;
use super::row::Row;
use super::spelling::{respelled, without_escapes};
use crate::error::Result;
use crate::format::context::{ReadContext, parse_error, quoted};
use crate::runtime::memory;

/// Numbers names in the order of their first use. Names are compared after Unicode normalization
/// (NFC).
#[derive(Default)]
pub struct Names<'a> {
    numbers: HashMap<Cow<'a, str>, u32>,
    /// The names that fit in a `u64`, as most do. Keeping them inline saves a cache miss per
    /// lookup.
    short: HashMap<u64, u32>,
    /// The first spelling of each name.
    firsts: Vec<Cow<'a, str>>,
    /// The first number that was respelled, and whether some name of digits was not.
    respelled: Option<(usize, String)>,
    has_plain_numbers: bool,
}

impl<'a> Names<'a> {
    pub fn len(&self) -> usize {
        self.firsts.len()
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = &str> {
        self.firsts.iter().map(|name| &**name)
    }

    pub fn name(&self, number: usize) -> &str {
        &self.firsts[number]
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
            memory::push(&mut self.firsts, name)?;
        }
        Ok(number)
    }

    /// Returns the names in order, with a notice if two spellings were merged.
    pub fn finish(self, context: &mut ReadContext) -> Result<Vec<String>> {
        memory::probe(self.iter().map(|name| 2 * name.len() as u128 + 120).sum())?;
        if let Some((line, both)) = self.respelled.as_ref().filter(|_| self.has_plain_numbers) {
            let remark = "are read as one name; quotes keep them apart";
            context.note(*line, format!("spellings such as {both} {remark}"));
        }
        drop((self.numbers, self.short));
        memory::collect(self.firsts.into_iter().map(Cow::into_owned))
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
