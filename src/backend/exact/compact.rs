//! Exact results of a few words, which need no allocation each. The command line and the Python
//! package only convert them further. This is not a stable interface.

use std::io::{self, Write};

use num_bigint::BigInt;

use super::output::Output;
use crate::arith::rings::crt::{Digits, negated_if};
use crate::backend::primes::digit_bytes;
use crate::error::Result;

/// Enough for a convolution of 64-bit entries.
const LIMBS: usize = 3;

/// The decimal digits that are split off at a time.
const GROUP_DIGITS: usize = 16;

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
        let (is_negative, mut limbs) = match *self {
            Self::Short(is_negative, limbs) => (is_negative, limbs),
            Self::Long(ref value) => return write!(out, "{value}"),
        };
        // Three limbs have at most 58 digits, which leaves room for the sign.
        let mut text = [0; 4 * GROUP_DIGITS];
        let mut start = text.len();
        loop {
            let group = split_off_group(&mut limbs);
            start -= GROUP_DIGITS;
            text[start..][..8].copy_from_slice(&eight_digits(group / 100_000_000));
            text[start + 8..][..8].copy_from_slice(&eight_digits(group % 100_000_000));
            if limbs.iter().all(|&limb| limb == 0) {
                start += GROUP_DIGITS - 1 - group.checked_ilog10().unwrap_or(0) as usize;
                break;
            }
        }
        text[start - 1] = b'-';
        out.write_all(&text[start - usize::from(is_negative)..])
    }

    /// Calls `take` with the value's bytes in two's complement, lowest first.
    pub fn with_signed_bytes<T>(&self, take: impl FnOnce(&[u8]) -> T) -> T {
        match *self {
            Self::Short(is_negative, [low, middle, high]) => {
                let limbs = negated_if(is_negative, [low, middle, high, 0]);
                take(&limbs.map(u64::to_le_bytes).as_flattened()[..8 * LIMBS + 1])
            }
            Self::Long(ref value) => take(&value.to_signed_bytes_le()),
        }
    }
}

/// Divides `limbs` by 10^[`GROUP_DIGITS`], and returns the remainder.
#[cfg_attr(optimized, inline(always))]
fn split_off_group(limbs: &mut [u64; LIMBS]) -> u64 {
    const BASE: u64 = 10u64.pow(GROUP_DIGITS as u32);
    let mut rest = 0;
    for limb in limbs.iter_mut().rev() {
        let low = *limb;
        // A division of one word compiles to a multiplication.
        *limb = if rest == 0 {
            low / BASE
        } else {
            ((u128::from(rest) << 64 | u128::from(low)) / u128::from(BASE)) as u64
        };
        rest = low.wrapping_sub(limb.wrapping_mul(BASE));
    }
    rest
}

/// The digits of a number below 10^8, with leading zeros. It is split into halves, pairs and
/// digits, all side by side in one word. The factors are 2^20 / 100 and 2^10 / 10, rounded up,
/// which give exact quotients below 10^4 and 100.
#[cfg_attr(optimized, inline(always))]
fn eight_digits(number: u64) -> [u8; 8] {
    let halves = (number / 10_000) | ((number % 10_000) << 32);
    let hundreds = ((halves * 10_486) >> 20) & 0x7F_0000_007F;
    let pairs = hundreds | ((halves - 100 * hundreds) << 16);
    let tens = ((pairs * 103) >> 10) & 0xF_000F_000F_000F;
    let digits = tens | ((pairs - 10 * tens) << 8);
    (digits | u64::from_le_bytes([b'0'; 8])).to_le_bytes()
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
    #[cfg_attr(optimized, inline(always))]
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
    fn every_half_has_its_digits() {
        for half in 0..10_000 {
            let number = half * 10_000 + (9_999 - half);
            assert_eq!(eight_digits(number), format!("{number:08}").as_bytes());
        }
    }

    #[test]
    fn every_form_agrees_with_the_big_integer_at_the_ends_of_each_size() {
        let powers_of_two = (0..260).map(|k| BigInt::from(1) << k);
        let powers = powers_of_two.chain((0..64).map(|k| BigInt::from(10).pow(k)));
        for value in powers.flat_map(|power: BigInt| [&power - 1, -&power, 1 - &power, power]) {
            let operands: [&[BigInt]; 2] = [std::slice::from_ref(&value), &[1.into()]];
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
