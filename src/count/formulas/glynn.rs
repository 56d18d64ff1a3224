//! The permanent as a signed sum over choices, one for each row, in memory that does not grow with
//! their number.
//!
//! Each row contributes one of two vectors, and the second flips the sign. The term of a choice is
//! the product of the column sums. Glynn's formula (2010) takes each row with either sign, and
//! Ryser's takes it or leaves it out. With m rows and more columns, a term is the sum of the
//! products of every m column sums.
//!
//! The lowest choices differ between the SIMD lanes, and the next three between the rows of a
//! table. The other choices are the *steps*. No sum is ever updated by subtraction, so errors do
//! not drift.

use std::ops::Range;

use crate::arith::simd::lanes::{MAX_WIDTH, Vectorized};
use crate::error::Result;
use crate::runtime::{Job, Pulse};

/// The rows of the table. With more, it would not fit the first-level cache.
const TABLE_ROWS: usize = 8;
/// The products that are formed side by side, to hide their latency.
pub const TOGETHER: usize = 4;
/// A wide matrix can be cancelled after this many columns, which take about a millisecond.
const COLUMNS_PER_POLL: u32 = 1 << 14;

/// The arithmetic of the terms, in SIMD lanes.
pub trait TermLanes: Vectorized {
    type Entry: Clone + Sync;
    /// A sum of entries in each lane.
    type Column: Clone + Send + Sync;
    /// A sum of products of columns in each lane.
    type Term: Clone + Send + Sync;

    fn column(self, entries: &[Self::Entry; MAX_WIDTH]) -> Self::Column;
    fn add_columns(self, a: &Self::Column, b: &Self::Column) -> Self::Column;
    /// The term that is −1, 0 or 1 in each lane.
    fn signs(self, signs: [i8; MAX_WIDTH]) -> Self::Term;
    fn times(self, term: &Self::Term, column: &Self::Column) -> Self::Term;
    fn add_terms(self, a: &Self::Term, b: &Self::Term) -> Self::Term;

    /// Multiplies each of `terms` by all the columns that `column` gives for its position.
    #[cfg_attr(optimized, inline(always))]
    fn times_all(
        self,
        terms: &mut [Self::Term; TOGETHER],
        columns: usize,
        column: impl Fn(usize, usize) -> Self::Column,
    ) {
        for j in 0..columns {
            for (k, term) in terms.iter_mut().enumerate() {
                *term = self.times(term, &column(k, j));
            }
        }
    }
}

/// The vectors to choose from.
pub struct Choices<E> {
    /// The number of columns in each product, which is that of the matrix's rows.
    pub degree: usize,
    /// What every choice includes.
    pub fixed: Vec<E>,
    pub pairs: Vec<[Vec<E>; 2]>,
}

/// A sum that is ready to run.
pub struct SignedSum<L: TermLanes> {
    lanes: L,
    degree: usize,
    columns: usize,
    /// The column sums of the choices within one step, row by row, and the sign of each.
    table: Vec<L::Column>,
    signs: Vec<L::Term>,
    /// The two vectors of each choice that the steps make.
    pairs: Vec<[Vec<L::Column>; 2]>,
    zero: L::Column,
}

/// An upper bound on the bytes of a [`SignedSum`] with one thread's scratch.
pub fn bytes(rows: usize, columns: usize) -> u128 {
    (4 * rows as u128 + 16) * (columns as u128 + 2) * 256
}

impl<L: TermLanes> SignedSum<L> {
    pub fn new(lanes: L, choices: &Choices<L::Entry>, zero: L::Entry) -> Self {
        let splat = |entry: &L::Entry| lanes.column(&std::array::from_fn(|_| entry.clone()));
        let patterns = L::WIDTH * TABLE_ROWS;
        let (inner, outer) =
            choices.pairs.split_at(choices.pairs.len().min(patterns.ilog2() as usize));
        let mut table = Vec::new();
        let mut signs = Vec::new();
        for first in (0..patterns).step_by(L::WIDTH) {
            for (j, entry) in choices.fixed.iter().enumerate() {
                let add_choice = |sum: L::Column, (i, pair): (usize, &[Vec<L::Entry>; 2])| {
                    let chosen =
                        std::array::from_fn(|lane| pair[(first + lane) >> i & 1][j].clone());
                    lanes.add_columns(&sum, &lanes.column(&chosen))
                };
                table.push(inner.iter().enumerate().fold(splat(entry), add_choice));
            }
            // A small matrix has fewer choices than there are lanes.
            signs.push(lanes.signs(std::array::from_fn(|lane| match first + lane {
                pattern if pattern >> inner.len() > 0 => 0,
                pattern => 1 - 2 * (pattern.count_ones() % 2) as i8,
            })));
        }
        let pairs = outer
            .iter()
            .map(|pair| pair.each_ref().map(|row| row.iter().map(splat).collect()))
            .collect();
        Self {
            lanes,
            degree: choices.degree,
            columns: choices.fixed.len(),
            table,
            signs,
            pairs,
            zero: splat(&zero),
        }
    }

    /// The steps of one of this many `parts` of the sum. Their number must be a power of two.
    pub fn part(&self, part: usize, parts: usize) -> Range<u64> {
        let start = |part: usize| (((part as u128) << self.pairs.len()) / parts as u128) as u64;
        start(part)..start(part + 1)
    }

    /// The totals of the `steps` with an even and with an odd sign. The sum is their difference,
    /// over all lanes.
    pub fn totals(&self, job: &Job, steps: Range<u64>) -> Result<[L::Term; 2]> {
        let Self { lanes, columns, .. } = *self;
        let nothing = lanes.signs([0; MAX_WIDTH]);
        // Level i holds the column sums of the choices from i on.
        let mut levels = vec![self.zero.clone(); (self.pairs.len() + 1) * columns];
        let mut partial = vec![nothing.clone(); self.degree + 1];
        // Big integers are not worth forming side by side, and each product may take long.
        let is_big = std::mem::needs_drop::<L::Term>();
        let mut pulse = job.pulse(if is_big { 1 } else { COLUMNS_PER_POLL });
        lanes.enter(
            #[cfg_attr(optimized, inline(always))]
            || {
                let mut totals = [nothing.clone(), nothing.clone()];
                for step in steps.clone() {
                    let changed = if step == steps.start {
                        self.pairs.len()
                    } else {
                        step.trailing_zeros() as usize + 1
                    };
                    for i in (0..changed).rev() {
                        let (level, above) = levels[i * columns..].split_at_mut(columns);
                        let chosen = &self.pairs[i][(step >> i & 1) as usize];
                        for ((sum, above), entry) in level.iter_mut().zip(&*above).zip(chosen) {
                            *sum = lanes.add_columns(above, entry);
                        }
                    }
                    let base = &levels[..columns];
                    let total = &mut totals[step.count_ones() as usize % 2];
                    if self.degree == columns && !is_big {
                        self.add_products(base, total);
                    } else {
                        self.add_symmetric_sums(base, &mut partial, &nothing, total, &mut pulse)?;
                    }
                }
                Ok(totals)
            },
        )
    }

    #[cfg_attr(optimized, inline(always))]
    fn add_products(&self, base: &[L::Column], total: &mut L::Term) {
        let lanes = self.lanes;
        let n = base.len();
        for (signs, rows) in
            self.signs.as_chunks::<TOGETHER>().0.iter().zip(self.table.chunks_exact(TOGETHER * n))
        {
            let mut terms = signs.clone();
            let rows = [&rows[..n], &rows[n..][..n], &rows[2 * n..][..n], &rows[3 * n..][..n]];
            lanes.times_all(
                &mut terms,
                n,
                #[cfg_attr(optimized, inline(always))]
                |k, j| lanes.add_columns(&base[j], &rows[k][j]),
            );
            let [a, b, c, d] = &terms;
            *total = lanes
                .add_terms(total, &lanes.add_terms(&lanes.add_terms(a, b), &lanes.add_terms(c, d)));
        }
    }

    /// `partial[k]` becomes the sum of the products of every k columns so far. Only those that can
    /// still reach the degree are kept.
    #[cfg_attr(optimized, inline(always))]
    fn add_symmetric_sums(
        &self,
        base: &[L::Column],
        partial: &mut [L::Term],
        nothing: &L::Term,
        total: &mut L::Term,
        pulse: &mut Pulse,
    ) -> Result<()> {
        let Self { lanes, degree, columns, .. } = *self;
        for (sign, row) in self.signs.iter().zip(self.table.chunks_exact(columns)) {
            partial.fill(nothing.clone());
            partial[0] = sign.clone();
            for (j, (base, entry)) in base.iter().zip(row).enumerate() {
                pulse.beat()?;
                let column = lanes.add_columns(base, entry);
                for k in ((degree + j).saturating_sub(columns)..degree.min(j + 1)).rev() {
                    partial[k + 1] =
                        lanes.add_terms(&partial[k + 1], &lanes.times(&partial[k], &column));
                }
            }
            *total = lanes.add_terms(total, &partial[degree]);
        }
        Ok(())
    }
}

/// The work of the whole sum, in the unit of [`work`](crate::runtime::work), modulo a prime on
/// AVX2.
pub fn work(rows: usize, columns: usize) -> f64 {
    (rows as f64 - 1.0).exp2() * term_work(rows, columns)
}

pub fn term_work(rows: usize, columns: usize) -> f64 {
    4.0 * (rows * (columns - rows + 1)) as f64 + 8.0
}

/// Into how many parts a sum over this many `choices` is cut, for threads and reports of progress.
/// Each has up to 2^15 terms.
pub fn parts(choices: usize) -> usize {
    1 << choices.saturating_sub(15).min(usize::BITS as usize - 2)
}
