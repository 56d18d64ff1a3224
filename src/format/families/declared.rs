//! Reads a family that lists its elements first, as `setconv show` writes it:
//!
//! ```text
//! elements = [a, b, c]
//! secondary = [c]
//! sets = [{a, c}, {b}]
//! costs = [5, 2]
//! ```

use super::builder::FamilyBuilder;
use super::record::NamedFamily;
use crate::error::Result;
use crate::format::arrays::item_weights::{ItemWeights, WeightCollector};
use crate::format::context::{Fit, ReadContext, Structure, at_line, refuse};
use crate::format::text::{Literal, has_key, items};

/// Returns `None` unless the `values` have these keys and no others. The second and the last may
/// be left out.
pub fn read<'a>(values: &[Literal<'a>], context: &mut ReadContext) -> Result<Option<NamedFamily>> {
    let list = |key| {
        let mut entries = items(values).iter().filter_map(Literal::entry);
        entries.find(|entry| has_key(&entry.key, &[key]))?.value.list()
    };
    let lists = ["elements", "secondary", "sets", "costs"].map(list);
    let [Some(elements), secondary, Some(sets), costs] = lists else { return Ok(None) };
    if lists.iter().flatten().count() != items(values).len()
        || sets.iter().any(|set| set.list().is_none())
    {
        return Ok(None);
    }
    context.fit = Fit::Evident;
    context.structure = Structure::Declared;
    let mut builder = FamilyBuilder::default();
    for element in elements {
        element.number_in(&mut builder.names)?;
    }
    let count = builder.names.len();
    builder.family.grow_to(count).map_err(at_line(values[0].line))?;
    let number = |element: &Literal<'a>, builder: &mut FamilyBuilder<'a>| match element
        .number_in(&mut builder.names)?
    {
        number if number < count => Ok(number),
        _ => refuse!(element.line, "this is an element that the universe lacks"),
    };
    for element in secondary.unwrap_or_default() {
        let element = number(element, &mut builder)?;
        builder.family.make_secondary(element)?;
    }
    for set in sets {
        let members =
            set.list().unwrap_or_default().iter().map(|element| number(element, &mut builder));
        let members = members.collect::<Result<Vec<_>>>()?;
        builder.set(&members, set.line)?;
    }
    let costs = costs.filter(|_| context.options.item_weights);
    let costs = costs.map(|costs| read_costs(costs, sets.len(), context)).transpose()?;
    Ok(Some(NamedFamily { costs, ..builder.finish(context)? }))
}

fn read_costs(costs: &[Literal], sets: usize, context: &ReadContext) -> Result<ItemWeights> {
    if let Some(extra) = costs.get(sets) {
        refuse!(extra.line, "there are more costs than sets");
    }
    let describe = |set: usize| format!("the set {}", set + 1);
    let mut collector = WeightCollector::new();
    for (set, cost) in costs.iter().enumerate() {
        let number = cost.atom().ok_or_else(|| cost.is_not("a cost"))?;
        collector.add(set, number, cost.line, context.options, &describe)?;
    }
    collector.finish(sets, &describe)
}
