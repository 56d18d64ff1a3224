//! Extends the subtrees of one set of terminals along edges, by Dijkstra's algorithm, and drops
//! those that no optimal tree contains.
//!
//! The pruning is that of Iwata and Shigemura (AAAI 2019). If a subtree is part of an optimal tree,
//! call the other part *the rest*. The rest joins the other terminals. It passes no vertex at which
//! the set has a lighter subtree, or else that one could be swapped in. So once such vertices
//! separate the other terminals, every heavier subtree is useless.

use super::bottleneck::Bottleneck;
use super::network::{EdgeWeight, NONE, Network};
use super::queue::Queue;
use super::subtrees::{Construction, Seed, Subtrees};
use crate::error::Result;
use crate::runtime::{Budget, Buffer, Job};

/// Whether the lower bounds allow a subtree with this set, top and weight.
pub trait Admits<W>: FnMut(u128, u32, W) -> bool {}
impl<W, F: FnMut(u128, u32, W) -> bool> Admits<W> for F {}

/// How the lightest subtree at a vertex was formed.
#[derive(Clone, Copy, PartialEq)]
enum Provenance {
    Seed(u32),
    /// The tail and the number of an arc.
    Arc(u32, u32),
    /// It is known to be useless, but it still rules out the heavier subtrees there.
    Useless,
}

/// The priority of a subtree. Among equal weights, the useless come last.
#[cfg_attr(optimized, inline(always))]
fn key<W: EdgeWeight>(weight: W, source: Provenance) -> W {
    weight + weight + if source == Provenance::Useless { W::one() } else { W::ZERO }
}

#[derive(Clone, Copy)]
struct Vertex<W> {
    weight: W,
    source: Provenance,
    /// The number of seeds that contain this vertex.
    seeds: u32,
    /// A lower bound on the weight that each of those seeds saves if the remaining tree visits this
    /// vertex.
    saving: W,
    /// The number of its subtree, if that is kept.
    number: u32,
}

pub struct Extender<'a, W> {
    budget: &'a Budget,
    network: &'a Network<W>,
    vertices: Buffer<Vertex<W>>,
    touched: Buffer<u32>,
    /// The vertices whose subtrees may be useful, by increasing weight.
    useful: Buffer<u32>,
    queue: Queue<W>,
    branches: Buffer<(u32, W, W)>,
    bottleneck: Bottleneck<W>,
    steps: u64,
}

impl<'a, W: EdgeWeight> Extender<'a, W> {
    fn untouched() -> Vertex<W> {
        Vertex {
            weight: W::max_value(),
            source: Provenance::Useless,
            seeds: 0,
            saving: W::ZERO,
            number: NONE,
        }
    }

    pub fn new(job: &'a Job, network: &'a Network<W>) -> Result<Self> {
        let budget = &job.budget;
        let n = network.len();
        Ok(Self {
            budget,
            network,
            vertices: budget.filled(n, Self::untouched())?,
            touched: budget.with_capacity(2 * n)?,
            useful: budget.with_capacity(n)?,
            queue: Queue::new(budget, 2 * n + 2 * network.edges.len())?,
            branches: Buffer::default(),
            bottleneck: Bottleneck::new(budget, n)?,
            steps: 0,
        })
    }

    /// Adds the subtrees that grow from `seeds`, which all span the same set. Returns the steps
    /// taken.
    pub fn extend(
        &mut self,
        seeds: &[Seed<W>],
        subtrees: &mut Subtrees<W>,
        admits: &mut impl Admits<W>,
    ) -> Result<u64> {
        let set = seeds[0].set;
        let walked = self.settle(seeds, &subtrees.constructions, admits)?;
        self.forbid(walked);
        let heaviest = self.heaviest_useful_weight(set);
        for &top in &self.useful {
            let Vertex { weight, source, saving, .. } = self.vertices[top as usize];
            let construction = match source {
                _ if Some(weight) > heaviest || !saving.is_zero() => continue,
                Provenance::Seed(seed) => seeds[seed as usize].construction,
                Provenance::Arc(tail, arc) if self.vertices[tail as usize].number != NONE => {
                    Construction::Extended(self.vertices[tail as usize].number, arc)
                }
                Provenance::Arc(..) | Provenance::Useless => continue,
            };
            self.vertices[top as usize].number =
                subtrees.add(self.budget, Seed { set, weight, top, construction })?;
        }
        for vertex in self.touched.drain(..) {
            self.vertices[vertex as usize] = Self::untouched();
        }
        self.useful.clear();
        Ok(std::mem::take(&mut self.steps) + 4 * std::mem::take(&mut self.bottleneck.steps))
    }

    /// Offers a subtree for `top`. Returns the change in the number of vertices that have a useful
    /// subtree.
    #[cfg_attr(optimized, inline(always))]
    fn offer(&mut self, top: u32, weight: W, source: Provenance) -> isize {
        let vertex = &mut self.vertices[top as usize];
        let [was_useless, is_useless] =
            [vertex.source, source].map(|source| source == Provenance::Useless);
        if (weight, is_useless) >= (vertex.weight, was_useless) {
            return 0;
        } else if vertex.weight == W::max_value() {
            self.touched.push(top);
        }
        vertex.weight = weight;
        vertex.source = source;
        self.queue.push(key(weight, source), top);
        self.steps += 30;
        isize::from(was_useless) - isize::from(is_useless)
    }

    /// Runs Dijkstra's algorithm for as long as a useful subtree may still turn up. Returns the
    /// number of useful seeds.
    fn settle(
        &mut self,
        seeds: &[Seed<W>],
        constructions: &[Construction],
        admits: &mut impl Admits<W>,
    ) -> Result<u32> {
        let network = self.network;
        let set = seeds[0].set;
        let mut pending = 0;
        let mut walked = 0;
        let mut heaviest = W::max_value();
        for (i, seed) in (0..).zip(seeds) {
            pending += self.offer(seed.top, seed.weight, Provenance::Seed(i));
        }
        while let Some((next, top)) =
            self.queue.pop().filter(|&(next, _)| pending > 0 && next >> 1 <= heaviest)
        {
            let Vertex { weight, source, .. } = self.vertices[top as usize];
            if next != key(weight, source) {
                continue;
            }
            let is_useless = source == Provenance::Useless;
            pending -= isize::from(!is_useless);
            let is_useful = !is_useless && admits(set, top, weight);
            if is_useful {
                self.useful.push(top);
                if let Provenance::Seed(seed) = source {
                    pending += self.walk(&seeds[seed as usize], constructions, walked)?;
                    walked += 1;
                }
            }
            // The rest passes through every other terminal, so no useful subtree is heavier than
            // one that ends there.
            if (top as usize) < network.terminals && set >> top & 1 == 0 {
                heaviest = weight;
            }
            for arc in network.arcs(top) {
                let source =
                    if is_useful { Provenance::Arc(top, arc.number) } else { Provenance::Useless };
                pending += self.offer(arc.head, weight + arc.weight, source);
            }
            self.steps += 2 * network.arcs(top).len() as u64;
        }
        self.queue.clear();
        Ok(walked)
    }

    /// Visits the vertices inside a seed, for each of which it is also a subtree. If the rest
    /// passed through one, the longest unbranched path between it and the top could be dropped.
    /// That weight is the vertex's saving.
    fn walk(
        &mut self,
        seed: &Seed<W>,
        constructions: &[Construction],
        earlier: u32,
    ) -> Result<isize> {
        let mut gained = 0;
        if let Construction::Merged(a, b) = seed.construction {
            self.budget.grow(&mut self.branches, 2)?;
            self.branches.extend([a, b].map(|part| (part, W::ZERO, W::ZERO)));
        }
        while let Some((number, run, longest)) = self.branches.pop() {
            self.budget.grow(&mut self.branches, 2)?;
            self.steps += 5;
            match constructions[number as usize] {
                Construction::Terminal => {}
                Construction::Merged(a, b) => {
                    self.branches.extend([a, b].map(|part| (part, W::ZERO, longest)))
                }
                Construction::Extended(below, arc) => {
                    let edge = &self.network.edges[arc as usize / 2];
                    let tail = edge.ends[arc as usize & 1];
                    let run = run + edge.edge_set.weight;
                    gained += self.offer(tail, seed.weight, Provenance::Useless);
                    let vertex = &mut self.vertices[tail as usize];
                    let longest = longest.max(run);
                    if vertex.seeds == earlier {
                        vertex.saving =
                            if vertex.seeds == 0 { longest } else { vertex.saving.min(longest) };
                        vertex.seeds += 1;
                    }
                    self.branches.push((below, run, longest));
                }
            }
        }
        Ok(gained)
    }

    /// Spreads the savings that hold in all `walked` seeds to nearby vertices, reduced by the
    /// distance, and clears the others. The rest of an optimal tree avoids every vertex with a
    /// saving.
    fn forbid(&mut self, walked: u32) {
        for &top in &self.touched {
            match &mut self.vertices[top as usize] {
                vertex if walked > 0 && vertex.seeds == walked => {
                    self.queue.push(!vertex.saving, top)
                }
                vertex => vertex.saving = W::ZERO,
            }
        }
        while let Some((next, tail)) = self.queue.pop() {
            let saving = self.vertices[tail as usize].saving;
            for arc in if next == !saving { self.network.arcs(tail) } else { &[] } {
                let vertex = &mut self.vertices[arc.head as usize];
                let left = saving.saturating_sub(arc.weight);
                self.steps += 2;
                if left > vertex.saving {
                    if vertex.saving.is_zero() && vertex.weight == W::max_value() {
                        self.touched.push(arc.head);
                    }
                    vertex.saving = left;
                    self.queue.push(!left, arc.head);
                }
            }
        }
    }

    /// The largest weight w such that the rest can avoid all vertices that have a subtree lighter
    /// than w. `None` if no subtree is that light.
    fn heaviest_useful_weight(&mut self, set: u128) -> Option<W> {
        let range = [self.useful.first()?, self.useful.last()?]
            .map(|&top| self.vertices[top as usize].weight);
        let height = |vertex: u32| {
            let Vertex { weight, saving, .. } = self.vertices[vertex as usize];
            if saving.is_zero() { weight } else { W::ZERO }
        };
        self.bottleneck.level(self.network, set, range, &self.touched, height)
    }
}
