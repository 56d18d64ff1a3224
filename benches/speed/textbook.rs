//! The baseline: the ranked zeta transform as it is usually written, for one fixed prime.

pub const P: u32 = 998_244_353;

fn transform(slices: &mut [Vec<u32>], combine: impl Fn(u32, u32) -> u32) {
    for slice in slices {
        for half in (0..slice.len().ilog2()).map(|element| 1 << element) {
            for (low, high) in slice.chunks_exact_mut(2 * half).map(|pair| pair.split_at_mut(half))
            {
                for (b, a) in high.iter_mut().zip(low) {
                    *b = combine(*b, *a);
                }
            }
        }
    }
}

pub fn convolve(f: &[u32], g: &[u32]) -> Vec<u32> {
    let n = f.len().ilog2() as usize;
    let rank = |set: usize| set.count_ones() as usize;
    let [f, g] = [f, g].map(|values| {
        let mut slices = vec![vec![0; values.len()]; n + 1];
        for (set, &x) in values.iter().enumerate() {
            slices[rank(set)][set] = x;
        }
        transform(&mut slices, |b, a| (b + a) % P);
        slices
    });
    let mut h = vec![vec![0; 1 << n]; n + 1];
    for (k, h) in h.iter_mut().enumerate() {
        for i in 0..=k {
            for ((sum, &a), &b) in h.iter_mut().zip(&f[i]).zip(&g[k - i]) {
                *sum = ((u64::from(*sum) + u64::from(a) * u64::from(b)) % u64::from(P)) as u32;
            }
        }
    }
    transform(&mut h, |b, a| (b + P - a) % P);
    (0..1 << n).map(|set| h[rank(set)][set]).collect()
}
