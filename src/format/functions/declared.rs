//! Reads rows of sets in braces below a list of all elements, as `setconv show` writes them:
//!
//! ```text
//! elements = [a, b]
//! {a,b} 30
//! ```

use super::builder::FunctionBuilder;
use super::record::SetFunction;
use super::rows::set_and_value;
use crate::error::Result;
use crate::format::context::{ReadContext, Structure, refuse};
use crate::format::text::{data_lines, items, literal};

/// Returns `None` for any other text.
pub fn read(text: &str, context: &mut ReadContext) -> Result<Option<SetFunction>> {
    let mut lines = data_lines(text);
    let first =
        lines.next().and_then(|(line, text)| Some((line, text.strip_prefix("elements = ")?)));
    let Some((line, list)) = first.filter(|_| {
        lines.clone().next().is_some() && lines.clone().all(|(_, row)| set_and_value(row).is_some())
    }) else {
        return Ok(None);
    };
    let elements = literal::parse(list, line, false)?;
    let names = items(&elements).iter().map(|name| Ok(name.name()?.into_owned()));
    let mut builder = FunctionBuilder::new(context.options, true);
    builder.masks.declare(names.collect::<Result<Vec<_>>>()?.into_iter(), line)?;
    let declared = builder.masks.names.len();
    for (line, (label, value)) in lines.filter_map(|(line, row)| Some((line, set_and_value(row)?)))
    {
        let mask = builder.masks.of_text(label, line)?;
        if builder.masks.names.len() > declared {
            refuse!(line, "this set has an element that the first line lacks");
        }
        builder.add(mask, value, line, context.options)?;
    }
    context.structure = Structure::Declared;
    builder.finish(context).map(Some)
}
