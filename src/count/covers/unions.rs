//! The disjoint unions of two families.

use std::collections::BTreeSet;

use crate::arith::ranks::rank;
use crate::backend::disjoint_sum;
use crate::count::domain::Domain;
use crate::count::hard_core::Core;
use crate::error::Result;
use crate::model::Family;
use crate::runtime::{Buffer, array_bytes};

/// The union of each disjoint pair of sets, one from each family, in bit-mask order.
pub fn disjoint_unions(domain: &Domain, families: [&Family; 2]) -> Result<Family> {
    let n = families[0].element_count().max(families[1].element_count());
    let used = BTreeSet::from_iter(families.iter().flat_map(|family| family.sets().flatten()));
    let used = Vec::from_iter(used);
    let unions = Core::of_elements(used.len()).densely(domain, || {
        domain.budget.check(array_bytes(15.0, used.len(), 1))?;
        let indicator = |family: &Family| -> Result<Buffer<bool>> {
            let mut holds = domain.budget.filled(1 << used.len(), false)?;
            for set in family.sets() {
                holds[set
                    .map(|element| 1 << used.partition_point(|&x| x < element))
                    .sum::<usize>()] = true;
            }
            Ok(holds)
        };
        disjoint_sum(&domain.settings, &indicator(families[0])?, &indicator(families[1])?)
    })?;
    let members = |set: usize| {
        used.iter()
            .enumerate()
            .filter(move |(bit, _)| set >> bit & 1 == 1)
            .map(|(_, &element)| element)
    };
    let sets = (0..unions.len()).filter(|&set| unions[set]);
    let (count, total) =
        sets.clone().fold((0, 0), |(count, total), set| (count + 1, total + rank(set)));
    domain.keep(Family::bytes(n, count, total))?;
    let mut family = Family::with_capacity(n, count, total)?;
    for (set, step) in sets.zip(domain.job(0.0)?.steps(count)) {
        step?;
        family.add_set(members(set))?;
    }
    Ok(family)
}
