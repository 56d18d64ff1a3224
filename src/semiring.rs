//! The tropical semirings, and the types of cost that they work on.

use std::fmt::Debug;

use num_traits::{AsPrimitive, FromPrimitive, Signed};

use crate::error::{Error, Result};
use crate::names::{Name, Named};

/// Whether smaller or larger values are better.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Goal {
    /// The least. Infinity forbids a set.
    Minimize,
    /// The greatest. Minus infinity forbids a set.
    Maximize,
}

impl Goal {
    /// The float that forbids a set.
    pub fn forbidden(self) -> f64 {
        self.signed(f64::INFINITY)
    }

    /// Negates `number` when maximizing, so that smaller is always better. It is its own inverse.
    /// Adding 0 turns −0.0 into 0.0, so that equal values have equal bits.
    #[cfg_attr(optimized, inline(always))]
    pub(crate) fn signed<N: WideCost>(self, number: N) -> N {
        (if self == Self::Minimize { number } else { -number }) + N::zero()
    }
}

/// The operations that replace the sum and the product in h(S) = Σ f(T)·g(S \ T).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Semiring {
    /// The least f(T) + g(S \ T).
    MinPlus,
    /// The greatest f(T) + g(S \ T).
    MaxPlus,
    /// The least max(f(T), g(S \ T)).
    MinMax,
    /// The greatest min(f(T), g(S \ T)).
    MaxMin,
}

impl Named for Semiring {
    const NAMES: &[Name<Self>] = &[
        Name::new(Self::MinPlus, "min-plus").help("The least f(T) + g(S \\ T)"),
        Name::new(Self::MaxPlus, "max-plus").help("The greatest f(T) + g(S \\ T)"),
        Name::new(Self::MinMax, "min-max").help("The least max(f(T), g(S \\ T))"),
        Name::new(Self::MaxMin, "max-min").help("The greatest min(f(T), g(S \\ T))"),
    ];
}

impl Semiring {
    /// Whether its sum is the minimum or the maximum.
    pub fn goal(self) -> Goal {
        match self {
            Self::MinPlus | Self::MinMax => Goal::Minimize,
            Self::MaxPlus | Self::MaxMin => Goal::Maximize,
        }
    }
}

/// A type of value that can be optimized. This trait is sealed.
///
/// | type | a forbidden set | sums |
/// |---|---|---|
/// | `i64` | there is none | exact, or an error |
/// | `Option<i64>` | `None` | the same |
/// | `f64` | [`Goal::forbidden`] | rounded, or an error |
#[diagnostic::on_unimplemented(label = "an optimizer takes i64, Option<i64> and f64")]
pub trait Cost: Widen + Copy + Debug + PartialEq + Send + Sync {
    /// A value that is not forbidden: `i64` or `f64`.
    type Finite: Cost + Widen<Number = Self::Number>;
    /// A value that may be forbidden: `Option<i64>` or `f64`.
    type Optional: Cost + Widen<Number = Self::Number>;
}

/// The type in which costs are added: `i128` or `f64`.
pub trait WideCost:
    Signed + AsPrimitive<i128> + AsPrimitive<f64> + FromPrimitive + PartialOrd + Send + Sync
{
    const IS_FLOAT: bool;
    /// Marks a forbidden set in a table. No sum of costs reaches it.
    const NONE: Self;
    /// The type that an overflow error names.
    const NAME: &str;
}

impl WideCost for i128 {
    const IS_FLOAT: bool = false;
    const NONE: Self = Self::MAX;
    const NAME: &str = "a 64-bit integer";
}

impl WideCost for f64 {
    const IS_FLOAT: bool = true;
    const NONE: Self = Self::INFINITY;
    const NAME: &str = "f64";
}

/// The private supertrait of [`Cost`], which converts to and from the type in which costs are
/// added. There `None` stands for a forbidden set.
pub trait Widen: Sized + Default + 'static {
    type Number: crate::semiring::WideCost;

    fn is_valid(&self, _: Goal) -> bool {
        true
    }
    fn widen(self) -> Option<Self::Number>;
    /// Converts back, or returns `None` if the number does not fit.
    fn try_narrow(number: Option<Self::Number>, goal: Goal) -> Option<Self>;

    /// Converts back the entry at `index` of a result, or reports an overflow there.
    #[cfg_attr(optimized, inline(always))]
    fn narrow(index: usize, number: Option<Self::Number>, goal: Goal) -> Result<Self> {
        match Self::try_narrow(number, goal) {
            Some(cost) => Ok(cost),
            None => Err(Error::Overflow { index, target: Self::Number::NAME }),
        }
    }
}

impl Cost for i64 {
    type Finite = i64;
    type Optional = Option<i64>;
}

impl Widen for i64 {
    type Number = i128;

    #[cfg_attr(optimized, inline(always))]
    fn widen(self) -> Option<i128> {
        Some(self.into())
    }
    #[cfg_attr(optimized, inline(always))]
    fn try_narrow(number: Option<i128>, _: Goal) -> Option<Self> {
        number?.try_into().ok()
    }
}

impl Cost for Option<i64> {
    type Finite = i64;
    type Optional = Option<i64>;
}

impl Widen for Option<i64> {
    type Number = i128;

    #[cfg_attr(optimized, inline(always))]
    fn widen(self) -> Option<i128> {
        self.map(i128::from)
    }
    #[cfg_attr(optimized, inline(always))]
    fn try_narrow(number: Option<i128>, _: Goal) -> Option<Self> {
        number.map(i64::try_from).transpose().ok()
    }
}

impl Cost for f64 {
    type Finite = f64;
    type Optional = f64;
}

impl Widen for f64 {
    type Number = f64;

    #[cfg_attr(optimized, inline(always))]
    fn is_valid(&self, goal: Goal) -> bool {
        // Every comparison with NaN is false.
        match goal {
            Goal::Minimize => *self > f64::NEG_INFINITY,
            Goal::Maximize => *self < f64::INFINITY,
        }
    }
    #[cfg_attr(optimized, inline(always))]
    fn widen(self) -> Option<f64> {
        self.is_finite().then_some(self)
    }
    #[cfg_attr(optimized, inline(always))]
    fn try_narrow(number: Option<f64>, goal: Goal) -> Option<Self> {
        number.map_or(Some(goal.forbidden()), Self::widen)
    }
}

/// Checks set functions of costs, and returns the number of their elements.
pub(crate) fn elements<T: Cost>(operands: &[&[T]], goal: Goal) -> Result<usize> {
    let n = elements_by_length(operands)?;
    for (operand, costs) in operands.iter().enumerate() {
        // Unlike a search, this pass vectorizes.
        if !costs.iter().fold(true, |all, cost| all & cost.is_valid(goal)) {
            check_costs(operand, costs, 0..costs.len(), goal)?;
        }
    }
    Ok(n)
}

/// Fails at the first of `sets` whose value is not a cost.
pub(crate) fn check_costs<T: Cost>(
    operand: usize,
    costs: &[T],
    mut sets: impl Iterator<Item = usize>,
    goal: Goal,
) -> Result<()> {
    let Some(index) = sets.find(|&set| !costs[set].is_valid(goal)) else { return Ok(()) };
    let found = format!("{:?}", costs[index]);
    Err(Error::NotACost { operand, index, found, forbidden: goal.forbidden() })
}

/// Checks the lengths of set functions, and returns the number of their elements.
pub(crate) fn elements_by_length<T>(operands: &[&[T]]) -> Result<usize> {
    let expected = operands[0].len();
    for (operand, costs) in operands.iter().enumerate() {
        if !costs.len().is_power_of_two() {
            return Err(Error::NotPowerOfTwo { operand, len: costs.len() });
        }
        crate::operation::expect_len(operand, costs.len(), expected)?;
    }
    match expected.ilog2() {
        n @ ..=u32::BITS => Ok(n as usize),
        n => Err(Error::InvalidArgument(format!("{n} elements; the limit for 3^n steps is 32"))),
    }
}
