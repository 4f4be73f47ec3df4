//! `momex verify`. The paper's errors and exact values were found independently with SymPy and mpmath.

use super::assert_all_pass;
use crate::support::momex;
use momex::verify::PAPER;

#[test]
fn the_five_wrong_formulas_are_found() {
    let document = momex(&["verify", "--format", "json"]).exits(0).json();
    let list = |key: &str| document[key].as_array().unwrap().iter();
    let mut wrong: Vec<_> = list("errata")
        .filter(|erratum| erratum["kind"] == "formula")
        .map(|erratum| erratum["place"].as_str().unwrap())
        .collect();
    wrong.dedup();
    assert_eq!(
        wrong,
        [
            "§3, linear covariance",
            "App. B, skewness",
            "App. B, kurtosis",
            "App. B, β",
            "App. B, γ"
        ]
    );
    for claim in list("claims").filter(|claim| claim["verdict"] == "refuted") {
        let point = &claim["counterexample"];
        assert!(
            point["left_value"].is_number() && point["left_value"] != point["right_value"],
            "{claim}"
        );
    }
    assert!(list("quadrature").count() > 700);
    assert!(list("quadrature").all(|row| row["error"].as_f64().unwrap() <= 1e-11));
}

#[test]
fn the_summary_fits_one_screen() {
    let text = momex(&["verify"]).exits(0).stdout;
    let summary = text.rsplit_once("\nSummary\n").unwrap().1;
    assert!(summary.lines().count() <= 22, "{summary}");
    assert!(
        summary.lines().all(|line| line.chars().count() <= 100),
        "{summary}"
    );
}

#[test]
fn the_examples_have_their_known_moments() {
    let file = |name: &str| PAPER.iter().find(|file| file.0.contains(name)).unwrap().1;
    let rows = [
        (
            "Y1",
            "1869/2000",
            "0.204603030281",
            "-0.370916376815",
            "2.85937061470",
        ),
        (
            "model1",
            "0.93447",
            "0.204531053388",
            "-0.371187921370",
            "2.85990716424",
        ),
        (
            "Y2",
            "0.972",
            "0.129565427487",
            "-0.320566027671",
            "3.08272124210",
        ),
        (
            "model2",
            "0.97222",
            "0.129672923457",
            "-0.318882711379",
            "3.08254501968",
        ),
    ];
    let checks = rows.map(|(y, mean, sd, skewness, kurtosis)| {
        format!("check mean({y}) == {mean}; check sd({y}) ~= {sd}; check skewness({y}) ~= {skewness}; check kurtosis({y}) ~= {kurtosis}\n")
    });
    assert_all_pass(&format!("{}{}", file("section-6"), checks.concat()));
    assert_all_pass(&format!(
        "{}check mode(A1 + A2) ~= 0.44949; check median(A1 + A2) ~= 0.367639",
        file("section-4")
    ));
    assert_all_pass(
        "X ~ normal(mean=0, sd=1); check median(0.015*X^2) ~= 0.00682405; check quantile(0.015*X^2, 0.95) ~= 0.0576219
         index i in 1..2; T[i] ~ triangular(mode=0, minus=3/2, plus=1/2); Z[i] = (T[i] - mean(T[i]))/sd(T[i])
         check kurtosis(sum(i: Z[i] + Z[i]^2/5)) ~= 2.58488",
    );
}
