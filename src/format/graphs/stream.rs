//! Reads files of many graphs, one per line, in graph6 or sparse6.

use std::io::Read;

use super::graph6;
use super::record::GraphRecord;
use crate::error::Result;
use crate::format::context::{Fit, ReadContext, file_error, refuse};
use crate::format::options::GraphFormat;
use crate::format::recognize::Reading;
use crate::format::text::{Document, Source, lines};
use crate::model::Graph;

const EXTENSIONS: [&str; 5] = ["g6", "s6", "d6", "graph6", "sparse6"];

#[derive(Default)]
pub struct Stream {
    /// The last line of the title, or 0 if there is none.
    title: usize,
    /// Whether a flag, the extension or a header names the format.
    is_declared: bool,
    previous: Option<Graph>,
    /// Whether a `;` ends the lines, as in a table of one column.
    is_table: bool,
}

impl Stream {
    /// Returns `None` unless `source` is such a file. `names_other_format` says that its extension belongs to
    /// another format.
    pub fn start(
        source: &mut Source<impl Read>,
        names_other_format: bool,
        context: &mut ReadContext,
    ) -> Result<Option<Self>> {
        // A first line that is not a graph may be a title, so wait for the second.
        let head = source.peek(|text| {
            data(text).nth(1).is_some() || data(text).any(|(_, line)| graph6::is_graph(line))
        })?;
        let options = context.options;
        let rows = data(&head).take(3).collect::<Vec<_>>();
        let is_declared = match options.graph_format {
            Some(GraphFormat::Graph6 | GraphFormat::Sparse6) => true,
            None if !names_other_format => {
                EXTENSIONS.contains(&&*options.extension)
                    || lines(&head).next().is_some_and(|(_, line)| line.starts_with(">>"))
            }
            _ => return Ok(None),
        };
        if lines(&head).next().is_none() {
            // `geng` writes an empty file if no graph qualifies.
            let cause = "the file is empty; --format graph6 reads it as no graphs, and --format edges as a graph without vertices";
            if !is_declared {
                return Err(file_error(cause));
            }
            if options.graph_format.is_none() {
                context.note(1, "the file is empty");
            }
        }
        let is_title =
            |text: &str| !graph6::has_alphabet(text) && (text.contains(' ') || rows.len() > 1);
        let has_title =
            rows.first().is_some_and(|(_, text)| options.header.unwrap_or(is_title(text)));
        let graphs = &rows[usize::from(has_title)..];
        let is_letters = |name: &str| name.bytes().all(|byte| byte.is_ascii_alphabetic());
        // A name such as `Bo` is valid graph6 too, but an edge list soon has two names on a line.
        let is_stream = match graphs {
            [(_, name), (_, next), ..] if next.contains([' ', '\t', ',']) && is_letters(name) => {
                false
            }
            [(_, first), ..] => graph6::is_graph(first) && (!has_title || first.len() > 1),
            [] => false,
        };
        let title = rows.first().filter(|_| has_title && !graphs.is_empty());
        Ok((is_stream || is_declared).then(|| {
            title.inspect(|(line, text)| context.note_skipped(*line, text));
            Self { title: title.map_or(0, |&(line, _)| line), is_declared, ..Self::default() }
        }))
    }

    pub fn next(
        &mut self,
        source: &mut Source<impl Read>,
        context: &mut ReadContext,
    ) -> Result<Option<GraphRecord>> {
        while let Some((line, whole)) = source.next_line()? {
            // A lone `;` is incremental sparse6 that repeats the previous graph.
            let repeats = whole.trim_ascii() == ";" && !self.is_table && self.previous.is_some();
            let text = if repeats { ";" } else { graph6::payload(&whole) };
            if line <= self.title || !is_data(text) {
                continue;
            }
            self.is_table |= !repeats && whole.trim_ascii_end().ends_with(';');
            let is_first = self.previous.is_none();
            let mut record = graph6::read(text, line, &mut self.previous, context.options)?;
            if is_first && context.options.weighted {
                context.note(line, "graph6 and sparse6 have no weights, so each edge counts as 1");
            }
            if is_first && !self.is_declared {
                let name = if text.starts_with(':') { "sparse6" } else { "graph6" };
                record.summary = Some(format!("{name}: {} in the first graph", record.sizes()));
            }
            return Ok(Some(record));
        }
        Ok(None)
    }
}

fn is_data(line: &str) -> bool {
    !line.is_empty() && !line.starts_with('#')
}

fn data(text: &str) -> impl Iterator<Item = (usize, &str)> {
    lines(text).map(|(line, text)| (line, graph6::payload(text))).filter(|(_, text)| is_data(text))
}

/// Refuses lines in graph6's alphabet if the first is not a complete graph. They would otherwise
/// pass for a list of lone vertices.
pub fn refuse_cut_off(input: &Document, context: &mut ReadContext) -> Result<GraphRecord> {
    let (line, first) = data(input.text).next().unwrap_or((1, ""));
    if first.len() > 1 && data(input.text).take(8).all(|(_, text)| graph6::has_alphabet(text)) {
        context.fit = Fit::Likely;
    }
    let advice = "--format edges reads it as that";
    refuse!(line, "this is a cut-off graph6 line, or a list of vertices with no edges; {advice}")
}
