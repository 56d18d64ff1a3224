//! Chooses an instruction set at run time.

use super::isa::{Isa, Kernel};
use super::portable::Portable;
#[cfg(all(optimized, target_arch = "x86_64"))]
use super::x86;
use crate::runtime::Simd;

impl Simd {
    /// Runs `kernel` on the best instruction set that the processor has, up to `self`.
    #[cfg_attr(optimized, inline(always))]
    pub(crate) fn dispatch<K: Kernel>(self, kernel: K) -> K::Output {
        #[cfg(all(optimized, target_arch = "x86_64"))]
        if let Some(isa) = x86::Avx512::detect().filter(|_| self >= Self::Avx512) {
            return kernel.run(isa);
        } else if let Some(isa) = x86::Avx2::detect().filter(|_| self >= Self::Avx2) {
            return kernel.run(isa);
        }
        #[cfg(all(
            optimized,
            target_arch = "aarch64",
            target_feature = "neon",
            target_endian = "little"
        ))]
        if self >= Self::Neon {
            return kernel.run(super::neon::Neon);
        }
        kernel.run(Portable)
    }

    /// Lets the compiler vectorize the plain loops of `code`, which must be inlined by force.
    #[cfg_attr(optimized, inline(always))]
    pub(crate) fn vectorize<T>(self, code: impl FnOnce() -> T) -> T {
        struct Loops<F>(F);
        impl<T, F: FnOnce() -> T> Kernel for Loops<F> {
            type Output = T;
            #[cfg_attr(optimized, inline(always))]
            fn run<I: Isa>(self, isa: I) -> T {
                isa.enter(self.0)
            }
        }
        self.dispatch(Loops(code))
    }

    /// As [`Simd::vectorize`], for loops over values of the type `V`. Values on the heap gain
    /// nothing from that, so their loops are compiled only once.
    #[cfg_attr(optimized, inline(always))]
    pub(crate) fn vectorize_over<V>(self, code: impl FnOnce()) {
        if const { std::mem::needs_drop::<V>() } { code() } else { self.vectorize(code) }
    }

    /// As [`Isa::REGISTERS`].
    pub(crate) fn registers(self) -> usize {
        struct Registers;
        impl Kernel for Registers {
            type Output = usize;
            fn run<I: Isa>(self, _: I) -> usize {
                I::REGISTERS
            }
        }
        self.dispatch(Registers)
    }
}
