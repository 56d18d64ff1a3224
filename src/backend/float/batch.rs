//! The small rows of a float batch, with one in each SIMD lane.
//!
//! Within a tolerance they start on the second rung of the ladder, which at these sizes costs less
//! than certifying a transform. A row that it does not certify is left to run by itself.

use super::certified::convolution::LOOSEST;
use super::certified::double::{least_fraction, relative_error};
use super::number::{MachineFloat, U};
use crate::arith::simd::double::{Double, Doubles, Fused, reciprocal};
use crate::arith::simd::isa::{Isa, Kernel};
use crate::arith::simd::lanes::{Lanes, MAX_WIDTH};
use crate::arith::simd::packed::Reals;
use crate::arith::simd::tiles::{HasLanes, TileLanes};
use crate::backend::batch::lanes::{self, InOwnRing, Transfer};
use crate::error::Result;
use crate::rows::Rows;
use crate::runtime::{Budget, Settings, Tally};

/// Larger products are faster by a certified transform, by `cargo bench -- batches`.
const MOST_IN_CHECKED_PRODUCTS: usize = 9;

/// Computes the `rows` that it can within `tolerance`, and sets `is_done` for those.
pub fn evaluate<P: MachineFloat>(
    settings: &Settings,
    tolerance: f64,
    rows: &Rows<P>,
    results: &mut [P],
    is_done: &mut [bool],
) -> Result<()> {
    let most =
        if tolerance.is_infinite() { lanes::MOST_ELEMENTS } else { MOST_IN_CHECKED_PRODUCTS };
    if tolerance < 4.0 * U || !lanes::admit(settings, rows.operation, rows.n, most) {
        return Ok(());
    }
    let simd = settings.simd_or_best();
    let budget = &settings.budget();
    if tolerance.is_infinite() {
        let task = InOwnRing { ring: P::RING, budget, rows, convert: |x| x, results, is_done };
        P::RING.with_lanes(simd, task).transpose()?;
        // A bad input or an overflow shows in the result. The row's own job then names it.
        for (is_done, row) in is_done.iter_mut().zip(results.chunks(1 << rows.n)) {
            *is_done &= row.iter().fold(true, |all, x| all & x.is_finite());
        }
        return Ok(());
    }
    let fraction = least_fraction(tolerance.min(LOOSEST), relative_error(rows.n, rows.n, 0, 0));
    simd.dispatch(InDoubles { fraction, budget, rows, results, is_done })?;
    let double = (is_done.iter().filter(|&&is_done| is_done).count() as u64) << rows.n;
    settings.report(&Tally { double, ..Tally::default() });
    Ok(())
}

/// Rows that run in twice the precision.
struct InDoubles<'a, P> {
    /// The fraction of its bound that each entry must reach.
    fraction: f64,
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
        let Self { fraction, budget, rows, results, is_done } = self;
        let doubles = Doubles::<_, PARTS>(Reals { isa });
        let transfer = Certifying { doubles, fraction, value: std::marker::PhantomData };
        lanes::evaluate(doubles, P::RING, &transfer, budget, rows, results, is_done)
    }
}

/// Floats that enter the lanes as exact doubles, and leave them with a certificate.
struct Certifying<I, P, const PARTS: usize> {
    doubles: Doubles<Reals<I>, PARTS>,
    fraction: f64,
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
            #[inline(always)]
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
            #[inline(always)]
            || doubles.refined_inverse(doubles.exactly(divisors), reciprocals),
        )
    }

    fn store(
        &self,
        vectors: &[Double<I::Reals, PARTS>],
        spare: &mut [Double<I::Reals, PARTS>],
        results: &mut [P],
        is_done: &mut [bool],
    ) {
        let Self { doubles, fraction, .. } = *self;
        let reals = doubles.0;
        let spare: &mut [I::Reals] = bytemuck::cast_slice_mut(spare);
        let (floats, rows) = spare.split_at_mut(PARTS * vectors.len());
        let mut shortfalls = [0.0; MAX_WIDTH];
        doubles.enter(
            #[inline(always)]
            || {
                let mut total = reals.zero();
                for (parts, &x) in floats.as_chunks_mut::<PARTS>().0.iter_mut().zip(vectors) {
                    total = reals.add_floats(total, doubles.shortfall(x, fraction));
                    *parts = x.high;
                }
                reals.store(total, &mut shortfalls);
            },
        );
        for (is_done, shortfall) in is_done.iter_mut().zip(shortfalls) {
            *is_done &= shortfall == 0.0;
        }
        let rows: &mut [f64] = bytemuck::cast_slice_mut(&mut rows[..floats.len()]);
        reals.scatter(floats, rows);
        // Adding 0 turns −0 into 0.
        for (result, &value) in bytemuck::cast_slice_mut::<P, f64>(results).iter_mut().zip(&*rows) {
            *result = value + 0.0;
        }
    }
}
