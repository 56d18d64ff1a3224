//! A mutable view of memory in three dimensions, which splits along the inner two.
//!
//! Threads split a grid by columns to transform it, and by blocks to multiply it. A slice cannot be
//! split both ways, so this is the one place that handles raw pointers.

use std::marker::PhantomData;

/// `planes` × `blocks` rows of `columns` values each.
///
/// Invariant: for every plane and block in range, the row that starts at
/// `start + plane · plane_stride + block · block_stride` is inside the borrowed memory, and no
/// two rows overlap.
pub struct Grid<'a, T> {
    start: *mut T,
    planes: usize,
    blocks: usize,
    columns: usize,
    plane_stride: usize,
    block_stride: usize,
    memory: PhantomData<&'a mut T>,
}

// SAFETY: a grid is a unique borrow of its rows, as `&mut [T]` is of its values.
unsafe impl<T: Send> Send for Grid<'_, T> {}

impl<'a, T> Grid<'a, T> {
    /// A grid over `memory`, with `gaps` unused values after each row and after each plane.
    #[cfg_attr(optimized, inline(always))]
    pub fn new(
        memory: &'a mut [T],
        [planes, blocks, columns]: [usize; 3],
        gaps: [usize; 2],
    ) -> Self {
        let block_stride = columns.saturating_add(gaps[0]);
        let plane_stride = blocks.saturating_mul(block_stride).saturating_add(gaps[1]);
        assert!(planes.checked_mul(plane_stride).is_some_and(|len| len <= memory.len()));
        let start = memory.as_mut_ptr();
        Self { start, planes, blocks, columns, plane_stride, block_stride, memory: PhantomData }
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn planes(&self) -> usize {
        self.planes
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn blocks(&self) -> usize {
        self.blocks
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn columns(&self) -> usize {
        self.columns
    }

    #[cfg_attr(optimized, inline(always))]
    fn row_start(&self, plane: usize, block: usize) -> *mut T {
        assert!(plane < self.planes && block < self.blocks);
        self.start.wrapping_add(plane * self.plane_stride).wrapping_add(block * self.block_stride)
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn row(&self, plane: usize, block: usize) -> &[T] {
        // SAFETY: the row is in range, so the invariant holds for it.
        unsafe { std::slice::from_raw_parts(self.row_start(plane, block), self.columns) }
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn row_mut(&mut self, plane: usize, block: usize) -> &mut [T] {
        // SAFETY: as in `row`, and `self` is borrowed uniquely for as long as the slice lives.
        unsafe { std::slice::from_raw_parts_mut(self.row_start(plane, block), self.columns) }
    }

    /// Iterates over the first value of each plane from `first` to `last`, upward or downward. The
    /// bounds are checked only once.
    #[cfg_attr(optimized, inline(always))]
    pub fn walk(&self, first: usize, last: usize, upward: bool) -> impl Iterator<Item = &T> {
        let (low, high) = if upward { (first, last) } else { (last, first) };
        assert!(low <= high && high < self.planes && self.blocks > 0 && self.columns > 0);
        let step = if upward { self.plane_stride } else { self.plane_stride.wrapping_neg() };
        let mut next = self.start.wrapping_add(first * self.plane_stride);
        (0..high - low + 1).map(move |_| {
            let value = next;
            next = next.wrapping_add(step);
            // SAFETY: `value` starts a row that is in range and not empty. Without the hint, the
            // caller's loop would test each pointer for the end of the iterator.
            unsafe {
                std::hint::assert_unchecked(!value.is_null());
                &*value
            }
        })
    }

    /// The same view, as a local value that a kernel can keep in registers.
    #[cfg_attr(optimized, inline(always))]
    pub fn reborrow(&mut self) -> Grid<'_, T> {
        Grid { ..*self }
    }

    /// The `count` blocks `first`, `first + step`, ….
    #[cfg_attr(optimized, inline(always))]
    pub fn select(&mut self, first: usize, step: usize, count: usize) -> Grid<'_, T> {
        let span = count.saturating_sub(1).saturating_mul(step);
        assert!(step > 0 && first < self.blocks.saturating_sub(span));
        let start = self.start.wrapping_add(first * self.block_stride);
        Grid { start, blocks: count, block_stride: step * self.block_stride, ..*self }
    }

    /// A grid of one block, with each row cut into `blocks` equal rows.
    #[cfg_attr(optimized, inline(always))]
    pub fn regroup(&mut self, blocks: usize) -> Grid<'_, T> {
        assert!(self.blocks == 1 && blocks.is_power_of_two());
        let columns = self.columns >> blocks.trailing_zeros();
        Grid { blocks, columns, block_stride: columns, ..*self }
    }

    /// The same values as one long block, if the rows of a plane follow each other without a gap.
    #[cfg_attr(optimized, inline(always))]
    pub fn joined(&mut self) -> Option<Grid<'_, T>> {
        let columns = self.blocks * self.columns;
        (self.block_stride == self.columns).then_some(Grid {
            blocks: 1,
            columns,
            block_stride: columns,
            ..*self
        })
    }

    /// Each block as a grid of its own.
    pub fn each_block(&mut self) -> impl Iterator<Item = Grid<'_, T>> {
        let whole = self.reborrow();
        (0..whole.blocks).map(move |block| {
            let whole = &whole;
            Grid {
                start: whole.start.wrapping_add(block * whole.block_stride),
                blocks: 1,
                ..*whole
            }
        })
    }

    /// Grids of `width` columns each, from left to right. `width` divides the columns.
    pub fn tiles(&mut self, width: usize) -> impl Iterator<Item = Grid<'_, T>> {
        let whole = self.reborrow();
        (0..whole.columns / width).map(move |tile| {
            let whole = &whole;
            Grid { start: whole.start.wrapping_add(tile * width), columns: width, ..*whole }
        })
    }
}

/// A source grid and a destination grid, which may be the same memory. That is sound because values
/// are only copied in and out, and no reference is ever handed out.
pub struct Flow<'a, T> {
    from: Grid<'a, T>,
    to: Grid<'a, T>,
}

impl<'a, T: Clone> Flow<'a, T> {
    #[cfg_attr(optimized, inline(always))]
    pub fn new(from: Grid<'a, T>, to: Grid<'a, T>) -> Self {
        Self { from, to }
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn in_place(grid: Grid<'a, T>) -> Self {
        Self { from: Grid { ..grid }, to: grid }
    }

    /// The number of columns that both grids have.
    #[cfg_attr(optimized, inline(always))]
    pub fn columns(&self) -> usize {
        self.from.columns.min(self.to.columns)
    }

    /// The same flow, if each plane is a contiguous array of `blocks` values. The compiler then
    /// knows every offset within a plane.
    #[cfg_attr(optimized, inline(always))]
    pub fn dense(&mut self, blocks: usize) -> Option<Flow<'_, T>> {
        let dense = |grid: &Grid<'a, T>| {
            let plain = (grid.blocks, grid.columns, grid.block_stride) == (blocks, 1, 1);
            plain.then_some(Grid { blocks, columns: 1, block_stride: 1, ..*grid })
        };
        Some(Flow { from: dense(&self.from)?, to: dense(&self.to)? })
    }

    /// Splits the blocks into `count` equal parts, and each part into runs that are contiguous in
    /// memory. The i-th flow has `count` blocks: the i-th run of each part.
    #[cfg_attr(optimized, inline(always))]
    pub fn runs(&mut self, count: usize) -> impl Iterator<Item = Flow<'_, T>> {
        let Self { from, to } = self;
        assert!((from.blocks, from.columns) == (to.blocks, to.columns));
        let rest = from.blocks / count;
        let columns = from.columns;
        let is_joined = from.block_stride == columns && to.block_stride == columns;
        let (runs, columns) = if is_joined { (1, rest * columns) } else { (rest, columns) };
        let part = move |grid: &Grid<'_, T>, run: usize| Grid {
            start: grid.start.wrapping_add(run * grid.block_stride),
            blocks: count,
            columns,
            block_stride: rest * grid.block_stride,
            memory: PhantomData,
            ..*grid
        };
        (0..runs).map(move |run| Flow { from: part(from, run), to: part(to, run) })
    }

    /// The same flow as a local value, with exactly `blocks` blocks and equally many columns on
    /// both sides. A kernel that starts with this call needs no further bounds checks on blocks or
    /// columns.
    #[cfg_attr(optimized, inline(always))]
    pub fn of_blocks(&mut self, blocks: usize) -> Flow<'_, T> {
        let columns = self.columns();
        assert!(self.from.blocks >= blocks && self.to.blocks >= blocks);
        Flow {
            from: Grid { blocks, columns, ..self.from },
            to: Grid { blocks, columns, ..self.to },
        }
    }

    #[inline]
    pub fn read(&self, (plane, block, column): (usize, usize, usize)) -> T {
        self.from.row(plane, block)[column].clone()
    }

    #[inline]
    pub fn write(&mut self, (plane, block, column): (usize, usize, usize), value: T) {
        self.to.row_mut(plane, block)[column] = value;
    }
}
