//! Encodes costs in the narrowest SIMD lanes that their range allows, runs the kernel, and decodes
//! the result.
//!
//! Subtracting a constant from an operand shifts every result equally, so only the range of the
//! integers matters.

use num_traits::AsPrimitive;

use super::kernel;
use super::kernel::Times;
use crate::arith::simd::tropical::TropicalLane;
use crate::error::Result;
use crate::runtime::{Buffer, Job, array_bytes};
use crate::semiring::WideCost;

/// The value of each set, or `None` if it is forbidden.
pub trait Operand<N>: Fn(usize) -> Option<N> + Sync {}
impl<N, F: Fn(usize) -> Option<N> + Sync> Operand<N> for F {}

/// A convolution that minimizes, and the buffers for its result.
pub struct Convolution<'a, H> {
    pub job: &'a Job,
    pub times: Times,
    pub h: &'a mut [H],
    /// Empty unless witnesses are wanted.
    pub witnesses: &'a mut [u32],
}

impl<H: Send> Convolution<'_, H> {
    /// Convolves `f` and `g`. `store` converts the value of each set. A float that overflowed
    /// reaches it as infinity, not as `None`.
    pub fn run<N: WideCost>(
        self,
        f: impl Operand<N>,
        g: impl Operand<N>,
        store: impl Fn(usize, Option<N>) -> Result<H> + Sync,
    ) -> Result<()> {
        // Each conversion here is from a type to itself, and costs nothing.
        if const { N::IS_FLOAT } {
            let store = |set, x: Option<f64>| store(set, x.and_then(N::from_f64));
            self.of_floats(|set| f(set).map(N::as_), |set| g(set).map(N::as_), store)
        } else {
            let store = |set, x: Option<i128>| store(set, x.and_then(N::from_i128));
            self.of_integers(|set| f(set).map(N::as_), |set| g(set).map(N::as_), store)
        }
    }

    /// The values must be sums of at most 32 costs, and so below 2^69.
    fn of_integers(
        self,
        f: impl Operand<i128>,
        g: impl Operand<i128>,
        store: impl Fn(usize, Option<i128>) -> Result<H> + Sync,
    ) -> Result<()> {
        let [f_low, f_high] = range((0..self.h.len()).filter_map(&f));
        let [g_low, g_high] = range((0..self.h.len()).filter_map(&g));
        let (offsets, highest) = match self.times {
            Times::Plus => ([f_low, g_low, f_low + g_low], f_high + g_high),
            Times::Max => ([f_low.min(g_low); 3], f_high.max(g_high)),
        };
        match highest - offsets[2] {
            span if span < u16::INFINITY.into() => self.shifted::<u16>(offsets, f, g, store),
            span if span < u32::INFINITY.into() => self.shifted::<u32>(offsets, f, g, store),
            span if span < u64::INFINITY.into() => self.shifted::<u64>(offsets, f, g, store),
            _ => self.shifted::<u128>(offsets, f, g, store),
        }
    }

    /// Rounding is monotone, so the least rounded sum is the rounded least sum.
    fn of_floats(
        self,
        f: impl Operand<f64>,
        g: impl Operand<f64>,
        store: impl Fn(usize, Option<f64>) -> Result<H> + Sync,
    ) -> Result<()> {
        let job = self.job;
        let times = self.times;
        let len = self.h.len();
        // An overflowed sum looks like a forbidden set. If one is possible, a second convolution
        // finds which sets have any term.
        let mut has_term = Buffer::default();
        if times == Times::Plus
            && range((0..len).filter_map(&f))[1] + range((0..len).filter_map(&g))[1]
                == f64::INFINITY
        {
            has_term = job.budget.zeroed(len)?;
            let job = &job.with_work(kernel::work(len.ilog2() as usize));
            Convolution { job, times, h: &mut has_term, witnesses: &mut [] }.in_lanes(
                |set| f(set).and(Some(0u16)),
                |set| g(set).and(Some(0)),
                |_, term| Ok(term.is_some()),
            )?;
        }
        let overflow = |set| (has_term.get(set) == Some(&true)).then_some(f64::INFINITY);
        self.in_lanes(f, g, |set, value| store(set, value.or_else(|| overflow(set))))
    }

    fn in_lanes<L: TropicalLane>(
        self,
        f: impl Operand<L>,
        g: impl Operand<L>,
        store: impl Fn(usize, Option<L>) -> Result<H> + Sync,
    ) -> Result<()> {
        let job = self.job;
        let len = self.h.len();
        let n = len.ilog2() as usize;
        job.budget.check(
            array_bytes(2.0, n, size_of::<L>()) + kernel::least_bytes(job, n, size_of::<L>()),
        )?;
        let f = tabulate(job, len, f)?;
        let g = tabulate(job, len, g)?;
        let lanes = kernel::convolve(job, self.times, [&f, &g], self.witnesses)?;
        drop((f, g));
        job.for_chunks(self.h, |start, values| {
            for (set, value) in (start..).zip(values) {
                *value = store(set, Some(lanes[set]).filter(|&x| x < L::INFINITY))?;
            }
            Ok(())
        })
    }

    /// Convolves after subtracting `offsets` from f, g and the result. All values and sums must
    /// then be below the lanes' infinity.
    fn shifted<L>(
        self,
        offsets: [i128; 3],
        f: impl Operand<i128>,
        g: impl Operand<i128>,
        store: impl Fn(usize, Option<i128>) -> Result<H> + Sync,
    ) -> Result<()>
    where
        L: TropicalLane + AsPrimitive<i128>,
        i128: AsPrimitive<L>,
    {
        self.in_lanes(
            |set| f(set).map(|x| (x - offsets[0]).as_()),
            |set| g(set).map(|x| (x - offsets[1]).as_()),
            |set, x: Option<L>| store(set, x.map(|x| AsPrimitive::<i128>::as_(x) + offsets[2])),
        )
    }
}

fn tabulate<L: TropicalLane>(job: &Job, len: usize, operand: impl Operand<L>) -> Result<Buffer<L>> {
    let mut lanes = job.budget.zeroed(len)?;
    job.for_chunks(&mut lanes, |start, lanes| {
        for (set, lane) in (start..).zip(lanes) {
            *lane = operand(set).unwrap_or(L::INFINITY);
        }
        Ok(())
    })?;
    Ok(lanes)
}

/// The least and the greatest value, or two zeros if there is none.
pub fn range<N: WideCost>(mut values: impl Iterator<Item = N>) -> [N; 2] {
    let first = values.next().unwrap_or(N::zero());
    values.fold([first; 2], |[low, high], x| {
        [if x < low { x } else { low }, if x > high { x } else { high }]
    })
}

/// A factor that scales `values` so that no sum of 63 of them overflows.
pub fn headroom<N: WideCost>(mut values: impl Iterator<Item = N>) -> N {
    let is_huge = N::IS_FLOAT && values.any(|x| AsPrimitive::<f64>::as_(x).abs() > f64::MAX / 64.0);
    N::from_f64(1.0 / 64.0).filter(|_| is_huge).unwrap_or(N::one())
}
