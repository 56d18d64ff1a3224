//! Matches the names of two files.

use super::context::Notice;
use super::doubts;
use super::text::Names;
use crate::error::{Error, Result};
use crate::runtime::memory;

/// Matches the names of two files by the rules that a reader applies within one.
///
/// Returns the names of `first` followed by the new names of `second`, and the index in that list
/// of each name of `second`.
///
/// ```
/// let first = ["a".into(), "b".into()];
/// let second = ["c".into(), "a".into()];
/// let (names, places) = setconv::format::merge_names(&first, &second, drop)?;
/// assert_eq!((names.concat(), places), ("abc".into(), vec![2, 0]));
/// # Ok::<(), setconv::Error>(())
/// ```
///
/// # Errors
///
/// If `first` has a name twice, or memory is short.
pub fn merge_names(
    first: &[String],
    second: &[String],
    notice: impl FnMut(Notice),
) -> Result<(Vec<String>, Vec<usize>)> {
    let mut names = Names::default();
    for name in first {
        names.number(name, 1)?;
    }
    if names.len() < first.len() {
        return Err(Error::InvalidArgument("a name comes twice in the first list".into()));
    }
    let places = second.iter().map(|name| names.number(name, 1)).collect::<Result<_>>()?;
    memory::probe(names.iter().map(|name| name.len() as u128 + 32).sum())?;
    let all = memory::collect(names.iter().map(String::from))?;
    // With no new names, the first file's reader has already given every notice.
    if all.len() > first.len() {
        doubts::about_merged_names(&all)?.into_iter().for_each(notice);
    }
    Ok((all, places))
}
