//! The kinds of floats that a checked convolution works on.

use std::fmt::{Debug, Display};
use std::ops::Sub;

use num_complex::Complex64;

use crate::arith::floats::extended::{Extended, MIN_SUBNORMAL_EXPONENT};
use crate::arith::rings::ring::{Commutative, Native};
use crate::engine::Dispatch;

/// `f64` or `Complex64`: what users pass and the engine computes in.
pub trait MachineFloat:
    FloatValue<MachineFloat = Self, Ring: Dispatch>
    + bytemuck::Pod
    + Debug
    + Display
    + PartialEq
    + Sub<Output = Self>
{
    /// The number of real parts: 1 for a real, 2 for a complex number.
    const PARTS: usize;

    /// The real and the imaginary part.
    fn split(self) -> [f64; 2];
    fn join(parts: [f64; 2]) -> Self;

    #[cfg_attr(optimized, inline(always))]
    fn norm_squared(self) -> f64 {
        self.split()[..Self::PARTS].iter().map(|x| x * x).sum()
    }

    /// The larger magnitude of the two parts: at most the modulus, and at least 1/√2 of it.
    #[cfg_attr(optimized, inline(always))]
    fn largest_part(self) -> f64 {
        let [re, im] = self.split();
        if Self::PARTS == 1 { re.abs() } else { re.abs().max(im.abs()) }
    }

    /// The sum of the magnitudes of the parts: at least the modulus, and at most √2 times it.
    #[cfg_attr(optimized, inline(always))]
    fn sum_of_parts(self) -> f64 {
        self.split()[..Self::PARTS].iter().map(|x| x.abs()).sum()
    }

    #[cfg_attr(optimized, inline(always))]
    fn map(self, map: impl Fn(f64) -> f64) -> Self {
        Self::join(self.split().map(map))
    }

    #[cfg_attr(optimized, inline(always))]
    fn is_finite(self) -> bool {
        self.split().iter().all(|x| x.is_finite())
    }
}

/// A [`MachineFloat`], or an [`Extended`] float for the intermediate values of a series, which must
/// not underflow.
pub trait FloatValue: Copy + Send + Sync + 'static {
    type Ring: Commutative<Element = Self>;
    type MachineFloat: MachineFloat;
    const RING: Self::Ring;
    /// The exponent of the smallest positive value.
    const FLOOR: i64;

    fn parts(self) -> [Extended; 2];
    fn from_parts(parts: [Extended; 2]) -> Self;
    /// Whether the type is real, and the value is at least 0.
    fn is_nonnegative(self) -> bool;
    /// The operands and the result of a convolution, if the engine can take them as they are.
    fn as_machine<'a>(
        operands: [&'a [Self]; 2],
        h: &'a mut [Self],
    ) -> Option<MachineSlices<'a, Self::MachineFloat>>;

    /// The exponent of the largest part, or `None` for 0.
    #[cfg_attr(optimized, inline(always))]
    fn exponent(self) -> Option<i64> {
        self.parts().iter().filter(|part| part.mantissa != 0.0).map(|part| part.exponent).max()
    }
}

pub type MachineSlices<'a, P> = ([&'a [P]; 2], &'a mut [P]);

macro_rules! machine_number {
    ($type:ty) => {
        impl FloatValue for $type {
            type Ring = Native<Self>;
            type MachineFloat = Self;
            const RING: Native<Self> = Native::RING;
            const FLOOR: i64 = MIN_SUBNORMAL_EXPONENT;

            #[cfg_attr(optimized, inline(always))]
            fn parts(self) -> [Extended; 2] {
                let [re, im] = self.split();
                [re.into(), im.into()]
            }
            #[cfg_attr(optimized, inline(always))]
            fn from_parts([re, im]: [Extended; 2]) -> Self {
                Self::join([re.to_f64(0), im.to_f64(0)])
            }
            #[cfg_attr(optimized, inline(always))]
            fn is_nonnegative(self) -> bool {
                Self::PARTS == 1 && self.split()[0] >= 0.0
            }
            fn as_machine<'a>(
                operands: [&'a [Self]; 2],
                h: &'a mut [Self],
            ) -> Option<MachineSlices<'a, Self>> {
                Some((operands, h))
            }
        }
    };
}

machine_number!(f64);
machine_number!(Complex64);

impl MachineFloat for f64 {
    const PARTS: usize = 1;

    #[cfg_attr(optimized, inline(always))]
    fn split(self) -> [f64; 2] {
        [self, 0.0]
    }
    #[cfg_attr(optimized, inline(always))]
    fn join([re, _]: [f64; 2]) -> Self {
        re
    }
}

impl MachineFloat for Complex64 {
    const PARTS: usize = 2;

    #[cfg_attr(optimized, inline(always))]
    fn split(self) -> [f64; 2] {
        [self.re, self.im]
    }
    #[cfg_attr(optimized, inline(always))]
    fn join([re, im]: [f64; 2]) -> Self {
        Self::new(re, im)
    }
}

impl FloatValue for Extended {
    type Ring = Native<Self>;
    type MachineFloat = f64;
    const RING: Native<Self> = Native::RING;
    const FLOOR: i64 = i64::MIN;

    #[cfg_attr(optimized, inline(always))]
    fn parts(self) -> [Extended; 2] {
        [self, Self::ZERO]
    }
    #[cfg_attr(optimized, inline(always))]
    fn from_parts([re, _]: [Extended; 2]) -> Self {
        re
    }
    #[cfg_attr(optimized, inline(always))]
    fn is_nonnegative(self) -> bool {
        self.mantissa >= 0.0
    }
    fn as_machine<'a>(_: [&'a [Self]; 2], _: &'a mut [Self]) -> Option<MachineSlices<'a, f64>> {
        None
    }
}
