//! Builds a set function from the sets and values that a reader finds.

use std::collections::HashMap;

use super::labels::LabelParser;
use super::record::{ListedSets, SetFunction};
use crate::error::Result;
use crate::format::arrays::numbers::Numbers;
use crate::format::context::{ReadContext, counted, quoted, refuse};
use crate::format::options::Options;
use crate::format::text::{SEPARATORS, is_numeric, is_word};
use crate::runtime::memory;

/// Collects the sets and their values.
pub struct FunctionBuilder<'a> {
    pub masks: LabelParser<'a>,
    values: Numbers,
    /// The mask of each value.
    listed: Vec<u32>,
    /// The line of each mask, to report a set that is listed twice.
    lines: HashMap<u32, usize>,
}

impl FunctionBuilder<'_> {
    pub fn new(options: &Options, has_commas: bool) -> Self {
        let masks = LabelParser::new(options.labels, has_commas);
        Self { masks, values: Numbers::empty(), listed: Vec::new(), lines: HashMap::new() }
    }

    pub fn add(&mut self, mask: u32, value: &str, line: usize, options: &Options) -> Result<()> {
        if value.contains(SEPARATORS) && !(options.decimal_comma && is_numeric(value)) {
            let advice = "pass --value to pick a column, or --decimal-comma";
            refuse!(line, "{} is not one number; {advice}", quoted(value));
        } else if is_word(value) && options.value.is_none() {
            refuse!(
                line,
                "{} is not a number; if the values are in another column, --value picks it",
                quoted(value)
            );
        }
        self.values.push(value, line, options)?;
        memory::grow_map(&mut self.lines)?;
        match self.lines.insert(mask, line) {
            Some(earlier) => refuse!(line, "this set is listed twice: line {earlier} has it too"),
            None => memory::push(&mut self.listed, mask),
        }
    }

    pub fn finish(self, context: &mut ReadContext) -> Result<SetFunction> {
        let Some(first) = self.listed.first() else {
            refuse!(None, "the table is empty: it lists no set")
        };
        let line = self.lines[first];
        let names = self.masks.names.finish(context)?;
        let options = context.options.clone();
        let values = counted(self.listed.len(), "value");
        let summary = format!("named sets: {values} on {}", counted(names.len(), "element"));
        let summary = match &context.details {
            Some(columns) => Some(summary + columns),
            None => options.labels.is_none().then_some(summary),
        };
        let sets = Some(ListedSets { names, masks: self.listed, line, options });
        Ok(SetFunction { values: self.values, sets, summary })
    }
}
