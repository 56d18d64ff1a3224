//! The min-plus semiring on exact costs, with and without the number of ways to attain a cost.

use std::cmp::Ordering;

use num_bigint::{BigInt, BigUint};

use super::sampling::Selective;
use super::semiring::CommutativeSemiring;

/// An integer type in which no sum of a solution's costs overflows.
pub trait ExactCost: Clone + Ord + Default {
    fn plus(&self, other: &Self) -> Self;
}

impl ExactCost for i128 {
    #[inline]
    fn plus(&self, other: &Self) -> Self {
        self + other
    }
}

impl ExactCost for BigInt {
    fn plus(&self, other: &Self) -> Self {
        self + other
    }
}

/// The least cost.
pub struct MinPlus<C> {
    /// A cost above that of every partial solution, which stands for no solution.
    pub infinity: C,
}

impl<C: ExactCost> CommutativeSemiring for &MinPlus<C> {
    type Value = C;

    fn zero(self) -> C {
        self.infinity.clone()
    }
    #[inline]
    fn is_zero(self, x: &C) -> bool {
        *x == self.infinity
    }
    #[inline]
    fn add_to(self, least: &mut C, cost: C) {
        if cost < *least {
            *least = cost;
        }
    }
    #[inline]
    fn mul(self, a: &C, b: &C) -> C {
        if self.is_zero(a) || self.is_zero(b) { self.zero() } else { a.plus(b) }
    }
}

/// The first term that attains the least cost is chosen.
impl<C: ExactCost> Selective for &MinPlus<C> {
    fn share(self, term: &C, least: &C) -> f64 {
        if term == least { 1.0 } else { 0.0 }
    }
}

/// The least cost, and the number of ways to attain it. Without any, the cost has no meaning.
#[derive(Clone, Default)]
pub struct Optimum<C> {
    pub cost: C,
    pub ways: BigUint,
}

/// The semiring of [`Optimum`]s.
pub struct CountedMinPlus<C>(pub std::marker::PhantomData<C>);

impl<C: ExactCost> CommutativeSemiring for &CountedMinPlus<C> {
    type Value = Optimum<C>;

    fn zero(self) -> Optimum<C> {
        Optimum::default()
    }
    #[inline]
    fn is_zero(self, x: &Optimum<C>) -> bool {
        x.ways == BigUint::ZERO
    }
    #[inline]
    fn add_to(self, best: &mut Optimum<C>, other: Optimum<C>) {
        match other.cost.cmp(&best.cost) {
            _ if self.is_zero(&other) => {}
            _ if self.is_zero(best) => *best = other,
            Ordering::Less => *best = other,
            Ordering::Equal => best.ways += other.ways,
            Ordering::Greater => {}
        }
    }
    #[inline]
    fn mul(self, a: &Optimum<C>, b: &Optimum<C>) -> Optimum<C> {
        Optimum { cost: a.cost.plus(&b.cost), ways: &a.ways * &b.ways }
    }
}
