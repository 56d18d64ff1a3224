//! Reads lists, tuples, sets and dictionaries of sets, as Python, JSON and Mathematica print them.

use super::builder::{FamilyBuilder, UNIVERSES};
use super::declared;
use super::record::NamedFamily;
use crate::error::Result;
use crate::format::context::{Fit, ReadContext, quoted, refuse};
use crate::format::text::{Document, Literal, Names, data_lines, has_key, items, unwrapped};

const FAMILY_KEYS: [&str; 4] = ["sets", "subsets", "family", "options"];

pub fn read(input: &Document, context: &mut ReadContext) -> Result<NamedFamily> {
    if input.starts_with(&['[']) {
        context.fit = Fit::Likely;
    }
    let values = input.literal(context)?;
    if let Some(declared) = declared::read(values, context)? {
        return Ok(declared);
    }
    let mut builder = FamilyBuilder::default();
    let mut keys = Names::default();
    let sets = match universe_and_sets(values) {
        Some((universe, sets)) => members(universe, &mut builder).map(|_| sets)?,
        None => Some(items(unwrapped(values, &FAMILY_KEYS)))
            .filter(|sets| sets.iter().all(|set| set.atom().is_none()))
            .unwrap_or(values),
    };
    let declared = builder.names.len();
    let mut has_atoms = false;
    let mut has_lists = false;
    for set in sets {
        let key = set.entry().map(|entry| &entry.key);
        let list = set.entry().map_or(set, |entry| &entry.value);
        let elements = members(list, &mut builder)?;
        if key.is_some() || declared > 0 {
            context.fit = Fit::Likely;
        }
        for element in list.list().unwrap_or_default() {
            has_atoms |= element.atom().is_some();
            has_lists |= element.opens_with(b"[{");
        }
        if has_atoms && has_lists {
            refuse!(set.line, "the lists are nested unevenly: some hold names, some hold lists");
        } else if declared > 0 && builder.names.len() > declared {
            refuse!(set.line, "this set has an element that the universe lacks");
        }
        match key.map(Literal::name).transpose()? {
            Some(key) if keys.len() != keys.number(key.clone(), set.line)? => {
                refuse!(set.line, "a set named {} is already listed", quoted(&key))
            }
            Some(key) if declared == 0 => builder.named_set(&key, &elements, set.line, context)?,
            _ => builder.set(&elements, set.line)?,
        }
    }
    if sets.is_empty() {
        refuse!(None, "the list is empty: there are no sets");
    }
    let most = if builder.has_only_bits() { Fit::Likely } else { Fit::Evident };
    context.fit = fit(values, input.text).min(most);
    builder.finish(context)
}

/// Recognizes a universe followed by its sets, as in `U = {1, 2}` and `S = {{1}, {2}}`.
fn universe_and_sets<'v, 'a>(
    values: &'v [Literal<'a>],
) -> Option<(&'v Literal<'a>, &'v [Literal<'a>])> {
    let [first, second] = items(values) else { return None };
    let (first, second) = first.entry().zip(second.entry())?;
    let (universe, sets) =
        if has_key(&first.key, &UNIVERSES) { (first, second) } else { (second, first) };
    let is_set = |set: &Literal| set.entry().is_some() || set.opens_with(b"[{");
    let list = sets.value.list()?;
    let holds_sets = has_key(&sets.key, &FAMILY_KEYS) || list.iter().any(is_set);
    (holds_sets && has_key(&universe.key, &UNIVERSES)).then_some((&universe.value, list))
}

fn members<'a>(set: &Literal<'a>, builder: &mut FamilyBuilder<'a>) -> Result<Vec<usize>> {
    let elements = set.list().ok_or_else(|| set.is_not("a set in brackets"))?;
    elements.iter().map(|element| element.number_in(&mut builder.names)).collect()
}

/// The evidence for nested lists over a plain set list, which may also have braces around each line
/// and names such as `(0, 1)`.
fn fit(values: &[Literal], text: &str) -> Fit {
    let is_cell = |value: &Literal| value.opens_with(b"(") && value.name().is_ok();
    let is_name = |value: &Literal| value.atom().is_some() || is_cell(value);
    let is_braced = |set: &Literal| {
        set.opens_with(b"{") && set.list().is_some_and(|set| set.iter().all(is_name))
    };
    let is_one_line = values.iter().all(|value| value.line == values[0].line);
    let is_line_each = values.windows(2).all(|pair| pair[0].line < pair[1].line);
    let is_set_list = || {
        let is_whole =
            |line: &str| line.starts_with('{') == line.contains('}') && !line.contains("set(");
        !text.contains("{'") && data_lines(text).all(|(_, line)| is_whole(line))
    };
    match values {
        // A single list of tuples is rarely meant as a family of one set.
        [_] if items(values).len() > 1 && items(values).iter().all(is_cell) => Fit::Evident,
        _ if values.iter().all(is_braced) && is_line_each && is_set_list() => Fit::No,
        _ if values.iter().all(is_braced) => Fit::Likely,
        [_] if items(values).iter().all(|name| name.atom().is_some()) && !is_cell(&values[0]) => {
            Fit::Likely
        }
        _ if !values.iter().all(is_cell) || is_line_each || is_one_line => Fit::Evident,
        _ => Fit::No,
    }
}
