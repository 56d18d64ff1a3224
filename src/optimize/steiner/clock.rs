//! Keeps the time of a search by counting its steps, so that an input always takes the same route.

use std::cell::{Cell, RefCell};

use crate::error::Result;

/// The time of one step.
const STEP_SECONDS: f64 = 1e-9;

/// Gets the seconds spent so far. It returns the time at which to ask again, or an error that ends
/// the search.
pub type Referee<'a> = dyn FnMut(f64) -> Result<f64> + 'a;

pub struct Clock<'a> {
    steps: Cell<u64>,
    next_call: Cell<u64>,
    referee: RefCell<&'a mut Referee<'a>>,
}

impl<'a> Clock<'a> {
    pub fn new(referee: &'a mut Referee<'a>) -> Self {
        Self { steps: 0.into(), next_call: 0.into(), referee: RefCell::new(referee) }
    }

    pub fn steps(&self) -> u64 {
        self.steps.get()
    }

    /// Counts more `steps`, and fails if the referee ends the search.
    #[inline]
    pub fn tick(&self, steps: u64) -> Result<()> {
        self.steps.set(self.steps() + steps);
        if self.steps() >= self.next_call.get() {
            let seconds = self.referee.borrow_mut()(self.steps() as f64 * STEP_SECONDS)?;
            self.next_call.set((seconds / STEP_SECONDS) as u64);
        }
        Ok(())
    }
}
