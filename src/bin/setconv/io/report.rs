//! Standard error: notices, plans and the progress bar.

use std::fmt::Display;
use std::io::{IsTerminal, Write};
use std::ops::ControlFlow;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};
use setconv::{Observer, Routed, Stage, Tally};

use super::interrupt;
use crate::arguments::GlobalFlags;

/// Work that ends sooner shows no bar.
const PATIENCE: Duration = Duration::from_millis(500);
const STEPS: u64 = 10_000;

pub struct Report {
    quiet: bool,
    verbose: bool,
    strict: bool,
    on_terminal: bool,
    /// When the current stage began, and its bar once it has one.
    stage: Mutex<(Instant, Option<ProgressBar>)>,
    /// What the search for a coloring has found so far. It replaces the bar.
    bounds: Mutex<String>,
}

impl Report {
    pub fn new(&GlobalFlags { quiet, verbose, strict, .. }: &GlobalFlags) -> Self {
        let on_terminal = !quiet && std::io::stderr().is_terminal();
        Self {
            quiet,
            verbose,
            strict,
            on_terminal,
            stage: Mutex::new((Instant::now(), None)),
            bounds: Mutex::default(),
        }
    }

    /// Whether it reports on a running job, and so must be its observer.
    pub fn is_watching(&self) -> bool {
        self.verbose || self.on_terminal
    }

    fn stage(&self) -> MutexGuard<'_, (Instant, Option<ProgressBar>)> {
        self.stage.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Removes the progress bar, and restarts the clock.
    pub fn clear(&self) {
        if let (_, Some(bar)) = std::mem::replace(&mut *self.stage(), (Instant::now(), None)) {
            bar.finish_and_clear();
        }
    }

    /// Reports what was skipped, assumed or found odd in an input. With `--strict` the process ends
    /// here, because the readers have no way to be stopped by their callback.
    pub fn notice(&self, message: impl Display) {
        if self.strict {
            self.clear();
            interrupt::clean_up_and(|| {
                _ = writeln!(std::io::stderr(), "setconv: error: {message} (--strict)");
                std::process::exit(1)
            });
        }
        self.remark(message);
    }

    /// Says something that casts no doubt on the result, such as what was read.
    pub fn remark(&self, message: impl Display) {
        if !self.quiet {
            self.clear();
            _ = writeln!(std::io::stderr(), "setconv: {message}");
        }
    }

    pub fn detail(&self, message: impl Display) {
        if self.verbose {
            self.remark(message);
        }
    }
}

impl Observer for Report {
    fn planned(&self, stage: &Stage) {
        self.clear();
        self.detail(format_args!("plan: {stage}"));
    }

    fn progress(&self, fraction: f64) -> ControlFlow<()> {
        if self.on_terminal
            && let (start, bar) = &mut *self.stage()
            && start.elapsed() > PATIENCE
        {
            let position = (fraction * STEPS as f64) as u64;
            let style = || ProgressStyle::with_template("{wide_bar} {percent:>3}%, {eta} left");
            let new = || {
                let bar = ProgressBar::new(STEPS)
                    .with_style(style().unwrap_or_else(|_| ProgressStyle::default_bar()));
                // The estimate uses only the speed from here on.
                bar.set_position(position);
                bar.reset_eta();
                bar
            };
            let bounds = self.bounds.lock().unwrap_or_else(PoisonError::into_inner).clone();
            if bounds.is_empty() {
                bar.get_or_insert_with(new).set_position(position);
            } else {
                bar.get_or_insert_with(ProgressBar::new_spinner).set_message(bounds);
            }
        }
        ControlFlow::Continue(())
    }

    fn bounded(&self, lower: usize, upper: usize) {
        let bounds = format!("colors: trying {lower}, and {upper} are enough");
        self.detail(&bounds);
        *self.bounds.lock().unwrap_or_else(PoisonError::into_inner) = bounds;
    }

    fn routed(&self, core: &Routed) {
        self.detail(core);
    }

    fn certified(&self, tally: &Tally) {
        self.detail(format_args!("entries: {tally}"));
    }
}
