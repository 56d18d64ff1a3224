//! Floats as a semiring, with a range that no count exceeds and a running bound on the error.
//!
//! Let M be the value of a state on the magnitudes of the weights. If a state has r roundings, its
//! value is within ((1 + u)^r − 1)·M of the exact one. docs/accuracy.md has the proof.

use super::sampling::Selective;
use super::semiring::{CommutativeSemiring, Product};
use crate::arith::floats::big_float::{BigFloat, BigFloats};
use crate::arith::floats::extended::{Extended, power_of_two};
use crate::arith::rings::ring::Ring;
use crate::backend::{convolve_nonnegative, least_convolution_error};
use crate::error::Result;
use crate::runtime::SharedSettings;
use crate::tolerance::U;

/// One step of an [`Estimate`]'s scale is this many bits.
const STEP_BITS: i64 = 256;
const STEP: f64 = f64::from_bits(((1023 + STEP_BITS) as u64) << 52);
/// The values of a circuit must stay within 2 to the power ± this, so that their scales fit.
pub const MOST_BITS: f64 = (STEP_BITS << 28) as f64;

/// A float with its error bound. With one part it is nonnegative, and so its own magnitude. With
/// three, they are the magnitude M, the real part and the imaginary part.
#[derive(Clone, Copy)]
pub struct Estimate<const PARTS: usize> {
    /// The magnitude is 0, or from 2^−256 to 2^256. So a product of two is a normal float.
    parts: [f64; PARTS],
    /// Each part is multiplied by 2^(256 · `scale`).
    scale: i32,
    /// It saturates at a number that no tolerance accepts.
    pub roundings: u32,
}

impl<const PARTS: usize> Estimate<PARTS> {
    pub const ZERO: Self = Self { parts: [0.0; PARTS], scale: 0, roundings: 0 };

    /// The number with this real and imaginary part, which have had this many `roundings`. With
    /// one part it becomes its magnitude.
    #[inline]
    pub fn new([re, im]: [Extended; 2], roundings: u32) -> Self {
        if im.mantissa != 0.0 {
            return Self::complex(re, im, roundings);
        }
        let value = re.mantissa * power_of_two(re.exponent % STEP_BITS);
        let parts = std::array::from_fn(|i| [value.abs(), value, 0.0][i]);
        Self { parts, scale: (re.exponent / STEP_BITS) as i32, roundings }
    }

    fn complex(re: Extended, im: Extended, roundings: u32) -> Self {
        let scale = re.abs().max(im.abs()).exponent / STEP_BITS;
        let [re, im] = [re, im].map(|part| part.to_f64(-scale * STEP_BITS));
        let parts = std::array::from_fn(|i| [(re * re + im * im).sqrt(), re, im][i]);
        // The modulus takes three roundings.
        Self { parts, scale: scale as i32, roundings: roundings + 3 }.in_range()
    }

    #[inline]
    pub fn magnitude(&self) -> Extended {
        self.part(0)
    }

    /// The real and the imaginary part.
    #[inline]
    pub fn value(&self) -> [Extended; 2] {
        if PARTS == 1 { [self.part(0), Extended::ZERO] } else { [self.part(1), self.part(2)] }
    }

    #[inline]
    fn part(&self, index: usize) -> Extended {
        Extended::new(self.parts[index], i64::from(self.scale) * STEP_BITS)
    }

    /// A bound on the distance to the exact value, relative to the modulus of that. It holds up to
    /// 10^−6, and is infinite if the exact value may be 0 without being sure to.
    #[inline]
    pub fn relative_error(&self) -> f64 {
        // With r·u below 10^−6, the margin covers the higher powers of u, the error of the
        // computed magnitude, and the roundings here.
        let of_magnitude = 1.001 * f64::from(self.roundings) * U;
        match self.parts[..] {
            [0.0, ..] => 0.0,
            [magnitude, re, im] => {
                let error = of_magnitude * magnitude;
                error / (re.hypot(im) - error).max(0.0)
            }
            _ => of_magnitude,
        }
    }

    #[cfg_attr(optimized, inline(always))]
    fn in_range(self) -> Self {
        if (1.0 / STEP..=STEP).contains(&self.parts[0]) { self } else { self.rescaled() }
    }

    /// Moves a magnitude within 2^±512 back into the range.
    #[cold]
    fn rescaled(self) -> Self {
        let (factor, steps) = if self.parts[0] > 1.0 { (1.0 / STEP, 1) } else { (STEP, -1) };
        let scaled =
            Self { parts: self.parts.map(|part| part * factor), scale: self.scale + steps, ..self };
        if self.parts[0] == 0.0 { Self::ZERO } else { scaled }
    }

    /// The sum's parts and scale, for terms with different scales. A term that is three steps below
    /// the other is less than 2^−256 of it. Dropping it takes the place of the rounding.
    #[cold]
    fn unaligned_sum(self, other: Self) -> Self {
        let (high, low) = if self.scale < other.scale { (other, self) } else { (self, other) };
        if high.parts[0] == 0.0 {
            return low;
        }
        let steps = i64::from(high.scale - low.scale);
        let factor = if steps < 3 { power_of_two(-steps * STEP_BITS) } else { 0.0 };
        Self { parts: std::array::from_fn(|i| high.parts[i] + low.parts[i] * factor), ..high }
    }
}

/// The semiring of [`Estimate`]s.
#[derive(Clone, Copy)]
pub struct Estimates<const PARTS: usize> {
    /// The relative error that one convolution may add.
    pub convolution_error: f64,
}

impl<const PARTS: usize> CommutativeSemiring for Estimates<PARTS> {
    type Value = Estimate<PARTS>;

    #[cfg_attr(optimized, inline(always))]
    fn zero(self) -> Self::Value {
        Estimate::ZERO
    }
    #[cfg_attr(optimized, inline(always))]
    fn is_zero(self, x: &Self::Value) -> bool {
        x.parts[0] == 0.0
    }
    #[cfg_attr(optimized, inline(always))]
    fn add_to(self, sum: &mut Self::Value, term: Self::Value) {
        let roundings = sum.roundings.max(term.roundings).saturating_add(1);
        let exact = if sum.scale == term.scale {
            Estimate { parts: std::array::from_fn(|i| sum.parts[i] + term.parts[i]), ..term }
        } else {
            sum.unaligned_sum(term)
        };
        *sum = Estimate { roundings, ..exact }.in_range();
    }
    /// A complex product is within √5·u of the product of the moduli (Brent, Percival and
    /// Zimmermann, 2007), which counts as three roundings.
    #[cfg_attr(optimized, inline(always))]
    fn mul(self, a: &Self::Value, b: &Self::Value) -> Self::Value {
        let mut parts = [a.parts[0] * b.parts[0]; PARTS];
        if let ([_, re, im], [_, a_re, a_im], [_, b_re, b_im]) =
            (&mut parts[..], &a.parts[..], &b.parts[..])
        {
            *re = a_re * b_re - a_im * b_im;
            *im = a_re * b_im + a_im * b_re;
        }
        let roundings = a.roundings.saturating_add(b.roundings).saturating_add(PARTS as u32);
        Estimate { parts, scale: a.scale + b.scale, roundings }.in_range()
    }

    /// Nonnegative numbers go to the engine, which certifies each entry.
    fn convolve(
        self,
        settings: &SharedSettings,
        product: &Product<Self::Value>,
        results: &mut [Self::Value],
    ) -> Result<()> {
        if PARTS > 1 || product.is_faster_directly(self) {
            return product.directly(self, settings, results);
        }
        let error = self.convolution_error.max(least_convolution_error(product.elements));
        let mut roundings = (error / U).ceil() as u32;
        let zeros = || settings.budget().filled(1 << product.elements, Extended::ZERO);
        let mut functions = [zeros()?, zeros()?];
        for (function, operand) in functions.iter_mut().zip(&product.operands) {
            let mut most = 0;
            for (set, value) in operand.entries() {
                function[set] = value.magnitude();
                most = most.max(value.roundings);
            }
            roundings = roundings.saturating_add(most);
        }
        let h = convolve_nonnegative(settings, error, &functions[0], &functions[1])?;
        for (result, &set) in results.iter_mut().zip(product.sets) {
            *result = Estimate::new([h[set as usize], Extended::ZERO], roundings);
        }
        Ok(())
    }
}

impl Selective for Estimates<1> {
    #[inline]
    fn share(self, term: &Estimate<1>, sum: &Estimate<1>) -> f64 {
        let ratio = term.parts[0] / sum.parts[0];
        match i64::from(term.scale - sum.scale) {
            0 => ratio,
            steps => Extended::new(ratio, steps * STEP_BITS).to_f64(0),
        }
    }
}

/// The last resort for logarithms, which have no exact arithmetic.
impl CommutativeSemiring for BigFloats {
    type Value = BigFloat;

    fn zero(self) -> BigFloat {
        Ring::zero(self)
    }
    fn is_zero(self, x: &BigFloat) -> bool {
        x.mantissa.bits() == 0
    }
    fn add_to(self, sum: &mut BigFloat, term: BigFloat) {
        *sum = self.add(std::mem::take(sum), term);
    }
    fn mul(self, a: &BigFloat, b: &BigFloat) -> BigFloat {
        Ring::mul(self, a, b)
    }
}

impl Selective for BigFloats {
    fn share(self, term: &BigFloat, sum: &BigFloat) -> f64 {
        // A term is at most the sum, so only a negligible one has a gap that does not fit.
        let gap = i32::try_from(&term.exponent - &sum.exponent).unwrap_or(i32::MIN);
        let [term, sum] = [term, sum].map(|x| Extended::magnitude(&x.mantissa));
        (term / sum).to_f64(gap.into())
    }
}
