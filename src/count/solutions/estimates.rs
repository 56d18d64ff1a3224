//! The two kinds of float in which circuits are evaluated, each with the weights.

use super::inquiry::{Inquiry, Run};
use super::plan::Planned;
use super::sums::Rung;
use crate::arith::floats::big_float::{BigFloat, BigFloats, Logarithms};
use crate::arith::floats::extended::Extended;
use crate::arith::rings::ring::Commutative;
use crate::backend::Weights;
use crate::circuit::derivatives::Sums;
use crate::circuit::floats::{Estimate, Estimates, MOST_BITS};
use crate::circuit::forward::Forward;
use crate::circuit::player::Circuit;
use crate::circuit::semiring::CommutativeSemiring;
use crate::error::Result;

/// A larger tolerance is not used, so that the roundings of an [`Estimate`] can count up to it.
const LOOSEST: f64 = 1e-7;

/// A semiring with the weights of the items.
pub trait Weighted {
    type Semiring: CommutativeSemiring;

    fn semiring(&self) -> Self::Semiring;
    fn one(&self) -> Value<Self>;
    fn forward(&self, run: &Run) -> Result<Forward<Self::Semiring>>;
}

type Value<W> = <<W as Weighted>::Semiring as CommutativeSemiring>::Value;

impl<W: Weighted> Rung for W {
    type Value = Value<W>;

    fn constant(&self, is_one: bool) -> Value<W> {
        if is_one { self.one() } else { self.semiring().zero() }
    }
    fn is_zero(&self, x: &Value<W>) -> bool {
        self.semiring().is_zero(x)
    }
    fn mul(&self, a: &Value<W>, b: &Value<W>) -> Result<Value<W>> {
        Ok(self.semiring().mul(a, b))
    }
    fn sums(&self, circuit: &Planned, by_item: bool) -> Result<Sums<Value<W>>> {
        let run = Run::new(circuit, 1 + usize::from(by_item))?;
        run.sums(self.forward(&run)?, by_item)
    }
}

/// The weights as [`Estimate`]s.
pub struct InFloats<'a, const PARTS: usize> {
    weights: &'a Weights<'a>,
    pub tolerance: f64,
    semiring: Estimates<PARTS>,
}

impl<'a, const PARTS: usize> InFloats<'a, PARTS> {
    /// `None` if a value could be out of range.
    pub fn new(inquiry: &Inquiry, weights: &'a Weights) -> Option<Self> {
        Self::within(inquiry, weights, weights.tolerance)
    }

    /// As [`Self::new`], with another `tolerance`.
    pub fn within(inquiry: &Inquiry, weights: &'a Weights, tolerance: f64) -> Option<Self> {
        let circuits = || inquiry.circuits.iter();
        let tolerance = tolerance.min(LOOSEST);
        // A probability depends on each convolution twice, and its logarithm gets only half of the
        // tolerance. A fifth of that is left for all other roundings.
        let convolutions: usize = circuits().map(|circuit| circuit.size().convolutions).sum();
        let semiring = Estimates { convolution_error: tolerance / (5 * convolutions + 5) as f64 };
        // Besides its weight, each item of a solution multiplies their number by less than 2^32.
        let factors: usize = circuits().map(|circuit| circuit.part.most_items() + 1).sum();
        let fits = factors as f64 * (weights.most_bits() + 33.0) < MOST_BITS;
        fits.then_some(Self { weights, tolerance, semiring })
    }
}

impl<const PARTS: usize> Weighted for InFloats<'_, PARTS> {
    type Semiring = Estimates<PARTS>;

    fn semiring(&self) -> Estimates<PARTS> {
        self.semiring
    }
    fn one(&self) -> Estimate<PARTS> {
        Estimate::new([Extended::ONE, Extended::ZERO], 0)
    }
    fn forward(&self, run: &Run) -> Result<Forward<Estimates<PARTS>>> {
        let minus_one = Estimate::new([(-1.0).into(), Extended::ZERO], 0);
        run.forward(self.semiring, [self.one(), minus_one], 0, &|item| {
            let (value, roundings) = self.weights.approximate(item);
            Estimate::new(value, roundings)
        })
    }
}

/// Weights that are given as logarithms, as big floats. The circuit must have no signs.
pub struct InBigFloats<'a> {
    pub ring: BigFloats,
    pub logarithms: Logarithms,
    logs: &'a [f64],
}

impl<'a> InBigFloats<'a> {
    pub fn new(ring: BigFloats, logs: &'a [f64]) -> Self {
        Self { ring, logarithms: Logarithms::new(ring), logs }
    }
}

impl Weighted for InBigFloats<'_> {
    type Semiring = BigFloats;

    fn semiring(&self) -> BigFloats {
        self.ring
    }
    fn one(&self) -> BigFloat {
        self.ring.one()
    }
    fn forward(&self, run: &Run) -> Result<Forward<BigFloats>> {
        let digits = u128::from(self.ring.0) / 4 + 192;
        let units = [self.one(), self.ring.zero()];
        run.forward(self.ring, units, digits, &|item| self.logarithms.exp(self.logs[item]))
    }
}
