//! Follows the moves of a sweep to find a witness, by remembering the first path to each state.

use crate::circuit::moves::{MoveLists, Op, Sink};
use crate::error::Result;
use crate::runtime::{Budget, Buffer};

/// A path to a state. It refers to its earlier parts by their positions in the list of paths.
#[derive(Clone, Copy)]
enum Way {
    Empty,
    Tagged(usize, [u32; 2]),
    Both(usize, usize),
}

pub struct Trace {
    budget: Budget,
    ways: Buffer<Way>,
    stack: Vec<Buffer<usize>>,
    target: Buffer<usize>,
}

impl Trace {
    pub fn new(budget: &Budget) -> Result<Self> {
        Ok(Self {
            budget: budget.clone(),
            ways: budget.filled(1, Way::Empty)?,
            stack: Vec::new(),
            target: Buffer::default(),
        })
    }

    /// The tags along one complete path, if there is one.
    pub fn tags(&self) -> Option<Vec<[u32; 2]>> {
        let mut pending = vec![*self.stack.last()?.first()?];
        let mut tags = Vec::new();
        while let Some(way) = pending.pop() {
            match self.ways[way] {
                Way::Empty => {}
                Way::Both(first, second) => pending.extend([first, second]),
                Way::Tagged(before, tag) => {
                    pending.push(before);
                    tags.push(tag);
                }
            }
        }
        Some(tags)
    }
}

impl Sink for Trace {
    fn take(&mut self, op: Op, [firsts, ..]: MoveLists) -> Result<()> {
        let Self { budget, ways, stack, target } = self;
        budget.grow(ways, firsts.len())?;
        budget.grow(target, firsts.len())?;
        let mut add = |way| {
            ways.push(way);
            ways.len() - 1
        };
        match (op, &stack[..]) {
            (Op::Open, _) => stack.push(budget.filled(1, 0)?),
            (Op::Step(choice), [.., source]) => target.extend(firsts.iter().map(|&from| {
                let before = source[from as usize];
                choice.tag.map_or(before, |tag| add(Way::Tagged(before, tag)))
            })),
            (Op::Join(_), [.., a, b]) => target.extend(
                firsts
                    .chunks(2)
                    .map(|from| add(Way::Both(a[from[0] as usize], b[from[1] as usize]))),
            ),
            (Op::Close(sources), _) => {
                stack.truncate(stack.len() - sources);
                stack.push(std::mem::take(target));
            }
            // A trace never joins by convolution.
            _ => {}
        }
        Ok(())
    }
}
