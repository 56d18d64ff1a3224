//! Prints the table of `docs/accuracy.md`: the largest relative error of any entry.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use setconv::{Backend, Float, Method};

const DATA: [&str; 4] = ["uniform", "log-normal, σ = 3", "weights 1e±3", "exp(20 · normal)"];

fn draw(data: usize, n: usize) -> [Vec<f64>; 2] {
    let mut rng = ChaCha8Rng::seed_from_u64(n as u64);
    let mut value = |set: usize| {
        let (u, v): (f64, f64) = rng.random();
        let normal = (-2.0 * (1.0 - u).ln()).sqrt() * (std::f64::consts::TAU * v).cos();
        // Even elements weigh 1e3, and odd ones 1e-3.
        let thousands = (0..n).filter(|i| set >> i & 1 == 1).map(|i| 1 - 2 * (i % 2) as i32).sum();
        [u, (3.0 * normal).exp(), u * 1e3f64.powi(thousands), (20.0 * normal).exp()][data]
    };
    [(); 2].map(|()| (0..1 << n).map(&mut value).collect())
}

/// The errors of the paper's FFT, Walsh, zeta and the default, against the correctly rounded
/// result.
fn errors(data: usize, n: usize) -> setconv::Result<Vec<f64>> {
    let [f, g] = draw(data, n);
    let right = Float::new().with_tolerance(0.0).convolve(&f, &g)?;
    let bare = |method| Float::new().with_tolerance(f64::INFINITY).with_method(method);
    let backends =
        [bare(Method::Cyclic).with_group(n), bare(Method::Walsh), bare(Method::Zeta), Float::new()];
    let worst =
        |h: Vec<f64>| h.iter().zip(&right).map(|(x, y)| ((x - y) / y).abs()).fold(0.0, f64::max);
    backends.iter().map(|backend| backend.convolve(&f, &g).map(worst)).collect()
}

fn main() -> setconv::Result<()> {
    println!("| data | n | cyclic | Walsh | zeta | checked |\n|---|---|---|---|---|---|");
    for (data, name) in DATA.iter().enumerate() {
        for n in [8, 12, 16, 20] {
            let cells: Vec<String> =
                errors(data, n)?.iter().map(|error| format!("{error:.0e}")).collect();
            println!("| {name} | {n} | {} |", cells.join(" | "));
        }
    }
    Ok(())
}

#[test]
fn only_the_default_survives_wide_data() -> setconv::Result<()> {
    let errors = errors(3, 12)?;
    for bare in &errors[..3] {
        assert!(*bare > 1.0);
    }
    assert!(errors[3] <= 1e-9);
    Ok(())
}
