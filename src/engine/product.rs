//! Step 3 once no element is left: arithmetic on polynomials in the rank marker.

use super::transform::Ranks;
use crate::arith::grid::Grid;
use crate::arith::lanes::{Lanes, unroll};

/// What becomes of the two operands.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Product {
    /// f·g, divided by the lanes' radix.
    Multiply,
    /// f / g, where g comes multiplied by the radix, and g(∅) is 1 before that.
    Divide,
}

impl Product {
    /// Replaces the polynomial in `f` by its product or quotient with that of `g`.
    #[inline(always)]
    pub fn apply<L: Lanes>(
        self,
        lanes: L,
        f: &mut Grid<L::Vector>,
        g: &Grid<L::Vector>,
        ranks: Ranks,
    ) {
        // Checked once here, the kernels need no bounds checks.
        let shapes = [f.shape(), g.shape()];
        assert!(shapes.iter().all(|&[planes, _, columns]| planes > ranks.high && columns > 0));
        let ranks = Ranks { degree: ranks.degree.min(ranks.high), ..ranks };
        match self {
            Self::Multiply if const { L::REGISTERS >= 32 } => multiply::<L, 4>(lanes, f, g, ranks),
            Self::Multiply if const { L::WIDTH > 1 } => multiply::<L, 2>(lanes, f, g, ranks),
            Self::Multiply => multiply::<L, 1>(lanes, f, g, ranks),
            Self::Divide => divide(lanes, f, g, ranks),
        }
    }
}

/// Coefficient `k` as a factor, where `k` may have wrapped below 0.
#[inline(always)]
fn coefficient<L: Lanes>(lanes: L, grid: &Grid<L::Vector>, k: usize, degree: usize) -> L::Factor {
    lanes.factor(if k <= degree { grid.row(k, 0)[0].clone() } else { lanes.zero() })
}

/// Makes `N` coefficients at a time, so that each load serves `N` products, and from the top
/// down, so that none overwrites a value that is still needed.
#[inline(always)]
fn multiply<L: Lanes, const N: usize>(
    lanes: L,
    f: &mut Grid<L::Vector>,
    g: &Grid<L::Vector>,
    ranks: Ranks,
) {
    let Ranks { degree, low, high } = ranks;
    let mut end = high.min(2 * degree) + 1;
    for k in end..high + 1 {
        f.row_mut(k, 0)[0] = lanes.zero();
    }
    // An incomplete run goes where the sums are shortest.
    let mut run = if low > 0 { (end - low - 1) % N + 1 } else { N };
    while end > low {
        let start = end.saturating_sub(run);
        let first = start.saturating_sub(degree);
        let mut sums: [L::Sum; N] = std::array::from_fn(
            #[inline(always)]
            |_| lanes.empty_sum(),
        );
        // A ring buffer of g's coefficients start − i to start − i + N − 1, for f's coefficient i.
        let mut window: [L::Factor; N] = std::array::from_fn(
            #[inline(always)]
            |j| coefficient(lanes, g, start + j - first, degree),
        );
        let (mut i, last) = (first, degree.min(end - 1));
        'terms: loop {
            for sum in &mut sums {
                *sum = lanes.make_room(sum.clone(), i - first);
            }
            unroll!(TURN in 0..4 {
                if const { TURN < N } {
                    let factor = lanes.factor(f.row(i, 0)[0].clone());
                    for j in 0..N {
                        sums[j] = lanes.add_product(sums[j].clone(), &factor, &window[(j + N - TURN) % N]);
                    }
                    if i >= last {
                        break 'terms;
                    }
                    i += 1;
                    window[(2 * N - 1 - TURN) % N] = coefficient(lanes, g, start.wrapping_sub(i), degree);
                }
            });
        }
        for j in 0..N {
            if start + j < end {
                f.row_mut(start + j, 0)[0] = lanes.reduce(sums[j].clone());
            }
        }
        (end, run) = (start, N);
    }
}

/// Long division. Each sum takes the newest coefficient last, so that the next sum can begin.
#[inline(always)]
fn divide<L: Lanes>(lanes: L, f: &mut Grid<L::Vector>, g: &Grid<L::Vector>, ranks: Ranks) {
    for k in 1..ranks.high + 1 {
        let mut sum = lanes.empty_sum();
        for (terms, i) in (k.saturating_sub(ranks.degree)..k).enumerate() {
            let quotient = lanes.factor(f.row(i, 0)[0].clone());
            let divisor = lanes.factor(g.row(k - i, 0)[0].clone());
            sum = lanes.add_product(lanes.make_room(sum, terms), &quotient, &divisor);
        }
        let dividend = if k <= ranks.degree { f.row(k, 0)[0].clone() } else { lanes.zero() };
        f.row_mut(k, 0)[0] = lanes.sub(dividend, lanes.reduce(sum));
    }
}
