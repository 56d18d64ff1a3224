//! Runs an algorithm on the integers, in the cheapest representation that its bound allows:
//! wrapping 64-bit words, residues modulo several primes, or big integers.

use num_bigint::BigInt;

use super::output::{Output, from_words, narrowed};
use crate::arith::floats::extended::Extended;
use crate::arith::rings::binary::Binary;
use crate::arith::rings::crt::separates;
use crate::arith::rings::modulus::Modulus;
use crate::arith::rings::residue::Narrow;
use crate::arith::rings::ring::Native;
use crate::backend::primes::{PerPrime, sum_bytes};
use crate::backend::sizing::{self, Need};
use crate::engine::Engine;
use crate::error::Result;
use crate::runtime::{Buffer, Method, Settings};
use crate::series::{Algorithm, RunsOn};

pub const INTEGERS: Native<BigInt> = Native::RING;

/// While num-bigint multiplies, it allocates up to this many times the size of the product.
pub const PRODUCT_ROOM: u128 = 10;

/// An algorithm that is compiled for each of the three representations.
pub trait ExactAlgorithm:
    RunsOn<Engine<Binary<u64>>> + RunsOn<Engine<Narrow>> + RunsOn<Engine<Native<BigInt>>>
{
}

impl<T: Algorithm> ExactAlgorithm for T {}

/// The size of result, in bits, from which the engine runs on big integers instead of primes, whose
/// conversions take quadratic time. The two took equal time near 2,500 bits at n = 8, and 5,500 at
/// n = 14.
fn big_from_bits(n: usize) -> i64 {
    1000 + 300 * n as i64
}

/// The ring modulo 2^63, if it can represent every integer within ±`bound` and one prime cannot. A
/// run in it takes 1.7 times as long as a run modulo one prime, and needs no reconstruction.
fn in_place_of_primes(bound: Extended) -> Option<Binary<u64>> {
    let fits = |bits| separates(Extended::new(1.0, bits), bound);
    Binary::new(Modulus::new(1 << 63)).filter(|_| fits(63) && !fits(30))
}

/// Runs `algorithm`, and leaves room for the caller to grow each entry by `growth` bits.
pub fn run<O: Output>(
    settings: &Settings,
    algorithm: &dyn ExactAlgorithm,
    growth: i64,
) -> Result<Buffer<O>> {
    let bound = algorithm.bound();
    let digits = O::digit_bytes(bound.exponent + growth);
    // Entries that grow are converted afterward, into a second list.
    let lists = if growth > 0 { 2 } else { 1 };
    let entry = EntrySize { digits, total: digits + lists * size_of::<O>() as u128 };

    // The other methods need roots of unity, which only the primes have.
    let takes_any_ring = matches!(settings.method, Method::Auto | Method::Zeta | Method::Naive);
    let is_huge = bound.exponent >= big_from_bits(algorithm.workload().elements);
    if takes_any_ring
        && algorithm.suits_wrapping_words()
        && let Some(ring) = in_place_of_primes(bound)
    {
        in_words(settings, algorithm, ring, entry)
    } else if takes_any_ring && is_huge && !algorithm.divides() {
        in_big_integers(settings, algorithm, bound, growth)
    } else {
        let residues = PerPrime::of(settings, algorithm, bound, entry.total)?;
        residues.collect(O::from(0), entry.digits, O::from_digits)
    }
}

/// The bytes that one entry of the result takes.
struct EntrySize {
    /// On the heap.
    digits: u128,
    /// On the heap and in lists together.
    total: u128,
}

fn in_words<O: Output>(
    settings: &Settings,
    algorithm: &dyn ExactAlgorithm,
    ring: Binary<u64>,
    entry: EntrySize,
) -> Result<Buffer<O>> {
    let workload = algorithm.workload();
    let need = Need {
        later: entry.total * workload.outputs as u128,
        ..Need::of(workload, size_of::<u64>())
    };
    let job = sizing::job(settings, workload, 1, need)?;
    let residues = sizing::run(ring, algorithm, &job, workload.elements, need)?;
    from_words(&job.budget.with_digits(entry.digits), residues)
}

fn in_big_integers<O: Output>(
    settings: &Settings,
    algorithm: &dyn ExactAlgorithm,
    bound: Extended,
    growth: i64,
) -> Result<Buffer<O>> {
    let workload = algorithm.workload();
    // An intermediate sum has up to 4^n terms.
    let digits = sum_bytes(bound.exponent + growth.max(2 * workload.elements as i64));
    let value_bytes = size_of::<BigInt>().saturating_add(digits.try_into().unwrap_or(usize::MAX));
    let need =
        Need::of(workload, value_bytes).plus(size_of::<O>() as u128 * workload.outputs as u128);
    let mut job = sizing::job(settings, workload, 1, need)?;
    job.budget = job.budget.with_digits(digits);
    let _products = job.budget.reserve(PRODUCT_ROOM * digits * job.threads as u128)?;
    let values = sizing::run(INTEGERS, algorithm, &job, workload.elements, need)?;
    narrowed(&job.budget, values)
}
