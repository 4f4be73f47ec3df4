//! `momex compare` and its Rust API. The right formulas are those of Johnson, Kotz and Balakrishnan,
//! evaluated in doubles.

use crate::support::{Run, momex, momex_with_input, snapshot};
use momex::compare::Quantity::{self, *};
use momex::compare::Verdict::{self, *};
use momex::compare::{audit, guard};

/// Asserts the verdict, and that the hint has these words in it.
#[track_caller]
fn finds<const N: usize>(
    distribution: &str,
    quantity: Quantity,
    function: impl FnMut([f64; N]) -> f64,
    verdict: Verdict,
    hint: &str,
) {
    let finding = audit(distribution, quantity, function).unwrap();
    assert_eq!(finding.verdict, verdict, "{distribution}, {finding}");
    assert!(
        finding.hint.as_deref().unwrap_or("").contains(hint),
        "{distribution}, {finding}"
    );
}

fn compare(distribution: &str, file: &str, options: &[&str]) -> Run {
    momex_with_input(&[&["compare", distribution, "-"], options].concat(), file)
}

#[test]
fn a_right_function_passes() {
    let finding = guard("gamma(shape, scale)", Variance, |[k, t]| k * t * t);
    assert_eq!((finding.verdict, finding.points), (Right, 140));
    finds(
        "gamma(rate, shape)",
        Mean,
        |[rate, shape]| shape / rate,
        Right,
        "",
    );
    let variance =
        |[dof, _, scale]: [f64; 3]| (dof > 2.0).then(|| scale * scale * dof / (dof - 2.0));
    assert_eq!(guard("student_t", Variance, variance).verdict, Right);
    finds("normal", Skewness, |[_, _]| 1e-17, Right, "");
}

#[test]
#[should_panic(expected = "variance: wrong\n  at rate = ")]
fn a_wrong_function_fails_its_test() {
    guard("exponential(rate)", Variance, |[rate]| 1.0 / rate);
}

#[test]
fn a_function_must_take_every_parameter() {
    let error = audit("beta", Mean, |[alpha]| alpha).unwrap_err();
    assert_eq!(
        error.help(),
        Some("write the function as `|[alpha, beta]| …`")
    );
}

#[test]
fn cancellation_is_not_called_wrong() {
    let textbook = |[a, c, b]: [f64; 3]| (a * a + b * b + c * c - a * b - a * c - b * c) / 18.0;
    finds("triangular", Variance, textbook, LosesDigits, "");
    // Where that is negative, this is NaN.
    finds(
        "triangular",
        Sd,
        |point| textbook(point).sqrt(),
        LosesDigits,
        "",
    );
    finds(
        "lognormal",
        Variance,
        |[m, s]| ((s * s).exp() - 1.0) * (2.0 * m + s * s).exp(),
        LosesDigits,
        "",
    );
    finds(
        "lognormal",
        Variance,
        |[m, s]| (s * s).exp_m1() * (2.0 * m + s * s).exp(),
        Right,
        "",
    );
}

#[test]
fn slips_are_named() {
    finds(
        "exponential(rate)",
        Variance,
        |[r]| 1.0 / r,
        Wrong,
        "this is the sd",
    );
    finds(
        "gamma(shape, scale)",
        Kurtosis,
        |[k, _]| 6.0 / k,
        Wrong,
        "the excess kurtosis",
    );
    finds(
        "gamma(shape, scale)",
        Mean,
        |[k, t]| k / t,
        Wrong,
        "`1/scale` in place of `scale`",
    );
    finds(
        "uniform",
        Variance,
        |[a, b]| (b - a).powi(2) / 6.0,
        Wrong,
        "2 times the true value",
    );
    finds(
        "chi_squared",
        Skewness,
        |[k]| -(8.0 / k).sqrt(),
        Wrong,
        "the sign",
    );
    finds(
        "gamma(shape, rate)",
        Variance,
        |[k, r]| r / (k * k),
        Wrong,
        "`shape` and `rate` exchanged",
    );
    finds(
        "chi_squared",
        Variance,
        |[k]| 2.0 * k + 0.5,
        Wrong,
        "0.5 more",
    );
    finds(
        "uniform",
        Sd,
        |[a, b]| format!("{:.5e}", (b - a) / 12f64.sqrt()).parse().unwrap(),
        LosesDigits,
        "to 6 digits",
    );
    assert_eq!(
        audit("beta", Mean, |[a, b]| a / (a + b + 1.0))
            .unwrap()
            .hint,
        None
    );
}

#[test]
fn existence_is_judged_both_ways() {
    let variance = |least: f64| {
        move |[dof, _, s]: [f64; 3]| {
            if dof > least {
                s * s * dof / (dof - 2.0)
            } else {
                f64::NAN
            }
        }
    };
    finds(
        "student_t",
        Variance,
        variance(1.0),
        ExistsWrongly,
        "exists only if dof > 2",
    );
    finds(
        "student_t",
        Variance,
        variance(3.0),
        ExistsWrongly,
        "exists wherever dof > 2",
    );
}

#[test]
fn a_wrong_formula_shows_without_ordinary_parameters() {
    let far = "rate,variance\n1000,0.003\n2000,0.001\n";
    assert_eq!(
        compare("exponential", far, &["-f", "json"]).exits(1).json()["quantities"][0]["verdict"],
        "wrong"
    );
    let cancelling = "lower,upper,variance\n1e9,1000000001,0\n";
    assert!(
        compare("uniform", cancelling, &[])
            .exits(0)
            .stdout
            .contains("cannot be ruled out")
    );
    compare("uniform", cancelling, &["--strict"]).exits(1);
}

#[test]
fn the_vectors_themselves_are_right() {
    for (name, format) in [("student_t", "json"), ("normal", "csv"), ("normal", "json")] {
        let vectors = momex(&["vectors", name, "--count", "14", "--format", format])
            .exits(0)
            .stdout;
        let found = compare(name, &vectors, &["--strict", "-f", "json"])
            .exits(0)
            .json();
        assert!(found["quantities"].as_array().unwrap().len() >= 6);
    }
}

#[test]
fn every_layout_gives_one_result() {
    for file in [
        "dof,location,scale,variance\n1,0,2,\n4,0,2,8",
        "# made by R\n\"\";\"variance\";\"scale\";\"location\";\"dof\"\r\n\"1\";NA;2;0;1\r\n\"2\";8.0;2;0;4\r\n",
        "dof\tlocation\tscale\tvariance\n1\t0\t2\t+Inf\n4\t0\t2\t0.8E1",
        r#"[{"dof": 1, "location": 0, "scale": 2, "variance": NaN}, {"dof": 4, "location": 0, "scale": 2, "variance": 8}]"#,
        r#"{"dof": [1, 4], "location": [0, 0], "scale": [2, 2], "variance": [Infinity, 8]}"#,
        r#"{"dof": [1, 4], "location": [0, 0], "scale": [2, 2], "variance": [null, 8]}"#,
    ] {
        let found = compare("student_t", file, &["-f", "json"]).exits(0).json();
        let variance = &found["quantities"][0];
        assert_eq!(
            (
                &variance["verdict"],
                &variance["points"],
                &variance["worst"]["true"]
            ),
            (&"right".into(), &2.into(), &8.0.into()),
            "{file}"
        );
    }
}

#[test]
fn the_columns_choose_the_form_and_must_keep_to_its_domain() {
    compare("gamma", "rate,shape,mean\n4,2,0.5", &["--strict"]).exits(0);
    compare("binomial", "trials,p,mean\n2.5,0.5,1.25", &[]).refused("whole number");
    compare("poisson(mean=m); assume m < 3", "m,variance\n4,4", &[]).refused("m < 3");
}

#[test]
fn a_bad_file_is_refused_with_its_cause() {
    for (file, cause) in [
        ("alpha,mean\n1,0.5", "no column for the parameter `beta`"),
        ("alpha,beta,varience\n1,1,0.5", "did you mean `variance`?"),
        ("alpha,beta\n1,1", "no column for a quantity"),
        ("alpha,beta,mean", "no row of numbers"),
        ("alpha,beta,mean,mean\n1,1,1,1", "two columns `mean`"),
        ("alpha,beta,mean\n1,1,0.5\n-1,1,0.5", "<stdin>:3:1"),
        ("alpha,beta,mean\n-1,1,0.5", "alpha > 0"),
        ("alpha,beta,mean\nnan,1,0.5", "`alpha` has no finite value"),
        ("alpha,beta,mean\n1,1,half", "`half` is not a number"),
        ("alpha,beta,mean\n1,1,0,5", "has no name"),
        (r#"[{"alpha": 1, "beta": 1"#, "not valid JSON"),
        (r#"{"alpha": [1], "beta": [1, 2]}"#, "as long as the others"),
        ("[1, 2]", "not an object"),
    ] {
        compare("beta", file, &[]).refused(cause);
    }
    assert!(
        compare("beta", "alpha\n1", &["-f", "junit"])
            .exits(2)
            .stdout
            .contains("<error ")
    );
}

#[test]
fn each_format_shows_the_findings() {
    let file = "dof,location,scale,mean,variance,sd,skewness\n1.5,1,2,1,-12,,\n4,1,2,1,8,8,0\n1e9,1,2,1,4.000000008,4.000000008,1e-9\n";
    let formats = ["text", "json", "markdown", "latex", "junit", "github"];
    snapshot(
        "compare",
        &formats
            .map(|format| compare("student_t", file, &["-f", format]).exits(1).stdout)
            .join("\n"),
    );
}
