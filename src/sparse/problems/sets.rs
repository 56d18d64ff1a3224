//! Sweeps that select sets from a family, for covers, packings and matchings. A state has one bit
//! for each element of the frontier, which says whether a selected set covers it.

use std::borrow::Cow;
use std::cell::OnceCell;
use std::collections::HashMap;

use num_bigint::BigInt;
use num_traits::One;

use super::bits::{self, Bits, MOST_BITS, Rule};
use crate::arith::floats::extended::Extended;
use crate::backend::{Backend, Modular};
use crate::circuit::moves::{Choice, Convolution, ONE, Op, weight_of};
use crate::error::Result;
use crate::model::SimpleGraph;
use crate::operation::Operation;
use crate::runtime::{Budget, Held, Settings, WORK_SECONDS, array_bytes};
use crate::series;
use crate::sparse::orders::growth::{Growth, Joins};
use crate::sparse::orders::schedule::Schedule;
use crate::sparse::selections::{Incidence, Selections};
use crate::sparse::sweep::meter::PLAN_SECONDS;
use crate::sparse::sweep::problem::{Axis, Bag, Counted, Meeting, Pass, Problem, States};
use crate::sparse::sweep::tables::Tables;
use crate::sparse::sweep::weights::Weights;

/// The selections from a family. In a witness, each tag is (set, 0).
pub struct Sets<'a> {
    selections: Cow<'a, Selections>,
    /// The distinct weights, and the number of each set's weight. They are computed on demand,
    /// because a search does not need them.
    weights: OnceCell<(Weights, Vec<u32>)>,
}

/// The problem on a particular schedule. A set is chosen or rejected when the first of its elements
/// is eliminated.
struct Scheduled<'a> {
    sets: &'a Sets<'a>,
    starting: Incidence,
}

impl<'a> Sets<'a> {
    pub fn new(selections: Cow<'a, Selections>) -> Self {
        Self { selections, weights: OnceCell::new() }
    }

    /// The selections, with each set as an item.
    pub fn of_items(selections: &'a Selections) -> impl Problem {
        let numbers = (0..selections.family.sets().len()).map(weight_of).collect();
        Self { selections: Cow::Borrowed(selections), weights: (Weights::new(), numbers).into() }
    }

    fn numbered_weights(&self) -> &(Weights, Vec<u32>) {
        self.weights.get_or_init(|| {
            let Selections { family, weights: own, by_size, .. } = &*self.selections;
            let mut weights = Weights::new();
            let mut known = HashMap::new();
            let one = BigInt::one();
            let number = |set: usize| {
                let weight = own.get(set).unwrap_or(&one);
                *known
                    .entry(weight)
                    .or_insert_with(|| weights.add_counted(weight.clone(), *by_size))
            };
            let numbers = (0..family.sets().len()).map(number).collect();
            (weights, numbers)
        })
    }

    /// Pairs (element, set), where the element is the one of the set with the earliest `time`.
    fn starts(
        &self,
        time: impl Fn(&usize) -> usize + Copy,
    ) -> impl Iterator<Item = (usize, usize)> + Clone {
        let sets = self.selections.family.sets().enumerate();
        sets.filter_map(move |(i, set)| Some((set.min_by_key(time)?, i)))
    }

    fn magnitude(&self, set: usize) -> Extended {
        self.selections.weights.get(set).map_or(Extended::ONE, Extended::magnitude)
    }

    /// A bound on the sum over disjoint sets, from any order of the elements.
    ///
    /// Each element is the first element of at most one set. Whether a primary element starts a set
    /// is determined by the earlier choices, and at most `most_sets` of them do.
    fn bound_in_order(&self, time: &dyn Fn(&usize) -> usize) -> Extended {
        let family = &self.selections.family;
        let mut totals = vec![Extended::ZERO; family.element_count()];
        for (element, set) in self.starts(time) {
            totals[element] = totals[element] + self.magnitude(set);
        }
        let mut product = Extended::ONE;
        let mut primary = Vec::new();
        for (element, total) in totals.into_iter().enumerate() {
            if family.is_secondary(element) {
                product = product * (Extended::ONE + total);
            } else {
                primary.push(total.max(Extended::ONE))
            }
        }
        Extended::sort_largest_first(&mut primary);
        primary.into_iter().take(self.selections.most_sets()).fold(product, |x, total| x * total)
    }
}

impl<const N: usize> States<Bits<N>> for Scheduled<'_> {
    const EMPTY: Bits<N> = Bits::NONE;

    fn eliminate(&self, bag: &Bag, tables: &mut Tables<Bits<N>>) -> Result<()> {
        let Selections { family, may_overlap, .. } = &*self.sets.selections;
        let own = Bits::of([bag.schedule.slot(bag.vertex)]);
        let numbers = &self.sets.numbered_weights().1;
        let required = if family.is_secondary(bag.vertex) { Bits::NONE } else { own };
        let mut rules = tables.budget.with_capacity(self.starting.sets(bag.vertex).len() + 1)?;
        rules.push((Rule { mask: required, value: required, ..Rule::ALWAYS }, ONE.into()));
        for set in self.starting.sets(bag.vertex) {
            let adds = Bits::of(family.set(set).map(|element| bag.schedule.slot(element)));
            let choice = Choice { weight: numbers[set], tag: Some([set as u32, 0]) };
            if *may_overlap {
                let either = [(Rule::ALWAYS, ONE.into()), (Rule { adds, ..Rule::ALWAYS }, choice)];
                bits::step(tables, &either, Bits::NONE)?;
            } else {
                rules.push((Rule { mask: adds, adds, ..Rule::ALWAYS }, choice));
            }
        }
        bits::step(tables, &rules, own)
    }

    /// A subset convolution, or a covering product if sets may overlap (van Rooij, Bodlaender and
    /// Rossmanith, 2009). Tables with few states are cheaper to join pair by pair.
    fn join(&self, meeting: &Meeting, tables: &mut Tables<Bits<N>>) -> Result<()> {
        let may_overlap = self.sets.selections.may_overlap;
        let operation = if may_overlap { Operation::Cover } else { Operation::Convolve };
        let mut slots = meeting
            .frontiers
            .concat()
            .iter()
            .map(|&v| meeting.schedule.slot(v as usize))
            .collect::<Vec<_>>();
        slots.sort_unstable();
        slots.dedup();

        let n = slots.len();
        let costs = tables.meter.costs;
        if let Some(settings) = meeting.engine.filter(|_| n <= 26) {
            // Each run also copies its values out of their lanes and back. One extra run finds the
            // states.
            let run = 2e-6
                + series::workload(operation, n).work * WORK_SECONDS
                + 1e-8 * (n as f64).exp2();
            let seconds = run * (costs.lanes + 2) as f64;
            let pairs = tables.top_two().map(|table| table.len() as f64);
            let bytes = array_bytes(8.0, n, 8);
            if seconds < pairs[0] * pairs[1] * (PLAN_SECONDS + costs.replay_seconds) / 4.0
                && (costs.is_repeated || bytes < tables.budget.left(bytes))
            {
                return convolve(settings, tables, operation, &slots, seconds);
            }
        }
        let pair = |a: Bits<N>, b| (may_overlap || a & b == Bits::NONE).then_some((a | b, 0));
        tables.join(&[ONE.into()], |_| Bits::NONE, pair)
    }
}

/// Joins two tables as set functions on the `slots`.
fn convolve<const N: usize>(
    settings: &Settings,
    tables: &mut Tables<Bits<N>>,
    operation: Operation,
    slots: &[usize],
    seconds: f64,
) -> Result<()> {
    let budget = tables.budget.clone();
    let set_of = |state: &Bits<N>| {
        slots.iter().rev().fold(0, |set, &slot| set << 1 | u32::from(state.has(slot)))
    };
    let [first, second] = tables.top_two().map(|table| budget.collect(table.iter().map(set_of)));
    let first = first?;
    let second = second?;
    let indicator = |sets: &[u32]| {
        let mut values = budget.zeroed::<u64>(1 << slots.len())?;
        for &set in sets {
            values[set as usize] = 1;
        }
        Result::<_>::Ok(values)
    };
    // At most 3^26 < 2^63 pairs lead to a set, so a residue is 0 only if no pair does.
    let backend = Modular { settings: settings.clone(), ..Modular::new(1 << 63)? };
    let ways = backend.evaluate(operation, &[&indicator(&first)?[..], &indicator(&second)?[..]])?;
    let ways = budget.take(8 * ways.len() as u128)?.holding(ways);
    let mut sets = budget.with_capacity(ways.iter().filter(|&&ways| ways != 0).count())?;
    sets.extend((0..ways.len() as u32).filter(|&set| ways[set as usize] != 0));
    drop(ways);
    let state_of =
        |&set: &u32| Bits::of((0..slots.len()).filter(|i| set >> i & 1 == 1).map(|i| slots[i]));
    let states = budget.collect(sets.iter().map(state_of))?;
    tables.join_at_once(
        Op::Convolve(Convolution { operation, elements: slots.len() as u32, start: 0 }),
        [&first, &second, &sets],
        states,
        seconds,
    )
}

impl Problem for Sets<'_> {
    fn graph(&self, budget: &Budget) -> Result<Held<Cow<'_, SimpleGraph>>> {
        Ok(self.selections.graph(budget)?.map(Cow::Owned))
    }
    fn growth(&self) -> Growth {
        let Selections { family, may_overlap, .. } = &*self.selections;
        // Each set that may overlap is a step of its own. A disjoint set applies to only a few
        // states.
        let each = if *may_overlap { 2.0 } else { 0.25 };
        Growth {
            moves_per_state: 1.5
                + each * family.sets().len() as f64 / family.element_count() as f64,
            per_vertex: 0.65,
            per_edge: 0.0,
            damping: 0.0,
            least_scale: 0.85,
            joins: Joins::Convolved,
        }
    }
    fn widest(&self) -> usize {
        MOST_BITS - 1
    }
    fn sweep(&self, pass: Pass) -> Result<usize> {
        let n = self.selections.family.element_count();
        let bits = pass.schedule.width + 1;
        let starts = self.starts(|&element| pass.schedule.times[element] as usize);
        let starting = Incidence::new(&pass.job.budget, n, starts)?;
        bits::run(pass, &Scheduled { sets: self, starting }, bits)
    }
    fn selections(&self) -> Option<&Selections> {
        Some(&self.selections)
    }
}

impl Counted for Sets<'_> {
    fn weights(&self) -> &Weights {
        &self.numbered_weights().0
    }
    fn axes(&self) -> [Axis<'_>; 2] {
        let degree = if self.selections.by_size { self.selections.most_sets() } else { 0 };
        [Axis::Degree(degree), Axis::UNUSED]
    }

    /// A sweep takes an element that lies in many sets last. For the bound it is better first: it
    /// then contributes their number, where each of them would contribute a factor of 2.
    fn bound(&self, schedule: Option<&Schedule>) -> Extended {
        let Selections { family, may_overlap, .. } = &*self.selections;
        if *may_overlap {
            return (0..family.sets().len())
                .fold(Extended::ONE, |x, set| x * (Extended::ONE + self.magnitude(set)));
        }
        let degrees = family.degrees();
        let in_sweep = |&element: &usize| schedule.map_or(element, |s| s.times[element] as usize);
        let by_degree = |&element: &usize| usize::MAX - degrees[element];
        self.bound_in_order(&in_sweep).min(self.bound_in_order(&by_degree))
    }
}
