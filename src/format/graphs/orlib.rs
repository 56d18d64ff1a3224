//! Reads OR-Library's Steiner problems: `n m`, then `u v cost` for each edge, the number of
//! terminals, and the terminals. Vertices count from 1.

use super::builder::GraphBuilder;
use super::record::GraphRecord;
use crate::error::Result;
use crate::format::context::{Fit, ReadContext, refuse};
use crate::format::text::{Document, Table, last_line, natural};
use crate::runtime::memory;

pub fn read(input: &Document, context: &mut ReadContext) -> Result<GraphRecord> {
    let table = Table::of_words(input.text, context.options);
    let Some(first) = table.first(3)?.filter(|row| row.fields.len() == 2) else {
        refuse!(None, "OR-Library's format begins with the numbers of vertices and edges");
    };
    let n = natural(first.fields[0], first.line, "the number of vertices")?;
    let m = natural(first.fields[1], first.line, "the number of edges")?;
    let mut graph = GraphBuilder::new(n, first.line, context.options.simple, context.options)?;
    let mut edges = 0;
    let mut declared = None;
    let mut terminals = Vec::new();
    table.below(first.line).each(|row| {
        match (&row.fields[..], declared) {
            ([_, _, _], None) if edges < m => {
                edges += 1;
                graph.numbered_edge(&row.fields, row.line)?;
            }
            (&[count], None) if edges == m && m > 0 => {
                declared = Some(natural(count, row.line, "the number of terminals")?);
            }
            (fields, Some(_)) => {
                for field in fields {
                    memory::push(&mut terminals, graph.vertex(field, row.line)?)?;
                }
            }
            _ => return Err(row.is_not(&format!("a line of OR-Library's format with {m} edges"))),
        }
        Ok(())
    })?;
    if edges > 2 && (edges < m || declared.is_some()) {
        context.fit = if declared.is_some() { Fit::Evident } else { Fit::Likely };
    }
    if declared != Some(terminals.len()) {
        let cause = "its edges and terminals are not as many as declared";
        refuse!(last_line(input.text), "the file is cut off, or {cause}");
    }
    context.fit = Fit::Evident;
    Ok(GraphRecord { terminals: Some(terminals), ..graph.finish(context)? })
}
