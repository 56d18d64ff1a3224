//! Doubts about rows that were read as sets.

use super::doubt::Doubt;
use super::names::NamedInput;
use super::text::{Text, naturals};
use crate::error::Result;
use crate::format::context::{ReadContext, Structure, quoted};
use crate::format::text::{bit, is_digits, is_joined, is_number, is_word, words};
use crate::model::Family;
use crate::runtime::memory;

/// The first doubt about the rows of a file. One is enough, since any of them upsets the others.
pub fn about_rows(
    text: Text,
    family: &Family,
    input: &NamedInput,
    context: &ReadContext,
) -> Result<Option<Doubt>> {
    let Structure::Plain { start } = context.structure else {
        return Ok(sizes_above_matrix(text, family));
    };
    let list = SetRows { file: text, body: Text(&text.0[start..]), family, input };
    let Some(first) = list.body.rows().next() else { return Ok(None) };
    let at_top = || match context.options.header {
        None => list.sizes_above(),
        Some(_) => None,
    };
    let at_left = || match context.options.index {
        None => list.lengths_first(first),
        Some(_) => None,
    };
    let doubt =
        problem_line(text).or_else(at_top).or_else(at_left).or_else(|| list.odd_last_column(first));
    match doubt.or(list.memberships(first)?) {
        None if context.options.index.is_none() => list.labels_first(first),
        doubt => Ok(doubt),
    }
}

/// `p hs 4 3`, as in the formats of DIMACS and PACE.
fn problem_line(text: Text) -> Option<Doubt> {
    let row = text.rows().find(|row| !row.starts_with("c ") && *row != "c")?;
    let ["p", kind, first, second] = Vec::from_iter(words(row).take(5))[..] else { return None };
    let remedy = match kind {
        "hs" => "for hitting sets, write a row for each vertex with the sets that it hits",
        _ => "take it out if each row below it is a set",
    };
    let remark =
        format!("is a problem line of the kind {}, which is not read; {remedy}", quoted(kind));
    let is_problem = is_word(kind) && kind.len() > 1 && is_digits(first) && is_digits(second);
    is_problem.then(|| text.doubt(row, remark))
}

/// Programs for exact covers often begin with the numbers of all columns and of the secondary ones:
///
/// ```text
/// 3 1
/// 0 1 1
/// ```
fn sizes_above_matrix(text: Text, family: &Family) -> Option<Doubt> {
    let mut rows = text.top();
    let first = rows.next()?;
    let [columns, other] = naturals(first)?[..] else { return None };
    let is_above_bits = words(rows.next()?).all(|cell| bit(cell).is_some());
    let remark = "is read as the sizes; if it counts secondary elements, write the file as DLX";
    let may_count_elements = columns == family.element_count() && columns > 2 && other < columns;
    (is_above_bits && may_count_elements).then(|| text.doubt(first, remark))
}

/// A plain list of sets.
struct SetRows<'a, 'n> {
    file: Text<'a>,
    /// The part below the titles.
    body: Text<'a>,
    family: &'a Family,
    input: &'a NamedInput<'n>,
}

impl SetRows<'_, '_> {
    /// One or two rows at the top count the sets below them, or their elements:
    ///
    /// ```text
    /// 4
    /// 2
    /// 1 2
    /// 3 4
    /// ```
    fn sizes_above(&self) -> Option<Doubt> {
        let top = Vec::from_iter(self.body.top().take(3));
        let single = |i: usize| match naturals(top.get(i)?)?[..] {
            [size] if size > 1 => Some(size),
            _ => None,
        };
        let sets = self.family.sets().len();
        let first = single(0)?;
        let is_one_size = first + 1 == sets || first + 1 == self.input.names.len();
        let are_two_sizes = single(2).is_none()
            && single(1).is_some_and(|second| sets >= 2 && [first, second].contains(&(sets - 2)));
        let remark = match (are_two_sizes, is_one_size) {
            (true, _) => "and the row below it are read as sets; take them out if they are sizes",
            (_, true) => "is read as a set, but it could be a size; --header skips it",
            _ => return None,
        };
        Some(self.file.doubt(top[0], remark))
    }

    /// Each row starts with the number of its other fields, and they differ in length:
    ///
    /// ```text
    /// 2 1 3
    /// 3 2 4 5
    /// ```
    fn lengths_first(&self, first: &str) -> Option<Doubt> {
        let counts_rest =
            |row| words(row).next().is_some_and(|len| len.parse() == Ok(words(row).count() - 1));
        let remark = "is read as a set; if each row starts with its length, --index skips that";
        (self.body.rows().all(counts_rest) && self.is_ragged())
            .then(|| self.file.doubt(first, remark))
    }

    /// Each row ends in a mark such as `0` or `-1`, or in a cost such as `2.5`.
    fn odd_last_column(&self, first: &str) -> Option<Doubt> {
        let ends_in = |is_odd: &dyn Fn(&str) -> bool| {
            self.body
                .rows()
                .all(|row| words(row).last().is_some_and(is_odd) && words(row).count() > 1)
        };
        let has_mark =
            ["0", "-1"].iter().any(|mark| ends_in(&|last| last == *mark)) && self.is_ragged();
        let is_decimal = |word: &str| word.contains('.') && is_number(word);
        let has_cost = ends_in(&is_decimal) && !words(first).all(is_decimal);
        let remark = "is read as a set, up to its last field; \
                      if that field ends the row or is a cost, take it out of each row";
        (has_mark || has_cost).then(|| self.file.doubt(first, remark))
    }

    /// Whether there are enough sets of different sizes that a pattern in them is no chance.
    fn is_ragged(&self) -> bool {
        let mut sizes = self.body.rows().map(|row| words(row).count());
        let first = sizes.next();
        self.family.sets().len() > 2 && sizes.any(|size| Some(size) != first)
    }

    /// A table with a row for each element of each set, whose header was read as a set:
    ///
    /// ```text
    /// person,shift
    /// Ann,mon
    /// Ann,tue
    /// ```
    fn memberships(&self, first: &str) -> Result<Option<Doubt>> {
        let names = self.input.names;
        let are_pairs =
            self.family.sets().len() > 3 && self.family.sets().all(|set| set.len() == 2);
        if !are_pairs || !names[..2].iter().all(|name| is_word(name)) {
            return Ok(None);
        }
        let usage = self.input.usage()?;
        let is_header = usage[..2].iter().all(|usage| usage.count == 1);
        let has_repeats = usage.iter().any(|usage| usage.count > 1);
        let remark = "is read as a set; if it is a header, and each row below it \
                      names a set and one of its elements, pass --format named --header";
        Ok((is_header && has_repeats).then(|| self.file.doubt(first, remark)))
    }

    /// The first name of each row is in no other set. It may be a label, or a whole set with an
    /// unknown separator:
    ///
    /// ```text
    /// A 1 2        1|2
    /// B 2 3        2|3
    /// ```
    fn labels_first(&self, first: &str) -> Result<Option<Doubt>> {
        let sets = || self.family.sets();
        if sets().len() < 2 {
            return Ok(None);
        } else if sets().all(|set| set.len() == 1) {
            let are_lists = self.input.names.len() == sets().len()
                && self.input.names.iter().all(|name| is_joined(name));
            let remark = "is read as one element; separate elements by spaces or commas";
            return Ok(are_lists.then(|| self.file.doubt(first, remark)));
        }
        // Names are numbered as they come, so a row that starts with a new name has the next number.
        let mut labels = Vec::new();
        let mut next = 0;
        for (set, row) in sets().zip(self.body.rows()) {
            let row = row.trim_start_matches(['"', '{', ' ']);
            let is_new = self.input.names.get(next).is_some_and(|name| row.starts_with(&**name));
            if set.len() < 2 || !is_new {
                return Ok(None);
            }
            memory::push(&mut labels, next)?;
            next = set.fold(next, |next, element| next.max(element + 1));
        }
        let usage = self.input.usage()?;
        let remark = "is read as a set, but no set shares its first element; if those are labels, --index skips them";
        Ok(labels
            .iter()
            .all(|&label| usage[label].count == 1)
            .then(|| self.file.doubt(first, remark)))
    }
}
