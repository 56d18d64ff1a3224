//! The zeta, Walsh and Fourier transforms, as networks of butterflies (Yates's algorithm).
//!
//! There is one stage for each element, and a pass keeps up to four stages in registers. Most
//! values in a slice of one rank are zero or will not be read, so each network is specialized at
//! compile time to skip them.

use super::interface::{Basis, Ranks, Transform};
use crate::arith::ranks::rank;
use crate::arith::simd::grid::Flow;
use crate::arith::simd::lanes::{Lanes, compile_once, unroll};
use crate::engine::slices::{Slices, chop, coefficient};

/// The most elements in a pass.
pub const LONGEST_PASS: usize = 4;

/// The elements in a whole pass, on lanes with this many `registers`. A pass keeps its values in
/// half of them. Zeta's butterflies need no copies, so from 16 registers on they may fill them all,
/// which is a tenth faster on AVX2.
pub const fn pass_elements(registers: usize, basis: Basis) -> usize {
    match registers {
        32.. => LONGEST_PASS,
        16.. if basis.is_subsets() => LONGEST_PASS,
        16.. => 3,
        _ => 2,
    }
}

/// What distinguishes the butterflies of one transform from those of the others.
pub trait Butterfly<L: Lanes>: Copy + Sync {
    const BASIS: Basis;

    /// The most elements in a pass of this transform.
    #[cfg_attr(optimized, inline(always))]
    fn longest_pass(&self) -> usize {
        LONGEST_PASS
    }

    /// Multiplies `v` by the twiddle factor of one `part` < 8 of a stage, or by its inverse if not
    /// `forward`. The factor of part 0 is 1.
    #[cfg_attr(optimized, inline(always))]
    fn twiddle(&self, _lanes: L, v: L::Vector, _part: usize, _forward: bool) -> L::Vector {
        v
    }
}

/// (a, b) ↦ (a, a + b), undone by Möbius's (a, b − a).
#[derive(Clone, Copy)]
pub struct Zeta;

impl<L: Lanes> Butterfly<L> for Zeta {
    const BASIS: Basis = Basis::Subsets;
}

/// (a, b) ↦ (a + b, a − b), undone by itself up to a factor of 2.
#[derive(Clone, Copy)]
pub struct Walsh;

impl<L: Lanes> Butterfly<L> for Walsh {
    const BASIS: Basis = Basis::Characters;
}

/// The [`Transform`] that is a network of the butterfly `B`.
pub struct Butterflies<B>(pub B);

impl<L: Lanes, B: Butterfly<L>> Transform<L> for Butterflies<B> {
    fn basis(&self) -> Basis {
        B::BASIS
    }

    fn forward(&self, lanes: L, slices: Slices<L::Vector>, ranks: Ranks) {
        passes::<L, B, true>(lanes, &self.0, slices, ranks);
    }

    fn inverse(&self, lanes: L, slices: Slices<L::Vector>, ranks: Ranks) {
        passes::<L, B, false>(lanes, &self.0, slices, ranks);
    }
}

/// Transforms the top elements of the group in one pass, then recurses on the others at each
/// frequency. The inverse does the same in the opposite order.
fn passes<L: Lanes, B: Butterfly<L>, const FORWARD: bool>(
    lanes: L,
    kind: &B,
    mut slices: Slices<L::Vector>,
    ranks: Ranks,
) {
    let most = pass_elements(L::REGISTERS, B::BASIS).min(kind.longest_pass());
    // The short pass goes first, where the rows are long.
    let top = (rank(slices.spectrum.blocks() - 1) - 1) % most + 1;
    let rest = slices.spectrum.blocks() >> top;

    let top_pass = |slices: &mut Slices<L::Vector>| match top {
        4 if const { pass_elements(L::REGISTERS, B::BASIS) >= 4 } => {
            pass::<L, B, FORWARD, 16>(lanes, kind, slices, ranks)
        }
        3 if const { pass_elements(L::REGISTERS, B::BASIS) >= 3 } => {
            pass::<L, B, FORWARD, 8>(lanes, kind, slices, ranks)
        }
        2 => pass::<L, B, FORWARD, 4>(lanes, kind, slices, ranks),
        _ => pass::<L, B, FORWARD, 2>(lanes, kind, slices, ranks),
    };
    if FORWARD {
        top_pass(&mut slices);
    }
    if rest > 1 {
        for frequency in 0..1 << top {
            let ranks = B::BASIS.ranks_at(ranks, top, frequency);
            let part = &mut slices.spectrum.select(frequency * rest, 1, rest);
            passes::<L, B, FORWARD>(lanes, kind, chop(None, part), ranks);
        }
    }
    if !FORWARD {
        top_pass(&mut slices);
    }
}

/// One pass of radix `N` over the top elements of the group.
fn pass<L: Lanes, B: Butterfly<L>, const FORWARD: bool, const N: usize>(
    lanes: L,
    kind: &B,
    slices: &mut Slices<L::Vector>,
    ranks: Ranks,
) {
    let mut flow = slices.flow(FORWARD);
    // The last passes are over single vectors, where computing addresses takes much of the time,
    // so a whole pass gets a second network with constant offsets.
    if const { cfg!(optimized) && N >= 8 && N == 1 << pass_elements(L::REGISTERS, B::BASIS) }
        && flow.dense(N).is_some()
    {
        lanes.enter(
            #[cfg_attr(optimized, inline(always))]
            move || {
                if let Some(flow) = flow.dense(N) {
                    each_rank::<L, B, FORWARD, N>(lanes, *kind, flow, ranks);
                }
            },
        );
        return;
    }
    for mut run in flow.runs(N) {
        lanes.enter(
            #[cfg_attr(optimized, inline(always))]
            move || each_rank::<L, B, FORWARD, N>(lanes, *kind, run.of_blocks(N), ranks),
        );
    }
}

/// Runs a network on the slice of each rank. In one slice, only the sets with a size in some range
/// `LO..=HI` can be nonzero (forward) or will be read (inverse). Each range has its own network,
/// which omits the other butterflies.
#[cfg_attr(optimized, inline(always))]
fn each_rank<L: Lanes, B: Butterfly<L>, const FORWARD: bool, const N: usize>(
    lanes: L,
    kind: B,
    mut flow: Flow<L::Vector>,
    ranks: Ranks,
) {
    let (first, span) =
        if FORWARD { (0, ranks.degree) } else { (ranks.low, ranks.high - ranks.low) };
    let last = span + rank(N - 1);
    for step in 0..last + 1 {
        let k = if FORWARD { last - step } else { step };
        let sizes = (k.saturating_sub(span), k.min(rank(N - 1)));
        unroll!(LO in 0..5 { unroll!(HI in 0..5 {
            if const { LO <= HI && 1 << HI <= N } && sizes == (LO, HI) {
                let live = const { Live::new(B::BASIS.is_subsets(), FORWARD, N, [LO, HI]) };
                for column in 0..flow.columns() {
                    network::<L, B, FORWARD, N>(lanes, kind, &mut flow, (first + k, column), live);
                }
                continue;
            }
        })});
    }
}

/// The butterflies on the `N` values of rank `k` in one column. `live` is a constant, so every
/// condition here is settled at compile time.
#[cfg_attr(optimized, inline(always))]
fn network<L: Lanes, B: Butterfly<L>, const FORWARD: bool, const N: usize>(
    lanes: L,
    kind: B,
    flow: &mut Flow<L::Vector>,
    (k, column): (usize, usize),
    live: Live,
) {
    let elements = N.trailing_zeros() as usize;
    let mut v: [L::Vector; N] = lanes.zeros();
    unroll!(X in 0..16 {
        if const { X < N } && live.holds(X, if FORWARD { elements } else { 0 }) {
            v[X % N] = flow.read((if FORWARD { coefficient(k, X) } else { k }, X, column));
        }
    });
    // The forward transform takes the elements from the top down, and the inverse goes back.
    unroll!(STAGE in 0..4 { unroll!(PAIR in 0..8 {
        if const { 1 << STAGE < N && 2 * PAIR < N } {
            let element = if FORWARD { elements - 1 - STAGE } else { STAGE };
            let low = (PAIR + (PAIR >> element << element)) % N;
            let high = low | 1 << element;
            // Forward, an input may be known to be zero. Inverse, an output may be unused.
            let needs = [live.holds(low, element + 1), live.holds(high, element + 1)];
            let is_turned = needs[1] && low >> (element + 1) > 0;
            if FORWARD && is_turned {
                v[high] = kind.twiddle(lanes, v[high].clone(), low >> (element + 1), true);
            }
            if needs[0] || needs[1] {
                [v[low], v[high]] = butterfly::<L, B, FORWARD>(lanes, [v[low].clone(), v[high].clone()], needs);
            }
            if !FORWARD && is_turned {
                v[high] = kind.twiddle(lanes, v[high].clone(), low >> (element + 1), false);
            }
        }
    })});
    unroll!(X in 0..16 {
        if const { X < N } && live.holds(X, if FORWARD { 0 } else { elements }) {
            flow.write((if FORWARD { k } else { coefficient(k, X) }, X, column), v[X % N].clone());
        }
    });
}

#[cfg_attr(optimized, inline(always))]
fn butterfly<L: Lanes, B: Butterfly<L>, const FORWARD: bool>(
    lanes: L,
    [a, b]: [L::Vector; 2],
    live: [bool; 2],
) -> [L::Vector; 2] {
    compile_once!(
        lanes,
        match live {
            [true, false] if FORWARD => [a.clone(), a],
            [true, true] if const { B::BASIS.is_subsets() && FORWARD } =>
                [a.clone(), lanes.add(a, b)],
            [_, true] if const { B::BASIS.is_subsets() && !FORWARD } =>
                [a.clone(), lanes.sub(b, a)],
            _ if const { B::BASIS.is_subsets() } => [a, b],
            [false, true] if FORWARD => [b.clone(), lanes.sub(a, b)],
            _ => [lanes.add(a.clone(), b.clone()), lanes.sub(a, b)],
        }
    )
}

/// Which values of a network matter: forward, those that can be nonzero; inverse, those that will
/// be read. There are 16 bits for each stage. A stage is identified by how many low bits of an
/// index still denote a set rather than a frequency.
#[derive(Clone, Copy)]
struct Live(u128);

impl Live {
    /// A value matters if the network connects it to a set with a size from `lo` to `hi`.
    const fn new(subsets: bool, forward: bool, n: usize, [lo, hi]: [usize; 2]) -> Self {
        let mut bits = 0;
        let mut i = 0;
        while i < n * (rank(n - 1) + 1) {
            let x = i % n;
            let set_elements = i / n;
            let set = rank(x & ((1 << set_elements) - 1));
            let frequency = rank(x >> set_elements);
            // Forward, a frequency of zeta reads only its subsets. Inverse, it writes only to its
            // supersets.
            let least = if subsets && !forward { frequency } else { 0 };
            let most = if subsets && forward { frequency } else { rank(n - 1) - set_elements };
            bits |= ((set + least <= hi && set + most >= lo) as u128) << (16 * set_elements + x);
            i += 1;
        }
        Self(bits)
    }

    #[cfg_attr(optimized, inline(always))]
    fn holds(self, x: usize, set_elements: usize) -> bool {
        self.0 >> (16 * set_elements + x) & 1 == 1
    }
}
