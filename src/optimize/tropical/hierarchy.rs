//! The best binary hierarchies on the caller's costs: encodes the costs in the narrowest lanes that
//! every total fits, and decodes the totals and the tree.

use std::fmt;

use num_traits::{AsPrimitive, FromPrimitive};

use super::allowed::Allowed;
use super::encoding::{headroom, range};
use super::kernel::{self, Times};
use super::splits::{Splits, best_split};
use crate::arith::ranks::rank;
use crate::arith::simd::tropical::TropicalLane;
use crate::error::{Error, Result};
use crate::runtime::memory::Buffer;
use crate::runtime::{Job, Settings, array_bytes};
use crate::semiring::{Cost, Semiring, WideCost, Widen, elements_by_length};

/// A best hierarchy on all the elements.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Hierarchy<T> {
    /// The sum of the weights of its nodes, or in min-max and max-min the worst of them.
    pub value: T,
    /// The hierarchy itself.
    pub tree: Tree,
}

/// A binary tree whose leaves are elements. It is displayed as nested pairs, such as `((0,2),1)`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Tree {
    /// One element.
    Leaf(usize),
    /// Two parts. The one with the least element comes first.
    Pair(Box<Tree>, Box<Tree>),
}

impl fmt::Display for Tree {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Leaf(element) => write!(out, "{element}"),
            Self::Pair(first, second) => write!(out, "({first},{second})"),
        }
    }
}

/// [`Optimizer::hierarchies`](crate::Optimizer::hierarchies).
pub fn all<T: Cost>(
    settings: &Settings,
    semiring: Semiring,
    weights: &[T],
) -> Result<Vec<T::Optional>> {
    let goal = semiring.goal();
    let problem = HierarchyProblem::new(settings, semiring, weights)?;
    let mut h = problem.job.budget.filled(weights.len(), Widen::narrow(0, None, goal)?)?;
    let totals = problem.solve()?;
    for set in problem.allowed.sets.iter().map(|&set| set as usize) {
        h[set] = Widen::narrow(set, totals.at(set).map(|total| goal.signed(total)), goal)?;
    }
    Ok(h.release())
}

/// [`Optimizer::best_hierarchy`](crate::Optimizer::best_hierarchy).
pub fn best<T: Cost>(
    settings: &Settings,
    semiring: Semiring,
    weights: &[T],
) -> Result<Option<Hierarchy<T::Finite>>> {
    let goal = semiring.goal();
    let problem = HierarchyProblem::new(settings, semiring, weights)?;
    let totals = problem.solve()?;
    let all = weights.len() - 1;
    let Some(total) = totals.at(all) else { return Ok(None) };
    let value = Widen::narrow(all, Some(goal.signed(total)), goal)?;
    Ok(Some(Hierarchy { value, tree: tree(&|set| totals.split(set), all) }))
}

/// The tree on `set`, given one part of the `split` of each node.
fn tree(split: &dyn Fn(usize) -> usize, set: usize) -> Tree {
    if set.is_power_of_two() {
        return Tree::Leaf(set.ilog2() as usize);
    }
    let part = split(set);
    let first = if part.trailing_zeros() == set.trailing_zeros() { part } else { set ^ part };
    Tree::Pair(Box::new(tree(split, first)), Box::new(tree(split, set ^ first)))
}

/// The least totals, with the type of their lanes erased. They are negated when maximizing.
trait Totals<N> {
    fn at(&self, set: usize) -> Option<N>;
    /// One part of a best split.
    fn split(&self, set: usize) -> usize;
}

struct Encoded<'a, L, D> {
    times: Times,
    allowed: &'a Allowed,
    lanes: Buffer<L>,
    decode: D,
}

impl<N, L: TropicalLane, D: Fn(usize, L) -> Option<N>> Totals<N> for Encoded<'_, L, D> {
    fn at(&self, set: usize) -> Option<N> {
        Some(self.lanes[set]).filter(|&x| x < L::INFINITY).and_then(|x| (self.decode)(set, x))
    }

    fn split(&self, set: usize) -> usize {
        best_split(self.times, self.allowed, &self.lanes, set)
    }
}

struct HierarchyProblem<'a, T> {
    job: Job,
    n: usize,
    semiring: Semiring,
    weights: &'a [T],
    allowed: Allowed,
}

impl<'a, T: Cost> HierarchyProblem<'a, T> {
    fn new(settings: &Settings, semiring: Semiring, weights: &'a [T]) -> Result<Self> {
        let n = elements_by_length(&[weights])?;
        let bytes = array_bytes(4.0, n, size_of::<T::Number>());
        let job = Job::new(settings, kernel::work(n) / 2.0, bytes)?;
        Ok(Self {
            allowed: Allowed::of(&job, weights, semiring.goal())?,
            job,
            n,
            semiring,
            weights,
        })
    }

    /// The weights of the allowed sets, such that smaller is better.
    fn costs(&self) -> impl ExactSizeIterator<Item = T::Number> {
        self.allowed.sets.iter().map(|&set| {
            self.semiring
                .goal()
                .signed(self.weights[set as usize].widen().unwrap_or(WideCost::NONE))
        })
    }

    fn solve(&self) -> Result<Box<dyn Totals<T::Number> + '_>> {
        if const { T::Number::IS_FLOAT } {
            return self.in_floats();
        }
        let [low, high]: [i128; 2] = range(self.costs()).map(AsPrimitive::as_);
        match (high - low) * self.nodes(self.weights.len() - 1) {
            span if span < u16::INFINITY.into() => self.shifted::<u16>(low),
            span if span < u32::INFINITY.into() => self.shifted::<u32>(low),
            span if span < u64::INFINITY.into() => self.shifted::<u64>(low),
            _ => self.shifted::<u128>(low),
        }
    }

    /// How many weights add up to the total of `set`.
    fn nodes(&self, set: usize) -> i128 {
        match self.semiring.into() {
            Times::Plus => 2 * rank(set).max(1) as i128 - 1,
            Times::Max => 1,
        }
    }

    /// All hierarchies on a set have equally many nodes, so subtracting `low` from each weight
    /// shifts their totals equally.
    fn shifted<L>(&self, low: i128) -> Result<Box<dyn Totals<T::Number> + '_>>
    where
        L: TropicalLane + AsPrimitive<i128>,
        i128: AsPrimitive<L>,
    {
        self.in_lanes(
            L::zeroed(),
            |cost| (AsPrimitive::<i128>::as_(cost) - low).as_(),
            move |set, total| {
                T::Number::from_i128(AsPrimitive::<i128>::as_(total) + low * self.nodes(set))
            },
        )
    }

    /// Huge weights are scaled down, so that an overflow cannot pass for a forbidden set.
    fn in_floats(&self) -> Result<Box<dyn Totals<T::Number> + '_>> {
        let floats = || self.costs().map(AsPrimitive::<f64>::as_);
        let (one, scale) = match self.semiring.into() {
            Times::Plus => (0.0, headroom(floats())),
            Times::Max => (f64::NEG_INFINITY, 1.0),
        };
        if scale < 1.0 && floats().any(|x| x * scale / scale != x) {
            let cause = "the weights span the whole range of f64; forbid a set by an infinity";
            return Err(Error::InvalidArgument(cause.into()));
        }
        self.in_lanes(
            one,
            |cost| AsPrimitive::<f64>::as_(cost) * scale,
            move |_, total| T::Number::from_f64(total / scale),
        )
    }

    fn in_lanes<'s, L: TropicalLane>(
        &'s self,
        one: L,
        encode: impl Fn(T::Number) -> L,
        decode: impl Fn(usize, L) -> Option<T::Number> + 's,
    ) -> Result<Box<dyn Totals<T::Number> + 's>> {
        let Self { job, allowed, .. } = self;
        let times = self.semiring.into();
        let weights = job.budget.collect(self.costs().map(encode))?;
        let lanes = Splits { job, times, allowed, weights: &weights }.totals(self.n, one)?;
        Ok(Box::new(Encoded { times, allowed, lanes, decode }))
    }
}
