//! Tabulated densities and masses against closed forms from the textbooks.

use crate::{assert_near, distribution, rational};
use momex_ball::{Ball, Expression, Function, Operation};
use momex_numeric::density::Sum;
use momex_numeric::general::{self, Piece, Tabulated, Untabulated};
use momex_numeric::monte_carlo::{self, Tape};
use momex_numeric::{Distribution, Model, Nature};
use std::f64::consts::PI;

const PRECISION: u64 = 108;

fn ball(text: &str) -> Ball {
    Ball::rational(&rational(text), PRECISION)
}

/// Reads reverse Polish notation in `x` and `y`.
fn expression(text: &str) -> Expression {
    let (mut expression, mut stack) = (Expression::default(), Vec::new());
    for word in text.split(' ') {
        let mut pop = || stack.pop().unwrap();
        let slot = match word {
            "x" | "y" => expression.push(Operation::Variable(usize::from(word == "y"))),
            "+" => expression.push(Operation::Add(pop(), pop())),
            "*" => expression.push(Operation::Multiply(pop(), pop())),
            "square" => expression.push(Operation::WholePower(pop(), 2)),
            "inverse" => expression.push(Operation::WholePower(pop(), -1)),
            "exp" => expression.call(Function::Exp, pop()),
            "log" => expression.call(Function::Log, pop()),
            "abs" => expression.call(Function::Abs, pop()),
            "sin" => expression.call(Function::Sin, pop()),
            "lgamma" => expression.call(Function::LogGamma, pop()),
            number => expression.constant(ball(number)),
        };
        stack.push(slot);
    }
    expression
}

fn pieces(lower: &str, upper: &str, density: &str) -> [Piece; 1] {
    [Piece {
        ends: [lower, upper].map(|end| (!end.is_empty()).then(|| ball(end))),
        density: expression(density),
    }]
}

fn density(lower: &str, upper: &str, density: &str) -> Tabulated {
    general::density(&pieces(lower, upper, density), PRECISION).unwrap()
}

fn mass(lower: &str, upper: &str, mass: &str) -> Tabulated {
    general::mass(&pieces(lower, upper, mass), PRECISION).unwrap()
}

fn poisson(mean: &str) -> Distribution {
    mass("0", "", &format!("{mean} log x * x 1 + lgamma -1 * + exp")).distribution
}

#[track_caller]
fn assert_moments(distribution: &Distribution, expected: &[f64], tolerance: f64) {
    for (found, expected) in general::moments(distribution, expected.len())
        .into_iter()
        .zip(expected)
    {
        assert_near(found.value, *expected, tolerance * expected.abs().max(1e-3));
    }
}

#[test]
fn totals_are_right_at_singular_ends_kinks_and_zeros() {
    let root = (2.0 * PI).sqrt();
    for (lower, upper, text, total) in [
        ("", "", "x square -1/2 * exp", root),
        ("", "", "x -1e6 + square -1/2 * exp", root),
        (
            "",
            "",
            "x square -1/2 * exp x -100 + square -1/2 * exp +",
            2.0 * root,
        ),
        (
            "",
            "",
            "x -3/7 + square x square -1/2 * exp *",
            root * (1.0 + 9.0 / 49.0),
        ),
        ("", "", "x -1/3 + abs -1 * exp", 2.0),
        ("", "", "x square 1 + inverse", PI),
        ("1", "", "x log -1.2 * exp", 5.0),
        ("0", "1", "x log -0.99 * exp", 100.0),
        (
            "0",
            "1",
            "x log -0.9 * x -1 * 1 + log -0.1 * + exp",
            PI / (0.1 * PI).sin(),
        ),
        (
            "0",
            "1",
            "x log -0.1 * x -1 * 1 + log -0.9 * + exp",
            PI / (0.1 * PI).sin(),
        ),
    ] {
        assert!(
            (density(lower, upper, text).total.to_f64() / total - 1.0).abs() < 1e-12,
            "{text}: {:?}",
            density(lower, upper, text).total
        );
    }
}

#[test]
fn quantiles_are_right_in_both_tails() {
    let (cauchy, weibull) = (
        density("", "", "x square 1 + inverse"),
        density("0", "", "x log -1/2 * x log 1/2 * exp -1 * + exp"),
    );
    for p in [1e-15, 1e-6, 0.1, 0.4, 0.75, 0.999] {
        assert_near(
            cauchy.distribution.quantile(p) * (PI * p).tan(),
            -1.0,
            1e-11,
        );
        let x = (-p).ln_1p().powi(2);
        assert_near(weibull.distribution.quantile(p) / x, 1.0, 1e-11);
        assert_near(weibull.distribution.cdf(x) / p, 1.0, 1e-11);
        assert_near(
            weibull.distribution.density(x) * 2.0 * x.sqrt() / (1.0 - p),
            1.0,
            1e-11,
        );
    }
}

#[test]
fn moments_are_right_for_a_narrow_peak_and_a_heavy_tail() {
    assert_moments(
        &density("0", "", "x log 999999999 * x -1 * + exp").distribution,
        &[1e9, 1e9],
        1e-11,
    );
    assert_moments(
        &density("1", "", "x log -3.5 * exp").distribution,
        &[5.0 / 3.0, 20.0 / 9.0],
        1e-12,
    );
}

#[test]
fn a_mass_is_summed_whatever_its_width() {
    for (text, mean) in [("0.01", 0.01), ("7", 7.0), ("1e5", 1e5), ("1e10", 1e10)] {
        assert_moments(&poisson(text), &[mean, mean], 1e-7);
    }
    let zeta = mass("1", "", "x square inverse");
    assert_near(zeta.total.to_f64(), PI * PI / 6.0, 1e-9);
    assert_near(zeta.distribution.cdf(1.0), 6.0 / (PI * PI), 1e-9);
    // The mass above k is close to 6/(π²(k + ½)).
    assert_eq!(
        zeta.distribution
            .quantile(1.0 - 6.0 / (PI * PI * 100_000.0)),
        100_000.0
    );
    assert_eq!(
        [0.1, 0.5, 0.975].map(|p| poisson("7").quantile(p)),
        [4.0, 7.0, 13.0]
    );
}

#[test]
fn what_cannot_be_tabulated_is_refused() {
    let refusal =
        |lower, upper, text| general::density(&pieces(lower, upper, text), PRECISION).err();
    assert_eq!(
        refusal("1", "", "x log -1.001 * exp"),
        Some(Untabulated::OutOfRange)
    );
    assert_eq!(refusal("0", "1", "x 0 *"), Some(Untabulated::NoMass));
    assert_eq!(
        refusal("0", "", "x sin x inverse * square"),
        Some(Untabulated::TooRough)
    );
}

#[test]
fn functions_and_mixtures_have_their_parts_laws() {
    let exponential = density("0", "", "x -1 * exp").distribution;
    // −log E is Gumbel's, whose distribution function is exp(−exp(−x)).
    let gumbel = general::monotonic(
        exponential.clone(),
        &expression("x log -1 *"),
        &expression("x inverse -1 *"),
        false,
    );
    assert_near(gumbel.cdf(1.0), (-(-1.0_f64).exp()).exp(), 1e-13);
    assert_near(gumbel.density(0.0), (-1.0_f64).exp(), 1e-13);
    assert_moments(&gumbel, &[0.577_215_664_901_532_9, PI * PI / 6.0], 1e-12);
    let product = general::function(
        vec![exponential.clone(), poisson("2")],
        &expression("x y *"),
    );
    assert_moments(&product, &[2.0, 8.0], 1e-12);
    let inflated = general::mixture(vec![
        (1.0, mass("0", "0", "1").distribution),
        (3.0, exponential.clone()),
    ]);
    assert_eq!(
        (inflated.nature(), inflated.quantile(0.2)),
        (Nature::Ordered, 0.0)
    );
    assert_near(inflated.quantile(0.625), 2.0_f64.ln(), 1e-13);
    for (distribution, mean, sd) in [
        (gumbel, 0.5772, 1.29),
        (product, 2.0, 2.83),
        (inflated, 0.75, 0.97),
        (poisson("1e8"), 1e8, 1e4),
    ] {
        assert_near(
            distribution.sample(1, 100_000).iter().sum::<f64>() / 1e5,
            mean,
            4.0 * sd / 316.0,
        );
    }
}

#[test]
fn a_sum_of_tables_has_the_density_of_the_closed_form() {
    let exponential = density("0", "", "x -1 * exp").distribution;
    let mixed = general::mixture(vec![(1.0, exponential.clone()), (2.0, exponential.clone())]);
    let mapped = general::monotonic(
        density("0", "1", "1").distribution,
        &expression("x log -1 *"),
        &expression("x inverse -1 *"),
        false,
    );
    let gamma = distribution("gamma shape=2 scale=1");
    for other in [&exponential, &mixed, &mapped] {
        let mut sum = Sum::new(0.0);
        [&exponential, other]
            .into_iter()
            .for_each(|input| sum.add(input, &[1.0]));
        let found = sum.density(0.95).unwrap();
        assert_near(found.interval[1], gamma.quantile(0.975), 2e-5);
        assert_near(found.mode.unwrap(), 1.0, 1e-3);
    }
}

#[test]
fn a_copula_gives_tables_their_correlation() {
    let mut model = Model::default();
    let inputs =
        [poisson("3"), density("0", "", "x -1 * exp").distribution].map(|input| model.input(input));
    model.correlate(inputs[0], inputs[1], 0.6);
    let sum = model.sum(&inputs);
    model.output(sum);
    let options = monte_carlo::Options {
        trials: 400_000,
        ..Default::default()
    };
    let summary = monte_carlo::run(&Tape::new(&model).unwrap(), &options, &|_| {})
        .remove(0)
        .summary
        .unwrap();
    assert_near(summary.sd, (4.0 + 1.2 * 3.0_f64.sqrt()).sqrt(), 0.015);
}
