//! Glynn's formula in twice the precision, with a running bound. `docs/accuracy.md` has the proof.
//!
//! Rows and columns are scaled by powers of two, so that the magnitudes in each column add up to
//! less than 1. Each entry is split into a multiple of 2^−52 and a rest. The column sums of the
//! first are then exact, and those of the second are tiny.

use std::sync::Mutex;

use num_complex::Complex64;

use super::estimate::{Estimate, exponent_of, magnitude, scaled};
use crate::arith::floats::extended::{Extended, power_of_two};
use crate::arith::simd::double::Fused;
use crate::arith::simd::isa::{Isa, Kernel};
use crate::arith::simd::lanes::{Lanes, MAX_WIDTH, Vectorized};
use crate::arith::simd::packed::Reals;
use crate::count::formulas::glynn::{self, Choices, SignedSum, TermLanes};
use crate::error::Result;
use crate::runtime::{Job, lock};

/// What the bound adds to the magnitude of each column sum, so that it covers the sum's low part.
const PADDING: f64 = 1.0 / 512.0;
/// Rounds of scaling rows and columns in turn. Rows of unequal size would cancel far more.
const BALANCING_ROUNDS: usize = 4;

/// A number as the sum of a high and a low float, for each of its parts.
#[derive(Clone, Copy)]
struct Split<V, const PARTS: usize> {
    high: [V; PARTS],
    low: [V; PARTS],
}

#[derive(Clone, Copy)]
struct Term<V, const PARTS: usize> {
    value: Split<V, PARTS>,
    /// The same sum of products, of the padded magnitudes of the column sums.
    bound: V,
}

#[derive(Clone, Copy)]
struct FloatTerms<I, const PARTS: usize>(Reals<I>);

impl<I: Isa, const PARTS: usize> FloatTerms<I, PARTS> {
    /// One part of `term` times one part of a column: its high, its low, and their rounded sum.
    #[cfg_attr(optimized, inline(always))]
    fn product(self, [a, a_low]: [I::Reals; 2], [b, b_low, b_sum]: [I::Reals; 3]) -> [I::Reals; 2] {
        let floats = self.0;
        let high = floats.product(a, b);
        let error = floats.fma(a, b, floats.neg(high));
        [high, floats.fma(a_low, b_sum, floats.fma(a, b_low, error))]
    }

    #[cfg_attr(optimized, inline(always))]
    fn sum(self, [a, a_low]: [I::Reals; 2], [b, b_low]: [I::Reals; 2]) -> [I::Reals; 2] {
        let floats = self.0;
        let [high, error] = floats.two_sum(a, b);
        [high, floats.add_floats(floats.add_floats(a_low, b_low), error)]
    }
}

impl<I: Isa, const PARTS: usize> Vectorized for FloatTerms<I, PARTS> {
    const WIDTH: usize = Reals::<I>::WIDTH;

    #[cfg_attr(optimized, inline(always))]
    fn enter<T>(self, kernel: impl FnOnce() -> T) -> T {
        self.0.enter(kernel)
    }
}

impl<I: Isa, const PARTS: usize> TermLanes for FloatTerms<I, PARTS> {
    type Entry = Split<f64, PARTS>;
    type Column = Split<I::Reals, PARTS>;
    type Term = Term<I::Reals, PARTS>;

    fn column(self, entries: &[Self::Entry; MAX_WIDTH]) -> Self::Column {
        Split {
            high: std::array::from_fn(|part| self.0.load(&entries.map(|entry| entry.high[part]))),
            low: std::array::from_fn(|part| self.0.load(&entries.map(|entry| entry.low[part]))),
        }
    }

    #[cfg_attr(optimized, inline(always))]
    fn add_columns(self, a: &Self::Column, b: &Self::Column) -> Self::Column {
        let mut sum = *a;
        for part in 0..PARTS {
            sum.high[part] = self.0.add_floats(a.high[part], b.high[part]);
            sum.low[part] = self.0.add_floats(a.low[part], b.low[part]);
        }
        sum
    }

    fn signs(self, signs: [i8; MAX_WIDTH]) -> Self::Term {
        let mut value = Split { high: [self.0.zero(); PARTS], low: [self.0.zero(); PARTS] };
        value.high[0] = self.0.load(&signs.map(f64::from));
        Term { value, bound: self.0.load(&signs.map(|sign| sign.abs().into())) }
    }

    #[cfg_attr(optimized, inline(always))]
    fn times(self, term: &Self::Term, column: &Self::Column) -> Self::Term {
        let floats = self.0;
        let last = PARTS - 1;
        let mut value = term.value;
        let [a, b] = [[value.high[0], value.low[0]], [value.high[last], value.low[last]]];
        let c = [column.high[0], column.low[0], floats.add_floats(column.high[0], column.low[0])];
        let mut modulus = floats.abs(c[2]);
        if PARTS == 1 {
            [value.high[0], value.low[0]] = self.product(a, c);
        } else {
            let d = [
                column.high[last],
                column.low[last],
                floats.add_floats(column.high[last], column.low[last]),
            ];
            let minus_b = [floats.neg(b[0]), floats.neg(b[1])];
            [value.high[0], value.low[0]] = self.sum(self.product(a, c), self.product(minus_b, d));
            [value.high[last], value.low[last]] = self.sum(self.product(a, d), self.product(b, c));
            // The larger part plus √2 − 1 times the smaller is at least the modulus.
            let other = floats.abs(d[2]);
            modulus = floats.fma(
                floats.min(modulus, other),
                floats.float(0.4143),
                floats.max(modulus, other),
            );
        }
        Term {
            value,
            bound: floats.product(term.bound, floats.add_floats(modulus, floats.float(PADDING))),
        }
    }

    #[cfg_attr(optimized, inline(always))]
    fn add_terms(self, a: &Self::Term, b: &Self::Term) -> Self::Term {
        let mut value = a.value;
        for part in 0..PARTS {
            let [high, low] = self
                .sum([value.high[part], value.low[part]], [b.value.high[part], b.value.low[part]]);
            [value.high[part], value.low[part]] = self.0.two_sum(high, low);
        }
        Term { value, bound: self.0.add_floats(a.bound, b.bound) }
    }
}

/// The factor that turns the sum of magnitudes into an error bound.
fn relative_error(rows: usize, columns: usize) -> f64 {
    let low_share = 2.0 * rows as f64 * power_of_two(-53) / PADDING;
    32.0 * (rows * columns) as f64 * power_of_two(-53) * low_share + power_of_two(-86)
}

/// The exponents by which to scale each row and each column. If some columns go unused, all must
/// have the same one.
fn balance(rows: &[Vec<Complex64>]) -> [Vec<i64>; 2] {
    let [m, n] = [rows.len(), rows[0].len()];
    let mut of_rows = vec![0; m];
    let mut of_columns = vec![0; n];
    let total = |terms: &mut dyn Iterator<Item = Extended>| {
        exponent_of(terms.fold(Extended::ZERO, |a, b| a + b) * 1.001.into())
    };
    for _ in 0..BALANCING_ROUNDS {
        of_rows = (0..m)
            .map(|i| -total(&mut (0..n).map(|j| magnitude(rows[i][j], of_columns[j]))))
            .collect();
        of_columns = (0..n)
            .map(|j| -total(&mut (0..m).map(|i| magnitude(rows[i][j], of_rows[i]))))
            .collect();
        if m < n {
            let least = of_columns.iter().copied().min().unwrap_or(0);
            of_columns.fill(least);
        }
    }
    [of_rows, of_columns]
}

/// The permanent of `rows`, which are at most as many as their columns. `None` if it overflows.
pub fn estimate<const PARTS: usize>(
    job: &Job,
    rows: &[Vec<Complex64>],
) -> Result<Option<Estimate>> {
    let degree = rows.len();
    let _tables = job.budget.reserve(glynn::bytes(degree, rows[0].len()) * job.threads as u128)?;
    let [of_rows, of_columns] = balance(rows);
    let split = |z: Complex64, exponent: i64| {
        let parts: [f64; PARTS] = scaled(z, exponent);
        let high = parts.map(|x| (x * power_of_two(52)).round() * power_of_two(-52));
        Split { high, low: std::array::from_fn(|part| parts[part] - high[part]) }
    };
    let row = |i: usize, sign: f64| {
        Vec::from_iter(
            rows[i]
                .iter()
                .zip(&of_columns)
                .map(|(z, of_column)| split(z * sign, of_rows[i] + of_column)),
        )
    };
    let choices = Choices {
        degree,
        fixed: row(0, 1.0),
        pairs: (1..degree).map(|i| [row(i, 1.0), row(i, -1.0)]).collect(),
    };
    let exponent = 1 - degree as i64 - of_rows.iter().chain(&of_columns[..degree]).sum::<i64>();
    let estimate = job.simd.dispatch(OnFloats { job, choices })?;
    Ok(estimate.map(|mut estimate| {
        estimate.exponent = exponent;
        estimate
    }))
}

struct OnFloats<'a, const PARTS: usize> {
    job: &'a Job,
    choices: Choices<Split<f64, PARTS>>,
}

impl<const PARTS: usize> Kernel for OnFloats<'_, PARTS> {
    type Output = Result<Option<Estimate>>;

    fn run<I: Isa>(self, isa: I) -> Self::Output {
        let Self { job, choices } = self;
        let [m, n] = [choices.degree, choices.fixed.len()];
        let sum = SignedSum::new(
            FloatTerms::<I, PARTS>(Reals { isa }),
            &choices,
            Split { high: [0.0; PARTS], low: [0.0; PARTS] },
        );
        let parts = glynn::parts(m - 1);
        let estimate = Mutex::new(Some(Estimate::default()));
        job.for_each(0..parts, |part| {
            let totals = sum.totals(job, sum.part(part, parts))?;
            let mut estimate = lock(&estimate);
            for (Term { value, bound }, sign) in totals.iter().zip([1.0, -1.0]) {
                for lane in 0..FloatTerms::<I, PARTS>::WIDTH {
                    let at = |vector: &I::Reals| {
                        bytemuck::cast_slice::<_, f64>(std::slice::from_ref(vector))[lane]
                    };
                    let floats: [_; PARTS] = std::array::from_fn(|part| {
                        [sign * at(&value.high[part]), sign * at(&value.low[part])]
                    });
                    estimate.take_if(|estimate| {
                        estimate.add(&floats, at(bound) * relative_error(m, n)).is_none()
                    });
                }
            }
            drop(estimate);
            job.advance(glynn::work(m, n) / parts as f64)
        })?;
        Ok(lock(&estimate).take())
    }
}
