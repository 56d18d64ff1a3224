//! The one error type of the crate.

use std::fmt;

use crate::route::Route;

/// The result of every fallible function of this crate.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a job was refused or did not finish.
#[derive(Debug)]
#[non_exhaustive]
pub enum Error {
    /// A set function does not have 2^n values.
    #[non_exhaustive]
    NotPowerOfTwo {
        /// Which slice, counted from 0 in the order of the arguments.
        operand: usize,
        /// Its length.
        len: usize,
    },

    /// Two slices that must be equally long are not.
    #[non_exhaustive]
    LengthMismatch {
        /// Which slice, counted from 0 in the order of the arguments.
        operand: usize,
        /// Its length.
        len: usize,
        /// The length it must have.
        expected: usize,
    },

    /// The modulus is 0.
    ZeroModulus,

    /// An input holds NaN or an infinity.
    #[non_exhaustive]
    NotFinite {
        /// Which slice, counted from 0 in the order of the arguments.
        operand: usize,
        /// The position in it.
        index: usize,
    },

    /// A cost is NaN, or an infinity with the wrong sign: one that would beat every finite cost.
    #[non_exhaustive]
    NotACost {
        /// Which slice, counted from 0 in the order of the arguments.
        operand: usize,
        /// The position in it.
        index: usize,
        /// What it is.
        found: String,
        /// The infinity that is allowed.
        forbidden: f64,
    },

    /// The value at the empty set is not one that the operation is defined for.
    #[non_exhaustive]
    EmptySetValue {
        /// Which slice, counted from 0 in the order of the arguments.
        operand: usize,
        /// What it is.
        found: String,
        /// What it must be.
        required: String,
    },

    /// An entry of the result does not fit the type asked for.
    #[non_exhaustive]
    Overflow {
        /// The position in the result.
        index: usize,
        /// The name of the type.
        target: &'static str,
    },

    /// The job needs more memory than the budget or the system allows.
    #[non_exhaustive]
    OutOfMemory {
        /// The least memory that the job needs, in bytes, saturating at `u128::MAX`.
        needed: u128,
        /// The budget in bytes, or `None` if the system refused the allocation.
        available: Option<u64>,
    },

    /// A hard core is too large for memory. A hard core is a part of a graph or family that the
    /// reductions cannot simplify further.
    #[non_exhaustive]
    CoreTooLarge {
        /// The size of the core.
        size: usize,
        /// What `size` counts: vertices or elements.
        unit: &'static str,
        /// The least memory that the job needs, in bytes, saturating at `u128::MAX`.
        needed: u128,
        /// The budget in bytes, or `None` if the system refused the allocation.
        available: Option<u64>,
        /// The width of the best decomposition that was found, if a sweep was considered.
        width: Option<usize>,
        /// The estimate for a search, if one was considered.
        search_seconds: Option<f64>,
    },

    /// The decomposition is wider than a sweep can encode in its states, even if memory would
    /// suffice.
    #[non_exhaustive]
    TooWide {
        /// The width of the best decomposition that was found.
        width: usize,
        /// The largest width that the sweep supports.
        limit: usize,
    },

    /// A route is estimated to take too long.
    #[non_exhaustive]
    TooSlow {
        /// Never [`Route::Auto`].
        route: Route,
        /// The estimated time on one thread.
        seconds: f64,
        /// The width of the decomposition, for a sweep.
        width: Option<usize>,
    },

    /// The search for a coloring was given up, because its bounds stayed far apart.
    #[non_exhaustive]
    Undecided {
        /// The fewest colors that are not ruled out. For the chromatic number, that is a lower
        /// bound.
        lower: usize,
        /// The colors of the best coloring found.
        upper: usize,
    },

    /// An edge or a set lies in no bag of the [`Decomposition`](crate::Decomposition).
    #[non_exhaustive]
    NoBag {
        /// Its vertices or elements.
        members: Vec<usize>,
    },

    /// An edge has a negative weight, which the Steiner tree solver does not support.
    #[non_exhaustive]
    NegativeWeight {
        /// Its vertices.
        ends: (usize, usize),
    },

    /// No tree holds all the terminals.
    #[non_exhaustive]
    Disconnected {
        /// Two terminals that lie in different components.
        terminals: (usize, usize),
    },

    /// The weight of an item is not one that the question is defined for.
    #[non_exhaustive]
    BadWeight {
        /// The position of the item.
        item: usize,
        /// What the weight must be.
        required: &'static str,
    },

    /// A weighted total is too large or too small for `f64`.
    #[non_exhaustive]
    OutOfRange {
        /// The decimal logarithm of its magnitude.
        log10: f64,
    },

    /// A setting or an argument is outside its range.
    InvalidArgument(String),

    /// The [`Observer`](crate::Observer) asked to stop.
    Cancelled,

    /// A result differs from the definition.
    #[non_exhaustive]
    Mismatch {
        /// The first position that differs: for a set function, the bit mask of the set.
        index: usize,
        /// What the result holds there.
        found: String,
        /// What the definition gives.
        expected: String,
    },

    /// One row of a batch has failed.
    #[non_exhaustive]
    InRow {
        /// The first row that failed, counted from 0.
        row: usize,
        /// The error of that row as a job of its own. Its positions are within the row.
        cause: Box<Error>,
    },

    /// A file is not in the format that it should be in.
    #[non_exhaustive]
    Parse {
        /// The line, counted from 1, if the fault has one.
        line: Option<usize>,
        /// What is wrong, and what to do.
        cause: String,
    },

    /// Reading or writing failed.
    Io(std::io::Error),
}

impl Error {
    /// The slice that the error is about, counted from 0 in the order of the arguments.
    pub fn operand(&self) -> Option<usize> {
        match *self {
            Self::NotPowerOfTwo { operand, .. }
            | Self::LengthMismatch { operand, .. }
            | Self::NotFinite { operand, .. }
            | Self::NotACost { operand, .. }
            | Self::EmptySetValue { operand, .. } => Some(operand),
            Self::InRow { ref cause, .. } => cause.operand(),
            _ => None,
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NotPowerOfTwo { len, .. } => {
                let hint = one_short(*len);
                write!(out, "{len} values, but a set function has 2^n: one for each subset{hint}")
            }
            Self::LengthMismatch { len, expected, .. } => write!(
                out,
                "{len} values, but {expected} are needed: the set functions must be equally long"
            ),
            Self::ZeroModulus => write!(out, "the modulus is 0; it must be from 1 to 2^64 - 1"),
            Self::NotFinite { index, .. } => write!(out, "entry {index} is NaN or infinite"),
            Self::NotACost { index, found, forbidden, .. } => write!(
                out,
                "entry {index} is {found}, but it must be finite, or {forbidden} to forbid the set"
            ),
            Self::EmptySetValue { found, required, .. } => write!(
                out,
                "the value at the empty set (entry 0) is {found}, but it must be {required}"
            ),
            Self::Overflow { index, target } => {
                write!(out, "entry {index} of the result overflows {target}")
            }
            Self::OutOfMemory { needed, available } => {
                write!(
                    out,
                    "the job needs {} of memory, but {}",
                    Bytes(*needed),
                    Available(*available)
                )
            }
            Self::CoreTooLarge { size, unit, needed, available, width, search_seconds } => {
                write!(out, "the hard core has {size} {unit}")?;
                if let Some(width) = width {
                    write!(out, ", width {width},")?;
                }
                write!(out, " and would need {} of memory, ", Bytes(*needed))?;
                write!(out, "but {}", Available(*available))?;
                search_seconds
                    .map_or(Ok(()), |time| write!(out, "; a search would take {}", Seconds(time)))
            }
            Self::TooWide { width, limit } => write!(
                out,
                "the hard core has width {width}, and a sweep for this count takes at most {limit}"
            ),
            Self::TooSlow { route, seconds, width } => {
                write!(out, "the {route} route would take {} on the hard core", Seconds(*seconds))?;
                width.map_or(Ok(()), |width| write!(out, ", which has width {width}"))
            }
            Self::Undecided { lower, upper } => write!(
                out,
                "the search for a coloring has stalled: {upper} colors are enough, \
                 and it cannot tell whether {lower} are"
            ),
            Self::NoBag { members } => {
                write!(out, "no bag of the decomposition holds all of {members:?}, counted from 0")
            }
            Self::NegativeWeight { ends: (u, v) } => write!(
                out,
                "the edge between the vertices {u} and {v}, counted from 0, has a negative weight"
            ),
            Self::Disconnected { terminals: (u, v) } => {
                write!(out, "no path joins the terminals {u} and {v}, counted from 0")
            }
            Self::BadWeight { item, required } => {
                write!(out, "the weight of item {item} must be {required}")
            }
            Self::OutOfRange { log10 } => write!(
                out,
                "a total is about 10^{log10:.0}, which is outside the range of f64; use logarithms or fractions"
            ),
            Self::InvalidArgument(cause) | Self::Parse { line: None, cause } => {
                out.write_str(cause)
            }
            Self::Cancelled => out.write_str("cancelled"),
            Self::Mismatch { index, found, expected } => {
                write!(out, "entry {index} is {found}, but the definition gives {expected}")
            }
            Self::InRow { row, cause } => write!(out, "row {row}: {cause}"),
            Self::Parse { line: Some(line), cause } => write!(out, "line {line}: {cause}"),
            Self::Io(error) => error.fmt(out),
        }
    }
}

// These are written out, because a macro that derives them would be a tenth of a user's first build.
impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        if let Self::Io(error) = self { error.source() } else { None }
    }
}

impl From<std::io::Error> for Error {
    fn from(error: std::io::Error) -> Self {
        Self::Io(error)
    }
}

/// A hint for a list that is one value short of a power of two. Tables of games and of scores often
/// leave out the empty set.
fn one_short(len: usize) -> &'static str {
    if len.wrapping_add(1).is_power_of_two() && len > 0 {
        ". It seems that the empty set is missing: its value comes first, \
         and the others follow in bit-mask order ({0}, {1}, {0,1}, {2}, …), not by size"
    } else {
        ""
    }
}

/// Displays a size in binary units.
pub(crate) struct Bytes(pub u128);

impl fmt::Display for Bytes {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        const UNITS: [&str; 6] = ["KiB", "MiB", "GiB", "TiB", "PiB", "EiB"];
        let bits = self.0.max(1).ilog2();
        match bits as usize / 10 {
            0 => write!(out, "{} bytes", self.0),
            k @ 1..=6 => {
                write!(out, "{:.1} {}", self.0 as f64 / 1024f64.powi(k as i32), UNITS[k - 1])
            }
            _ => write!(out, "at least 2^{bits} bytes"),
        }
    }
}

/// Displays an estimated duration in the largest fitting unit.
struct Seconds(f64);

impl fmt::Display for Seconds {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let days = self.0 / 86_400.0;
        match days / 365.25 {
            _ if self.0 < 200.0 => write!(out, "about {:.0} seconds", self.0),
            _ if days < 2.0 => write!(out, "about {:.1} hours", 24.0 * days),
            ..2.0 => write!(out, "about {days:.1} days"),
            years @ ..1e4 => write!(out, "about {years:.0} years"),
            years @ ..1e99 => write!(out, "about 10^{:.0} years", years.log10()),
            _ => write!(out, "more than 10^99 years"),
        }
    }
}

/// Displays the memory budget, or the system's refusal if there is none.
struct Available(Option<u64>);

impl fmt::Display for Available {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            Some(bytes) => write!(out, "there is only {}", Bytes(bytes.into())),
            None => write!(out, "the system does not grant that much"),
        }
    }
}
