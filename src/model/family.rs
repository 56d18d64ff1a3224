//! Families of sets.

use crate::error::{Error, Result};
use crate::names::{Name, Named};
use crate::runtime::memory;

/// A list of sets over the elements 0, 1, …. A set may be empty, and may occur several times.
///
/// ```
/// let family = setconv::Family::from_sets(3, [vec![0, 1], vec![2], vec![]])?;
/// assert_eq!((family.element_count(), family.sets().len()), (3, 3));
/// # Ok::<(), setconv::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Family {
    /// Whether each element is secondary.
    secondary: Vec<bool>,
    /// The members of all sets, concatenated. Each set is sorted.
    members: Vec<u32>,
    /// Where each set ends in `members`.
    ends: Vec<usize>,
}

/// What a selection of sets must do.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum CoverKind {
    /// Hold each element at least once. The family must have no secondary elements.
    Cover,
    /// Hold each element exactly once, and each secondary element at most once.
    Exact,
    /// Hold each element at most once.
    Packing,
}

impl Named for CoverKind {
    const NAMES: &[Name<Self>] = &[
        Name::new(Self::Cover, "cover").help("At least once"),
        Name::new(Self::Exact, "exact").help("Exactly once, and secondary items at most once"),
        Name::new(Self::Packing, "packing").help("At most once"),
    ];
}

impl Family {
    /// The most elements that a family may have.
    pub const MAX_ELEMENTS: usize = 10_000_000;

    /// A family with no sets.
    ///
    /// # Errors
    ///
    /// If there are more than [`Family::MAX_ELEMENTS`].
    pub fn new(elements: usize) -> Result<Self> {
        let mut family = Self::default();
        family.grow_to(elements)?;
        Ok(family)
    }

    /// A family with these sets.
    ///
    /// # Errors
    ///
    /// If there are more than [`Family::MAX_ELEMENTS`], a member is out of range, or memory is
    /// short.
    pub fn from_sets<S: IntoIterator<Item = usize>>(
        elements: usize,
        sets: impl IntoIterator<Item = S>,
    ) -> Result<Self> {
        let mut family = Self::new(elements)?;
        for set in sets {
            family.add_set(set)?;
        }
        Ok(family)
    }

    /// Adds a set. An element that it lists twice counts once.
    ///
    /// # Errors
    ///
    /// If a member is out of range, or memory is short.
    pub fn add_set(&mut self, set: impl IntoIterator<Item = usize>) -> Result<()> {
        let start = self.members.len();
        let outcome = self.append(start, &mut set.into_iter());
        outcome.inspect_err(|_| self.members.truncate(start))
    }

    fn append(&mut self, start: usize, set: &mut impl Iterator<Item = usize>) -> Result<()> {
        for element in set {
            let element = self.checked(element)?;
            memory::push(&mut self.members, element as u32)?;
        }
        if !self.members[start..].is_sorted_by(|a, b| a < b) {
            let mut members = memory::collect(self.members.drain(start..))?;
            members.sort_unstable();
            members.dedup();
            self.members.extend(members);
        }
        memory::push(&mut self.ends, self.members.len())
    }

    /// Lets an exact cover leave `element` out, as a secondary item of Knuth's DLX.
    ///
    /// # Errors
    ///
    /// If `element` is out of range.
    pub fn make_secondary(&mut self, element: usize) -> Result<()> {
        self.checked(element)?;
        self.secondary[element] = true;
        Ok(())
    }

    /// The number of elements.
    pub fn element_count(&self) -> usize {
        self.secondary.len()
    }

    /// Whether `element` is a secondary element of the family.
    pub fn is_secondary(&self, element: usize) -> bool {
        self.secondary.get(element) == Some(&true)
    }

    /// The sets in the order they were added, each with its elements in increasing order.
    pub fn sets(
        &self,
    ) -> impl ExactSizeIterator<Item = impl ExactSizeIterator<Item = usize> + Clone + '_> + Clone + '_
    {
        (0..self.ends.len()).map(|set| self.set(set))
    }

    #[inline]
    pub(crate) fn set(&self, index: usize) -> impl ExactSizeIterator<Item = usize> + Clone + '_ {
        self.members(index).iter().map(|&element| element as usize)
    }

    #[inline]
    pub(crate) fn members(&self, index: usize) -> &[u32] {
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.members[start..self.ends[index]]
    }

    /// The number of sets that hold each element.
    pub(crate) fn degrees(&self) -> Vec<usize> {
        let mut degrees = vec![0; self.element_count()];
        for element in self.sets().flatten() {
            degrees[element] += 1;
        }
        degrees
    }

    /// An empty family with room for this many `sets`, which have this many `members` in total.
    pub(crate) fn with_capacity(elements: usize, sets: usize, members: usize) -> Result<Self> {
        Ok(Self {
            members: memory::reserve(members)?,
            ends: memory::reserve(sets)?,
            ..Self::new(elements)?
        })
    }

    /// A copy, or an error if memory is short.
    pub(crate) fn copied(&self) -> Result<Self> {
        Ok(Self {
            secondary: memory::collect(self.secondary.iter().copied())?,
            members: memory::collect(self.members.iter().copied())?,
            ends: memory::collect(self.ends.iter().copied())?,
        })
    }

    /// What [`Family::with_capacity`] allocates.
    pub(crate) fn bytes(elements: usize, sets: usize, members: usize) -> u128 {
        elements as u128 + 8 * sets as u128 + 4 * members as u128
    }

    /// The size of the set that was added last.
    pub(crate) fn last_len(&self) -> usize {
        self.members.len() - self.ends.iter().rev().nth(1).unwrap_or(&0)
    }

    fn checked(&self, element: usize) -> Result<usize> {
        if element < self.element_count() {
            return Ok(element);
        }
        let cause = format!(
            "element {element} is out of range: the family has {} elements",
            self.element_count()
        );
        Err(Error::InvalidArgument(cause))
    }

    /// Adds elements until there are at least this many.
    pub(crate) fn grow_to(&mut self, elements: usize) -> Result<()> {
        if elements > Self::MAX_ELEMENTS {
            return Err(Error::InvalidArgument(format!(
                "{elements} elements; the limit is {}",
                Self::MAX_ELEMENTS
            )));
        }
        let more = elements.saturating_sub(self.element_count());
        memory::grow(&mut self.secondary, more)?;
        self.secondary.extend(std::iter::repeat_n(false, more));
        Ok(())
    }
}
