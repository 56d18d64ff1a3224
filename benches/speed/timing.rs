//! Times cases in turns, so that a noisy machine slows them all alike.

use std::hint::black_box;
use std::time::{Duration, Instant};

/// A turn lasts at least this long, so that the clock's own cost vanishes.
const TURN: Duration = Duration::from_millis(2);
/// Rounds go on for this many seconds, and there are at least three.
const PATIENCE: f64 = 3.0;
const MOST_ROUNDS: usize = 31;

/// The result of one case.
pub struct Timing {
    pub name: String,
    /// The median over the rounds.
    pub seconds: f64,
    /// The median over the rounds of the ratio to the first case.
    pub ratio: f64,
}

/// The named cases to compare.
#[derive(Default)]
pub struct Cases<'a>(Vec<(String, Box<dyn FnMut() + 'a>)>);

impl<'a> Cases<'a> {
    pub fn add<T>(
        &mut self,
        name: impl ToString,
        mut case: impl FnMut() -> setconv::Result<T> + 'a,
    ) {
        self.0.push((name.to_string(), Box::new(move || drop(black_box(case().unwrap())))));
    }

    pub fn run(self) -> Vec<Timing> {
        self.run_for(PATIENCE)
    }

    /// Times rounds of all cases for this many seconds.
    pub fn run_for(mut self, seconds: f64) -> Vec<Timing> {
        let start = Instant::now();
        let mut rounds = Vec::<Vec<f64>>::new();
        while rounds.len() < 3
            || (start.elapsed().as_secs_f64() < seconds && rounds.len() < MOST_ROUNDS)
        {
            rounds.push(self.0.iter_mut().map(|(_, case)| turn(case)).collect());
        }
        let median = |of: &dyn Fn(&[f64]) -> f64| {
            let mut values: Vec<f64> = rounds.iter().map(|round| of(round)).collect();
            values.sort_by(f64::total_cmp);
            values[values.len() / 2]
        };
        let summary = |(i, (name, _)): (usize, (String, _))| Timing {
            name,
            seconds: median(&|round| round[i]),
            ratio: median(&|round| round[i] / round[0]),
        };
        self.0.into_iter().enumerate().map(summary).collect()
    }

    pub fn print(self, title: &str) {
        println!("\n{title}");
        for Timing { name, seconds, ratio } in self.run() {
            println!("  {name:34} {:12.4} ms {ratio:8.2}", seconds * 1e3);
        }
    }
}

/// The seconds that one call of `case` takes.
fn turn(case: &mut dyn FnMut()) -> f64 {
    // The first call warms the caches, and counts only if the case is long.
    let start = Instant::now();
    case();
    if start.elapsed() > 10 * TURN {
        return start.elapsed().as_secs_f64();
    }
    let start = Instant::now();
    let mut calls = 0;
    while calls == 0 || start.elapsed() < TURN {
        for _ in 0..calls / 4 + 1 {
            case();
        }
        calls += calls / 4 + 1;
    }
    start.elapsed().as_secs_f64() / f64::from(calls)
}
