//! Reads OR-Library's set partitioning format.

use super::record::NamedFamily;
use crate::error::{Error, Result};
use crate::format::arrays::item_weights::WeightCollector;
use crate::format::context::{ReadContext, at_line, parse_error, quoted, refuse};
use crate::format::text::{Cells, Document, Table, is_number, last_line, natural, position};
use crate::model::Family;
use crate::runtime::memory;

/// Any list of numbers might fit this format, so it is read only if a flag or the extension names
/// it.
pub fn read(input: &Document, context: &mut ReadContext) -> Result<NamedFamily> {
    if !context.is_named {
        refuse!(None, "nothing names this format");
    }
    let table = input.frame(Cells::List, context)?.body;
    let partitioning = read_partitioning(table, input, context);
    let is_covering = match &numbers(table)?.unwrap_or_default()[..] {
        [elements, sets, rest @ ..] => is_covering(rest, [*elements, *sets]),
        _ => false,
    };
    let cause = "the file fits the layout of set covering, which lists the sets of each element \
                 and is not read; write the elements of each set on a line";
    match partitioning {
        Err(Error::Parse { line, .. }) if is_covering => refuse!(line, "{cause}"),
        Ok(_) if is_covering => {
            context.note(1, format!("this is read as set partitioning, but {cause}"))
        }
        _ => {}
    }
    partitioning
}

fn read_partitioning(table: Table, input: &Document, context: &ReadContext) -> Result<NamedFamily> {
    // A set may span several lines.
    let mut fields = Vec::new();
    table.each(|row| {
        row.fields.iter().try_for_each(|field| memory::push(&mut fields, (*field, row.line)))
    })?;
    let mut fields = fields.into_iter();
    let cut_off = |what| format!("the file is cut off: it ends before {what}");
    let mut next =
        |what| fields.next().ok_or_else(|| parse_error(last_line(input.text), cut_off(what)));
    let number = |(field, line): (&str, usize), what: &str| natural(field, line, what);
    let first = next("the number of rows")?;
    let elements = number(first, "the number of rows")?;
    let mut family = Family::new(elements).map_err(at_line(first.1))?;
    let sets = number(next("the number of columns")?, "the number of columns")?;
    let mut costs = context.options.item_weights.then(WeightCollector::new);
    let describe = |set: usize| format!("the set {}", set + 1);
    for set in 0..sets {
        let (cost, line) = next("the last column")?;
        if !is_number(cost) {
            refuse!(line, "the cost {} is not a number", quoted(cost));
        }
        if let Some(costs) = &mut costs {
            costs.add(set, cost, line, context.options, &describe)?;
        }
        let members = (0..number(next("the last column")?, "the size of a column")?).map(|_| {
            let (field, line) = next("the end of a column")?;
            position(field, line, "row", elements)
        });
        family.add_set(members.collect::<Result<Vec<_>>>()?)?;
    }
    if let Ok((_, line)) = next("") {
        refuse!(
            line,
            "the file goes on after its {sets} columns; only the layout of set partitioning is known"
        );
    }
    let costs = costs.map(|costs| costs.finish(sets, &describe)).transpose()?;
    Ok(NamedFamily { costs, ..NamedFamily::numbered(family)? })
}

/// All fields of `table`, if they are numbers. One that cannot be a count or a position becomes 0.
pub fn numbers(table: Table) -> Result<Option<Vec<usize>>> {
    let mut numbers = Vec::new();
    let are_numbers = table.all(|row| {
        for field in &row.fields {
            memory::push(&mut numbers, field.parse().unwrap_or(0))?;
        }
        Ok(row.fields.iter().all(|field| is_number(field)))
    })?;
    Ok(are_numbers.then_some(numbers))
}

/// Whether the `numbers` after the sizes begin as set partitioning does: each set has a cost, a
/// length, and its elements.
pub fn starts_as_partitioning(numbers: &[usize], [elements, sets]: [usize; 2]) -> bool {
    (1..=sets).contains(&count_lists(numbers, 1, elements))
}

/// Whether the `numbers` after the sizes are in the layout of set covering: first all costs, and
/// then each element has a length and its sets.
pub fn is_covering(numbers: &[usize], [elements, sets]: [usize; 2]) -> bool {
    elements > 0 && numbers.get(sets..).is_some_and(|lists| count_lists(lists, 0, sets) == elements)
}

/// Counts the lists at the start of `rest`, or gives 0 if one is faulty. Each has `skip` other
/// numbers, then its length, and then members from 1 to `limit`.
fn count_lists(mut rest: &[usize], skip: usize, limit: usize) -> usize {
    let mut count = 0;
    while let Some([len, after @ ..]) = rest.get(skip..)
        && let Some((list, after)) = after.split_at_checked(*len)
    {
        if list.is_empty() || !list.iter().all(|member| (1..=limit).contains(member)) {
            return 0;
        }
        rest = after;
        count += 1;
    }
    count
}
