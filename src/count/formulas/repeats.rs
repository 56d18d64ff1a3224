//! The permanent of a matrix with repeated rows, by Ryser's formula with multiplicities.
//!
//! Ryser's formula has a term for each set of rows. That term depends only on how many copies of
//! each row the set holds. So a row with c copies multiplies the number of terms by c + 1, and not
//! by 2^c. The term of k copies stands for C(c, k) sets.

use std::collections::BTreeMap;

use num_bigint::BigInt;
use num_traits::One;

use super::glynn;
use crate::arith::rings::image::IntegerImage;
use crate::error::Result;
use crate::runtime::Job;

/// How many times as long a term takes here as on the SIMD lanes of [`glynn`], with AVX2.
const SLOWDOWN: f64 = 20.0;
/// Rows are grouped only if that leaves this many times fewer terms. On small entries Glynn's terms
/// are faster still, and threads share them.
const LEAST_SAVING: f64 = 128.0;
/// The work between two reports of progress.
const REPORTED_WORK: f64 = 1e7;

/// The rows of a matrix in groups of equal ones.
#[derive(Clone)]
pub struct Groups {
    /// The position of the first row of each group.
    pub firsts: Vec<usize>,
    /// The number of rows in each group.
    pub copies: Vec<usize>,
}

impl Groups {
    /// Groups the equal `rows`, if that saves time. Otherwise each row stays by itself.
    pub fn of<Row: Ord>(rows: &[Row]) -> Self {
        let groups = Self::all(rows);
        if choices(&groups.copies) + LEAST_SAVING.log2() < rows.len() as f64 - 1.0 {
            groups
        } else {
            Self { firsts: (0..rows.len()).collect(), copies: vec![1; rows.len()] }
        }
    }

    fn all<Row: Ord>(rows: &[Row]) -> Self {
        let mut groups = BTreeMap::new();
        for (position, row) in rows.iter().enumerate() {
            groups.entry(row).or_insert((position, 0)).1 += 1;
        }
        let (firsts, copies) = groups.into_values().unzip();
        Self { firsts, copies }
    }

    pub fn has_repeats(&self) -> bool {
        self.copies.iter().any(|&count| count > 1)
    }

    /// The [`work`](crate::runtime::work) of a permanent with this many `columns`, modulo one prime.
    pub fn work(&self, columns: usize) -> f64 {
        let rows = self.copies.iter().sum();
        if self.has_repeats() {
            SLOWDOWN * choices(&self.copies).exp2() * glynn::term_work(rows, columns)
        } else {
            glynn::work(rows, columns)
        }
    }

    /// The binary logarithm of the number of terms, rounded up.
    pub fn choices(&self) -> usize {
        choices(&self.copies).ceil() as usize
    }
}

fn choices(copies: &[usize]) -> f64 {
    copies.iter().map(|&count| (count as f64 + 1.0).log2()).sum()
}

/// The permanent of the matrix that has this many `copies` of each of the `rows`. It must have at
/// least as many columns as rows.
pub fn sum<R: IntegerImage>(
    ring: R,
    job: &Job,
    rows: &[Vec<BigInt>],
    copies: &[usize],
) -> Result<R::Element> {
    let columns = rows[0].len();
    let degree: usize = copies.iter().sum();
    let _tables = job.budget.reserve(glynn::bytes(rows.len(), columns))?;
    // A term of a square matrix is one product, in which equal columns make a power.
    let column = |j: usize| Vec::from_iter(rows.iter().map(|row| &row[j]));
    let powers =
        (columns == degree).then(|| Groups::all(&Vec::from_iter((0..columns).map(column))));
    let kept =
        powers.as_ref().map_or_else(|| (0..columns).collect(), |groups| groups.firsts.clone());
    let images = |row: &Vec<BigInt>| Vec::from_iter(kept.iter().map(|&j| ring.image(&row[j])));
    let rows = Vec::from_iter(rows.iter().map(images));
    let binomials = Vec::from_iter(copies.iter().map(|&count| signed_binomials(ring, count)));

    // The copies that are taken count like an odometer. `sums[i]` holds the column sums of those in
    // the groups from i on.
    let mut taken = vec![0; rows.len()];
    let mut sums = vec![vec![ring.zero(); kept.len()]; rows.len()];
    let mut products = vec![ring.zero(); columns - degree + 1];
    let mut total = ring.zero();
    let term_work = SLOWDOWN * glynn::term_work(degree, columns);
    let mut unreported = 0.0;
    loop {
        let term = match &powers {
            Some(groups) => product_of_powers(ring, &sums[0], &groups.copies),
            None => sum_of_products(ring, &sums[0], &mut products),
        };
        let ways = taken.iter().zip(&binomials).map(|(&k, binomials)| &binomials[k]);
        total = ring.add(total, ways.fold(term, |term, ways| ring.mul(&term, ways)));
        unreported += term_work;
        if unreported > REPORTED_WORK {
            job.advance(std::mem::take(&mut unreported))?;
        }

        let Some(group) = (0..rows.len()).find(|&i| taken[i] < copies[i]) else {
            job.advance(unreported)?;
            return Ok(total);
        };
        taken[group] += 1;
        taken[..group].fill(0);
        let (lower, higher) = sums.split_at_mut(group);
        for (sum, entry) in higher[0].iter_mut().zip(&rows[group]) {
            *sum = ring.add(sum.clone(), entry.clone());
        }
        for sums in lower {
            sums.clone_from(&higher[0]);
        }
    }
}

/// (−1)^(`count` − k) · C(`count`, k) for each k.
fn signed_binomials<R: IntegerImage>(ring: R, count: usize) -> Vec<R::Element> {
    let mut binomial = if count.is_multiple_of(2) { BigInt::one() } else { -BigInt::one() };
    let next = |k: usize| {
        let image = ring.image(&binomial);
        binomial = -&binomial * (count - k) / (k + 1);
        image
    };
    (0..=count).map(next).collect()
}

fn product_of_powers<R: IntegerImage>(
    ring: R,
    values: &[R::Element],
    exponents: &[usize],
) -> R::Element {
    values.iter().zip(exponents).fold(ring.one(), |product, (value, &exponent)| match exponent {
        1 => ring.mul(&product, value),
        _ => ring.mul(&product, &ring.pow(value, exponent as u64)),
    })
}

/// The sum of the products of all `values` but `products.len()` − 1 of them. After k rounds,
/// `products[j]` is the sum of the products of k among the first k + j values.
fn sum_of_products<R: IntegerImage>(
    ring: R,
    values: &[R::Element],
    products: &mut [R::Element],
) -> R::Element {
    let spare = products.len() - 1;
    products.fill(ring.one());
    for start in 0..values.len() - spare {
        let mut sum = ring.zero();
        for (product, value) in products.iter_mut().zip(&values[start..]) {
            sum = ring.add(sum, ring.mul(product, value));
            *product = sum.clone();
        }
    }
    products[spare].clone()
}
