//! The private supertrait of [`Count`](crate::Count), which joins a backend to the counts.

use num_bigint::BigInt;

use super::domain::Domain;
use crate::backend::{Exact, Modular, Private};
use crate::error::Result;
use crate::runtime::in_default_float_mode;

/// A backend whose numbers `V` can hold a count.
pub trait HasDomain<V> {
    fn domain(&self, _: Private) -> Domain;
    fn value_of(&self, _: Private, count: BigInt) -> V;
}

impl HasDomain<BigInt> for Exact {
    fn domain(&self, _: Private) -> Domain {
        Domain::new(&self.settings, None)
    }
    fn value_of(&self, _: Private, count: BigInt) -> BigInt {
        count
    }
}

impl HasDomain<u64> for Modular {
    fn domain(&self, _: Private) -> Domain {
        Domain::new(&self.settings, Some(self.modulus))
    }
    fn value_of(&self, _: Private, count: BigInt) -> u64 {
        self.modulus.reduce_big(&count)
    }
}

/// Runs `count` under the settings of `backend`.
pub fn run<V, T>(
    backend: &impl HasDomain<V>,
    count: impl FnOnce(Domain) -> Result<T>,
) -> Result<T> {
    in_default_float_mode(|| count(backend.domain(Private)))
}

/// `count` as one of the backend's numbers.
pub fn value<V>(backend: &impl HasDomain<V>, count: BigInt) -> V {
    backend.value_of(Private, count)
}

pub fn values<V>(backend: &impl HasDomain<V>, counts: Vec<BigInt>) -> Vec<V> {
    counts.into_iter().map(|count| value(backend, count)).collect()
}

pub fn total<V>(backend: &impl HasDomain<V>, counts: &[BigInt]) -> V {
    value(backend, counts.iter().sum())
}
