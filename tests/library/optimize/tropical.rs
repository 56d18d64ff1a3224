//! Tropical convolutions and best partitions against their definitions.

use proptest::prelude::{any, proptest};
use setconv::{Cost, Error, Goal, Optimizer, Semiring, naive};

use crate::common::*;

const GOALS: [Goal; 2] = [Goal::Minimize, Goal::Maximize];

/// On every instruction set, the values, the witnesses and the errors match the definition.
fn agrees<T: Cost>(semiring: Semiring, f: &[T], g: &[T]) {
    let expected = naive::tropical_convolve(semiring, f, g).map_err(|error| error.to_string());
    for optimizer in LEVELS.map(|simd| Optimizer::new().with_simd(simd)) {
        let found =
            optimizer.convolve_with_witnesses(semiring, f, g).map_err(|error| error.to_string());
        assert!(found == expected, "{semiring:?} on {} sets by {optimizer:?}", f.len());
        assert!(optimizer.convolve(semiring, f, g).ok() == found.ok().map(|(values, _)| values));
    }
}

/// Costs with a range of `bits` bits, around a center that may be far from 0.
fn costs(n: usize, bits: u32, rng: &mut Rng) -> Vec<Option<i64>> {
    let center = rng.random::<i64>() >> 6;
    let allowed = [1.0, 0.7, 0.05][rng.random_range(0..3)];
    let center = if bits < 58 && rng.random() { center } else { 0 };
    table(n, |_| rng.random_bool(allowed).then(|| center + (rng.random::<i64>() >> (64 - bits))))
}

proptest! {
    #![proptest_config(seeded(3))]

    #[test]
    fn convolutions_agree_with_the_definition(seed in any::<u64>()) {
        let rng = &mut rng(seed);
        for (n, bits) in (0..=10).flat_map(|n| [1, 13, 20, 45, 63, 64].map(|bits| (n, bits))) {
            for semiring in SEMIRINGS {
                let [f, g] = [(); 2].map(|()| costs(n, bits, rng));
                agrees(semiring, &f, &g);
                agrees(semiring, &as_floats(&f, semiring.goal(), 0.1), &as_floats(&g, semiring.goal(), 0.3));
            }
        }
    }

    #[test]
    fn partitions_are_valid_and_the_best_of_all(seed in any::<u64>()) {
        let rng = &mut rng(seed);
        for (n, bits) in (0..=9).flat_map(|n| [2, 20, 45, 62].map(|bits| (n, bits))) {
            let f = costs(n, bits, rng);
            let goal = GOALS[rng.random_range(0..2)];
            // These floats add up exactly.
            let reals = as_floats(&Vec::from_iter(f.iter().map(|x| x.map(|x| x % 1000))), goal, 0.125);
            for parts in (0..=n + 1).map(Some).chain([None]) {
                let best = Optimizer::new().best_partition(&reals, goal, parts)?;
                assert_eq!(best.map(|best| best.total), naive::best_partition(&reals, goal, parts)?);
                let best = Optimizer::new().best_partition(&f, goal, parts);
                let expected = naive::best_partition(&f, goal, parts);
                assert_eq!(best.as_ref().ok().map(|best| best.as_ref().map(|best| best.total)), expected.ok());
                let Ok(Some(best)) = best else { continue };
                let values = best.blocks.iter().map(|&block| i128::from(f[block as usize].unwrap()));
                assert_eq!(values.sum::<i128>(), best.total.into());
assert!(!best.blocks.contains(&0));
assert!(parts.is_none_or(|parts| parts == best.blocks.len()));
                assert_eq!(best.blocks.iter().fold(0, |all, block| all | block), (1 << n) - 1);
                assert_eq!(best.blocks.iter().sum::<u32>(), (1 << n) - 1);
            }
        }
    }
}

/// Past 12 elements a chunk has several blocks. Few different values make many ties.
#[test]
fn witnesses_are_the_least_across_blocks_and_threads() {
    let rng = &mut rng(1);
    for (n, scale) in [(13, 1), (14, 1 << 20), (13, 1 << 40), (13, 1 << 59)] {
        let [f, g] = [(); 2]
            .map(|()| table(n, |_| rng.random_range(0..7i64).max(rng.random_range(0..7)) * scale));
        agrees(Semiring::MinPlus, &f, &g);
        agrees(Semiring::MinMax, &f, &g);
    }
    let f = table(17, |_| f64::from(rng.random_range(0..500)));
    let on = |threads| {
        Optimizer::new()
            .with_threads(threads)
            .convolve_with_witnesses(Semiring::MaxPlus, &f, &f)
            .unwrap()
    };
    let pool = rayon::ThreadPoolBuilder::new().num_threads(5).build().unwrap();
    assert!(on(1) == pool.install(|| on(5)));
}

#[test]
fn sums_at_the_end_of_each_lane_are_exact() {
    for (infinity, step) in
        [15, 31, 62].into_iter().flat_map(|bits| [-2, -1, 0, 1].map(|step| (1i64 << bits, step)))
    {
        let span = infinity + step;
        let f = [Some(span / 2), Some(0), None, None];
        let g = [Some(span - span / 2), None, Some(0), None];
        let h = Optimizer::new().convolve(Semiring::MinPlus, &f, &g).unwrap();
        assert_eq!(h, [span, span - span / 2, span / 2, 0].map(Some));
        agrees(Semiring::MinMax, &[Some(span), None], &[Some(0), None]);
    }
}

#[test]
fn only_a_best_sum_that_does_not_fit_is_an_error() {
    let optimizer = Optimizer::new();
    let max = i64::MAX;
    let overflows = |error: Error| matches!(error, Error::Overflow { index: 1, .. });
    assert_eq!(optimizer.convolve(Semiring::MinPlus, &[0, max], &[max, 5]).unwrap(), [max, 5]);
    assert!(overflows(optimizer.convolve(Semiring::MaxPlus, &[0, max], &[max, 5]).unwrap_err()));
    assert!(overflows(
        optimizer.convolve(Semiring::MinPlus, &[0, i64::MIN], &[-1, 0]).unwrap_err()
    ));
    assert_eq!(
        optimizer.convolve(Semiring::MaxMin, &[i64::MIN, max], &[max, max]).unwrap(),
        [i64::MIN, max]
    );

    let huge = f64::MAX;
    let inf = f64::INFINITY;
    assert_eq!(
        optimizer.convolve(Semiring::MinPlus, &[0.0, huge], &[huge, 5.0]).unwrap(),
        [huge, 5.0]
    );
    assert_eq!(
        optimizer.convolve(Semiring::MinPlus, &[inf, huge], &[inf, huge]).unwrap(),
        [inf, inf]
    );
    assert!(overflows(
        optimizer.convolve(Semiring::MinPlus, &[0.0, huge], &[huge, inf]).unwrap_err()
    ));
    assert!(overflows(
        optimizer.convolve(Semiring::MinPlus, &[0.0, -huge], &[-huge, 0.0]).unwrap_err()
    ));

    // The sum of the first two blocks does not fit, but the total does.
    let singles =
        table(3, |set| [None, Some(max), Some(max), None, Some(-max), None, None, None][set]);
    assert_eq!(
        optimizer.best_partition(&singles, Goal::Minimize, None).unwrap().unwrap().total,
        max
    );
    let singles = [inf, huge, huge, inf, -huge, inf, inf, inf];
    assert_eq!(
        optimizer.best_partition(&singles, Goal::Minimize, None).unwrap().unwrap().total,
        huge
    );
    let error =
        optimizer.best_partition(&[inf, huge, huge, inf], Goal::Minimize, None).unwrap_err();
    assert!(matches!(error, Error::Overflow { .. }));
}

#[test]
fn bad_operands_are_refused() {
    let optimizer = Optimizer::new();
    for (semiring, bad) in
        SEMIRINGS.into_iter().flat_map(|s| [f64::NAN, -s.goal().forbidden()].map(|bad| (s, bad)))
    {
        let error = optimizer.convolve(semiring, &[0.0, 1.0], &[0.0, bad]).unwrap_err();
        assert!(matches!(error, Error::NotACost { operand: 1, index: 1, .. }));
        let partition = optimizer.best_partition(&[0.0, bad], semiring.goal(), None);
        assert!(matches!(partition, Err(Error::NotACost { operand: 0, index: 1, .. })));
    }
    assert!(matches!(
        optimizer.convolve(Semiring::MinPlus, &[0, 1], &[0]),
        Err(Error::LengthMismatch { .. })
    ));
    assert!(matches!(
        optimizer.best_partition::<i64>(&[], Goal::Minimize, None),
        Err(Error::NotPowerOfTwo { .. })
    ));
}

/// The sum of the squared sizes is least when the sizes are as equal as possible.
#[test]
fn a_larger_partition_has_its_closed_form() {
    let f = table(17, |set| size(set).pow(2) as i64);
    let total =
        |goal, parts| Optimizer::new().best_partition(&f, goal, parts).unwrap().unwrap().total;
    assert_eq!([total(Goal::Minimize, None), total(Goal::Maximize, None)], [17, 289]);
    assert_eq!(
        [total(Goal::Minimize, Some(5)), total(Goal::Maximize, Some(5))],
        [2 * 16 + 3 * 9, 169 + 4]
    );
}

#[test]
fn verify_finds_any_wrong_value_or_witness() {
    let optimizer = Optimizer::new();
    let semiring = Semiring::MinPlus;
    let f = table(7, |set| (set * set % 11) as i64);
    let (h, witnesses) = optimizer.convolve_with_witnesses(semiring, &f, &f).unwrap();
    assert_eq!(optimizer.verify(semiring, &f, &f, &h, Some(&witnesses)).unwrap().checked, 128);
    for set in 0..128 {
        let mut wrong = h.clone();
        let mut other = witnesses.clone();
        (wrong[set], other[set]) = (h[set] + 1, witnesses[set].map(|t| t ^ 1));
        for outcome in [
            optimizer.verify(semiring, &f, &f, &wrong, None),
            optimizer.verify(semiring, &f, &f, &h, Some(&other)),
        ] {
            assert!(matches!(outcome, Err(Error::Mismatch { index, .. }) if index == set));
        }
    }
}
