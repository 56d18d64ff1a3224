//! The optimization problems, by brute force.

use num_bigint::BigInt;
use num_traits::Zero;

use super::counts::each_way;
use super::{first_blocks, room_for, subsets};
use crate::error::Result;
use crate::model::Graph;
use crate::semiring::{Cost, Goal, Semiring, WideCost, Widen, elements};

fn is_as_good<N: WideCost>(goal: Goal, a: N, b: N) -> bool {
    if goal == Goal::Minimize { a <= b } else { a >= b }
}

fn product<N: WideCost>(semiring: Semiring, a: N, b: N) -> N {
    match semiring {
        Semiring::MinPlus | Semiring::MaxPlus => a + b,
        Semiring::MinMax | Semiring::MaxMin if is_as_good(semiring.goal(), a, b) => b,
        Semiring::MinMax | Semiring::MaxMin => a,
    }
}

/// As [`Optimizer::convolve_with_witnesses`](crate::Optimizer::convolve_with_witnesses).
///
/// # Errors
///
/// As that method.
pub fn tropical_convolve<T: Cost>(
    semiring: Semiring,
    f: &[T],
    g: &[T],
) -> Result<(Vec<T>, Vec<Option<u32>>)> {
    elements(&[f, g], semiring.goal())?;
    let mut result = (room_for(f.len())?, room_for(f.len())?);
    for set in 0..f.len() {
        result.extend([entry(semiring, f, g, set)?]);
    }
    Ok(result)
}

/// The value at `set`, and its least witness.
pub(crate) fn entry<T: Cost>(
    semiring: Semiring,
    f: &[T],
    g: &[T],
    set: usize,
) -> Result<(T, Option<u32>)> {
    let term = |part: usize| {
        Some((product(semiring, f[part].widen()?, g[set ^ part].widen()?), part as u32))
    };
    // The subsets come in decreasing order, so giving a tie to the later one yields the least
    // witness.
    let better = |old: (_, _), new: (_, _)| {
        if is_as_good(semiring.goal(), new.0, old.0) { new } else { old }
    };
    let (value, witness) = subsets(set).filter_map(term).reduce(better).unzip();
    Ok((T::narrow(set, value, semiring.goal())?, witness))
}

/// As [`Optimizer::hierarchies`](crate::Optimizer::hierarchies).
///
/// # Errors
///
/// As that method.
pub fn tropical_hierarchies<T: Cost>(
    semiring: Semiring,
    weights: &[T],
) -> Result<Vec<T::Optional>> {
    elements(&[weights], semiring.goal())?;
    let mut h: Vec<T::Optional> = room_for(weights.len())?;
    for set in 0..weights.len() {
        let value = hierarchy(semiring, weights, &|part| h[part].widen(), set);
        h.push(Widen::narrow(set, value, semiring.goal())?);
    }
    Ok(h)
}

/// The value of [`Optimizer::best_hierarchy`](crate::Optimizer::best_hierarchy), by a recursion
/// that keeps no table.
///
/// # Errors
///
/// As that method.
pub fn best_hierarchy<T: Cost>(semiring: Semiring, weights: &[T]) -> Result<Option<T::Finite>> {
    fn best<T: Cost>(semiring: Semiring, weights: &[T], set: usize) -> Option<T::Number> {
        hierarchy(semiring, weights, &|part| best(semiring, weights, part), set)
    }
    elements(&[weights], semiring.goal())?;
    let all = weights.len() - 1;
    best(semiring, weights, all)
        .map(|value| Widen::narrow(all, Some(value), semiring.goal()))
        .transpose()
}

/// The value of the best hierarchy on `set`, given `h` for its proper subsets.
pub(crate) fn hierarchy<T: Cost>(
    semiring: Semiring,
    weights: &[T],
    h: &dyn Fn(usize) -> Option<T::Number>,
    set: usize,
) -> Option<T::Number> {
    let weight = weights[set].widen()?;
    if set.is_power_of_two() {
        return Some(weight);
    }
    let split = first_blocks(set)
        .skip(1)
        .filter_map(|part| Some(product(semiring, h(part)?, h(set ^ part)?)))
        .reduce(|a, b| if is_as_good(semiring.goal(), a, b) { a } else { b })?;
    Some(product(semiring, split, weight))
}

/// The total of [`Optimizer::best_partition`](crate::Optimizer::best_partition), from every
/// partition.
///
/// # Errors
///
/// As that method.
pub fn best_partition<T: Cost>(
    f: &[T],
    goal: Goal,
    parts: Option<usize>,
) -> Result<Option<T::Finite>> {
    fn best<T: Cost>(f: &[T], goal: Goal, set: usize, parts: Option<usize>) -> Option<T::Number> {
        if set == 0 || parts == Some(0) {
            return (set == 0 && parts.unwrap_or(0) == 0).then(Zero::zero);
        }
        let total = |block: usize| {
            Some(f[block].widen()? + best(f, goal, set ^ block, parts.map(|k| k - 1))?)
        };
        first_blocks(set)
            .filter_map(total)
            .reduce(|a, b| if is_as_good(goal, a, b) { a } else { b })
    }
    elements(&[f], goal)?;
    let all = f.len() - 1;
    best(f, goal, all, parts).map(|total| Widen::narrow(all, Some(total), goal)).transpose()
}

/// The weight of [`Optimizer::steiner_tree`](crate::Optimizer::steiner_tree), from every set of
/// edges. `None` if no set joins the terminals.
///
/// # Errors
///
/// If there are 64 edges or more.
pub fn steiner_weight(graph: &Graph, terminals: &[usize]) -> Result<Option<BigInt>> {
    let mut least = None;
    each_way(&vec![2; graph.edges().len().min(64)], |is_chosen| {
        let chosen = || graph.edges().enumerate().filter(|&(edge, _)| is_chosen[edge] == 1);
        let mut reached = Vec::from_iter(terminals.first().copied());
        while let Some((_, (u, v))) =
            chosen().find(|(_, (u, v))| reached.contains(u) != reached.contains(v))
        {
            reached.extend([u, v]);
        }
        if terminals.iter().all(|terminal| reached.contains(terminal)) {
            let weight: BigInt = chosen().map(|(edge, _)| graph.weight(edge)).sum();
            if least.as_ref().is_none_or(|least| weight < *least) {
                least = Some(weight);
            }
        }
    })?;
    Ok(least)
}
