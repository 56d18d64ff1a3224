//! How far a float result may be from the exact one.

use crate::error::{Error, Result};

/// The unit roundoff: the largest relative error of one operation in `f64`.
pub const U: f64 = f64::EPSILON / 2.0;

/// A larger relative tolerance would gain nothing, and could hide a subnormal or an overflow.
pub const LOOSEST: f64 = 0.25;

/// A value is within the tolerance if its error is within either of the two parts. If both are 0,
/// it must be correctly rounded.
#[derive(Clone, Copy, Debug, Default)]
pub struct Tolerance {
    pub relative: f64,
    pub absolute: f64,
}

impl Tolerance {
    pub fn relative(relative: f64) -> Self {
        Self { relative, absolute: 0.0 }
    }

    /// Fails if a part is negative or NaN.
    pub fn check(self) -> Result<()> {
        for (name, value) in [("the tolerance", self.relative), ("atol", self.absolute)] {
            if value.is_nan() || value < 0.0 {
                return Err(Error::InvalidArgument(format!(
                    "{name} is {value}; it must be 0 or more"
                )));
            }
        }
        Ok(())
    }

    /// The same, but no looser than [`LOOSEST`].
    pub fn capped(self) -> Self {
        Self { relative: self.relative.min(LOOSEST), ..self }
    }

    /// Whether it leaves room for the error `relative_error`·|x| in some values x.
    pub fn exceeds(self, relative_error: f64) -> bool {
        self.relative > relative_error || self.absolute > 0.0
    }

    /// The factor by which a computed value ĥ must exceed its error bound e. If |ĥ| > e + e/τ, then
    /// e < τ·|h|.
    pub fn margin(self) -> f64 {
        1.0 + 1.0 / self.relative.max(0.0)
    }

    /// The magnitude that a computed value must exceed, if its error is at most `error`. It is NaN
    /// if `error` is, so that nothing exceeds it.
    pub fn threshold(self, error: f64) -> f64 {
        if error < self.absolute { -1.0 } else { error * self.margin() }
    }

    /// Whether a value of this `magnitude` is within the tolerance, if it is off by at most `error`
    /// and is then rounded once more.
    pub fn accepts_rounded(self, magnitude: f64, error: f64) -> bool {
        let is_large = magnitude > error * Self::relative(self.relative - 2.0 * U).margin();
        magnitude.is_finite() && (is_large || error + 2.0 * U * magnitude < self.absolute)
    }
}
