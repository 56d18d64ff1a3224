//! Helpers that the test programs share.
#![allow(dead_code, reason = "each test program uses only some of this")]

pub mod graphs;

use std::sync::Mutex;

use num_integer::Integer;
use proptest::test_runner::{Config, RngSeed};
pub use rand::Rng as _;
use rand::SeedableRng;
use setconv::{
    Backend, BigInt, Goal, Method, Observer, Operation, Routed, Semiring, Simd, Stage, Tally,
};

pub type Rng = rand_chacha::ChaCha8Rng;

pub const P: u64 = 998_244_353;
pub const METHODS: [Method; 5] =
    [Method::Auto, Method::Walsh, Method::Cyclic, Method::Zeta, Method::Naive];
/// A level that the processor lacks falls back to the one below.
/// On ARM, the last two caps both give NEON.
pub const LEVELS: [Simd; 3] = [Simd::Scalar, Simd::Avx2, Simd::Avx512];
pub const SEMIRINGS: [Semiring; 4] =
    [Semiring::MinPlus, Semiring::MaxPlus, Semiring::MinMax, Semiring::MaxMin];
/// Moduli on both sides of each change of ring, even and odd, prime and composite.
pub const MODULI: [u64; 16] = [
    1,
    2,
    3,
    6,
    641,
    3 * 5 * 7 * 11 * 13,
    P,
    1_000_000_007,
    (1 << 30) - 35,
    (1 << 30) - 1,
    (1 << 30) + 1,
    1 << 32,
    (1 << 32) + 1,
    1 << 63,
    u64::MAX - 58,
    u64::MAX,
];

pub fn rng(seed: u64) -> Rng {
    Rng::seed_from_u64(seed)
}

pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(2404), failure_persistence: None, ..Config::default() }
}

/// `backend` with every method on every instruction set.
pub fn variants<B: Backend>(backend: &B) -> impl Iterator<Item = B> {
    METHODS
        .into_iter()
        .flat_map(|method| LEVELS.map(|simd| backend.clone().with_method(method).with_simd(simd)))
}

/// The set function on `n` elements with these values.
pub fn table<T>(n: usize, value: impl FnMut(usize) -> T) -> Vec<T> {
    (0..1 << n).map(value).collect()
}

/// The multiplication table, in which no two rows or columns are equal. If it is square, its
/// permanent is the cube of a factorial.
pub fn multiplication_table(rows: usize, columns: usize) -> Vec<Vec<i64>> {
    (1..=rows as i64).map(|i| (1..=columns as i64).map(|j| i * j).collect()).collect()
}

pub fn size(set: usize) -> usize {
    set.count_ones() as usize
}

/// An integer of either sign with up to `bits` bits.
pub fn integer(rng: &mut Rng, bits: usize) -> BigInt {
    let bytes: Vec<u8> = (0..bits / 8 + 1).map(|_| rng.random()).collect();
    BigInt::from_signed_bytes_le(&bytes) >> (7 - bits % 8)
}

pub fn big<T: Clone + Into<BigInt>>(values: &[T]) -> Vec<BigInt> {
    values.iter().cloned().map(Into::into).collect()
}

pub fn reduced(values: &[BigInt], modulus: u64) -> Vec<u64> {
    values.iter().map(|x| x.mod_floor(&modulus.into()).try_into().unwrap()).collect()
}

pub fn as_floats(costs: &[Option<i64>], goal: Goal, scale: f64) -> Vec<f64> {
    costs.iter().map(|cost| cost.map_or(goal.forbidden(), |x| x as f64 * scale)).collect()
}

pub fn slices<T>(operands: &[Vec<T>]) -> Vec<&[T]> {
    operands.iter().map(Vec::as_slice).collect()
}

pub const OPERATIONS: [Operation; 21] = {
    use Operation::*;
    [
        Convolve,
        Cover,
        Intersect,
        Xor,
        Packing,
        Zeta,
        Mobius,
        SupersetZeta,
        SupersetMobius,
        Walsh,
        Exp,
        Log,
        Inverse,
        Divide,
        Pow(0),
        Pow(3),
        Pow(21),
        Compose,
        Project(12),
        Hierarchies,
        OrderedPartitions,
    ]
};

/// Random integers that `operation` is defined for, in every ring.
pub fn operands(operation: Operation, n: usize, bits: usize, rng: &mut Rng) -> Vec<Vec<BigInt>> {
    use Operation::*;
    let mut f = table(n, |_| integer(rng, bits));
    let mut g = table(n, |_| integer(rng, bits));
    let unit = BigInt::from(if rng.random() { 1 } else { -1 });
    match operation {
        Exp => f[0] = 0.into(),
        Log => f[0] = 1.into(),
        Inverse => f[0] = unit,
        Divide => g[0] = unit,
        Compose => f = (0..rng.random_range(0..12)).map(|_| integer(rng, bits)).collect(),
        Pow(_) | Project(_) if rng.random() => f[0] = 0.into(),
        _ => {}
    }
    match operation {
        Convolve | Cover | Intersect | Xor | Packing | Divide | Compose | Project(_)
        | OrderedPartitions => vec![f, g],
        _ => vec![f],
    }
}

/// Records everything that a job reports.
#[derive(Default)]
pub struct Log {
    pub stages: Mutex<Vec<Stage>>,
    pub fractions: Mutex<Vec<f64>>,
    pub cores: Mutex<Vec<Routed>>,
    pub tally: Mutex<Tally>,
}

impl Observer for Log {
    fn planned(&self, stage: &Stage) {
        self.stages.lock().unwrap().push(stage.clone());
    }
    fn progress(&self, fraction: f64) -> std::ops::ControlFlow<()> {
        self.fractions.lock().unwrap().push(fraction);
        std::ops::ControlFlow::Continue(())
    }
    fn routed(&self, core: &Routed) {
        self.cores.lock().unwrap().push(*core);
    }
    fn certified(&self, tally: &Tally) {
        *self.tally.lock().unwrap() = *tally;
    }
}

/// Checks that `result` is an `InvalidArgument` error, and returns its message.
#[track_caller]
pub fn invalid_argument<T>(result: setconv::Result<T>) -> String {
    match result {
        Err(setconv::Error::InvalidArgument(cause)) => cause,
        Err(error) => panic!("expected an invalid argument, got {error:?}"),
        Ok(_) => panic!("expected an invalid argument, got a result"),
    }
}
