//! Evaluates any operation on floats exactly, as an operation on integers.
//!
//! A linear operation or a product takes each operand in units of its lowest bit. A series takes
//! the value at S in units of 2^(base + Σ wᵢ over i ∈ S), since that scaling commutes with
//! convolution.

use num_bigint::BigInt;

use super::algorithm::{IntegerWork, OnIntegers};
use super::convolution::as_integers;
use super::rounding::{Factor, GAUSSIANS, GaussianInteger, Rationals};
use crate::arith::floats::dyadic::{Shifted, lowest_bit};
use crate::arith::floats::extended::Extended;
use crate::arith::ranks::rank;
use crate::arith::rings::integer::IntegerSlice;
use crate::arith::rings::ring::{Commutative, Native};
use crate::backend::exact::{Exact, PRODUCT_ROOM};
use crate::backend::float::number::MachineFloat;
use crate::backend::float::scaling::ElementWeights;
use crate::backend::primes::{digit_bytes, sum_bytes};
use crate::error::Result;
use crate::operation::Operation;
use crate::runtime::{Buffer, Job, Settings, SharedSettings};
use crate::series::{bound, powers};

/// The exact result of `operation`.
pub fn evaluate<P: MachineFloat>(
    settings: &SharedSettings,
    operation: Operation,
    operands: &[&[P]],
) -> Result<Rationals> {
    use Operation::*;
    let job = ExactJob {
        exact: Exact { settings: Settings::with_any_method(settings) },
        job: Job::new(settings, 1.0, 0)?,
    };
    let f = operands[0];
    let g = operands[operands.len() - 1];
    match operation {
        Convolve | Cover | Intersect | Xor | Packing | Zeta | Mobius | SupersetZeta
        | SupersetMobius | Walsh => job.sum(operation, operands),
        Exp | Log => job.partitions(operation, f),
        Inverse => job.quotient(operation, None, g),
        Divide => job.quotient(operation, Some(f), g),
        Pow(exponent) => job.power(f, exponent),
        Compose => job.composition(f, g),
        Project(terms) => job.projection(f, g, terms),
        Hierarchies => job.hierarchies(g),
        OrderedPartitions => job.ordered_partitions(f, g),
    }
}

/// Units in which a set function is integral: 2^(`base` + the weights of the elements of S) at S.
struct Grading {
    base: i64,
    weights: ElementWeights,
    /// The weight of a set S is at least `slope`·|S| − `excess`.
    slope: i64,
    excess: i64,
}

impl Grading {
    /// Chooses the units that give the smallest integers. A common weight for all elements suits
    /// data of uniform size. With a separate weight for each element, one tiny entry adds its
    /// digits once, and not for every element.
    fn of<P: MachineFloat>(f: &[P]) -> Self {
        Self::with_base(f, lowest_bit(f[0].parts()).unwrap_or(0))
    }

    /// The same for the nonempty sets, with a given `base`.
    fn with_base<P: MachineFloat>(f: &[P], base: i64) -> Self {
        let n = rank(f.len() - 1);
        let mut own = Vec::new();
        let mut common = None::<i64>;
        for top in 0..n {
            let below = ElementWeights::new(&own);
            let mut weight = 0;
            for (rest, &x) in f[1 << top..2 << top].iter().enumerate() {
                let Some(room) = lowest_bit(x.parts()).map(|low| low - base) else { continue };
                let share = room.div_euclid(rank(rest) as i64 + 1);
                weight = weight.min(room - below.of(rest));
                common = Some(common.map_or(share, |common| common.min(share)));
            }
            own.push(weight);
        }
        let common = vec![common.unwrap_or(0); n];
        let weights = if own.iter().sum::<i64>() > common.iter().sum() { own } else { common };
        let mut sorted = weights.clone();
        sorted.sort_unstable();
        let slope = sorted.get(n / 2).copied().unwrap_or(0);
        Self {
            base,
            slope,
            excess: weights.iter().map(|weight| (slope - weight).max(0)).sum(),
            weights: ElementWeights::new(&weights),
        }
    }

    fn unit(&self, set: usize) -> i64 {
        self.base + self.weights.of(set)
    }

    /// Bounds on the integers at each rank, without the excess. A product over disjoint sets has
    /// the excess only once, so [`Grading::with_excess`] adds it at the end.
    fn maxima<P: MachineFloat>(&self, values: &[P], base: i64) -> Vec<Extended> {
        maxima(values, |k| base + self.slope * k as i64)
    }

    fn with_excess(&self, bound: Extended) -> Extended {
        bound * Extended::new(1.0, self.excess)
    }
}

/// A bound on the modulus at each rank k, in units of 2^`unit(k)`.
fn maxima<P: MachineFloat>(values: &[P], unit: impl Fn(usize) -> i64) -> Vec<Extended> {
    let mut largest = vec![0.0f64; rank(values.len() - 1) + 1];
    for (set, x) in values.iter().enumerate() {
        largest[rank(set)] = largest[rank(set)].max(x.largest_part());
    }
    (0..largest.len()).map(|k| Extended::new(largest[k], P::PARTS as i64 - 1 - unit(k))).collect()
}

fn modulus_bound(z: &GaussianInteger) -> Extended {
    Extended::magnitude(&z[0]) + Extended::magnitude(&z[1])
}

/// The largest base for which each value is a multiple of 2^(base + `weight(index)`).
fn base_for<P: MachineFloat>(values: &[P], weight: impl Fn(usize) -> i64) -> i64 {
    values
        .iter()
        .enumerate()
        .filter_map(|(i, &x)| Some(lowest_bit(x.parts())? - weight(i)))
        .min()
        .unwrap_or(0)
}

fn entry(parts: &[Buffer<Shifted>], index: usize) -> GaussianInteger {
    [0, 1].map(|part| parts.get(part).map_or(BigInt::ZERO, |values| values.big(index)))
}

fn rationals<P: MachineFloat>(
    numerators: Buffer<BigInt>,
    unit: i128,
    weights: ElementWeights,
) -> Rationals {
    Rationals { numerators, parts: P::PARTS, unit, weights, step: 0, factor: Factor::One }
}

struct ExactJob {
    exact: Exact,
    /// The job for the work outside the exact backend.
    job: Job,
}

impl ExactJob {
    fn integers<P: MachineFloat>(
        &self,
        values: &[P],
        unit: impl Fn(usize) -> i64,
    ) -> Result<Vec<Buffer<Shifted>>> {
        as_integers(&self.job.budget, values, &unit)
    }

    fn run(
        &self,
        work: IntegerWork,
        operands: &[Vec<Buffer<Shifted>>],
        bound: Option<Extended>,
    ) -> Result<Buffer<BigInt>> {
        self.exact.run(&OnIntegers { work, operands, bound: bound.unwrap_or(Extended::UNBOUNDED) })
    }

    /// A linear operation or a product.
    fn sum<P: MachineFloat>(&self, operation: Operation, operands: &[&[P]]) -> Result<Rationals> {
        let bases: Vec<_> = operands.iter().map(|values| base_for(values, |_| 0)).collect();
        let each = || operands.iter().zip(&bases);
        let integers = each()
            .map(|(values, &base)| self.integers(values, |_| base))
            .collect::<Result<Vec<_>>>()?;
        let bounds: Vec<_> = each().map(|(values, &base)| maxima(values, |_| base)).collect();
        let numerators = self.run(
            IntegerWork::Whole(operation),
            &integers,
            bound::of(operation, &bounds[0], &bounds[bounds.len() - 1]),
        )?;
        Ok(rationals::<P>(numerators, bases.iter().sum::<i64>().into(), ElementWeights::new(&[])))
    }

    /// An exponential or a logarithm.
    fn partitions<P: MachineFloat>(&self, operation: Operation, f: &[P]) -> Result<Rationals> {
        let grading = Grading::of(f);
        let integers = self.integers(f, |set| grading.unit(set))?;
        let a = grading.maxima(f, 0);
        let bound = bound::of(operation, &a, &a).map(|bound| grading.with_excess(bound));
        Ok(rationals::<P>(
            self.run(IntegerWork::Whole(operation), &[integers], bound)?,
            0,
            grading.weights,
        ))
    }

    /// A hierarchy on k elements has 2k − 1 nodes, and each brings the unit of the weights.
    fn hierarchies<P: MachineFloat>(&self, weights: &[P]) -> Result<Rationals> {
        let unit = base_for(weights, |_| 0);
        let a = maxima(weights, |_| unit);
        let numerators = self.run(
            IntegerWork::Whole(Operation::Hierarchies),
            &[self.integers(weights, |_| unit)?],
            bound::of(Operation::Hierarchies, &a, &a),
        )?;
        let each_element = vec![2 * unit; rank(weights.len() - 1)];
        Ok(rationals::<P>(numerators, (-unit).into(), ElementWeights::new(&each_element)))
    }

    /// Each block brings one weight, so the unit of the weights moves into f.
    fn ordered_partitions<P: MachineFloat>(&self, f: &[P], weights: &[P]) -> Result<Rationals> {
        let operation = Operation::OrderedPartitions;
        let unit = base_for(weights, |_| 0);
        let grading = Grading::with_base(f, -unit);
        // f(∅) is ignored, so any unit that divides it will do.
        let at_empty_set = lowest_bit(f[0].parts()).unwrap_or(0);
        let integers = [
            self.integers(f, |set| if set == 0 { at_empty_set } else { grading.unit(set) })?,
            self.integers(weights, |_| unit)?,
        ];
        let bound =
            bound::of(operation, &grading.maxima(f, grading.base), &maxima(weights, |_| unit))
                .map(|bound| grading.with_excess(bound));
        let numerators = self.run(IntegerWork::Whole(operation), &integers, bound)?;
        Ok(rationals::<P>(numerators, 0, grading.weights))
    }

    fn quotient<P: MachineFloat>(
        &self,
        operation: Operation,
        f: Option<&[P]>,
        g: &[P],
    ) -> Result<Rationals> {
        let grading = Grading::of(g);
        let base = f.map_or(0, |f| base_for(f, |set| grading.weights.of(set)));
        let dividend =
            f.map(|f| self.integers(f, |set| base + grading.weights.of(set))).transpose()?;
        let divisor = self.integers(g, |set| grading.unit(set))?;
        let c = entry(&divisor, 0);
        let scaled = |maxima: Vec<Extended>, less: u64| {
            let power = |k: u64| Native::RING.pow(&modulus_bound(&c), k.saturating_sub(less));
            Vec::from_iter((0..).zip(maxima).map(|(k, maximum)| maximum * power(k)))
        };
        let a = scaled(grading.maxima(f.unwrap_or(g), base), 0);
        let b = scaled(grading.maxima(g, grading.base), 1);
        let bound = bound::of(operation, &a, &b).map(|bound| grading.with_excess(bound));
        let numerators = self.run(
            IntegerWork::Quotient(operation, &c),
            &Vec::from_iter(dividend.into_iter().chain([divisor])),
            bound,
        )?;
        Ok(Rationals {
            factor: Factor::Quotient(c),
            ..rationals::<P>(numerators, (base - grading.base).into(), grading.weights)
        })
    }

    /// The sums over partitions, with the weights that `derivatives` computes from f(∅). Also
    /// returns f(∅) as an integer.
    fn weighted<P: MachineFloat>(
        &self,
        f: &[P],
        grading: &Grading,
        derivatives: impl FnOnce(&GaussianInteger) -> Result<Vec<GaussianInteger>>,
    ) -> Result<(Buffer<BigInt>, GaussianInteger)> {
        let integers = self.integers(f, |set| grading.unit(set))?;
        let c = entry(&integers, 0);
        let weights = derivatives(&c)?;
        let bound = bound::weighted(
            &Vec::from_iter(weights.iter().map(modulus_bound)),
            &grading.maxima(f, grading.base),
        );
        Ok((
            self.run(
                IntegerWork::Weighted(&weights),
                &[integers],
                Some(grading.with_excess(bound)),
            )?,
            c,
        ))
    }

    fn power<P: MachineFloat>(&self, f: &[P], exponent: u64) -> Result<Rationals> {
        let grading = Grading::of(f);
        let n = rank(f.len() - 1);
        let (numerators, c) = self.weighted(f, &grading, |c| {
            Ok(powers::derivatives_of_power(GAUSSIANS, exponent, c, n).0)
        })?;
        let unit = i128::from(grading.base) * i128::from(exponent);
        let factor = Factor::Power(c, exponent.saturating_sub(n as u64));
        Ok(Rationals { factor, ..rationals::<P>(numerators, unit, grading.weights) })
    }

    fn composition<P: MachineFloat>(&self, polynomial: &[P], f: &[P]) -> Result<Rationals> {
        let grading = Grading::of(f);
        let n = rank(f.len() - 1);
        // With x in units of 2^base, coefficient k is in units of 2^(unit − base·k).
        let weight = |k: usize| -grading.base * k as i64;
        let unit = base_for(polynomial, weight);
        let coefficients = self.integers(polynomial, |k| unit + weight(k))?;
        // The exponents of `f64` span fewer than 2,100 bits.
        let bits = growth_bits(f[0], polynomial.len()) + 2100 + 64 * n as i64;
        let _weights =
            self.job.budget.reserve((2 * n as u128 + PRODUCT_ROOM) * 2 * digit_bytes(bits))?;
        let from_the_top = (0..polynomial.len()).rev().map(|k| entry(&coefficients, k));
        let (numerators, _) = self.weighted(f, &grading, |c| {
            powers::derivatives(GAUSSIANS, &self.job, from_the_top, c, n)
        })?;
        Ok(rationals::<P>(numerators, unit.into(), grading.weights))
    }

    fn projection<P: MachineFloat>(
        &self,
        f: &[P],
        weights: &[P],
        terms: usize,
    ) -> Result<Rationals> {
        let grading = Grading::of(f);
        let unit = base_for(weights, |set| -grading.weights.of(set));
        let integers = [
            self.integers(f, |set| grading.unit(set))?,
            self.integers(weights, |set| unit - grading.weights.of(set))?,
        ];
        let bound = bound::moments(&maxima(f, |_| grading.base), &maxima(weights, |_| unit));
        let bits = bound.exponent + growth_bits(f[0], terms) / 2 + 64 * rank(f.len() - 1) as i64;
        let job =
            self.job.with_budget(self.job.budget.with_digits(P::PARTS as u128 * sum_bytes(bits)));
        let _derivatives = job
            .budget
            .reserve(4 * (rank(f.len() - 1) as u128 + PRODUCT_ROOM) * job.budget.digits())?;
        job.budget.check(job.budget.bytes_of::<GaussianInteger>().saturating_mul(terms as u128))?;
        let moments = self.run(IntegerWork::Moments, &integers, Some(bound))?;
        let moments = moments
            .chunks(P::PARTS)
            .map(|z| [0, 1].map(|part| z.get(part).cloned().unwrap_or_default()));
        let sums = powers::from_moments(
            GAUSSIANS,
            &job,
            &moments.collect::<Vec<_>>(),
            &entry(&integers[0], 0),
            terms,
        )?;
        let numerators = sums.map(|sums| {
            let mut parts = sums.into_flattened();
            let mut part = 1;
            parts.retain(|_| {
                part = 1 - part;
                part < P::PARTS
            });
            parts
        });
        Ok(Rationals {
            step: grading.base,
            ..rationals::<P>(numerators, unit.into(), ElementWeights::new(&[]))
        })
    }
}

/// How many bits a sum can span when its terms have up to `count` factors of `c`.
fn growth_bits<P: MachineFloat>(c: P, count: usize) -> i64 {
    let each = c
        .exponent()
        .zip(lowest_bit(c.parts()))
        .map_or(0, |(high, low)| (high + 2).max(0) - low.min(0));
    each.saturating_mul(count.try_into().unwrap_or(i64::MAX)).min(1 << 60)
}
