//! The float backend's error bound, checked against exact rationals.

use std::sync::Arc;

use num_rational::BigRational;
use num_traits::{ToPrimitive, Zero};
use proptest::prelude::{any, prop_assert, prop_assert_eq, proptest};
use setconv::{Backend, BigInt, Complex, Error, Float, Method, Operation, Tally, naive};

use crate::common::*;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Data {
    Uniform,
    Signed,
    Cancelling,
    MostlyZero,
    LogNormal,
    Weighted,
    Huge,
    Tiny,
}

use Data::*;
const DATA: [Data; 8] = [Uniform, Signed, Cancelling, MostlyZero, LogNormal, Weighted, Huge, Tiny];

fn normal(rng: &mut Rng) -> f64 {
    (0..12).map(|_| rng.random::<f64>()).sum::<f64>() - 6.0
}

pub fn pair(data: Data, n: usize, rng: &mut Rng) -> [Vec<f64>; 2] {
    let weights: Vec<f64> = (0..n).map(|_| if rng.random() { 1e3 } else { 1e-3 }).collect();
    [1.0, -1.0].map(|sign: f64| {
        table(n, |set| match data {
            Uniform => rng.random(),
            Signed => rng.random_range(-1.0..1.0),
            Cancelling => {
                sign.powi(size(set) as i32)
                    * [0.1, 0.1, 0.1, 0.1f64.next_up()][rng.random_range(0..4)]
            }
            MostlyZero => f64::from(rng.random_bool(0.03)) * rng.random::<f64>(),
            LogNormal => (20.0 * normal(rng)).exp(),
            Weighted => {
                (0..n).filter(|i| set >> i & 1 == 1).fold(rng.random(), |x, i| x * weights[i])
            }
            Huge => 10f64.powf(rng.random_range(-150.0..150.0)),
            Tiny => 10f64.powf(rng.random_range(-170.0..-150.0)),
        })
    })
}

/// Each value in units of 2^−1074, where it is an integer.
fn units(values: &[f64]) -> Vec<BigInt> {
    values
        .iter()
        .map(|&x| (BigRational::from_float(x).unwrap() * (BigInt::from(1) << 1074u32)).to_integer())
        .collect()
}

fn exact_convolution(f: &[f64], g: &[f64]) -> Vec<BigRational> {
    let h = naive::convolve(&units(f), &units(g)).unwrap();
    h.into_iter().map(|x| BigRational::new_raw(x, BigInt::from(1) << 2148)).collect()
}

fn nearest(exact: &[BigRational]) -> Vec<f64> {
    exact.iter().map(|x| x.to_f64().unwrap()).collect()
}

/// Checks the tolerance against the correctly rounded result, whose own error is far smaller.
fn is_within(found: &[f64], exact: &[BigRational], tolerance: f64) -> bool {
    let near = |(&x, y): (&f64, &BigRational)| match y.to_f64().unwrap() {
        _ if y.is_zero() => x == 0.0,
        y if y.abs() < f64::MIN_POSITIVE => (x - y).abs() <= f64::from_bits(1),
        y => (x - y).abs() <= tolerance * y.abs(),
    };
    found.len() == exact.len() && found.iter().zip(exact).all(near)
}

proptest! {
    #![proptest_config(seeded(5))]

    #[test]
    fn every_entry_is_within_the_tolerance(n in 6..=10usize, seed in any::<u64>()) {
        for (data, n) in DATA.into_iter().flat_map(|data| [(data, n - 6), (data, n)]) {
            let [f, g] = pair(data, n, &mut rng(seed));
            let exact = exact_convolution(&f, &g);
            for float in variants(&Float::new()) {
                prop_assert!(is_within(&float.convolve(&f, &g)?, &exact, 1e-9), "{:?} {:?}", data, float);
            }
            for tolerance in [1e-14, 1e-3] {
                prop_assert!(is_within(&Float::new().with_tolerance(tolerance).convolve(&f, &g)?, &exact, tolerance));
            }
            prop_assert_eq!(Float::new().with_tolerance(0.0).convolve(&f, &g)?, nearest(&exact), "{:?}", data);
            let mut h = vec![0.0; f.len()];
            Float::new().plan(n)?.convolve(&f, &g, &mut h)?;
            prop_assert!(is_within(&h, &exact, 1e-9), "{:?}", data);
        }
    }

    #[test]
    fn complex_errors_are_relative_to_the_modulus(n in 5..=9usize, seed in any::<u64>()) {
        for data in [Signed, Cancelling, MostlyZero, LogNormal, Weighted] {
            let [a, c] = pair(data, n, &mut rng(seed));
            let [b, d] = pair(data, n, &mut rng(!seed));
            let join = |re: &[f64], im: &[f64]| table(n, |set| Complex::new(re[set], im[set]));
            let [ac, bd, ad, bc] = [(&a, &c), (&b, &d), (&a, &d), (&b, &c)].map(|(f, g)| exact_convolution(f, g));
            let expected = join(&nearest(&table(n, |s| &ac[s] - &bd[s])), &nearest(&table(n, |s| &ad[s] + &bc[s])));
            for method in METHODS {
                let h = Float::new().with_method(method).convolve(&join(&a, &b), &join(&c, &d))?;
                prop_assert!(h.iter().zip(&expected).all(|(x, y)| (x - y).norm() <= 1e-9 * y.norm()), "{:?}", data);
            }
            prop_assert_eq!(Float::new().with_tolerance(0.0).convolve(&join(&a, &b), &join(&c, &d))?, expected);
        }
    }

    #[test]
    fn exp_and_pow_are_within_the_tolerance(n in 2..=6usize, seed in any::<u64>()) {
        for data in DATA {
            for operation in [Operation::Exp, Operation::Pow(2), Operation::Pow(9)] {
                let [mut f, _] = pair(data, n, &mut rng(seed));
                f[0] *= f64::from(operation != Operation::Exp);
                let rationals: Vec<_> = f.iter().map(|&x| BigRational::from_float(x).unwrap()).collect();
                if data == Huge && n > 4 {
                    continue;
                }
                let exact = naive::evaluate(operation, &[&rationals])?;
                let overflow = nearest(&exact).iter().position(|x| x.is_infinite());
                for float in variants(&Float::new()).chain([Float::new().with_tolerance(0.0)]) {
                    match float.evaluate(operation, &[&f]) {
                        Err(Error::Overflow { index, .. }) => prop_assert_eq!(Some(index), overflow),
                        found => prop_assert!(is_within(&found?, &exact, 1e-9), "{:?} {:?} {:?}", data, operation, float),
                    }
                }
                if overflow.is_none() {
                    prop_assert_eq!(Float::new().with_tolerance(0.0).evaluate(operation, &[&f])?, nearest(&exact));
                }
            }
        }
    }
}

#[test]
fn the_bare_transform_fails_on_wide_data() {
    for data in [LogNormal, Weighted] {
        let [f, g] = pair(data, 10, &mut rng(1));
        let exact = exact_convolution(&f, &g);
        for method in [Method::Walsh, Method::Cyclic, Method::Zeta] {
            let bare = Float::new().with_method(method).with_tolerance(f64::INFINITY);
            let h = bare.convolve(&f, &g).unwrap();
            assert!(!is_within(&h, &exact, 1e-3), "{data:?} {method}");
            assert!(matches!(
                bare.verify(Operation::Convolve, &[&f, &g], &h),
                Err(Error::Mismatch { .. })
            ));
        }
    }
}

pub fn tally(float: Float, operation: Operation, operands: &[&[f64]]) -> (Vec<f64>, Tally) {
    let log = Arc::new(Log::default());
    let h = float.with_observer(log.clone()).evaluate(operation, operands).unwrap();
    (h, *log.tally.lock().unwrap())
}

/// Each kind of data takes the path that is meant for it. Sums of 2^15 terms of one sign are right
/// to 4e-12 in plain floats, so those can be the oracle.
#[test]
fn each_kind_of_data_takes_its_intended_path() {
    for data in [Uniform, Weighted, MostlyZero, LogNormal] {
        let n = if data == LogNormal { 17 } else { 15 };
        let [mut f, mut g] = pair(data, n, &mut rng(2));
        if data == MostlyZero {
            // Only the lowest ten elements, and the full set.
            f[1 << 10..].fill(0.0);
            g[1 << 10..(1 << n) - 1].fill(0.0);
            (f[0], g[(1 << n) - 1], g[(1 << n) - 2]) = (0.0, 1.0, 1.0);
            (0..1 << n).filter(|set| set % 4 == 3).for_each(|set| (f[set], g[set]) = (1.0, 1.0));
        }
        if data == LogNormal {
            // Nonnegative data would stay on the first rung, by the direct method.
            f.iter_mut().for_each(|x| *x = -*x);
        }
        let (h, ways) = tally(Float::new(), Operation::Convolve, &[&f, &g]);
        assert!(
            h.iter()
                .zip(naive::convolve(&f, &g).unwrap())
                .all(|(x, y)| (x - y).abs() <= 1e-9 * y.abs()),
            "{data:?}"
        );
        let higher_rungs = ways.fixed_point + ways.double + ways.exact;
        assert_eq!(ways.transform + ways.zero + ways.definition + higher_rungs, 1 << n);
        let main = match data {
            MostlyZero => ways.zero,
            LogNormal => higher_rungs,
            _ => ways.transform,
        };
        assert!(main > 1 << (n - 1), "{data:?}: {ways}");
    }
}

/// The sizes take the direct method as the first attempt, before the scaling, and after it.
#[test]
fn nonnegative_data_of_wide_range_stays_on_the_first_rung() {
    for n in [10, 15, 18] {
        let [f, g] = pair(LogNormal, n, &mut rng(4));
        let (h, ways) = tally(Float::new(), Operation::Convolve, &[&f, &g]);
        assert_eq!(ways.transform, 1 << n, "{ways}");
        for set in (0..1usize << n).rev().step_by(1 << n >> 9 | 1) {
            let parts = (0..=set).filter(|part| part & set == *part);
            let expected: f64 = parts.map(|part| f[part] * g[set ^ part]).sum();
            assert!((h[set] - expected).abs() <= 1e-9 * expected, "set {set} of {n} elements");
        }
    }
}

#[test]
fn large_sums_over_partitions_are_within_the_tolerance() {
    for data in [Uniform, Weighted, MostlyZero, LogNormal] {
        let [mut f, _] = pair(data, 14, &mut rng(3));
        f.iter_mut().for_each(|x| *x = x.sqrt());
        f[0] = 0.0;
        let (h, ways) = tally(Float::new(), Operation::Exp, &[&f]);
        let expected = naive::evaluate(Operation::Exp, &[&f]).unwrap();
        assert!(h.iter().zip(&expected).all(|(x, y)| (x - y).abs() <= 1e-9 * y), "{data:?}");
        assert!(
            data != Uniform || ways.transform > 9 * (ways.definition + ways.double + ways.exact),
            "{ways}"
        );
    }
}

/// The second scale takes the values out of the range in which plain floats serve.
#[test]
fn recurrences_on_nonnegative_floats_stay_in_single_precision() {
    for operation in [Operation::Hierarchies, Operation::OrderedPartitions] {
        for scale in [1.0, 1e-9] {
            let operands = float_operands(operation, Uniform, false, 13, &mut rng(10));
            let operands = mapped(&operands, |x| x * scale);
            let ways = assert_within(operation, &operands, 1e-9, Float::new());
            assert!(ways.transform > 9 * (ways.double + ways.exact), "{operation:?}: {ways}");
        }
    }
}

#[test]
fn a_hierarchy_may_pass_through_values_that_floats_cannot_hold() {
    // The pair {0, 1} underflows to 1e-600, and the rest of the tree brings it back.
    let weights = [0.0, 1e-200, 1e-200, 1e-200, 1e300, 0.0, 0.0, 1e300];
    let h = Float::new().hierarchies(&weights).unwrap();
    assert_eq!(h[3], 0.0);
    assert!((h[7] - 1.0).abs() < 1e-9);
    let outcome = Float::new().hierarchies(&[0.0, 1e200, 1e200, 1.0]);
    assert!(matches!(outcome, Err(Error::Overflow { index: 3, .. })));
}

#[test]
fn intermediate_underflow_and_overflow_lose_nothing() {
    // The pair {0, 1} underflows to 1e-400, and the third element brings it back.
    let h = Float::new().exp(&[0.0, 1e-200, 1e-200, 0.0, 1e300, 0.0, 0.0, 0.0]).unwrap();
    assert!(h[3] == 0.0);
    assert!((h[7] / 1e-100 - 1.0).abs() < 1e-9);
    // The terms overflow, but their sum does not.
    assert_eq!(Float::new().convolve(&[1e100, 1e300], &[1e100, -1e300]).unwrap()[1], 0.0);
    assert!(matches!(
        Float::new().convolve(&[1.0, 1e300], &[1e10, 0.0]),
        Err(Error::Overflow { index: 1, .. })
    ));
}

/// (1 + 2^−52)^(2^52) is e·(1 − 2^−53), to first order.
#[test]
fn a_high_power_keeps_its_digits() {
    for (tolerance, allowed) in [(1e-9, 1e-9), (0.0, 3e-16)] {
        let float = Float::new().with_tolerance(tolerance);
        let h = float.pow(&[1.0 + f64::EPSILON, 0.0], 1 << 52).unwrap();
        assert!((h[0] / std::f64::consts::E - 1.0).abs() <= allowed);
        assert!(h[1] == 0.0);
        assert_eq!(float.pow(&[0.5, 1.0], u64::MAX).unwrap(), [0.0, 0.0]);
        assert_eq!(float.pow(&[-1.0, 0.5], 1 << 63).unwrap(), [1.0, -((1u64 << 62) as f64)]);
        assert!(matches!(float.pow(&[3.0, 1.0], u64::MAX), Err(Error::Overflow { index: 0, .. })));
    }
}

/// Adding c to the logarithm of each element adds c·|S| to that of each result.
#[test]
fn logarithms_reach_beyond_the_range_of_floats() {
    for (n, tolerance, shift) in
        [(11, 1e-9, -4096.0), (5, 1e-14, 0.0), (5, 1e-9, -((1u64 << 46) as f64))]
    {
        let mut rng = rng(4);
        let mut draw = |_| {
            if rng.random_bool(0.2) {
                f64::NEG_INFINITY
            } else {
                f64::from(rng.random_range(-80..80)) / 8.0
            }
        };
        let [mut f, g] = [(); 2].map(|()| table(n, &mut draw));
        f[0] = f64::NEG_INFINITY;
        let float = Float::new().with_logarithms().with_tolerance(tolerance);
        for (operation, logs) in
            [(Operation::Convolve, vec![f.clone(), g]), (Operation::Exp, vec![f.clone()])]
        {
            let each = |of: &dyn Fn(usize, f64) -> f64| {
                logs.iter().map(|f| table(n, |s| of(s, f[s]))).collect::<Vec<_>>()
            };
            let shifted = each(&|set, x| x + shift * size(set) as f64);
            let found = float.evaluate(operation, &slices(&shifted)).unwrap();
            let plain = naive::evaluate(operation, &slices(&each(&|_, x| x.exp()))).unwrap();
            for (set, (&x, y)) in found.iter().zip(plain).enumerate() {
                let y = y.ln() + shift * size(set) as f64;
                assert!(
                    x == y || (x - y).abs() <= tolerance.max(y.abs().next_up() - y.abs()),
                    "{operation:?} {set}: {x} {y}"
                );
            }
            float.verify(operation, &slices(&shifted), &found).unwrap();
        }
    }
}

/// `LN_2` is 2.3190468138462996e-17 short of ln 2, so two such halves add up to that much over 1.
#[test]
fn logarithms_near_zero_are_right_to_the_last_place() {
    let float = Float::new().with_logarithms().with_tolerance(0.0);
    let half = -std::f64::consts::LN_2;
    assert_eq!(
        float.convolve(&[0.0, 0.0], &[half, half]).unwrap(),
        [half, 2.319_046_813_846_299_6e-17]
    );
    assert_eq!(float.convolve(&[1e300], &[-1e300]).unwrap(), [0.0]);
    assert!(matches!(float.convolve(&[-1e308], &[-1e308]), Err(Error::Overflow { index: 0, .. })));
    assert!(matches!(float.convolve(&[f64::INFINITY], &[0.0]), Err(Error::NotFinite { .. })));
    assert!(matches!(float.exp(&[0.0]), Err(Error::EmptySetValue { .. })));
    assert!(matches!(float.log(&[0.0]), Err(Error::InvalidArgument(_))));
}

#[test]
fn an_invalid_tolerance_is_refused() {
    for tolerance in [-1.0, f64::NAN] {
        assert!(matches!(
            Float::new().with_tolerance(tolerance).convolve(&[1.0], &[1.0]),
            Err(Error::InvalidArgument(_))
        ));
    }
}

/// Operands that `operation` is defined for. With `is_mild` the empty set outweighs the others, so
/// that the terms of a series hardly cancel.
pub fn float_operands(
    operation: Operation,
    data: Data,
    is_mild: bool,
    n: usize,
    rng: &mut Rng,
) -> Vec<Vec<f64>> {
    use Operation::*;
    let [mut f, mut g] = pair(data, n, rng);
    g.iter_mut().skip(1).for_each(|x| *x *= if is_mild { 1e-4 } else { 1.0 });
    match operation {
        Exp => g[0] = 0.0,
        Log => g[0] = 1.0,
        Inverse | Divide if g[0] == 0.0 => g[0] = -3.0,
        Compose => f.truncate(5),
        _ => {}
    }
    match operation {
        Convolve | Cover | Intersect | Xor | Packing | Divide | Compose | Project(_)
        | OrderedPartitions => vec![f, g],
        _ => vec![g],
    }
}

pub fn mapped<T, U>(operands: &[Vec<T>], map: impl Fn(&T) -> U) -> Vec<Vec<U>> {
    operands.iter().map(|values| values.iter().map(&map).collect()).collect()
}

fn rational(x: f64) -> BigRational {
    BigRational::from_float(x).unwrap()
}

pub fn short_operations() -> impl Iterator<Item = Operation> {
    OPERATIONS.into_iter().map(|operation| match operation {
        Operation::Pow(21) => Operation::Pow(6),
        Operation::Project(_) => Operation::Project(4),
        _ => operation,
    })
}

proptest! {
    #![proptest_config(proptest::test_runner::Config { max_shrink_iters: 0, ..seeded(3) })]

    #[test]
    fn every_operation_is_within_the_tolerance(n in 0..=4usize, seed in any::<u64>()) {
        let rng = &mut rng(seed);
        for (operation, data) in short_operations().flat_map(|operation| DATA.map(|data| (operation, data))) {
            let operands = float_operands(operation, data, rng.random(), if matches!(data, Huge | Tiny) { n.min(3) } else { n }, rng);
            let exact = naive::evaluate(operation, &slices(&mapped(&operands, |&x| rational(x))))?;
            let overflow = nearest(&exact).iter().position(|x| x.is_infinite());
            for tolerance in [1e-9, 1e-3, 0.0] {
                match Float::new().with_tolerance(tolerance).evaluate(operation, &slices(&operands)) {
                    Err(Error::Overflow { index, .. }) => prop_assert_eq!(Some(index), overflow),
                    found if tolerance == 0.0 => prop_assert_eq!(found?, nearest(&exact), "{:?} {:?}", operation, data),
                    found => prop_assert!(is_within(&found?, &exact, tolerance), "{:?} {:?}", operation, data),
                }
            }
        }
    }

    #[test]
    fn every_complex_operation_is_within_the_tolerance(n in 0..=3usize, seed in any::<u64>()) {
        let rng = &mut rng(seed);
        for (operation, data) in short_operations().flat_map(|operation| [Signed, Cancelling, MostlyZero, LogNormal].map(|data| (operation, data))) {
            let operands = float_operands(operation, data, rng.random(), n, rng);
            let is_real = |x: f64| operation == Operation::Log && x == 1.0;
            let operands = mapped(&operands, |&x| Complex::new(x, if is_real(x) { 0.0 } else { x * (x * 1e3).sin() }));
            let exact = naive::evaluate(operation, &slices(&mapped(&operands, |z| Complex::new(rational(z.re), rational(z.im)))))?;
            let expected = mapped(&[exact], |z| Complex::new(z.re.to_f64().unwrap(), z.im.to_f64().unwrap())).remove(0);
            prop_assert_eq!(&Float::new().with_tolerance(0.0).evaluate(operation, &slices(&operands))?, &expected, "{:?}", operation);
            let h = Float::new().evaluate(operation, &slices(&operands))?;
            prop_assert!(h.iter().zip(&expected).all(|(x, y)| (x - y).norm() <= 1e-9 * y.norm()), "{:?} {:?}", operation, data);
        }
    }
}

/// Rationals are too slow where the fast transforms run. There the oracle is the correctly rounded
/// result, which the tests above hold against rationals, and which takes another route.
#[test]
fn the_bounds_on_rounding_hold_and_certify_mild_data() {
    let rng = &mut rng(5);
    for (operation, data) in short_operations().flat_map(|operation| {
        [Uniform, Signed, Cancelling, MostlyZero, Weighted].map(|data| (operation, data))
    }) {
        for is_mild in [false, true] {
            let operands = float_operands(operation, data, is_mild, 11, rng);
            let expected =
                Float::new().with_tolerance(0.0).evaluate(operation, &slices(&operands)).unwrap();
            for tolerance in [1e-6, 1e-9, 1e-12, 1e-14] {
                let (h, ways) =
                    tally(Float::new().with_tolerance(tolerance), operation, &slices(&operands));
                assert!(
                    h.iter().zip(&expected).all(|(x, y)| (x - y).abs() <= tolerance * y.abs()),
                    "{operation:?} {data:?} {tolerance}"
                );
                let needs_no_repair = data == Uniform && is_mild && tolerance == 1e-6;
                assert!(!needs_no_repair || ways.exact < 64, "{operation:?}: {ways}");
            }
        }
    }
}

#[test]
fn one_subnormal_entry_is_handled_separately() {
    let [mut f, _] = pair(Uniform, 14, &mut rng(6));
    (f[0], f[4]) = (0.0, 1e-310);
    let (h, ways) = tally(Float::new(), Operation::Exp, &[&f]);
    assert!(h[4] == 1e-310, "{ways}");
    assert!(ways.exact == 1, "{ways}");

    // In the exact fallback it costs its 1,074 bits once, and not for each of the 14 elements.
    f[0] = 1.0;
    let log = Arc::new(Log::default());
    assert_eq!(
        Float::new().with_tolerance(0.0).with_observer(log.clone()).log(&f).unwrap()[4],
        1e-310
    );
    assert!(log.stages.lock().unwrap().iter().all(|stage| (1..80).contains(&stage.primes)));
}

/// Checks `operation` against its correctly rounded result, and returns how it was certified.
pub fn assert_within(
    operation: Operation,
    operands: &[Vec<f64>],
    tolerance: f64,
    float: Float,
) -> Tally {
    let expected = Float::new().with_tolerance(0.0).evaluate(operation, &slices(operands));
    let log = Arc::new(Log::default());
    let found = float
        .with_tolerance(tolerance)
        .with_observer(log.clone())
        .evaluate(operation, &slices(operands));
    match (found, expected) {
        (Ok(found), Ok(expected)) => {
            for (set, (x, y)) in found.iter().zip(expected).enumerate() {
                let allowed =
                    if y.is_subnormal() { f64::from_bits(1) } else { tolerance * y.abs() };
                assert!((x - y).abs() <= allowed, "{operation:?} at {set}: {x:e}, not {y:e}");
            }
        }
        (Err(Error::Overflow { .. }), Err(Error::Overflow { .. })) => {}
        outcomes => panic!("{operation:?}: {outcomes:?}"),
    }
    *log.tally.lock().unwrap()
}

#[test]
fn signed_data_needs_no_exact_arithmetic() {
    for (operation, n) in
        short_operations().flat_map(|operation| [(operation, 7), (operation, 9), (operation, 13)])
    {
        let mut operands = float_operands(operation, Signed, false, n, &mut rng(7));
        if matches!(operation, Operation::Inverse | Operation::Divide) {
            operands.last_mut().unwrap()[0] = -0.9;
        }
        let ways = assert_within(operation, &operands, 1e-9, Float::new());
        assert_eq!(ways.exact, 0, "{operation:?}, n = {n}: {ways}");
    }
}

/// From 13 elements on, a series first tries a transform and bounds its error by the residual.
#[test]
fn mild_series_are_certified_in_plain_floats() {
    for operation in [Operation::Divide, Operation::Inverse, Operation::Log, Operation::Exp] {
        for data in [Uniform, Signed, Cancelling, MostlyZero, Weighted] {
            let operands = float_operands(operation, data, true, 13, &mut rng(9));
            assert_within(operation, &operands, 1e-12, Float::new());
            let ways = assert_within(operation, &operands, 1e-6, Float::new());
            assert!(data != Uniform || ways.double + ways.exact < 64, "{operation:?}: {ways}");
        }
    }
}

/// (1 + 2^−29) − (1 + 2^−30)², of which plain floats leave nothing.
#[test]
fn a_logarithm_that_cancels_keeps_its_last_term() {
    let x = 1.0 + 2f64.powi(-30);
    let h = Float::new().log(&[1.0, x, x, 1.0 + 2f64.powi(-29)]).unwrap();
    assert_eq!(h[3], -2f64.powi(-60));
}

proptest! {
    #![proptest_config(proptest::test_runner::Config { max_shrink_iters: 0, ..seeded(4) })]

    /// Undoing an operation on its rounded result leaves entries of every size down to the
    /// rounding errors, so some lie on each side of the bound. The scale moves the terms toward
    /// underflow and overflow.
    #[test]
    fn twice_the_precision_keeps_the_tolerance_on_cancelling_data(n in 5..=9usize, seed in any::<u64>()) {
        let rng = &mut rng(seed);
        let mut doubled = 0;
        for (scale, simd) in [0, -40, -55, -120, 100].into_iter().flat_map(|scale| LEVELS.map(|simd| (scale, simd))) {
            let scaled = |set: usize, x: f64| x * 2f64.powi((scale * size(set) as i32).max(-1020));
            let mut small = table(n, |set| scaled(set, rng.random_range(-1.0..1.0) * 2f64.powi(-rng.random_range(0..70))));
            let mut g = table(n, |set| scaled(set, rng.random_range(-1.0..1.0)));
            let product = naive::convolve(&small, &g)?;
            small[0] = 0.0;
            let exponential = naive::evaluate(Operation::Exp, &[&small])?;
            let divided = vec![product, g.clone()];
            g[0] = 1.0;
            let logarithm = naive::evaluate(Operation::Log, &[&g])?;
            let cases = [(Operation::Divide, divided), (Operation::Log, vec![exponential]), (Operation::Exp, vec![logarithm]), (Operation::Pow(5), vec![g.clone()]), (Operation::Hierarchies, vec![g])];
            for (operation, operands) in &cases {
                for tolerance in [1e-15, 1e-9, 0.1] {
                    doubled += assert_within(*operation, operands, tolerance, Float::new().with_simd(simd)).double;
                }
            }
        }
        prop_assert!(doubled > 0);
    }
}

/// The oracle works on the numbers themselves. A constant added to the last operand's logarithms
/// takes them out of the range of floats, and adds itself to a result that is linear in that
/// operand.
#[test]
fn every_operation_that_only_adds_takes_logarithms() {
    use Operation::*;
    let rng = &mut rng(8);
    let linear = [Convolve, Cover, Intersect, Xor, Packing, Zeta, SupersetZeta, Project(5)];
    for operation in
        linear.into_iter().chain([Exp, Pow(0), Pow(7), Compose, Hierarchies, OrderedPartitions])
    {
        for (n, tolerance, shift) in
            [(0, 1e-9, 0.0), (8, 1e-9, 0.0), (8, 1e-9, -4096.0), (4, 1e-13, 0.0)]
        {
            let plain = float_operands(operation, Uniform, false, n, rng);
            let plain = mapped(&plain, |&x| if x < 0.2 { 0.0 } else { x });
            let expected = naive::evaluate(operation, &slices(&plain)).unwrap();
            let shift = if linear.contains(&operation) { shift } else { 0.0 };
            let mut logs = mapped(&plain, |x| x.ln());
            for x in logs.last_mut().unwrap() {
                *x += shift;
            }
            let float = Float::new().with_logarithms().with_tolerance(tolerance);
            let mut found = float.evaluate(operation, &slices(&logs)).unwrap();
            assert_eq!(found.len(), expected.len());
            for (&x, y) in found.iter().zip(expected.iter().map(|y| y.ln() + shift)) {
                assert!(x == y || (x - y).abs() <= tolerance, "{operation:?}: {x}, not {y}");
            }
            float.verify(operation, &slices(&logs), &found).unwrap();
            let last = found.last_mut().unwrap();
            *last = if last.is_finite() { *last + 4.0 * tolerance } else { 0.0 };
            let outcome = float.verify(operation, &slices(&logs), &found);
            assert!(matches!(outcome, Err(Error::Mismatch { .. })), "{operation:?}");
        }
    }
}

/// The logarithms are so far apart that each result is its largest term, which rules out the
/// transforms.
#[test]
fn products_of_logarithms_of_wide_range_find_their_largest_term() {
    let n = 7;
    let f = table(n, |set| -100.0 * (set * 37 % 128) as f64);
    let g = table(n, |set| -12_800.0 * (set * 91 % 128) as f64);
    let joins: [fn(usize, usize) -> usize; 3] = [|a, b| a | b, |a, b| a & b, |a, b| a ^ b];
    for (operation, join) in
        [Operation::Cover, Operation::Intersect, Operation::Xor].into_iter().zip(joins)
    {
        let mut largest = vec![f64::NEG_INFINITY; 1 << n];
        for (a, b) in (0..1 << n).flat_map(|a| (0..1 << n).map(move |b| (a, b))) {
            largest[join(a, b)] = largest[join(a, b)].max(f[a] + g[b]);
        }
        let h = Float::new().with_logarithms().evaluate(operation, &[&f, &g]).unwrap();
        assert!(h.iter().zip(largest).all(|(x, y)| (x - y).abs() <= 1e-9), "{operation:?}");
    }
}

/// (c + x)^k = c^k + k c^(k − 1) x.
#[test]
fn a_high_power_of_logarithms_keeps_the_tolerance() {
    for exponent in [1000, 1 << 40] {
        let k = exponent as f64;
        let h = Float::new().with_logarithms().pow(&[1.0 / k, 0.0], exponent).unwrap();
        assert!((h[0] - 1.0).abs() <= 1e-9);
        assert!((h[1] - (k.ln() + 1.0 - 1.0 / k)).abs() <= 1e-9);
    }
}
