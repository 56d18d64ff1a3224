//! The posterior over the number of clusters in 18 points, summed over all 6.8·10^11 partitions.
//!
//! The prior is a Chinese restaurant process. A cluster's points are normal with unit variance
//! around a mean that is normal around 0.

use setconv::{Backend, Float, naive};

const POINTS: [f64; 18] = [
    -6.1, -5.4, -5.9, -4.8, -6.6, -5.2, -0.3, 0.4, 0.9, -0.8, 0.1, 1.3, 5.2, 6.4, 5.7, 4.6, 6.0,
    3.1,
];
const CONCENTRATION: f64 = 1.0;
const MEAN_VARIANCE: f64 = 25.0;

/// The prior weight of a cluster times its likelihood, without the factors that all partitions
/// share.
fn weight(set: usize) -> f64 {
    let points =
        || POINTS.iter().enumerate().filter(move |(i, _)| set >> i & 1 == 1).map(|(_, x)| x);
    let size = f64::from(set.count_ones());
    let sum = points().sum::<f64>();
    let spread = 1.0 + size * MEAN_VARIANCE;
    let squares = points().map(|x| x * x).sum::<f64>() - MEAN_VARIANCE * sum * sum / spread;
    let prior = CONCENTRATION * (1..set.count_ones()).map(f64::from).product::<f64>();
    if set == 0 { 0.0 } else { prior * (-squares / 2.0).exp() / spread.sqrt() }
}

/// The weight of the partitions into 1, 2, … clusters: f^k / k! at the full set.
fn by_number(
    f: &[f64],
    convolve: impl Fn(&[f64], &[f64]) -> setconv::Result<Vec<f64>>,
) -> setconv::Result<Vec<f64>> {
    // Choosing the last point's cluster separately halves the size of the convolutions.
    let (without_last, with_last) = f.split_at(f.len() / 2);
    let mut others = vec![0.0; without_last.len()];
    let mut weights = Vec::new();
    others[0] = 1.0;
    for k in 1..=POINTS.len() {
        weights.push(with_last.iter().zip(others.iter().rev()).map(|(a, b)| a * b).sum());
        others = convolve(&others, without_last)?.iter().map(|x| x / k as f64).collect();
    }
    Ok(weights)
}

fn main() -> setconv::Result<()> {
    let f: Vec<f64> = (0..1 << POINTS.len()).map(weight).collect();
    let total = Float::new().exp(&f)?[f.len() - 1];
    let fast = by_number(&f, |f, g| Float::new().convolve(f, g))?;
    let slow = by_number(&f, naive::convolve)?;

    println!("clusters  posterior     by the naive sum");
    for (k, (fast, slow)) in (1..).zip(fast.iter().zip(&slow)) {
        println!("{k:8}  {:<12.6e}  {:.6e}", fast / total, slow / total);
        assert!((fast / slow - 1.0).abs() < 2e-8);
    }
    assert!((slow.iter().sum::<f64>() / total - 1.0).abs() < 1e-9);
    Ok(())
}

#[test]
fn the_posterior_agrees_with_the_naive_sum() -> setconv::Result<()> {
    main()
}
