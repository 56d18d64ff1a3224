//! The entries of a result that the definition can afford to compute.

use std::collections::BTreeMap;
use std::fmt::Debug;
use std::ops::{Div, Sub};

use num_traits::{One, Zero};

use super::{evaluate, explicit, first_blocks, subsets, sum};
use crate::error::Result;
use crate::operation::Operation;

/// How many sets of any size are sampled.
const SETS: usize = 24;
/// How many small universes are checked whole.
const UNIVERSES: usize = 4;

/// How much the arithmetic at hand can afford.
#[derive(Clone, Copy)]
pub struct Effort {
    /// Up to this many elements, every entry is computed.
    pub whole: usize,
    /// A sampled sum has at most 2 to this many terms.
    pub sum: usize,
}

impl Effort {
    /// Up to how many elements every entry of `operation` is computed.
    pub fn whole_for(self, operation: Operation, first_len: usize) -> usize {
        use Operation::*;
        let convolutions = match operation {
            Cover | Intersect | Packing | Xor | Walsh => 9,
            Pow(exponent) => 2 * exponent.max(2).ilog2() as usize,
            Compose => first_len,
            Project(terms) => terms,
            _ => 1,
        };
        self.whole.saturating_sub(convolutions.max(1).ilog(3) as usize).max(4)
    }
}

/// A list of numbers, each taken into exact arithmetic only when it is needed.
pub struct Operand<'a, W> {
    pub len: usize,
    pub at: Box<dyn Fn(usize) -> W + 'a>,
}

impl<'a, W> Operand<'a, W> {
    pub fn new<T>(values: &'a [T], lift: impl Fn(&T) -> W + 'a) -> Self {
        Self { len: values.len(), at: Box::new(move |i| lift(&values[i])) }
    }
}

/// A fixed stream of well-mixed bits (SplitMix64), so that a check can be repeated.
pub fn random_bits() -> impl Iterator<Item = usize> {
    (1u64..).map(|i| {
        let x = i.wrapping_mul(0x9E37_79B9_7F4A_7C15);
        let x = (x ^ x >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let x = (x ^ x >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
        (x ^ x >> 31) as usize
    })
}

/// `set` with elements taken out at random until it has at most `size`.
fn thinned(mut set: usize, size: usize, bits: &mut impl Iterator<Item = usize>) -> usize {
    while set.count_ones() as usize > size {
        set &= !(1 << (bits.next().unwrap_or(0) % usize::BITS as usize));
    }
    set
}

/// Whole results on a few universes of `size` elements, or on all `n` if they are no more.
///
/// An entry depends only on the subsets of its set, so each is a part of the whole result.
/// `restricted` gets the sets of a universe in order, and returns the entries at them.
pub fn on_universes<W>(
    n: usize,
    size: usize,
    restricted: impl Fn(&[usize]) -> Result<Vec<W>>,
) -> Result<BTreeMap<usize, W>> {
    let (mut entries, mut bits) = (BTreeMap::new(), random_bits());
    for _ in 0..if n <= size { 1 } else { UNIVERSES } {
        let size = if n <= size { n } else { size - 1 };
        let mut sets: Vec<usize> = subsets(thinned((1 << n) - 1, size, &mut bits)).collect();
        sets.reverse();
        entries.extend(sets.iter().copied().zip(restricted(&sets)?));
    }
    Ok(entries)
}

/// Entries of `operation` by the definition. A projection must be small enough to do whole.
///
/// A recursive definition can be checked at a large set only against the `result`'s own smaller
/// sets. That is done if one is given.
pub fn entries<W>(
    operation: Operation,
    operands: &[Operand<W>],
    result: Option<&dyn Fn(usize) -> W>,
    effort: Effort,
) -> Result<BTreeMap<usize, W>>
where
    W: Clone + Debug + Zero + One + Sub<Output = W> + Div<Output = W>,
{
    use Operation::*;
    let n = operands[operands.len() - 1].len.ilog2() as usize;
    let all = (1 << n) - 1;
    let restricted = |sets: &[usize]| {
        let restrict = |(i, values): (usize, &Operand<W>)| match (operation, i) {
            (Compose, 0) => (0..values.len).map(&values.at).collect(),
            _ => sets.iter().map(|&set| (values.at)(set)).collect(),
        };
        let operands: Vec<Vec<W>> = operands.iter().enumerate().map(restrict).collect();
        evaluate(operation, &operands.iter().map(Vec::as_slice).collect::<Vec<_>>())
    };
    let whole = effort.whole_for(operation, operands[0].len);
    if n <= whole {
        return Ok(restricted(&(0..=all).collect::<Vec<_>>())?.into_iter().enumerate().collect());
    }
    let upward = matches!(operation, Intersect | SupersetZeta | SupersetMobius);
    let mut entries = match operation {
        _ if upward => BTreeMap::new(),
        Xor | Walsh => BTreeMap::new(),
        _ => on_universes(n, whole, restricted)?,
    };

    let (f, g) = (&operands[0].at, &operands[operands.len() - 1].at);
    let (count, size) = match operation {
        Xor | Walsh => (SETS >> n.saturating_sub(effort.sum.min(18)).min(3), n),
        Cover | Intersect | Packing => (SETS, effort.sum.min(n) * 5 / 8),
        _ => (SETS, effort.sum),
    };
    let mut bits = random_bits();
    for i in 0..count {
        // The full set, then sets of three quarters and of half of the elements.
        let set =
            if i == 0 { all } else { bits.by_ref().take(1 + i % 2).fold(0, |a, b| a | b) & all };
        let set = thinned(set, size, &mut bits) ^ if upward { all } else { 0 };
        let entry = match (operation, result) {
            (_, _) if entries.contains_key(&set) => None,
            (Exp, Some(h)) => Some(sum(first_blocks(set).map(|t| f(t) * h(set ^ t)))),
            (Log, Some(h)) => {
                Some(f(set) - sum(first_blocks(set).skip(1).map(|t| h(t) * f(set ^ t))))
            }
            (Inverse | Divide, Some(h)) => {
                let dividend = if operation == Divide { f(set) } else { W::zero() };
                Some((dividend - sum(subsets(set).skip(1).map(|t| h(t) * g(set ^ t)))) / g(0))
            }
            _ => explicit(operation, all + 1, set, f, g),
        };
        entries.extend(entry.map(|entry| (set, entry)));
    }
    Ok(entries)
}
