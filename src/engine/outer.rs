//! The outermost level of a convolution: reads the caller's slices, and shares the work among
//! threads.
//!
//! The frequencies of the top few ("outer") elements are formed one at a time, straight from the
//! inputs, and their results are added straight into the output. So only a few of them are in
//! memory at once. For each, the first group of elements runs the five steps: the threads share its
//! columns to transform them, and its frequencies to multiply them.

use super::batch::by_rank;
use super::planning::layout::{Layout, Next};
use super::port::Port;
use super::product::Product;
use super::slices::{chop, mask};
use super::steps::Steps;
use super::transforms::cyclic::CyclicTables;
use super::transforms::interface::{Basis, Ranks, Transform};
use crate::arith::ranks::rank;
use crate::arith::simd::grid::Grid;
use crate::arith::simd::lanes::Lanes;
use crate::error::Result;
use crate::runtime::{Job, Method, Turns, in_pool, share, work};

/// The longest row of a tile, in vectors. Rows of 32 are 10% slower at n = 22, because the
/// processor prefetches only on long runs.
const ROW: usize = 512;

/// One convolution or division, ready to run on any lanes.
pub struct Task<'a, T> {
    pub job: &'a Job,
    pub method: Method,
    /// The transform of the outer elements: zeta or Walsh.
    pub outer_basis: Basis,
    pub layout: &'a Layout,
    pub tables: &'a CyclicTables,
    pub product: Product,
    /// How many frequencies of the outer elements are needed.
    pub frequencies: usize,
    /// The ranks after the top elements that the caller has transformed. Usually there are none.
    pub pretransformed_ranks: Ranks,
    /// The operands' coefficients, up to the degree of those ranks.
    pub f: &'a [&'a [T]],
    pub g: &'a [&'a [T]],
    /// The result's coefficients, from the lowest to the highest of those ranks.
    pub h: &'a mut [T],
    /// For a division, the inverse of g(∅).
    pub g_scale: Option<T>,
    /// A factor for the result, or `None` for 1. Montgomery lanes always need one, to cancel their
    /// radix.
    pub h_scale: Option<T>,
    pub scratch: &'a mut [T],
}

impl<T: Clone + Send + Sync> Task<'_, T> {
    pub fn run<L: Lanes, P: Port<L, Value = T>>(
        self,
        port: P,
        lanes: L,
        transform: &dyn Transform<L>,
    ) -> Result<()> {
        if self.layout.workers > 1 {
            in_pool(Box::new(move || self.run_frequencies(port, lanes, transform)))
        } else {
            self.run_frequencies(port, lanes, transform)
        }
    }

    fn run_frequencies<L: Lanes, P: Port<L, Value = T>>(
        self,
        _: P,
        lanes: L,
        transform: &dyn Transform<L>,
    ) -> Result<()> {
        let Self { job, outer_basis, layout, product, frequencies, pretransformed_ranks, .. } =
            self;
        let sets = 1 << (layout.outer - pretransformed_ranks.high);
        let (blocks, columns) = layout.first_grid();
        let tiles = if layout.workers > 1 { (2 * layout.workers).next_power_of_two() } else { 1 };
        let top = FirstGroup::<L, P> {
            steps: Steps { lanes, transform, layout, product },
            job,
            operands: [self.f, self.g],
            g_scale: self.g_scale.map(P::scalar).map(|scale| lanes.times_radix(scale)),
            h_scale: self.h_scale.map(P::scalar).map(|scale| match product {
                Product::Multiply => lanes.times_radix(scale),
                Product::Divide => scale,
            }),
            width: (columns / tiles).clamp(1, ROW),
        };
        let coefficients = pretransformed_ranks.high + 1 - pretransformed_ranks.low;
        let h = Grid::new(self.h, [coefficients * sets, blocks, columns * L::WIDTH], [0, 0]);
        let h = Turns::new(h, layout.crews);
        let crews = P::vectors(self.scratch)
            .chunks_exact_mut(layout.crew_len() as usize)
            .take(layout.crews);
        // In order of size, consecutive frequencies cost about the same, and each comes after its
        // subsets.
        share(crews, by_rank(rank(frequencies - 1)).enumerate(), |scratch, (turn, frequency)| {
            let ticket = h.ticket(turn);
            let (mut spectra, scratch) = layout.spectra(layout.outer, scratch);
            let outer = Outer {
                lanes,
                basis: outer_basis,
                pretransformed_ranks,
                sets,
                frequency,
                frequencies,
            };
            top.forward(&outer, &mut spectra)?;
            top.ranked_product(&outer, &mut spectra, scratch)?;
            // The results are added in a fixed order, so that floats round the same on any number
            // of threads.
            top.inverse(&outer, &mut spectra[0], &mut ticket.wait().value)
        })
    }
}

/// The five steps on the first group at one outer frequency, shared among the workers of a crew.
struct FirstGroup<'a, L: Lanes, P: Port<L>> {
    steps: Steps<'a, L>,
    job: &'a Job,
    operands: [&'a [&'a [P::Value]]; 2],
    g_scale: Option<L::Scalar>,
    h_scale: Option<L::Scalar>,
    /// The number of columns in a tile.
    width: usize,
}

impl<L: Lanes, P: Port<L>> FirstGroup<'_, L, P> {
    fn forward(&self, outer: &Outer<L>, [f, g]: &mut [Grid<L::Vector>; 2]) -> Result<()> {
        let Steps { lanes, transform, layout, .. } = self.steps;
        let tiles = f.tiles(self.width).zip(g.tiles(self.width)).enumerate();
        share(0..layout.workers, tiles, |_, (tile, (mut f, mut g))| {
            for (values, slices, scale) in
                [(self.operands[0], &mut f, &None), (self.operands[1], &mut g, &self.g_scale)]
            {
                // Short rows are joined, because each row costs a loop over the outer sets.
                match slices.joined() {
                    Some(mut joined) => outer.forward::<P>(values, 0, scale, &mut joined),
                    None => outer.forward::<P>(values, tile * self.width * L::WIDTH, scale, slices),
                }
                transform.forward(lanes, chop(None, slices), outer.ranks());
            }
            Ok(())
        })
    }

    fn ranked_product(
        &self,
        outer: &Outer<L>,
        [f, g]: &mut [Grid<L::Vector>; 2],
        scratch: &mut [L::Vector],
    ) -> Result<()> {
        let Self { steps, job, .. } = self;
        let layout = self.steps.layout;
        let blocks = f.blocks();
        let step = work(layout.n) / outer.frequencies as f64;
        if layout.after(layout.outer) != Next::Group {
            steps.ranked_product(f, g, outer.ranks(), scratch);
            return job.advance(step);
        }
        let workers = scratch.chunks_exact_mut(layout.worker_len() as usize).take(layout.workers);
        share(workers, f.each_block().zip(g.each_block()).enumerate(), |scratch, (x, (f, g))| {
            steps.convolve_blocks(
                [f, g],
                steps.transform.basis().ranks_at(outer.ranks(), rank(blocks - 1), x),
                scratch,
            );
            job.advance(step / blocks as f64)
        })
    }

    fn inverse(
        &self,
        outer: &Outer<L>,
        f: &mut Grid<L::Vector>,
        h: &mut Grid<P::Value>,
    ) -> Result<()> {
        let Steps { lanes, transform, layout, .. } = self.steps;
        let tiles = f.tiles(self.width).zip(h.tiles(self.width * L::WIDTH));
        share(0..layout.workers, tiles, |_, (mut f, mut h)| {
            transform.inverse(lanes, mask(&mut f, None), outer.ranks());
            match f.joined().zip(h.joined()) {
                Some((f, mut h)) => outer.inverse::<P>(&f, &self.h_scale, &mut h),
                None => outer.inverse::<P>(&f, &self.h_scale, &mut h),
            }
            Ok(())
        })
    }
}

/// One frequency of the outer elements. They use the zeta or the Walsh transform, whichever
/// transform the groups use.
struct Outer<L> {
    lanes: L,
    basis: Basis,
    pretransformed_ranks: Ranks,
    sets: usize,
    frequency: usize,
    frequencies: usize,
}

impl<L: Lanes> Outer<L> {
    fn ranks(&self) -> Ranks {
        self.basis.ranks_at(self.pretransformed_ranks, rank(self.sets - 1), self.frequency)
    }

    /// Steps 1 and 2 on the outer elements: writes this frequency of `coefficients` to `slices`,
    /// for the columns that start at the scalar `offset`.
    fn forward<P: Port<L>>(
        &self,
        coefficients: &[&[P::Value]],
        offset: usize,
        scale: &Option<L::Scalar>,
        slices: &mut Grid<L::Vector>,
    ) {
        let Self { lanes, basis, sets, frequency, frequencies, .. } = *self;
        let block_len = coefficients[0].len() / sets / slices.blocks();
        // Term k · sets + S is the set S of coefficient k.
        let terms = (0..coefficients.len() * sets)
            .map(move |term| (term >> sets.ilog2(), term & (sets - 1)));
        let terms = terms.filter(|(_, set)| basis == Basis::Characters || set & !frequency == 0);
        lanes.enter(
            #[cfg_attr(optimized, inline(always))]
            move || {
                for block in 0..slices.blocks() {
                    let mut ranks_begun = 0;
                    for (k, set) in terms.clone() {
                        let negative = basis == Basis::Characters && rank(set & frequency) % 2 == 1;
                        let values = &coefficients[k]
                            [(set * slices.blocks() + block) * block_len + offset..];
                        let row = slices.row_mut(k + rank(set), block);
                        // The terms reach the ranks in increasing order. The first term of a rank
                        // overwrites its row, and the others add to it.
                        let begins = k + rank(set) == ranks_begun;
                        ranks_begun += usize::from(begins);
                        for (sum, value) in row.iter_mut().zip(values.chunks_exact(L::WIDTH)) {
                            let value = P::load(lanes, value);
                            let value = if set >= frequencies {
                                P::fold(lanes, value, true)
                            } else {
                                value
                            };
                            *sum = accumulate(lanes, (!begins).then_some(&*sum), negative, value);
                        }
                    }
                    if let Some(scale) = scale {
                        let scale = lanes.constant(scale.clone());
                        for k in 0..ranks_begun {
                            for value in slices.row_mut(k, block) {
                                *value = lanes.scale(value.clone(), &scale);
                            }
                        }
                    }
                }
            },
        );
    }

    /// Steps 4 and 5 on the outer elements: adds this frequency's contribution to each outer set of
    /// `h`, from the slice of that set's rank.
    fn inverse<P: Port<L>>(
        &self,
        slices: &Grid<L::Vector>,
        scale: &Option<L::Scalar>,
        h: &mut Grid<P::Value>,
    ) {
        let Self { lanes, basis, pretransformed_ranks, sets, frequency, frequencies } = *self;
        lanes.enter(
            #[cfg_attr(optimized, inline(always))]
            move || {
                for block in 0..slices.blocks() {
                    for plane in 0..h.planes() {
                        let k = pretransformed_ranks.low + (plane >> sets.ilog2());
                        let set = plane & (sets - 1);
                        let (negative, last) = match basis {
                            Basis::Subsets if frequency & !set != 0 => continue,
                            Basis::Subsets => (rank(set ^ frequency) % 2 == 1, frequency == set),
                            Basis::Characters => {
                                (rank(set & frequency) % 2 == 1, frequency + 1 == frequencies)
                            }
                        };
                        let sums = h.row_mut(plane, block).chunks_exact_mut(L::WIDTH);
                        for (sum, value) in sums.zip(slices.row(k + rank(set), block)) {
                            let before = P::load(lanes, sum);
                            let value = value.clone();
                            let value = if set >= frequencies {
                                P::fold(lanes, value, false)
                            } else {
                                value
                            };
                            let before = (frequency > 0).then_some(&before);
                            P::store(lanes, accumulate(lanes, before, negative, value), sum);
                        }
                        if last && let Some(scale) = scale {
                            let scale = lanes.constant(scale.clone());
                            for sum in h.row_mut(plane, block).chunks_exact_mut(L::WIDTH) {
                                P::store(lanes, lanes.scale(P::load(lanes, sum), &scale), sum);
                            }
                        }
                    }
                }
            },
        );
    }
}

/// `sum` ± `term`, where a missing sum counts as 0.
#[cfg_attr(optimized, inline(always))]
fn accumulate<L: Lanes>(
    lanes: L,
    sum: Option<&L::Vector>,
    negative: bool,
    term: L::Vector,
) -> L::Vector {
    match (sum, negative) {
        (None, false) => term,
        (None, true) => lanes.sub(lanes.zero(), term),
        (Some(sum), false) => lanes.add(sum.clone(), term),
        (Some(sum), true) => lanes.sub(sum.clone(), term),
    }
}
