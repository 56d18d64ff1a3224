//! Splits a count into pieces that a cluster can run independently.
//!
//! Listing the pieces, running one piece and combining their results are three kinds of pass
//! through the same counting code.
//!
//! The reductions find the same hard cores in the same order each time, so a core is identified by
//! its number. Except in the combining pass, every core counts as 0 and the result of the count is
//! discarded.

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::rc::Rc;

use num_bigint::BigInt;

use crate::arith::rings::crt::Crt;
use crate::arith::rings::modulus::Modulus;
use crate::arith::rings::residue::Narrow;
use crate::backend::{Output, PerPrime, digit_bytes, run_point};
use crate::error::{Error, Result};
use crate::runtime::{Buffer, Job, Settings, array_bytes, memory};
use crate::series::Algorithm;

/// One piece of a count: the numbers of a hard core, of a prime and of an evaluation point, each
/// from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct CountPiece(pub usize, pub usize, pub usize);

enum Pass {
    Splitting(RefCell<Vec<CountPiece>>),
    Running(CountPiece, RefCell<Option<Vec<u32>>>),
    Combining(BTreeMap<CountPiece, Vec<u32>>),
}

struct State {
    pass: Pass,
    /// How many have been met, and whether the last is in pieces.
    cores: Cell<(usize, bool)>,
}

/// One pass through a count. Clones share its state.
#[derive(Clone)]
pub struct Division(Rc<State>);

/// What a pass does with a core.
pub enum Fate {
    /// Its dense route is handled by [`Division::run`].
    Divided,
    /// It has no pieces, and is counted as usual.
    Whole,
    /// It counts as 0.
    Skipped,
}

impl Division {
    fn new(pass: Pass) -> Self {
        Self(Rc::new(State { pass, cores: Cell::default() }))
    }

    pub fn splitting() -> Self {
        Self::new(Pass::Splitting(RefCell::default()))
    }

    pub fn running(piece: CountPiece) -> Self {
        Self::new(Pass::Running(piece, RefCell::default()))
    }

    pub fn combining(results: &[(CountPiece, Vec<u32>)]) -> Self {
        Self::new(Pass::Combining(results.iter().cloned().collect()))
    }

    pub fn pieces(&self) -> Vec<CountPiece> {
        if let Pass::Splitting(pieces) = &self.0.pass { pieces.take() } else { Vec::new() }
    }

    pub fn residues(&self) -> Option<Vec<u32>> {
        if let Pass::Running(_, residues) = &self.0.pass { residues.take() } else { None }
    }

    /// Moves on to the next core, and decides what this pass does with it.
    pub fn fate(&self, is_worth_dividing: impl FnOnce() -> Result<bool>) -> Result<Fate> {
        let core = self.0.cores.get().0;
        let fate = match &self.0.pass {
            Pass::Splitting(_) if is_worth_dividing()? => Fate::Divided,
            Pass::Running(piece, _) if piece.0 == core => Fate::Divided,
            Pass::Splitting(_) | Pass::Running(..) => Fate::Skipped,
            Pass::Combining(results) if results.keys().any(|piece| piece.0 == core) => {
                Fate::Divided
            }
            Pass::Combining(_) => Fate::Whole,
        };
        self.0.cores.set((core + 1, matches!(fate, Fate::Divided)));
        Ok(fate)
    }

    pub fn is_dividing(&self) -> bool {
        self.0.cores.get().1
    }

    /// Does this pass's part of the current core's `algorithm`.
    pub fn run(
        &self,
        settings: &Settings,
        modulus: Option<Modulus>,
        algorithm: &impl Algorithm,
    ) -> Result<Buffer<BigInt>> {
        let core = self.0.cores.get().0 - 1;
        let cost = algorithm.workload();
        let bound = algorithm.bound();
        let job = Job::new(settings, 1.0, 0)?;
        let crt = Crt::modulo(&job, modulus.filter(|_| !algorithm.divides()), bound)?;
        let of_prime =
            |prime| (0..algorithm.points()).map(move |point| CountPiece(core, prime, point));
        match &self.0.pass {
            Pass::Splitting(pieces) => {
                job.budget.check(array_bytes(cost.values, 0, 4))?;
                (0..crt.primes.len())
                    .flat_map(of_prime)
                    .try_for_each(|piece| memory::push(&mut pieces.borrow_mut(), piece))?;
                job.budget.filled(cost.outputs, BigInt::ZERO)
            }
            Pass::Running(CountPiece(_, prime, point), residues) => {
                if let Some(&prime) = crt.primes.get(*prime).filter(|_| *point < algorithm.points())
                {
                    residues
                        .replace(Some(run_point(settings, algorithm, prime, *point)?.release()));
                    // The rest of the count is of no use.
                    return Err(Error::Cancelled);
                }
                job.budget.filled(cost.outputs, BigInt::ZERO)
            }
            Pass::Combining(results) => {
                let list = |(number, &prime): (usize, &Narrow)| {
                    let mut values = Buffer::default();
                    for piece in of_prime(number) {
                        let is_sound = |residues: &&Vec<u32>| {
                            residues.len() * algorithm.points() == cost.outputs
                                && residues.iter().all(|&x| x < prime.get())
                        };
                        let missing = || {
                            Error::InvalidArgument(format!(
                                "the result of {piece:?} is missing, or is none"
                            ))
                        };
                        let residues = results.get(&piece).filter(is_sound).ok_or_else(missing)?;
                        job.budget.grow(&mut values, residues.len())?;
                        values.extend(residues);
                    }
                    algorithm.finish(prime, &job, values)
                };
                let lists = crt.primes.iter().enumerate().map(list).collect::<Result<_>>()?;
                PerPrime { job, crt, lists }.collect(
                    BigInt::ZERO,
                    digit_bytes(bound.exponent),
                    |index, digits| match modulus {
                        Some(modulus) => Ok(digits.residue(modulus).into()),
                        None => BigInt::from_digits(index, digits),
                    },
                )
            }
        }
    }
}
