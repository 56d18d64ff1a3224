//! The interface between algorithms and backends.
//!
//! An [`Algebra`] can convolve and divide set functions over some ring. An [`Algorithm`] is written
//! once over any algebra, and states its workload and a bound on its result.

use crate::arith::floats::extended::Extended;
use crate::arith::rings::image::IntegerImage;
use crate::arith::rings::ring::{Commutative, Ring};
use crate::engine::{Dispatch, Engine};
use crate::error::{Error, Result};
use crate::runtime::{Budget, Buffer, Job};

/// Set functions over a ring, under subset convolution.
pub trait Algebra: Send + Sized {
    type Ring: Commutative;

    fn ring(&self) -> Self::Ring;
    fn job(&self) -> &Job;

    fn budget(&self) -> &Budget {
        &self.job().budget
    }

    /// `len` zeros, for a result.
    fn blank(&self, len: usize) -> Result<Buffer<Value<Self>>> {
        self.budget().filled(len, self.ring().zero())
    }

    /// h = f * g.
    fn convolve(
        &mut self,
        f: &[Value<Self>],
        g: &[Value<Self>],
        h: &mut [Value<Self>],
    ) -> Result<()>;

    /// Solves h * g = f, where g(∅) is a unit.
    fn divide(
        &mut self,
        f: &[Value<Self>],
        g: &[Value<Self>],
        h: &mut [Value<Self>],
    ) -> Result<()> {
        divide_by_products(self, [f, g], h)
    }

    /// Copies of this algebra that can work in parallel on `n` elements, each with `values` more
    /// values of its own. There are none if one convolution already keeps the threads busy, or if
    /// memory is short.
    fn helpers(&self, _n: usize, _values: f64) -> Vec<Self> {
        Vec::new()
    }
}

pub type Value<A> = <<A as Algebra>::Ring as Ring>::Element;

impl<R: Dispatch + Commutative> Algebra for Engine<R> {
    type Ring = R;

    fn ring(&self) -> R {
        self.ring
    }
    fn job(&self) -> &Job {
        &self.job
    }
    fn blank(&self, len: usize) -> Result<Buffer<R::Element>> {
        self.ring.zeros(&self.job.budget, len)
    }
    fn convolve(&mut self, f: &[R::Element], g: &[R::Element], h: &mut [R::Element]) -> Result<()> {
        Engine::convolve(self, f, g, h)
    }
    fn divide(&mut self, f: &[R::Element], g: &[R::Element], h: &mut [R::Element]) -> Result<()> {
        Engine::divide(self, f, g, h)
    }
    fn helpers(&self, n: usize, values: f64) -> Vec<Self> {
        self.split(n, values)
    }
}

/// Solves h * g = f with convolutions only, and one extra array.
///
/// With x the top element, (f₀ + x f₁) / (g₀ + x g₁) = h₀ + x (f₁ − h₀ g₁) / g₀, where h₀ = f₀ /
/// g₀. The same rule with f = 1 builds 1 / g₀.
pub fn divide_by_products<A: Algebra>(
    algebra: &mut A,
    [f, g]: [&[Value<A>]; 2],
    h: &mut [Value<A>],
) -> Result<()> {
    let ring = algebra.ring();
    let half = h.len() / 2;
    let unit = ring
        .inverse(&g[0])
        .ok_or_else(|| Error::InvalidArgument("the divisor is not invertible".into()))?;
    if half == 0 {
        h[0] = ring.mul(&f[0], &unit);
        return Ok(());
    }
    let mut inverse = algebra.budget().filled(half, unit)?;
    let mut rest = algebra.budget().filled(half, ring.zero())?;
    for len in (0..half.ilog2()).map(|i| 1 << i) {
        let (low, high) = inverse.split_at_mut(len);
        algebra.convolve(low, &g[len..2 * len], &mut rest[..len])?;
        for x in &mut rest[..len] {
            *x = ring.sub(ring.zero(), x.clone());
        }
        algebra.convolve(low, &rest[..len], &mut high[..len])?;
    }
    let (low, high) = h.split_at_mut(half);
    algebra.convolve(&f[..half], &inverse, low)?;
    algebra.convolve(low, &g[half..], &mut rest)?;
    for (x, f) in rest.iter_mut().zip(&f[half..]) {
        *x = ring.sub(f.clone(), x.clone());
    }
    algebra.convolve(&rest, &inverse, high)
}

/// The time and memory that a computation needs, known before it starts.
#[derive(Clone, Copy)]
pub struct Workload {
    /// The number of elements in its largest convolution.
    pub elements: usize,
    /// The most values that it holds at once, besides the result and the engine's scratch.
    pub values: f64,
    /// In the unit of [`work`](crate::runtime::work).
    pub work: f64,
    /// The length of the result.
    pub outputs: usize,
}

/// A computation on integers that makes sense modulo anything. The exact backend runs it whole for
/// each prime.
pub trait Algorithm: Sync {
    fn workload(&self) -> Workload;

    /// A bound on the magnitude of every value of the result. Intermediate values may be larger.
    fn bound(&self) -> Extended;

    /// Whether it divides by numbers below 2^28, and so runs only modulo the backend's primes.
    fn divides(&self) -> bool {
        false
    }

    /// Whether it divides by 2, and so does not run modulo an even number.
    fn halves(&self) -> bool {
        self.divides()
    }

    /// Whether one run in wrapping 64-bit words is possible, and faster than two modulo primes.
    fn suits_wrapping_words(&self) -> bool {
        !self.halves()
    }

    fn run<A: Algebra<Ring: IntegerImage>>(&self, algebra: &mut A) -> Result<Buffer<Value<A>>>
    where
        Self: Sized;

    /// The number of independent parts of a run, such as the points at which a polynomial is
    /// evaluated. Their results are equally long, and [`Algorithm::finish`] combines them.
    fn points(&self) -> usize {
        1
    }

    fn run_point<A: Algebra<Ring: IntegerImage>>(
        &self,
        algebra: &mut A,
        _point: usize,
    ) -> Result<Buffer<Value<A>>>
    where
        Self: Sized,
    {
        self.run(algebra)
    }

    /// Computes the result from the concatenated results of all points.
    fn finish<R: IntegerImage>(
        &self,
        _ring: R,
        _job: &Job,
        values: Buffer<R::Element>,
    ) -> Result<Buffer<R::Element>>
    where
        Self: Sized,
    {
        Ok(values)
    }
}

/// An [`Algorithm`] that is compiled for the algebra `A`. A backend takes it through `dyn`, so that
/// its planning and its conversions are compiled once for all algorithms.
pub trait RunsOn<A: Algebra>: Algorithm {
    fn run_on(&self, algebra: &mut A) -> Result<Buffer<Value<A>>>;
}

impl<A: Algebra<Ring: IntegerImage>, T: Algorithm> RunsOn<A> for T {
    fn run_on(&self, algebra: &mut A) -> Result<Buffer<Value<A>>> {
        self.run(algebra)
    }
}
