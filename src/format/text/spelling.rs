//! How names are spelled in a file: when they need quotes, and what is escaped within those.

use std::borrow::Cow;

use super::number::{Number, is_numeric, parse};

const OPERATORS: [&str; 12] =
    [": [", ": {", "=", "--", "->", "<-", "..", "↔", "→", "…", "—", "set()"];

/// Whether `name` looks like syntax. `Anne-Marie`, `-1`, `x[1]`, `chr1:5` and `(0, 1)` do not.
pub fn is_syntax(name: &str) -> bool {
    let mut depth = 0;
    let is_balanced = name.bytes().all(|byte| {
        depth += i64::from(b"([{".contains(&byte)) - i64::from(b")]}".contains(&byte));
        depth >= 0
    });
    !is_balanced
        || depth != 0
        || name.starts_with(['[', '{'])
        || name.ends_with(':')
        || name.ends_with("),")
        || name.contains(" - ")
        || (name.starts_with('\'') && !name[1..].contains('\''))
        || name.bytes().all(|byte| b"-:<>|/~".contains(&byte))
        || OPERATORS.iter().any(|operator| name.contains(operator))
}

/// The plain spelling of an integer that is written like `+1` or `1.0`.
pub fn respelled(name: &str) -> Option<String> {
    let may_be_number = name.starts_with('+')
        || name.ends_with(".0")
        || name.as_bytes().windows(2).any(|pair| pair == b"e+");
    let number = may_be_number.then(|| parse(name))?.ok()?;
    (!matches!(number, Number::Real(_))).then(|| number.to_string())
}

/// Writes each control character of `name`, and each that `is_escaped`, as `\u0009` or the like.
fn escaped(name: &str, is_escaped: impl Fn(char) -> bool) -> String {
    let spell = |c: char| {
        if c.is_control() || is_escaped(c) { format!("\\u{:04x}", u32::from(c)) } else { c.into() }
    };
    name.chars().map(spell).collect()
}

/// Writes `name` as a cell of a table, so that the readers get the same name back.
///
/// It is put in double quotes if necessary. Within them a quote is doubled, and a control character
/// is written like `\u0009`.
pub fn cell(name: &str) -> Cow<'_, str> {
    let is_special = |c: char| {
        c.is_whitespace()
            || c.is_control()
            || ",;\"#|(){}∅".contains(c)
            || plain_character(c) != Some(c)
    };
    let is_plain = !name.contains(is_special)
        && !name.starts_with(['%', '`'])
        && !name.starts_with("//")
        && !is_syntax(name)
        && respelled(name).is_none();
    if is_plain {
        return name.into();
    }
    // Quotes that hold only a number or nothing would lose their spaces.
    let loses_spaces = name.trim_ascii().is_empty() || is_numeric(name.trim_ascii());
    let inner =
        escaped(name, |c| (c == '\\' && name.contains("\\u00")) || (c == ' ' && loses_spaces));
    format!("\"{}\"", inner.replace('"', "\"\"")).into()
}

/// Writes `name` as an item of a list in brackets, so that the readers get the same name back.
pub fn literal_name(name: &str) -> String {
    if !name.is_empty() && name.chars().all(|c| c.is_alphanumeric() || c == '_') {
        return name.into();
    }
    let name = name.replace('\\', "\\\\").replace('\'', "\\'");
    let is_escaped = |c| plain_character(c) != Some(c) || (c == '"' && name.contains("\"\""));
    format!("'{}'", escaped(&name, is_escaped))
}

/// The name that a cell in double quotes stands for. Backslashes other than [`cell`]'s stay.
pub fn without_escapes(field: &str) -> Cow<'_, str> {
    if !field.contains(['"', '\\']) {
        return field.into();
    }
    let mut parts = field.split("\\u00");
    let mut name = String::from(parts.next().unwrap_or_default());
    for part in parts {
        let c = part.get(..2).and_then(|hex| u8::from_str_radix(hex, 16).ok()).map(char::from);
        match c.filter(|&c| c.is_control() || matches!(c, '\\' | ' ')) {
            Some(c) => name.extend([c].into_iter().chain(part[2..].chars())),
            None => name.extend(["\\u00", part]),
        }
    }
    name.replace("\"\"", "\"").into()
}

/// What a Unicode look-alike stands for outside quotes, if anything.
pub fn plain_character(c: char) -> Option<char> {
    match c {
        '\u{FEFF}' | '\u{200B}' | '\x1A' => None,
        '\u{2212}' | '–' => Some('-'),
        '“' | '”' => Some('"'),
        _ if !c.is_ascii() && c.is_whitespace() => Some(' '),
        _ => Some(c),
    }
}
