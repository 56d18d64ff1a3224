//! Verifies a result on logarithms against the definition.
//!
//! Each term is taken relative to the entry being checked, so the check is as precise for a
//! logarithm of 10^12 as for one of 1.

use super::sample::sets_of_every_size;
use super::{big_floats, projection};
use crate::arith::simd::double::{Fused, OneFloat};
use crate::backend::verify::mismatch;
use crate::error::Result;
use crate::naive::{first_blocks, subsets};
use crate::operation::Operation;
use crate::runtime::{Job, Settings};
use crate::tolerance::U;
use crate::verified::{Coverage, Verified};

/// Every set of up to this many of the lowest elements is checked.
const WHOLE: usize = 12;

/// Verifies `result`. The operands must be valid.
pub fn logs(
    settings: &Settings,
    tolerance: f64,
    operation: Operation,
    operands: &[&[f64]],
    result: &[f64],
) -> Result<Verified> {
    if let Some(index) = result.iter().position(|&x| x.is_nan() || x == f64::INFINITY) {
        return Err(mismatch(index, result[index], None::<f64>));
    }
    let allowed =
        |x: f64| if x.is_finite() { tolerance.max(x.abs() - x.abs().next_down()) } else { 0.0 };
    let [f, g] = [operands[0], operands[operands.len() - 1]];
    let known = match operation {
        Operation::Convolve
        | Operation::Exp
        | Operation::Zeta
        | Operation::Hierarchies
        | Operation::OrderedPartitions => f.len().min(1 << WHOLE),
        Operation::Cover | Operation::Packing => f.len().min(1 << (WHOLE - 2)),
        // Here even a small set has about 2^n terms.
        Operation::Xor | Operation::SupersetZeta => f.len().min((1 << (2 * WHOLE)) / f.len()),
        Operation::Intersect => f.len().min((1 << (2 * WHOLE - 4)) / f.len()),
        Operation::Project(_) if projection::is_confirmed(settings, tolerance, [f, g], result)? => {
            return Ok(Verified::all(result.len()));
        }
        _ => return big_floats::in_big_floats(settings, allowed, operation, operands, result),
    };
    let n = f.len().ilog2() as usize;
    let mut sets = sets_of_every_size(n, 3);
    sets.extend(0..known);
    let free = |set| operation.reach(f.len(), set).map_or(f.len() - 1, |(free, _)| free);
    let terms = |set: usize| f64::from(free(set).count_ones()).exp2();
    let job =
        Job::new(settings, sets.iter().map(|&set| terms(set)).sum(), 3 * size_of_val(f) as u128)?;

    // The measured error of the result at the first `known` sets.
    let mut errors = vec![0.0; known];
    for &set in &sets {
        let found = result[set];
        let mut sum = LogSum::default();
        let mut inherited = 0.0f64;
        let origin = if found.is_finite() { found } else { 0.0 };
        match operation {
            Operation::Zeta => {
                for part in subsets(set) {
                    sum.add(f[part] - origin);
                }
            }
            Operation::SupersetZeta => {
                for more in subsets(free(set)) {
                    sum.add(f[set | more] - origin);
                }
            }
            Operation::Xor => {
                for (part, &x) in f.iter().enumerate() {
                    sum.add(relative(x, g[set ^ part], origin));
                }
            }
            Operation::Convolve => {
                for part in subsets(set) {
                    sum.add(relative(f[part], g[set ^ part], origin));
                }
            }
            Operation::Cover | Operation::Intersect => {
                sum = over_disjoint_pairs(&job, [f, g], set, free(set), origin)?;
            }
            Operation::Packing => sum = over_disjoint_pairs(&job, [f, g], 0, set, origin)?,
            _ => {
                let known = Known { result, errors: &errors, allowed: &allowed };
                (sum, inherited) = known.recursive_sum(operation, [f, g], set, origin);
            }
        }
        let error = sum.value();
        let rounding = 16.0 * (n + 1) as f64 * U;
        let agrees = if found.is_finite() {
            error.abs() <= (allowed(found) + inherited + rounding) * (1.0 + rounding)
        } else {
            error == f64::NEG_INFINITY
        };
        if !agrees {
            return Err(mismatch(set, found, Some(origin + error)));
        } else if set < known && found.is_finite() {
            errors[set] = error;
        }
        job.advance(terms(set))?;
    }
    let coverage = if known == f.len() { Coverage::All } else { Coverage::EveryRank };
    Ok(Verified { checked: sets.len(), total: result.len(), coverage })
}

/// The entries of a result, for a definition that refers to its own smaller entries.
struct Known<'a> {
    result: &'a [f64],
    /// The measured errors of the first entries.
    errors: &'a [f64],
    allowed: &'a dyn Fn(f64) -> f64,
}

impl Known<'_> {
    /// The sum that defines the entry at `set`, divided by e^`origin`, and the error that it may
    /// inherit. An entry whose error was not measured passes on its tolerance, unless its term is
    /// negligible.
    fn recursive_sum(
        &self,
        operation: Operation,
        [f, weights]: [&[f64]; 2],
        set: usize,
        origin: f64,
    ) -> (LogSum, f64) {
        /// A term below e to this power is lost in the rounding of the sum.
        const NEGLIGIBLE: f64 = -40.0;
        let h = self.result;
        let is_weighted = operation != Operation::Exp && set > 0;
        let weight = if is_weighted { weights[set] } else { 0.0 };
        let mut sum = LogSum::default();
        let mut inherited = 0.0f64;
        if weight == f64::NEG_INFINITY {
            return (sum, inherited);
        }
        let [origin, lost] = OneFloat.two_sum(origin, -weight);
        let mut add = |a: f64, b: f64, own_sets: &[usize]| {
            let term = relative(a, b, origin) - lost;
            let measured = own_sets.iter().filter_map(|&set| self.errors.get(set));
            sum.add(term + measured.sum::<f64>());
            if term > NEGLIGIBLE {
                let others = own_sets.iter().filter(|&&set| set >= self.errors.len());
                inherited = inherited.max(others.map(|&set| (self.allowed)(h[set])).sum());
            }
        };
        match (operation, set.count_ones()) {
            (Operation::Hierarchies, 0) => {}
            (Operation::Hierarchies, 1) | (_, 0) => add(0.0, 0.0, &[]),
            (Operation::Hierarchies, _) => {
                for part in first_blocks(set).skip(1) {
                    add(h[part], h[set ^ part], &[part, set ^ part]);
                }
            }
            (Operation::OrderedPartitions, _) => {
                for rest in subsets(set).skip(1) {
                    add(f[set ^ rest], h[rest], &[rest]);
                }
            }
            _ => {
                for block in first_blocks(set) {
                    add(f[block], h[set ^ block], &[set ^ block]);
                }
            }
        }
        (sum, inherited)
    }
}

/// The sum of f(`offset` △ A)·g(`offset` △ B) / e^`origin` over the disjoint A, B ⊆ `free`. The
/// sums over B are a zeta transform, so it takes 2^k·k steps for k free elements, rather than 3^k.
fn over_disjoint_pairs(
    job: &Job,
    [f, g]: [&[f64]; 2],
    offset: usize,
    free: usize,
    origin: f64,
) -> Result<LogSum> {
    let len = 1 << free.count_ones();
    let mut sums = job.budget.filled(len, LogSum::default())?;
    // The subsets come in decreasing order.
    for (sum, part) in sums.iter_mut().rev().zip(subsets(free)) {
        sum.add(g[offset ^ part]);
    }
    for element in 0..free.count_ones() {
        job.advance(0.0)?;
        for set in (0..len).filter(|set| set >> element & 1 == 1) {
            let without = sums[set ^ 1 << element];
            sums[set].add_multiple(without.unit, without.sum);
        }
    }
    let mut total = LogSum::default();
    for (rest, part) in sums.iter().zip(subsets(free)) {
        total.add_multiple(relative(f[offset ^ part], rest.unit, origin), rest.sum);
    }
    Ok(total)
}

/// a + b − `origin`, without the rounding of a + b.
fn relative(a: f64, b: f64, origin: f64) -> f64 {
    let [sum, lost] = OneFloat.two_sum(a, b);
    if sum.is_finite() { (sum - origin) + lost } else { sum }
}

/// ln Σ e^term, by Kahan summation relative to `unit`, a term that is within 1 of the largest.
#[derive(Clone, Copy)]
struct LogSum {
    unit: f64,
    sum: f64,
    lost: f64,
}

impl Default for LogSum {
    fn default() -> Self {
        Self { unit: f64::NEG_INFINITY, sum: 0.0, lost: 0.0 }
    }
}

impl LogSum {
    fn add(&mut self, term: f64) {
        self.add_multiple(term, 1.0);
    }

    /// Adds `factor`·e^`term`, for a `factor` of at least 1.
    fn add_multiple(&mut self, term: f64, factor: f64) {
        if term == f64::NEG_INFINITY {
            return;
        } else if term > self.unit + 1.0 {
            let scale = (self.unit - term).exp();
            *self = Self { unit: term, sum: self.sum * scale, lost: self.lost * scale };
        }
        let term = factor * (term - self.unit).exp() + self.lost;
        let sum = self.sum + term;
        self.lost = term - (sum - self.sum);
        self.sum = sum;
    }

    fn value(&self) -> f64 {
        self.unit + self.sum.ln()
    }
}
