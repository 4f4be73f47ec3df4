//! What does not exist or is not determined is null, and the warnings say why.

use super::*;

/// Which of the four moments are given.
fn given(moments: &Value) -> [bool; 4] {
    ["mean", "sd", "skewness", "kurtosis"].map(|key| moments[key].is_number())
}

#[test]
fn a_moment_is_missing_only_if_it_is_needed() {
    let (t, bare) = (
        "X ~ student_t(location=0, scale=1, dof=",
        "X ~ moments(mean=0, sd=1",
    );
    for (model, expected, words) in [
        (format!("{t}1); Y = X"), [false; 4], "do not exist"),
        (
            format!("{t}2); Y = X"),
            [true, false, false, false],
            "no moment of order 2",
        ),
        (
            format!("{t}4); Y = X"),
            [true, true, true, false],
            "kurtosis does not exist",
        ),
        (
            format!("{t}5); Y = X + X^2"),
            [true, true, false, false],
            "no moment of order 5",
        ),
        (
            format!("{t}7); Y = X^2"),
            [true, true, true, false],
            "no moment of order 8",
        ),
        (
            format!("{bare}); Y = 2*X"),
            [true, true, false, false],
            "`skewness`, `kurtosis` of X",
        ),
        (
            format!("{bare}, skewness=0, kurtosis=3); Y = X + X^2"),
            [true, true, false, false],
            "`m5`",
        ),
    ] {
        let result = of_text(&model, &["--trials", "1e4"]);
        assert_eq!(
            given(&result["outputs"][0]["second_order"]),
            expected,
            "{model}"
        );
        warns(&result, words);
    }
    let cauchy = &of_text(&format!("{t}1); Y = X"), &["--trials", "1e5"])["outputs"][0];
    assert_eq!(given(&cauchy["monte_carlo"]), [false; 4]);
    close(
        &cauchy["density"]["interval"][1],
        (0.475 * std::f64::consts::PI).tan(),
        0.05,
    );
}

#[test]
fn a_correlation_of_other_inputs_fixes_only_their_covariance() {
    let inputs = "A ~ uniform(mean=0, sd=1); B ~ uniform(mean=0, sd=2); corr(A, B) = 0.5";
    let result = of_text(
        &format!("{inputs}; S = A + B; P = A*B; Q = A^2; R = 3*B; T = 2*A"),
        &[],
    );
    let second = |place: usize| &result["outputs"][place]["second_order"];
    assert_eq!(
        [0, 1, 2].map(|place| given(second(place))),
        [
            [true, true, false, false],
            [true, false, false, false],
            [true; 4]
        ]
    );
    close(&second(0)["sd"], 7f64.sqrt(), 1e-15);
    close(
        &result["outputs"][0]["monte_carlo"]["sd"],
        7f64.sqrt(),
        3e-3,
    );
    close(&second(1)["mean"], 1.0, 1e-15);
    close(&second(3)["kurtosis"], 1.8, 1e-15);
    close(&result["covariance"][3][4], 6.0, 1e-15);
    close(&result["covariance"][2][4], 0.0, 0.0);
    assert!(result["covariance"][2][3].is_null());
    ["not determined", "Gaussian copula"]
        .iter()
        .for_each(|words| warns(&result, words));
}

#[test]
fn an_input_less_itself_is_exactly_zero() {
    for formula in ["X - X", "X/3*3 - X", "sin(X) - sin(X)"] {
        let result = of_text(&format!("X ~ normal(mean=0.7, sd=0.1); Y = {formula}"), &[]);
        let second = &result["outputs"][0]["second_order"];
        assert_eq!(
            second.to_string(),
            r#"{"mean":0.0,"sd":0.0,"skewness":null,"kurtosis":null}"#
        );
        assert!(result["correlation"][0][0].is_null() && result["covariance"][0][0] == 0.0);
        warns(&result, "undefined");
    }
}

#[test]
fn without_an_expansion_there_is_still_monte_carlo() {
    let of = |formula: &str| {
        of_text(
            &format!("X ~ normal(mean=0.1 + 0.2 - 0.3, sd=1); Y = {formula}"),
            &[],
        )
    };
    let folded = of("abs(X)");
    warns(&folded, "no Taylor expansion, as `abs(X)`");
    assert_eq!(given(&folded["outputs"][0]["second_order"]), [false; 4]);
    close(
        &folded["outputs"][0]["monte_carlo"]["mean"],
        std::f64::consts::FRAC_2_PI.sqrt(),
        4e-3,
    );
    let root = of("sqrt(X)");
    close(
        &root["outputs"][0]["monte_carlo"]["outside_domain"],
        5e5,
        5e-3,
    );
    warns(&root, "outside the model's domain");
    let inverse = of("1/X");
    assert!(inverse["outputs"][0]["nominal"].is_null());
    warns(&inverse, "extreme trials");
}

#[test]
fn monte_carlo_contradicts_second_order_only_where_it_matters() {
    for (formula, sd, trials, verdict) in [
        // These have no exact moments, which would decide instead.
        ("atan(1 + X)", 0.05, "1e6", "confirmed"),
        ("atan(1 + X)", 0.05, "100", "unchecked"),
        ("atan(1 + X)", 1.0, "1e6", "contradicted"),
        ("atan(X)^3", 1.0, "1e4", "contradicted"),
        ("1/(1 + X)", 0.4, "1e6", "contradicted"),
        ("X^2", 1.0, "100", "exact"),
    ] {
        let result = of_text(
            &format!("X ~ normal(mean=0, sd={sd}); Y = {formula}"),
            &["--trials", trials],
        );
        assert_eq!(
            result["outputs"][0]["verdict"], verdict,
            "{formula} at {sd}"
        );
        assert_eq!(
            result["warnings"]
                .to_string()
                .contains("prefer Monte Carlo"),
            verdict == "contradicted"
        );
    }
}
