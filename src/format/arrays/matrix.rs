//! A sparse matrix of numbers, shared by the readers of graphs and families.

use crate::error::Result;
use crate::format::context::{counted, parse_error, refuse};
use crate::format::text::{Number, Row, is_word};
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
    pub entry: Number,
}

impl Matrix {
    /// A matrix of zeros, which is declared at `line`.
    pub fn new(rows: usize, columns: usize, line: usize) -> Result<Self> {
        check_size(rows.max(columns), line)?;
        Ok(Self { rows, columns, cells: Vec::new(), lines: vec![line] })
    }

    /// Appends a row. The first one sets the number of columns.
    pub fn push_row(
        &mut self,
        line: usize,
        entries: impl ExactSizeIterator<Item = Result<Number>>,
    ) -> Result<()> {
        let row = self.rows + 1;
        if row == 1 {
            self.columns = entries.len();
        } else if entries.len() != self.columns {
            let found = counted(entries.len(), "entry");
            refuse!(line, "row {row} has {found}, but the matrix has {} columns", self.columns);
        }
        self.push_start_of_row(line, entries)
    }

    /// Appends a row that begins with `entries` and is 0 after them.
    pub fn push_start_of_row(
        &mut self,
        line: usize,
        entries: impl Iterator<Item = Result<Number>>,
    ) -> Result<()> {
        check_size(self.columns.max(self.rows + 1), line)?;
        for (column, entry) in entries.enumerate() {
            self.set(self.rows, column, entry?)?;
        }
        self.rows += 1;
        memory::push(&mut self.lines, line)
    }

    pub fn set(&mut self, row: usize, column: usize, entry: Number) -> Result<()> {
        if entry == Number::Small(0) {
            return Ok(());
        }
        memory::push(&mut self.cells, Cell { row: row as u32, column: column as u32, entry })
    }

    /// The entry, or `None` if it is 0. The cells must be sorted.
    pub fn get(&self, row: u32, column: u32) -> Option<&Number> {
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

    /// Whether `row` may stand above the matrix: it is text, or gives the sizes.
    pub fn fits_title(&self, row: &Row) -> bool {
        is_word(row.fields[0]) || row.gives_shape(self.rows, self.columns)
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

fn check_size(len: usize, line: usize) -> Result<()> {
    if len > Graph::MAX_VERTICES {
        refuse!(line, "{len} rows or columns; the limit is {}", Graph::MAX_VERTICES);
    }
    Ok(())
}
