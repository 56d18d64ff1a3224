//! Writes the solutions of a search as a circuit. Those that begin alike share those gates.

use crate::circuit::builder::{Gates, Node, TABLE_GATES};
use crate::circuit::moves::{Gate, Sink, weight_of};
use crate::error::Result;

/// The sum over the solutions so far, nested as by Horner's rule.
pub struct Prefixes<'a> {
    gates: Gates<'a>,
    /// The items of the last solution.
    path: Vec<usize>,
    /// For each prefix of `path`, the sum over its finished continuations.
    sums: Vec<Node>,
}

impl<'a> Prefixes<'a> {
    pub fn new(sink: &'a mut dyn Sink) -> Result<Self> {
        Ok(Self { gates: Gates::new(sink)?, path: Vec::new(), sums: vec![Gate::ZERO] })
    }

    pub fn add(&mut self, solution: &[usize]) -> Result<()> {
        let shared = self.path.iter().zip(solution).take_while(|(a, b)| a == b).count();
        self.return_to(shared)?;
        self.path.extend(&solution[shared..]);
        let depth = self.path.len();
        self.sums.resize(depth + 1, Gate::ZERO);
        self.sums[depth] = self.gates.sum(Gate::ONE, self.sums[depth])?;
        if self.gates.len() > TABLE_GATES {
            self.gates.keep_only(&mut [&mut self.sums])?;
        }
        Ok(())
    }

    pub fn finish(mut self) -> Result<()> {
        self.return_to(0)?;
        self.gates.finish_with(self.sums[0])
    }

    /// Shortens the path to `len` items.
    fn return_to(&mut self, len: usize) -> Result<()> {
        for depth in (len..self.path.len()).rev() {
            let weight = weight_of(self.path[depth]);
            self.sums[depth] =
                self.gates.weighted(weight, self.sums[depth + 1], self.sums[depth])?;
        }
        self.path.truncate(len);
        self.sums.truncate(len + 1);
        Ok(())
    }
}
