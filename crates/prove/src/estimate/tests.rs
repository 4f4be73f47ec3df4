//! Every expected value is a closed form from the textbooks.

use super::{Estimate, Failure, estimate};
use crate::inputs::{Inputs, NumericInput};
use momex_syntax::Node;
use num_traits::ToPrimitive;
use std::f64::consts::{E, FRAC_1_SQRT_2, FRAC_PI_4, LN_2, PI, SQRT_2};

const INPUTS: &str = "
index i in 1..6
N[i] ~ normal(mean=0, sd=1)
U[i] ~ uniform(lower=0, upper=1)
Z ~ normal(mean=0, sd=1); W ~ normal(mean=0, sd=1); corr(Z, W) = 0.6
Far ~ normal(mean=1000, sd=1)
Narrow ~ normal(mean=1e9, sd=1e-3)
Ex ~ exponential(rate=1)
G ~ gamma(shape=3, scale=1)
Half ~ gamma(shape=1/2, scale=1)
A ~ arcsine(lower=0, upper=1)
C ~ student_t(dof=1, location=0, scale=1)
C2 ~ student_t(dof=1, location=0, scale=1)
T ~ student_t(dof=3, location=0, scale=1)
L ~ lognormal(log_mean=0, log_sd=0.01)
P ~ triangular(mode=1/2, minus=3/2, plus=1/2); Q ~ triangular(mode=1/2, minus=3/2, plus=1/2)
Gap ~ piecewise(x: [-2, -1] => 1, [1, 2] => 1)
V ~ uniform(lower=0.1, upper=0.3); V2 ~ uniform(lower=0, upper=1); corr(V, V2) = 0.5
M ~ moments(mean=0, sd=1)
";

fn ask(expression: &str) -> Result<Estimate, Failure> {
    let program = momex_syntax::read(&format!("{INPUTS}show {expression}")).unwrap();
    let Node::Quantity(index) = program.node(program.shows[0].node) else {
        panic!("{expression} is no quantity")
    };
    let inputs = Inputs::new(&program).unwrap();
    let input = |index| Ok(NumericInput::clone(inputs.get(index)));
    estimate(
        &program,
        program.quantities[index as usize],
        &input,
        &|node| inputs.constant(node).map_err(|fault| fault.message),
    )
}

/// Each stated error must cover the truth, and be no more than `enough`.
fn assert_honest(cases: &[(&str, f64, f64)]) {
    let fault = |&(expression, truth, enough): &(&str, f64, f64)| match ask(expression) {
        Ok(Estimate { value, error, .. }) => {
            let miss = (value.to_f64().unwrap() - truth).abs();
            (miss > error + 1e-15 * truth.abs() || error > enough)
                .then(|| format!("{expression}: off by {miss:e}, with an error of {error:e}"))
        }
        Err(failure) => Some(format!("{expression}: {failure:?}")),
    };
    let faults: Vec<String> = cases.iter().filter_map(fault).collect();
    assert!(faults.is_empty(), "{faults:#?}");
}

const EULER: f64 = 0.577_215_664_901_532_9;
/// The standard normal's 97.5% quantile.
const Z975: f64 = 1.959_963_984_540_054;

#[test]
fn moments_of_one_input() {
    assert_honest(&[
        ("mean(exp(Z))", E.sqrt(), 1e-11),
        ("variance(exp(Z))", E * (E - 1.0), 1e-10),
        ("skewness(-exp(Z))", -(E + 2.0) * (E - 1.0).sqrt(), 1e-10),
        ("excess_kurtosis(log(Ex))", 2.4, 1e-9),
        ("cumulant(log(Ex), 4)", PI.powi(4) / 15.0, 1e-9),
        ("raw(sqrt(G), 4)", 12.0, 1e-10),
        ("sd(cos(Z))", FRAC_1_SQRT_2 * (1.0 - 1.0 / E), 1e-11),
        (
            "mean(abs(U[1] - 0.0003))",
            0.5 - 0.0003 + 0.0003 * 0.0003,
            1e-12,
        ),
        ("mean(log(U[1]))", -1.0, 1e-11),
        ("mean(log(1 - U[1]))", -1.0, 1e-10),
        ("mean(1/sqrt(U[1]))", 2.0, 1e-10),
        ("mean(sqrt(0.3 - V))", 0.2f64.sqrt() / 1.5, 1e-11),
        ("mean(log(abs(Z)))", -0.5 * (EULER + LN_2), 1e-11),
        ("mean(log(Half))", -EULER - 2.0 * LN_2, 1e-10),
        ("mean(log(A))", -2.0 * LN_2, 1e-10),
        ("mean(1/G)", 0.5, 1e-11),
        ("mean(exp(Ex/2))", 2.0, 1e-11),
        ("mean(exp(-Z^2))", 3f64.sqrt().recip(), 1e-11),
        ("mean(1/(1 + C^2))", 0.5, 1e-11),
        ("mean(abs(T))", 2.0 * 3f64.sqrt() / PI, 1e-11),
        ("mean(1/(1 + exp(Z^3)))", 0.5, 1e-11),
        ("mean(1/Gap^2)", 0.5, 1e-11),
        ("mean(U[1]^U[1])", 0.783_430_510_712_134_4, 1e-11),
        ("sd(exp(Narrow/1e9))", E * 1e-12, 1e-22),
        ("corr(Z, exp(Z))", (E - 1.0).sqrt().recip(), 1e-11),
    ]);
}

#[test]
fn moments_of_several_inputs() {
    assert_honest(&[
        ("mean(sqrt(N[1]^2 + N[2]^2))", (PI / 2.0).sqrt(), 1e-9),
        ("mean(atan2(U[1], U[2]))", FRAC_PI_4, 1e-9),
        ("mean(abs(Z - W))", (1.6 / PI).sqrt(), 1e-8),
        ("cov(exp(Z), exp(W))", E * 0.6f64.exp_m1(), 1e-8),
        ("variance(Z/G)", 0.5, 1e-8),
        (
            "mean(exp(U[1] + U[2])*cos(Z))",
            (E - 1.0).powi(2) / E.sqrt(),
            1e-7,
        ),
    ]);
}

#[test]
fn quantiles_and_modes() {
    assert_honest(&[
        ("quantile(Z, 0.975)", Z975, 1e-12),
        ("quantile(3 - 2*Ex, 1e-20)", 3.0 - 40.0 * 10f64.ln(), 1e-12),
        ("median(P)", 1.5f64.sqrt() - 1.0, 1e-12),
        ("mode(2*G + 1)", 5.0, 1e-12),
        ("quantile(Z^2, 0.95)", Z975 * Z975, 1e-11),
        ("mode(Z^2)", 0.0, 1e-5),
        ("mode(P + Q)", 6f64.sqrt() - 2.0, 2e-6),
        (
            "quantile(U[1] + U[2] + U[3] + U[4], 0.025)",
            0.6f64.powf(0.25),
            1e-8,
        ),
        ("median(sum(i: N[i]^2)/2)", 2.674_060_313_723_56, 1e-7),
        ("quantile(Z + W, 0.975)", Z975 * 3.2f64.sqrt(), 1e-7),
        ("median(U[1]^3 + U[2]^3 - U[3]^3 - U[4]^3)", 0.0, 1e-7),
        ("quantile(Z^3, 0.975)", Z975.powi(3), 1e-10),
        ("quantile(exp(Z), 0.025)", (-Z975).exp(), 1e-12),
        ("mode(exp(Z))", 1.0 / E, 1e-7),
        ("mode(sqrt(Ex))", FRAC_1_SQRT_2, 1e-7),
        ("quantile(sin(2*pi*U[1]), 0.75)", FRAC_1_SQRT_2, 1e-12),
        ("quantile(1/C, 0.75)", 1.0, 1e-11),
        ("quantile(N[1]/N[2], 0.75)", 1.0, 1e-8),
        ("quantile(C + C2, 0.75)", 2.0, 1e-8),
        ("median(sqrt(N[1]^2 + N[2]^2))", (2.0 * LN_2).sqrt(), 1e-8),
        ("mode(exp(N[1] + N[2]))", (-2f64).exp(), 1e-4),
        ("quantile(N[1]*sqrt(2*Ex), 0.75)", LN_2, 1e-8),
        (
            "quantile(exp(N[1] + (N[2] + N[3])/sqrt(2)), 0.975)",
            (SQRT_2 * Z975).exp(),
            1e-4,
        ),
        ("median(Gap)", 0.0, 2.1),
    ]);
}

#[test]
fn what_surely_does_not_exist_is_said_not_to() {
    for expression in [
        "mean(1/Z)",
        "mean(1/Far)",
        "sd(2*G/(Far + Z) + 1)",
        "mean(Far^(-2))",
        "mean(sqrt(Far))",
        "median(log(Far))",
        "mean(asin(2*U[1]))",
        "mean((V - 0.2)^1.5)",
    ] {
        assert!(
            matches!(ask(expression), Err(Failure::DoesNotExist(_))),
            "{expression}: {:?}",
            ask(expression)
        );
    }
}

#[test]
fn nothing_doubtful_gives_a_number() {
    for expression in [
        "mean(1/U[1])",
        "mean(1/(1 - U[1]))",
        "mean(U[1] + 1e-9/U[1])",
        "variance(1/sqrt(U[1]))",
        "mean(1/G^3)",
        "mean(1/(1 - A))",
        "mean(abs(C))",
        "skewness(abs(T))",
        "variance(exp(Ex/2))",
        "mean(exp(Z^2/2))",
        "mean(exp(Z^3/1000))",
        "mean(1/exp(Z^3/1000))",
        "mean(exp(L))",
        "mean(exp(N[1]*N[2]))",
        "mean(U[1]^(5 + Z/100))",
        "mean(tan(Z/100))",
        "mean(1/(Far^2 - 1))",
        "mean(sin(Z)/Z)",
        "mean(exp(-1e10*(Z - 0.3)^2))",
        "skewness(sin(Z) - sin(Z))",
        "mean(exp(V*V2))",
        "median(V + V2)",
        "mean(exp(M))",
        "mean(exp(sum(i: U[i])))",
        "mode(U[1])",
        "mode(U[1] + 3*U[2])",
        "mode(sin(2*pi*U[1]))",
        "median(sin(1e5*U[1]))",
    ] {
        assert!(
            matches!(ask(expression), Err(Failure::Undecided(_))),
            "{expression}: {:?}",
            ask(expression)
        );
    }
}
