//! Complex lanes, made of one vector of real parts and one of imaginary parts.

use std::array::from_fn;

use num_complex::Complex64;

use super::lanes::{Lanes, MAX_WIDTH, Vectorized, compile_once};

/// The complex numbers over the real lanes `L`.
#[derive(Clone, Copy)]
pub struct Complexes<L>(pub L);

impl<L: Lanes<Scalar = f64, Vector: Copy>> Complexes<L> {
    /// Multiplies by i if `forward`, and by −i if not.
    #[cfg_attr(optimized, inline(always))]
    pub fn quarter_turn(self, [re, im]: [L::Vector; 2], forward: bool) -> [L::Vector; 2] {
        let zero = self.0.zero();
        if forward { [self.0.sub(zero, im), re] } else { [im, self.0.sub(zero, re)] }
    }
}

impl<L: Vectorized> Vectorized for Complexes<L> {
    const WIDTH: usize = L::WIDTH;

    #[cfg_attr(optimized, inline(always))]
    fn enter<T>(self, kernel: impl FnOnce() -> T) -> T {
        self.0.enter(kernel)
    }
}

impl<L: Lanes<Scalar = f64, Vector: Copy>> Lanes for Complexes<L> {
    type Scalar = Complex64;
    type Vector = [L::Vector; 2];
    type Factor = [L::Factor; 2];
    /// The four partial sums ac, bd, ad and bc, kept apart so that no product waits for another.
    type Sum = [L::Sum; 4];

    const REGISTERS: usize = if L::REGISTERS > 8 { L::REGISTERS / 2 } else { L::REGISTERS };
    const SUMS: usize = if L::REGISTERS >= 32 { 4 } else { L::SUMS.div_ceil(2) };

    #[cfg_attr(optimized, inline(always))]
    fn vectors(scalars: &mut [Complex64]) -> &mut [Self::Vector] {
        L::vectors(bytemuck::cast_slice_mut(scalars)).as_chunks_mut().0
    }
    #[cfg_attr(optimized, inline(always))]
    fn load(self, scalars: &[Complex64]) -> Self::Vector {
        let scalars = &scalars[..L::WIDTH];
        let re: [f64; MAX_WIDTH] = from_fn(|i| scalars[i % L::WIDTH].re);
        let im: [f64; MAX_WIDTH] = from_fn(|i| scalars[i % L::WIDTH].im);
        [self.0.load(&re), self.0.load(&im)]
    }
    #[cfg_attr(optimized, inline(always))]
    fn store(self, vector: Self::Vector, scalars: &mut [Complex64]) {
        let [mut re, mut im] = [[0.0; MAX_WIDTH]; 2];
        self.0.store(vector[0], &mut re);
        self.0.store(vector[1], &mut im);
        for (i, scalar) in scalars[..L::WIDTH].iter_mut().enumerate() {
            *scalar = Complex64::new(re[i], im[i]);
        }
    }
    #[cfg_attr(optimized, inline(always))]
    fn splat(self, scalar: &Complex64) -> Self::Vector {
        [self.0.splat(&scalar.re), self.0.splat(&scalar.im)]
    }
    #[cfg_attr(optimized, inline(always))]
    fn splat_lane(self, [re, im]: &Self::Vector, lane: usize) -> Self::Vector {
        [self.0.splat_lane(re, lane), self.0.splat_lane(im, lane)]
    }
    #[cfg_attr(optimized, inline(always))]
    fn transpose(self, rows: &mut [Self::Vector; MAX_WIDTH]) {
        let [mut re, mut im] = [self.0.zeros(), self.0.zeros()];
        for i in 0..L::WIDTH {
            [re[i], im[i]] = rows[i];
        }
        self.0.transpose(&mut re);
        self.0.transpose(&mut im);
        for i in 0..L::WIDTH {
            rows[i] = [re[i], im[i]];
        }
    }
    #[cfg_attr(optimized, inline(always))]
    fn zero(self) -> Self::Vector {
        self.0.zeros()
    }
    #[cfg_attr(optimized, inline(always))]
    fn zeros<const N: usize>(self) -> [Self::Vector; N] {
        [self.zero(); N]
    }
    #[cfg_attr(optimized, inline(always))]
    fn add(self, a: Self::Vector, b: Self::Vector) -> Self::Vector {
        compile_once!(self, [self.0.add(a[0], b[0]), self.0.add(a[1], b[1])])
    }
    #[cfg_attr(optimized, inline(always))]
    fn sub(self, a: Self::Vector, b: Self::Vector) -> Self::Vector {
        compile_once!(self, [self.0.sub(a[0], b[0]), self.0.sub(a[1], b[1])])
    }
    #[cfg_attr(optimized, inline(always))]
    fn factor(self, [re, im]: Self::Vector) -> Self::Factor {
        [self.0.factor(re), self.0.factor(im)]
    }
    #[cfg_attr(optimized, inline(always))]
    fn empty_sum(self) -> Self::Sum {
        [self.0.empty_sum(), self.0.empty_sum(), self.0.empty_sum(), self.0.empty_sum()]
    }
    #[cfg_attr(optimized, inline(always))]
    fn add_product(
        self,
        [ac, bd, ad, bc]: Self::Sum,
        [a, b]: &Self::Factor,
        [c, d]: &Self::Factor,
    ) -> Self::Sum {
        let Self(reals) = self;
        [
            reals.add_product(ac, a, c),
            reals.add_product(bd, b, d),
            reals.add_product(ad, a, d),
            reals.add_product(bc, b, c),
        ]
    }
    #[cfg_attr(optimized, inline(always))]
    fn reduce(self, [ac, bd, ad, bc]: Self::Sum) -> Self::Vector {
        let Self(reals) = self;
        [
            reals.sub(reals.reduce(ac), reals.reduce(bd)),
            reals.add(reals.reduce(ad), reals.reduce(bc)),
        ]
    }
}
