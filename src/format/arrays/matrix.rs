//! A sparse matrix of numbers, shared by the readers of graphs and families.

use num_bigint::BigInt;
use num_traits::ToPrimitive;

use crate::error::Result;
use crate::format::context::{counted, parse_error, quoted, refuse};
use crate::format::options::Options;
use crate::format::text::{Number, parse, with_point};
use crate::model::Graph;
use crate::runtime::memory;

/// Only the entries that are not 0 are kept.
#[derive(Default)]
pub struct Matrix {
    pub rows: usize,
    pub columns: usize,
    /// Sorted by row, and then by column.
    pub cells: Vec<Cell>,
    /// The line of the file that each row came from, or a single line for all rows.
    pub lines: Vec<usize>,
}

#[derive(Clone)]
pub struct Cell {
    pub row: u32,
    pub column: u32,
    pub entry: Entry,
}

#[derive(Clone, PartialEq)]
pub enum Entry {
    Small(i64),
    Big(Box<BigInt>),
    /// A finite number that is not known to be an exact integer.
    Real(f64),
}

impl Entry {
    /// Parses `field`. Error messages refer to it as `role`.
    pub fn of(field: &str, line: usize, role: &str, options: &Options) -> Result<Self> {
        let field = &*with_point(field, options);
        Ok(match parse(field).map_err(|cause| parse_error(line, format!("{role}: {cause}")))? {
            Number::Small(value) => Self::Small(value),
            Number::Big(value) | Number::Real(_, Some(value)) => value.into(),
            Number::Real(value, None) if value.is_finite() => Self::Real(value),
            Number::Real(..) => refuse!(line, "{role} is {}, which is not finite", quoted(field)),
        })
    }
}

impl std::ops::Neg for Entry {
    type Output = Self;

    fn neg(self) -> Self {
        match self {
            Self::Small(value) => (-BigInt::from(value)).into(),
            Self::Big(value) => (-*value).into(),
            Self::Real(value) => Self::Real(-value),
        }
    }
}

impl From<BigInt> for Entry {
    fn from(value: BigInt) -> Self {
        value.to_i64().map_or_else(|| Self::Big(Box::new(value)), Self::Small)
    }
}

impl std::fmt::Display for Entry {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Small(value) => value.fmt(out),
            Self::Big(value) => value.fmt(out),
            Self::Real(value) => write!(out, "{value:?}"),
        }
    }
}

impl Matrix {
    /// A matrix with no rows yet.
    pub fn new(columns: usize, line: usize) -> Result<Self> {
        check_size(columns, line)?;
        Ok(Self { columns, ..Self::default() })
    }

    pub fn push_row(
        &mut self,
        line: usize,
        entries: impl ExactSizeIterator<Item = Result<Entry>>,
    ) -> Result<()> {
        if entries.len() != self.columns {
            let row = self.rows + 1;
            let found = counted(entries.len(), "entry");
            refuse!(line, "row {row} has {found}, but the matrix has {} columns", self.columns);
        }
        self.push_start_of_row(line, entries)
    }

    /// Appends a row that begins with `entries` and is 0 after them.
    pub fn push_start_of_row(
        &mut self,
        line: usize,
        entries: impl Iterator<Item = Result<Entry>>,
    ) -> Result<()> {
        check_size(self.rows + 1, line)?;
        for (column, entry) in (0..).zip(entries) {
            self.set(self.rows, column, entry?)?;
        }
        self.rows += 1;
        memory::push(&mut self.lines, line)
    }

    pub fn set(&mut self, row: usize, column: usize, entry: Entry) -> Result<()> {
        if entry == Entry::Small(0) {
            return Ok(());
        }
        memory::push(&mut self.cells, Cell { row: row as u32, column: column as u32, entry })
    }

    /// The entry, or `None` if it is 0. The cells must be sorted.
    pub fn get(&self, row: u32, column: u32) -> Option<&Entry> {
        let found = self.cells.binary_search_by_key(&(row, column), |cell| (cell.row, cell.column));
        found.ok().map(|i| &self.cells[i].entry)
    }

    pub fn line(&self, row: u32) -> usize {
        self.lines.get(row as usize).or(self.lines.last()).copied().unwrap_or(1)
    }

    /// Restores the order of the cells after calls to [`Self::set`].
    pub fn sort(&mut self) {
        self.cells.sort_unstable_by_key(|cell| (cell.row, cell.column));
    }

    pub fn transpose(&mut self) {
        std::mem::swap(&mut self.rows, &mut self.columns);
        for cell in &mut self.cells {
            std::mem::swap(&mut cell.row, &mut cell.column);
        }
        self.lines.truncate(1);
        self.sort();
    }

    /// The number of rows. Fails if the matrix is not square.
    pub fn side(&self) -> Result<usize> {
        let Self { rows, columns, .. } = *self;
        if rows == columns {
            return Ok(rows);
        }
        let state = if rows < columns { "is cut off, or not square" } else { "is not square" };
        let cause = format!("the matrix {state}: it has {columns} columns and {rows} rows");
        Err(parse_error(self.line(rows.min(columns) as u32), cause))
    }

    /// Whether the diagonal is 0.
    pub fn is_hollow(&self) -> bool {
        self.cells.iter().all(|cell| cell.row != cell.column)
    }

    /// The first position below the diagonal whose entry differs from its mirror image.
    pub fn asymmetry(&self) -> Option<(u32, u32)> {
        let unmatched =
            self.cells.iter().filter(|cell| self.get(cell.column, cell.row) != Some(&cell.entry));
        unmatched.map(|cell| (cell.row.max(cell.column), cell.row.min(cell.column))).min()
    }
}

pub fn check_size(len: usize, line: usize) -> Result<()> {
    if len > Graph::MAX_VERTICES {
        refuse!(line, "{len} rows or columns; the limit is {}", Graph::MAX_VERTICES);
    }
    Ok(())
}
