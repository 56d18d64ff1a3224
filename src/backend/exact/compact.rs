//! Exact results of a few words, which need no allocation each. The command line and the Python
//! package only convert them further. This is not a stable interface.

use std::io::{self, Write};

use num_bigint::BigInt;

use super::output::Output;
use crate::arith::rings::crt::Digits;
use crate::backend::primes::digit_bytes;
use crate::error::Result;

/// Enough for a convolution of 64-bit entries.
const LIMBS: usize = 3;

/// An integer of any size.
#[derive(Clone, Debug)]
pub enum Compact {
    /// Whether it is negative, and the limbs of its magnitude, lowest first.
    Short(bool, [u64; LIMBS]),
    /// It may be short too.
    Long(Box<BigInt>),
}

impl Compact {
    /// The value, if it fits.
    #[inline]
    pub fn to_i64(&self) -> Option<i64> {
        match *self {
            Self::Short(true, [low, 0, 0]) => 0i64.checked_sub_unsigned(low),
            Self::Short(false, [low, 0, 0]) => low.try_into().ok(),
            Self::Short(..) => None,
            Self::Long(ref value) => value.as_ref().try_into().ok(),
        }
    }

    /// Writes the value in decimal.
    ///
    /// # Errors
    ///
    /// If writing fails.
    pub fn write_decimal(&self, out: &mut impl Write) -> io::Result<()> {
        const GROUP_DIGITS: usize = 16;
        let (is_negative, mut limbs) = match *self {
            Self::Short(is_negative, limbs) => (is_negative, limbs),
            Self::Long(ref value) => return write!(out, "{value}"),
        };
        // Three limbs have at most 58 digits, which leaves room for the sign.
        let mut text = [b'0'; 4 * GROUP_DIGITS];
        let mut start = text.len();
        while limbs != [0; LIMBS] {
            let mut rest = 0;
            for limb in limbs.iter_mut().rev().skip_while(|limb| **limb == 0) {
                let dividend = u128::from(rest) << 64 | u128::from(*limb);
                *limb = (dividend / 10u128.pow(GROUP_DIGITS as u32)) as u64;
                rest = (dividend as u64)
                    .wrapping_sub(limb.wrapping_mul(10u64.pow(GROUP_DIGITS as u32)));
            }
            start -= GROUP_DIGITS;
            text[start..][..8].copy_from_slice(&eight_digits(rest / 100_000_000));
            text[start + 8..][..8].copy_from_slice(&eight_digits(rest % 100_000_000));
        }
        let zeros = text[start..].iter().take_while(|&&digit| digit == b'0').count();
        let start = (start + zeros).min(text.len() - 1) - usize::from(is_negative);
        if is_negative {
            text[start] = b'-';
        }
        out.write_all(&text[start..])
    }

    /// Calls `take` with the value's bytes in two's complement, lowest first.
    pub fn with_signed_bytes<T>(&self, take: impl FnOnce(&[u8]) -> T) -> T {
        match *self {
            Self::Short(is_negative, [low, middle, high]) => {
                let mut limbs = [low, middle, high, 0];
                let mut carry = true;
                for limb in limbs.iter_mut().filter(|_| is_negative) {
                    (*limb, carry) = (!*limb).overflowing_add(carry.into());
                }
                take(&limbs.map(u64::to_le_bytes).as_flattened()[..8 * LIMBS + 1])
            }
            Self::Long(ref value) => take(&value.to_signed_bytes_le()),
        }
    }
}

/// The digits of a number below 10^8, with leading zeros.
#[inline]
fn eight_digits(number: u64) -> [u8; 8] {
    let number = number as u32;
    let pairs = [number / 1_000_000, number / 10_000 % 100, number / 100 % 100, number % 100];
    bytemuck::cast(pairs.map(|pair| [b'0' + pair as u8 / 10, b'0' + pair as u8 % 10]))
}

impl From<i64> for Compact {
    #[inline]
    fn from(value: i64) -> Self {
        Self::Short(value < 0, [value.unsigned_abs(), 0, 0])
    }
}

impl From<BigInt> for Compact {
    fn from(value: BigInt) -> Self {
        let mut digits = value.iter_u64_digits();
        if digits.len() > LIMBS {
            return Self::Long(value.into());
        }
        Self::Short(value < BigInt::ZERO, std::array::from_fn(|_| digits.next().unwrap_or(0)))
    }
}

impl Output for Compact {
    #[inline(always)]
    fn from_digits(index: usize, digits: Digits) -> Result<Self> {
        if digits.most_bits() > 64 * LIMBS {
            return BigInt::from_digits(index, digits).map(Self::from);
        }
        let (is_negative, limbs) = digits.short_limbs();
        Ok(Self::Short(is_negative, limbs))
    }
    fn from_big(_: usize, value: BigInt) -> Result<Self> {
        Ok(value.into())
    }
    fn digit_bytes(bits: i64) -> u128 {
        if bits < 64 * LIMBS as i64 - 1 {
            0
        } else {
            digit_bytes(bits) + 16 + size_of::<BigInt>() as u128
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Exact, Operation};

    #[test]
    fn every_form_agrees_with_the_big_integer_at_the_ends_of_each_size() {
        let powers_of_two = (0..260).map(|k| BigInt::from(1) << k);
        let powers = powers_of_two.chain((0..64).map(|k| BigInt::from(10).pow(k)));
        for value in powers.flat_map(|power: BigInt| [&power - 1, -&power, 1 - &power, power]) {
            let operands: [&[BigInt]; 2] = [&[value.clone()], &[1.into()]];
            let computed = Exact::new().evaluate_compactly(Operation::Convolve, &operands).unwrap();
            for compact in [&computed[0], &Compact::from(value.clone())] {
                let mut text = Vec::new();
                compact.write_decimal(&mut text).unwrap();
                assert_eq!(String::from_utf8(text).unwrap(), value.to_string());
                assert_eq!(compact.with_signed_bytes(BigInt::from_signed_bytes_le), value);
                assert_eq!(compact.to_i64(), i64::try_from(&value).ok());
            }
        }
    }
}
