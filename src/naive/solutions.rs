//! The solutions of each problem, listed by trying every set of items.

use std::ops::Sub;

use num_traits::{One, Zero};

use super::counts::each_way;
use crate::error::{Error, Result};
use crate::model::{CoverKind, Family, Graph};
use crate::runtime::memory;
use crate::semiring::Goal;

/// As [`Solutions`](crate::Solutions), but a list of them all. The items are in the same order.
///
/// ```
/// use setconv::{Graph, naive};
///
/// let sets = naive::Solutions::independent_sets(&Graph::from_edges(3, [(0, 1), (1, 2)])?)?;
/// assert_eq!(sets.all(), [vec![], vec![0], vec![1], vec![2], vec![0, 2]]);
/// assert_eq!(sets.total(&[2, 3, 5])?, 21);
/// # Ok::<(), setconv::Error>(())
/// ```
///
/// # Errors
///
/// Each constructor fails if there are 2^64 ways to try, or the list does not fit in memory. Each
/// question fails unless it gets one weight for each item.
#[derive(Clone, Debug)]
pub struct Solutions {
    items: usize,
    all: Vec<Vec<usize>>,
}

#[allow(clippy::missing_errors_doc, reason = "the type lists them for all methods")]
impl Solutions {
    /// The solutions that `solution` makes of the ways to take one of each of the `choices`.
    fn of_ways(
        items: usize,
        choices: &[usize],
        solution: impl Fn(&[usize]) -> Option<Vec<usize>>,
    ) -> Result<Self> {
        let mut all = Vec::new();
        let mut outcome = Ok(());
        each_way(choices, |way| {
            if let Some(solution) = solution(way).filter(|_| outcome.is_ok()) {
                outcome = memory::push(&mut all, solution);
            }
        })?;
        outcome.map(|()| Self { items, all })
    }

    /// The sets of items for which `is_solution` holds.
    fn of_sets(items: usize, is_solution: impl Fn(&[usize]) -> bool) -> Result<Self> {
        Self::of_ways(items, &vec![2; items.min(64)], |way| {
            Some(Vec::from_iter((0..items).filter(|&item| way[item] == 1)))
                .filter(|set| is_solution(set))
        })
    }

    /// As [`Solutions::independent_sets`](crate::Solutions::independent_sets).
    pub fn independent_sets(graph: &Graph) -> Result<Self> {
        Self::of_sets(graph.vertex_count(), |set| {
            !graph.edges().any(|(u, v)| set.contains(&u) && set.contains(&v))
        })
    }

    /// As [`Solutions::dominating_sets`](crate::Solutions::dominating_sets).
    pub fn dominating_sets(graph: &Graph) -> Result<Self> {
        let dominates =
            |u: usize, v: usize| u == v || graph.edges().any(|edge| edge == (u.min(v), u.max(v)));
        let n = graph.vertex_count();
        Self::of_sets(n, |set| (0..n).all(|v| set.iter().any(|&u| dominates(u, v))))
    }

    /// As [`Solutions::matchings`](crate::Solutions::matchings).
    pub fn matchings(graph: &Graph) -> Result<Self> {
        Self::of_sets(graph.edges().len(), |edges| {
            let ends =
                Vec::from_iter(edges.iter().flat_map(|&edge| <[usize; 2]>::from(graph.edge(edge))));
            (0..ends.len()).all(|i| !ends[..i].contains(&ends[i]))
        })
    }

    /// As [`Solutions::perfect_matchings`](crate::Solutions::perfect_matchings).
    pub fn perfect_matchings(graph: &Graph) -> Result<Self> {
        let mut matchings = Self::matchings(graph)?;
        matchings.all.retain(|edges| 2 * edges.len() == graph.vertex_count());
        Ok(matchings)
    }

    /// As [`Solutions::list_colorings`](crate::Solutions::list_colorings). Each list must be in
    /// increasing order.
    pub fn list_colorings(graph: &Graph, lists: &[impl AsRef<[u64]>]) -> Result<Self> {
        if lists.len() != graph.vertex_count()
            || !lists.iter().all(|list| list.as_ref().is_sorted_by(|a, b| a < b))
        {
            return Err(Error::InvalidArgument(
                "each vertex needs one list, in increasing order".into(),
            ));
        }
        let lens = Vec::from_iter(lists.iter().map(|list| list.as_ref().len()));
        Self::of_ways(lens.iter().sum(), &lens, |way| {
            let color = |v: usize| lists[v].as_ref()[way[v]];
            let item = |v: usize| lens[..v].iter().sum::<usize>() + way[v];
            graph
                .edges()
                .all(|(u, v)| color(u) != color(v))
                .then(|| (0..way.len()).map(item).collect())
        })
    }

    /// As [`Solutions::covers`](crate::Solutions::covers).
    pub fn covers(family: &Family, kind: CoverKind) -> Result<Self> {
        Self::of_sets(family.sets().len(), |sets| {
            (0..family.element_count()).all(|element| {
                let holders =
                    sets.iter().filter(|&&set| family.set(set).any(|member| member == element));
                match (kind, holders.count()) {
                    (_, 0) => kind == CoverKind::Packing || family.is_secondary(element),
                    (_, holders) => holders == 1 || kind == CoverKind::Cover,
                }
            })
        })
    }

    /// As [`Solutions::connecting`](crate::Solutions::connecting).
    pub fn connecting(graph: &Graph, terminals: Option<&[usize]>) -> Result<Self> {
        let terminals =
            terminals.map_or_else(|| (0..graph.vertex_count()).collect(), <[_]>::to_vec);
        Self::of_sets(graph.edges().len(), |edges| {
            let mut reached = Vec::from_iter(terminals.first().copied());
            let leaves = |reached: &[usize], (u, v): (usize, usize)| {
                reached.contains(&u) != reached.contains(&v)
            };
            while let Some((u, v)) =
                edges.iter().map(|&edge| graph.edge(edge)).find(|&ends| leaves(&reached, ends))
            {
                reached.extend([u, v]);
            }
            terminals.iter().all(|terminal| reached.contains(terminal))
        })
    }

    /// As [`Solutions::partitions`](crate::Solutions::partitions). Each element names the least
    /// element of its block.
    pub fn partitions(n: usize) -> Result<Self> {
        Self::of_ways(1 << n.min(30), &Vec::from_iter(1..=n.min(30)), |least| {
            let block = |first: usize| {
                (0..n).filter(|&element| least[element] == first).map(|element| 1 << element).sum()
            };
            let mut blocks =
                Vec::from_iter((0..n).filter(|&element| least[element] == element).map(block));
            blocks.sort_unstable();
            least.iter().all(|&first| least[first] == first).then_some(blocks)
        })
    }

    /// Every solution, as the positions of its items in increasing order.
    pub fn all(&self) -> &[Vec<usize>] {
        &self.all
    }

    fn check<T>(&self, weights: &[T]) -> Result<()> {
        crate::operation::expect_len(0, weights.len(), self.items)
    }

    /// The sum of the products of the solutions that are `wanted`.
    fn sum<T: Clone + Zero + One>(&self, weights: &[T], wanted: impl Fn(&[usize]) -> bool) -> T {
        let product = |solution: &Vec<usize>| {
            solution.iter().fold(T::one(), |product, &item| product * weights[item].clone())
        };
        self.all
            .iter()
            .filter(|solution| wanted(solution))
            .map(product)
            .fold(T::zero(), |sum, term| sum + term)
    }

    /// As [`Solutions::total`](crate::Solutions::total).
    pub fn total<T: Clone + Zero + One>(&self, weights: &[T]) -> Result<T> {
        self.check(weights)?;
        Ok(self.sum(weights, |_| true))
    }

    /// As [`Solutions::unnormalized_marginals`](crate::Solutions::unnormalized_marginals).
    pub fn unnormalized_marginals<T: Clone + Zero + One>(&self, weights: &[T]) -> Result<Vec<T>> {
        self.check(weights)?;
        memory::collect(
            (0..self.items).map(|item| self.sum(weights, |solution| solution.contains(&item))),
        )
    }

    /// As [`Solutions::best`](crate::Solutions::best): the best sum, and all solutions that have it.
    pub fn best<T: Clone + Zero + Ord>(
        &self,
        weights: &[T],
        goal: Goal,
    ) -> Result<Option<(T, Vec<Vec<usize>>)>> {
        self.check(weights)?;
        let sum = |solution: &Vec<usize>| {
            solution.iter().fold(T::zero(), |sum, &item| sum + weights[item].clone())
        };
        let sums = self.all.iter().map(sum);
        let best = if goal == Goal::Minimize { sums.min() } else { sums.max() };
        let attaining =
            |best: &T| self.all.iter().filter(|solution| sum(solution) == *best).cloned().collect();
        Ok(best.map(|best| (best.clone(), attaining(&best))))
    }
}

/// As [`reliability`](crate::reliability): Σ Π p · Π (1 − p) over the connecting sets of edges, with
/// p for the edges in the set and 1 − p for the others.
///
/// # Errors
///
/// If there is not one probability for each edge, or there are 64 edges or more.
pub fn reliability<T>(graph: &Graph, probabilities: &[T], terminals: Option<&[usize]>) -> Result<T>
where
    T: Clone + Zero + One + Sub<Output = T>,
{
    let connecting = Solutions::connecting(graph, terminals)?;
    connecting.check(probabilities)?;
    let chance = |working: &Vec<usize>| {
        let factor = |(edge, p): (usize, T)| if working.contains(&edge) { p } else { T::one() - p };
        probabilities
            .iter()
            .cloned()
            .enumerate()
            .map(factor)
            .fold(T::one(), |product, factor| product * factor)
    };
    Ok(connecting.all.iter().map(chance).fold(T::zero(), |sum, term| sum + term))
}
