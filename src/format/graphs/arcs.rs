//! Collects edges that a file may list from one end or from both.

use std::collections::HashMap;
use std::hash::BuildHasher;

use super::builder::GraphBuilder;
use crate::error::Result;
use crate::format::context::{ReadContext, refuse};
use crate::runtime::memory;

/// An edge's multiplicity is the larger of the numbers of times that its two ends list it.
pub struct Arcs<'o> {
    pub builder: GraphBuilder<'o>,
    listings: HashMap<(u32, u32), Listing>,
}

/// How one pair of vertices has been listed.
#[derive(Default)]
struct Listing {
    line: usize,
    /// How often from the smaller end, and how often from the larger.
    counts: [u32; 2],
    /// For each end, the sum of the hashes of the weights that it lists, which ignores their order.
    checksums: [u64; 2],
}

impl<'o> Arcs<'o> {
    pub fn new(builder: GraphBuilder<'o>) -> Self {
        Self { builder, listings: HashMap::new() }
    }

    pub fn add(&mut self, from: usize, to: usize, line: usize, weight: Option<&str>) -> Result<()> {
        if from == to {
            return self.builder.edge(from, to, line, weight);
        }
        let weight = self.builder.weight(weight, line)?;
        let side = usize::from(from > to);
        let hash = weight.as_ref().map_or(0, |x| self.listings.hasher().hash_one(x.to_string()));
        memory::grow_map(&mut self.listings)?;
        let listing = self.listings.entry((from.min(to) as u32, from.max(to) as u32)).or_default();
        listing.line = line;
        listing.counts[side] = listing.counts[side].saturating_add(1);
        listing.checksums[side] = listing.checksums[side].wrapping_add(hash);
        let is_new = listing.counts[side] > listing.counts[1 - side];
        if is_new { self.builder.weighted_edge(from, to, line, weight) } else { Ok(()) }
    }

    /// The first line with an edge that its two ends list a different number of times.
    pub fn one_sided(&self) -> Option<usize> {
        self.first(|listing| listing.counts[0] != listing.counts[1])
    }

    /// Whether each edge among the first `count` vertices is listed from both ends, and one is.
    pub fn is_symmetric_among(&self, count: usize) -> bool {
        let mut inner =
            self.listings.iter().filter(|&(&(_, v), _)| (v as usize) < count).peekable();
        inner.peek().is_some() && inner.all(|(_, listing)| listing.counts == [1, 1])
    }

    fn first(&self, test: impl Fn(&Listing) -> bool) -> Option<usize> {
        self.listings.values().filter(|listing| test(listing)).map(|listing| listing.line).min()
    }

    pub fn finish(self, context: &mut ReadContext) -> Result<GraphBuilder<'o>> {
        let is_mutual = |listing: &Listing| !listing.counts.contains(&0);
        let differs =
            |listing: &Listing| is_mutual(listing) && listing.checksums[0] != listing.checksums[1];
        if let Some(line) = self.first(differs) {
            refuse!(line, "an edge has a different weight here than in the list of its other end");
        }
        if let Some(line) = self.first(is_mutual).and(self.one_sided()) {
            context.note(line, "an edge is listed from this end only, and others from both; all are read as undirected");
        }
        Ok(self.builder)
    }
}
