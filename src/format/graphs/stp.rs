//! Reads STP files, as SteinLib and PACE write them: sections of edges, of terminals and of a
//! tree decomposition, in any order and letter case.

use super::builder::GraphBuilder;
use super::record::GraphRecord;
use crate::decomposition::Decomposition;
use crate::error::{Error, Result};
use crate::format::context::{Fit, ReadContext, directed, file_error, quoted, refuse};
use crate::format::decomposition::DecompositionReader;
use crate::format::text::{Declared, Document, Row, Table, data_lines, last_line, natural, words};
use crate::runtime::memory;

const MAGIC: &str = "33D32945";
/// Sections that do not affect the Steiner tree, by the first word of their names.
const SKIPPED_SECTIONS: [&str; 4] = ["comment", "comments", "coordinates", "drawing"];

#[derive(Clone, Copy, PartialEq)]
enum Section {
    Graph,
    Terminals,
    Decomposition,
    Skipped,
}

pub fn is_stp(text: &str) -> bool {
    data_lines(text).take(4).any(|(_, line)| {
        let words = Vec::from_iter(words(line).take(3).map(str::to_lowercase));
        let known = ["graph", "comment", "comments", "terminals"];
        words.first().is_some_and(|word| word.eq_ignore_ascii_case(MAGIC))
            || matches!(&words[..], [key, name] if key == "section" && known.contains(&&**name))
    })
}

#[derive(Default)]
struct StpReader<'a, 't> {
    /// The open section, and the line that opened it.
    section: Option<(Section, usize)>,
    graph: Option<GraphBuilder<'a>>,
    /// Each terminal as the file numbers it, with its line.
    terminals: Option<Vec<(&'t str, usize)>>,
    edge_count: Declared,
    terminal_count: Declared,
    /// The line that opens the decomposition, and its rows so far or its first fault.
    decomposition: Option<(usize, Result<DecompositionReader>)>,
}

pub fn read(&Document { text, .. }: &Document, context: &mut ReadContext) -> Result<GraphRecord> {
    if is_stp(text) {
        context.fit = Fit::Signature;
    } else if !context.is_named {
        refuse!(None, "there is no line `SECTION Graph`");
    }
    let mut reader = StpReader::default();
    Table::of_remarks(text, context.options).each(|row| reader.row(row, context))?;
    reader.finish(text, context)
}

impl<'a, 't> StpReader<'a, 't> {
    fn row(&mut self, row: &Row<'t>, context: &mut ReadContext<'a>) -> Result<()> {
        let [key, rest @ ..] = &row.fields[..] else { return Ok(()) };
        let line = row.line;
        let options = context.options;
        let is = |word: &str| key.eq_ignore_ascii_case(word);
        let number = |field| natural(field, line, "the number");
        match (self.section.map(|(section, _)| section), rest) {
            (Some(Section::Graph), _) if is("e") => {
                let Some(graph) = &mut self.graph else {
                    refuse!(line, "a line such as `Nodes 5` must come before the edges");
                };
                self.edge_count.listed += 1;
                graph.numbered_edge(rest, line)?;
            }
            (_, [name, ..]) if is("section") => self.open(line, name, context)?,
            (Some(_), _) if is("end") => self.section = None,
            (None, []) if is("eof") => {}
            (Some(Section::Skipped), _) => {}
            (Some(Section::Decomposition), _) if is("c") || is("eof") => {}
            (Some(Section::Decomposition), _) => {
                if let Some((_, outcome)) = &mut self.decomposition
                    && let Ok(reader) = outcome
                    && let Err(fault) = reader.row(row)
                {
                    *outcome = Err(fault);
                }
            }
            (None, _) if is(MAGIC) => {}
            // Some collections note the known optimum.
            (_, [_]) if is("optimal") || is("optimum") || is("opt") => {}
            (Some(Section::Graph), [count]) if is("nodes") && self.graph.is_none() => {
                self.graph =
                    Some(GraphBuilder::new(number(count)?, line, options.simple, options)?);
            }
            (Some(Section::Graph), [count]) if is("edges") => {
                self.edge_count = Declared { line, count: number(count)?, ..self.edge_count }
            }
            (Some(Section::Graph), _) if is("a") || is("aa") || is("arcs") => {
                return Err(directed(line, &format!("{} is for arcs", quoted(key))));
            }
            (Some(Section::Terminals), [count]) if is("terminals") => {
                self.terminal_count =
                    Declared { line, count: number(count)?, ..self.terminal_count }
            }
            (Some(Section::Terminals), [terminal]) if is("t") || is("root") => {
                self.terminal_count.listed += usize::from(is("t"));
                memory::push(self.terminals.get_or_insert_default(), (*terminal, line))?;
            }
            (Some(Section::Terminals), _) if is("tp") || is("rootp") => {
                refuse!(line, "terminals with prizes make a different problem, which is not solved")
            }
            _ => return Err(row.is_not("a valid STP line in this section")),
        }
        Ok(())
    }

    fn open(&mut self, line: usize, name: &str, context: &mut ReadContext) -> Result<()> {
        let section = match &*name.to_lowercase() {
            "graph" if self.graph.is_none() => Section::Graph,
            "terminals" if self.terminals.is_none() => {
                self.terminals = Some(Vec::new());
                Section::Terminals
            }
            "graph" | "terminals" => {
                refuse!(line, "this section comes twice, but a file holds one problem")
            }
            "tree" | "treedecomposition" => {
                self.decomposition = Some((line, Ok(DecompositionReader::default())));
                Section::Decomposition
            }
            "presolve" => {
                context.note(line, "this section is skipped, so the answer lacks its fixed edges");
                Section::Skipped
            }
            name if SKIPPED_SECTIONS.contains(&name) => Section::Skipped,
            _ => refuse!(line, "section {} may change the problem, and is not read", quoted(name)),
        };
        self.section = Some((section, line));
        Ok(())
    }

    fn finish(self, text: &str, context: &mut ReadContext) -> Result<GraphRecord> {
        for (count, noun) in [(self.edge_count, "edge"), (self.terminal_count, "terminal")] {
            count.check(noun, text)?;
            count.note_surplus(noun, context);
        }
        if let Some((Section::Graph | Section::Terminals, line)) = self.section {
            refuse!(last_line(text), "the file is cut off: line {line} has no matching `END`");
        }
        let graph = self.graph.ok_or_else(|| {
            file_error("there is no `SECTION Graph` with a line such as `Nodes 5`")
        })?;
        let vertices =
            |listed: Vec<_>| listed.into_iter().map(|(v, line)| graph.vertex(v, line)).collect();
        let terminals = self.terminals.map(vertices).transpose()?;
        let mut record = GraphRecord { terminals, ..graph.finish(context)? };
        // The answer does not depend on the decomposition, so a faulty one is no reason to refuse.
        if let Some((line, reader)) = self.decomposition {
            match reader.and_then(|reader| checked(reader, &record)) {
                Ok(decomposition) => record.decomposition = Some(decomposition),
                Err(fault) => context.note(line, format!("this section is skipped: {fault}")),
            }
        }
        Ok(record)
    }
}

/// The decomposition that `reader` has collected, if it is one of the graph.
fn checked(reader: DecompositionReader, record: &GraphRecord) -> Result<Decomposition> {
    let (decomposition, _) = reader.finish()?;
    let edges = record.graph.edges().map(<[usize; 2]>::from);
    match decomposition.check(record.graph.vertex_count(), edges) {
        Err(Error::NoBag { members }) => {
            let ends = Vec::from_iter(members.iter().map(|&v| record.name_of(v)));
            refuse!(None, "no bag holds both {}", ends.join(" and "))
        }
        outcome => outcome.map(|()| decomposition),
    }
}
