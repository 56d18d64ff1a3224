//! Reads edge lists with arbitrary vertex names, alone or as columns of a table. This is the
//! fallback format.

use super::builder::GraphBuilder;
use super::columns::Header;
use super::record::GraphRecord;
use crate::error::Result;
use crate::format::context::{Fit, ReadContext, directed, parse_error, quoted};
use crate::format::text::document::Document;
use crate::format::text::names::Names;
use crate::format::text::number::is_number;
use crate::format::text::syntax::{bare_name, check_spaces, is_joined};
use crate::format::text::table::{Row, Table, unquoted};
use crate::format::text::titles::{MAX_TITLES, skip_titles};

/// The role of each column, counted from the left.
struct Columns {
    ends: [usize; 2],
    weight: Option<usize>,
    /// Gephi's column that says `Directed` or `Undirected`.
    kind: Option<usize>,
    /// The number of columns, if a header names them. Unused columns are then allowed.
    width: Option<usize>,
}

pub fn read(input: &Document, context: &mut ReadContext) -> Result<GraphRecord> {
    context.fit = if input.starts_with(&['[', '{']) { Fit::Possible } else { Fit::Likely };
    read_table(Table::of_names(input.text, context.options).with_comment_prefix("%"), context)
}

pub fn read_table(mut table: Table, context: &mut ReadContext) -> Result<GraphRecord> {
    let options = context.options;
    let header = skip_header(&mut table, context)?;
    let head = table.head(1, usize::MAX)?;
    let columns = Columns::find(header.as_ref(), table, context)?;
    let first = head.first();
    let mut builder =
        GraphBuilder::new(0, first.map_or(1, |row| row.line), options.simple, options)?;
    let mut names = Names::default();
    let mut has_weight = false;
    let mut edges = 0;
    table.each(|row| {
        let line = row.line;
        let cell = |column| columns.cell(row, column);
        columns.check(row, context)?;
        let [u, v] =
            columns.ends.map(|end| cell(end).map(|name| bare_name(name, row, &mut names, context)));
        let (Some(u), Some(v)) = (u.transpose()?, v.transpose()?) else { return Ok(()) };
        let weight = columns.weight.and_then(cell).filter(|_| options.weighted).and_then(weight_in);
        has_weight |= weight.is_some();
        edges += 1;
        builder.edge(u, v, line, weight)
    })?;
    check_spaces(&names, table, context)?;
    if let Some(row) = header.as_ref().filter(|_| options.weighted && edges > 0 && !has_weight)
        && Header::of(row).weight([usize::MAX; 2]).is_some()
    {
        context.doubt(row.line, "the column of weights is empty: no edge has a weight")?;
    }
    if let Some(row) = header.as_ref().filter(|_| edges == 0 && columns.width.is_some()) {
        context.doubt(row.line, "a column is empty: no row has both ends of an edge")?;
    }
    if let Some(row) = first.filter(|_| header.is_none() && options.header.is_none()) {
        check_first_row(row, table, context)?;
    }
    if let Some((name, row)) = names.iter().find(|name| edges == 0 && is_joined(name)).zip(first) {
        let cause = format!(
            "no line has two names, and {} may be an edge; pass --delimiter or --format",
            quoted(name)
        );
        context.doubt(row.line, cause)?;
    }
    builder.finish_named(names, context)
}

/// Skips the titles and the header, and returns the last row skipped.
fn skip_header<'a>(table: &mut Table<'a>, context: &mut ReadContext) -> Result<Option<Row<'a>>> {
    let head = table.head(MAX_TITLES + 1, usize::MAX)?;
    // R quotes its header, and numbers the rows below it in a column without a name.
    let tops_r_table = |pair: &&[Row]| {
        pair[0].text.starts_with('"')
            && pair[1].text.starts_with("\"1\"")
            && pair[0].fields.len() > 1
            && pair[1].fields.len() == pair[0].fields.len() + 1
    };
    let named = head.iter().find(|row| Header::of(row).usual_ends().is_some());
    let named = named.or(head.windows(2).find(tops_r_table).map(|pair| &pair[0]));
    // A row with a word where the weight belongs is a header, not an edge.
    let has_word_weight = |row: &Row| {
        let is_weight = |field: &&str| is_number(field) || field.starts_with('{');
        !row.fields.iter().skip(2).all(is_weight) && !is_number(row.fields[0]) && !is_arrow(row)
    };
    skip_titles(
        table,
        2,
        |row| named.map_or_else(|| has_word_weight(row), |named| named.line == row.line),
        context,
    )
}

impl Columns {
    /// Finds the roles from the `header` if there is one, and otherwise by position.
    fn find(header: Option<&Row>, table: Table, context: &mut ReadContext) -> Result<Self> {
        let options = context.options;
        let head = table.head(1, usize::MAX)?;
        let plain = |first| Self {
            ends: [first, first + 1],
            weight: Some(first + 2),
            kind: None,
            width: None,
        };
        let Some(row) = header else { return Ok(plain(usize::from(options.index == Some(true)))) };
        let names = Header::of(row);
        let width = head.first().map_or(0, |row| row.fields.len());
        let ends = names.ends();
        let is_quoted = row.text.ends_with('"');
        let lacks_name = width == row.fields.len() + 1
            && width > 2
            && if ends.is_some() {
                is_quoted || table.numbers_rows()
            } else {
                is_quoted && table.numbers_rows()
            };
        let indexed = options.index.unwrap_or(row.has_corner || lacks_name);
        let Some(ends) = ends else {
            if names.has_counter() && width > 2 && options.index.is_none() {
                context.note(
                    row.line,
                    "the first two columns are read as the ends; --index skips the first",
                );
            }
            return Ok(plain(usize::from(indexed)));
        };
        // The number of unnamed columns to the left of the header's first name.
        let shift = if indexed && (row.has_corner || ends[0] == 0 || lacks_name) {
            row.blanks.max(1)
        } else {
            0
        };
        let weight = names.weight(ends).or((ends[1] == ends[0] + 1).then_some(ends[1] + 1));
        if let Some(name) = weight.and_then(|column| row.fields.get(column))
            && options.weighted
            && row.fields.len() > 3
            && !name.eq_ignore_ascii_case("weight")
        {
            context
                .note(row.line, format!("the weights are taken from the column {}", quoted(name)));
        }
        Ok(Self {
            ends: ends.map(|end| end + shift),
            weight: weight.map(|column| column + shift),
            kind: names.column("type").map(|column| column + shift),
            width: Some(shift + row.fields.len().max(ends[1] + 2)),
        })
    }

    /// The field of `row` in `column`, or `None` if it is empty.
    fn cell<'a>(&self, row: &Row<'a>, column: usize) -> Option<&'a str> {
        // Blanks before the first column are only an indent.
        let blanks = if self.ends[0] > 0 && self.width.is_some() { row.blanks } else { 0 };
        row.fields.get(column.checked_sub(blanks)?).copied().filter(|field| !field.is_empty())
    }

    /// Fails unless `row` is an undirected edge or a lone vertex.
    fn check(&self, row: &Row, context: &mut ReadContext) -> Result<()> {
        if is_arrow(row) && self.width.is_none() {
            return Err(directed(row.line, "`->` is an arc"));
        }
        let is_weight =
            |field: &&str| is_number(&field.replacen(',', ".", 1)) || field.starts_with('{');
        let [u, v] = self.ends.map(|end| self.cell(row, end).is_some());
        let is_edge = match self.width {
            Some(width) => row.fields.len() <= width && (u || !v),
            None => {
                let fields = row.fields.get(self.ends[0]..).unwrap_or_default();
                fields.len() <= 3 && !fields.contains(&"") && fields.get(2).is_none_or(is_weight)
            }
        };
        if !is_edge {
            let cause =
                format!("{} is not an edge: two names, and perhaps a weight", quoted(row.text));
            return Err(parse_error(row.line, cause));
        }
        match self.kind.and_then(|column| self.cell(row, column)) {
            Some(kind) if kind.eq_ignore_ascii_case("directed") => context.doubt(
                row.line,
                "this edge is directed; --format edges takes it for an undirected one",
            ),
            _ => Ok(()),
        }
    }
}

/// Warns if the first row was read as an edge but could be a header.
fn check_first_row(row: &Row, table: Table, context: &mut ReadContext) -> Result<()> {
    let below = table.below(row.line);
    if let ["0", "1"] | ["0", "1", "2"] = row.fields[..]
        && table.delimiter.is_some()
        && below.count()? > 0
        && (below
            .all(|other| Ok(!other.fields.iter().take(2).any(|end| matches!(*end, "0" | "1"))))?
            || !below.all(|other| Ok(!other.fields.starts_with(&["0", "1"])))?)
    {
        context.note(
            row.line,
            "this line is read as an edge, but pandas writes such a header; --header skips it",
        );
    }
    let names = Header::of(row);
    if ["source", "src", "from"].iter().any(|name| names.column(name).is_some())
        && names.usual_ends().is_some()
        && below.count()? == 0
    {
        context.doubt(
            row.line,
            "the table is empty below its header; --no-header reads that as an edge",
        )?;
    }
    Ok(())
}

fn is_arrow(row: &Row) -> bool {
    let ends = row.text.split('{').next().unwrap_or_default();
    ends.contains("->") && !ends.contains("<->") && !ends.contains('"')
}

/// The weight in `field`: the field itself, or the `weight` entry of a dictionary as networkx
/// writes it. The dictionary's other values can be any Python objects, so they are skipped
/// unparsed.
fn weight_in(field: &str) -> Option<&str> {
    if !field.starts_with('{') {
        return Some(field);
    }
    let is_key = |before: &str| {
        before.ends_with("'weight'")
            || before.ends_with("\"weight\"")
            || before.ends_with("\"weight\"\"")
    };
    let (colon, ..) = unquoted(field.as_bytes())
        .find(|&(at, byte, depth)| byte == b':' && depth == 1 && is_key(&field[..at]))?;
    let value = field[colon + 1..].split([',', '}']).next()?.trim_ascii();
    // NumPy's numbers print as `np.int64(3)`.
    Some(
        value
            .strip_suffix(')')
            .and_then(|call| call.split_once('('))
            .map_or(value, |(_, inner)| inner),
    )
}
