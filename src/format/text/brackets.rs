//! Finds where quotes and brackets end.

/// The quote that closes the one at `open`. Two quotes in a row are an escaped quote.
pub fn closing_quote(bytes: &[u8], open: usize) -> Option<usize> {
    let mut at = open + 1;
    loop {
        at += bytes.get(at..)?.iter().position(|&byte| byte == b'"')?;
        if bytes.get(at + 1) != Some(&b'"') {
            return Some(at);
        }
        at += 2;
    }
}

/// The bracket that closes the `(` or `{` at `open`. The search is limited in length and depth, so
/// that a line of opening brackets takes linear time.
pub fn closing_bracket(bytes: &[u8], open: usize) -> Option<usize> {
    let near = &bytes[open..bytes.len().min(open + 1024)];
    let closer = if near[0] == b'(' { b')' } else { b'}' };
    let mut depth = 0;
    let depths = near.iter().map(|&byte| {
        depth += i64::from(byte == near[0]) - i64::from(byte == closer);
        depth
    });
    let ends = |&(_, depth): &(usize, i64)| !(1..=16).contains(&depth);
    let partner = match near {
        [b'{', b'\'' | b'"', ..] => unquoted(near).map(|(at, _, depth)| (at, depth)).find(ends),
        _ => depths.enumerate().find(ends),
    };
    partner.filter(|&(_, depth)| depth == 0).map(|(at, _)| open + at)
}

/// The bytes outside Python's quotes, each with its offset and the bracket depth after it.
pub fn unquoted(bytes: &[u8]) -> impl Iterator<Item = (usize, u8, i64)> {
    let mut quote = None;
    let mut is_escaped = false;
    let mut depth = 0;
    bytes.iter().enumerate().filter_map(move |(at, &byte)| {
        match (quote, byte) {
            _ if std::mem::take(&mut is_escaped) => {}
            (Some(_), b'\\') => is_escaped = true,
            (Some(open), _) => quote = quote.filter(|_| byte != open),
            (None, b'\'' | b'"') => quote = Some(byte),
            (None, _) => {
                depth += i64::from(b"([{".contains(&byte)) - i64::from(b")]}".contains(&byte));
                return Some((at, byte, depth));
            }
        }
        None
    })
}
