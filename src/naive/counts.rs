//! The counts on graphs and families, by brute force.

use num_bigint::BigInt;
use num_traits::{Pow, Zero};

use super::cancel::stop_if_cancelled;
use crate::error::{Error, Result};
use crate::model::{CoverKind, Family, Graph};
use crate::runtime::memory;

/// Visits every tuple whose entry i is below `choices[i]`.
pub(super) fn each_way(choices: &[usize], mut visit: impl FnMut(&[usize])) -> Result<()> {
    let ways = choices.iter().try_fold(1u64, |ways, &count| ways.checked_mul(count as u64));
    let too_many = || Error::InvalidArgument("the definition has 2^64 terms or more".into());
    let ways = ways.ok_or_else(too_many)?;
    let mut way = vec![0; choices.len()];
    for _ in 0..ways {
        stop_if_cancelled();
        visit(&way);
        for (value, &count) in way.iter_mut().zip(choices) {
            *value = (*value + 1) % count;
            if *value > 0 {
                break;
            }
        }
    }
    Ok(())
}

/// Sums `term` over the subsets of each size, and drops trailing zeros. `term` gets a subset as a
/// list of 0s and 1s.
fn by_size(len: usize, mut term: impl FnMut(&[usize]) -> BigInt) -> Result<Vec<BigInt>> {
    let mut sums = vec![BigInt::ZERO; len.min(64) + 1];
    each_way(&vec![2; len.min(64)], |subset| sums[subset.iter().sum::<usize>()] += term(subset))?;
    while sums.pop_if(|sum| sum.is_zero()).is_some() {}
    Ok(sums)
}

/// As [`Count::list_colorings`](crate::Count::list_colorings). No list may repeat a color.
///
/// # Errors
///
/// If there is not one list for each vertex, or there are 2^64 ways to try.
pub fn list_colorings(graph: &Graph, lists: &[impl AsRef<[u64]>]) -> Result<BigInt> {
    if lists.len() != graph.vertex_count() {
        return Err(Error::InvalidArgument("each vertex needs one list".into()));
    }
    let mut count = BigInt::ZERO;
    each_way(&Vec::from_iter(lists.iter().map(|list| list.as_ref().len())), |way| {
        let color = |v: usize| lists[v].as_ref()[way[v]];
        count += u8::from(graph.edges().all(|(u, v)| color(u) != color(v)));
    })?;
    Ok(count)
}

/// As [`Count::tutte_at`](crate::Count::tutte_at): Σ (x − 1)^(r(E) − r(A)) (y − 1)^(|A| − r(A))
/// over the sets A of edges, where r counts the edges of a spanning forest.
///
/// # Errors
///
/// If there are 64 edges or more.
pub fn tutte_at(graph: &Graph, x: impl Into<BigInt>, y: impl Into<BigInt>) -> Result<BigInt> {
    let rank = |chosen: &[usize]| {
        let mut parts = Vec::from_iter(0..graph.vertex_count());
        let joins = graph.edges().zip(chosen).filter(|&((u, v), &is_chosen)| {
            let a = parts[u];
            let b = parts[v];
            for part in parts.iter_mut().filter(|part| is_chosen == 1 && **part == a) {
                *part = b;
            }
            is_chosen == 1 && a != b
        });
        joins.count()
    };
    let edges = graph.edges().len();
    let x: BigInt = x.into() - 1;
    let y: BigInt = y.into() - 1;
    let full = rank(&[1; 64]);
    let term = |set: &[usize]| {
        Pow::pow(&x, full - rank(set)) * Pow::pow(&y, set.iter().sum::<usize>() - rank(set))
    };
    Ok(by_size(edges, term)?.iter().sum())
}

/// As [`Count::matchings_by_size`](crate::Count::matchings_by_size). The sum for half of the
/// vertices is the hafnian.
///
/// # Errors
///
/// If there are 64 edges or more.
pub fn matchings_by_size(graph: &Graph) -> Result<Vec<BigInt>> {
    by_size(graph.edges().len(), |subset| {
        let chosen = || graph.edges().zip(graph.weights()).zip(subset).filter(|pair| *pair.1 == 1);
        let mut ends = Vec::from_iter(chosen().flat_map(|(((u, v), _), _)| [u, v]));
        ends.sort_unstable();
        let is_matching = ends.is_sorted_by(|a, b| a < b);
        if is_matching { chosen().map(|((_, weight), _)| weight).product() } else { BigInt::ZERO }
    })
}

/// As [`Count::permanent`](crate::Count::permanent).
///
/// # Errors
///
/// If the rows differ in length, or there are 2^64 maps from the shorter side to the longer.
pub fn permanent<T: Clone + Into<BigInt>>(rows: &[impl AsRef<[T]>]) -> Result<BigInt> {
    let m = rows.len();
    let n = rows.first().map_or(0, |row| row.as_ref().len());
    if rows.iter().any(|row| row.as_ref().len() != n) {
        return Err(Error::InvalidArgument("the matrix is ragged".into()));
    }
    let entry = |short: usize, long: usize| {
        if m <= n { &rows[short].as_ref()[long] } else { &rows[long].as_ref()[short] }
    };
    let mut sum = BigInt::ZERO;
    each_way(&vec![m.max(n); m.min(n)], |map| {
        if (0..map.len()).all(|i| !map[..i].contains(&map[i])) {
            sum += map
                .iter()
                .enumerate()
                .map(|(i, &j)| entry(i, j).clone().into())
                .product::<BigInt>();
        }
    })?;
    Ok(sum)
}

/// As [`Count::loop_hafnian`](crate::Count::loop_hafnian). Without loops, that is the hafnian.
///
/// # Errors
///
/// If there are 64 edges or more.
pub fn loop_hafnian(graph: &Graph) -> Result<BigInt> {
    let sums = by_size(graph.edges().len(), |subset| {
        let chosen = || {
            graph
                .edges()
                .zip(graph.weights())
                .zip(subset)
                .filter(|(_, chosen)| **chosen == 1)
                .map(|(edge, _)| edge)
        };
        let is_covered_once = |x| chosen().filter(|&((u, v), _)| u == x || v == x).count() == 1;
        if (0..graph.vertex_count()).all(is_covered_once) {
            chosen().map(|(_, weight)| weight).product()
        } else {
            BigInt::ZERO
        }
    })?;
    Ok(sums.iter().sum())
}

/// As [`Count::independent_sets_by_size`](crate::Count::independent_sets_by_size).
///
/// # Errors
///
/// If there are 64 vertices or more.
pub fn independent_sets_by_size(graph: &Graph) -> Result<Vec<BigInt>> {
    by_size(graph.vertex_count(), |set| graph.edges().all(|(u, v)| set[u] + set[v] < 2).into())
}

/// As [`Count::dominating_sets_by_size`](crate::Count::dominating_sets_by_size).
///
/// # Errors
///
/// If there are 64 vertices or more.
pub fn dominating_sets_by_size(graph: &Graph) -> Result<Vec<BigInt>> {
    by_size(graph.vertex_count(), |set| {
        let has_neighbor =
            |w| graph.edges().any(|(u, v)| (u == w && set[v] == 1) || (v == w && set[u] == 1));
        (0..set.len()).all(|w| set[w] == 1 || has_neighbor(w)).into()
    })
}

/// As [`Count::covers_by_size`](crate::Count::covers_by_size).
///
/// # Errors
///
/// If there are 64 sets or more.
pub fn covers_by_size(family: &Family, kind: CoverKind) -> Result<Vec<BigInt>> {
    by_size(family.sets().len(), |subset| {
        let mut holders = vec![0; family.element_count()];
        for (set, chosen) in family.sets().zip(subset) {
            for element in set {
                holders[element] += chosen;
            }
        }
        let fits = |(element, &count): (usize, &usize)| match kind {
            _ if family.is_secondary(element) => count <= 1,
            CoverKind::Cover => count >= 1,
            CoverKind::Exact => count == 1,
            CoverKind::Packing => count <= 1,
        };
        holders.iter().enumerate().all(fits).into()
    })
}

/// Every exact cover, as the positions of its sets, by trying every selection.
///
/// # Errors
///
/// If there are too many sets to try.
pub fn exact_covers(family: &Family) -> Result<Vec<Vec<usize>>> {
    let sets = family.sets().len();
    let selections = u32::try_from(sets).ok().and_then(|sets| 1u32.checked_shl(sets));
    let selections = selections
        .ok_or_else(|| Error::InvalidArgument(format!("{sets} sets; the limit is 31")))?;
    let mut covers = Vec::new();
    for selection in 0..selections {
        let chosen = Vec::from_iter((0..sets).filter(|set| selection >> set & 1 == 1));
        let holders = |element| {
            chosen.iter().filter(|&&set| family.set(set).any(|member| member == element)).count()
        };
        let fits = |element| {
            holders(element) == 1 || (holders(element) == 0 && family.is_secondary(element))
        };
        if (0..family.element_count()).all(fits) {
            memory::push(&mut covers, chosen)?;
        }
    }
    Ok(covers)
}
