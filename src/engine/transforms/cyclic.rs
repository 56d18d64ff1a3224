//! The transform exactly as the paper states it: one Fourier transform of a whole group, of any
//! length, without SIMD lanes. [`twiddles`](super::twiddles) has the tuned version.

use std::sync::{Arc, Mutex};

use num_complex::Complex64;
use rustfft::algorithm::Radix4;
use rustfft::{Fft, FftDirection};

use super::interface::{Basis, Ranks, Transform};
use super::twiddles::{ModularTwiddles, bit_reversed_powers};
use crate::arith::ranks::rank;
use crate::arith::rings::residue::Narrow;
use crate::arith::rings::ring::{Commutative, Native, Ring};
use crate::arith::simd::complex::Complexes;
use crate::arith::simd::grid::Grid;
use crate::arith::simd::lanes::{Lanes, Single};
use crate::engine::planning::layout::Layout;
use crate::engine::slices::{Slices, coefficient};
use crate::error::{Error, Result};
use crate::runtime::{Budget, Buffer, Reservation, lock};

/// The twiddle factors and plans that the cyclic transforms keep between calls. Each ring fills in
/// only the field that it uses.
#[derive(Default)]
pub struct CyclicTables {
    pub twiddles: ModularTwiddles,
    pub ntt: Ntt,
    pub fft: ComplexFft,
}

/// Transforms the blocks of one plane. The frequencies may come in any order.
pub trait Fourier<L: Lanes>: Sync {
    fn apply(&self, lanes: L, slices: &mut Grid<L::Vector>, plane: usize, forward: bool);
}

/// The [`Transform`] that runs a [`Fourier`] transform on each slice.
pub struct Cyclic<'a, F>(pub &'a F);

impl<L: Lanes, F: Fourier<L>> Transform<L> for Cyclic<'_, F> {
    fn basis(&self) -> Basis {
        Basis::Characters
    }

    fn forward(&self, lanes: L, mut chopped: Slices<L::Vector>, ranks: Ranks) {
        let sets = chopped.spectrum.blocks();
        let columns = chopped.spectrum.columns();
        for k in (0..=ranks.degree + rank(sets - 1)).rev() {
            let mut flow = chopped.flow(true);
            for set in 0..sets {
                for column in 0..columns {
                    let i = coefficient(k, set);
                    let value =
                        if i <= ranks.degree { flow.read((i, set, column)) } else { lanes.zero() };
                    flow.write((k, set, column), value);
                }
            }
            self.0.apply(lanes, &mut chopped.spectrum, k, true);
        }
    }

    fn inverse(&self, lanes: L, mut masked: Slices<L::Vector>, ranks: Ranks) {
        let sets = masked.spectrum.blocks();
        let columns = masked.spectrum.columns();
        for k in ranks.low..=ranks.high + rank(sets - 1) {
            self.0.apply(lanes, &mut masked.spectrum, k, false);
            let mut flow = masked.flow(false);
            for set in
                (0..sets).filter(|&set| (ranks.low..=ranks.high).contains(&coefficient(k, set)))
            {
                for column in 0..columns {
                    flow.write((coefficient(k, set), set, column), flow.read((k, set, column)));
                }
            }
        }
    }
}

/// The error for a modulus on which no NTT exists.
pub fn no_roots() -> Error {
    Error::InvalidArgument("the modulus has no root of unity".into())
}

/// A radix-2 number-theoretic transform (NTT). It holds its inverse and its forward twiddle
/// factors.
#[derive(Default)]
pub struct Ntt([Buffer<u32>; 2]);

impl Ntt {
    /// Computes the twiddle factors for every length up to 2^`elements` ≥ 2. It reuses its memory
    /// if that is large enough.
    pub fn prepare(&mut self, budget: &Budget, ring: Narrow, elements: usize) -> Result<()> {
        let len = 1 << (elements - 1);
        let root = ring.root_of_unity(elements).ok_or_else(no_roots)?;
        for (roots, root) in
            self.0.iter_mut().zip([ring.inverse(&root).ok_or_else(no_roots)?, root])
        {
            if roots.len() < len {
                *roots = Buffer::default();
                *roots = budget.filled(len, 0)?;
            }
            bit_reversed_powers(ring, root, &mut roots[..len]);
        }
        Ok(())
    }
}

impl<L: Lanes<Scalar = u32>> Fourier<L> for Ntt {
    fn apply(&self, lanes: L, slices: &mut Grid<L::Vector>, plane: usize, forward: bool) {
        let len = slices.blocks();
        let roots = &self.0[usize::from(forward)][..];
        lanes.enter(
            #[cfg_attr(optimized, inline(always))]
            move || {
                for stage in 0..len.ilog2() {
                    let half = if forward { len >> (stage + 1) } else { 1 << stage };
                    for (start, root) in (0..len).step_by(2 * half).zip(roots) {
                        let root = lanes.constant(*root);
                        for low in start..start + half {
                            for column in 0..slices.columns() {
                                let a = slices.row(plane, low)[column].clone();
                                let b = slices.row(plane, low + half)[column].clone();
                                let b = if forward { lanes.scale(b, &root) } else { b };
                                let sum = lanes.add(a.clone(), b.clone());
                                let difference = lanes.sub(a, b);
                                let difference = if forward {
                                    difference
                                } else {
                                    lanes.scale(difference, &root)
                                };
                                slices.row_mut(plane, low)[column] = sum;
                                slices.row_mut(plane, low + half)[column] = difference;
                            }
                        }
                    }
                }
            },
        );
    }
}

/// The complex FFT, by rustfft.
#[derive(Default)]
pub struct ComplexFft {
    /// The inverse and the forward plan for each length in use.
    plans: Vec<[Arc<dyn Fft<f64>>; 2]>,
    /// One for each thread: a column, and rustfft's scratch.
    buffers: Mutex<Vec<Buffer<Complex64>>>,
    _twiddles: Reservation,
}

impl ComplexFft {
    pub fn new(budget: &Budget, layout: &Layout) -> Result<Self> {
        let mut lengths = Vec::from_iter(layout.groups().map(|group| 1usize << group));
        lengths.sort_unstable();
        lengths.dedup();
        let values = 2 * lengths.iter().sum::<usize>() as u128;
        let _twiddles = budget.reserve(values * size_of::<Complex64>() as u128)?;
        let plan = |len| [FftDirection::Inverse, FftDirection::Forward].map(|way| fft(len, way));
        let plans = Vec::from_iter(lengths.into_iter().map(plan));
        let len = plans.iter().flatten().map(|fft| fft.len() + fft.get_inplace_scratch_len()).max();
        let buffer = |_| budget.filled(len.unwrap_or(0), Complex64::ZERO);
        let buffers = (0..layout.crews * layout.workers).map(buffer).collect::<Result<_>>()?;
        Ok(Self { plans, buffers: Mutex::new(buffers), _twiddles })
    }
}

/// rustfft's general planner would add three more sets of algorithms to the build. Those for vector
/// instructions are left out too, unless the build is optimized.
fn fft(len: usize, direction: FftDirection) -> Arc<dyn Fft<f64>> {
    #[cfg(optimized)]
    if let Ok(mut avx) = rustfft::FftPlannerAvx::new() {
        return avx.plan_fft(len, direction);
    } else if let Ok(mut neon) = rustfft::FftPlannerNeon::new() {
        return neon.plan_fft(len, direction);
    }
    Arc::new(Radix4::new(len, direction))
}

/// The lane of [`ComplexFft`].
pub type OneComplex = Complexes<Single<Native<f64>>>;

impl Fourier<OneComplex> for ComplexFft {
    fn apply(&self, _: OneComplex, slices: &mut Grid<[f64; 2]>, plane: usize, forward: bool) {
        let len = slices.blocks();
        let plans = self.plans.iter().find(|plans| plans[0].len() == len);
        let fft = &plans.expect("each group is planned")[usize::from(forward)];
        let mut memory = lock(&self.buffers).pop().expect("each thread has a buffer");
        let (buffer, scratch) = memory.split_at_mut(len);
        for column in 0..slices.columns() {
            for (block, value) in buffer.iter_mut().enumerate() {
                *value = bytemuck::cast(slices.row(plane, block)[column]);
            }
            fft.process_with_scratch(buffer, scratch);
            for (block, &value) in buffer.iter().enumerate() {
                slices.row_mut(plane, block)[column] = bytemuck::cast(value);
            }
        }
        lock(&self.buffers).push(memory);
    }
}

/// Replaces `a` by its product with `b` modulo x^len − 1, and `b` by its spectrum. The length must
/// be a power of two, at least 2, and the ring must have a root of unity of that order.
pub fn cyclic_product(budget: &Budget, ring: Narrow, a: &mut [u32], b: &mut [u32]) -> Result<()> {
    let len = a.len();
    let mut ntt = Ntt::default();
    ntt.prepare(budget, ring, rank(len - 1))?;
    let transform = |values: &mut [u32], forward| {
        ntt.apply(Single(ring), &mut Grid::new(values, [1, len, 1], [0, 0]), 0, forward)
    };
    transform(a, true);
    transform(b, true);
    let scale = ring.multiplier(ring.inverse(&ring.integer(len as u64)).unwrap_or_default());
    for (a, b) in a.iter_mut().zip(b) {
        *a = scale(ring.mul(a, b));
    }
    transform(a, false);
    Ok(())
}
