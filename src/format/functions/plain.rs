//! A fast path for large files, which usually hold nothing but numbers. It is three to five times
//! as fast as the table step.

use crate::error::Result;
use crate::format::arrays::numbers::Numbers;
use crate::format::options::Options;
use crate::format::text::between;

/// Reads numbers that white space separates, or a flat JSON array.
///
/// Returns `None` for any other file, and if a line has exactly two numbers, since the first may be
/// an index.
pub fn read(text: &str, options: &Options) -> Result<Option<Numbers>> {
    let array = between(text.trim_ascii_end(), '[', ']');
    let takes_floats = options.delimiter.is_none() && !options.decimal_comma;
    let is_gap = |byte: &u8| byte.is_ascii_whitespace() || (*byte == b',' && array.is_some());
    let mut numbers = Numbers::empty();
    let mut rest = array.unwrap_or(text);
    let mut line = 1;
    let mut on_line = 0;
    while !rest.is_empty() {
        let is_whole = |len: usize| rest.as_bytes().get(len).is_none_or(is_gap);
        let len = if rest.as_bytes()[0].is_ascii_whitespace() {
            0
        } else if let Some((value, len)) = short_integer(rest).filter(|&(_, len)| is_whole(len)) {
            numbers.push_short(value)?;
            len
        } else if let Ok((value, len)) = fast_float2::parse_partial(rest)
            && is_whole(len)
            && takes_floats
        {
            numbers.push_parsed(&rest[..len], value, line, options)?;
            len
        } else {
            return Ok(None);
        };
        on_line += usize::from(len > 0);
        let gap = &rest.as_bytes()[len..];
        if matches!(gap, [] | [_] | [b'\n' | b'\r', ..]) {
            if std::mem::take(&mut on_line) == 2 && array.is_none() {
                return Ok(None);
            }
            line += usize::from(!gap.starts_with(b"\r\n"));
        }
        rest = rest.get(len + 1..).unwrap_or_default();
    }
    Ok(Some(numbers).filter(|numbers| !numbers.is_empty()))
}

/// The value and the length of the integer at the start of `text`, up to its 15th digit.
fn short_integer(text: &str) -> Option<(i64, usize)> {
    let sign = usize::from(text.starts_with('-'));
    let mut value = 0;
    let mut len = sign;
    for digit in text.as_bytes()[sign..].iter().take(15).take_while(|byte| byte.is_ascii_digit()) {
        value = 10 * value + i64::from(digit - b'0');
        len += 1;
    }
    (len > sign).then_some((if sign == 1 { -value } else { value }, len))
}
