//! Compares the number of items that a file declares with the number that it lists.

use super::lines::last_line;
use crate::error::Result;
use crate::format::context::{ReadContext, counted, refuse};

#[derive(Default)]
pub struct Declared {
    /// The line of the declaration, or 0 if there is none.
    pub line: usize,
    pub count: usize,
    pub listed: usize,
}

impl Declared {
    /// Fails at the end of `text` if items are missing. `noun` names one item.
    pub fn check(&self, noun: &str, text: &str) -> Result<()> {
        let Self { line, count, listed } = *self;
        if listed < count {
            let cause =
                format!("line {line} declares {}, but it has {listed}", counted(count, noun));
            refuse!(last_line(text), "the file is cut off: it ends early, since {cause}");
        }
        Ok(())
    }

    /// Adds a notice if there are more items than were declared.
    pub fn note_surplus(&self, noun: &str, context: &mut ReadContext) {
        let Self { line, count, listed } = *self;
        if line > 0 && listed > count {
            let count = counted(count, noun);
            context
                .note(line, format!("this declares {count}, but there are {listed}; all are read"));
        }
    }
}
