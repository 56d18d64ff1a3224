//! What a job tells its caller while it runs.

use std::fmt;
use std::ops::ControlFlow;

use super::method::Method;
use super::simd::Simd;
use crate::error::Bytes;
use crate::route::Routed;

/// Watches a job, and may cancel it. Its methods are called from any thread.
///
/// ```
/// use std::ops::ControlFlow;
/// use std::sync::Arc;
/// use setconv::{Backend, Error, Exact, Observer};
///
/// struct Impatient;
/// impl Observer for Impatient {
///     fn progress(&self, fraction: f64) -> ControlFlow<()> {
///         if fraction > 0.5 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
///     }
/// }
///
/// let f = vec![1; 1 << 16];
/// let result = Exact::new().with_observer(Arc::new(Impatient)).convolve(&f, &f);
/// assert!(matches!(result, Err(Error::Cancelled)));
/// ```
pub trait Observer: Send + Sync {
    /// A stage of the job is about to start. A count or a checked float job may have several.
    fn planned(&self, _stage: &Stage) {}

    /// This `fraction` of the stage is done. `Break` ends the job with
    /// [`Error::Cancelled`](crate::Error::Cancelled).
    fn progress(&self, _fraction: f64) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }

    /// A float job has certified its entries. The tally says by which means.
    fn certified(&self, _tally: &Tally) {}

    /// A count has finished one hard core, by the route described.
    fn routed(&self, _core: &Routed) {}

    /// The search for a coloring has new bounds: it is trying `lower` colors, and `upper` are
    /// enough.
    fn bounded(&self, _lower: usize, _upper: usize) {}
}

impl fmt::Debug for dyn Observer {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("Observer")
    }
}

/// How a stage of a job will run.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Stage {
    /// The number of elements of its largest convolution.
    pub elements: usize,
    /// The method for that size. Never [`Method::Auto`].
    pub method: Method,
    /// The instruction set for that size.
    pub simd: Simd,
    /// The most threads that will work at once.
    pub threads: usize,
    /// The number of primes that it runs modulo, or 0 if it needs no Chinese remaindering.
    pub primes: usize,
    /// The bytes that it will allocate, its result included.
    pub memory: u64,
}

impl fmt::Display for Stage {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { elements, method, simd, threads, primes, memory } = self;
        write!(out, "n {elements}, method {method}, primes {primes}, SIMD {simd}, ")?;
        write!(out, "threads {threads}, memory {}", Bytes((*memory).into()))
    }
}

/// How many entries of a float result were certified by each means. An operation that consists of
/// several convolutions counts the entries of all of them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Tally {
    /// Taken from the fast transform, under its rounding bound.
    pub transform: u64,
    /// Known to be 0, because every term is.
    pub zero: u64,
    /// Summed from the definition.
    pub definition: u64,
    /// Computed in twice the precision, under its rounding bound.
    pub double: u64,
    /// Computed by transforms in fixed point, under the bound on the rounding of their operands.
    pub fixed_point: u64,
    /// Rounded from the exact backend's result.
    pub exact: u64,
}

impl Tally {
    pub(crate) fn include(&mut self, other: Self) {
        self.transform += other.transform;
        self.zero += other.zero;
        self.definition += other.definition;
        self.double += other.double;
        self.fixed_point += other.fixed_point;
        self.exact += other.exact;
    }

    /// The count of the highest rung that `other` has used. That must be above the first.
    pub(crate) fn highest_rung_of(&mut self, other: Self) -> &mut u64 {
        match other {
            Self { exact: 1.., .. } => &mut self.exact,
            Self { fixed_point: 1.., .. } => &mut self.fixed_point,
            _ => &mut self.double,
        }
    }
}

impl fmt::Display for Tally {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { transform, zero, definition, double, fixed_point, exact } = self;
        write!(out, "{transform} certified from the transform, {zero} known to be zero, ")?;
        write!(out, "{definition} summed from the definition, {double} in twice the precision, ")?;
        write!(out, "{fixed_point} in fixed point, {exact} by the exact backend")
    }
}
