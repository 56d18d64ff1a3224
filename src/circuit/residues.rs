//! Residues as a semiring, with a modulus in each SIMD lane.

use bytemuck::Zeroable;

use super::semiring::{CommutativeSemiring, Product};
use crate::arith::rings::modulus::Modulus;
use crate::arith::simd::moduli::ResidueLanes;
use crate::backend::{Backend, Modular};
use crate::error::Result;
use crate::runtime::{Settings, SharedSettings, Simd};

/// The narrowest vectors up to `best` that hold this many `lanes`, because a circuit is limited by
/// memory bandwidth.
pub fn narrowest_vectors(best: Simd, lanes: usize) -> Simd {
    let fitting = best.and_below().filter(|simd| 4 * lanes <= simd.vector_bytes());
    fitting.min_by_key(|simd| simd.vector_bytes()).unwrap_or(best)
}

#[derive(Clone, Copy)]
pub struct Residues<L> {
    pub lanes: L,
    /// The number of lanes that are in use.
    used: usize,
}

impl<L: ResidueLanes> Residues<L> {
    /// The `moduli` must be ones that the `lanes` support, and at most as many.
    pub fn new(lanes: L, moduli: impl ExactSizeIterator<Item = Modulus>) -> Self {
        let used = moduli.len();
        let with = |lanes: L, (lane, modulus)| lanes.with_modulus(lane, modulus);
        Self { lanes: moduli.enumerate().fold(lanes, with), used }
    }
}

impl<L: ResidueLanes> CommutativeSemiring for Residues<L> {
    type Value = L::Vector;

    #[cfg_attr(optimized, inline(always))]
    fn zero(self) -> L::Vector {
        Zeroable::zeroed()
    }
    fn is_zero(self, x: &L::Vector) -> bool {
        bytemuck::bytes_of(x) == bytemuck::bytes_of(&self.zero())
    }
    #[cfg_attr(optimized, inline(always))]
    fn add_to(self, sum: &mut L::Vector, term: L::Vector) {
        *sum = self.lanes.add(*sum, term);
    }
    #[cfg_attr(optimized, inline(always))]
    fn mul(self, &a: &L::Vector, &b: &L::Vector) -> L::Vector {
        self.lanes.mul(a, b)
    }
    #[cfg_attr(optimized, inline(always))]
    fn negated(self, &x: &L::Vector, _: &L::Vector) -> L::Vector {
        self.lanes.sub(self.zero(), x)
    }
    #[cfg_attr(optimized, inline(always))]
    fn enter(self, kernel: impl FnOnce()) {
        self.lanes.enter(kernel);
    }

    /// Runs the engine on one lane at a time.
    fn convolve(
        self,
        settings: &SharedSettings,
        product: &Product<L::Vector>,
        results: &mut [L::Vector],
    ) -> Result<()> {
        if L::WIDTH == 1 && product.is_faster_directly(self) {
            return product.directly(self, settings, results);
        }
        let zeros = || settings.budget().zeroed::<u64>(1 << product.elements);
        let mut functions = [zeros()?, zeros()?];
        for lane in 0..self.used {
            for (function, operand) in functions.iter_mut().zip(&product.operands) {
                for (set, vector) in operand.entries() {
                    function[set] = self.lanes.get(vector, lane);
                }
            }
            let modulus = self.lanes.modulus(lane);
            let backend = Modular { modulus, settings: Settings::clone(settings) };
            let [f, g] = &functions;
            let h = backend.evaluate(product.operation, &[&f[..], &g[..]])?;
            for (&set, vector) in product.sets.iter().zip(results.iter_mut()) {
                self.lanes.set(vector, lane, h[set as usize]);
            }
        }
        Ok(())
    }
}
