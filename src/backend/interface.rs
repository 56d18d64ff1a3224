//! The operations and settings that all backends offer.

use std::fmt::{Debug, Display};
use std::sync::Arc;

use super::sealed::{Configure, Evaluate, Private};
use super::{batch, disjoint_sum};
use crate::error::Result;
use crate::operation::Operation;
use crate::rows::Rows;
use crate::runtime::{Buffer, Method, Observer, Simd, in_default_float_mode};
use crate::verified::Verified;

/// A way to compute with set functions: [`Exact`](crate::Exact), [`Modular`](crate::Modular) or
/// [`Float`](crate::Float). This trait is sealed.
///
/// A set function on n elements is a slice of 2^n values. Bit i of a position says whether
/// element i is in the set. Bad input and jobs too large for memory are errors, never panics.
///
/// ```
/// use setconv::{Backend, Exact, Float, Modular};
///
/// fn bell<B: Backend>(backend: &B, n: usize) -> setconv::Result<B::Value> {
///     let mut nonempty = vec![backend.value(1); 1 << n];
///     nonempty[0] = backend.value(0);
///     Ok(backend.exp(&nonempty)?.swap_remove((1 << n) - 1))
/// }
///
/// assert_eq!(bell(&Exact::new(), 10)?, 115_975.into());
/// assert_eq!(bell(&Modular::new(1000)?, 10)?, 975);
/// assert_eq!(bell(&Float::new(), 10)?.round(), 115_975.0);
/// # Ok::<(), setconv::Error>(())
/// ```
pub trait Backend: Configure + Clone + Debug + Send + Sync {
    /// The backend's own numbers, which it takes and returns: `BigInt`, `u64` or `f64`.
    type Value: Input<Self, Output = Self::Value>
        + Clone
        + Debug
        + Display
        + PartialEq
        + Send
        + Sync;

    /// `integer` as one of the backend's numbers: itself, its residue, or the nearest float.
    fn value(&self, integer: i64) -> Self::Value;

    /// a + b in the backend's arithmetic: modulo its modulus, or on the numbers that its logarithms
    /// stand for.
    ///
    /// ```
    /// use setconv::{Backend, Exact, Float, Modular};
    ///
    /// /// The sum of squares, less the first.
    /// fn rest<B: Backend>(backend: &B, values: &[i64]) -> B::Value {
    ///     let square = |&x: &i64| backend.mul(&backend.value(x), &backend.value(x));
    ///     let squares: Vec<_> = values.iter().map(square).collect();
    ///     backend.sub(&backend.sum(&squares), &squares[0])
    /// }
    ///
    /// assert_eq!(rest(&Exact::new(), &[5, 3, 4]), 25.into());
    /// assert_eq!(rest(&Modular::new(7)?, &[5, 3, 4]), 4);
    /// assert_eq!(rest(&Float::new(), &[5, 3, 4]), 25.0);
    /// assert!((rest(&Float::new().with_logarithms(), &[5, 3, 4]) - 25f64.ln()).abs() < 1e-14);
    /// # Ok::<(), setconv::Error>(())
    /// ```
    fn add(&self, a: &Self::Value, b: &Self::Value) -> Self::Value {
        self.sum(&[a.clone(), b.clone()])
    }

    /// a − b, in the same arithmetic as [`add`](Self::add). On logarithms, a negative difference is
    /// NaN.
    fn sub(&self, a: &Self::Value, b: &Self::Value) -> Self::Value;

    /// a · b, in the same arithmetic as [`add`](Self::add).
    fn mul(&self, a: &Self::Value, b: &Self::Value) -> Self::Value;

    /// The sum of `values` in linear time, in the same arithmetic as [`add`](Self::add). The empty
    /// sum is 0.
    ///
    /// A sum of plain floats is correctly rounded, however its terms cancel. A sum that overflows
    /// is infinite, as in all arithmetic on single floats. The operations on set functions refuse
    /// such a value.
    fn sum(&self, values: &[Self::Value]) -> Self::Value;

    /// Uses this method for every subset convolution and division. The default is
    /// [`Method::Auto`].
    #[must_use]
    fn with_method(mut self, method: Method) -> Self {
        self.settings_mut(Private).method = method;
        self
    }

    /// Applies the five steps to groups of this many elements, at least 1, without SIMD.
    ///
    /// With [`Method::Cyclic`] and a group of n or more, that is Algorithm 1 of Stoian's paper as
    /// printed, which holds 2(n + 1)·2^n values. Modulo a prime p, a cyclic group has at most as
    /// many elements as p − 1 has factors of 2. By default the planner chooses, and is faster.
    #[must_use]
    fn with_group(mut self, elements: usize) -> Self {
        self.settings_mut(Private).group = Some(elements);
        self
    }

    /// Uses no instructions beyond `simd`.
    #[must_use]
    fn with_simd(mut self, simd: Simd) -> Self {
        self.settings_mut(Private).simd = Some(simd);
        self
    }

    /// Uses at most this many threads of the current rayon pool. The default, 0, means all of
    /// them. Results have the same bits for every number.
    #[must_use]
    fn with_threads(mut self, threads: usize) -> Self {
        self.settings_mut(Private).threads = Some(threads);
        self
    }

    /// Allocates at most about this many bytes for a job, its result included, and gives up speed
    /// to stay within them. The default is [`available_memory`](crate::available_memory).
    #[must_use]
    fn with_max_memory(mut self, bytes: u64) -> Self {
        self.settings_mut(Private).max_memory = Some(bytes);
        self
    }

    /// Reports plans and progress to `observer`, which may cancel.
    #[must_use]
    fn with_observer(mut self, observer: Arc<dyn Observer>) -> Self {
        self.settings_mut(Private).observer = Some(observer);
        self
    }

    /// The subset convolution: h(S) = Σ f(T)·g(S \ T) over T ⊆ S.
    ///
    /// Takes O(2^n n²) time and O(2^n) memory. For n = 0 it is the product of two numbers.
    ///
    /// ```
    /// # use setconv::{Backend, Modular};
    /// let backend = Modular::new(1000)?;
    /// assert_eq!(backend.convolve(&[1i64, 2, 3, 4], &[5, 6, 7, 8])?, [5, 16, 22, 60]);
    /// # Ok::<(), setconv::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As [`evaluate`](Self::evaluate).
    fn convolve<T: Input<Self>>(&self, f: &[T], g: &[T]) -> Result<Vec<T::Output>> {
        self.evaluate(Operation::Convolve, &[f, g])
    }

    /// The covering product: h(S) = Σ f(A)·g(B) over A ∪ B = S. Takes O(2^n n) time.
    ///
    /// ```
    /// # use setconv::{Backend, Modular};
    /// let backend = Modular::new(1000)?;
    /// assert_eq!(backend.cover(&[1i64, 2, 3, 4], &[5, 6, 7, 8])?, [5, 28, 43, 184]);
    /// # Ok::<(), setconv::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As [`evaluate`](Self::evaluate).
    fn cover<T: Input<Self>>(&self, f: &[T], g: &[T]) -> Result<Vec<T::Output>> {
        self.evaluate(Operation::Cover, &[f, g])
    }

    /// The intersection product: h(S) = Σ f(A)·g(B) over A ∩ B = S. Takes O(2^n n) time.
    ///
    /// ```
    /// # use setconv::{Backend, Modular};
    /// let backend = Modular::new(1000)?;
    /// assert_eq!(backend.intersect(&[1i64, 2, 3, 4], &[5, 6, 7, 8])?, [103, 52, 73, 32]);
    /// # Ok::<(), setconv::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As [`evaluate`](Self::evaluate).
    fn intersect<T: Input<Self>>(&self, f: &[T], g: &[T]) -> Result<Vec<T::Output>> {
        self.evaluate(Operation::Intersect, &[f, g])
    }

    /// The xor product: h(S) = Σ f(A)·g(B) over A △ B = S. Takes O(2^n n) time.
    ///
    /// ```
    /// # use setconv::{Backend, Modular};
    /// let backend = Modular::new(1000)?;
    /// assert_eq!(backend.xor(&[1i64, 2, 3, 4], &[5, 6, 7, 8])?, [70, 68, 62, 60]);
    /// # Ok::<(), setconv::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As [`evaluate`](Self::evaluate).
    fn xor<T: Input<Self>>(&self, f: &[T], g: &[T]) -> Result<Vec<T::Output>> {
        self.evaluate(Operation::Xor, &[f, g])
    }

    /// The packing product: h(S) = Σ f(A)·g(B) over disjoint A, B ⊆ S. Costs one convolution.
    ///
    /// ```
    /// # use setconv::{Backend, Modular};
    /// let backend = Modular::new(1000)?;
    /// assert_eq!(backend.packing(&[1i64, 2, 3, 4], &[5, 6, 7, 8])?, [5, 21, 27, 103]);
    /// # Ok::<(), setconv::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As [`evaluate`](Self::evaluate).
    fn packing<T: Input<Self>>(&self, f: &[T], g: &[T]) -> Result<Vec<T::Output>> {
        self.evaluate(Operation::Packing, &[f, g])
    }

    /// The zeta transform: h(S) = Σ f(T) over T ⊆ S. Takes O(2^n n) time.
    ///
    /// ```
    /// # use setconv::{Backend, Modular};
    /// let backend = Modular::new(1000)?;
    /// assert_eq!(backend.zeta(&[1i64, 2, 3, 4])?, [1, 3, 4, 10]);
    /// # Ok::<(), setconv::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As [`evaluate`](Self::evaluate).
    fn zeta<T: Input<Self>>(&self, f: &[T]) -> Result<Vec<T::Output>> {
        self.evaluate(Operation::Zeta, &[f])
    }

    /// The Möbius transform: h(S) = Σ (−1)^|S \ T| f(T) over T ⊆ S. Takes O(2^n n) time.
    ///
    /// ```
    /// # use setconv::{Backend, Modular};
    /// let backend = Modular::new(1000)?;
    /// assert_eq!(backend.mobius(&[1i64, 3, 4, 10])?, [1, 2, 3, 4]);
    /// # Ok::<(), setconv::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As [`evaluate`](Self::evaluate).
    fn mobius<T: Input<Self>>(&self, f: &[T]) -> Result<Vec<T::Output>> {
        self.evaluate(Operation::Mobius, &[f])
    }

    /// h(S) = Σ f(T) over T ⊇ S. Takes O(2^n n) time.
    ///
    /// ```
    /// # use setconv::{Backend, Modular};
    /// let backend = Modular::new(1000)?;
    /// assert_eq!(backend.superset_zeta(&[1i64, 2, 3, 4])?, [10, 6, 7, 4]);
    /// # Ok::<(), setconv::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As [`evaluate`](Self::evaluate).
    fn superset_zeta<T: Input<Self>>(&self, f: &[T]) -> Result<Vec<T::Output>> {
        self.evaluate(Operation::SupersetZeta, &[f])
    }

    /// h(S) = Σ (−1)^|T \ S| f(T) over T ⊇ S. Takes O(2^n n) time.
    ///
    /// ```
    /// # use setconv::{Backend, Modular};
    /// let backend = Modular::new(1000)?;
    /// assert_eq!(backend.superset_mobius(&[10i64, 6, 7, 4])?, [1, 2, 3, 4]);
    /// # Ok::<(), setconv::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As [`evaluate`](Self::evaluate).
    fn superset_mobius<T: Input<Self>>(&self, f: &[T]) -> Result<Vec<T::Output>> {
        self.evaluate(Operation::SupersetMobius, &[f])
    }

    /// The Walsh–Hadamard transform: h(S) = Σ (−1)^|S ∩ T| f(T) over all T. Takes O(2^n n) time.
    ///
    /// It is not normalized: applied twice, it multiplies by 2^n.
    ///
    /// ```
    /// # use setconv::{Backend, Modular};
    /// let backend = Modular::new(1000)?;
    /// assert_eq!(backend.walsh(&[4i64, 3, 2, 1])?, [10, 2, 4, 0]);
    /// # Ok::<(), setconv::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As [`evaluate`](Self::evaluate).
    fn walsh<T: Input<Self>>(&self, f: &[T]) -> Result<Vec<T::Output>> {
        self.evaluate(Operation::Walsh, &[f])
    }

    /// The exponential: h(S) = Σ Π f(B) over the partitions of S into blocks B, and h(∅) = 1.
    ///
    /// f(∅) must be 0. Costs about one convolution.
    ///
    /// ```
    /// # use setconv::{Backend, Modular};
    /// let backend = Modular::new(1000)?;
    /// // Bell numbers: 1, 1, 2 and 5 partitions of 0, 1, 2 and 3 elements.
    /// assert_eq!(backend.exp(&[0i64, 1, 1, 1, 1, 1, 1, 1])?, [1, 1, 1, 2, 1, 2, 2, 5]);
    /// # Ok::<(), setconv::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As [`evaluate`](Self::evaluate), and if f(∅) is not 0.
    fn exp<T: Input<Self>>(&self, f: &[T]) -> Result<Vec<T::Output>> {
        self.evaluate(Operation::Exp, &[f])
    }

    /// The logarithm: the h with h(∅) = 0 and exp(h) = f.
    ///
    /// f(∅) must be 1. Costs about one and a half convolutions.
    ///
    /// ```
    /// # use setconv::{Backend, Modular};
    /// let backend = Modular::new(1000)?;
    /// // From all graphs on a set of vertices to the connected ones.
    /// assert_eq!(backend.log(&[1i64, 1, 1, 2, 1, 2, 2, 8])?, [0, 1, 1, 1, 1, 1, 1, 4]);
    /// # Ok::<(), setconv::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As [`evaluate`](Self::evaluate), and if f(∅) is not 1.
    fn log<T: Input<Self>>(&self, f: &[T]) -> Result<Vec<T::Output>> {
        self.evaluate(Operation::Log, &[f])
    }

    /// The h for which h * f is 1 at ∅ and 0 elsewhere.
    ///
    /// f(∅) must be a unit. Costs one [`divide`](Self::divide).
    ///
    /// ```
    /// # use setconv::{Backend, Modular};
    /// let backend = Modular::new(1000)?;
    /// assert_eq!(backend.inverse(&[1i64, -2, -3, 0])?, [1, 2, 3, 12]);
    /// # Ok::<(), setconv::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As [`evaluate`](Self::evaluate), and if f(∅) is not a unit.
    fn inverse<T: Input<Self>>(&self, f: &[T]) -> Result<Vec<T::Output>> {
        self.evaluate(Operation::Inverse, &[f])
    }

    /// The h with h * g = f.
    ///
    /// g(∅) must be a unit: ±1 in the integers, coprime to a modulus, not 0 in fractions and
    /// floats. Costs about one and a half convolutions.
    ///
    /// ```
    /// # use setconv::{Backend, Modular};
    /// let backend = Modular::new(1000)?;
    /// assert_eq!(backend.divide(&[5i64, 16, 22, 60], &[1, 2, 3, 4])?, [5, 6, 7, 8]);
    /// # Ok::<(), setconv::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As [`evaluate`](Self::evaluate), and if g(∅) is not a unit.
    fn divide<T: Input<Self>>(&self, f: &[T], g: &[T]) -> Result<Vec<T::Output>> {
        self.evaluate(Operation::Divide, &[f, g])
    }

    /// f * f * … * f, with `exponent` factors. The power 0 is 1 at ∅ and 0 elsewhere.
    ///
    /// Costs about two convolutions, whatever the exponent.
    ///
    /// ```
    /// # use setconv::{Backend, Modular};
    /// let backend = Modular::new(1000)?;
    /// assert_eq!(backend.pow(&[1i64, 1, 1, 1], 10)?, [1, 10, 10, 100]);
    /// # Ok::<(), setconv::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As [`evaluate`](Self::evaluate).
    fn pow<T: Input<Self>>(&self, f: &[T], exponent: u64) -> Result<Vec<T::Output>> {
        self.evaluate(Operation::Pow(exponent), &[f])
    }

    /// Σ `polynomial[k]` · f^k, for a polynomial of any length.
    ///
    /// Costs about two convolutions, and n products for each coefficient.
    ///
    /// ```
    /// # use setconv::{Backend, Modular};
    /// let backend = Modular::new(1000)?;
    /// // 7 + f²
    /// assert_eq!(backend.compose(&[7i64, 0, 1], &[1, 2, 3, 4])?, [8, 4, 6, 20]);
    /// # Ok::<(), setconv::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As [`evaluate`](Self::evaluate).
    fn compose<T: Input<Self>>(&self, polynomial: &[T], f: &[T]) -> Result<Vec<T::Output>> {
        self.evaluate(Operation::Compose, &[polynomial, f])
    }

    /// The power projection: Σ `weights`(S) · f^k(S) over all S, for k from 0 to `terms` − 1.
    ///
    /// Costs about two convolutions, and 3n products for each term.
    ///
    /// ```
    /// # use setconv::{Backend, Modular};
    /// let backend = Modular::new(1000)?;
    /// // The ways to split two elements into k nonempty sets, in order.
    /// assert_eq!(backend.project(&[0i64, 1, 1, 1], &[0, 0, 0, 1], 4)?, [0, 1, 2, 0]);
    /// # Ok::<(), setconv::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As [`evaluate`](Self::evaluate).
    fn project<T: Input<Self>>(
        &self,
        f: &[T],
        weights: &[T],
        terms: usize,
    ) -> Result<Vec<T::Output>> {
        self.evaluate(Operation::Project(terms), &[f, weights])
    }

    /// The sum over the binary hierarchies on each set, of the product of their nodes' `weights`.
    ///
    /// h(∅) = 0, h({i}) = w({i}), and h(S) = w(S) · Σ h(A)·h(B) over the unordered splits of S into
    /// two nonempty parts. The weight of ∅ is ignored. Takes O(2^n n³) time, which at n = 20 is
    /// about four convolutions. [`Optimizer::hierarchies`](crate::Optimizer::hierarchies) finds the
    /// best hierarchy instead.
    ///
    /// ```
    /// # use setconv::{Backend, Modular};
    /// let backend = Modular::new(1000)?;
    /// // There are 15 binary trees with 4 labeled leaves.
    /// assert_eq!(backend.hierarchies(&[1i64; 16])?[15], 15);
    /// # Ok::<(), setconv::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As [`evaluate`](Self::evaluate).
    fn hierarchies<T: Input<Self>>(&self, weights: &[T]) -> Result<Vec<T::Output>> {
        self.evaluate(Operation::Hierarchies, &[weights])
    }

    /// h(∅) = 1, and h(S) = `weights`(S) · Σ f(T)·h(S \ T) over the nonempty T ⊆ S.
    ///
    /// That is a sum over the ordered partitions of S, in which each block has its value of f, and
    /// each union of the first blocks has its weight. The values at ∅ are ignored. Takes O(2^n n³)
    /// time, which at n = 20 is about five convolutions.
    ///
    /// ```
    /// # use setconv::{Backend, Modular};
    /// let backend = Modular::new(1000)?;
    /// // Fubini numbers: 1, 1, 3 and 13 rankings with ties of 0, 1, 2 and 3 elements.
    /// assert_eq!(backend.ordered_partitions(&[1i64; 8], &[1; 8])?, [1, 1, 1, 3, 1, 3, 3, 13]);
    /// # Ok::<(), setconv::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As [`evaluate`](Self::evaluate).
    fn ordered_partitions<T: Input<Self>>(&self, f: &[T], weights: &[T]) -> Result<Vec<T::Output>> {
        self.evaluate(Operation::OrderedPartitions, &[f, weights])
    }

    /// Disjoint Set Sum: whether each set is A ∪ B for disjoint sets A of `first` and B of
    /// `second`, where a family is given by its indicator.
    ///
    /// The pairs are counted exactly on every backend, so no set is lost to a modulus. Costs one
    /// convolution up to n = 28, and two above.
    ///
    /// ```
    /// # use setconv::{Backend, Exact};
    /// let sum = Exact::new().disjoint_sum(&[false, true, false, false], &[false, true, true, false])?;
    /// assert_eq!(sum, [false, false, false, true]);
    /// # Ok::<(), setconv::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As [`evaluate`](Self::evaluate).
    fn disjoint_sum(&self, first: &[bool], second: &[bool]) -> Result<Vec<bool>> {
        in_default_float_mode(|| disjoint_sum::disjoint_sum(self.settings(Private), first, second))
            .map(Buffer::release)
    }

    /// Any operation, chosen at run time. It costs the same as the method of the same name.
    ///
    /// # Errors
    ///
    /// | [`Error`](crate::Error) | when |
    /// |---|---|
    /// | `NotPowerOfTwo`, `LengthMismatch` | the set functions do not have the same 2^n values |
    /// | `EmptySetValue` | the operation is not defined for the value at ∅ |
    /// | `NotFinite`, `Overflow` | a float is NaN or infinite, or a result would be |
    /// | `OutOfMemory` | the job does not fit its budget; the error says what it needs |
    /// | `Cancelled` | the observer asked to stop |
    /// | `InvalidArgument` | a setting is out of range, or the number of operands is wrong |
    fn evaluate<T: Input<Self>>(
        &self,
        operation: Operation,
        operands: &[&[T]],
    ) -> Result<Vec<T::Output>> {
        in_default_float_mode(|| T::evaluate(Private, self, operation, operands))
    }

    /// Compares `result` with the definition of `operation`, in arithmetic that shares no code with
    /// the engine, and says how much it has checked.
    ///
    /// For integers and residues it checks every entry, by a random checksum that a wrong result
    /// passes with a probability of about 2^−40. That takes O(2^n n) time for a convolution modulo
    /// a large prime, and otherwise a few times as long as the operation.
    ///
    /// Each float must be finite, and within the backend's tolerance of the exact result, which is
    /// checked in the same way. That takes as long as the operation with the tolerance 0. Plain
    /// sums on more than 20 elements, and logarithms on more than 12, are sampled at every rank.
    ///
    /// ```
    /// # use setconv::{Backend, Error, Exact, Operation};
    /// let exact = Exact::new();
    /// let f = [1, 2, 3, 4];
    /// let mut h = exact.convolve(&f, &f)?;
    /// assert_eq!(exact.verify(Operation::Convolve, &[&f, &f], &h)?.checked, 4);
    /// h[2] += 1;
    /// let outcome = exact.verify(Operation::Convolve, &[&f, &f], &h);
    /// assert!(matches!(outcome, Err(Error::Mismatch { index: 2, .. })));
    /// # Ok::<(), setconv::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::Mismatch`](crate::Error::Mismatch) names the first entry that is found to differ.
    /// The others are those of [`evaluate`](Self::evaluate).
    fn verify<T: Input<Self>>(
        &self,
        operation: Operation,
        operands: &[&[T]],
        result: &[T::Output],
    ) -> Result<Verified> {
        let outputs = operation.outputs(operation.elements(operands)?);
        crate::operation::expect_len(operands.len(), result.len(), outputs)?;
        in_default_float_mode(|| T::verify(Private, self, operation, operands, result))
    }

    /// Runs `operation` on many set functions on `n` elements, and returns the results in one list.
    ///
    /// Each operand holds its rows of 2^n values one after the other. An operand with a single row
    /// is shared by all jobs, and so is the polynomial of a composition. A row's result does not
    /// depend on its position, its neighbors or the threads.
    ///
    /// Up to about 12 elements, `convolve`, `divide`, `inverse`, `exp` and `log` of floats and
    /// residues run one row in each SIMD lane.
    ///
    /// ```
    /// use setconv::{Backend, Modular, Operation};
    ///
    /// let dividends = [5u32, 16, 22, 60, 1, 0, 0, 0];
    /// let divisor = [1, 2, 3, 4];
    /// let h = Modular::new(101)?.evaluate_batch(Operation::Divide, 2, &[&dividends, &divisor])?;
    /// assert_eq!(h, [5, 6, 7, 8, 1, 99, 98, 8]);
    /// # Ok::<(), setconv::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::InRow`](crate::Error::InRow) names the first row whose values are at fault.
    /// `InvalidArgument` says that the rows do not match. The others are those of
    /// [`evaluate`](Self::evaluate).
    fn evaluate_batch<T: Input<Self>>(
        &self,
        operation: Operation,
        n: usize,
        operands: &[&[T]],
    ) -> Result<Vec<T::Output>> {
        in_default_float_mode(|| batch::evaluate(self, &Rows::new(operation, n, operands)?))
    }

    /// [Verifies](Self::verify) each row of the `result` of
    /// [`evaluate_batch`](Self::evaluate_batch).
    ///
    /// # Errors
    ///
    /// [`Error::InRow`](crate::Error::InRow) names the first row that differs, and holds its
    /// `Mismatch`.
    fn verify_batch<T: Input<Self>>(
        &self,
        operation: Operation,
        n: usize,
        operands: &[&[T]],
        result: &[T::Output],
    ) -> Result<Verified> {
        in_default_float_mode(|| batch::verify(self, &Rows::new(operation, n, operands)?, result))
    }
}

/// A type of number that the backend `B` takes. This trait is sealed.
///
/// | backend | takes | returns |
/// |---|---|---|
/// | [`Exact`](crate::Exact) | any [`Integer`](crate::Integer) | `BigInt` |
/// | [`Exact`](crate::Exact) | [`BigRational`](crate::BigRational) | the same, in lowest terms |
/// | [`Modular`](crate::Modular) | `u32`, for a modulus up to 2^32 | `u32` |
/// | [`Modular`](crate::Modular) | any other [`Integer`](crate::Integer) | `u64` |
/// | [`Float`](crate::Float) | `f64` or `Complex<f64>` | the same |
///
/// ```compile_fail,E0277
/// use setconv::{Backend, Exact};
///
/// // error: the backend `Exact` does not take `f64`
/// Exact::new().convolve(&[0.5f64], &[0.5]);
/// ```
#[diagnostic::on_unimplemented(
    message = "the backend `{B}` does not take `{Self}`",
    label = "Exact takes integers and BigRational; Modular takes integers; Float takes f64 and Complex<f64>; convolve_ring takes any ring"
)]
pub trait Input<B>: Evaluate<B, <Self as Input<B>>::Output> {
    /// The type of the results.
    type Output: Send + Sync;
}
