//! Holds each error bound against the distance to the exact result.

use num_complex::Complex64;

use super::attempt::FIRST_BOUNDS;
use super::certify::{error_bounds, suits_direct_method};
use super::positive::Chain;
use super::residual::Equation;
use super::{double, fixed_point, positive, residual, transforms};
use crate::arith::floats::hard_data::{Closeness, ExactComplex, exact, hard_functions};
use crate::arith::ranks::{ByRank, rank, subsets};
use crate::arith::rings::ring::Ring;
use crate::backend::float::number::MachineFloat;
use crate::error::Result;
use crate::naive;
use crate::operation::{Operation, PlainTransform};
use crate::runtime::{Job, Method, Settings, SharedSettings, Simd};
use crate::series;
use crate::tolerance::{Tolerance, U};

/// A tolerance at which the first attempt is kept.
const LOOSE: Tolerance = Tolerance { relative: 0.25, absolute: 0.0 };

trait Tested: MachineFloat + Into<Complex64> {}
impl Tested for f64 {}
impl Tested for Complex64 {}

fn settings(method: Method) -> SharedSettings {
    Settings { method, ..Settings::default() }.shared()
}

fn definition<P: Tested>(operation: Operation, operands: [&[P]; 2]) -> Vec<ExactComplex> {
    let [f, g] = operands.map(|values| Vec::from_iter(values.iter().map(|&x| exact(x))));
    naive::evaluate(operation, &[&f[..], &g[..]][2 - operation.arity()..]).unwrap()
}

/// The result of the bare transform.
fn bare<P: Tested>(method: Method, operation: Operation, [f, g]: [&[P]; 2]) -> Result<Vec<P>> {
    let n = rank(g.len() - 1);
    let mut engine = transforms::proved_engine::<P>(&settings(method), operation, n)?;
    Ok(series::evaluate(&mut engine, operation, [f, g])?.release())
}

/// Gives `g` the value at the empty set that `operation` needs.
fn suit<P: Tested>(operation: Operation, g: &mut [P]) {
    match operation {
        Operation::Exp => g[0] = P::RING.zero(),
        Operation::Log => g[0] = P::join([1.0, 0.0]),
        Operation::Inverse | Operation::Divide => g[0] = P::join([1.25, 0.5]),
        _ => {}
    }
}

/// The operands of `operation`, in which a single one appears twice.
fn pair<'a, P>(operation: Operation, f: &'a [P], g: &'a [P]) -> [&'a [P]; 2] {
    match operation {
        Operation::Compose => [&f[..5], g],
        _ if operation.arity() == 1 => [g, g],
        _ => [f, g],
    }
}

fn check_ranks<P: Tested>(
    closeness: &mut Closeness,
    found: &[P],
    expected: &[ExactComplex],
    bounds: ByRank,
) {
    for (set, (&found, expected)) in found.iter().zip(expected).enumerate() {
        closeness.check(&exact(found), expected, bounds[rank(set)]);
    }
}

/// From 14 elements on, some are outer ones. Only the entries of small sets are summed there.
#[test]
fn convolutions_are_within_their_bounds() {
    fn check<P: Tested>(method: Method, n: usize, closeness: &mut Closeness) {
        for [f, g] in hard_functions::<P>(n) {
            let mut engine =
                transforms::proved_engine::<P>(&settings(method), Operation::Convolve, n).unwrap();
            let bounds = error_bounds(&mut engine, [&f, &g]).unwrap().unwrap();
            let h = series::evaluate(&mut engine, Operation::Convolve, [&f, &g]).unwrap();
            for set in (0..h.len()).filter(|&set| n < 8 || rank(set) < 3) {
                let expected = subsets(set).map(|part| exact(f[part]) * exact(g[set ^ part])).sum();
                closeness.check(&exact(h[set]), &expected, bounds[rank(set)]);
            }
        }
    }
    for (method, sizes, fraction) in [(Method::Walsh, [5, 14], 0.01), (Method::Naive, [3, 5], 0.05)]
    {
        let mut closeness = Closeness::default();
        for n in sizes {
            check::<f64>(method, n, &mut closeness);
            check::<Complex64>(method, n, &mut closeness);
        }
        closeness.assert_reached(fraction);
    }
}

#[test]
fn the_direct_method_keeps_the_least_tolerance_that_it_accepts_on_nonnegative_reals() {
    let mut closeness = Closeness::default();
    for operands in hard_functions::<f64>(5) {
        let [f, g] = operands.map(|values| Vec::from_iter(values.iter().map(|x| x.abs())));
        let mut tolerances = (0..200).map(|k| U * 1.1f64.powi(k - 100));
        let tolerance = tolerances
            .find(|&x| suits_direct_method(Simd::Scalar, [&f, &g], Tolerance::relative(x)))
            .unwrap();
        let h = bare(Method::Naive, Operation::Convolve, [&f, &g]).unwrap();
        for (&found, expected) in h.iter().zip(definition(Operation::Convolve, [&f, &g])) {
            closeness.check(&exact(found), &expected, tolerance / 2.0 * found);
        }
    }
    closeness.assert_reached(0.02);
}

#[test]
fn plain_transforms_and_their_products_are_within_their_bounds() {
    use Operation::*;
    fn check<P: Tested>(operation: Operation, closeness: &mut Closeness) {
        let settings = &settings(Method::Walsh);
        for [f, g] in hard_functions::<P>(4) {
            let operands = pair(operation, &f, &g);
            let transform = |which| transforms::transform(settings, LOOSE, operation, which, &g);
            let product = |which| transforms::product(settings, LOOSE, operation, which, operands);
            let attempt = match operation {
                Zeta => transform(PlainTransform::Zeta),
                Mobius => transform(PlainTransform::Mobius),
                SupersetZeta => transform(PlainTransform::SupersetZeta),
                SupersetMobius => transform(PlainTransform::SupersetMobius),
                Cover => product(PlainTransform::Zeta),
                Intersect => product(PlainTransform::SupersetZeta),
                Xor => product(PlainTransform::Walsh),
                _ => transforms::packing(settings, LOOSE, operands),
            };
            attempt.unwrap().unwrap();
            let found = bare(Method::Walsh, operation, operands).unwrap();
            let bounds = FIRST_BOUNDS.take().unwrap();
            check_ranks(closeness, &found, &definition(operation, operands), bounds);
        }
    }
    let cases = [
        (Zeta, 0.3),
        (Mobius, 0.1),
        (SupersetZeta, 0.3),
        (SupersetMobius, 0.1),
        (Cover, 0.03),
        (Intersect, 0.03),
        (Xor, 0.03),
        (Packing, 0.01),
    ];
    for (operation, fraction) in cases {
        let mut closeness = Closeness::default();
        check::<f64>(operation, &mut closeness);
        check::<Complex64>(operation, &mut closeness);
        closeness.assert_reached(fraction);
    }
}

/// The entries that cancel show the error of the remainders, and not only the last rounding.
#[test]
fn a_transform_in_two_parts_is_within_its_bound_and_one_rounding() {
    let mut closeness = Closeness::default();
    let job = Job::new(&Settings::default(), 1.0, 0).unwrap();
    for [mut f, _] in hard_functions::<f64>(4) {
        f[..2].fill(1e20);
        let attempt = transforms::in_two_parts(&job, LOOSE, PlainTransform::Walsh, &f);
        let values = attempt.unwrap().unwrap().values;
        let bounds = FIRST_BOUNDS.take().unwrap();
        let expected = definition(Operation::Walsh, [&f, &f]);
        for set in (1..f.len()).step_by(2) {
            let bound = bounds[rank(set)] + U * values[set].abs();
            closeness.check(&exact(values[set]), &expected[set], bound);
        }
    }
    closeness.assert_reached(0.03);
}

/// A result that is spoiled on purpose has an error that the residual must find.
#[test]
fn residuals_bound_the_errors_of_quotients_logarithms_and_exponentials() {
    use Operation::*;
    fn check<P: Tested>(operation: Operation, spoiled: f64, closeness: &mut Closeness) {
        let settings = &settings(Method::Walsh);
        for [f, mut g] in hard_functions::<P>(4) {
            suit(operation, &mut g);
            let operands = pair(operation, &f, &g);
            let mut h = bare(Method::Walsh, operation, operands).unwrap();
            h[1] = h[1].map(|part| part * (1.0 + spoiled));
            let equation = match operation {
                Exp => Equation::Exp,
                Log => Equation::Log,
                _ => Equation::Quotient((operation == Divide).then_some(&f[..])),
            };
            let copy = settings.budget().collect(h.iter().copied()).unwrap();
            if residual::certify(settings, LOOSE, equation, &g, copy).unwrap().is_some() {
                let expected = definition(operation, operands);
                check_ranks(closeness, &h, &expected, FIRST_BOUNDS.take().unwrap());
            }
        }
    }
    for operation in [Exp, Log, Inverse, Divide] {
        for (spoiled, fraction) in [(0.0, 0.003), (1e-6, 0.5)] {
            let mut closeness = Closeness::default();
            check::<f64>(operation, spoiled, &mut closeness);
            check::<Complex64>(operation, spoiled, &mut closeness);
            closeness.assert_reached(fraction);
        }
    }
}

/// On data of wide range, each convolution of the chain accepts entries with visible errors.
#[test]
fn chains_of_nonnegative_convolutions_keep_their_tolerance() {
    let settings = &settings(Method::Walsh);
    let mut closeness = Closeness::default();
    for [f, mut g] in hard_functions::<f64>(5).skip(2) {
        g[0] = 0.0;
        let chains = [
            (Chain::Exp, Operation::Exp),
            (Chain::Pow(3), Operation::Pow(3)),
            (Chain::Compose(&f[..5]), Operation::Compose),
        ];
        for (chain, operation) in chains {
            let expected = definition(operation, pair(operation, &f, &g));
            for tolerance in [1e-3, 1e-6, 1e-9, 1e-12] {
                let attempt = positive::attempt(settings, tolerance, chain, &g).unwrap().unwrap();
                assert_eq!(attempt.open().next(), None);
                for (&found, expected) in attempt.values.iter().zip(&expected) {
                    closeness.check(&exact(found), expected, tolerance * found);
                }
            }
        }
    }
    closeness.assert_reached(1e-4);
}

#[test]
fn twice_the_precision_is_within_its_bound() {
    use Operation::*;
    fn check<P: Tested, const PARTS: usize>(operation: Operation, closeness: &mut Closeness) {
        for [f, mut g] in hard_functions::<P>(4) {
            suit(operation, &mut g);
            let operands = pair(operation, &f, &g);
            let (results, relative_error, _) =
                double::evaluate::<P, PARTS>(&settings(Method::Auto), operation, operands).unwrap();
            for (x, expected) in results.iter().zip(definition(operation, operands)) {
                let [high, low]: [P; 2] = [x.high, x.low].map(bytemuck::cast);
                closeness.check(&(exact(high) + exact(low)), &expected, relative_error * x.bound);
            }
        }
    }
    let series =
        [Exp, Log, Inverse, Divide, Pow(3), Compose, Project(4), Hierarchies, OrderedPartitions];
    let mut closeness = Closeness::default();
    for operation in [Convolve, Cover, Xor, Packing, Mobius].into_iter().chain(series) {
        check::<f64, 1>(operation, &mut closeness);
        check::<Complex64, 2>(operation, &mut closeness);
    }
    closeness.assert_reached(1e-5);
}

/// With few bits the rounding to the grids dominates, and with many the reconstruction.
#[test]
fn fixed_point_is_within_its_radii() {
    use Operation::*;
    fn check<P: Tested, const PARTS: usize>(operation: Operation, closeness: &mut Closeness) {
        let settings = &settings(Method::Auto);
        for [f, mut g] in hard_functions::<P>(3) {
            suit(operation, &mut g);
            let operands = pair(operation, &f, &g);
            let expected = definition(operation, operands);
            for bits in [20.0, 90.0] {
                let balls =
                    fixed_point::series::evaluate::<P, PARTS>(settings, bits, operation, operands);
                for (ball, expected) in balls.unwrap().iter().zip(&expected) {
                    let [high, low]: [P; 2] = [ball.high, ball.low].map(bytemuck::cast);
                    closeness.check(&(exact(high) + exact(low)), expected, ball.bound);
                }
            }
        }
    }
    for operation in [Convolve, Exp, Log, Inverse, Divide, Pow(3), Compose, Project(4)] {
        let mut closeness = Closeness::default();
        check::<f64, 1>(operation, &mut closeness);
        check::<Complex64, 2>(operation, &mut closeness);
        closeness.assert_reached(0.05);
    }
}
