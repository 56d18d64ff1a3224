//! Runs code in the default floating-point mode: rounding to nearest, with subnormals and no traps.
//!
//! Every error bound assumes that mode, and so does the compiler. But the mode belongs to the
//! thread, and a host may have changed it, as loading a library built with `-ffast-math` does.
//!
//! Rust allows a change of the SIMD unit's control register only within one block of assembly, which
//! must restore it. So one block sets the default, calls the work, and puts the caller's mode back.
//! Every public function that computes in floats starts here, and so does every helper thread.
#![allow(unsafe_code)]

use std::hint::black_box;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

#[cfg(test)]
pub use register::FOREIGN_MODES;

use crate::error::{Error, Result};

/// Runs `work` in the default floating-point mode, and leaves the thread's own mode unchanged.
/// Threads that `work` starts inherit the default. This is not a stable interface.
#[inline]
pub fn in_default_float_mode<T>(work: impl FnOnce() -> T) -> T {
    in_mode(register::DEFAULT, work)
}

/// Whether this thread is in the default floating-point mode. This is not a stable interface.
pub fn is_default_float_mode() -> bool {
    register::read() & register::MODE_BITS == register::DEFAULT
}

/// Refuses a mode other than the default, on a processor where it cannot be set.
pub fn check() -> Result<()> {
    if cfg!(any(target_arch = "x86_64", target_arch = "aarch64")) {
        return Ok(());
    }
    let Some(fault) = fault() else { return Ok(()) };
    let cause = format!("this thread's floating-point mode {fault}, so no error bound would hold");
    Err(Error::InvalidArgument(cause))
}

/// How the arithmetic of this thread differs from the default, if it does.
fn fault() -> Option<&'static str> {
    let subnormal = black_box(f64::MIN_POSITIVE) / 2.0;
    let tiny = black_box(f64::EPSILON / 8.0);
    if (black_box(subnormal) * 2.0).to_bits() != f64::MIN_POSITIVE.to_bits() {
        Some("flushes subnormals to zero")
    } else if 1.0 + tiny != 1.0 || 1.0 - tiny != 1.0 {
        Some("does not round to nearest")
    } else {
        None
    }
}

/// Runs `work` with this `mode` in the control register.
#[inline]
pub fn in_mode<T>(mode: register::Bits, work: impl FnOnce() -> T) -> T {
    let mut work = Some(work);
    let mut result = None;
    call_in_mode(mode, &mut || result = work.take().map(|work| work()));
    result.expect("the work is called once")
}

/// It is never inlined, so the compiler cannot move the arithmetic of `work` out of the call.
#[inline(never)]
fn call_in_mode(mode: register::Bits, work: &mut dyn FnMut()) {
    let own = register::read();
    if own & register::MODE_BITS == mode {
        return work();
    }
    // A panic must not unwind through the assembly.
    let mut outcome = Ok(());
    register::call(mode, own, &mut || outcome = catch_unwind(AssertUnwindSafe(&mut *work)));
    if let Err(panic) = outcome {
        resume_unwind(panic);
    }
}

/// The register MXCSR.
#[cfg(target_arch = "x86_64")]
mod register {
    use std::arch::asm;

    pub type Bits = u32;
    /// All but the six flags, which only record exceptions.
    pub const MODE_BITS: u32 = 0xFFC0;
    /// Every exception is masked.
    pub const DEFAULT: u32 = 0x1F80;
    /// Modes that hosts set: flush-to-zero, and rounding downward, upward and toward zero.
    #[cfg(test)]
    pub const FOREIGN_MODES: &[Bits] = &[0x9FC0, 0x3F80, 0x5F80, 0x7F80];

    pub fn read() -> u32 {
        let mut bits = 0;
        // SAFETY: the instruction only writes the four bytes of `bits`.
        unsafe { asm!("stmxcsr [{}]", in(reg) &mut bits, options(nostack, preserves_flags)) };
        bits
    }

    /// Calls `work` in `mode`, and then restores the thread's `own`. `work` must not panic.
    pub fn call(mode: u32, own: u32, mut work: &mut dyn FnMut()) {
        extern "sysv64" fn enter(work: &mut &mut dyn FnMut()) {
            work();
        }
        // SAFETY: the block ends with the register as it began. It calls `enter` by that function's
        // convention, on a stack that Rust has aligned, and r12 survives the call.
        unsafe {
            asm!(
                "ldmxcsr [r12]",
                "call {enter}",
                "ldmxcsr [r12 + 4]",
                enter = in(reg) enter as extern "sysv64" fn(_),
                in("r12") &[mode, own],
                in("rdi") &mut work,
                clobber_abi("sysv64"),
            );
        }
    }
}

/// The register FPCR.
#[cfg(target_arch = "aarch64")]
mod register {
    use std::arch::asm;

    pub type Bits = u64;
    /// The flags are in another register.
    pub const MODE_BITS: u64 = u64::MAX;
    pub const DEFAULT: u64 = 0;
    #[cfg(test)]
    pub const FOREIGN_MODES: &[Bits] = &[1 << 24, 2 << 22, 1 << 22, 3 << 22];

    pub fn read() -> u64 {
        let bits;
        // SAFETY: the instruction only writes `bits`.
        unsafe { asm!("mrs {}, fpcr", out(reg) bits, options(nomem, nostack, preserves_flags)) };
        bits
    }

    /// Calls `work` in `mode`, and then restores the thread's `own`. `work` must not panic.
    pub fn call(mode: u64, own: u64, mut work: &mut dyn FnMut()) {
        extern "C" fn enter(work: &mut &mut dyn FnMut()) {
            work();
        }
        // SAFETY: the block ends with the register as it began. It calls `enter` by that function's
        // convention, and x20 survives the call.
        unsafe {
            asm!(
                "msr fpcr, {mode}",
                "blr {enter}",
                "msr fpcr, x20",
                mode = in(reg) mode,
                enter = in(reg) enter as extern "C" fn(_),
                in("x20") own,
                in("x0") &mut work,
                clobber_abi("C"),
            );
        }
    }
}

/// On other processors the mode is left alone, and [`check`] refuses a wrong one.
#[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
mod register {
    pub type Bits = u32;
    pub const MODE_BITS: u32 = 0;
    pub const DEFAULT: u32 = 0;
    #[cfg(test)]
    pub const FOREIGN_MODES: &[Bits] = &[];

    pub fn read() -> u32 {
        DEFAULT
    }

    pub fn call(_mode: u32, _own: u32, work: &mut dyn FnMut()) {
        work();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_default_holds_inside_and_the_callers_mode_returns_even_after_a_panic() {
        assert_eq!(fault(), None);
        for (i, &mode) in FOREIGN_MODES.iter().enumerate() {
            let expected = ["flushes subnormals to zero", "does not round to nearest"][i.min(1)];
            in_mode(mode, || {
                assert_eq!((fault(), is_default_float_mode()), (Some(expected), false));
                assert_eq!(in_default_float_mode(fault), None);
                let failed = catch_unwind(|| in_default_float_mode(|| resume_unwind(Box::new(7))));
                assert_eq!(failed.map(|()| 0).unwrap_err().downcast_ref(), Some(&7));
                assert_eq!(register::read() & register::MODE_BITS, mode);
            });
        }
    }
}
