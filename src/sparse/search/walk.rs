//! A position in the search tree of partial exact covers, with bit sets of the remaining options.
//!
//! In Knuth's terms, an *item* is an element to branch on, and an *option* is a set. A set with no
//! primary element would never be branched on, so its first element becomes an item with an extra
//! *slack* option that leaves it uncovered.

use std::borrow::Borrow;

use super::tournament::Tournament;
use crate::error::Result;
use crate::model::Family;
use crate::runtime::{Budget, Buffer};
use crate::sparse::selections::Incidence;

/// The options are renumbered once they fit in this many times fewer words, which halves the time
/// for pentominoes.
const SHRINKAGE: usize = 3;
/// On fewer words than this, renumbering costs more than it saves.
const FEWEST_WORDS: usize = 12;

/// A mask within one word of a bit set.
#[derive(Clone, Copy, Default)]
struct Run {
    word: usize,
    bits: u64,
}

/// One numbering of the options. Each level has a range in each of the walk's lists, and the next
/// level follows it there.
#[derive(Clone, Copy, Default)]
struct Level {
    /// The start and end of its words in `alive`.
    words: (usize, usize),
    /// Where its elements begin in `starts`.
    starts: usize,
}

/// A node on the path from the root, with the options of its item that remain to be tried.
#[derive(Clone, Copy, Default)]
pub struct Branch {
    /// The total number of options at this node.
    pub options: u32,
    /// The option that is being tried.
    option: u32,
    /// The start and end of the runs that remain to be tried.
    runs: (usize, usize),
    /// The untried options of the current run.
    rest: Run,
    /// The length of the trail to restore when backtracking.
    trail: usize,
    level: Level,
}

/// A depth-first walk through the search tree. Its choices depend only on its position, so all
/// threads see the same tree.
pub struct Walk<F> {
    family: F,
    /// The element of each slack.
    slacks: Buffer<u32>,
    /// A bit set. Its first `items` words hold the uncovered items, and the other words hold the
    /// remaining options.
    alive: Buffer<u64>,
    items: usize,
    /// The option of each bit.
    options: Buffer<u32>,
    /// The options of each element, as runs.
    runs: Buffer<Run>,
    /// Where the runs of each element start.
    starts: Buffer<usize>,
    /// The first level, and the current one.
    root: Level,
    level: Level,
    /// For renumbering: the new number of the first remaining option in each word.
    ranks: Buffer<usize>,
    /// The undo log: earlier values of words of `alive`. Each change clears a bit, so its length is
    /// bounded.
    trail: Buffer<Run>,
    changes: usize,
    pub path: Buffer<Branch>,
    /// Present if the family is large and sparse. Its options are then never renumbered.
    tournament: Option<Tournament>,
    /// A measure of time: the runs examined, plus a constant for each node.
    pub steps: u64,
}

/// Appends `run` to the list of runs that begins at `start`, merging runs in the same word.
#[cfg_attr(optimized, inline(always))]
fn add_run(runs: &mut Vec<Run>, start: usize, run: Run) {
    match runs[start..].last_mut() {
        Some(last) if last.word == run.word => last.bits |= run.bits,
        _ if run.bits == 0 => {}
        _ => runs.push(run),
    }
}

impl Run {
    #[cfg_attr(optimized, inline(always))]
    fn of(bit: usize) -> Self {
        Self { word: bit / 64, bits: 1 << (bit % 64) }
    }
}

/// The positions of the set bits, lowest first.
#[cfg_attr(optimized, inline(always))]
pub fn positions(mut bits: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (bits != 0).then(|| bits.trailing_zeros() as usize);
        bits &= bits.wrapping_sub(1);
        lowest
    })
}

impl<F: Borrow<Family>> Walk<F> {
    pub fn new(budget: &Budget, owner: F) -> Result<Self> {
        let family = owner.borrow();
        let n = family.element_count();
        let sets = family.sets().len();
        let mut has_slack = budget.filled(n, false)?;
        let unforced = family.sets().filter(|set| set.clone().all(|e| family.is_secondary(e)));
        for element in unforced.filter_map(|mut set| set.next()) {
            has_slack[element] = true;
        }
        let len = sets + has_slack.iter().filter(|&&has| has).count();

        let items = n.div_ceil(64);
        let words = len.div_ceil(64);
        let levels = words.max(1).ilog(SHRINKAGE) as usize + 1;
        let root = Level { words: (items, items + words), starts: 0 };
        let mut alive = budget.zeroed(items + 2 * words)?;
        let mut options = budget.zeroed(64 * (items + 2 * words))?;
        for (option, bit) in (0..len as u32).zip(64 * items..) {
            options[bit] = option;
            alive[bit / 64] |= 1 << (bit % 64);
        }
        let incidence = Incidence::of(budget, family)?;
        let mut starts = budget.zeroed(levels * (n + 1))?;
        let mut slacks = budget.with_capacity(len - sets)?;
        let mut runs = Buffer::default();
        for element in 0..n {
            let slack = has_slack[element].then(|| sets + slacks.len());
            slacks.extend(slack.map(|_| element as u32));
            alive[element / 64] |=
                u64::from(slack.is_some() || !family.is_secondary(element)) << (element % 64);
            budget.grow(&mut runs, incidence.sets(element).len() + 1)?;
            for option in incidence.sets(element).chain(slack) {
                add_run(&mut runs, starts[element], Run::of(64 * items + option));
            }
            starts[element + 1] = runs.len();
        }
        budget.grow(&mut runs, 4 * starts[n])?;
        let mut walk = Self {
            tournament: Tournament::new(budget, family)?,
            family: owner,
            slacks,
            ranks: budget.zeroed(alive.len())?,
            alive,
            items,
            options,
            runs,
            starts,
            root,
            level: root,
            trail: budget.filled(len + n + 1, Run::default())?,
            changes: 0,
            path: budget.with_capacity(n + 1)?,
            steps: 0,
        };
        if let Some(mut tournament) = walk.tournament.take() {
            for element in 0..n {
                tournament.set(element, walk.options_if_uncovered(element));
            }
            walk.tournament = Some(tournament);
        }
        Ok(walk)
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn is_solved(&self) -> bool {
        match &self.tournament {
            Some(tournament) => tournament.winner().is_none(),
            None => self.alive[..self.items].iter().all(|&word| word == 0),
        }
    }

    /// The sets that are selected.
    pub fn sets(&self) -> impl Iterator<Item = usize> + '_ {
        let options = self.path.iter().map(|branch| branch.option as usize);
        options.filter(|&option| option < self.family.borrow().sets().len())
    }

    /// The start and end of the runs of `element`.
    #[cfg_attr(optimized, inline(always))]
    fn span(&self, element: usize) -> (usize, usize) {
        let starts = &self.starts[self.level.starts + element..][..2];
        (starts[0], starts[1])
    }

    /// The number of remaining options of `item`.
    #[cfg_attr(optimized, inline(always))]
    fn count_options(&self, item: usize) -> u32 {
        let (start, end) = self.span(item);
        let mut options = 0;
        for run in &self.runs[start..end] {
            options += (self.alive[run.word] & run.bits).count_ones();
        }
        options
    }

    fn options_if_uncovered(&self, element: usize) -> Option<u32> {
        (self.alive[element / 64] >> (element % 64) & 1 == 1).then(|| self.count_options(element))
    }

    /// Pushes a branch on an item with the fewest options. At a dead end, where some item has none,
    /// it pushes nothing.
    #[cfg_attr(optimized, inline(always))]
    pub fn branch(&mut self) {
        self.steps += 24;
        let (fewest, best) = match self.tournament.as_ref().and_then(Tournament::winner) {
            Some(item) => (self.count_options(item), item),
            None => self.scan_items(),
        };
        if fewest > 0 {
            let runs = self.span(best);
            let trail = self.changes;
            let level = self.level;
            self.path.push(Branch { options: fewest, runs, trail, level, ..Branch::default() });
        }
    }

    /// The fewest options of any item, and that item. It stops at the first with at most one.
    #[cfg_attr(optimized, inline(always))]
    fn scan_items(&mut self) -> (u32, usize) {
        let mut fewest = u32::MAX;
        let mut best = 0;
        let mut steps = 0;
        'items: for (word, bits) in self.alive[..self.items].iter().copied().enumerate() {
            for item in positions(bits).map(|bit| 64 * word + bit) {
                let (start, end) = self.span(item);
                let options = self.count_options(item);
                steps += 2 + end - start;
                (fewest, best) = if options < fewest { (options, item) } else { (fewest, best) };
                if fewest <= 1 {
                    break 'items;
                }
            }
            steps += 1;
        }
        self.steps += steps as u64;
        if fewest > 1 && self.level.words.1 - self.level.words.0 >= FEWEST_WORDS {
            self.renumber();
        }
        (fewest, best)
    }

    /// Tells the tournament of the items that are affected when `option` is selected or taken back:
    /// those of every option that meets it.
    #[inline(never)]
    fn recount_around(&mut self, option: usize) {
        let Some(mut tournament) = self.tournament.take() else { return };
        let members = |option| members(self.family.borrow(), &self.slacks, option);
        let mut steps = 0;
        for &element in members(option) {
            let (start, end) = self.span(element as usize);
            for run in &self.runs[start..end] {
                let options = positions(run.bits).map(|bit| self.options[64 * run.word + bit]);
                let others = options.flat_map(|other| members(other as usize));
                for &item in others.filter(|&&item| item != element) {
                    tournament.set(item as usize, self.options_if_uncovered(item as usize));
                    let (start, end) = self.span(item as usize);
                    steps += (24 + end - start) as u64;
                }
            }
            tournament.set(element as usize, self.options_if_uncovered(element as usize));
        }
        self.steps += steps;
        self.tournament = Some(tournament);
    }

    /// Renumbers the remaining options compactly as a new level, if they are few enough and there
    /// is room.
    #[cfg_attr(optimized, inline(always))]
    fn renumber(&mut self) {
        let Level { words: (first, last), starts } = self.level;
        let n = self.family.borrow().element_count();
        let mut next = 64 * last;
        for word in first..last {
            self.ranks[word] = next;
            next += self.alive[word].count_ones() as usize;
        }
        self.steps += (last - first) as u64;
        let words = (last, next.div_ceil(64));
        let old = self.starts[starts]..self.starts[starts + n];
        // After renumbering, one run may span two words.
        if SHRINKAGE * (words.1 - words.0) > last - first
            || old.end + 2 * old.len() > self.runs.capacity()
        {
            return;
        }
        let level = Level { words, starts: starts + n + 1 };
        self.steps += (4 * n + 2 * old.len() + 16 * (next - 64 * last)) as u64;
        self.alive[words.0..words.1].fill(0);
        for word in first..last {
            for (old, new) in positions(self.alive[word]).zip(self.ranks[word]..) {
                self.options[new] = self.options[64 * word + old];
                self.alive[new / 64] |= 1 << (new % 64);
            }
        }
        self.runs.truncate(old.end);
        self.starts[level.starts] = old.end;
        for element in 0..n {
            let (start, end) = self.span(element);
            let own = self.runs.len();
            let is_covered = self.alive[element / 64] >> (element % 64) & 1 == 0
                && !self.family.borrow().is_secondary(element);
            for run in if is_covered { 0..0 } else { start..end } {
                let Run { word, bits } = self.runs[run];
                let alive = self.alive[word];
                let rank = self.ranks[word];
                let packed = positions(bits & alive).fold(0u64, |packed, bit| {
                    packed | 1 << (alive & !(u64::MAX << bit)).count_ones()
                });
                let moved = u128::from(packed) << (rank % 64);
                add_run(&mut self.runs, own, Run { word: rank / 64, bits: moved as u64 });
                add_run(
                    &mut self.runs,
                    own,
                    Run { word: rank / 64 + 1, bits: (moved >> 64) as u64 },
                );
            }
            self.starts[level.starts + element + 1] = self.runs.len();
        }
        self.level = level;
    }

    /// Calls `visit` on this node and every node below it. Returns their number.
    #[cfg_attr(optimized, inline(always))]
    pub fn visit_below(&mut self, mut visit: impl FnMut(&Self) -> Result<()>) -> Result<u64> {
        let depth = self.path.len();
        let mut nodes = 0;
        loop {
            visit(self)?;
            nodes += 1;
            if !self.is_solved() {
                self.branch();
            }
            if !self.advance_below(depth, 0) {
                return Ok(nodes);
            }
        }
    }

    /// Goes on to the next solution, or until the steps reach `end`. Returns `false` if the tree is
    /// exhausted.
    #[cfg_attr(optimized, inline(always))]
    pub fn search_until(&mut self, end: u64) -> bool {
        while !self.is_solved() && self.steps < end {
            self.branch();
            if !self.advance(0) {
                return false;
            }
        }
        true
    }

    /// Skips `skipped` options and takes the next one, backtracking to the deepest branch that has
    /// one. Returns `false` if the tree is exhausted.
    #[cfg_attr(optimized, inline(always))]
    pub fn advance(&mut self, skipped: usize) -> bool {
        self.advance_below(0, skipped)
    }

    #[cfg_attr(optimized, inline(always))]
    fn advance_below(&mut self, depth: usize, mut skipped: usize) -> bool {
        while let Some(&Branch { trail, level, option, .. }) = self.path[depth..].last() {
            for run in self.trail[trail..self.changes].iter().rev() {
                self.alive[run.word] = run.bits;
            }
            if self.tournament.is_some() && self.changes > trail {
                self.recount_around(option as usize);
            }
            self.changes = trail;
            self.level = level;
            let Some(branch) = self.path.last_mut() else { break };
            while branch.rest.bits == 0 && branch.runs.0 < branch.runs.1 {
                let run = self.runs[branch.runs.0];
                branch.rest = Run { bits: run.bits & self.alive[run.word], ..run };
                branch.runs.0 += 1;
            }
            if branch.rest.bits == 0 {
                self.path.pop();
                continue;
            }
            let option =
                self.options[64 * branch.rest.word + branch.rest.bits.trailing_zeros() as usize];
            branch.option = option;
            branch.rest.bits &= branch.rest.bits - 1;
            if skipped == 0 {
                self.select(option as usize);
                return true;
            }
            skipped -= 1;
        }
        false
    }

    /// Goes back to the root.
    pub fn restart(&mut self) {
        for branch in &mut self.path {
            branch.runs = (0, 0);
            branch.rest = Run::default();
        }
        self.advance(0);
        self.level = self.root;
    }

    #[cfg_attr(optimized, inline(always))]
    fn select(&mut self, option: usize) {
        let family = self.family.borrow();
        let starts = &self.starts[self.level.starts..];
        let alive = &mut self.alive[..];
        let trail = &mut self.trail[..];
        let mut changes = self.changes;
        for element in members(family, &self.slacks, option).iter().map(|&e| e as usize) {
            let runs = &self.runs[starts[element]..starts[element + 1]];
            let mut clear = |Run { word, bits }| {
                let before = alive[word];
                alive[word] = before & !bits;
                trail[changes] = Run { word, bits: before };
                changes += usize::from(before & bits != 0);
            };
            for &run in runs {
                clear(run);
            }
            clear(Run::of(element));
            self.steps += 4 + 2 * runs.len() as u64;
        }
        self.changes = changes;
        if self.tournament.is_some() {
            self.recount_around(option);
        }
    }
}

/// The elements of a set, or the one element of a slack.
#[cfg_attr(optimized, inline(always))]
fn members<'a>(family: &'a Family, slacks: &'a [u32], option: usize) -> &'a [u32] {
    let slack = option.checked_sub(family.sets().len());
    slack.map_or_else(|| family.members(option), |slack| &slacks[slack..=slack])
}
