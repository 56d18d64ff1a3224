//! Counts in pieces give the results of the whole jobs, and misuse of any split job is an error.

use std::ops::ControlFlow;
use std::sync::Arc;

use proptest::prelude::{any, proptest};
use setconv::pieces::{CountPiece, SplitConvolution, SplitCount, Step};
use setconv::{
    Backend, BigInt, Count, CoverKind, Error, Exact, Family, Graph, Modular, Observer, Route, naive,
};

use crate::common::graphs::{grid, multigraph, pairs, random_graph, tutte_value};
use crate::common::*;

/// Runs every piece of `job`, in reverse order, and combines their results.
fn counted<T>(job: SplitCount<T>) -> T {
    let results =
        job.split().unwrap().into_iter().rev().map(|piece| (piece, job.run(piece).unwrap()));
    job.combine(&Vec::from_iter(results)).unwrap()
}

proptest! {
    #![proptest_config(seeded(20))]

    #[test]
    fn counts_in_pieces_agree_with_the_definition(seed in any::<u64>(), n in 1..8usize, m in 0..14usize, modulus in 0..MODULI.len()) {
        let rng = &mut rng(seed);
        let exact = &Exact::new().with_route(Route::Dense);
        let graph = &multigraph(n, m, rng);
        let modular = &Modular::new(MODULI[modulus])?.with_route(Route::Dense);
        assert_eq!(tutte_value(&counted(SplitCount::tutte_polynomial(exact, graph)), 3, -2), naive::tutte_at(graph, 3, -2)?);
        assert_eq!(counted(SplitCount::tutte_polynomial(modular, graph)), modular.tutte_polynomial(graph)?);
        let rows = Vec::from_iter((0..n).map(|_| Vec::from_iter((0..n).map(|_| BigInt::from(rng.random::<i64>())))));
        assert_eq!(counted(SplitCount::permanent(exact, &rows)), naive::permanent(&rows)?);
        assert_eq!(counted(SplitCount::permanent(modular, &rows)), modular.permanent(&rows)?);
        let sets = Vec::from_iter((0..m).map(|_| Vec::from_iter((0..n).filter(|_| rng.random_bool(0.3)))));
        let family = Family::from_sets(n, sets)?;
        let expected: BigInt = naive::covers_by_size(&family, CoverKind::Exact)?.iter().sum();
        assert_eq!(counted(SplitCount::exact_covers(exact, &family)), expected);
    }
}

#[test]
fn a_count_with_split_and_unsplit_cores_combines_correctly() {
    let exact = &Exact::new();
    let dense = random_graph(12, 0.6, &mut rng(2));
    let strip = grid(3, 30);
    let parts = [(0, &dense), (12, &strip), (102, &dense)];
    let edges = parts
        .into_iter()
        .flat_map(|(first, part)| part.edges().map(move |(u, v)| (first + u, first + v)));
    let graph = &Graph::from_edges(114, edges).unwrap();
    let job = SplitCount::tutte_polynomial(exact, graph);
    assert!(job.split().unwrap().iter().all(|piece| piece.0 > 0));
    assert!(job.split().unwrap().len() > 48);
    assert_eq!(counted(job), exact.tutte_polynomial(graph).unwrap());
    assert_eq!(
        counted(SplitCount::chromatic_polynomial(exact, graph)),
        exact.chromatic_polynomial(graph).unwrap()
    );
    let complete = Graph::from_edges(24, pairs(24)).unwrap();
    assert_eq!(
        counted(SplitCount::hafnian(exact, &complete)),
        (1..24u64).step_by(2).product::<u64>().into()
    );
}

/// Cancels a job at its first report.
struct Impatient;

impl Observer for Impatient {
    fn progress(&self, _: f64) -> ControlFlow<()> {
        ControlFlow::Break(())
    }
}

#[test]
fn misuse_of_a_split_job_is_an_error() {
    let graph = &Graph::from_edges(10, pairs(10)).unwrap();
    let exact = Exact::new();
    let job = SplitCount::tutte_polynomial(&exact, graph);
    let results = Vec::from_iter(
        job.split().unwrap().into_iter().map(|piece| (piece, job.run(piece).unwrap())),
    );
    assert!(
        invalid_argument(job.combine(&results[1..])).contains("CountPiece(0, 0, 0) is missing")
    );
    for piece in [CountPiece(1, 0, 0), CountPiece(0, 9, 0), CountPiece(0, 0, 99)] {
        assert!(matches!(job.run(piece), Err(Error::InvalidArgument(_))));
    }
    let impatient = exact.clone().with_observer(Arc::new(Impatient));
    assert!(matches!(
        SplitCount::tutte_polynomial(&impatient, graph).run(results[0].0),
        Err(Error::Cancelled)
    ));

    let job = SplitConvolution::exact(&exact, 6, [3, 3]).unwrap();
    let chunk = &[1; 8][..];
    assert!(job.reduce(0, 0, &[-7]).is_ok());
    assert!(matches!(job.reduce(0, 1, &[-8]), Err(Error::InvalidArgument(_))));
    assert!(matches!(job.reduce(1, 0, &[0]), Err(Error::InvalidArgument(_))));
    assert!(job.run(0, Step::Product(3), &[chunk; 8]).is_ok());
    for (step, inputs) in
        [(3, &[chunk; 10][..]), (3, &[chunk; 3]), (2, &[chunk; 2]), (3, &[]), (99, &[chunk; 2])]
    {
        assert!(matches!(job.run(0, Step::Product(step), inputs), Err(Error::InvalidArgument(_))));
    }
    assert!(matches!(job.run(0, Step::Sum(1), &[chunk, &[1]]), Err(Error::LengthMismatch { .. })));
    assert!(matches!(job.run(0, Step::Sum(1), &[&[u32::MAX]]), Err(Error::InvalidArgument(_))));
    assert!(matches!(job.combine::<i64>(&[chunk; 2]), Err(Error::InvalidArgument(_))));
    assert!(matches!(job.combine_residues(&[chunk]), Err(Error::InvalidArgument(_))));
    assert!(matches!(job.split(100), Err(Error::OutOfMemory { available: Some(100), .. })));
    let tight = SplitConvolution::exact(&exact.with_max_memory(1000), 24, [1, 1]).unwrap();
    assert!(matches!(
        tight.run(0, Step::Product(3), &[&vec![0; 1 << 21][..]; 2]),
        Err(Error::OutOfMemory { .. })
    ));
    let cancelled = SplitConvolution::exact(&impatient, 6, [3, 3]).unwrap().run(
        0,
        Step::Product(3),
        &[chunk; 2],
    );
    assert!(matches!(cancelled, Err(Error::Cancelled)));
}
