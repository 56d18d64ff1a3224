//! Runs a single convolution or division on all SIMD lanes.
//!
//! The high elements cut each set function into *blocks*, which are set functions on the low
//! elements. Block S of f * g is the sum of the convolutions of f's block T and g's block S \ T.
//! Those convolutions are independent, so each gets a lane. A quotient is found one rank of blocks
//! at a time, from the blocks of lower rank.
//!
//! How the blocks are dealt to lanes does not depend on the threads, and so neither does the
//! rounding of floats.

use std::array::from_fn;

use super::kernel;
use crate::arith::ranks::rank;
use crate::arith::rings::ring::Ring;
use crate::arith::simd::lanes::MAX_WIDTH;
use crate::arith::simd::tiles::TileLanes;
use crate::error::Result;
use crate::runtime::{Job, share};

/// The number of blocks of a convolution that a thread computes at a time.
const BLOCKS_PER_TASK: usize = 16;

/// The vectors of scratch that each thread needs for blocks of `len` values.
pub fn scratch_vectors(len: usize) -> usize {
    4 * len
}

/// What the threads of one job have in common.
#[derive(Clone, Copy)]
pub struct BlockJob<'a, L: TileLanes, R> {
    pub lanes: L,
    pub ring: R,
    pub job: &'a Job,
    pub g: &'a [L::Scalar],
    /// The number of values in a block.
    pub len: usize,
    /// The progress that one pair of blocks stands for.
    pub pair_work: f64,
}

/// One thread's scratch. Each part has a block in each lane.
struct LaneScratch<'a, V> {
    f: &'a mut [V],
    g: &'a mut [V],
    products: &'a mut [V],
    sums: &'a mut [V],
}

/// A block of the result, with the set of high elements that it belongs to.
type Target<'a, S> = (usize, &'a mut [S]);

/// Sorts `targets`, and cuts them into runs of one rank.
fn by_rank<'a, 'b, S>(
    targets: &'a mut [Target<'b, S>],
) -> impl Iterator<Item = &'a mut [Target<'b, S>]> {
    targets.sort_unstable_by_key(|&(set, _)| (rank(set), set));
    targets.chunk_by_mut(|a, b| rank(a.0) == rank(b.0))
}

impl<L: TileLanes, R: Ring<Element = L::Scalar>> BlockJob<'_, L, R> {
    fn workspaces<'s>(
        self,
        scratch: &'s mut [L::Vector],
    ) -> impl ExactSizeIterator<Item = LaneScratch<'s, L::Vector>> + Send + use<'s, L, R> {
        let len = self.len;
        scratch.chunks_exact_mut(scratch_vectors(len)).take(self.job.threads).map(move |vectors| {
            let (f, vectors) = vectors.split_at_mut(len);
            let (g, vectors) = vectors.split_at_mut(len);
            let (products, sums) = vectors.split_at_mut(len);
            LaneScratch { f, g, products, sums }
        })
    }

    fn block(self, values: &[L::Scalar], set: usize) -> &[L::Scalar] {
        &values[set * self.len..][..self.len]
    }

    pub fn convolve(
        self,
        f: &[L::Scalar],
        h: &mut [L::Scalar],
        scratch: &mut [L::Vector],
    ) -> Result<()> {
        let tasks = h.chunks_mut(BLOCKS_PER_TASK * self.len).enumerate();
        share(self.workspaces(scratch), tasks, |workspace, (task, h)| {
            let count = h.len() / self.len;
            let mut blocks = (task * BLOCKS_PER_TASK..).zip(h.chunks_mut(self.len));
            let mut targets: [_; BLOCKS_PER_TASK] = from_fn(|_| blocks.next().unwrap_or_default());
            let targets = &mut targets[..count];
            for level in by_rank(targets) {
                self.sum_products(workspace, &|set| self.block(f, set), level, 0)?;
            }
            Ok(())
        })
    }

    pub fn divide(
        self,
        f: &[L::Scalar],
        unit: L::Scalar,
        h: &mut [L::Scalar],
        scratch: &mut [L::Vector],
    ) -> Result<()> {
        let budget = &self.job.budget;
        let mut open = budget.collect(h.chunks_mut(self.len).enumerate())?;

        let mut known = budget.filled::<&[L::Scalar]>(open.len(), &[])?;
        for level in by_rank(&mut open) {
            let tasks = level.chunks_mut(L::WIDTH);
            share(self.workspaces(scratch), tasks, |workspace, targets| {
                self.sum_products(workspace, &|set| known[set], targets, 1)?;
                self.solve(workspace, f, unit, targets);
                self.job.advance(self.pair_work * targets.len() as f64)
            })?;
            for (set, block) in level {
                known[*set] = block;
            }
        }
        Ok(())
    }

    /// Sets each target S to the sum of `f`(T) * g(S \ T) over T ⊆ S, except for the `skipped`
    /// largest subsets. The targets must have the same rank, and so the same number of terms.
    fn sum_products<'f>(
        self,
        workspace: &mut LaneScratch<L::Vector>,
        f: &dyn Fn(usize) -> &'f [L::Scalar],
        mut targets: &mut [Target<L::Scalar>],
        skipped: usize,
    ) -> Result<()> {
        for (_, block) in &mut *targets {
            block.fill(self.ring.zero());
        }
        while !targets.is_empty() {
            // A power of two of targets can share the lanes evenly.
            let (group, rest) = targets.split_at_mut(1 << targets.len().min(L::WIDTH).ilog2());
            if 1 << rank(group[0].0) > skipped {
                self.sum_in_lanes(workspace, f, group, skipped)?;
                self.add_lanes(workspace, group);
            }
            targets = rest;
        }
        Ok(())
    }

    /// Deals the terms of each target in `group` to its share of the lanes, and sums each lane in
    /// `workspace.sums`. The targets must be 0.
    fn sum_in_lanes<'f>(
        self,
        workspace: &mut LaneScratch<L::Vector>,
        f: &dyn Fn(usize) -> &'f [L::Scalar],
        group: &[Target<L::Scalar>],
        skipped: usize,
    ) -> Result<()> {
        let lanes = self.lanes;
        let lanes_each = L::WIDTH / group.len();
        let terms = (1 << rank(group[0].0)) - skipped;
        // The next subset of each target, in increasing order.
        let mut parts = [0usize; MAX_WIDTH];
        let mut f_rows = [self.g; MAX_WIDTH];
        let mut g_rows = [self.g; MAX_WIDTH];
        for first in (0..terms).step_by(lanes_each) {
            for (i, ((set, zeros), part)) in group.iter().zip(&mut parts).enumerate() {
                for (lane, term) in (i * lanes_each..).zip(first..first + lanes_each) {
                    f_rows[lane] = if term < terms { f(*part) } else { zeros };
                    g_rows[lane] = self.block(self.g, set ^ *part);
                    *part = part.wrapping_sub(*set) & set;
                }
            }
            lanes.gather(&f_rows, workspace.f);
            lanes.gather(&g_rows, workspace.g);
            lanes.make_multipliers(workspace.g);
            if first == 0 {
                kernel::convolve(lanes, workspace.f, workspace.g, workspace.sums);
            } else {
                kernel::convolve(lanes, workspace.f, workspace.g, workspace.products);
                lanes.enter(
                    #[cfg_attr(optimized, inline(always))]
                    || {
                        for (sum, &product) in workspace.sums.iter_mut().zip(&*workspace.products) {
                            *sum = lanes.plus(*sum, product);
                        }
                    },
                );
            }
            self.job
                .advance(self.pair_work * (group.len() * lanes_each.min(terms - first)) as f64)?;
        }
        Ok(())
    }

    /// Sets each target in `group` to the total of its lanes of `workspace.sums`.
    fn add_lanes(self, workspace: &mut LaneScratch<L::Vector>, group: &mut [Target<L::Scalar>]) {
        let ring = self.ring;
        let rows = bytemuck::cast_slice_mut(workspace.products);
        self.lanes.scatter(workspace.sums, rows);
        let lanes_each = L::WIDTH / group.len();
        let busy = lanes_each.min(1 << rank(group[0].0));
        for ((_, block), rows) in group.iter_mut().zip(rows.chunks(lanes_each * self.len)) {
            block.copy_from_slice(&rows[..self.len]);
            for row in rows.chunks(self.len).take(busy).skip(1) {
                self.lanes.enter(
                    #[cfg_attr(optimized, inline(always))]
                    || {
                        for (sum, &term) in block.iter_mut().zip(row) {
                            *sum = ring.add(*sum, term);
                        }
                    },
                );
            }
        }
    }

    /// Finishes a block of the quotient in each lane. Each target holds the sum of the known terms.
    fn solve(
        self,
        workspace: &mut LaneScratch<L::Vector>,
        f: &[L::Scalar],
        unit: L::Scalar,
        targets: &mut [Target<L::Scalar>],
    ) {
        let lanes = self.lanes;
        let mut rows = [self.g; MAX_WIDTH];
        lanes.gather(&rows, workspace.g);
        lanes.make_multipliers(workspace.g);

        for (row, &(set, _)) in rows.iter_mut().zip(&*targets) {
            *row = self.block(f, set);
        }
        lanes.gather(&rows, workspace.f);
        for (row, (_, block)) in rows.iter_mut().zip(&*targets) {
            *row = block;
        }
        lanes.gather(&rows, workspace.sums);
        lanes.enter(
            #[cfg_attr(optimized, inline(always))]
            || {
                for (rest, &known) in workspace.f.iter_mut().zip(&*workspace.sums) {
                    *rest = lanes.minus(*rest, known);
                }
            },
        );
        kernel::divide(lanes, workspace.g, kernel::multiplier(lanes, unit), workspace.f);

        let rows = bytemuck::cast_slice_mut(workspace.products);
        lanes.scatter(workspace.f, rows);
        for ((_, block), row) in targets.iter_mut().zip(rows.chunks(self.len)) {
            block.copy_from_slice(row);
        }
    }
}
