//! Selections of sets from a family: the common form of covers, packings, matchings and permanents.

use num_bigint::BigInt;

use super::orders::schedule::WIDEST;
use crate::error::{Error, Result};
use crate::model::{Family, SimpleGraph};
use crate::runtime::{Budget, Buffer, Held};

/// A counting problem: sum, over the selections that cover every primary element, the product of
/// the weights of their sets.
#[derive(Clone, Default)]
pub struct Selections {
    /// The family, which is connected and has no empty sets.
    pub family: Family,
    /// Each element's number in the input.
    pub names: Vec<u32>,
    /// One weight for each set, or empty if all are 1.
    pub weights: Vec<BigInt>,
    /// Whether an element may be in two of the selected sets.
    pub may_overlap: bool,
    /// Whether there is a sum for each number of sets.
    pub by_size: bool,
}

/// A list of sets for each element, stored compactly.
pub struct Incidence {
    starts: Buffer<usize>,
    sets: Buffer<u32>,
}

impl Incidence {
    /// Groups `pairs` (element, set) by element.
    pub fn new(
        budget: &Budget,
        elements: usize,
        pairs: impl Iterator<Item = (usize, usize)> + Clone,
    ) -> Result<Self> {
        let mut starts = budget.zeroed::<usize>(elements + 2)?;
        for (element, _) in pairs.clone() {
            starts[element + 2] += 1;
        }
        for element in 0..=elements {
            starts[element + 1] += starts[element];
        }
        let mut sets = budget.zeroed(starts[elements + 1])?;
        for (element, set) in pairs {
            sets[starts[element + 1]] = set as u32;
            starts[element + 1] += 1;
        }
        Ok(Self { starts, sets })
    }

    /// Each element with all the sets that hold it.
    pub fn of(budget: &Budget, family: &Family) -> Result<Self> {
        let pairs =
            family.sets().enumerate().flat_map(|(i, set)| set.map(move |element| (element, i)));
        Self::new(budget, family.element_count(), pairs)
    }

    pub fn sets(&self, element: usize) -> impl ExactSizeIterator<Item = usize> + '_ {
        self.sets[self.starts[element]..self.starts[element + 1]].iter().map(|&set| set as usize)
    }
}

impl Selections {
    /// An upper bound on the number of sets in a selection.
    pub fn most_sets(&self) -> usize {
        let sets = self.family.sets();
        if self.may_overlap {
            return sets.len();
        }
        let n = self.family.element_count();
        let smallest = sets.clone().map(|set| set.len()).min().unwrap_or(1);
        // Each set holds one of these elements, and disjoint sets hold different ones.
        let degrees = self.family.degrees();
        let mut is_hit = vec![false; n];
        for element in sets.filter_map(|set| set.max_by_key(|&element| degrees[element])) {
            is_hit[element] = true;
        }
        is_hit.iter().filter(|&&is_hit| is_hit).count().min(n / smallest)
    }

    /// The time that [`Selections::graph`] takes.
    pub fn setup_seconds(&self) -> f64 {
        self.family.sets().map(|set| (set.len() as f64 + 4.0).powi(2)).sum::<f64>() * 1e-9
    }

    /// The primal graph, in which each set is a clique.
    pub fn graph(&self, budget: &Budget) -> Result<Held<SimpleGraph>> {
        if let Some(len) =
            self.family.sets().map(|set| set.len()).max().filter(|&len| len > WIDEST + 1)
        {
            return Err(Error::TooWide { width: len - 1, limit: WIDEST });
        }
        let n = self.family.element_count();
        let incidence = Incidence::of(budget, &self.family)?;
        let mut room = budget.reserve(64 * n as u128)?;
        let mut neighbors = Vec::with_capacity(n);
        let mut seen = vec![n; n];
        let mut around = Vec::new();
        for element in 0..n {
            seen[element] = element;
            let members = incidence.sets(element).flat_map(|set| self.family.set(set));
            around.clear();
            around.extend(members.filter(|&u| std::mem::replace(&mut seen[u], element) != element));
            around.sort_unstable();
            room.join(budget.take(4 * around.len() as u128)?);
            neighbors.push(around.iter().map(|&u| u as u32).collect());
        }
        Ok(room.holding(SimpleGraph { neighbors, names: self.names.clone() }))
    }
}
