//! Doubts about an input that has been read: what looks odd in it, and what to do about that.
//!
//! Plain text has no end of spellings, so the readers cannot know them all. But a misread input
//! nearly always looks odd in one of a few ways, whatever its format. Each rule here is a function
//! that looks for one of them, in the rows or in the finished graph, family, function or matrix.
//!
//! A rule never changes a reading, and must be quiet on clean data. It begins with a cheap test
//! that most inputs fail, so that all rules together cost little beside the reading.

mod doubt;
mod families;
mod functions;
mod graphs;
mod matrices;
mod names;
mod objects;
mod spellings;
mod text;

pub use names::Role;
pub use objects::{about_edge_rows, about_names, about_table};

use super::arrays::matrix::Matrix;
use super::context::{Notice, ReadContext, Structure};
use crate::error::Result;
use crate::model::{Family, Graph};
use doubt::Doubt;
use names::NamedInput;
use text::Text;

/// Adds the doubts about a `graph` that was read from `text`.
pub(super) fn about_graph(
    text: &str,
    graph: &Graph,
    names: Option<&[String]>,
    is_graph6: fn(&str) -> bool,
    context: &mut ReadContext,
) -> Result<()> {
    let text = Text(text);
    let mut doubts = Vec::from_iter(graphs::stored_zero(text, graph, context.options));
    if let Some(names) = names {
        if !context.options.names_format() {
            doubts.extend(graphs::about_rows(text, is_graph6, context)?);
        }
        let edges =
            |visit: &mut dyn FnMut(&[usize])| graph.edges().for_each(|(u, v)| visit(&[u, v]));
        doubts.extend(NamedInput::new(names, &edges, Role::Vertex).doubts_in_file()?);
    }
    report(doubts, text, names.unwrap_or_default(), context);
    Ok(())
}

/// Adds the doubts about a `family` that was read from `text`.
pub(super) fn about_family(
    text: &str,
    family: &Family,
    names: &[String],
    context: &mut ReadContext,
) -> Result<()> {
    let text = Text(text);
    let sets =
        |visit: &mut dyn FnMut(&[usize])| family.sets().for_each(|set| visit(&Vec::from_iter(set)));
    let input = NamedInput::new(names, &sets, Role::Element);
    let mut doubts = Vec::new();
    if !context.options.names_format() {
        doubts.extend(families::about_rows(text, family, &input, context)?);
    }
    doubts.extend(input.doubts_in_file()?);
    report(doubts, text, names, context);
    Ok(())
}

/// Adds the doubts about a function whose sets are named, and were read as `masks`.
pub(super) fn about_named_function(
    text: &str,
    names: &[String],
    masks: &[u32],
    context: &mut ReadContext,
) -> Result<()> {
    let sets = |visit: &mut dyn FnMut(&[usize])| {
        let mut members = Vec::new();
        for mask in masks {
            members.clear();
            members.extend((0..names.len()).filter(|bit| mask >> bit & 1 == 1));
            visit(&members);
        }
    };
    let mut doubts = NamedInput::new(names, &sets, Role::Player).doubts_in_file()?;
    doubts.extend(functions::about_labels(names, masks, context.options));
    report(doubts, Text(text), names, context);
    Ok(())
}

/// Adds the doubts about a function that was read as a list of `len` values.
pub(super) fn about_list(text: &str, len: usize, context: &mut ReadContext) {
    let text = Text(text);
    let doubts = functions::about_list(text, len, context.options);
    report(Vec::from_iter(doubts), text, &[], context);
}

/// Adds the doubts about a `matrix` that was read from `text`.
pub(super) fn about_matrix(text: &str, matrix: &Matrix, context: &mut ReadContext) {
    let text = Text(text);
    let doubts = matrices::about_file(text, matrix);
    report(Vec::from_iter(doubts), text, &[], context);
}

/// Adds a notice if the last row or column of an adjacency `matrix` sums up the others.
pub(super) fn about_adjacency_matrix(text: &str, matrix: &Matrix, context: &mut ReadContext) {
    let doubt = matrices::totals_in_file(matrix);
    context.notices.extend(doubt.map(|doubt| doubt.into_notice(text)));
}

/// The notice for two of `names` that are nearly the same, if there are such.
pub(super) fn about_merged_names(names: &[String]) -> Result<Option<Notice>> {
    Ok(spellings::look_alikes(names)?.map(|doubt| doubt.into_notice("")))
}

/// Adds notices for `doubts` and for those that any text may raise. A file that declares all that
/// it holds gets none.
fn report(mut doubts: Vec<Doubt>, text: Text, names: &[String], context: &mut ReadContext) {
    if context.structure == Structure::Declared {
        return;
    }
    doubts.extend(text::comment_inside_word(text, names));
    doubts.extend(text::scale_factor(text));
    doubts.extend(text::point_among_decimal_commas(text, names, context.options));
    // Several rules may object to one name, and the first says it best.
    doubts.dedup_by(|later, earlier| later.subject == earlier.subject);
    context.notices.extend(doubts.into_iter().map(|doubt| doubt.into_notice(text.0)));
}
