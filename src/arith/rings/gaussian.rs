//! A ring with a square root of −1 adjoined.

use super::ring::{Commutative, Ring};

/// The ring R\[i\]. An element is a real and an imaginary part.
#[derive(Clone, Copy)]
pub struct Gaussian<R>(pub R);

impl<R: Ring> Gaussian<R> {
    pub fn conjugate(self, [re, im]: [R::Element; 2]) -> [R::Element; 2] {
        [re, self.0.sub(self.0.zero(), im)]
    }

    pub fn norm(self, z: &[R::Element; 2]) -> R::Element {
        self.0.dot(z.iter().zip(z))
    }
}

impl<R: Ring> Ring for Gaussian<R> {
    type Element = [R::Element; 2];
    type Sum = Self::Element;

    fn zero(self) -> Self::Element {
        [self.0.zero(), self.0.zero()]
    }
    fn add(self, [a, b]: Self::Element, [c, d]: Self::Element) -> Self::Element {
        [self.0.add(a, c), self.0.add(b, d)]
    }
    fn sub(self, [a, b]: Self::Element, [c, d]: Self::Element) -> Self::Element {
        [self.0.sub(a, c), self.0.sub(b, d)]
    }
    fn empty_sum(self) -> Self::Sum {
        self.zero()
    }
    fn add_product(
        self,
        sum: Self::Sum,
        [a, b]: &Self::Element,
        [c, d]: &Self::Element,
    ) -> Self::Sum {
        let ring = self.0;
        self.add(
            sum,
            [ring.sub(ring.mul(a, c), ring.mul(b, d)), ring.add(ring.mul(a, d), ring.mul(b, c))],
        )
    }
    fn reduce(self, sum: Self::Sum) -> Self::Element {
        sum
    }
}

impl<R: Commutative> Commutative for Gaussian<R> {
    fn integer(self, value: u64) -> Self::Element {
        [self.0.integer(value), self.0.zero()]
    }
    fn inverse(self, z: &Self::Element) -> Option<Self::Element> {
        let scale = self.0.inverse(&self.norm(z))?;
        Some(self.conjugate(z.clone()).map(|part| self.0.mul(&part, &scale)))
    }
    fn shift_down(self, values: &mut [Self::Element], bits: usize) -> Option<()> {
        self.0.shift_down(values.as_flattened_mut(), bits)
    }
}
