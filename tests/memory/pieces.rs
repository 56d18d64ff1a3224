//! A convolution in pieces gives the right result, and each piece keeps its memory limit.

use proptest::prelude::{any, proptest};
use setconv::pieces::SplitConvolution;
use setconv::{Backend, BigInt, Exact, Integer, Modular, naive};

use crate::allocator::measured;
use crate::common::*;

/// Runs every piece, and checks that each call stays within the bytes that the split promised.
fn convolved<T: Integer, O>(
    job: &SplitConvolution,
    piece_bytes: u64,
    operands: [&[T]; 2],
    combine: impl Fn(&[&[u32]]) -> setconv::Result<Vec<O>>,
) -> Vec<O> {
    let split = job.split(piece_bytes).unwrap();
    assert!(split.piece_bytes <= piece_bytes);
    assert!(split.results.len() * split.chunk_len == operands[0].len());
    let table = |prime| {
        let reduced = |operand: usize| {
            operands[operand]
                .chunks(split.chunk_len)
                .map(move |chunk| job.reduce(prime, operand, chunk).unwrap())
        };
        let mut chunks = Vec::from_iter(reduced(0).chain(reduced(1)));
        for piece in &split.pieces {
            let inputs = Vec::from_iter(piece.inputs.iter().map(|&input| &chunks[input][..]));
            let (outputs, usage) = measured(|| job.run(prime, piece.step, &inputs).unwrap());
            assert!(
                (usage.peak as usize + 4 * inputs.len() * split.chunk_len) as u64
                    <= split.piece_bytes + 4096
            );
            assert_eq!(piece.outputs, chunks.len()..chunks.len() + outputs.len() / split.chunk_len);
            chunks.extend(outputs.chunks(split.chunk_len).map(<[u32]>::to_vec));
        }
        chunks
    };
    let tables = Vec::from_iter((0..job.primes()).map(table));
    let chunk = |&result: &usize| {
        combine(&Vec::from_iter(tables.iter().map(|chunks| &chunks[result][..]))).unwrap()
    };
    split.results.iter().flat_map(chunk).collect()
}

proptest! {
    #![proptest_config(seeded(20))]

    #[test]
    fn convolutions_in_pieces_agree_with_the_definition(seed in any::<u64>(), n in 0..9usize, modulus in 0..MODULI.len()) {
        let rng = &mut rng(seed);
        let [f, g] = [(); 2].map(|()| table(n, |_| BigInt::from(rng.random::<i128>() >> 40)));
        let expected = naive::convolve(&f, &g)?;
        let modulus = MODULI[modulus];
        let job = SplitConvolution::exact(&Exact::new(), n, [88; 2])?;
        assert_eq!(convolved(&job, u64::MAX, [&f, &g], |residues| job.combine::<BigInt>(residues)), expected);
        let job = SplitConvolution::modular(&Modular::new(modulus)?, n)?;
        let residues = convolved(&job, u64::MAX, [&f, &g], |residues| job.combine_residues(residues));
        assert!(residues.iter().zip(expected).all(|(&x, y)| x < modulus && (y - x) % modulus == BigInt::ZERO));
    }
}

/// Less memory makes more chunks, up to transforms of three stages.
#[test]
fn every_split_gives_the_result_of_the_whole_job() {
    let rng = &mut rng(1);
    let [f, g] = [(); 2].map(|()| table(17, |_| rng.random::<u32>()));
    let expected = Vec::from_iter(
        Modular::new(P).unwrap().convolve(&f, &g).unwrap().into_iter().map(u64::from),
    );
    for (simd, threads) in LEVELS.into_iter().zip([1, 2, 1]) {
        let job = SplitConvolution::modular(
            &Modular::new(P).unwrap().with_simd(simd).with_threads(threads),
            17,
        )
        .unwrap();
        let mut piece_bytes = u64::MAX;
        while let split = job.split(piece_bytes).unwrap()
            && split.results.len() <= 512
        {
            assert!(
                convolved(&job, piece_bytes, [&f, &g], |residues| job.combine_residues(residues))
                    == expected
            );
            piece_bytes = split.piece_bytes - 1;
        }
    }
}
