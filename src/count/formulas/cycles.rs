//! The hafnian and the loop hafnian in O(2^(n/2) n²) steps (Cygan and Pilipczuk, 2015).
//!
//! Pair up the vertices. Together with those pairs, a perfect matching forms alternating cycles,
//! and with loops also paths that end in a loop on both sides. Take the hafnians on all sets of the
//! lower pairs as known, and grow the cycle or path through the top pair one pair at a time.
//! Nothing is subtracted, so the same steps on magnitudes bound the rounding errors.
//!
//! The row of a set S holds, for each vertex, the sum over the ways to cover S and the top pair
//! with one more edge that leads to that vertex. A row is a product of a vector and the matrix,
//! which runs on SIMD lanes.

use crate::arith::simd::lanes::{Lanes, MAX_WIDTH, MORE_TERMS, Vectorized};
use crate::error::Result;
use crate::runtime::Job;

/// The arithmetic of the rows, in SIMD lanes.
pub trait RowLanes: Vectorized {
    type Entry: Clone;
    /// An entry in each lane, in the form that a product takes.
    type Entries: Clone;
    type Vector: Clone;

    fn entries(self, entries: &[Self::Entry; MAX_WIDTH]) -> Self::Entries;
    fn splat(self, entry: &Self::Entry) -> Self::Vector;
    fn broadcast(self, vector: &Self::Vector, lane: usize) -> Self::Vector;
    fn add(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// The sum of each value times the entries in its position.
    fn dot(self, values: &[(Self::Vector, usize)], entries: &[Self::Entries]) -> Self::Vector;
}

/// A symmetric matrix of even size.
pub struct Weights<E> {
    /// The diagonal weighs the unmatched vertices.
    pub rows: Vec<Vec<E>>,
    /// If not, the diagonal is ignored.
    pub has_loops: bool,
    pub one: E,
}

/// The work of the row of a set that lies below the pair `top`, in the unit of
/// [`work`](crate::runtime::work), modulo a prime on AVX2.
fn row_work(top: usize, has_loops: bool) -> f64 {
    (4 * top * top + 60 * top + 200) as f64 * if has_loops { 2.0 } else { 1.0 }
}

pub fn work(pairs: usize, has_loops: bool) -> f64 {
    (0..pairs).map(|top| (top as f64).exp2() * row_work(top, has_loops)).sum()
}

/// The entries of the tables, on up to this many `lanes`.
pub fn values(pairs: usize, has_loops: bool, lanes: usize) -> f64 {
    let row = (2 * pairs).next_multiple_of(lanes);
    (pairs as f64 - 1.0).exp2() * (lanes + row * if has_loops { 2 } else { 1 }) as f64
}

/// The hafnian, in every lane. The matrix must not be empty.
pub fn hafnian<L: RowLanes>(lanes: L, job: &Job, weights: &Weights<L::Entry>) -> Result<L::Vector> {
    let Weights { rows, has_loops, one } = weights;
    let pairs = rows.len() / 2;
    let one = lanes.splat(one);
    let len = rows.len().div_ceil(L::WIDTH) << (pairs - 1);
    // The first table grows from one end of the top pair. Once a path ends in a loop, the second
    // grows from the other end.
    let mut first = job.budget.with_capacity(len)?;
    let mut second = job.budget.with_capacity(if *has_loops { len } else { 0 })?;
    let mut hafnians = job.budget.with_capacity(1 << (pairs - 1))?;
    hafnians.push(one.clone());
    let mut last = one;
    for top in 0..pairs {
        let mut level = Level::new(lanes, rows, top);
        let [start, end] = [2 * top, 2 * top + 1];
        first.clear();
        second.clear();
        for sets in (0..1usize << top).step_by(1024) {
            let sets = sets..(sets + 1024).min(1 << top);
            job.advance(sets.len() as f64 * row_work(top, *has_loops))?;
            lanes.enter(
                #[cfg_attr(optimized, inline(always))]
                || {
                    for set in sets {
                        level.push_row(&mut first, set, (hafnians[set].clone(), end));
                        last = level.entry(&first, set, start);
                        if *has_loops {
                            let ended = level.entry(&first, set, end);
                            level.push_row(&mut second, set, (ended, start));
                            last = lanes.add(last.clone(), level.entry(&second, set, end));
                        }
                        if top + 1 < pairs {
                            hafnians.push(last.clone());
                        }
                    }
                },
            );
        }
    }
    Ok(last)
}

/// The rows of the sets below one top pair.
struct Level<L: RowLanes> {
    lanes: L,
    /// The number of vertices, those of the top pair included.
    vertices: usize,
    /// The matrix, in blocks of columns. No edge leads to the last vertex, so its column holds the
    /// loops.
    blocks: Vec<L::Entries>,
    /// The value of each path that is to be extended, and the vertex that it leaves from.
    paths: Vec<(L::Vector, usize)>,
}

impl<L: RowLanes> Level<L> {
    fn new(lanes: L, rows: &[Vec<L::Entry>], top: usize) -> Self {
        let vertices = 2 * top + 2;
        let entry = |v: usize, u: usize| rows[v][if u + 1 < vertices { u } else { v }].clone();
        let block = |first: usize| {
            (0..vertices)
                .map(move |v| lanes.entries(&std::array::from_fn(|lane| entry(v, first + lane))))
        };
        let blocks = (0..vertices).step_by(L::WIDTH).flat_map(block).collect();
        Self { lanes, vertices, blocks, paths: Vec::with_capacity(vertices) }
    }

    #[cfg_attr(optimized, inline(always))]
    fn entry(&self, table: &[L::Vector], set: usize, vertex: usize) -> L::Vector {
        let row = set * self.vertices.div_ceil(L::WIDTH);
        self.lanes.broadcast(&table[row + vertex / L::WIDTH], vertex % L::WIDTH)
    }

    /// Appends the row of `set`. `new` is the path that has not yet left the top pair.
    #[cfg_attr(optimized, inline(always))]
    fn push_row(&mut self, table: &mut Vec<L::Vector>, set: usize, new: (L::Vector, usize)) {
        self.paths.clear();
        self.paths.push(new);
        let mut rest = set;
        while rest != 0 {
            let pair = rest.trailing_zeros() as usize;
            rest &= rest - 1;
            // A path that enters a pair at one vertex leaves it at the other.
            for entered in [2 * pair, 2 * pair + 1] {
                self.paths.push((self.entry(table, set ^ 1 << pair, entered), entered ^ 1));
            }
        }
        for block in self.blocks.chunks_exact(self.vertices) {
            table.push(self.lanes.dot(&self.paths, block));
        }
    }
}

impl<L: Lanes> RowLanes for L {
    type Entry = L::Scalar;
    type Entries = L::Factor;
    type Vector = L::Vector;

    fn entries(self, entries: &[L::Scalar; MAX_WIDTH]) -> L::Factor {
        self.factor(self.load_times_radix(entries))
    }

    fn splat(self, entry: &L::Scalar) -> L::Vector {
        Lanes::splat(self, entry)
    }

    #[cfg_attr(optimized, inline(always))]
    fn broadcast(self, vector: &L::Vector, lane: usize) -> L::Vector {
        self.splat_lane(vector, lane)
    }

    #[cfg_attr(optimized, inline(always))]
    fn add(self, a: L::Vector, b: L::Vector) -> L::Vector {
        Lanes::add(self, a, b)
    }

    #[cfg_attr(optimized, inline(always))]
    fn dot(self, values: &[(L::Vector, usize)], entries: &[L::Factor]) -> L::Vector {
        let mut sum = self.empty_sum();
        for values in values.chunks(MORE_TERMS) {
            for (value, position) in values {
                sum = self.add_product(sum, &self.factor(value.clone()), &entries[*position]);
            }
            sum = self.make_room(sum);
        }
        self.reduce(sum)
    }
}
