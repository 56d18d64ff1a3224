//! Runs a whole circuit, and reports the progress.

use super::forward::Forward;
use super::moves::{MoveLists, Op, Sink};
use super::record::Record;
use super::semiring::CommutativeSemiring;
use crate::error::Result;
use crate::runtime::Job;

/// A circuit that can be run again and again.
pub trait Circuit: Sync {
    /// Sends the moves to `sink`. They are the same every time.
    fn play(&self, sink: &mut dyn Sink) -> Result<()>;
    /// The moves, if they are stored.
    fn record(&self) -> Option<&Record>;
    fn size(&self) -> Size;
}

/// What a circuit consists of. As a sink, it counts that.
#[derive(Clone, Copy, Default)]
pub struct Size {
    pub stages: usize,
    pub convolutions: usize,
    /// The elements of the largest convolution.
    pub most_elements: u32,
    /// The words in all lists, and one for each instruction. It is the unit of progress.
    pub words: f64,
}

fn words(lists: MoveLists) -> usize {
    1 + lists.iter().map(|list| list.len()).sum::<usize>()
}

impl Sink for Size {
    fn take(&mut self, op: Op, lists: MoveLists) -> Result<()> {
        self.stages += usize::from(op.ends_stage());
        if let Op::Convolve(convolution) = op {
            self.convolutions += 1;
            self.most_elements = self.most_elements.max(convolution.elements);
        }
        self.words += words(lists) as f64;
        Ok(())
    }
}

/// Reports the progress through a circuit to a job, about once a millisecond.
pub struct Pace<'a> {
    pub job: &'a Job,
    unreported: usize,
}

impl<'a> Pace<'a> {
    pub fn new(job: &'a Job) -> Self {
        Self { job, unreported: 0 }
    }

    pub fn passed(&mut self, lists: MoveLists) -> Result<()> {
        const REPORT_WORDS: usize = 1 << 16;
        self.unreported += words(lists);
        if self.unreported < REPORT_WORDS {
            return Ok(());
        }
        self.report()
    }

    pub fn report(&mut self) -> Result<()> {
        self.job.advance(std::mem::take(&mut self.unreported) as f64)
    }
}

/// A sink that passes the moves on, and reports its progress.
pub struct Paced<'a>(&'a mut dyn Sink, Pace<'a>);

impl<'a> Paced<'a> {
    pub fn new(sink: &'a mut dyn Sink, job: &'a Job) -> Self {
        Self(sink, Pace::new(job))
    }
}

impl Sink for Paced<'_> {
    fn take(&mut self, op: Op, lists: MoveLists) -> Result<()> {
        self.0.take(op, lists)?;
        self.1.passed(lists)
    }
}

/// Runs `forward` through `circuit`, and returns its value. `job` advances by the circuit's words.
pub fn evaluate<S: CommutativeSemiring>(
    job: &Job,
    circuit: &dyn Circuit,
    forward: &mut Forward<S>,
) -> Result<S::Value> {
    circuit.play(&mut Paced::new(forward, job))?;
    Ok(forward.total())
}
