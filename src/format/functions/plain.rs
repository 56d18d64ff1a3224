//! A fast path for large files, which usually hold nothing but numbers. It is three to five times
//! as fast as the table step.

use std::iter::repeat_n;

use crate::error::Result;
use crate::format::arrays::numbers::Numbers;
use crate::format::options::Options;
use crate::format::text::{line_at, offset_in};

/// Reads numbers that white space separates, or a JSON array that is flat or 2 × … × 2.
///
/// Returns `None` for any other file, and if a line has exactly two numbers, since the first may be
/// an index.
pub fn read(text: &str, options: &Options) -> Result<Option<Numbers>> {
    if options.header == Some(true) || options.index == Some(true) {
        return Ok(None);
    }
    let takes_floats = options.delimiter.is_none() && !options.decimal_comma;
    let axes = text.bytes().take_while(|&byte| byte == b'[').count();
    let Some(text) = text.trim_ascii_end().strip_suffix(&"]".repeat(axes)) else { return Ok(None) };
    let is_gap = |byte: &u8| byte.is_ascii_whitespace() || (axes > 0 && b",[]".contains(byte));
    let mut numbers = Numbers::empty();
    let mut rest = text[axes..].trim_ascii_start();
    let mut line = line_at(text.as_bytes(), offset_in(text, rest));
    let mut on_line = 0;
    while !rest.is_empty() {
        // JSON often has integers in quotes, so that no program rounds them.
        let quotes = usize::from(axes > 0 && rest.starts_with('"'));
        rest = &rest[quotes..];
        let is_whole = |len: usize| {
            (quotes == 0 || rest[len..].starts_with('"'))
                && rest.as_bytes().get(len + quotes).is_none_or(is_gap)
        };
        let len = if let Some((value, len)) = short_integer(rest)
            && is_whole(len)
        {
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
        on_line += 1;
        let after = &rest.as_bytes()[len + quotes..];
        let gap = &after[..after.iter().take_while(|byte| is_gap(byte)).count()];
        let breaks = if gap == b"\n" { 1 } else { line_at(gap, gap.len()) - 1 };
        let is_valid = if axes == 0 {
            let ends_line = breaks > 0 || gap.is_empty();
            !(ends_line && on_line == 2)
        } else {
            // In a 2 × … × 2 array, one list closes for each factor 2 in the count so far.
            let closed = if axes > 1 { numbers.len().trailing_zeros() as usize } else { 0 };
            gap.is_empty() || (closed < axes && joins_lists(gap, closed))
        };
        if !is_valid {
            return Ok(None);
        }
        if breaks > 0 {
            on_line = 0;
        }
        line += breaks;
        rest = &rest[len + quotes + gap.len()..];
    }
    let is_complete = axes < 2 || numbers.len().checked_shr(axes as u32) == Some(1);
    Ok((is_complete && !numbers.is_empty()).then_some(numbers))
}

/// Whether `gap` closes `count` lists and opens as many, perhaps with a comma between.
fn joins_lists(gap: &[u8], count: usize) -> bool {
    let marks = || gap.iter().copied().filter(|byte| !byte.is_ascii_whitespace());
    let expected = |comma| repeat_n(b']', count).chain(comma).chain(repeat_n(b'[', count));
    marks().eq(expected(Some(b','))) || marks().eq(expected(None))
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
