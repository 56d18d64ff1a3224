//! Chooses the columns of a table that hold an edge's ends and its weight.
//!
//! Flags decide first, then the names in the header, and then the positions. Where two columns
//! could play one role, a notice or an error names the flag that settles it.

use crate::error::Result;
use crate::format::context::{ReadContext, parse_error, quoted, refuse};
use crate::format::text::{
    Frame, Header, Row, WEIGHTS, folded, is_digits, is_numeric, names_identifiers,
};

/// Which columns a row may have besides the ends.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum ExtraColumns {
    /// Nothing names the ends, so anything but a weight suggests another format.
    #[default]
    OnlyWeight,
    /// The header names the ends, and a row has at most this many cells.
    UpTo(usize),
    /// A flag names the ends.
    Any,
}

/// The role of each column, counted from the left.
#[derive(Default)]
pub struct Columns<'a> {
    pub ends: [usize; 2],
    pub weight: Option<usize>,
    /// Whether that column is the one that the options name.
    pub is_weight_named: bool,
    /// Gephi's column that says `Directed` or `Undirected`.
    pub kind: Option<usize>,
    pub extra: ExtraColumns,
    /// The header's name for each column, which is empty above an index.
    pub names: Vec<&'a str>,
    /// The number of empty columns on the left, which are only a margin.
    margin: usize,
    /// The line of the header, or else of the first row.
    line: usize,
}

impl<'a> Columns<'a> {
    pub fn find(frame: &Frame<'a>, context: &mut ReadContext) -> Result<Self> {
        let header = frame.header().map(Header::of).unwrap_or_default();
        let margin = margin(frame)?;
        let unnamed = unnamed_columns(frame, &header, margin);
        let mut names = vec![""; unnamed];
        names.extend(frame.header().iter().flat_map(|row| &row.fields));
        let first_end = usize::from(frame.index == Some(true));
        let mut columns = Self {
            ends: [first_end, first_end + 1],
            kind: header.column("type").map(|column| column + unnamed),
            names,
            margin,
            line: frame.header().map_or(frame.line(), |row| row.line),
            ..Self::default()
        };
        if let Some(requested) = &context.options.ends {
            let found = columns.look_up(requested)?;
            columns.ends = [found[0], found[1]];
            columns.extra = ExtraColumns::Any;
        } else {
            columns.take_ends_from(&header, unnamed, context);
        }
        if columns.may_have_index(frame) {
            let remark = "the first column is read as an end; --index skips it as a label";
            context.note(columns.line, remark);
        }
        if context.options.weighted {
            columns.weight = columns.find_weight(frame, context)?;
        }
        Ok(columns)
    }

    /// Whether a header or a flag names the ends.
    pub fn has_named_ends(&self) -> bool {
        self.extra != ExtraColumns::OnlyWeight
    }

    /// Takes the ends that `header` names, as `id,from,to` does, or that it leaves, as
    /// `weight,a,b` does. Its names start after the `unnamed` columns.
    fn take_ends_from(&mut self, header: &Header, unnamed: usize, context: &mut ReadContext) {
        let beside_weight = match (header.0.len(), header.column("weight")) {
            (3, Some(weight @ 0..=1)) => Some([1 - weight, 2]),
            _ => None,
        };
        let pairs = header.ends();
        let Some(ends) = pairs.first().copied().or(beside_weight) else { return };
        self.ends = ends.map(|end| end + unnamed);
        // A weight after the ends needs no name.
        self.extra = ExtraColumns::UpTo(self.names.len().max(self.ends[1] + 2));
        if let Some(rival) = pairs.get(1) {
            let rival = self.describe(&rival.map(|end| end + unnamed));
            context.note(self.line, format!("{rival} could also be the ends; --ends picks them"));
        }
    }

    /// True if the first column may number the rows, although nothing says so for certain:
    ///
    /// ```text
    /// from to        id,a,b
    /// 1 7 9          1,7,9
    /// ```
    fn may_have_index(&self, frame: &Frame) -> bool {
        let starts_with_integer = |row: &Row| row.fields.len() > 2 && is_digits(row.fields[0]);
        let header_suggests_it = if self.has_named_ends() {
            header_is_shorter(frame)
        } else {
            self.names.first().is_some_and(|name| names_identifiers(name))
        };
        frame.index.is_none()
            && header_suggests_it
            && frame.first.as_ref().is_some_and(starts_with_integer)
    }

    /// The distinct columns that a flag names, or else gives by their positions from 1.
    fn look_up(&self, requested: &[String]) -> Result<Vec<usize>> {
        let by_name = |name: &String| {
            let exact = self.names.iter().position(|column| column == name);
            exact.or_else(|| self.names.iter().position(|column| folded(column) == folded(name)))
        };
        let by_position = |name: &String| usize::from(name.parse::<u16>().ok()?).checked_sub(1);
        let by_either = |name| by_position(name).or(by_name(name));
        let all_by_name = requested.iter().map(by_name).collect::<Option<Vec<_>>>();
        let found = all_by_name.or_else(|| requested.iter().map(by_either).collect());
        found.filter(|found| found.windows(2).all(|pair| pair[0] != pair[1])).ok_or_else(|| {
            let header = quoted(&self.names.join(","));
            let header = if self.names.is_empty() { "missing" } else { &header };
            let advice = "give their positions from 1, or names from the header, which is";
            let requested = quoted(&requested.join(","));
            let cause = format!("{requested} is not a choice of columns; {advice} {header}");
            parse_error(self.line, cause)
        })
    }

    fn find_weight(
        &mut self,
        frame: &Frame<'a>,
        context: &mut ReadContext,
    ) -> Result<Option<usize>> {
        match &context.options.weight {
            Some(requested) => self.requested_weight(frame, requested).map(Some),
            None if self.has_named_ends() => self.weight_by_header(frame, context),
            None => Ok(Some(self.after_ends())),
        }
    }

    /// The column of `--weight`. That may also be a key in a column of dictionaries, or name the
    /// only weights of a table that has no names.
    fn requested_weight(&mut self, frame: &Frame<'a>, requested: &String) -> Result<usize> {
        let holds_dictionary = |&column: &usize| {
            self.first_cell(frame, column).is_some_and(|cell| cell.starts_with('{'))
        };
        let dictionaries = (0..first_width(frame)).find(holds_dictionary);
        let has_names = self.names.len() > 2 || self.has_named_ends();
        match self.look_up(std::slice::from_ref(requested)).map(|found| found[0]) {
            Ok(end) if self.ends.contains(&end) => {
                refuse!(self.line, "{} holds an end", quoted(requested))
            }
            Ok(column) => {
                self.is_weight_named = true;
                Ok(column)
            }
            Err(error) if has_names => dictionaries.ok_or(error),
            Err(_) => Ok(dictionaries.unwrap_or(self.after_ends())),
        }
    }

    /// The column with a usual name for weights, or else the one after the ends. Other columns of
    /// numbers get a notice, or an error if there is no such choice.
    fn weight_by_header(
        &self,
        frame: &Frame<'a>,
        context: &mut ReadContext,
    ) -> Result<Option<usize>> {
        let width = first_width(frame).max(self.names.len());
        let others = || (0..width).filter(|column| !self.ends.contains(column));
        let is_called = |column: usize, name: &str| folded(self.name(column)) == name;
        let usual =
            WEIGHTS.iter().find_map(|name| others().find(|&column| is_called(column, name)));
        let next = self.after_ends();
        let is_next_suitable = self.ends[0] + 2 == next && !names_identifiers(self.name(next));
        let chosen = usual.or(is_next_suitable.then_some(next));

        let is_rival = |&column: &usize| {
            let is_index = column == 0 && frame.index == Some(true);
            let is_identifier = is_index || names_identifiers(self.name(column));
            let holds_numbers = self.first_cell(frame, column).is_some_and(is_numeric);
            holds_numbers && !is_identifier && Some(column) != chosen
        };
        let rivals = Vec::from_iter(others().filter(is_rival));
        if rivals.is_empty() || chosen.is_some_and(|column| is_called(column, "weight")) {
            return Ok(chosen);
        }
        let advice =
            format!("{} could hold the weights; --weight picks a column", self.describe(&rivals));
        let is_filled = chosen.is_some_and(|column| self.first_cell(frame, column).is_some());
        if usual.is_none() && !is_filled {
            return Err(parse_error(self.line, advice));
        }
        context.note(self.line, advice);
        Ok(chosen)
    }

    fn after_ends(&self) -> usize {
        self.ends[0].max(self.ends[1]) + 1
    }

    fn name(&self, column: usize) -> &str {
        self.names.get(column).copied().unwrap_or_default()
    }

    fn first_cell(&self, frame: &Frame<'a>, column: usize) -> Option<&'a str> {
        self.cell(frame.first.as_ref()?, column)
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
        let is_plain = self.names.len() < 2 && self.ends == [0, 1] && !self.has_named_ends();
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

/// The number of columns on the left that are empty in every row.
fn margin(frame: &Frame) -> Result<usize> {
    let header = frame.header().filter(|row| row.fields.len() > 1);
    let mut margin = header.map_or(usize::MAX, |row| row.blanks);
    frame.body.all(|row| {
        margin = margin.min(row.blanks);
        Ok(margin > 0)
    })?;
    Ok(margin)
}

/// The number of columns on the left for which the header has no name.
fn unnamed_columns(frame: &Frame, header: &Header, margin: usize) -> usize {
    let empty_cells = frame.header().map_or(0, |row| row.blanks.saturating_sub(margin));
    let starts_with_end = header.ends().first().is_some_and(|ends| ends[0] == 0);
    let omits_index = frame.index == Some(true) && (header_is_shorter(frame) || starts_with_end);
    empty_cells.max(omits_index.into())
}

fn header_is_shorter(frame: &Frame) -> bool {
    let rows = frame.header().zip(frame.first.as_ref());
    rows.is_some_and(|(header, first)| header.fields.len() < first.fields.len())
}

/// The number of cells in the first row of data.
fn first_width(frame: &Frame) -> usize {
    frame.first.as_ref().map_or(0, |row| row.blanks + row.fields.len())
}
