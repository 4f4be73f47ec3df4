//! Claims that need quadrature, against closed forms.

use super::NORMALS;
use crate::support::momex;

#[track_caller]
fn verdict(claim: &str) -> String {
    let text = format!("{NORMALS}U[i] ~ uniform(lower=0, upper=1); check {claim}");
    let result = momex(&["check", "-e", &text, "--format", "json"]).json();
    result["claims"][0]["verdict"].as_str().unwrap().to_owned()
}

#[test]
fn true_values_agree_and_near_misses_do_not() {
    for (quantity, value, tolerance) in [
        ("mean(abs(Z[1]))", "sqrt(2/pi)", 1e-10),
        ("mean(U[1]^(-0.9))", "10", 1e-8),
        ("mean(1/(U[1] + U[2]))", "2*log(2)", 1e-8),
        ("variance(log(abs(Z[1])))", "pi^2/8", 1e-9),
        ("quantile(Z[1]/Z[2], 0.75)", "1", 1e-8),
        ("quantile(Z[1]^2 + Z[2]^2, 0.001)", "-2*log(0.999)", 1e-8),
        // mpmath's root of the convolution integral.
        (
            "quantile(Z[1]^2 + U[1]/10000, 0.0005)",
            "2.06735345e-5",
            1e-8,
        ),
        ("mode(exp(Z[1]))", "exp(-1)", 1e-7),
        ("mode(U[1] + U[2])", "1", 1e-3),
    ] {
        let at = |off: f64| verdict(&format!("{quantity} ~= {value} + {off:e} +- {tolerance:e}"));
        assert_eq!(
            [at(0.0), at(3.0 * tolerance)],
            ["agrees", "disagrees"],
            "{quantity}"
        );
    }
}

#[test]
fn a_corner_is_not_placed_more_finely_than_it_is_known() {
    for claim in [
        "mode(U[1] + U[2]) ~= 1 +- 1e-9",
        "mode(U[1] + 1.001*U[2]) ~= 1.0001 +- 1e-6",
    ] {
        assert_ne!(verdict(claim), "disagrees", "{claim}");
    }
}

#[test]
fn a_divergent_integral_never_agrees() {
    for quantity in [
        "mean(1/U[1])",
        "mean(Z[1]/Z[2])",
        "mean(exp(Z[1]^2/2))",
        "mean(1/(Z[1] + 30))",
    ] {
        assert_ne!(
            verdict(&format!("{quantity} ~= 0 +- 1e300")),
            "agrees",
            "{quantity}"
        );
    }
}
