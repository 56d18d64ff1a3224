//! Sweeps that give each vertex a label, where some pairs of labels may not be adjacent.
//!
//! Independent sets, dominating sets and list colorings have this form. A state has one bit for
//! each label of each vertex of the frontier.

use std::borrow::Cow;

use num_bigint::BigInt;

use super::bits::{self, Bits, MOST_BITS, Rule};
use crate::arith::floats::extended::Extended;
use crate::circuit::moves::{Choice, MINUS_ONE, ONE, weight_of};
use crate::error::Result;
use crate::model::SimpleGraph;
use crate::runtime::{Budget, Held, Reservation};
use crate::sparse::orders::growth::{Growth, Joins};
use crate::sparse::orders::schedule::Schedule;
use crate::sparse::sweep::problem::{Axis, Bag, Counted, Meeting, Pass, Problem, States};
use crate::sparse::sweep::tables::Tables;
use crate::sparse::sweep::weights::{Weight, Weights};

#[derive(Clone, Copy)]
struct Label {
    name: u64,
    /// The label that no neighbor may have. The relation must be symmetric.
    excludes: Option<u64>,
    weight: u32,
}

/// The labelings of a graph. In a witness, each tag is (vertex, position of its label).
pub struct Labelings<'a> {
    graph: &'a SimpleGraph,
    /// The labels of each vertex, sorted by name. The last list also serves all later vertices.
    lists: Vec<Vec<Label>>,
    longest: usize,
    weights: Weights,
    degree: usize,
    bound: Extended,
    /// The fraction of the states that survive an edge within the frontier.
    kept: f64,
}

impl<'a> Labelings<'a> {
    pub fn independent_sets(graph: &'a SimpleGraph, by_size: bool) -> Self {
        let mut weights = Weights::new();
        let inside =
            Label { name: 1, excludes: Some(1), weight: weights.add_counted(1.into(), by_size) };
        let lists = vec![vec![Label { name: 0, excludes: None, weight: ONE }, inside]];
        // The two ends of each edge of a matching have three valid labelings, and at most one end
        // is in the set.
        let pairs = graph.greedy_matching().len();
        let n = graph.len();
        let bound =
            (0..pairs).fold(Extended::new(1.0, (n - 2 * pairs) as i64), |x, _| x * 3.0.into());
        let degree = if by_size { n - pairs } else { 0 };
        Self { graph, lists, longest: 2, weights, degree, bound, kept: 0.809 }
    }

    /// Dominating sets, by inclusion–exclusion: a vertex is in the set, or marked as undominated,
    /// or neither. A join then only compares labels, whereas the usual states would need a covering
    /// product.
    pub fn dominating_sets(graph: &'a SimpleGraph, by_size: bool) -> Self {
        let mut weights = Weights::new();
        let lists = vec![vec![
            Label { name: 0, excludes: None, weight: ONE },
            Label { name: 1, excludes: Some(2), weight: weights.add_counted(1.into(), by_size) },
            Label { name: 2, excludes: Some(1), weight: MINUS_ONE },
        ]];
        let degree = if by_size { graph.len() } else { 0 };
        let bound = Extended::new(1.0, graph.len() as i64);
        Self { graph, lists, longest: 3, weights, degree, bound, kept: 0.805 }
    }

    /// The proper colorings with this many `colors` in which vertex 0 has the first color.
    pub fn colorings(graph: &'a SimpleGraph, colors: usize) -> Self {
        let label = |name| Label { name, excludes: Some(name), weight: ONE };
        let lists = vec![vec![label(0)], (0..colors as u64).map(label).collect()];
        // Each vertex differs from its parent in a spanning tree.
        let bound = (1..graph.len()).fold(Extended::ONE, |x, _| x * (colors as f64 - 1.0).into());
        Self::of_colors(graph, lists, Weights::new(), bound)
    }

    /// List colorings. Each list has its colors in increasing order, each with a weight.
    pub fn list_colorings<'b>(
        graph: &'a SimpleGraph,
        lists: impl Iterator<Item = impl Iterator<Item = (&'b u64, &'b BigInt)>>,
        bound: Extended,
    ) -> Self {
        let mut weights = Weights::new();
        let mut label = |(&name, weight): (&u64, &BigInt)| Label {
            name,
            excludes: Some(name),
            weight: weights.add(Weight::Integer(weight.clone())),
        };
        let lists = lists.map(|list| list.map(&mut label).collect()).collect();
        Self::of_colors(graph, lists, weights, bound)
    }

    /// The independent sets, with each vertex as an item.
    pub fn of_vertices(graph: &'a SimpleGraph) -> impl Problem {
        let unweighted = Self::independent_sets(graph, false);
        let [outside, inside] = [0, 1].map(|label| unweighted.lists[0][label]);
        let list = |v| vec![outside, Label { weight: weight_of(v), ..inside }];
        Self { lists: (0..graph.len()).map(list).collect(), ..unweighted }
    }

    /// List colorings, with each color of each list as an item. The lists must be sorted.
    pub fn of_colored_vertices(
        graph: &'a SimpleGraph,
        lists: &[Vec<u64>],
    ) -> impl Problem + use<'a> {
        let mut weights = (0..).map(weight_of);
        let label = |(&name, weight)| Label { name, excludes: Some(name), weight };
        let lists = lists.iter().map(|list| list.iter().zip(&mut weights).map(label).collect());
        Self::of_colors(graph, lists.collect(), Weights::new(), Extended::UNBOUNDED)
    }

    fn of_colors(
        graph: &'a SimpleGraph,
        lists: Vec<Vec<Label>>,
        weights: Weights,
        bound: Extended,
    ) -> Self {
        let longest = lists.iter().map(Vec::len).fold(2, usize::max);
        Self { graph, lists, longest, weights, degree: 0, bound, kept: 1.0 - 1.0 / longest as f64 }
    }

    fn labels(&self, v: usize) -> &[Label] {
        &self.lists[v.min(self.lists.len() - 1)]
    }

    fn all_bits<const N: usize>(&self, schedule: &Schedule, v: usize) -> Bits<N> {
        Bits::of((0..self.longest).map(|label| schedule.slot(v) * self.longest + label))
    }

    /// For each label of `v`: its own bit, and the bits of the labels that it excludes on the
    /// `present` vertices.
    fn options<const N: usize>(
        &self,
        schedule: &Schedule,
        v: usize,
        present: &[u32],
    ) -> Vec<[Bits<N>; 2]> {
        let bit = |v: usize, label: usize| schedule.slot(v) * self.longest + label;
        let around = Vec::from_iter(
            present.iter().map(|&u| u as usize).filter(|&u| self.graph.has_edge(v, u)),
        );
        let option = |(i, label): (usize, &Label)| {
            let excluded = around.iter().filter_map(|&u| {
                Some(bit(
                    u,
                    self.labels(u)
                        .binary_search_by_key(&label.excludes?, |other| other.name)
                        .ok()?,
                ))
            });
            [Bits::of([bit(v, i)]), Bits::of(excluded)]
        };
        self.labels(v).iter().enumerate().map(option).collect()
    }
}

/// A vertex gets its label when it enters the frontier, and contributes its weight when it is
/// eliminated.
impl<const N: usize> States<Bits<N>> for Labelings<'_> {
    const EMPTY: Bits<N> = Bits::NONE;

    fn eliminate(&self, bag: &Bag, tables: &mut Tables<Bits<N>>) -> Result<()> {
        let schedule = bag.schedule;
        let v = bag.vertex;
        let mut present = bag.before.to_vec();
        let mut waiting = Vec::new();
        for &u in [v as u32].iter().chain(bag.after).filter(|u| !bag.before.contains(u)) {
            if !waiting.is_empty() {
                bits::step(tables, &waiting, Bits::NONE)?;
            }
            let options = self.options(schedule, u as usize, &present).into_iter();
            waiting = options
                .map(|[adds, mask]| (Rule { mask, adds, ..Rule::ALWAYS }, ONE.into()))
                .collect();
            present.push(u);
        }
        // The last labeling step is merged with the elimination, unless that would make too many
        // rules.
        if !waiting.is_empty() && (self.longest > 4 || present.last() == Some(&(v as u32))) {
            bits::step(tables, &std::mem::take(&mut waiting), Bits::NONE)?;
        }
        if waiting.is_empty() {
            waiting.push((Rule::ALWAYS, ONE.into()));
        }
        let mut rules = Vec::new();
        for (i, [own, excluded]) in self.options(schedule, v, bag.after).into_iter().enumerate() {
            let choice =
                Choice { weight: self.labels(v)[i].weight, tag: Some([v as u32, i as u32]) };
            for (met, _) in waiting.iter().filter(|(met, _)| met.mask & own == Bits::NONE) {
                rules.push((
                    Rule { mask: met.mask | own | excluded, value: own, adds: met.adds },
                    choice,
                ));
            }
        }
        bits::step(tables, &rules, self.all_bits(schedule, v))
    }

    fn join(&self, meeting: &Meeting, tables: &mut Tables<Bits<N>>) -> Result<()> {
        let [first, second] = meeting.frontiers.map(|frontier| {
            frontier
                .iter()
                .fold(Bits::NONE, |all, &v| all | self.all_bits(meeting.schedule, v as usize))
        });
        tables.join(&[ONE.into()], |state| state & first & second, |a, b| Some((a | b, 0)))
    }
}

impl Problem for Labelings<'_> {
    fn graph(&self, _: &Budget) -> Result<Held<Cow<'_, SimpleGraph>>> {
        Ok(Reservation::default().holding(Cow::Borrowed(self.graph)))
    }
    fn growth(&self) -> Growth {
        let per_vertex = (self.longest as f64).ln();
        // A label that does not exclude itself may be on any of the vertices.
        let free = self.labels(0).iter().filter(|label| label.excludes != Some(label.name)).count();
        let least_scale = if free > 1 { 0.8 } else { 0.0 };
        Growth {
            least_scale,
            per_vertex,
            per_edge: -self.kept.ln(),
            damping: 0.0,
            moves_per_state: 2.0,
            joins: Joins::Agreeing,
        }
    }
    fn widest(&self) -> usize {
        (MOST_BITS / self.longest).saturating_sub(1)
    }
    fn sweep(&self, pass: Pass) -> Result<usize> {
        let bits = (pass.schedule.width + 1) * self.longest;
        bits::run(pass, self, bits)
    }
}

impl Counted for Labelings<'_> {
    fn weights(&self) -> &Weights {
        &self.weights
    }
    fn axes(&self) -> [Axis<'_>; 2] {
        [Axis::Degree(self.degree), Axis::UNUSED]
    }
    fn bound(&self, _: Option<&Schedule>) -> Extended {
        self.bound
    }
}
