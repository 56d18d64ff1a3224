//! Splits text into lines, with any line ends.

pub fn is_line_end(byte: &u8) -> bool {
    matches!(byte, b'\n' | b'\r')
}

/// The number of the line that `offset` is in.
pub fn line_at(bytes: &[u8], offset: usize) -> usize {
    let before = &bytes[..offset];
    1 + before.iter().filter(|byte| is_line_end(byte)).count()
        - before.windows(2).filter(|pair| pair == b"\r\n").count()
}

/// The lines of `text` that are not blank, trimmed, with their numbers.
pub fn lines(mut text: &str) -> impl Iterator<Item = (usize, &str)> + Clone {
    let mut number = 0;
    std::iter::from_fn(move || next_line(&mut text, &mut number))
}

/// Takes the next line that is not blank from `text`. `number` is that of the last line taken.
/// This is not inlined, because it has dozens of callers.
#[inline(never)]
fn next_line<'a>(text: &mut &'a str, number: &mut usize) -> Option<(usize, &'a str)> {
    while !text.is_empty() {
        let end = text.as_bytes().iter().position(is_line_end).unwrap_or(text.len());
        let (line, rest) = text.split_at(end);
        *text = rest.strip_prefix("\r\n").or(rest.get(1..)).unwrap_or_default();
        *number += 1;
        let line = line.trim_ascii();
        if !line.is_empty() {
            return Some((*number, line));
        }
    }
    None
}

/// Like [`lines`], without the comments.
pub fn data_lines(text: &str) -> impl Iterator<Item = (usize, &str)> + Clone {
    lines(text).filter(|(_, line)| is_data(line))
}

fn is_data(line: &str) -> bool {
    (!line.starts_with('#') || is_marked_row(line))
        && !is_code_comment(line)
        && !is_file_wrapper(line)
}

/// The number of the last line that is not blank.
pub fn last_line(text: &str) -> usize {
    line_at(text.as_bytes(), text.trim_ascii_end().len())
}

/// Whether `text` starts like `#1` or `%CPU`.
pub fn starts_with_marked_word(text: &str) -> bool {
    text.strip_prefix(['#', '%']).is_some_and(|rest| rest.starts_with(char::is_alphanumeric))
}

/// Whether `line` is a row such as `#1,#2`, rather than a comment.
pub fn is_marked_row(line: &str) -> bool {
    starts_with_marked_word(line)
        && line.split([',', ';', '\t']).skip(1).any(starts_with_marked_word)
}

/// Whether `line` is a comment in the style of C or MATLAB. Names such as `//host/a` and `%1` are
/// not.
pub fn is_code_comment(line: &str) -> bool {
    match line.as_bytes() {
        [b'/', b'/', b' ', ..] | [b'%'] | [b'%', b' ' | b'%', ..] => true,
        [b'/', b'/', ..] => !line.trim_start_matches('/').contains('/'),
        _ => false,
    }
}

/// The delimiter in a line such as `sep=;`, which spreadsheets understand.
pub fn declared_delimiter(line: &str) -> Option<u8> {
    match line.as_bytes() {
        [b's', b'e', b'p', b'=', delimiter] => Some(*delimiter),
        _ => None,
    }
}

/// Whether `line` declares a delimiter, or is the fence of a Markdown block.
pub fn is_file_wrapper(line: &str) -> bool {
    line.starts_with("```") || declared_delimiter(line).is_some()
}

/// Where `part`, which must be a slice of `text`, begins in it.
pub fn offset_in(text: &str, part: &str) -> usize {
    part.as_ptr().addr() - text.as_ptr().addr()
}

/// What is between `open` at the start of `text` and `close` at its end, if both are there.
pub fn between(text: &str, open: char, close: char) -> Option<&str> {
    text.strip_prefix(open)?.strip_suffix(close)
}

/// The words of a line, split at any separator.
pub fn words(line: &str) -> impl Iterator<Item = &str> {
    line.split([' ', '\t', ',', ';', '"']).filter(|word| !word.is_empty())
}
