//! Random solutions.

use std::collections::HashMap;

use setconv::{Backend, Exact, Float, Goal, Route, Solutions};

use super::{Case, cases};
use crate::common::graphs::grid;
use crate::common::rng;
use rand::Rng as _;

const SAMPLES: usize = 4000;

/// Pearson's statistic for `samples`, in standard deviations above its mean. Solutions that are
/// expected fewer than 20 times are pooled.
fn deviation(case: &Case, weights: &[f64], samples: &[Vec<usize>]) -> f64 {
    let total = case.listed.total(weights).unwrap();
    let mut counts = HashMap::<_, f64>::new();
    for sample in samples {
        *counts.entry(sample).or_default() += 1.0;
    }
    let mut bins = vec![[0.0; 2]];
    for solution in case.listed.all() {
        let share = solution.iter().map(|&item| weights[item]).product::<f64>() / total;
        let seen = counts.remove(solution).unwrap_or(0.0);
        assert!(share > 0.0 || seen == 0.0, "{}: drew {solution:?}, which weighs 0", case.name);
        let [expected, found] = bins.pop().unwrap();
        bins.push([expected + share * samples.len() as f64, found + seen]);
        if bins[bins.len() - 1][0] >= 20.0 {
            bins.push([0.0; 2]);
        }
    }
    assert!(counts.is_empty(), "{}: {counts:?} are no solutions", case.name);
    bins.pop();
    let statistic: f64 =
        bins.iter().map(|[expected, found]| (found - expected).powi(2) / expected).sum();
    (statistic - bins.len() as f64) / (2.0 * bins.len() as f64 + 2.0).sqrt()
}

#[test]
fn samples_follow_the_exact_distribution() {
    let rng = &mut rng(1);
    for (seed, case) in cases(3..11).enumerate() {
        let weights =
            case.weights(rng, |rng| [0.0, 0.5, 1.0, 1.0, 2.0, 3.0][rng.random_range(0..6)]);
        let samples = case.fast.sample(&Float::new(), SAMPLES, &weights, seed as u64);
        if case.listed.total(&weights).unwrap() == 0.0 {
            assert!(samples.unwrap_err().to_string().contains("total is 0"), "{}", case.name);
        } else {
            let deviation = deviation(&case, &weights, &samples.unwrap());
            assert!(deviation < 5.0, "{}: {deviation} standard deviations", case.name);
        }
    }
}

#[test]
fn that_test_notices_a_sampler_that_favors_each_item_by_a_fifth() {
    let case = cases(7..8).next().unwrap();
    let [fair, biased] = [1.0, 1.2].map(|weight| vec![weight; case.fast.items().len()]);
    let samples = case.fast.sample(&Float::new(), SAMPLES, &biased, 0).unwrap();
    assert!(deviation(&case, &fair, &samples) > 5.0);
}

/// On 12 elements the convolutions are done by the engine.
#[test]
fn the_blocks_of_random_partitions_are_as_frequent_as_their_marginals() {
    let partitions = Solutions::partitions(12).unwrap();
    let rng = &mut rng(2);
    let logs = Vec::from_iter(
        (0..1usize << 12)
            .map(|block| rng.random_range(-3.0..3.0) - 500.0 * f64::from(block.count_ones())),
    );
    let float = Float::new().with_logarithms();
    let samples = partitions.sample(&float, SAMPLES, &logs, 1).unwrap();
    assert!(samples.iter().all(|blocks| blocks.iter().sum::<usize>() == 4095));
    for (block, log) in partitions.marginals(&float, &logs).unwrap().into_iter().enumerate() {
        let expected = log.exp() * SAMPLES as f64;
        let found = samples.iter().filter(|blocks| blocks.contains(&block)).count() as f64;
        assert!((found - expected).abs() < 5.0 * expected.sqrt() + 4.0, "block {block}");
    }
}

#[test]
fn logarithms_beyond_every_range_can_be_sampled() {
    let sets = Solutions::independent_sets(&grid(1, 3)).unwrap();
    let float = Float::new().with_logarithms();
    assert_eq!(sets.sample(&float, 3, &[1e30, 1.5e30, 1e30], 0).unwrap(), [[0, 2]; 3]);
    assert_eq!(sets.total(&float, &[1e30, 1.5e30, 1e30]).unwrap(), 2e30);
}

#[test]
fn a_seed_gives_the_same_samples_on_any_threads_and_after_any_question() {
    for route in [Route::Auto, Route::Dense] {
        let make = || Solutions::colorings(&grid(4, 4), 4).unwrap().with_route(route);
        let weights = [1; 64];
        let first = make().sample(&Exact::new().with_threads(1), 50, &weights, 9).unwrap();
        let used = make();
        used.best(&Exact::new(), &weights, Goal::Minimize).unwrap();
        assert_eq!(used.sample(&Exact::new(), 50, &weights, 9).unwrap(), first);
        assert_ne!(used.sample(&Exact::new(), 50, &weights, 10).unwrap(), first);
    }
}
