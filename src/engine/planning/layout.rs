//! Cuts the elements into groups, and computes the scratch memory that they take.
//!
//! The five steps run on one group at a time, so that the slices of the inner groups stay in cache.
//! From the top element down come the outer elements, the first group, middle groups, the batch
//! group and the lane group. `docs/design.md` has a table of them.

use crate::arith::simd::grid::Grid;

/// More elements than any slice can have.
const MAX_ELEMENTS: usize = 64;

/// The passes of the batch group. Its slices then fit a 512 KiB cache.
pub const BATCH_PASSES: usize = 2;
/// The batch group has at least this many elements besides those of the lanes. Its frequencies then
/// sort into batches of nearly equal ranks.
const SORTED_ELEMENTS: usize = 3;
/// Beyond this many outer elements, each one adds 50% to the time and saves little memory.
pub const MOST_OUTER: usize = 7;

/// The most threads that each take whole outer frequencies. They share no cache lines, which is a
/// third faster on two threads at n = 20. But they spend an eighth of their time adding to the
/// result one after the other, so it does not scale further.
const MOST_CREWS: usize = 4;

/// How many outer elements a layout may have.
#[derive(Clone, Copy)]
pub struct OuterRange {
    pub least: usize,
    /// The fastest number, if memory allows.
    pub usual: usize,
    /// Whether one more is cheaper than a group of a single element.
    pub may_grow: bool,
    pub most: usize,
}

impl OuterRange {
    pub const NONE: Self = Self { least: 0, usual: 0, may_grow: false, most: 0 };
}

/// What the lanes, the transform and the user require of a layout.
#[derive(Clone, Copy)]
pub struct Constraints {
    /// log₂ of the number of lanes.
    pub lane_elements: usize,
    /// The size of the lane group and of a middle group. Each costs whole passes of butterflies.
    pub pass: usize,
    /// How many of the caller's values one lane is as large as: 2 for reals in complex lanes, and
    /// otherwise 1.
    pub parts: usize,
    pub outer: OuterRange,
    /// How many of the outer elements the caller has already transformed.
    pub pretransformed: usize,
    /// The largest group that the transform allows.
    pub longest: usize,
    /// Whether the groups may be resized to suit the threads, without changing the order of
    /// operations.
    pub regroups: bool,
    /// The group size that the user asks for.
    pub group: Option<usize>,
}

impl Constraints {
    /// Whether `n` elements can be laid out on these lanes. One lane always can.
    pub fn fits(self, n: usize) -> bool {
        let lanes = self.lane_elements;
        let last = self.last_group();
        lanes == 0 || (self.group.is_none() && n >= self.outer.least + lanes + last)
    }

    fn last_group(self) -> usize {
        if self.lane_elements == 0 { 0 } else { self.lane_elements.max(self.pass) }
    }
}

/// What follows a group.
#[derive(PartialEq, Eq)]
pub enum Next {
    Group,
    /// The last group, which includes the elements in the lanes.
    LaneGroup,
    Nothing,
}

/// The groups of a convolution, from the top element down: the outer elements, whose frequencies
/// are formed one at a time to save memory; the first group, which the threads share; and the
/// groups that each thread runs alone.
#[derive(Clone)]
pub struct Layout {
    pub n: usize,
    pub outer: usize,
    /// The number of crews. A crew is a set of threads that work on one outer frequency, with
    /// scratch of its own.
    pub crews: usize,
    /// The number of threads in each crew.
    pub workers: usize,
    lane_elements: usize,
    parts: usize,
    /// Entry i is the size of the group that starts after i elements, or 0 if none starts there.
    groups: [u8; MAX_ELEMENTS],
}

impl Layout {
    /// The fastest layout for `n` ≥ 1 whose scratch has at most `room` scalars, or else the
    /// smallest. The outer elements do not depend on `threads`: they alone decide the order of
    /// float operations.
    pub fn new(n: usize, constraints: Constraints, threads: usize, room: u128) -> Self {
        Self::for_one_thread(n, constraints, room).spread(constraints, threads, room)
    }

    /// A layout with the usual number of outer elements, or with more if the scratch would not fit.
    fn for_one_thread(n: usize, constraints: Constraints, room: u128) -> Self {
        let OuterRange { least, usual, may_grow, most } =
            if constraints.group.is_some() { OuterRange::NONE } else { constraints.outer };
        let spare =
            n - constraints.last_group() - constraints.lane_elements.max(1).min(n - least.min(n));
        let above_batches =
            n.saturating_sub(constraints.last_group() + BATCH_PASSES * constraints.pass);
        let usual = above_batches.clamp(least, usual);
        let has_one_left = above_batches.saturating_sub(usual) % constraints.pass == 1;
        let usual = usual + usize::from(may_grow && has_one_left);
        let mut layout = Self::with(n, constraints, usual.min(spare), 1);
        while layout.scratch_len() > room && layout.outer < spare.min(most) {
            layout = Self::with(n, constraints, layout.outer + 1, 1);
        }
        layout
    }

    /// Keeps the outer elements, and uses as many of `threads` as there is room for.
    fn spread(self, constraints: Constraints, threads: usize, room: u128) -> Self {
        let apart = Self { crews: threads, ..self.clone() };
        if threads <= MOST_CREWS
            && self.outer >= constraints.pretransformed + 3
            && apart.scratch_len() <= room
        {
            return apart;
        }
        let counts = std::iter::successors(Some(threads), |count| Some(count / 2));
        let mut shared = counts
            .take_while(|&count| count > 1)
            .map(|count| Self::with(self.n, constraints, self.outer, count));
        shared.find(|layout| layout.scratch_len() <= room).unwrap_or(self)
    }

    fn with(n: usize, constraints: Constraints, outer: usize, threads: usize) -> Self {
        let Constraints { lane_elements, pass, parts, longest, .. } = constraints;
        let mut groups = [0; MAX_ELEMENTS];
        let end = n - constraints.last_group();
        groups[end] = constraints.last_group() as u8;

        // Eight frequencies for each thread even out their loads.
        let for_threads = if threads > 1 && constraints.regroups {
            (threads.ilog2() as usize + 3).min(8)
        } else {
            0
        };
        let for_threads = for_threads.min((end - outer).saturating_sub(lane_elements.max(4)));
        let batch_start =
            end.saturating_sub((BATCH_PASSES * pass).min(longest)).max(outer + for_threads);
        // A short pass costs least in the batch group, which is in cache.
        let after_whole_passes = outer + (batch_start - outer).next_multiple_of(pass);
        let batch_start = if after_whole_passes + lane_elements + SORTED_ELEMENTS <= end {
            after_whole_passes
        } else {
            batch_start
        };
        let mut done = outer;
        while done < end {
            let size = match constraints.group {
                Some(size) => size.min(end - done),
                None if done == batch_start => end - done,
                None if done == outer => (batch_start - done).min(for_threads.max(pass)),
                None => (batch_start - done).min(pass),
            };
            groups[done] = size.min(longest) as u8;
            done += size.min(longest);
        }
        let mut layout = Self { n, outer, crews: 1, workers: 1, lane_elements, parts, groups };
        if layout.after(outer) == Next::Group {
            layout.workers = threads.min(1 << groups[outer]);
        }
        layout
    }

    /// The size of the group that starts after `done` elements.
    pub fn group(&self, done: usize) -> usize {
        self.groups[done].into()
    }

    /// The sizes of all groups.
    pub fn groups(&self) -> impl Iterator<Item = usize> {
        self.groups.into_iter().map(usize::from).filter(|&size| size > 0)
    }

    pub fn longest_group(&self) -> usize {
        self.groups().max().unwrap_or(0)
    }

    /// What follows the group that starts after `done` elements.
    pub fn after(&self, done: usize) -> Next {
        let done = done + self.group(done);
        if done == self.n {
            Next::Nothing
        } else if self.lane_elements > 0 && done + self.group(done) == self.n {
            Next::LaneGroup
        } else {
            Next::Group
        }
    }

    /// The shape and the gaps of one operand's slices, in vectors. The gaps keep the rows of a
    /// butterfly, and the coefficients of a polynomial, in different cache sets.
    fn grid(&self, done: usize) -> ([usize; 3], [usize; 2]) {
        let after = done + self.group(done);
        let columns = 1 << (self.n - after).saturating_sub(self.lane_elements);
        ([after + 1, 1 << self.group(done), columns], [usize::from(columns >= 16), 1])
    }

    /// The blocks and the columns of the first group.
    pub fn first_grid(&self) -> (usize, usize) {
        let ([_, blocks, columns], _) = self.grid(self.outer);
        (blocks, columns)
    }

    fn grid_len(&self, done: usize) -> u128 {
        let ([planes, blocks, columns], gaps) = self.grid(done);
        planes as u128 * (blocks as u128 * (columns + gaps[0]) as u128 + gaps[1] as u128)
    }

    /// Splits the spectra of both operands off `scratch`, for the group that starts after `done`
    /// elements. Also returns the rest of the scratch.
    #[cfg_attr(optimized, inline(always))]
    pub fn spectra<'a, V>(
        &self,
        done: usize,
        scratch: &'a mut [V],
    ) -> ([Grid<'a, V>; 2], &'a mut [V]) {
        let (shape, gaps) = self.grid(done);
        let len = self.grid_len(done) as usize;
        let (f, scratch) = scratch.split_at_mut(len);
        let (g, scratch) = scratch.split_at_mut(len);
        ([Grid::new(f, shape, gaps), Grid::new(g, shape, gaps)], scratch)
    }

    /// The vectors that each worker needs, for all groups after the first.
    pub fn worker_len(&self) -> u128 {
        let starts = (self.outer + 1..self.n).filter(|&done| self.group(done) > 0);
        starts.map(|done| 2 * self.grid_len(done)).sum()
    }

    /// The vectors that each crew needs.
    pub fn crew_len(&self) -> u128 {
        2 * self.grid_len(self.outer) + self.workers as u128 * self.worker_len()
    }

    /// Roughly the number of scalars in twiddle tables and buffers, when each group is one cyclic
    /// transform.
    pub fn tables_len(&self) -> u128 {
        ((2 + 2 * self.crews * self.workers) * self.parts) as u128 * (1 << self.longest_group())
    }

    /// The scalars of scratch that a run needs, with room to align them.
    pub fn scratch_len(&self) -> u128 {
        ((self.crews as u128 * self.crew_len() + 2) * self.parts as u128) << self.lane_elements
    }
}
