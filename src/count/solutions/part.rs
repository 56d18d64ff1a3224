//! An independent part of a problem, and the routes by which it can become a circuit.

use crate::circuit::moves::Sink;
use crate::circuit::semiring::TERM_SECONDS;
use crate::count::domain::Domain;
use crate::count::hard_core::Core;
use crate::error::Result;
use crate::runtime::{Budget, WORK_SECONDS, work};
use crate::sparse::{Problem, Searcher};

/// The states of a table are numbered in 32 bits, and a dense route has a few for each set.
pub const MOST_DENSE_ELEMENTS: usize = 30;
/// The [`work`] to write, store and evaluate one move or gate of a dense route.
pub const MOVE_WORK: f64 = 100.0;

/// What the arithmetic of a question can do, which decides the best dense route.
#[derive(Clone, Copy, PartialEq)]
pub enum Arithmetic {
    /// It subtracts, and convolves with the engine.
    Ring,
    /// It convolves with the engine, but every term must be a solution.
    Nonnegative,
    /// It only adds and multiplies.
    Semiring,
}

impl Arithmetic {
    /// The work of one subset convolution on `n` elements.
    pub fn convolution_work(self, n: usize) -> f64 {
        match self {
            Self::Ring | Self::Nonnegative => 2.0 * work(n),
            Self::Semiring => 3f64.powi(n as i32) * TERM_SECONDS / WORK_SECONDS,
        }
    }
}

/// A solution of the whole problem is one solution of each part.
pub struct Part {
    /// The position of each of its items in the whole problem.
    pub items: Vec<u32>,
    pub shape: Box<dyn Shape>,
}

impl Part {
    pub fn new(items: impl IntoIterator<Item = usize>, shape: impl Shape + 'static) -> Self {
        Self { items: items.into_iter().map(|item| item as u32).collect(), shape: Box::new(shape) }
    }

    /// An upper bound on the number of items in a solution.
    pub fn most_items(&self) -> usize {
        self.shape.most_items().min(self.items.len())
    }
}

/// The problem of a part, with its items numbered from 0.
pub trait Shape: Send + Sync {
    fn core(&self, arithmetic: Arithmetic) -> Core;

    /// Writes the circuit of the dense route.
    fn dense(&self, budget: &Budget, arithmetic: Arithmetic, sink: &mut dyn Sink) -> Result<()>;

    /// Whether that circuit subtracts.
    fn has_signs(&self, _: Arithmetic) -> bool {
        false
    }

    /// `None` if the dense route is the only one.
    fn sparse(&self) -> Option<&dyn SparseShape> {
        None
    }

    fn most_items(&self) -> usize {
        usize::MAX
    }
}

pub trait SparseShape {
    fn problem(&self) -> Box<dyn Problem + '_>;

    /// A search besides that for disjoint sets, if one is worth setting up.
    fn search<'a>(&'a self, _: &'a Domain) -> Result<Option<Box<dyn Searcher + 'a>>> {
        Ok(None)
    }
}
