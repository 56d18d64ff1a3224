//! List colorings, component by component.

use std::collections::BTreeMap;

use num_bigint::BigInt;
use num_traits::One;

use super::trivial::impossible;
use super::vertex_sets::{components, write_independent_sets};
use crate::circuit::builder::{self, Gates};
use crate::circuit::moves::{Gate, Sink};
use crate::count::colorings::as_covers;
use crate::count::domain::Domain;
use crate::count::hard_core::Core;
use crate::count::solutions::part::{Arithmetic, MOVE_WORK, Part, Shape, SparseShape};
use crate::error::Result;
use crate::model::{Graph, SimpleGraph};
use crate::runtime::Budget;
use crate::sparse::{Labelings, Problem, Searcher};

/// `pairs` are the items: each vertex with each of its colors, in increasing order.
pub fn split(domain: &Domain, graph: &Graph, pairs: &[(usize, u64)]) -> Result<Vec<Part>> {
    domain.admit(graph)?;
    domain.keep(128 * pairs.len() as u128)?;
    let items_of = |v: usize| {
        pairs.partition_point(|pair| pair.0 < v)..pairs.partition_point(|pair| pair.0 <= v)
    };
    let n = graph.vertex_count();
    if graph.edges().any(|(u, v)| u == v) || (0..n).any(|v| items_of(v).is_empty()) {
        return Ok(impossible());
    }
    let part = |graph: SimpleGraph| {
        let items = Vec::from_iter(graph.names.iter().map(|&v| items_of(v as usize)));
        let lists = items
            .iter()
            .map(|items| pairs[items.clone()].iter().map(|pair| pair.1).collect())
            .collect();
        Part::new(items.into_iter().flatten(), Colorings { graph, lists })
    };
    Ok(components(domain, &SimpleGraph::new(n, graph.edges()))?.into_iter().map(part).collect())
}

struct Colorings {
    graph: SimpleGraph,
    /// The colors of each vertex, in increasing order. The items are numbered in the same order.
    lists: Vec<Vec<u64>>,
}

impl Colorings {
    /// For each color, the vertices that may take it, each with that item.
    fn classes(&self) -> Vec<Vec<(usize, usize)>> {
        let pairs = self
            .lists
            .iter()
            .enumerate()
            .flat_map(|(v, list)| list.iter().map(move |color| (v, color)));
        let mut classes = BTreeMap::<_, Vec<_>>::new();
        for (item, (v, color)) in pairs.enumerate() {
            classes.entry(color).or_default().push((v, item));
        }
        classes.into_values().collect()
    }
}

impl Shape for Colorings {
    fn core(&self, arithmetic: Arithmetic) -> Core {
        let n = self.graph.len();
        Core::of_vertices(n, n).with_work(|| {
            let colors = self.classes().len() as f64;
            (colors - 2.0).max(0.0) * arithmetic.convolution_work(n)
                + 3.0 * colors * MOVE_WORK * (n as f64).exp2()
        })
    }

    /// The vertices of one color are an independent set, so each color is one factor of a subset
    /// convolution. Of the last product, only the full set is needed.
    fn dense(&self, budget: &Budget, _: Arithmetic, sink: &mut dyn Sink) -> Result<()> {
        let n = self.graph.len();
        let all = (1u32 << n) - 1;
        let neighbors = self.graph.masks();
        Gates::new(sink)?
            .finish(&mut (0..=all).map(|set| if set == 0 { Gate::ONE } else { Gate::ZERO }))?;
        let mut classes = self.classes().into_iter().peekable();
        while let Some(class) = classes.next() {
            let sets = write_independent_sets(budget, &neighbors, &mut class.into_iter(), sink)?;
            if classes.peek().is_none() {
                return builder::dot(
                    sink,
                    &mut sets.iter().enumerate().map(|(i, set)| [all ^ set, i as u32]),
                );
            }
            builder::convolve(sink, budget, n, 0, Some(&sets))?;
            builder::close(sink, 2)?;
        }
        Ok(())
    }

    fn sparse(&self) -> Option<&dyn SparseShape> {
        Some(self)
    }
    fn most_items(&self) -> usize {
        self.graph.len()
    }
}

impl SparseShape for Colorings {
    fn problem(&self) -> Box<dyn Problem + '_> {
        Box::new(Labelings::of_colored_vertices(&self.graph, &self.lists))
    }
    fn search<'a>(&'a self, domain: &'a Domain) -> Result<Option<Box<dyn Searcher + 'a>>> {
        let unweighted =
            |list: &Vec<u64>| list.iter().map(|&color| (color, BigInt::one())).collect();
        let ways: Vec<BTreeMap<_, _>> = self.lists.iter().map(unweighted).collect();
        as_covers::of_lists(domain, &self.graph, &Vec::from_iter(&ways))
    }
}
