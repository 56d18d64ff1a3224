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
use crate::format::context::{Notice, ReadContext, refuse};
use crate::format::options::GraphFormat::*;
use crate::format::options::{GraphFormat, Options};
use crate::format::recognize::{Format, recognize};
use crate::format::text::document::Document;
use crate::format::text::source::Source;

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
    let mut state = ReadState::Unread(input);
    std::iter::from_fn(move || {
        ReadContext::run(&options, &mut notice, |context| advance(&mut state, context)).transpose()
    })
}

enum ReadState<R> {
    Unread(R),
    Streaming(Box<Stream<R>>),
    Done,
}

/// Reads the next graph, or returns `None` at the end of the file.
fn advance<R: Read>(
    state: &mut ReadState<R>,
    context: &mut ReadContext,
) -> Result<Option<GraphRecord>> {
    let mut stream = match std::mem::replace(state, ReadState::Done) {
        ReadState::Done => return Ok(None),
        ReadState::Streaming(stream) => stream,
        ReadState::Unread(input) => {
            let mut source = Source::open(input)?;
            let options = context.options;
            if source.starts_with(npy::MAGIC)? {
                check_ends(Some(Matrix), options)?;
                let mut record =
                    matrix::graph_of(&npy::read_matrix(&mut source.into_bytes())?, context)?;
                record.summarize(format!("adjacency matrix: {}{}", record.sizes(), record.details));
                return Ok(Some(record));
            }
            let is_named = options.ends.is_some()
                || FORMATS.iter().any(|format| format.extensions.contains(&&*options.extension));
            check_ends(options.graph_format, options)?;
            let Some(start) = Stream::start(&mut source, is_named, context)? else {
                let text = source.into_text(context)?;
                if options.ends.is_some()
                    && (has_banner(&text) || dimacs::is_dimacs(&text) || stp::is_stp(&text))
                    && !options.names_format()
                {
                    check_ends(Some(Dimacs), options)?;
                }
                let kind = options.graph_format.or(options.ends.as_ref().map(|_| EdgeList));
                return recognize(FORMATS, kind, &Document::new(&text), context).map(Some);
            };
            Box::new(Stream::new(source, start))
        }
    };
    let record = stream.next(context)?;
    if record.is_some() {
        *state = ReadState::Streaming(stream);
    }
    Ok(record)
}

/// Fails if the options name the columns of the ends, but the file's format has none.
fn check_ends(format: Option<GraphFormat>, options: &Options) -> Result<()> {
    if options.ends.is_some() && !matches!(format, None | Some(EdgeList | SizedEdgeList)) {
        refuse!(
            None,
            "--ends picks the columns of an edge list, and this file is in another format"
        );
    }
    Ok(())
}
