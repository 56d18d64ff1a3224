//! Doubts about set functions.

use super::doubt::Doubt;
use super::text::{Text, naturals};
use crate::format::options::{Labels, Options};
use crate::format::text::{Table, is_word, words};

/// The most values that a header is searched for their sets. Longer rows are not written by hand.
const WIDEST_HEADER: usize = 1 << 10;

/// The first doubt about names that were read with `--labels names`.
pub fn about_labels(names: &[String], masks: &[u32], options: &Options) -> Option<Doubt> {
    let has_bare_names = options.labels == Some(Labels::Names);
    has_bare_names.then(|| run_together(names, masks).or_else(|| stray_row(names, masks)))?
}

/// No label has two names, but `AB` is one beside `A` and `B`.
fn run_together(names: &[String], masks: &[u32]) -> Option<Doubt> {
    let is_name = |part: &str| names.iter().any(|name| name == part);
    let is_two_names = |name: &&String| {
        name.char_indices().any(|(at, _)| is_name(&name[..at]) && is_name(&name[at..]))
    };
    let name = names
        .iter()
        .find(is_two_names)
        .filter(|_| masks.iter().all(|mask| mask.count_ones() < 2))?;
    let remedy =
        if name.chars().count() == 2 { "pass --labels letters" } else { "join them by `+`" };
    Some(Doubt::new(name, format!("is read as one name; if it stands for several, {remedy}")))
}

/// All sets of the other elements are listed, and this one has only a row of its own:
///
/// ```text
/// leer,0
/// A,6
/// B,12
/// A+B,30
/// ```
fn stray_row(names: &[String], masks: &[u32]) -> Option<Doubt> {
    let combined =
        masks.iter().filter(|mask| mask.count_ones() > 1).fold(0, |all, mask| all | mask);
    let stray = (0..names.len()).find(|bit| combined >> bit & 1 == 0)?;
    let listed = masks.iter().filter(|&&mask| mask & combined != 0).count() as u64;
    let is_complete = combined != 0 && listed + 1 == 1 << combined.count_ones();
    let remark = "is read as an element, though it is in no set with another; \
                  write the empty set as `{}`, and take out a total";
    is_complete.then(|| Doubt::new(&names[stray], remark))
}

/// The first doubt about a list of `len` values in bit-mask order.
pub fn about_list(text: Text, len: usize, options: &Options) -> Option<Doubt> {
    let players = || players_above(text, len).filter(|_| options.header.is_none());
    sets_as_columns(text, len).or_else(players)
}

/// The number of players stands above the values of all sets but the empty one:
///
/// ```text
/// 3
/// 1 2 9 4 6 7 10
/// ```
fn players_above(text: Text, len: usize) -> Option<Doubt> {
    let mut rows = text.top();
    let first = rows.next()?;
    let [players] = naturals(first)?[..] else { return None };
    let is_unlike_next = words(rows.next()?).count() > 1;
    let remark = "is read as the value of the empty set; if it is the number of players, \
                  put that value in its place, and see that the sets are in bit-mask order, not by size";
    (is_unlike_next && len.is_power_of_two() && len.ilog2() as usize == players)
        .then(|| text.doubt(first, remark))
}

/// A header names the sets, and not in bit-mask order:
///
/// ```text
/// 0,A,B,C,AB,AC,BC,ABC
/// 0,1,2,30,10,20,21,25
/// ```
fn sets_as_columns(text: Text, len: usize) -> Option<Doubt> {
    if !len.is_power_of_two() || !(4..=WIDEST_HEADER).contains(&len) {
        return None;
    }
    let (header, cells) = text.top().find_map(|row| Some((row, cells_of_header(row, len)?)))?;
    let whole = cells.iter().max_by_key(|cell| cell.len())?;
    let is_part =
        |cell: &&String| !cell.is_empty() && cell.len() < whole.len() && whole.contains(&**cell);
    let elements = len.ilog2() as usize;
    // In `x1, x2, …, x16` the longest name holds only one other.
    let names_sets = cells.iter().filter(is_part).count() >= elements;
    let holds = |mask: usize, bit: usize| {
        cells[mask].contains(&cells[1 << bit]) && !cells[1 << bit].is_empty()
    };
    let is_in_order =
        (1..len).all(|mask| (0..elements).all(|bit| mask >> bit & 1 == 0 || holds(mask, bit)));
    let remark = "names sets, but the values below it are read in bit-mask order; \
                  write a row for each set, and pass --labels";
    (names_sets && !is_in_order).then(|| text.doubt(header, remark))
}

/// The letters and digits of each cell, if `row` has some words and `len` cells.
fn cells_of_header(row: &str, len: usize) -> Option<Vec<String>> {
    let header = Table::of_names(row, &Options::new()).first(len + 1).ok()??;
    let cells = std::iter::repeat_n("", header.blanks).chain(header.fields);
    let cells = Vec::from_iter(cells.map(|cell| cell.replace(|c: char| !c.is_alphanumeric(), "")));
    (cells.len() == len && words(row).any(is_word)).then_some(cells)
}
