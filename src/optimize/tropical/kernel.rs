//! The 3^n steps of a tropical convolution, arranged so that no SIMD lane is idle.
//!
//! Each lane takes one disjoint pair of sets of the top elements. The other elements are then
//! convolved in the same way in all lanes, without shuffles: three of them in registers (a tile),
//! and a few more in the L1 cache (a block).

use std::sync::Mutex;

use bytemuck::{cast_slice, cast_slice_mut, pod_align_to_mut};

use crate::arith::simd::isa::{Isa, Kernel};
use crate::arith::simd::lanes::unroll;
use crate::arith::simd::tropical::TropicalLane;
use crate::error::Result;
use crate::runtime::{Buffer, Job, array_bytes, lock, share};
use crate::semiring::Semiring;

/// The number of elements in a tile.
const TILE: usize = 3;
/// The number of elements in a block. Three blocks of AVX-512 vectors take 24 KiB.
const BLOCK: usize = 7;
/// The fewest top elements. 3^5 pairs fill 95% of the lanes of any width, and each further element
/// adds 50% to the cost of copying.
const LEAST_TOP: usize = 5;
/// The most elements in a chunk. A task then takes a few milliseconds, of which copying is a tenth.
const MOST_INNER: usize = 15;

/// The product of a semiring whose sum is the minimum.
#[derive(Clone, Copy, PartialEq)]
pub enum Times {
    Plus,
    Max,
}

impl From<Semiring> for Times {
    fn from(semiring: Semiring) -> Self {
        match semiring {
            Semiring::MinPlus | Semiring::MaxPlus => Self::Plus,
            Semiring::MinMax | Semiring::MaxMin => Self::Max,
        }
    }
}

impl Times {
    #[cfg_attr(optimized, inline(always))]
    pub fn of<L: TropicalLane>(self, a: L, b: L) -> L {
        match self {
            Self::Plus => a + b,
            Self::Max if a > b => a,
            Self::Max => b,
        }
    }
}

/// The [`work`](crate::runtime::work) on `n` elements. A step takes about half a unit.
pub fn work(n: usize) -> f64 {
    3f64.powi(n as i32) / 2.0
}

/// The bytes that a thread needs for chunks of `inner` elements.
fn scratch_bytes(job: &Job, inner: usize) -> usize {
    ((2 << inner.max(TILE)) + (3 << BLOCK) + 1) * job.simd.vector_bytes()
}

/// The least memory that [`convolve`] needs, including its result.
pub fn least_bytes(job: &Job, n: usize, lane_bytes: usize) -> u128 {
    array_bytes(1.0, n, lane_bytes) + scratch_bytes(job, n.min(BLOCK)) as u128
}

/// The least f(T)·g(S \ T) for each S, or infinity. Unless `witnesses` is empty, it gets the least
/// T that attains each finite value.
pub fn convolve<L: TropicalLane>(
    job: &Job,
    times: Times,
    [f, g]: [&[L]; 2],
    witnesses: &mut [u32],
) -> Result<Buffer<L>> {
    let n = f.len().ilog2() as usize;
    let mut h = job.budget.filled(f.len(), L::INFINITY)?;
    let mut inner = n.saturating_sub(LEAST_TOP).clamp(n.min(TILE), MOST_INNER);
    let mut threads = job.threads;
    let left = job.budget.left((threads * scratch_bytes(job, inner)) as u128);
    while (threads * scratch_bytes(job, inner)) as u128 > left && inner > BLOCK {
        inner -= 1;
    }
    threads = threads.min((left / scratch_bytes(job, inner) as u128).clamp(1, 1 << 16) as usize);

    let mut marks = witnesses.chunks_mut(1 << inner);
    let chunk = |values| Mutex::new((values, marks.next().unwrap_or_default()));
    let chunks = job.budget.collect(h.chunks_mut(1 << inner).map(chunk))?;
    let scratch = |_| job.budget.zeroed(scratch_bytes(job, inner) / size_of::<L>());
    let mut scratches = (0..threads).map(scratch).collect::<Result<Vec<Buffer<L>>>>()?;
    let mut pairs = (0..chunks.len()).flat_map(|set| subsets(set).map(move |t| [t, set ^ t]));
    let width = job.simd.vector_bytes() / size_of::<L>();
    let groups = std::iter::from_fn(|| {
        Some(Vec::from_iter(pairs.by_ref().take(width))).filter(|group| !group.is_empty())
    });
    share(scratches.iter_mut(), groups, |scratch, pairs| {
        job.simd.dispatch(Group {
            times,
            operands: [f, g],
            chunks: &chunks,
            pairs: &pairs,
            scratch,
        });
        job.advance(pairs.len() as f64 * work(inner))
    })?;
    drop(chunks);

    // So far each witness names only the block of its best term. A scan of that block finds the
    // term.
    let low = (1 << inner.min(BLOCK)) - 1;
    job.for_chunks(witnesses, |start, witnesses| {
        for (set, witness) in (start..).zip(witnesses).filter(|&(set, _)| h[set] < L::INFINITY) {
            let mut candidates = subsets(set & low).map(|t| t | *witness as usize);
            let best = candidates.find(|&t| times.of(f[t], g[set ^ t]) == h[set]);
            *witness = best.unwrap_or_default() as u32;
        }
        job.advance(0.0)
    })?;
    Ok(h)
}

/// The subsets of `set`, in increasing order.
#[cfg_attr(optimized, inline(always))]
pub fn subsets(set: usize) -> impl Iterator<Item = usize> {
    std::iter::successors(Some(0), move |&t: &usize| (t != set).then(|| t.wrapping_sub(set) & set))
}

/// The part of the result for one set of the top elements, with its witnesses if they are wanted.
type Chunk<'a, L> = Mutex<(&'a mut [L], &'a mut [u32])>;

/// One task: convolves these pairs of chunks, one in each lane, and merges the products into the
/// result.
struct Group<'a, 'h, L> {
    times: Times,
    operands: [&'a [L]; 2],
    chunks: &'a [Chunk<'h, L>],
    pairs: &'a [[usize; 2]],
    scratch: &'a mut [L],
}

impl<L: TropicalLane> Kernel for Group<'_, '_, L> {
    type Output = ();

    fn run<I: Isa>(self, isa: I) {
        let width = size_of::<L::Vector<I>>() / size_of::<L>();
        let Self { times, operands, chunks, pairs, scratch } = self;
        let len = operands[0].len() / chunks.len();
        let has_witnesses = !lock(&chunks[0]).1.is_empty();
        // A chunk smaller than a tile is padded. The results for the padding are never read.
        let padded = len.max(1 << TILE);
        let block = padded.min(1 << BLOCK);
        let (f, rest) = pod_align_to_mut::<L, L::Vector<I>>(scratch).1.split_at_mut(padded);
        let (g, rest) = rest.split_at_mut(padded);
        let (h, rest) = rest.split_at_mut(block);
        let [mut before, mut marks] = halves(cast_slice_mut::<_, L>(&mut rest[..2 * block]));

        for pairs in pairs.chunks(width) {
            for (side, vectors) in [&mut *f, &mut *g].into_iter().enumerate() {
                let rows = pairs.iter().map(|pair| &operands[side][pair[side] * len..][..len]);
                interleave(rows, cast_slice_mut(vectors), width);
            }
            for set in 0..padded / block {
                cast_slice_mut(h).fill(L::INFINITY);
                before.fill(L::INFINITY);
                marks.fill(L::zeroed());
                for t in subsets(set) {
                    let f = &f[t * block..][..block];
                    let g = &g[(set ^ t) * block..][..block];
                    match times {
                        Times::Plus => multiply_blocks::<L, I, true>(isa, f, g, h),
                        Times::Max => multiply_blocks::<L, I, false>(isa, f, g, h),
                    }
                    if has_witnesses {
                        let mark = L::from_usize(t).unwrap_or(L::INFINITY);
                        [before, marks] = mark_gains(isa, cast_slice(h), [before, marks], mark);
                    }
                }
                for (lane, &[t, u]) in pairs.iter().enumerate() {
                    let (values, witnesses) = &mut *lock(&chunks[t | u]);
                    let found = cast_slice::<_, L>(h).chunks_exact(width).map(|lanes| lanes[lane]);
                    let values = values[set * block..].iter_mut().zip(found);
                    if has_witnesses {
                        let mark =
                            |lanes: &[L]| (t * len) as u32 + lanes[lane].as_() * block as u32;
                        let marks = marks.chunks_exact(width).map(mark);
                        keep_least(values.zip(witnesses[set * block..].iter_mut().zip(marks)));
                    } else {
                        for (old, new) in values {
                            *old = if new < *old { new } else { *old };
                        }
                    }
                }
            }
        }
    }
}

fn halves<T>(values: &mut [T]) -> [&mut [T]; 2] {
    values.split_at_mut(values.len() / 2).into()
}

/// Copies each row into one lane of `vectors`, a few cache lines at a time.
#[cfg_attr(optimized, inline(always))]
fn interleave<'a, L: TropicalLane>(
    rows: impl Iterator<Item = &'a [L]> + Clone,
    vectors: &mut [L],
    width: usize,
) {
    const RUN: usize = 128;
    for (i, run) in vectors.chunks_mut(RUN * width).enumerate() {
        for (lane, row) in rows.clone().enumerate() {
            for (lanes, &x) in run.chunks_exact_mut(width).zip(&row[i * RUN..]) {
                lanes[lane] = x;
            }
        }
    }
}

/// Lowers each h(S) to the least f(T)·g(S \ T). No value exceeds [`TropicalLane::INFINITY`], so a
/// sum of two fits its lane.
fn multiply_blocks<L: TropicalLane, I: Isa, const ADDS: bool>(
    isa: I,
    f: &[L::Vector<I>],
    g: &[L::Vector<I>],
    h: &mut [L::Vector<I>],
) {
    let [f, g] = [f, g].map(|vectors| vectors.as_chunks::<{ 1 << TILE }>().0);
    isa.enter(
        #[cfg_attr(optimized, inline(always))]
        || {
            for (set, tile) in h.as_chunks_mut::<{ 1 << TILE }>().0.iter_mut().enumerate() {
                let mut least = *tile;
                for t in subsets(set) {
                    let f = &f[t];
                    let g = &g[set ^ t];
                    unroll!(A in 0..8 { unroll!(B in 0..8 {
                        if const { A & B == 0 } {
                            let term = if ADDS { L::sums(isa, f[A], g[B]) } else { L::maxima(isa, f[A], g[B]) };
                            least[A | B] = L::minima(isa, least[A | B], term);
                        }
                    }) });
                }
                *tile = least;
            }
        },
    )
}

/// Gives `mark` to the entries that have improved since `before`. The two buffers swap roles.
/// Marking in place would compile to masked stores, which on a Zen 3 took as long as the product.
fn mark_gains<'a, L: TropicalLane>(
    isa: impl Isa,
    now: &[L],
    [before, marks]: [&'a mut [L]; 2],
    mark: L,
) -> [&'a mut [L]; 2] {
    isa.enter(
        #[cfg_attr(optimized, inline(always))]
        || {
            for ((&now, before), old) in now.iter().zip(&mut *before).zip(&mut *marks) {
                (*before, *old) = (std::hint::select_unpredictable(now < *before, mark, *old), now);
            }
        },
    );
    [marks, before]
}

/// Merges new values and witnesses. Ties go to the smaller witness, so the order of the tasks does
/// not matter.
#[cfg_attr(optimized, inline(always))]
fn keep_least<'a, L: TropicalLane>(
    entries: impl Iterator<Item = ((&'a mut L, L), (&'a mut u32, u32))>,
) {
    for ((value, new), (witness, mark)) in entries {
        let is_better = (new < *value) | ((new == *value) & (mark < *witness));
        (*value, *witness) =
            std::hint::select_unpredictable(is_better, (new, mark), (*value, *witness));
    }
}
