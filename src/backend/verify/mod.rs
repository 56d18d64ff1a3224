//! Verifies integer and modular results against the definition.

mod checksum;
mod identities;
mod residues;

use std::fmt::Debug;
use std::ops::{Div, Sub};

pub use identities::{Checker, believe};
use num_bigint::BigInt;
use num_traits::{One, ToPrimitive, Zero};
pub use residues::{List, Modulo, random_words};

use crate::error::{Error, Result};
use crate::naive::entry::{self, LazyOperand};
use crate::naive::remainder::Remainder;
use crate::operation::Operation;
use crate::runtime::Settings;
use crate::verified::Verified;

pub fn mismatch(index: usize, found: impl Debug, expected: Option<impl Debug>) -> Error {
    let expected = expected.map_or("another value".into(), |value| format!("{value:?}"));
    Error::Mismatch { index, found: format!("{found:?}"), expected }
}

/// Verifies residues modulo `modulus`. Without one, verifies integers modulo a random prime. The
/// operands must be valid.
pub fn integers<T, O>(
    settings: &Settings,
    modulus: Option<u64>,
    operation: Operation,
    operands: &[&[T]],
    result: &[O],
) -> Result<Verified>
where
    T: Clone + ToPrimitive + Into<BigInt>,
    O: Clone + Debug + ToPrimitive + Into<BigInt>,
{
    let ring = modulus.map_or_else(Modulo::random_prime, Modulo);
    let f = operands[0];
    let g = operands[operands.len() - 1];
    let f_at = |i| ring.of(&f[i]);
    let g_at = |i| ring.of(&g[i]);
    let h_at = |i| ring.of(&result[i]);
    let lists = [List::new(f.len(), &f_at), List::new(g.len(), &g_at)];
    let h = List::new(result.len(), &h_at);
    let Some(index) = Checker::new(settings, ring)?.first_error(operation, lists, h)? else {
        return Ok(Verified::all(result.len()));
    };
    Err(match modulus {
        Some(modulus) => mismatch(
            index,
            &result[index],
            by_definition(operation, operands, result, index, |x| Remainder::new(x, modulus))?,
        ),
        None => mismatch(
            index,
            &result[index],
            by_definition(operation, operands, result, index, |x| x)?,
        ),
    })
}

/// The correct entry at `index`, in the ring that `lift` maps to. `None` if that would take too
/// long.
fn by_definition<T, O, W>(
    operation: Operation,
    operands: &[&[T]],
    result: &[O],
    index: usize,
    lift: impl Fn(BigInt) -> W,
) -> Result<Option<W>>
where
    T: Clone + Into<BigInt>,
    O: Clone + Into<BigInt>,
    W: Clone + Debug + Zero + One + Sub<Output = W> + Div<Output = W>,
{
    let lift = &lift;
    let lifted = Vec::from_iter(
        operands
            .iter()
            .map(|values| (values.len(), move |i: usize| lift(values[i].clone().into()))),
    );
    let operands: Vec<LazyOperand<W>> = lifted.iter().map(|(len, at)| (*len, at as _)).collect();
    entry::at(operation, &operands, &|i| lift(result[i].clone().into()), index)
}
