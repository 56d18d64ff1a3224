//! The weights of moves: polynomials in x and y, which each lane evaluates at its own point.

use num_bigint::BigInt;
use num_traits::One;

use crate::arith::rings::residue::Wide;
use crate::arith::rings::ring::{Commutative, Ring};
use crate::circuit::moves::ONE;

pub enum Weight {
    Integer(BigInt),
    TimesX(BigInt),
    /// x − 1 + (1 + y + … + y^(k − 1)).
    XLessOnePlusYSum(usize),
    /// 1 + y + … + y^(k − 1).
    YSum(usize),
    YPower(usize),
    YLessOnePower(usize),
}

/// The weights of a problem. Moves refer to them by number.
pub struct Weights(pub Vec<Weight>);

impl Weights {
    pub fn new() -> Self {
        Self(vec![Weight::Integer(1.into()), Weight::Integer((-1).into())])
    }

    pub fn add(&mut self, weight: Weight) -> u32 {
        match weight {
            Weight::Integer(value) if value.is_one() => ONE,
            Weight::YSum(1) | Weight::YLessOnePower(0) => ONE,
            weight => {
                self.0.push(weight);
                self.0.len() as u32 - 1
            }
        }
    }

    /// Adds the weight `value`, times x if `is_counted`, so that the degree in x counts the chosen
    /// objects.
    pub fn add_counted(&mut self, value: BigInt, is_counted: bool) -> u32 {
        self.add(if is_counted { Weight::TimesX(value) } else { Weight::Integer(value) })
    }
}

impl Weight {
    pub fn at(&self, ring: Wide, [x, y]: [u64; 2]) -> u64 {
        match *self {
            Self::Integer(ref value) => ring.0.reduce_big(value),
            Self::TimesX(ref value) => ring.mul(&ring.0.reduce_big(value), &x),
            Self::XLessOnePlusYSum(k) => {
                ring.add(ring.sub(x, ring.one()), ring.geometric_sum(&y, k))
            }
            Self::YSum(k) => ring.geometric_sum(&y, k),
            Self::YPower(k) => ring.pow(&y, k as u64),
            Self::YLessOnePower(k) => ring.pow(&ring.sub(y, ring.one()), k as u64),
        }
    }
}
