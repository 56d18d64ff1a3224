//! Subset convolution and division over any ring, by any transform.
//!
//! The method is Algorithm 1 of Stoian, *Did Fourier Really Meet Möbius? Fast Subset Convolution
//! via FFT* (arXiv:2404.18522): chop each operand by the size of its sets, transform, multiply as
//! polynomials in the size, transform back, and mask. Two sets that overlap have a union smaller
//! than the sum of their sizes, so the mask drops their product.
//!
//! [`steps`] has those five steps. [`planning`] cuts the elements into groups, [`dispatch`] picks
//! the lanes and the transform, and [`outer`] starts the steps on the caller's slices.

mod batch;
pub mod direct;
mod dispatch;
mod outer;
mod planning;
mod port;
mod product;
mod slices;
mod steps;
mod transforms;

use direct::DirectTask;
pub use dispatch::Dispatch;
use outer::Task;
use planning::layout::{Constraints, Layout, MOST_OUTER, OuterRange};
use product::Product;
use transforms::butterfly::{LONGEST_PASS, pass_elements};
use transforms::cyclic::CyclicTables;
pub use transforms::cyclic::cyclic_product;
use transforms::interface::{Basis, Ranks};

use crate::arith::ranks::rank;
use crate::arith::rings::ring::Commutative;
use crate::error::{Error, Result};
use crate::runtime::{Buffer, Job, Method, Simd, Stage};

/// A ring, with the scratch memory to convolve in it. Every slice passed to it has 2^n values.
pub struct Engine<R: Dispatch> {
    pub ring: R,
    pub job: Job,
    /// The most scratch that the budget allows, in scalars.
    room: u128,
    /// The ranks at the frequency that the caller has transformed to: see [`Engine::at_frequency`].
    pretransformed_ranks: Ranks,
    scratch: Buffer<R::Element>,
    tables: CyclicTables,
    /// The strategy of the last call, kept for callers that repeat one size.
    strategy: Option<Strategy<R::Element>>,
}

/// The number of elements from which it is faster for `threads` to share one convolution than to
/// run one each.
fn shared_from(threads: usize) -> usize {
    17 + threads.ilog2() as usize
}

/// How a convolution of one size runs by transforms.
struct Strategy<T> {
    method: Method,
    outer_basis: Basis,
    simd: Option<Simd>,
    layout: Layout,
    /// How many frequencies of the outer elements are needed.
    frequencies: usize,
    /// Undoes the factor that the inverse transforms leave.
    scale: Option<T>,
}

impl<R: Dispatch> Engine<R> {
    /// An engine that keeps its scratch within `room` bytes where it can. It allocates nothing
    /// until it is used. The ring must support the job's method.
    pub fn new(ring: R, job: Job, room: u128) -> Self {
        let room = room / job.budget.bytes_of::<R::Element>().max(1);
        Self {
            ring,
            job,
            room,
            pretransformed_ranks: Ranks::SCALARS,
            scratch: Buffer::default(),
            tables: CyclicTables::default(),
            strategy: None,
        }
    }

    /// An engine for one piece of a distributed convolution, which can only
    /// [multiply](Self::multiply). The caller has already transformed the `top` elements, to a
    /// frequency with `size` elements. The method must be zeta, and at least one element must
    /// remain.
    pub fn at_frequency(self, top: usize, size: usize) -> Self {
        Self {
            pretransformed_ranks: Basis::Subsets.ranks_at(Ranks::SCALARS, top, (1 << size) - 1),
            ..self
        }
    }

    /// One single-threaded engine for each thread, or none if sharing each convolution on `n`
    /// elements is faster. It also returns none if the engines, with `values` more values each,
    /// would not fit in memory.
    pub fn split(&self, n: usize, values: f64) -> Vec<Self> {
        let parts = self.job.threads;
        let room = (self.room / parts as u128).saturating_sub(values as u128);
        let part = || Self { room, ..Self::new(self.ring, self.job.with_threads(1), 0) };
        let fits = || part().plan(n).is_none_or(|strategy| strategy.layout.scratch_len() <= room);
        let count = if parts > 1 && n < shared_from(parts) && fits() { parts } else { 0 };
        std::iter::repeat_with(part).take(count).collect()
    }

    pub fn method(&self, n: usize) -> Method {
        match self.job.method {
            _ if n == 0 => Method::Naive,
            Method::Auto if self.job.group.is_some() => R::fastest(usize::MAX),
            Method::Auto => R::fastest(n),
            method => method,
        }
    }

    /// How `n` elements will run, or `None` for the direct method.
    fn plan(&self, n: usize) -> Option<Strategy<R::Element>> {
        let ring = self.ring;
        let method = self.method(n);
        let pretransformed = self.pretransformed_ranks.high;
        let is_cyclic = method == Method::Cyclic;
        // Half of the frequencies suffice. Walsh's at a set and at its complement agree up to the
        // sign of the rank marker, and the spectrum of reals is conjugate symmetric.
        let is_folded = method == Method::Walsh || (is_cyclic && R::IS_REAL);
        // Zeta leaves fewer ranks for every later group, which makes the NTT 12% faster. Floats
        // keep to Walsh, for its accuracy.
        let outer_basis = match method {
            Method::Zeta => Basis::Subsets,
            Method::Cyclic if !R::ROUNDS => Basis::Subsets,
            _ => Basis::Characters,
        };
        let outer = match method {
            Method::Auto | Method::Naive => return None,
            // The outer frequencies contribute with both signs, so their running sum may be
            // negative.
            Method::Zeta if R::MAY_BE_UNSIGNED => OuterRange::NONE,
            // Three more elements keep the scratch to a quarter of the largest operands.
            Method::Zeta if pretransformed > 0 => OuterRange {
                least: pretransformed,
                usual: pretransformed + 3,
                may_grow: false,
                most: pretransformed + MOST_OUTER,
            },
            _ if outer_basis.is_subsets() => {
                OuterRange { least: 0, usual: 4, may_grow: true, most: MOST_OUTER }
            }
            _ => OuterRange {
                least: usize::from(is_folded && n > 1),
                usual: 3,
                may_grow: false,
                most: MOST_OUTER,
            },
        };
        let constraints = |simd: Option<Simd>| Constraints {
            pass: simd.map_or(LONGEST_PASS, |simd| Self::group_size(simd, method)),
            lane_elements: rank(simd.map_or(1, |simd| simd.vector_bytes() / R::LANE_BYTES) - 1),
            parts: 1 + usize::from(is_cyclic && R::IS_REAL),
            outer,
            pretransformed,
            longest: if is_cyclic && simd.is_none() { ring.longest_cycle() } else { usize::MAX },
            regroups: !is_cyclic,
            group: self.job.group,
        };
        let mut levels = self.job.simd.and_below();
        let simd = levels.find(|&simd| R::is_packed(method) && constraints(Some(simd)).fits(n));
        let layout = Layout::new(n, constraints(simd), self.job.for_elements(n).threads, self.room);

        let halved = usize::from(is_folded && layout.outer > 0);
        // Inverting the transform of one element doubles the values, except with zeta.
        let doublings = match (method, outer_basis) {
            (Method::Zeta, _) => 0,
            (_, Basis::Subsets) => n - layout.outer,
            (_, Basis::Characters) => n - halved,
        };
        let scale = ring.halved(doublings);
        Some(Strategy {
            method,
            outer_basis,
            simd,
            frequencies: 1 << (layout.outer - pretransformed - halved),
            layout,
            scale,
        })
    }

    /// The size of a group that takes whole passes of butterflies: 3 or 4.
    fn group_size(simd: Simd, method: Method) -> usize {
        let is_complex =
            size_of::<R::Element>() > R::LANE_BYTES || (R::IS_REAL && method == Method::Cyclic);
        let registers = simd.registers() / if is_complex { 2 } else { 1 };
        let basis = if method == Method::Zeta { Basis::Subsets } else { Basis::Characters };
        let pass = pass_elements(registers, basis);
        LONGEST_PASS / pass * pass
    }

    /// The scratch of the direct method on `n` elements, in scalars. It is 0 without lanes.
    fn direct_scratch_len(&self, n: usize) -> u128 {
        if n < R::LANES_FROM { 0 } else { direct::scratch_len::<R>(&self.job, n) as u128 }
    }

    /// Describes how `n` < 63 elements will run. The memory counts only the scratch, and saturates.
    pub fn stage(&self, n: usize) -> Stage {
        let strategy = self.plan(n);
        let direct_simd = if n < R::LANES_FROM { None } else { Some(self.job.simd) };
        let scalars = strategy.as_ref().map_or(
            self.direct_scratch_len(n),
            |Strategy { method, simd, layout, .. }| {
                let has_tables = *method == Method::Cyclic && simd.is_none();
                layout.scratch_len() + if has_tables { layout.tables_len() } else { 0 }
            },
        );
        Stage {
            elements: n,
            method: self.method(n),
            simd: strategy
                .as_ref()
                .map_or(direct_simd, |strategy| strategy.simd)
                .unwrap_or(Simd::Scalar),
            threads: strategy.map_or(self.job.threads, |strategy| {
                strategy.layout.crews * strategy.layout.workers
            }),
            primes: 0,
            memory: scalars
                .saturating_mul(self.job.budget.bytes_of::<R::Element>())
                .try_into()
                .unwrap_or(u64::MAX),
        }
    }

    /// The number of outer elements at size `n`, which the rounding bound depends on. `None` for
    /// the definition.
    pub fn outer_elements(&mut self, n: usize) -> Result<Option<usize>> {
        self.prepare(n)?;
        Ok(self.strategy.as_ref().map(|strategy| strategy.layout.outer))
    }

    /// Plans and allocates for `n` elements, so that calls of that size allocate nothing.
    pub fn prepare(&mut self, n: usize) -> Result<()> {
        if self.strategy.as_ref().is_none_or(|strategy| strategy.layout.n != n) {
            self.strategy = None;
            let strategy = self.plan(n);
            if let Some(Strategy { method: Method::Cyclic, simd, layout, .. }) = &strategy {
                self.ring.prepare_twiddles(&mut self.tables, &self.job.budget, layout, *simd)?;
            }
            self.strategy = strategy;
        }
        let len = match &self.strategy {
            Some(strategy) => strategy.layout.scratch_len(),
            None => self.direct_scratch_len(n),
        };
        if len > self.scratch.len() as u128 {
            self.scratch = Buffer::default();
            self.scratch =
                self.ring.zeros(&self.job.budget, len.try_into().unwrap_or(usize::MAX))?;
        }
        Ok(())
    }

    /// Switches to another modulus, and keeps the scratch.
    pub fn set_ring(&mut self, ring: R) {
        self.ring = ring;
        self.strategy = None;
    }

    /// h = f * g.
    pub fn convolve(
        &mut self,
        f: &[R::Element],
        g: &[R::Element],
        h: &mut [R::Element],
    ) -> Result<()> {
        self.multiply([&[f], &[g]], h)
    }

    /// The ranked product at the engine's frequency. Each operand is a polynomial in the rank
    /// marker, lowest degree first. `h` gets the coefficients from the size of the frequency up to
    /// the number of top elements.
    pub fn multiply(
        &mut self,
        operands: [&[&[R::Element]]; 2],
        h: &mut [R::Element],
    ) -> Result<()> {
        self.run(operands, None, h)
    }

    /// Solves h * g = f. The value g(∅) must be a unit.
    pub fn divide(&mut self, f: &[R::Element], g: &[R::Element], h: &mut [R::Element]) -> Result<()>
    where
        R: Commutative,
    {
        let no_unit =
            || Error::InvalidArgument("the divisor is not invertible at the empty set".into());
        self.run([&[f], &[g]], Some(self.ring.inverse(&g[0]).ok_or_else(no_unit)?), h)
    }

    fn run(
        &mut self,
        [f, g]: [&[&[R::Element]]; 2],
        unit: Option<R::Element>,
        h: &mut [R::Element],
    ) -> Result<()> {
        let n = self.pretransformed_ranks.high + rank(f[0].len() - 1);
        self.prepare(n)?;
        let ring = self.ring;
        let job = &*self.job.for_elements(n);
        let Some(Strategy { method, outer_basis, simd, layout, frequencies, scale }) =
            &self.strategy
        else {
            if rank(h.len() - 1) >= R::LANES_FROM {
                let scratch = &mut self.scratch;
                let task =
                    DirectTask { ring, job, f: f[0], g: g[0], unit: unit.clone(), h, scratch };
                if let Some(outcome) = ring.with_lanes(job.simd, task) {
                    ring.trim(h);
                    return outcome;
                }
            }
            return match unit {
                None => direct::convolve(ring, job, f[0], g[0], h),
                Some(unit) => direct::divide(ring, job, [f[0], g[0]], &unit, h),
            };
        };
        let (product, h_scale) = match &unit {
            None => (Product::Multiply, scale.clone()),
            Some(unit) => (
                Product::Divide,
                Some(scale.as_ref().map_or_else(|| unit.clone(), |scale| ring.mul(scale, unit))),
            ),
        };
        let task = Task {
            job,
            method: *method,
            outer_basis: *outer_basis,
            layout,
            tables: &self.tables,
            product,
            frequencies: *frequencies,
            pretransformed_ranks: self.pretransformed_ranks,
            f,
            g,
            h: &mut *h,
            g_scale: unit,
            h_scale,
            scratch: &mut self.scratch,
        };
        ring.run(*simd, task)?;
        ring.trim(h);
        Ok(())
    }
}
