//! Exact sums: modulo the caller's number, or modulo enough primes.
//!
//! A fraction a/b is a·b⁻¹ modulo a prime that does not divide b. A sum times a common denominator
//! is an integer, which the residues determine. A complex weight is evaluated twice, with each
//! square root of −1 in place of i.

use num_bigint::BigInt;
use num_traits::{One, Zero};

use super::estimates::InFloats;
use super::inquiry::Inquiry;
use super::plan::Planned;
use super::residues::{Lane, Passes};
use super::sums::Rung;
use super::weights::Fraction;
use crate::arith::floats::extended::Extended;
use crate::arith::rings::crt::{Crt, most_primes};
use crate::arith::rings::gaussian::Gaussian;
use crate::arith::rings::residue::{Narrow, ResidueRing, Wide};
use crate::arith::rings::ring::{Commutative, Native, Ring};
use crate::backend::{PRODUCT_ROOM, PerPrime, Weights, common_multiple, digit_bytes};
use crate::circuit::derivatives::Sums;
use crate::error::{Error, Result};
use crate::runtime::Buffer;

pub struct Exactly<'a> {
    pub inquiry: &'a Inquiry<'a>,
    pub weights: &'a Weights<'a>,
    /// The floats that bound the results. `None` modulo a number, which needs no bound.
    magnitudes: Option<InFloats<'a, 1>>,
}

impl Rung for Exactly<'_> {
    type Value = Fraction;

    fn constant(&self, is_one: bool) -> Fraction {
        Fraction::integer(self.inquiry.domain.reduce(is_one.into()))
    }
    fn is_zero(&self, x: &Fraction) -> bool {
        x.numerator.iter().all(Zero::is_zero)
    }
    fn mul(&self, a: &Fraction, b: &Fraction) -> Result<Fraction> {
        let domain = self.inquiry.domain;
        let digits = domain.digits((a.bits() + b.bits()) as f64);
        if digits > 1 << 12 {
            domain.settings.poll()?;
        }
        domain.budget.check(PRODUCT_ROOM * digits)?;
        domain.keep(digits)?;
        let numerator = Gaussian(Native::RING).mul(&a.numerator, &b.numerator);
        Ok(Fraction {
            numerator: numerator.map(|part| domain.reduce(part)),
            denominator: &a.denominator * &b.denominator,
        })
    }
    fn sums(&self, circuit: &Planned, by_item: bool) -> Result<Sums<Fraction>> {
        let budget = &self.inquiry.domain.budget;
        let outputs = 1 + if by_item { circuit.part.items.len() } else { 0 };
        let passes = Passes { circuit, weights: self.weights, outputs };
        let mut values = match (self.weights.modulus, &self.magnitudes) {
            (Some(modulus), _) => {
                let residues = passes.residues(&[Lane { modulus, root: 0 }])?;
                budget.collect(residues.iter().map(|&residue| Fraction::integer(residue)))?
            }
            (None, Some(magnitudes)) => {
                self.by_primes(passes, magnitudes.sums(circuit, false)?.total.magnitude())?
            }
            // The results would have tens of billions of bits.
            (None, None) => return Err(Error::OutOfMemory { needed: 1 << 36, available: None }),
        };
        let total = values.pop().unwrap_or_else(|| self.constant(false));
        Ok(Sums { total, by_item: values })
    }
}

impl<'a> Exactly<'a> {
    pub fn new(inquiry: &'a Inquiry, weights: &'a Weights) -> Self {
        let magnitudes =
            weights.modulus.is_none().then(|| InFloats::within(inquiry, weights, f64::INFINITY));
        Self { inquiry, weights, magnitudes: magnitudes.flatten() }
    }

    /// The outputs of the `passes`, whose moduli are at most about `magnitude`.
    fn by_primes(&self, passes: Passes, magnitude: Extended) -> Result<Buffer<Fraction>> {
        let domain = self.inquiry.domain;
        let Passes { circuit, outputs, .. } = passes;
        let denominator = self.denominator(circuit)?;
        // The magnitude is far closer than a factor of 2.
        let bound = magnitude * Extended::magnitude(&denominator) * 2.0.into();
        let is_complex =
            |&item: &u32| self.weights.float(item as usize).is_some_and(|z| z.im != 0.0);
        let parts = 1 + usize::from(circuit.part.items.iter().any(is_complex));

        let primes = most_primes(bound);
        domain
            .budget
            .check(16 * u128::from(primes) * (parts * outputs) as u128 + Crt::bytes(primes))?;
        let job = domain.job(0.0)?;
        let root = |prime: Narrow| if parts == 1 { Some(0) } else { prime.root_of_unity(2) };
        let allowed =
            |prime: Narrow| root(prime).is_some() && prime.modulus().reduce_big(&denominator) != 0;
        let crt = Crt::among(&job, bound, parts, &allowed)?;
        let lanes = crt.primes.iter().flat_map(|&prime| {
            let root = root(prime).unwrap_or_default();
            let roots = [root, prime.sub(0, root)].into_iter().take(parts);
            roots.map(move |root| Lane { modulus: prime.modulus(), root: root.into() })
        });
        let lanes = domain.budget.gather(lanes)?;
        let residues = passes.residues(&lanes)?;

        let scaled = |position: usize, prime: Narrow| {
            let ring = Wide(prime.modulus());
            let own = &residues[position * parts * outputs..][..parts * outputs];
            let scale = ring.0.reduce_big(&denominator);
            if parts == 1 {
                return job.budget.collect(own.iter().map(|x| ring.mul(x, &scale) as u32));
            }
            // The two lanes hold re + im·root and re − im·root.
            let divided = |by: u64| ring.mul(&scale, &ring.inverse(&by).unwrap_or_default());
            let root = lanes[2 * position].root;
            let [for_re, for_im] = [divided(2), divided(ring.add(root, root))];
            let pairs = own[..outputs].iter().zip(&own[outputs..]);
            let both = pairs.flat_map(|(&x, &y)| {
                [ring.mul(&ring.add(x, y), &for_re), ring.mul(&ring.sub(x, y), &for_im)]
            });
            job.budget.gather(both.map(|residue| residue as u32))
        };
        let mut integers = PerPrime::in_turn(job.clone(), crt, &scaled)?.integers(bound, None)?;
        let budget = domain.budget.with_digits(digit_bytes(denominator.bits() as i64));
        let fractions = budget.collect(integers.chunks_mut(parts).map(|parts| Fraction {
            numerator:
                [0, 1].map(|part| parts.get_mut(part).map(std::mem::take).unwrap_or_default()),
            denominator: denominator.clone(),
        }))?;
        Ok(fractions.with(integers.into_reservation()))
    }

    /// A common denominator of the solutions of a part. That is the product of all denominators, or
    /// if it is smaller, their least common multiple once for each item of a solution.
    fn denominator(&self, circuit: &Planned) -> Result<BigInt> {
        let domain = self.inquiry.domain;
        let items = circuit.part.items.iter();
        let all = items.map(|&item| self.weights.exact(item as usize).denominator);
        let all = domain.budget.gather(all.filter(|denominator| !denominator.is_one()))?;
        let bits: u64 = all.iter().map(BigInt::bits).sum();
        let _digits = domain.budget.reserve(u128::from(bits) / 8 + 32 * all.len() as u128)?;
        let most_items = circuit.part.most_items();
        if most_items < all.len() {
            let multiple = common_multiple(&domain.settings, all.iter())?;
            if multiple.bits().saturating_mul(most_items as u64) < bits {
                return domain.pow(&multiple, most_items);
            }
        }
        domain.product(&all)
    }
}
