//! Complex set functions over an algebra of real ones.

use super::{Algebra, Value};
use crate::arith::rings::gaussian::Gaussian;
use crate::arith::rings::ring::Ring;
use crate::error::Result;
use crate::runtime::Job;

/// Runs each complex convolution as three real ones (Karatsuba's trick), in three real arrays. The
/// job accounts for the complex values.
pub struct Complexified<'a, A>(pub &'a mut A, pub Job);

impl<A: Algebra> Algebra for Complexified<'_, A> {
    type Ring = Gaussian<A::Ring>;

    fn ring(&self) -> Self::Ring {
        Gaussian(self.0.ring())
    }
    fn job(&self) -> &Job {
        &self.1
    }

    /// (a + bi)(c + di) = (ac − bd) + ((a + b)(c + d) − ac − bd)i
    fn convolve(
        &mut self,
        f: &[Value<Self>],
        g: &[Value<Self>],
        h: &mut [Value<Self>],
    ) -> Result<()> {
        let ring = self.0.ring();
        let budget = self.0.budget().clone();
        let mut product = budget.filled(h.len(), ring.zero())?;
        for step in 0..3 {
            let part = |z: &Value<Self>| {
                z.get(step).cloned().unwrap_or_else(|| ring.add(z[0].clone(), z[1].clone()))
            };
            self.0.convolve(
                &budget.collect(f.iter().map(part))?,
                &budget.collect(g.iter().map(part))?,
                &mut product,
            )?;
            for ([re, im], x) in h.iter_mut().zip(product.iter().cloned()) {
                match step {
                    0 => {
                        *re = x.clone();
                        *im = x;
                    }
                    1 => {
                        *re = ring.sub(re.clone(), x.clone());
                        *im = ring.add(im.clone(), x);
                    }
                    _ => *im = ring.sub(x, im.clone()),
                }
            }
        }
        Ok(())
    }
}
