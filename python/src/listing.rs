//! The iterator over exact covers.

use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use pyo3::prelude::*;
use setconv::{Count, Exact, ExactCovers};

use crate::errors::Outcome;
use crate::inputs::NumberedFamily;
use crate::run::Resources;

/// How long Ctrl-C may have to wait.
const PATIENCE: Duration = Duration::from_millis(50);
/// The most covers that one call returns.
const BATCH: usize = 256;

#[pyclass(frozen, module = "setconv._native")]
pub struct Covers(Mutex<ExactCovers>);

#[pymethods]
impl Covers {
    /// The next covers, which are none if they are slow to come. `None` after the last.
    fn next_batch(&self, py: Python) -> Outcome<Option<Vec<Vec<usize>>>> {
        py.detach(|| -> Outcome<_> {
            let mut covers = self.0.lock().unwrap_or_else(PoisonError::into_inner);
            let mut batch = Vec::new();
            while batch.len() < BATCH
                && covers.is_ready_within(if batch.is_empty() {
                    PATIENCE
                } else {
                    Duration::ZERO
                })?
            {
                let Some(cover) = covers.next() else {
                    return Ok(Some(batch).filter(|batch| !batch.is_empty()));
                };
                batch.push(cover?);
            }
            Ok(Some(batch))
        })
    }
}

#[pyfunction]
pub fn exact_covers(mut family: NumberedFamily, resources: Resources) -> Outcome<Covers> {
    let built = family.build()?;
    let covers = resources
        .run(family.names.py(), |setup| setup.backend(Exact::new()).exact_covers(&built))?;
    Ok(Covers(Mutex::new(covers)))
}
