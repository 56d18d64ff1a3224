//! Step 3 after the last group: multiplies or divides polynomials in the rank marker.
//!
//! The polynomials have at most n + 1 terms, so the schoolbook method is the fastest. Products are
//! summed unreduced, with a call of [`Lanes::make_room`] before a sum can overflow.

use super::transforms::interface::Ranks;
use crate::arith::simd::grid::Grid;
use crate::arith::simd::lanes::{Lanes, MORE_TERMS, TERMS, unroll};

/// The operation on the two polynomials.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Product {
    /// f·g, divided by the lanes' radix.
    Multiply,
    /// f / g. The caller has scaled g so that g(∅) is 1, and then multiplied it by the radix.
    Divide,
}

impl Product {
    /// Replaces the polynomial at each frequency of `f` by its product or quotient with that of
    /// `g`.
    pub fn apply<L: Lanes>(
        self,
        lanes: L,
        f: &mut Grid<L::Vector>,
        g: &mut Grid<L::Vector>,
        ranks_at: impl Fn(usize) -> Ranks,
    ) {
        match self {
            Self::Multiply => lanes.enter(
                #[cfg_attr(optimized, inline(always))]
                move || {
                    let mut f = f.reborrow();
                    let mut g = g.reborrow();
                    for x in 0..f.blocks() {
                        let f = &mut f.select(x, 1, 1);
                        let g = &g.select(x, 1, 1);
                        if const { L::SUMS == 4 } {
                            multiply::<L, 4>(lanes, f, g, ranks_at(x));
                        } else if const { L::SUMS == 2 } {
                            multiply::<L, 2>(lanes, f, g, ranks_at(x));
                        } else {
                            multiply::<L, 1>(lanes, f, g, ranks_at(x));
                        }
                    }
                },
            ),
            // Each coefficient depends on the one before it. Looping over the frequencies inside
            // gives the processor independent work.
            Self::Divide => lanes.enter(
                #[cfg_attr(optimized, inline(always))]
                move || {
                    let mut f = f.reborrow();
                    let mut g = g.reborrow();
                    for k in 1..ranks_at(0).high + 1 {
                        for x in 0..f.blocks() {
                            divide(
                                lanes,
                                &mut f.select(x, 1, 1),
                                &g.select(x, 1, 1),
                                k,
                                ranks_at(x).degree,
                            );
                        }
                    }
                },
            ),
        }
    }
}

/// Asserts that both grids have this `plane`, so that the loops need no bounds checks.
#[cfg_attr(optimized, inline(always))]
fn assert_reaches<V>([f, g]: [&Grid<V>; 2], plane: usize) {
    assert!(f.planes() > plane && g.planes() > plane && f.columns() > 0 && g.columns() > 0);
}

/// Coefficient `k` of a polynomial of this `degree`, as a factor.
#[cfg_attr(optimized, inline(always))]
fn coefficient<L: Lanes>(lanes: L, grid: &Grid<L::Vector>, k: usize, degree: usize) -> L::Factor {
    lanes.factor(if k <= degree { grid.row(k, 0)[0].clone() } else { lanes.zero() })
}

/// Replaces `f` by f·g. It computes `N` ≤ 4 coefficients at a time, so that each load serves `N`
/// products. It goes from the highest down, so that no result overwrites a value that is still
/// needed.
#[cfg_attr(optimized, inline(always))]
fn multiply<L: Lanes, const N: usize>(
    lanes: L,
    f: &mut Grid<L::Vector>,
    g: &Grid<L::Vector>,
    ranks: Ranks,
) {
    let degree = ranks.degree.min(ranks.high);
    let Ranks { low, high, .. } = ranks;
    assert_reaches([f, g], high);
    let mut end = high.min(2 * degree) + 1;
    for k in end..high + 1 {
        f.row_mut(k, 0)[0] = lanes.zero();
    }
    // If the coefficients do not divide into runs of N, the short run goes where the sums have the
    // fewest terms.
    let mut run = if low > 0 { (end - low - 1) % N + 1 } else { N };
    while end > low {
        let start = end.saturating_sub(run);
        let first = start.saturating_sub(degree);
        let last = start.min(degree);
        let mut sums = [lanes.empty_sum(), lanes.empty_sum(), lanes.empty_sum(), lanes.empty_sum()];
        // The coefficients of f above `start` reach only the later sums.
        unroll!(I in 0..4 {
            if const { 0 < I && I < N } && start + I <= degree {
                let factor = coefficient(lanes, f, start + I, degree);
                for (j, sum) in sums[I..N].iter_mut().enumerate() {
                    *sum = lanes.add_product(sum.clone(), &factor, &lanes.factor(g.row(j, 0)[0].clone()));
                }
            }
        });
        // A ring buffer of g's coefficients start − i to start − i + N − 1, for f's coefficient i.
        let mut window = [
            lanes.factor(lanes.zero()),
            coefficient(lanes, g, if N > 1 { last + 1 } else { usize::MAX }, degree),
            coefficient(lanes, g, if N > 2 { last + 2 } else { usize::MAX }, degree),
            coefficient(lanes, g, if N > 3 { last + 3 } else { usize::MAX }, degree),
        ];
        let mut terms = 0;
        let mut due = TERMS;
        let mut pairs = f.walk(first, last, true).zip(g.walk(last, first, false));
        'terms: loop {
            unroll!(TURN in 0..4 {
                if const { TURN < N } {
                    let Some((a, b)) = pairs.next() else { break 'terms };
                    let factor = lanes.factor(a.clone());
                    window[(N - TURN) % N] = lanes.factor(b.clone());
                    for j in 0..N {
                        sums[j] = lanes.add_product(sums[j].clone(), &factor, &window[(j + N - TURN) % N]);
                    }
                }
            });
            terms += N;
            if terms == due {
                make_room::<L, N>(lanes, &mut sums);
                due += MORE_TERMS;
            }
        }
        drop(pairs);
        if last - first + N > TERMS {
            make_room::<L, N>(lanes, &mut sums);
        }
        unroll!(J in 0..4 {
            if J < N && start + J < end {
                f.row_mut(start + J, 0)[0] = lanes.reduce(sums[J].clone());
            }
        });
        end = start;
        run = N;
    }
}

#[cfg_attr(optimized, inline(always))]
fn make_room<L: Lanes, const N: usize>(lanes: L, sums: &mut [L::Sum; 4]) {
    for sum in &mut sums[..N] {
        *sum = lanes.make_room(std::mem::replace(sum, lanes.empty_sum()));
    }
}

/// One step of long division: coefficient `k` of the quotient, from those below it.
#[cfg_attr(optimized, inline(always))]
fn divide<L: Lanes>(
    lanes: L,
    f: &mut Grid<L::Vector>,
    g: &Grid<L::Vector>,
    k: usize,
    degree: usize,
) {
    assert_reaches([f, g], k);
    let mut sum = lanes.empty_sum();
    let mut due = TERMS;
    let last = k.min(degree);
    if last > 0 {
        let pairs = f.walk(k - 1, k - last, false).zip(g.walk(1, last, true));
        for (terms, (quotient, divisor)) in pairs.enumerate() {
            if terms == due {
                sum = lanes.make_room(sum);
                due += MORE_TERMS;
            }
            sum = lanes.add_product(
                sum,
                &lanes.factor(quotient.clone()),
                &lanes.factor(divisor.clone()),
            );
        }
    }
    let sum = if last > TERMS { lanes.make_room(sum) } else { sum };
    let dividend = if k <= degree { f.row(k, 0)[0].clone() } else { lanes.zero() };
    f.row_mut(k, 0)[0] = lanes.sub(dividend, lanes.reduce(sum));
}
