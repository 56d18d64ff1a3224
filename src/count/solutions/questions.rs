//! The questions, with their results in the form that a backend asks for.

use num_complex::Complex64;
use num_rational::BigRational;

use super::exact::Exactly;
use super::inquiry::Inquiry;
use super::rounded::{in_floats, rounded};
use super::sums::{Question, answer};
use super::weights::Fraction;
use crate::backend::{Answers, Weights};
use crate::error::{Error, Result};

/// A total or marginals.
pub struct Summing<'a> {
    pub inquiry: &'a Inquiry<'a>,
    pub weights: &'a Weights<'a>,
    pub question: Question,
}

fn real(Fraction { numerator: [re, _], denominator }: &Fraction) -> BigRational {
    BigRational::new_raw(re.clone(), denominator.clone())
}

impl Answers for Summing<'_> {
    fn exactly(&self) -> Result<Vec<BigRational>> {
        let rung = Exactly::new(self.inquiry, self.weights);
        let sums = answer(self.inquiry, self.question, &rung, &|sum, _| Ok(Some(real(sum))))?;
        Ok(sums.unwrap_or_default().release())
    }
    fn in_floats(&self) -> Result<Vec<Complex64>> {
        Ok(in_floats(self.inquiry, self.weights, self.question)?.release())
    }
}

/// The value of an optimum.
impl Answers for Fraction {
    fn exactly(&self) -> Result<Vec<BigRational>> {
        Ok(vec![real(self)])
    }
    fn in_floats(&self) -> Result<Vec<Complex64>> {
        // A sum of floats that is subnormal is exact, so it is rounded like a probability.
        let value = rounded(self, Question::Probabilities)?;
        if value.is_finite() {
            Ok(vec![value])
        } else {
            Err(Error::Overflow { index: 0, target: "f64" })
        }
    }
}
