//! The zeta and Walsh–Hadamard transforms: one butterfly for each element, up to four elements a
//! pass, in registers.

use super::slices::{Slices, chop, coefficient, rank};
use super::transform::{Basis, Ranks, Transform};
use crate::arith::grid::Flow;
use crate::arith::lanes::{Lanes, unroll};

/// (a, b) ↦ (a, a + b), undone by Möbius's (a, b − a).
pub const ZETA: Butterflies<true> = Butterflies;
/// (a, b) ↦ (a + b, a − b), undone by itself up to a factor of 2.
pub const WALSH: Butterflies<false> = Butterflies;

pub struct Butterflies<const SUBSETS: bool>;

impl<L: Lanes, const SUBSETS: bool> Transform<L> for Butterflies<SUBSETS> {
    const BASIS: Basis = if SUBSETS { Basis::Subsets } else { Basis::Characters };

    fn forward(&self, lanes: L, slices: Slices<L::Vector>, ranks: Ranks) {
        passes::<L, SUBSETS, true>(lanes, slices, ranks);
    }

    fn inverse(&self, lanes: L, slices: Slices<L::Vector>, ranks: Ranks) {
        passes::<L, SUBSETS, false>(lanes, slices, ranks);
    }
}

/// Transforms the top elements of the group in one pass, and the others one frequency at a time.
/// The inverse goes the other way.
fn passes<L: Lanes, const SUBSETS: bool, const FORWARD: bool>(
    lanes: L,
    mut slices: Slices<L::Vector>,
    ranks: Ranks,
) {
    // A pass takes half of the registers for its values.
    let (elements, most) = (slices.spectrum.blocks().ilog2(), (L::REGISTERS / 2).ilog2());
    let top = elements.div_ceil(elements.div_ceil(most)) as usize;
    let rest = slices.spectrum.blocks() >> top;

    let top_pass = |slices: &mut Slices<L::Vector>| match top {
        4 if const { L::REGISTERS >= 32 } => pass::<L, SUBSETS, FORWARD, 16>(lanes, slices, ranks),
        3 if const { L::REGISTERS >= 16 } => pass::<L, SUBSETS, FORWARD, 8>(lanes, slices, ranks),
        2 => pass::<L, SUBSETS, FORWARD, 4>(lanes, slices, ranks),
        _ => pass::<L, SUBSETS, FORWARD, 2>(lanes, slices, ranks),
    };
    if FORWARD {
        top_pass(&mut slices);
    }
    if rest > 1 {
        for frequency in 0..1 << top {
            let ranks =
                <Butterflies<SUBSETS> as Transform<L>>::BASIS.ranks_at(ranks, top, frequency);
            let part = &mut slices.spectrum.select(frequency * rest, 1, rest);
            passes::<L, SUBSETS, FORWARD>(lanes, chop(None, part), ranks);
        }
    }
    if !FORWARD {
        top_pass(&mut slices);
    }
}

/// One pass of radix `N` over the top elements of the group.
fn pass<L: Lanes, const SUBSETS: bool, const FORWARD: bool, const N: usize>(
    lanes: L,
    slices: &mut Slices<L::Vector>,
    ranks: Ranks,
) {
    let mut flow = slices.flow(FORWARD);
    // Most passes are over single vectors, where working out addresses would take half the time.
    if const { 4 * N >= L::REGISTERS } && flow.dense(N).is_some() {
        lanes.enter(
            #[inline(always)]
            move || {
                if let Some(flow) = flow.dense(N) {
                    each_rank::<L, SUBSETS, FORWARD, N>(lanes, flow, ranks);
                }
            },
        );
    } else {
        lanes.enter(
            #[inline(always)]
            move || each_rank::<L, SUBSETS, FORWARD, N>(lanes, flow, ranks),
        );
    }
}

/// In the slice of one rank, only the sets whose size is in some range `LO..=HI` hold a value
/// (forward) or are wanted (inverse). Each range has its own network, without the butterflies that
/// would add zeros.
#[inline(always)]
fn each_rank<L: Lanes, const SUBSETS: bool, const FORWARD: bool, const N: usize>(
    lanes: L,
    mut flow: Flow<L::Vector>,
    ranks: Ranks,
) {
    let (first, span) =
        if FORWARD { (0, ranks.degree) } else { (ranks.low, ranks.high - ranks.low) };
    let [(blocks, columns), _] = flow.shapes();
    let (rest, last) = (blocks / N, span + rank(N - 1));
    for step in 0..last + 1 {
        let k = if FORWARD { last - step } else { step };
        let sizes = (k.saturating_sub(span), k.min(rank(N - 1)));
        unroll!(LO in 0..5 { unroll!(HI in 0..5 {
            if const { LO <= HI && 1 << HI <= N } && sizes == (LO, HI) {
                for i in 0..rest * columns {
                    let flow = flow.column(i & (columns - 1), i >> columns.trailing_zeros(), rest, N);
                    network::<L, SUBSETS, FORWARD, N, LO, HI>(lanes, flow, first + k);
                }
                continue;
            }
        })});
    }
}

/// The butterflies on the `N` values of rank `k` in one column. Conditions are settled at compile time.
#[inline(always)]
fn network<
    L: Lanes,
    const SUBSETS: bool,
    const FORWARD: bool,
    const N: usize,
    const LO: usize,
    const HI: usize,
>(
    lanes: L,
    mut flow: Flow<L::Vector>,
    k: usize,
) {
    /// Whether value `$x` matters while its bits in the mask `$sets` name a set, and the others a
    /// frequency: forward, whether it can be nonzero; inverse, whether it will be read.
    macro_rules! live {
        ($x:expr, $sets:expr) => {
            const { Network { subsets: SUBSETS, forward: FORWARD, n: N, lo: LO, hi: HI }.live($x, $sets) }
        };
    }
    let mut v: [L::Vector; N] = std::array::from_fn(
        #[inline(always)]
        |_| lanes.zero(),
    );
    unroll!(X in 0..16 {
        if live!(X, if FORWARD { N - 1 } else { 0 }) {
            v[X % N] = flow.read((if FORWARD { coefficient(k, X) } else { k }, X, 0));
        }
    });
    unroll!(STAGE in 0..4 { unroll!(X in 0..16 {
        if const { X < N && bit(FORWARD, N, STAGE) & !X != 0 } {
            let (low, high) = const { (X % N, (X | bit(FORWARD, N, STAGE)) % N) };
            let (a, b) = (v[low].clone(), v[high].clone());
            // Forward, the inputs decide what is left to do. Inverse, the outputs do.
            let low_live = live!(X, up_to(bit(FORWARD, N, STAGE)));
            let high_live = live!(X | bit(FORWARD, N, STAGE), up_to(bit(FORWARD, N, STAGE)));
            match (SUBSETS, FORWARD, low_live, high_live) {
                (true, true, true, true) => v[high] = lanes.add(a, b),
                (true, false, _, true) => v[high] = lanes.sub(b, a),
                (_, true, true, false) => v[high] = a,
                (false, true, false, true) => (v[low], v[high]) = (b.clone(), lanes.sub(lanes.zero(), b)),
                (false, _, true, _) | (false, _, _, true) => {
                    (v[low], v[high]) = (lanes.add(a.clone(), b.clone()), lanes.sub(a, b));
                }
                _ => {}
            }
        }
    })});
    unroll!(X in 0..16 {
        if live!(X, if FORWARD { 0 } else { N - 1 }) {
            flow.write((if FORWARD { k } else { coefficient(k, X) }, X, 0), v[X % N].clone());
        }
    });
}

/// The mask of `bit` and all bits below it.
const fn up_to(bit: usize) -> usize {
    (2 * bit).saturating_sub(1)
}

/// The element of a stage as a mask: from the top down, or back. 0 past the last stage.
const fn bit(forward: bool, n: usize, stage: usize) -> usize {
    if forward { n / 2 >> stage } else { (1 << stage) & (n - 1) }
}

struct Network {
    subsets: bool,
    forward: bool,
    n: usize,
    lo: usize,
    hi: usize,
}

impl Network {
    /// Whether a set that `x` is connected to has a size from `lo` to `hi`.
    const fn live(self, x: usize, set_bits: usize) -> bool {
        let (set, frequency) = (rank(x & set_bits), rank(x & !set_bits));
        let frequency_bits = rank((self.n - 1) & !set_bits);
        // Forward, zeta takes from the subsets of a frequency. Inverse, it gives to its supersets.
        let least = if self.subsets && !self.forward { frequency } else { 0 };
        let most = if self.subsets && self.forward { frequency } else { frequency_bits };
        x < self.n && set + least <= self.hi && set + most >= self.lo
    }
}
