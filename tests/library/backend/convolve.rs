//! Subset convolution against the definition and closed forms.

use std::num::Wrapping;
use std::ops::{Add, Mul, Sub};
use std::sync::Arc;

use num_traits::Zero;
use proptest::prelude::{any, prop_assert_eq, proptest};
use setconv::{
    Backend, BigInt, BigUint, Complex, Error, Exact, Float, Method, Modular, Operation, naive,
};

use crate::common::*;

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn exact_agrees_with_the_definition(n in 0..=9usize, bits in 0..200usize, seed in any::<u64>()) {
        let operands = operands(Operation::Convolve, n, bits, &mut rng(seed));
        let expected = naive::convolve(&operands[0], &operands[1])?;
        for exact in variants(&Exact::new()) {
            prop_assert_eq!(&exact.convolve(&operands[0], &operands[1])?, &expected, "{:?}", exact);
        }
    }

    #[test]
    fn any_modulus_agrees_with_the_definition(n in 0..=9usize, bits in 0..64u32, seed in any::<u64>()) {
        let mut rng = rng(seed);
        let modulus = (seed >> bits).max(1);
        let [f, g] = [(); 2].map(|()| table(n, |_| rng.random::<u64>()));
        let expected = reduced(&naive::convolve(&big(&f), &big(&g))?, modulus);
        for modular in variants(&Modular::new(modulus)?) {
            prop_assert_eq!(&modular.convolve(&f, &g)?, &expected, "{:?}", modular);
        }
    }

    /// Small integers are exact in floats, so even the bare transforms must come very near.
    #[test]
    fn bare_floats_agree_with_the_definition(n in 0..=9usize, seed in any::<u64>()) {
        let mut rng = rng(seed);
        let mut part = || f64::from(rng.random_range(-9..=9));
        let [f, g] = [(); 2].map(|()| table(n, |_| Complex::new(part(), part())));
        let [a, b] = [&f, &g].map(|values| values.iter().map(|x| x.re).collect::<Vec<_>>());
        let expected = (naive::convolve(&f, &g)?, naive::convolve(&a, &b)?);
        for float in variants(&Float::new().with_tolerance(f64::INFINITY)) {
            let complex = float.convolve(&f, &g)?.iter().map(|x| Complex::new(x.re.round(), x.im.round())).collect();
            let real = float.convolve(&a, &b)?.iter().map(|x| x.round()).collect();
            prop_assert_eq!(&(complex, real), &expected, "{:?}", float);
        }
    }
}

/// Each size has its own layout, and `auto` changes method on the way.
#[test]
fn every_size_agrees_with_the_definition() {
    for n in 0..=14 {
        let mut rng = rng(n as u64);
        let [f, g] = [(); 2].map(|()| table(n, |_| rng.random_range(-1 << 52..1i128 << 52)));
        let expected = big(&naive::convolve(&f, &g).unwrap());
        let moduli = if n <= 12 { &MODULI[..] } else { &[P, 1 << 63] };
        for &modulus in moduli {
            let expected = reduced(&expected, modulus);
            for modular in variants(&Modular::new(modulus).unwrap()) {
                assert!(modular.convolve(&f, &g).unwrap() == expected, "n = {n}, {modular:?}");
            }
        }
    }
}

/// f(S) = Π a_i and g(S) = Π b_i over S give h(S) = Π (a_i + b_i).
fn product_form(n: usize, modulus: u64) -> [Vec<u64>; 3] {
    let mut rng = rng(modulus);
    let mut tables = [(); 3].map(|()| vec![1 % modulus]);
    for _ in 0..n {
        let [a, b] = [(); 2].map(|()| u128::from(rng.random::<u64>() % modulus));
        for (table, factor) in tables.iter_mut().zip([a, b, (a + b) % u128::from(modulus)]) {
            table.extend(
                table
                    .clone()
                    .iter()
                    .map(|&x| (u128::from(x) * factor % u128::from(modulus)) as u64),
            );
        }
    }
    tables
}

#[test]
fn large_sizes_match_a_closed_form() {
    for n in 0..=21 {
        let [f, g, h] = product_form(n, 1_000_000_007);
        for simd in LEVELS {
            for method in [Method::Auto, Method::Walsh, Method::Cyclic] {
                let modular =
                    Modular::new(1_000_000_007).unwrap().with_simd(simd).with_method(method);
                if n <= 18 || method == Method::Auto || simd == LEVELS[2] {
                    assert!(modular.convolve(&f, &g).unwrap() == h, "n = {n}, {modular:?}");
                }
            }
        }
    }
    for (modulus, method) in [
        (P, Method::Cyclic),
        (u64::MAX, Method::Auto),
        (1 << 63, Method::Walsh),
        (1 << 63, Method::Auto),
        (1 << 32, Method::Auto),
        (1 << 7, Method::Auto),
    ] {
        let [f, g, h] = product_form(20, modulus);
        assert!(Modular::new(modulus).unwrap().with_method(method).convolve(&f, &g).unwrap() == h);
    }
}

/// Uses the closed form of `product_form`. Every pass has its twiddles by n = 18, and the factors
/// lie on both axes.
#[test]
fn large_float_fourier_transforms_match_a_closed_form() {
    for (n, simd) in (10..=18).flat_map(|n| LEVELS.map(|simd| (n, simd))) {
        let power = |x: Complex<f64>| table(n, |set| x.powi(size(set) as i32));
        let reals = |x: f64| table(n, |set| x.powi(size(set) as i32));
        let a = Complex::new(0.0, 1.0);
        let b = Complex::new(1.0, 0.0);
        for method in [Method::Cyclic, Method::Walsh] {
            let bare =
                Float::new().with_tolerance(f64::INFINITY).with_simd(simd).with_method(method);
            let h = bare.convolve(&power(a), &power(b)).unwrap();
            assert!(h.iter().zip(power(a + b)).all(|(x, y)| (x - y).norm() < 1e-8), "{bare:?}");
            let h = bare.convolve(&reals(-0.5), &reals(1.5)).unwrap();
            assert!(h.iter().all(|x| (x - 1.0).abs() < 1e-7), "n = {n}, {bare:?}");
        }
    }
}

#[test]
fn large_exact_results_pass_verification() {
    let mut rng = rng(20);
    let [f, g] = [(); 2].map(|()| table(20, |_| rng.random::<i64>()));
    let h = Exact::new().convolve(&f, &g).unwrap();
    assert!(Exact::new().verify(Operation::Convolve, &[&f, &g], &h).unwrap().checked > 4000);
}

#[test]
#[ignore = "takes a minute and 8 GiB"]
fn twenty_eight_elements_fit_in_8_gib() {
    let mut rng = rng(28);
    let [f, g] = [(); 2].map(|()| table(28, |_| rng.random_range(0..P as u32)));
    // The inputs take 2 GiB.
    let modular = Modular::new(P).unwrap().with_max_memory(6 << 30);
    let h = modular.convolve(&f, &g).unwrap();
    modular.verify(Operation::Convolve, &[&f, &g], &h).unwrap();
    let full: u128 =
        f.iter().zip(g.iter().rev()).map(|(&a, &b)| u128::from(a) * u128::from(b)).sum();
    assert_eq!(u128::from(h[h.len() - 1]), full % u128::from(P));
}

/// −1 on a chain transforms to values near p − 1, whose sums overflow unless they are folded.
#[test]
fn late_reductions_do_not_overflow() {
    for (n, modulus) in [(18, P), (20, (1 << 30) - 35), (21, (1 << 30) - 1)] {
        let f = table(n, |set| if (set + 1).is_power_of_two() { modulus - 1 } else { 0 });
        // Two sets of the chain are disjoint only if one is empty.
        let expected =
            table(n, |set| if set == 0 { 1 } else { 2 * u64::from((set + 1).is_power_of_two()) });
        for simd in LEVELS {
            for method in [Method::Walsh, Method::Zeta, Method::Cyclic] {
                let modular = Modular::new(modulus).unwrap().with_simd(simd).with_method(method);
                assert!(modular.convolve(&f, &f).unwrap() == expected, "{modular:?}");
                assert!(n > 18 || modular.divide(&expected, &f).unwrap() == f, "{modular:?}");
            }
        }
    }
}

/// 641 = 5·2^7 + 1 has no transform longer than 2^7.
#[test]
fn every_group_size_agrees_with_the_definition() {
    for n in [1, 7, 8, 10] {
        let mut rng = rng(641);
        let [f, g] = [(); 2].map(|()| table(n, |_| rng.random_range(-999..999i64)));
        let h = naive::convolve(&f, &g).unwrap();
        let [a, b] = [&f, &g].map(|values| values.iter().map(|&x| x as f64).collect::<Vec<_>>());
        for (method, group) in METHODS
            .into_iter()
            .flat_map(|method| [1, 3, n, usize::MAX].map(|group| (method, group)))
        {
            for modulus in [641, P, 1 << 40] {
                let modular = Modular::new(modulus).unwrap().with_method(method).with_group(group);
                assert_eq!(
                    modular.convolve(&f, &g).unwrap(),
                    reduced(&big(&h), modulus),
                    "{modular:?}"
                );
            }
            assert_eq!(
                Exact::new().with_method(method).with_group(group).convolve(&f, &g).unwrap(),
                big(&h)
            );
            let float =
                Float::new().with_tolerance(f64::INFINITY).with_method(method).with_group(group);
            assert!(
                float.convolve(&a, &b).unwrap().iter().zip(&h).all(|(x, &y)| x.round() == y as f64)
            );
        }
    }
}

#[test]
fn one_group_holds_every_slice_as_the_paper_does() {
    let log = Arc::new(Log::default());
    let f = vec![1u32; 1 << 12];
    let paper = Modular::new(P)
        .unwrap()
        .with_method(Method::Cyclic)
        .with_group(12)
        .with_observer(log.clone());
    assert_eq!(paper.convolve(&f, &f).unwrap(), table(12, |set| 1 << size(set)));
    assert!(log.stages.lock().unwrap()[0].memory >= (2 * 13 * 4) << 12);
}

/// Constant operands meet the bound at the full set. These step across half of the product of the
/// first few primes below 2^30, and across half of 2^63, the modulus of words that wrap.
#[test]
fn results_at_the_bound_keep_their_sign() {
    let products = [35, 41, 83, 101, 105].iter().scan(BigInt::from(1), |product, gap| {
        *product *= (1 << 30) - gap;
        Some(product.clone())
    });
    for product in products.chain([BigInt::from(1) << 63]) {
        for n in [0, 3, 8, 10] {
            let edge: BigInt = (&product / 2) >> n;
            let near = (-2..=2)
                .map(|step| &edge + step)
                .chain([1, 8, 9, 10, 20, 21, 22, 23, 24].map(|k| &edge - (&edge >> k)));
            for value in near.flat_map(|value: BigInt| [-&value, value]) {
                let h = Exact::new()
                    .convolve(&vec![value.clone(); 1 << n], &vec![1.into(); 1 << n])
                    .unwrap();
                assert_eq!(h, table(n, |set| &value << size(set)));
                // Machine integers have a second bound, which constants meet as well.
                if let Ok(value) = i128::try_from(&value) {
                    assert_eq!(
                        Exact::new().convolve(&vec![value; 1 << n], &vec![1; 1 << n]).unwrap(),
                        h
                    );
                }
            }
        }
    }
}

#[test]
fn every_integer_type_works_at_its_extremes() {
    macro_rules! check {
        ($($type:ty),*) => {$(
            let f = table(3, |set| [<$type>::MIN, <$type>::MAX, 1][set % 3]);
            let expected = naive::convolve(&big(&f), &big(&f)).unwrap();
            assert_eq!(Exact::new().convolve(&f, &f).unwrap(), expected);
            for modulus in [P, 1 << 32] {
                assert_eq!(big(&Modular::new(modulus).unwrap().convolve(&f, &f).unwrap()), big(&reduced(&expected, modulus)));
            }
        )*};
    }
    check!(i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, u128, usize);
    // Signed words are read where they lie if the modulus is a power of two.
    let f = table(9, |set| [i64::MIN, i64::MAX, -1, 5][set % 4]);
    let expected = reduced(&naive::convolve(&big(&f), &big(&f)).unwrap(), 1 << 63);
    assert_eq!(Modular::new(1 << 63).unwrap().convolve(&f, &f).unwrap(), expected);
    let f = [BigUint::from(u128::MAX).pow(3)];
    assert_eq!(Exact::new().convolve(&f, &f).unwrap(), [BigInt::from(u128::MAX).pow(6)]);
}

/// The last two sizes lie on either side of the switch from primes to big integers.
#[test]
fn entries_of_thousands_of_bits_convolve_exactly() {
    for (n, bits) in [(8, 3000), (4, 20_000), (4, 1080), (4, 1120)] {
        let operands = operands(Operation::Convolve, n, bits, &mut rng(3));
        let expected = naive::convolve(&operands[0], &operands[1]).unwrap();
        for method in METHODS {
            assert!(
                Exact::new().with_method(method).convolve(&operands[0], &operands[1]).unwrap()
                    == expected
            );
        }
    }
}

#[test]
fn machine_integers_are_checked_at_their_limits() {
    let exact = Exact::new();
    assert_eq!(
        exact.convolve_as::<i64>(&[i64::MIN, i64::MAX], &[1, 0]).unwrap(),
        [i64::MIN, i64::MAX]
    );
    assert_eq!(
        exact.convolve_as::<i128>(&[i128::MIN, i128::MAX], &[1, 0]).unwrap(),
        [i128::MIN, i128::MAX]
    );
    assert!(matches!(
        exact.convolve_as::<i64>(&[1, i64::MAX], &[1, 1]),
        Err(Error::Overflow { index: 1, .. })
    ));
    assert!(matches!(
        exact.convolve_as::<i128>(&[i128::MIN], &[-1]),
        Err(Error::Overflow { index: 0, .. })
    ));
    assert!(matches!(
        exact.convolve_as::<i128>(&[i128::MAX], &[i128::MAX]),
        Err(Error::Overflow { .. })
    ));
}

#[test]
fn bad_input_gives_the_matching_error() {
    let exact = Exact::new();
    let none: [i32; 0] = [];
    assert!(matches!(
        exact.convolve(&none, &none),
        Err(Error::NotPowerOfTwo { operand: 0, len: 0, .. })
    ));
    assert!(matches!(
        exact.convolve(&[1, 2], &[1, 2, 3]),
        Err(Error::NotPowerOfTwo { operand: 1, len: 3, .. })
    ));
    assert!(matches!(
        exact.convolve(&[1, 2], &[1]),
        Err(Error::LengthMismatch { len: 1, expected: 2, .. })
    ));
    assert!(matches!(naive::convolve(&[1, 2], &[1]), Err(Error::LengthMismatch { .. })));
    assert!(matches!(Modular::new(0), Err(Error::ZeroModulus)));
    assert!(matches!(
        exact.evaluate(Operation::Exp, &[&[0], &[0]]),
        Err(Error::InvalidArgument(_))
    ));
    assert!(matches!(exact.with_group(0).convolve(&[1], &[1]), Err(Error::InvalidArgument(_))));
    assert!(matches!(
        Modular::new((1 << 32) + 1).unwrap().convolve(&[1u32], &[1]),
        Err(Error::InvalidArgument(_))
    ));
    for bad in [f64::NAN, f64::INFINITY, f64::NEG_INFINITY] {
        let result = Float::new().convolve(&[1.0, 2.0], &[3.0, bad]);
        assert!(matches!(result, Err(Error::NotFinite { operand: 1, index: 1, .. })));
    }
}

/// 2 × 2 matrices, which do not commute.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Matrix([Wrapping<u64>; 4]);

impl Add for Matrix {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self(std::array::from_fn(|i| self.0[i] + other.0[i]))
    }
}

impl Sub for Matrix {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        Self(std::array::from_fn(|i| self.0[i] - other.0[i]))
    }
}

impl Mul for Matrix {
    type Output = Self;
    fn mul(self, Self([e, f, g, h]): Self) -> Self {
        let [a, b, c, d] = self.0;
        Self([a * e + b * g, a * f + b * h, c * e + d * g, c * f + d * h])
    }
}

impl Zero for Matrix {
    fn zero() -> Self {
        Self([Wrapping(0); 4])
    }
    fn is_zero(&self) -> bool {
        *self == Self::zero()
    }
}

#[test]
fn a_custom_ring_keeps_the_order_of_its_factors() {
    let mut rng = rng(4);
    for n in [0, 1, 7, 8, 9, 15] {
        let [f, g] = [(); 2].map(|()| table(n, |_| Matrix(rng.random::<[u64; 4]>().map(Wrapping))));
        let h = setconv::convolve_ring(&f, &g).unwrap();
        assert!(h == naive::convolve(&f, &g).unwrap());
        assert!(h != setconv::convolve_ring(&g, &f).unwrap());
    }
}
