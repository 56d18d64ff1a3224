//! The same rules for the objects of the Python package, with the remedies that suit those.

use super::graphs::{first_vertex_of_neighbor_table, looks_like_matrix};
use super::matrices::{LARGEST_TABLE, are_triplets, totals};
use super::names::{Groups, NamedInput, Role};
use crate::error::Result;

/// The messages about `names`, which the edges or sets in `groups` use.
///
/// # Errors
///
/// If memory is short.
pub fn about_names(names: &[String], groups: Groups, role: Role) -> Result<Vec<String>> {
    let mut doubts = NamedInput::new(names, groups, role).doubts_in_any_input()?;
    doubts.dedup_by(|later, earlier| later.subject == earlier.subject);
    Ok(doubts.into_iter().map(|doubt| doubt.message).collect())
}

/// The message about `rows` of numbers that are taken as edges, if they look like something else.
pub fn about_edge_rows(rows: &[Vec<f64>]) -> Option<&'static str> {
    if looks_like_matrix(rows, false) {
        return Some(
            "these rows are read as edges; if they are an adjacency matrix, pass scipy.sparse.csr_array() of it",
        );
    }
    let natural = |&x: &f64| (x >= 0.0 && x.fract() == 0.0).then_some(x as usize);
    let rows =
        rows.iter().map(|row| row.iter().map(natural).collect()).collect::<Option<Vec<_>>>()?;
    first_vertex_of_neighbor_table(&rows)
        .map(|_| "these rows are read as edges; if they are an adjacency list, pass a graph object")
}

/// The message about a table with this `header` that is taken as a matrix, if it looks like none.
pub fn about_table(header: &[&str], rows: &[Vec<f64>]) -> Option<String> {
    if are_triplets(header, rows) {
        let remedy = "if each row gives the coordinates of an entry, pass a sparse matrix";
        return Some(format!("the table is read as it stands; {remedy}"));
    }
    let is_small = rows.len().max(header.len()) <= LARGEST_TABLE;
    let is_rectangle = rows.iter().all(|row| row.len() == header.len());
    (is_small && is_rectangle).then(|| totals(rows))?
}
