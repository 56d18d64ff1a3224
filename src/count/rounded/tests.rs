//! Holds the error bound of each formula against the distance to the exact sum.

use num_complex::{Complex, Complex64};
use num_traits::{One, ToPrimitive};

use super::estimate::Estimate;
use super::{hafnians, permanents};
use crate::arith::floats::extended::MIN_SUBNORMAL_EXPONENT;
use crate::arith::floats::hard_data::{
    Closeness, ExactComplex, exact, hard_lists, times_power_of_two,
};
use crate::count::formulas::cycles::Weights;
use crate::runtime::{Job, Settings};

/// Matrices of each hard kind, real if `parts` is 1.
fn matrices(
    rows: usize,
    columns: usize,
    parts: usize,
) -> impl Iterator<Item = Vec<Vec<Complex64>>> {
    let entry = move |z: &Complex64| if parts == 1 { z.re.into() } else { *z };
    hard_lists::<Complex64>(rows * columns)
        .flatten()
        .map(move |all| all.chunks(columns).map(|row| row.iter().map(entry).collect()).collect())
}

fn check(closeness: &mut Closeness, estimate: Estimate, expected: &ExactComplex) {
    let value = |integer| times_power_of_two(integer, estimate.exponent + MIN_SUBNORMAL_EXPONENT);
    let [re, im] = estimate.parts.map(value);
    let bound = value(estimate.error).to_f64().unwrap();
    closeness.check(&re.into(), &expected.re.clone().into(), bound);
    closeness.check(&Complex::from(im), &expected.im.clone().into(), bound);
}

/// The permanent of `rows` without the columns in the bit mask `used`.
fn permanent(rows: &[Vec<Complex64>], used: usize) -> ExactComplex {
    let Some((row, rest)) = rows.split_first() else { return One::one() };
    let free = (0..row.len()).filter(|j| used >> j & 1 == 0);
    free.map(|j| exact(row[j]) * permanent(rest, used | 1 << j)).sum()
}

/// The hafnian on the vertices in the bit mask `left`.
fn hafnian(weights: &Weights<Complex64>, left: usize) -> ExactComplex {
    if left == 0 {
        return One::one();
    }
    let u = left.trailing_zeros() as usize;
    let partners =
        (u..weights.rows.len()).filter(|&v| left >> v & 1 == 1 && (v > u || weights.has_loops));
    partners.map(|v| exact(weights.rows[u][v]) * hafnian(weights, left & !(1 << u | 1 << v))).sum()
}

#[test]
fn glynns_formula_is_within_its_bound() {
    let job = Job::new(&Settings::default(), 1.0, 0).unwrap();
    let mut closeness = Closeness::default();
    for (m, n, parts) in [(2, 2, 1), (5, 5, 1), (3, 5, 1), (4, 4, 2), (2, 5, 2)] {
        let estimate = [permanents::estimate::<1>, permanents::estimate::<2>][parts - 1];
        for rows in matrices(m, n, parts) {
            check(&mut closeness, estimate(&job, &rows).unwrap().unwrap(), &permanent(&rows, 0));
        }
    }
    closeness.assert_reached(1e-7);
}

#[test]
fn the_formula_of_cycles_is_within_its_bound() {
    let job = Job::new(&Settings::default(), 1.0, 0).unwrap();
    let mut closeness = Closeness::default();
    for (n, has_loops, parts) in [(4, false, 1), (6, true, 1), (6, false, 2), (4, true, 2)] {
        let estimate = [hafnians::estimate::<1>, hafnians::estimate::<2>][parts - 1];
        for entries in matrices(n, n, parts) {
            let row = |u: usize| (0..n).map(|v| entries[u.min(v)][u.max(v)]).collect();
            let weights = Weights { rows: (0..n).map(row).collect(), has_loops, one: One::one() };
            let expected = hafnian(&weights, (1 << n) - 1);
            check(&mut closeness, estimate(&job, &weights).unwrap().unwrap(), &expected);
        }
    }
    closeness.assert_reached(0.01);
}
