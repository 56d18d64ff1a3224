//! Random solutions: a sample of the whole problem is one sample of each part.

use rand_pcg::Pcg64;
use rand_pcg::rand_core::SeedableRng;

use super::estimates::{InBigFloats, InFloats, Weighted};
use super::inquiry::{Inquiry, Run};
use super::sums::{Rung, no_distribution};
use crate::arith::floats::big_float::BigFloats;
use crate::backend::Weights;
use crate::circuit::forward::Forward;
use crate::circuit::sampling::{Pick, Selective, draw};
use crate::error::{Error, Result};
use crate::runtime::{Budget, Buffer};
use crate::tolerance::U;

/// The bytes that a sample takes before it has any item: its list, a token and a ticket.
const SAMPLE_BYTES: u128 = 96;

/// Samples that are being drawn, part by part.
pub struct Samples {
    count: u32,
    random: Pcg64,
    picks: Buffer<Pick>,
}

impl Samples {
    pub fn new(budget: &Budget, count: usize, seed: u64) -> Result<Self> {
        budget.check(count as u128 * SAMPLE_BYTES)?;
        let too_many = |_| Error::InvalidArgument("the limit is 2^32 - 1 samples".into());
        Ok(Self {
            count: count.try_into().map_err(too_many)?,
            random: Pcg64::seed_from_u64(seed),
            picks: Buffer::default(),
        })
    }

    /// Draws from one part, and returns its total.
    pub fn draw<S: Selective>(&mut self, run: &Run, mut forward: Forward<S>) -> Result<S::Value> {
        let start = self.picks.len();
        let total = draw(
            &run.job,
            &run.circuit,
            &mut forward,
            self.count,
            &mut self.random,
            &mut self.picks,
        )?;
        for pick in &mut self.picks[start..] {
            pick.item = run.circuit.part.items[pick.item as usize];
        }
        Ok(total)
    }

    /// Draws from all parts, and returns the product of their totals.
    fn draw_all<W: Weighted<Semiring: Selective>>(
        &mut self,
        inquiry: &Inquiry,
        weights: &W,
    ) -> Result<<W as Rung>::Value> {
        let mut total = weights.one();
        for circuit in &inquiry.circuits {
            let run = Run::new(circuit, 2)?;
            total = weights.mul(&total, &self.draw(&run, weights.forward(&run)?)?)?;
            if weights.is_zero(&total) {
                return Err(no_distribution());
            }
        }
        Ok(total)
    }

    /// The items of each sample, in increasing order.
    pub fn finish(self, inquiry: &Inquiry) -> Result<Vec<Vec<usize>>> {
        let budget = &inquiry.domain.budget;
        let mut lens = budget.zeroed::<usize>(self.count as usize)?;
        for pick in &self.picks {
            lens[pick.sample as usize] += 1;
        }
        let _items = budget.reserve(8 * self.picks.len() as u128 + 16 * lens.len() as u128)?;
        let mut samples = budget.collect(lens.iter().map(|&len| Vec::with_capacity(len)))?;
        for pick in &self.picks {
            samples[pick.sample as usize].push(pick.item as usize);
        }
        for step in inquiry.domain.job(0.0)?.steps(samples.len()) {
            samples[step?].sort_unstable();
        }
        Ok(samples.release())
    }
}

/// Fills the `samples`, in proportion to the `weights`.
pub fn sample(
    inquiry: &Inquiry,
    weights: &Weights,
    mut samples: Samples,
) -> Result<Vec<Vec<usize>>> {
    let roundings = match (InFloats::<1>::new(inquiry, weights), weights.logarithms()) {
        (Some(floats), _) => samples.draw_all(inquiry, &floats)?.roundings,
        (None, Some(logs)) => {
            samples.draw_all(inquiry, &InBigFloats::new(BigFloats(192), logs))?;
            u32::try_from(inquiry.items).unwrap_or(u32::MAX)
        }
        (None, None) => {
            return Err(Error::InvalidArgument(
                "the weights have too many digits to draw samples".into(),
            ));
        }
    };
    // Each choice along a solution rounds its share and its threshold, besides the values.
    let error = 3.0 * (f64::from(roundings) + 1.0) * U;
    if error > weights.tolerance {
        return Err(Error::InvalidArgument(format!(
            "samples are drawn with probabilities in f64, which need a tolerance of at least {:.0e} here",
            2.0 * error
        )));
    }
    samples.finish(inquiry)
}
