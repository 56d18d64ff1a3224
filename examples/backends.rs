//! One function on all three backends, checked against the definition.

use setconv::{Backend, Exact, Float, Modular, Operation};

/// The permutations of `n` elements without a fixed point: partitions into cycles of two or more.
fn derangements<B: Backend>(backend: &B, n: usize) -> setconv::Result<B::Value> {
    let cycles_on = |set: usize| match i64::from(set.count_ones()) {
        0 | 1 => 0,
        size => (1..size).product(),
    };
    let cycles: Vec<_> = (0..1 << n).map(|set| backend.value(cycles_on(set))).collect();
    let counts = backend.exp(&cycles)?;
    backend.verify(Operation::Exp, &[&cycles], &counts)?;
    Ok(counts[(1 << n) - 1].clone())
}

fn main() -> setconv::Result<()> {
    let exact = derangements(&Exact::new(), 16)?;
    println!("exact:   {exact}");
    println!("modular: {}", derangements(&Modular::new(1_000_000_007)?, 16)?);
    println!("float:   {}", derangements(&Float::new(), 16)?);
    assert_eq!(exact, 7_697_064_251_745i64.into());
    Ok(())
}

#[test]
fn the_exact_count_is_the_subfactorial_of_16() -> setconv::Result<()> {
    main()
}
