//! The small rows of a float batch, with one in each SIMD lane.
//!
//! Within a tolerance they start on the second rung of the ladder, which at these sizes costs less
//! than certifying a transform. A row that it does not certify is left to run by itself.

use super::certified::double::{Certificate, is_integral, relative_error};
use super::number::MachineFloat;
use crate::arith::simd::double::{Double, Doubles, Fused, reciprocal};
use crate::arith::simd::isa::{Isa, Kernel};
use crate::arith::simd::lanes::{Lanes, MAX_WIDTH, Vectorized};
use crate::arith::simd::packed::Reals;
use crate::arith::simd::tiles::{HasLanes, TileLanes};
use crate::backend::batch::lanes::{self, InOwnRing, Transfer};
use crate::error::Result;
use crate::rows::Rows;
use crate::runtime::{Budget, Settings, Tally};
use crate::tolerance::{Tolerance, U};

/// Larger products are faster by a certified transform, by `cargo bench -- batches`.
const MOST_IN_CHECKED_PRODUCTS: usize = 9;

/// Computes the `rows` that it can within `tolerance`, and sets `is_done` for those.
pub fn evaluate<P: MachineFloat>(
    settings: &Settings,
    tolerance: Tolerance,
    rows: &Rows<P>,
    results: &mut [P],
    is_done: &mut [bool],
) -> Result<()> {
    let most = if tolerance.relative.is_infinite() {
        lanes::MOST_ELEMENTS
    } else {
        MOST_IN_CHECKED_PRODUCTS
    };
    if !tolerance.exceeds(4.0 * U) || !lanes::admit(settings, rows.operation, rows.n, most) {
        return Ok(());
    }
    let simd = settings.simd_or_best();
    let budget = &settings.budget();
    if tolerance.relative.is_infinite() {
        let task = InOwnRing { ring: P::RING, budget, rows, convert: |x| x, results, is_done };
        P::RING.with_lanes(simd, task).transpose()?;
        // A row with a bad input or an overflow gets a job of its own, which names the entry. The
        // result need not show a bad input: a division by infinity gives 0.
        let is_finite = |row: &[P]| row.iter().fold(true, |all, x| all & x.is_finite());
        for (row, (is_done, h)) in is_done.iter_mut().zip(results.chunks(1 << rows.n)).enumerate() {
            *is_done &= is_finite(h) && rows.row(row).into_iter().all(is_finite);
        }
        return Ok(());
    }
    let certificate = Certificate::new(tolerance.capped(), relative_error(rows.n, rows.n, 0, 0));
    simd.dispatch(InDoubles { certificate, budget, rows, results, is_done })?;
    let double = (is_done.iter().filter(|&&is_done| is_done).count() as u64) << rows.n;
    settings.report(&Tally { double, ..Tally::default() });
    Ok(())
}

/// Rows that run in twice the precision.
struct InDoubles<'a, P> {
    certificate: Certificate,
    budget: &'a Budget,
    rows: &'a Rows<'a, P>,
    results: &'a mut [P],
    is_done: &'a mut [bool],
}

impl<P: MachineFloat> Kernel for InDoubles<'_, P> {
    type Output = Result<()>;

    fn run<I: Isa>(self, isa: I) -> Result<()> {
        if const { P::PARTS == 1 } {
            self.run_with::<I, 1>(isa)
        } else {
            self.run_with::<I, 2>(isa)
        }
    }
}

impl<P: MachineFloat> InDoubles<'_, P> {
    fn run_with<I: Isa, const PARTS: usize>(self, isa: I) -> Result<()> {
        let Self { certificate, budget, rows, results, is_done } = self;
        let doubles = Doubles::<_, PARTS>(Reals { isa });
        let transfer = Certifying { doubles, certificate, value: std::marker::PhantomData };
        lanes::evaluate(doubles, P::RING, &transfer, budget, rows, results, is_done)
    }
}

/// Floats that enter the lanes as exact doubles, and leave them with a certificate.
struct Certifying<I, P, const PARTS: usize> {
    doubles: Doubles<Reals<I>, PARTS>,
    certificate: Certificate,
    value: std::marker::PhantomData<P>,
}

impl<I: Isa, P: MachineFloat, const PARTS: usize> Transfer<Doubles<Reals<I>, PARTS>>
    for Certifying<I, P, PARTS>
{
    type Value = P;
    type Output = P;

    fn load(
        &self,
        rows: &[&[P]],
        vectors: &mut [Double<I::Reals, PARTS>],
        spare: &mut [Double<I::Reals, PARTS>],
    ) {
        let doubles = self.doubles;
        let floats = &mut bytemuck::cast_slice_mut(spare)[..PARTS * vectors.len()];
        let rows: [_; MAX_WIDTH / 2] = std::array::from_fn(|lane| bytemuck::cast_slice(rows[lane]));
        doubles.0.gather(&rows, floats);
        doubles.enter(
            #[cfg_attr(optimized, inline(always))]
            || {
                for (vector, &parts) in vectors.iter_mut().zip(floats.as_chunks().0) {
                    *vector = doubles.exactly(parts);
                }
            },
        );
    }

    fn unit(&self, divisors: [P; MAX_WIDTH], _: [P; MAX_WIDTH]) -> Double<I::Reals, PARTS> {
        let doubles = self.doubles;
        let in_lanes = |values: [[f64; PARTS]; MAX_WIDTH]| {
            std::array::from_fn(|part| doubles.0.load(&values.map(|value| value[part])))
        };
        let divisors = divisors.map(bytemuck::cast);
        let reciprocals = in_lanes(divisors.map(reciprocal));
        let divisors = in_lanes(divisors);
        doubles.enter(
            #[cfg_attr(optimized, inline(always))]
            || doubles.refined_inverse(doubles.exactly(divisors), reciprocals),
        )
    }

    fn store(
        &self,
        operands: &Rows<P>,
        vectors: &[Double<I::Reals, PARTS>],
        spare: &mut [Double<I::Reals, PARTS>],
        results: &mut [P],
        is_done: &mut [bool],
    ) {
        let Self { doubles, certificate, .. } = *self;
        let reals = doubles.0;
        let (floats, rows) =
            bytemuck::cast_slice_mut::<_, I::Reals>(spare).split_at_mut(PARTS * vectors.len());
        let mut shortfalls = [0.0; MAX_WIDTH];
        doubles.enter(
            #[cfg_attr(optimized, inline(always))]
            || {
                let mut total = reals.zero();
                for (parts, &x) in floats.as_chunks_mut::<PARTS>().0.iter_mut().zip(vectors) {
                    total = reals.add_floats(total, doubles.shortfall(x, certificate.fraction));
                    *parts = x.high;
                }
                reals.store(total, &mut shortfalls);
            },
        );

        let rows: &mut [f64] = bytemuck::cast_slice_mut(&mut rows[..floats.len()]);
        reals.scatter(floats, rows);
        // Adding 0 turns −0 into 0.
        for (result, &value) in bytemuck::cast_slice_mut::<P, f64>(results).iter_mut().zip(&*rows) {
            *result = value + 0.0;
        }
        if shortfalls == [0.0; MAX_WIDTH] {
            return;
        }

        let entries: &mut [Double<f64, PARTS>] = bytemuck::cast_slice_mut(spare);
        doubles.scatter(vectors, entries);
        let rows = entries.chunks(vectors.len()).zip(results.chunks_mut(vectors.len()));
        for (lane, (entries, results)) in rows.enumerate() {
            if shortfalls[lane] != 0.0 {
                let is_close = certificate.has_absolute_tolerance() && self.accepts_all(entries);
                is_done[lane] &= is_close
                    || (is_integral(operands.operation, operands.row(lane))
                        && self.settle_zeros(entries, results));
            }
        }
    }
}

impl<I: Isa, P: MachineFloat, const PARTS: usize> Certifying<I, P, PARTS> {
    fn accepts_all(&self, entries: &[Double<f64, PARTS>]) -> bool {
        self.doubles.enter(
            #[cfg_attr(optimized, inline(always))]
            || entries.iter().fold(true, |all, &x| all & self.certificate.accepts(x)),
        )
    }

    /// Sets the `results` that are proved to be 0, in a row of integers. Returns whether all its
    /// `entries` are now settled.
    fn settle_zeros(&self, entries: &[Double<f64, PARTS>], results: &mut [P]) -> bool {
        self.doubles.enter(
            #[cfg_attr(optimized, inline(always))]
            || {
                let mut is_settled = true;
                for (result, &x) in results.iter_mut().zip(entries) {
                    if self.certificate.proves_zero(x) {
                        *result = P::join([0.0; 2]);
                    } else {
                        is_settled &= self.certificate.accepts(x);
                    }
                }
                is_settled
            },
        )
    }
}
