//! The operations on set functions, by name.

use crate::error::{Error, Result};

/// An operation on set functions, for [`Backend::evaluate`](crate::Backend::evaluate),
/// [`Backend::verify`](crate::Backend::verify) and [`naive::evaluate`](crate::naive::evaluate).
///
/// Each takes the slices of the [`Backend`](crate::Backend) method of the same name, in the same
/// order. That method's documentation has the formula.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Operation {
    /// Subset convolution of `[f, g]`.
    Convolve,
    /// Covering product of `[f, g]`.
    Cover,
    /// Intersection product of `[f, g]`.
    Intersect,
    /// Symmetric-difference product of `[f, g]`.
    Xor,
    /// Packing product of `[f, g]`.
    Packing,
    /// Sums of `[f]` over subsets.
    Zeta,
    /// The inverse of [`Zeta`](Self::Zeta).
    Mobius,
    /// Sums of `[f]` over supersets.
    SupersetZeta,
    /// The inverse of [`SupersetZeta`](Self::SupersetZeta).
    SupersetMobius,
    /// The Walsh–Hadamard transform of `[f]`, not normalized.
    Walsh,
    /// Exponential of `[f]`.
    Exp,
    /// Logarithm of `[f]`.
    Log,
    /// Inverse of `[f]` under subset convolution.
    Inverse,
    /// Quotient of `[f, g]`.
    Divide,
    /// `[f]` to this power.
    Pow(u64),
    /// Composition of `[polynomial, f]`.
    Compose,
    /// This many terms of the power projection of `[f, weights]`.
    Project(usize),
    /// Sums over the binary hierarchies with `[weights]`.
    Hierarchies,
    /// Sums over the ordered partitions of `[f, weights]`.
    OrderedPartitions,
}

impl Operation {
    /// Checks the number and the lengths of `operands`, and returns the number of elements.
    pub(crate) fn elements<T>(self, operands: &[&[T]]) -> Result<usize> {
        let len = |i: usize| operands.get(i).map_or(0, |values| values.len());
        self.elements_of(&[len(0), len(1), len(2)][..operands.len().min(3)])
    }

    /// As [`Operation::elements`], from the lengths alone.
    pub(crate) fn elements_of(self, lens: &[usize]) -> Result<usize> {
        let arity = self.arity();
        if lens.len() != arity {
            let cause = format!("wrong number of operands: {self:?} takes {arity}");
            return Err(Error::InvalidArgument(cause));
        }
        let first = usize::from(self == Self::Compose);
        let expected = lens[first];
        for (operand, len) in lens.iter().copied().enumerate().skip(first) {
            if !len.is_power_of_two() {
                return Err(Error::NotPowerOfTwo { operand, len });
            }
            expect_len(operand, len, expected)?;
        }
        Ok(expected.ilog2() as usize)
    }

    /// The number of operands.
    pub(crate) fn arity(self) -> usize {
        use Operation::*;
        match self {
            Convolve | Cover | Intersect | Xor | Packing | Divide | Compose | Project(_)
            | OrderedPartitions => 2,
            Zeta | Mobius | SupersetZeta | SupersetMobius | Walsh | Exp | Log | Inverse
            | Pow(_) | Hierarchies => 1,
        }
    }

    /// Whether each entry is a sum of products of the operands' entries, with no minus sign.
    pub(crate) fn only_adds(self) -> bool {
        use Operation::*;
        match self {
            Convolve | Cover | Intersect | Xor | Packing | Zeta | SupersetZeta | Exp | Pow(_)
            | Compose | Project(_) | Hierarchies | OrderedPartitions => true,
            Mobius | SupersetMobius | Walsh | Log | Inverse | Divide => false,
        }
    }

    /// A bound on the highest power of a set function that is asked for, or 0 if none is.
    /// `first_len` is the length of the first operand.
    pub(crate) fn degree(self, first_len: usize) -> u64 {
        match self {
            Self::Pow(exponent) => exponent,
            Self::Compose => first_len as u64,
            Self::Project(terms) => terms as u64,
            _ => 0,
        }
    }

    /// The length of the result on `n` elements.
    pub(crate) fn outputs(self, n: usize) -> usize {
        if let Self::Project(terms) = self { terms } else { 1 << n }
    }

    /// Whether this `operand` holds the coefficients of a polynomial rather than a set function.
    pub(crate) fn is_polynomial(self, operand: usize) -> bool {
        self == Self::Compose && operand == 0
    }

    /// The entries of the operands that the result at `set` depends on, as masks `(free, fixed)`:
    /// they are the sets `fixed ∪ T` for T ⊆ `free`. Restricted to those sets, the operation is the
    /// same operation on fewer elements. `None` if the result depends on all `len` entries.
    pub(crate) fn reach(self, len: usize, set: usize) -> Option<(usize, usize)> {
        use Operation::*;
        match self {
            Convolve | Cover | Packing | Zeta | Mobius | Exp | Log | Inverse | Divide | Pow(_)
            | Compose | Hierarchies | OrderedPartitions => Some((set, 0)),
            Intersect | SupersetZeta | SupersetMobius => Some(((len - 1) ^ set, set)),
            Xor | Walsh | Project(_) => None,
        }
    }

    /// Which operand has a condition at the empty set, and what it is.
    pub(crate) fn condition(self) -> Option<(usize, Condition)> {
        use Operation::*;
        match self {
            Exp => Some((0, Condition::Zero)),
            Log => Some((0, Condition::One)),
            Inverse => Some((0, Condition::Unit)),
            Divide => Some((1, Condition::Unit)),
            Convolve | Cover | Intersect | Xor | Packing | Zeta | Mobius | SupersetZeta
            | SupersetMobius | Walsh | Pow(_) | Compose | Project(_) | Hierarchies
            | OrderedPartitions => None,
        }
    }
}

/// The five linear operations.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum PlainTransform {
    Zeta,
    Mobius,
    SupersetZeta,
    SupersetMobius,
    Walsh,
}

impl PlainTransform {
    /// The inverse transform. Walsh's is its own inverse, up to a factor of 2^n.
    pub fn inverse(self) -> Self {
        match self {
            Self::Zeta => Self::Mobius,
            Self::Mobius => Self::Zeta,
            Self::SupersetZeta => Self::SupersetMobius,
            Self::SupersetMobius => Self::SupersetZeta,
            Self::Walsh => Self::Walsh,
        }
    }
}

pub(crate) fn expect_len(operand: usize, len: usize, expected: usize) -> Result<()> {
    if len == expected { Ok(()) } else { Err(Error::LengthMismatch { operand, len, expected }) }
}

/// What the value at the empty set must be.
#[derive(Clone, Copy)]
pub(crate) enum Condition {
    Zero,
    One,
    Unit,
}

impl Condition {
    /// The error for an operand that has the value `found` at the empty set. `units` describes the
    /// ring's units.
    pub fn broken(self, operand: usize, found: String, units: &str) -> Error {
        let required = match self {
            Self::Zero => "0",
            Self::One => "1",
            Self::Unit => units,
        };
        Error::EmptySetValue { operand, found, required: required.into() }
    }
}
