//! Chooses the route of a part, and keeps its circuit for later questions.

use std::cell::Cell;

use super::part::{Arithmetic, MOST_DENSE_ELEMENTS, Part, SparseShape};
use crate::circuit::moves::{MoveLists, Op, Sink};
use crate::circuit::player::{Circuit, Paced, Size};
use crate::circuit::record::Record;
use crate::count::domain::Domain;
use crate::count::routes::{Routes, SparseRoutes};
use crate::error::{Error, Result};
use crate::runtime::{SharedSettings, array_bytes};
use crate::sparse::{Problem, Rival, Search, Searcher, SweptCircuit};

/// The bytes that a dense route takes at least for each set: four tables of floats.
const DENSE_BYTES: usize = 64;
/// The most that a search caches.
const MOST_CACHE_BYTES: u128 = 1 << 30;

/// How to write a circuit again.
enum Way {
    Dense(Arithmetic),
    Sweep(SweptCircuit),
    Search { cache_bytes: u64 },
}

/// The circuit of a part.
pub struct Plan {
    way: Way,
    /// `None` if the moves did not fit the budget.
    record: Option<Record>,
    size: Size,
    /// The dense route that the plan was chosen against: its time, and whether it subtracts.
    rival: (f64, bool),
}

fn dense_rival(part: &Part, arithmetic: Arithmetic) -> (f64, bool) {
    (part.shape.core(arithmetic).dense_seconds(), part.shape.has_signs(arithmetic))
}

impl Plan {
    /// `room` is the bytes that stored moves may take, and is reduced by those of this plan.
    pub fn new(
        domain: &Domain,
        part: &Part,
        arithmetic: Arithmetic,
        room: &Cell<u128>,
    ) -> Result<Self> {
        let core = part.shape.core(arithmetic);
        let recorder = Recorder { domain, room, rival: dense_rival(part, arithmetic) };
        let dense = || {
            let too_many = core.elements > MOST_DENSE_ELEMENTS;
            domain.budget.check(if too_many {
                u128::MAX
            } else {
                array_bytes(1.0, core.elements, DENSE_BYTES)
            })?;
            // The length of the circuit is not known yet, so this job can only be cancelled.
            let job = domain.job(f64::INFINITY)?;
            let write = |sink: &mut dyn Sink| {
                part.shape.dense(&domain.budget, arithmetic, &mut Paced::new(sink, &job))?;
                Ok((Way::Dense(arithmetic), 0))
            };
            Ok(recorder.record(write)?.0)
        };
        let Some(shape) = part.shape.sparse() else { return core.densely(domain, dense) };
        let sparse = || Ok(Box::new(SparsePlans { recorder, problem: shape.problem() }) as _);
        core.choose(&Routes::new(domain, core, &dense), &sparse, &|| shape.search(domain))
    }

    /// Whether a new plan for this `arithmetic` would be the same. Reusing only such a plan keeps
    /// the samples of a seed independent of earlier questions.
    pub fn serves(&self, part: &Part, arithmetic: Arithmetic) -> bool {
        self.rival == dense_rival(part, arithmetic)
    }

    pub fn has_signs(&self) -> bool {
        self.is_dense() && self.rival.1
    }

    pub fn is_dense(&self) -> bool {
        matches!(self.way, Way::Dense(_))
    }
}

/// Turns the moves of a route into a plan.
#[derive(Clone, Copy)]
struct Recorder<'a> {
    domain: &'a Domain,
    room: &'a Cell<u128>,
    rival: (f64, bool),
}

impl Recorder<'_> {
    /// `write` returns the way to repeat it, and a number for the report of the route.
    fn record(
        &self,
        write: impl FnOnce(&mut dyn Sink) -> Result<(Way, u64)>,
    ) -> Result<(Plan, u64)> {
        let record = Some(Record::new(&self.domain.budget, self.room.get()));
        let mut recording = Recording { record, size: Size::default() };
        let (way, states) = write(&mut recording)?;
        let Recording { record, size } = recording;
        if let Some(record) = &record {
            self.room.set(record.room);
        }
        Ok((Plan { way, record, size, rival: self.rival }, states))
    }
}

/// A sink that stores the moves for as long as they fit.
struct Recording {
    record: Option<Record>,
    size: Size,
}

impl Sink for Recording {
    fn take(&mut self, op: Op, lists: MoveLists) -> Result<()> {
        self.record.take_if(|record| record.take(op, lists).is_err());
        self.size.take(op, lists)
    }
}

struct SparsePlans<'a> {
    recorder: Recorder<'a>,
    problem: Box<dyn Problem + 'a>,
}

impl SparseRoutes<Plan> for SparsePlans<'_> {
    fn problem(&self) -> &dyn Problem {
        self.problem.as_ref()
    }

    fn sweep(
        &self,
        domain: &Domain,
        rival: Rival,
        width: &Cell<Option<usize>>,
    ) -> Result<(Plan, u64)> {
        let sweep = SweptCircuit::new(&domain.settings, self.problem(), rival)?;
        width.set(Some(sweep.width()));
        self.recorder.record(|sink| {
            let states = sweep.write(&domain.settings, self.problem(), rival.seconds, sink)?;
            Ok((Way::Sweep(sweep), states as u64))
        })
    }

    fn search(
        &self,
        domain: &Domain,
        searcher: &dyn Searcher,
        estimate: f64,
        most_seconds: f64,
    ) -> Result<(Plan, u64)> {
        let cache_bytes = (domain.budget.left(u128::MAX) / 4).min(MOST_CACHE_BYTES) as u64;
        self.recorder.record(|sink| {
            let nodes = searcher.write(estimate, most_seconds, cache_bytes, sink)?;
            Ok((Way::Search { cache_bytes }, nodes))
        })
    }
}

/// A part with its plan, during one question.
#[derive(Clone)]
pub struct Planned<'a> {
    pub part: &'a Part,
    pub plan: &'a Plan,
    pub settings: SharedSettings,
}

impl Planned<'_> {
    fn search_again(
        &self,
        shape: &dyn SparseShape,
        cache_bytes: u64,
        sink: &mut dyn Sink,
    ) -> Result<()> {
        let domain = Domain::new(&self.settings, None);
        let problem = shape.problem();
        let searcher = match problem.selections() {
            Some(selections) => Some(Box::new(Search::new(&self.settings, selections)) as _),
            None => shape.search(&domain)?,
        };
        let searcher =
            searcher.ok_or_else(|| Error::InvalidArgument("the problem has no search".into()))?;
        searcher.write(f64::INFINITY, f64::INFINITY, cache_bytes, sink).map(drop)
    }
}

impl Circuit for Planned<'_> {
    fn play(&self, sink: &mut dyn Sink) -> Result<()> {
        let shape = &self.part.shape;
        match (&self.plan.record, &self.plan.way, shape.sparse()) {
            (Some(record), ..) => record.play(sink, |_| Ok(())),
            (_, Way::Sweep(sweep), Some(shape)) => {
                sweep.write(&self.settings, shape.problem().as_ref(), f64::INFINITY, sink).map(drop)
            }
            (_, &Way::Search { cache_bytes }, Some(shape)) => {
                self.search_again(shape, cache_bytes, sink)
            }
            (_, &Way::Dense(arithmetic), _) => {
                shape.dense(&self.settings.budget(), arithmetic, sink)
            }
            _ => Err(Error::InvalidArgument("the problem has only the dense route".into())),
        }
    }
    fn record(&self) -> Option<&Record> {
        self.plan.record.as_ref()
    }
    fn size(&self) -> Size {
        self.plan.size
    }
}
