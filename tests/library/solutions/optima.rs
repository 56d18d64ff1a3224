//! The best solution and its number.

use num_traits::ToPrimitive;
use setconv::{Exact, Float, Goal, Graph, Solutions};

use super::{cases, exactly, fraction};
use crate::common::{integer, rng};
use rand::Rng as _;

const GOALS: [Goal; 2] = [Goal::Minimize, Goal::Maximize];

#[test]
fn integers_and_fractions_have_the_optimum_of_the_list() {
    let rng = &mut rng(1);
    for (i, case) in cases(0..22).enumerate() {
        let goal = GOALS[i % 2];
        let weights = case.weights(rng, |rng| integer(rng, [1, 2, 130][i % 3]));
        let found = case.fast.best(&Exact::new(), &weights, goal).unwrap();
        let expected = case.listed.best(&weights, goal).unwrap();
        assert_eq!(found.is_some(), expected.is_some(), "{}", case.name);
        if let Some((found, (value, all))) = found.zip(expected) {
            assert_eq!((found.value, found.count), (value, all.len().into()), "{}", case.name);
            assert!(all.contains(&found.solution), "{}", case.name);
        }

        let weights =
            case.weights(rng, |rng| fraction(rng.random_range(-2..3), rng.random_range(1..4)));
        let found = case
            .fast
            .best(&Exact::new(), &weights, goal)
            .unwrap()
            .map(|best| (best.value, best.count));
        let expected =
            case.listed.best(&weights, goal).unwrap().map(|(value, all)| (value, all.len().into()));
        assert_eq!(found, expected, "{}", case.name);
    }
}

#[test]
fn ties_among_floats_are_decided_exactly() {
    let rng = &mut rng(2);
    for (i, case) in cases(0..8).enumerate() {
        let choices = [0.1, 0.2, 0.3, -0.1, 1e-30, 0.0];
        let weights = case.weights(rng, |rng| choices[rng.random_range(0..6)]);
        let fractions = Vec::from_iter(weights.iter().copied().map(exactly));
        let found = case.fast.best(&Float::new(), &weights, GOALS[i % 2]).unwrap();
        let expected = case.listed.best(&fractions, GOALS[i % 2]).unwrap();
        let expected = expected.map(|(value, all)| (value.to_f64().unwrap(), all.len().into()));
        assert_eq!(found.map(|best| (best.value, best.count)), expected, "{}", case.name);
    }
}

#[test]
fn an_infinite_weight_rules_its_item_out() {
    let square = Graph::from_edges(4, [(0, 1), (1, 2), (2, 3), (3, 0)]).unwrap();
    let matchings = Solutions::perfect_matchings(&square).unwrap();
    let best = |weights: [f64; 4]| matchings.best(&Float::new(), &weights, Goal::Minimize);
    assert_eq!(best([f64::INFINITY, 5.0, -9.0, 5.0]).unwrap().unwrap().solution, [1, 3]);
    assert_eq!(best([f64::INFINITY, f64::INFINITY, 1.0, 1.0]).unwrap(), None);
    assert!(best([1.0, f64::NEG_INFINITY, 1.0, 1.0]).unwrap_err().to_string().contains("item 1"));
}
