//! The hafnian in twice the precision, with a bound. `docs/accuracy.md` has the proof.

use num_complex::Complex64;

use super::estimate::{Estimate, exponent_of, magnitude, scaled};
use crate::arith::floats::extended::{Extended, power_of_two};
use crate::arith::simd::double::{Double, Doubles};
use crate::arith::simd::isa::{Isa, Kernel};
use crate::arith::simd::lanes::{Lanes, MAX_WIDTH};
use crate::arith::simd::packed::Reals;
use crate::arith::simd::tiles::TileLanes;
use crate::count::formulas::cycles::{self, RowLanes, Weights};
use crate::error::Result;
use crate::runtime::Job;

impl<I: Isa, const PARTS: usize> RowLanes for Doubles<Reals<I>, PARTS> {
    type Entry = [f64; PARTS];
    type Entries = Double<I::Reals, PARTS>;
    type Vector = Double<I::Reals, PARTS>;

    fn entries(self, entries: &[[f64; PARTS]; MAX_WIDTH]) -> Self::Entries {
        self.exactly(std::array::from_fn(|part| self.0.load(&entries.map(|entry| entry[part]))))
    }

    fn splat(self, entry: &[f64; PARTS]) -> Self::Vector {
        self.entries(&[*entry; MAX_WIDTH])
    }

    #[cfg_attr(optimized, inline(always))]
    fn broadcast(self, vector: &Self::Vector, lane: usize) -> Self::Vector {
        TileLanes::broadcast(self, vector, lane)
    }

    #[cfg_attr(optimized, inline(always))]
    fn add(self, a: Self::Vector, b: Self::Vector) -> Self::Vector {
        self.plus(a, b)
    }

    #[cfg_attr(optimized, inline(always))]
    fn dot(self, values: &[(Self::Vector, usize)], entries: &[Self::Entries]) -> Self::Vector {
        self.dot_with_floats(values.iter().map(|(value, position)| (value, &entries[*position])))
    }
}

/// The factor that turns the hafnian of the magnitudes into an error bound. Each pair takes part in
/// one sum, and with loops in two and an addition. A sum of k real products errs by (3k² + 16k)·u².
fn relative_error(pairs: usize, has_loops: bool, parts: usize) -> f64 {
    let of_sum = |k: f64| parts as f64 * (3.0 * k * k + 16.0 * k + 8.0);
    let total: f64 = (0..pairs).map(|others| of_sum((parts * (2 * others + 1)) as f64)).sum();
    1.01 * total * power_of_two(-106) * if has_loops { 2.0 } else { 1.0 }
}

/// `None` if it overflows, or if the weights differ so widely that scaling them would underflow.
pub fn estimate<const PARTS: usize>(
    job: &Job,
    weights: &Weights<Complex64>,
) -> Result<Option<Estimate>> {
    let Weights { rows, has_loops, .. } = weights;
    // Every term covers each vertex once, so each vertex can have its own scale.
    let of_vertex = |v: usize| {
        let squared = |u: usize| {
            magnitude(rows[v][u], 0) * if u == v { magnitude(rows[v][v], 0) } else { Extended::ONE }
        };
        -exponent_of((0..rows.len()).map(squared).fold(Extended::ZERO, Extended::max)) / 2
    };
    let exponents = Vec::from_iter((0..rows.len()).map(of_vertex));
    let mut is_exact = true;
    let mut entry = |u: usize, v: usize| {
        let parts: [f64; PARTS] =
            scaled(rows[u][v], exponents[u] + if u == v { 0 } else { exponents[v] });
        is_exact &= parts
            .iter()
            .zip([rows[u][v].re, rows[u][v].im])
            .all(|(x, old)| old == 0.0 || x.is_normal());
        parts
    };
    let rows = (0..rows.len()).map(|u| (0..rows.len()).map(|v| entry(u, v)).collect()).collect();
    if !is_exact {
        return Ok(None);
    }
    let weights = Weights { rows, has_loops: *has_loops, one: scaled(Complex64::ONE, 0) };
    let (parts, bound) = job.simd.dispatch(OnFloats { job, weights })?;
    let mut estimate = Estimate { exponent: -exponents.iter().sum::<i64>(), ..Estimate::default() };
    Ok(estimate
        .add(&parts, bound * relative_error(exponents.len() / 2, *has_loops, PARTS))
        .map(|()| estimate))
}

struct OnFloats<'a, const PARTS: usize> {
    job: &'a Job,
    weights: Weights<[f64; PARTS]>,
}

impl<const PARTS: usize> Kernel for OnFloats<'_, PARTS> {
    /// The high and the low float of each part, and the bound.
    type Output = Result<([[f64; 2]; PARTS], f64)>;

    fn run<I: Isa>(self, isa: I) -> Self::Output {
        let sum = cycles::hafnian(Doubles::<_, PARTS>(Reals { isa }), self.job, &self.weights)?;
        let first =
            |vector: &I::Reals| bytemuck::cast_slice::<_, f64>(std::slice::from_ref(vector))[0];
        Ok((
            std::array::from_fn(|part| [first(&sum.high[part]), first(&sum.low[part])]),
            first(&sum.bound),
        ))
    }
}
