//! Runs the small rows of a batch by the direct method, with one row in each SIMD lane.

use crate::arith::rings::ring::Commutative;
use crate::arith::simd::lanes::MAX_WIDTH;
use crate::arith::simd::tiles::{LaneTask, TileLanes};
use crate::engine::direct::kernel;
use crate::error::Result;
use crate::operation::Operation;
use crate::rows::Rows;
use crate::runtime::{Budget, Method, Settings};
use crate::series;
use crate::series::partitions::halves;

/// Larger rows are faster one by one, by `cargo bench -- batches`.
pub const MOST_ELEMENTS: usize = 12;

/// The fewest rows on `n` elements that a thread should take at a time.
pub fn rows_at_once(n: usize) -> usize {
    if n <= MOST_ELEMENTS { MAX_WIDTH } else { 1 }
}

/// Whether `operation` on `n` elements should run in lanes. Products do so up to `most_in_products`
/// elements. Quotients take about twice as long by transforms, and do so up to [`MOST_ELEMENTS`].
pub fn admit(settings: &Settings, operation: Operation, n: usize, most_in_products: usize) -> bool {
    let most = match operation {
        Operation::Convolve | Operation::Exp => most_in_products,
        Operation::Divide | Operation::Inverse | Operation::Log => MOST_ELEMENTS,
        _ => return false,
    };
    match settings.method {
        Method::Naive => n <= MOST_ELEMENTS,
        Method::Auto => n <= most && settings.group.is_none(),
        _ => false,
    }
}

/// How rows of values enter the lanes `L`, and leave them. `spare` is scratch, at least as long as
/// `vectors`.
pub trait Transfer<L: TileLanes> {
    type Value: Copy;
    type Output;

    fn load(&self, rows: &[&[Self::Value]], vectors: &mut [L::Vector], spare: &mut [L::Vector]);

    /// The inverse of `divisors`, given the `inverses` that the values' own ring has found.
    fn unit(
        &self,
        divisors: [Self::Value; MAX_WIDTH],
        inverses: [Self::Value; MAX_WIDTH],
    ) -> L::Vector;

    /// Writes the results of as many `rows` as `results` has room for. Clears `is_done` for any
    /// that must not be used.
    fn store(
        &self,
        rows: &Rows<Self::Value>,
        vectors: &[L::Vector],
        spare: &mut [L::Vector],
        results: &mut [Self::Output],
        is_done: &mut [bool],
    );
}

/// Runs `rows`, whose values are in `ring`, and sets `is_done` for those that now have a result.
pub fn evaluate<L: TileLanes, R: Commutative<Element: Copy + PartialEq>, O>(
    lanes: L,
    ring: R,
    transfer: &impl Transfer<L, Value = R::Element, Output = O>,
    budget: &Budget,
    rows: &Rows<R::Element>,
    results: &mut [O],
    is_done: &mut [bool],
) -> Result<()> {
    let len = 1 << rows.n;
    let mut scratch = budget.zeroed::<L::Vector>(3 * len)?;
    let (f, rest) = scratch.split_at_mut(len);
    let (g, h) = rest.split_at_mut(len);
    let operation = rows.operation;
    let one = ring.one();
    let ones = transfer.unit([one; _], [one; _]);

    let divides = matches!(operation, Operation::Divide | Operation::Inverse);
    // An idle lane keeps the row that it had, and its result is ignored.
    let [mut f_rows, mut g_rows] = rows.row(0).map(|row| [row; MAX_WIDTH]);
    let mut inverses = [one; MAX_WIDTH];

    let groups = results.chunks_mut(L::WIDTH * len).zip(is_done.chunks_mut(L::WIDTH));
    for (group, (results, is_done)) in groups.enumerate() {
        let rows = rows.part(group * L::WIDTH..group * L::WIDTH + is_done.len());
        let mut needs_units = false;
        for (lane, is_done) in is_done.iter_mut().enumerate() {
            [f_rows[lane], g_rows[lane]] = rows.row(lane);
            let at_empty_set = g_rows[lane][0];
            let inverse = series::unit(ring, operation, &at_empty_set);
            *is_done = inverse.is_some();
            inverses[lane] = inverse.unwrap_or(one);
            needs_units |= divides && at_empty_set != one;
        }
        let unit =
            if needs_units { transfer.unit(g_rows.map(|row| row[0]), inverses) } else { ones };

        transfer.load(&g_rows, g, h);
        match operation {
            Operation::Convolve => transfer.load(&f_rows, f, h),
            Operation::Divide => transfer.load(&f_rows, h, f),
            _ => {}
        }

        run(lanes, operation, [ones, unit], f, g, h);
        transfer.store(&rows, h, f, results, is_done);
    }
    Ok(())
}

/// Runs `operation` in each lane, as [`crate::series::evaluate`] does on scalars. `g` is the last
/// operand. The first of two is in `f` for a convolution, and in `h` for a division.
fn run<L: TileLanes>(
    lanes: L,
    operation: Operation,
    [one, unit]: [L::Vector; 2],
    f: &[L::Vector],
    g: &mut [L::Vector],
    h: &mut [L::Vector],
) {
    let zero = bytemuck::Zeroable::zeroed();
    if operation == Operation::Log {
        h.copy_from_slice(g);
    }
    let mut unit = [unit];
    lanes.make_multipliers(&mut unit);
    lanes.make_multipliers(g);
    match operation {
        Operation::Convolve => kernel::convolve(lanes, f, g, h),
        Operation::Exp => {
            h[0] = one;
            for half in halves(h.len()) {
                let (low, high) = h.split_at_mut(half);
                kernel::convolve(lanes, low, &g[half..2 * half], &mut high[..half]);
            }
        }
        Operation::Log => {
            h[0] = zero;
            for half in halves(h.len()) {
                kernel::divide(lanes, &g[..half], unit[0], &mut h[half..2 * half]);
            }
        }
        _ => {
            if operation == Operation::Inverse {
                h.fill(zero);
                h[0] = one;
            }
            kernel::divide(lanes, g, unit[0], h);
        }
    }
}

/// Rows that run on the lanes of their own ring. `convert` makes each entry of the result.
pub struct InOwnRing<'a, R: Commutative, O, C> {
    pub ring: R,
    pub budget: &'a Budget,
    pub rows: &'a Rows<'a, R::Element>,
    pub convert: C,
    pub results: &'a mut [O],
    pub is_done: &'a mut [bool],
}

impl<R, O, C> LaneTask<R::Element> for InOwnRing<'_, R, O, C>
where
    R: Commutative<Element: Copy + PartialEq>,
    C: Fn(R::Element) -> O,
{
    type Output = Result<()>;

    fn run<L: TileLanes<Scalar = R::Element>>(self, lanes: L) -> Result<()> {
        let Self { ring, budget, rows, convert, results, is_done } = self;
        // Adding 0 drops the excess bits of wrapping lanes, and turns −0 into 0.
        let convert = |x| convert(ring.add(ring.zero(), x));
        evaluate(lanes, ring, &Transposing { lanes, convert }, budget, rows, results, is_done)
    }
}

/// Values that enter the lanes as they are.
struct Transposing<L, C> {
    lanes: L,
    convert: C,
}

impl<L: TileLanes, O, C: Fn(L::Scalar) -> O> Transfer<L> for Transposing<L, C> {
    type Value = L::Scalar;
    type Output = O;

    fn load(&self, rows: &[&[L::Scalar]], vectors: &mut [L::Vector], _: &mut [L::Vector]) {
        self.lanes.gather(rows, vectors);
    }

    fn unit(&self, _: [L::Scalar; MAX_WIDTH], inverses: [L::Scalar; MAX_WIDTH]) -> L::Vector {
        let mut unit = [bytemuck::Zeroable::zeroed()];
        self.lanes.gather(&inverses.each_ref().map(std::slice::from_ref), &mut unit);
        unit[0]
    }

    fn store(
        &self,
        _: &Rows<L::Scalar>,
        vectors: &[L::Vector],
        spare: &mut [L::Vector],
        results: &mut [O],
        _: &mut [bool],
    ) {
        let rows = bytemuck::cast_slice_mut(spare);
        self.lanes.scatter(vectors, rows);
        self.lanes.enter(
            #[cfg_attr(optimized, inline(always))]
            || {
                for (result, &value) in results.iter_mut().zip(&*rows) {
                    *result = (self.convert)(value);
                }
            },
        );
    }
}
