//! The integers modulo a power of two, in machine words that wrap.

use bytemuck::Pod;
use num_bigint::BigInt;
use num_traits::{PrimInt, WrappingAdd, WrappingMul, WrappingSub};

use super::modulus::Modulus;
use super::residue::ResidueRing;
use super::ring::Ring;

/// `u32` or `u64`.
pub trait Word:
    Pod + PrimInt + WrappingAdd + WrappingSub + WrappingMul + Into<u64> + Into<BigInt> + Send + Sync
{
    /// The low bits of `x`.
    fn truncate(x: u64) -> Self;
}

impl Word for u32 {
    #[cfg_attr(optimized, inline(always))]
    fn truncate(x: u64) -> u32 {
        x as u32
    }
}

impl Word for u64 {
    #[cfg_attr(optimized, inline(always))]
    fn truncate(x: u64) -> u64 {
        x
    }
}

/// The ring modulo a power of two. Every element is at most `mask`, which is the modulus minus 1.
#[derive(Clone, Copy, Debug)]
pub struct Binary<W> {
    modulus: Modulus,
    pub mask: W,
}

impl<W: Word> Binary<W> {
    /// `None` unless `modulus` is a power of two whose residues fit `W`.
    pub fn new(modulus: Modulus) -> Option<Self> {
        let mask = W::from(modulus.get() - 1)?;
        modulus.get().is_power_of_two().then_some(Self { modulus, mask })
    }
}

impl<W: Word> Ring for Binary<W> {
    type Element = W;
    type Sum = W;

    #[cfg_attr(optimized, inline(always))]
    fn zero(self) -> W {
        W::zero()
    }
    #[cfg_attr(optimized, inline(always))]
    fn add(self, a: W, b: W) -> W {
        a.wrapping_add(&b) & self.mask
    }
    #[cfg_attr(optimized, inline(always))]
    fn sub(self, a: W, b: W) -> W {
        a.wrapping_sub(&b) & self.mask
    }
    #[cfg_attr(optimized, inline(always))]
    fn empty_sum(self) -> W {
        W::zero()
    }
    #[cfg_attr(optimized, inline(always))]
    fn add_product(self, sum: W, a: &W, b: &W) -> W {
        sum.wrapping_add(&a.wrapping_mul(b))
    }
    #[cfg_attr(optimized, inline(always))]
    fn reduce(self, sum: W) -> W {
        sum & self.mask
    }
}

impl<W: Word> ResidueRing for Binary<W> {
    #[cfg_attr(optimized, inline(always))]
    fn modulus(self) -> Modulus {
        self.modulus
    }
    #[cfg_attr(optimized, inline(always))]
    fn element(self, residue: u64) -> W {
        W::truncate(residue)
    }
}
