//! The operands of a batch: many jobs of one size, each a row of one slice.

use std::ops::Range;

use crate::error::{Error, Result};
use crate::operation::Operation;

/// One operation on `count` rows. An operand with a single row is shared by all of them, and so is
/// a polynomial.
pub struct Rows<'a, T> {
    pub operation: Operation,
    /// The number of elements of each row.
    pub n: usize,
    pub count: usize,
    /// A single operand appears twice.
    pub operands: [&'a [T]; 2],
}

impl<'a, T> Rows<'a, T> {
    /// Checks the number and the lengths of `operands`.
    pub fn new(operation: Operation, n: usize, operands: &[&'a [T]]) -> Result<Self> {
        operation.elements_of(&[1; 3][..operands.len().min(3)])?;
        let invalid = |cause| Err(Error::InvalidArgument(cause));
        let Some(len) = u32::try_from(n).ok().and_then(|n| 1usize.checked_shl(n)) else {
            return invalid(format!("a row cannot have 2^{n} values"));
        };
        let mut count = 1;
        for (operand, values) in operands.iter().enumerate() {
            let rows = values.len() / len;
            if operation.is_polynomial(operand) || values.len() == len {
                continue;
            }
            if !values.len().is_multiple_of(len) {
                let found = values.len();
                return invalid(format!("{found} values are not whole rows of 2^{n} values"));
            }
            if count != 1 && rows != count {
                return invalid(format!("one operand has {count} rows, and the other {rows}"));
            }
            count = rows;
        }
        Ok(Self { operation, n, count, operands: [operands[0], operands[operands.len() - 1]] })
    }

    /// The length of each row of the result.
    pub fn outputs(&self) -> usize {
        self.operation.outputs(self.n)
    }

    /// The rows in `range`, which must not be empty.
    #[cfg_attr(optimized, inline(always))]
    pub fn part(&self, range: Range<usize>) -> Self {
        let operands = [0, 1].map(|operand| {
            let values = self.operands[operand];
            let is_shared = self.operation.is_polynomial(operand) || values.len() >> self.n == 1;
            if is_shared { values } else { &values[range.start << self.n..range.end << self.n] }
        });
        Self { count: range.len(), operands, ..*self }
    }

    /// The operands of one row. A single operand appears twice.
    #[cfg_attr(optimized, inline(always))]
    pub fn row(&self, row: usize) -> [&'a [T]; 2] {
        self.part(row..row + 1).operands
    }

    /// Runs `task` on the operands of one row, and names the row in an error about its values.
    pub fn with_row<U>(&self, row: usize, task: impl FnOnce(&[&'a [T]]) -> Result<U>) -> Result<U> {
        task(&self.row(row)[..self.operation.arity()]).map_err(|error| match error {
            Error::NotFinite { .. }
            | Error::EmptySetValue { .. }
            | Error::Overflow { .. }
            | Error::Mismatch { .. } => Error::InRow { row, cause: Box::new(error) },
            _ => error,
        })
    }
}
