//! Union–find with path halving.

use crate::error::Result;
use crate::runtime::{Budget, Buffer};

/// A partition of the numbers below some bound. Each part is identified by its root.
pub struct UnionFind(Buffer<u32>);

impl UnionFind {
    pub fn new(budget: &Budget, len: usize) -> Result<Self> {
        budget.collect(0..len as u32).map(Self)
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn root(&mut self, mut member: usize) -> usize {
        let parents = &mut self.0[..];
        while parents[member] as usize != member {
            parents[member] = parents[parents[member] as usize];
            member = parents[member] as usize;
        }
        member
    }

    /// Merges the parts of `a` and `b`. Returns whether they were different parts.
    pub fn link(&mut self, a: usize, b: usize) -> bool {
        let a = self.root(a);
        let b = self.root(b);
        self.0[b] = a as u32;
        a != b
    }
}
