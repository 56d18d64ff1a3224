//! Writes the search for independent sets as a circuit, whose items are the vertices.

use std::collections::HashMap;

use super::clock::Clock;
use super::subgraphs::{IndependentSets, members, size};
use crate::circuit::builder::{Gates, Node, TABLE_GATES};
use crate::circuit::moves::{Gate, Sink, weight_of};
use crate::error::Result;
use crate::runtime::{Reservation, memory};

/// The bytes of a cached subgraph besides its bit set: the map, and its nodes in a table.
const ENTRY_BYTES: usize = 400;

/// One search in progress. Each of its methods pushes the node of a subgraph onto `live`.
pub struct Writer<'a> {
    sets: &'a IndependentSets<'a>,
    clock: Clock<'a>,
    gates: Gates<'a>,
    live: Vec<Node>,
    /// The connected subgraphs seen so far, each with the position of its node in `cached`.
    cache: HashMap<Vec<u64>, usize>,
    cached: Vec<Node>,
    room: Reservation,
    /// The cache starts over at this size. That must not depend on the memory that is left, or
    /// the circuit would differ between runs.
    most_cached: usize,
    nodes: u64,
}

impl<'a> Writer<'a> {
    /// Writes the circuit, and returns the number of subgraphs visited.
    pub fn write(
        sets: &'a IndependentSets<'a>,
        clock: Clock<'a>,
        cache_bytes: u64,
        sink: &'a mut dyn Sink,
    ) -> Result<u64> {
        let mut writer = Self {
            sets,
            clock,
            gates: Gates::new(sink)?,
            live: Vec::new(),
            cache: HashMap::new(),
            cached: Vec::new(),
            room: Reservation::default(),
            most_cached: cache_bytes as usize / (ENTRY_BYTES + 8 * sets.words),
            nodes: 0,
        };
        writer.any(sets.all())?;
        let total = writer.pop();
        writer.gates.finish_with(total)?;
        Ok(writer.nodes)
    }

    fn pop(&mut self) -> Node {
        self.live.pop().unwrap_or(Gate::ZERO)
    }

    fn push(&mut self, node: Node) -> Result<()> {
        self.live.push(node);
        if self.gates.len() > TABLE_GATES + 4 * self.cached.len() {
            self.gates.keep_only(&mut [&mut self.live, &mut self.cached])?;
        }
        Ok(())
    }

    fn any(&mut self, mut set: Vec<u64>) -> Result<()> {
        self.live.push(Gate::ONE);
        while size(&set) > 0 {
            let component = self.sets.take_component(&mut set);
            self.connected(component)?;
            let [factor, product] = [self.pop(), self.pop()];
            let product = self.gates.product(product, factor)?;
            self.push(product)?;
        }
        Ok(())
    }

    fn connected(&mut self, set: Vec<u64>) -> Result<()> {
        self.clock.spend(self.sets.subgraph_steps(&set))?;
        if let Some(&position) = self.cache.get(&set) {
            return self.push(self.cached[position]);
        }
        self.nodes += 1;
        let Some(v) = self.sets.pivot(&set) else {
            let mut levels = set.clone();
            levels.resize((size(&set) + 2) * set.len(), 0);
            return self.list(&mut levels);
        };
        self.any(IndependentSets::without(&set, v))?;
        self.any(self.sets.beside(&set, v))?;
        let [with, without] = [self.pop(), self.pop()];
        let node = self.gates.weighted(weight_of(v), with, without)?;

        if self.cached.len() >= self.most_cached {
            (self.cache, self.cached, self.room) = Default::default();
        }
        self.room.join(self.clock.job.budget.take((ENTRY_BYTES / 2 + 8 * set.len()) as u128)?);
        memory::grow_map(&mut self.cache)?;
        self.cache.insert(set, self.cached.len());
        memory::push(&mut self.cached, node)?;
        self.push(node)
    }

    /// Lists the independent subsets of the first bit set in `levels`. The others are scratch.
    fn list(&mut self, levels: &mut [u64]) -> Result<()> {
        let words = self.sets.words;
        let (untried, below) = levels.split_at_mut(words);
        self.live.push(Gate::ONE);
        loop {
            let Some(v) = members(untried).next() else { return Ok(()) };
            untried[v / 64] &= !(1 << (v % 64));
            for ((joining, untried), around) in
                below.iter_mut().zip(&*untried).zip(self.sets.around(v))
            {
                *joining = untried & !around;
            }
            self.list(below)?;
            let [with, others] = [self.pop(), self.pop()];
            let sum = self.gates.weighted(weight_of(v), with, others)?;
            self.push(sum)?;
            self.clock.spend(4 + words as u64)?;
        }
    }
}
