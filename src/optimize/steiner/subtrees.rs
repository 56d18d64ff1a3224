//! Stores the subtrees that have been found. Each spans a set of terminals and one more vertex, its
//! *top*, where the rest of a tree may attach.

use super::network::{EdgeSet, EdgeWeight, Network};
use super::origins::{Origins, number};
use crate::error::Result;
use crate::runtime::{Budget, Buffer};

/// A set of terminals is a `u128`.
pub const MOST_TERMINALS: usize = 128;

/// How a subtree is made of earlier ones.
#[derive(Clone, Copy)]
pub enum Construction {
    Terminal,
    /// A subtree, extended by an arc from its top.
    Extended(u32, u32),
    /// Two subtrees with the same top.
    Merged(u32, u32),
}

#[derive(Clone, Copy, Default)]
pub struct Subtree<W> {
    pub set: u128,
    pub weight: W,
    pub top: u32,
    /// Its position in [`Subtrees::constructions`].
    pub number: u32,
}

/// A subtree that was formed by merging, or a single terminal, before it is extended along edges.
#[derive(Clone, Copy)]
pub struct Seed<W> {
    pub set: u128,
    pub weight: W,
    pub top: u32,
    pub construction: Construction,
}

#[derive(Default)]
pub struct Subtrees<W> {
    pub constructions: Buffer<Construction>,
    /// For each number of terminals from 1 up: the subtrees sorted by top, and where those of each
    /// top start.
    levels: Vec<(Buffer<Subtree<W>>, Buffer<u32>)>,
    open: Buffer<Subtree<W>>,
}

impl<W: EdgeWeight> Subtrees<W> {
    /// Adds a subtree to the open level, and returns its number.
    pub fn add(
        &mut self,
        budget: &Budget,
        Seed { set, weight, top, construction }: Seed<W>,
    ) -> Result<u32> {
        let number = number(self.constructions.len())?;
        budget.push(&mut self.constructions, construction)?;
        budget.push(&mut self.open, Subtree { set, weight, top, number })?;
        Ok(number)
    }

    pub fn close_level(&mut self, budget: &Budget, vertices: usize) -> Result<()> {
        let mut level = std::mem::take(&mut self.open);
        level.sort_unstable_by_key(|subtree| subtree.top);
        let start = |top| level.partition_point(|subtree| (subtree.top as usize) < top) as u32;
        let starts = budget.collect((0..vertices + 1).map(start))?;
        self.levels.push((level, starts));
        Ok(())
    }

    /// The subtrees with `size` terminals at `top`. Their level must be closed.
    pub fn at(&self, top: u32, size: usize) -> &[Subtree<W>] {
        let (level, starts) = &self.levels[size - 1];
        &level[starts[top as usize] as usize..starts[top as usize + 1] as usize]
    }

    /// The edges of these subtrees, together with the network's fixed edges.
    pub fn edge_set(
        &self,
        budget: &Budget,
        network: &Network<W>,
        origins: &mut Origins,
        parts: &[u32],
    ) -> Result<EdgeSet<W>> {
        let mut edge_set = network.fixed;
        let mut stack = budget.collect(parts.iter().copied())?;
        while let Some(number) = stack.pop() {
            budget.grow(&mut stack, 2)?;
            match self.constructions[number as usize] {
                Construction::Terminal => {}
                Construction::Merged(a, b) => stack.extend([a, b]),
                Construction::Extended(below, arc) => {
                    stack.push(below);
                    edge_set = origins.join(edge_set, network.edges[arc as usize / 2].edge_set)?;
                }
            }
        }
        Ok(edge_set)
    }
}
