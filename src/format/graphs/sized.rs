//! Reads an edge list that starts with a size line: `n m`, `n`, `m`, or `n n m`. Vertices are
//! numbered from 0 or 1.

use super::columns::Columns;
use super::edges::read_rows;
use super::record::GraphRecord;
use crate::error::Result;
use crate::format::context::{Fit, ReadContext, at_line, parse_error, refuse};
use crate::format::text::{Document, Frame, Table};
use crate::runtime::memory;

/// Reads the edges below the size line, and adds the vertices that no edge names.
pub fn read(input: &Document, context: &mut ReadContext) -> Result<GraphRecord> {
    let table = Table::of_names(input.text, context.options).with_comment_prefix(b'%');
    let first = table.first(4)?.filter(|_| context.options.header.is_none() || context.is_named);
    let Some(first) = first else { refuse!(None, "there is no line of sizes") };
    let line = first.line;
    let no_sizes = || parse_error(line, "this line must give the numbers of vertices and edges");
    let mut sizes = first.sizes().ok_or_else(no_sizes)?;
    let mut body = table.below(line);
    let mut rows = body.count()?;
    // The number of edges may have a line of its own.
    if let Some(second) = body.first(2)?
        && sizes.len() == 1
        && rows > 1
        && second.sizes() == Some(vec![rows - 1])
        && !body.below(second.line).any(|row| row.fields.len() < 2)?
    {
        rows -= 1;
        sizes.push(rows);
        body = table.below(second.line);
    }
    let (n, m) = match sizes[..] {
        [n] => (n, rows),
        [n, m] => (n, m),
        [n, columns, m] if n == columns => (n, m),
        _ => return Err(no_sizes()),
    };
    if m != rows || (rows == 0 && !context.is_named) {
        refuse!(line, "{m} edges are declared, but there are {rows}");
    }
    let frame = Frame::of_rows(body)?;
    let mut record = read_rows(&frame, &Columns::find(&frame, context)?, context)?;
    let names = record.names.get_or_insert_default();
    let start = usize::from(!names.iter().any(|name| name == "0"));
    let place =
        |name: &String| name.parse::<usize>().ok()?.checked_sub(start).filter(|&place| place < n);
    if names.iter().all(|name| place(name).is_some())
        && (context.is_named || n <= 2 * names.len() + 2)
    {
        record.graph.grow_to(n).map_err(at_line(line))?;
        memory::probe(64 * n as u128)?;
        let mut is_listed = memory::filled(n, false)?;
        for place in names.iter().filter_map(place) {
            is_listed[place] = true;
        }
        let lone = (0..n).filter(|&place| !is_listed[place]);
        names.extend(lone.map(|place| (place + start).to_string()));
    } else if names.len() != n && sizes != [rows] {
        // If only the number of vertices contradicts this format, it deserves a notice.
        if sizes.len() > 1 && rows > 2 && n.saturating_add(2) >= names.len() {
            context.fit = Fit::Likely;
        }
        let named = names.len();
        refuse!(line, "{n} vertices are declared, and {named} are named; --header skips this line");
    }
    // Read as an edge, `3 3` would be a loop, which is no more likely than a size line.
    let is_loop = sizes.len() > 1 && sizes[0] == sizes[1];
    context.fit = if is_loop && rows > 1 { Fit::Likely } else { Fit::Possible };
    Ok(record)
}
