//! The circuits of a problem during one question, and what is kept of them for the next.

use std::cell::Cell;
use std::sync::Arc;

use super::part::{Arithmetic, Part};
use super::plan::{Plan, Planned};
use crate::circuit::derivatives::{Sums, sums_by_item};
use crate::circuit::forward::Forward;
use crate::circuit::player::{Circuit, evaluate};
use crate::circuit::semiring::CommutativeSemiring;
use crate::count::domain::Domain;
use crate::decomposition::Decomposition;
use crate::error::Result;
use crate::route::Route;
use crate::runtime::{Buffer, Job, WORK_SECONDS};

/// The time to evaluate one word of a circuit.
const WORD_SECONDS: f64 = 2e-9;

/// The work that does not depend on the weights.
pub struct Prepared {
    /// The settings that the plans were made for.
    route: Route,
    decomposition: Option<Arc<Decomposition>>,
    parts: Vec<(Part, Vec<Plan>)>,
    bytes: u128,
}

impl Prepared {
    /// The work that was `kept`, if it suits the settings and takes at most half of the budget.
    /// Otherwise the parts that `split` finds, without plans.
    pub fn new(
        domain: &Domain,
        kept: Option<Self>,
        split: &dyn Fn() -> Result<Vec<Part>>,
    ) -> Result<Self> {
        let route = domain.route();
        let decomposition = domain.settings.decomposition.clone();
        let address = |given: &Option<Arc<_>>| given.as_ref().map(Arc::as_ptr);
        let suits = |kept: &Self| {
            kept.route == route
                && address(&kept.decomposition) == address(&decomposition)
                && kept.bytes <= domain.budget.left(2 * kept.bytes) / 2
        };
        if let Some(kept) = kept.filter(suits) {
            domain.charge(kept.bytes)?;
            return Ok(kept);
        }
        let before = domain.budget.used();
        let parts = split()?;
        domain.keep(
            parts.len() as u128
                * (size_of::<(Part, Vec<Plan>)>() + size_of::<Plan>() + size_of::<Planned>())
                    as u128,
        )?;
        let parts = parts.into_iter().map(|part| (part, Vec::new())).collect();
        Ok(Self { route, decomposition, parts, bytes: domain.budget.used() - before })
    }

    /// Plans each part for this `arithmetic`, unless it has such a plan.
    pub fn inquiry<'a>(
        &'a mut self,
        domain: &'a Domain,
        items: usize,
        arithmetic: Arithmetic,
    ) -> Result<Inquiry<'a>> {
        // Most of the budget is for the values, of which a backward pass wants to keep many.
        let room = Cell::new((domain.budget.left(u128::MAX) / 4).saturating_sub(self.bytes));
        let mut circuits = Vec::with_capacity(self.parts.len());
        for (part, plans) in &mut self.parts {
            let position = plans.iter().position(|plan| plan.serves(part, arithmetic));
            let position = position.unwrap_or(plans.len());
            if position == plans.len() {
                let before = domain.budget.used();
                plans.reserve_exact(1);
                plans.push(Plan::new(domain, part, arithmetic, &room)?);
                self.bytes += domain.budget.used().saturating_sub(before);
            }
            circuits.push(Planned {
                part,
                plan: &plans[position],
                settings: domain.settings.clone(),
            });
        }
        Ok(Inquiry { domain, circuits, items })
    }
}

/// What a question works on.
pub struct Inquiry<'a> {
    pub domain: &'a Domain,
    pub circuits: Vec<Planned<'a>>,
    /// The number of items in the whole problem.
    pub items: usize,
}

/// Passes through one circuit, as one job.
pub struct Run<'a> {
    pub job: Job,
    pub circuit: Planned<'a>,
}

impl<'a> Run<'a> {
    /// `passes` is for the progress, and counts those forward and backward.
    pub fn new(circuit: &Planned<'a>, passes: usize) -> Result<Self> {
        circuit.settings.poll()?;
        let words = passes as f64 * circuit.size().words;
        let job =
            Job::new(&circuit.settings, words * WORD_SECONDS / WORK_SECONDS, 0)?.with_work(words);
        let settings = job.for_steps(&circuit.settings);
        Ok(Self { job, circuit: Planned { settings, ..*circuit } })
    }

    /// A forward pass in `semiring`. `units` are its 1 and −1, and `weight` gives that of an item of
    /// the whole problem. Each value takes this many bytes for its `digits`.
    pub fn forward<S: CommutativeSemiring>(
        &self,
        semiring: S,
        units: [S::Value; 2],
        digits: u128,
        weight: &dyn Fn(usize) -> S::Value,
    ) -> Result<Forward<S>> {
        let budget = self.job.budget.with_digits(digits);
        let items = &self.circuit.part.items;
        let mut weights = budget.with_capacity(units.len() + items.len())?;
        weights.extend(units);
        let mut pulse = self.job.pulse(1 << 12);
        for &item in items {
            weights.push(weight(item as usize));
            pulse.beat()?;
        }
        let mut forward = Forward::new(semiring, weights, &self.circuit.settings);
        forward.budget = budget;
        Ok(forward)
    }

    /// The total, and if asked for, the sums `by_item`.
    pub fn sums<S: CommutativeSemiring>(
        &self,
        mut forward: Forward<S>,
        by_item: bool,
    ) -> Result<Sums<S::Value>> {
        if by_item {
            return sums_by_item(&self.job, &self.circuit, &mut forward);
        }
        Ok(Sums {
            total: evaluate(&self.job, &self.circuit, &mut forward)?,
            by_item: Buffer::default(),
        })
    }
}
