//! Chooses the points and moduli at which a sweep is replayed, and recovers the result from the
//! values there.
//!
//! A polynomial of degree d is evaluated at 0, 1, …, d and interpolated. That divides by numbers up
//! to d, so the caller's modulus is used directly only if it has no such factor. Otherwise the
//! sweep runs modulo primes, and the result is reconstructed.

use num_bigint::BigInt;

use super::meter::MoveCosts;
use super::problem::Axis;
use super::replay::LaneSetup;
use crate::arith::floats::extended::Extended;
use crate::arith::rings::crt::{Crt, most_primes};
use crate::arith::rings::modulus::Modulus;
use crate::arith::rings::residue::{Narrow, Wide};
use crate::arith::rings::ring::Commutative;
use crate::backend::PerPrime;
use crate::circuit::residues::narrowest_vectors;
use crate::error::Result;
use crate::runtime::{Buffer, Job, Simd};
use crate::series::interpolation::interpolate;

/// The time to replay one move on one vector: about 1 ns on tables in the cache, and 4 ns beyond
/// it.
const REPLAY_SECONDS: f64 = 1.5e-9;
/// The time to interpolate, for each value and each point on its two axes.
const INTERPOLATION_SECONDS: f64 = 4e-9;

/// The evaluation points and moduli of a sweep. Lanes are ordered by modulus, then by x, then by y.
pub struct Points<'a> {
    axes: [Axis<'a>; 2],
    modulus: Option<Modulus>,
    bound: Extended,
    /// Whether the lanes are modulo the `modulus` itself, and not modulo primes.
    is_direct: bool,
    best: Simd,
}

impl<'a> Points<'a> {
    /// The points for results within ±`bound`, exact or modulo `modulus`.
    pub fn new(job: &Job, axes: [Axis<'a>; 2], modulus: Option<Modulus>, bound: Extended) -> Self {
        let longest = axes[0].points().max(axes[1].points());
        let is_direct = modulus.is_some_and(|modulus| {
            // A modulus too wide for SIMD takes a whole replay for each point, in which all the
            // primes might have fit.
            let is_cheaper =
                Narrow::new(modulus).is_some() || longest == 1 || most_primes(bound) > 16;
            is_cheaper && (2..longest as u64).all(|k| !modulus.get().is_multiple_of(k))
        });
        Self { axes, modulus, bound, is_direct, best: job.simd }
    }

    fn per_modulus(&self) -> usize {
        self.axes[0].points().saturating_mul(self.axes[1].points())
    }

    /// The vectors for this many `lanes`. `None` for single lanes.
    pub fn vectors(&self, lanes: usize) -> Option<Simd> {
        let is_wide = self.is_direct && self.modulus.and_then(Narrow::new).is_none();
        (lanes > 1 && !is_wide).then(|| narrowest_vectors(self.best, lanes))
    }

    /// An upper estimate of the costs, for a sweep that may take `most_seconds`.
    pub fn costs(&self, most_seconds: f64) -> MoveCosts {
        let moduli = if self.is_direct { 1 } else { most_primes(self.bound) as usize };
        self.costs_for(moduli.saturating_mul(self.per_modulus()), most_seconds)
    }

    pub fn costs_for(&self, lanes: usize, most_seconds: f64) -> MoveCosts {
        let width = self.vectors(lanes).map_or(1, |simd| simd.vector_bytes() / 4);
        let replay_seconds = lanes.div_ceil(width) as f64 * REPLAY_SECONDS;
        MoveCosts { lanes_at_once: width, lanes, replay_seconds, most_seconds, is_repeated: false }
    }

    pub fn interpolation_seconds(&self) -> f64 {
        let lanes = self.costs(0.0).lanes as f64;
        lanes * (self.axes[0].points() + self.axes[1].points()) as f64 * INTERPOLATION_SECONDS
    }

    /// Finds the moduli.
    pub fn choose(self, job: &Job) -> Result<Chosen<'a>> {
        let crt = if self.is_direct {
            None
        } else {
            let residues = (self.costs(0.0).lanes as u128).saturating_mul(16);
            job.budget.check(residues.saturating_add(Crt::bytes(most_primes(self.bound))))?;
            Some(Crt::new(job, self.bound, 1)?)
        };
        let moduli = match &crt {
            Some(crt) => crt.primes.iter().map(|prime| Modulus::new(prime.get().into())).collect(),
            None => Vec::from_iter(self.modulus),
        };
        Ok(Chosen { points: self, moduli, crt })
    }
}

/// The points of a sweep together with their moduli.
pub struct Chosen<'a> {
    pub points: Points<'a>,
    moduli: Vec<Modulus>,
    crt: Option<Crt>,
}

impl Chosen<'_> {
    pub fn lanes(&self) -> usize {
        self.moduli.len() * self.points.per_modulus()
    }

    /// The `len` lanes from `start` on.
    pub fn batch(&self, start: usize, len: usize) -> Vec<LaneSetup> {
        (start..start + len).map(|index| self.lane(index)).collect()
    }

    fn lane(&self, index: usize) -> LaneSetup {
        let axes = self.points.axes;
        let len = self.points.per_modulus();
        let modulus = self.moduli[index / len];
        let width = axes[1].points();
        let point =
            [(axes[0], index % len / width), (axes[1], index % width)].map(
                |(axis, k)| match axis {
                    Axis::At(value) => modulus.reduce_big(value),
                    Axis::Degree(_) => modulus.reduce(k as u128),
                },
            );
        LaneSetup { modulus, point }
    }

    /// The coefficients, by the degree in x and then in y, from the `values` of all lanes.
    pub fn results(self, job: &Job, mut values: Buffer<u64>) -> Result<Buffer<BigInt>> {
        let Self { points, moduli, crt } = self;
        let len = points.per_modulus();
        let width = points.axes[1].points();
        job.for_each(values.chunks_mut(len).zip(moduli), |(values, modulus)| {
            interpolate_grid(Wide(modulus), job, values, width)
        })?;
        let Some(crt) = crt else { return job.budget.collect(values.iter().map(|&x| x.into())) };
        let residues = PerPrime::in_turn(job.clone(), crt, &|position, _| {
            job.budget.collect(values[position * len..][..len].iter().map(|&x| x as u32))
        })?;
        drop(values);
        residues.integers(points.bound, points.modulus)
    }
}

/// Interpolates along the rows, which have this `width`, and then along the columns.
fn interpolate_grid(ring: Wide, job: &Job, values: &mut [u64], width: usize) -> Result<()> {
    let height = values.len() / width;
    let inverse = |k: usize| ring.inverse(&ring.integer(k as u64)).unwrap_or(0);
    let inverses = job.budget.collect((0..width.max(height)).map(inverse))?;
    if width > 1 {
        for row in values.chunks_mut(width) {
            interpolate(ring, job, row, &inverses)?;
        }
    }
    for start in 0..width {
        let mut column = job.budget.collect(values[start..].iter().step_by(width).copied())?;
        interpolate(ring, job, &mut column, &inverses)?;
        for (to, &x) in values[start..].iter_mut().step_by(width).zip(column.iter()) {
            *to = x;
        }
    }
    Ok(())
}
