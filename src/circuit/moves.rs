//! The moves between numbered states. They do not depend on the numbers that a count multiplies, so
//! they are found once and replayed for each point and prime.

use crate::error::Result;
use crate::operation::Operation;

/// The numbers of the two weights that need no multiplication.
pub const ONE: u32 = 0;
pub const MINUS_ONE: u32 = 1;
/// In a circuit for solutions, the weights of the items follow in order.
pub const FIRST_ITEM: u32 = 2;

/// The number of the weight of an item.
pub fn weight_of(item: usize) -> u32 {
    FIRST_ITEM + item as u32
}

/// One choice that leads from a state to a new one.
#[derive(Clone, Copy)]
pub struct Choice {
    /// The number of its weight.
    pub weight: u32,
    /// What a witness records about it.
    pub tag: Option<[u32; 2]>,
}

impl From<u32> for Choice {
    fn from(weight: u32) -> Self {
        Self { weight, tag: None }
    }
}

/// An instruction for a stack of tables and a target table that is being filled. Each comes with
/// three [`MoveLists`].
#[derive(Clone, Copy)]
pub enum Op {
    /// Pushes a table that holds a 1.
    Open,
    /// Moves from the top table. The first list has one source for each new state of the target, in
    /// order. The second has pairs (source, target) for the states that the target already has.
    Step(Choice),
    /// Like `Step`, from the top two tables, with one source in each.
    Join(Choice),
    /// Adds a product of the top two tables to the target, as new states. The three lists give the
    /// set of each state in the two sources and in the product.
    Convolve(Convolution),
    /// Starts the target with the two states [`Gate::ZERO`] and [`Gate::ONE`].
    Constants,
    /// Adds a state to the target for each [`Gate`] in the first list. Moves into the target must
    /// come before its gates.
    Gates,
    /// Replaces this many tables on the stack by the target.
    Close(usize),
}

impl Op {
    /// Whether it pushes a table.
    pub fn ends_stage(self) -> bool {
        matches!(self, Self::Open | Self::Close(_))
    }
}

/// A product of two tables as set functions.
#[derive(Clone, Copy)]
pub struct Convolution {
    pub operation: Operation,
    pub elements: u32,
    /// The state of the lower table at which its operand starts.
    pub start: u32,
}

/// A state that is computed from earlier states of its own table, as the weight times both
/// factors, plus the addend.
#[derive(Clone, Copy)]
pub struct Gate {
    pub weight: u32,
    pub factors: [u32; 2],
    pub addend: u32,
}

impl Gate {
    /// The states that hold the constants.
    pub const ZERO: u32 = 0;
    pub const ONE: u32 = 1;

    /// The gates in the `list` of an [`Op::Gates`].
    #[inline]
    pub fn all(list: &[u32]) -> impl ExactSizeIterator<Item = Self> + DoubleEndedIterator {
        let gates = list.as_chunks().0.iter();
        gates.map(|&[weight, a, b, addend]| Self { weight, factors: [a, b], addend })
    }
}

pub type MoveLists<'a> = [&'a [u32]; 3];

pub const NO_LISTS: MoveLists = [&[]; 3];

/// A consumer of moves.
pub trait Sink {
    fn take(&mut self, op: Op, lists: MoveLists) -> Result<()>;
}
