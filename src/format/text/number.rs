//! Parses one number.

use num_bigint::BigInt;

use crate::error::Result;
use crate::format::context::{parse_error, quoted};

const MAX_DIGITS: usize = 1_000_000;

pub enum Number {
    Small(i64),
    Big(BigInt),
    /// A number with a point or an exponent, and its exact value if that is certainly an integer.
    Real(f64, Option<BigInt>),
}

/// Parses `field`. The error says what is wrong with it.
#[inline]
pub fn parse(field: &str) -> Result<Number, String> {
    field.parse().map(Number::Small).or_else(|_| parse_slowly(field))
}

fn parse_slowly(field: &str) -> Result<Number, String> {
    let (negative, digits) = unsigned(field);
    if is_digits(digits) {
        return match digits.len() {
            ..=MAX_DIGITS => Ok(Number::Big(signed(negative, digits))),
            len => Err(format!("a number has {len} digits; the limit is {MAX_DIGITS}")),
        };
    }
    if let Some(truth) = ["false", "true"].iter().position(|word| field.eq_ignore_ascii_case(word))
    {
        return Ok(Number::Small(truth as i64));
    }
    let value: f64 = field.parse().map_err(|_| format!("{} is not a number", quoted(field)))?;
    if is_plain_fraction(value) {
        return Ok(Number::Real(value, None));
    }
    let (mantissa, exponent) = digits.split_once(['e', 'E']).unwrap_or((digits, "0"));
    if mantissa.bytes().any(|byte| matches!(byte, b'1'..=b'9'))
        && (value == 0.0 || value.is_infinite())
    {
        return Err(format!(
            "{} is outside the range of f64; --log takes logarithms",
            quoted(field)
        ));
    }
    let integer = || {
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let digits = [whole, fraction].concat();
        let end = whole.len().saturating_add_signed(exponent.parse().ok()?);
        match digits.split_at_checked(end) {
            Some((whole, rest)) => {
                rest.bytes().all(|byte| byte == b'0').then(|| signed(negative, whole))
            }
            // The exponent implies digits that are not written. They are certain only below 2^53.
            None => (value.abs() < 2f64.powi(53)).then(|| BigInt::from(value as i64)),
        }
    };
    Ok(Number::Real(value, (value.fract() == 0.0).then(integer).flatten()))
}

/// Whether a number that rounds to `value` is certainly in range and not an integer.
#[inline]
pub fn is_plain_fraction(value: f64) -> bool {
    value.is_normal() && value as i64 as f64 != value && value.abs() < 1e18
}

fn unsigned(field: &str) -> (bool, &str) {
    (field.starts_with('-'), field.strip_prefix(['+', '-']).unwrap_or(field))
}

pub fn is_digits(field: &str) -> bool {
    !field.is_empty() && field.bytes().all(|byte| byte.is_ascii_digit())
}

fn signed(negative: bool, digits: &str) -> BigInt {
    /// Parses the two halves separately, so that long numbers do not take quadratic time.
    fn magnitude(digits: &[u8]) -> BigInt {
        match digits.split_at(digits.len() / 2) {
            (high, low) if digits.len() > 4000 => {
                magnitude(high) * BigInt::from(10).pow(low.len() as u32) + magnitude(low)
            }
            _ => BigInt::parse_bytes(digits, 10).unwrap_or_default(),
        }
    }
    if negative { -magnitude(digits.as_bytes()) } else { magnitude(digits.as_bytes()) }
}

pub fn is_number(field: &str) -> bool {
    is_digits(field) || field.parse::<f64>().is_ok() || parse(field).is_ok()
}

/// Whether a field is text, as opposed to a number or a mistyped one.
pub fn is_word(field: &str) -> bool {
    !is_number(field)
        && !unsigned(field).1.starts_with(|c: char| c.is_ascii_digit() || c == '.')
        && !field.is_empty()
}

/// Parses a field that must be an integer, in any notation. Errors refer to it as `what`.
pub fn integer(field: &str, line: usize, what: &str) -> Result<BigInt> {
    match parse(field).map_err(|cause| parse_error(line, format!("{what}: {cause}")))? {
        Number::Small(value) => Ok(value.into()),
        Number::Big(value) | Number::Real(_, Some(value)) => Ok(value),
        Number::Real(..) => Err(parse_error(
            line,
            format!("{what} is {}, but it must be an integer", quoted(field)),
        )),
    }
}

/// Parses a field that must be a count or an index.
pub fn natural(field: &str, line: usize, what: &str) -> Result<usize> {
    let out_of_range =
        |_| parse_error(line, format!("{what} is {}, which is out of range", quoted(field)));
    field.parse().or_else(|_| integer(field, line, what)?.try_into().map_err(out_of_range))
}
