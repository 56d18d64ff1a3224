//! The choice between a formula for a whole input, and the hard cores that its reductions leave.
//!
//! Rectangular permanents and sums in floats have such a formula. It is dense, so a sparse input is
//! faster by its cores. Those are tried first, and give up once they cannot beat the formula.

use super::contest::{Tried, attempt};
use crate::count::domain::Domain;
use crate::count::hard_core::{YEAR, closer_refusal};
use crate::error::Result;
use crate::route::Route;

/// A formula that takes less time than this is used at once. Reducing and sweeping take as long.
const BRIEF_SECONDS: f64 = 0.02;

/// A dense formula for a whole input.
pub struct Formula<'a, T> {
    pub seconds: f64,
    /// How many times each core would be counted in place of one run of the formula.
    pub core_counts: usize,
    pub run: Box<dyn FnOnce() -> Result<T> + 'a>,
}

/// The result by the `formula` or `by_cores`, as the settings ask. `formula` is called only if they
/// allow the dense route, and gives `None` if the input has no formula.
pub fn formula_or_cores<'a, T>(
    domain: &Domain,
    formula: impl FnOnce() -> Result<Option<Formula<'a, T>>>,
    by_cores: impl Fn(&Domain) -> Result<T>,
) -> Result<T> {
    let route = domain.route();
    let formula = if matches!(route, Route::Auto | Route::Dense) { formula()? } else { None };
    let Some(Formula { seconds, core_counts, run }) = formula else { return by_cores(domain) };
    if route == Route::Auto && domain.most_seconds.is_some_and(|most| most < seconds) {
        // The caller has a faster formula of its own.
        return by_cores(domain);
    } else if route == Route::Auto && seconds > BRIEF_SECONDS {
        let hurried = domain.within(seconds / core_counts as f64);
        match attempt(by_cores(&hurried))? {
            Tried::Done(result) => return Ok(result),
            // The cores had all the time that any route gets, so their refusal is final too.
            Tried::Refused(of_cores) if seconds > YEAR => {
                return match attempt(run())? {
                    Tried::Done(result) => Ok(result),
                    Tried::Refused(of_formula) => Err(closer_refusal(of_cores, of_formula)),
                };
            }
            Tried::Refused(_) => {}
        }
    }
    run()
}
