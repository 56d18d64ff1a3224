//! The arithmetic in which a circuit is evaluated.

use crate::arith::ranks::{rank, subsets};
use crate::error::Result;
use crate::operation::Operation;
use crate::runtime::{Budget, Buffer, SharedSettings, WORK_SECONDS, work};

/// The time of one term of [`Product::directly`], in floats.
pub const TERM_SECONDS: f64 = 3e-9;
/// The time to set up the engine, however small the product is.
const SETUP_SECONDS: f64 = 4e-6;
/// The terms between two chances to cancel.
const POLL_TERMS: usize = 1 << 16;

/// Sums and products, without differences.
pub trait CommutativeSemiring: Copy {
    type Value: Clone;

    fn zero(self) -> Self::Value;
    fn is_zero(self, x: &Self::Value) -> bool;
    fn add_to(self, sum: &mut Self::Value, term: Self::Value);
    fn mul(self, a: &Self::Value, b: &Self::Value) -> Self::Value;

    /// The product with `minus_one`, for a semiring that has a faster way to it.
    #[cfg_attr(optimized, inline(always))]
    fn negated(self, x: &Self::Value, minus_one: &Self::Value) -> Self::Value {
        self.mul(x, minus_one)
    }

    /// Runs a hot loop with the instructions that the arithmetic needs.
    #[cfg_attr(optimized, inline(always))]
    fn enter(self, kernel: impl FnOnce()) {
        kernel();
    }

    /// Writes the `product` to `results`, which are 0. A ring can do that faster, with the engine.
    fn convolve(
        self,
        settings: &SharedSettings,
        product: &Product<Self::Value>,
        results: &mut [Self::Value],
    ) -> Result<()> {
        product.directly(self, settings, results)
    }
}

/// A set function that is 0 except on some `sets`.
pub struct Operand<'a, V> {
    pub sets: &'a [u32],
    pub values: &'a [V],
}

impl<V> Operand<'_, V> {
    pub fn entries(&self) -> impl Iterator<Item = (usize, &V)> {
        self.sets.iter().map(|&set| set as usize).zip(self.values)
    }
}

/// A product of two set functions, of which only some `sets` are wanted.
pub struct Product<'a, V> {
    pub operation: Operation,
    pub elements: usize,
    pub operands: [Operand<'a, V>; 2],
    pub sets: &'a [u32],
}

/// For each subset of the `elements`, its position in `sets`. The others get a position beyond all.
pub fn positions(budget: &Budget, elements: usize, sets: &[u32]) -> Result<Buffer<u32>> {
    let mut positions = budget.filled(1 << elements, u32::MAX)?;
    for (&set, position) in sets.iter().zip(0..) {
        positions[set as usize] = position;
    }
    Ok(positions)
}

impl<V: Clone> Product<'_, V> {
    /// For each operand, the number of pairs of a set where it is not 0 and a disjoint set. The
    /// count stops once it has reached `enough`.
    fn terms(&self, semiring: impl CommutativeSemiring<Value = V>, enough: u64) -> [u64; 2] {
        self.operands.each_ref().map(|operand| {
            let mut terms = 0;
            for (set, _) in operand.entries().filter(|(_, value)| !semiring.is_zero(value)) {
                terms += 1 << (self.elements - rank(set));
                if terms >= enough {
                    break;
                }
            }
            terms
        })
    }

    /// Whether the product is so small or sparse that [`Product::directly`] beats the engine.
    pub fn is_faster_directly(&self, semiring: impl CommutativeSemiring<Value = V>) -> bool {
        let by_engine = SETUP_SECONDS + work(self.elements) * WORK_SECONDS;
        let enough = (by_engine / TERM_SECONDS) as u64;
        self.operation == Operation::Convolve
            && self.terms(semiring, enough).iter().any(|&terms| terms < enough)
    }

    /// A subset convolution from its definition. The zeros of one operand are skipped.
    pub fn directly(
        &self,
        semiring: impl CommutativeSemiring<Value = V>,
        settings: &SharedSettings,
        results: &mut [V],
    ) -> Result<()> {
        let [first_terms, second_terms] = self.terms(semiring, u64::MAX);
        let [first, second] = &self.operands;
        let [sparse, other] =
            if first_terms <= second_terms { [first, second] } else { [second, first] };
        let in_other = positions(&settings.budget(), self.elements, other.sets)?;
        let in_results = positions(&settings.budget(), self.elements, self.sets)?;
        let all = (1 << self.elements) - 1;
        let mut terms = 0usize;
        for (set, a) in sparse.entries().filter(|(_, value)| !semiring.is_zero(value)) {
            for rest in subsets(all ^ set) {
                if let Some(b) = other.values.get(in_other[rest] as usize)
                    && let Some(sum) = results.get_mut(in_results[set | rest] as usize)
                {
                    semiring.add_to(sum, semiring.mul(a, b));
                }
                terms += 1;
                if terms.is_multiple_of(POLL_TERMS) {
                    settings.poll()?;
                }
            }
        }
        Ok(())
    }
}
