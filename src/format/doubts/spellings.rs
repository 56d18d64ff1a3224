//! Doubts that need only the list of names.

use std::hash::{BuildHasher, RandomState};

use unicode_normalization::UnicodeNormalization;

use super::doubt::Doubt;
use crate::error::Result;
use crate::format::context::quoted;
use crate::format::text::{MISSING, is_digits};
use crate::runtime::memory;

/// `North` and `north`, `Ulm.` and `Ulm`, `01` and `1`, or `2.00` and `2`.
pub fn look_alikes(names: &[String]) -> Result<Option<Doubt>> {
    let mut key = String::new();
    if !names.iter().any(|name| fold(name, &mut key) != name) {
        return Ok(None);
    }
    let hasher = RandomState::new();
    let hashes = names.iter().map(|name| hasher.hash_one(fold(name, &mut key)));
    let mut hashes = memory::collect(hashes.zip(0..names.len()))?;
    hashes.sort_unstable();
    let twins = hashes.windows(2).filter(|pair| pair[0].0 == pair[1].0);
    let Some([(_, first), (_, second)]) = twins.min_by_key(|pair| pair[1].1) else {
        return Ok(None);
    };
    let first = &names[*first];
    let second = &names[*second];
    let how = if first.to_lowercase() == second.to_lowercase() { "case" } else { "spelling" };
    let both = format!("{} and {}", quoted(first), quoted(second));
    let message = format!(
        "{both} differ only in {how}, and are read as two names; spell them alike if they are one"
    );
    Ok(Some(Doubt { subject: second.clone(), message, line: None }))
}

/// `name` without its case, its padding, a final period, and the zeros that pad an integer. Letters
/// of full width become plain ones. `buffer` holds the result if it is no part of `name`.
fn fold<'a>(name: &'a str, buffer: &'a mut String) -> &'a str {
    let name = name.trim();
    let name = name.strip_suffix('.').filter(|rest| !rest.ends_with('.')).unwrap_or(name);
    let (whole, fraction) = name.split_once('.').unwrap_or((name, ""));
    let digits = whole.strip_prefix('+').unwrap_or(whole);
    if is_digits(digits) && fraction.bytes().all(|byte| byte == b'0') {
        let zeros = digits[..digits.len() - 1].bytes().take_while(|&byte| byte == b'0').count();
        return &digits[zeros..];
    }
    buffer.clear();
    if name.is_ascii() {
        buffer.push_str(name);
        buffer.make_ascii_lowercase();
    } else {
        buffer.extend(name.to_lowercase().nfc().map(narrowed));
    }
    buffer
}

fn narrowed(c: char) -> char {
    match c {
        '\u{FF01}'..='\u{FF5E}' => char::from(b'!' + (u32::from(c) - 0xFF01) as u8),
        _ => c,
    }
}

/// `NA` or `None`, as R and pandas write an empty cell.
pub fn missing_value(names: &[String]) -> Option<Doubt> {
    let is_missing = |name: &&String| {
        name.starts_with(['n', 'N', '#'])
            && MISSING.iter().chain(&["none", "nil"]).any(|word| word == name)
    };
    let remark = "is read as a name, not as an empty cell; take it out if it is one";
    names.iter().find(is_missing).map(|name| Doubt::new(name, remark))
}
