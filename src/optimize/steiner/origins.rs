//! Remembers which input edges a contracted edge, or a part of a tree, stands for.

use super::network::{EdgeSet, EdgeWeight, NONE};
use crate::error::{Error, Result};
use crate::runtime::{Budget, Buffer};

/// Stores sets of input edges as binary trees. An origin below `edges` is one input edge, and any
/// other is a pair of origins.
pub struct Origins {
    budget: Budget,
    edges: usize,
    pairs: Buffer<[u32; 2]>,
}

impl Origins {
    pub fn new(budget: &Budget, edges: usize) -> Self {
        Self { budget: budget.clone(), edges, pairs: Buffer::default() }
    }

    pub fn join<W: EdgeWeight>(&mut self, a: EdgeSet<W>, b: EdgeSet<W>) -> Result<EdgeSet<W>> {
        Ok(EdgeSet { weight: a.weight + b.weight, origin: self.pair([a.origin, b.origin])? })
    }

    /// The origin of the union of two disjoint sets.
    #[inline]
    pub fn pair(&mut self, parts: [u32; 2]) -> Result<u32> {
        if let [NONE, only] | [only, NONE] = parts {
            return Ok(only);
        }
        let origin = number(self.edges + self.pairs.len())?;
        self.budget.push(&mut self.pairs, parts)?;
        Ok(origin)
    }

    pub fn pair_count(&self) -> usize {
        self.pairs.len()
    }

    /// Forgets the pairs that none of the `roots` needs, and gives the roots their new origins.
    pub fn keep_only(&mut self, roots: &mut [u32]) -> Result<()> {
        let edges = self.edges;
        // The position of an origin in `pairs`. That of an edge, or of `NONE`, is out of range.
        let position = |origin: u32| (origin as usize).wrapping_sub(edges);
        let mut is_needed = self.budget.zeroed::<bool>(self.pairs.len())?;
        let mark = |is_needed: &mut [bool], origins: &[u32]| {
            for &origin in origins {
                if let Some(flag) = is_needed.get_mut(position(origin)) {
                    *flag = true;
                }
            }
        };
        mark(&mut is_needed, roots);
        // A pair comes after its parts.
        for (pair, parts) in self.pairs.iter().enumerate().rev() {
            if is_needed[pair] {
                mark(&mut is_needed, parts);
            }
        }

        let mut new_origins = self.budget.filled(self.pairs.len(), NONE)?;
        let renamed = |new: &[u32], origin: u32| *new.get(position(origin)).unwrap_or(&origin);
        let mut kept = 0;
        for pair in (0..self.pairs.len()).filter(|&pair| is_needed[pair]) {
            self.pairs[kept] = self.pairs[pair].map(|part| renamed(&new_origins, part));
            new_origins[pair] = (edges + kept) as u32;
            kept += 1;
        }
        self.pairs.truncate(kept);
        for root in roots {
            *root = renamed(&new_origins, *root);
        }
        Ok(())
    }

    /// The input edges that `origin` represents.
    pub fn expand(&self, origin: u32) -> Result<Buffer<usize>> {
        let mut stack = self.budget.filled(1, origin)?;
        let mut edges = Buffer::default();
        while let Some(origin) = stack.pop() {
            match (origin as usize).checked_sub(self.edges) {
                _ if origin == NONE => {}
                None => self.budget.push(&mut edges, origin as usize)?,
                Some(pair) => {
                    for &part in &self.pairs[pair] {
                        self.budget.push(&mut stack, part)?;
                    }
                }
            }
        }
        Ok(edges)
    }
}

/// Converts a position in a list that only memory limits, or fails if it does not fit.
pub fn number(position: usize) -> Result<u32> {
    let too_many = || Error::InvalidArgument("the search has outgrown its 2^32 subtrees".into());
    u32::try_from(position).ok().filter(|&number| number != NONE).ok_or_else(too_many)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn joined_edge_sets_expand_to_their_input_edges() {
        let mut origins = Origins::new(&Budget::default(), 9);
        let mut joined = EdgeSet::<u64>::EMPTY;
        for origin in [8, 0, 3] {
            joined = origins.join(joined, EdgeSet { weight: 10, origin }).unwrap();
        }
        let mut edges = origins.expand(joined.origin).unwrap();
        edges.sort_unstable();
        assert_eq!(edges[..], [0, 3, 8]);
        assert_eq!(joined.weight, 30);
    }

    #[test]
    fn collecting_garbage_keeps_the_edges_of_each_root() {
        let mut origins = Origins::new(&Budget::default(), 9);
        let unused = origins.pair([0, 1]).unwrap();
        let shared = origins.pair([2, 3]).unwrap();
        origins.pair([unused, shared]).unwrap();
        let mut roots = [origins.pair([shared, 4]).unwrap(), shared, 7, NONE];
        origins.keep_only(&mut roots).unwrap();
        assert_eq!(origins.pair_count(), 2);
        let edges = roots.map(|root| origins.expand(root).unwrap().to_vec());
        assert_eq!(edges, [vec![4, 3, 2], vec![3, 2], vec![7], vec![]]);
    }
}
