//! The ways to count on a hard core: a part of the input that the reductions cannot simplify.

use std::fmt;

use crate::names::{Name, Named, name_of};

/// How a [count](crate::Count) treats each hard core, which is a part of the input that the
/// reductions cannot simplify. Every route gives the same answer. A
/// [Steiner tree](crate::Optimizer::with_route) has a sweep and a search too.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Route {
    /// The route that is predicted to be fastest, or the next best if that one fails.
    #[default]
    Auto,
    /// Set functions on all subsets of the core: exponential in its size.
    Dense,
    /// A dynamic program on a path or tree decomposition: exponential in the core's width.
    Sweep,
    /// Backtracking, for exact covers, packings, matchings, permanents, independent sets, and
    /// colorings with given colors. The other counts have no search, and take this as
    /// [`Route::Auto`].
    Search,
}

impl Named for Route {
    const NAMES: &[Name<Self>] = &[
        Name::new(Self::Auto, "auto").help("The route that is predicted to be fastest"),
        Name::new(Self::Dense, "dense").help("Exponential in the size"),
        Name::new(Self::Sweep, "sweep").help("Exponential in the width"),
        Name::new(Self::Search, "search")
            .help("Backtracking; polynomials, plain covers and dominating sets use auto instead"),
    ];
}

impl fmt::Display for Route {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(name_of(*self))
    }
}

/// How a hard core was solved.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Routed {
    /// Never [`Route::Auto`].
    pub route: Route,
    /// The number of vertices or elements in the core.
    pub size: usize,
    /// The width of the decomposition, for a sweep. The search for a Steiner tree gives that of the
    /// sweep that it beat, if one was planned.
    pub width: Option<usize>,
    /// The states of a sweep's largest table, the nodes of a search, or the sets of a dense core.
    pub states: u64,
    /// The number of terminals in the core, for a Steiner tree.
    pub terminals: Option<usize>,
    /// Why this route was taken, for a Steiner tree. The wording may change.
    pub reason: Option<&'static str>,
}

impl fmt::Display for Routed {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { route, size, width, states, terminals, reason } = self;
        write!(out, "route {route}, core {size}, ")?;
        if let Some(terminals) = terminals {
            write!(out, "terminals {terminals}, ")?;
        }
        if let Some(width) = width {
            write!(out, "width {width}, ")?;
        }
        write!(out, "{} {states}", if *route == Route::Search { "nodes" } else { "states" })?;
        reason.map_or(Ok(()), |reason| write!(out, ": {reason}"))
    }
}
