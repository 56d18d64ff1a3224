//! The state of a sweep: how a forest of eliminated edges connects the frontier.
//!
//! Each component of the forest is a block of the slots that it contains. A slot that is in no
//! block has no edge yet. A terminal must be reached either way, so one that is alone in its
//! component is also in no block.
//!
//! `terminals` is always the set of slots that hold a terminal.

use crate::sparse::frontier_partition::{FrontierPartition, members, only};

pub type Forest = FrontierPartition<u128>;

/// The forest with an edge between two slots, or `None` if that closes a cycle.
#[cfg_attr(optimized, inline(always))]
pub fn linked(forest: Forest, [u, v]: [usize; 2]) -> Option<Forest> {
    let blocks = [forest.block_or_slot(u), forest.block_or_slot(v)];
    (blocks[0] != blocks[1]).then(|| forest.with_block(blocks[0] | blocks[1]))
}

/// Whether `slot` is a block by itself.
#[cfg_attr(optimized, inline(always))]
pub fn is_alone(forest: Forest, slot: usize) -> bool {
    forest.block_or_slot(slot) & forest.present() == only(slot)
}

/// The forest without `slot`, and the rest of its block.
#[cfg_attr(optimized, inline(always))]
pub fn detached(forest: Forest, slot: usize, terminals: u128) -> (Forest, u128) {
    let block = forest.block_or_slot(slot);
    let rest = block ^ only::<u128>(slot);
    let is_lone_terminal = (rest & !terminals) | (rest & rest.wrapping_sub(1)) == 0;
    let gone = if is_lone_terminal { block } else { only(slot) };
    (forest.with_block(rest).without(gone), rest)
}

/// The forest after `slot` has left the frontier, or `None` if that cuts off a component.
/// `is_complete` says that all terminals are then eliminated, so that the last component may leave.
#[cfg_attr(optimized, inline(always))]
pub fn eliminated(
    forest: Forest,
    slot: usize,
    terminals: u128,
    is_complete: bool,
) -> Option<Forest> {
    let (remaining, rest) = detached(forest, slot, terminals);
    let is_used = (forest.present() | terminals) & only::<u128>(slot) != 0;
    let closes = is_used & (rest == 0);
    (!closes | (is_complete & (remaining == Forest::NOTHING))).then_some(remaining)
}

/// The union of two forests without a common edge, or `None` if it has a cycle.
#[cfg_attr(optimized, inline(always))]
pub fn united(mut forest: Forest, other: Forest) -> Option<Forest> {
    for block in other.blocks() {
        let mut reached = 0;
        for slot in members(block & forest.present()) {
            if reached & only::<u128>(slot) != 0 {
                return None;
            }
            reached |= forest.block(slot);
        }
        forest = forest.with_block(block | reached);
    }
    Some(forest)
}
