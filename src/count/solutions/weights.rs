//! Reads the weights of any backend: exactly, or as floats of wide range.

use std::f64::consts::LOG2_E;

use num_bigint::BigInt;
use num_complex::Complex64;
use num_traits::{One, Signed, Zero};

use crate::arith::floats::extended::Extended;
use crate::backend::{Numbers, Weights};
use crate::error::{Error, Result};

/// A complex fraction, which need not be in lowest terms.
#[derive(Clone)]
pub struct Fraction {
    /// The real and the imaginary part.
    pub numerator: [BigInt; 2],
    /// It is positive.
    pub denominator: BigInt,
}

impl Fraction {
    pub fn integer(value: impl Into<BigInt>) -> Self {
        Self { numerator: [value.into(), BigInt::ZERO], denominator: BigInt::one() }
    }

    /// The finite `z`, exactly.
    pub fn of_float(z: Complex64) -> Self {
        let parts = [z.re, z.im].map(|part| Extended::from(part).to_dyadic());
        let unit = parts.iter().filter(|part| part.0 != 0).map(|part| part.1).fold(0, i64::min);
        let numerator = parts.map(|(odd, exponent)| BigInt::from(odd) << (exponent - unit).max(0));
        Self { numerator, denominator: BigInt::one() << -unit }
    }

    pub fn bits(&self) -> u64 {
        self.numerator.iter().chain([&self.denominator]).map(BigInt::bits).sum()
    }

    /// Each part, rounded as by [`Extended::rounded`].
    pub fn rounded(&self, floor: i64) -> [Extended; 2] {
        self.numerator
            .each_ref()
            .map(|part| Extended::from_ratio(part, &self.denominator, 0, floor))
    }
}

impl Weights<'_> {
    pub(super) fn len(&self) -> usize {
        match &self.numbers {
            Numbers::Integers(values) => values.count(),
            Numbers::Fractions(values) => values.len(),
            Numbers::Reals(values) | Numbers::Logarithms(values) => values.len(),
            Numbers::Complex(values) => values.len(),
        }
    }

    #[inline]
    pub(super) fn logarithms(&self) -> Option<&[f64]> {
        if let Numbers::Logarithms(values) = self.numbers { Some(values) } else { None }
    }

    /// The weight of `item`, if the weights are floats. Logarithms are as they are given.
    #[inline]
    pub(super) fn float(&self, item: usize) -> Option<Complex64> {
        match self.numbers {
            Numbers::Reals(values) | Numbers::Logarithms(values) => Some(values[item].into()),
            Numbers::Complex(values) => Some(values[item]),
            Numbers::Integers(_) | Numbers::Fractions(_) => None,
        }
    }

    /// The weight of `item`, which must be finite. Logarithms are as they are given.
    pub(super) fn exact(&self, item: usize) -> Fraction {
        match &self.numbers {
            Numbers::Integers(values) => Fraction::integer(values.big(item)),
            Numbers::Fractions(values) => {
                let (numerator, denominator) = (values[item].numer(), values[item].denom());
                let numerator = [numerator * denominator.signum(), BigInt::ZERO];
                Fraction { numerator, denominator: denominator.abs() }
            }
            _ => Fraction::of_float(self.float(item).unwrap_or_default()),
        }
    }

    /// The real and the imaginary part of the weight of `item`, and how often they were rounded.
    #[inline]
    pub(super) fn approximate(&self, item: usize) -> ([Extended; 2], u32) {
        match (self.logarithms(), self.float(item)) {
            (Some(values), _) => ([Extended::exp(values[item]), Extended::ZERO], 4),
            (_, Some(z)) => ([z.re.into(), z.im.into()], 0),
            _ => (self.exact(item).rounded(i64::MIN), 1),
        }
    }

    /// A bound on the binary exponent of each weight but 0, in either direction.
    pub(super) fn most_bits(&self) -> f64 {
        let bits = |item| match (self.logarithms(), self.float(item)) {
            (Some(values), _) if values[item].is_finite() => values[item].abs() * LOG2_E,
            (Some(_), _) => 0.0,
            (_, Some(_)) => 1075.0,
            _ => self.exact(item).bits() as f64,
        };
        (0..self.len()).map(bits).fold(0.0, f64::max)
    }

    #[inline]
    pub(super) fn is_nonnegative(&self, item: usize) -> bool {
        match self.float(item) {
            Some(z) => self.logarithms().is_some() || (z.re >= 0.0 && z.im == 0.0),
            None => !self.exact(item).numerator[0].is_negative(),
        }
    }

    /// Fails at the first item for which `is_valid` is false, and says what is `required`.
    pub(super) fn require(
        &self,
        required: &'static str,
        is_valid: &dyn Fn(usize) -> bool,
    ) -> Result<()> {
        match (0..self.len()).find(|&item| !is_valid(item)) {
            Some(item) => Err(Error::BadWeight { item, required }),
            None => Ok(()),
        }
    }

    /// Fails unless there is one number for each of the `items`. The only infinity that may occur
    /// is the one that `rules_out` an item.
    pub(super) fn check(&self, items: usize, rules_out: Option<f64>) -> Result<()> {
        if self.len() != items {
            return Err(Error::InvalidArgument(format!(
                "{} weights for {items} items",
                self.len()
            )));
        }
        if let Numbers::Fractions(values) = self.numbers {
            self.require("a fraction whose denominator is not 0", &|item| {
                !values[item].denom().is_zero()
            })?;
        }
        let required = match rules_out {
            None => "finite",
            Some(..0.0) => "finite, or -inf to rule the item out",
            Some(_) => "finite, or inf to rule the item out",
        };
        let is_allowed = |z: Complex64| z.is_finite() || Some(z) == rules_out.map(Complex64::from);
        self.require(required, &|item| self.float(item).is_none_or(is_allowed))
    }

    /// Fails unless the weights can be multiplied along the solutions.
    pub(super) fn check_factors(&self, items: usize) -> Result<()> {
        self.check(items, self.logarithms().map(|_| f64::NEG_INFINITY))
    }

    /// Fails unless the weights define a distribution, apart from their total.
    pub(super) fn check_distribution(&self, items: usize) -> Result<()> {
        self.refuse_modulus("probabilities and samples")?;
        self.check_factors(items)?;
        self.require("0 or more, for probabilities and samples", &|item| self.is_nonnegative(item))
    }

    pub(super) fn refuse_modulus(&self, what: &str) -> Result<()> {
        match self.modulus {
            Some(_) => Err(Error::InvalidArgument(format!(
                "residues have no order, so {what} take no modulus"
            ))),
            None => Ok(()),
        }
    }
}
