//! Exact sums of products of Gaussian integers, by any count that works modulo a prime.
//!
//! Modulo a prime p ≡ 1 (mod 4), −1 has two square roots ±r. The count with i replaced by each
//! gives re ± r·im, and so both parts. The Chinese remainder theorem does the rest.

use num_bigint::BigInt;

use crate::arith::floats::extended::Extended;
use crate::arith::rings::crt::{Crt, most_primes};
use crate::arith::rings::image::IntegerImage;
use crate::arith::rings::residue::ResidueRing;
use crate::arith::rings::ring::{Commutative, Ring};
use crate::backend::PerPrime;
use crate::count::domain::Domain;
use crate::error::{Error, Result};
use crate::runtime::Buffer;

/// The real and the imaginary part of a sum whose modulus has at most this many `bits`. `count`
/// gets a domain with a modulus, and the value that i takes in it.
pub fn sum(
    domain: &Domain,
    bits: u64,
    count: impl Fn(&Domain, u32) -> Result<BigInt> + Sync,
) -> Result<Buffer<BigInt>> {
    let job = domain.job(1.0)?;
    let bound = Extended::new(1.0, bits as i64);
    job.budget.check(Crt::bytes(most_primes(bound)))?;
    // i is a root of unity of order 2².
    let crt = Crt::new(&job, bound, 2)?;
    if crt.primes.iter().any(|prime| prime.two_adicity() < 2) {
        return Err(Error::InvalidArgument("the result has too many digits".into()));
    }
    let modulo = domain.for_each_modulus();
    let residues = PerPrime::in_turn(job.clone(), crt, &|_, ring| {
        let root = ring.root_of_unity(2).unwrap_or_default();
        let at = |i| Ok::<_, Error>(ring.image(&count(&modulo(ring.modulus()), i)?));
        let plus = at(root)?;
        let minus = at(ring.sub(0, root))?;
        let divided = |x: u32, by: u32| ring.mul(&x, &ring.inverse(&by).unwrap_or_default());
        let real = divided(ring.add(plus, minus), 2);
        let imaginary = divided(ring.sub(plus, minus), ring.add(root, root));
        job.budget.collect([real, imaginary].into_iter())
    })?;
    residues.integers(bound, None)
}
