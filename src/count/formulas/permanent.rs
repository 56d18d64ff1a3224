//! The permanent of integers, as an algorithm over residues.

use std::ops::Range;
use std::sync::Mutex;

use num_bigint::BigInt;
use num_traits::Zero;

use super::glynn::{self, Choices, SignedSum, TermLanes};
use super::repeats::{self, Groups};
use super::residues::{ResidueTerms, SmallTerms};
use crate::arith::floats::extended::Extended;
use crate::arith::rings::image::IntegerImage;
use crate::arith::rings::residue::Narrow;
use crate::arith::rings::ring::Commutative;
use crate::arith::simd::isa::{Isa, Kernel};
use crate::arith::simd::lanes::{Lanes, MAX_WIDTH, Single};
use crate::arith::simd::packed::Montgomery;
use crate::error::Result;
use crate::runtime::{Buffer, Job, lock};
use crate::series::{Algebra, Algorithm, Value, Workload};

/// The most pieces for each prime on a cluster.
const MOST_POINTS: usize = 256;

/// A matrix that has at least one row, and at least as many columns.
pub struct Permanent {
    /// One row of each group.
    rows: Vec<Vec<BigInt>>,
    groups: Groups,
}

impl Permanent {
    /// The matrix with these `groups` of rows. `row` gives the row at a position.
    pub fn new(groups: &Groups, row: impl Fn(usize) -> Vec<BigInt>) -> Self {
        Self { rows: groups.firsts.iter().map(|&i| row(i)).collect(), groups: groups.clone() }
    }

    fn terms_work(&self) -> f64 {
        self.groups.work(self.rows[0].len())
    }

    /// The number of parts of the sum. With repeated rows it is not cut.
    fn parts(&self) -> usize {
        if self.groups.has_repeats() { 1 } else { glynn::parts(self.rows.len() - 1) }
    }

    /// The part of the sum in this range of its parts.
    fn sum<A: Algebra<Ring: IntegerImage>>(
        &self,
        algebra: &A,
        parts: Range<usize>,
    ) -> Result<Buffer<Value<A>>> {
        let ring = algebra.ring();
        let job = algebra.job();
        let sum = match ring.narrow() {
            _ if self.groups.has_repeats() => {
                repeats::sum(ring, job, &self.rows, &self.groups.copies)?
            }
            Some(narrow) => ring
                .integer(job.simd.dispatch(OnPrime { matrix: self, narrow, job, parts })?.into()),
            None => self.sum_on(
                ring,
                Single(ring),
                ResidueTerms(Single(ring), &signs(ring)),
                job,
                parts,
            )?,
        };
        job.budget.filled(1, sum)
    }

    fn sum_on<R: IntegerImage, L: Lanes<Scalar = R::Element>>(
        &self,
        ring: R,
        lanes: L,
        terms: impl TermLanes<Entry = R::Element, Term = L::Vector>,
        job: &Job,
        parts: Range<usize>,
    ) -> Result<R::Element> {
        let degree = self.rows.len();
        let columns = self.rows[0].len();
        let _tables = job.budget.reserve(glynn::bytes(degree, columns) * job.threads as u128)?;
        let negated = |x: &R::Element| ring.sub(ring.zero(), x.clone());
        let zeros = vec![ring.zero(); columns];
        let mut rows =
            self.rows.iter().map(|row| Vec::from_iter(row.iter().map(|x| ring.image(x))));
        // Glynn's formula has half as many terms as Ryser's, but divides by their number.
        let half = ring.inverse(&ring.integer(2));
        let fixed = half.as_ref().and_then(|_| rows.next()).unwrap_or(zeros.clone());
        let other = |row: &[R::Element]| {
            if half.is_some() { row.iter().map(negated).collect() } else { zeros.clone() }
        };
        let choices =
            Choices { degree, fixed, pairs: rows.map(|row| [row.clone(), other(&row)]).collect() };
        let sum = SignedSum::new(terms, &choices, ring.zero());

        let all = glynn::parts(degree - 1);
        let total = Mutex::new(ring.zero());
        job.for_each(parts, |part| {
            let [even, odd] = sum.totals(job, sum.part(part, all))?;
            let mut values = vec![ring.zero(); MAX_WIDTH];
            lanes.store(lanes.sub(even, odd), &mut values);
            let mut total = lock(&total);
            *total = values.into_iter().fold(total.clone(), |a, b| ring.add(a, b));
            drop(total);
            job.advance(self.terms_work() / all as f64)
        })?;
        let scale = half.map_or(ring.one(), |half| ring.pow(&half, degree as u64 - 1));
        Ok(ring.mul(&lock(&total), &scale))
    }
}

/// −1, 0 and 1.
fn signs<R: Commutative>(ring: R) -> [R::Element; 3] {
    [ring.sub(ring.zero(), ring.one()), ring.zero(), ring.one()]
}

/// A part of the sum modulo a prime, on the lanes of any instruction set.
struct OnPrime<'a> {
    matrix: &'a Permanent,
    narrow: Narrow,
    job: &'a Job,
    parts: Range<usize>,
}

impl Kernel for OnPrime<'_> {
    type Output = Result<u32>;

    fn run<I: Isa>(self, isa: I) -> Result<u32> {
        let Self { matrix, narrow, job, parts } = self;
        let lanes = Montgomery::new(isa, narrow);
        match SmallTerms::new(isa, narrow, &matrix.rows) {
            Some(terms) => matrix.sum_on(narrow, lanes, terms, job, parts),
            None => matrix.sum_on(narrow, lanes, ResidueTerms(lanes, &signs(narrow)), job, parts),
        }
    }
}

impl Algorithm for Permanent {
    fn workload(&self) -> Workload {
        Workload { elements: 0, values: 1.0, work: self.terms_work(), outputs: self.points() }
    }

    /// The product of the rows' sums. For a square matrix Bregman's bound is often lower: a row
    /// with d nonzero entries contributes at most (d!)^(1/d) times its largest.
    fn bound(&self) -> Extended {
        let product = |of_row: &dyn Fn(&[BigInt]) -> Extended| {
            let factors = self.rows.iter().map(|row| of_row(row)).zip(&self.groups.copies);
            factors.fold(Extended::ONE, |x, (factor, &count)| (0..count).fold(x, |x, _| x * factor))
        };
        let by_sums =
            product(&|row| row.iter().map(Extended::magnitude).fold(Extended::ZERO, |a, b| a + b));
        let by_bregman = product(&|row| {
            let d = row.iter().filter(|x| !x.is_zero()).count();
            let root = ((1..=d).map(|k| (k as f64).ln()).sum::<f64>() / d.max(1) as f64).exp();
            row.iter().map(Extended::magnitude).fold(Extended::ZERO, Extended::max)
                * (1.001 * root).into()
        });
        let is_square = self.groups.copies.iter().sum::<usize>() == self.rows[0].len();
        if is_square { by_sums.min(by_bregman) } else { by_sums }
    }

    /// Only odd moduli run on SIMD lanes.
    fn suits_wrapping_words(&self) -> bool {
        false
    }

    fn run<A: Algebra<Ring: IntegerImage>>(&self, algebra: &mut A) -> Result<Buffer<Value<A>>> {
        self.sum(algebra, 0..self.parts())
    }

    fn points(&self) -> usize {
        self.parts().min(MOST_POINTS)
    }

    fn run_point<A: Algebra<Ring: IntegerImage>>(
        &self,
        algebra: &mut A,
        point: usize,
    ) -> Result<Buffer<Value<A>>> {
        let each = self.parts() / self.points();
        self.sum(algebra, point * each..(point + 1) * each)
    }

    fn finish<R: IntegerImage>(
        &self,
        ring: R,
        job: &Job,
        values: Buffer<R::Element>,
    ) -> Result<Buffer<R::Element>> {
        job.budget.filled(1, values.iter().cloned().fold(ring.zero(), |a, b| ring.add(a, b)))
    }
}
