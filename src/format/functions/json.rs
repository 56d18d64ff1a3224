//! Reads JSON arrays of numbers, flat or nested. Commas are optional, since NumPy omits them.

use crate::error::Result;
use crate::format::arrays::numbers::{Numbers, check_shape};
use crate::format::context::{parse_error, quoted, refuse};
use crate::format::options::Options;
use crate::format::text::literal::MAX_NESTING;

/// Reads the array that `lines` hold into `numbers`.
pub fn read<'a>(
    lines: impl Iterator<Item = (usize, &'a str)>,
    options: &Options,
    numbers: &mut Numbers,
) -> Result<()> {
    // The number of items so far in each open list.
    let mut open = Vec::new();
    // The length of the lists at each depth.
    let mut shape = Vec::<Option<usize>>::new();
    // The depth at which the numbers stand.
    let mut leaves = None;
    let mut last_line = 0;
    let mut after_item = false;
    let mut done = false;
    for (line, text) in lines {
        let mut rest = text.split('#').next().unwrap_or_default().trim_ascii_start();
        let uneven = || parse_error(line, "the nested lists are of different shapes");
        while !rest.is_empty() {
            let len = rest
                .find(|c: char| matches!(c, '[' | ']' | ',') || c.is_ascii_whitespace())
                .unwrap_or(rest.len());
            let (token, after) = rest.split_at(len.max(1));
            match token {
                _ if done => refuse!(line, "{} comes after the end of the array", quoted(token)),
                "," if !after_item => refuse!(line, "a number is missing before a comma"),
                "," => {}
                "[" if open.len() == MAX_NESTING => {
                    refuse!(line, "the limit of nesting is {MAX_NESTING} lists")
                }
                "[" => {
                    open.push(0);
                    shape.resize(shape.len().max(open.len()), None);
                }
                "]" => {
                    let len = open.pop().ok_or_else(uneven)?;
                    if *shape[open.len()].get_or_insert(len) != len {
                        return Err(uneven());
                    }
                    done = open.is_empty();
                }
                _ if *leaves.get_or_insert(open.len()) != open.len() => return Err(uneven()),
                _ => numbers.push(
                    token
                        .strip_prefix('"')
                        .and_then(|inner| inner.strip_suffix('"'))
                        .unwrap_or(token),
                    line,
                    options,
                )?,
            }
            after_item = !matches!(token, "," | "[");
            if let Some(items) = open.last_mut().filter(|_| after_item) {
                *items += 1;
            }
            rest = after.trim_ascii_start();
        }
        last_line = line;
    }
    if !done {
        refuse!(last_line, "the array is not closed: the file is cut off");
    }
    if leaves.is_some_and(|depth| depth != shape.len()) {
        refuse!(last_line, "the nested lists are of different shapes");
    }
    check_shape(&shape.into_iter().flatten().collect::<Vec<_>>())
}
