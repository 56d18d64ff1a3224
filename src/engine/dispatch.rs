//! Which lanes and which transform each ring runs on. A new ring is added here.

use std::ops::{Mul, Sub};

use num_bigint::BigInt;
use num_complex::Complex64;
use num_traits::Zero;

use super::outer::Task;
use super::planning::layout::Layout;
use super::port::{RealParts, Same};
use super::transforms::butterfly::{Butterflies, Walsh, Zeta};
use super::transforms::cyclic::{ComplexFft, Cyclic, CyclicTables, OneComplex, no_roots};
use super::transforms::twiddles::{ComplexTwiddles, ModularTwiddles};
use crate::arith::floats::extended::power_of_two;
use crate::arith::rings::binary::{Binary, Word};
use crate::arith::rings::residue::Narrow;
use crate::arith::rings::ring::{Commutative, Foreign, Native};
use crate::arith::simd::complex::Complexes;
use crate::arith::simd::isa::{Isa, Kernel};
use crate::arith::simd::lanes::{Lanes, Single};
use crate::arith::simd::packed::{Montgomery, Reals, Wrapping};
use crate::arith::simd::tiles::HasLanes;
use crate::error::Result;
use crate::runtime::{Budget, Buffer, Method, Simd};

const ONE_COMPLEX: OneComplex = Complexes(Single(Native::RING));

/// A ring that the engine has kernels for.
pub trait Dispatch: HasLanes {
    /// Whether subtraction may fail, as for an unsigned type. It is then safe only where the
    /// difference is a sum of products of the operands.
    const MAY_BE_UNSIGNED: bool = false;

    /// The fewest elements on which the direct method is faster on lanes than one term at a time.
    const LANES_FROM: usize = 5;

    /// Whether its arithmetic rounds.
    const ROUNDS: bool = false;

    /// Whether [`Method::Cyclic`] takes the values as the real parts of complex numbers.
    const IS_REAL: bool = false;

    /// A buffer of `len` zeros. Machine types override this with [`Budget::zeroed`].
    fn zeros(self, budget: &Budget, len: usize) -> Result<Buffer<Self::Element>> {
        budget.filled(len, self.zero())
    }

    /// 2^−`times`, which normalizes the inverse transform. `None` if the ring has no such element,
    /// and so runs only the zeta transform, which needs no normalization.
    fn halved(self, _times: usize) -> Option<Self::Element> {
        None
    }

    /// Whether `method` runs on SIMD lanes.
    fn is_packed(_method: Method) -> bool {
        false
    }

    /// The fastest method on `n` elements. Each threshold is the size at which two methods took
    /// equal time in `cargo bench -- auto` and `cargo bench -- direct`.
    fn fastest(n: usize) -> Method;

    /// The largest group of [`Method::Cyclic`], or 0 if the ring lacks the roots of unity.
    fn longest_cycle(self) -> usize {
        0
    }

    /// Prepares the twiddle factors that [`Method::Cyclic`] needs for `layout`.
    fn prepare_twiddles(
        self,
        _: &mut CyclicTables,
        _: &Budget,
        _: &Layout,
        _: Option<Simd>,
    ) -> Result<()> {
        Ok(())
    }

    /// Runs `task` by its method, on the lanes of `simd` or on a single lane.
    fn run(self, simd: Option<Simd>, task: Task<Self::Element>) -> Result<()>;

    /// Brings `values` that come from the lanes into the range of the ring.
    fn trim(self, _values: &mut [Self::Element]) {}

    fn supports(self, method: Method) -> bool {
        match method {
            Method::Walsh => self.halved(1).is_some(),
            Method::Cyclic => self.longest_cycle() > 0,
            _ => true,
        }
    }
}

/// Runs `task` by one of the two transforms that only add and subtract.
fn by_sums<L: Lanes>(lanes: L, task: Task<L::Scalar>) -> Result<()> {
    match task.method {
        Method::Walsh => task.run(Same, lanes, &Butterflies(Walsh)),
        _ => task.run(Same, lanes, &Butterflies(Zeta)),
    }
}

/// A ring and its task, as a [`Kernel`] that can run on any instruction set.
struct Packed<'a, R: Commutative>(R, Task<'a, R::Element>);

impl Kernel for Packed<'_, Narrow> {
    type Output = Result<()>;
    fn run<I: Isa>(self, isa: I) -> Result<()> {
        let lanes = Montgomery::new(isa, self.0);
        let task @ Task { method, tables, .. } = self.1;
        match method {
            Method::Cyclic => task.run(Same, lanes, &Butterflies(tables.twiddles)),
            _ => by_sums(lanes, task),
        }
    }
}

impl<W: Word> Kernel for Packed<'_, Binary<W>> {
    type Output = Result<()>;
    fn run<I: Isa>(self, isa: I) -> Result<()> {
        self.1.run(Same, Wrapping::new(isa), &Butterflies(Zeta))
    }
}

impl Kernel for Packed<'_, Native<f64>> {
    type Output = Result<()>;
    fn run<I: Isa>(self, isa: I) -> Result<()> {
        let lanes = Reals { isa };
        let task = self.1;
        match task.method {
            Method::Cyclic => task.run(RealParts, Complexes(lanes), &Butterflies(ComplexTwiddles)),
            _ => task.run(Same, lanes, &Butterflies(Walsh)),
        }
    }
}

impl Kernel for Packed<'_, Native<Complex64>> {
    type Output = Result<()>;
    fn run<I: Isa>(self, isa: I) -> Result<()> {
        let lanes = Complexes(Reals { isa });
        let task = self.1;
        match task.method {
            Method::Cyclic => task.run(Same, lanes, &Butterflies(ComplexTwiddles)),
            _ => task.run(Same, lanes, &Butterflies(Walsh)),
        }
    }
}

fn plan_fft(
    tables: &mut CyclicTables,
    budget: &Budget,
    layout: &Layout,
    simd: Option<Simd>,
) -> Result<()> {
    tables.fft = ComplexFft::default();
    if simd.is_none() {
        tables.fft = ComplexFft::new(budget, layout)?;
    }
    Ok(())
}

impl Dispatch for Narrow {
    fn zeros(self, budget: &Budget, len: usize) -> Result<Buffer<u32>> {
        budget.zeroed(len)
    }
    fn halved(self, times: usize) -> Option<u32> {
        Some(self.pow(&self.integer(self.get().div_ceil(2).into()), times as u64))
    }
    fn is_packed(_: Method) -> bool {
        true
    }
    fn fastest(n: usize) -> Method {
        match n {
            0..=12 => Method::Naive,
            // With so few batches, the lanes of zeta have unequal ranks, and waste work.
            13 => Method::Walsh,
            _ => Method::Zeta,
        }
    }
    fn longest_cycle(self) -> usize {
        self.two_adicity()
    }
    fn prepare_twiddles(
        self,
        tables: &mut CyclicTables,
        budget: &Budget,
        layout: &Layout,
        simd: Option<Simd>,
    ) -> Result<()> {
        match simd {
            Some(_) => tables.twiddles = ModularTwiddles::new(self).ok_or_else(no_roots)?,
            None => tables.ntt.prepare(budget, self, layout.longest_group())?,
        }
        Ok(())
    }
    fn run(self, simd: Option<Simd>, task @ Task { method, tables, .. }: Task<u32>) -> Result<()> {
        match simd {
            Some(simd) => simd.dispatch(Packed(self, task)),
            None if method == Method::Cyclic => task.run(Same, Single(self), &Cyclic(&tables.ntt)),
            None => by_sums(Single(self), task),
        }
    }
}

impl<W: Word> Dispatch for Binary<W> {
    fn zeros(self, budget: &Budget, len: usize) -> Result<Buffer<W>> {
        budget.zeroed(len)
    }
    fn is_packed(_: Method) -> bool {
        true
    }
    fn fastest(n: usize) -> Method {
        let transforms_from = if size_of::<W>() == 4 { 15 } else { 14 };
        if n < transforms_from { Method::Naive } else { Method::Zeta }
    }
    fn run(self, simd: Option<Simd>, task: Task<W>) -> Result<()> {
        let Some(simd) = simd else { return task.run(Same, Single(self), &Butterflies(Zeta)) };
        simd.dispatch(Packed(self, task))
    }
    /// The lanes compute modulo 2^32 or 2^64, and the modulus may be smaller.
    fn trim(self, values: &mut [W]) {
        if self.mask < W::max_value() {
            for x in values {
                *x = *x & self.mask;
            }
        }
    }
}

impl Dispatch for Native<f64> {
    const ROUNDS: bool = true;
    const IS_REAL: bool = true;

    fn zeros(self, budget: &Budget, len: usize) -> Result<Buffer<f64>> {
        budget.zeroed(len)
    }
    fn halved(self, times: usize) -> Option<f64> {
        Some(power_of_two(-(times as i64)))
    }
    /// For floats, zeta serves only as a baseline for accuracy, so SIMD kernels for it are not
    /// worth their compile time.
    fn is_packed(method: Method) -> bool {
        method != Method::Zeta
    }
    fn fastest(n: usize) -> Method {
        if n < 14 { Method::Naive } else { Method::Walsh }
    }
    fn longest_cycle(self) -> usize {
        usize::MAX
    }
    fn prepare_twiddles(
        self,
        tables: &mut CyclicTables,
        budget: &Budget,
        layout: &Layout,
        simd: Option<Simd>,
    ) -> Result<()> {
        plan_fft(tables, budget, layout, simd)
    }
    fn run(self, simd: Option<Simd>, task @ Task { method, tables, .. }: Task<f64>) -> Result<()> {
        match simd {
            Some(simd) => simd.dispatch(Packed(self, task)),
            None if method == Method::Cyclic => {
                task.run(RealParts, ONE_COMPLEX, &Cyclic(&tables.fft))
            }
            None => by_sums(Single(self), task),
        }
    }
}

impl Dispatch for Native<Complex64> {
    const ROUNDS: bool = true;

    fn zeros(self, budget: &Budget, len: usize) -> Result<Buffer<Complex64>> {
        budget.zeroed(len)
    }
    fn halved(self, times: usize) -> Option<Complex64> {
        Some(power_of_two(-(times as i64)).into())
    }
    fn is_packed(method: Method) -> bool {
        Native::<f64>::is_packed(method)
    }
    fn fastest(n: usize) -> Method {
        if n < 10 { Method::Naive } else { Method::Walsh }
    }
    fn longest_cycle(self) -> usize {
        usize::MAX
    }
    fn prepare_twiddles(
        self,
        tables: &mut CyclicTables,
        budget: &Budget,
        layout: &Layout,
        simd: Option<Simd>,
    ) -> Result<()> {
        plan_fft(tables, budget, layout, simd)
    }
    fn run(
        self,
        simd: Option<Simd>,
        task @ Task { method, tables, .. }: Task<Complex64>,
    ) -> Result<()> {
        match simd {
            Some(simd) => simd.dispatch(Packed(self, task)),
            None if method == Method::Cyclic => task.run(Same, ONE_COMPLEX, &Cyclic(&tables.fft)),
            None => by_sums(ONE_COMPLEX, task),
        }
    }
}

impl HasLanes for Native<BigInt> {}

impl Dispatch for Native<BigInt> {
    const LANES_FROM: usize = usize::MAX;

    fn fastest(n: usize) -> Method {
        if n < 5 { Method::Naive } else { Method::Zeta }
    }
    fn run(self, _: Option<Simd>, task: Task<BigInt>) -> Result<()> {
        task.run(Same, Single(self), &Butterflies(Zeta))
    }
}

impl<T> HasLanes for Foreign<T> where
    T: Clone + Send + Sync + Zero + Sub<Output = T> + Mul<Output = T>
{
}

impl<T> Dispatch for Foreign<T>
where
    T: Clone + Send + Sync + Zero + Sub<Output = T> + Mul<Output = T>,
{
    const MAY_BE_UNSIGNED: bool = true;
    const LANES_FROM: usize = usize::MAX;

    /// Below n = 8 the definition takes fewer operations than the transforms.
    fn fastest(n: usize) -> Method {
        if n < 8 { Method::Naive } else { Method::Zeta }
    }
    fn run(self, _: Option<Simd>, task: Task<T>) -> Result<()> {
        task.run(Same, Single(self), &Butterflies(Zeta))
    }
}
