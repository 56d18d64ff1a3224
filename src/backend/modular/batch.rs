//! The small rows of a modular batch, with one in each SIMD lane.

use super::ring::ModularRing;
use super::{Modular, Residue};
use crate::arith::rings::image::{IntegerImage, Residues};
use crate::arith::rings::integer::IntegerSlice;
use crate::arith::simd::tiles::HasLanes;
use crate::backend::batch::lanes::{self, InOwnRing};
use crate::error::Result;
use crate::operation::Operation;
use crate::rows::Rows;
use crate::runtime::Job;

/// Computes the rows that it can, and sets `is_done` for those.
pub fn evaluate<O: Residue>(
    modular: &Modular,
    operation: Operation,
    n: usize,
    operands: [&dyn IntegerSlice; 2],
    results: &mut [O],
    is_done: &mut [bool],
) -> Result<()> {
    if !lanes::admit(&modular.settings, operation, n, lanes::MOST_ELEMENTS) {
        return Ok(());
    }
    modular.check_width::<O>()?;
    let job = &Job::new(&modular.settings, 0.0, 0)?;
    match modular.ring() {
        ModularRing::Narrow(ring) => in_ring(ring, job, operation, n, operands, results, is_done),
        ModularRing::Words(ring) => in_ring(ring, job, operation, n, operands, results, is_done),
        ModularRing::Quads(ring) => in_ring(ring, job, operation, n, operands, results, is_done),
        ModularRing::Wide(_) => Ok(()),
    }
}

fn in_ring<R: Residues + IntegerImage + HasLanes, O: Residue>(
    ring: R,
    job: &Job,
    operation: Operation,
    n: usize,
    [f, g]: [&dyn IntegerSlice; 2],
    results: &mut [O],
    is_done: &mut [bool],
) -> Result<()> {
    let last = ring.import(job, g)?;
    let first = if operation.arity() == 2 { Some(ring.import(job, f)?) } else { None };
    let operands = [&first.as_ref().unwrap_or(&last)[..], &last[..]];
    let rows = &Rows { operation, n, count: is_done.len(), operands };
    let convert = |residue: R::Element| O::cast(residue.into());
    let task = InOwnRing { ring, budget: &job.budget, rows, convert, results, is_done };
    ring.with_lanes(job.simd, task).transpose()?;
    Ok(())
}
