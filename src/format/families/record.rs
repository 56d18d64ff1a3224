//! The result of reading a family.

use crate::error::Result;
use crate::format::arrays::item_weights::ItemWeights;
use crate::format::context::counted;
use crate::format::options::FamilyFormat;
use crate::format::recognize::Reading;
use crate::model::Family;
use crate::runtime::memory;

/// A family with the names of its elements.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct NamedFamily {
    /// The family. Its elements are numbered in the order of their first use.
    pub family: Family,
    /// The name of each element.
    pub names: Vec<String>,
    /// The cost of each set in OR-Library's format, if they are
    /// [asked for](crate::format::Options::with_item_weights).
    pub costs: Option<ItemWeights>,
    /// What was read, as in `set list: 3 sets, 4 elements`, if the format was recognized from the
    /// content.
    pub summary: Option<String>,
}

impl NamedFamily {
    /// Names the elements by their numbers, counted from 1.
    pub(super) fn numbered(family: Family) -> Result<Self> {
        memory::probe(56 * family.element_count() as u128)?;
        let names = (1..=family.element_count()).map(|element| element.to_string()).collect();
        Ok(Self { family, names, costs: None, summary: None })
    }
}

impl Reading for NamedFamily {
    type Kind = FamilyFormat;

    fn sizes(&self) -> String {
        let sets = counted(self.family.sets().len(), "set");
        format!("{sets}, {}", counted(self.family.element_count(), "element"))
    }

    fn agrees_with(&self, other: &Self) -> Result<bool> {
        Ok(self.family == other.family)
    }

    fn set_summary(&mut self, summary: String) {
        self.summary = Some(summary);
    }
}
