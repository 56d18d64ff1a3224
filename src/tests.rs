//! Compares the kernels of each instruction set with the definitions, on seeded inputs. It is small
//! enough to run under emulation, which `.ci/platforms` does for ARM.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::runtime::float_mode::{FOREIGN_MODES, in_mode, is_default_float_mode};
use crate::{
    Backend, BigInt, Complex, Count, Exact, Float, Graph, Method, Modular, Operation, Optimizer,
    Route, Semiring, Simd, format, naive,
};

const METHODS: [Method; 4] = [Method::Zeta, Method::Walsh, Method::Cyclic, Method::Naive];

fn levels() -> impl Iterator<Item = Simd> {
    Simd::Avx512.and_below()
}

/// Two set functions on `n` elements.
fn operands<T>(n: usize, value: impl Fn(&mut ChaCha8Rng) -> T) -> [Vec<T>; 2] {
    let mut rng = ChaCha8Rng::seed_from_u64(n as u64);
    [(); 2].map(|()| (0..1 << n).map(|_| value(&mut rng)).collect())
}

#[test]
#[cfg(target_arch = "aarch64")]
fn arm_has_neon() {
    assert_eq!(Vec::from_iter(levels()), [Simd::Neon, Simd::Scalar]);
}

#[test]
fn integer_kernels_agree_with_the_definition() {
    for n in [6, 10] {
        let [f, mut g] = operands(n, |rng| BigInt::from(rng.random::<u64>()));
        g[0] = 1.into();
        let h = naive::convolve(&f, &g).unwrap();
        for (simd, method) in levels().flat_map(|simd| METHODS.map(|method| (simd, method))) {
            for modulus in [998_244_353, 1 << 32, 1 << 63] {
                let backend = Modular::new(modulus).unwrap().with_simd(simd).with_method(method);
                let agrees = |found: Vec<u64>, expected: &[BigInt]| {
                    found.into_iter().map(BigInt::from).eq(expected.iter().map(|x| x % modulus))
                };
                let case = format!("{n} elements modulo {modulus}, {method}, {simd}");
                assert!(agrees(backend.convolve(&f, &g).unwrap(), &h), "{case}");
                assert!(agrees(backend.divide(&h, &g).unwrap(), &f), "{case}");
            }
        }
    }
}

/// Small integers are exact in floats, so the definition makes no error.
#[test]
fn float_kernels_agree_with_the_definition() {
    let [f, g] = operands(9, |rng| f64::from(rng.random_range(-9..10)));
    let z = Vec::from_iter(f.iter().zip(&g).map(|(&re, &im)| Complex::new(re, im)));
    let real = naive::convolve(&f, &g).unwrap();
    let complex = naive::convolve(&z, &z).unwrap();
    for (simd, method) in levels().flat_map(|simd| METHODS.map(|method| (simd, method))) {
        let bare = Float::new().with_tolerance(f64::INFINITY).with_simd(simd).with_method(method);
        for (found, expected) in bare.convolve(&f, &g).unwrap().iter().zip(&real) {
            assert!((found - expected).abs() < 1e-6, "{method}, {simd}");
        }
        for (found, expected) in bare.convolve(&z, &z).unwrap().iter().zip(&complex) {
            assert!((found - expected).norm() < 1e-6, "{method}, {simd}");
        }
    }
}

#[test]
fn twice_the_precision_keeps_the_tolerance() {
    let [f, mut g] = operands(7, |rng| rng.random_range(-1.0..1.0));
    g[0] = 1.0;
    for simd in levels() {
        let float = Float::new().with_tolerance(1e-15).with_simd(simd);
        let h = float.divide(&f, &g).unwrap();
        float.verify(Operation::Divide, &[&f, &g], &h).unwrap();
    }
}

/// Each range of costs takes lanes of another width.
#[test]
fn tropical_kernels_agree_with_the_definition() {
    for (simd, semiring) in
        levels().flat_map(|simd| [(simd, Semiring::MinPlus), (simd, Semiring::MinMax)])
    {
        let optimizer = Optimizer::new().with_simd(simd);
        for bits in [10, 25, 55] {
            let [f, g] = operands(10, |rng| rng.random_range(0..1i64 << bits));
            let expected = naive::tropical_convolve(semiring, &f, &g).unwrap();
            assert_eq!(optimizer.convolve_with_witnesses(semiring, &f, &g).unwrap(), expected);
        }
        let [f, g] = operands(10, |rng| rng.random::<f64>());
        let expected = naive::tropical_convolve(semiring, &f, &g).unwrap();
        assert_eq!(optimizer.convolve_with_witnesses(semiring, &f, &g).unwrap(), expected);
    }
}

#[test]
fn counting_kernels_agree_with_the_definition() {
    let [entries, _] = operands(6, |rng| rng.random_range(-9..10i32));
    let rows = Vec::from_iter(entries.chunks(8));
    let reals = Vec::from_iter(entries.iter().map(|&x| f64::from(x) / 2.0));
    let permanent = naive::permanent(&rows).unwrap();
    let edges = (0..10).flat_map(|v| [(v, (v + 1) % 10), (v, (v + 3) % 10)]);
    let graph = Graph::from_edges(10, edges).unwrap();
    let independent_sets = naive::independent_sets_by_size(&graph).unwrap();
    for simd in levels() {
        let dense = Exact::new().with_simd(simd).with_route(Route::Dense);
        assert_eq!(dense.permanent(&rows).unwrap(), permanent);
        let of_halves = dense.real_permanent(&Vec::from_iter(reals.chunks(8))).unwrap();
        assert_eq!(BigInt::from((of_halves * 256.0) as i64), permanent);
        let sweep = dense.with_route(Route::Sweep);
        assert_eq!(sweep.independent_sets_by_size(&graph).unwrap(), independent_sets);
    }
}

/// The pool is started in the foreign mode, so its threads inherit it.
#[test]
fn no_result_depends_on_the_floating_point_mode_of_the_caller_or_its_pool() {
    let [f, g] = operands(7, |rng| rng.random_range(-1.0..1.0));
    let tiny = Vec::from_iter(f.iter().map(|x| x * 1e-310));
    let huge = Vec::from_iter(g.iter().map(|x| x * 1e300));
    // These are enough rows for two threads.
    let rows = tiny.repeat(1 << 11);
    let results = || {
        let float = Float::new().with_tolerance(0.0);
        let bare = Float::new().with_tolerance(f64::INFINITY);
        let mut planned = vec![0.0; tiny.len()];
        float.plan(7).unwrap().convolve(&tiny, &huge, &mut planned).unwrap();
        let read = format::read_numbers(&b"0.1 0.7 1e-310"[..], &format::Options::new(), drop);
        let permanent = Exact::new().real_permanent(&[[1e-310, 0.0], [0.0, 1e300]]).unwrap();
        let lists = [
            float.convolve(&tiny, &huge).unwrap(),
            Float::new().evaluate(Operation::Zeta, &[&[-1e-300, 4.0]]).unwrap(),
            bare.evaluate_batch(Operation::Packing, 7, &[&rows, &huge]).unwrap(),
            planned,
            Optimizer::new().convolve(Semiring::MinPlus, &tiny, &f).unwrap(),
            read.unwrap().into_floats().unwrap(),
            vec![permanent, float.sum(&tiny), float.mul(&tiny[0], &huge[0])],
        ];
        lists.map(|list| Vec::from_iter(list.into_iter().map(f64::to_bits)))
    };
    let expected = results();
    assert_eq!(expected[0][0], (tiny[0] * huge[0]).to_bits());
    assert_eq!(expected[1][0], (-1e-300f64).to_bits());
    for &mode in FOREIGN_MODES {
        let pool =
            in_mode(mode, || rayon::ThreadPoolBuilder::new().num_threads(2).build().unwrap());
        pool.install(|| {
            assert!(!is_default_float_mode());
            assert!(results() == expected, "the mode {mode:#x}");
            assert!(!is_default_float_mode());
        });
    }
}
