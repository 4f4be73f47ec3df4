//! Random quadratics, against the exact engine and against themselves.

use super::*;
use crate::support::seeded;
use momex::Source;
use momex::propagate::{Moments, Options, Propagation, propagate};
use proptest::prelude::*;

const DISTRIBUTIONS: [&str; 6] = [
    "normal(mean=0.5, sd=2)",
    "uniform(lower=-1, upper=2)",
    "triangular(mode=0, minus=3, plus=1)",
    "exponential(rate=2)",
    "beta(alpha=2, beta=5)",
    "gamma(shape=3, scale=0.5)",
];

fn solve(name: &str, text: &str, order: Option<u32>) -> Propagation {
    let mut options = Options::default();
    (options.trials, options.order) = (Some(0), order);
    propagate(&Source::new(name, text), &options).unwrap_or_else(|error| panic!("{error}"))
}

/// Inputs X0 to X3 of any kind, and X4 and X5, which are jointly normal.
fn inputs() -> impl Strategy<Value = String> {
    (prop::array::uniform4(0..DISTRIBUTIONS.len()), -4..=4i8).prop_map(|(kinds, quarters)| {
        let declared = kinds.iter().enumerate().map(|(i, &kind)| format!("X{i} ~ {}\n", DISTRIBUTIONS[kind]));
        declared.collect::<String>() + &format!("X4 ~ normal(mean=1, sd=1)\nX5 ~ normal(mean=0, sd=3)\ncorr(X4, X5) = {quarters}/4\n")
    })
}

fn polynomial(degree: usize, terms: usize) -> impl Strategy<Value = String> {
    let term = (-5..=5i8, prop::collection::vec(0..6u8, 1..=degree));
    let written = |(factor, inputs): (i8, Vec<u8>)| {
        inputs
            .iter()
            .fold(format!(" + ({factor})"), |term, i| format!("{term}*X{i}"))
    };
    prop::collection::vec(term.prop_map(written), 1..terms)
        .prop_map(|terms| format!("X0/7{}", terms.concat()))
}

fn claim(quantity: &str, value: Option<f64>) -> String {
    let value = value.unwrap();
    format!(
        "check {quantity} ~= {value:e} +- {:e}\n",
        1e-11 * (1.0 + value.abs())
    )
}

fn claims(moments: Moments) -> String {
    claim("mean(A)", moments.mean)
        + &claim("sd(A)", moments.sd)
        + &claim("skewness(A)", moments.skewness)
        + &claim("kurtosis(A)", moments.kurtosis)
}

proptest! {
    #![proptest_config(seeded(2000, 24))]

    #[test]
    fn second_order_is_exact_for_a_quadratic(inputs in inputs(), a in polynomial(2, 20), b in polynomial(2, 12)) {
        let model = format!("{inputs}A = {a}\nB = {b}\n");
        let result = solve("a.mx", &model, None);
        let claims = claims(result.outputs[0].second_order) + &claim("cov(A, B)", result.covariance.get(0, 1));
        momex_with_input(&["check", "-"], model + &claims).exits(0);
    }

    #[test]
    fn third_order_is_exact_for_a_cubic(inputs in inputs(), a in polynomial(3, 7)) {
        let model = format!("{inputs}A = {a}\n");
        let claims = claims(solve("a.mx", &model, Some(3)).outputs[0].higher_order.unwrap().1);
        momex_with_input(&["check", "-"], model + &claims).exits(0);
    }

    #[test]
    fn covariances_are_symmetric_and_positive_semi_definite(
        inputs in inputs(),
        outputs in prop::collection::vec(polynomial(2, 4), 30),
    ) {
        let outputs = outputs.iter().enumerate().map(|(i, formula)| format!("Y{i} = {formula}\n"));
        let covariance = solve("a.mx", &(inputs + &outputs.collect::<String>()), None).covariance;
        // There are only 27 terms, so the matrix is singular. With a little more on its diagonal,
        // Cholesky's method must find every pivot positive.
        let mut factor = [[0.0; 30]; 30];
        for (i, j) in (0..30).flat_map(|i| (0..=i).map(move |j| (i, j))) {
            prop_assert_eq!(covariance.get(i, j), covariance.get(j, i));
            let known: f64 = (0..j).map(|k| factor[i][k] * factor[j][k]).sum();
            let rest = covariance.correlation(i, j).unwrap() - known;
            factor[i][j] = if i == j { (rest + 1e-10).sqrt() } else { rest / factor[j][j] };
            prop_assert!(factor[i][j].is_finite());
        }
    }

    #[test]
    fn a_budget_agrees_with_the_same_thing_as_a_model(
        sources in prop::collection::vec((0..DISTRIBUTIONS.len(), 1..50i8, -50..-1i8, -9..9i8), 1..6),
    ) {
        let mut budget = String::from("output,source,up,down,distribution\nA,nominal,3\nB,nominal,0\n");
        let (mut inputs, mut a, mut b) = (String::new(), String::from("3"), String::from("0"));
        for (i, &(kind, up, down, other)) in sources.iter().enumerate() {
            budget += &format!("A,X{i},{up},{down},{0}\nB,X{i},{other},+1,{0}\n", DISTRIBUTIONS[kind]);
            inputs += &format!("X{i} ~ {}\nZ{i} = (X{i} - mean(X{i}))/sd(X{i})\n", DISTRIBUTIONS[kind]);
            a += &format!(" + ({up})*Z{i}*(Z{i} + 1)/2 + ({down})*Z{i}*(Z{i} - 1)/2");
            b += &format!(" + ({other})*Z{i}*(Z{i} + 1)/2 + Z{i}*(Z{i} - 1)/2");
        }
        let numbers = |result: Propagation| {
            let Moments { mean, sd, skewness, kurtosis, .. } = result.outputs[0].second_order;
            [mean, sd, skewness, kurtosis, result.covariance.correlation(0, 1)].map(Option::unwrap)
        };
        let model = numbers(solve("a.mx", &format!("{inputs}A = {a}\nB = {b}"), None));
        for (budget, model) in numbers(solve("a.csv", &budget, None)).into_iter().zip(model) {
            prop_assert!((budget - model).abs() < 1e-12 * (1.0 + model.abs()), "{budget} is not {model}");
        }
    }
}
