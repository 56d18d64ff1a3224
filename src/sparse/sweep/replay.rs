//! Replays the moves of a sweep on numbers, with an evaluation point and a modulus in each SIMD
//! lane.

use super::weights::Weights;
use crate::arith::rings::modulus::Modulus;
use crate::arith::rings::residue::Wide;
use crate::arith::simd::isa::{Isa, Kernel};
use crate::arith::simd::moduli::{Moduli, ResidueLanes};
use crate::circuit::forward::Forward;
use crate::circuit::moves::{MoveLists, Op, Sink};
use crate::circuit::residues::Residues;
use crate::error::Result;
use crate::runtime::{Buffer, SharedSettings, Simd};

#[derive(Clone, Copy)]
pub struct LaneSetup {
    pub modulus: Modulus,
    pub point: [u64; 2],
}

/// A sink that computes the value of each state.
pub trait Replay: Sink + Send {
    fn start(&mut self, lanes: &[LaneSetup]) -> Result<()>;
    /// Writes the result of each lane, once all moves have been taken.
    fn finish(&mut self, results: &mut [u64]);
}

/// A replay on the vectors of `simd`, or without it on a single lane of any modulus. Joins run
/// under `settings`.
pub fn new<'a>(
    simd: Option<Simd>,
    settings: &SharedSettings,
    weights: &'a Weights,
) -> Box<dyn Replay + 'a> {
    struct OnVectors<'a, 'b>(&'b SharedSettings, &'a Weights);
    impl<'a> Kernel for OnVectors<'a, '_> {
        type Output = Box<dyn Replay + 'a>;
        fn run<I: Isa>(self, isa: I) -> Self::Output {
            Box::new(Replayer::new(Moduli::new(isa), self.0, self.1))
        }
    }
    match simd {
        Some(simd) => simd.dispatch(OnVectors(settings, weights)),
        None => Box::new(Replayer::new(Wide(Modulus::new(1)), settings, weights)),
    }
}

struct Replayer<'a, L: ResidueLanes> {
    forward: Forward<Residues<L>>,
    weights: &'a Weights,
}

impl<'a, L: ResidueLanes> Replayer<'a, L> {
    fn new(lanes: L, settings: &SharedSettings, weights: &'a Weights) -> Self {
        let semiring = Residues::new(lanes, [].into_iter());
        Self { forward: Forward::new(semiring, Buffer::default(), settings), weights }
    }
}

impl<L: ResidueLanes> Sink for Replayer<'_, L> {
    fn take(&mut self, op: Op, lists: MoveLists) -> Result<()> {
        self.forward.take(op, lists)
    }
}

impl<L: ResidueLanes> Replay for Replayer<'_, L> {
    fn start(&mut self, lanes: &[LaneSetup]) -> Result<()> {
        self.forward.restart();
        let Forward { semiring, weights: vectors, budget, .. } = &mut self.forward;
        *semiring = Residues::new(semiring.lanes, lanes.iter().map(|lane| lane.modulus));
        *vectors = budget.zeroed(self.weights.0.len())?;
        for (i, &LaneSetup { modulus, point }) in lanes.iter().enumerate() {
            for (vector, weight) in vectors.iter_mut().zip(&self.weights.0) {
                semiring.lanes.set(vector, i, weight.at(Wide(modulus), point));
            }
        }
        Ok(())
    }

    fn finish(&mut self, results: &mut [u64]) {
        let total = self.forward.total();
        for (lane, result) in results.iter_mut().enumerate() {
            *result = self.forward.semiring.lanes.get(&total, lane);
        }
    }
}

impl Sink for Vec<Box<dyn Replay + '_>> {
    fn take(&mut self, op: Op, lists: MoveLists) -> Result<()> {
        self.iter_mut().try_for_each(|replay| replay.take(op, lists))
    }
}
