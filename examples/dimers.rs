//! The dimer model on a chessboard: one weighted total, on all three backends.

use setconv::{Backend, Exact, Float, Graph, Item, Modular, Solutions};

const SIDE: usize = 8;

/// The sum over the domino `tilings`, where each horizontal domino has the weight 2.
fn total<B: Backend>(backend: &B, tilings: &Solutions) -> setconv::Result<B::Value> {
    let is_horizontal = |item| matches!(item, Item::Edge(u, v) if v == u + 1);
    let weight = |item| backend.value(if is_horizontal(item) { 2 } else { 1 });
    tilings.total(backend, &Vec::from_iter(tilings.items().map(weight)))
}

/// Kasteleyn's product formula for the same total.
fn closed_form() -> f64 {
    let wave =
        |j: usize| (2.0 * (std::f64::consts::PI * j as f64 / (SIDE + 1) as f64).cos()).powi(2);
    (1..=SIDE / 2).flat_map(|j| (1..=SIDE / 2).map(move |k| 4.0 * wave(j) + wave(k))).product()
}

fn main() -> setconv::Result<()> {
    let squares = SIDE * SIDE;
    let across = (0..squares).filter(|v| v % SIDE > 0).map(|v| (v - 1, v));
    let down = (SIDE..squares).map(|v| (v - SIDE, v));
    let tilings = Solutions::perfect_matchings(&Graph::from_edges(squares, across.chain(down))?)?;

    let float = total(&Float::new(), &tilings)?;
    println!("exact:   {}", total(&Exact::new(), &tilings)?);
    println!("modular: {}", total(&Modular::new(1_000_000_007)?, &tilings)?);
    println!("float:   {float}");
    assert!((float / closed_form() - 1.0).abs() < 1e-9);
    Ok(())
}

#[test]
fn the_total_is_that_of_kasteleyns_formula() -> setconv::Result<()> {
    main()
}
