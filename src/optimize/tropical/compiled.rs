//! The tropical algorithms for each type of cost.
//!
//! An optimized build compiles them in this crate. Otherwise a dependent crate would optimize them
//! again after every edit. An unoptimized build compiles them only in the crates that call them, so
//! a crate that only convolves builds faster.

use super::hierarchy::{self, Hierarchy};
use super::partition::{self, Partition};
use super::{convolution, verify};
use crate::error::Result;
use crate::runtime::Settings;
use crate::semiring::{Cost, Goal, Semiring};
use crate::verified::Verified;

#[allow(clippy::type_complexity, reason = "each field repeats the signature of its function")]
pub struct Algorithms<T: Cost> {
    pub convolve: fn(&Settings, Semiring, [&[T]; 2], bool) -> Result<(Vec<T>, Vec<Option<u32>>)>,
    pub verify: fn(&Settings, Semiring, [&[T]; 3], Option<&[Option<u32>]>) -> Result<Verified>,
    pub best_partition:
        fn(&Settings, &[T], Goal, Option<usize>) -> Result<Option<Partition<T::Finite>>>,
    pub hierarchies: fn(&Settings, Semiring, &[T]) -> Result<Vec<T::Optional>>,
    pub verify_hierarchies: fn(&Settings, Semiring, &[T], &[T::Optional]) -> Result<Verified>,
    pub best_hierarchy: fn(&Settings, Semiring, &[T]) -> Result<Option<Hierarchy<T::Finite>>>,
}

impl<T: Cost> Algorithms<T> {
    const ALL: Self = Self {
        convolve: convolution::convolve,
        verify: verify::convolution,
        best_partition: partition::best,
        hierarchies: hierarchy::all,
        verify_hierarchies: verify::hierarchies,
        best_hierarchy: hierarchy::best,
    };
}

#[cfg(optimized)]
pub fn algorithms<T: Cost>() -> &'static Algorithms<T> {
    use std::any::Any;

    static FOR_EACH_COST: [&(dyn Any + Sync); 3] =
        [&Algorithms::<i64>::ALL, &Algorithms::<Option<i64>>::ALL, &Algorithms::<f64>::ALL];
    let found = FOR_EACH_COST.iter().find_map(|&any| (any as &dyn Any).downcast_ref());
    found.expect("`Cost` is sealed, and each of its types is listed")
}

#[cfg(not(optimized))]
pub fn algorithms<T: Cost>() -> &'static Algorithms<T> {
    &Algorithms::ALL
}
