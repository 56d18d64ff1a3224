//! Counts the ways to lay dominoes on a 4 × 4 board.

use setconv::{Count, CoverKind, Exact, Family};

fn main() -> setconv::Result<()> {
    let across = (0..16).filter(|cell| cell % 4 < 3).map(|cell| [cell, cell + 1]);
    let down = (0..12).map(|cell| [cell, cell + 4]);
    let dominoes = Family::from_sets(16, across.chain(down))?;
    let exact = Exact::new();

    let tilings = exact.covers(&dominoes, CoverKind::Exact)?;
    println!("tilings: {tilings}");
    println!("with overlaps: {}", exact.covers(&dominoes, CoverKind::Cover)?);
    println!("with gaps, by number: {:?}", exact.covers_by_size(&dominoes, CoverKind::Packing)?);
    assert_eq!(tilings, 36.into());
    Ok(())
}

#[test]
fn the_board_has_36_tilings() -> setconv::Result<()> {
    main()
}
