//! Permanents and hafnians of every kind, against exact rational arithmetic.

use std::sync::{Arc, Mutex};

use num_rational::BigRational;
use num_traits::{One, ToPrimitive, Zero};
use proptest::prelude::{prop_assert_eq, proptest};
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
    let rows = vec![vec![BigInt::one(); 19]; 19];
    let job = SplitCount::permanent(&Modular::new(1_000_003).unwrap(), &rows);
    let results = Vec::from_iter(
        job.split().unwrap().into_iter().map(|piece| (piece, job.run(piece).unwrap())),
    );
    assert!(results.len() >= 8);
    assert_eq!(job.combine(&results).unwrap(), (1..=19).fold(1, |x, k| x * k % 1_000_003));
}
