//! Answers a stream of graphs as it arrives: in order, on all threads, in constant memory.

use std::sync::{LazyLock, mpsc};

use rayon::prelude::*;
use setconv::format::GraphRecord;
use setconv::{Backend, Error};

use crate::context::Context;
use crate::failure::Failure;

/// The most graphs that wait in the queue, and the most that are processed at once.
const BATCH: usize = 256;

/// Graphs with up to this many vertices are processed in parallel, one on each thread. A larger one
/// gets all threads.
const SMALL: usize = 16;

/// Answers `records` in batches as they arrive, and passes each batch to `deliver`. Returns the
/// reader's error, if there is one.
pub fn answer_all<B: Backend, A: Send>(
    context: &Context,
    backend: &B,
    records: impl Iterator<Item = setconv::Result<GraphRecord>> + Send + 'static,
    answer: impl Fn(&B, &GraphRecord) -> setconv::Result<A> + Sync,
    mut deliver: impl FnMut(
        &mut dyn Iterator<Item = (&GraphRecord, setconv::Result<A>)>,
    ) -> Result<(), Failure>,
) -> Result<Option<Error>, Failure> {
    // Reading blocks, so it runs on its own thread and never delays an answer.
    let (sender, receiver) = mpsc::sync_channel(BATCH);
    let reader = std::thread::Builder::new().spawn(move || {
        for record in records {
            if sender.send(record).is_err() {
                break;
            }
        }
    });
    let reader = reader.map_err(|error| Failure::at("cannot start a thread", error.into()))?;
    let share = || context.budget(0) / context.threads as u64;
    let alone = LazyLock::new(|| backend.clone().with_threads(1).with_max_memory(share()));

    while let Ok(first) = receiver.recv() {
        let mut batch = Vec::new();
        let mut error = None;
        for record in std::iter::once(first).chain(receiver.try_iter().take(BATCH - 1)) {
            match record {
                Ok(record) => batch.push(record),
                Err(fault) => error = Some(fault),
            }
        }
        let is_small = |record: &GraphRecord| record.graph.vertex_count() <= SMALL;
        for run in batch.chunk_by(|a, b| is_small(a) && is_small(b)) {
            let mut answers: Vec<_> = if run.len() > 1 && context.threads > 1 {
                run.par_iter().map(|record| answer(&alone, record).ok()).collect()
            } else {
                Vec::new()
            };
            answers.resize_with(run.len(), || None);
            // A graph that failed with its share of the memory is retried with all of it.
            deliver(&mut run.iter().zip(answers).map(|(record, found)| {
                (record, found.map_or_else(|| answer(backend, record), Ok))
            }))?;
        }
        if error.is_some() {
            return Ok(error);
        }
    }
    reader
        .join()
        .map(|_| None)
        .map_err(|_| Failure::Refusal("reading stopped before the end of the input".into()))
}
