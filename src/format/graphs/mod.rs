//! Reads graphs. `FORMATS` lists the formats that hold one graph, and `stream` reads files of many.

mod adjacency;
mod arcs;
mod biadjacency;
mod builder;
mod columns;
mod dimacs;
mod edges;
mod graph6;
mod matrix;
mod metis;
mod orlib;
mod pairs;
mod record;
mod sized;
mod stp;
mod stream;
mod unsupported;

use std::io::Read;

pub use biadjacency::read_biadjacency;
pub use record::GraphRecord;
use stream::Stream;

use super::recognize::Reading;
use crate::error::Result;
use crate::format::arrays::market::has_banner;
use crate::format::arrays::npy;
use crate::format::context::{Notice, ReadContext, file_error};
use crate::format::doubts;
use crate::format::options::GraphFormat::*;
use crate::format::options::Options;
use crate::format::recognize::{Format, recognize};
use crate::format::text::{Document, Source};

const NO_COLUMNS: &str = "--ends picks the columns of an edge list, and this is another format";

/// The formats that hold one graph.
#[rustfmt::skip]
static FORMATS: &[Format<GraphRecord>] = &[
    Format { kinds: &[], name: "an unsupported format", extensions: &[], read: unsupported::reject },
    Format { kinds: &[Stp], name: "STP", extensions: &["stp"], read: stp::read },
    Format { kinds: &[Dimacs, Pace], name: "DIMACS", extensions: &["col", "clq", "dimacs", "gr"], read: dimacs::read },
    Format { kinds: &[Matrix], name: "an adjacency matrix", extensions: &["adj", "mat", "matrix"], read: matrix::read },
    Format { kinds: &[Pairs], name: "a list of pairs", extensions: &[], read: pairs::read },
    Format { kinds: &[AdjacencyList], name: "an adjacency list", extensions: &["adjlist"], read: adjacency::read },
    Format { kinds: &[Metis], name: "METIS", extensions: &["metis"], read: metis::read },
    Format { kinds: &[OrLibrary], name: "an OR-Library Steiner problem", extensions: &[], read: orlib::read },
    Format { kinds: &[SizedEdgeList], name: "an edge list with a size line", extensions: &[], read: sized::read },
    Format { kinds: &[], name: "graph6", extensions: &[], read: stream::refuse_cut_off },
    Format { kinds: &[EdgeList], name: "an edge list", extensions: &["edgelist", "edges", "el"], read: edges::read },
];

/// Reads the graphs of a file, and stops after an error.
///
/// graph6 and sparse6 files hold any number of graphs. Each is yielded as soon as its line has
/// arrived, in constant memory. The other formats hold one graph.
///
/// # Errors
///
/// [`Error::Parse`](crate::Error::Parse) names the line and the cause. Reading and memory can fail
/// too.
pub fn read_graphs<R: Read, N: FnMut(Notice)>(
    input: R,
    options: &Options,
    mut notice: N,
) -> impl Iterator<Item = Result<GraphRecord>> + use<R, N> {
    let options = options.clone();
    let mut unread = Some(input);
    let mut streaming = None;
    let mut next = move |context: &mut ReadContext| {
        if let Some(input) = unread.take() {
            let mut source = Source::open(input)?;
            let options = context.options;
            let is_npy = source.starts_with(npy::MAGIC)?;
            let has_columns = matches!(options.graph_format, None | Some(EdgeList | SizedEdgeList));
            let is_named = |format: &Format<_>| format.extensions.contains(&&*options.extension);
            let names_other_format = options.ends.is_some() || FORMATS.iter().any(is_named);
            if options.ends.is_some() && (is_npy || !has_columns) {
                return Err(file_error(NO_COLUMNS));
            } else if is_npy {
                return read_npy(&mut source.into_bytes(), context).map(Some);
            }
            match Stream::start(&mut source, names_other_format, context)? {
                Some(stream) => streaming = Some((source, stream)),
                None => return read_text(&source.into_text(context)?, context).map(Some),
            }
        }
        // After an error or the last graph, the stream is not put back.
        let Some((mut source, mut stream)) = streaming.take() else { return Ok(None) };
        let record = stream.next(&mut source, context)?;
        streaming = record.is_some().then_some((source, stream));
        Ok(record)
    };
    std::iter::from_fn(move || ReadContext::run(&options, &mut notice, &mut next).transpose())
}

fn read_npy(bytes: &mut dyn Read, context: &mut ReadContext) -> Result<GraphRecord> {
    let mut record = matrix::graph_of(&npy::read_matrix(bytes)?, context)?;
    record.summarize("adjacency matrix", context);
    Ok(record)
}

fn read_text(text: &str, context: &mut ReadContext) -> Result<GraphRecord> {
    let mut kind = context.options.graph_format;
    if context.options.ends.is_some() && kind.is_none() {
        if has_banner(text) || dimacs::is_dimacs(text) || stp::is_stp(text) {
            return Err(file_error(NO_COLUMNS));
        }
        kind = Some(EdgeList);
    }
    let record = recognize(FORMATS, kind, &Document::new(text), context)?;
    doubts::about_graph(text, &record.graph, record.names.as_deref(), graph6::is_graph, context)?;
    Ok(record)
}
