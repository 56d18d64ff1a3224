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

use crate::arith::floats::extended::Extended;
use crate::arith::rings::crt::Crt;
use crate::arith::rings::modulus::Modulus;
use crate::backend::{PerPrime, run_point};
use crate::error::{Error, Result};
use crate::runtime::{Buffer, Job, Settings, array_bytes, memory};
use crate::series::Algorithm;

/// One piece of a count: the numbers of a hard core, of a prime and of an evaluation point, each
/// from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct CountPiece(pub usize, pub usize, pub usize);

/// The residues of each piece.
type Results = BTreeMap<CountPiece, Vec<u32>>;

enum PassKind {
    /// Collects the pieces.
    Listing(RefCell<Vec<CountPiece>>),
    /// Computes the residues of one piece.
    Running(CountPiece, RefCell<Option<Vec<u32>>>),
    /// Computes the count from the residues of all pieces.
    Combining(Results),
}

struct PassState {
    pass: PassKind,
    /// The number of cores that have been reached.
    cores: Cell<usize>,
    /// Whether the last of them is split.
    is_splitting: Cell<bool>,
}

/// One pass through a count. Clones share its state.
#[derive(Clone)]
pub struct Splitter(Rc<PassState>);

/// What a pass does with a core.
pub enum Fate {
    /// Its dense route is handled by [`Splitter::run`].
    Split,
    /// It has no pieces, and is counted as usual.
    Whole,
    /// It counts as 0.
    Skipped,
}

impl Splitter {
    fn new(pass: PassKind) -> Self {
        Self(Rc::new(PassState { pass, cores: Cell::new(0), is_splitting: Cell::new(false) }))
    }

    pub fn listing() -> Self {
        Self::new(PassKind::Listing(RefCell::default()))
    }

    pub fn running(piece: CountPiece) -> Self {
        Self::new(PassKind::Running(piece, RefCell::default()))
    }

    pub fn combining(results: &[(CountPiece, Vec<u32>)]) -> Self {
        Self::new(PassKind::Combining(results.iter().cloned().collect()))
    }

    pub fn pieces(&self) -> Vec<CountPiece> {
        if let PassKind::Listing(pieces) = &self.0.pass { pieces.take() } else { Vec::new() }
    }

    pub fn residues(&self) -> Option<Vec<u32>> {
        if let PassKind::Running(_, residues) = &self.0.pass { residues.take() } else { None }
    }

    /// Moves on to the next core, and decides what this pass does with it.
    pub fn fate(&self, is_worth_splitting: impl FnOnce() -> Result<bool>) -> Result<Fate> {
        let core = self.0.cores.get();
        let is_of_core = |&CountPiece(of, ..): &CountPiece| of == core;
        let fate = match &self.0.pass {
            PassKind::Listing(_) if is_worth_splitting()? => Fate::Split,
            PassKind::Running(piece, _) if is_of_core(piece) => Fate::Split,
            PassKind::Listing(_) | PassKind::Running(..) => Fate::Skipped,
            PassKind::Combining(results) if results.keys().any(is_of_core) => Fate::Split,
            PassKind::Combining(_) => Fate::Whole,
        };
        self.0.cores.set(core + 1);
        self.0.is_splitting.set(matches!(fate, Fate::Split));
        Ok(fate)
    }

    pub fn is_splitting(&self) -> bool {
        self.0.is_splitting.get()
    }

    pub fn is_piece_done(&self) -> bool {
        matches!(&self.0.pass, PassKind::Running(_, residues) if residues.borrow().is_some())
    }

    /// Does this pass's part of the current core's `algorithm`.
    pub fn run(
        &self,
        settings: &Settings,
        modulus: Option<Modulus>,
        algorithm: &impl Algorithm,
    ) -> Result<Buffer<BigInt>> {
        let job = Job::new(settings, 1.0, 0)?;
        let bound = algorithm.bound();
        let crt = Crt::modulo(&job, modulus.filter(|_| !algorithm.divides()), bound)?;
        let core = SplitCore { number: self.0.cores.get() - 1, algorithm, bound, job, crt };
        match &self.0.pass {
            PassKind::Listing(pieces) => core.list_pieces(&mut pieces.borrow_mut())?,
            PassKind::Running(piece, residues) => {
                *residues.borrow_mut() = core.run_piece(settings, *piece)?
            }
            PassKind::Combining(results) => return core.combine(modulus, results),
        }
        core.job.budget.filled(algorithm.workload().outputs, BigInt::ZERO)
    }
}

/// A hard core that is split into one piece for each prime and evaluation point.
struct SplitCore<'a, A> {
    number: usize,
    algorithm: &'a A,
    bound: Extended,
    job: Job,
    crt: Crt,
}

impl<A: Algorithm> SplitCore<'_, A> {
    fn pieces_of(&self, prime: usize) -> impl Iterator<Item = CountPiece> {
        (0..self.algorithm.points()).map(move |point| CountPiece(self.number, prime, point))
    }

    /// Appends the pieces to `pieces`. Fails if one of them would not fit the budget.
    fn list_pieces(&self, pieces: &mut Vec<CountPiece>) -> Result<()> {
        self.job.budget.check(array_bytes(
            self.algorithm.workload().values,
            0,
            size_of::<u32>(),
        ))?;
        for prime in 0..self.crt.primes.len() {
            for piece in self.pieces_of(prime) {
                memory::push(pieces, piece)?;
            }
        }
        Ok(())
    }

    /// The residues of `piece`, or `None` if the core has no such piece.
    fn run_piece(&self, settings: &Settings, piece: CountPiece) -> Result<Option<Vec<u32>>> {
        let CountPiece(_, prime, point) = piece;
        if prime >= self.crt.primes.len() || point >= self.algorithm.points() {
            return Ok(None);
        }
        let residues = run_point(settings, self.algorithm, self.crt.primes[prime], point)?;
        Ok(Some(residues.release()))
    }

    /// The core's counts modulo the prime with this number, from the results of its points.
    fn finish_prime(&self, prime: usize, results: &Results) -> Result<Buffer<u32>> {
        let ring = self.crt.primes[prime];
        let outputs = self.algorithm.workload().outputs;
        let is_valid = |residues: &&Vec<u32>| {
            residues.len() * self.algorithm.points() == outputs
                && residues.iter().all(|&x| x < ring.get())
        };
        let mut values = Buffer::default();
        for piece in self.pieces_of(prime) {
            let Some(residues) = results.get(&piece).filter(is_valid) else {
                let cause = format!("the result of {piece:?} is missing or malformed");
                return Err(Error::InvalidArgument(cause));
            };
            self.job.budget.grow(&mut values, residues.len())?;
            values.extend(residues);
        }
        self.algorithm.finish(ring, &self.job, values)
    }

    /// Reconstructs the core's counts from the results of all its pieces.
    fn combine(self, modulus: Option<Modulus>, results: &Results) -> Result<Buffer<BigInt>> {
        let residues = |prime, _| self.finish_prime(prime, results);
        PerPrime::in_turn(self.job.clone(), self.crt.clone(), &residues)?
            .integers(self.bound, modulus)
    }
}
