//! Evaluates a circuit on residues, a vector of moduli at a time.

use std::cell::RefCell;
use std::collections::HashMap;

use num_traits::One;

use super::inquiry::Run;
use super::plan::Planned;
use super::weights::Fraction;
use crate::arith::rings::modulus::Modulus;
use crate::arith::rings::residue::Wide;
use crate::arith::simd::isa::{Isa, Kernel};
use crate::arith::simd::moduli::{Moduli, ResidueLanes};
use crate::backend::Weights;
use crate::circuit::derivatives::Sums;
use crate::circuit::player::Circuit;
use crate::circuit::residues::{Residues, narrowest_vectors};
use crate::circuit::semiring::CommutativeSemiring;
use crate::error::{Error, Result};
use crate::runtime::{Buffer, Job, Simd, share};

/// A modulus, and the residue that stands for i.
#[derive(Clone, Copy)]
pub struct Lane {
    pub modulus: Modulus,
    pub root: u64,
}

/// The passes through one circuit on residues.
#[derive(Clone, Copy)]
pub struct Passes<'a> {
    pub circuit: &'a Planned<'a>,
    pub weights: &'a Weights<'a>,
    /// The number of results: the sum for each item if those are wanted, and then the total.
    pub outputs: usize,
}

impl Passes<'_> {
    /// The outputs for each of the `lanes` in turn.
    pub fn residues(self, lanes: &[Lane]) -> Result<Buffer<u64>> {
        // A dense route spends its time in the engine, which takes one lane at a time anyway.
        let is_by_engine = self.circuit.plan.is_dense() && self.circuit.size().most_elements > 8;
        if lanes.len() > 1 && !is_by_engine {
            let simd = narrowest_vectors(self.circuit.settings.simd_or_best(), lanes.len());
            match self.in_batches(lanes, Some(simd)) {
                Err(Error::OutOfMemory { .. }) => {}
                outcome => return outcome,
            }
        }
        self.in_batches(lanes, None)
    }

    /// With `simd`, each thread takes a vector of lanes at a time. Otherwise one thread takes one
    /// lane, which needs the least memory.
    fn in_batches(self, lanes: &[Lane], simd: Option<Simd>) -> Result<Buffer<u64>> {
        let width = simd.map_or(1, |simd| simd.vector_bytes() / 4);
        let batches = lanes.len().div_ceil(width);
        let run = &Run::new(self.circuit, batches * self.outputs.min(2))?;
        let Job { threads, budget, .. } = &run.job;
        let mut residues = budget.zeroed(lanes.len() * self.outputs)?;
        let workers = 0..if simd.is_some() { batches.min(*threads) } else { 1 };
        let tasks = lanes.chunks(width).zip(residues.chunks_mut(width * self.outputs));
        share(workers, tasks, |_, (lanes, results)| {
            let batch = Batch { passes: self, run, lanes, results };
            match simd {
                Some(simd) => simd.dispatch(batch),
                None => batch.on(Wide(Modulus::new(1))),
            }
        })?;
        Ok(residues)
    }
}

/// The lanes of one vector.
struct Batch<'a> {
    passes: Passes<'a>,
    run: &'a Run<'a>,
    lanes: &'a [Lane],
    results: &'a mut [u64],
}

impl Kernel for Batch<'_> {
    type Output = Result<()>;
    fn run<I: Isa>(self, isa: I) -> Result<()> {
        self.on(Moduli::new(isa))
    }
}

impl Batch<'_> {
    fn on<L: ResidueLanes>(self, lanes: L) -> Result<()> {
        let Passes { weights, outputs, .. } = self.passes;
        let semiring = Residues::new(lanes, self.lanes.iter().map(|lane| lane.modulus));
        let images = Images::default();
        let vector = |weight: &Fraction| {
            let mut vector = semiring.zero();
            for (i, &lane) in self.lanes.iter().enumerate() {
                semiring.lanes.set(&mut vector, i, images.of(weight, lane));
            }
            vector
        };
        let units = [1, -1].map(|unit| vector(&Fraction::integer(unit)));
        let forward = self.run.forward(semiring, units, 0, &|item| vector(&weights.exact(item)))?;
        let Sums { total, by_item } = self.run.sums(forward, outputs > 1)?;
        for (lane, results) in self.results.chunks_mut(outputs).enumerate() {
            for (result, vector) in results.iter_mut().zip(by_item.iter().chain([&total])) {
                *result = semiring.lanes.get(vector, lane);
            }
        }
        Ok(())
    }
}

/// Maps fractions to residues. It remembers some inverses, since floats have few denominators.
#[derive(Default)]
struct Images(RefCell<HashMap<(u64, u64), u64>>);

impl Images {
    fn of(&self, Fraction { numerator: [re, im], denominator }: &Fraction, lane: Lane) -> u64 {
        const MOST_INVERSES: usize = 1 << 12;
        let ring = Wide(lane.modulus);
        let numerator = ring.add(ring.0.reduce_big(re), ring.mul(ring.0.reduce_big(im), lane.root));
        if denominator.is_one() {
            return numerator;
        }
        let mut inverses = self.0.borrow_mut();
        if inverses.len() == MOST_INVERSES {
            inverses.clear();
        }
        let residue = ring.0.reduce_big(denominator);
        let inverse = inverses
            .entry((ring.0.get(), residue))
            .or_insert_with(|| ring.0.inverse(residue).unwrap_or_default());
        ring.mul(numerator, *inverse)
    }
}
