//! Covers, exact covers and packings of a family of sets.
//!
//! The count is a product over the connected components of the family. Twin elements, which lie in
//! exactly the same sets, are first merged into one.

pub mod dense;
pub mod unions;

use std::borrow::Cow;

use dense::{Disjoint, Masks};
use num_bigint::BigInt;
use num_traits::One;

use super::domain::Domain;
use super::formulas::Hafnian;
use super::hard_core::Core;
use super::polynomial::{self, Polynomial};
use crate::collections::sort::largest_first;
use crate::collections::union_find::UnionFind;
use crate::error::{Error, Result};
use crate::model::{CoverKind, Family, SimpleGraph};
use crate::runtime::Budget;
use crate::sparse::{Selections, Sets};

/// A connected component of a family, with its twin elements merged.
pub struct Part {
    pub selections: Selections,
    /// The position of each set in the whole family.
    pub origins: Vec<usize>,
}

/// Checks that selections of this `kind` are defined for the family, and that any given
/// decomposition fits it. Then reserves the memory to split it.
pub fn admit(domain: &Domain, family: &Family, kind: CoverKind) -> Result<()> {
    let n = family.element_count();
    if kind == CoverKind::Cover && (0..n).any(|element| family.is_secondary(element)) {
        let cause = "secondary items are covered at most once, which only exact covers and packings can count";
        return Err(Error::InvalidArgument(cause.into()));
    }
    if let Some(given) = &domain.settings.decomposition {
        given.check(n, family.sets())?;
    }
    let members: usize = family.sets().map(|set| set.len()).sum();
    domain.keep(512 * n as u128 + 48 * family.sets().len() as u128 + 8 * members as u128)
}

/// Splits the family into parts, largest first. Empty sets belong to no part. `None` if some
/// element that must be covered is in no set.
pub fn split(
    domain: &Domain,
    family: &Family,
    weights: &[BigInt],
    kind: CoverKind,
) -> Result<Option<Vec<Part>>> {
    admit(domain, family, kind)?;
    let n = family.element_count();
    let classes = twin_classes(family);
    let is_required = |element: usize| kind != CoverKind::Packing && !family.is_secondary(element);
    let mut is_held = vec![false; n];
    let mut class_is_required = vec![false; n + 2];
    for element in family.sets().flatten() {
        is_held[element] = true;
    }
    if (0..n).any(|element| is_required(element) && !is_held[element]) {
        return Ok(None);
    }
    for element in 0..n {
        class_is_required[classes[element]] |= is_required(element);
    }

    // The first element of each class of twins represents it. `places` has its part, and its number
    // in that part.
    let mut parts = Vec::new();
    let mut places = vec![None; n];
    let mut is_taken = vec![false; n + 2];
    for mut elements in
        spanning_forest(family)?.components().into_iter().filter(|all| is_held[all[0]])
    {
        elements.sort_unstable();
        elements.retain(|&element| !std::mem::replace(&mut is_taken[classes[element]], true));
        let mut family = Family::new(elements.len())?;
        for (i, &element) in elements.iter().enumerate() {
            places[element] = Some((parts.len(), i));
            if !class_is_required[classes[element]] {
                family.make_secondary(i)?;
            }
        }
        let names = elements.iter().map(|&e| e as u32).collect();
        let may_overlap = kind == CoverKind::Cover;
        let selections = Selections { family, names, may_overlap, ..Selections::default() };
        parts.push(Part { selections, origins: Vec::new() });
    }
    for (i, set) in family.sets().enumerate() {
        let members = set.filter_map(|element| places[element]);
        let Some((part, _)) = members.clone().next() else { continue };
        let Part { selections, origins } = &mut parts[part];
        selections.family.add_set(members.map(|(_, number)| number))?;
        if let Some(weight) = weights.get(i) {
            domain.keep(128)?;
            domain.keep_digits(2, weight)?;
            selections.weights.push(weight.clone());
        }
        origins.push(i);
    }
    largest_first(&mut parts, |part| part.selections.names.len());
    Ok(Some(parts))
}

/// Numbers the classes of twin elements, by partition refinement. Returns the class of each
/// element.
fn twin_classes(family: &Family) -> Vec<usize> {
    let n = family.element_count();
    // Each set splits each class in two. For each class, `moves` has the last set that split it,
    // and the class that its members moved to.
    let mut classes = vec![0; n];
    let mut sizes = vec![0; n + 2];
    let mut moves = vec![None; n + 2];
    let mut unused = Vec::from_iter(1..n + 2);
    sizes[0] = n;
    for (i, set) in family.sets().enumerate() {
        for element in set {
            let old = classes[element];
            let new = match moves[old] {
                Some((set, new)) if set == i => new,
                _ => unused.pop().unwrap_or(old),
            };
            moves[old] = Some((i, new));
            classes[element] = new;
            sizes[new] += 1;
            sizes[old] -= 1;
            if sizes[old] == 0 {
                unused.push(old);
            }
        }
    }
    classes
}

/// A forest on the elements that has the same components as the family.
fn spanning_forest(family: &Family) -> Result<SimpleGraph> {
    let mut forest = UnionFind::new(&Budget::default(), family.element_count())?;
    let links = family.sets().flat_map(|set| set.clone().zip(set.skip(1)));
    Ok(SimpleGraph::new(family.element_count(), links.filter(|&(a, b)| forest.link(a, b))))
}

/// The number of selections of each size, or their total as a constant polynomial.
///
/// If there are `weights`, a selection counts as the product of those of its sets. In that case no
/// set may be empty, and the kind may not be [`CoverKind::Cover`].
pub fn count(
    domain: &Domain,
    family: &Family,
    weights: &[BigInt],
    kind: CoverKind,
    by_size: bool,
) -> Result<Polynomial> {
    let Some(parts) = split(domain, family, weights, kind)? else {
        return Ok(Polynomial::default());
    };
    let empty = family.sets().filter(|set| set.len() == 0).count();
    let of_empty = || {
        if by_size {
            polynomial::linear_power(domain, 1, empty)
        } else {
            polynomial::constant(domain, BigInt::one() << empty)
        }
    };
    let counts =
        parts.into_iter().map(|part| of_part(domain, &Selections { by_size, ..part.selections }));
    polynomial::product_or_total(domain, counts.chain(std::iter::once_with(of_empty)), by_size)
}

fn of_part(domain: &Domain, part: &Selections) -> Result<Polynomial> {
    let n = part.names.len();
    let by_size = part.by_size;
    if part.may_overlap && by_size {
        // Every route needs one count for each number of sets. Checking that here keeps the refusal
        // from blaming the core.
        let sets = part.family.sets().len();
        domain.budget.check(sets as u128 * (32 + domain.digits(sets as f64)))?;
    }
    let sparse = || Ok(Box::new(Sets::new(Cow::Borrowed(part))) as _);
    if !part.may_overlap && part.family.sets().all(|set| set.len() <= 2) {
        // These are matchings, whose dense route needs only half as many elements.
        let core = Core::of_elements(n).in_pairs().with_work(|| domain.work(&as_hafnian(part)));
        return core.count(domain, &|| domain.run(&as_hafnian(part)), &sparse);
    }
    let work = || {
        if part.may_overlap {
            Masks::cover_work(n)
        } else if part.family.sets().len() > 1 << 12 {
            // With many sets, sorting them for the bound would cost as much as a run.
            crate::runtime::work(n) * 2.0
        } else {
            domain.work(&Disjoint { part: &Masks::of(part), by_size })
        }
    };
    let dense = || {
        if part.may_overlap {
            Masks::of(part).covers(domain, by_size)
        } else {
            domain.run(&Disjoint { part: &Masks::of(part), by_size })
        }
    };
    Core::of_elements(n).with_work(work).count(domain, &dense, &sparse)
}

/// Selections of sets of one or two elements, as loops and edges.
fn as_hafnian(Selections { family, weights, by_size, .. }: &Selections) -> Hafnian {
    let one = BigInt::one();
    let edges = (0..family.sets().len()).map(|set| {
        let ends = family.members(set);
        (ends[0] as usize, ends[ends.len() - 1] as usize, weights.get(set).unwrap_or(&one))
    });
    let is_optional = (0..family.element_count()).map(|element| family.is_secondary(element));
    Hafnian::new(is_optional.collect(), edges, *by_size)
}
