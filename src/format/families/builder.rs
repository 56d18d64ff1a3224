//! Builds a family from the sets that a reader finds.

use super::record::NamedFamily;
use crate::error::Result;
use crate::format::context::{ReadContext, at_line, quoted};
use crate::format::text::{Names, bit};
use crate::model::Family;

/// Common names for the set of all elements. The one-letter names may also be ordinary sets.
pub const UNIVERSES: [&str; 7] = ["universe", "elements", "items", "ground", "u", "x", "Ω"];

#[derive(Default)]
pub struct FamilyBuilder<'a> {
    pub names: Names<'a>,
    pub family: Family,
    /// The first line that lists an element twice.
    repeated: Option<usize>,
    /// The number of lines that list an element twice and consist mostly of 0s and 1s.
    rows_of_bits: usize,
    /// The line and the name of the first set, if its name suggests the universe.
    suspect: Option<(usize, String)>,
}

impl<'a> FamilyBuilder<'a> {
    /// Adds a set of elements that `names` has numbered.
    pub fn set(&mut self, members: &[usize], line: usize) -> Result<()> {
        let listed = members.len();
        self.family.grow_to(self.names.len()).map_err(at_line(line))?;
        self.family.add_set(members.iter().copied()).map_err(at_line(line))?;
        if self.family.last_len() < listed {
            self.repeated.get_or_insert(line);
            let bits = members.iter().filter(|&&element| bit(self.names.name(element)).is_some());
            self.rows_of_bits += usize::from(2 * bits.count() > listed);
        }
        Ok(())
    }

    /// Adds a named set, unless its name says that it is the list of all elements.
    pub fn named_set(
        &mut self,
        name: &str,
        members: &[usize],
        line: usize,
        context: &mut ReadContext,
    ) -> Result<()> {
        let is_universe = self.family.sets().len() == 0
            && UNIVERSES.iter().any(|known| name.eq_ignore_ascii_case(known));
        if is_universe && name.chars().count() > 1 {
            context.note(
                line,
                format!("{} is read as the list of all elements, not as a set", quoted(name)),
            );
            return Ok(());
        } else if is_universe {
            self.suspect = Some((line, quoted(name)));
        }
        self.set(members, line)
    }

    /// Whether nearly all names are 0 or 1.
    pub fn has_only_bits(&self) -> bool {
        let bits = self.names.iter().take(8).filter(|name| bit(name).is_some()).count();
        bits > 0 && self.names.len() < 2 * bits
    }

    pub fn finish(mut self, context: &mut ReadContext) -> Result<NamedFamily> {
        self.family.grow_to(self.names.len()).map_err(at_line(1))?;
        match self.repeated {
            Some(line) if self.has_only_bits() || self.rows_of_bits > 1 => context.suspect_format(
                line,
                "this looks like a row of a 0/1 matrix, but the file is not a valid matrix; --format sets makes 0 and 1 elements",
            )?,
            Some(line) => context.note(line, "this set lists an element twice, which counts once"),
            None => {}
        }
        let holds_all = self.family.sets().next().is_some_and(|set| set.len() == self.names.len());
        if let Some((line, name)) =
            self.suspect.filter(|_| holds_all && self.family.sets().len() > 1)
        {
            let advice = "call it `universe` if it only lists them, or rename it if it is a set";
            context.suspect_format(line, format!("{name} holds every element; {advice}"))?;
        }
        Ok(NamedFamily {
            family: self.family,
            names: self.names.finish(context)?,
            costs: None,
            summary: None,
        })
    }
}
