//! Numbers the names of vertices and elements.

use std::borrow::Cow;
use std::collections::HashMap;

use unicode_normalization::{UnicodeNormalization, is_nfc};

use super::number::{Number, parse};
use crate::error::{Error, Result};
use crate::format::context::{Notice, ReadContext, parse_error, quoted};
use crate::format::options::Options;
use crate::runtime::memory;

/// What R, pandas and spreadsheets write for an empty cell.
const MISSING: [&str; 8] = ["null", "NA", "N/A", "#N/A", "nan", "NaN", "NULL", "None"];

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
    is_verbatim: bool,
}

impl<'a> Names<'a> {
    /// Names that are taken literally, so that `+1` and `1.0` differ from `1`.
    pub fn verbatim() -> Self {
        Self { is_verbatim: true, ..Self::default() }
    }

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
        let name = self.respelled(name.into());
        self.find(&normalized(&name).unwrap_or(Cow::Borrowed(&name)))
    }

    fn find(&self, key: &str) -> Option<usize> {
        packed(key)
            .map_or_else(|| self.numbers.get(key), |word| self.short.get(&word))
            .map(|&number| number as usize)
    }

    /// The number of `name`, which is added if it is new.
    pub fn number(&mut self, name: impl Into<Cow<'a, str>>, line: usize) -> Result<usize> {
        let name = self.respelled(name.into());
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
        if let Some((line, message)) = self.differing_in_case() {
            context.note(line, message);
        }
        if let Some((name, line)) = MISSING.iter().find_map(|name| self.firsts.get(self.get(name)?))
        {
            context
                .note(*line, format!("{} is read as a name, not as an empty cell", quoted(name)));
        }
        drop((self.numbers, self.short));
        memory::collect(self.firsts.into_iter().map(|(name, _)| name.into_owned()))
    }

    fn differing_in_case(&self) -> Option<(usize, String)> {
        let mut folded = HashMap::new();
        let mut capitalized =
            self.iter().enumerate().filter(|(_, name)| name.contains(char::is_uppercase));
        let (one, other) = capitalized.find_map(|(number, name)| {
            let lower: String = name.to_lowercase().nfc().collect();
            let twin = self.find(&lower).filter(|&twin| twin != number);
            Some((number, twin.or_else(|| folded.insert(lower, number))?))
        })?;
        let [(first, _), (second, line)] =
            [one.min(other), one.max(other)].map(|i| &self.firsts[i]);
        let [first, second] = [first, second].map(|name| quoted(name));
        Some((
            *line,
            format!("{first} and {second} differ only in case, and are read as two names"),
        ))
    }

    /// The canonical spelling of a name: `""` is a quote, and `+1` and `1.0` are `1`.
    fn respelled<'b>(&self, name: Cow<'b, str>) -> Cow<'b, str> {
        let may_be_number = name.starts_with('+')
            || name.ends_with(".0")
            || name.as_bytes().windows(2).any(|pair| pair == b"e+");
        match may_be_number.then(|| parse(&name)) {
            _ if self.is_verbatim => name,
            Some(Ok(Number::Small(value))) => value.to_string().into(),
            Some(Ok(Number::Real(_, Some(value)))) => value.to_string().into(),
            _ if name.contains('"') => name.replace("\"\"", "\"").into(),
            _ => name,
        }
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
    let mut names = Names::verbatim();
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
