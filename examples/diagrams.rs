//! The virial coefficients of hard rods, by Monte Carlo over a batch of configurations.
//!
//! For n rods at given positions, let W(S) be 1 if no two rods of S overlap, and else 0. The
//! logarithm of W is the sum of the connected Mayer diagrams on each set. Its integral over the
//! positions, divided by n!, is the cluster integral b_n, for which Tonks found (−n)^(n−1) / n!.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use setconv::{Backend, Float, Operation};

const RODS: usize = 4;
const SAMPLES: usize = 100_000;

fn main() -> setconv::Result<()> {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    // The first rod is at 0, and a connected cluster of rods of length 1 stays within this reach.
    let reach = (RODS - 1) as f64;
    let mut weights = Vec::new();
    for _ in 0..SAMPLES {
        let mut positions = [0.0; RODS];
        positions[1..].fill_with(|| rng.random_range(-reach..reach));
        weights.extend((0..1 << RODS).map(|set| f64::from(is_apart(set, &positions))));
    }

    let connected = Float::new().evaluate_batch(Operation::Log, RODS, &[&weights])?;

    let total: f64 = connected.chunks(1 << RODS).map(|row| row[row.len() - 1]).sum();
    let integral = total / SAMPLES as f64 * (2.0 * reach).powi(RODS as i32 - 1);
    let exact = (-(RODS as f64)).powi(RODS as i32 - 1);
    println!("{RODS}! b_{RODS} = {integral:.1}, where the exact value is {exact}");
    assert!((integral / exact - 1.0).abs() < 0.05);
    Ok(())
}

/// Whether no two rods of `set` overlap.
fn is_apart(set: usize, positions: &[f64]) -> bool {
    let members = || (0..RODS).filter(|rod| set >> rod & 1 == 1);
    members().all(|i| members().all(|j| i == j || (positions[i] - positions[j]).abs() >= 1.0))
}

#[test]
fn the_estimate_is_near_the_exact_cluster_integral() {
    main().unwrap();
}
