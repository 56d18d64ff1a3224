//! Refines the entries of one convolution that the bound of its transform has left open.

use super::grids;
use super::product::{Multiplier, Operand, Plan, prime_nanoseconds};
use crate::arith::floats::extended::Extended;
use crate::arith::ranks::{ByRank, convolve_by_rank, rank};
use crate::backend::float::number::MachineFloat;
use crate::backend::sizing::Need;
use crate::error::Result;
use crate::runtime::{Job, work};
use crate::tolerance::{Tolerance, U};

/// Entries that need more bits than this are left to the exact rung.
const MOST_BITS: usize = 88;
/// Above this tolerance, a plain sum of its terms settles almost every open entry.
const PLAIN_TOLERANCE: f64 = 1e-11;
// The rough time of one term of the definition in nanoseconds, from `cargo bench -- accuracy`.
const PLAIN_TERM: f64 = 0.7;
const CAREFUL_TERM: f64 = 5.0;

/// A convolution by a transform, with a bound on its error at each rank.
pub struct Estimate<'a, P> {
    pub operands: [&'a [P]; 2],
    pub values: &'a mut [P],
    pub errors: &'a ByRank,
    /// Which entries are within the tolerance already.
    pub settled: &'a mut [bool],
}

impl<P: MachineFloat> Estimate<'_, P> {
    /// Settles most open entries, if that is faster than summing them and than a `rival` that takes
    /// this many nanoseconds.
    pub fn refine(self, job: &Job, tolerance: Tolerance, rival: f64) -> Result<()> {
        let n = rank(self.values.len() - 1);
        let [Some(f), Some(g)] = self.operands.map(|values| Operand::new(job.simd, values, &[]))
        else {
            return Ok(());
        };
        let prime = prime_nanoseconds(n, P::PARTS);
        let times = self.times_to_sum(&convolve_by_rank(&f.sizes, &g.sizes, n), tolerance);
        let time_above = |bits: usize| times[bits + 1..].iter().sum::<f64>();
        // The few entries that happen to be nearest to 0 would take another prime.
        let Some(bits) = (0..=MOST_BITS).find(|&bits| time_above(bits) < prime) else {
            return Ok(());
        };
        let grids = grids::choose([&f.sizes, &g.sizes], [bits as f64; 2], n);
        let plan = grids.and_then(|grids| Plan::new([&f, &g], grids, self.errors));
        let Some(plan) = plan.filter(|plan| plan.primes as f64 * prime < time_above(0).min(rival))
        else {
            return Ok(());
        };
        let job = job.with_work((plan.primes * P::PARTS) as f64 * work(n));
        let product = Multiplier::new(&job, n, plan.primes, P::PARTS, Need::NOTHING)?
            .multiply([&f, &g], &plan)?;
        job.simd.vectorize(
            #[cfg_attr(optimized, inline(always))]
            || {
                for (set, (value, settled)) in
                    self.values.iter_mut().zip(&mut *self.settled).enumerate()
                {
                    if !*settled {
                        let part = |part: usize| product.entry(set, part, value.split()[part])[0];
                        *value = P::join([part(0), if P::PARTS == 2 { part(1) } else { 0.0 }]);
                        *settled = tolerance
                            .accepts_rounded(value.largest_part(), product.errors[rank(set)]);
                    }
                }
            },
        );
        Ok(())
    }

    /// For each number of bits, the time to sum the open entries that need this many, relative to
    /// the sum of the sizes of their `terms`. The last place is for those that need more, or whose
    /// magnitude the estimate does not tell.
    fn times_to_sum(&self, terms: &ByRank, tolerance: Tolerance) -> [f64; MOST_BITS + 2] {
        let relative = (tolerance.relative - 2.0 * U).max(0.0);
        let term = if relative > PLAIN_TOLERANCE { PLAIN_TERM } else { CAREFUL_TERM };
        let mut times = [0.0; _];
        for set in (0..self.values.len()).filter(|&set| !self.settled[set]) {
            let k = rank(set);
            let least = self.values[set].largest_part() - self.errors[k];
            let allowed = (relative * least).max(tolerance.absolute);
            let ratio = (terms[k] / allowed).min(f64::MAX);
            let bits = (Extended::from(ratio).exponent + 2).clamp(1, MOST_BITS as i64 + 1) as usize;
            times[bits] += (P::PARTS.pow(2) << k) as f64 * term;
        }
        times
    }
}
