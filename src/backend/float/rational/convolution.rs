//! One correctly rounded convolution, by the exact backend.
//!
//! The operands become integers in the units of a [`Scaling`], which keeps them short.

use crate::arith::floats::dyadic::Shifted;
use crate::arith::floats::extended::Extended;
use crate::arith::ranks::rank;
use crate::arith::rings::image::IntegerImage;
use crate::arith::rings::integer::IntegerSlice;
use crate::arith::rings::ring::Ring;
use crate::backend::float::number::{FloatValue, MachineFloat};
use crate::backend::float::scaling::Scaling;
use crate::backend::primes::{PerPrime, maxima};
use crate::error::Result;
use crate::runtime::{Budget, Buffer, Settings, SharedSettings, work};
use crate::series::{Algebra, Algorithm, Value, Workload, bound};

/// For each operand, the exponents of its lowest and of its highest bit after `scaling`.
pub fn spans<N: FloatValue>(operands: [&[N]; 2], scaling: &Scaling) -> [(i64, i64); 2] {
    operands.map(|values| {
        let parts = values
            .iter()
            .enumerate()
            .flat_map(|(set, x)| x.parts().map(|part| (part, scaling.weight(set))));
        let spans = parts
            .filter(|(part, _)| part.mantissa != 0.0)
            .map(|(part, weight)| (part.to_dyadic().1 - weight, part.exponent - weight));
        spans.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))).unwrap_or((0, 0))
    })
}

/// The real parts of `values`, and their imaginary parts if they are complex, in units of
/// 2^`unit(set)`.
pub fn as_integers<N: FloatValue>(
    budget: &Budget,
    values: &[N],
    unit: &dyn Fn(usize) -> i64,
) -> Result<Vec<Buffer<Shifted>>> {
    let of_part = |part: usize| {
        let integer = |(set, x): (usize, &N)| Shifted::new(x.parts()[part], unit(set));
        budget.collect(values.iter().enumerate().map(integer))
    };
    (0..N::MachineFloat::PARTS).map(of_part).collect()
}

/// The real part of a convolution, followed by the imaginary part if there is one.
struct Parts<'a> {
    settings: &'a Settings,
    operands: [Vec<Buffer<Shifted>>; 2],
}

impl Algorithm for Parts<'_> {
    fn workload(&self) -> Workload {
        let parts = self.operands[0].len();
        let len = self.operands[0][0].count();
        let n = rank(len - 1);
        Workload {
            elements: n,
            values: 3.0 * len as f64,
            work: (parts * parts) as f64 * work(n),
            outputs: parts * len,
        }
    }
    fn bound(&self) -> Extended {
        let [f, g] = self
            .operands
            .each_ref()
            .map(|parts| parts.iter().map(|part| maxima(self.settings, part)).collect::<Vec<_>>());
        f.iter()
            .flat_map(|a| g.iter().map(|b| bound::convolution(a, b)))
            .fold(Extended::ZERO, |sum, x| sum + x)
    }
    fn run<A: Algebra<Ring: IntegerImage>>(&self, algebra: &mut A) -> Result<Buffer<Value<A>>> {
        let ring = algebra.ring();
        let job = algebra.job().clone();
        let len = self.operands[0][0].count();
        let mut sums = algebra.budget().filled(self.workload().outputs, ring.zero())?;
        let mut term = algebra.budget().filled(len, ring.zero())?;
        for (i, f) in self.operands[0].iter().enumerate() {
            for (j, g) in self.operands[1].iter().enumerate() {
                algebra.convolve(&ring.import(&job, f)?, &ring.import(&job, g)?, &mut term)?;
                for (sum, term) in sums[(i ^ j) * len..].iter_mut().zip(term.iter().cloned()) {
                    *sum = if i & j == 1 {
                        ring.sub(sum.clone(), term)
                    } else {
                        ring.add(sum.clone(), term)
                    };
                }
            }
        }
        Ok(sums)
    }
}

/// h = f * g, correctly rounded. `spans` are those of the operands under `scaling`.
pub fn convolve<N: FloatValue>(
    settings: &SharedSettings,
    operands: [&[N]; 2],
    scaling: &Scaling,
    spans: [(i64, i64); 2],
    h: &mut [N],
) -> Result<()> {
    let len = h.len();
    let budget = settings.budget();
    let integers =
        |i: usize| as_integers(&budget, operands[i], &|set| scaling.weight(set) + spans[i].0);
    let product = Parts { settings, operands: [integers(0)?, integers(1)?] };
    let rounded = PerPrime::of(settings, &product, product.bound(), 16)?.collect(
        Extended::ZERO,
        0,
        |index, digits| {
            let (negative, limbs) = digits.limbs();
            Ok(Extended::rounded(
                negative,
                limbs,
                scaling.weight(index & (len - 1)) + spans[0].0 + spans[1].0,
                N::FLOOR,
            ))
        },
    )?;
    for (set, value) in h.iter_mut().enumerate() {
        *value = N::from_parts([
            rounded[set],
            rounded.get(len + set).copied().unwrap_or(Extended::ZERO),
        ]);
    }
    Ok(())
}
