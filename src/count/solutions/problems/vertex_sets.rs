//! Independent sets and dominating sets, component by component.

use super::selections::write_covers;
use crate::circuit::builder::{self, Gates};
use crate::circuit::moves::{Gate, Sink, weight_of};
use crate::collections::sort::largest_first;
use crate::count::domain::Domain;
use crate::count::hard_core::Core;
use crate::count::solutions::part::{Arithmetic, MOVE_WORK, Part, Shape, SparseShape};
use crate::count::vertex_sets::{independent_search, without_loops};
use crate::error::Result;
use crate::model::{Graph, SimpleGraph};
use crate::runtime::{Budget, Buffer};
use crate::sparse::{DominatingSets, Labelings, Problem, Searcher};

pub fn independent(domain: &Domain, graph: &Graph) -> Result<Vec<Part>> {
    domain.admit(graph)?;
    let parts = components(domain, &without_loops(graph))?;
    Ok(parts.into_iter().map(|core| Part::new(names(&core), Independent(core))).collect())
}

pub fn dominating(domain: &Domain, graph: &Graph) -> Result<Vec<Part>> {
    domain.admit(graph)?;
    let parts = components(domain, &SimpleGraph::new(graph.vertex_count(), graph.edges()))?;
    Ok(parts.into_iter().map(|core| Part::new(names(&core), Dominating(core))).collect())
}

fn names(core: &SimpleGraph) -> Vec<usize> {
    core.names.iter().map(|&v| v as usize).collect()
}

/// The components of `whole`, largest first.
pub fn components(domain: &Domain, whole: &SimpleGraph) -> Result<Vec<SimpleGraph>> {
    domain.keep(256 * whole.len() as u128)?;
    let mut components = whole.components();
    largest_first(&mut components, |component| component.len());
    Ok(components.into_iter().map(|component| whole.induced(component)).collect())
}

/// Pushes a table with the weight of each independent set of the `allowed` vertices, each of which
/// comes with its item. Returns those sets as bit masks. `neighbors` are bit masks too.
pub fn write_independent_sets(
    budget: &Budget,
    neighbors: &[usize],
    allowed: &mut dyn Iterator<Item = (usize, usize)>,
    sink: &mut dyn Sink,
) -> Result<Buffer<u32>> {
    let mut gates = Gates::new(sink)?;
    // The set at position i has the node 1 + i.
    let mut sets = budget.filled(1, 0u32)?;
    for (v, item) in allowed {
        for position in 0..sets.len() {
            let set = sets[position];
            if set as usize & neighbors[v] == 0 {
                gates.weighted(weight_of(item), Gate::ONE + position as u32, Gate::ZERO)?;
                budget.push(&mut sets, set | 1 << v)?;
            }
        }
    }
    gates.finish(&mut (Gate::ONE..=sets.len() as u32))?;
    Ok(sets)
}

struct Independent(SimpleGraph);

impl Shape for Independent {
    fn core(&self, _: Arithmetic) -> Core {
        let n = self.0.len();
        Core::of_vertices(n, n).with_work(|| MOVE_WORK * (n as f64).exp2())
    }
    fn dense(&self, budget: &Budget, _: Arithmetic, sink: &mut dyn Sink) -> Result<()> {
        let allowed = &mut (0..self.0.len()).map(|v| (v, v));
        let sets = write_independent_sets(budget, &self.0.masks(), allowed, sink)?;
        builder::sum(sink, sets.len())
    }
    fn sparse(&self) -> Option<&dyn SparseShape> {
        Some(self)
    }
}

impl SparseShape for Independent {
    fn problem(&self) -> Box<dyn Problem + '_> {
        Box::new(Labelings::of_vertices(&self.0))
    }
    fn search<'a>(&'a self, domain: &'a Domain) -> Result<Option<Box<dyn Searcher + 'a>>> {
        independent_search(domain, &self.0, false)
    }
}

struct Dominating(SimpleGraph);

impl Shape for Dominating {
    fn core(&self, _: Arithmetic) -> Core {
        let n = self.0.len();
        // Few of the sets of vertices are a union of neighborhoods.
        Core::of_vertices(n, n).with_work(|| MOVE_WORK * (n as f64).exp2())
    }
    /// A dominating set is a cover by closed neighborhoods.
    fn dense(&self, budget: &Budget, _: Arithmetic, sink: &mut dyn Sink) -> Result<()> {
        let closed = self.0.masks().into_iter().enumerate().map(|(v, around)| around | 1 << v);
        write_covers(budget, self.0.len(), &Vec::from_iter(closed), sink)
    }
    fn sparse(&self) -> Option<&dyn SparseShape> {
        Some(self)
    }
}

impl SparseShape for Dominating {
    fn problem(&self) -> Box<dyn Problem + '_> {
        Box::new(DominatingSets(&self.0))
    }
}
