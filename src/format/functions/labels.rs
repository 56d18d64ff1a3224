//! Parses the labels that name the sets of a set function, and writes them.

use std::borrow::Cow;

use unicode_normalization::UnicodeNormalization;

use crate::error::Result;
use crate::format::context::{parse_error, quoted, refuse};
use crate::format::options::Labels;
use crate::format::text::{Literal, LiteralKind, Names, between, literal, literal_name, respelled};

/// A mask is a `u32`. No job holds more than 2^32 values.
pub const MAX_ELEMENTS: usize = 32;

/// Turns the labels of one file into bit masks.
#[derive(Default)]
pub struct LabelParser<'a> {
    pub names: Names<'a>,
    pub labels: Option<Labels>,
    /// Whether commas separate the names in a label. Otherwise spaces do.
    pub has_commas: bool,
    /// The length of the first label, if the labels are bit strings.
    width: Option<usize>,
}

impl<'a> LabelParser<'a> {
    pub fn new(labels: Option<Labels>, has_commas: bool) -> Self {
        Self { labels, has_commas, ..Self::default() }
    }

    /// Numbers the elements before any label uses them.
    pub fn declare(&mut self, names: impl Iterator<Item = String>, line: usize) -> Result<()> {
        for name in names {
            let shown = quoted(&name);
            if self.names.len() == MAX_ELEMENTS {
                refuse!(line, "the limit is {MAX_ELEMENTS} elements");
            } else if self.names.len() != self.names.number(name, line)? {
                refuse!(line, "the element {shown} comes twice");
            }
        }
        Ok(())
    }

    /// The mask of a label that is written as text.
    pub fn of_text(&mut self, label: &str, line: usize) -> Result<u32> {
        let is_bare = |inner: &&str| !inner.contains(['\'', '"', '(', '[', '{']);
        let inner = between(label, '{', '}').filter(is_bare);
        let no_label =
            |what: &str| parse_error(line, format!("the label {} is not {what}", quoted(label)));
        match (inner, self.labels) {
            _ if matches!(label, "" | "∅" | "Ø") => Ok(0),
            (Some(inner), _) => {
                let separator: &[char] = if self.has_commas { &[',', ';'] } else { &[' ', '\t'] };
                self.of_names(inner.split(separator).map(|name| bare(name)), line)
            }
            _ if is_bracketed(label) => match &literal::parse(label, line, false)?[..] {
                [set] => self.of_list(set.list().ok_or_else(|| no_label("a set"))?, line),
                _ => Err(no_label("one set")),
            },
            (_, None | Some(Labels::Columns)) => {
                Err(no_label("a set in braces; --labels reads other notations"))
            }
            (_, Some(Labels::Names)) => {
                // If `+`, `;` or `,` separates the names, they may contain spaces.
                let separator: &[char] =
                    if self.has_commas { &['+', ';', ','] } else { &[' ', '\t'] };
                self.of_names(label.split(separator).map(|name| bare(name)), line)
            }
            (_, Some(Labels::Letters)) if !label.nfc().all(char::is_alphanumeric) => {
                Err(no_label("made of letters and digits"))
            }
            (_, Some(Labels::Letters)) => {
                self.of_names(label.nfc().map(|letter| letter.to_string().into()), line)
            }
            (_, Some(Labels::Mask)) => {
                let mask: u32 = label.parse().map_err(|_| no_label("a number below 2^32"))?;
                self.number_bits((u32::BITS - mask.leading_zeros()) as usize, line)?;
                Ok(mask)
            }
            (_, Some(order)) => {
                let digits = label.strip_prefix("0b").unwrap_or(label);
                let fits = digits.len() <= MAX_ELEMENTS && !digits.starts_with('+');
                let mask = u32::from_str_radix(digits, 2).ok().filter(|_| fits);
                let mask = mask.ok_or_else(|| no_label("a string of at most 32 binary digits"))?;
                self.number_bits(digits.len(), line)?;
                match order {
                    Labels::Binary => Ok(mask),
                    // A spreadsheet drops leading zeros, which would shift every element.
                    _ if *self.width.get_or_insert(digits.len()) != digits.len() => {
                        Err(no_label("as long as the first"))
                    }
                    _ => Ok(mask.reverse_bits() >> (MAX_ELEMENTS - digits.len())),
                }
            }
        }
    }

    /// The mask of a label that is a parsed list of elements.
    pub fn of_list(&mut self, elements: &[Literal], line: usize) -> Result<u32> {
        let name = |element: &Literal| {
            let name = element.name()?;
            let is_bare = matches!(element.kind, LiteralKind::Word(_));
            Ok(respelled(&name).filter(|_| is_bare).unwrap_or(name.into_owned()).into())
        };
        let names = elements.iter().map(name);
        self.of_names(names.collect::<Result<Vec<_>>>()?.into_iter(), line)
    }

    fn of_names(&mut self, names: impl Iterator<Item = Cow<'a, str>>, line: usize) -> Result<u32> {
        names.filter(|name| !name.is_empty()).try_fold(0, |mask, name| {
            let element = self.names.number(name, line)?;
            match 1u32.checked_shl(element as u32) {
                None => refuse!(line, "the limit is {MAX_ELEMENTS} elements"),
                Some(bit) if mask & bit != 0 => refuse!(line, "this set lists an element twice"),
                Some(bit) => Ok(mask | bit),
            }
        })
    }

    /// Makes sure that the first `count` elements exist, named by their bit positions.
    fn number_bits(&mut self, count: usize, line: usize) -> Result<()> {
        for bit in self.names.len()..count {
            self.names.number(bit.to_string(), line)?;
        }
        Ok(())
    }
}

/// The plain spelling of a name without quotes.
fn bare(name: &str) -> Cow<'static, str> {
    let name = name.trim_ascii();
    respelled(name).unwrap_or(name.into()).into()
}

/// Whether something other than spaces separates the names of `label`.
pub fn has_commas(label: &str) -> bool {
    label.contains([',', ';']) || (label.contains('+') && !is_bracketed(label))
}

/// Whether `label` begins like a set literal of any supported language.
pub fn is_bracketed(label: &str) -> bool {
    ["{", "(", "[", "set(", "frozenset(", "∅"].iter().any(|start| label.starts_with(start))
}

/// Writes the set `mask` as `{a,b}`, in a form that the readers accept. Bit i stands for
/// `names[i]`.
pub fn braced(mask: u32, names: &[String]) -> String {
    let mut text = String::from("{");
    for (_, name) in
        names.iter().take(MAX_ELEMENTS).enumerate().filter(|(bit, _)| mask >> bit & 1 == 1)
    {
        if text.len() > 1 {
            text.push(',');
        }
        text.push_str(&literal_name(name));
    }
    text + "}"
}
