//! Tree decompositions that the caller supplies.

use crate::error::{Error, Result};

/// A tree decomposition of a graph, or of a family's elements: a tree of bags, in which the bags
/// that hold a vertex are connected, and each edge or set lies within some bag. A forest is
/// accepted too.
///
/// [`Count::with_decomposition`](crate::Count::with_decomposition) makes a count follow it.
///
/// ```
/// use setconv::{Count, Decomposition, Exact, Graph};
///
/// let square = Graph::from_edges(4, [(0, 1), (1, 2), (2, 3), (3, 0)])?;
/// let halves = Decomposition::new(4, [[0, 1, 2], [0, 2, 3]], [(0, 1)])?;
/// assert_eq!(halves.width(), 2);
/// assert_eq!(Exact::new().with_decomposition(halves).independent_sets(&square)?, 7.into());
/// # Ok::<(), setconv::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Decomposition {
    /// Each bag is sorted, and comes before its parent.
    bags: Vec<Vec<usize>>,
    /// The links of the tree, by the positions of their bags.
    links: Vec<(usize, usize)>,
    /// For each vertex, the last bag that holds it.
    tops: Vec<usize>,
}

impl Decomposition {
    /// The decomposition of this many `vertices` into `bags`, which `links` join by their
    /// positions.
    ///
    /// # Errors
    ///
    /// If a vertex or a link is out of range, the links form a cycle, a vertex is in no bag, or the
    /// bags that hold a vertex are not connected.
    pub fn new<B: IntoIterator<Item = usize>>(
        vertices: usize,
        bags: impl IntoIterator<Item = B>,
        links: impl IntoIterator<Item = (usize, usize)>,
    ) -> Result<Self> {
        let bags = bags.into_iter().map(Vec::from_iter).collect();
        Self::numbered_from(0, vertices, bags, &Vec::from_iter(links))
    }

    /// Like [`Decomposition::new`], but error messages number vertices and bags from `first`.
    pub(crate) fn numbered_from(
        first: usize,
        vertices: usize,
        mut bags: Vec<Vec<usize>>,
        links: &[(usize, usize)],
    ) -> Result<Self> {
        let fault = |cause: String| Error::InvalidArgument(format!("the decomposition {cause}"));
        for bag in &mut bags {
            bag.sort_unstable();
            bag.dedup();
            if let Some(v) = bag.last().filter(|&&v| v >= vertices) {
                return Err(fault(format!("has {vertices} vertices, and no vertex {}", v + first)));
            }
        }
        if let Some(bag) = links.iter().map(|&(a, b)| a.max(b)).find(|&bag| bag >= bags.len()) {
            return Err(fault(format!("has {} bags, and no bag {}", bags.len(), bag + first)));
        }
        let order = leaves_first(bags.len(), links)
            .ok_or_else(|| fault("is not a tree: its links close a cycle".into()))?;

        // The bags of a vertex are connected exactly if only one of them has no parent that holds
        // it too.
        let mut tops = Vec::new();
        for (position, &(bag, parent)) in order.iter().enumerate() {
            let ends = |v: &&usize| parent.is_none_or(|up| bags[up].binary_search(v).is_err());
            tops.extend(bags[bag].iter().filter(ends).map(|&v| (v, position)));
        }
        tops.sort_unstable();
        if let Some(pair) = tops.windows(2).find(|pair| pair[0].0 == pair[1].0) {
            let [a, b] = [pair[0].1, pair[1].1].map(|position| order[position].0 + first);
            let v = pair[0].0 + first;
            return Err(fault(format!(
                "has vertex {v} in bags {a} and {b}, but not in every bag between them"
            )));
        }
        if let Some(v) = (0..vertices).find(|&v| tops.get(v).is_none_or(|top| top.0 != v)) {
            return Err(fault(format!("has vertex {} in no bag", v + first)));
        }
        let mut positions = vec![0; bags.len()];
        for (position, &(bag, _)) in order.iter().enumerate() {
            positions[bag] = position;
        }
        Ok(Self {
            links: links.iter().map(|&(a, b)| (positions[a], positions[b])).collect(),
            bags: order.iter().map(|&(bag, _)| std::mem::take(&mut bags[bag])).collect(),
            tops: tops.into_iter().map(|top| top.1).collect(),
        })
    }

    /// Renames each vertex v to `numbers[v]`.
    pub(crate) fn renumbered(mut self, numbers: &[usize]) -> Self {
        for bag in &mut self.bags {
            for v in bag.iter_mut() {
                *v = numbers[*v];
            }
            bag.sort_unstable();
        }
        for (top, &v) in self.tops.clone().into_iter().zip(numbers) {
            self.tops[v] = top;
        }
        self
    }

    /// The size of the largest bag, minus one.
    pub fn width(&self) -> usize {
        self.bags.iter().map(Vec::len).max().unwrap_or(0).saturating_sub(1)
    }

    /// The bags, for the Python package. This is not a stable interface.
    #[doc(hidden)]
    pub fn bags(&self) -> &[Vec<usize>] {
        &self.bags
    }

    /// The links between the bags, for the Python package. This is not a stable interface.
    #[doc(hidden)]
    pub fn links(&self) -> &[(usize, usize)] {
        &self.links
    }

    /// Fails unless the decomposition has this many `vertices`, and each of `sets` lies in some
    /// bag.
    pub(crate) fn check<S: IntoIterator<Item = usize> + Clone>(
        &self,
        vertices: usize,
        mut sets: impl Iterator<Item = S>,
    ) -> Result<()> {
        if vertices != self.tops.len() {
            let own = self.tops.len();
            let cause =
                format!("the decomposition has {own} vertices, but the input has {vertices}");
            return Err(Error::InvalidArgument(cause));
        }
        // If any bag holds the whole set, then so does the earliest of its members' last bags.
        let is_held = |set: &S| {
            let first = set.clone().into_iter().map(|v| self.tops[v]).min().unwrap_or(0);
            set.clone().into_iter().all(|v| self.bags[first].binary_search(&v).is_ok())
        };
        match sets.find(|set| !is_held(set)) {
            Some(set) => Err(Error::NoBag { members: set.into_iter().collect() }),
            None => Ok(()),
        }
    }

    /// A key for an elimination order. Eliminating the vertices by increasing rank gives a width no
    /// larger than the decomposition's.
    pub(crate) fn rank(&self, vertex: usize) -> usize {
        self.tops[vertex]
    }
}

/// Lists each node of a forest with its parent, children before parents. `None` if there is a
/// cycle.
fn leaves_first(nodes: usize, links: &[(usize, usize)]) -> Option<Vec<(usize, Option<usize>)>> {
    // Each node keeps the XOR of its remaining neighbors. For a leaf, that is its only neighbor.
    let mut degrees = vec![0; nodes];
    let mut neighbors = vec![0; nodes];
    for (a, b) in links.iter().flat_map(|&(a, b)| [(a, b), (b, a)]) {
        degrees[a] += 1;
        neighbors[a] ^= b;
    }
    let mut leaves = Vec::from_iter((0..nodes).filter(|&node| degrees[node] <= 1));
    let mut order = Vec::new();
    while let Some(leaf) = leaves.pop() {
        let parent = (degrees[leaf] == 1).then_some(neighbors[leaf]);
        if let Some(parent) = parent {
            degrees[parent] -= 1;
            neighbors[parent] ^= leaf;
            if degrees[parent] == 1 {
                leaves.push(parent);
            }
        }
        order.push((leaf, parent));
    }
    (order.len() == nodes).then_some(order)
}
