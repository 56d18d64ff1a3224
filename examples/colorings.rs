//! Counts the colorings of the Petersen graph.

use setconv::{Count, Exact, Graph};

fn main() -> setconv::Result<()> {
    let edges = (0..5).flat_map(|v| [(v, (v + 1) % 5), (v, v + 5), (v + 5, (v + 2) % 5 + 5)]);
    let petersen = Graph::from_edges(10, edges)?;
    let exact = Exact::new();

    println!("chromatic polynomial, from x^0 up: {:?}", exact.chromatic_polynomial(&petersen)?);
    println!("chromatic number: {:?}", exact.chromatic_number(&petersen)?);
    let colorings = exact.colorings(&petersen, 3)?;
    println!("3-colorings: {colorings}");
    assert_eq!(colorings, 120.into());
    Ok(())
}

#[test]
fn the_petersen_graph_has_120_colorings_with_3_colors() -> setconv::Result<()> {
    main()
}
