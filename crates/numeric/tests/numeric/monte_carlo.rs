use crate::{assert_near, distribution};
use momex_numeric::monte_carlo::{
    CorrelationError, InstructionSet, Options, Outcome, Summary, Tape, run,
};
use momex_numeric::{Distribution, DoubleDouble, Function, Model, Value};

const TRIALS: u64 = 200_003;

fn outcomes(model: &Model) -> Vec<Outcome> {
    run(
        &Tape::new(model).unwrap(),
        &Options {
            trials: TRIALS,
            ..Options::default()
        },
        &|_| {},
    )
}

fn outcome(input: Distribution, output: impl Fn(&mut Model, Value) -> Value) -> Outcome {
    let mut model = Model::default();
    let x = model.input(input);
    let y = output(&mut model, x);
    model.output(y);
    outcomes(&model).remove(0)
}

fn summary(input: Distribution, output: impl Fn(&mut Model, Value) -> Value) -> Summary {
    outcome(input, output).summary.unwrap()
}

fn normal(mean: f64, sd: f64) -> Distribution {
    Distribution::standard_normal().affine(mean, sd)
}

/// The paper's first budget.
fn budget() -> Model {
    let mut model = Model::default();
    let mut terms = vec![model.constant(1.0)];
    for (shape, up, down) in [
        ("normal", 0.05, -0.05),
        ("normal", 0.06, -0.09),
        ("triangular", 0.098, -0.147),
        ("uniform", 0.104, -0.156),
    ] {
        let z = model.input(distribution(&format!("{shape} mean=0 sd=1")));
        terms.push(model.quadratic(z, 0.5 * (up - down), 0.5 * (up + down)));
    }
    let total = model.sum(&terms);
    model.output(total);
    model
}

/// The expected moments are exact, from SymPy.
#[test]
fn the_first_budget_has_its_exact_moments() {
    let found = outcomes(&budget()).remove(0).summary.unwrap();
    let error = found.standard_error;
    assert_near(found.mean, 0.9345, 4.0 * error.mean);
    assert_near(found.sd, 0.204603030281, 4.0 * error.sd);
    assert_near(
        found.skewness.unwrap(),
        -0.370916376815,
        4.0 * error.skewness,
    );
    assert_near(found.kurtosis.unwrap(), 2.85937061470, 4.0 * error.kurtosis);
}

#[test]
fn a_gaussian_has_the_textbook_standard_errors() {
    let error = summary(normal(5.0, 1.0), |_, x| x).standard_error;
    for (found, variance) in [
        (error.mean, 1.0),
        (error.sd, 0.5),
        (error.skewness, 6.0),
        (error.kurtosis, 24.0),
    ] {
        assert_near(found * found * TRIALS as f64 / variance, 1.0, 0.2);
    }
}

#[test]
fn threads_and_instruction_sets_do_not_change_a_bit() {
    let mut model = budget();
    for text in [
        "gamma shape=0.7 scale=1",
        "arcsine lower=0 upper=1",
        "laplace location=1 scale=1",
    ] {
        let x = model.input(distribution(text));
        let y = model.call(Function::Log, x);
        model.output(y);
    }
    let tape = Tape::new(&model).unwrap();
    let with = |threads, instructions, seed| {
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap();
        pool.install(|| {
            run(
                &tape,
                &Options {
                    trials: 70_001,
                    seed,
                    instructions,
                    ..Options::default()
                },
                &|_| {},
            )
        })
    };
    let reference = with(1, InstructionSet::default(), 0);
    for (threads, instructions) in (2..).zip(InstructionSet::available()) {
        assert!(
            with(threads, instructions, 0) == reference,
            "{instructions:?}"
        );
    }
    assert!(with(1, InstructionSet::default(), 1) != reference);
}

/// A quantile's probability has a standard error of at most 0.5/√n, whatever the distribution.
#[test]
fn quantiles_hold_at_spikes_edges_and_heavy_tails() {
    for text in [
        "chi_squared dof=1",
        "arcsine lower=0 upper=1",
        "student_t dof=1 location=0 scale=1",
        "lognormal log_mean=0 log_sd=3",
        "uniform lower=0 upper=1",
    ] {
        let d = distribution(text);
        let found = summary(d.clone(), |_, x| x);
        assert_near(d.cdf(found.median), 0.5, 4e-3);
        assert_near(d.cdf(found.interval[0]), 0.025, 1.5e-3);
        assert_near(d.cdf(found.interval[1]), 0.975, 1.5e-3);
        assert_near(
            d.cdf(found.shortest[1]) - d.cdf(found.shortest[0]),
            0.95,
            2e-3,
        );
    }
    let flipped = summary(normal(0.0, 1.0), |m, x| {
        let square = m.multiply(x, x);
        m.negate(square)
    });
    assert_near(flipped.shortest[0], -3.841459, 0.07);
    assert_near(flipped.shortest[1], 0.0, 1e-5);
    assert!(flipped.skewness.unwrap() < -2.5 && flipped.histogram.densities[59] > 1.0);
}

/// Every function, by the tape, against the standard library's on the same draws.
#[test]
fn functions_keep_small_uncertainties_on_large_values() {
    type Build = Box<dyn Fn(&mut Model, Value) -> Value>;
    type Reference = fn(f64) -> f64;
    let call = |function| -> Build { Box::new(move |m, x| m.call(function, x)) };
    let with = |constant: f64, operation: fn(&mut Model, Value, Value) -> Value| -> Build {
        Box::new(move |m, x| {
            let constant = m.constant(constant);
            operation(m, x, constant)
        })
    };
    let cases: Vec<(Build, Reference)> = vec![
        (call(Function::Sqrt), f64::sqrt),
        (call(Function::Exp), f64::exp),
        (call(Function::Log), f64::ln),
        (call(Function::Log10), f64::log10),
        (call(Function::Sin), f64::sin),
        (call(Function::Cos), f64::cos),
        (call(Function::Tan), f64::tan),
        (call(Function::Asin), f64::asin),
        (call(Function::Acos), f64::acos),
        (call(Function::Atan), f64::atan),
        (call(Function::Sinh), f64::sinh),
        (call(Function::Cosh), f64::cosh),
        (call(Function::Tanh), f64::tanh),
        (call(Function::Abs), f64::abs),
        (with(-3.0, Model::power), |x| x.powi(-3)),
        (with(1.7, Model::power), |x| x.powf(1.7)),
        (with(-2.0, Model::atan2), |x| x.atan2(-2.0)),
        (Box::new(|m, x| m.power(x, x)), |x| x.powf(x)),
    ];
    let z = summary(normal(0.0, 1.0), |_, x| x);
    for (case, (build, f)) in cases.iter().enumerate() {
        let slope = (f(0.6 + 1e-6) - f(0.6 - 1e-6)) / 2e-6;
        let tiny = summary(normal(0.6, 1e-18), build);
        assert!((tiny.mean / f(0.6) - 1.0).abs() < 1e-15, "{case}");
        assert!(
            (tiny.sd / (1e-18 * z.sd * slope.abs()) - 1.0).abs() < 1e-8,
            "{case}"
        );
        for sd in [3e-5, 0.02] {
            let found = summary(normal(0.6, sd), build);
            let mut expected = z.interval.map(|z| f(0.6 + sd * z));
            expected.sort_by(f64::total_cmp);
            assert!(
                (found.interval[1] - expected[1]).abs() < 2e-3 * found.sd,
                "{case}"
            );
            let curvature = (f(0.6 + 1e-4) - 2.0 * f(0.6) + f(0.6 - 1e-4)) / 1e-8;
            let mean = f(0.6) + slope * sd * z.mean + 0.5 * curvature * (sd * z.sd).powi(2);
            assert!(
                (found.mean - mean).abs() < 30.0 * sd * sd * found.sd,
                "{case}"
            );
        }
    }
}

#[test]
fn extreme_magnitudes_neither_overflow_nor_cancel() {
    for size in [1e-34, 1e200, 1e-200] {
        let found = summary(normal(size, 1e-12 * size), |m, x| {
            let root = m.call(Function::Sqrt, x);
            let nominal = m.constant(-DoubleDouble::from(size));
            let square = m.multiply(root, root);
            m.sum(&[square, nominal])
        });
        assert_near(found.mean / size, 0.0, 1e-14);
        assert_near(found.sd / size, 1e-12, 1e-14);
        assert_near(found.kurtosis.unwrap(), 3.0, 0.05);
    }
}

#[test]
fn trials_outside_the_domain_are_counted() {
    let half = outcome(normal(0.0, 1.0), |m, x| m.call(Function::Sqrt, x));
    assert_near(half.undefined as f64 / TRIALS as f64, 0.5, 0.005);
    assert_eq!(half.undefined + half.summary.unwrap().trials, TRIALS);
    let all = outcome(normal(-50.0, 1e-3), |m, x| m.call(Function::Log, x));
    assert_eq!(
        all,
        Outcome {
            undefined: TRIALS,
            summary: None
        }
    );
    // Most of this input's draws are below a rounding error of its mean.
    assert_eq!(
        outcome(distribution("gamma shape=0.01 scale=1"), |m, x| m
            .call(Function::Log, x))
        .undefined,
        0
    );
}

#[test]
fn an_input_less_itself_is_exactly_zero() {
    let found = summary(normal(3.0, 1.0), |m, x| {
        let minus = m.negate(x);
        m.sum(&[x, minus])
    });
    assert_eq!(
        (found.mean, found.sd, found.skewness, found.trials),
        (0.0, 0.0, None, TRIALS)
    );
}

fn correlated(first: &str, second: &str, correlation: f64) -> Model {
    let mut model = Model::default();
    let inputs = [first, second].map(|text| model.input(distribution(text)));
    model.correlate(inputs[0], inputs[1], correlation);
    let sum = model.sum(&inputs);
    model.output(sum);
    model
}

/// Each input has an sd of 1, so their sum has a variance of 2 + 2ρ.
#[test]
fn the_copula_gives_the_correlation_asked_for() {
    let (normal, uniform, exponential) = (
        "normal mean=0 sd=1",
        "uniform mean=0 sd=1",
        "exponential mean=1",
    );
    for (first, second, rho) in [
        (normal, normal, -1.0),
        (normal, normal, 0.9),
        (uniform, uniform, 1.0),
        (uniform, exponential, 0.8),
        (exponential, exponential, -0.6),
    ] {
        let found = outcomes(&correlated(first, second, rho))
            .remove(0)
            .summary
            .unwrap();
        assert_near(
            found.sd,
            (2.0 + 2.0 * rho).sqrt(),
            4.0 * found.standard_error.sd,
        );
    }
    // Two exponentials cannot be more opposed than 1 − π²/6.
    let Err(CorrelationError::Unreachable { least, .. }) =
        Tape::new(&correlated(exponential, exponential, -0.7))
    else {
        panic!("the correlation is out of reach");
    };
    assert_near(least, 1.0 - std::f64::consts::PI.powi(2) / 6.0, 1e-9);
}

#[test]
fn a_long_sum_and_many_outputs_work() {
    let mut model = Model::default();
    let inputs: Vec<_> = (0..20_000).map(|_| model.input(normal(1.0, 1.0))).collect();
    let total = model.sum(&inputs);
    std::iter::once(total)
        .chain(inputs[..1000].iter().copied())
        .for_each(|value| model.output(value));
    let found = run(
        &Tape::new(&model).unwrap(),
        &Options {
            trials: 500,
            ..Options::default()
        },
        &|_| {},
    );
    assert_near(
        found[0].summary.as_ref().unwrap().sd,
        20_000f64.sqrt(),
        20.0,
    );
    assert_near(found[1000].summary.as_ref().unwrap().median, 1.0, 0.3);
}
