//! The closed forms of the rules, against quadrature of the same integrals, which uses none of those rules.

use super::Numerics;
use crate::engine::Engine;
use momex_algebra::{Random, Value};

/// Each `@` is a random parameter from 1/2 to 5.
const INPUTS: [&str; 12] = [
    "normal(mean=@, sd=@)",
    "gamma(shape=@, scale=@)",
    "beta(alpha=@, beta=@)",
    "weibull(shape=@, scale=@)",
    "gumbel(location=@, scale=@)",
    "logistic(location=@, scale=@)",
    "inverse_gaussian(mean=@, shape=@)",
    "pareto(shape=3 + @, scale=@)",
    "uniform(lower=@, upper=5 + @)",
    "laplace(location=@, scale=@)",
    "poisson(mean=@)",
    "lognormal(log_mean=@, log_sd=@/4)",
];
const FUNCTIONS: [&str; 8] = [
    "X^3",
    "exp(-X/9)",
    "abs(X - @)",
    "X*cos(@*X)",
    "max(X, @)^2",
    "abs(X)^(@/3)",
    "log(1 + abs(X))",
    "X*log(X^2)",
];

#[test]
fn an_exact_mean_lies_in_its_enclosure() {
    compare_means(Numerics::enclosing(48));
}

#[test]
fn an_exact_mean_lies_in_its_enclosure_in_doubles() {
    compare_means(Numerics::enclosing(30).briefly());
}

fn compare_means(numerics: Numerics) {
    let (mut random, mut compared) = (Random::new(14), 0);
    for (input, function) in INPUTS
        .iter()
        .flat_map(|input| FUNCTIONS.map(|function| (input, function)))
    {
        let text: String = format!("X ~ {input}; show {function}")
            .chars()
            .map(|c| {
                if c == '@' {
                    format!("({}/7)", random.between(4, 35))
                } else {
                    c.to_string()
                }
            })
            .collect();
        let program = momex_syntax::read(&text).unwrap();
        let mut engine = Engine::new(&program).unwrap();
        let y = engine.evaluate(program.shows[0].node).unwrap();
        let Some(exact) = engine
            .ensemble
            .mean(&mut engine.field, &y)
            .ok()
            .and_then(|mean| engine.field.constant_ball(&mean, 200))
        else {
            continue;
        };
        let (field, goal) = (&mut engine.field, numerics.goal());
        let [branch] = &engine.ensemble.as_branches(field, &y).unwrap()[..] else {
            panic!("{text}")
        };
        let [part, total] = [&branch.map, &Value::from(1)].map(|factor| {
            branch
                .density
                .integral
                .times(field, factor)
                .unwrap()
                .enclose(field, goal)
                .unwrap()
        });
        let Some((part, total)) = part.zip(total) else {
            continue;
        };
        let difference = part.minus(&exact.times(&total));
        assert!(difference.interval().contains_zero(), "{text}");
        compared += usize::from(
            difference.radius().to_f64() < 1e-9 * total.to_f64() * exact.to_f64().abs(),
        );
    }
    assert!(compared > 50, "{compared}");
}
