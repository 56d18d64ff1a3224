//! Exact sums of products of Gaussian integers, by any count that works modulo a prime.
//!
//! Modulo a prime p ≡ 1 (mod 4), −1 has two square roots ±r. The count with i replaced by each
//! gives re ± r·im, and so both parts. The Chinese remainder theorem does the rest.

use num_bigint::BigInt;
use num_traits::One;

use crate::arith::rings::modulus::Modulus;
use crate::arith::rings::residue::Wide;
use crate::arith::rings::ring::{Commutative, Ring};
use crate::count::domain::Domain;
use crate::error::{Error, Result};

/// The real and the imaginary part of a sum whose modulus has at most this many `bits`. `count`
/// gets a domain with a modulus, and the value that i takes in it.
pub fn sum(
    domain: &Domain,
    bits: u64,
    count: impl Fn(&Domain, u64) -> Result<BigInt>,
) -> Result<[BigInt; 2]> {
    let _digits = domain.budget.reserve(bits.into())?;
    let mut parts = [BigInt::ZERO, BigInt::ZERO];
    let mut product = BigInt::one();
    // Half of these primes are 5 modulo 8. Then 2 is not a square, so 2^((p − 1) / 4) is a square
    // root of −1.
    let mut primes =
        (1 << 26..1 << 27).rev().map(|k| 8 * k + 5).filter(|&p| primal_check::miller_rabin(p));
    while product.bits() < bits + 2 {
        let prime = primes
            .next()
            .ok_or_else(|| Error::InvalidArgument("the result has too many digits".into()))?;
        let ring = Wide(Modulus::new(prime));
        let root = ring.pow(&2, prime / 4);
        let at = |i: u64| count(&domain.modulo(ring.0), i).map(|sum| ring.0.reduce_big(&sum));
        let [plus, minus] = [at(root)?, at(prime - root)?];
        let divided = |x: u64, by: u64| ring.mul(&x, &ring.inverse(&by).unwrap_or_default());
        let residues = [
            divided(ring.add(plus, minus), 2),
            divided(ring.sub(plus, minus), ring.add(root, root)),
        ];
        for (part, residue) in parts.iter_mut().zip(residues) {
            *part += &product
                * divided(ring.sub(residue, ring.0.reduce_big(part)), ring.0.reduce_big(&product));
        }
        product *= prime;
    }
    Ok(parts.map(|part| if 2 * &part > product { part - &product } else { part }))
}
