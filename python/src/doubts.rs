//! The library's doubts, about objects that the package has numbered.

use pyo3::prelude::*;
use pyo3::types::PyString;
use setconv::format::doubts::{self, Role};

use crate::errors::Outcome;

/// The `groups` are converted only if a rule asks for them, as few inputs make one do.
#[pyfunction]
pub fn doubts_about_names(
    names: Vec<Bound<PyString>>,
    groups: Bound<PyAny>,
    are_vertices: bool,
) -> Outcome<Vec<String>> {
    let names = Vec::from_iter(names.iter().map(|name| name.to_string_lossy().into_owned()));
    let visit_all = |visit: &mut dyn FnMut(&[usize])| {
        for group in groups.try_iter().into_iter().flatten().flatten() {
            visit(&group.extract::<Vec<usize>>().unwrap_or_default());
        }
    };
    let role = if are_vertices { Role::Vertex } else { Role::Element };
    Ok(doubts::about_names(&names, &visit_all, role)?)
}

/// Rows that hold anything but real numbers raise no doubt.
#[pyfunction]
pub fn doubt_about_edge_rows(rows: Bound<PyAny>) -> Option<&'static str> {
    doubts::about_edge_rows(&rows.extract::<Vec<Vec<f64>>>().ok()?)
}

#[pyfunction]
pub fn doubt_about_table(header: Vec<String>, rows: Bound<PyAny>) -> Option<String> {
    let header = Vec::from_iter(header.iter().map(String::as_str));
    doubts::about_table(&header, &rows.extract::<Vec<Vec<f64>>>().ok()?)
}
