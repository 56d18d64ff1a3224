//! Permanents and hafnians of every kind, against exact rational arithmetic.

use std::sync::{Arc, Mutex};

use num_rational::BigRational;
use num_traits::{One, ToPrimitive, Zero};
use proptest::prelude::{prop_assert_eq, proptest};
use rand::seq::SliceRandom;
use setconv::pieces::SplitCount;
use setconv::{
    Backend, BigInt, Complex, Count, Exact, Graph, Modular, Observer, Route, Tally, naive,
};

use crate::common::graphs::*;
use crate::common::*;

type Matrix = Vec<Vec<Complex<f64>>>;
type Rational = Complex<BigRational>;

fn exactly(z: Complex<f64>) -> Rational {
    Complex::new(BigRational::from_float(z.re).unwrap(), BigRational::from_float(z.im).unwrap())
}

fn rounded(z: Rational) -> Complex<f64> {
    Complex::new(z.re.to_f64().unwrap(), z.im.to_f64().unwrap())
}

/// Laplace's expansion along the first row, on the columns that are not `used`.
fn permanent(rows: &[Vec<Complex<f64>>], used: usize) -> Rational {
    let Some((row, rest)) = rows.split_first() else { return Rational::one() };
    (0..row.len())
        .filter(|j| used >> j & 1 == 0)
        .map(|j| exactly(row[j]) * permanent(rest, used | 1 << j))
        .sum()
}

/// The first of the vertices that are `left` takes an edge, or its loop.
fn hafnian(rows: &Matrix, left: usize, has_loops: bool) -> Rational {
    if left == 0 {
        return Rational::one();
    }
    let v = left.trailing_zeros() as usize;
    let partners = (0..rows.len()).filter(|&u| left >> u & 1 == 1 && (has_loops || u != v));
    partners
        .map(|u| exactly(rows[v][u]) * hafnian(rows, left & !(1 << u | 1 << v), has_loops))
        .sum()
}

/// Entries of one of four kinds: signed, of wide range, small integers that often cancel, or
/// sparse.
fn matrix(rows: usize, columns: usize, kind: usize, is_real: bool, rng: &mut Rng) -> Matrix {
    let mut part = || match kind {
        0 => rng.random_range(-1.0..1.0),
        1 => rng.random_range(-1.0..1.0) * 2f64.powi(rng.random_range(-60..60)),
        2 => f64::from(rng.random_range(-1..2)),
        _ => rng.random_range(-2.0..1.0f64).max(0.0),
    };
    let mut entry = || Complex::new(part(), if is_real { 0.0 } else { part() });
    (0..rows).map(|_| (0..columns).map(|_| entry()).collect()).collect()
}

fn as_graph(rows: &Matrix) -> (Graph, Vec<Complex<f64>>) {
    let edges = Vec::from_iter((0..rows.len()).flat_map(|v| (0..=v).map(move |u| (u, v))));
    (
        Graph::from_edges(rows.len(), edges.clone()).unwrap(),
        edges.iter().map(|&(u, v)| rows[u][v]).collect(),
    )
}

fn backends() -> impl Iterator<Item = Exact> {
    let levels = LEVELS.map(|simd| Exact::new().with_simd(simd));
    levels.into_iter().chain([Exact::new().with_route(Route::Sweep)])
}

proptest! {
    #![proptest_config(seeded(80))]

    #[test]
    fn permanents_are_correctly_rounded(m in 1..6usize, extra in 0..3usize, kind in 0..4usize, is_real: bool, seed: u64) {
        let rows = matrix(m, m + extra, kind, is_real, &mut rng(seed));
        let transposed = Vec::from_iter((0..m + extra).map(|j| Vec::from_iter(rows.iter().map(|row| row[j]))));
        let expected = rounded(permanent(&rows, 0));
        for backend in backends() {
            prop_assert_eq!(backend.complex_permanent(&rows)?, expected);
            prop_assert_eq!(backend.complex_permanent(&transposed)?, expected);
        }
    }

    #[test]
    fn hafnians_are_correctly_rounded(n in 0..9usize, kind in 0..4usize, is_real: bool, seed: u64) {
        let rows = matrix(n, n, kind, is_real, &mut rng(seed));
        let (graph, weights) = as_graph(&rows);
        let [plain, looped] = [false, true].map(|has_loops| rounded(hafnian(&rows, (1 << n) - 1, has_loops)));
        for backend in backends() {
            prop_assert_eq!(backend.complex_hafnian(&graph, &weights)?, plain);
            prop_assert_eq!(backend.complex_loop_hafnian(&graph, &weights)?, looped);
        }
    }

    #[test]
    fn integer_sums_equal_the_definition(m in 1..6usize, n in 1..6usize, is_small: bool, seed: u64) {
        let mut rng = rng(seed);
        let rows = Vec::from_iter((0..m).map(|_| Vec::from_iter((0..n).map(|_| integer(&mut rng, if is_small { 3 } else { 70 })))));
        let mut graph = Graph::new(m + 1)?;
        for _ in 0..12 {
            graph.add_weighted_edge(rng.random_range(0..=m), rng.random_range(0..=m), integer(&mut rng, 40))?;
        }
        let expected = [naive::permanent(&rows)?, naive::loop_hafnian(&graph)?];
        let dense = Exact::new().with_route(Route::Dense);
        prop_assert_eq!(&[dense.permanent(&rows)?, dense.loop_hafnian(&graph)?], &expected);
        for modulus in [1, 2, 998_244_353, 1 << 32, 6u64.pow(20), u64::MAX] {
            let dense = Modular::new(modulus)?.with_route(Route::Dense);
            prop_assert_eq!(vec![dense.permanent(&rows)?, dense.loop_hafnian(&graph)?], reduced(&expected, modulus));
        }
    }
}

/// A matrix of n × n equal entries c has the permanent n! cⁿ. Its column sums reach the largest
/// magnitude that a run of small entries allows for.
#[test]
fn small_entries_multiply_exactly_in_runs() {
    for simd in LEVELS {
        let dense = Exact::new().with_simd(simd).with_route(Route::Dense);
        for (n, entry) in
            [(12, 1), (13, -1), (8, 101), (8, -102), (8, 2896), (8, -2897), (9, 40_000)]
        {
            let factorial: BigInt = (1..=n).map(BigInt::from).product();
            let found = dense.permanent(&vec![vec![entry; n]; n]).unwrap();
            assert_eq!(found, factorial * BigInt::from(entry).pow(n as u32), "{n} {entry}");
        }
    }
}

#[derive(Default)]
struct Rungs(Mutex<Vec<Tally>>);

impl Observer for Rungs {
    fn certified(&self, tally: &Tally) {
        self.0.lock().unwrap().push(*tally);
    }
}

/// Matrices that are too large for the definition. The exact rung, which the sweep always takes, is
/// tested against it above.
#[test]
fn the_first_rung_decides_ordinary_matrices_as_the_exact_one_does() {
    let rungs = Arc::new(Rungs::default());
    let ladder = Exact::new().with_observer(rungs.clone());
    let exact = Exact::new().with_route(Route::Sweep);
    for (seed, is_real) in [(0, true), (1, false)] {
        for columns in [11, 13] {
            let rows = matrix(11, columns, 0, is_real, &mut rng(seed));
            assert_eq!(
                ladder.complex_permanent(&rows).unwrap(),
                exact.complex_permanent(&rows).unwrap()
            );
        }
        let (graph, weights) = as_graph(&matrix(14, 14, 0, is_real, &mut rng(seed)));
        assert_eq!(
            ladder.complex_hafnian(&graph, &weights).unwrap(),
            exact.complex_hafnian(&graph, &weights).unwrap()
        );
        assert_eq!(
            ladder.complex_loop_hafnian(&graph, &weights).unwrap(),
            exact.complex_loop_hafnian(&graph, &weights).unwrap()
        );
    }
    assert_eq!(rungs.0.lock().unwrap().iter().map(|tally| tally.double).sum::<u64>(), 8);
}

#[test]
fn a_unitary_matrix_that_cancels_gives_exactly_zero() {
    // The Hong–Ou–Mandel effect, in three beam splitters side by side.
    let half = 0.5f64.sqrt();
    let entry = |i: usize, j: usize| match (i / 2 == j / 2, i == j) {
        (false, _) => Complex::zero(),
        (true, true) => Complex::new(half, 0.0),
        (true, false) => Complex::new(0.0, half),
    };
    let splitters = Vec::from_iter((0..6).map(|i| Vec::from_iter((0..6).map(|j| entry(i, j)))));
    assert_eq!(Exact::new().complex_permanent(&splitters).unwrap(), Complex::zero());
    // The permanent of this Fourier matrix is 0 but for the rounding of its entries.
    let root =
        |k: usize| Complex::from_polar(6f64.sqrt().recip(), k as f64 * std::f64::consts::TAU / 6.0);
    let fourier = Vec::from_iter((0..6).map(|i| Vec::from_iter((0..6).map(|j| root(i * j % 6)))));
    assert_eq!(Exact::new().complex_permanent(&fourier).unwrap(), rounded(permanent(&fourier, 0)));
}

#[test]
fn large_sums_have_their_closed_forms() {
    let product =
        |range: std::ops::RangeInclusive<u32>| range.map(BigInt::from).product::<BigInt>();
    let small = Exact::new().with_max_memory(4 << 20);
    assert_eq!(small.permanent(&[[1; 21]; 21]).unwrap(), product(1..=21));
    assert_eq!(
        small.real_permanent(&[[0.5; 21]; 21]).unwrap(),
        product(1..=21).to_f64().unwrap() / 2f64.powi(21)
    );
    assert_eq!(small.permanent(&multiplication_table(21, 21)).unwrap(), product(1..=21).pow(3));
    let numbered_rows = Vec::from_iter((1..=12).map(|i| [i; 60]));
    assert_eq!(small.permanent(&numbered_rows).unwrap(), product(49..=60) * product(1..=12));
    assert_eq!(Exact::new().permanent(&[[1; 200]; 200]).unwrap(), product(1..=200));
    assert_eq!(small.permanent(&[[1; 60]; 12]).unwrap(), product(49..=60));
    // The telephone numbers.
    let telephones =
        (1..28u32).fold([BigInt::one(), BigInt::one()], |[a, b], k| [b.clone(), b + k * a]);
    assert_eq!(
        Exact::new().matchings(&Graph::from_edges(28, pairs(28)).unwrap()).unwrap(),
        telephones[1]
    );
}

#[test]
fn a_permanent_has_many_pieces() {
    let rows = Vec::from_iter(multiplication_table(19, 19).iter().map(|row| big(row)));
    let job = SplitCount::permanent(&Modular::new(1_000_003).unwrap(), &rows);
    let results = Vec::from_iter(
        job.split().unwrap().into_iter().map(|piece| (piece, job.run(piece).unwrap())),
    );
    assert!(results.len() >= 8);
    assert_eq!(job.combine(&results).unwrap(), (1..=19).fold(1, |x, k| x * k * k * k % 1_000_003));
}

/// `rows` with this many `copies` of each, in a scattered order.
fn repeated<T: Clone>(rows: &[T], copies: &[usize], rng: &mut Rng) -> Vec<T> {
    let mut all =
        Vec::from_iter(rows.iter().zip(copies).flat_map(|(row, &n)| vec![row.clone(); n]));
    all.shuffle(rng);
    all
}

/// The sweep knows nothing of repeated rows, and other tests hold it against the definition.
#[test]
fn repeated_rows_and_columns_give_what_a_sweep_gives() {
    let rng = &mut rng(11);
    let shapes: [[&[usize]; 2]; 5] = [
        [&[13], &[1; 13]],
        [&[1; 14], &[11, 3]],
        [&[12, 1, 1], &[5, 5, 4]],
        [&[12, 2], &[1; 15]],
        [&[12], &[7, 7]],
    ];
    for ([row_copies, column_copies], kind) in
        shapes.into_iter().flat_map(|shape| [(shape, 0), (shape, 2)])
    {
        let distinct = matrix(row_copies.len(), column_copies.len(), kind, false, rng);
        let columns = repeated(&Vec::from_iter(0..column_copies.len()), column_copies, rng);
        let widened = Vec::from_iter(
            distinct.iter().map(|row| Vec::from_iter(columns.iter().map(|&j| row[j]))),
        );
        let rows = repeated(&widened, row_copies, rng);
        let scaled =
            |row: &Vec<Complex<f64>>| Vec::from_iter(row.iter().map(|z| (z.re * 1e3) as i64));
        let integers = Vec::from_iter(rows.iter().map(scaled));
        let expected = Exact::new().with_route(Route::Sweep).permanent(&integers).unwrap();
        assert_eq!(Exact::new().with_route(Route::Dense).permanent(&integers).unwrap(), expected);
        for modulus in [6, P, 1 << 63, u64::MAX] {
            let modular = Modular::new(modulus).unwrap().with_route(Route::Dense);
            let found = modular.permanent(&integers).unwrap();
            assert_eq!(BigInt::from(found), (&expected % modulus + modulus) % modulus);
        }
    }
}

/// Two modes with k photons each give k!² Σ C(k, j)² (ad)^j (bc)^(k − j).
#[test]
fn many_photons_in_few_modes_are_correctly_rounded() {
    const K: usize = 18;
    for is_real in [true, false] {
        let modes = matrix(2, 2, 0, is_real, &mut rng(12));
        let row = |i: usize| Vec::from_iter((0..2 * K).map(|j| modes[i % 2][j / K]));
        let factorial = |n: usize| (1..=n).map(BigInt::from).product::<BigInt>();
        let diagonals = [[0, 1], [1, 0]].map(|[i, j]| exactly(modes[0][i]) * exactly(modes[1][j]));
        let term = |j: usize| {
            let ways = (factorial(K).pow(2) / factorial(j) / factorial(K - j)).pow(2);
            diagonals[0].powu(j as u32)
                * diagonals[1].powu((K - j) as u32)
                * BigRational::from(ways)
        };
        let found = Exact::new().complex_permanent(&Vec::from_iter((0..2 * K).map(row))).unwrap();
        assert_eq!(found, rounded((0..=K).map(term).sum()));
    }
}

/// A part that is exactly 0 can be rounded correctly only by exact arithmetic.
#[test]
fn a_tolerance_spares_the_exact_rung() {
    let reals = matrix(7, 7, 0, true, &mut rng(13));
    let rows = Vec::from_iter(
        reals.iter().map(|row| Vec::from_iter(row.iter().map(|x| x * Complex::i()))),
    );
    let expected = rounded(permanent(&rows, 0));
    let cases = [
        (Exact::new(), 0.0, 1),
        (Exact::new().with_tolerance(1e-12), 1e-12 * expected.norm(), 0),
        (Exact::new().with_atol(1e-12), 1e-12, 0),
        (Exact::new().with_atol(1e-60), 1e-60, 1),
    ];
    for (backend, allowed, exact) in cases {
        let log = Arc::new(Log::default());
        let found = backend.with_observer(log.clone()).complex_permanent(&rows).unwrap();
        assert!((found - expected).norm() <= allowed, "{found}, not {expected}");
        assert_eq!(log.tally.lock().unwrap().exact, exact);
    }
    assert!(
        invalid_argument(Exact::new().with_atol(-1.0).complex_permanent(&rows)).contains("atol")
    );
}
