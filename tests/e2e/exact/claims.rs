//! Verdicts, hints and conditions. Expected values are textbook ones, unless a test names a source.

use super::{assert_all_pass, claim};
use momex::check::Verdict;

#[test]
fn every_case_file_passes() {
    let files: Vec<_> = std::fs::read_dir("tests/cases/exact").unwrap().collect();
    assert!(files.len() >= 4);
    for file in files {
        assert_all_pass(&std::fs::read_to_string(file.unwrap().path()).unwrap());
    }
}

#[test]
fn a_refutation_names_the_likely_slip() {
    let cases = [
        (
            "X ~ uniform(lower=a, upper=b); check variance(X) == (b - a)^2/6",
            "2 times the derived",
        ),
        (
            "X ~ gamma(shape=k, scale=s); check skewness(X) == -2/sqrt(k)",
            "sign is wrong",
        ),
        (
            "X ~ gamma(shape=k, scale=s); check kurtosis(X) == 6/k",
            "excess kurtosis",
        ),
        (
            "X ~ laplace(location=m, scale=s); check sd(X) == 2*s^2",
            "the variance, not the sd",
        ),
        (
            "X ~ triangular(mode=c, minus=m, plus=p); check mean(X) == c",
            "symmetric",
        ),
        ("X ~ exponential(rate=r); check mean(X) == r", "r = 1"),
        (
            "X ~ normal(mean=m, sd=s); check raw(X, 4) == 3*s^4 + m",
            "m = 0",
        ),
        (
            "X ~ normal(mean=m, sd=sigma); check variance(X) == sigam^2",
            "did you mean `sigma`",
        ),
        (
            "X ~ lognormal(log_mean=m, log_sd=s); check mean(X) == e^(m + s^2/2)",
            "write `exp(…)`",
        ),
        (
            "X ~ normal(mean=0, sd=1); check variance(x) == 1",
            "not an input, so it does not vary: did you mean `X`?",
        ),
    ];
    for (text, words) in cases {
        let claim = claim(text);
        assert_eq!(claim.verdict, Verdict::Refuted, "{text}");
        assert!(
            claim.hint.as_ref().is_some_and(|hint| hint.contains(words)),
            "{text}: {:?}",
            claim.hint
        );
    }
}

#[test]
fn a_moment_is_decided_where_it_exists() {
    let partly =
        claim("X ~ student_t(dof=dof, location=0, scale=1); check kurtosis(X) == 3 + 6/(dof - 4)");
    assert_eq!(
        (partly.verdict, partly.condition.as_deref()),
        (Verdict::Proved, Some("dof > 4"))
    );
    let nowhere = claim("X ~ student_t(dof=3, location=0, scale=1); check kurtosis(X) == -3");
    assert_eq!(nowhere.verdict, Verdict::Refuted);
    assert!(nowhere.hint.unwrap().contains("does not exist"));
}

#[test]
fn a_taylor_expansion_is_decided_where_it_exists() {
    let input = "X ~ normal(mean=m, sd=s)";
    let right = claim(&format!(
        "{input}; check variance(taylor(log(X), 1)) == s^2/m^2"
    ));
    assert_eq!(
        (right.verdict, right.condition.as_deref()),
        (Verdict::Proved, Some("m > 0"))
    );
    let wrong = claim(&format!(
        "{input}; check variance(taylor(sqrt(X), 1)) == s^2/(2*m)"
    ));
    assert_eq!(wrong.verdict, Verdict::Refuted);
    let beyond = claim(&format!(
        "{input}; check mean(taylor(log(X), 1)) + sqrt(k)^2 == log(m) + k"
    ));
    assert_eq!(beyond.verdict, Verdict::Undecided);
    let nowhere = claim(&format!(
        "{input}; assume m < 0; check variance(taylor(log(X), 1)) == s^2/m^2"
    ));
    assert_eq!(nowhere.verdict, Verdict::Undecided);
}

#[test]
fn what_is_not_shown_is_undecided_with_its_reason() {
    let correlated =
        "A ~ uniform(lower=0, upper=1); B ~ uniform(lower=0, upper=1); corr(A, B) = 0.5";
    let cases = [
        ("check sqrt(x)^2 == x".to_owned(), "assume"),
        (
            format!("{correlated}; check variance(A*B) == 1"),
            "not determined",
        ),
        (
            format!("{correlated}; check mean(exp(A*B)) ~= 1.3"),
            "not determined",
        ),
        (
            "X ~ uniform(lower=0, upper=2*pi); check mean(1/(2 + cos(X))) == 1/sqrt(3)".to_owned(),
            "`~=`",
        ),
        (
            "X ~ piecewise(x: [0, 1] => 1, [2, 3] => 1); check median(X) ~= 1.5".to_owned(),
            "not one number",
        ),
    ];
    for (text, words) in cases {
        let claim = claim(&text);
        assert_eq!(claim.verdict, Verdict::Undecided, "{text}");
        assert!(
            claim.reason.as_ref().unwrap().contains(words),
            "{text}: {:?}",
            claim.reason
        );
    }
}

#[test]
fn quadrature_decides_what_has_no_exact_route() {
    assert_all_pass(
        "U ~ uniform(lower=0, upper=1); V ~ uniform(lower=0, upper=1); G ~ normal(mean=0, sd=1)
         check mean(exp(U)) ~= exp(1) - 1 +- 1e-11
         refute mean(exp(U)) ~= exp(1) - 1 + 1e-9 +- 1e-11
         check variance(sqrt(U)) ~= 1/18 +- 1e-10
         check mean(abs(G)) ~= sqrt(2/pi) +- 1e-10
         check quantile(G, 0.975) ~= 1.959964
         refute quantile(G, 0.975) ~= 1.959965
         check median(U + V) ~= 1.00000
         refute mean(sqrt(G)) ~= 1 +- 1e9",
    );
    let symbolic = claim("X ~ normal(mean=m, sd=1); check median(X) ~= 0");
    assert!(symbolic.error.unwrap().message().contains("`m`"));
}

#[test]
fn a_fault_is_placed_where_a_name_is_used_and_not_where_it_was_declared() {
    let faults = [
        "Z ~ normal(mean=0, sd=X - 1)",
        "assume X > 0",
        "show central(X, k)",
        "show quantile(X, 2)",
        "Z ~ piecewise(z: [1, X] => 1)",
    ];
    for fault in faults {
        let source = momex::Source::new(
            "test.mx",
            format!("X ~ gamma(shape=k, scale=2)\n{fault}\nshow 1"),
        );
        assert_eq!(
            momex::derivation::derive(&source, false)
                .unwrap_err()
                .line(),
            Some(2),
            "{fault}"
        );
    }
}

#[test]
fn a_counterexample_in_many_symbols_is_small() {
    let claim = claim(
        "index i in 1..4
         X[i] ~ moments(mean=0, sd=1, skewness=S[i], kurtosis=K[i], m5=P[i], m6=E[i], m7=H[i], m8=O[i])
         check central(sum(i: a[i]*X[i] + b[i]*X[i]^2), 4) == sum(i: a[i]^4*K[i])",
    );
    let point = claim.counterexample.unwrap();
    assert!(
        point
            .at
            .iter()
            .all(|(_, value)| value.to_string().len() <= 3),
        "{point:?}"
    );
    assert_ne!(point.left, point.right);
}
