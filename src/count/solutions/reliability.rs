//! Network reliability, as a weighted count of the connecting sets of edges.
//!
//! Edges that always work are contracted, and those that never do are deleted. The others weigh
//! their odds p / (1 − p), and the total is multiplied by each 1 − p.

use num_complex::Complex64;
use num_rational::BigRational;
use num_traits::Zero;

use super::inquiry::Prepared;
use super::part::Arithmetic;
use super::problems::{self, connecting};
use super::questions::Summing;
use super::sums::Question;
use super::weights::Fraction;
use crate::backend::{Answers, Backend, Input, Numbers, Private, Weights, digit_bytes};
use crate::collections::union_find::UnionFind;
use crate::count::domain::Domain;
use crate::error::{Error, Result};
use crate::model::Graph;
use crate::runtime::{Settings, in_default_float_mode};

/// The probability that the `terminals` stay connected, if each edge works independently with its
/// own probability. With `None`, all vertices are terminals.
///
/// Fractions give the exact result, and floats one within the tolerance. A probability may be 0 or
/// 1, and parallel edges fail independently.
///
/// ```
/// use setconv::{BigRational, Exact, Float, Graph, reliability};
///
/// let triangle = Graph::from_edges(3, [(0, 1), (1, 2), (2, 0)])?;
/// let half = BigRational::new(1.into(), 2.into());
/// assert_eq!(reliability(&Exact::new(), &triangle, &vec![half.clone(); 3], None)?, half);
/// let direct_or_around = reliability(&Float::new(), &triangle, &[0.9; 3], Some(&[0, 1]))?;
/// assert!((direct_or_around - 0.981).abs() < 1e-12);
/// # Ok::<(), setconv::Error>(())
/// ```
///
/// # Errors
///
/// [`Error::BadWeight`] names a probability outside [0, 1]. Logarithms are refused. The other errors
/// are those of [`Solutions::total`](crate::Solutions::total).
pub fn reliability<B: Backend, T: Input<B>>(
    backend: &B,
    graph: &Graph,
    probabilities: &[T],
    terminals: Option<&[usize]>,
) -> Result<T::Output> {
    let probabilities = T::weights(Private, backend, probabilities)?;
    let network =
        Unreliable { settings: backend.settings(Private), graph, probabilities, terminals };
    in_default_float_mode(|| Ok(T::results(Private, &network)?.swap_remove(0)))
}

struct Unreliable<'a> {
    settings: &'a Settings,
    graph: &'a Graph,
    probabilities: Weights<'a>,
    terminals: Option<&'a [usize]>,
}

impl Answers for Unreliable<'_> {
    fn exactly(&self) -> Result<Vec<BigRational>> {
        self.ask(|summing| summing.exactly())
    }
    fn in_floats(&self) -> Result<Vec<Complex64>> {
        Ok(vec![self.ask(|summing| summing.in_floats())?[0].re.min(1.0).into()])
    }
}

impl Unreliable<'_> {
    fn check(&self) -> Result<()> {
        let probabilities = &self.probabilities;
        if probabilities.logarithms().is_some() {
            return Err(Error::InvalidArgument(
                "reliability takes probabilities, not their logarithms".into(),
            ));
        }
        probabilities.check(self.graph.edges().len(), None)?;
        probabilities.require("a probability, from 0 to 1", &|edge| {
            let Fraction { numerator: [p, _], denominator } = probabilities.exact(edge);
            probabilities.is_nonnegative(edge) && p <= denominator
        })
    }

    fn ask<T>(&self, question: impl FnOnce(Summing) -> Result<T>) -> Result<T> {
        self.check()?;
        let Self { graph, probabilities, .. } = self;
        let domain = &Domain::new(self.settings, probabilities.modulus);
        domain.admit(graph)?;
        let mut merged = UnionFind::new(&domain.budget, graph.vertex_count())?;
        let mut uncertain = Vec::new();
        let mut odds = Vec::new();
        let mut failures = Vec::new();
        for (edge, (u, v)) in graph.edges().enumerate() {
            let Fraction { numerator: [works, _], denominator } = probabilities.exact(edge);
            let fails = &denominator - &works;
            if fails.is_zero() {
                merged.link(u, v);
            } else if !works.is_zero() {
                domain.keep(256 + 4 * digit_bytes(denominator.bits() as i64))?;
                uncertain.push((u, v));
                odds.push(BigRational::new_raw(works, fails.clone()));
                failures.push(BigRational::new_raw(fails, denominator));
            }
        }

        let edges = uncertain.iter().map(|&(u, v)| (merged.root(u), merged.root(v)));
        let contracted = Graph::from_edges(graph.vertex_count(), edges)?;
        let mut is_terminal = vec![false; graph.vertex_count()];
        for (v, was_terminal) in
            connecting::terminals(graph, self.terminals)?.into_iter().enumerate()
        {
            is_terminal[merged.root(v)] |= was_terminal;
        }
        let split = || {
            let mut parts = connecting::split(domain, &contracted, &is_terminal)?;
            parts.extend(problems::forced(odds.len()..2 * odds.len()));
            Ok(parts)
        };
        let mut prepared = Prepared::new(domain, None, &split)?;
        odds.append(&mut failures);
        let weights = &Weights { numbers: Numbers::Fractions(&odds), ..*probabilities };
        let inquiry = &prepared.inquiry(domain, odds.len(), Arithmetic::Ring)?;
        question(Summing { inquiry, weights, question: Question::Total })
    }
}
