//! Connects fractions to [`Exact`]. They need no ring of their own: their denominators are cleared,
//! the integers are computed with, and each result is divided by what it was multiplied by.

use num_bigint::BigInt;
use num_integer::Integer as _;
use num_rational::BigRational;
use num_traits::{One, Signed, Zero};

use super::exact::{Exact, PRODUCT_ROOM};
use super::float::DEFAULT_TOLERANCE;
use super::interface::{Backend, Input};
use super::primes::digit_bytes;
use super::sealed::{Evaluate, Private};
use super::weights::{Answers, Numbers, Weights};
use crate::arith::ranks::rank;
use crate::error::{Error, Result};
use crate::operation::{Condition, Operation};
use crate::runtime::{Budget, Buffer, Job, Settings, SharedSettings};
use crate::verified::Verified;

/// The least common multiple of the `denominators`, which must not be 0.
pub fn common_multiple<'a>(
    settings: &Settings,
    denominators: impl IntoIterator<Item = &'a BigInt>,
) -> Result<BigInt> {
    let mut multiple = BigInt::one();
    for denominator in denominators {
        let rest = &multiple % denominator;
        if !rest.is_zero() {
            settings.poll()?;
            settings
                .budget()
                .check(PRODUCT_ROOM * digit_bytes((multiple.bits() + denominator.bits()) as i64))?;
            multiple *= denominator.abs() / denominator.gcd(&rest);
        }
    }
    Ok(multiple)
}

/// Fails if one of the `values` has the denominator 0, which `Ratio::new_raw` allows.
pub fn check_denominators<'a>(
    operand: usize,
    values: impl IntoIterator<Item = &'a BigRational>,
) -> Result<()> {
    match values.into_iter().position(|value| value.denom().is_zero()) {
        Some(index) => Err(Error::NotFinite { operand, index }),
        None => Ok(()),
    }
}

/// An operation on fractions, as the same one on integers.
struct Cleared {
    operands: Vec<Buffer<BigInt>>,
    /// The factors by which the integer results are too large: one for each size of a set, or for a
    /// projection, one for each term.
    excess: Buffer<BigRational>,
    is_by_size: bool,
}

/// Multiplies the operands of one operation.
struct Clearing<'a> {
    settings: &'a SharedSettings,
    job: Job,
    elements: usize,
}

impl Clearing<'_> {
    fn denominator(&self, values: &[BigRational]) -> Result<BigInt> {
        common_multiple(self.settings, values.iter().map(BigRational::denom))
    }

    /// `first` · `ratio`^k for each k below `len`.
    fn powers(&self, first: BigInt, ratio: &BigInt, len: usize) -> Result<Buffer<BigInt>> {
        let growth = if ratio.magnitude().is_one() { 0 } else { ratio.bits() };
        let bits = first.bits().saturating_add(growth.saturating_mul(len as u64));
        let budget = self.job.budget.with_digits(digit_bytes(bits.min(1 << 62) as i64));
        budget.check(len as u128 * budget.bytes_of::<BigInt>())?;
        let mut power = first;
        budget.try_collect(self.job.steps(len).map(|step| {
            let next = &power * ratio;
            step.map(|_| std::mem::replace(&mut power, next))
        }))
    }

    /// `first` · `ratio`^k for each size k of a set.
    fn by_size(&self, first: BigInt, ratio: &BigInt) -> Result<Buffer<BigInt>> {
        self.powers(first, ratio, self.elements + 1)
    }

    fn pow(&self, base: &BigInt, exponent: u64) -> Result<BigInt> {
        if base.magnitude().is_one() {
            return Ok(num_traits::Pow::pow(base, exponent % 2));
        }
        self.job
            .budget
            .check(PRODUCT_ROOM * (u128::from(base.bits()) * u128::from(exponent) / 8))?;
        Ok(num_traits::Pow::pow(base, exponent))
    }

    /// Each of the `values` times the factor at its `position`, which must make it an integer.
    fn scaled(
        &self,
        values: &[BigRational],
        factors: &[BigInt],
        position: &dyn Fn(usize) -> usize,
    ) -> Result<Buffer<BigInt>> {
        let bits = values.iter().map(|x| x.numer().bits()).max().unwrap_or(0)
            + factors.iter().map(BigInt::bits).max().unwrap_or(0);
        let budget = self.job.budget.with_digits(digit_bytes(bits as i64));
        budget.check(values.len() as u128 * budget.bytes_of::<BigInt>())?;
        let scale = |i: usize| values[i].numer() * &factors[position(i)] / values[i].denom();
        budget.try_collect(self.job.steps(values.len()).map(|step| step.map(scale)))
    }

    /// Multiplies all `values` by one factor, and returns that too.
    fn uniformly(&self, values: &[BigRational]) -> Result<(Buffer<BigInt>, BigInt)> {
        let factor = self.denominator(values)?;
        Ok((self.scaled(values, std::slice::from_ref(&factor), &|_| 0)?, factor))
    }

    /// Multiplies the value at each set S by `first` · `ratio`^|S|. Subset convolution respects the
    /// second factor.
    fn graded(
        &self,
        values: &[BigRational],
        first: BigInt,
        ratio: &BigInt,
    ) -> Result<Buffer<BigInt>> {
        self.scaled(values, &self.by_size(first, ratio)?, &rank)
    }

    fn cleared(&self, operation: Operation, [f, g]: [&[BigRational]; 2]) -> Result<Cleared> {
        use Operation::*;
        let one = BigInt::one;
        let n = self.elements;
        let (operands, excess) = match operation {
            Zeta | Mobius | SupersetZeta | SupersetMobius | Walsh => {
                let (f, factor) = self.uniformly(f)?;
                (vec![f], self.by_size(factor, &one())?)
            }
            Convolve | Cover | Intersect | Xor | Packing => {
                let [(f, a), (g, b)] = [self.uniformly(f)?, self.uniformly(g)?];
                (vec![f, g], self.by_size(a * b, &one())?)
            }
            Pow(exponent) if exponent <= n as u64 => {
                let (f, factor) = self.uniformly(f)?;
                (vec![f], self.by_size(self.pow(&factor, exponent)?, &one())?)
            }
            Exp | Log | Pow(_) => {
                let [first, ratio] = [self.denominator(&f[..1])?, self.denominator(&f[1..])?];
                let excess = self.by_size(self.pow(&first, operation.degree(0))?, &ratio)?;
                (vec![self.graded(f, first, &ratio)?], excess)
            }
            Inverse | Divide => return self.quotient((operation == Divide).then_some(f), g),
            Compose => return self.composition(f, g),
            Project(terms) => return self.projection(f, g, terms),
            // A hierarchy on k elements has 2k − 1 nodes.
            Hierarchies => {
                let (weights, factor) = self.uniformly(f)?;
                let excess = self.by_size(one(), &(&factor * &factor))?;
                return self.finish(vec![weights], &excess, &BigRational::new(one(), factor), true);
            }
            // Each block has one weight, so it takes one factor fewer itself.
            OrderedPartitions => {
                let (weights, of_weights) = self.uniformly(g)?;
                let of_blocks = self.denominator(f)?;
                let ratio = &of_blocks * &of_weights;
                let factors = self.by_size(of_blocks, &ratio)?;
                let blocks = self.scaled(f, &factors, &|set| rank(set).saturating_sub(1))?;
                (vec![blocks, weights], self.by_size(one(), &ratio)?)
            }
        };
        self.finish(operands, &excess, &BigRational::one(), true)
    }

    fn finish(
        &self,
        operands: Vec<Buffer<BigInt>>,
        excess: &[BigInt],
        times: &BigRational,
        is_by_size: bool,
    ) -> Result<Cleared> {
        let bits =
            excess.last().map_or(0, BigInt::bits) + times.numer().bits() + times.denom().bits();
        let excess = excess
            .iter()
            .map(|factor| BigRational::new_raw(factor * times.numer(), times.denom().clone()));
        Ok(Cleared {
            operands,
            excess: self.job.budget.with_digits(digit_bytes(bits as i64)).collect(excess)?,
            is_by_size,
        })
    }

    /// The divisor is scaled to 1 at the empty set.
    fn quotient(
        &self,
        dividend: Option<&[BigRational]>,
        divisor: &[BigRational],
    ) -> Result<Cleared> {
        let (integers, factor) = self.uniformly(divisor)?;
        let ratio = &integers[0];
        let factors = self.by_size(BigInt::one(), ratio)?;
        let digits = digit_bytes(
            (factors[self.elements].bits() + integers.iter().map(BigInt::bits).max().unwrap_or(0))
                as i64,
        );
        let budget = self.job.budget.with_digits(digits);
        budget.check(integers.len() as u128 * budget.bytes_of::<BigInt>())?;
        let monic = |set: usize| {
            rank(set).checked_sub(1).map_or_else(BigInt::one, |k| &integers[set] * &factors[k])
        };
        let mut operands =
            vec![budget.try_collect(self.job.steps(integers.len()).map(|step| step.map(monic)))?];
        let mut first = BigInt::one();
        if let Some(dividend) = dividend {
            first = self.denominator(dividend)?;
            operands.insert(0, self.graded(dividend, first.clone(), ratio)?);
        }
        self.finish(operands, &factors, &BigRational::new(first * ratio, factor), true)
    }

    /// With d the denominator at the empty set, a polynomial of degree K in f is d^−K times one in
    /// d·f.
    fn composition(&self, polynomial: &[BigRational], f: &[BigRational]) -> Result<Cleared> {
        let [first, ratio] = [self.denominator(&f[..1])?, self.denominator(&f[1..])?];
        let len = polynomial.len().max(1);
        let factors = self.powers(self.denominator(polynomial)?, &first, len)?;
        let operands = vec![
            self.scaled(polynomial, &factors, &|k| len - 1 - k)?,
            self.graded(f, first, &ratio)?,
        ];
        self.finish(
            operands,
            &self.by_size(factors[len - 1].clone(), &ratio)?,
            &BigRational::one(),
            true,
        )
    }

    /// The weights make up for the factors that the sets lack to the full one.
    fn projection(
        &self,
        f: &[BigRational],
        weights: &[BigRational],
        terms: usize,
    ) -> Result<Cleared> {
        let n = self.elements;
        let [first, ratio] = [self.denominator(&f[..1])?, self.denominator(&f[1..])?];
        let factors = self.by_size(self.denominator(weights)?, &ratio)?;
        let excess = self.powers(factors[n].clone(), &first, terms)?;
        let operands = vec![
            self.graded(f, first, &ratio)?,
            self.scaled(weights, &factors, &|set| n - rank(set))?,
        ];
        self.finish(operands, &excess, &BigRational::one(), false)
    }
}

impl Cleared {
    fn new(
        settings: &SharedSettings,
        operation: Operation,
        operands: &[&[BigRational]],
    ) -> Result<Self> {
        let elements = operation.elements(operands)?;
        for (operand, values) in operands.iter().enumerate() {
            check_denominators(operand, *values)?;
        }
        if let Some((operand, condition)) = operation.condition() {
            let value = &operands[operand][0];
            let holds = match condition {
                Condition::Zero => value.is_zero(),
                Condition::One => value.is_one(),
                Condition::Unit => !value.is_zero(),
            };
            if !holds {
                return Err(condition.broken(operand, value.to_string(), "nonzero"));
            }
        }
        let clearing = Clearing { settings, job: Job::new(settings, 0.0, 0)?, elements };
        clearing.cleared(operation, [operands[0], operands[operands.len() - 1]])
    }

    fn operands(&self) -> Vec<&[BigInt]> {
        self.operands.iter().map(|values| &values[..]).collect()
    }

    fn excess(&self, index: usize) -> &BigRational {
        &self.excess[if self.is_by_size { rank(index) } else { index }]
    }
}

/// The fraction in lowest terms. One division first makes the gcd fast if the sizes differ.
pub fn in_lowest_terms(numerator: &BigInt, denominator: &BigInt) -> BigRational {
    let divisor = denominator.gcd(&(numerator % denominator)) * denominator.signum();
    BigRational::new_raw(numerator / &divisor, denominator / divisor)
}

impl Input<Exact> for BigRational {
    type Output = BigRational;
}

impl Evaluate<Exact, BigRational> for BigRational {
    fn evaluate(
        _: Private,
        exact: &Exact,
        operation: Operation,
        operands: &[&[Self]],
    ) -> Result<Vec<Self>> {
        let settings = exact.settings.shared();
        let cleared = Cleared::new(&settings, operation, operands)?;
        let integers = Exact { settings: Settings::clone(&settings) }
            .evaluate(operation, &cleared.operands())?;
        let bits =
            |index| cleared.excess(index).numer().bits() + cleared.excess(index).denom().bits();
        let digits = integers
            .iter()
            .enumerate()
            .map(|(index, x)| 32 + 2 * digit_bytes((x.bits() + bits(index)) as i64));
        let job =
            Job::new(&settings, 1e4 * integers.len() as f64, 0)?.with_work(integers.len() as f64);
        let _digits = job.budget.reserve(digits.sum())?;
        let mut results = job.budget.filled(integers.len(), Self::zero())?;
        job.for_chunks(&mut results, |start, results| {
            for (index, result) in (start..).zip(results) {
                let excess = cleared.excess(index);
                *result = in_lowest_terms(&(&integers[index] * excess.denom()), excess.numer());
                if index % 16 == 15 {
                    job.advance(16.0)?;
                }
            }
            Ok(())
        })?;
        Ok(results.release())
    }

    fn verify(
        _: Private,
        exact: &Exact,
        operation: Operation,
        operands: &[&[Self]],
        result: &[Self],
    ) -> Result<Verified> {
        let settings = exact.settings.shared();
        let cleared = Cleared::new(&settings, operation, operands)?;
        check_denominators(operands.len(), result)?;
        let mismatch = |index: usize| Error::Mismatch {
            index,
            found: result[index].to_string(),
            expected: "another value".into(),
        };
        let job = Job::new(&settings, 0.0, 0)?;
        let bits = |x: &Self| x.numer().bits() + x.denom().bits();
        let most = |values: &[Self]| values.iter().map(bits).max().unwrap_or(0);
        let budget =
            job.budget.with_digits(digit_bytes((most(result) + most(&cleared.excess)) as i64));
        let integers = budget.try_collect(job.steps(result.len()).map(|step| {
            let index = step?;
            let [x, excess] = [&result[index], cleared.excess(index)];
            let (integer, rest) =
                (x.numer() * excess.numer()).div_rem(&(x.denom() * excess.denom()));
            if rest.is_zero() { Ok(integer) } else { Err(mismatch(index)) }
        }))?;
        match (Exact { settings: Settings::clone(&settings) }).verify(
            operation,
            &cleared.operands(),
            &integers,
        ) {
            Err(Error::Mismatch { index, .. }) => Err(mismatch(index)),
            outcome => outcome,
        }
    }

    fn blank(_: Private, budget: &Budget, len: usize) -> Result<Buffer<Self>> {
        budget.filled(len, Self::zero())
    }
    fn heap_bytes(_: Private, value: &Self) -> u128 {
        digit_bytes(value.numer().bits() as i64) + digit_bytes(value.denom().bits() as i64)
    }
    fn weights<'a>(_: Private, _: &Exact, values: &'a [Self]) -> Result<Weights<'a>> {
        Ok(Weights {
            numbers: Numbers::Fractions(values),
            modulus: None,
            tolerance: DEFAULT_TOLERANCE,
        })
    }
    fn results(_: Private, answers: &dyn Answers) -> Result<Vec<Self>> {
        let mut results = answers.exactly()?;
        for result in &mut results {
            *result = in_lowest_terms(result.numer(), result.denom());
        }
        Ok(results)
    }
}
