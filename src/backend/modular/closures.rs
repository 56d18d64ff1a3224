//! Recurrences in which a caller's closure stands in for the weights.

use std::sync::Mutex;

use num_bigint::BigInt;
use num_traits::ToPrimitive;

use super::Modular;
use crate::arith::floats::extended::Extended;
use crate::arith::rings::image::IntegerImage;
use crate::arith::rings::integer::{Integer, IntegerSlice};
use crate::arith::rings::ring::Commutative;
use crate::error::{Error, Result};
use crate::operation::Operation;
use crate::runtime::memory::Buffer;
use crate::runtime::{in_default_float_mode, lock};
use crate::series::{self, Algebra, Algorithm, Value, Workload, recurrences};

impl Modular {
    /// Solves h(S) = `value`(S, Σ h(A)·h(B)) on `n` elements, with the sum over the unordered
    /// splits of S into two nonempty parts. h(∅) is 0, and the sum for a single element is 1.
    ///
    /// `value` is called once for each nonempty set, in increasing order of bit masks, and so after
    /// all its subsets. The sum is a residue, and what `value` returns is reduced to one.
    /// [`Backend::hierarchies`](crate::Backend::hierarchies) is the case that multiplies the sum by
    /// a weight, and has the cost.
    ///
    /// ```
    /// // Trees in which a node either has two children, or is a leaf that holds all its elements.
    /// let h = setconv::Modular::new(1000)?.hierarchies_with(3, |set, sum| {
    ///     if set.is_power_of_two() { 1 } else { sum + 1 }
    /// })?;
    /// assert_eq!(h, [0, 1, 1, 2, 1, 2, 2, 7]);
    /// # Ok::<(), setconv::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As [`Backend::evaluate`](crate::Backend::evaluate).
    pub fn hierarchies_with(
        &self,
        n: usize,
        mut value: impl FnMut(usize, u64) -> u64 + Send,
    ) -> Result<Vec<u64>> {
        if n >= usize::BITS as usize {
            return Err(Error::InvalidArgument(format!("a set function cannot have 2^{n} values")));
        }
        let unused: &[u64] = &[];
        self.run_closure(Operation::Hierarchies, n, &unused, &mut value)
    }

    /// Solves h(S) = `value`(S, Σ f(T)·h(S \ T)), with the sum over the nonempty T ⊆ S. h(∅) is 1.
    /// For another start c, add (c − 1)·f(S) to the sum.
    ///
    /// `value` is called as in [`hierarchies_with`](Self::hierarchies_with).
    /// [`Backend::ordered_partitions`](crate::Backend::ordered_partitions) is the case that
    /// multiplies the sum by a weight, and has the cost.
    ///
    /// ```
    /// let h = setconv::Modular::new(1000)?.ordered_partitions_with(&[1; 4], |_, sum| sum * sum)?;
    /// assert_eq!(h, [1, 1, 1, 9]);
    /// # Ok::<(), setconv::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As [`Backend::evaluate`](crate::Backend::evaluate).
    pub fn ordered_partitions_with(
        &self,
        f: &[impl Integer],
        mut value: impl FnMut(usize, u64) -> u64 + Send,
    ) -> Result<Vec<u64>> {
        let operation = Operation::OrderedPartitions;
        self.run_closure(operation, operation.elements(&[f, f])?, &f, &mut value)
    }

    /// It is not generic, so it is compiled once, in this crate.
    fn run_closure(
        &self,
        operation: Operation,
        n: usize,
        f: &dyn IntegerSlice,
        value: &mut Closure,
    ) -> Result<Vec<u64>> {
        let algorithm = WithClosure { operation, n, f, value: Mutex::new(value) };
        in_default_float_mode(|| self.run(&algorithm, algorithm.workload())).map(Buffer::release)
    }
}

type Closure<'a> = dyn FnMut(usize, u64) -> u64 + Send + 'a;

struct WithClosure<'a, 'c> {
    operation: Operation,
    n: usize,
    f: &'a dyn IntegerSlice,
    value: Mutex<&'a mut Closure<'c>>,
}

impl Algorithm for WithClosure<'_, '_> {
    fn workload(&self) -> Workload {
        let workload = series::workload(self.operation, self.n);
        Workload { values: workload.values + self.f.count() as f64, ..workload }
    }

    /// A closure works on residues only, so this never runs on the integers.
    fn bound(&self) -> Extended {
        Extended::UNBOUNDED
    }

    fn run<A: Algebra<Ring: IntegerImage>>(&self, algebra: &mut A) -> Result<Buffer<Value<A>>> {
        let ring = algebra.ring();
        let f = ring.import(algebra.job(), self.f)?;
        let mut value = lock(&self.value);
        recurrences::evaluate(algebra, self.operation, &f, 1 << self.n, |set, sum| {
            let sum: BigInt = sum.into();
            ring.integer(value(set, sum.to_u64().unwrap_or_default()))
        })
    }
}
