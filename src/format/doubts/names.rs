//! Doubts about names that are used unlike the others, in a graph, a family or a set function.

use std::cell::{LazyCell, OnceCell};
use std::collections::HashSet;

use super::doubt::Doubt;
use super::spellings::{look_alikes, missing_value};
use crate::error::Result;
use crate::format::context::quoted;
use crate::format::text::{is_date, is_digits, is_label, is_number, is_word};
use crate::runtime::memory;

/// What the names of an input stand for.
#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    /// The vertices of a graph.
    Vertex,
    /// The elements of a family.
    Element,
    /// The elements of a set function.
    Player,
}

/// Calls its argument for each edge or set, with the positions of its names.
pub type Groups<'a> = &'a dyn Fn(&mut dyn FnMut(&[usize]));

/// The names of an input, and the edges or sets that use them.
pub struct NamedInput<'a> {
    pub names: &'a [String],
    groups: Groups<'a>,
    role: Role,
    /// These two are built when the first rule needs them. Most inputs need neither.
    usage: OnceCell<Vec<Usage>>,
    known: OnceCell<HashSet<&'a str>>,
}

/// How one name is used.
#[derive(Clone, Copy, Default)]
pub struct Usage {
    /// The number of edges or sets that have it, up to 255.
    pub count: u8,
    /// Another name in one of those.
    companion: Option<u32>,
}

/// The marks that join several names. In a set function, whose names are few, any mark does.
const JOINERS: [char; 8] = [',', ';', '|', '&', '+', '/', '-', ' '];
/// The marks that are rare inside a name.
const LIST_MARKS: [char; 5] = [',', ';', '|', '&', '+'];
/// The marks between a name and a number or a color.
const ANNOTATION_MARKS: [char; 8] = ['|', ':', '*', '×', '^', '(', '=', '@'];
const CONNECTIVES: [&str; 9] = ["and", "&", "+", "*", "|", "∪", "∩", "with", "und"];
const WORDS_FOR_NOTHING: [&str; 8] =
    ["empty", "emptyset", "empty set", "nothing", "nobody", "none", "null", "-"];
const WORDS_FOR_TOTALS: [&str; 5] = ["total", "totals", "grand total", "sum", "all"];

impl<'a> NamedInput<'a> {
    pub fn new(names: &'a [String], groups: Groups<'a>, role: Role) -> Self {
        Self { names, groups, role, usage: OnceCell::new(), known: OnceCell::new() }
    }

    /// The doubts about the names of a file. Unlike a program, a file may have slips of spelling.
    pub fn doubts_in_file(&self) -> Result<Vec<Doubt>> {
        let spellings = [look_alikes(self.names)?, missing_value(self.names)];
        let strays = [self.word_for_nothing()?, self.total()?, self.word_among_numbers()?];
        let all = spellings.into_iter().chain(strays).flatten();
        Ok(all.chain(self.doubts_in_any_input()?).collect())
    }

    pub fn doubts_in_any_input(&self) -> Result<Vec<Doubt>> {
        let is_plain = |name: &String| name.bytes().all(|byte| byte.is_ascii_alphanumeric());
        let mut doubts = Vec::from_iter(self.connective());
        if !self.names.iter().all(is_plain) {
            doubts.extend([self.annotated()?, self.walk()?, self.joined()?].into_iter().flatten());
        }
        Ok(doubts)
    }

    pub fn usage(&self) -> Result<&[Usage]> {
        if let Some(usage) = self.usage.get() {
            return Ok(usage);
        }
        let mut usage = memory::filled(self.names.len(), Usage::default())?;
        (self.groups)(&mut |group| {
            for &name in group {
                let companion =
                    group.iter().find(|&&other| other != name).map(|&other| other as u32);
                let Usage { count, companion: earlier } = usage[name];
                usage[name] =
                    Usage { count: count.saturating_add(1), companion: companion.or(earlier) };
            }
        });
        Ok(self.usage.get_or_init(|| usage))
    }

    fn is_name(&self, word: &str) -> Result<bool> {
        if self.known.get().is_none() {
            memory::probe(48 * self.names.len() as u128)?;
        }
        Ok(self
            .known
            .get_or_init(|| self.names.iter().map(String::as_str).collect())
            .contains(word))
    }

    /// The first name that passes `is_suspect`, and whose usage then passes `is_odd`.
    fn find(
        &self,
        is_suspect: impl Fn(&str) -> bool,
        is_odd: impl Fn(&str, Usage) -> Result<bool>,
    ) -> Result<Option<&'a str>> {
        for (i, name) in self.names.iter().enumerate().filter(|(_, name)| is_suspect(name)) {
            if is_odd(name, self.usage()?[i])? {
                return Ok(Some(name));
            }
        }
        Ok(None)
    }

    /// `A&B` or `"B,C"` occurs once, and its parts are names too. `Neu-Ulm` beside `Ulm` is not
    /// odd, nor is `Baden-Baden` beside `Baden`, nor `1-2` in an edge with its parent `1`.
    fn joined(&self) -> Result<Option<Doubt>> {
        let is_joiner =
            |c: char| JOINERS.contains(&c) || (self.role == Role::Player && !c.is_alphanumeric());
        // Only a name without a joiner can be a part. Where all names have one, that leaves none.
        let simple = self.names.iter().map(String::as_str).filter(|name| !name.contains(is_joiner));
        let count = simple.clone().count();
        if count == 0 || count == self.names.len() {
            return Ok(None);
        }
        memory::probe(48 * count as u128)?;
        let simple = LazyCell::new(|| HashSet::<&str>::from_iter(simple));
        let is_odd = |name: &str, usage: Usage| {
            if usage.count > 1 {
                return Ok(false);
            }
            let parts = name.split(is_joiner).filter(|part| !part.is_empty() && *part != "and");
            let known = parts.clone().filter(|part| simple.contains(part)).count();
            let is_list = name.contains(LIST_MARKS) && (known > 1 || parts.clone().all(is_label));
            if known == 0 || (known < parts.clone().count() && !is_list) {
                return Ok(false);
            }
            let companion = usage.companion.map(|other| &*self.names[other as usize]);
            let has_two_parts = parts.clone().any(|part| Some(part) != parts.clone().next());
            let has_companion = parts.clone().any(|part| Some(part) == companion);
            Ok(has_two_parts && !has_companion && !is_number(name) && !is_date(name))
        };
        let is_suspect = |name: &str| name.contains(is_joiner);
        let remedy = match self.role {
            Role::Vertex => "write an edge for each",
            Role::Element => "separate them as the other elements are",
            Role::Player => "separate them by `+`, or by commas between braces",
        };
        let remark = format!("is read as one name; if it stands for several, {remedy}");
        Ok(self.find(is_suspect, is_odd)?.map(|name| Doubt::new(name, remark)))
    }

    /// `1-2-3-1` is a vertex without edges, among others that have some.
    fn walk(&self) -> Result<Option<Doubt>> {
        let is_suspect = |name: &str| self.role == Role::Vertex && name.matches('-').count() > 1;
        let is_odd = |name: &str, usage: Usage| {
            let mut stops = name.split('-');
            let has_year = is_date(name) && name.split('-').any(|part| part.len() == 4);
            Ok(usage.count == 0 && !has_year && stops.all(|stop| !stop.is_empty()))
        };
        let remark = "is read as a lone vertex; if it is a walk, write each of its edges by itself";
        Ok(self.find(is_suspect, is_odd)?.map(|name| Doubt::new(name, remark)))
    }

    /// `2|c`, `c*2`, `b(5)` or `x:red`, where `c`, `b` or `x` is a name too.
    fn annotated(&self) -> Result<Option<Doubt>> {
        for name in self.names {
            let Some((base, has_number)) = without_annotation(name) else { continue };
            if !self.is_name(base)? {
                continue;
            }
            let (what, remedy) = match (self.role, has_number) {
                (Role::Element, true) => ("a multiplicity or a color", "neither is supported"),
                (Role::Element, false) => ("a color", "colors are not supported"),
                (Role::Vertex, true) => ("a weight", "a weight is the third item of an edge"),
                _ => continue,
            };
            let remark =
                format!("is read as one name, not as {} with {what}; {remedy}", quoted(base));
            return Ok(Some(Doubt::new(name, remark)));
        }
        Ok(None)
    }

    /// The `and` of `A and B`: it is in every set of several names, with at least two others.
    fn connective(&self) -> Option<Doubt> {
        let is_connective =
            |name: &String| self.role != Role::Vertex && CONNECTIVES.contains(&&**name);
        let word = self.names.iter().position(is_connective)?;
        let mut connects = true;
        (self.groups)(&mut |group| {
            connects &= if group.contains(&word) { group.len() > 2 } else { group.len() < 2 };
        });
        let remark = "is read as an element; if it only joins the others, take it out";
        connects.then(|| Doubt::new(&self.names[word], remark))
    }

    /// `empty` or `nothing` is an element that is in no set with another.
    fn word_for_nothing(&self) -> Result<Option<Doubt>> {
        let is_suspect =
            |name: &str| self.role != Role::Vertex && is_among(name, &WORDS_FOR_NOTHING);
        let name = self.find(is_suspect, |_, usage| Ok(usage.companion.is_none()))?;
        Ok(name.map(|name| Doubt::new(name, "is read as an element; write the empty set as `{}`")))
    }

    /// `Total` occurs once, in the last row.
    fn total(&self) -> Result<Option<Doubt>> {
        let last = &self.names[self.names.len().saturating_sub(2)..];
        let Some(word) = last.iter().find(|name| is_among(name, &WORDS_FOR_TOTALS)) else {
            return Ok(None);
        };
        let is_odd = |_: &str, usage: Usage| {
            let is_number = |other: u32| is_number(&self.names[other as usize]);
            Ok(usage.count <= 1 && usage.companion.is_none_or(is_number))
        };
        let remark = "is read as a name; if its row is a total of the others, take it out";
        Ok(self.find(|name| name == word, is_odd)?.map(|name| Doubt::new(name, remark)))
    }

    /// `END` is the only word among numbers, and stands alone.
    fn word_among_numbers(&self) -> Result<Option<Doubt>> {
        let mut words = self.names.iter().filter(|name| !is_digits(name));
        let (Some(word), None) = (words.next(), words.next()) else { return Ok(None) };
        let is_suspect =
            |name: &str| name == word && self.names.len() > 3 && is_word(name) && !is_label(name);
        let name = self.find(is_suspect, |_, usage| Ok(usage.companion.is_none()))?;
        let remark = "is read as a name, though all others are numbers; take it out if it is none";
        Ok(name.map(|name| Doubt::new(name, remark)))
    }
}

/// What is left of `name` without a number or a color, and whether it had a number.
fn without_annotation(name: &str) -> Option<(&str, bool)> {
    let (left, right) = name.rsplit_once(ANNOTATION_MARKS)?;
    let right = right.strip_suffix(')').unwrap_or(right);
    // Knuth writes `2|c` for twice, and `1:3|c` for one to three times.
    if left.split(':').all(is_digits) && is_word(right) {
        return Some((right, true));
    }
    let is_colored = name.contains([':', '=']) && is_word(right);
    (is_number(right) || is_colored).then_some((left, !is_colored))
}

fn is_among(name: &str, words: &[&str]) -> bool {
    words.iter().any(|word| name.eq_ignore_ascii_case(word))
}
