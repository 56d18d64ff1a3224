//! Convolves by a fast transform, and decides which entries are within the tolerance.
//!
//! The rounding error at each rank is bounded by the Euclidean norms of the operands' slices. An
//! entry is trusted if it is large enough compared with that bound. The direct method on
//! nonnegative operands needs no such bound, because nothing cancels. `docs/accuracy.md` has the
//! proofs.

use crate::arith::floats::extended::power_of_two;
use crate::arith::ranks::{ByRank, rank, sums_by_rank};
use crate::arith::rings::ring::{Native, Ring};
use crate::backend::float::number::{FloatValue, MachineFloat};
use crate::backend::sizing;
use crate::backend::sizing::Need;
use crate::engine::{Dispatch, Engine, direct};
use crate::error::Result;
use crate::runtime::{Buffer, Job, Method, Simd, array_bytes};
use crate::tolerance::{Tolerance, U};

/// 2^400. Below this, nothing overflows in a product of transforms.
pub const LARGEST: f64 = f64::from_bits((1023 + 400) << 52);

/// 2^−1000. It is over twice the total error of all the products in an entry that underflow.
const UNDERFLOW: f64 = f64::from_bits((1023 - 1000) << 52);

pub struct Certifier<P: MachineFloat> {
    /// Walsh's transform or the plain sum: the two methods that the bound is proved for.
    proved: Engine<P::Ring>,
    /// The engine for any other method, with a buffer for the proved result that it is compared
    /// with.
    other: Option<(Engine<P::Ring>, Buffer<P>)>,
}

impl<P: MachineFloat> Certifier<P> {
    pub fn new(job: &Job, n: usize, need: Need) -> Result<Self> {
        if !matches!(job.method, Method::Zeta | Method::Cyclic) {
            return Ok(Self { proved: sizing::engine(P::RING, job, n, need, 0)?, other: None });
        }
        let mut walsh = job.unobserved();
        walsh.method = Method::Walsh;
        walsh.group = None;
        // The first engine may take all the room that is left, so the least that the second needs
        // is set aside.
        let least_scratch = Engine::new(P::RING, walsh.clone(), 0).stage(n).memory;
        let set_aside = array_bytes(1.0, n, size_of::<P>()) + u128::from(least_scratch);
        let bare = sizing::engine(P::RING, job, n, need.plus(set_aside), 0)?;
        let reference = job.budget.filled(1 << n, P::RING.zero())?;
        let proved = sizing::engine(P::RING, &walsh, n, need, 0)?;
        Ok(Self { proved, other: Some((bare, reference)) })
    }

    /// A certifier for the direct method. It allocates when it is used.
    pub fn direct(mut job: Job) -> Self {
        job.method = Method::Naive;
        Self { proved: Engine::new(P::RING, job, 0), other: None }
    }

    /// Convolves into `h`, and sets `trusted` where the entry is proved to be within `tolerance`,
    /// which must be capped. Returns a bound on the error of the others at each rank, if any.
    pub fn convolve(
        &mut self,
        [f, g]: [&[P]; 2],
        h: &mut [P],
        tolerance: Tolerance,
        trusted: &mut [bool],
    ) -> Result<Option<ByRank>> {
        let is_direct =
            self.other.is_none() && self.proved.method(rank(h.len() - 1)) == Method::Naive;
        let is_relative = is_direct && suits_direct_method(self.proved.job.simd, [f, g], tolerance);
        let bounds = if is_relative {
            Some([UNDERFLOW; _])
        } else {
            error_bounds(&mut self.proved, [f, g])?
        };
        let Some(bounds) = bounds else {
            trusted.fill(false);
            return Ok(None);
        };
        let Some((bare, reference)) = &mut self.other else {
            self.proved.convolve(f, g, h)?;
            certify(self.proved.job.simd, h, &bounds, tolerance, trusted);
            return Ok((!is_relative).then_some(bounds));
        };
        bare.convolve(f, g, h)?;
        self.proved.convolve(f, g, &mut reference[..h.len()])?;
        for (set, (value, &reference)) in h.iter_mut().zip(reference.iter()).enumerate() {
            let distance = 1.5 * (*value - reference).largest_part();
            trusted[set] = value.largest_part() > tolerance.threshold(bounds[rank(set)] + distance);
            if !trusted[set] {
                *value = reference;
            }
        }
        Ok(Some(bounds))
    }
}

/// Whether the direct method rounds every entry by less than half of `tolerance`, however wide the
/// range of the operands. That holds for nonnegative reals, apart from underflow and overflow.
pub fn suits_direct_method<N: FloatValue>(
    simd: Simd,
    operands: [&[N]; 2],
    tolerance: Tolerance,
) -> bool {
    let n = rank(operands[0].len() - 1);
    let is_nonnegative = |values: &[N]| {
        simd.vectorize(
            #[cfg_attr(optimized, inline(always))]
            || values.iter().fold(true, |all, x| all & x.is_nonnegative()),
        )
    };
    2.02 * roundings(n, n, None, 1) * U < tolerance.relative
        && operands.into_iter().all(is_nonnegative)
}

/// Sets `trusted` where an entry of `h` is proved to be within `tolerance`, given these `bounds` on
/// the error at each rank. A bound that is NaN trusts nothing.
pub fn certify<P: MachineFloat>(
    simd: Simd,
    h: &[P],
    bounds: &ByRank,
    tolerance: Tolerance,
    trusted: &mut [bool],
) {
    let mut thresholds = *bounds;
    for bound in &mut thresholds[..=rank(h.len() - 1)] {
        *bound = tolerance.threshold(*bound);
    }
    simd.vectorize(
        #[cfg_attr(optimized, inline(always))]
        || {
            for (set, (trusted, value)) in trusted.iter_mut().zip(h).enumerate() {
                *trusted = (value.largest_part() > thresholds[rank(set) % thresholds.len()])
                    & value.is_finite();
            }
        },
    );
}

/// A bound on the rounding error at each rank of f * g. `engine` must use Walsh's transform or the
/// direct method. `None` if an intermediate value could overflow.
pub fn error_bounds<P: MachineFloat>(
    engine: &mut Engine<P::Ring>,
    operands: [&[P]; 2],
) -> Result<Option<ByRank>> {
    let n = rank(operands[0].len() - 1);
    let [a, b] = operands.map(|values| norms(engine.job.simd, values));
    if !a[..=n].iter().chain(&b[..=n]).all(|&norm| norm < LARGEST) {
        return Ok(None);
    }
    let outer = engine.outer_elements(n)?;
    let mut bounds = [0.0; _];
    for k in 0..=n {
        let products: f64 = (0..=k).map(|i| a[i] * b[k - i]).sum();
        bounds[k] = 1.01 * roundings(n, k, outer, P::PARTS) * U * products;
    }
    Ok(Some(bounds))
}

/// The constant C of `docs/accuracy.md`: the number of roundings that an entry of rank `k` is
/// charged. `outer` is the number of outer elements of Walsh's transform, or `None` for the direct
/// method. `parts` is 1 for reals and 2 for complex numbers.
fn roundings(n: usize, k: usize, outer: Option<usize>, parts: usize) -> f64 {
    let Some(outer) = outer else {
        // A term is summed within its block, and then with the other blocks of its set. A job that
        // is too small for lanes is one plain sum.
        let inner = if n < <Native<f64>>::LANES_FROM { n } else { direct::block_elements(n) };
        let additions = (1i64 << k.min(inner)) + (1 << k.min(n - inner));
        return (additions as f64 + 4.0) * (parts as f64).sqrt();
    };
    let sets = (1u64 << outer) as f64;
    let forward = n as f64 + sets * sets.sqrt() / 2.0;
    let product = (n as f64 + 4.0) * (parts as f64).sqrt();
    let inverse = n as f64 + sets;
    2.0 * forward + product + inverse
}

/// The Euclidean norm of each slice, raised by enough to cover every underflow.
pub fn norms<P: MachineFloat>(simd: Simd, values: &[P]) -> ByRank {
    let mut norms = sums_by_rank(simd, values, |x| x.norm_squared());
    for norm in &mut norms[..=rank(values.len() - 1)] {
        *norm = norm.sqrt() + power_of_two(-470);
    }
    norms
}
