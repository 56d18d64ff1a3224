//! The sweep for dominating sets without signs, whose items are the vertices.
//!
//! A vertex of the frontier is in the set, or dominated, or not yet dominated. It has one bit for
//! being in the set, and one for being in it or dominated.

use std::borrow::Cow;

use super::bits::{self, Bits, MOST_BITS};
use crate::circuit::moves::{ONE, weight_of};
use crate::error::Result;
use crate::model::SimpleGraph;
use crate::runtime::{Budget, Held, Reservation};
use crate::sparse::orders::growth::{Growth, Joins};
use crate::sparse::orders::schedule::Schedule;
use crate::sparse::sweep::problem::{Bag, Meeting, Pass, Problem, States};
use crate::sparse::sweep::tables::Tables;

pub struct DominatingSets<'a>(pub &'a SimpleGraph);

/// The two bits of some vertices.
#[derive(Clone, Copy)]
struct Vertices<const N: usize> {
    chosen: Bits<N>,
    dominated: Bits<N>,
}

impl<const N: usize> Vertices<N> {
    fn of(schedule: &Schedule, vertices: impl Iterator<Item = u32> + Clone) -> Self {
        let bits =
            |offset| Bits::of(vertices.clone().map(|v| 2 * schedule.slot(v as usize) + offset));
        Self { chosen: bits(0), dominated: bits(1) }
    }
}

/// A vertex, and those of its neighbors that are present.
#[derive(Clone, Copy)]
struct Star<const N: usize> {
    center: Vertices<N>,
    around: Vertices<N>,
}

impl<const N: usize> Star<N> {
    /// The state once the center has dominated its neighbors, or they have dominated it.
    #[cfg_attr(optimized, inline(always))]
    fn applied(self, is_chosen: bool, state: Bits<N>) -> Bits<N> {
        if is_chosen {
            state | self.center.chosen | self.center.dominated | self.around.dominated
        } else if state & self.around.chosen != Bits::NONE {
            state | self.center.dominated
        } else {
            state
        }
    }
}

impl DominatingSets<'_> {
    fn star<const N: usize>(&self, schedule: &Schedule, v: u32, present: &[u32]) -> Star<N> {
        let around = present.iter().copied().filter(|&u| self.0.has_edge(v as usize, u as usize));
        Star {
            center: Vertices::of(schedule, [v].into_iter()),
            around: Vertices::of(schedule, around),
        }
    }
}

/// A vertex is chosen or not when it enters the frontier, and contributes its weight when it is
/// eliminated.
impl<const N: usize> States<Bits<N>> for DominatingSets<'_> {
    const EMPTY: Bits<N> = Bits::NONE;

    fn eliminate(&self, bag: &Bag, tables: &mut Tables<Bits<N>>) -> Result<()> {
        let v = bag.vertex as u32;
        let mut present = bag.before.to_vec();
        let mut waiting = None::<Star<N>>;
        for &u in [v].iter().chain(bag.after).filter(|u| !bag.before.contains(u)) {
            if let Some(star) = waiting.replace(self.star(bag.schedule, u, &present)) {
                let choices = [(false, ONE.into()), (true, ONE.into())];
                tables.step(&choices, |is_chosen, state| Some(star.applied(is_chosen, state)))?;
            }
            present.push(u);
        }

        // The last vertex enters in the same step in which v leaves. Their edges are applied again,
        // because a join can bring two neighbors together.
        let leaving = self.star::<N>(bag.schedule, v, bag.after);
        let Vertices { chosen, dominated } = leaving.center;
        let mut choices = Vec::new();
        for entering in
            waiting.map_or(vec![None], |star| vec![Some((star, false)), Some((star, true))])
        {
            choices.push(((entering, false), ONE.into()));
            choices.push(((entering, true), weight_of(bag.vertex).into()));
        }
        tables.step(&choices, |(entering, is_chosen), state| {
            let state = entering
                .map_or(state, |(star, enters): (Star<N>, bool)| star.applied(enters, state));
            let next = leaving.applied(is_chosen, state);
            let applies =
                ((state & chosen != Bits::NONE) == is_chosen) & (next & dominated != Bits::NONE);
            applies.then_some(next & !(chosen | dominated))
        })
    }

    /// The two sides must choose the same shared vertices, and either may dominate one.
    fn join(&self, meeting: &Meeting, tables: &mut Tables<Bits<N>>) -> Result<()> {
        let [first, second] =
            meeting.frontiers.map(|all| Vertices::<N>::of(meeting.schedule, all.iter().copied()));
        let shared = first.chosen & second.chosen;
        tables.join(&[ONE.into()], |state| state & shared, |a, b| Some((a | b, 0)))
    }
}

impl Problem for DominatingSets<'_> {
    fn graph(&self, _: &Budget) -> Result<Held<Cow<'_, SimpleGraph>>> {
        Ok(Reservation::default().holding(Cow::Borrowed(self.0)))
    }
    /// Along a path the states grow by 1 + √2 for each vertex, which is 0.805 of 3.
    fn growth(&self) -> Growth {
        Growth {
            per_vertex: 3f64.ln(),
            per_edge: -0.805f64.ln(),
            damping: 0.0,
            least_scale: 0.7,
            moves_per_state: 2.0,
            joins: Joins::Covering,
        }
    }
    fn widest(&self) -> usize {
        MOST_BITS / 2 - 1
    }
    fn sweep(&self, pass: Pass) -> Result<usize> {
        let bits = 2 * (pass.schedule.width + 1);
        bits::run(pass, self, bits)
    }
}
