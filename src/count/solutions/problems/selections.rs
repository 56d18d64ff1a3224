//! Covers, packings, matchings and partitions: the selections of sets from a family.

use super::trivial::{free, impossible};
use crate::arith::ranks::rank;
use crate::circuit::builder::{self, Gates};
use crate::circuit::moves::{Gate, MINUS_ONE, NO_LISTS, ONE, Op, Sink, weight_of};
use crate::count::covers::{self, dense::Masks};
use crate::count::domain::Domain;
use crate::count::hard_core::Core;
use crate::count::solutions::part::{
    Arithmetic, MOST_DENSE_ELEMENTS, MOVE_WORK, Part, Shape, SparseShape,
};
use crate::error::Result;
use crate::model::{CoverKind, Family, Graph};
use crate::runtime::Budget;
use crate::sparse::{Problem, Selections, Sets};

pub fn covers(domain: &Domain, family: &Family, kind: CoverKind) -> Result<Vec<Part>> {
    let Some(split) = covers::split(domain, family, &[], kind)? else { return Ok(impossible()) };
    let mut parts =
        Vec::from_iter(split.into_iter().map(|part| Part::new(part.origins, part.selections)));
    parts.extend(free((0..family.sets().len()).filter(|&set| family.members(set).is_empty())));
    Ok(parts)
}

/// A loop is in no matching.
pub fn matchings(domain: &Domain, graph: &Graph, kind: CoverKind) -> Result<Vec<Part>> {
    domain.admit(graph)?;
    let sets = graph.edges().map(|(u, v)| [u, v].into_iter().filter(move |_| u != v));
    let family = Family::from_sets(graph.vertex_count(), sets)?;
    let Some(split) = covers::split(domain, &family, &[], kind)? else { return Ok(impossible()) };
    let is_odd = |part: &covers::Part| {
        let family = &part.selections.family;
        family.element_count() % 2 == 1 && family.sets().all(|set| set.len() == 2)
    };
    if kind == CoverKind::Exact && split.iter().any(is_odd) {
        return Ok(impossible());
    }
    Ok(split.into_iter().map(|part| Part::new(part.origins, part.selections)).collect())
}

pub fn partitions(n: usize) -> Vec<Part> {
    if n == 0 { Vec::new() } else { vec![Part::new(0..1 << n, Partitions(n))] }
}

fn partition_work(arithmetic: Arithmetic, n: usize) -> f64 {
    arithmetic.convolution_work(n - 1) + 4.0 * MOVE_WORK * (n as f64).exp2()
}

/// The partitions of this many elements. The item of a block is its bit mask.
struct Partitions(usize);

impl Shape for Partitions {
    fn core(&self, _: Arithmetic) -> Core {
        // There is no other route to compare the work with.
        Core::of_elements(self.0)
    }
    fn dense(&self, budget: &Budget, _: Arithmetic, sink: &mut dyn Sink) -> Result<()> {
        let mut gates = Gates::new(sink)?;
        for block in 1..1 << self.0 {
            gates.weighted(weight_of(block), Gate::ONE, Gate::ZERO)?;
        }
        gates.finish_whole()?;
        // The empty block is never read, so a constant can be in its place.
        builder::sum_over_partitions(sink, budget, self.0, Gate::ONE)
    }
    fn most_items(&self) -> usize {
        self.0
    }
}

impl Shape for Selections {
    fn core(&self, arithmetic: Arithmetic) -> Core {
        let n = self.family.element_count();
        Core::of_elements(n).with_work(|| match self.may_overlap {
            false => partition_work(arithmetic, n),
            true if self.has_signs(arithmetic) => 2.0 * n as f64 * MOVE_WORK * (n as f64).exp2(),
            true => self.family.sets().len() as f64 * MOVE_WORK * (n as f64).exp2(),
        })
    }

    fn dense(&self, budget: &Budget, arithmetic: Arithmetic, sink: &mut dyn Sink) -> Result<()> {
        let _masks = budget.reserve(8 * self.family.sets().len() as u128)?;
        let masks = Masks::of(self);
        match self.may_overlap {
            false => write_disjoint(budget, &masks, sink),
            true if self.has_signs(arithmetic) => write_signed_covers(budget, &masks, sink),
            true => write_covers(budget, masks.elements, &masks.sets, sink),
        }
    }

    /// Inclusion–exclusion takes a pass for each element, and the other route one for each set.
    fn has_signs(&self, arithmetic: Arithmetic) -> bool {
        let n = self.family.element_count();
        self.may_overlap
            && arithmetic == Arithmetic::Ring
            && n <= MOST_DENSE_ELEMENTS
            && self.family.sets().len() > 4 * n
    }

    fn sparse(&self) -> Option<&dyn SparseShape> {
        Some(self)
    }
    fn most_items(&self) -> usize {
        self.most_sets()
    }
}

impl SparseShape for Selections {
    fn problem(&self) -> Box<dyn Problem + '_> {
        Box::new(Sets::of_items(self))
    }
}

/// Disjoint selections are the partitions of all elements, where an element that need not be
/// covered may also be a block of its own.
fn write_disjoint(budget: &Budget, masks: &Masks, sink: &mut dyn Sink) -> Result<()> {
    let mut gates = Gates::new(sink)?;
    let mut blocks = budget.filled(1 << masks.elements, Gate::ZERO)?;
    for single in
        (0..masks.elements).map(|element| 1 << element).filter(|bit| masks.required & bit == 0)
    {
        blocks[single] = Gate::ONE;
    }
    for (item, &set) in masks.sets.iter().enumerate() {
        blocks[set] = gates.weighted(weight_of(item), Gate::ONE, blocks[set])?;
    }
    gates.finish(&mut blocks.iter().copied())?;
    drop(blocks);
    builder::sum_over_partitions(sink, budget, masks.elements, 0)
}

/// The covers by `sets`, one set after the other. There is a state for each union so far.
pub fn write_covers(
    budget: &Budget,
    elements: usize,
    sets: &[usize],
    sink: &mut dyn Sink,
) -> Result<()> {
    const UNSEEN: u32 = u32::MAX;
    let mut unions = budget.filled(1, 0u32)?;
    let mut states = budget.filled(1 << elements, UNSEEN)?;
    states[0] = 0;
    sink.take(Op::Open, NO_LISTS)?;
    for (item, &set) in sets.iter().enumerate() {
        let sources = 0..unions.len() as u32;
        builder::copy(sink, &mut sources.clone())?;
        builder::in_chunks(&mut sources.clone(), &mut |chunk| {
            let mut firsts = Vec::new();
            let mut others = Vec::new();
            for &source in chunk {
                let union = unions[source as usize] | set as u32;
                let state = &mut states[union as usize];
                if *state == UNSEEN {
                    *state = unions.len() as u32;
                    budget.push(&mut unions, union)?;
                    firsts.push(source);
                } else {
                    others.extend([source, *state]);
                }
            }
            sink.take(Op::Step(weight_of(item).into()), [&firsts, &others, &[]])
        })?;
        builder::close(sink, 1)?;
    }
    builder::copy(sink, &mut states.last().copied().filter(|&state| state != UNSEEN).into_iter())?;
    builder::close(sink, 1)
}

/// The covers by inclusion–exclusion: Σ (−1)^(n − |S|) Π (1 + w), over the sets within S. The
/// products come from a zeta transform that multiplies.
fn write_signed_covers(budget: &Budget, masks: &Masks, sink: &mut dyn Sink) -> Result<()> {
    let n = masks.elements;
    let mut gates = Gates::new(sink)?;
    let mut within = budget.filled(1 << n, Gate::ONE)?;
    for (item, &set) in masks.sets.iter().enumerate() {
        within[set] = gates.weighted(weight_of(item), within[set], within[set])?;
    }
    for bit in (0..n).map(|element| 1 << element) {
        for set in (0..within.len()).filter(|set| set & bit != 0) {
            within[set] = gates.product(within[set], within[set ^ bit])?;
        }
        gates.keep_only(&mut [&mut within])?;
    }
    for (set, term) in within.iter_mut().enumerate() {
        let sign = if (n - rank(set)).is_multiple_of(2) { ONE } else { MINUS_ONE };
        *term = gates.weighted(sign, *term, Gate::ZERO)?;
    }
    gates.finish(&mut within.iter().copied())?;
    builder::sum(sink, within.len())
}
