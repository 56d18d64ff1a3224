//! The other operations, against their definitions, identities and published values.

use num_traits::ToPrimitive;
use proptest::prelude::{any, prop_assert, prop_assert_eq, proptest};
use setconv::{Backend, BigInt, Error, Exact, Float, Method, Modular, Operation, naive};

use crate::common::*;

proptest! {
    #![proptest_config(seeded(16))]

    #[test]
    fn integers_agree_with_the_definition(n in 0..=8usize, bits in 0..70usize, seed in any::<u64>()) {
        let mut rng = rng(seed);
        for operation in OPERATIONS {
            let operands = operands(operation, n, bits, &mut rng);
            let operands = slices(&operands);
            let expected = naive::evaluate(operation, &operands)?;
            for method in METHODS {
                let simd = LEVELS[rng.random_range(0..3)];
                let exact = Exact::new().with_method(method).with_simd(simd);
                prop_assert_eq!(&exact.evaluate(operation, &operands)?, &expected, "{:?} {:?}", operation, exact);
                for modulus in MODULI {
                    let modular = Modular::new(modulus)?.with_method(method).with_simd(simd);
                    let found = modular.evaluate(operation, &operands)?;
                    prop_assert_eq!(found, reduced(&expected, modulus), "{:?} {:?}", operation, modular);
                }
            }
        }
    }

    #[test]
    fn floats_agree_with_the_definition(n in 0..=8usize, seed in any::<u64>()) {
        let floats = |values: &Vec<BigInt>| values.iter().map(|x| x.to_f64().unwrap()).collect::<Vec<_>>();
        for operation in OPERATIONS {
            let operands = operands(operation, n, 2, &mut rng(seed));
            let expected = floats(&naive::evaluate(operation, &slices(&operands))?);
            let scale = expected.iter().fold(1.0, |peak, x| x.abs().max(peak));
            for float in variants(&Float::new()) {
                let found = float.evaluate(operation, &slices(&operands.iter().map(floats).collect::<Vec<_>>()))?;
                let near = found.iter().zip(&expected).all(|(x, y)| (x - y).abs() <= 1e-8 * scale);
                prop_assert!(near && found.len() == expected.len(), "{:?} {:?}", operation, float);
            }
        }
    }

    #[test]
    fn disjoint_sums_agree_with_the_definition(n in 0..=9usize, density in 0.0..0.3, seed in any::<u64>()) {
        let mut rng = rng(seed);
        let [a, b] = [(); 2].map(|()| table(n, |_| rng.random_bool(density)));
        let expected = table(n, |set| (0..=set).any(|part| part & !set == 0 && a[part] && b[set ^ part]));
        prop_assert_eq!(Exact::new().disjoint_sum(&a, &b)?, expected);
    }
}

/// With every sign the same, the results meet their bounds.
#[test]
fn bounds_hold_where_they_are_tight() {
    for bits in 0..64 {
        for (operation, first) in [
            (Operation::Exp, 0),
            (Operation::Log, 1),
            (Operation::Inverse, 1),
            (Operation::Pow(7), 3),
        ] {
            for sign in [1, -1] {
                let f = table(5, |set| {
                    if set == 0 { BigInt::from(first) } else { BigInt::from(sign) << bits }
                });
                assert_eq!(
                    Exact::new().evaluate(operation, &[&f]).unwrap(),
                    naive::evaluate(operation, &[&f]).unwrap()
                );
            }
        }
    }
}

#[test]
fn huge_entries_agree_with_the_definition() {
    for operation in OPERATIONS {
        let operands = operands(operation, 3, 21_000, &mut rng(5));
        let operands = slices(&operands);
        assert!(
            Exact::new().evaluate(operation, &operands).unwrap()
                == naive::evaluate(operation, &operands).unwrap()
        );
    }
}

#[test]
fn identities_hold_on_large_sets() {
    for (n, modulus, method) in [
        (18, P, Method::Auto),
        (19, P, Method::Walsh),
        (18, 6, Method::Auto),
        (18, 1 << 63, Method::Auto),
    ] {
        let modular = Modular::new(modulus).unwrap().with_method(method);
        let mut rng = rng(modulus);
        let [mut f, mut g] = [(); 2].map(|()| table(n, |_| rng.random_range(0..modulus)));
        (f[0], g[0]) = (0, 5);
        assert!(modular.log(&modular.exp(&f).unwrap()).unwrap() == f);
        assert!(modular.divide(&modular.convolve(&f, &g).unwrap(), &g).unwrap() == f);
        assert!(modular.pow(&g, 2).unwrap() == modular.convolve(&g, &g).unwrap());
    }
    let f = table(18, |set| (set % 7) as i64 - i64::from(set > 0) * 3);
    assert!(Exact::new().log(&Exact::new().exp(&f).unwrap()).unwrap() == big(&f));
}

/// OEIS A000110 and A001187.
#[test]
fn exp_and_log_count_partitions_and_connected_graphs() {
    let bell = Exact::new().exp(&table(20, |set| u8::from(set > 0))).unwrap();
    for (k, count) in
        [(0, 1), (1, 1), (5, 52), (10, 115_975), (15, 1_382_958_545), (20, 51_724_158_235_372i64)]
    {
        assert_eq!(bell[(1 << k) - 1], count.into());
    }
    let connected = Exact::new()
        .log(&table(6, |set| 1 << (size(set) * size(set).saturating_sub(1) / 2)))
        .unwrap();
    assert_eq!(connected, big(&table(6, |set| [0, 1, 1, 4, 38, 728, 26_704][size(set)])));
}

/// The power k of the constant 1 counts the maps into k colors.
#[test]
fn powers_take_any_exponent() {
    let ones = vec![1; 1 << 9];
    let expected = table(9, |set| BigInt::from(u64::MAX).pow(size(set) as u32));
    assert_eq!(Exact::new().pow(&ones, u64::MAX).unwrap(), expected);
    for modulus in MODULI {
        assert_eq!(
            Modular::new(modulus).unwrap().pow(&ones, u64::MAX).unwrap(),
            reduced(&expected, modulus)
        );
    }
    let power = BigInt::from(3).pow(99_999);
    assert_eq!(Exact::new().pow(&[3, 1], 100_000).unwrap(), [&power * 3, &power * 100_000]);
    assert_eq!(Exact::new().pow(&[0, 1], u64::MAX).unwrap(), big(&[0, 0]));
}

#[test]
fn results_too_large_to_hold_are_refused() {
    assert!(matches!(Exact::new().pow(&[3, 1], 10u64.pow(18)), Err(Error::OutOfMemory { .. })));
    assert!(matches!(Exact::new().project(&[3], &[1], 1 << 30), Err(Error::OutOfMemory { .. })));
    assert!(matches!(
        Modular::new(P).unwrap().project(&[3], &[1], usize::MAX),
        Err(Error::OutOfMemory { .. })
    ));
}

#[test]
fn a_bad_value_at_the_empty_set_is_reported_with_the_required_one() {
    let message = |error: Error| {
        assert!(matches!(error, Error::EmptySetValue { .. }), "{error:?}");
        error.to_string()
    };
    assert!(message(Exact::new().exp(&[7, 1]).unwrap_err()).ends_with("is 7, but it must be 0"));
    assert!(message(Float::new().log(&[0.5]).unwrap_err()).ends_with("is 0.5, but it must be 1"));
    assert!(
        message(Float::new().inverse(&[0.0]).unwrap_err())
            .ends_with("is 0, but it must be nonzero")
    );
    assert!(
        message(Exact::new().inverse(&[2]).unwrap_err()).ends_with("is 2, but it must be 1 or -1")
    );
    let error = Modular::new(6).unwrap().divide(&[1], &[9]).unwrap_err();
    assert_eq!(error.operand(), Some(1));
    assert!(message(error).ends_with("is 3, but it must be coprime to the modulus 6"));
    assert!(matches!(
        naive::evaluate(Operation::Inverse, &[&[2]]),
        Err(Error::EmptySetValue { .. })
    ));
}

#[test]
fn a_count_of_zero_modulo_the_modulus_loses_no_set() {
    let all = vec![true; 1 << 8];
    assert_eq!(Modular::new(2).unwrap().disjoint_sum(&all, &all).unwrap(), all);
}

/// `BigUint` panics on any difference below 0.
#[test]
fn series_work_on_a_custom_ring_without_negatives() {
    use setconv::{BigUint, compose_ring, convolve_ring, exp_ring, pow_ring};
    for (n, most) in [(0, 9u32), (5, 9), (9, 1), (10, 99), (13, 3)] {
        let mut rng = rng(n as u64);
        let [mut f, g] =
            [(); 2].map(|()| table(n, |_| BigUint::from(rng.random_range(most.min(2) % 2..=most))));
        let expect = |found: setconv::Result<Vec<BigUint>>, operation, operands: &[&[BigUint]]| {
            let operands: Vec<_> = operands.iter().map(|values| big(values)).collect();
            assert_eq!(
                big(&found.unwrap()),
                naive::evaluate(operation, &slices(&operands)).unwrap(),
                "{operation:?} {n}"
            );
        };
        expect(convolve_ring(&f, &g), Operation::Convolve, &[&f, &g]);
        if n < 13 {
            let polynomial = &g[..g.len().min(4)];
            expect(pow_ring(&f, 3), Operation::Pow(3), &[&f]);
            expect(compose_ring(polynomial, &f), Operation::Compose, &[polynomial, &f]);
        }
        f[0] = 1u8.into();
        assert!(matches!(exp_ring(&f), Err(Error::EmptySetValue { .. })));
        f[0] = 0u8.into();
        expect(exp_ring(&f), Operation::Exp, &[&f]);
    }
}

#[test]
fn single_values_add_and_multiply_as_the_backend_does() {
    for modulus in MODULI {
        let backend = Modular::new(modulus).unwrap();
        let [a, b] = [u64::MAX, 1 << 63];
        let [x, y] = [a, b].map(BigInt::from);
        let found = [
            backend.add(&a, &b),
            backend.sub(&b, &a),
            backend.mul(&a, &b),
            backend.sum(&[a, b, a]),
            backend.sum(&[]),
        ];
        assert_eq!(
            found[..],
            reduced(&[&x + &y, &y - &x, &x * &y, &x * 2 + &y, 0.into()], modulus)
        );
    }
    let float = Float::new();
    let logs = Float::new().with_logarithms();
    let zero = f64::NEG_INFINITY;
    assert_eq!(
        [float.sum(&[1e308, 1e308, 1e-300, -1e308, -1e308]), float.sum(&[1.0, zero])],
        [1e-300, zero]
    );
    assert_eq!(
        [logs.sum(&[]), logs.add(&zero, &zero), logs.sub(&-9e9, &-9e9), logs.mul(&zero, &5.0)],
        [zero; 4]
    );
    assert_eq!(logs.sum(&[-1e4, zero, -1e4]), -1e4 + 2f64.ln());
    assert!(logs.sub(&0.0, &1.0).is_nan());
}
