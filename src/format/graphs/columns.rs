//! Chooses the columns of a table that hold an edge's ends and its weight.
//!
//! Flags decide first, then the names in the header, and then the positions. Where two columns
//! could play one role, a notice or an error names the flag that settles it.

use crate::error::Result;
use crate::format::context::{ReadContext, parse_error, quoted, refuse};
use crate::format::text::{
    Frame, Header, Row, WEIGHTS, folded, is_digits, is_numeric, names_identifiers,
};

/// The role of each column, counted from the left.
#[derive(Default)]
pub struct Columns<'a> {
    pub ends: [usize; 2],
    pub weight: Option<usize>,
    /// Whether that column is the one that the options name.
    pub is_weight_named: bool,
    /// Gephi's column that says `Directed` or `Undirected`.
    pub kind: Option<usize>,
    /// The number of columns, if a header or a flag names the ends. Unused ones are then allowed.
    pub width: Option<usize>,
    /// The header's name for each column, which is empty above an index.
    pub names: Vec<&'a str>,
    /// The number of empty columns on the left, which are only a margin.
    margin: usize,
}

impl<'a> Columns<'a> {
    pub fn find(frame: &Frame<'a>, context: &mut ReadContext) -> Result<Self> {
        let header = frame.header();
        let line = header.map_or(frame.line(), |row| row.line);
        let mut margin =
            header.filter(|row| row.fields.len() > 1).map_or(usize::MAX, |row| row.blanks);
        frame.body.all(|row| {
            margin = margin.min(row.blanks);
            Ok(margin > 0)
        })?;
        let known = header.map(Header::of).unwrap_or_default();
        let pairs = known.ends();
        let widths =
            header.zip(frame.first.as_ref()).map(|(a, b)| [a.fields.len(), b.fields.len()]);
        let is_short = widths.is_some_and(|[names, cells]| names < cells);
        let has_index = frame.index == Some(true);
        let is_unnamed = has_index && (is_short || pairs.first().is_some_and(|ends| ends[0] == 0));
        let shift =
            header.map_or(0, |row| row.blanks.saturating_sub(margin)).max(is_unnamed.into());
        let names = [&vec![""; shift][..], header.map_or(&[], |row| &row.fields)].concat();

        let start = usize::from(has_index);
        let kind = known.column("type").map(|column| column + shift);
        let mut columns = Self { ends: [start, start + 1], kind, names, margin, ..Self::default() };
        let beside_weight = match (known.0.len(), known.column("weight")) {
            (3, Some(weight @ 0..=1)) => Some([1 - weight, 2]),
            _ => None,
        };
        if let Some(asked) = &context.options.ends {
            let found = columns.look_up(asked, line)?;
            columns.ends = [found[0], found[1]];
            columns.width = Some(usize::MAX);
        } else if let Some(ends) = pairs.first().copied().or(beside_weight) {
            columns.ends = ends.map(|end| end + shift);
            columns.width = Some(columns.names.len().max(columns.ends[1] + 2));
            if let Some(&rival) = pairs.get(1) {
                let rival = columns.describe(&rival.map(|end| end + shift));
                context.note(line, format!("{rival} could also be the ends; --ends picks them"));
            }
        }
        let is_counted = |row: &Row| row.fields.len() > 2 && is_digits(row.fields[0]);
        let has_counter = columns.names.first().is_some_and(|name| names_identifiers(name));
        let is_doubtful = if columns.width.is_some() { is_short } else { has_counter };
        if frame.index.is_none() && is_doubtful && frame.first.as_ref().is_some_and(is_counted) {
            context.note(line, "the first column is read as an end; --index skips it as a label");
        }
        columns.weight = columns.find_weight(frame, line, context)?;
        Ok(columns)
    }

    /// The columns that a flag names, or else gives by their positions from 1.
    fn look_up(&self, asked: &[String], line: usize) -> Result<Vec<usize>> {
        let by_name = |name: &String| {
            let exact = self.names.iter().position(|column| column == name);
            exact.or_else(|| self.names.iter().position(|column| folded(column) == folded(name)))
        };
        let by_position = |name: &String| usize::from(name.parse::<u16>().ok()?).checked_sub(1);
        let found = asked.iter().map(by_name).collect::<Option<Vec<_>>>();
        let by_either = |name| by_position(name).or(by_name(name));
        let found = found.or_else(|| asked.iter().map(by_either).collect());
        found.filter(|found| found.windows(2).all(|pair| pair[0] != pair[1])).ok_or_else(|| {
            let header = quoted(&self.names.join(","));
            let header = if self.names.is_empty() { "missing" } else { &header };
            let advice = "give their positions from 1, or names from the header, which is";
            let asked = quoted(&asked.join(","));
            parse_error(line, format!("{asked} is not a choice of columns; {advice} {header}"))
        })
    }

    fn find_weight(
        &mut self,
        frame: &Frame<'a>,
        line: usize,
        context: &mut ReadContext,
    ) -> Result<Option<usize>> {
        let next = self.ends[0].max(self.ends[1]).saturating_add(1);
        let cell = |column| self.cell(frame.first.as_ref()?, column);
        let columns = 0..frame.first.as_ref().map_or(0, |row| row.blanks + row.fields.len());
        let dictionary =
            columns.clone().find(|&column| cell(column).is_some_and(|cell| cell.starts_with('{')));
        if !context.options.weighted {
            return Ok(None);
        } else if let Some(asked) = &context.options.weight {
            let has_names = self.names.len() > 2 || self.width.is_some();
            return match self.look_up(std::slice::from_ref(asked), line).map(|found| found[0]) {
                Ok(end) if self.ends.contains(&end) => {
                    refuse!(line, "{} holds an end", quoted(asked))
                }
                Err(_) if dictionary.is_some() || !has_names => Ok(dictionary.or(Some(next))),
                found => {
                    self.is_weight_named = found.is_ok();
                    found.map(Some)
                }
            };
        } else if self.width.is_none() {
            return Ok(Some(next));
        }
        let name = |column: usize| self.names.get(column).copied().unwrap_or_default();
        let others =
            || (0..columns.end.max(self.names.len())).filter(|column| !self.ends.contains(column));
        let usual = WEIGHTS
            .iter()
            .find_map(|usual| others().find(|&column| folded(name(column)) == *usual));
        let is_index = |column| column == 0 && frame.index == Some(true);
        let numeric =
            others().filter(|&column| !is_index(column) && cell(column).is_some_and(is_numeric));
        let is_candidate = |column: &usize| !names_identifiers(name(*column));
        let chosen =
            usual.or(Some(next).filter(|next| self.ends[0] + 2 == *next && is_candidate(next)));
        let rivals =
            Vec::from_iter(numeric.filter(is_candidate).filter(|&rival| Some(rival) != chosen));
        if !rivals.is_empty() && chosen.is_none_or(|column| folded(name(column)) != "weight") {
            let rivals = self.describe(&rivals);
            let advice = format!("{rivals} could hold the weights; --weight picks a column");
            if usual.or(chosen.filter(|&column| cell(column).is_some())).is_none() {
                return Err(parse_error(line, advice));
            }
            context.note(line, advice);
        }
        Ok(chosen)
    }

    /// Names `columns` for a message.
    fn describe(&self, columns: &[usize]) -> String {
        let name = |&column: &usize| match self.names.get(column) {
            Some(name) if !name.is_empty() && self.names.len() > self.ends[1] => quoted(name),
            _ => format!("column {}", column + 1),
        };
        Vec::from_iter(columns.iter().take(4).map(name)).join(" and ")
    }

    /// Says which columns are used, unless they are simply the first ones of a table without names.
    pub fn details(&self, has_weights: bool) -> Option<String> {
        let is_plain = self.names.len() < 2 && self.ends == [0, 1] && self.width.is_none();
        let weights = self.weight.filter(|_| has_weights);
        let weights = weights.map(|column| format!(", weights in {}", self.describe(&[column])));
        let ends = self.describe(&self.ends);
        (!is_plain).then(|| format!("; ends in {ends}{}", weights.unwrap_or_default()))
    }

    /// The cell of `row` in `column`, or `None` if it is empty.
    pub fn cell(&self, row: &Row<'a>, column: usize) -> Option<&'a str> {
        let field = column.checked_sub(row.blanks.saturating_sub(self.margin))?;
        row.fields.get(field).copied().filter(|field| !field.is_empty())
    }
}
