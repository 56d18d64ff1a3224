//! Fractions, wherever integers are exact.

use setconv::{Backend, BigRational, Count, Error, Exact, Graph, Operation, naive};

use crate::common::graphs::{cycle, multigraph};
use crate::common::{OPERATIONS, Rng, operands, rng, slices};
use rand::Rng as _;

fn fraction(numerator: i64, denominator: i64) -> BigRational {
    BigRational::new(numerator.into(), denominator.into())
}

fn random_fraction(rng: &mut Rng) -> BigRational {
    fraction(rng.random_range(-9..10), rng.random_range(1..7))
}

#[test]
fn every_operation_is_its_definition_and_verifies() {
    let rng = &mut rng(1);
    for (operation, n) in
        OPERATIONS.into_iter().flat_map(|operation| (0..5).map(move |n| (operation, n)))
    {
        let shapes = operands(operation, n, 3, rng);
        let mut inputs = Vec::from_iter(
            shapes.iter().map(|values| Vec::from_iter(values.iter().map(|_| random_fraction(rng)))),
        );
        let last = inputs.len() - 1;
        match operation {
            Operation::Exp => inputs[0][0] = fraction(0, 1),
            Operation::Log => inputs[0][0] = fraction(1, 1),
            Operation::Inverse | Operation::Divide => inputs[last][0] = fraction(-4, 3),
            _ => {}
        }
        let inputs = &slices(&inputs);
        let exact = Exact::new();
        let mut result = exact.evaluate(operation, inputs).unwrap();
        let spelled =
            |values: &[BigRational]| Vec::from_iter(values.iter().map(ToString::to_string));
        assert_eq!(
            spelled(&result),
            spelled(&naive::evaluate(operation, inputs).unwrap()),
            "{operation:?} on {n} elements"
        );
        assert_eq!(exact.evaluate_batch(operation, n, inputs).unwrap(), result);
        exact.verify(operation, inputs, &result).unwrap();
        result[0] += fraction(1, 2);
        assert!(matches!(
            exact.verify(operation, inputs, &result),
            Err(Error::Mismatch { index: 0, .. })
        ));
    }
}

#[test]
fn a_divisor_may_be_anything_but_zero_at_the_empty_set() {
    let exact = Exact::new();
    assert_eq!(
        exact.inverse(&[fraction(2, 1), fraction(1, 3)]).unwrap(),
        [fraction(1, 2), fraction(-1, 12)]
    );
    assert!(matches!(
        exact.inverse(&[fraction(0, 1), fraction(1, 3)]),
        Err(Error::EmptySetValue { .. })
    ));
    assert!(exact.zeta(&[BigRational::new_raw(1.into(), 0.into())]).is_err());
}

#[test]
fn a_huge_power_is_computed_if_it_is_small_and_refused_if_not() {
    let exact = Exact::new();
    let huge = 1 << 62;
    assert_eq!(
        exact.pow(&[fraction(1, 1), fraction(1, 3)], huge as u64).unwrap(),
        [fraction(1, 1), fraction(huge, 3)]
    );
    assert!(matches!(
        exact.pow(&[fraction(1, 2), fraction(1, 3)], huge as u64),
        Err(Error::OutOfMemory { .. })
    ));
}

#[test]
fn hafnians_and_permanents_are_sums_over_matchings() {
    let rng = &mut rng(2);
    let exact = Exact::new();
    for n in 1..=8 {
        let graph = multigraph(n, 12, rng);
        let weights = Vec::from_iter(graph.edges().map(|_| random_fraction(rng)));
        let perfect = naive::Solutions::perfect_matchings(&graph).unwrap().total(&weights).unwrap();
        assert_eq!(exact.rational_hafnian(&graph, &weights).unwrap(), perfect);
        let all = naive::Solutions::matchings(&graph).unwrap().total(&weights).unwrap();
        assert_eq!(exact.rational_matchings(&graph, &weights).unwrap(), all);
        assert_eq!(
            exact.rational_matchings_by_size(&graph, &weights).unwrap().iter().sum::<BigRational>(),
            all
        );
    }
    let edge_and_loops = Graph::from_edges(2, [(0, 1), (0, 0), (1, 1)]).unwrap();
    let weights = [fraction(1, 2), fraction(1, 3), fraction(1, 5)];
    assert_eq!(exact.rational_loop_hafnian(&edge_and_loops, &weights).unwrap(), fraction(17, 30));

    let [a, b, c] = weights;
    let zero = fraction(0, 1);
    let wide = [[a.clone(), b.clone(), zero.clone()], [c.clone(), zero.clone(), a.clone()]];
    let expected = &a * &a + &b * &c + &b * &a;
    assert_eq!(exact.rational_permanent(&wide).unwrap(), expected);
    assert_eq!(
        exact.rational_permanent(&[[a.clone(), c], [b, zero.clone()], [zero, a]]).unwrap(),
        expected
    );
}

#[test]
fn the_tutte_polynomial_is_evaluated_at_fractions_and_floats() {
    let exact = Exact::new();
    let triangle = Graph::from_edges(3, cycle(3)).unwrap();
    assert_eq!(
        exact.rational_tutte_at(&triangle, &fraction(1, 2), &fraction(1, 3)).unwrap(),
        fraction(13, 12)
    );
    assert_eq!(exact.real_tutte_at(&triangle, 0.5, 0.25).unwrap(), 1.0);
    assert!(exact.real_tutte_at(&triangle, f64::NAN, 0.25).is_err());

    let rng = &mut rng(3);
    for n in 1..8 {
        let graph = multigraph(n, 14, rng);
        let [x, y] = [(); 2].map(|()| random_fraction(rng));
        let rows = exact.tutte_polynomial(&graph).unwrap();
        let at = |values: Vec<BigRational>, z: &BigRational| {
            values.iter().rev().fold(fraction(0, 1), |sum, value| sum * z + value)
        };
        let rows = rows.into_iter().map(|row| at(row.into_iter().map(Into::into).collect(), &y));
        assert_eq!(exact.rational_tutte_at(&graph, &x, &y).unwrap(), at(rows.collect(), &x));
    }
}
