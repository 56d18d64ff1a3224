//! Reads edge lists with arbitrary vertex names, alone or as columns of a table. This is the
//! fallback format.

use super::builder::GraphBuilder;
use super::columns::{Columns, ExtraColumns};
use super::record::GraphRecord;
use crate::error::Result;
use crate::format::context::{Fit, ReadContext, directed, quoted};
use crate::format::text::{
    Cells, Document, Frame, Header, Names, Row, Table, WEIGHTS, Wording, bare_name, check_spaces,
    folded, is_joined, is_numeric, unquoted,
};

pub fn read(input: &Document, context: &mut ReadContext) -> Result<GraphRecord> {
    context.fit = if input.starts_with(&['[', '{']) { Fit::Possible } else { Fit::Likely };
    let frame = input.frame(Cells::Vertices, context)?;
    let columns = Columns::find(frame, context)?;
    if columns.ends == [0, 1] && !columns.has_named_ends() {
        context.structure = frame.as_plain_list(input.text);
    }
    read_rows(frame, &columns, context)
}

pub fn read_rows(
    frame: &Frame,
    columns: &Columns,
    context: &mut ReadContext,
) -> Result<GraphRecord> {
    let options = context.options;
    let mut builder = GraphBuilder::new(0, frame.line(), options.simple, options)?;
    builder.has_named_weights = columns.is_weight_named.then_some(true);
    let mut names = Names::default();
    let mut has_weights = false;
    frame.body.each(|row| {
        let cell = |column| columns.cell(row, column);
        check_row(row, columns, context)?;
        let [u, v] =
            columns.ends.map(|end| cell(end).map(|name| bare_name(name, row, &mut names, context)));
        let (Some(u), Some(v)) = (u.transpose()?, v.transpose()?) else { return Ok(()) };
        let weight = match columns.weight.and_then(cell) {
            Some(data) if data.starts_with('{') => builder.weight_among(entries(data)),
            weight => weight,
        };
        has_weights |= weight.is_some();
        builder.edge(u, v, row.line, weight)
    })?;
    check_spaces(&names, frame.body, context)?;
    let has_edges = builder.has_edges;
    let is_usual = |name: &&str| WEIGHTS.contains(&&*folded(name));
    match (frame.header(), &frame.first) {
        (Some(row), _) if !has_edges && columns.has_named_ends() => {
            context
                .suspect_format(row.line, "a column is empty: no row has both ends of an edge")?;
        }
        (Some(row), _)
            if options.weighted && has_edges && !has_weights && row.fields.iter().any(is_usual) =>
        {
            context
                .suspect_format(row.line, "the column of weights is empty: no edge has a weight")?;
        }
        (None, Some(row)) if options.header.is_none() => check_first_row(row, frame.body, context)?,
        _ => {}
    }
    if let Some(name) =
        names.iter().find(|name| !has_edges && (is_joined(name) || options.ends.is_some()))
    {
        let cause = "may be an edge, but no line has two names; pass --delimiter or --format";
        context.suspect_format(frame.line(), format!("{} {cause}", quoted(name)))?;
    }
    context.details = columns.details(has_weights);
    builder.finish_named(names, context)
}

/// Fails unless `row` is an undirected edge or a lone vertex.
fn check_row(row: &Row, columns: &Columns, context: &mut ReadContext) -> Result<()> {
    let is_weight = |field: &str| is_numeric(field) || field.starts_with('{');
    let [u, v] = columns.ends.map(|end| columns.cell(row, end).is_some());
    let third = columns.ends[1] + 1;
    let has_valid_weight = columns.cell(row, third).is_none_or(is_weight);
    let cells = row.fields.len();
    let fits = match columns.extra {
        ExtraColumns::Any => true,
        ExtraColumns::UpTo(most) => {
            cells <= most && (third < columns.names.len() || has_valid_weight)
        }
        ExtraColumns::OnlyWeight if is_arrow(row) => {
            return Err(directed(row.line, "`->` is an arc"));
        }
        ExtraColumns::OnlyWeight => cells <= third + 1 && has_valid_weight && (v || cells < third),
    };
    if !fits {
        let advice = "--ends or --index picks other columns";
        return Err(row.is_not(&format!("an edge: two names, and perhaps a weight; {advice}")));
    } else if v && !u {
        return Err(row.is_not("an edge: an end is empty"));
    } else if !u && columns.has_named_ends() {
        context.note_once(row.line, "a row without ends is skipped");
    } else if !v && columns.cell(row, columns.weight.unwrap_or(third)).is_some_and(is_numeric) {
        context
            .note_once(row.line, "a row with a number but only one end is read as a lone vertex");
    }
    let kind = columns.kind.and_then(|column| columns.cell(row, column));
    if kind.is_some_and(|kind| kind.eq_ignore_ascii_case("directed")) {
        context.suspect_format(
            row.line,
            "this edge is directed; --format edges takes it as undirected",
        )?;
    }
    Ok(())
}

/// Warns if the first row was read as an edge but could be a header.
fn check_first_row(row: &Row, table: Table, context: &mut ReadContext) -> Result<()> {
    let below = table.below(row.line);
    let lacks_both =
        |other: &Row| Ok(!other.fields.iter().take(2).any(|end| matches!(*end, "0" | "1")));
    let differs = |other: &Row| Ok(!other.fields.starts_with(&["0", "1"]));
    if below.first(0)?.is_none() {
        if Header::of(row).wording_of_edges() == Wording::Certain {
            let advice = "--no-header reads that as an edge";
            context.suspect_format(
                row.line,
                format!("the table is empty below its header; {advice}"),
            )?;
        }
    } else if matches!(row.fields[..], ["0", "1"] | ["0", "1", "2"])
        && row.has_delimiter
        && (below.all(lacks_both)? || !below.all(differs)?)
    {
        row.note("is read as an edge, but pandas writes such a header; --header skips it", context);
    }
    Ok(())
}

fn is_arrow(row: &Row) -> bool {
    let ends = row.text.split('{').next().unwrap_or_default();
    ends.contains("->") && !ends.contains("<->") && !ends.contains('"')
}

/// The keys and values of a dictionary as networkx writes it. A value can be any Python object, so
/// it is not parsed.
fn entries(dictionary: &str) -> impl Iterator<Item = (&str, &str)> {
    let colons =
        unquoted(dictionary.as_bytes()).filter(|&(_, byte, depth)| byte == b':' && depth == 1);
    colons.filter_map(|(colon, ..)| {
        let key = dictionary[..colon].trim_end_matches(['\'', '"']).rsplit(['\'', '"']).next()?;
        let value = dictionary[colon + 1..].split([',', '}']).next()?.trim_ascii();
        // NumPy's numbers print as `np.int64(3)`.
        let call = value.strip_suffix(')').and_then(|call| call.split_once('('));
        Some((key, call.map_or(value, |(_, inner)| inner)))
    })
}
