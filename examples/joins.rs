//! Finds the cheapest order in which to join five tables: the one whose results along the way are
//! the smallest.

use setconv::{Optimizer, Semiring};

const TABLES: [(&str, f64); 5] =
    [("nation", 25.0), ("customer", 15e4), ("orders", 15e5), ("item", 6e6), ("part", 4e3)];
/// Each table's rows are matched with the next one's at this rate.
const SELECTIVITIES: [f64; 4] = [1.0 / 25.0, 1.0 / 15e4, 1.0 / 15e5, 1.0 / 2e5];

fn rows(set: usize) -> f64 {
    let sizes = (0..5).filter(|i| set >> i & 1 == 1).map(|i| TABLES[i].1);
    sizes.chain((0..4).filter(|i| set >> i & 3 == 3).map(|i| SELECTIVITIES[i])).product()
}

fn plan(set: usize, splits: &[Option<u32>]) -> String {
    match splits[set].map(|left| left as usize) {
        Some(left) => format!("({} ⋈ {})", plan(left, splits), plan(set ^ left, splits)),
        None => TABLES[set.ilog2() as usize].0.into(),
    }
}

fn main() -> setconv::Result<()> {
    let mut costs = Vec::from_iter(
        (0..32usize).map(|set| if set.is_power_of_two() { 0.0 } else { f64::INFINITY }),
    );
    let mut splits = Vec::new();
    // Each round allows plans that are one join deeper.
    for _ in 1..TABLES.len() {
        let inputs;
        (inputs, splits) =
            Optimizer::new().convolve_with_witnesses(Semiring::MinPlus, &costs, &costs)?;
        for set in 0..32 {
            costs[set] = costs[set].min(inputs[set] + rows(set));
        }
    }
    println!("{} makes {:.0} rows", plan(31, &splits), costs[31]);
    // No result that has the items is smaller than those of the chosen parts.
    assert_eq!(costs[31].round(), 4.0 * 120_000.0);
    Ok(())
}

#[test]
fn runs() -> setconv::Result<()> {
    main()
}
