//! Finds the cheapest order in which to join five tables: the one whose results along the way are
//! the smallest.

use setconv::{Optimizer, Semiring, Tree};

const TABLES: [(&str, f64); 5] =
    [("nation", 25.0), ("customer", 15e4), ("orders", 15e5), ("item", 6e6), ("part", 4e3)];
/// Each table's rows are matched with the next one's at this rate.
const SELECTIVITIES: [f64; 4] = [1.0 / 25.0, 1.0 / 15e4, 1.0 / 15e5, 1.0 / 2e5];

/// The rows that the join of a set of tables makes. A single table is there already.
fn cost(set: usize) -> f64 {
    let sizes = (0..5).filter(|i| set >> i & 1 == 1).map(|i| TABLES[i].1);
    let rates = (0..4).filter(|i| set >> i & 3 == 3).map(|i| SELECTIVITIES[i]);
    if set.is_power_of_two() { 0.0 } else { sizes.chain(rates).product() }
}

fn plan(tree: &Tree) -> String {
    match tree {
        Tree::Leaf(table) => TABLES[*table].0.into(),
        Tree::Pair(left, right) => format!("({} ⋈ {})", plan(left), plan(right)),
    }
}

fn main() -> setconv::Result<()> {
    let costs = Vec::from_iter((0..1 << TABLES.len()).map(cost));
    let best = Optimizer::new().best_hierarchy(Semiring::MinPlus, &costs)?;
    let best = best.expect("no join is forbidden");
    println!("{} makes {:.0} rows", plan(&best.tree), best.value);
    // No result that has the items is smaller than those of the chosen parts.
    assert_eq!(best.value.round(), 4.0 * 120_000.0);
    Ok(())
}

#[test]
fn runs() -> setconv::Result<()> {
    main()
}
