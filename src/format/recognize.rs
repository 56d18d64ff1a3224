//! Recognizes the format of a text.
//!
//! Every format tries to read the whole text, and reports its [`Fit`] whether or not it succeeds.
//! The best fit wins. If two formats fit equally well and would give different counts, the text is
//! refused with the flags that settle it. So a file is never read on a tie.

use std::cmp::Reverse;

use super::arrays::market::has_banner;
use super::context::{Fit, ReadContext, file_error, line_of, refuse};
use super::text::{Document, data_lines};
use crate::error::{Error, Result};
use crate::names::{Named, name_of};

/// An entry in a list of formats. The last entry is the fallback, which fits the most files.
pub struct Format<T: Reading> {
    /// The values of `--format` that select it. Messages offer the first.
    pub kinds: &'static [T::Kind],
    pub name: &'static str,
    pub extensions: &'static [&'static str],
    pub read: Recognizer<T>,
}

/// Reads the whole text or fails at some line, and sets the context's fit in either case.
pub type Recognizer<T> = fn(&Document, &mut ReadContext) -> Result<T>;

/// Reads a format that has several notations.
///
/// Returns the first reading that has some evidence for it. If there is none, returns the error of
/// the first notation that had some evidence, or else the result of the last.
pub fn first_of<T>(
    notations: &[Recognizer<T>],
    input: &Document,
    context: &mut ReadContext,
) -> Result<T> {
    let mut best = Err(file_error("the format has no notation"));
    let start = context.clone();
    for read in notations {
        let mut own = start.clone();
        let result = read(input, &mut own);
        let is_undecided = context.fit == Fit::No;
        let is_final = match &result {
            Ok(_) => own.fit > Fit::No || (is_undecided && own.is_named),
            Err(error) => own.fit == Fit::Signature || !matches!(error, Error::Parse { .. }),
        };
        if is_final || is_undecided {
            best = result;
            *context = own;
        }
        if is_final {
            break;
        }
    }
    best
}

/// The result of reading a file in some format.
pub trait Reading: Sized + 'static {
    type Kind: Named + PartialEq;

    /// A description such as `4 vertices, 5 edges`.
    fn sizes(&self) -> String;
    /// Whether every count would be the same.
    fn agrees_with(&self, other: &Self) -> Result<bool>;
    fn set_summary(&mut self, summary: String);

    /// Says what was read: the name of the `format`, the sizes, and the reader's details.
    fn summarize(&mut self, format: &str, context: &ReadContext) {
        let details = context.details.as_deref().unwrap_or_default();
        self.set_summary(format!("{format}: {}{details}", self.sizes()));
    }
}

/// One format's attempt to read the text.
struct Attempt<'o, T: Reading> {
    format: &'static Format<T>,
    result: Result<T>,
    context: ReadContext<'o>,
}

impl<T: Reading> Attempt<'_, T> {
    /// The sort key. An extension decides, unless the file fails in that format and is evidently in
    /// another.
    fn rank(&self) -> (Fit, bool, bool) {
        let ReadContext { is_named, fit, .. } = self.context;
        let fit = match (is_named, &self.result) {
            (true, Ok(_)) => fit.max(Fit::Evident),
            (true, Err(_)) => fit.max(Fit::Likely),
            (false, _) => fit,
        };
        (fit, is_named, self.result.is_ok() && fit > Fit::Possible)
    }

    /// Tells the user how to get this reading, if it succeeded.
    fn offer(&self) -> Option<String> {
        let Format { kinds, name, .. } = self.format;
        let flag = name_of(*kinds.first()?);
        let sizes = self.result.as_ref().ok()?.sizes();
        Some(format!("--format {flag} reads it as {name}: {sizes}"))
    }
}

/// Reads the text in the format of `kind`, or else in the one that fits best.
pub fn recognize<T: Reading>(
    formats: &'static [Format<T>],
    kind: Option<T::Kind>,
    input: &Document,
    context: &mut ReadContext,
) -> Result<T> {
    let options = context.options;
    let Some((line, _)) = data_lines(input.text).next().or(kind.map(|_| (1, ""))) else {
        refuse!(None, "the file is empty, or holds only comments");
    };
    let is_wanted = |format: &&Format<T>| kind.is_none_or(|kind| format.kinds.contains(&kind));
    let mut attempts = Vec::new();
    for format in formats.iter().filter(is_wanted) {
        let mut context = ReadContext::new(options);
        context.is_named =
            options.names_format() || format.extensions.contains(&&*options.extension);
        let result = match (format.read)(input, &mut context) {
            Err(error) if !matches!(error, Error::Parse { .. }) => return Err(error),
            result => result,
        };
        if context.fit == Fit::Signature {
            attempts = vec![Attempt { format, result, context }];
            break;
        } else if context.is_named || context.fit > Fit::No {
            attempts.push(Attempt { format, result, context });
        }
    }
    // Of two errors, the one at the later line is more informative.
    attempts.sort_by_key(|attempt| {
        Reverse((attempt.rank(), attempt.result.as_ref().err().map(line_of)))
    });
    let mut attempts = attempts.into_iter();
    let best = attempts.next().ok_or_else(|| file_error("the file is in no known format"))?;
    if best.context.fit < Fit::Signature && has_banner(input.text) {
        refuse!(line, "this is a Matrix Market file, which only --format matrix reads");
    }
    let fallback = formats.last().map(|format| format.name);
    // If an extension names the format, it is no ambiguity that the fallback fits too.
    let others =
        attempts.filter(|other| !(best.context.is_named && Some(other.format.name) == fallback));
    let others = others.collect();
    judge(best, others, line, context)
}

/// Returns the best reading with a notice for each rival that differs, or an error that offers the
/// alternatives.
fn judge<T: Reading>(
    best: Attempt<T>,
    others: Vec<Attempt<T>>,
    line: usize,
    outer: &mut ReadContext,
) -> Result<T> {
    let rank = best.rank();
    let offer = best.offer().unwrap_or_default();
    let Attempt { format, result, mut context } = best;
    if let Err(Error::Parse { line, cause }) = result {
        outer.notices.append(&mut context.notices);
        let parts = [cause].into_iter().chain(others.iter().filter_map(Attempt::offer));
        refuse!(line, "{}", Vec::from_iter(parts).join("; "));
    } else if rank.0 <= Fit::Possible {
        refuse!(line, "the format is uncertain: {offer}");
    }
    let mut reading = result?;
    let fit = context.fit;
    for other in others.iter().filter(|other| fit <= Fit::Likely || other.rank() == rank) {
        let name = other.format.name;
        let other_offer = other.offer().unwrap_or_default();
        match &other.result {
            Ok(rival) if rival.agrees_with(&reading)? => {}
            Ok(_) if other.rank() == rank => {
                refuse!(line, "the file fits two formats: {offer}; {other_offer}")
            }
            Ok(_) => context.note(line, other_offer),
            Err(error) if other.context.fit >= Fit::Likely => context.note(
                line,
                format!("it also looks like {name}, but is not valid as such: {error}"),
            ),
            Err(_) => {}
        }
    }
    if fit < Fit::Signature && (!context.is_named || context.details.is_some()) {
        reading.summarize(format.name.trim_start_matches("an ").trim_start_matches("a "), &context);
    }
    outer.notices.append(&mut context.notices);
    outer.structure = context.structure;
    Ok(reading)
}
