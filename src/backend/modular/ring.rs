//! Chooses the ring that a modulus is computed in.

use crate::arith::rings::binary::Binary;
use crate::arith::rings::image::Residues;
use crate::arith::rings::integer::IntegerSlice;
use crate::arith::rings::modulus::Modulus;
use crate::arith::rings::residue::{Narrow, Wide};
use crate::backend::primes::via_primes::ViaPrimes;
use crate::engine::{Dispatch, Engine};
use crate::runtime::{Method, Simd};
use crate::series::{Algorithm, RunsOn};

/// The ring that a modulus is computed in.
#[derive(Clone, Copy)]
pub enum ModularRing {
    Narrow(Narrow),
    Words(Binary<u32>),
    Quads(Binary<u64>),
    /// A modulus without SIMD lanes, whose convolutions go through primes.
    Wide(Wide),
}

/// An algorithm that is compiled for each [`ModularRing`].
pub trait ModularAlgorithm:
    RunsOn<Engine<Narrow>>
    + RunsOn<Engine<Binary<u32>>>
    + RunsOn<Engine<Binary<u64>>>
    + RunsOn<ViaPrimes>
{
}

impl<T: Algorithm> ModularAlgorithm for T {}

impl ModularRing {
    /// The fastest ring for the modulus that supports the method.
    pub fn new(modulus: Modulus, method: Method) -> Self {
        if let Some(ring) = Narrow::new(modulus).filter(|ring| ring.supports(method)) {
            Self::Narrow(ring)
        } else if let Some(ring) = Binary::new(modulus).filter(|ring| ring.supports(method)) {
            Self::Words(ring)
        } else if let Some(ring) = Binary::new(modulus).filter(|ring| ring.supports(method)) {
            Self::Quads(ring)
        } else {
            Self::Wide(Wide(modulus))
        }
    }

    /// Whether `values` can be used without a copy.
    pub fn borrows(self, simd: Simd, values: &dyn IntegerSlice) -> bool {
        match self {
            Self::Narrow(ring) => ring.as_residues(simd, values).is_some(),
            Self::Words(ring) => ring.as_residues(simd, values).is_some(),
            Self::Quads(ring) => ring.as_residues(simd, values).is_some(),
            Self::Wide(ring) => ring.as_residues(simd, values).is_some(),
        }
    }
}
