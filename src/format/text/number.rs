//! Parses one number.

use std::borrow::Cow;
use std::fmt;

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{ToPrimitive, Zero};

use crate::error::Result;
use crate::format::context::{parse_error, quoted, refuse};
use crate::format::options::Options;

const MAX_DIGITS: usize = 1_000_000;

/// A number, which is exact if it is certainly an integer, however it is written.
#[derive(Clone, PartialEq)]
pub enum Number {
    Small(i64),
    Big(Box<BigInt>),
    Real(f64),
    /// Written as `a/b`.
    Fraction(Box<BigRational>),
}

impl Number {
    /// Parses `field`, which must be finite. Error messages refer to it as `role`.
    pub fn of(field: &str, line: usize, role: &str, options: &Options) -> Result<Self> {
        match parse_value(&with_point(field, options)) {
            Ok(Self::Fraction(value)) if value.is_integer() => Ok(value.to_integer().into()),
            Ok(Self::Real(value)) if !value.is_finite() => {
                let advice = "; for no edge, write 0 in a matrix, and no row in a list";
                let advice = if options.lengths { advice } else { "" };
                refuse!(line, "{role} is {}, which is not finite{advice}", quoted(field))
            }
            Ok(number) => Ok(number),
            Err(cause) => refuse!(line, "{role}: {cause}"),
        }
    }

    pub fn negated(&self) -> Self {
        match self {
            Self::Small(value) => (-BigInt::from(*value)).into(),
            Self::Big(value) => (-&**value).into(),
            Self::Real(value) => Self::Real(-value),
            Self::Fraction(value) => Self::Fraction(Box::new(-&**value)),
        }
    }
}

impl From<BigInt> for Number {
    fn from(value: BigInt) -> Self {
        value.to_i64().map_or_else(|| Self::Big(Box::new(value)), Self::Small)
    }
}

impl fmt::Display for Number {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Small(value) => value.fmt(out),
            Self::Big(value) => value.fmt(out),
            Self::Fraction(value) => value.fmt(out),
            Self::Real(value) => write!(out, "{value:?}"),
        }
    }
}

/// Parses `field`. The error says what is wrong with it.
#[inline]
pub fn parse(field: &str) -> Result<Number, String> {
    field.parse().map(Number::Small).or_else(|_| parse_slowly(field))
}

/// Like [`parse`], for a value, which may be a fraction. A name or a position is never one.
#[inline]
pub fn parse_value(field: &str) -> Result<Number, String> {
    parse(field).or_else(|cause| {
        let (negative, [numerator, denominator]) = fraction_parts(field).ok_or(cause)?;
        let denominator = signed(false, denominator);
        if denominator.is_zero() {
            return Err(format!("{} divides by 0", quoted(field)));
        }
        Ok(Number::Fraction(Box::new(BigRational::new(signed(negative, numerator), denominator))))
    })
}

/// Whether a fraction such as `-3/4` is negative, and the digits of its two parts.
fn fraction_parts(field: &str) -> Option<(bool, [&str; 2])> {
    let (negative, rest) = unsigned(field);
    let parts = <[&str; 2]>::from(rest.split_once('/')?);
    parts
        .iter()
        .all(|part| is_digits(part) && part.len() <= MAX_DIGITS)
        .then_some((negative, parts))
}

fn parse_slowly(field: &str) -> Result<Number, String> {
    let (negative, digits) = unsigned(field);
    if is_digits(digits) {
        return match digits.len() {
            ..=MAX_DIGITS => Ok(signed(negative, digits).into()),
            len => Err(format!("a number has {len} digits; the limit is {MAX_DIGITS}")),
        };
    }
    if let Some(truth) = ["false", "true"].iter().position(|word| field.eq_ignore_ascii_case(word))
    {
        return Ok(Number::Small(truth as i64));
    }
    let Ok(value) = field.parse::<f64>() else {
        // R marks integers with an `L`, and quotes keep their Unicode minus.
        let plain = field.strip_suffix('L').filter(|_| is_digits(&digits[..digits.len() - 1]));
        let plain = plain.unwrap_or(field).trim().replace(['\u{2212}', '–'], "-");
        return if plain == field { Err(not_a_number(field)) } else { parse(&plain) };
    };
    if is_plain_fraction(value) {
        return Ok(Number::Real(value));
    }
    let (mantissa, exponent) = digits.split_once(['e', 'E']).unwrap_or((digits, "0"));
    let is_zero = !mantissa.bytes().any(|byte| matches!(byte, b'1'..=b'9'));
    if !is_zero && (value == 0.0 || value.is_infinite()) {
        let field = quoted(field);
        return Err(format!("{field} is outside the range of f64; --log takes logarithms"));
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
    Ok((value.fract() == 0.0).then(integer).flatten().map_or(Number::Real(value), Number::from))
}

fn not_a_number(field: &str) -> String {
    let is_decimal = field.replacen(',', ".", 1).parse::<f64>().is_ok();
    let is_complex =
        field.trim_end_matches(')').ends_with(['i', 'j']) && field.contains(char::is_numeric);
    let groups_thousands = field.split(['.', ',', '\'']).map(is_digits).take(3).eq([true; 3]);
    let advice = match field {
        "*" => "; if this is MATLAB's scale factor, print with `format long g`",
        _ if is_decimal => "; --decimal-comma reads a comma as the point",
        _ if groups_thousands => "; take out the marks that group thousands",
        _ if is_complex => "; only Python and Rust take complex numbers",
        _ => "",
    };
    format!("{} is not a number{advice}", quoted(field))
}

/// `field` with a point for its decimal mark.
#[inline]
pub fn with_point<'a>(field: &'a str, options: &Options) -> Cow<'a, str> {
    if options.decimal_comma { field.replacen(',', ".", 1).into() } else { field.into() }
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
    is_digits(field)
        || field.parse::<f64>().is_ok()
        || parse(field).is_ok()
        || fraction_parts(field).is_some()
}

/// Whether `field` looks like a number in any notation, as `50%`, `0,5` and `(1+2j)` do.
pub fn is_numeric(field: &str) -> bool {
    let core = field.trim_matches(['(', ')', '$', '€', '£', '%', ' ']);
    let is_part = |c: char| c.is_ascii_digit() || "+-.,/'eEijI".contains(c);
    is_number(field) || (!core.is_empty() && !is_text(core) && core.chars().all(is_part))
}

fn is_text(field: &str) -> bool {
    !field.is_empty() && !unsigned(field).1.starts_with(|c: char| c.is_ascii_digit() || c == '.')
}

/// Whether a field is text, as opposed to a number or a mistyped one.
pub fn is_word(field: &str) -> bool {
    is_text(field) && !is_numeric(field)
}

/// Whether `name` is like `a` or `v12`, rather than a word.
pub fn is_label(name: &str) -> bool {
    name.chars().count() <= 2 || name.contains(|c: char| c.is_ascii_digit())
}

/// Whether `field` is like `2024-01-02`, `1/2/24` or `2.1.2024`.
pub fn is_date(field: &str) -> bool {
    field.split(['-', '/', '.']).map(is_digits).eq([true; 3])
}

/// What R, pandas and spreadsheets write for an empty cell.
pub const MISSING: [&str; 8] = ["null", "NA", "N/A", "#N/A", "nan", "NaN", "NULL", "None"];

pub fn is_missing(field: &str) -> bool {
    is_error_cell(field) || MISSING.iter().any(|word| field.eq_ignore_ascii_case(word))
}

/// Parses a bit, written as a number or a truth value.
pub fn bit(field: &str) -> Option<bool> {
    match field {
        "0" | "." | "F" => Some(false),
        "1" | "T" => Some(true),
        _ => natural(&field.replacen(",0", ".0", 1), 0, "")
            .ok()
            .filter(|&bit| bit < 2)
            .map(|bit| bit == 1),
    }
}

/// Parses a bit, or what people type for one in a spreadsheet.
pub fn mark(field: &str) -> Option<bool> {
    const MARKS: [&[&str]; 2] =
        [&["", "-", "no", "n", "f"], &["x", "✓", "✔", "*", "yes", "y", "t"]];
    let is_among = |marks: &&[&str]| marks.iter().any(|mark| field.eq_ignore_ascii_case(mark));
    bit(field).or_else(|| Some(MARKS.iter().position(is_among)? == 1))
}

/// Parses a field that must be a count or an index.
#[inline]
pub fn natural(field: &str, line: usize, what: &str) -> Result<usize> {
    let value = match parse(field) {
        Ok(Number::Small(value)) => value.to_usize(),
        Ok(Number::Big(value)) => value.to_usize(),
        Ok(_) => refuse!(line, "{what} is {}, but it must be an integer", quoted(field)),
        Err(cause) => refuse!(line, "{what}: {cause}"),
    };
    value.ok_or_else(|| parse_error(line, format!("{what} {} is out of range", quoted(field))))
}

/// Parses a number from 1 to `last`, and returns it counted from 0.
#[inline]
pub fn position(field: &str, line: usize, what: &str, last: usize) -> Result<usize> {
    match natural(field, line, what)? {
        k if (1..=last).contains(&k) => Ok(k - 1),
        k => refuse!(line, "{what} {k} is out of range: they are numbered from 1 to {last}"),
    }
}

/// A spreadsheet's marker for a failed formula starts with `#`, but is a bad value, not a comment.
pub fn is_error_cell(rest: &str) -> bool {
    let errors = ["#N/A", "#DIV/0!", "#NUM!", "#REF!", "#VALUE!", "#NAME?"];
    errors.iter().any(|cell| rest.starts_with(cell))
}
